package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// shareOfStrength finds the share 1/F at which spare, which grows with it, is zero. It starts from a
// guess, and gives up where spare is NaN.
func shareOfStrength(spare func(share float64) float64, guess float64) (float64, section.Outcome) {
	near, atNear := guess, spare(guess)
	for step := 1.04; !math.IsNaN(atNear); step *= step {
		next := near * math.Pow(step, -math.Copysign(1, atNear))
		switch {
		case next < Negligible:
			return math.Inf(1), section.Solved
		case next > 1/Negligible:
			return 0, section.Solved
		}
		atNext := spare(next)
		if atNear*atNext <= 0 {
			if share, ok := minimize.Root(spare, near, atNear, next, atNext, 1e-5); ok {
				return 1 / share, section.Solved
			}
			break
		}
		near, atNear = next, atNext
	}
	return 0, section.LeavesGround
}

// frictionCircle is Taylor's (1937) method. The cohesion's resultant lies along the chord, and that
// of the normal and frictional forces, P, touches a circle of radius K·r·sin φm, so that
//
//	drive = c·L·r ÷ F + |P|·K·r·sin φm, with tan φm = tan φ ÷ F.
//
// K = (1 − (2θ/π)²) ÷ cos θ is his correction for a half sine of stress over an arc of 2θ.
func (t *Trial) frictionCircle() (float64, section.Outcome) {
	if t.Lifted {
		return 0, section.EntersBedrock
	}
	var load, cohesion geom.Point // X towards the head, and Y up
	drive, resist, tanPhi := 0.0, 0.0, t.Slices[0].TanPhi
	for i := range t.Slices {
		s := &t.Slices[i]
		load = load.Plus(geom.Pt(-s.Push-s.Pore*s.Width*s.Rise, s.Pore*s.Width-s.Weight), 1)
		cohesion = cohesion.Plus(geom.Pt(1, s.Rise), s.Cohesion*s.Width)
		drive, resist = drive+s.Weight*(s.X-t.Centre.X)+s.Push*(t.Centre.Y-s.Y)-s.Couple, resist+s.Cohesion*s.Length()*t.Radius
	}
	if drive <= Negligible*resist {
		return math.Inf(1), section.Solved
	}
	chord := t.Base.Last().Plus(t.Base[0], -1)
	half := math.Asin(math.Min(math.Hypot(chord.X, chord.Y)/(2*t.Radius), 0.9999))
	arm := t.Radius * (1 - 4*half*half/(math.Pi*math.Pi)) / math.Cos(half)
	return shareOfStrength(func(share float64) float64 {
		pressing, friction := load.Plus(cohesion, share), tanPhi*t.frictionShare(share)
		if chord.Cross(pressing) > 0 { // water lifts the mass
			friction = 0
		}
		return share*resist + math.Hypot(pressing.X, pressing.Y)*arm*friction/math.Sqrt(1+friction*friction) - drive
	}, 1)
}

func (t *Trial) frictionShare(share float64) float64 {
	if t.CohesionOnly {
		return 1
	}
	return share
}
