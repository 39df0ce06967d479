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

func covers(s v1alpha1.Silence, a v1alpha1.Alert, status *v1alpha1.SlopeStatus) bool {
	critical := a.State == v1alpha1.Critical || a.Past != nil && a.Past.State == v1alpha1.Critical
	if critical && !s.IncludeCritical {
		return false
	}
	return s.Sensor == "" || a.Subject == v1alpha1.Stability && a.Sensor == string(s.Sensor) && !blamesOthers(status, a.Sensor)
}

// blamesOthers says that another sensor shows a danger by its own movement.
func blamesOthers(status *v1alpha1.SlopeStatus, sensor string) bool {
	return slices.ContainsFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool {
		return s.Name != sensor && s.Movement != nil && s.Movement.State.Rank() >= v1alpha1.Warning.Rank()
	})
}

// silencer returns the silence that holds back one of a status's alerts, or nil.
func silencer(silences []v1alpha1.Silence, status *v1alpha1.SlopeStatus, i int) *v1alpha1.Silence {
	if i < 0 || len(silences) == 0 {
		return nil
	}
	a := status.Alerts[i]
	improves := !onlyPast(a) && (a.Resolved || a.Subject == v1alpha1.Stability && a.State.Rank() < a.PreviousState.Rank())
	if improves && (a.Past == nil || a.Past.State != v1alpha1.Critical) {
		// Whoever was told of a trouble is told of its end, and nobody else is.
		if wasTold(status.Alerts[:i], a.Subject) {
			return nil
		} else if a.Resolved {
			return &silences[0]
		}
	}
	for k, s := range silences {
		if covers(s, a, status) {
			return &silences[k]
		}
	}
	if k := slices.IndexFunc(silences, func(s v1alpha1.Silence) bool { return string(s.Sensor) == a.Sensor }); k >= 0 && a.Subject == v1alpha1.Monitoring &&
		(a.State != v1alpha1.Critical || silences[k].IncludeCritical) && onlySilencedGaps(silences, status) {
		return &silences[k]
	}
	return nil
}

// wasTold says that receivers may have heard of the trouble that stands on a subject.
func wasTold(alerts []v1alpha1.Alert, subject v1alpha1.Subject) bool {
	silenced := false
	for _, a := range slices.Backward(alerts) {
		switch {
		case a.Subject != subject || onlyPast(a):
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

// onlySilencedGaps is needed since one alert tells of all the gaps that open together, and names only the first.
func onlySilencedGaps(silences []v1alpha1.Silence, status *v1alpha1.SlopeStatus) bool {
	failed := slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.Error != "" })
	return !failed && meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled) == nil && !slices.ContainsFunc(assess.SensorsWithGaps(status), func(name string) bool {
		return !slices.ContainsFunc(silences, func(s v1alpha1.Silence) bool { return string(s.Sensor) == name })
	})
}

// unsilence returns the alerts that were held back, still stand, and are held no longer.
func unsilence(silences []v1alpha1.Silence, status *v1alpha1.SlopeStatus, now time.Time) (send []v1alpha1.Alert) {
	for _, subject := range []v1alpha1.Subject{v1alpha1.Stability, v1alpha1.Monitoring} {
		last, _ := assess.LastOn(status, subject)
		i := slices.IndexFunc(status.Alerts, func(a v1alpha1.Alert) bool { return a.ID == last.ID })
		if !last.Silenced || last.Resolved || silencer(silences, status, i) != nil {
			continue
		}
		a := &status.Alerts[i]
		a.Silenced, a.Undeliverable, a.State, a.FactorOfSafety = false, "", status.State, status.FactorOfSafety
		if a.Message = "a silence has ended, and this still stands: " + a.Message; status.Duty != nil && status.Duty.Alert == a.ID {
			status.Duty.Since.Time = now
		}
		send = append(send, *a)
	}
	return send
}
