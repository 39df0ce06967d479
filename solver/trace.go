package solver

import "math"

// arc is the lower arc of a circle, from toe to head. It is kept as its chord and the distance
// from the chord's middle up to the centre, which stays exact for the flattest arcs.
type arc struct {
	toe, head Point
	offset    float64
}

func (a arc) half() float64 { return a.toe.distance(a.head) / 2 }

func (a arc) centre() Point {
	k := a.offset / (2 * a.half())
	middle := a.toe.toward(a.head, 0.5)
	return Point{middle.X - k*(a.head.Y-a.toe.Y), middle.Y + k*(a.head.X-a.toe.X)}
}

// trace appends the ends of n equal chords. Equal chords, unlike equal widths, keep their accuracy
// where the arc is steep, and turning a radius costs no square root.
func (a arc) trace(dst Line, n int) Line {
	centre := a.centre()
	sin, cos := math.Sincos(2 * math.Atan2(a.half(), a.offset) / float64(n))
	dx, dy := a.toe.X-centre.X, a.toe.Y-centre.Y
	dst = append(dst, a.toe)
	for i := 1; i < n; i++ {
		dx, dy = dx*cos-dy*sin, dx*sin+dy*cos
		dst = append(dst, Point{centre.X + dx, centre.Y + dy})
	}
	return append(dst, a.head)
}

// spread appends line with its pieces divided, by length, into at least n in all.
func spread(dst, line Line, n int) Line {
	perLength := float64(n) / line.length()
	covered, made := 0.0, 0
	dst = append(dst, line[0])
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		covered += p.distance(q)
		parts := max(1, int(covered*perLength+0.5)-made)
		if q.X == p.X {
			dst = append(dst, q)
			continue
		}
		for j := 1; j < parts; j++ {
			dst = append(dst, p.toward(q, float64(j)/float64(parts)))
		}
		dst, made = append(dst, q), made+parts
	}
	return dst
}

// ride appends line, lifted onto floor wherever it dips under it.
func ride(dst, line, floor Line) Line {
	next := floor.after(line[0].X)
	riding := false
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		if q.X <= p.X {
			continue
		}
		piece := through(p, q)
		for x0 := p.X; x0 < q.X; {
			for next < len(floor) && floor[next].X <= x0 {
				next++
			}
			x1, under := q.X, linear{offset: -maxMagnitude}
			if next < len(floor) {
				x1 = min(x1, floor[next].X)
				if next > 0 {
					under = floor.pieceBefore(next)
				}
			}
			gap0, gap1 := piece.at(x0)-under.at(x0), piece.at(x1)-under.at(x1)
			if start := (Point{x0, max(piece.at(x0), under.at(x0))}); len(dst) == 0 {
				dst = append(dst, start)
			} else if riding || gap0 < 0 {
				if dst.last().X < x0 {
					dst = append(dst, Point{x0, piece.at(x0)})
				}
				if math.Abs(dst.last().Y-start.Y) > 1e-9*(1+math.Abs(start.Y)) {
					dst = append(dst, start)
				}
			}
			if riding = gap1 < 0; riding != (gap0 < 0) {
				x := x0 + (x1-x0)*gap0/(gap0-gap1)
				dst = append(dst, Point{x, piece.at(x)})
			}
			if riding {
				dst = append(dst, Point{x1, under.at(x1)})
			} else if x1 == q.X {
				dst = append(dst, q)
			}
			x0 = x1
		}
	}
	return dst
}

// dipsUnder says whether any point of line is lower than y.
func dipsUnder(line Line, y float64) bool {
	for _, p := range line {
		if p.Y < y {
			return true
		}
	}
	return false
}

// walkDepths visits base from the head down to the toe in spans over which its depth under the
// ground is linear, until visit returns false. A span lies on the piece that ends at base[piece].
func (f *frame) walkDepths(base Line, visit func(piece int, x0, depth0, x1, depth1 float64) bool) {
	j := min(f.ground.after(base.last().X), len(f.ground)-1)
	for i := len(base) - 1; i > 0; i-- {
		p, q := base[i-1], base[i]
		for x1 := q.X; x1 > p.X; {
			for j > 0 && f.ground[j-1].X >= x1 {
				j--
			}
			x0 := p.X
			if j > 0 {
				x0 = max(x0, f.ground[j-1].X)
			}
			depth := f.ground.pieceBefore(j).minus(through(p, q))
			if !visit(i, x0, depth.at(x0), x1, depth.at(x1)) {
				return
			}
			x1 = x0
		}
	}
}

// deepest returns the greatest vertical depth of base under the ground.
func (f *frame) deepest(base Line) (depth float64) {
	f.walkDepths(base, func(_ int, _, depth0, _, depth1 float64) bool {
		depth = max(depth, depth0, depth1)
		return true
	})
	return depth
}

// cutAtCrack shortens base, in place, to the foot of the tension crack. A surface that never
// lies as deep as the crack is left whole.
func (f *frame) cutAtCrack(base Line) (cut Line, cracked bool) {
	want := f.crack.Depth
	cut = base
	f.walkDepths(base, func(piece int, x0, depth0, x1, depth1 float64) bool {
		if depth0 < want && depth1 < want {
			return true
		}
		if depth1 < want {
			x1 += (x0 - x1) * (want - depth1) / (depth0 - depth1)
		}
		if x1 > base[0].X+2000*f.tolerance {
			base[piece] = Point{x1, through(base[piece-1], base[piece]).at(x1)}
			cut, cracked = base[:piece+1], true
		}
		return false
	})
	return cut, cracked
}
