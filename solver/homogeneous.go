package solver

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// Chart holds the numbers by which a homogeneous slope is looked up in Taylor's and Janbu's charts.
// With no cohesion, StabilityNumber and Lambda are +Inf.
type Chart struct {
	// Height is that of the ground over the slide.
	Height float64
	// StabilityNumber is Janbu's N = FγH ÷ c; Taylor's number is its reciprocal.
	StabilityNumber float64
	// Lambda is γH tan φ ÷ c.
	Lambda float64
	// CriticalHeight is that at which a slope of this shape has a factor of 1, with its water and
	// loads in proportion. It is +Inf when friction alone holds the slope.
	CriticalHeight float64
}

func (m Method) homogeneous() bool { return m == LogSpiral || m == FrictionCircle }

// checkHomogeneous allows one soil, on a level firm base.
func (c *checker) checkHomogeneous(f *frame, method Method) {
	refuse := func(what string) {
		c.fail("method", "%s needs one uniform soil on a level base, and this section has %s; use Bishop or Spencer", method, what)
	}
	first := f.soil()
	for i := range f.cells {
		switch m := &f.materials[f.cells[i].material]; {
		case f.cells[i].bedrock:
			if f.cells[i].floating {
				refuse("a boulder")
			}
		case m.Cohesion != first.Cohesion || m.FrictionAngle != first.FrictionAngle || m.UnitWeight != first.UnitWeight:
			refuse("both " + first.Name + " and " + m.Name)
		case m.CohesionGradient.Rate != 0:
			refuse("a cohesion that rises with depth")
		}
	}
	if low, high := f.floor.elevations(); high-low > 1e-3*f.relief {
		refuse("sloping bedrock")
	}
	if len(f.members) > 0 {
		refuse("supports")
	}
}

// soil returns the first material that can slide.
func (f *frame) soil() *Material {
	for i := range f.cells {
		if !f.cells[i].bedrock {
			return &f.materials[f.cells[i].material]
		}
	}
	return &f.materials[0]
}

// shareOfStrength finds the share 1/F at which spare, which grows with it, is zero. It starts from a
// guess, and gives up where spare is NaN.
func shareOfStrength(spare func(share float64) float64, guess float64) (float64, outcome) {
	near, atNear := guess, spare(guess)
	for step := 1.04; !math.IsNaN(atNear); step *= step {
		next := near * math.Pow(step, -math.Copysign(1, atNear))
		switch {
		case next < negligible:
			return math.Inf(1), solved
		case next > 1/negligible:
			return 0, solved
		}
		atNext := spare(next)
		if atNear*atNext <= 0 {
			if share, ok := minimize.Root(spare, near, atNear, next, atNext, 1e-5); ok {
				return 1 / share, solved
			}
			break
		}
		near, atNear = next, atNext
	}
	return 0, leavesGround
}

// frictionCircle is Taylor's (1937) method. The cohesion's resultant lies along the chord, and that
// of the normal and frictional forces, P, touches a circle of radius K·r·sin φm, so that
//
//	drive = c·L·r ÷ F + |P|·K·r·sin φm, with tan φm = tan φ ÷ F.
//
// K = (1 − (2θ/π)²) ÷ cos θ is his correction for a half sine of stress over an arc of 2θ.
func (t *trial) frictionCircle() (float64, outcome) {
	if t.lifted {
		return 0, entersBedrock
	}
	var load, cohesion Point // X towards the head, and Y up
	drive, resist, tanPhi := 0.0, 0.0, t.slices[0].tanPhi
	for i := range t.slices {
		s := &t.slices[i]
		load = load.plus(Point{-s.push - s.pore*s.width*s.rise, s.pore*s.width - s.weight}, 1)
		cohesion = cohesion.plus(Point{1, s.rise}, s.cohesion*s.width)
		drive, resist = drive+s.weight*(s.x-t.centre.X)+s.push*(t.centre.Y-s.y)-s.couple, resist+s.cohesion*s.length()*t.radius
	}
	if drive <= negligible*resist {
		return math.Inf(1), solved
	}
	chord := t.base.last().plus(t.base[0], -1)
	half := math.Asin(math.Min(math.Hypot(chord.X, chord.Y)/(2*t.radius), 0.9999))
	arm := t.radius * (1 - 4*half*half/(math.Pi*math.Pi)) / math.Cos(half)
	return shareOfStrength(func(share float64) float64 {
		pressing, friction := load.plus(cohesion, share), tanPhi*t.frictionShare(share)
		if chord.cross(pressing) > 0 { // water lifts the mass
			friction = 0
		}
		return share*resist + math.Hypot(pressing.X, pressing.Y)*arm*friction/math.Sqrt(1+friction*friction) - drive
	}, 1)
}

func (t *trial) frictionShare(share float64) float64 {
	if t.cohesionOnly {
		return 1
	}
	return share
}

// chart solves again with all the friction in use. The factor is then on the cohesion alone, and so
// on the height.
func (m *Model) chart(ctx context.Context, a Analysis, r *Result) (*Chart, error) {
	f := m.frames[0]
	soil := f.soil()
	low, high := f.worldLine(f.ground).between(r.Surface[0].X-f.endSlack(), r.Surface.last().X+f.endSlack()).elevations()
	c := &Chart{Height: high - low, StabilityNumber: math.Inf(1), Lambda: math.Inf(1)}
	if soil.Cohesion == 0 {
		if r.Factor >= 1 {
			c.CriticalHeight = math.Inf(1)
		}
		return c, nil
	}
	perCohesion := soil.UnitWeight * c.Height / soil.Cohesion
	c.StabilityNumber, c.Lambda = r.Factor*perCohesion, perCohesion*math.Tan(soil.FrictionAngle*degree)
	a.cohesionOnly, c.CriticalHeight = true, math.Inf(1)
	if again, err := a.Surface.analyze(ctx, m, a); err == nil {
		c.CriticalHeight = c.Height * again.Factor
	}
	return c, ctx.Err()
}
