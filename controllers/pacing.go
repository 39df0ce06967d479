package controllers

import (
	"encoding/json"
	"fmt"
	"hash/maphash"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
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
	// urgent: a state, a sensor's health, an alarm, an alert or the generation changed.
	urgent
)

const (
	driftPace = 2 * time.Second
	// fleetPace spreads drifting numbers over 10 writes a second, however many slopes there are.
	fleetPace = 100 * time.Millisecond
	agePace   = 10 * time.Minute
)

// pace returns the least time from one write to the next.
func (c change) pace(plan *model.Plan, fleet int) time.Duration {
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

// digest stands for a status that has been written. It has one sum for each kind of change.
type digest struct{ verdict, numbers, times uint64 }

var digestSeed = maphash.MakeSeed()

func verdictSum(s *v1alpha1.SlopeStatus) uint64 {
	var sum maphash.Hash
	sum.SetSeed(digestSeed)
	fmt.Fprintln(&sum, s.State, s.ObservedGeneration, s.Improving == nil, len(s.Latches), snapshot.Searching(s))
	if a := advisoryOf(s); a != nil {
		fmt.Fprintln(&sum, a.ID)
	}
	if duty := s.Duty; duty != nil {
		fmt.Fprintln(&sum, duty.Alert, duty.Since.Unix(), duty.Acknowledged == nil, duty.EscalatedTo)
	}
	fmt.Fprintln(&sum, alarmKeys(s.Alarms))
	for i := range s.Alerts {
		fmt.Fprintln(&sum, s.Alerts[i].ID, s.Alerts[i].Silenced)
	}
	for i := range s.Sensors {
		maphash.WriteComparable(&sum, s.Sensors[i].Health)
	}
	return sum.Sum64()
}

func digestOf(s *v1alpha1.SlopeStatus) digest {
	var sum maphash.Hash
	sum.SetSeed(digestSeed)
	d := digest{verdict: verdictSum(s)}
	_ = json.NewEncoder(&sum).Encode(withoutTimes(*s)) // the write would fail too, and say so
	d.numbers = sum.Sum64()
	for i := range s.Sensors {
		if at := s.Sensors[i].Time; at != nil {
			maphash.WriteComparable(&sum, at.UnixMicro())
		}
	}
	d.times = sum.Sum64()
	return d
}

func (d digest) changeTo(s *v1alpha1.SlopeStatus) change {
	if d.verdict != verdictSum(s) {
		return urgent
	}
	switch next := digestOf(s); {
	case d.numbers != next.numbers:
		return drifted
	case d.times != next.times:
		return aged
	}
	return unchanged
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
