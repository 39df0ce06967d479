package controllers

import (
	"context"
	"maps"
	"slices"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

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

func (r *Reconciler) size() int {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return len(r.watches)
}

// beginLeading does, once, what must come before any Slope is watched.
func (r *Reconciler) beginLeading(ctx context.Context) {
	r.leading.Lock()
	defer r.leading.Unlock()
	if !r.leading.begun {
		r.leading.begun = true
		r.departedWhileAway(ctx)
	}
}

// watchOf returns a Slope's watch, set up for its present spec and labels.
func (r *Reconciler) watchOf(ctx context.Context, slope *v1alpha1.Slope) *watch {
	r.beginLeading(ctx)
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
	if w.plan != nil && slope.Generation < w.plan.Generation {
		return w
	}
	w.slope = &v1alpha1.Slope{TypeMeta: slope.TypeMeta, ObjectMeta: slope.ObjectMeta, Spec: slope.Spec}
	if w.plan != nil && slope.Generation == w.plan.Generation {
		return w
	}
	if w.plan = model.CompileLike(slope, w.plan); w.monitor == nil {
		r.inherit(w, slope)
		w.monitor = monitor.New(w.plan, &w.status)
	} else {
		w.monitor.Configure(w.plan)
	}
	routes := make([]ingest.Route, len(w.plan.Sources))
	for i, source := range w.plan.Sources {
		routes[i] = ingest.Route(source)
	}
	r.pipeline.Listen(influx.Slope(key), w.monitor, routes)
	return w
}

// lightened marks a cached Slope whose status was left out.
const lightened = "left out"

// Lighten takes from a Slope on its way into the cache what its watch has already: the status, and a second
// copy of the spec.
func (r *Reconciler) Lighten(slope *v1alpha1.Slope) {
	w := r.lookUp(client.ObjectKeyFromObject(slope))
	if w == nil || w.uid != slope.UID {
		slope.Spec = *slope.Spec.DeepCopy() // decoding leaves its lists with up to twice the room that they need
		return
	}
	slope.Status = v1alpha1.SlopeStatus{Memory: lightened}
	if known := w.view(); known.Generation == slope.Generation {
		slope.Spec = known.Spec
	}
}

func (r *Reconciler) forget(key types.NamespacedName) {
	r.mu.Lock()
	w := r.watches[key]
	delete(r.watches, key)
	r.mu.Unlock()
	if w != nil {
		r.pipeline.Forget(influx.Slope(key))
		r.depart(w)
		r.forecasts.own.want(key, "")
		r.write(w.view(), influx.Entry{Kind: influx.EditEntry, State: string(w.view().Status.State), Text: "the watch over this Slope ended: it was deleted, or is no longer selected"})
		r.tellState(key, true)
	}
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
