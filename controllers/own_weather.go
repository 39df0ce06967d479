package controllers

import (
	"context"
	"fmt"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
)

// ownWeather holds the forecasts that sites publish themselves. They come by a connection of their own, which is
// made only once a Slope names a topic, and whose clean session gets the retained ones at every start.
type ownWeather struct {
	subscriber *mqtt.Subscriber
	needed     chan struct{}

	mu     sync.Mutex
	slopes map[types.NamespacedName]string
	topics map[string]*ownForecast
}

type ownForecast struct {
	forecast *weather.Forecast
	refusal  error
	slopes   map[types.NamespacedName]bool
}

func (r *Reconciler) prepareOwnWeather() {
	o, broker := &r.forecasts.own, r.config.Broker
	broker.ClientID, broker.Transient = broker.ClientID+"-weather", true
	o.needed, o.slopes, o.topics = make(chan struct{}, 1), map[types.NamespacedName]string{}, map[string]*ownForecast{}
	o.subscriber = mqtt.NewSubscriber(broker, r.config.Log.With("connection", "weather"), func(m mqtt.Message) {
		for _, key := range o.take(m, r.config.Clock.Now()) {
			r.queue.Add(forecastingRain, key, 0, time.Second) // which bounds what a flood of them costs
		}
	}, func() {})
}

func (r *Reconciler) listenForWeather(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-r.forecasts.own.needed:
		r.forecasts.own.subscriber.Run(ctx)
	}
}

// want sets a slope's topic, which may be empty.
func (o *ownWeather) want(key types.NamespacedName, topic string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	old := o.slopes[key]
	if old == topic {
		return
	}
	if delete(o.slopes, key); old != "" {
		if delete(o.topics[old].slopes, key); len(o.topics[old].slopes) == 0 {
			delete(o.topics, old)
			o.subscriber.Remove(old)
		}
	}
	if topic == "" {
		return
	}
	if o.topics[topic] == nil {
		o.topics[topic] = &ownForecast{slopes: map[types.NamespacedName]bool{}}
		o.subscriber.Add(topic)
	}
	o.slopes[key], o.topics[topic].slopes[key] = topic, true
	select {
	case o.needed <- struct{}{}:
	default:
	}
}

// take returns the slopes that a message is for.
func (o *ownWeather) take(m mqtt.Message, now time.Time) (keys []types.NamespacedName) {
	f, err := weather.ReadOwn(m.Payload)
	if err == nil && f.Issued.After(now) {
		err = f.Check(now)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	known := o.topics[m.Topic]
	if known == nil || err == nil && known.forecast != nil && f.Issued.Before(known.forecast.Issued) {
		return nil
	}
	if known.refusal = err; err == nil {
		known.forecast = f.After(known.forecast)
	}
	for key := range known.slopes {
		keys = append(keys, key)
	}
	return keys
}

// get uses no earlier forecast once a later one has been refused, since that may have told of a storm.
func (o *ownWeather) get(topic string, now time.Time) (*weather.Forecast, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	known := o.topics[topic]
	switch {
	case known != nil && known.refusal != nil:
		return nil, fmt.Errorf("the last message on %s was refused: %w", topic, known.refusal)
	case known != nil && known.forecast != nil:
		return known.forecast, known.forecast.Check(now)
	}
	if err := o.subscriber.Check(topic); err != nil {
		return nil, fmt.Errorf("nothing has come on %s: %w", topic, err)
	}
	return nil, fmt.Errorf("nothing has come on %s; publish the weather forecast there, retained", topic)
}
