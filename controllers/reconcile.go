package controllers

import (
	"context"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// mostTelling bounds the results that are on their way to the outbox.
const mostTelling = 128

// Reconcile takes in a Slope's spec and labels, and books its assessment.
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
	r.enqueue(r.watchOf(ctx, &slope).key, 0)
	return reconcile.Result{}, nil
}

// assess judges what has come for a slope. In a rush it alarms on a proof, and books the search.
func (r *Reconciler) assess(ctx context.Context, key types.NamespacedName, release func()) {
	r.judge(ctx, key, r.queue.Rushed(), release)
}

// search is like assess, and always searches.
func (r *Reconciler) search(ctx context.Context, key types.NamespacedName, release func()) {
	r.judge(ctx, key, false, release)
}

func (r *Reconciler) judge(ctx context.Context, key types.NamespacedName, hurry bool, release func()) {
	w := r.lookUp(key)
	if w == nil {
		return
	}
	w.setBusy(true)
	defer w.setBusy(false)
	previous, result := r.advance(ctx, w, hurry)
	// The next slope starts while this one's alerts are synced, so that many slopes share one sync.
	r.telling <- struct{}{}
	release()
	if ctx.Err() == nil { // or a shutdown has cut it short
		r.tell(ctx, w, previous, result)
	}
	<-r.telling
}

// A fleet's timelines hold heldReadings between them, and each from leastHeld to mostHeld.
const heldReadings, leastHeld, mostHeld = 100_000, 10, 16_000

// advance takes a slope's readings to its verdict.
func (r *Reconciler) advance(ctx context.Context, w *watch, hurry bool) (v1alpha1.SlopeStatus, monitor.Result) {
	r.fetchFirst(ctx, w)
	w.monitor.Keep(min(mostHeld, max(leastHeld, heldReadings/max(1, r.size()))))
	if hurry {
		w.monitor.Hurry()
	}
	previous := w.view().Status
	return previous, w.monitor.Advance(ctx, &previous, r.config.Clock.Now())
}

// tell takes a verdict to its alerts, the history and the status.
func (r *Reconciler) tell(ctx context.Context, w *watch, previous v1alpha1.SlopeStatus, verdict monitor.Result) {
	w.telling.Lock()
	defer w.telling.Unlock()
	if w.gone {
		return
	}
	if !verdict.Deferred {
		slope := w.view()
		verdict.Status.Forecast = slope.Status.Forecast
		r.reroute(w, slope, &verdict.Status)
		r.journalVerdict(w, slope, &verdict.Status)
		r.announce(ctx, slope, &previous, &verdict)
		verdict.Status.Trend = w.trends.Follow(verdict.Plan, &verdict.Status)
	}
	r.record(w, &previous, &verdict)
	if !verdict.Deferred {
		r.publishResult(w, &verdict)
		r.tellState(w.key, verdict.Status.State != previous.State)
	}
	if snapshot.InDanger(&verdict.Status) && verdict.Status.State.Rank() > previous.State.Rank() {
		r.queue.NoteWorse()
	}
	if verdict.Unsearched && verdict.Status.State == v1alpha1.Critical {
		r.queue.Add(refining, w.key, 0, 0)
	} else if verdict.Unsearched {
		r.queue.Add(searching, w.key, 0, 0)
	}
	if !verdict.RecheckAt.IsZero() { // silence sends no event
		r.enqueue(w.key, verdict.RecheckAt.Sub(r.config.Clock.Now()))
	}
}

func (w *watch) setBusy(busy bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy = busy
}
