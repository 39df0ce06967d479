package solver

import (
	"math"
	"slices"
	"sort"
)

// Point is a place in the section: X along it and Y the elevation.
type Point struct{ X, Y float64 }

func (p Point) distance(q Point) float64 {
	dx, dy := q.X-p.X, q.Y-p.Y
	return math.Sqrt(dx*dx + dy*dy)
}

func (p Point) toward(q Point, share float64) Point {
	return Point{p.X + (q.X-p.X)*share, p.Y + (q.Y-p.Y)*share}
}

// Line is a chain of points whose X never decreases. Two points at one X make a vertical step.
type Line []Point

// At returns the elevation at x. The line is level beyond its ends, and at a vertical step the
// value is that to the right of it. An empty line gives NaN.
func (l Line) At(x float64) float64 {
	if len(l) == 0 {
		return math.NaN()
	}
	return l.pieceBefore(l.after(x)).at(x)
}

// after returns the index of the first point to the right of x.
func (l Line) after(x float64) int {
	return sort.Search(len(l), func(i int) bool { return l[i].X > x })
}

// pieceBefore returns the straight piece that ends at point i.
func (l Line) pieceBefore(i int) linear {
	switch i {
	case 0:
		return linear{offset: l[0].Y}
	case len(l):
		return linear{offset: l[i-1].Y}
	}
	return through(l[i-1], l[i])
}

func (l Line) piece(x float64) linear { return l.pieceBefore(l.after(x)) }

func (l Line) last() Point { return l[len(l)-1] }

func (l Line) elevations() (low, high float64) {
	low, high = l[0].Y, l[0].Y
	for _, p := range l {
		low, high = min(low, p.Y), max(high, p.Y)
	}
	return low, high
}

func (l Line) length() (total float64) {
	for i := 1; i < len(l); i++ {
		total += l[i-1].distance(l[i])
	}
	return total
}

func (l Line) raised(by float64) Line {
	out := slices.Clone(l)
	for i := range out {
		out[i].Y += by
	}
	return out
}

// between returns the part of l from one x to another, level where l does not reach.
func (l Line) between(from, to float64) Line {
	i := l.after(from)
	out := Line{{from, l.pieceBefore(i).at(from)}}
	for ; i < len(l) && l[i].X < to; i++ {
		out = append(out, l[i])
	}
	return append(out, Point{to, l.pieceBefore(i).at(to)})
}

// extend appends p, and drops the previous point if it lies within tolerance of the straight way.
func (l Line) extend(p Point, tolerance float64) Line {
	n := len(l)
	if n > 0 && l[n-1].distance(p) <= tolerance {
		return l
	}
	if n > 1 && offChord(l[n-2], p, l[n-1]) <= tolerance {
		l = l[:n-1]
	}
	return append(l, p)
}

// offChord is the distance of p from the straight line through a and b.
func offChord(a, b, p Point) float64 {
	return math.Abs((b.X-a.X)*(p.Y-a.Y)-(b.Y-a.Y)*(p.X-a.X)) / a.distance(b)
}

// linear is the function offset + slope·x.
type linear struct{ offset, slope float64 }

func through(p, q Point) linear {
	slope := (q.Y - p.Y) / (q.X - p.X)
	return linear{p.Y - slope*p.X, slope}
}

func (f linear) at(x float64) float64   { return f.offset + f.slope*x }
func (f linear) plus(g linear) linear   { return linear{f.offset + g.offset, f.slope + g.slope} }
func (f linear) minus(g linear) linear  { return linear{f.offset - g.offset, f.slope - g.slope} }
func (f linear) times(k float64) linear { return linear{f.offset * k, f.slope * k} }

// crossing returns the x at which f meets g; it is infinite or NaN when they are parallel.
func (f linear) crossing(g linear) float64 { return (g.offset - f.offset) / (f.slope - g.slope) }

// sortedBreaks sorts xs, keeps those from one x to another, and merges any within tolerance.
func sortedBreaks(xs []float64, from, to, tolerance float64) []float64 {
	slices.Sort(xs)
	out := append(make([]float64, 0, len(xs)+2), from)
	for _, x := range xs {
		if x > out[len(out)-1]+tolerance && x < to-tolerance {
			out = append(out, x)
		}
	}
	return append(out, to)
}

func appendXs(xs []float64, points []Point) []float64 {
	for _, p := range points {
		xs = append(xs, p.X)
	}
	return xs
}

// eachSpan visits the spans of x over which a and b are both straight and do not cross.
func eachSpan(a, b Line, from, to, tolerance float64, visit func(x0, x1 float64, a, b linear)) {
	xs := sortedBreaks(appendXs(appendXs(nil, a), b), from, to, tolerance)
	for i := 1; i < len(xs); i++ {
		x0, x1 := xs[i-1], xs[i]
		pa, pb := a.piece((x0+x1)/2), b.piece((x0+x1)/2)
		if x := pa.crossing(pb); x > x0+tolerance && x < x1-tolerance {
			visit(x0, x, pa, pb)
			x0 = x
		}
		visit(x0, x1, pa, pb)
	}
}

const degree = math.Pi / 180

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// straighten drops repeated points and those that make no corner.
func straighten(l Line) Line {
	tolerance := 1e-10 * l.length()
	out := make(Line, 0, len(l))
	for _, p := range l {
		out = out.extend(p, tolerance)
	}
	return out
}
