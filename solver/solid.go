package solver

import (
	"context"
	"math"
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

func (m Method) columns() bool { return m == Bishop3D || m == Hovland }

// planar returns the method in two dimensions that a method by columns extends.
func (m Method) planar() Method {
	if m == Hovland {
		return Ordinary
	}
	return Bishop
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
	if !a.Method.columns() {
		c.fail(s.field(), "is a surface in three dimensions; use the method Bishop3D or Hovland")
	}
	c.point(path{}, at+"center", s.Center)
	c.positive(path{}, at+"radius", s.Radius)
	c.within(path{}, at+"offset", s.Offset, max(m.land.across.From, -maxMagnitude), min(m.land.across.To, maxMagnitude))
	c.nonNegative(path{}, at+"halfLength", s.HalfLength)
	c.positive(path{}, at+"endLength", s.EndLength)
	c.ends(at+"ends", s.Ends)
	if c.err == nil {
		_, c.err = s.place(m, a)
	}
}

// through returns the model of the section at an offset.
func (m *Model) through(offset float64) *Model {
	return &Model{frames: [2]*frame{m.land.frameAt(offset, 0, m.frames[0]), m.land.frameAt(offset, 1, m.frames[1])}, land: m.land}
}

func (s Solid) place(m *Model, a Analysis) (*trial, error) {
	t, err := s.Circle.place(m.through(s.Offset), a, s.field())
	if err != nil {
		return nil, err
	}
	t.body = newBody(m, t, breadth{offset: s.Offset, halfLength: s.HalfLength, endLength: s.EndLength, cone: s.Ends == ConeEnds})
	if t.body.fit(t); t.body.cutsAt(t, m.land.across.From) || t.body.cutsAt(t, m.land.across.To) {
		return nil, invalid(s.field(), "cuts the ground from the offset %.4g to %.4g, beyond the terrain's %g to %g", t.body.span.From, t.body.span.To, m.land.across.From, m.land.across.To)
	}
	return t, nil
}

func (s Solid) analyze(ctx context.Context, m *Model, a Analysis) (Result, error) {
	t, err := s.place(m, a)
	if err != nil {
		return Result{}, err
	}
	r, err := t.conclude(s.field())
	a.Method = a.Method.planar()
	if flat, err := s.Circle.analyze(ctx, m.through(s.Offset), a); err == nil {
		r.Factor2D = flat.Factor
	}
	return r, err
}

func (t *trial) describeBody(r *Result) {
	b := t.body
	r.Body = &Body{
		Solid:  Solid{Circle: *r.Circle, Offset: b.offset, HalfLength: b.halfLength, EndLength: b.endLength, Ends: EllipsoidEnds},
		Ground: t.worldLine(t.ground), Width: b.span.To - b.span.From,
	}
	if b.cone {
		r.Body.Solid.Ends = ConeEnds
	}
	var heads []Point
	b.eachRow(t, false, func(w *trial, row row) {
		for _, offset := range []float64{row.offset - row.width/2, row.offset + row.width/2} {
			if row.stretch > 1 || b.model.land.bands != nil { // narrow rows are joined at their middles
				offset = row.offset
			}
			r.Body.Outline = append(r.Body.Outline, Point{t.world(w.base[0]).X, offset})
			heads = append(heads, Point{t.world(w.base.last()).X, offset})
		}
		r.Body.Volume += row.width * w.area()
		r.Body.Columns += len(w.slices)
	})
	for i := range heads {
		r.Body.Outline = append(r.Body.Outline, heads[len(heads)-1-i])
	}
	frictional, least := false, math.Inf(1)
	for i := range t.slices {
		if s := &t.slices[i]; s.rise < 0 && t.Method == Bishop3D && r.Factor > 0 {
			least = math.Min(least, s.mAlpha(r.Factor, 0))
		}
		frictional = frictional || t.slices[i].tanPhi > 0
	}
	if least < leastMAlpha {
		r.warn(SmallMAlpha, "m-alpha falls to %.2f: the ends or the toe rise too steeply for their friction, and the factor may be too high", least)
	}
	if frictional && t.Method == Hovland {
		r.warn(NoSideForces, "%s", hovlandWarning+"; Bishop3D gives the answer")
	}
}

const hovlandWarning = "Hovland's method leaves out the forces between columns, and so understates the factor in frictional soil (Azzouz and Baligh 1978)"
