// Package dutytest makes statuses and alerts from a list of alarms, so that notifications can be tested with no readings.
package dutytest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Source stands in for the assessment of one slope. Its zero value has no alarms.
type Source struct {
	// raisings are the alerts whose causes have not cleared.
	raisings []v1alpha1.Alert
	count    int
}

// recentAlerts is how many alerts a status lists, beside those that its alarms name.
const recentAlerts = 8

// Next returns the status that follows another, and its new alerts. alarms lists all that are active, as in
// "FactorOfSafety=Critical Movement/p1=Warning". The reason of an alert that raises a cause is "Raised".
func (s *Source) Next(before *v1alpha1.SlopeStatus, alarms string, now time.Time) (v1alpha1.SlopeStatus, []v1alpha1.Alert) {
	status := v1alpha1.SlopeStatus{State: v1alpha1.Stable, Message: alarms, Alarms: parse(alarms), AssessedTime: new(metav1.NewMicroTime(now))}
	if len(status.Alarms) > 0 {
		status.State = status.Alarms[0].State
	}
	reported := cmp.Or(before.State, v1alpha1.Stable)
	var raised []v1alpha1.Alert
	for i := range status.Alarms {
		alarm := &status.Alarms[i]
		place := slices.IndexFunc(s.raisings, func(a v1alpha1.Alert) bool { return a.Cause == alarm.Cause && a.AlarmState == alarm.State })
		if place < 0 {
			alert := s.newAlert("Raised", reported, now)
			alert.Cause, alert.AlarmState = alarm.Cause, alarm.State
			alert.OwnIncident = alarm.State.Rank() <= reported.Rank()
			if !alert.OwnIncident {
				alert.State = alarm.State
			}
			reported = alert.State
			raised = append(raised, alert)
			place = len(s.raisings)
			s.raisings = append(s.raisings, alert)
		}
		alarm.Alert, alarm.OwnIncident = s.raisings[place].ID, s.raisings[place].OwnIncident
		alarm.ID = alarm.Alert + "/" + alarm.Source
	}

	cleared := s.clear(status.Alarms)
	if len(cleared) > 0 {
		alert := s.newAlert("AlarmCleared", reported, now)
		alert.State = status.State
		alert.Cleared = &v1alpha1.Clearance{Causes: cleared}
		if status.State == v1alpha1.Stable {
			alert.Reason, alert.Resolved = "Recovered", true
		} else if status.State != reported {
			alert.Reason = "Eased"
		}
		raised = append(raised, alert)
	}

	all := slices.Concat(before.Alerts, raised)
	for i, alert := range all {
		named := slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool { return alarm.Alert == alert.ID })
		if named || len(all)-i <= recentAlerts {
			status.Alerts = append(status.Alerts, alert)
		}
	}
	return status, raised
}

// OwnIncidents names the causes that may have an incident of their own open, as in "warning/Movement".
func (s *Source) OwnIncidents() (names []string) {
	for _, alert := range s.raisings {
		if alert.OwnIncident {
			names = append(names, strings.ToLower(string(alert.AlarmState))+"/"+string(alert.Cause))
		}
	}
	return names
}

func (s *Source) newAlert(reason string, state v1alpha1.State, now time.Time) v1alpha1.Alert {
	s.count++
	return v1alpha1.Alert{
		ID: fmt.Sprint("alert-", s.count), Time: metav1.NewTime(now), Subject: v1alpha1.Stability, Reason: reason, State: state, PreviousState: state,
	}
}

// clear drops each raising whose cause has no alarm in that state or a worse one.
func (s *Source) clear(alarms []v1alpha1.Alarm) (cleared []v1alpha1.ClearedCause) {
	var left []v1alpha1.Alert
	for _, raising := range s.raisings {
		active := slices.ContainsFunc(alarms, func(alarm v1alpha1.Alarm) bool {
			return alarm.Cause == raising.Cause && alarm.State.Rank() >= raising.AlarmState.Rank()
		})
		if active {
			left = append(left, raising)
		} else {
			cleared = append(cleared, v1alpha1.ClearedCause{Cause: raising.Cause, State: raising.AlarmState, By: "Evidence", OwnIncident: raising.OwnIncident})
		}
	}
	s.raisings = left
	return cleared
}

func parse(text string) (alarms []v1alpha1.Alarm) {
	for word := range strings.FieldsSeq(text) {
		name, state, _ := strings.Cut(word, "=")
		cause, source, _ := strings.Cut(name, "/")
		alarms = append(alarms, v1alpha1.Alarm{Cause: v1alpha1.Cause(cause), Source: source, State: v1alpha1.State(state)})
	}
	slices.SortStableFunc(alarms, func(a, b v1alpha1.Alarm) int { return b.State.Rank() - a.State.Rank() })
	return alarms
}
