// Package controllers keeps every Slope's verdict current.
//
// A reading or an edit queues its Slope. The reconciler has the slope's timeline judge it, hands the
// alerts to the outbox, and leaves the status to a paced writer. The verdict lives in memory, so
// neither the API server nor InfluxDB stands between a reading and its alert.
//
//   - reconcile.go is that way, announce.go its alerts, and work.go the one queue behind which all of it runs.
//   - fleet.go keeps a watch for each Slope; departure.go is for one that leaves, or leaves a receiver.
//   - inherited_alerts.go and stored_readings.go carry on from an earlier process.
//   - status.go and pacing.go write status, history.go the verdicts, and outlook.go the headroom.
//   - forecast.go looks ahead, from rain_history.go and a public service or own_weather.go.
//   - duty.go escalates and takes acknowledgements, journal.go keeps the record, and state_topic.go serves sirens.
//   - reminders.go repeats what stands, watcher.go speaks for Slopewatch itself, and metrics.go counts.
package controllers

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/tools/events"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/predicate"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/monitor/queue"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// +kubebuilder:rbac:groups=slopewatch.io,resources=slopes,verbs=get;list;watch
// +kubebuilder:rbac:groups=slopewatch.io,resources=slopes/status,verbs=patch
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

// Config is what a reconciler works with.
type Config struct {
	Broker mqtt.Config
	// ProbeTopic is empty for the usual topic, or [ingest.ProbeOff].
	ProbeTopic string
	// WatcherTopic is where it says whether it lives. If that is empty, no state is published either.
	WatcherTopic string
	// DataDir is the folder of the spool and the outbox.
	DataDir string
	// Shard says that other controllers watch other Slopes on the same broker.
	Shard   bool
	Archive *ingest.Archive
	Store   *influx.Client
	Alerts  *alerts.Dispatcher
	Weather *weather.Client
	// Reminder is how often a slope that stays Critical is told of again; 0 is never.
	Reminder time.Duration
	// Elected says that replicas take turns to lead.
	Elected bool
	// Events is nil on an API server that has none.
	Events events.EventRecorder
	// Server reads past the cache. It is needed only with [Reconciler.Lighten].
	Server client.Reader
	Clock  clock.PassiveClock
	Log    *slog.Logger
}

// Reconciler watches Slopes and their readings.
type Reconciler struct {
	config   Config
	client   client.Client
	pipeline *ingest.Pipeline
	queue    *queue.Queue[types.NamespacedName]
	// telling has a token for each verdict that is on its way to the outbox.
	telling   chan struct{}
	events    chan pendingEvent
	forecasts forecasts
	stored    stored
	// beacon publishes the states. It is set before the queue runs, if there is a watcher topic.
	beacon *mqtt.Beacon
	// lookPaidBy is when the outlooks so far will have had their rest. It belongs to their lane.
	lookPaidBy time.Time
	history    history
	journal    journal
	// reminder is a duration, which begins as the config's.
	reminder atomic.Int64
	// resubscribed asks that every Subscribed condition be looked at again.
	resubscribed chan struct{}
	started      time.Time
	// working is held while the queue runs.
	working sync.Mutex
	self    self
	// leading is set for good by the first Slope watched. A standby holds the lock while it hands over.
	leading struct {
		sync.Mutex
		begun bool
	}

	mu      sync.RWMutex
	watches map[types.NamespacedName]*watch
}

// New returns a reconciler that reads and writes Slopes through c.
func New(c client.Client, config Config) *Reconciler {
	r := &Reconciler{
		config: config, client: c, watches: map[types.NamespacedName]*watch{}, resubscribed: make(chan struct{}, 1),
		started: config.Clock.Now(), events: make(chan pendingEvent, mostEvents), telling: make(chan struct{}, mostTelling),
	}
	r.queue = r.newQueue()
	r.journal.added = make(chan struct{}, 1)
	r.prepareOwnWeather()
	r.reminder.Store(int64(config.Reminder))
	config.Alerts.Attempted, config.Archive.GiveWay = r.journalDelivery, r.holdWrites
	r.pipeline = ingest.New(ingest.Config{
		Broker: config.Broker, ProbeTopic: config.ProbeTopic, Archive: config.Archive, Shard: config.Shard, Now: config.Clock.Now, Log: config.Log,
		Changed:      r.readingsCame,
		Blocked:      r.spoolBlocked,
		Resubscribed: r.lookAtSubscriptions,
	})
	config.Alerts.Delivered = func(a alerts.Alert) {
		if w := r.lookUp(types.NamespacedName{Namespace: a.Namespace, Name: a.Slope}); w != nil {
			r.publish(w, nil)
		}
	}
	return r
}

// compilers is how many Slopes are taken in at a time.
const compilers = 4

// SetupWithManager has the manager run the reconciler while it leads.
func (r *Reconciler) SetupWithManager(mgr manager.Manager) error {
	if err := mgr.Add(manager.RunnableFunc(r.lead)); err != nil {
		return err
	}
	replaced := predicate.Funcs{UpdateFunc: func(e event.UpdateEvent) bool { return e.ObjectOld.GetUID() != e.ObjectNew.GetUID() }}
	return builder.ControllerManagedBy(mgr).
		For(&v1alpha1.Slope{}, builder.WithPredicates(predicate.Or[client.Object](predicate.GenerationChangedPredicate{}, predicate.LabelChangedPredicate{}, replaced))).
		WithOptions(controller.Options{MaxConcurrentReconciles: compilers, SkipNameValidation: new(true)}).
		Complete(r)
}

// lead listens for readings, once every Slope's topics are known.
func (r *Reconciler) lead(ctx context.Context) error {
	var slopes v1alpha1.SlopeList
	if err := r.client.List(ctx, &slopes, client.UnsafeDisableDeepCopy); err != nil {
		return err
	}
	if r.config.WatcherTopic != "" {
		r.beacon = r.newBeacon()
		defer r.beacon.Close()
	}
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { r.work(ctx) })
	running.Go(func() { r.recordEvents(ctx) })
	r.beginLeading(ctx)
	for i := range slopes.Items {
		r.watchOf(ctx, &slopes.Items[i])
		r.enqueue(client.ObjectKeyFromObject(&slopes.Items[i]), 0)
	}
	slopes.Items = nil // or they would be held for as long as it leads
	running.Go(func() { r.keepHouse(ctx) })
	running.Go(func() { r.repeatAlerts(ctx) })
	running.Go(func() { r.listenForWeather(ctx) })
	running.Go(func() { r.keepHistory(ctx) })
	if r.beacon != nil {
		running.Go(func() { r.announceWatcher(ctx) })
	}
	r.pipeline.Run(ctx)
	return nil
}

// keepHouse does the work that no reading sets off.
func (r *Reconciler) keepHouse(ctx context.Context) {
	tick := time.NewTicker(5 * time.Second)
	defer tick.Stop()
	// A broker that is down from the start sends no event when the grace ends.
	grace := time.AfterFunc(connectGrace, r.lookAtSubscriptions)
	defer grace.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			r.fetchLate(ctx)
		case <-r.resubscribed:
			for _, w := range r.all() {
				r.publish(w, nil)
			}
		}
	}
}

func (r *Reconciler) lookAtSubscriptions() {
	select {
	case r.resubscribed <- struct{}{}:
	default:
	}
}

// work runs the queue until ctx ends.
func (r *Reconciler) work(ctx context.Context) {
	r.working.Lock()
	defer r.working.Unlock()
	r.queue.Run(ctx)
}

// Close waits for the work that is under way. The manager must have stopped.
func (r *Reconciler) Close() {
	r.working.Lock()
	r.working.Unlock() //nolint:staticcheck // taking the lock is the wait
}
