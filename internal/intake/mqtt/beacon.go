package mqtt

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Beacon publishes retained messages. On a topic of its own it says whether it is watching, and the broker
// says that it is not if the connection dies.
type Beacon struct {
	options *paho.ClientOptions
	topic   string
	log     *slog.Logger
	// said and failing belong to the caller of Say.
	said    string
	failing bool

	mu     sync.Mutex
	client paho.Client
}

func watching(is bool) string { return fmt.Sprintf(`{"watching":%t}`, is) }

// NewBeacon returns one that is not yet connected.
func NewBeacon(config Config, topic string, log *slog.Logger) *Beacon {
	options := config.Options().SetAutoReconnect(false).SetWriteTimeout(sendTimeout).SetKeepAlive(10*time.Second).SetWill(topic, watching(false), 1, true)
	return &Beacon{options: options, topic: topic, log: log, client: paho.NewClient(options)}
}

func (b *Beacon) current() paho.Client {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.client
}

// Say connects if it must, and reports whether listeners have just been told something new. It is for one goroutine.
func (b *Beacon) Say(ctx context.Context, is bool) bool {
	var err error
	if !b.current().IsConnectionOpen() {
		client := paho.NewClient(b.options)
		if b.said, err = "", await(ctx, client.Connect()); err != nil {
			client.Disconnect(0)
		}
		b.mu.Lock()
		b.client = client
		b.mu.Unlock()
	}
	if err == nil && b.said == watching(is) {
		return false
	} else if err == nil {
		err = b.Publish(ctx, b.topic, []byte(watching(is)))
	}
	if err == nil {
		b.said = watching(is)
	} else if !b.failing && ctx.Err() == nil {
		b.log.Warn("the slopes' states cannot be published", "cause", err)
	}
	b.failing = err != nil
	return err == nil
}

// Survey has visit told, for some seconds, of the retained messages that match a filter.
func (b *Beacon) Survey(filter string, visit func(topic string, payload []byte)) {
	client := b.current()
	client.Subscribe(filter, 0, func(_ paho.Client, m paho.Message) {
		if m.Retained() {
			visit(m.Topic(), m.Payload())
		}
	})
	time.AfterFunc(sendTimeout, func() { client.Unsubscribe(filter) })
}

// Publish tries once.
func (b *Beacon) Publish(ctx context.Context, topic string, payload []byte) error {
	client := b.current()
	if !client.IsConnectionOpen() {
		return errors.New("not connected")
	}
	return await(ctx, client.Publish(topic, 1, true, payload))
}

// Close says that it no longer watches, since a broker keeps quiet about a client that leaves politely.
func (b *Beacon) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = b.Publish(ctx, b.topic, []byte(watching(false))) // the states expire anyway
	b.current().Disconnect(100)
}
