// Package controllers keeps every Slope's verdict current.
//
// A reading or an edit queues its Slope. The reconciler has the slope's timeline judge it, hands the
// alerts to the outbox, and leaves the status to a paced writer. The verdict lives in memory, so
// neither the API server nor InfluxDB stands between a reading and its alert.
//
//   - reconcile.go is that way, announce.go its alerts, and rush.go what changes when a whole fleet worsens.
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
	"k8s.io/client-go/util/workqueue"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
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
	queue    priorityqueue.PriorityQueue[reconcile.Request]
	writes   priorityqueue.PriorityQueue[types.NamespacedName]
	looks    priorityqueue.PriorityQueue[types.NamespacedName]
	searches priorityqueue.PriorityQueue[types.NamespacedName]
	rush     rush
	// telling has a token for each verdict that is on its way to the outbox.
	telling   chan struct{}
	events    chan pendingEvent
	forecasts forecasts
	stored    stored
	states    priorityqueue.PriorityQueue[types.NamespacedName]
	history   history
	journal   journal
	// reminder is a duration, which begins as the config's.
	reminder atomic.Int64
	// resubscribed asks that every Subscribed condition be looked at again.
	resubscribed chan struct{}
	started      time.Time
	assessing    sync.WaitGroup
	self         self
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
		queue: priorityqueue.New[reconcile.Request](""), looks: priorityqueue.New[types.NamespacedName](""), started: config.Clock.Now(),
		writes: priorityqueue.New("", func(o *priorityqueue.Opts[types.NamespacedName]) {
			o.RateLimiter = workqueue.NewTypedItemExponentialFailureRateLimiter[types.NamespacedName](100*time.Millisecond, 5*time.Second)
		}),
	}
	r.states, r.journal.added = priorityqueue.New[types.NamespacedName](""), make(chan struct{}, 1)
	r.searches, r.events = priorityqueue.New[types.NamespacedName](""), make(chan pendingEvent, mostEvents)
	r.telling = make(chan struct{}, mostTelling)
	r.forecasts.due = priorityqueue.New[types.NamespacedName]("")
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

// SetupWithManager has the manager run the reconciler while it leads.
func (r *Reconciler) SetupWithManager(mgr manager.Manager) error {
	if err := mgr.Add(manager.RunnableFunc(r.lead)); err != nil {
		return err
	}
	replaced := predicate.Funcs{UpdateFunc: func(e event.UpdateEvent) bool { return e.ObjectOld.GetUID() != e.ObjectNew.GetUID() }}
	return builder.ControllerManagedBy(mgr).
		For(&v1alpha1.Slope{}, builder.WithPredicates(predicate.Or[client.Object](predicate.GenerationChangedPredicate{}, predicate.LabelChangedPredicate{}, replaced))).
		WithOptions(controller.Options{
			MaxConcurrentReconciles: workers, SkipNameValidation: new(true),
			NewQueue: func(string, workqueue.TypedRateLimiter[reconcile.Request]) workqueue.TypedRateLimitingInterface[reconcile.Request] {
				return r.queue
			},
		}).
		Complete(r)
}

// lead listens for readings, once every Slope's topics and last readings are known.
func (r *Reconciler) lead(ctx context.Context) error {
	var slopes v1alpha1.SlopeList
	if err := r.client.List(ctx, &slopes, client.UnsafeDisableDeepCopy); err != nil {
		return err
	}
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { r.writeStatuses(ctx) })
	running.Go(func() { r.searchAfterHurry(ctx) })
	running.Go(func() { r.recordEvents(ctx) })
	r.beginLeading(ctx)
	for i := range slopes.Items {
		r.watchOf(ctx, &slopes.Items[i])
		r.enqueue(client.ObjectKeyFromObject(&slopes.Items[i]), 0)
	}
	slopes.Items = nil // or they would be held for as long as it leads
	r.fetchAll(ctx)
	running.Go(func() { r.keepHouse(ctx) })
	running.Go(func() { r.repeatAlerts(ctx) })
	running.Go(func() { r.lookAhead(ctx) })
	running.Go(func() { r.makeForecasts(ctx) })
	running.Go(func() { r.keepHistory(ctx) })
	if r.config.WatcherTopic != "" {
		running.Go(func() { r.publishStates(ctx) })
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

// Close waits for verdicts under way. The manager must have stopped.
func (r *Reconciler) Close() { r.assessing.Wait() }

// restOfScan is how long a verdict waits for a logger that sends each sensor in a message of its own.
const restOfScan = 25 * time.Millisecond

func (r *Reconciler) readingsCame(slope influx.Slope, more bool) {
	wait := time.Duration(0)
	if more && r.rush.stormy() { // the rest is in the next batch
		wait = longestWait
	} else if more {
		wait = restOfScan
	}
	r.enqueue(types.NamespacedName(slope), wait)
}

func (r *Reconciler) enqueue(key types.NamespacedName, after time.Duration) {
	r.queue.AddAfter(reconcile.Request{NamespacedName: key}, after)
}
