package solver

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// The search for a solid runs the circular search with each of a few shapes across the slope, on
// coarser columns, and then refines the shape and the circle together.

func (s Search) checkSolids(c *checker, m *Model) {
	c.ends("surface.search.ends", s.Ends)
	if s.Shape == NonCircular {
		c.fail("surface.search.shape", "a search by columns takes Ellipsoid or Cylinder")
	}
	if math.IsInf(m.land.across.To, 1) {
		c.fail("surface.search", "a search by columns needs terrain.width or terrain.sections, because the wider a slide, the lower its factor")
	}
}

// breadths lists the shapes to start from. In extruded ground the widest slide is the worst.
func (s Search) breadths(ctx context.Context, m *Model, a Analysis) (list []breadth) {
	l, shares := &m.land, []float64{1}
	if s.Shape != Ellipsoid {
		shares = []float64{0.3}
		if l.bands == nil {
			shares = []float64{1, 0.3, 0.05}
		}
	}
	add := func(offset, half float64) {
		half = min(half, (l.across.To-l.across.From)/2)
		for _, share := range shares {
			b := breadth{offset: clamp(offset, l.across.From+half, l.across.To-half), halfWidth: half, endShare: share, cone: s.Ends == ConeEnds}
			if !slices.Contains(list, b) {
				list = append(list, b)
			}
		}
	}
	width := l.across.To - l.across.From
	if add(0, width/2); l.bands == nil {
		return list
	}
	for _, share := range []float64{0.25, 0.5, 0.75} {
		add(l.across.From+share*width, width/4)
	}
	for _, offset := range s.weakestOffsets(ctx, m, a) {
		for _, heights := range []float64{1, 2.5, 6} {
			add(offset, heights*l.frameAt(offset, 0, nil).relief)
		}
	}
	return list
}

// weakestOffsets returns the three places, at or between the given sections, whose factors in two
// dimensions are least. A steep stretch may be a small part of the terrain.
func (s Search) weakestOffsets(ctx context.Context, m *Model, a Analysis) []float64 {
	var offsets []float64
	for i, offset := range m.land.offsets[1:] {
		offsets = append(offsets, (m.land.offsets[i]+offset)/2)
	}
	offsets = append(offsets, m.land.offsets...)
	factors := map[float64]float64{}
	a.Method, s.Shape = a.Method.planar(), Circular
	for _, offset := range offsets {
		factors[offset] = append(newHunt(ctx, m.through(offset), a, s).searchCircles(), nothing)[0].factor
	}
	slices.SortStableFunc(offsets, func(a, b float64) int { return cmp.Compare(factors[a], factors[b]) })
	return offsets[:3]
}

func (s Search) huntSolids(ctx context.Context, m *Model, a Analysis, b breadth) *hunt {
	h := newHunt(ctx, m.through(b.offset), a, s)
	for _, d := range h.sides {
		d.body = newBody(m, d.trial, b)
	}
	return h
}

// bestOf runs the circular search with each shape.
func (s Search) bestOf(ctx context.Context, m *Model, a Analysis, shapes []breadth) (h *hunt, best found, tried int) {
	for _, b := range shapes {
		next := s.huntSolids(ctx, m, a, b)
		if lowest := append(next.searchCircles(), nothing)[0]; h == nil || lowest.factor < best.factor {
			h, best = next, lowest
		}
		tried += next.tried
	}
	return h, best, tried
}

func (s Search) analyzeSolids(ctx context.Context, m *Model, a Analysis) (Result, error) {
	coarse := a
	coarse.Slices = min(a.Slices, 16)
	h, best, tried := s.bestOf(ctx, m, coarse, s.breadths(ctx, m, coarse))
	if best.factor < astray && m.land.bands != nil {
		// The slide's middle is found first, so that its circle can be drawn in the section there.
		d, first := best.side, best.side.body.breadth
		d.refineSolid(best.arc, &m.land, first.halfWidth/2)
		again, moved, more := s.bestOf(ctx, m, coarse, []breadth{d.body.breadth})
		if d.body.breadth, tried = first, tried+more; moved.factor < best.factor {
			h, best = again, moved
		}
	}
	if best.factor < astray {
		d := best.side
		h = s.huntSolids(ctx, m, a, d.body.breadth)
		best = h.sides[d.body.side].refineSolid(best.arc, &m.land, 0)
		tried += h.tried
	}
	if h.tried = tried; ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	r, err := h.conclude(best)
	if r.Body != nil {
		a.Method, s.Shape = a.Method.planar(), Circular
		if flat, err := s.analyze(ctx, m.through(r.Body.Solid.Offset), a); err == nil {
			r.Factor2D = flat.Factor
		}
	}
	return r, err
}

// refineSolid descends from an arc and the side's shape, and leaves the side with the best shape.
// In lofted ground the middle may move by up to wander.
func (d *side) refineSolid(start arc, l *land, wander float64) found {
	from, best := d.body.breadth, circleStart{found: nothing}
	shape := from
	problem := minimize.Problem{Dimensions: 3, Value: func(v minimize.Vector) float64 {
		b := &d.body.breadth
		if *b = from; d.hunt.Shape != Ellipsoid {
			b.endShare = clamp(v[3], 0.01, 1)
		}
		if l.bands != nil {
			b.offset = clamp(v[4], from.offset-wander, from.offset+wander)
			b.halfWidth = clamp(v[5], from.halfWidth/8, min(b.offset-l.across.From, l.across.To-b.offset))
		}
		before := best.factor
		value := d.tryCircle(v, nil, &best)
		if best.factor < before {
			shape = *b
		}
		return value
	}}
	if l.bands != nil {
		problem.Dimensions = 6
	} else if d.hunt.Shape != Ellipsoid {
		problem.Dimensions = 4
	}
	half := start.half()
	most := start.bulgeAt(half * math.Abs(start.head.Y-start.toe.Y) / (start.head.X - start.toe.X))
	at := minimize.Vector{d.stationNear(start.toe), d.stationNear(start.head), start.bulgeAt(start.offset) / most, from.endShare, from.offset, from.halfWidth}
	step := minimize.Vector{half / 10, half / 10, -0.05, from.endShare / 2, from.halfWidth / 4, from.halfWidth / 4}
	at, _ = problem.Compass(at, step, 0.2, 100)
	at, _ = problem.Simplex(at, step, 0.02, 80*problem.Dimensions)
	problem.Compass(at, step, 0.02, 200)
	d.body.breadth = shape
	return best.found
}
