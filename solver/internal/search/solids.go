package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// The search for a solid runs the circular search with each of a few shapes across the slope, on
// coarser columns, and then refines the shape and the circle together.

// breadths lists the shapes to start from. In extruded ground the widest slide is the worst.
func (s Limits) breadths(ctx context.Context, m *section.Hill, a method.Options) (list []method.Breadth) {
	l, shares := &m.Land, []float64{1}
	if !s.Ellipsoids {
		shares = []float64{0.3}
		if l.Bands == nil {
			shares = []float64{1, 0.3, 0.05}
		}
	}
	add := func(offset, half float64) {
		half = min(half, (l.Across.To-l.Across.From)/2)
		for _, share := range shares {
			b := method.Breadth{Offset: geom.Clamp(offset, l.Across.From+half, l.Across.To-half), HalfWidth: half, EndShare: share, Cone: s.Cones}
			if !slices.Contains(list, b) {
				list = append(list, b)
			}
		}
	}
	width := l.Across.To - l.Across.From
	if add(0, width/2); l.Bands == nil {
		return list
	}
	for _, share := range []float64{0.25, 0.5, 0.75} {
		add(l.Across.From+share*width, width/4)
	}
	for _, offset := range s.weakestOffsets(ctx, m, a) {
		for _, heights := range []float64{1, 2.5, 6} {
			add(offset, heights*l.FrameAt(offset, 0, nil).Relief)
		}
	}
	return list
}

// weakestOffsets returns the three places, at or between the given sections, whose factors in two
// dimensions are least. A steep stretch may be a small part of the terrain.
func (s Limits) weakestOffsets(ctx context.Context, m *section.Hill, a method.Options) []float64 {
	var offsets []float64
	for i, offset := range m.Land.Offsets[1:] {
		offsets = append(offsets, (m.Land.Offsets[i]+offset)/2)
	}
	offsets = append(offsets, m.Land.Offsets...)
	factors := map[float64]float64{}
	a.Method = a.Method.Planar()
	for _, offset := range offsets {
		factors[offset] = append(NewHunt(ctx, m.Through(offset), a, s).searchCircles(), nothing)[0].Factor
	}
	slices.SortStableFunc(offsets, func(a, b float64) int { return cmp.Compare(factors[a], factors[b]) })
	return offsets[:3]
}

func (s Limits) huntSolids(ctx context.Context, m *section.Hill, a method.Options, b method.Breadth) *Hunt {
	h := NewHunt(ctx, m.Through(b.Offset), a, s)
	for _, d := range h.Sides {
		d.Body = method.NewBody(m, d.Trial, b)
	}
	return h
}

// bestOf runs the circular search with each shape.
func (s Limits) bestOf(ctx context.Context, m *section.Hill, a method.Options, shapes []method.Breadth) (h *Hunt, best Found, tried int) {
	for _, b := range shapes {
		next := s.huntSolids(ctx, m, a, b)
		if lowest := append(next.searchCircles(), nothing)[0]; h == nil || lowest.Factor < best.Factor {
			h, best = next, lowest
		}
		tried += next.Tried
	}
	return h, best, tried
}

// SearchSolids returns the lowest solid, and the hunt that found it.
func (s Limits) SearchSolids(ctx context.Context, m *section.Hill, a method.Options) (*Hunt, Found) {
	coarse := a
	coarse.Count = min(a.Count, 16)
	h, best, tried := s.bestOf(ctx, m, coarse, s.breadths(ctx, m, coarse))
	if best.Factor < Astray && m.Land.Bands != nil {
		// The slide's middle is found first, so that its circle can be drawn in the section there.
		d, first := best.Side, best.Side.Body.Breadth
		d.refineSolid(best.Arc, &m.Land, first.HalfWidth/2)
		again, moved, more := s.bestOf(ctx, m, coarse, []method.Breadth{d.Body.Breadth})
		if d.Body.Breadth, tried = first, tried+more; moved.Factor < best.Factor {
			h, best = again, moved
		}
	}
	if best.Factor < Astray {
		d := best.Side
		h = s.huntSolids(ctx, m, a, d.Body.Breadth)
		best = h.Sides[d.Body.Side].refineSolid(best.Arc, &m.Land, 0)
		tried += h.Tried
		if other, lower := s.fromSection(ctx, m, a, best); lower.Factor < best.Factor {
			h, best = other, lower
		}
	}
	h.Tried = tried
	return h, best
}

// fromSection refines a solid on the section's own lowest circle, if that lies elsewhere. Coarse
// columns can miss a narrow low, such as a slab in front of a flooded crack.
func (s Limits) fromSection(ctx context.Context, m *section.Hill, a method.Options, best Found) (*Hunt, Found) {
	planar, breadth := a, best.Side.Body.Breadth
	planar.Method = a.Method.Planar()
	flat := append(NewHunt(ctx, m.Through(breadth.Offset), planar, s).searchCircles(), nothing)[0]
	if flat.Factor >= best.Factor || flat.Arc.Toe.Distance(best.Arc.Toe)+flat.Arc.Head.Distance(best.Arc.Head) < best.Arc.Half()/2 {
		return nil, nothing
	}
	h := s.huntSolids(ctx, m, a, breadth)
	return h, h.Sides[int(1-flat.Side.Sign)/2].refineSolid(flat.Arc, &m.Land, 0)
}

// refineSolid descends from an arc and the side's shape, and leaves the side with the best shape.
// In lofted ground the middle may move by up to wander.
func (d *Side) refineSolid(start geom.Arc, l *section.Land, wander float64) Found {
	from, best := d.Body.Breadth, circleStart{Found: nothing}
	shape := from
	problem := minimize.Problem{Dimensions: 3, Value: func(v minimize.Vector) float64 {
		b := &d.Body.Breadth
		if *b = from; !d.Hunt.Ellipsoids {
			b.EndShare = geom.Clamp(v[3], 0.001, 1)
		}
		if l.Bands != nil {
			b.Offset = geom.Clamp(v[4], from.Offset-wander, from.Offset+wander)
			b.HalfWidth = geom.Clamp(v[5], from.HalfWidth/8, min(b.Offset-l.Across.From, l.Across.To-b.Offset))
		}
		before := best.Factor
		value := d.tryCircle(v, nil, &best)
		if best.Factor < before {
			shape = *b
		}
		return value
	}}
	if l.Bands != nil {
		problem.Dimensions = 6
	} else if !d.Hunt.Ellipsoids {
		problem.Dimensions = 4
	}
	half := start.Half()
	at := minimize.Vector{d.stationNear(start.Toe), d.stationNear(start.Head), bulgeOf(start), from.EndShare, from.Offset, from.HalfWidth}
	step := minimize.Vector{half / 10, half / 10, -0.05, from.EndShare / 2, from.HalfWidth / 4, from.HalfWidth / 4}
	at, _ = problem.Compass(at, step, 0.2, 100)
	at, _ = problem.Simplex(at, step, 0.02, 80*problem.Dimensions)
	problem.Compass(at, step, 0.02, 200)
	d.Body.Breadth = shape
	return best.Found
}
