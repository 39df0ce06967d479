// Package ingest carries readings from the broker to each slope's timeline, and through the spool
// to InfluxDB. A message is acknowledged only once its readings are on disk.
package ingest

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// Config wires a pipeline.
type Config struct {
	Broker  mqtt.Config
	Archive *Archive
	// Shard subscribes slope by slope, for a controller that watches only some of a broker's.
	Shard bool
	// ProbeTopic is empty for the usual topic, or [ProbeOff].
	ProbeTopic string
	Now        func() time.Time
	Log        *slog.Logger
	// Changed is told of each slope whose timeline has news, and whether more of its sensors are about to report.
	// It must not block.
	Changed func(slope influx.Slope, more bool)
	// Resubscribed is called when [Pipeline.Check] may have a new answer for any slope.
	Resubscribed func()
	// Blocked is told why readings can no longer be spooled, and nil when they can again.
	Blocked func(error)
}

// Pipeline routes messages to timelines.
type Pipeline struct {
	config     Config
	subscriber *mqtt.Subscriber
	queue      queue
	probe      *probe
	lastStamp  atomic.Int64
	behindAt   atomic.Pointer[time.Time]
	toldLossy  sync.Once
	counts     struct{ accepted, unclaimed, dropped atomic.Int64 }

	mu            sync.Mutex
	listeners     map[influx.Slope]*listener
	targets       map[string][]target
	filters       map[string]int
	refused       map[sensors.Cause]int64
	unclaimed     []arrival
	unclaimedSize int
}

// New returns a pipeline that is not yet connected.
func New(config Config) *Pipeline {
	p := &Pipeline{
		config: config, probe: newProbe(config), queue: queue{ready: make(chan struct{}, 1)},
		listeners: map[influx.Slope]*listener{}, targets: map[string][]target{}, filters: map[string]int{}, refused: map[sensors.Cause]int64{},
	}
	p.subscriber = mqtt.NewSubscriber(config.Broker, config.Log, p.enqueue(&p.queue), func() {
		signal(p.probe.wake)
		config.Resubscribed()
	})
	if p.probe.topic != ProbeOff {
		p.hold(p.filterFor(p.probe.topic))
	}
	if !config.Shard {
		p.hold(everySlope)
	}
	return p
}

// enqueue stamps each message with a time of its own, since equal times overwrite each other.
func (p *Pipeline) enqueue(q *queue) func(mqtt.Message) {
	return func(m mqtt.Message) {
		stamp := max(p.config.Now().UnixMicro(), p.lastStamp.Load()+1)
		p.lastStamp.Store(stamp)
		if !q.push(arrival{m, time.UnixMicro(stamp)}) {
			p.counts.dropped.Add(1)
		}
	}
}

// Counts are totals since the start.
type Counts struct {
	// Accepted and Refused count samples. Unclaimed counts messages for no known sensor, and
	// Dropped those at QoS 0 that came faster than they could be handled.
	Accepted, Unclaimed, Dropped int64
	Refused                      map[sensors.Cause]int64
}

// Counts returns the totals.
func (p *Pipeline) Counts() Counts {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Counts{p.counts.accepted.Load(), p.counts.unclaimed.Load(), p.counts.dropped.Load(), maps.Clone(p.refused)}
}

// batchBytes is about the most that one sync of the spool covers.
const batchBytes = 512 << 10

// longBatch is so many messages that more are likely to wait at the broker.
const longBatch = 200

// Behind says that messages come faster than they are taken.
func (p *Pipeline) Behind() bool {
	at := p.behindAt.Load()
	return at != nil && time.Since(*at) < 200*time.Millisecond
}

// Run connects and handles messages until ctx ends. Every slope must be listened for first, or
// its share of the broker's backlog would be acknowledged as unknown.
func (p *Pipeline) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { p.subscriber.Run(ctx) })
	running.Go(func() { p.sendProbes(ctx) })
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.queue.ready:
		}
		batch := p.queue.take(batchBytes)
		if len(batch) >= longBatch {
			p.behindAt.Store(new(time.Now()))
		}
		if !p.store(ctx, batch) {
			return
		}
		// Refused messages are acknowledged too: they would fill the broker's window for good.
		for _, m := range batch {
			m.Ack()
		}
	}
}

// store returns true once a batch is judged and on disk.
func (p *Pipeline) store(ctx context.Context, batch []arrival) bool {
	messages, sent := p.probe.sift(batch)
	records, proof := p.judge(messages), sent
	// A broker that has lost its store still passes on what is retained, or sent at QoS 0.
	if len(records) > 0 && slices.ContainsFunc(messages, func(m arrival) bool { return m.Owed && !m.Retained }) {
		proof = p.config.Now()
	}
	if len(records) == 0 && proof.IsZero() {
		return true
	}
	if err := p.config.Archive.sync(records); err != nil && !p.waitForRoom(ctx, records, err) {
		return false
	}
	p.noteProved(proof, sent)
	return true
}

// waitForRoom holds back the acknowledgements until the records are spooled, which leaves later
// messages with the broker. That would also blind the timelines, so meanwhile a second connection
// feeds them at QoS 0.
func (p *Pipeline) waitForRoom(ctx context.Context, records []influx.Record, cause error) bool {
	p.noteBlocked(cause)
	broker := p.config.Broker
	broker.ClientID, broker.Transient = broker.ClientID+"-bypass", true
	live := queue{ready: make(chan struct{}, 1)}
	bypass := mqtt.NewSubscriber(broker, p.config.Log.With("connection", "bypass"), p.enqueue(&live), func() {})

	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	running.Go(func() { bypass.Run(ctx) })
	retry := time.NewTicker(250 * time.Millisecond)
	defer retry.Stop()
	for {
		p.mu.Lock()
		for filter := range p.filters {
			bypass.Add(filter)
		}
		p.mu.Unlock()
		for waiting := true; waiting; {
			select {
			case <-ctx.Done():
				return false
			case <-live.ready:
				messages, sent := p.probe.sift(live.take(batchBytes))
				p.judge(messages)
				p.noteBypassed(sent)
			case <-retry.C:
				waiting = false
			}
		}
		if p.config.Archive.HasRoom() && p.config.Archive.sync(records) == nil {
			p.noteBlocked(nil)
			return true
		}
	}
}
