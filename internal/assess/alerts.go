package assess

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

func (r *report) raise(alert v1alpha1.Alert) {
	id := sha256.Sum256(fmt.Append(nil, r.plan.UID, r.plan.Namespace, r.plan.Name, r.now.UnixNano(), r.plan.Generation, len(r.Alerts), alert.Reason))
	alert.ID, alert.Time = fmt.Sprintf("%x", id[:10]), metav1.NewTime(r.now)
	alert.PreviousState, alert.FactorOfSafety = cmp.Or(alert.PreviousState, r.reported), cmp.Or(alert.FactorOfSafety, r.result.factor)
	r.Alerts, r.reported = append(r.Alerts, alert), alert.State
}

// gap is something that a verdict had to do without.
type gap struct{ reason, name, message string }

// gapsOf lists them from a status alone, so that those already alerted are known after a restart.
func gapsOf(status *v1alpha1.SlopeStatus) (gaps []gap) {
	if stalled := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled); stalled != nil {
		gaps = append(gaps, gap{stalled.Reason, "", stalled.Message})
	}
	for _, a := range status.Analyses {
		if a.Error != "" {
			gaps = append(gaps, gap{"AnalysisFailed", a.Name, fmt.Sprintf("analysis %s failed: %s", a.Name, a.Error)})
		}
	}
	for _, s := range status.Sensors {
		reason, message := "SensorSilent", ""
		switch {
		case s.Health == v1alpha1.Suspect && s.Doubt != nil:
			reason, message = "SensorSuspect", s.Name+" is suspect: "+s.Doubt.Message
		case s.Health == v1alpha1.NeverHeard:
			message = s.Name + " has never been heard"
		case s.Health == v1alpha1.Stale && s.Time != nil:
			message = fmt.Sprintf("%s has been silent since %s", s.Name, words.Clock(s.Time.Time))
		case s.Movement != nil && s.Movement.Caveat == backwards:
			reason, message = "SensorBackwards", DescribeCaveat(s)
		default:
			continue
		}
		gaps = append(gaps, gap{reason, s.Name, message})
	}
	for _, s := range unjudged(status) {
		if s.Movement.Caveat == string(movement.TooNoisy) {
			gaps = append(gaps, gap{"SensorTooNoisy", s.Name, DescribeCaveat(s)})
		}
	}
	return gaps
}

// SensorsWithGaps names those that a Monitoring alert would tell of.
func SensorsWithGaps(status *v1alpha1.SlopeStatus) (names []string) {
	for _, g := range append(gapsOf(status), withdrawals(status)...) {
		if strings.HasPrefix(g.reason, "Sensor") {
			names = append(names, g.name)
		}
	}
	return names
}

// withdrawals are the sensors that were taken off a slope in danger. The verdict is whole without
// them, and those who rely on it must know.
func withdrawals(status *v1alpha1.SlopeStatus) (gaps []gap) {
	for _, l := range status.Latches {
		if l.Reason == sensorWithdrawn {
			gaps = append(gaps, gap{l.Reason, l.Sensor, l.Message + ", and the danger has not ended"})
		}
	}
	return gaps
}

func describeGaps(gaps []gap) string {
	const shown = 4
	var parts []string
	for _, g := range gaps[:min(len(gaps), shown)] {
		parts = append(parts, g.message)
	}
	if len(gaps) > shown {
		parts = append(parts, fmt.Sprintf("and %d more", len(gaps)-shown))
	}
	return strings.Join(parts, "; ")
}

// tellMonitoring alerts on each new gap, and again when the last one closes. Once a gap has met a
// danger, every receiver hears of it and of its end.
func (r *report) tellMonitoring() {
	before, now := append(gapsOf(r.previous), withdrawals(r.previous)...), append(gapsOf(&r.Status), withdrawals(&r.Status)...)
	opened := slices.DeleteFunc(slices.Clone(now), func(g gap) bool {
		return slices.ContainsFunc(before, func(b gap) bool { return b.reason == g.reason && b.name == g.name })
	})
	last, _ := LastOn(r.previous, v1alpha1.Monitoring)
	alert := v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: r.Status.State, Urgent: last.Urgent && !last.Resolved}
	switch {
	case len(opened) > 0:
		if alert.Reason, alert.Message = opened[0].reason, describeGaps(opened); strings.HasPrefix(alert.Reason, "Sensor") {
			alert.Sensor = opened[0].name
		}
		alert.Urgent = alert.Urgent || r.standing.held() != v1alpha1.Stable
	case len(now) > 0 && r.standing.held() == v1alpha1.Warning && !alert.Urgent: // a Critical speaks for itself
		alert.Reason, alert.Message, alert.Urgent = now[0].reason, describeGaps(now), true
	case len(now) == 0 && len(before) > 0:
		alert.Reason, alert.Resolved, alert.Message = "MonitoringRestored", true, join(restored(r.previous, &r.Status), r.teller.release.text)+": "+r.Status.Message
	default:
		return
	}
	r.raise(alert)
}

// restored does not call monitoring whole when a gap closed only because its sensor was left out.
func restored(previous, status *v1alpha1.SlopeStatus) string {
	var without []string
	for _, g := range append(gapsOf(previous), withdrawals(previous)...) {
		if health := SensorNamed(status, g.name).Health; strings.HasPrefix(g.reason, "Sensor") && (health == "" || health == v1alpha1.OutOfService) {
			without = append(without, g.name)
		}
	}
	if without != nil {
		return "the watch goes on without " + strings.Join(without, ", ")
	}
	return "monitoring is whole again"
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}

// LastOn returns the last alert on a subject. One that tells only of the past changes nothing that
// stands, and is passed over.
func LastOn(status *v1alpha1.SlopeStatus, subject v1alpha1.Subject) (v1alpha1.Alert, bool) {
	for _, alert := range slices.Backward(status.Alerts) {
		if alert.Subject == subject && !OnlyPast(alert) {
			return alert, true
		}
	}
	return v1alpha1.Alert{}, false
}

// InDanger says that a status is Warning or Critical.
func InDanger(status *v1alpha1.SlopeStatus) bool {
	return status.State.Rank() >= v1alpha1.Warning.Rank()
}

// OnlyPast says that an alert tells of a danger that is over, and of no change now.
func OnlyPast(a v1alpha1.Alert) bool { return a.Past != nil && a.Reason == "Was"+string(a.Past.State) }

// Status lists RecentAlerts, and up to mostAlerts only while they are owed or still stand.
const (
	RecentAlerts = 8
	mostAlerts   = 50
)

// KeepRecent drops the oldest alerts that status no longer needs. The last on each subject stays.
func KeepRecent(alerts []v1alpha1.Alert) []v1alpha1.Alert {
	for i := 0; i < len(alerts) && len(alerts) > RecentAlerts; {
		superseded := slices.ContainsFunc(alerts[i+1:], func(a v1alpha1.Alert) bool {
			return a.Subject == alerts[i].Subject && (!OnlyPast(a) || OnlyPast(alerts[i]))
		})
		if superseded && (alerts[i].Delivered || alerts[i].Undeliverable != "" || len(alerts) > mostAlerts) {
			alerts = slices.Delete(alerts, i, i+1)
		} else {
			i++
		}
	}
	return alerts
}
