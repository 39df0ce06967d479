package geom

import "math"

// Arc is the lower arc of a circle, from toe to head. It is kept as its chord and the distance
// from the chord's middle up to the centre, which stays exact for the flattest arcs.
type Arc struct {
	Toe, Head Point
	Offset    float64
}

// Half is half the chord.
func (a Arc) Half() float64 { return a.Toe.Distance(a.Head) / 2 }

// Centre is that of the arc's circle.
func (a Arc) Centre() Point {
	k := a.Offset / (2 * a.Half())
	middle := a.Toe.Toward(a.Head, 0.5)
	return Point{middle.X - k*(a.Head.Y-a.Toe.Y), middle.Y + k*(a.Head.X-a.Toe.X)}
}

// Trace appends the ends of n equal chords. Equal chords, unlike equal widths, keep their accuracy
// where the arc is steep, and turning a radius costs no square root.
func (a Arc) Trace(dst Line, n int) Line {
	centre := a.Centre()
	sin, cos := math.Sincos(2 * math.Atan2(a.Half(), a.Offset) / float64(n))
	dx, dy := a.Toe.X-centre.X, a.Toe.Y-centre.Y
	dst = append(dst, a.Toe)
	for i := 1; i < n; i++ {
		dx, dy = dx*cos-dy*sin, dx*sin+dy*cos
		dst = append(dst, Point{centre.X + dx, centre.Y + dy})
	}
	return append(dst, a.Head)
}

// BulgeAt returns sagitta ÷ half chord for the arc between a's ends at an offset.
func (a Arc) BulgeAt(offset float64) float64 {
	half := a.Half()
	return half / (math.Sqrt(half*half+offset*offset) + offset)
}

// chordal returns p as its distance along a's chord from the middle, and its depth under it.
func (a Arc) chordal(p Point, half float64) Point {
	chord := a.Head.Plus(a.Toe, -1)
	p = p.Plus(a.Toe.Toward(a.Head, 0.5), -1)
	return Point{p.Dot(chord) / (2 * half), p.Cross(chord) / (2 * half)}
}

func offsetThrough(p Point, half float64) float64 {
	if p.Y <= 0 {
		return math.Inf(1)
	}
	return (half*half - p.Dot(p)) / (2 * p.Y)
}

// Passing returns the offset at which the arc passes through p: +Inf if p is above the chord.
func (a Arc) Passing(p Point) float64 { return offsetThrough(a.chordal(p, a.Half()), a.Half()) }

// Touching returns the offset of the deepest arc between a's ends that stays above line.
func (a Arc) Touching(line Line) float64 {
	half, offset := a.Half(), math.Inf(-1)
	// An end may lie on the line, so a hair at each end is left out.
	from, to := a.Toe.X+1e-6*half, a.Head.X-1e-6*half
	for i := max(1, line.After(from)); i < len(line) && line[i-1].X < to; i++ {
		if line[i].X == line[i-1].X {
			continue
		}
		piece := Through(line[i-1], line[i])
		x0, x1 := max(line[i-1].X, from), min(line[i].X, to)
		p, q := a.chordal(Point{x0, piece.At(x0)}, half), a.chordal(Point{x1, piece.At(x1)}, half)
		offset = max(offset, offsetThrough(p, half), offsetThrough(q, half))
		// The offset peaks where the arc is tangent to the piece: k2·s² + 2·k1·s + k0 = 0.
		way := q.Plus(p, -1)
		k2, k1, k0 := way.Dot(way)*way.Y, way.Dot(way)*p.Y, 2*p.Dot(way)*p.Y+(half*half-p.Dot(p))*way.Y
		if s := -k0 / (k1 + math.Sqrt(k1*k1-k2*k0)); s > 0 && s < 1 {
			offset = max(offset, offsetThrough(p.Toward(q, s), half))
		}
	}
	return offset
}

// CircleCrossings appends the x at which a circle meets each piece of line.
func CircleCrossings(xs []float64, line Line, centre Point, radius float64) []float64 {
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		length := p.Distance(q)
		nearest := ((centre.X-p.X)*(q.X-p.X) + (centre.Y-p.Y)*(q.Y-p.Y)) / length
		miss := offChord(p, q, centre)
		if miss > radius {
			continue
		}
		reach := math.Sqrt(radius*radius - miss*miss)
		for _, along := range []float64{nearest - reach, nearest + reach} {
			if along > 0 && along < length {
				xs = append(xs, p.Toward(q, along/length).X)
			}
		}
	}
	return xs
}
