package instrument

import (
	"cmp"

	"github.com/slopewatch/slopewatch/sensors"
)

// Redefine carries a state over to a new definition of its instrument. A new calibration or range
// takes effect on the latest raw value, and is never counted as displacement.
//
// airAt gives the barometer's value for a reading. valueBefore is the level of water that the last
// valid reading stood for, in the new unit, or nil.
func (s *State) Redefine(d *Definition, airAt func(*sensors.Reading) *float64, valueBefore *float64) {
	if s.Origin == Fresh {
		s.Origin = Recalled
	}
	if d.Sensor.OutOfService && s.Displacement != nil && s.Good != nil {
		s.Withdrawn.extend(s.Last().Time, s.Last().Time)
	}
	if d.Unreadable {
		return
	}
	reread := func(r *sensors.Reading) *sensors.Reading {
		again, err := d.Reread(r, airAt(r))
		if err != nil || again.RawOnly {
			return nil
		}
		return again
	}
	latest := s.Latest
	if s.Good != nil && d.recalibrates(s.Good) {
		again := InUnit(s.Good, d.Sensor.Unit) // all that can be done with no raw value
		if s.Good.Calibration != 0 {
			again = reread(s.Good)
		}
		s.recalibrate(d, again, valueBefore)
	}
	switch {
	case s.Displacement != nil:
		s.applyRules(d)
	case latest != nil && (latest.RawOnly || latest.Calibration != d.Calibration):
		s.judgeAgain(d, reread(latest))
	}
}

// recalibrates says that a reading was made under another calibration. Of the oldest readings only the unit is known.
func (d *Definition) recalibrates(r *sensors.Reading) bool {
	if r.Calibration == 0 {
		return r.Unit != d.Sensor.Unit
	}
	return r.Calibration != d.Calibration
}

// recalibrate replaces the last valid reading by the same one read again, which is nil if that was refused.
func (s *State) recalibrate(d *Definition, again *sensors.Reading, valueBefore *float64) {
	s.Recalibrated = s.Last().Time
	kept := *s.Good
	kept.Value, _ = sensors.Convert(kept.Value, kept.Unit, d.Sensor.Unit)
	kept.Unit = d.Sensor.Unit
	kept.Raw = new(Raw(s.Good))
	kept.Calibration = d.Calibration
	if again != nil {
		again.Calibration = d.Calibration
	}
	switch {
	case d.Well != nil:
		kept.Value = *cmp.Or(valueBefore, &kept.Value)
		s.Recalibrate(d.Well, &kept, again)
	case s.Displacement != nil:
		s.Good = cmp.Or(again, &kept)
		s.Refit()
		s.Displacement = s.Displacement.Clone()
		if again == nil {
			s.Displacement.Restart(d.Sensor, nil)
		} else {
			s.Displacement.remeasure(d.Sensor, again) // the next reading decides what becomes of the record
		}
	default:
		s.Good = cmp.Or(again, &kept)
	}
}

// judgeAgain takes the latest reading, which was not valid, as the new definition reads it. That may be nil.
func (s *State) judgeAgain(d *Definition, r *sensors.Reading) {
	if r == nil {
		return
	}
	s.Latest = nil
	if d.Well != nil {
		s.Rejudge(d.Well, r)
		return
	}
	s.Judge(r)
}

// applyRules judges the last valid reading's movement by the definition's velocities.
func (s *State) applyRules(d *Definition) {
	if s.Good == nil {
		return
	}
	s.Displacement = s.Displacement.Clone()
	s.Displacement.Episode.At = s.Good.Time
	s.Displacement.Episode.Judge(s.Displacement.Motion, d.Rules)
}
