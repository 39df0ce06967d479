package sensors

import "github.com/slopewatch/slopewatch/internal/intake/units"

// Convert changes a value from one [Sensor.Unit] to another, if both measure the same thing.
func Convert(value float64, from, to string) (float64, bool) { return units.Convert(value, from, to) }

// Takes returns the unit in which the sensor's values are due to arrive.
func (s *Sensor) Takes() string {
	switch {
	case s.Chain != nil:
		return s.Chain.Unit
	case s.Probe != nil, s.Wire != nil && !s.Wire.SendsHz:
		return "digits"
	case s.Wire != nil:
		return "Hz"
	}
	return s.Unit
}
