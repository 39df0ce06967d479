// Package sensors reduces what instruments send to readings in their own units.
// It knows nothing of Kubernetes or of slope mechanics, and does no I/O.
package sensors

import (
	"math"
	"slices"
	"time"
)

// Kind is a kind of instrument, and the name of its measurement in InfluxDB.
type Kind string

// The kinds of instrument.
const (
	Piezometer   Kind = "piezometer"
	Inclinometer Kind = "inclinometer"
	Extensometer Kind = "extensometer"
	LevelGauge   Kind = "level"
	RainGauge    Kind = "rain"
	Barometer    Kind = "barometer"
	// A SurveyPoint is a GNSS antenna or a prism.
	SurveyPoint Kind = "point"
	Tiltmeter   Kind = "tiltmeter"
)

// Moves says whether the kind measures movement.
func (k Kind) Moves() bool { return k == Inclinometer || k == Extensometer || k.Axes(1) != nil }

// Sensor describes one instrument.
type Sensor struct {
	Name string
	Kind Kind
	// Unit is that of its readings. A word may follow it, as in "m depth".
	Unit string
	// Min and Max bound what it can truly read.
	Min, Max     float64
	StaleAfter   time.Duration
	OutOfService bool
	// HeadPerUnit is how far the water rises when the reading goes up by one. It is negative for
	// a depth to water, and zero for a sensor that says nothing of water.
	HeadPerUnit float64

	// Scale and Offset apply first to each value that arrives. A Scale of 0 stands for 1.
	Scale, Offset float64
	// Wire and Air reduce a piezometer's raw values; Chain or Probe an inclinometer's.
	Wire  *VibratingWire
	Air   *AirCorrection
	Chain *Chain
	Probe *Probe
	// Dry is what a piezometer reads with the water at its tip.
	Dry *float64
	// Vector is set for a survey point and a tiltmeter.
	Vector *Vector
	// Noise is the least error of a reading of movement, in millimetres.
	Noise float64
}

// Sample is a value as it arrived, before any check.
type Sample struct {
	Time time.Time
	// Undated says that it carried no time, so that Time is that of its arrival.
	Undated bool
	Value   float64
	// Dry says that a standpipe had no water in it, and stands in place of Value.
	Dry bool
	// Unit is set when the message names one.
	Unit string
	// Temperature is in the form that the sensor's calibration expects.
	Temperature *float64
	// An inclinometer sends one of these in place of Value.
	Profile []Displacement
	Tilts   []float64
	Survey  []ProbeReading
	// TiltsB are a chain's tilts across the slope, if it has them.
	TiltsB []float64
	// Axes stand in place of Value for a sensor with a [Vector].
	Axes []float64
	// Fault is set when a record was there but its value could not be read.
	Fault error
}

// Reading is a sample that passed every check. Its JSON is stored in the spool.
type Reading struct {
	Sensor string    `json:"sensor"`
	Kind   Kind      `json:"kind"`
	Time   time.Time `json:"time"`
	// Value is in Unit. An inclinometer's is the greatest displacement in its profile, and that of
	// several Axes is their length.
	Value   float64        `json:"value"`
	Unit    string         `json:"unit"`
	Profile []Displacement `json:"profile,omitempty"`
	// Axes are those of a sensor with a [Vector], and RawAxes the same as they arrived, if they were changed.
	Axes    []float64 `json:"axes,omitempty"`
	RawAxes []float64 `json:"rawAxes,omitempty"`
	// Raw is the value as it arrived, if it was reduced; Temperature is in °C, and Air in the
	// barometer's unit.
	Raw         *float64 `json:"raw,omitempty"`
	Temperature *float64 `json:"temperature,omitempty"`
	Air         *float64 `json:"air,omitempty"`
	// RawUnit is the unit that the message named, and Ohms the thermistor's resistance.
	RawUnit string   `json:"rawUnit,omitempty"`
	Ohms    *float64 `json:"ohms,omitempty"`
	// Calibration is a checksum of the settings that gave Value, or 0 if they are not known.
	Calibration uint32 `json:"calibration,omitempty"`
	// Undated is as in the [Sample].
	Undated bool `json:"undated,omitempty"`
	// Suspect is the reason why a stored reading was not believed, if it was not.
	Suspect string `json:"suspect,omitempty"`
	// RawOnly says that there is no Value, for want of a barometer or of a unit that makes sense.
	RawOnly bool `json:"rawOnly,omitempty"`
	// Dry is as in the [Sample], and Value is then that of water at the tip.
	Dry bool `json:"dry,omitempty"`
	// Imported says that it came from a file.
	Imported bool `json:"imported,omitempty"`
}

// Displacement is how far an inclinometer's casing has moved at one depth: A downhill and B across.
type Displacement struct {
	Depth float64 `json:"depth"`
	A     float64 `json:"a"`
	B     float64 `json:"b,omitempty"`
	// Tilt or Probe is what a chain or a probe sent, and Raw any other A that was scaled.
	Raw   *float64      `json:"raw,omitempty"`
	Tilt  *float64      `json:"tilt,omitempty"`
	TiltB *float64      `json:"tiltB,omitempty"`
	Probe *ProbeReading `json:"probe,omitempty"`
	// RawB is B before the sensor's scale and offset, if they apply. See [Sensor.Upgraded] for older readings.
	RawB *float64 `json:"rawB,omitempty"`
}

// Greatest returns the displacement along A that is largest in size.
func Greatest(profile []Displacement) (a float64) {
	for _, d := range profile {
		if math.Abs(d.A) > math.Abs(a) {
			a = d.A
		}
	}
	return a
}

const (
	// MaxClockSkew is how far ahead of ours a sensor's clock may run.
	MaxClockSkew = 2 * time.Minute
	// MaxDepths is the most depths in one inclinometer profile.
	MaxDepths = 1000
)

// failureCodes are the numbers that loggers write in place of a failed measurement.
var failureCodes = []float64{-7999, -6999, -9999, -99999, -999999, -999, -888.888, -2147483648, 2147483647}

// checkNumber refuses a value that is not finite, or that is a logger's code for a failure.
func checkNumber(v float64) error {
	if slices.Contains(failureCodes, v) {
		return Refuse(FailedMeasurement, "%.10g is a logger's code for a failed measurement", v)
	}
	return checkFinite(v)
}

func checkFinite(v float64) error {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Refuse(FailedMeasurement, "%v marks a failed measurement", v)
	}
	return nil
}

// earliest is before any reading.
var earliest = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC)

func checkTime(t, now time.Time) error {
	switch {
	case t.After(now.Add(MaxClockSkew)):
		return Refuse(BadTime, "its time, %s, is %s in the future; check the logger's clock and time zone",
			t.UTC().Format(time.RFC3339), t.Sub(now).Round(time.Second))
	case t.Before(earliest):
		return Refuse(BadTime, "its time, %s, is before 1900", t.UTC().Format(time.RFC3339))
	}
	return nil
}

func (s *Sensor) checkRange(v float64) error {
	if v < s.Min || v > s.Max {
		return Refuse(OutOfRange, "%.6g %s is outside the sensor's range, %.6g to %.6g", v, s.Unit, s.Min, s.Max)
	}
	return nil
}
