package instrument

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// Reader turns the samples of one slope's sensors into readings, or refuses them. It remembers only
// what that needs: each barometer's record, and each sensor's last raw value.
type Reader struct {
	sensors []sensors.Sensor
	past    map[string]*past
	// KeepAir is how many of each barometer's readings are kept; 0 is all.
	KeepAir int
}

type past struct {
	calibration uint32
	raw         float64
	air         []airReading
}

type airReading struct {
	time  time.Time
	value float64
}

// NewReader returns a reader that carries on from an earlier one, which may be nil.
func NewReader(list []sensors.Sensor, earlier *Reader) *Reader {
	rd := &Reader{sensors: list, past: make(map[string]*past, len(list))}
	for i := range list {
		p := &past{calibration: Calibration(list, i), raw: math.NaN()}
		if earlier != nil {
			if old := earlier.past[list[i].Name]; old != nil && old.calibration == p.calibration {
				p = old
			} else if old != nil {
				p.raw = old.raw
			}
		}
		rd.past[list[i].Name] = p
	}
	return rd
}

// Calibration returns a checksum of all that turns sensor i's raw values into readings.
func Calibration(list []sensors.Sensor, i int) uint32 {
	s, sum := &list[i], fnv.New32a()
	fmt.Fprint(sum, s.Kind, s.Unit, cmp.Or(s.Scale, 1), s.Offset, s.Wire, s.Air, s.Chain)
	if s.Vector != nil {
		fmt.Fprint(sum, *s.Vector)
	}
	if s.Probe != nil {
		fmt.Fprint(sum, s.Probe.PerCount, s.Probe.Baseline)
	}
	if s.Air != nil {
		if j := slices.IndexFunc(list, func(b sensors.Sensor) bool { return b.Name == s.Air.Barometer && b.Air == nil }); j >= 0 {
			fmt.Fprint(sum, Calibration(list, j))
		}
	}
	return max(1, sum.Sum32())
}

// overRange are what loggers write when a measurement is off their scale. Unlike their codes for a
// failure, a sensor can truly read one, but only by coming near it first.
var overRange = []float64{6999, 7999, 9999, 99999, 999999, 32767, 65535, 999.9, 999.99, 9999.9, 9999.99, -99.9, -99.99, -999.9, -999.99, -9999.9, -888.88, -32768}

// IsFailureCode says whether a sensor would refuse a number as a logger's code, which no unit changes.
func IsFailureCode(value float64) bool {
	_, err := (&sensors.Sensor{Min: math.Inf(-1), Max: math.Inf(1)}).Read(sensors.Sample{Time: time.Unix(0, 0), Value: value}, nil, time.Unix(0, 0))
	return err != nil
}

// Read reduces a sample of sensor i. Even a stale barometer is used, since its silence is reported
// by itself. The error is a [*sensors.Refusal].
func (rd *Reader) Read(i int, sample sensors.Sample, now time.Time) (sensors.Reading, error) {
	s := &rd.sensors[i]
	p := rd.past[s.Name]
	if slices.Contains(overRange, sample.Value) && !(math.Abs(sample.Value-p.raw) < math.Abs(sample.Value)/20) {
		sample.Fault = cmp.Or(sample.Fault, sensors.Refuse(sensors.FailedMeasurement, "%.10g is a logger's code for a measurement off its scale", sample.Value))
	}
	r, err := s.Read(sample, rd.Air(i, sample.Time), now)
	if r.Calibration = p.calibration; err == nil {
		rd.Note(&r)
	}
	return r, err
}

// Note learns from a reading that was made elsewhere.
func (rd *Reader) Note(r *sensors.Reading) {
	p := rd.past[r.Sensor]
	if p == nil {
		return
	}
	if p.raw = Raw(r); r.Kind != sensors.Barometer || r.RawOnly {
		return
	}
	if i, known := p.airAt(r.Time); !known {
		if p.air = slices.Insert(p.air, i, airReading{r.Time, r.Value}); rd.KeepAir > 0 {
			p.air = p.air[max(0, len(p.air)-rd.KeepAir):]
		}
	}
}

func (p *past) airAt(at time.Time) (int, bool) {
	return slices.BinarySearchFunc(p.air, at, func(a airReading, at time.Time) int { return a.time.Compare(at) })
}

// Air returns what sensor i's barometer read nearest to a time, or nil.
func (rd *Reader) Air(i int, at time.Time) (nearest *float64) {
	if rd.sensors[i].Air == nil {
		return nil
	}
	p := cmp.Or(rd.past[rd.sensors[i].Air.Barometer], &past{})
	next, _ := p.airAt(at)
	gap := time.Duration(math.MaxInt64)
	for _, a := range p.air[max(0, next-1):min(next+1, len(p.air))] {
		if off := a.time.Sub(at).Abs(); off < gap {
			nearest, gap = &a.value, off
		}
	}
	return nearest
}

// AirGap returns how far from a time sensor i's barometer was last or next read.
func (rd *Reader) AirGap(i int, at time.Time) time.Duration {
	p, gap := rd.past[rd.sensors[i].Air.Barometer], time.Duration(math.MaxInt64)
	next, _ := p.airAt(at)
	for _, a := range p.air[max(0, next-1):min(next+1, len(p.air))] {
		gap = min(gap, a.time.Sub(at).Abs())
	}
	return gap
}

// AirBefore returns the time of a barometer's last reading before another, or zero.
func (rd *Reader) AirBefore(barometer string, at time.Time) time.Time {
	if i, _ := rd.past[barometer].airAt(at); i > 0 {
		return rd.past[barometer].air[i-1].time
	}
	return time.Time{}
}
