package controllers

import (
	"context"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
)

// An owed alert is kept twice: in this replica's outbox, which outlives an API server's outage,
// and in the Slope's status, which outlives this replica. Among replicas, whatever status lists as
// undelivered is the leader's to deliver.

func lists(status *v1alpha1.SlopeStatus, id string) bool {
	return slices.ContainsFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == id })
}

// inherit carries on from the last verdict: the one in status, our own if the API server never got
// it, or that of a Slope of this name that left in danger.
func (r *Reconciler) inherit(w *watch, slope *v1alpha1.Slope) {
	w.status, w.written, w.writtenAt = *slope.Status.DeepCopy(), digestOf(&slope.Status), r.config.Clock.Now()
	own, err := r.config.Alerts.Verdict(string(slope.UID))
	if err != nil {
		r.config.Log.Error("the last verdict could not be read from the outbox", "slope", w.key.String(), "cause", err)
	}
	if own.AssessedTime != nil && (w.status.AssessedTime == nil || w.status.AssessedTime.Before(own.AssessedTime)) {
		w.status = own
	}
	defer r.welcomeBack(w)

	var inherited []alerts.Alert
	addressed := *w.slope
	addressed.Status = w.status
	for _, alert := range w.status.Alerts {
		undelivered := slices.ContainsFunc(slope.Status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == alert.ID && !a.Delivered && a.Undeliverable == "" })
		inOutbox := lists(&own, alert.ID) && (!r.config.Elected && !r.config.Alerts.Salvaged() || r.config.Alerts.Owes(alert.ID))
		// Those after an inherited one go again too, so that receivers end on the latest.
		if (undelivered && !inOutbox) || len(inherited) > 0 && !alert.Silenced {
			inherited = append(inherited, r.inheritedAlert(&addressed, alert))
		}
	}
	if len(inherited) > 0 {
		r.config.Alerts.Raise(string(slope.UID), &w.status, inherited...)
	}
}

// inheritedAlert addresses an alert that another replica raised. Status forgets whom a Critical was escalated to
// once it is over, so its end goes to every such receiver that could have an incident open.
func (r *Reconciler) inheritedAlert(slope *v1alpha1.Slope, listed v1alpha1.Alert) alerts.Alert {
	alert := alerts.For(slope, listed)
	if alert.Improves() && alert.PreviousState == v1alpha1.Critical && slope.Status.State != v1alpha1.Critical {
		alert.EscalatedTo = r.config.Alerts.IncidentRungs(alert)
	}
	return alert
}

// HandOver has a standby give up the alerts that are now the leader's, and any good news that a
// later verdict may have overtaken. It still delivers the bad news that only it knows of, and closes
// the incidents that only it knows of.
func (r *Reconciler) HandOver(ctx context.Context) {
	r.leading.Lock()
	defer r.leading.Unlock()
	if r.leading.begun {
		return
	}
	closings := map[string]alerts.Alert{}
	r.config.Alerts.Waive(func(a alerts.Alert) bool {
		var slope v1alpha1.Slope
		if a.Slope == "" || r.client.Get(ctx, types.NamespacedName{Namespace: a.Namespace, Name: a.Slope}, &slope) != nil {
			return false
		}
		if lists(&slope.Status, a.ID) {
			return true
		}
		overtaken := slope.Status.AssessedTime != nil && slope.Status.AssessedTime.After(a.Time)
		if !overtaken || !a.Improves() && a.Reason != alerts.Reminder {
			return false
		}
		closed := duty.ClosedIncidents(&slope.Status, a.Cleared)
		if closed == nil {
			return true
		}
		if strings.HasSuffix(a.ID, closingSuffix) && len(closed.Causes) == len(a.Cleared.Causes) {
			return false // it is what an earlier handover left, and is still right
		}
		closings[a.ID] = closingOnly(a, closed, slope.Status.State)
		return true
	})
	for _, closing := range closings {
		r.config.Alerts.CloseIncidents(closing)
	}
}

// closingSuffix ends the ID of an alert that [closingOnly] has made.
const closingSuffix = "-close"

// closingOnly cuts a clearing alert down to the closing of some causes' own incidents.
func closingOnly(a alerts.Alert, closed *v1alpha1.Clearance, state v1alpha1.State) alerts.Alert {
	a.ID = strings.TrimSuffix(a.ID, closingSuffix) + closingSuffix
	a.State, a.PreviousState = state, state
	a.Resolved = false
	a.Past = nil
	a.Cleared = closed
	if slices.ContainsFunc(closed.Causes, func(c v1alpha1.ClearedCause) bool { return c.State == v1alpha1.Critical }) {
		a.Severity = alerts.Critical
	}
	return a
}
