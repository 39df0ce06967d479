package section

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// WalkDepths visits base from the head down to the toe in spans over which its depth under the
// ground is linear, until visit returns false. A span lies on the piece that ends at base[piece].
func (f *Frame) WalkDepths(base geom.Line, visit func(piece int, x0, depth0, x1, depth1 float64) bool) {
	j := min(f.Ground.After(base.Last().X), len(f.Ground)-1)
	for i := len(base) - 1; i > 0; i-- {
		p, q := base[i-1], base[i]
		for x1 := q.X; x1 > p.X; {
			for j > 0 && f.Ground[j-1].X >= x1 {
				j--
			}
			x0 := p.X
			if j > 0 {
				x0 = max(x0, f.Ground[j-1].X)
			}
			depth := f.Ground.PieceBefore(j).Minus(geom.Through(p, q))
			if !visit(i, x0, depth.At(x0), x1, depth.At(x1)) {
				return
			}
			x1 = x0
		}
	}
}

// Deepest returns the greatest vertical depth of base under the ground.
func (f *Frame) Deepest(base geom.Line) (depth float64) {
	f.WalkDepths(base, func(_ int, _, depth0, _, depth1 float64) bool {
		depth = max(depth, depth0, depth1)
		return true
	})
	return depth
}

// CutAtCrack shortens base, in place, to the foot of a crack of some depth. A surface that never
// lies so deep is left whole.
func (f *Frame) CutAtCrack(base geom.Line, want float64) (cut geom.Line, cracked bool) {
	cut = base
	f.WalkDepths(base, func(piece int, x0, depth0, x1, depth1 float64) bool {
		if depth0 < want && depth1 < want {
			return true
		}
		if depth1 < want {
			x1 += (x0 - x1) * (want - depth1) / (depth0 - depth1)
		}
		if x1 > base[0].X+2000*f.Tolerance {
			base[piece] = geom.Pt(x1, geom.Through(base[piece-1], base[piece]).At(x1))
			cut, cracked = base[:piece+1], true
		}
		return false
	})
	return cut, cracked
}

// EndSlack is how far rounded coordinates may leave a surface short of the ground.
func (f *Frame) EndSlack() float64 { return 0.005 * f.Relief }

// Buried returns how deep the end p of a surface lies; inward is the side of the sliding mass.
func (f *Frame) Buried(p geom.Point, inward float64) float64 {
	outside := p.X - inward*20*f.Tolerance
	return f.Ground.At(outside) - math.Max(p.Y, f.Floor.At(p.X+inward*20*f.Tolerance))
}

// Masses returns the ranges of x of the masses that a surface cuts off between from and to: the largest
// first, and then any others of real size. The surface must cross the ground only at some of xs.
func (f *Frame) Masses(surface func(x float64) float64, xs []float64, from, to float64) (spans []geom.Range) {
	from, to = math.Max(from, f.Left), math.Min(to, f.Right)
	if to <= from {
		return nil
	}
	type mass struct {
		geom.Range
		area, depth float64
	}
	var masses []mass
	depth := func(x float64) float64 { return f.Ground.At(x) - math.Max(surface(x), f.Floor.At(x)) }
	xs = geom.SortedBreaks(xs, from, to, f.Tolerance)
	for i, open := 1, false; i < len(xs); i++ {
		x0, x1 := xs[i-1], xs[i]
		middle, hair := depth((x0+x1)/2), math.Min(f.Tolerance, (x1-x0)/4)
		if middle <= f.Tolerance {
			open = false
			continue
		}
		if !open || math.Min(depth(x0-hair), depth(x0+hair)) <= math.Min(2000*f.Tolerance, middle/10) {
			masses, open = append(masses, mass{Range: geom.Range{From: x0}}), true
		}
		m := &masses[len(masses)-1]
		m.To, m.area, m.depth = x1, m.area+(x1-x0)*(depth(x0+hair)+4*middle+depth(x1-hair))/6, max(m.depth, middle, depth(x1-hair))
	}
	slices.SortStableFunc(masses, func(a, b mass) int { return cmp.Compare(b.area, a.area) })
	for i, m := range masses {
		// A graze of the ground, or rounding in the surface's coordinates, is no slide.
		if m.area > 10*f.Tolerance*(m.To-m.From) && (i == 0 || m.depth > masses[0].depth/10) {
			spans = append(spans, m.Range)
		}
	}
	return spans
}

// Clearance returns the distance from a point above the ground to the ground within a range of x.
func (f *Frame) Clearance(p geom.Point, within geom.Range) float64 {
	if within.Holds(p.X) && p.Y <= f.Ground.At(p.X) {
		return 0
	}
	least := math.Inf(1)
	for i := max(1, f.Ground.After(within.From-f.Tolerance)); i < len(f.Ground) && f.Ground[i-1].X < within.To; i++ {
		a, b := f.Ground[i-1], f.Ground[i]
		way := b.Plus(a, -1)
		least = min(least, p.Distance(a.Toward(b, geom.Clamp(p.Plus(a, -1).Dot(way)/way.Dot(way), 0, 1))))
	}
	return least
}

// SpanUnder returns the range of x over which a circle's lower half runs under the ground; of
// several, the one that most overlaps near.
func (f *Frame) SpanUnder(centre geom.Point, radius float64, near geom.Range) (best geom.Range) {
	current, most := geom.Range{From: math.NaN(), To: math.NaN()}, 0.0
	for i := max(1, f.Ground.After(centre.X-radius)); i < len(f.Ground) && f.Ground[i-1].X < centre.X+radius; i++ {
		p, q := f.Ground[i-1], f.Ground[i]
		if p.X == q.X {
			continue
		}
		// Measured from the centre, the ground is y = height + slope·x.
		slope := (q.Y - p.Y) / (q.X - p.X)
		height, steep := p.Y+slope*(centre.X-p.X)-centre.Y, 1+slope*slope
		root := math.Sqrt(radius*radius*steep - height*height)
		from, to := (-height*slope-root)/steep, (-height*slope+root)/steep
		if height-slope*radius >= 0 {
			from = -radius
		}
		if height+slope*radius >= 0 {
			to = radius
		}
		if from, to = max(centre.X+from, p.X), min(centre.X+to, q.X); !(to > from) {
			continue
		}
		if from != current.To {
			current.From = from
		}
		current.To = to
		if overlap := min(current.To, near.To) - max(current.From, near.From); overlap > 0 && overlap >= most {
			best, most = current, overlap
		}
	}
	return best
}

// Surfacing returns where a ray from a point in the ground first meets the ground's surface.
func (f *Frame) Surfacing(from, along geom.Point) (geom.Point, bool) {
	i, step := f.Ground.After(from.X), 1
	if along.X < 0 {
		step = -1
	}
	for i = min(i, len(f.Ground)-1); i > 0 && i < len(f.Ground); i += step {
		p, q := f.Ground[i-1].Plus(from, -1), f.Ground[i].Plus(from, -1)
		if a, b := along.Cross(p), along.Cross(q); a*b <= 0 && a != b {
			if hit := p.Toward(q, a/(a-b)); hit.Dot(along) > 0 {
				return from.Plus(hit, 1), true
			}
		}
	}
	return geom.Point{}, false
}
