package duty

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// Standing returns the Stability alerts that bring a receiver up to date: first the slope's state, then each
// cause that has an incident of its own. What a silence holds back is left out, and so is the past.
func Standing(status *v1alpha1.SlopeStatus) []v1alpha1.Alert {
	last := lastIndex(status.Alerts, sentChangeOfState)
	var standing []v1alpha1.Alert
	state := status.State
	if last >= 0 {
		standing = append(standing, stateAlert(status, last))
		state = status.Alerts[last].State
	}
	for i, alert := range status.Alerts {
		if !alert.OwnIncident || alert.Silenced || !uncleared(status, i) {
			continue
		}
		if state.Rank() >= alert.AlarmState.Rank() {
			alert.State, alert.PreviousState = state, state
		}
		alert.Past = nil
		standing = append(standing, alert)
	}
	return standing
}

// stateAlert returns a status's i-th alert, which changed the state, without what has ceased to be true.
func stateAlert(status *v1alpha1.SlopeStatus, i int) v1alpha1.Alert {
	alert := status.Alerts[i]
	alert.Past = nil
	alert.Cleared = stillCleared(status, alert.Cleared)
	causeHasCleared := alert.Cause != "" && !uncleared(status, i)
	if causeHasCleared && alert.State == status.State {
		speakForWorst(&alert, status)
	}
	return alert
}

// stillCleared leaves out the causes that have been raised again. It returns nil if none is left.
func stillCleared(status *v1alpha1.SlopeStatus, cleared *v1alpha1.Clearance) *v1alpha1.Clearance {
	if cleared == nil {
		return nil
	}
	causes := slices.DeleteFunc(slices.Clone(cleared.Causes), func(c v1alpha1.ClearedCause) bool {
		return Active(status, c.Cause, c.State)
	})
	if len(causes) == 0 {
		return nil
	}
	return &v1alpha1.Clearance{Causes: causes}
}

// ClosedIncidents returns the causes with incidents of their own that a clearance names, and that a status
// does not have active. It returns nil if there are none.
func ClosedIncidents(status *v1alpha1.SlopeStatus, cleared *v1alpha1.Clearance) *v1alpha1.Clearance {
	closed := stillCleared(status, cleared)
	if closed == nil {
		return nil
	}
	closed.Causes = slices.DeleteFunc(closed.Causes, func(c v1alpha1.ClearedCause) bool { return !c.OwnIncident })
	if len(closed.Causes) == 0 {
		return nil
	}
	return closed
}

// RecentClearings returns the alerts since some time that closed a cause's own incident, but for the one that
// [Standing] returns. Each is cut down to that, so that it can be sent again whatever has happened since.
func RecentClearings(status *v1alpha1.SlopeStatus, since time.Time) []v1alpha1.Alert {
	inStanding := lastIndex(status.Alerts, sentChangeOfState)
	var clearings []v1alpha1.Alert
	for i, alert := range status.Alerts {
		if i == inStanding || alert.Silenced || alert.Time.Time.Before(since) {
			continue
		}
		alert.Cleared = ClosedIncidents(status, alert.Cleared)
		if alert.Cleared == nil {
			continue
		}
		alert.State, alert.PreviousState = status.State, status.State
		alert.Resolved = false
		alert.Past = nil
		clearings = append(clearings, alert)
	}
	return clearings
}

// Worst returns an alert that speaks for the slope's worst alarm as it is now, whatever the last alert was about.
// It has the ID and the time of the alert that reported that alarm.
func Worst(status *v1alpha1.SlopeStatus) v1alpha1.Alert {
	alert, _ := snapshot.LastOn(status, v1alpha1.Stability)
	raising, found := raisingOf(status, worstAlarm(status))
	if found {
		alert = raising
	}
	alert.State, alert.PreviousState = status.State, status.State
	alert.Subject = v1alpha1.Stability
	alert.Resolved = false
	alert.OwnIncident = false
	alert.Cleared = nil
	alert.Past = nil
	speakForWorst(&alert, status)
	return alert
}

func speakForWorst(alert *v1alpha1.Alert, status *v1alpha1.SlopeStatus) {
	alert.Message = status.Message
	alert.FactorOfSafety = status.FactorOfSafety
	worst := worstAlarm(status)
	if worst == nil {
		return
	}
	alert.Cause, alert.AlarmState = worst.Cause, worst.State
	raising, found := raisingOf(status, worst)
	if found {
		alert.Reason, alert.Sensor = raising.Reason, raising.Sensor
	}
	if worst.Cause != v1alpha1.CauseFactorOfSafety {
		alert.Sensor = worst.Source // the one that first raised the cause may have cleared
	}
}

// worstAlarm returns nil if there are no alarms. Among the worst it prefers one that waits for a person.
func worstAlarm(status *v1alpha1.SlopeStatus) *v1alpha1.Alarm {
	if len(status.Alarms) == 0 {
		return nil
	}
	first := &status.Alarms[0]
	for i, alarm := range status.Alarms {
		if alarm.State == first.State && alarm.Acknowledged == nil && !heldBack(status, alarm) {
			return &status.Alarms[i]
		}
	}
	return first
}

// raisingOf returns the alert that reported an alarm, which may be nil.
func raisingOf(status *v1alpha1.SlopeStatus, alarm *v1alpha1.Alarm) (v1alpha1.Alert, bool) {
	if alarm == nil {
		return v1alpha1.Alert{}, false
	}
	i := indexOf(status.Alerts, alarm.Alert)
	if i < 0 {
		return v1alpha1.Alert{}, false
	}
	return status.Alerts[i], true
}
