package instrument

import "github.com/slopewatch/slopewatch/sensors"

// This file rebuilds a record from stored readings, for a caller that has kept only the findings.

// Learn adds an old reading to the record. It tests nothing, and changes no finding.
func (d *Displacement) Learn(sensor *sensors.Sensor, r *sensors.Reading) {
	now := d.measure(sensor, r)
	if d.record.tracker == nil || r.Time.After(d.record.lastTime) {
		d.record.leash = now.leash
		d.add(r, now.millimetres, sensor.Noise)
	}
}

// KeepLonger takes another's record, if that is longer, and brings it up to the last valid reading,
// which may be nil. The other must not be used again.
func (d *Displacement) KeepLonger(other *Displacement, sensor *sensors.Sensor, last *sensors.Reading) {
	if other.Readings() <= d.Readings() {
		return
	}
	d.record = other.record
	switch {
	case last == nil:
	case sensor.Vector != nil:
		d.Learn(sensor, last)
	default:
		d.add(last, d.Millimetres, sensor.Noise)
	}
}

// Reference returns a chain's A and B at each depth, at its first reading.
func (d *Displacement) Reference() [][2]float64 { return d.reference }

// SetReference restores what [Displacement.Reference] returned.
func (d *Displacement) SetReference(reference [][2]float64) { d.reference = reference }
