package mqtt

import (
	"context"
	"errors"
	"fmt"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Sender publishes as a logger would, and connects when it must. It is for one goroutine.
type Sender struct {
	config Config
	client paho.Client
}

const sendTimeout = 10 * time.Second

// NewSender returns a sender that is not yet connected.
func NewSender(config Config) *Sender { return &Sender{config: config} }

// Send tries once.
func (s *Sender) Send(ctx context.Context, topic string, qos byte, payload []byte) error {
	if s.client == nil || !s.client.IsConnectionOpen() {
		// Some brokers give every connection of an account one session, the subscriber's. This one
		// must then neither clean it nor acknowledge its messages.
		s.client = paho.NewClient(s.config.Options().SetAutoReconnect(false).SetCleanSession(false).SetAutoAckDisabled(true).SetWriteTimeout(sendTimeout))
		if err := s.await(ctx, s.client.Connect()); err != nil {
			return fmt.Errorf("cannot connect: %w", err)
		}
	}
	return s.await(ctx, s.client.Publish(topic, qos, false, payload))
}

// await gives up the connection at a failure, and with it the message.
func (s *Sender) await(ctx context.Context, token paho.Token) error {
	err := await(ctx, token)
	if err != nil {
		s.Close()
	}
	return err
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(sendTimeout):
		return errors.New("the broker does not answer")
	}
}

// Close ends the connection, if there is one.
func (s *Sender) Close() {
	if s.client != nil {
		s.client.Disconnect(100)
	}
	s.client = nil
}
