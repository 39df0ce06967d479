// Package duty decides who has a slope's trouble in hand, and which of its alerts a silence holds back.
// It changes no state, and does no I/O.
package duty

import (
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
)

// Follow gives a verdict's status its duty, and marks the alerts that are silenced. slope has the status
// before. calmWithout says that there would be no danger but for some sensors. It returns the alerts to send now,
// which may include one whose silence is over.
func Follow(slope *v1alpha1.Slope, status *v1alpha1.SlopeStatus, raised []v1alpha1.Alert, now time.Time, calmWithout func(sensors []string) bool) (send []v1alpha1.Alert) {
	status.Alerts, status.Duty = slices.Clone(status.Alerts), slope.Status.Duty.DeepCopy()
	h := hush{Silences(slope, now), status, calmWithout}
	for _, alert := range raised {
		if worsens(alert, status) {
			call(status, alert.ID, alert.Time.Time)
		}
		i := slices.IndexFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == alert.ID })
		if s := h.silencer(i); s != nil {
			status.Alerts[i].Silenced, status.Alerts[i].Undeliverable = true, "silenced by "+s.By
		} else {
			send = append(send, alert)
		}
	}
	send = append(send, h.unsilence(now)...)
	switch standing, stands := standing(status); {
	case !stands:
		status.Duty = nil
		return send
	case status.Duty == nil:
		call(status, standing.ID, standing.Time.Time)
	}
	if status.State != v1alpha1.Critical {
		status.Duty.EscalatedTo = nil
	}
	for _, a := range slope.Spec.Acknowledgements {
		if status.Duty.Acknowledged == nil && answers(a, status, now) {
			status.Duty.Acknowledged = &a
		}
	}
	return send
}

// worsens says that an alert needs a person afresh. In a danger, so does the loss of a sensor.
func worsens(a v1alpha1.Alert, status *v1alpha1.SlopeStatus) bool {
	switch {
	case a.Resolved || assess.OnlyPast(a):
		return false
	case a.Subject == v1alpha1.Stability:
		return a.State.Rank() >= a.PreviousState.Rank()
	}
	return a.Urgent || !assess.InDanger(status)
}

// call asks for a person. A Critical that is already waiting for one does not begin its wait again.
func call(status *v1alpha1.SlopeStatus, id string, at time.Time) {
	next := &v1alpha1.Duty{Alert: id, Since: metav1.NewTime(at)}
	if last := status.Duty; last != nil {
		critical := slices.ContainsFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == id && a.PreviousState == v1alpha1.Critical })
		if next.EscalatedTo = last.EscalatedTo; critical && last.Acknowledged == nil {
			next.Since = last.Since
		}
	}
	status.Duty = next
}

func standing(status *v1alpha1.SlopeStatus) (v1alpha1.Alert, bool) {
	if last, ok := assess.LastOn(status, v1alpha1.Stability); ok && assess.InDanger(status) {
		return last, true
	}
	last, ok := assess.LastOn(status, v1alpha1.Monitoring)
	return last, ok && !last.Resolved
}

// answers says that an acknowledgement is of the alert that waits. One that names none must be from after
// that alert, and from no time to come, or it would answer every alert until then.
func answers(a v1alpha1.Acknowledgement, status *v1alpha1.SlopeStatus, now time.Time) bool {
	if a.Alert != "" {
		return a.Alert == status.Duty.Alert
	}
	raised := status.Duty.Since.Time
	if i := slices.IndexFunc(status.Alerts, func(alert v1alpha1.Alert) bool { return alert.ID == status.Duty.Alert }); i >= 0 {
		raised = status.Alerts[i].Time.Time
	}
	return a.Time.After(raised) && !a.Time.After(now)
}

// Waits says that a slope is Critical, that people have been told, and that nobody has it in hand.
func Waits(slope *v1alpha1.Slope, status *v1alpha1.SlopeStatus, now time.Time) bool {
	last, told := assess.LastOn(status, v1alpha1.Stability)
	if !told || last.Silenced || status.State != v1alpha1.Critical || status.Duty != nil && status.Duty.Acknowledged != nil {
		return false
	}
	return !slices.ContainsFunc(Silences(slope, now), func(s v1alpha1.Silence) bool { return s.IncludeCritical && s.Sensor == "" })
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
