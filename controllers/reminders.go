package controllers

import (
	"context"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
)

// repeatAlerts reminds people of Critical slopes, and Alertmanager of every alert that stands.
func (r *Reconciler) repeatAlerts(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { wait.Until(r.remind, reminderTick, ctx.Done()) })
	wait.Until(func() { r.config.Alerts.Refresh(ctx, r.standing()) }, alerts.RefreshEvery, ctx.Done())
}

const reminderTick = time.Second

func (r *Reconciler) remind() {
	now, every := r.config.Clock.Now(), time.Duration(r.reminder.Load())
	for _, w := range r.all() {
		w.remind(now, every, r.config.Alerts)
	}
}

// remind holds the lock while it raises, so that no later verdict's alert can come before it.
func (w *watch) remind(now time.Time, every time.Duration, outbox *alerts.Dispatcher) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.busy || every == 0 || !duty.Waits(w.slope, &w.status, now) {
		return
	}
	last, _ := assess.LastOn(&w.status, v1alpha1.Stability)
	if now.Sub(last.Time.Time) < every || now.Sub(w.reminded) < every || w.status.Duty != nil && now.Sub(w.status.Duty.Since.Time) < every {
		return
	}
	slope := *w.slope
	w.reminded, slope.Status = now, w.status
	outbox.Raise("", nil, again(&slope, alerts.Reminder, now))
}

// standing returns the last alert on each subject, unless it was resolved some time ago.
func (r *Reconciler) standing() (list []alerts.Alert) {
	for _, slope := range r.Slopes() {
		if advisory := advisoryOf(&slope.Status); advisory != nil {
			list = append(list, standingAdvisory(slope, advisory))
		}
		told := v1alpha1.SlopeStatus{Alerts: slices.DeleteFunc(slices.Clone(slope.Status.Alerts), func(a v1alpha1.Alert) bool { return a.Silenced })}
		for _, subject := range []v1alpha1.Subject{v1alpha1.Stability, v1alpha1.Monitoring} {
			if last, ok := assess.LastOn(&told, subject); ok {
				last.Past = nil // that was told once
				list = append(list, alerts.For(slope, last))
			}
		}
	}
	list = append(list, r.config.Alerts.Reported()...)
	now := r.config.Clock.Now()
	return slices.DeleteFunc(list, func(a alerts.Alert) bool { return a.Resolved && now.Sub(a.Time) > alerts.RefreshResolved })
}
