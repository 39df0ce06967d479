package controllers

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/alerts"
	"github.com/slopewatch/slopewatch/internal/assess"
)

// repeatAlerts reminds people of Critical slopes, and Alertmanager of every alert that stands.
func (r *Reconciler) repeatAlerts(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	if r.config.Reminder > 0 {
		running.Go(func() { wait.Until(r.remind, min(r.config.Reminder/4, 15*time.Second), ctx.Done()) })
	}
	wait.Until(func() { r.config.Alerts.Refresh(ctx, r.standing()) }, alerts.RefreshEvery, ctx.Done())
}

func (r *Reconciler) remind() {
	now := r.config.Clock.Now()
	for _, w := range r.all() {
		w.remind(now, r.config.Reminder, r.config.Alerts)
	}
}

// remind holds the lock while it raises, so that no later verdict's alert can come before it.
func (w *watch) remind(now time.Time, every time.Duration, outbox *alerts.Dispatcher) {
	w.mu.Lock()
	defer w.mu.Unlock()
	last, ok := assess.LastOn(&w.status, v1alpha1.Stability)
	if w.busy || !ok || w.status.State != v1alpha1.Critical || now.Sub(last.Time.Time) < every || now.Sub(w.reminded) < every {
		return
	}
	w.reminded = now
	reminder := alerts.For(w.slope, last)
	reminder.ID, reminder.Time, reminder.Reason = fmt.Sprintf("%s-%d", last.ID, now.Unix()), now.UTC(), alerts.Reminder
	reminder.Past = nil
	reminder.PreviousState, reminder.FactorOfSafety, reminder.Message = v1alpha1.Critical, w.status.FactorOfSafety, w.status.Message
	outbox.Raise("", nil, reminder)
}

// standing returns the last alert on each subject, unless it was resolved some time ago.
func (r *Reconciler) standing() (list []alerts.Alert) {
	for _, slope := range r.Slopes() {
		for _, subject := range []v1alpha1.Subject{v1alpha1.Stability, v1alpha1.Monitoring} {
			if last, ok := assess.LastOn(&slope.Status, subject); ok {
				last.Past = nil // that was told once
				list = append(list, alerts.For(slope, last))
			}
		}
	}
	list = append(list, r.config.Alerts.Reported()...)
	now := r.config.Clock.Now()
	return slices.DeleteFunc(list, func(a alerts.Alert) bool { return a.Resolved && now.Sub(a.Time) > alerts.RefreshResolved })
}
