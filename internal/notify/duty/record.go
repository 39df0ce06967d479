package duty

import (
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// A status's list of alerts is the record of what receivers have been told. This file reads it.

// indexOf returns an alert's place in a list, or -1.
func indexOf(alerts []v1alpha1.Alert, id string) int {
	return slices.IndexFunc(alerts, func(a v1alpha1.Alert) bool { return a.ID == id })
}

// stateImproves says that an alert reports a better state, or the end of a trouble.
func stateImproves(a v1alpha1.Alert) bool {
	return a.Resolved || a.Subject == v1alpha1.Stability && a.State.Rank() < a.PreviousState.Rank()
}

// onlyClears says that an alert clears some alarms, and leaves the slope's state as it was.
func onlyClears(a v1alpha1.Alert) bool {
	return a.Cleared != nil && !stateImproves(a)
}

// changesState says that an alert reports the slope's going into a state, not one cause among others.
func changesState(a v1alpha1.Alert) bool {
	if a.Subject != v1alpha1.Stability || snapshot.OnlyPast(a) {
		return false
	}
	return !a.OwnIncident && !onlyClears(a)
}

// clears says that an alert ends the alarms that a cause had in some state.
func clears(a v1alpha1.Alert, cause v1alpha1.Cause, state v1alpha1.State) bool {
	if a.Subject != v1alpha1.Stability || snapshot.OnlyPast(a) {
		return false
	}
	if a.Resolved {
		return true
	}
	return a.Cleared != nil && slices.ContainsFunc(a.Cleared.Causes, func(c v1alpha1.ClearedCause) bool {
		return c.Cause == cause && c.State == state
	})
}

// Active says that a cause has an alarm in some state, or in a worse one.
func Active(status *v1alpha1.SlopeStatus, cause v1alpha1.Cause, state v1alpha1.State) bool {
	return slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool {
		return alarm.Cause == cause && alarm.State.Rank() >= state.Rank()
	})
}

// uncleared says that a status's i-th alert raised a cause which has not cleared since. A Warning that has
// become Critical has not, though no alarm names its alert any longer.
func uncleared(status *v1alpha1.SlopeStatus, i int) bool {
	raising := status.Alerts[i]
	if raising.Cause == "" || !Active(status, raising.Cause, raising.AlarmState) {
		return false
	}
	return !slices.ContainsFunc(status.Alerts[i+1:], func(later v1alpha1.Alert) bool {
		raisedAgain := later.Cause == raising.Cause && later.AlarmState == raising.AlarmState
		return raisedAgain || clears(later, raising.Cause, raising.AlarmState)
	})
}

// alarmNaming returns an active alarm that an alert reported, or nil.
func alarmNaming(status *v1alpha1.SlopeStatus, id string) *v1alpha1.Alarm {
	for i := range status.Alarms {
		if status.Alarms[i].Alert == id {
			return &status.Alarms[i]
		}
	}
	return nil
}

// heldBack says that a silence has kept an alarm from the receivers.
func heldBack(status *v1alpha1.SlopeStatus, alarm v1alpha1.Alarm) bool {
	i := indexOf(status.Alerts, alarm.Alert)
	return i >= 0 && status.Alerts[i].Silenced
}

// lastIndex returns the place of the last alert that matches, or -1.
func lastIndex(alerts []v1alpha1.Alert, matches func(v1alpha1.Alert) bool) int {
	for i, a := range slices.Backward(alerts) {
		if matches(a) {
			return i
		}
	}
	return -1
}

func sentChangeOfState(a v1alpha1.Alert) bool { return changesState(a) && !a.Silenced }

// withEarlier returns a new list of the latest alerts, with the earlier ones that it has dropped in their places.
func withEarlier(earlier, latest []v1alpha1.Alert) []v1alpha1.Alert {
	all := slices.Clone(earlier)
	for _, alert := range latest {
		i := indexOf(all, alert.ID)
		if i >= 0 {
			all[i] = alert
		} else {
			all = append(all, alert)
		}
	}
	return all
}

// stillNeeded returns the alerts of a status that are among the latest, or that an open incident rests on.
func stillNeeded(status *v1alpha1.SlopeStatus, latest []v1alpha1.Alert) []v1alpha1.Alert {
	lastChange := lastIndex(status.Alerts, changesState)
	lastSentChange := lastIndex(status.Alerts, sentChangeOfState)
	var kept []v1alpha1.Alert
	for i, alert := range status.Alerts {
		givesState := snapshot.InDanger(status) && (i == lastChange || i == lastSentChange)
		if indexOf(latest, alert.ID) >= 0 || givesState || uncleared(status, i) {
			kept = append(kept, alert)
		}
	}
	return kept
}
