package water

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// soak returns the line to which a pool wets the ground: level in a bank, and falling through an
// embankment to come out on its far face.
func (f *Field) soak(pool Pool, declared geom.Line) geom.Line {
	var wet geom.Line
	for _, shore := range f.shoresOf(pool) {
		bed, _ := f.site.Ground.Between(shore.From, shore.To).Elevations()
		left := f.seep(geom.Pt(shore.From, pool.Level), -1, pool.Level-bed, declared)
		slices.Reverse(left)
		line := slices.Concat(left, f.seep(geom.Pt(shore.To, pool.Level), 1, pool.Level-bed, declared))
		if wet != nil {
			line = f.site.Merge(wet, line, geom.Higher)
		}
		wet = line
	}
	return wet
}

// shoresOf returns the ranges of x that a pool covers; if it covers none, the lowest point of its bed.
func (f *Field) shoresOf(pool Pool) (shores []geom.Range) {
	from, to := max(pool.From, f.site.Left), min(pool.To, f.site.Right)
	geom.EachSpan(f.site.Ground, geom.Line{geom.Pt(from, pool.Level)}, from, to, f.site.Tolerance, func(x0, x1 float64, ground, _ geom.Linear) {
		switch n := len(shores); {
		case ground.At((x0+x1)/2) >= pool.Level:
		case n > 0 && shores[n-1].To == x0:
			shores[n-1].To = x1
		default:
			shores = append(shores, geom.Range{From: x0, To: x1})
		}
	})
	if shores != nil {
		return shores
	}
	lowest := geom.Pt(from, math.Inf(1))
	for _, p := range f.site.Ground.Between(from, to) {
		if p.Y < lowest.Y {
			lowest = p
		}
	}
	return []geom.Range{{From: lowest.X, To: lowest.X}}
}

// emerging is the seepage line's gradient, as a share of that to the far toe. It then comes out about
// a third of the way up the face, as Casagrande's (1937) line does in a bank of one soil.
const emerging = 0.85

// seep returns the seepage line from the shore of a pool so deep, outward, in the order of its distance.
func (f *Field) seep(shore geom.Point, side, depth float64, declared geom.Line) geom.Line {
	gradient, run, crest := 0.0, 0.0, f.site.Ground.At(shore.X)
	for _, p := range outward(f.site.Ground, shore.X, side) {
		crest = max(crest, p.Y)
		if away := max(side*(p.X-shore.X), 1e3*f.site.Tolerance); p.Y < crest && shore.Y-p.Y > gradient*away {
			gradient, run = (shore.Y-p.Y)/away, away
		}
	}
	if gradient == 0 {
		return geom.Line{shore}
	}
	// An empty pool feeds nothing, and a table that is drawn up to the pool already says how the water goes on.
	head := gradient * run
	fed := depth / (head / 20)
	if declared != nil {
		fed = min(fed, (shore.Y-declared.At(shore.X))/(head/5))
	}
	level := shore.Y - head*geom.Clamp(1-fed, 0, 1)
	at := func(away, y float64) geom.Point { return geom.Pt(shore.X+side*away, y) }
	// Past the toe it dives, so that a canal does not drown the whole hillside under it.
	bend, far := run/emerging, f.site.Right-f.site.Left
	return geom.Line{shore, at(0, level), at(bend, level-head), at(bend+far, level-head-2*gradient*far)}
}

// outward returns a line's points on one side of x, the nearest first.
func outward(line geom.Line, x, side float64) geom.Line {
	if side > 0 {
		return line[line.After(math.Nextafter(x, math.Inf(-1))):]
	}
	points := slices.Clone(line[:line.After(x)])
	slices.Reverse(points)
	return points
}
