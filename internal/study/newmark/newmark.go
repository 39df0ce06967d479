// Package newmark estimates how far a slope slips in an earthquake, from regressions on Newmark's (1965) sliding block.
package newmark

import "math"

// Shaking is an earthquake at a slope. Accelerations are in g.
type Shaking struct {
	Peak float64
	// Magnitude is the moment magnitude, or 0 if it is not known.
	Magnitude float64
	// Period is the sliding mass's own, in seconds, and Spectral the spectral acceleration at 1.5 times that.
	Period, Spectral float64
}

// Slip is a displacement in metres. Low and High lie one standard deviation about the median, at 16% and 84%.
type Slip struct {
	Model             string
	Low, Median, High float64
	// None is the chance of no slip to speak of, for a model that gives one.
	None *float64
}

// slip takes the natural logarithm of centimetres.
func slip(model string, mean, deviation float64) Slip {
	return Slip{Model: model, Low: math.Exp(mean-deviation) / 100, Median: math.Exp(mean) / 100, High: math.Exp(mean+deviation) / 100}
}

// Jibson's regression on the magnitude holds between these.
const leastMagnitude, mostMagnitude = 5.3, 7.6

// Jibson is equation 7 of Jibson (2007) for a rigid block, or with no magnitude in its range equation 6. With r = ky ÷ peak,
//
//	log₁₀ D = −2.710 + 2.335·log₁₀(1 − r) − 1.478·log₁₀ r + 0.424·M ± 0.454, or
//	log₁₀ D = 0.215 + 2.341·log₁₀(1 − r) − 1.438·log₁₀ r ± 0.510, in cm.
func Jibson(yield float64, s Shaking) Slip {
	const name = "Jibson2007"
	r := min(1, yield/s.Peak)
	if s.Magnitude < leastMagnitude || s.Magnitude > mostMagnitude {
		return slip(name, 0.215*math.Ln10+2.341*math.Log(1-r)-1.438*math.Log(r), 0.510*math.Ln10)
	}
	return slip(name, (0.424*s.Magnitude-2.710)*math.Ln10+2.335*math.Log(1-r)-1.478*math.Log(r), 0.454*math.Ln10)
}

// Rigid is the period under which the sliding mass moves as one, and the peak stands for the spectral acceleration.
const Rigid = 0.05

// BrayTravasarou (2007) needs a magnitude. With k = ln ky and a = ln Sa, a slip that is not negligible has
//
//	ln D = −1.10 − 2.83k − 0.333k² + 0.566ka + 3.04a − 0.244a² + 1.5Ts + 0.278(M − 7) ± 0.66, in cm,
//
// with −0.22 for the constant of a rigid mass. The chance of none is 1 − Φ(−1.76 − 3.22k − 0.484Ts·k + 3.52a).
func BrayTravasarou(yield float64, s Shaking) Slip {
	k, a, constant := math.Log(yield), math.Log(s.Spectral), -1.10
	if s.Period < Rigid {
		a, constant = math.Log(s.Peak), -0.22
	}
	out := slip("BrayTravasarou2007", constant-2.83*k-0.333*k*k+0.566*k*a+3.04*a-0.244*a*a+1.5*s.Period+0.278*(s.Magnitude-7), 0.66)
	out.None = new(math.Erfc((-1.76-3.22*k-0.484*s.Period*k+3.52*a)/math.Sqrt2) / 2)
	return out
}
