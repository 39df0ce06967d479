// Package duty decides who has a slope's trouble in hand, and which of its alerts a silence holds back.
// It changes no state, and does no I/O.
package duty

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// Follow gives a verdict's status its duty and its alarms their acknowledgements, and marks the alerts that are
// silenced. slope has the status before. calmWithout says that there would be no danger but for some sensors.
// It returns the alerts to send now, which may include some whose silence is over.
func Follow(slope *v1alpha1.Slope, status *v1alpha1.SlopeStatus, raised []v1alpha1.Alert, now time.Time, calmWithout func(sensors []string) bool) (send []v1alpha1.Alert) {
	before := &slope.Status
	latest := status.Alerts
	status.Alerts = withEarlier(before.Alerts, latest)
	status.Alarms = slices.Clone(status.Alarms)
	status.Duty = before.Duty.DeepCopy()
	carryAcknowledgements(before, status, raised)

	h := hush{silences: Silences(slope, now), status: status, calmWithout: calmWithout}
	for _, alert := range raised {
		if asksForPerson(alert, status) {
			call(status, alert, continuesWait(before, status, alert))
		}
		if !h.holdBack(alert.ID) {
			send = append(send, alert)
		}
	}
	for _, alert := range h.unsilence() {
		send = append(send, alert)
		if beginsWaitWhenUnsilenced(before, status, alert) {
			status.Duty.Since.Time = now
		}
	}
	updateDuty(status, slope.Spec.Acknowledgements, now)
	status.Alerts = stillNeeded(status, latest)
	return send
}

// updateDuty begins or ends the duty, and applies the spec's acknowledgements.
func updateDuty(status *v1alpha1.SlopeStatus, acknowledgements []v1alpha1.Acknowledgement, now time.Time) {
	alert, stands := standing(status)
	if !stands {
		status.Duty = nil
		return
	}
	if status.Duty == nil {
		call(status, alert, false)
	}
	if status.State != v1alpha1.Critical {
		status.Duty.EscalatedTo = nil
	}
	for _, a := range acknowledgements {
		apply(status, a, now)
	}
	settle(status, now)
}

// asksForPerson says that an alert needs an acknowledgement of its own. In a danger, so does the loss of a sensor.
func asksForPerson(a v1alpha1.Alert, status *v1alpha1.SlopeStatus) bool {
	switch {
	case stateImproves(a) || a.Cleared != nil || snapshot.OnlyPast(a):
		return false
	case a.Subject == v1alpha1.Stability:
		return true
	}
	return a.Urgent || !snapshot.InDanger(status)
}

// call makes an alert the one that waits for a person. The receivers that the Critical has been escalated to
// stay, so that they hear of this alert and of the end.
func call(status *v1alpha1.SlopeStatus, alert v1alpha1.Alert, continuesWait bool) {
	next := &v1alpha1.Duty{Alert: alert.ID, Since: alert.Time}
	if status.Duty != nil {
		next.EscalatedTo = status.Duty.EscalatedTo
	}
	if continuesWait {
		next.Since = status.Duty.Since
	}
	status.Duty = next
}

// continuesWait says that a Critical already waits for a person, so that a new alert must not put off its escalation.
func continuesWait(before, status *v1alpha1.SlopeStatus, alert v1alpha1.Alert) bool {
	unanswered := status.Duty != nil && status.Duty.Acknowledged == nil
	if !unanswered || alert.PreviousState != v1alpha1.Critical {
		return false
	}
	return len(before.Alarms) == 0 || criticalWaits(before)
}

// beginsWaitWhenUnsilenced says that the wait for a person counts from the end of an alert's silence.
func beginsWaitWhenUnsilenced(before, status *v1alpha1.SlopeStatus, alert v1alpha1.Alert) bool {
	if status.Duty == nil {
		return false
	}
	if len(status.Alarms) == 0 {
		return status.Duty.Alert == alert.ID
	}
	return Unanswered(status, alert.ID) && !criticalWaits(before)
}

func standing(status *v1alpha1.SlopeStatus) (v1alpha1.Alert, bool) {
	if last, ok := snapshot.LastOn(status, v1alpha1.Stability); ok && snapshot.InDanger(status) {
		return last, true
	}
	last, ok := snapshot.LastOn(status, v1alpha1.Monitoring)
	return last, ok && !last.Resolved
}

// Waits says that a slope is Critical, that people have been told, and that nobody has it in hand.
func Waits(slope *v1alpha1.Slope, status *v1alpha1.SlopeStatus, now time.Time) bool {
	allSilenced := slices.ContainsFunc(Silences(slope, now), func(s v1alpha1.Silence) bool { return s.IncludeCritical && s.Sensor == "" })
	return criticalWaits(status) && !allSilenced
}

// criticalWaits says that a Critical alarm, or a loss of monitoring during one, has been reported and is not
// acknowledged. A Warning alarm beside an acknowledged Critical does not count.
func criticalWaits(status *v1alpha1.SlopeStatus) bool {
	acknowledged := status.Duty != nil && status.Duty.Acknowledged != nil
	if status.State != v1alpha1.Critical || acknowledged {
		return false
	}
	if len(status.Alarms) == 0 {
		last, found := snapshot.LastOn(status, v1alpha1.Stability)
		return found && !last.Silenced
	}
	monitoringWaits := status.Duty != nil && lossOfMonitoringWaits(status)
	return slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool {
		reported := alarm.State == v1alpha1.Critical && !heldBack(status, alarm)
		return reported && (alarm.Acknowledged == nil || monitoringWaits)
	})
}

// NextChange returns when the clock alone will next change what [Follow] does, or zero.
func NextChange(slope *v1alpha1.Slope, now time.Time) (next time.Time) {
	note := func(at time.Time) {
		if at.After(now) && (next.IsZero() || at.Before(next)) {
			next = at
		}
	}
	for _, s := range slope.Spec.Silences {
		note(s.Time.Time)
		note(s.Until.Time)
	}
	for _, a := range slope.Spec.Acknowledgements {
		note(a.Time.Time)
	}
	return next
}
