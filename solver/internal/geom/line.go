// Package geom holds points, lines and arcs, and knows nothing of soil.
package geom

import (
	"math"
	"slices"
	"sort"
)

// Point is a place in a frame.
type Point struct{ X, Y float64 }

// Line is a chain of points whose X never decreases. Two points at one X make a vertical step.
type Line []Point

// Range is an interval, with From at most To.
type Range struct{ From, To float64 }

// Holds counts both ends in.
func (r Range) Holds(v float64) bool { return v >= r.From && v <= r.To }

// Plus adds a multiple of q.
func (p Point) Plus(q Point, times float64) Point { return Point{p.X + q.X*times, p.Y + q.Y*times} }

// Cross is positive where q lies anticlockwise of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Dot is the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Distance skips the care of math.Hypot, which sizes under [MaxMagnitude] do not need.
func (p Point) Distance(q Point) float64 {
	dx, dy := q.X-p.X, q.Y-p.Y
	return math.Sqrt(dx*dx + dy*dy)
}

// Toward goes a share of the way to q.
func (p Point) Toward(q Point, share float64) Point {
	return Point{p.X + (q.X-p.X)*share, p.Y + (q.Y-p.Y)*share}
}

// At returns the elevation at x. The line is level beyond its ends, and at a vertical step the
// value is that to the right of it. An empty line gives NaN.
func (l Line) At(x float64) float64 {
	if len(l) == 0 {
		return math.NaN()
	}
	return l.PieceBefore(l.After(x)).At(x)
}

// After returns the index of the first point to the right of x.
func (l Line) After(x float64) int {
	return sort.Search(len(l), func(i int) bool { return l[i].X > x })
}

// PieceBefore returns the straight piece that ends at point i.
func (l Line) PieceBefore(i int) Linear {
	switch i {
	case 0:
		return Linear{Offset: l[0].Y}
	case len(l):
		return Linear{Offset: l[i-1].Y}
	}
	return Through(l[i-1], l[i])
}

// Piece returns the straight piece over x.
func (l Line) Piece(x float64) Linear { return l.PieceBefore(l.After(x)) }

// Last needs a line that is not empty.
func (l Line) Last() Point { return l[len(l)-1] }

// Elevations returns the lowest and the highest.
func (l Line) Elevations() (low, high float64) {
	low, high = l[0].Y, l[0].Y
	for _, p := range l {
		low, high = min(low, p.Y), max(high, p.Y)
	}
	return low, high
}

func (l Line) length() (total float64) {
	for i := 1; i < len(l); i++ {
		total += l[i-1].Distance(l[i])
	}
	return total
}

// Raised returns a copy that is higher by so much.
func (l Line) Raised(by float64) Line {
	out := slices.Clone(l)
	for i := range out {
		out[i].Y += by
	}
	return out
}

// Between returns the part of l from one x to another, level where l does not reach.
func (l Line) Between(from, to float64) Line {
	i := l.After(from)
	out := Line{{from, l.PieceBefore(i).At(from)}}
	for ; i < len(l) && l[i].X < to; i++ {
		out = append(out, l[i])
	}
	return append(out, Point{to, l.PieceBefore(i).At(to)})
}

// Extend appends p, and drops the previous point if it lies within tolerance of the straight way.
func (l Line) Extend(p Point, tolerance float64) Line {
	n := len(l)
	if n > 0 && l[n-1].Distance(p) <= tolerance {
		return l
	}
	if n > 1 && offChord(l[n-2], p, l[n-1]) <= tolerance {
		l = l[:n-1]
	}
	return append(l, p)
}

// offChord is the distance of p from the straight line through a and b.
func offChord(a, b, p Point) float64 {
	return math.Abs((b.X-a.X)*(p.Y-a.Y)-(b.Y-a.Y)*(p.X-a.X)) / a.Distance(b)
}

// Degree is in radians.
const Degree = math.Pi / 180

// Clamp keeps v from low to high.
func Clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// Straighten drops repeated points and those that make no corner.
func Straighten(l Line) Line {
	tolerance := 1e-10 * l.length()
	out := make(Line, 0, len(l))
	for _, p := range l {
		out = out.Extend(p, tolerance)
	}
	return out
}

// Salient returns the indexes of at most limit points that outline a line to within tolerance,
// adding the farthest point each time (Douglas and Peucker 1973).
func Salient(line Line, tolerance float64, limit int) []int {
	type gap struct {
		from, to, farthest int
		distance           float64
	}
	measure := func(from, to int) gap {
		g := gap{from: from, to: to}
		for i := from + 1; i < to; i++ {
			if d := offChord(line[from], line[to], line[i]); d > g.distance {
				g.farthest, g.distance = i, d
			}
		}
		return g
	}
	gaps := []gap{measure(0, len(line)-1)}
	for len(gaps)+1 < limit {
		widest := 0
		for i, g := range gaps {
			if g.distance > gaps[widest].distance {
				widest = i
			}
		}
		g := gaps[widest]
		if g.distance <= tolerance {
			break
		}
		gaps = slices.Replace(gaps, widest, widest+1, measure(g.from, g.farthest), measure(g.farthest, g.to))
	}
	kept := []int{0}
	for _, g := range gaps {
		kept = append(kept, g.to)
	}
	return kept
}

// Loft returns the line a share of the way from a to b: point by point if they have as many, and else by elevation.
func Loft(a, b Line, share float64) (out Line) {
	if len(a) == len(b) {
		for i := range a {
			out = append(out, a[i].Toward(b[i], share))
		}
		return out
	}
	EachSpan(a, b, min(a[0].X, b[0].X), max(a.Last().X, b.Last().X), 0, func(x0, x1 float64, a, b Linear) {
		between := a.Times(1 - share).Plus(b.Times(share))
		out = out.Extend(Point{x0, between.At(x0)}, 1e-6).Extend(Point{x1, between.At(x1)}, 1e-6)
	})
	return out
}

// Spread appends line with its pieces divided, by length, into at least n in all.
func Spread(dst, line Line, n int) Line {
	perLength := float64(n) / line.length()
	covered, made := 0.0, 0
	dst = append(slices.Grow(dst, n+len(line)), line[0])
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		covered += p.Distance(q)
		parts := max(1, int(covered*perLength+0.5)-made)
		if q.X == p.X {
			dst = append(dst, q)
			continue
		}
		for j := 1; j < parts; j++ {
			dst = append(dst, p.Toward(q, float64(j)/float64(parts)))
		}
		dst, made = append(dst, q), made+parts
	}
	return dst
}

// Ride appends line, lifted onto floor wherever it dips under it.
func Ride(dst, line, floor Line) Line {
	next := floor.After(line[0].X)
	riding := false
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		if q.X <= p.X {
			continue
		}
		piece := Through(p, q)
		for x0 := p.X; x0 < q.X; {
			for next < len(floor) && floor[next].X <= x0 {
				next++
			}
			x1, under := q.X, Linear{Offset: -MaxMagnitude}
			if next < len(floor) {
				x1 = min(x1, floor[next].X)
				if next > 0 {
					under = floor.PieceBefore(next)
				}
			}
			gap0, gap1 := piece.At(x0)-under.At(x0), piece.At(x1)-under.At(x1)
			if start := (Point{x0, max(piece.At(x0), under.At(x0))}); len(dst) == 0 {
				dst = append(dst, start)
			} else if riding || gap0 < 0 {
				if dst.Last().X < x0 {
					dst = append(dst, Point{x0, piece.At(x0)})
				}
				if math.Abs(dst.Last().Y-start.Y) > 1e-9*(1+math.Abs(start.Y)) {
					dst = append(dst, start)
				}
			}
			if riding = gap1 < 0; riding != (gap0 < 0) {
				x := x0 + (x1-x0)*gap0/(gap0-gap1)
				dst = append(dst, Point{x, piece.At(x)})
			}
			if riding {
				dst = append(dst, Point{x1, under.At(x1)})
			} else if x1 == q.X {
				dst = append(dst, q)
			}
			x0 = x1
		}
	}
	return dst
}

// DipsUnder says whether any point of line is lower than y.
func DipsUnder(line Line, y float64) bool {
	for _, p := range line {
		if p.Y < y {
			return true
		}
	}
	return false
}

// MaxMagnitude bounds every number that the solver takes.
const MaxMagnitude = 1e9

// Pt returns the point at x and y.
func Pt(x, y float64) Point { return Point{x, y} }
