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
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/intake/influx"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/outlook"
	"github.com/slopewatch/slopewatch/sensors"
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
	// reminded is when people were last told that it is Critical.
	reminded time.Time
	// outlook may be nil, and is not worked out again before nextLook.
	outlook  *outlook.Outlook
	nextLook time.Time
	// trends belong to the verdict under way.
	trends outlook.Trends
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
	r.leading.Lock()
	r.leading.begun = true
	r.leading.Unlock()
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

// view returns the Slope with the verdict in force. It shares its contents, so it is only read.
func (w *watch) view() *v1alpha1.Slope {
	w.mu.Lock()
	defer w.mu.Unlock()
	slope := *w.slope
	slope.Status = w.status
	return &slope
}

// Slopes returns every watched Slope with the verdict in force, which status may trail. They must
// not be changed.
func (r *Reconciler) Slopes() []*v1alpha1.Slope {
	watches := r.all()
	slopes := make([]*v1alpha1.Slope, len(watches))
	for i, w := range watches {
		slopes[i] = w.view()
	}
	return slopes
}

// Slope returns one of them, or nil.
func (r *Reconciler) Slope(namespace, name string) *v1alpha1.Slope {
	if w := r.lookUp(types.NamespacedName{Namespace: namespace, Name: name}); w != nil {
		return w.view()
	}
	return nil
}
