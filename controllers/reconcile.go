package controllers

import (
	"context"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

const (
	workers = 4
	// patience is how long a worker waits for one slope. After that the verdict finishes by
	// itself, so that slow searches hold up no other slope.
	patience = 100 * time.Millisecond
)

// Reconcile brings one Slope's verdict up to date.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	var slope v1alpha1.Slope
	if err := r.client.Get(ctx, request.NamespacedName, &slope, client.UnsafeDisableDeepCopy); err != nil {
		if apierrors.IsNotFound(err) {
			r.forget(request.NamespacedName)
		}
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	w := r.watchOf(ctx, &slope)
	if !w.begin() {
		return reconcile.Result{}, nil
	}
	done := make(chan struct{})
	r.assessing.Go(func() {
		defer close(done)
		r.assess(ctx, w)
		if again := w.end(); again {
			r.enqueue(w.key, 0)
		}
	})
	select {
	case <-done:
	case <-time.After(patience):
	}
	return reconcile.Result{}, nil
}

// A fleet's timelines hold heldReadings between them, and each at least leastHeld.
const heldReadings, leastHeld = 100_000, 32

// assess is the way from a slope's readings to its alerts and its status.
func (r *Reconciler) assess(ctx context.Context, w *watch) {
	r.fetchFirst(ctx, w)
	w.timeline.Keep(max(leastHeld, heldReadings/max(1, r.size())))
	previous := w.view().Status
	verdict := w.timeline.Advance(ctx, &previous, r.config.Clock.Now())
	if ctx.Err() != nil { // cut short by a shutdown
		return
	}
	w.telling.Lock()
	defer w.telling.Unlock()
	if w.gone {
		return
	}
	if !verdict.Deferred {
		verdict.Status.Memory = w.timeline.Memory()
		slope := w.view()
		r.reroute(w, slope, &verdict.Status)
		r.journalVerdict(w, slope, &verdict.Status)
		r.announce(ctx, slope, &previous, &verdict)
		verdict.Status.Trend = w.trends.Follow(verdict.Plan, &verdict.Status)
	}
	r.record(w, &previous, &verdict)
	if !verdict.Deferred {
		r.publish(w, &verdict.Status)
		r.tellState(w.key, verdict.Status.State != previous.State)
	}
	if !verdict.RecheckAt.IsZero() { // silence sends no event
		r.enqueue(w.key, verdict.RecheckAt.Sub(r.config.Clock.Now()))
	}
}

// turn lets one verdict of a slope run at a time.
type turn struct{ busy, again bool }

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
