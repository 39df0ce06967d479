package simulator

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// law8RecoveryEndsInStable runs at the end of each round of calm, before people release what is left.
func (j *judge) law8RecoveryEndsInStable() {
	status := j.latest().status
	switch {
	case hasRecovered(status):
	case j.rounds == calmRounds:
		j.violate("8/never-recovers", fmt.Sprintf("after %d rounds of calm and of releases the slope is %s: %s", j.rounds, status.State, status.Message))
	case j.rounds == 1 && !j.mayNeedRelease():
		j.violate("8/needless-release", fmt.Sprintf("the water has long been down, and the slope is %s: %s", status.State, status.Message))
	}
}

// mayNeedRelease is false where the manual promises that a slope recovers by itself.
func (j *judge) mayNeedRelease() bool {
	groundRemembers := j.site.basin != nil || j.site.undrained
	misread := slices.ContainsFunc(j.Incidents, func(i incident) bool { return i.Kind == mistyped })
	suspect := slices.ContainsFunc(j.observations, func(o observation) bool {
		return slices.ContainsFunc(o.status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Health == v1alpha1.Suspect })
	})
	faultyMovement := slices.ContainsFunc(j.Incidents, func(i incident) bool {
		target, _ := j.instrumentNamed(i.Target)
		return i.among(instrumentFaults) && target.measuresMovement()
	})
	moved := len(j.Motions) > 0 || faultyMovement
	return groundRemembers || misread || suspect || moved || len(j.edited) > 0
}

// law8UnchangedAlarmNotifiesOnce judges an alert before it is recorded as sent.
func (j *judge) law8UnchangedAlarmNotifiesOnce(alert v1alpha1.Alert) {
	if j.notices[notice{cause: alert.Cause, state: alert.AlarmState}] != sentOnce {
		return
	}
	isStillActive := func(before v1alpha1.Alarm) bool {
		a := alarm{cause: before.Cause, source: firstName(before.Source), state: before.State}
		return a.cause == alert.Cause && a.isActiveIn(j.latest().status)
	}
	if !slices.ContainsFunc(j.previous().status.Alarms, isStillActive) {
		return // one source has cleared just as another was raised
	}
	// Late readings may show that the alarm cleared and was raised again.
	if !j.latest().late {
		j.violate("8/notifies-once", fmt.Sprintf("%s %s was notified again, though it had not cleared: %s", alert.AlarmState, alert.Cause, alert.Message))
	}
}
