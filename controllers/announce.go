package controllers

import (
	"context"
	"log/slog"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// announce hands a verdict's alerts to the outbox, the log and the cluster's events.
// slope has the verdict before.
func (r *Reconciler) announce(ctx context.Context, slope *v1alpha1.Slope, previous *v1alpha1.SlopeStatus, verdict *monitor.Result) {
	status, now := &verdict.Status, r.config.Clock.Now()
	send := duty.Follow(slope, status, verdict.Alerts, now, func(sensors []string) bool { return stability.CalmWithout(ctx, verdict.Plan, status, sensors) })
	after := *slope
	after.Status = *status
	var raised []alerts.Alert
	for _, alert := range send {
		if raised = append(raised, alerts.For(&after, alert)); slope.Status.Duty != nil { // they hear of its end too
			raised[len(raised)-1].EscalatedTo = slope.Status.Duty.EscalatedTo
		}
		if i := slices.IndexFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == alert.ID }); i >= 0 && !r.config.Alerts.Hears(raised[len(raised)-1]) {
			status.Alerts[i].Undeliverable = "no receiver takes it"
		}
	}
	raised = append(raised, r.escalate(&after, now)...)
	if next := duty.NextChange(slope, now); !next.IsZero() {
		r.enqueue(client.ObjectKeyFromObject(slope), next.Sub(now))
	}
	alerted := len(raised)+len(verdict.Alerts) > 0
	dutyChanged := !sameDuty(slope.Status.Duty, status.Duty) || !sameAlarms(slope.Status.Alarms, status.Alarms)
	holdsChanged := (previous.Improving == nil) != (status.Improving == nil) || len(previous.Latches) != len(status.Latches)
	if alerted || dutyChanged || holdsChanged {
		r.config.Alerts.Raise(string(slope.UID), withMemory(status, verdict.Checkpoint), raised...)
	}
	for _, alert := range verdict.Alerts {
		if !slices.ContainsFunc(send, func(a v1alpha1.Alert) bool { return a.ID == alert.ID }) {
			alert.Message += " (silenced)"
			r.note(slope, alerts.For(slope, alert))
		}
	}
	for _, alert := range raised {
		r.note(slope, alert)
	}
	if len(raised) == 0 && status.State != previous.State {
		r.config.Log.Info("verdict", "slope", client.ObjectKeyFromObject(slope).String(), "state", status.State, "detail", status.Message)
	}
}

// note makes an alert a line in the journal and the log, and an event.
func (r *Reconciler) note(slope *v1alpha1.Slope, alert alerts.Alert) {
	level, kind := slog.LevelWarn, corev1.EventTypeWarning
	if alert.Resolved && alert.Past == nil {
		level, kind = slog.LevelInfo, corev1.EventTypeNormal
	}
	r.write(slope, influx.Entry{Kind: influx.AlertEntry, State: string(alert.State), Alert: alert.ID, Text: alert.Reason + ": " + alert.Message})
	r.config.Log.Log(context.Background(), level, "alert", "slope", client.ObjectKeyFromObject(slope).String(), "state", alert.State, "reason", alert.Reason, "detail", alert.Message)
	if r.config.Events != nil {
		select {
		case r.events <- pendingEvent{&v1alpha1.Slope{ObjectMeta: slope.ObjectMeta}, kind, alert.Reason, alert.Message}:
		default:
		}
	}
}

// pendingEvent waits, since each costs the API server more than its alert costs us.
type pendingEvent struct {
	about                 *v1alpha1.Slope
	kind, reason, message string
}

// Events are a courtesy: past mostEvents they are dropped, as the cluster's own recorder does.
const mostEvents, eventPace = 2000, 20 * time.Millisecond

func (r *Reconciler) recordEvents(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case e := <-r.events:
			r.giveWay(ctx)
			r.config.Events.Eventf(e.about, nil, e.kind, e.reason, "Assess", "%.250s", e.message)
			time.Sleep(eventPace)
		}
	}
}
