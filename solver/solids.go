package solver

import (
	"context"
	"math"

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
func (s Search) breadths(l *land) (list []breadth) {
	half := (l.across.To - l.across.From) / 2
	b := breadth{offset: l.across.From + half, halfWidth: half, endShare: 1}
	if s.Shape == Cylindrical {
		b.cone, b.endShare = s.Ends == ConeEnds, 0.3
	}
	list = append(list, b)
	if l.bands == nil && s.Shape == Cylindrical {
		b.endShare = 0.05
		return append(list, b)
	}
	for parts := 2.0; parts <= 4 && l.bands != nil; parts *= 2 {
		for b.halfWidth, b.offset = half/parts, l.across.From+half/parts; b.offset < l.across.To-b.halfWidth/2; b.offset += b.halfWidth {
			list = append(list, b)
		}
	}
	return list
}

func (s Search) huntSolids(ctx context.Context, m *Model, a Analysis, b breadth) *hunt {
	h := newHunt(ctx, m.through(b.offset), a, s)
	for _, d := range h.sides {
		d.body = newBody(m, d.trial, b)
	}
	return h
}

func (s Search) analyzeSolids(ctx context.Context, m *Model, a Analysis) (Result, error) {
	coarse := a
	coarse.Slices = min(a.Slices, 16)
	var h *hunt
	best, tried := nothing, 0
	for _, b := range s.breadths(&m.land) {
		next := s.huntSolids(ctx, m, coarse, b)
		if circles := next.searchCircles(); h == nil || (len(circles) > 0 && circles[0].factor < best.factor) {
			h, best = next, append(circles, nothing)[0]
		}
		tried += next.tried
	}
	if best.factor < astray {
		d := best.side
		h = s.huntSolids(ctx, m, a, d.body.breadth)
		best = h.sides[d.body.side].refineSolid(best.arc, &m.land)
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
func (d *side) refineSolid(start arc, l *land) found {
	from, best := d.body.breadth, circleStart{found: nothing}
	shape := from
	problem := minimize.Problem{Dimensions: 3, Value: func(v minimize.Vector) float64 {
		b := &d.body.breadth
		if *b = from; d.hunt.Shape == Cylindrical {
			b.endShare = clamp(v[3], 0.01, 1)
		}
		if l.bands != nil {
			// The middle stays near the section in which the circle is drawn.
			b.offset = clamp(v[4], from.offset-from.halfWidth/2, from.offset+from.halfWidth/2)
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
	} else if d.hunt.Shape == Cylindrical {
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
