package remedy

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// far is an elevation that no ground reaches, up or down.
const far = 1e7

func xy(x, y float64) solver.Point { return solver.Point{X: x, Y: y} }

// round keeps three decimals: a millimetre.
func round(v float64) float64 { return math.Round(v*1000) / 1000 }

func lineOf(points []v1alpha1.Point) (line solver.Line) {
	for _, p := range points {
		line = append(line, xy(p[0], p[1]))
	}
	return line
}

// written returns points as a manifest holds them.
func written(line []solver.Point) (points []v1alpha1.Point) {
	for _, p := range line {
		points = append(points, v1alpha1.Point{round(p.X), round(p.Y)})
	}
	return slices.CompactFunc(points, slices.Equal)
}

// before returns the elevation just to the left of x, which differs at a vertical step.
func before(line solver.Line, x float64) float64 { return line.At(math.Nextafter(x, math.Inf(-1))) }

func raised(line solver.Line, by float64) solver.Line {
	out := slices.Clone(line)
	for i := range out {
		out[i].Y += by
	}
	return out
}

// only returns a line that jumps to an elevation beyond its ends.
func only(line solver.Line, beyond float64) solver.Line {
	return slices.Concat(solver.Line{xy(line[0].X, beyond)}, line, solver.Line{xy(line[len(line)-1].X, beyond)})
}

// eachSpan visits the spans of a's range over which both lines are straight and do not cross, with
// the elevations of each at the two ends.
func eachSpan(a, b solver.Line, visit func(x, onA, onB [2]float64)) {
	var xs []float64
	for _, p := range slices.Concat(a, b) {
		xs = append(xs, min(max(p.X, a[0].X), a[len(a)-1].X))
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	for i := 1; i < len(xs); i++ {
		x := [2]float64{xs[i-1], xs[i]}
		onA, onB := [2]float64{a.At(x[0]), before(a, x[1])}, [2]float64{b.At(x[0]), before(b, x[1])}
		if first, last := onA[0]-onB[0], onA[1]-onB[1]; first*last < 0 {
			share := first / (first - last)
			at, y := x[0]+share*(x[1]-x[0]), onA[0]+share*(onA[1]-onA[0])
			visit([2]float64{x[0], at}, [2]float64{onA[0], y}, [2]float64{onB[0], y})
			x[0], onA[0], onB[0] = at, y, y
		}
		visit(x, onA, onB)
	}
}

// envelope picks between two lines over the range of the first, and keeps only the corners.
func envelope(a, b solver.Line, pick func(a, b float64) float64) (out solver.Line) {
	eachSpan(a, b, func(x, onA, onB [2]float64) {
		for end := range x {
			p := xy(x[end], pick(onA[end], onB[end]))
			n := len(out)
			if n > 0 && math.Hypot(p.X-out[n-1].X, p.Y-out[n-1].Y) < 1e-6 {
				continue
			}
			if n > 1 {
				if q, r := out[n-2], out[n-1]; math.Abs((p.X-q.X)*(r.Y-q.Y)-(p.Y-q.Y)*(r.X-q.X)) < 1e-6*math.Hypot(p.X-q.X, p.Y-q.Y) {
					out = out[:n-1]
				}
			}
			out = append(out, p)
		}
	})
	return out
}

func lower(a, b solver.Line) solver.Line  { return envelope(a, b, math.Min) }
func higher(a, b solver.Line) solver.Line { return envelope(a, b, math.Max) }

// over returns a line over a range of x, level where it does not reach.
func over(line solver.Line, r solver.Range) solver.Line {
	return lower(solver.Line{xy(r.From, far), xy(r.To, far)}, line)
}

func rangeOf(line solver.Line) solver.Range {
	return solver.Range{From: line[0].X, To: line[len(line)-1].X}
}

// difference returns the area between two lines, and the range over which they differ.
func difference(a, b solver.Line) (area float64, r solver.Range) {
	r = solver.Range{From: math.Inf(1), To: math.Inf(-1)}
	eachSpan(a, b, func(x, onA, onB [2]float64) {
		if gap := (math.Abs(onA[0]-onB[0]) + math.Abs(onA[1]-onB[1])) / 2; gap > 1e-5 {
			area, r = area+gap*(x[1]-x[0]), solver.Range{From: min(r.From, x[0]), To: x[1]}
		}
	})
	return area, r
}

// underSky keeps a table under the ground, but for where the model has standing water. It stays 2 mm
// under, or rounding would leave films of standing water.
func underSky(table, ground solver.Line, model *solver.Model) solver.Line {
	sky := raised(ground, -0.002)
	for _, surface := range model.StandingWater() {
		sky = higher(sky, only(surface, -far))
	}
	return lower(table, sky)
}
