// Package sensors turns what instruments send into readings that can be trusted, and keeps the
// newest of each. It knows nothing of Kubernetes or of slope mechanics, and does no I/O.
package sensors

import (
	"fmt"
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
)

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
}

// Sample is a value as it arrived, before any check.
type Sample struct {
	Time  time.Time
	Value float64
	// Profile takes the place of Value for an inclinometer.
	Profile []Displacement
	// Fault is set when a record was there but its value could not be read.
	Fault error
}

// Reading is a sample that passed every check. Its JSON is stored in the spool.
type Reading struct {
	Sensor string    `json:"sensor"`
	Kind   Kind      `json:"kind"`
	Time   time.Time `json:"time"`
	// Value is in Unit. An inclinometer's is the greatest displacement in its profile.
	Value   float64        `json:"value"`
	Unit    string         `json:"unit"`
	Profile []Displacement `json:"profile,omitempty"`
}

// Displacement is how far an inclinometer's casing has moved at one depth: A downhill and B across.
type Displacement struct {
	Depth float64 `json:"depth"`
	A     float64 `json:"a"`
	B     float64 `json:"b,omitempty"`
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

// CheckNumber refuses a value that is not finite, or that is a logger's code for a failure.
func CheckNumber(v float64) error {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return &Refusal{FailedMeasurement, fmt.Sprintf("%v marks a failed measurement", v)}
	case slices.Contains(failureCodes, v):
		return &Refusal{FailedMeasurement, fmt.Sprintf("%.10g is a logger's code for a failed measurement", v)}
	}
	return nil
}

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
