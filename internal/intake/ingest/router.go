package ingest

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// Timeline takes one slope's share of each message.
type Timeline interface {
	Accept(message []instrument.Arrival, now time.Time) instrument.Receipt
}

// Route says where one sensor's readings come from.
type Route struct {
	Topic   string
	Sensor  string
	Decoder *payload.Decoder
}

// One slope may send MaxRate messages a second for good, and MaxBurst at once: a broker's backlog.
const (
	MaxRate  = 2000
	MaxBurst = 100_000
)

// listener is one slope's place in the pipeline.
type listener struct {
	slope    influx.Slope
	timeline Timeline
	routes   []Route
	filters  []string
	limiter  *rate.Limiter
	// The next three belong to the goroutine that judges.
	refusedAt int64
	scanAt    time.Time
	scanned   int
	// lossy is a topic whose last message came at QoS 0, or nil.
	lossy atomic.Pointer[string]
}

type target struct {
	*listener
	Route
}

// Listen sends a slope's topics to its timeline, in place of any that it had.
func (p *Pipeline) Listen(slope influx.Slope, timeline Timeline, routes []Route) {
	l := &listener{slope: slope, timeline: timeline, routes: routes, limiter: rate.NewLimiter(MaxRate, MaxBurst)}
	for _, route := range routes {
		l.filters = append(l.filters, p.filterFor(route.Topic))
	}
	slices.Sort(l.filters)
	l.filters = slices.Compact(l.filters)

	p.mu.Lock()
	defer p.mu.Unlock()
	// Filters are taken before the old ones are released, so that one in both is never dropped.
	for _, filter := range l.filters {
		p.hold(filter)
	}
	p.forget(slope)
	p.listeners[slope] = l
	for _, route := range routes {
		p.targets[route.Topic] = append(slices.Clip(p.targets[route.Topic]), target{l, route})
	}
	p.reclaim()
}

// Forget stops listening for a slope.
func (p *Pipeline) Forget(slope influx.Slope) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.forget(slope)
}

func (p *Pipeline) forget(slope influx.Slope) {
	l := p.listeners[slope]
	if l == nil {
		return
	}
	delete(p.listeners, slope)
	for _, route := range l.routes {
		left := slices.DeleteFunc(slices.Clone(p.targets[route.Topic]), func(t target) bool { return t.listener == l })
		if p.targets[route.Topic] = left; len(left) == 0 {
			delete(p.targets, route.Topic)
		}
	}
	for _, filter := range l.filters {
		if p.filters[filter]--; p.filters[filter] == 0 {
			delete(p.filters, filter)
			p.subscriber.Remove(filter)
		}
	}
}

func (p *Pipeline) hold(filter string) {
	if p.filters[filter]++; p.filters[filter] == 1 {
		p.subscriber.Add(filter)
	}
}

const everySlope = "slopes/+/+/+"

// filterFor keeps filters disjoint, because a broker sends a copy for each that matches.
func (p *Pipeline) filterFor(topic string) string {
	levels := strings.Split(topic, "/")
	switch {
	case len(levels) != 4 || levels[0] != "slopes":
		return topic
	case p.config.Shard:
		return strings.Join(levels[:3], "/") + "/+"
	}
	return everySlope
}

// Check says what, if anything, keeps a slope's readings from arriving.
func (p *Pipeline) Check(slope influx.Slope) error {
	p.mu.Lock()
	l := p.listeners[slope]
	p.mu.Unlock()
	if l == nil {
		return nil
	}
	return p.subscriber.Check(l.filters...)
}

// Lossy returns a topic of a slope whose last message came at QoS 0, whatever the broker granted, or "".
func (p *Pipeline) Lossy(slope influx.Slope) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if l := p.listeners[slope]; l != nil {
		return *cmp.Or(l.lossy.Load(), new(""))
	}
	return ""
}

// noteQoS logs the first such topic of a run, since one broker or make of logger is behind them all.
func (p *Pipeline) noteQoS(l *listener, m arrival) {
	switch known := l.lossy.Load(); {
	case m.AtMostOnce && known == nil:
		l.lossy.Store(new(m.Topic))
		p.toldLossy.Do(func() {
			p.config.Log.Warn("readings come at QoS 0, so those sent while Slopewatch is away may be lost; have the logger and the broker use QoS 1", "topic", m.Topic)
		})
	case m.Owed && known != nil && *known == m.Topic:
		l.lossy.Store(nil)
	}
}

// A reading can outrun the Slope that was applied just before it, so messages that no sensor
// claims are kept for a while.
const (
	unclaimedFor   = 30 * time.Second
	unclaimedBytes = 4 << 20
)

// targetsOf returns who listens on a message's topic, and keeps the message if nobody does.
func (p *Pipeline) targetsOf(m arrival) []target {
	p.mu.Lock()
	defer p.mu.Unlock()
	targets := p.targets[m.Topic]
	if len(targets) > 0 {
		return targets
	}
	p.counts.unclaimed.Add(1)
	if filter := p.filterFor(m.Topic); p.filters[filter] == 0 {
		p.subscriber.Remove(filter)
	}
	m.Ack, m.Owed = func() {}, false
	p.unclaimed, p.unclaimedSize = append(p.unclaimed, m), p.unclaimedSize+m.size()
	for len(p.unclaimed) > 0 && (p.unclaimedSize > unclaimedBytes || m.at.Sub(p.unclaimed[0].at) > unclaimedFor) {
		p.unclaimed, p.unclaimedSize = p.unclaimed[1:], p.unclaimedSize-p.unclaimed[0].size()
	}
	return nil
}

// reclaim queues again the kept messages that now have a sensor.
func (p *Pipeline) reclaim() {
	now := p.config.Now()
	p.unclaimed = slices.DeleteFunc(p.unclaimed, func(m arrival) bool {
		expired, claimed := now.Sub(m.at) > unclaimedFor, len(p.targets[m.Topic]) > 0
		if claimed && !expired {
			p.queue.push(m)
		}
		if claimed || expired {
			p.unclaimedSize -= m.size()
		}
		return claimed || expired
	})
}
