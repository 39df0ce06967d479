package assess

import (
	"cmp"
	"math"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/movement"
)

// writeSensors sets each sensor's status.
func (r *report) writeSensors() {
	var newest time.Time
	r.Status.Sensors = slices.Grow(r.Status.Sensors, len(r.plan.Sensors))
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.plan.Sensors {
		sensor, t := &r.plan.Sensors[i], &r.head.tracks[i]
		h := cmp.Or(r.heard[sensor.Name], &heard{})
		status := v1alpha1.SensorStatus{Name: sensor.Name, Kind: string(sensor.Kind), Unit: sensor.Unit, Late: h.late}
		if t := h.trouble; t != nil && t.refused > 0 {
			status.Refused, status.LastRefusal, status.LastRefusalTime = t.refused, t.refusal, new(metav1.NewTime(t.refusedAt))
		}
		if t.Good != nil {
			if status.Time, status.Unit = new(metav1.NewMicroTime(t.Good.Time)), t.Good.Unit; !t.Waived {
				status.Value = new(t.Good.Value)
			}
			if status.PoolRise = t.PoolRise; r.plan.mounts[i].banks != nil {
				status.WetTo = new(r.plan.wetTo(i, t.Good.Value, t.WetTo, 0))
			} else if r.plan.keepsPeak(i) {
				status.WetTo = t.WetTo
			}
		}
		if d := t.Doubt; d != nil {
			status.Doubt = &v1alpha1.Doubt{Reason: string(d.Reason), Message: d.Message, Since: toSecond(d.Since)}
		}
		if r.setHealth(sensor, t, &status); t.Good != nil && !sensor.OutOfService {
			if newest = latest(newest, t.Good.Time); sensor.Kind.Moves() && !t.Waived {
				r.setMovement(t, &status)
			}
		}
		r.Status.Sensors = append(r.Status.Sensors, status)
	}
	if !newest.IsZero() {
		r.Status.LastReadingTime = new(metav1.NewTime(newest))
	}
}

func (r *report) setHealth(sensor *sensors.Sensor, t *track, status *v1alpha1.SensorStatus) {
	var heard time.Time
	fresh, silent := v1alpha1.Healthy, v1alpha1.Stale
	switch {
	case sensor.OutOfService:
		status.Health = v1alpha1.OutOfService
		return
	case t.Doubt != nil:
		if heard, fresh = t.Doubt.Last, v1alpha1.Suspect; t.Good == nil {
			silent = v1alpha1.Suspect
		}
	case t.Waived:
	case t.Good != nil:
		heard = t.Good.Time
	default:
		status.WaitingSince = cmp.Or(SensorNamed(r.previous, sensor.Name).WaitingSince, new(metav1.NewTime(r.now)))
		heard, fresh, silent = status.WaitingSince.Time, v1alpha1.Waiting, v1alpha1.NeverHeard
	}
	status.Health = silent
	if deadline := heard.Add(sensor.StaleAfter); r.now.Before(deadline) {
		status.Health = fresh
		r.recheckBy(deadline)
	}
}

func (r *report) setMovement(t *track, status *v1alpha1.SensorStatus) {
	for _, zone := range t.Moves.Zones {
		status.ShearZones = append(status.ShearZones, v1alpha1.ShearZone{Top: zone.Top, Bottom: zone.Bottom, Displacement: words.Significant(zone.Displacement)})
	}
	s := t.Moves.Motion
	m := &v1alpha1.Movement{State: cmp.Or(t.Moves.call.danger, v1alpha1.Stable), Velocity: words.Significant(s.Velocity * r.plan.perDay()), Class: movement.Class(s.Velocity)}
	if m.Caveat, m.UsualVelocity = string(s.Unjudged), words.Significant(s.Habit.Usual*r.plan.perDay()); s.Backwards {
		m.Caveat = backwards
	}
	if m.Caveat != "" {
		m.State = worse(m.State, v1alpha1.Unknown)
	}
	if t.Good.Axes != nil {
		status.Shift = make([]float64, len(t.Good.Axes))
		for i, from := range t.Moves.Origin[:min(len(t.Moves.Origin), len(status.Shift))] {
			status.Shift[i] = words.Significant(math.Round(1e7*(t.Good.Axes[i]-from)) / 1e7)
		}
		status.Value = new(words.Significant(sensors.Length(status.Shift)))
	}
	if !s.Onset.IsZero() {
		m.AcceleratingSince = new(toSecond(s.Onset))
	}
	if f := s.Forecast; f != nil && r.now.Before(f.Latest) {
		m.Forecast = &v1alpha1.Forecast{Time: toSecond(f.Time), Earliest: toSecond(f.Earliest), Latest: toSecond(f.Latest), Quality: words.Significant(f.Quality)}
		r.recheckBy(f.Latest)
	}
	for _, l := range r.standing.Latches {
		if l.Sensor == status.Name && l.Reason == rapidMovement {
			m.State, m.RapidTime = l.State, new(toSecond(l.Since))
		}
	}
	status.Movement = m
}

func toSecond(t time.Time) metav1.Time { return metav1.NewTime(t.Round(time.Second).UTC()) }
