// Package mqtt keeps a subscription to a broker alive, and leaves acknowledging to its caller.
package mqtt

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Config says how to reach a broker.
type Config struct {
	// URL is tcp://, ssl://, ws:// or wss://.
	URL string
	// ClientID must outlive the process, since the broker queues messages under it.
	ClientID string
	Username string
	// Password is asked at every connection, so that a rotated secret takes effect.
	Password func() string
	TLS      *tls.Config
	// Transient makes a clean session at QoS 0, which no window of unacknowledged messages holds up.
	Transient bool
	// Objects, if set, says why this broker cannot serve a topic, or returns nil.
	Objects func(topic string) error
}

// Options returns what any client needs to reach the broker.
func (c Config) Options() *paho.ClientOptions {
	return paho.NewClientOptions().AddBroker(c.URL).SetClientID(c.ClientID).SetTLSConfig(c.TLS).SetProtocolVersion(4).
		SetLogger(slog.New(slog.DiscardHandler)). // its own formats every packet, and then drops the line
		SetMaxReconnectInterval(5 * time.Second).SetConnectTimeout(10 * time.Second).SetKeepAlive(20 * time.Second).
		SetCredentialsProvider(func() (string, string) {
			if c.Password == nil {
				return c.Username, ""
			}
			return c.Username, c.Password()
		})
}

// Message is one delivery.
type Message struct {
	Topic    string
	Payload  []byte
	Retained bool
	// Owed says that the broker waits for Ack. Acks must go out in the order of arrival.
	Owed bool
	// AtMostOnce says that it came at QoS 0, though the subscription asks for more.
	AtMostOnce bool
	Ack        func()
}

// Subscriber holds a set of topic filters on a broker, across reconnections.
type Subscriber struct {
	client  paho.Client
	qos     byte
	log     *slog.Logger
	changed func()
	wake    chan struct{}

	mu     sync.Mutex
	wanted map[string]bool
	// answers holds the broker's answer to each filter on this connection.
	answers    map[string]byte
	stale      map[string]bool
	connection int
	fault      error
	losses     losses
	// fatal holds the filters at whose asking the broker has hung up. While one is tried, asking is set, and a loss is no takeover.
	fatal map[string]*hangUp
	// granted holds those that the broker has granted on any connection.
	granted map[string]bool
	asking  bool
	objects func(topic string) error
}

const refused = 0x80

// NewSubscriber calls handle for each message, in order; handle must not block. It calls changed
// when [Subscriber.Check] may have a new answer.
func NewSubscriber(config Config, log *slog.Logger, handle func(Message), changed func()) *Subscriber {
	s := &Subscriber{
		qos: 1, log: log, changed: changed, wake: make(chan struct{}, 1),
		wanted: map[string]bool{}, answers: map[string]byte{}, stale: map[string]bool{}, fault: errConnecting,
		fatal: map[string]*hangUp{}, granted: map[string]bool{}, objects: config.Objects,
	}
	if config.Transient {
		s.qos = 0
	}
	options := config.Options().SetCleanSession(config.Transient).SetAutoAckDisabled(true).SetOrderMatters(true).
		SetConnectRetry(true).SetConnectRetryInterval(time.Second).
		// A session's backlog arrives before any subscription, so only this handler may be used.
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
			handle(Message{Topic: m.Topic(), Payload: m.Payload(), Retained: m.Retained(), Owed: m.Qos() > 0, AtMostOnce: m.Qos() < s.qos, Ack: m.Ack})
		}).
		SetConnectionNotificationHandler(s.notice)
	s.client = paho.NewClient(options)
	return s
}

var errConnecting = errors.New("connecting to the broker")

// notice may be called out of order, so the client itself says whether it is connected.
func (s *Subscriber) notice(client paho.Client, n paho.ConnectionNotification) {
	var fault error
	lost := false
	switch n := n.(type) {
	case paho.ConnectionNotificationConnected:
	case paho.ConnectionNotificationFailed:
		fault = fmt.Errorf("cannot connect to the broker: %w", n.Reason)
	case paho.ConnectionNotificationLost:
		fault, lost = fmt.Errorf("lost the broker: %w", n.Reason), true
	default:
		return
	}
	s.mu.Lock()
	news := fault == nil || s.fault == nil || errors.Is(s.fault, errConnecting)
	if fault == nil {
		// paho never resubscribes, and does not say whether the broker kept the session.
		s.connection++
		clear(s.answers)
	}
	if client.IsConnectionOpen() == (fault == nil) {
		s.fault = fault
	}
	now := time.Now()
	known := s.losses.takenOver(now)
	if lost && !s.asking {
		s.losses.add(now)
	}
	takenOver := s.losses.takenOver(now)
	s.mu.Unlock()
	switch {
	case takenOver && known:
	case takenOver:
		s.log.Error("readings may be going astray", "cause", ErrTakenOver)
	case fault == nil:
		s.log.Info("connected to the broker")
	case news:
		s.log.Warn("no readings can arrive", "cause", fault)
	}
	s.signal()
	if news {
		s.changed()
	}
}

func (s *Subscriber) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Add subscribes to a filter, now and after every reconnection.
func (s *Subscriber) Add(filter string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.wanted[filter] = true
	delete(s.stale, filter)
	s.signal()
}

// Remove ends a subscription, even one that an earlier process left in the session.
func (s *Subscriber) Remove(filter string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.wanted, filter)
	delete(s.answers, filter)
	delete(s.fatal, filter)
	delete(s.granted, filter)
	s.stale[filter] = true
	s.signal()
}

// Check says what, if anything, keeps messages on the given filters from arriving reliably.
func (s *Subscriber) Check(filters ...string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.fault != nil {
		return s.fault
	}
	for _, filter := range filters {
		switch answer, asked := s.answers[filter]; {
		case !asked:
			return fmt.Errorf("subscribing to %s", filter)
		case answer == refused:
			return s.refusal(filter)
		case answer < s.qos:
			return fmt.Errorf("the broker grants %s only at QoS 0, so readings can be lost", filter)
		}
	}
	return nil
}

// Settled returns nil once the broker is connected and has answered for every filter.
func (s *Subscriber) Settled() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.fault == nil && len(s.answers) < len(s.wanted) {
		return errors.New("subscribing")
	}
	return s.fault
}

// Steady is like Settled, and also faults a connection that keeps being ended: between two losses
// it works, while another client takes a share of the messages.
func (s *Subscriber) Steady() error {
	s.mu.Lock()
	takenOver := s.losses.takenOver(time.Now())
	s.mu.Unlock()
	if takenOver {
		return ErrTakenOver
	}
	return s.Settled()
}

// Refused says whether the broker has refused a filter on this connection.
func (s *Subscriber) Refused(filter string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.answers[filter] == refused
}

// Run connects, and keeps the subscriptions until ctx ends.
func (s *Subscriber) Run(ctx context.Context) {
	s.client.Connect()
	defer s.client.Disconnect(250)
	retry := time.NewTicker(2 * time.Second)
	defer retry.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.wake:
		case <-retry.C:
		}
		if s.client.IsConnectionOpen() {
			s.reconcile(ctx)
		}
	}
}
