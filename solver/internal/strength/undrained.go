package strength

import "math"

// Undrained returns su at a base.
type Undrained func(*Base) float64

// mostOCR is about the most at which the law has been tested. Past it, su would fall to nothing with the stress.
const mostOCR = 40

// Shansep is su = S·σ′v·OCR^m (Ladd and Foott 1974). The yield stress is pop over the stress of consolidation,
// and a clay that has swollen keeps it.
func Shansep(ratio, exponent, pop float64) Undrained {
	return func(b *Base) float64 {
		yield := b.Consolidated + pop
		if yield <= b.Swollen {
			return ratio * yield
		}
		stress := max(b.Swollen, yield/mostOCR)
		return ratio * stress * math.Pow(yield/stress, exponent)
	}
}

// REnvelope is the envelope of consolidated undrained tests in total stresses.
type REnvelope struct{ Cohesion, TanPhi float64 }

// Times returns the envelope that is stronger by a factor.
func (r REnvelope) Times(factor float64) REnvelope {
	return REnvelope{factor * r.Cohesion, factor * r.TanPhi}
}

// Strength takes σ′v·cos²α for the stress under which a base has consolidated.
func (r REnvelope) Strength(b *Base) float64 {
	return r.Cohesion + max(0, b.Swollen)/(1+b.Rise*b.Rise)*r.TanPhi
}

// AfterDrawdown is su on a base that consolidated under a normal and a shear stress, in soil of a drained
// cohesion and friction (Duncan, Wright and Wong 1990). It lies between the envelope of tests that were
// consolidated alike all round, d + σ′·tan ψ, and the drained one, as the ratio of principal stresses K₁
// lies between 1 and that at failure, Kf.
func (r REnvelope) AfterDrawdown(normal, shear, cohesion, tanPhi float64) float64 {
	normal = max(0, normal)
	cos, cosR := 1/math.Hypot(1, tanPhi), 1/math.Hypot(1, r.TanPhi)
	sin, sinR := tanPhi*cos, r.TanPhi*cosR
	even, drained := (r.Cohesion*cosR+normal*sinR)*cos/(1-sinR), cohesion+normal*tanPhi
	shear = min(shear, drained)
	minor, minorAtFailure := normal+shear*(sin-1)/cos, (normal-cohesion*cos)*(1-sin)
	k1, kf := (normal+shear*(sin+1)/cos)/minor, (normal+cohesion*cos)*(1+sin)/minorAtFailure
	if minor <= 0 || minorAtFailure <= 0 || kf <= 1 {
		return min(even, drained)
	}
	k1 = min(k1, kf)
	return ((kf-k1)*even + (k1-1)*drained) / (kf - 1)
}
