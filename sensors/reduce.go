package sensors

import (
	"cmp"
	"math"
	"reflect"
)

// reduce fills in a reading from a sample, but for the barometer's correction.
func (s *Sensor) reduce(sample Sample, r *Reading) (err error) {
	if s.Kind == Inclinometer {
		r.Profile, err = s.profileOf(sample)
		r.Value = Greatest(r.Profile)
		return err
	}
	if err := checkNumber(sample.Value); err != nil {
		return err
	}
	r.Value = sample.Value*cmp.Or(s.Scale, 1) + s.Offset
	switch {
	case s.Wire != nil:
		r.Value, r.Temperature, err = s.Wire.Pressure(r.Value, sample.Temperature)
	case sample.Unit != "" && r.Value == sample.Value && cmp.Or(s.Scale, 1) == 1:
		r.Value, err = s.fromUnit(sample.Value, sample.Unit)
	}
	if r.Value != sample.Value || s.Air != nil {
		r.Raw = new(sample.Value)
	}
	return err
}

// fromUnit converts a value whose message names a unit. A unit that we do not know is not refused,
// since loggers make up their own.
func (s *Sensor) fromUnit(value float64, unit string) (float64, error) {
	own, _ := splitUnit(s.Unit)
	if converted, ok := Convert(value, unit, own); ok {
		return converted, nil
	}
	if converted, ok := Convert(value, unit+"H2O", own); ok {
		return converted, nil
	}
	if _, known := Convert(1, unit, "kPa"); known || unit == "Hz" || metres[unit] != 0 {
		return 0, Refuse(Unreadable, "the message is in %s, and the sensor reads %s", unit, s.Unit)
	}
	return value, nil
}

func (s *Sensor) sameCalibration(other *Sensor) bool {
	return s.Unit == other.Unit && s.Scale == other.Scale && s.Offset == other.Offset &&
		reflect.DeepEqual(s.Chain, other.Chain) && reflect.DeepEqual(s.Probe, other.Probe)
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
