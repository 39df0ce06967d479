package solver

import "math"

// Spiral is a logarithmic spiral, r = HeadRadius·e^(θ tan φ), which widens towards the toe.
type Spiral struct {
	Pole                  Point
	HeadRadius, ToeRadius float64
	// Sweep is the angle between those radii, and Dip that of the head's under the horizontal, in degrees.
	Sweep, Dip float64
}

// Frohlich returns Fröhlich's (1953) factor of safety for a spiral drawn with the soil's whole
// friction angle, which carries a weight at an arm from its pole:
//
//	1 + (c·(r₂² − r₁²) ÷ (2R tan φ) − a₀) ÷ (a₀ + r₁·e^(α tan φ / 2)·tan φ·sin(α/2 + β)).
func (s Spiral) Frohlich(cohesion, frictionAngle, weight, arm float64) float64 {
	tanPhi, sweep := math.Tan(frictionAngle*degree), s.Sweep*degree
	moment := cohesion * s.HeadRadius * s.HeadRadius * sweep
	if tanPhi > 1e-6 {
		moment = cohesion * (s.ToeRadius*s.ToeRadius - s.HeadRadius*s.HeadRadius) / (2 * tanPhi)
	}
	return 1 + (moment/weight-arm)/(arm+s.HeadRadius*math.Exp(sweep*tanPhi/2)*tanPhi*math.Sin(sweep/2+s.Dip*degree))
}

// placeSpiral makes the surface the spiral that has the ends and the sweep of the arc last placed.
// Points are complex numbers here: the spiral turns clockwise from the head.
func (t *trial) placeSpiral(tanPhi float64) outcome {
	sweep := 2 * math.Atan2(t.arc.half(), t.arc.offset)
	turn := func(angle float64) complex128 {
		sin, cos := math.Sincos(angle)
		return complex(math.Exp(angle*tanPhi), 0) * complex(cos, -sin)
	}
	toe, head := complex(t.arc.toe.X, t.arc.toe.Y), complex(t.arc.head.X, t.arc.head.Y)
	toHead := (toe - head) / (turn(sweep) - 1)
	pole, back := head-toHead, turn(-sweep/float64(t.Slices))
	t.circular, t.centre, t.base = false, Point{real(pole), imag(pole)}, append(t.base[:0], t.arc.toe)
	for radius := toe - pole; len(t.base) < t.Slices; {
		radius *= back
		t.base = append(t.base, Point{real(pole + radius), imag(pole + radius)})
	}
	t.base = append(t.base, t.arc.head)
	for i := 1; i < len(t.base); i++ {
		if !(t.base[i].X > t.base[i-1].X) { // it overhangs
			return leavesGround
		}
	}
	if t.settle(false); t.lifted {
		return entersBedrock
	}
	return t.load()
}

// spiralMoments takes moments about the pole, through which the normal and frictional forces pass.
// The pore pressure's does not, and drives.
func (t *trial) spiralMoments() (cohesion, drive, weight float64) {
	for i := range t.slices {
		s := &t.slices[i]
		dx, dy := s.x-t.centre.X, t.centre.Y-s.y
		cohesion += s.cohesion * s.width * (dx*s.rise + dy)
		drive += s.weight*dx + s.push*dy - s.couple - s.pore*s.width*(dx-dy*s.rise)
		weight += s.weight
	}
	return cohesion, drive, weight
}

// logSpiral is Rendulic's (1935) method, with F on both c and tan φ. The spiral's shape depends on
// F, so it is drawn again at each step, starting from Bishop's factor on the arc.
func (t *trial) logSpiral() (float64, outcome) {
	tanPhi := math.Tan(t.soil().FrictionAngle * degree)
	if t.cohesionOnly {
		end := t.placeSpiral(tanPhi)
		if cohesion, drive, _ := t.spiralMoments(); end != solved || drive > negligible*cohesion {
			return cohesion / drive, end
		}
		return math.Inf(1), solved
	}
	t.placeArc(t.arc, false)
	guess := 1.0
	if t.load() == solved {
		if factor, end := t.bishop(); end == solved && factor > 0.01 && factor < 100 {
			guess = 1 / factor
		}
	}
	return shareOfStrength(func(share float64) float64 {
		if t.placeSpiral(share*tanPhi) != solved {
			return math.NaN()
		}
		cohesion, drive, _ := t.spiralMoments()
		return share*cohesion - drive
	}, guess)
}

// spiral describes the one in place, up to the foot of any crack.
func (t *trial) spiral() Spiral {
	head, toe := t.base.last().plus(t.centre, -1), t.base[0].plus(t.centre, -1)
	return Spiral{
		Pole: t.world(t.centre), HeadRadius: math.Hypot(head.X, head.Y), ToeRadius: math.Hypot(toe.X, toe.Y),
		Sweep: math.Atan2(toe.cross(head), toe.dot(head)) / degree, Dip: math.Atan2(-head.Y, head.X) / degree,
	}
}

// describeSpiral takes Fröhlich's factor on the spiral of the whole friction angle between the same
// ends, where the ground has room for that.
func (t *trial) describeSpiral(r *Result) {
	r.Spiral = new(t.spiral())
	other, soil := newTrial(t.frame, t.Analysis), t.soil()
	if other.arc = t.arc; other.placeSpiral(math.Tan(soil.FrictionAngle*degree)) == solved {
		_, drive, weight := other.spiralMoments()
		if factor := other.spiral().Frohlich(soil.Cohesion, soil.FrictionAngle, weight, drive/weight); factor > 0 && !math.IsInf(factor, 0) {
			r.Frohlich = factor
		}
	}
}
