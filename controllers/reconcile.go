package controllers

import (
	"context"
	"log/slog"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/alerts"
	"github.com/slopewatch/slopewatch/internal/assess"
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
	w := r.watchOf(&slope)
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

func (r *Reconciler) assess(ctx context.Context, w *watch) {
	r.recallOnce(ctx, w)
	slope, facts := w.gather(r.config.Clock)
	verdict := assess.Assess(ctx, facts)
	if ctx.Err() != nil || r.lookUp(w.key) != w { // cut short by a shutdown, or of a Slope that is gone
		return
	}
	r.announce(slope, &facts.Previous, &verdict)
	r.history.record(w, &facts.Previous, &verdict)
	verdict.Status.Trend = w.trends.Follow(facts.Plan, &verdict.Status)
	r.publish(w, &verdict.Status)
	if !verdict.RecheckAt.IsZero() { // silence sends no event
		r.enqueue(w.key, verdict.RecheckAt.Sub(r.config.Clock.Now()))
	}
}

// announce hands a verdict's alerts to the outbox, the log and the cluster's events.
func (r *Reconciler) announce(slope *v1alpha1.Slope, previous *v1alpha1.SlopeStatus, verdict *assess.Verdict) {
	var raised []alerts.Alert
	for _, alert := range verdict.Alerts {
		raised = append(raised, alerts.For(slope, alert))
	}
	if len(raised) > 0 || (previous.Improving == nil) != (verdict.Status.Improving == nil) {
		r.config.Alerts.Raise(string(slope.UID), &verdict.Status, raised...)
	}
	name := client.ObjectKeyFromObject(slope).String()
	for _, alert := range raised {
		level, kind := slog.LevelWarn, corev1.EventTypeWarning
		if alert.Resolved {
			level, kind = slog.LevelInfo, corev1.EventTypeNormal
		}
		r.config.Log.Log(context.Background(), level, "alert", "slope", name, "state", alert.State, "reason", alert.Reason, "detail", alert.Message)
		if r.config.Events != nil {
			r.config.Events.Eventf(slope, nil, kind, alert.Reason, "Assess", "%.250s", alert.Message)
		}
	}
	if status := &verdict.Status; len(raised) == 0 && status.State != previous.State {
		r.config.Log.Info("verdict", "slope", name, "state", status.State, "detail", status.Message)
	}
}
