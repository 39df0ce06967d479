package duty

import (
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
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

// silencer returns the silence that holds back one of a status's alerts, or nil.
func (h hush) silencer(i int) *v1alpha1.Silence {
	silences, status := h.silences, h.status
	if i < 0 || len(silences) == 0 {
		return nil
	}
	a := status.Alerts[i]
	improves := !assess.OnlyPast(a) && (a.Resolved || a.Subject == v1alpha1.Stability && a.State.Rank() < a.PreviousState.Rank())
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
		case a.Subject != subject || assess.OnlyPast(a):
		case a.Resolved:
			return !silenced
		case !a.Silenced:
			return true
		default:
			silenced = true
		}
	}
	return !silenced || len(alerts)+1 >= assess.RecentAlerts // older ones may have been dropped
}

// onlyGapsOf is needed since one alert tells of all the gaps that open together, and names only the first.
func onlyGapsOf(sensors []string, status *v1alpha1.SlopeStatus) bool {
	failed := slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.Error != "" })
	return !failed && meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled) == nil && !slices.ContainsFunc(assess.SensorsWithGaps(status), func(name string) bool {
		return !slices.Contains(sensors, name)
	})
}

// unsilence returns the alerts that were held back, still stand, and are held no longer.
func (h hush) unsilence(now time.Time) (send []v1alpha1.Alert) {
	status := h.status
	for _, subject := range []v1alpha1.Subject{v1alpha1.Stability, v1alpha1.Monitoring} {
		last, _ := assess.LastOn(status, subject)
		i := slices.IndexFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == last.ID })
		if !last.Silenced || last.Resolved || h.silencer(i) != nil {
			continue
		}
		a := &status.Alerts[i]
		a.Silenced, a.Undeliverable, a.State, a.FactorOfSafety = false, "", status.State, status.FactorOfSafety
		if subject == v1alpha1.Stability {
			a.Message = status.Message
		}
		if a.Message = "no longer silenced: " + a.Message; status.Duty != nil && status.Duty.Alert == a.ID {
			status.Duty.Since.Time = now
		}
		send = append(send, *a)
	}
	return send
}
