package solver

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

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
	tanPhi, sweep := math.Tan(frictionAngle*geom.Degree), s.Sweep*geom.Degree
	moment := cohesion * s.HeadRadius * s.HeadRadius * sweep
	if tanPhi > 1e-6 {
		moment = cohesion * (s.ToeRadius*s.ToeRadius - s.HeadRadius*s.HeadRadius) / (2 * tanPhi)
	}
	return 1 + (moment/weight-arm)/(arm+s.HeadRadius*math.Exp(sweep*tanPhi/2)*tanPhi*math.Sin(sweep/2+s.Dip*geom.Degree))
}

// spiral describes the one in place, up to the foot of any crack.
func (t solution) spiral() Spiral {
	head, toe := t.Base.Last().Plus(t.Centre, -1), t.Base[0].Plus(t.Centre, -1)
	return Spiral{
		Pole: world(t.Frame, t.Centre), HeadRadius: math.Hypot(head.X, head.Y), ToeRadius: math.Hypot(toe.X, toe.Y),
		Sweep: math.Atan2(toe.Cross(head), toe.Dot(head)) / geom.Degree, Dip: math.Atan2(-head.Y, head.X) / geom.Degree,
	}
}

// describeSpiral takes Fröhlich's factor on the spiral of the whole friction angle between the same
// ends, where the ground has room for that.
func (t solution) describeSpiral(r *Result) {
	r.Spiral = new(t.spiral())
	other, soil := solution{method.NewTrial(t.Frame, t.Options), t.model, t.asked}, t.model.soil()
	if other.Arc = t.Arc; other.PlaceSpiral(math.Tan(soil.FrictionAngle*geom.Degree)) == section.Solved {
		_, drive, weight := other.SpiralMoments()
		if factor := other.spiral().Frohlich(soil.Cohesion, soil.FrictionAngle, weight, drive/weight); factor > 0 && !math.IsInf(factor, 0) {
			r.Frohlich = factor
		}
	}
}
