package controllers

import (
	"maps"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/alerts"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/influx"
	"github.com/slopewatch/slopewatch/sensors/ingest"
)

// watch is what the reconciler keeps of one Slope.
type watch struct {
	key     types.NamespacedName
	uid     types.UID
	station sensors.Station
	recall  recallState

	mu sync.Mutex
	// slope shares its contents with the cache, so it is only read. Its status is left out.
	slope *v1alpha1.Slope
	plan  *assess.Plan
	// status is the verdict in force, and written is the last that the API server took. Neither
	// is ever changed in place.
	status, written v1alpha1.SlopeStatus
	writtenAt       time.Time
	busy, again     bool
}

// begin claims the watch for a verdict. If one is under way, it asks for another after it.
func (w *watch) begin() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.again, w.busy = w.busy, true
	return !w.again
}

func (w *watch) end() (again bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy = false
	return w.again
}

func (w *watch) gather(clock clock.PassiveClock) (*v1alpha1.Slope, assess.Facts) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.slope, assess.Facts{Plan: w.plan, Readings: w.station.Take(), Previous: w.status, Now: clock.Now()}
}

func (w *watch) current() (*assess.Plan, v1alpha1.SlopeStatus) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.plan, w.status
}

func (r *Reconciler) lookUp(key types.NamespacedName) *watch {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.watches[key]
}

func (r *Reconciler) all() []*watch {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return slices.Collect(maps.Values(r.watches))
}

// watchOf returns a Slope's watch, set up for its present spec.
func (r *Reconciler) watchOf(slope *v1alpha1.Slope) *watch {
	key := client.ObjectKeyFromObject(slope)
	if old := r.lookUp(key); old != nil && old.uid != slope.UID {
		r.forget(key)
	}
	r.mu.Lock()
	w := r.watches[key]
	if w == nil {
		w = &watch{key: key, uid: slope.UID}
		w.mu.Lock() // before anyone can find it empty
		r.watches[key] = w
		r.mu.Unlock()
	} else {
		r.mu.Unlock()
		w.mu.Lock()
	}
	defer w.mu.Unlock()
	first := w.plan == nil
	if !first && slope.Generation < w.plan.Generation {
		return w
	}
	w.slope = &v1alpha1.Slope{TypeMeta: slope.TypeMeta, ObjectMeta: slope.ObjectMeta, Spec: slope.Spec}
	if !first && slope.Generation == w.plan.Generation {
		return w
	}
	w.plan = assess.Compile(slope)
	w.station.Configure(w.plan.Sensors)
	if first {
		r.resume(w, slope)
	}
	w.recall.wanted.Store(true)
	routes := make([]ingest.Route, len(w.plan.Sources))
	for i, source := range w.plan.Sources {
		routes[i] = ingest.Route(source)
	}
	r.pipeline.Listen(influx.Slope(key), &w.station, routes)
	return w
}

// resume carries on from the last verdict: the one in status, or our own if the API server never
// got it. Alerts that another replica left undelivered become ours to deliver.
func (r *Reconciler) resume(w *watch, slope *v1alpha1.Slope) {
	w.written, w.writtenAt = *slope.Status.DeepCopy(), r.config.Clock.Now()
	w.status = w.written
	own, err := r.config.Alerts.Verdict(string(slope.UID))
	if err != nil {
		r.config.Log.Error("the last verdict could not be read from the outbox", "slope", w.key.String(), "cause", err)
	}
	if own.AssessedTime != nil && !own.AssessedTime.Before(w.status.AssessedTime) {
		w.status = own
	}
	w.plan.Resume(&w.station, &w.status)

	var inherited []alerts.Alert
	for _, alert := range w.status.Alerts {
		ours := slices.ContainsFunc(own.Alerts, func(a v1alpha1.Alert) bool { return a.ID == alert.ID })
		// Those after an undelivered one go again too, so that receivers end on the latest.
		if (!alert.Delivered && !ours) || len(inherited) > 0 {
			inherited = append(inherited, alerts.For(w.slope, alert))
		}
	}
	if len(inherited) > 0 {
		r.config.Alerts.Raise(string(slope.UID), &w.status, inherited...)
	}
}

func (r *Reconciler) forget(key types.NamespacedName) {
	r.mu.Lock()
	w := r.watches[key]
	delete(r.watches, key)
	r.mu.Unlock()
	if w == nil {
		return
	}
	r.pipeline.Forget(influx.Slope(key))
	if err := r.config.Alerts.Forget(string(w.uid)); err != nil {
		r.config.Log.Error("a deleted Slope's verdict could not be dropped", "slope", key.String(), "cause", err)
	}
}
