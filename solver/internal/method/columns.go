package method

import (
	"cmp"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// A solid is cut into rows across the slope. Each row is a circle in its own section, and its slices
// are the columns. On a surface of revolution of radius r(y), a base's area is its length × the
// row's width × k, and the cosine of its dip is cos α ÷ k, with k = √(1 + r′²) the same along a row.

// Breadth is a solid's shape across the slope.
type Breadth struct {
	Offset, HalfLength, EndLength float64
	Cone                          bool
	// HalfWidth, when set, is that of the sliding mass, of which each end takes endShare. The two
	// lengths then follow from the circle.
	HalfWidth, EndShare float64
}

// Body is a trial's working in three dimensions.
type Body struct {
	Breadth
	Model *section.Hill
	Side  int
	// row cuts the rows, one after another.
	row *Trial
	// reach is the share of an end's length at which it leaves the ground, and span the offsets of that.
	reach float64
	Span  geom.Range
}

// NewBody makes a trial's surfaces solids of one breadth.
func NewBody(m *section.Hill, t *Trial, b Breadth) *Body {
	a := t.Options
	a.Method = a.Method.Planar()
	return &Body{Breadth: b, Model: m, Side: int(1-t.Sign) / 2, row: NewTrial(t.Frame, a)}
}

// reachOf returns the range of x in which rows look for the mass. In lofted ground it may lie
// farther uphill than in the middle, and a row that missed it would leave its side open.
func (b *Body) reachOf(t *Trial) geom.Range {
	if b.Model.Land.Bands != nil {
		return geom.Range{From: t.Base[0].X, To: t.Centre.X + t.Radius}
	}
	return geom.Range{From: t.Base[0].X, To: t.Head.X}
}

// Fit finds where the ends of the solid on t's circle leave the ground.
func (b *Body) Fit(t *Trial) {
	mass := b.reachOf(t)
	nearest := t.Clearance(t.Centre, mass)
	if b.Model.Land.Bands != nil {
		half := cmp.Or(b.HalfWidth, b.HalfLength+b.EndLength)
		for i := -4.0; i <= 4; i++ {
			nearest = min(nearest, b.Model.Land.FrameAt(b.Offset+half*i/4, b.Side, nil).Clearance(t.Centre, mass))
		}
	}
	ratio := min(nearest/t.Radius, 1-1e-12)
	if b.reach = math.Sqrt(1 - ratio*ratio); b.Cone {
		b.reach = 1 - ratio
	}
	if b.HalfWidth > 0 {
		// An end steeper than 2 in 1 is a wall, on which these methods find no friction.
		end := min(b.HalfWidth, max(b.EndShare*b.HalfWidth, (t.Radius-nearest)/2))
		b.HalfLength, b.EndLength = b.HalfWidth-end, end/b.reach
	}
	half := b.HalfLength + b.reach*b.EndLength
	b.Span = geom.Range{From: b.Offset - half, To: b.Offset + half}
}

// CutsAt says whether the solid is under the ground at an offset.
func (b *Body) CutsAt(t *Trial, offset float64) bool {
	along := geom.Clamp((math.Abs(offset-b.Offset)-b.HalfLength)/b.EndLength, 0, 1)
	return along < 1 && t.Radius*b.taper(along) > b.Model.Land.FrameAt(offset, b.Side, t.Frame).Clearance(t.Centre, b.reachOf(t))+t.EndSlack()
}

// taper is the share of the radius that is left at a share of an end's length.
func (b *Body) taper(along float64) float64 {
	if b.Cone {
		return 1 - along
	}
	return math.Sqrt(1 - along*along)
}

// Row is a band of the solid.
type Row struct{ Offset, Width, radius, Stretch float64 }

// endRow returns the ith of n rows of an end, at its distance from the middle. Rows narrow towards
// the edge, where the mass thins out fast.
func (b *Body) endRow(radius float64, i, n int) Row {
	at := func(part float64) (along, r float64) {
		part /= float64(n)
		along = b.reach * part * (2 - part)
		return along * b.EndLength, radius * b.taper(along)
	}
	y0, r0 := at(float64(i))
	y, r := at(float64(i) + 0.5)
	y1, r1 := at(float64(i + 1))
	slope := (r1 - r0) / (y1 - y0)
	return Row{b.HalfLength + y, y1 - y0, r, math.Sqrt(1 + slope*slope)}
}

// EachRow visits the rows that cut the ground, in order of offset, each with its slices loaded. With
// fold, a solid in extruded ground is visited on one side only, at twice the width.
func (b *Body) EachRow(t *Trial, fold bool, visit func(w *Trial, r Row)) section.Outcome {
	land, w := &b.Model.Land, b.row
	w.shallower = t.crackShortBy
	ends, middle := max(4, t.Count/2), 0
	if b.HalfLength > 0 {
		middle = 1
		if land.Bands != nil {
			middle = ends
		}
	}
	first, mass := -ends-middle, b.reachOf(t)
	if fold = fold && land.Bands == nil; fold {
		first = 0
	}
	for n := first; n < ends+middle; n++ {
		i, sign := n, 1.0
		if n < 0 {
			i, sign = -n-1, -1
		}
		var r Row
		if width := b.HalfLength / float64(middle); i < middle {
			r = Row{width * (float64(i) + 0.5), width, t.Radius, 1}
		} else {
			r = b.endRow(t.Radius, i-middle, ends)
		}
		if r.Offset = b.Offset + sign*r.Offset; fold {
			r.Width *= 2
		}
		w.Frame = land.FrameAt(r.Offset, b.Side, t.Frame)
		switch cuts, end := w.placeRow(t.Centre, r.radius, mass); {
		case end != section.Solved:
			return end
		case cuts:
			visit(w, r)
		}
	}
	return section.Solved
}

// placeRow loads the slices of a circle, over the stretch under the ground that most overlaps mass.
func (t *Trial) placeRow(centre geom.Point, radius float64, mass geom.Range) (cuts bool, end section.Outcome) {
	radius *= 1 - 1e-7 // so that a circle through a corner of the ground ends there
	span := t.SpanUnder(centre, radius, mass)
	if span.To-span.From < 1e-4*(mass.To-mass.From) {
		return false, section.Solved
	}
	under := func(x float64) geom.Point {
		return geom.Pt(x, centre.Y-math.Sqrt(math.Max(0, radius*radius-(x-centre.X)*(x-centre.X))))
	}
	a := geom.Arc{Toe: under(span.From), Head: under(span.To)}
	open := span.To >= centre.X+radius && t.Buried(a.Head, -1) > t.EndSlack()
	if (span.From <= max(t.Left, centre.X-radius) && t.Buried(a.Toe, 1) > t.EndSlack()) || (span.To >= t.Right && t.Buried(a.Head, -1) > t.EndSlack()) {
		return false, section.LeavesGround
	}
	half := a.Half()
	a.Offset = math.Sqrt(math.Max(0, radius*radius-half*half))
	t.PlaceArc(a, open)
	if end = t.load(); end == section.LeavesGround && span.To-span.From < 0.02*(mass.To-mass.From) { // a sliver at the very edge
		return false, section.Solved
	}
	return true, end
}
