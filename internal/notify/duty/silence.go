package duty

import (
	"cmp"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// Silences returns those that are in force.
func Silences(slope *v1alpha1.Slope, now time.Time) (list []v1alpha1.Silence) {
	for _, s := range slope.Spec.Silences {
		if !now.Before(s.Time.Time) && now.Before(s.Until.Time) {
			list = append(list, s)
		}
	}
	return list
}

// hush is the silences in force over one verdict.
type hush struct {
	silences    []v1alpha1.Silence
	status      *v1alpha1.SlopeStatus
	calmWithout func(sensors []string) bool
}

// covering returns the silence that reaches an alert, or nil. A sensor's reaches only a trouble that is
// all the silenced sensors' doing.
func (h hush) covering(a v1alpha1.Alert) *v1alpha1.Silence {
	critical := a.State == v1alpha1.Critical || h.status.State == v1alpha1.Critical || a.Past != nil && a.Past.State == v1alpha1.Critical
	var own *v1alpha1.Silence
	var sensors []string
	for i, s := range h.silences {
		switch {
		case critical && !s.IncludeCritical:
		case s.Sensor == "":
			return &h.silences[i]
		default:
			if sensors = append(sensors, string(s.Sensor)); string(s.Sensor) == a.Sensor {
				own = &h.silences[i]
			}
		}
	}
	if own == nil || a.Subject == v1alpha1.Stability && !h.calmWithout(sensors) || a.Subject == v1alpha1.Monitoring && !onlyGapsOf(sensors, h.status) {
		return nil
	}
	return own
}

// holdBack marks a new alert as silenced if it is not to be sent, and says whether it has.
func (h hush) holdBack(id string) bool {
	i := indexOf(h.status.Alerts, id)
	if i < 0 {
		return false
	}
	alert := &h.status.Alerts[i]
	var silence *v1alpha1.Silence
	switch {
	case alert.Cleared == nil:
		silence = h.silencer(i)
	case clearsWhatWasTold(h.status.Alerts[:i], *alert):
		return false
	case alert.Past != nil || leavesUntoldWarning(h.status.Alerts[:i], *alert):
		// It has news besides the clearing.
		silence = h.covering(*alert)
	default:
		alert.Silenced = true
		alert.Undeliverable = "what it clears was silenced"
		return true
	}
	if silence == nil {
		return false
	}
	alert.Silenced = true
	alert.Undeliverable = "silenced by " + silence.By
	return true
}

// clearsWhatWasTold says that receivers may have heard of something that a clearing alert ends.
func clearsWhatWasTold(earlier []v1alpha1.Alert, clearing v1alpha1.Alert) bool {
	if clearing.Resolved {
		return wasTold(earlier, v1alpha1.Stability)
	}
	if stateImproves(clearing) && criticalWasTold(earlier) {
		return true
	}
	return slices.ContainsFunc(clearing.Cleared.Causes, func(c v1alpha1.ClearedCause) bool { return causeWasTold(earlier, c) })
}

// leavesUntoldWarning says that an alert eases the slope to a Warning of which receivers have not heard.
func leavesUntoldWarning(earlier []v1alpha1.Alert, a v1alpha1.Alert) bool {
	eases := stateImproves(a) && !a.Resolved
	return eases && lastSentState(earlier).Rank() < v1alpha1.Warning.Rank()
}

// lastSentState returns the state of the last change that was sent, or Stable if none was.
func lastSentState(alerts []v1alpha1.Alert) v1alpha1.State {
	i := lastIndex(alerts, sentChangeOfState)
	if i < 0 {
		return v1alpha1.Stable
	}
	// A Warning that was delivered late has the slope's state of that time, which it did not report.
	return cmp.Or(alerts[i].AlarmState, alerts[i].State)
}

// criticalWasTold says that the last state which receivers have heard of is Critical.
func criticalWasTold(earlier []v1alpha1.Alert) bool {
	i := lastIndex(earlier, func(a v1alpha1.Alert) bool {
		raisesCritical := a.AlarmState == v1alpha1.Critical && !a.Silenced
		return raisesCritical || sentChangeOfState(a)
	})
	return i >= 0 && earlier[i].State == v1alpha1.Critical
}

// causeWasTold says that receivers may have heard of a cause that has cleared. In doubt, they have.
func causeWasTold(earlier []v1alpha1.Alert, cleared v1alpha1.ClearedCause) bool {
	silenced := false
	for _, a := range slices.Backward(earlier) {
		if clears(a, cleared.Cause, cleared.State) {
			break
		}
		if a.Cause != cleared.Cause || a.AlarmState.Rank() < cleared.State.Rank() {
			continue
		}
		if !a.Silenced {
			return true
		}
		silenced = true
	}
	return !silenced
}

// silencer returns the silence that holds back one of a status's alerts, or nil.
func (h hush) silencer(i int) *v1alpha1.Silence {
	silences, status := h.silences, h.status
	if i < 0 || len(silences) == 0 {
		return nil
	}
	a := status.Alerts[i]
	improves := !snapshot.OnlyPast(a) && stateImproves(a)
	if improves && (a.Past == nil || a.Past.State != v1alpha1.Critical) {
		// Whoever was told of a trouble is told of its end, and nobody else is.
		if wasTold(status.Alerts[:i], a.Subject) {
			return nil
		} else if a.Resolved {
			return &silences[0]
		}
	}
	return h.covering(a)
}

// wasTold says that receivers may have heard of the trouble that stands on a subject.
func wasTold(alerts []v1alpha1.Alert, subject v1alpha1.Subject) bool {
	silenced := false
	for _, a := range slices.Backward(alerts) {
		switch {
		case a.Subject != subject || snapshot.OnlyPast(a):
		case a.Resolved:
			return !silenced
		case !a.Silenced:
			return true
		default:
			silenced = true
		}
	}
	return !silenced || len(alerts)+1 >= snapshot.RecentAlerts // older ones may have been dropped
}

// onlyGapsOf is needed since one alert tells of all the gaps that open together, and names only the first.
func onlyGapsOf(sensors []string, status *v1alpha1.SlopeStatus) bool {
	failed := slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.Error != "" })
	return !failed && meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled) == nil && !slices.ContainsFunc(snapshot.SensorsWithGaps(status), func(name string) bool {
		return !slices.Contains(sensors, name)
	})
}

// unsilence returns the alerts that were held back, still stand, and are held no longer.
func (h hush) unsilence() []v1alpha1.Alert {
	send := h.unsilenceCauses()
	send = append(send, h.unsilenceState()...)
	// They go in the order in which they were raised.
	slices.SortStableFunc(send, func(a, b v1alpha1.Alert) int {
		return indexOf(h.status.Alerts, a.ID) - indexOf(h.status.Alerts, b.ID)
	})
	monitoring := lastIndex(h.status.Alerts, func(a v1alpha1.Alert) bool { return a.Subject == v1alpha1.Monitoring })
	if h.awaitsDelivery(monitoring) && h.silencer(monitoring) == nil {
		send = append(send, h.deliverLate(monitoring, h.status.Alerts[monitoring].Message))
	}
	return send
}

// awaitsDelivery says that the i-th alert was held back and reports a trouble. i may be -1.
func (h hush) awaitsDelivery(i int) bool {
	return i >= 0 && h.status.Alerts[i].Silenced && !h.status.Alerts[i].Resolved
}

// unsilenceCauses returns the alert of each active alarm that is held back no longer.
func (h hush) unsilenceCauses() (send []v1alpha1.Alert) {
	for i := range h.status.Alerts {
		alert := &h.status.Alerts[i]
		alarm := alarmNaming(h.status, alert.ID)
		if !alert.Silenced || alarm == nil || alarm.State != alert.AlarmState {
			continue
		}
		if h.covering(*alert) != nil {
			continue
		}
		if alert.OwnIncident {
			alert.PreviousState = h.status.State // or a state that has improved since would make it good news
		}
		send = append(send, h.deliverLate(i, cmp.Or(alarm.Message, h.status.Message)))
	}
	return send
}

// unsilenceState returns the alert that changed the state, if receivers have yet to hear of that state.
// By now no active alarm names it, so it speaks of the slope as a whole.
func (h hush) unsilenceState() []v1alpha1.Alert {
	i := lastIndex(h.status.Alerts, changesState)
	if !h.awaitsDelivery(i) || h.silencer(i) != nil {
		return nil
	}
	alert := &h.status.Alerts[i]
	hasAlarms := len(h.status.Alarms) > 0
	if hasAlarms && (lastSentState(h.status.Alerts) == h.status.State || h.covering(*alert) != nil) {
		return nil
	}
	speakForWorst(alert, h.status)
	alert.Cause, alert.AlarmState = "", ""
	alert.Cleared = nil
	return []v1alpha1.Alert{h.deliverLate(i, h.status.Message)}
}

// deliverLate brings the i-th alert up to date, and takes its mark off.
func (h hush) deliverLate(i int, message string) v1alpha1.Alert {
	alert := &h.status.Alerts[i]
	alert.Silenced = false
	alert.Undeliverable = ""
	alert.State = h.status.State
	alert.FactorOfSafety = h.status.FactorOfSafety
	alert.Message = "no longer silenced: " + message
	return *alert
}
