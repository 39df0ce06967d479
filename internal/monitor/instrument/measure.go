package instrument

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// measurement is what one reading of movement shows.
type measurement struct {
	// position is where the sensor is. An extensometer has only the first axis.
	position movement.Position
	// millimetres and zones are as in [Displacement].
	millimetres float64
	zones       []sensors.ShearZone
	// zeroed says that the reading, or a part of it, is exactly 0, as from a sensor that has failed.
	zeroed bool
	// casing is the record's, as it will be if the reading is valid.
	casing casing
}

// noise returns the error of one of the sensor's readings.
func (d *Displacement) noise(sensor *sensors.Sensor) float64 {
	return max(sensor.Noise, d.Motion.Noise)
}

// measure changes nothing. good is the last valid reading, or nil.
func (d *Displacement) measure(sensor *sensors.Sensor, good, r *sensors.Reading) measurement {
	switch {
	case sensor.Vector != nil:
		m := measurement{position: PositionOf(sensor, r.Axes), zeroed: Raw(r) == 0 || d.lostAxis(sensor, good, r)}
		if len(d.Origin) == len(r.Axes) {
			m.millimetres = m.position.Distance(PositionOf(sensor, d.Origin))
		}
		return m
	case len(r.Profile) > 0:
		return d.measureProfile(sensor, good, sensor.Upgraded(*r))
	}
	millimetres, _ := sensor.Travel(*r)
	return measurement{position: movement.Position{millimetres}, millimetres: millimetres, zeroed: Raw(r) == 0}
}

// lostAxis says that an axis of a survey point or a tiltmeter has jumped to exactly 0.
func (d *Displacement) lostAxis(sensor *sensors.Sensor, good, r *sensors.Reading) bool {
	if good == nil {
		return false
	}
	before := PositionOf(sensor, good.Axes)
	for i := range min(len(before), len(r.Axes)) {
		if r.Axes[i] == 0 && math.Abs(before[i]) > jump*d.noise(sensor) {
			return true
		}
	}
	return false
}

func (d *Displacement) measureProfile(sensor *sensors.Sensor, good *sensors.Reading, r sensors.Reading) measurement {
	m := measurement{casing: d.record.casing}
	noise := d.noise(sensor)
	s := surveyOf(sensor, &r)

	before := d.record.casing
	if before.depths == nil && good != nil && len(good.Profile) > 0 {
		upgraded := sensor.Upgraded(*good)
		before.add(sensor, surveyOf(sensor, &upgraded), noise)
	}
	m.zeroed = reachOf(s.values) == planar{} || before.zeroed(&r, s, jump*noise/2)

	m.position = m.casing.add(sensor, s, noise)
	m.zones = m.casing.zones(sensor, r)
	if sensor.Chain != nil { // its casing may never have been plumb
		m.millimetres = m.casing.greatestChange()
	} else {
		m.millimetres, _ = sensor.Travel(r)
	}
	return m
}

// PositionOf returns the place that the axes of a survey point or a tiltmeter stand for.
func PositionOf(sensor *sensors.Sensor, axes []float64) movement.Position {
	var position movement.Position
	for i := range min(len(axes), len(position)) {
		position[i] = axes[i] * sensor.Vector.Millimetres
	}
	return position
}

// ProfilePositions returns where an inclinometer stood at each of some readings, from the first of them.
func ProfilePositions(sensor *sensors.Sensor, readings []sensors.Reading) []movement.Position {
	var c casing
	positions := make([]movement.Position, len(readings))
	for i, r := range readings {
		if len(r.Profile) > 0 {
			r = sensor.Upgraded(r)
			positions[i] = c.add(sensor, surveyOf(sensor, &r), sensor.Noise)
		}
	}
	return positions
}

// profileSum is a checksum of a profile's values, which tells whether the next one is the same.
func profileSum(profile []sensors.Displacement) uint32 {
	var data []byte
	for _, d := range profile {
		b := d.B
		if d.Probe != nil {
			b = d.Probe.B0 - d.Probe.B180
		}
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(d.A))
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(b))
	}
	return crc32.ChecksumIEEE(data)
}

// resolutionOf returns the least change that a sensor can show, in millimetres.
func resolutionOf(sensor *sensors.Sensor, habit *Habit, r *sensors.Reading) float64 {
	millimetres, _ := sensors.Convert(1, r.Unit, "mm")
	if sensor.Kind == sensors.Extensometer {
		return habit.resolution() * millimetres * math.Abs(cmp.Or(sensor.Scale, 1))
	}
	// The habit follows only one number, which may stay the same while another axis moves.
	digit := habit.Digit
	for _, value := range r.Axes {
		digit = min(digit, lastDigit(value))
	}
	for _, d := range r.Profile {
		digit = min(digit, lastDigit(d.A), lastDigit(d.B))
	}
	if sensor.Vector != nil {
		millimetres = sensor.Vector.Millimetres
	}
	return float64(digit) * millimetres
}

// repeats says that a reading has exactly the values of the last valid one.
func (d *Displacement) repeats(good, r *sensors.Reading, now measurement) bool {
	switch {
	case good == nil || Raw(r) != Raw(good) || !slices.Equal(r.Axes, good.Axes):
		return false
	case len(r.Profile) == 0:
		return true
	case d.Readings() == 0:
		return now.millimetres == d.Millimetres
	}
	return profileSum(r.Profile) == d.record.profileSum
}
