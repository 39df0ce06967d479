package controllers

import (
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// again returns the worst alarm of a Critical slope, as an alert of the present.
func again(slope *v1alpha1.Slope, reason string, now time.Time) alerts.Alert {
	alert := duty.Worst(&slope.Status)
	alert.ID = fmt.Sprintf("%s-%d", alert.ID, now.Unix())
	alert.Time = metav1.NewTime(now)
	alert.Reason = reason
	return alerts.For(slope, alert)
}

// escalate returns the alert for the further receivers whose time has come, notes them in the slope's duty,
// and books a look for the next.
func (r *Reconciler) escalate(slope *v1alpha1.Slope, now time.Time) []alerts.Alert {
	owner := slope.Status.Duty
	if owner == nil || !duty.Waits(slope, &slope.Status, now) {
		return nil
	}
	alert := again(slope, alerts.Escalated, now)
	alert.EscalatedTo = nil
	for _, rung := range r.config.Alerts.Ladder(alert) {
		switch wait := owner.Since.Add(rung.After).Sub(now); {
		case slices.Contains(owner.EscalatedTo, rung.Name):
		case wait > 0:
			r.enqueue(client.ObjectKeyFromObject(slope), wait)
		default:
			alert.EscalatedTo, owner.EscalatedTo = append(alert.EscalatedTo, rung.Name), append(owner.EscalatedTo, rung.Name)
		}
	}
	if alert.EscalatedTo == nil {
		return nil
	}
	alert.ID += fmt.Sprint("-e", len(owner.EscalatedTo))
	alert.Message += fmt.Sprintf("; not acknowledged in %s, so passed to %s", now.Sub(owner.Since.Time).Round(time.Second), strings.Join(alert.EscalatedTo, " and "))
	return []alerts.Alert{alert}
}

func sameDuty(a, b *v1alpha1.Duty) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Alert == b.Alert && a.Since.Unix() == b.Since.Unix() && (a.Acknowledged == nil) == (b.Acknowledged == nil) && slices.Equal(a.EscalatedTo, b.EscalatedTo)
}

// sameAlarms says that two lists have the same alarms, and the same of them acknowledged, in any order.
func sameAlarms(a, b []v1alpha1.Alarm) bool {
	return slices.Equal(alarmKeys(a), alarmKeys(b))
}

// alarmKeys has each alarm's ID and whether it is acknowledged, sorted.
func alarmKeys(alarms []v1alpha1.Alarm) []string {
	keys := make([]string, len(alarms))
	for i, alarm := range alarms {
		keys[i] = alarm.ID
		if alarm.Acknowledged != nil {
			keys[i] += " acknowledged"
		}
	}
	slices.Sort(keys)
	return keys
}

// Awaiting returns the Slope whose standing alert a link names, or nil. It must not be changed.
func (r *Reconciler) Awaiting(ticket alerts.Ticket) *v1alpha1.Slope {
	for _, slope := range r.Slopes() {
		_, found := duty.Answerable(&slope.Status, ticket.Is)
		if found {
			return slope
		}
	}
	return nil
}

// Acknowledge takes a person's word that came by a link, and reports false if that alert no longer waits for one.
func (r *Reconciler) Acknowledge(slope *v1alpha1.Slope, a v1alpha1.Acknowledgement) bool {
	w := r.lookUp(client.ObjectKeyFromObject(slope))
	if w == nil {
		return false
	}
	w.telling.Lock()
	defer w.telling.Unlock()
	slope = w.view()
	status := &slope.Status
	if w.gone || !duty.Acknowledge(status, a) {
		return false
	}
	status.AssessedTime = new(metav1.NewMicroTime(r.config.Clock.Now()))
	r.config.Alerts.Raise(string(w.uid), withMemory(status, w.checkpoint))
	r.write(slope, influx.Entry{Kind: influx.AcknowledgementEntry, State: string(status.State), Alert: a.Alert, By: a.By, Text: withNote("acknowledged by the alert's link", a.Note)})
	r.publish(w, status)
	return true
}

// Reconfigure puts new rules and receivers in force.
func (r *Reconciler) Reconfigure(config alerts.Config) error {
	r.reminder.Store(int64(config.Reminder))
	err := r.config.Alerts.Configure(config, r.standing)
	for _, w := range r.all() {
		if w.view().Status.State == v1alpha1.Critical { // its ladder may have changed
			r.enqueue(w.key, 0)
		}
	}
	return err
}
