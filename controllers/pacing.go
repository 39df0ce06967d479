package controllers

import (
	"reflect"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
)

// change is how much one status differs from another. etcd stores the whole Slope again at every
// write, so the less it matters, the longer it waits.
type change int

const (
	unchanged change = iota
	// aged: readings came, and said the same.
	aged
	// drifted: numbers moved.
	drifted
	// urgent: a state, a sensor's health, an alert or the generation changed.
	urgent
)

const (
	driftPace = 2 * time.Second
	// fleetPace spreads drifting numbers over 20 writes a second, however many slopes there are.
	fleetPace = 50 * time.Millisecond
	agePace   = 10 * time.Minute
)

// pace returns the least time from one write to the next.
func (c change) pace(plan *assess.Plan, fleet int) time.Duration {
	drift := max(driftPace, time.Duration(fleet)*fleetPace)
	switch c {
	case urgent:
		return 0
	case drifted:
		return drift
	default:
		// A successor that has only the status must not take a live sensor for a stale one.
		pace := agePace
		for i := range plan.Sensors {
			pace = min(pace, plan.Sensors[i].StaleAfter/4)
		}
		return max(drift, pace)
	}
}

func compare(a, b *v1alpha1.SlopeStatus) change {
	switch {
	case !sameVerdict(a, b):
		return urgent
	case !reflect.DeepEqual(withoutTimes(*a), withoutTimes(*b)):
		return drifted
	case !slices.EqualFunc(a.Sensors, b.Sensors, func(x, y v1alpha1.SensorStatus) bool { return x.Time.Equal(y.Time) }):
		return aged
	}
	return unchanged
}

func sameVerdict(a, b *v1alpha1.SlopeStatus) bool {
	return a.State == b.State && a.ObservedGeneration == b.ObservedGeneration && (a.Improving == nil) == (b.Improving == nil) && len(a.Latches) == len(b.Latches) && sameDuty(a.Duty, b.Duty) &&
		slices.EqualFunc(a.Alerts, b.Alerts, func(x, y v1alpha1.Alert) bool { return x.ID == y.ID && x.Silenced == y.Silenced }) &&
		slices.EqualFunc(a.Sensors, b.Sensors, func(x, y v1alpha1.SensorStatus) bool { return x.Health == y.Health })
}

// withoutTimes also makes a status that has been through the API server, which drops fractions of
// a second, equal to the one that was sent.
func withoutTimes(s v1alpha1.SlopeStatus) *v1alpha1.SlopeStatus {
	out := s.DeepCopy()
	out.Memory = "" // it changes with every reading, and the store makes up for an old one
	out.Since, out.LastReadingTime, out.AssessedTime, out.Improving, out.Duty = nil, nil, nil, nil, nil
	if h := out.Headroom; h != nil {
		h.WarningTime, h.CriticalTime = nil, nil
	}
	for i := range out.Sensors {
		sensor := &out.Sensors[i]
		sensor.Time, sensor.WaitingSince, sensor.LastRefusalTime = nil, nil, nil
	}
	for i := range out.Alerts {
		out.Alerts[i].Time, out.Alerts[i].Past = metav1.Time{}, nil
	}
	for i := range out.Conditions {
		out.Conditions[i].LastTransitionTime = metav1.Time{}
	}
	return out
}
