package ingest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
)

const (
	// ProbeOff is the topic of a probe that goes only to the disk, and not through the broker.
	ProbeOff   = "off"
	probeEvery = 5 * time.Second
	// proofLasts allows for three probes that go astray.
	proofLasts = 20 * time.Second
)

// probeMessage is a probe's payload. It carries its own age, so that one from a backlog proves
// only that the way was open when it left.
type probeMessage struct {
	// Run tells this process's probes from those of an earlier one, or of another installation.
	Run string `json:"slopewatchProbe"`
	// Sent counts from the start of the run, whatever is done to the computer's clock.
	Sent time.Duration `json:"sent"`
}

var probeMark = []byte(`{"slopewatchProbe":`)

// probe is what is known of the way from the broker to the disk.
type probe struct {
	topic, run string
	started    time.Time
	// wake asks for a probe if one is due, and now in any case.
	wake, now chan struct{}

	mu sync.Mutex
	// proved is when something last set out that went the whole way, and bypassed when a probe last
	// did that came by the bypass. through is like proved, for probes alone.
	proved, bypassed, through time.Time
	// unsent is why the last probe could not be published, and blocked why nothing can be spooled.
	unsent, blocked error
}

// newProbe picks a topic under the subscription that readings use. No namespace can be named
// _probe, and the hash keeps a secret client ID from whoever listens.
func newProbe(config Config) *probe {
	topic := config.ProbeTopic
	if topic == "" {
		topic = fmt.Sprintf("slopes/_probe/%.6x/probe", sha256.Sum256([]byte(config.Broker.ClientID)))
	}
	return &probe{topic: topic, run: rand.Text(), started: config.Now(), wake: make(chan struct{}, 1), now: make(chan struct{}, 1)}
}

// sendProbes sends one every few seconds, and at once when a new subscription awaits its proof.
func (p *Pipeline) sendProbes(ctx context.Context) {
	broker := p.config.Broker
	broker.ClientID += "-probe"
	sender := mqtt.NewSender(broker)
	defer sender.Close()
	tick := time.NewTicker(probeEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		case <-p.probe.now:
		case <-p.probe.wake:
			if p.config.Now().Sub(p.Proved()) < probeEvery {
				continue
			}
		}
		if p.subscriber.Settled() == nil {
			err := p.sendProbe(ctx, sender)
			p.probe.mu.Lock()
			p.probe.unsent = err
			p.probe.mu.Unlock()
		}
	}
}

func (p *Pipeline) sendProbe(ctx context.Context, sender *mqtt.Sender) error {
	payload, err := json.Marshal(probeMessage{p.probe.run, p.config.Now().Sub(p.probe.started)})
	switch blocked := p.Blocked() != nil; {
	case err != nil:
		return err
	case p.probe.topic == ProbeOff && blocked:
		p.noteBypassed(p.config.Now())
		return nil
	case p.probe.topic == ProbeOff:
		p.queue.push(arrival{mqtt.Message{Payload: payload, Owed: true, Ack: func() {}}, p.config.Now()})
		return nil
	case blocked: // at QoS 1 it would take a reading's place in the broker's queue
		return sender.Send(ctx, p.probe.topic, 0, payload)
	}
	return sender.Send(ctx, p.probe.topic, 1, payload)
}

// sift takes every probe out of a batch, and returns when the latest of ours was sent.
func (p *probe) sift(batch []arrival) (others []arrival, sent time.Time) {
	others = make([]arrival, 0, len(batch))
	for _, m := range batch {
		var message probeMessage
		if !bytes.HasPrefix(m.Payload, probeMark) {
			others = append(others, m)
		} else if json.Unmarshal(m.Payload, &message) == nil && message.Run == p.run {
			sent = later(sent, p.started.Add(message.Sent))
		}
	}
	return others, sent
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

func (p *Pipeline) noteProved(at, sent time.Time) {
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	p.probe.proved, p.probe.through = later(p.probe.proved, at), later(p.probe.through, sent)
}

func (p *Pipeline) noteBypassed(at time.Time) {
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	p.probe.bypassed = later(p.probe.bypassed, at)
}

func (p *Pipeline) noteBlocked(cause error) {
	p.probe.mu.Lock()
	p.probe.blocked = cause
	p.probe.mu.Unlock()
	p.config.Blocked(cause)
	signal(p.probe.wake)
}

// Proved returns when a probe or a reading last went the whole way, or the zero time.
func (p *Pipeline) Proved() time.Time {
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	return p.probe.proved
}

// CaughtUp returns nil once a probe that set out after the call has gone the whole way, and so has all that was before it.
func (p *Pipeline) CaughtUp(ctx context.Context) error {
	for called := p.config.Now(); ; {
		p.probe.mu.Lock()
		through := p.probe.through
		p.probe.mu.Unlock()
		if through.After(called) {
			return nil
		}
		signal(p.probe.now)
		select {
		case <-ctx.Done():
			return cmp.Or(p.Ready(), errors.New("it has a backlog"))
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// Blocked says why readings cannot be spooled, or returns nil.
func (p *Pipeline) Blocked() error {
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	return p.probe.blocked
}

// Bypassing says that readings cannot be spooled, and still reach their timelines.
func (p *Pipeline) Bypassing() bool {
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	return p.probe.blocked != nil && p.config.Now().Sub(p.probe.bypassed) < proofLasts
}

// Ready returns nil while there is recent proof that a reading would get from the broker to the disk.
func (p *Pipeline) Ready() error {
	if err := p.subscriber.Steady(); err != nil {
		return err
	}
	if p.everySlopeRefused() {
		return errors.New("the broker has refused every slope's subscription")
	}
	p.probe.mu.Lock()
	defer p.probe.mu.Unlock()
	switch {
	case p.probe.blocked != nil:
		return fmt.Errorf("readings cannot be stored: %w", p.probe.blocked)
	case p.config.Now().Sub(p.probe.proved) < proofLasts:
		return nil
	case p.probe.topic == ProbeOff:
		return errors.New("no probe has lately reached the disk")
	case p.probe.unsent != nil:
		return fmt.Errorf("no reading has lately come from the broker, and the probe cannot be published to %s (see --mqtt-probe-topic): %w", p.probe.topic, p.probe.unsent)
	}
	return fmt.Errorf("no reading has lately come from the broker, nor the probe on %s; the broker may be withholding them (see --mqtt-probe-topic)", p.probe.topic)
}

// everySlopeRefused is false for one slope's refused topic, which is that slope's trouble alone.
func (p *Pipeline) everySlopeRefused() (refused bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, l := range p.listeners {
		for _, filter := range l.filters {
			if refused = p.subscriber.Refused(filter); !refused {
				return false
			}
		}
	}
	return refused
}
