package solver

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// EndShape is how a [Solid] closes.
type EndShape string

// The shapes of an end.
const (
	EllipsoidEnds EndShape = "Ellipsoid"
	ConeEnds      EndShape = "Cone"
)

// Solid is a slip surface in three dimensions: a cylinder whose axis runs across the slope, with a
// cone or half an ellipsoid on each end. With no HalfLength and ellipsoid ends it is an ellipsoid.
type Solid struct {
	Circle
	// Offset is that of its middle.
	Offset                float64
	HalfLength, EndLength float64
	// Ends defaults to EllipsoidEnds.
	Ends EndShape
}

// Body is the sliding mass of an analysis by columns. The result's surface is that through its middle.
type Body struct {
	Solid Solid
	// Ground is that of the section through its middle.
	Ground Line
	// Outline is the mass in plan: X as in the section, and Y the offset.
	Outline       []Point
	Volume, Width float64
	Columns       int
}

func (s Solid) field() string {
	if s.HalfLength == 0 && s.Ends != ConeEnds {
		return "surface.ellipsoid"
	}
	return "surface.cylinder"
}

func (c *checker) ends(field string, ends EndShape) {
	if ends != "" && ends != EllipsoidEnds && ends != ConeEnds {
		c.fail(field, "must be Ellipsoid or Cone, not %q", ends)
	}
}

func (s Solid) check(c *checker, m *Model, a Analysis) {
	at := s.field() + "."
	if !method.Name(a.Method).Columns() {
		c.fail(s.field(), "is a surface in three dimensions; use the method Bishop3D or Hovland")
	}
	c.point(path{}, at+"center", s.Center)
	c.positive(path{}, at+"radius", s.Radius)
	c.within(path{}, at+"offset", s.Offset, max(m.hill.Land.Across.From, -geom.MaxMagnitude), min(m.hill.Land.Across.To, geom.MaxMagnitude))
	c.nonNegative(path{}, at+"halfLength", s.HalfLength)
	c.positive(path{}, at+"endLength", s.EndLength)
	c.ends(at+"ends", s.Ends)
	if c.err == nil {
		_, c.err = s.place(m, a)
	}
}

func (s Solid) place(m *Model, a Analysis) (*method.Trial, error) {
	t, err := s.Circle.place(m.through(s.Offset), a, s.field())
	if err != nil {
		return nil, err
	}
	t.Body = method.NewBody(m.hill, t, method.Breadth{Offset: s.Offset, HalfLength: s.HalfLength, EndLength: s.EndLength, Cone: s.Ends == ConeEnds})
	if t.Body.Fit(t); t.Body.CutsAt(t, m.hill.Land.Across.From) || t.Body.CutsAt(t, m.hill.Land.Across.To) {
		return nil, invalid(s.field(), "cuts the ground from the offset %.4g to %.4g, beyond the terrain's %g to %g", t.Body.Span.From, t.Body.Span.To, m.hill.Land.Across.From, m.hill.Land.Across.To)
	}
	return t, nil
}

func (s Solid) analyze(ctx context.Context, m *Model, a Analysis) (Result, error) {
	t, err := s.place(m, a)
	if err != nil {
		return Result{}, err
	}
	r, err := solution{t, m, a}.conclude(s.field())
	a.Method = Method(method.Name(a.Method).Planar())
	if flat, err := s.Circle.analyze(ctx, m.through(s.Offset), a); err == nil {
		r.Factor2D = flat.Factor
	}
	return r, err
}

func (t solution) describeBody(r *Result) {
	b := t.Body
	r.Body = &Body{
		Solid:  Solid{Circle: *r.Circle, Offset: b.Offset, HalfLength: b.HalfLength, EndLength: b.EndLength, Ends: EllipsoidEnds},
		Ground: worldLine(t.Frame, t.Ground), Width: b.Span.To - b.Span.From,
	}
	if b.Cone {
		r.Body.Solid.Ends = ConeEnds
	}
	var heads []Point
	b.EachRow(t.Trial, false, func(w *method.Trial, row method.Row) {
		for _, offset := range []float64{row.Offset - row.Width/2, row.Offset + row.Width/2} {
			if row.Stretch > 1 || b.Model.Land.Bands != nil { // narrow rows are joined at their middles
				offset = row.Offset
			}
			r.Body.Outline = append(r.Body.Outline, Point{world(t.Frame, w.Base[0]).X, offset})
			heads = append(heads, Point{world(t.Frame, w.Base.Last()).X, offset})
		}
		r.Body.Volume += row.Width * w.Area()
		r.Body.Columns += len(w.Slices)
	})
	for i := range heads {
		r.Body.Outline = append(r.Body.Outline, heads[len(heads)-1-i])
	}
	frictional, least := false, math.Inf(1)
	for i := range t.Slices {
		if s := &t.Slices[i]; s.Rise < 0 && t.Method == method.Bishop3D && r.Factor > 0 {
			least = math.Min(least, s.MAlpha(r.Factor, 0))
		}
		frictional = frictional || t.Slices[i].TanPhi > 0
	}
	if least < section.LeastMAlpha {
		r.warn(SmallMAlpha, "m-alpha falls to %.2f: the ends or the toe rise too steeply for their friction, and the factor may be too high", least)
	}
	if frictional && t.Method == method.Hovland {
		r.warn(NoSideForces, "%s", hovlandWarning+"; Bishop3D gives the answer")
	}
}

const hovlandWarning = "Hovland's method leaves out the forces between columns, and so understates the factor in frictional soil (Azzouz and Baligh 1978)"
