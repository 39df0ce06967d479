package geom

import (
	"math"
	"slices"
)

// Linear is the function offset + slope·x.
type Linear struct{ Offset, Slope float64 }

// Through needs two points that are not above one another.
func Through(p, q Point) Linear {
	slope := (q.Y - p.Y) / (q.X - p.X)
	return Linear{p.Y - slope*p.X, slope}
}

// At is the value at x.
func (f Linear) At(x float64) float64 { return f.Offset + f.Slope*x }

// Plus is f + g.
func (f Linear) Plus(g Linear) Linear { return Linear{f.Offset + g.Offset, f.Slope + g.Slope} }

// Minus is f − g.
func (f Linear) Minus(g Linear) Linear { return Linear{f.Offset - g.Offset, f.Slope - g.Slope} }

// Times is k·f.
func (f Linear) Times(k float64) Linear { return Linear{f.Offset * k, f.Slope * k} }

// Crossing returns the x at which f meets g; it is infinite or NaN when they are parallel.
func (f Linear) Crossing(g Linear) float64 { return (g.Offset - f.Offset) / (f.Slope - g.Slope) }

// SortedBreaks sorts xs, keeps those from one x to another, and merges any within tolerance.
func SortedBreaks(xs []float64, from, to, tolerance float64) []float64 {
	slices.Sort(xs)
	out := append(make([]float64, 0, len(xs)+2), from)
	for _, x := range xs {
		if x > out[len(out)-1]+tolerance && x < to-tolerance {
			out = append(out, x)
		}
	}
	return append(out, to)
}

// AppendXs appends the x of each point.
func AppendXs(xs []float64, points []Point) []float64 {
	xs = slices.Grow(xs, len(points))
	for _, p := range points {
		xs = append(xs, p.X)
	}
	return xs
}

// EachSpan visits the spans of x over which a and b are both straight and do not cross.
func EachSpan(a, b Line, from, to, tolerance float64, visit func(x0, x1 float64, a, b Linear)) {
	var room [64]float64
	xs := SortedBreaks(AppendXs(AppendXs(room[:0], a), b), from, to, tolerance)
	for i := 1; i < len(xs); i++ {
		x0, x1 := xs[i-1], xs[i]
		pa, pb := a.Piece((x0+x1)/2), b.Piece((x0+x1)/2)
		if x := pa.Crossing(pb); x > x0+tolerance && x < x1-tolerance {
			visit(x0, x, pa, pb)
			x0 = x
		}
		visit(x0, x1, pa, pb)
	}
}

// Higher is a choice for [Outline.Merge].
func Higher(x float64, a, b Linear) Linear {
	if a.At(x) >= b.At(x) {
		return a
	}
	return b
}

// Lower is a choice for [Outline.Merge].
func Lower(x float64, a, b Linear) Linear {
	if a.At(x) <= b.At(x) {
		return a
	}
	return b
}

// Sum has [Outline.Merge] add its lines.
func Sum(_ float64, a, b Linear) Linear { return a.Plus(b) }

// Outline is the ground of a frame, and the sizes that follow from it.
type Outline struct {
	Ground      Line
	Left, Right float64
	// Relief is the ground's range of elevation or, on flat ground, the section's depth.
	Relief float64
	// Tolerance is the length under which two places count as one.
	Tolerance float64
}

// Merge builds a line across the section from a choice between, or a sum of, two others.
func (f *Outline) Merge(a, b Line, pick func(x float64, a, b Linear) Linear) Line {
	out := make(Line, 0, len(a)+len(b)+2)
	EachSpan(a, b, f.Left, f.Right, f.Tolerance, func(x0, x1 float64, a, b Linear) {
		piece := pick((x0+x1)/2, a, b)
		out = out.Extend(Point{x0, piece.At(x0)}, f.Tolerance).Extend(Point{x1, piece.At(x1)}, f.Tolerance)
	})
	return out
}

// PositiveMean is the mean of the positive part of what runs straight from middle − swing to middle + swing.
func PositiveMean(middle, swing float64) float64 {
	if swing = math.Abs(swing); math.Abs(middle) >= swing {
		return math.Max(0, middle)
	}
	return (middle + swing) * (middle + swing) / (4 * swing)
}
