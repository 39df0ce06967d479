package duty

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// An acknowledgement answers one alert. It covers that alert's alarms and those reported before it, and never
// an alarm that is reported later. The duty is acknowledged once nothing waits for a person.

// carryAcknowledgements gives each alarm the acknowledgement that it had in the status before.
func carryAcknowledgements(before, status *v1alpha1.SlopeStatus, raised []v1alpha1.Alert) {
	for i := range status.Alarms {
		alarm := &status.Alarms[i]
		reportedNow := indexOf(raised, alarm.Alert) >= 0
		alarm.Acknowledged = earlierAcknowledgement(before, alarm, reportedNow)
	}
}

func earlierAcknowledgement(before *v1alpha1.SlopeStatus, alarm *v1alpha1.Alarm, reportedNow bool) *v1alpha1.Acknowledgement {
	for _, was := range before.Alarms {
		sameSource := was.Cause == alarm.Cause && was.Source == alarm.Source
		eased := sameSource && was.State.Rank() > alarm.State.Rank()
		if was.ID == alarm.ID || eased {
			return was.Acknowledged
		}
	}
	if reportedNow {
		return nil
	}
	// A further source of a cause notifies nobody, so it is acknowledged if that cause is.
	var ofCause *v1alpha1.Acknowledgement
	for _, was := range before.Alarms {
		if was.Cause != alarm.Cause || was.State.Rank() < alarm.State.Rank() {
			continue
		}
		if was.Acknowledged == nil && was.State == alarm.State {
			return nil
		}
		if ofCause == nil {
			ofCause = was.Acknowledged
		}
	}
	// An earlier release listed no alarms, and its one acknowledgement covered them all.
	if len(before.Alarms) == 0 && before.Duty != nil && before.State.Rank() >= alarm.State.Rank() {
		return before.Duty.Acknowledged
	}
	return ofCause
}

// Answerable returns the ID of an alert that matches, among those that an acknowledgement can answer:
// the duty's, and those of the active alarms.
func Answerable(status *v1alpha1.SlopeStatus, matches func(id string) bool) (string, bool) {
	if status.Duty == nil {
		return "", false
	}
	if matches(status.Duty.Alert) {
		return status.Duty.Alert, true
	}
	for _, alarm := range status.Alarms {
		if alarm.Alert != "" && matches(alarm.Alert) {
			return alarm.Alert, true
		}
	}
	return "", false
}

// Unanswered says that an alert waits for an acknowledgement.
func Unanswered(status *v1alpha1.SlopeStatus, id string) bool {
	if status.Duty == nil || status.Duty.Acknowledged != nil {
		return false
	}
	return id == status.Duty.Alert || slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool {
		return alarm.Alert == id && alarm.Acknowledged == nil
	})
}

// Acknowledge records an acknowledgement that names its alert, and reports false if that alert does not wait for one.
// It changes nothing that the status shares with another.
func Acknowledge(status *v1alpha1.SlopeStatus, a v1alpha1.Acknowledgement) bool {
	if !Unanswered(status, a.Alert) {
		return false
	}
	status.Duty = status.Duty.DeepCopy()
	status.Alarms = slices.Clone(status.Alarms)
	apply(status, a, a.Time.Time)
	settle(status, a.Time.Time)
	return true
}

// apply gives an acknowledgement to all that it covers and that has none.
func apply(status *v1alpha1.SlopeStatus, a v1alpha1.Acknowledgement, now time.Time) {
	coversAll := status.Duty.Acknowledged == nil && answersDuty(a, status, now)
	if coversAll {
		status.Duty.Acknowledged = &a
	}
	coveredSome := false
	for i := range status.Alarms {
		alarm := &status.Alarms[i]
		if alarm.Acknowledged == nil && (coversAll || covers(a, status, alarm.Alert, now)) {
			alarm.Acknowledged = &a
			coveredSome = true
		}
	}
	if coveredSome && !coversAll {
		waitFromFirstUncovered(status, a, now)
	}
}

// answersDuty says that an acknowledgement is of the last alert that asked for a person.
func answersDuty(a v1alpha1.Acknowledgement, status *v1alpha1.SlopeStatus, now time.Time) bool {
	if a.Alert != "" {
		return a.Alert == status.Duty.Alert
	}
	raised := status.Duty.Since.Time
	i := indexOf(status.Alerts, status.Duty.Alert)
	if i >= 0 {
		raised = status.Alerts[i].Time.Time
	}
	return givenBetween(a, raised, now)
}

// covers says that an acknowledgement is of an alert, or of a later one.
func covers(a v1alpha1.Acknowledgement, status *v1alpha1.SlopeStatus, id string, now time.Time) bool {
	i := indexOf(status.Alerts, id)
	switch {
	case i < 0:
		return a.Alert != "" && a.Alert == id
	case a.Alert != "":
		return indexOf(status.Alerts, a.Alert) >= i
	}
	return givenBetween(a, status.Alerts[i].Time.Time, now)
}

// givenBetween places an acknowledgement that names no alert. It must be from no time to come, or it would
// answer every alert until then.
func givenBetween(a v1alpha1.Acknowledgement, raised, now time.Time) bool {
	return a.Time.After(raised) && !a.Time.After(now)
}

// waitFromFirstUncovered counts the wait for a person from the first alert that an acknowledgement has left unanswered.
func waitFromFirstUncovered(status *v1alpha1.SlopeStatus, a v1alpha1.Acknowledgement, now time.Time) {
	for _, alert := range status.Alerts {
		if covers(a, status, alert.ID, now) || !asksForPerson(alert, status) {
			continue
		}
		if alert.Time.After(status.Duty.Since.Time) {
			status.Duty.Since = alert.Time
		}
		return
	}
}

// settle makes the duty agree with the alarms.
func settle(status *v1alpha1.SlopeStatus, now time.Time) {
	if len(status.Alarms) == 0 {
		return
	}
	duty := status.Duty
	someWait := slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool { return alarm.Acknowledged == nil })
	switch {
	case someWait && duty.Acknowledged != nil:
		duty.Acknowledged = nil
		duty.Since.Time = now
	case !someWait && duty.Acknowledged == nil && !lossOfMonitoringWaits(status):
		duty.Acknowledged = lastAcknowledgement(status.Alarms)
	}
}

func lastAcknowledgement(alarms []v1alpha1.Alarm) *v1alpha1.Acknowledgement {
	last := slices.MaxFunc(alarms, func(a, b v1alpha1.Alarm) int {
		return a.Acknowledged.Time.Compare(b.Acknowledged.Time.Time)
	})
	return last.Acknowledged
}

// lossOfMonitoringWaits says that an unacknowledged duty includes a Monitoring alert: either its own, or one
// that has come since the wait began and is not resolved.
func lossOfMonitoringWaits(status *v1alpha1.SlopeStatus) bool {
	waits := false
	for _, alert := range status.Alerts {
		switch {
		case alert.Subject != v1alpha1.Monitoring:
		case alert.ID == status.Duty.Alert:
			return true
		case alert.Resolved:
			waits = false
		case asksForPerson(alert, status) && alert.Time.Unix() >= status.Duty.Since.Unix():
			waits = true
		}
	}
	return waits
}
