package instrument

import "github.com/slopewatch/slopewatch/sensors"

// This file rebuilds a record from stored readings, for a caller that has kept only the findings.

// Learn adds an old reading to the record. It tests nothing, and changes no finding.
func (d *Displacement) Learn(sensor *sensors.Sensor, r *sensors.Reading) {
	if d.record.tracker == nil || r.Time.After(d.record.last.time) {
		d.add(sensor, r, d.measure(sensor, nil, r))
	}
}

// KeepLonger takes another's record, if that is longer, and brings it up to the last valid reading,
// which may be nil. The other must not be used again.
func (d *Displacement) KeepLonger(other *Displacement, sensor *sensors.Sensor, last *sensors.Reading) {
	if other.Readings() <= d.Readings() {
		return
	}
	d.record = other.record
	if last == nil {
		return
	}
	lostProfile := sensor.Kind == sensors.Inclinometer && len(last.Profile) == 0
	if !lostProfile {
		d.Learn(sensor, last)
	}
}
