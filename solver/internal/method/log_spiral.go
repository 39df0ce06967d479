package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// PlaceSpiral makes the surface the spiral that has the ends and the sweep of the arc last placed.
// Points are complex numbers here: the spiral turns clockwise from the head.
func (t *Trial) PlaceSpiral(tanPhi float64) section.Outcome {
	sweep := 2 * math.Atan2(t.Arc.Half(), t.Arc.Offset)
	turn := func(angle float64) complex128 {
		sin, cos := math.Sincos(angle)
		return complex(math.Exp(angle*tanPhi), 0) * complex(cos, -sin)
	}
	toe, head := complex(t.Arc.Toe.X, t.Arc.Toe.Y), complex(t.Arc.Head.X, t.Arc.Head.Y)
	toHead := (toe - head) / (turn(sweep) - 1)
	pole, back := head-toHead, turn(-sweep/float64(t.Count))
	t.Circular, t.Centre, t.Base = false, geom.Pt(real(pole), imag(pole)), append(t.Base[:0], t.Arc.Toe)
	for radius := toe - pole; len(t.Base) < t.Count; {
		radius *= back
		t.Base = append(t.Base, geom.Pt(real(pole+radius), imag(pole+radius)))
	}
	t.Base = append(t.Base, t.Arc.Head)
	for i := 1; i < len(t.Base); i++ {
		if !(t.Base[i].X > t.Base[i-1].X) { // it overhangs
			return section.LeavesGround
		}
	}
	if t.settle(false); t.Lifted {
		return section.EntersBedrock
	}
	return t.load()
}

// SpiralMoments takes moments about the pole, through which the normal and frictional forces pass.
// The pore pressure's does not, and drives.
func (t *Trial) SpiralMoments() (cohesion, drive, weight float64) {
	for i := range t.Slices {
		s := &t.Slices[i]
		dx, dy := s.X-t.Centre.X, t.Centre.Y-s.Y
		cohesion += s.Cohesion * s.Width * (dx*s.Rise + dy)
		drive += s.Weight*dx + s.Push*dy - s.Couple - s.Pore*s.Width*(dx-dy*s.Rise)
		weight += s.Weight
	}
	return cohesion, drive, weight
}

// logSpiral is Rendulic's (1935) method, with F on both c and tan φ. The spiral's shape depends on
// F, so it is drawn again at each step, starting from Bishop's factor on the arc.
func (t *Trial) logSpiral() (float64, section.Outcome) {
	tanPhi := t.Soil().Strength.TanPhi
	if t.CohesionOnly {
		end := t.PlaceSpiral(tanPhi)
		if cohesion, drive, _ := t.SpiralMoments(); end != section.Solved || drive > Negligible*cohesion {
			return cohesion / drive, end
		}
		return math.Inf(1), section.Solved
	}
	t.PlaceArc(t.Arc, false)
	guess := 1.0
	if t.load() == section.Solved {
		if factor, end := t.bishop(); end == section.Solved && factor > 0.01 && factor < 100 {
			guess = 1 / factor
		}
	}
	return shareOfStrength(func(share float64) float64 {
		if t.PlaceSpiral(share*tanPhi) != section.Solved {
			return math.NaN()
		}
		cohesion, drive, _ := t.SpiralMoments()
		return share*cohesion - drive
	}, guess)
}
