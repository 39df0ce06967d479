package solver

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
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

// checkHomogeneous allows one soil, on a level firm base.
func (c *checker) checkHomogeneous(model *Model, a *Analysis) {
	f := model.hill.Frames[0]
	refuse := func(what string) {
		c.fail("method", "%s needs one uniform soil on a level base, and this section has %s; use Bishop or Spencer", a.Method, what)
	}
	first, laws := &model.materials[materialIndex(model.materials, f.Soil().Name)], model.soils(model.materials, a)
	for i := range f.Cells {
		switch m := &model.materials[f.Cells[i].Material]; {
		case f.Cells[i].Bedrock:
			if f.Cells[i].Floating {
				refuse("a boulder")
			}
		case !laws[f.Cells[i].Material].Strength.IsStraight():
			refuse("a strength in " + m.Name + " that is more than a cohesion and a friction angle")
		case m.Cohesion != first.Cohesion || m.FrictionAngle != first.FrictionAngle || m.UnitWeight != first.UnitWeight:
			refuse("both " + first.Name + " and " + m.Name)
		case m.CohesionGradient.Rate != 0:
			refuse("a cohesion that rises with depth")
		}
	}
	if low, high := f.Floor.Elevations(); high-low > 1e-3*f.Relief {
		refuse("sloping bedrock")
	}
	if len(f.Members) > 0 {
		refuse("supports")
	}
}

// soil returns the first material that can slide, with its strength as the analysis has it.
func (m *Model) soil() Material {
	soil := m.hill.Frames[0].Soil()
	return Material{UnitWeight: soil.UnitWeight, Cohesion: soil.Strength.CohesionAt(0), FrictionAngle: degreesOf(soil.Strength.TanPhi)}
}

// chart solves again with all the friction in use. The factor is then on the cohesion alone, and so
// on the height.
func (m *Model) chart(ctx context.Context, a Analysis, r *Result) (*Chart, error) {
	f := m.hill.Frames[0]
	soil := m.soil()
	low, high := f.WorldLine(f.Ground).Between(r.Surface[0].X-f.EndSlack(), r.Surface.last().X+f.EndSlack()).Elevations()
	c := &Chart{Height: high - low, StabilityNumber: math.Inf(1), Lambda: math.Inf(1)}
	if soil.Cohesion == 0 {
		if r.Factor >= 1 {
			c.CriticalHeight = math.Inf(1)
		}
		return c, nil
	}
	perCohesion := soil.UnitWeight * c.Height / soil.Cohesion
	c.StabilityNumber, c.Lambda = r.Factor*perCohesion, perCohesion*math.Tan(soil.FrictionAngle*geom.Degree)
	a.cohesionOnly, c.CriticalHeight = true, math.Inf(1)
	if again, err := a.Surface.analyze(ctx, m, a); err == nil {
		c.CriticalHeight = c.Height * again.Factor
	}
	return c, ctx.Err()
}
