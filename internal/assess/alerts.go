package assess

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/words"
)

func (j *judge) raise(f finding, alert v1alpha1.Alert) {
	id := sha256.Sum256(fmt.Append(nil, j.Plan.UID, j.Plan.Namespace, j.Plan.Name, j.Now.UnixNano(), len(j.Alerts), alert.Reason))
	alert.ID, alert.Time = fmt.Sprintf("%x", id[:10]), metav1.NewTime(j.Now)
	alert.PreviousState, alert.FactorOfSafety = j.reported, f.factor()
	j.Alerts, j.reported = append(j.Alerts, alert), alert.State
}

func (j *judge) raiseWorse(f finding) {
	if m := f.motion; m != nil {
		j.raise(f, v1alpha1.Alert{Subject: v1alpha1.Stability, Reason: m.reason, State: j.held, Sensor: m.sensor, Message: j.describe(f)})
		return
	}
	sensor := j.driver(f.values, 1)
	j.raise(f, v1alpha1.Alert{
		Subject: v1alpha1.Stability, Reason: "Below" + string(j.held), State: j.held, Sensor: sensor,
		Message: j.describeFactor(f) + j.describeReading(f, sensor),
	})
}

func (j *judge) raiseBetter(f finding, before v1alpha1.State) {
	sensor := j.driver(f.values, -1)
	alert := v1alpha1.Alert{
		Subject: v1alpha1.Stability, Reason: "Eased", State: j.state(), Sensor: sensor,
		Message: fmt.Sprintf("%s has ended: %s%s", before, j.describe(f), j.describeReading(f, sensor)),
	}
	if j.held == v1alpha1.Stable {
		alert.Reason, alert.Resolved = "Recovered", true
	}
	j.raise(f, alert)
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
		message := ""
		switch {
		case s.Health == v1alpha1.NeverHeard:
			message = s.Name + " has never been heard"
		case s.Health == v1alpha1.Stale && s.Time != nil:
			message = fmt.Sprintf("%s has been silent since %s", s.Name, words.Clock(s.Time.Time))
		default:
			continue
		}
		gaps = append(gaps, gap{"SensorSilent", s.Name, message})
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

// raiseMonitoring alerts on each new gap, and again when the last one closes.
func (j *judge) raiseMonitoring(f finding) {
	before, now := gapsOf(&j.Previous), gapsOf(&j.Status)
	opened := slices.DeleteFunc(slices.Clone(now), func(g gap) bool {
		return slices.ContainsFunc(before, func(b gap) bool { return b.reason == g.reason && b.name == g.name })
	})
	alert := v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: j.Status.State}
	switch {
	case len(opened) > 0:
		if alert.Reason, alert.Message = opened[0].reason, describeGaps(opened); alert.Reason == "SensorSilent" {
			alert.Sensor = opened[0].name
		}
	case len(now) == 0 && len(before) > 0:
		alert.Reason, alert.Resolved, alert.Message = "MonitoringRestored", true, "monitoring is whole again: "+j.Status.Message
	default:
		return
	}
	j.raise(f, alert)
}

// Status lists recentAlerts, and more only while they are owed or still stand.
const recentAlerts, mostAlerts = 8, 50

// KeepRecent drops the oldest alerts that status no longer needs. The last on each subject stays.
func KeepRecent(alerts []v1alpha1.Alert) []v1alpha1.Alert {
	for i := 0; i < len(alerts) && len(alerts) > recentAlerts; {
		superseded := slices.ContainsFunc(alerts[i+1:], func(a v1alpha1.Alert) bool { return a.Subject == alerts[i].Subject })
		if superseded && (alerts[i].Delivered || len(alerts) > mostAlerts) {
			alerts = slices.Delete(alerts, i, i+1)
		} else {
			i++
		}
	}
	return alerts
}
