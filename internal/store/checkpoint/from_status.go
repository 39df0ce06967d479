package checkpoint

import (
	"cmp"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/sensors"
)

// memoryFromStatus works out what it can from the fields of a status that people read.
func memoryFromStatus(status *v1alpha1.SlopeStatus, plan *model.Plan) memoryV1 {
	m := memoryV1{Sensors: map[string]sensorV1{}}
	for _, s := range status.Sensors {
		if s.Value == nil || s.Time == nil {
			continue
		}
		m.Sensors[s.Name] = sensorFromStatus(&s, status, plan)
		if s.Time.After(m.At) {
			m.At = s.Time.UTC()
		}
		if s.Movement != nil && s.Movement.RapidTime != nil {
			rapid := latch{Sensor: s.Name, Reason: string(v1alpha1.CauseRapidMovement), Since: s.Movement.RapidTime.UTC()}
			m.Latches = append(m.Latches, latchV1{latch: rapid, State: v1alpha1.Critical})
		}
	}
	for _, l := range status.Latches {
		m.Latches = append(m.Latches, latchV1{latch: latch{Sensor: l.Sensor, Reason: l.Reason, Message: l.Message, Since: l.Since.UTC()}})
	}
	for i, state := range levelStates {
		if !snapshot.InDanger(status) || status.State.Rank() < state.Rank() {
			break
		}
		m.Levels[i] = levelV1{Held: true, From: m.At}
		if status.Since != nil && (m.At.IsZero() || status.Since.Time.Before(m.At)) {
			m.Levels[i].From = status.Since.UTC()
		}
		if better := status.Improving; better != nil && state == status.State {
			m.Levels[i].ClearSince = better.Since.UTC()
		}
	}
	return m
}

func sensorFromStatus(s *v1alpha1.SensorStatus, status *v1alpha1.SlopeStatus, plan *model.Plan) sensorV1 {
	out := sensorV1{PoolMoved: s.PoolRise, PoolRise: s.PoolRise}
	track := instrument.Track{Good: &sensors.Reading{Sensor: s.Name, Kind: sensors.Kind(s.Kind), Time: s.Time.UTC(), Value: *s.Value, Unit: s.Unit}}
	if d := s.Doubt; d != nil {
		// Nothing is known of what it has read since, so only a return to its last valid level ends the doubt.
		track.Doubt = &instrument.Doubt{Reason: instrument.Reason(d.Reason), Message: d.Message, Since: d.Since.UTC(), Last: d.Since.UTC(), Broken: true, Level: math.MaxFloat32}
	}
	if i := plan.SensorIndex(s.Name); i >= 0 && plan.Sensors[i].Unit == s.Unit {
		d := plan.Instrument(i)
		if sensor := d.Sensor; sensor.Wire == nil && sensor.Air == nil && sensor.Kind != sensors.Inclinometer { // the raw value can be told
			track.Good.Raw = new((*s.Value - sensor.Offset) / cmp.Or(sensor.Scale, 1))
			track.Good.Calibration = d.Calibration
		}
		if point := plan.Groundwater.Points[i]; point != nil && point.Pool != nil {
			out.Water = &waterV1{From: point.Pool.Reach.From, To: point.Pool.Reach.To, Head: plan.Head(i, *s.Value)}
			out.WetTo = new(plan.Groundwater.Level(point, out.Water.Head, s.WetTo, 0).WetTo)
		} else if point != nil {
			out.Water = &waterV1{X: point.Tip.X, Y: point.Tip.Y, Head: plan.Head(i, *s.Value)}
			if status.Improving != nil {
				track.DoubtDry(d.Well) // version 1 did not test readings, and a recovery rests on this one
			}
		}
	}
	out.Good = track.Good
	out.Doubt = (*doubt)(track.Doubt)
	if track.Good.Kind.Moves() {
		out.Displacement = displacementFromStatus(s, plan)
	}
	return out
}

func displacementFromStatus(s *v1alpha1.SensorStatus, plan *model.Plan) *displacement {
	d := &displacement{}
	for _, zone := range s.ShearZones {
		d.Zones = append(d.Zones, shearZone(zone))
		d.Millimetres += math.Abs(zone.Displacement) * plan.Millimetres()
	}
	if sensors.Kind(s.Kind) == sensors.Extensometer {
		d.Millimetres, _ = sensors.Convert(*s.Value, s.Unit, "mm")
	}
	m := s.Movement
	if m == nil {
		return d
	}
	state := movement.State{
		Velocity:    m.Velocity / plan.PerDay(),
		Unconfirmed: m.Velocity >= plan.Spec.Movement.CriticalVelocity && m.State != v1alpha1.Critical,
		Noise:       plan.Movement.Noise,
	}
	if m.AcceleratingSince != nil {
		state.Onset = m.AcceleratingSince.Time
	}
	if f := m.Forecast; f != nil {
		state.Forecast = &movement.Forecast{Time: f.Time.Time, Earliest: f.Earliest.Time, Latest: f.Latest.Time, Quality: f.Quality}
	}
	episode := movement.Episode{At: s.Time.UTC()}
	episode.Judge(state, plan.Movement)
	d.Motion = motionOf(&state)
	d.Episode = episodeOf(&episode)
	return d
}
