package controllers

import (
	"context"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
)

const (
	workers, mostTelling = 4, 128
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
	if w := r.lookUp(request.NamespacedName); slope.Status.Memory == lightened && (w == nil || w.uid != slope.UID) {
		slope = v1alpha1.Slope{} // it left and came back at once
		if err := r.config.Server.Get(ctx, request.NamespacedName, &slope); err != nil {
			return reconcile.Result{}, client.IgnoreNotFound(err)
		}
	}
	r.judge(ctx, r.watchOf(ctx, &slope), false)
	return reconcile.Result{}, nil
}

// judge begins a verdict, or books one after that which is under way. inFull rules out a mere proof.
func (r *Reconciler) judge(ctx context.Context, w *watch, inFull bool) {
	began, inFull := w.begin(inFull)
	if !began {
		return
	}
	reached := make(chan struct{})
	r.assessing.Go(func() {
		if !inFull && r.rushed() {
			w.timeline.Hurry()
		}
		previous, verdict := r.advance(ctx, w)
		// The worker goes on while the alerts are synced, so that many slopes share one sync.
		r.telling <- struct{}{}
		if close(reached); ctx.Err() == nil { // or a shutdown has cut it short
			r.tell(ctx, w, previous, verdict)
		}
		<-r.telling
		if again := w.end(); again {
			r.enqueue(w.key, 0)
		}
	})
	select {
	case <-reached:
	case <-time.After(patience):
	}
}

// A fleet's timelines hold heldReadings between them, and each from leastHeld to mostHeld.
const heldReadings, leastHeld, mostHeld = 100_000, 10, 16_000

// advance takes a slope's readings to its verdict.
func (r *Reconciler) advance(ctx context.Context, w *watch) (v1alpha1.SlopeStatus, assess.Verdict) {
	r.fetchFirst(ctx, w)
	w.timeline.Keep(min(mostHeld, max(leastHeld, heldReadings/max(1, r.size()))))
	previous := w.view().Status
	return previous, w.timeline.Advance(ctx, &previous, r.config.Clock.Now())
}

// tell takes a verdict to its alerts, the history and the status.
func (r *Reconciler) tell(ctx context.Context, w *watch, previous v1alpha1.SlopeStatus, verdict assess.Verdict) {
	w.telling.Lock()
	defer w.telling.Unlock()
	if w.gone {
		return
	}
	if !verdict.Deferred {
		verdict.Status.Memory = w.timeline.Memory()
		slope := w.view()
		verdict.Status.Forecast = slope.Status.Forecast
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
	if assess.InDanger(&verdict.Status) && verdict.Status.State.Rank() > previous.State.Rank() {
		r.rush.noteWorse()
	}
	if verdict.Unsearched {
		r.bookSearch(w, verdict.Status.State == v1alpha1.Critical)
	}
	if !verdict.RecheckAt.IsZero() { // silence sends no event
		r.enqueue(w.key, verdict.RecheckAt.Sub(r.config.Clock.Now()))
	}
}

// turn lets one verdict of a slope run at a time.
type turn struct{ busy, again, inFull bool }

// begin claims the watch for a verdict. If one is under way, it asks for another after it.
func (w *watch) begin(inFull bool) (began, full bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	full = w.inFull || inFull
	w.again, w.busy, w.inFull = w.busy, true, w.busy && full
	return !w.again, full
}

func (w *watch) end() (again bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy = false
	return w.again
}
