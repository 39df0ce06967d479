package controllers

import (
	"context"
	"slices"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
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
			inherited = append(inherited, alerts.For(&addressed, alert))
		}
	}
	if len(inherited) > 0 {
		r.config.Alerts.Raise(string(slope.UID), &w.status, inherited...)
	}
}

// HandOver has a standby give up the alerts that are now the leader's, and any good news that a
// later verdict may have overtaken. It still delivers the bad news that only it knows of.
func (r *Reconciler) HandOver(ctx context.Context) {
	r.leading.Lock()
	defer r.leading.Unlock()
	if r.leading.begun {
		return
	}
	r.config.Alerts.Waive(func(a alerts.Alert) bool {
		var slope v1alpha1.Slope
		if a.Slope == "" || r.client.Get(ctx, types.NamespacedName{Namespace: a.Namespace, Name: a.Slope}, &slope) != nil {
			return false
		}
		overtaken := slope.Status.AssessedTime != nil && slope.Status.AssessedTime.After(a.Time)
		return lists(&slope.Status, a.ID) || (overtaken && (a.Improves() || a.Reason == alerts.Reminder))
	})
}
