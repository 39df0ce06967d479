package controllers

import (
	"context"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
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
	justRaised := now.Sub(duty.Worst(&w.status).Time.Time) < every
	justReminded := now.Sub(w.reminded) < every
	justBeganToWait := w.status.Duty != nil && now.Sub(w.status.Duty.Since.Time) < every
	if justRaised || justReminded || justBeganToWait {
		return
	}
	slope := *w.slope
	w.reminded, slope.Status = now, w.status
	outbox.Raise("", nil, again(&slope, alerts.Reminder, now))
}

// standing returns the alerts that keep an incident open, and those that have just closed one.
func (r *Reconciler) standing() (list []alerts.Alert) {
	recently := r.config.Clock.Now().Add(-alerts.RefreshResolved)
	for _, slope := range r.Slopes() {
		status := &slope.Status
		if advisory := advisoryOf(status); advisory != nil {
			list = append(list, standingAdvisory(slope, advisory))
		}
		for _, alert := range slices.Concat(duty.RecentClearings(status, recently), duty.Standing(status)) {
			list = append(list, alerts.For(slope, alert))
		}
		told := v1alpha1.SlopeStatus{Alerts: slices.DeleteFunc(slices.Clone(status.Alerts), func(a v1alpha1.Alert) bool { return a.Silenced })}
		monitoring, found := snapshot.LastOn(&told, v1alpha1.Monitoring)
		if found {
			list = append(list, alerts.For(slope, monitoring))
		}
	}
	list = append(list, r.config.Alerts.Reported()...)
	return slices.DeleteFunc(list, func(a alerts.Alert) bool { return a.Resolved && a.Time.Before(recently) })
}
