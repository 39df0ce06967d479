package method

import "github.com/slopewatch/slopewatch/solver/internal/geom"

// Stress is what acts on a slice at a solution.
type Stress struct {
	// Normal is the effective stress on its base, and Shear that which the base mobilises.
	Normal, Shear float64
	// Side and SideShear are the forces on its uphill side, and Incline is the one ÷ the other.
	Side, SideShear, Incline float64
}

// Stresses works out each slice's at the factor last found. They are good until its next call.
func (t *Trial) Stresses(factor float64) []Stress {
	if t.Method == JanbuCorrected {
		factor /= t.Correction
	}
	return t.stressesAt(factor, t.Lambda)
}

func (t *Trial) stressesAt(factor, lambda float64) []Stress {
	factor = geom.Clamp(factor, 1e-9, 1e12)
	if cap(t.stresses) < len(t.Slices) {
		t.stresses = make([]Stress, 2*len(t.Slices))
	}
	out, rigorous, ordinary := t.stresses[:len(t.Slices)], t.Method.Rigorous(), t.Method == Ordinary
	var side, sideShear, incline float64
	for i := range out {
		s := &t.Slices[i]
		secant := 1 + s.Rise*s.Rise
		if ordinary {
			normal := (s.Weight-s.Push*s.Rise)/(secant*s.Width) - s.Pore
			out[i] = Stress{Normal: normal, Shear: (s.Cohesion + normal*s.TanPhi) / factor}
			continue
		}
		strength, inverse := s.Strength(), 1/(factor+s.Rise*s.TanPhi)
		side += strength*inverse*secant - s.Weight*s.Rise - s.Push
		added := 0.0
		if rigorous {
			perShear := (s.TanPhi - factor*s.Rise) * inverse
			incline = lambda * t.SideShape(s.X+s.Width/2)
			over := 1 / (1 - incline*perShear) // apart, since it does not wait on the slice before
			side = (side - sideShear*perShear) * over
			added, sideShear = incline*side-sideShear, incline*side
		}
		perWidth := 1 / s.Width
		shear := (strength + added*s.TanPhi) * inverse * perWidth
		out[i] = Stress{(s.Weight+added)*perWidth - shear*s.Rise - s.Pore, shear, side, sideShear, incline}
	}
	return out
}
