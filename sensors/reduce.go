package sensors

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// Read checks a sample and reduces it. air is what the sensor's barometer read at that time; with
// nil, a sensor that needs it gives a reading that is RawOnly. The error is a [*Refusal], and the
// reading then holds as much as could be worked out.
func (s *Sensor) Read(sample Sample, air *float64, now time.Time) (Reading, error) {
	// Status keeps microseconds, and a restart must recognise the reading that it already has.
	r := Reading{Sensor: s.Name, Kind: s.Kind, Unit: s.Unit, Time: sample.Time.UTC().Truncate(time.Microsecond), Undated: sample.Undated}
	if sample.Fault != nil {
		return r, sample.Fault
	}
	if err := checkTime(r.Time, now); err != nil {
		return r, err
	}
	if sample.Dry {
		if r.Dry = true; s.Dry == nil {
			return r, Refuse(Unreadable, "only a piezometer can be dry")
		}
		r.Value = *s.Dry
		return r, nil
	}
	if err := s.reduce(sample, &r); err != nil {
		return r, err
	}
	switch {
	case s.Vector != nil:
		return r, nil
	case s.Air == nil:
	case air == nil:
		r.Value, r.RawOnly = 0, true
		return r, nil
	default:
		r.Value, r.Air = r.Value-s.Air.PerUnit*(*air-s.Air.Zero), air
	}
	return r, cmp.Or(checkFinite(r.Value), s.checkRange(r.Value))
}

// Sent returns the sample that a reading was made from, so that it can be read again.
func (s *Sensor) Sent(r *Reading) Sample {
	sample := Sample{Time: r.Time, Undated: r.Undated, Dry: r.Dry, Value: *cmp.Or(r.Raw, &r.Value), Unit: r.RawUnit, Temperature: cmp.Or(r.Ohms, r.Temperature)}
	if sample.Axes = r.Axes; r.RawAxes != nil {
		sample.Axes = r.RawAxes
	}
	for _, d := range r.Profile {
		if d.Probe != nil {
			sample.Survey = append(sample.Survey, *d.Probe)
		} else if d.Tilt == nil {
			sample.Profile = append(sample.Profile, Displacement{Depth: d.Depth, A: *cmp.Or(d.Raw, &d.A), B: *cmp.Or(d.RawB, &d.B)})
		}
	}
	for _, node := range cmp.Or(s.Chain, &Chain{}).Nodes {
		if i := slices.IndexFunc(r.Profile, func(d Displacement) bool { return d.Tilt != nil && d.Depth == node.Depth }); i >= 0 {
			if sample.Tilts = append(sample.Tilts, *r.Profile[i].Tilt); r.Profile[i].TiltB != nil {
				sample.TiltsB = append(sample.TiltsB, *r.Profile[i].TiltB)
			}
		}
	}
	return sample
}

// reduce fills in a reading from a sample, but for the barometer's correction.
func (s *Sensor) reduce(sample Sample, r *Reading) (err error) {
	if s.Kind == Inclinometer {
		r.Profile, err = s.profileOf(sample)
		r.Value = Greatest(r.Profile)
		return err
	}
	if s.Vector != nil {
		return s.reduceAxes(sample, r)
	}
	if err := checkNumber(sample.Value); err != nil {
		return err
	}
	r.RawUnit = sample.Unit
	if r.Value, err = s.scaled(sample.Value, sample.Unit); s.Wire != nil && err == nil {
		r.Value, r.Temperature, err = s.Wire.Pressure(r.Value, sample.Temperature)
		if s.Wire.Ohms {
			r.Ohms = sample.Temperature
		}
	}
	if t := sample.Temperature; s.Kind == RainGauge && t != nil && *t > -90 && *t < 60 { // the air's, which rain can do without
		r.Temperature = t
	}
	if r.Value != sample.Value || s.Air != nil {
		r.Raw = new(sample.Value)
	}
	return err
}

// scaled brings a value from the unit that it came with into the sensor's, and applies the scale and the offset.
func (s *Sensor) scaled(value float64, unit string) (float64, error) {
	if unit != "" {
		conversion, err := units.Between(unit, s.Takes(), cmp.Or(s.Scale, 1))
		if err != nil {
			return 0, Refuse(Unreadable, "%v; the sensor's source.unit settles that", err)
		}
		value = conversion.Apply(value)
	}
	return value*cmp.Or(s.Scale, 1) + s.Offset, nil
}

// VibratingWire is the calibration P = A·R² + B·R + C + K·(T − T0). R is the frequency in Hz, or
// in digits, Hz² ÷ 1000, and T is in °C.
type VibratingWire struct {
	A, B, C float64
	// SendsHz says what arrives, and TakesHz what R is.
	SendsHz, TakesHz bool
	// With Thermal set, each sample needs a temperature: in °C, or with Ohms a thermistor's resistance.
	Thermal, Ohms bool
	K, T0         float64
}

// Outside these limits a wire is broken or a thermistor is open, and the formulas would give a
// plausible pressure all the same.
const (
	leastHz, mostHz           = 100, 10_000
	leastCelsius, mostCelsius = -60, 120
)

// Pressure reduces a raw reading. It also returns the temperature in °C, if that was used.
func (w *VibratingWire) Pressure(raw float64, temperature *float64) (pressure float64, celsius *float64, err error) {
	hz := raw
	if !w.SendsHz {
		hz = math.Sqrt(1000 * raw)
	}
	if !(hz >= leastHz && hz <= mostHz) {
		return 0, nil, Refuse(OutOfRange, "%.6g is not a wire's frequency, which lies from %d to %d Hz", raw, leastHz, mostHz)
	}
	r := hz
	if !w.TakesHz {
		r = hz * hz / 1000
	}
	pressure = (w.A*r+w.B)*r + w.C
	if !w.Thermal {
		return pressure, nil, nil
	}
	if temperature == nil {
		return 0, nil, Refuse(Missing, "the temperature is missing")
	}
	t := *temperature
	if w.Ohms {
		t = thermistor(t)
	}
	if !(t >= leastCelsius && t <= mostCelsius) {
		return 0, nil, Refuse(OutOfRange, "the temperature reads %.6g, which is no ground's", *temperature)
	}
	return pressure + w.K*(t-w.T0), &t, nil
}

// thermistor is Steinhart and Hart's equation for a 3 kΩ thermistor, with the coefficients that
// the USGS uses. It takes ohms and gives °C.
func thermistor(ohms float64) float64 {
	ln := math.Log(ohms)
	return 1/(1.4051e-3+2.369e-4*ln+1.019e-7*ln*ln*ln) - 273.15
}

// AirCorrection subtracts PerUnit × (the barometer's reading − Zero) from a piezometer's.
type AirCorrection struct {
	Barometer     string
	Zero, PerUnit float64
}
