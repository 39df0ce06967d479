package solver

import (
	"context"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

func (line Polyline) check(c *checker, m *Model, a Analysis) {
	if a.Method == Bishop {
		c.fail("surface.polyline", "%s", needsCircle(a.Method))
	}
	c.points("surface.polyline", line, 2)
	if c.err == nil && !c.placesLater {
		_, c.err = line.place(m, a)
	}
}

func (line Polyline) analyze(_ context.Context, m *Model, a Analysis) (Result, error) {
	t, err := line.place(m, a)
	if err != nil {
		return Result{}, err
	}
	return solution{t, m, a}.conclude("surface.polyline")
}

// ordered returns the polyline from left to right.
func (line Polyline) ordered() (geom.Line, error) {
	out := inner(line)
	sign := math.Copysign(1, out.Last().X-out[0].X)
	for i := 1; i < len(out); i++ {
		at := path{"surface.polyline", i}.dot("")
		if sign*(out[i].X-out[i-1].X) < 0 {
			return nil, invalid(at, "the surface doubles back: x goes from %g to %g", out[i-1].X, out[i].X)
		}
		if out[i].X == out[i-1].X && out[i].Y != out[i-1].Y && i > 1 && i < len(out)-1 {
			return nil, invalid(at, "only the head of a surface may be vertical")
		}
	}
	if out[0].X == out.Last().X {
		return nil, failure(section.LeavesGround, "surface.polyline")
	}
	if sign < 0 {
		slices.Reverse(out)
	}
	return geom.Straighten(out), nil
}

func (line Polyline) place(m *Model, a Analysis) (*method.Trial, error) {
	const field = "surface.polyline"
	whole, err := line.ordered()
	if err != nil {
		return nil, err
	}
	f := m.hill.Frames[0]
	local := f.LocalLine(whole)
	var xs []float64
	geom.EachSpan(local, f.Ground, f.Left, f.Right, f.Tolerance, func(x, _ float64, _, _ geom.Linear) { xs = append(xs, x) })
	return weakest(f.Masses(local.At, geom.AppendXs(xs, f.Floor), local[0].X, local.Last().X), a, field, func(span geom.Range) (*method.Trial, error) {
		return placePart(m, a, whole, span)
	})
}

// placePart places the part of a polyline that lies under one mass.
func placePart(m *Model, a Analysis, whole geom.Line, span geom.Range) (_ *method.Trial, err error) {
	const field = "surface.polyline"
	f := m.hill.Frames[0]
	local := f.LocalLine(whole).Between(span.From, span.To)
	geom.EachSpan(local, f.Floor, span.From, span.To, f.Tolerance, func(x0, x1 float64, surface, floor geom.Linear) {
		for _, x := range []float64{x0, x1} {
			if p := world(f, geom.Pt(x, surface.At(x))); floor.At(x)-surface.At(x) > f.EndSlack() && err == nil {
				err = invalid(field, "passes into bedrock or under the section's bottom at [%.6g, %.6g]", p.X, p.Y)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	t := m.downhill(a, func(t *method.Trial) {
		base := t.LocalLine(f.WorldLine(local))
		t.PlaceLine(base, t.Buried(base.Last(), -1) > t.EndSlack())
	})
	// A buried head is the foot of a crack: one drawn as a vertical piece, or the tension crack.
	drawn := t.LocalLine(whole)
	drawnCrack := drawn[len(drawn)-2].X == drawn.Last().X
	for _, end := range []struct {
		geom.Point
		depth float64
		open  bool
	}{{t.Base[0], t.Buried(t.Base[0], 1), false}, {t.Head, t.Buried(t.Head, -1) - t.Crack.Depth, drawnCrack}} {
		if p := world(t.Frame, end.Point); end.depth > t.EndSlack() && !end.open {
			return nil, invalid(field, "ends under the ground at [%.6g, %.6g]; both ends must reach the ground inside the section", p.X, p.Y)
		}
	}
	return t, checkInnerAngles(t)
}
