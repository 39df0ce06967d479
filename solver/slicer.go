package solver

import "math"

// slice is a vertical slice in a frame. Its base rises towards the head at tan α = rise.
type slice struct {
	x, y        float64 // the middle of the base
	width, rise float64
	// weight is every vertical load, downward; push is every horizontal one, towards the toe;
	// couple is the moment of both about the middle of the base, anticlockwise.
	weight, push, couple   float64
	pore, cohesion, tanPhi float64
	cell                   *cell
}

// strength is c·b + (W − u·b)·tan φ, the numerator that Bishop's and Janbu's methods share. Water
// that lifts a slice takes its strength to zero and no further.
func (s *slice) strength() float64 {
	if v := s.cohesion*s.width + (s.weight-s.pore*s.width)*s.tanPhi; v > 0 {
		return v
	}
	return 0
}

func (s *slice) cos() float64    { return 1 / math.Sqrt(1+s.rise*s.rise) }
func (s *slice) length() float64 { return s.width / s.cos() }

// addPush applies a horizontal force, positive towards the toe, at elevation y.
func (s *slice) addPush(force, y float64) {
	s.push += force
	s.couple += force * (y - s.y)
}

// cut appends the slices above base: one for each of its pieces, split wherever it passes from
// one cell to another.
func (f *frame) cut(dst []slice, base Line) ([]slice, outcome) {
	step := 1000 * f.tolerance
	p := base[0]
	index := f.stripIndex(p.X)
	for i := 1; i < len(base); {
		q := base[i]
		size := q.X - p.X + math.Abs(q.Y-p.Y)
		if size <= 2*step || q.X <= p.X {
			if p.Y-q.Y > 2*step { // a wall of bedrock stands in the way
				return dst, entersBedrock
			}
			p, i = q, i+1
			continue
		}
		// p may lie on a boundary, so a step along the piece says which cell it enters.
		probe := p.toward(q, step/size)
		for index < len(f.strips)-1 && f.strips[index].to <= probe.X {
			index++
		}
		s := &f.strips[index]
		c := &f.cells[f.cellIn(s, probe.X, probe.Y)]
		above, below := probe.Y-c.upper.at(probe.X), c.under.at(probe.X)-probe.Y
		if above > 0 || probe.X > s.to {
			return dst, leavesGround
		}
		if c.bedrock || below > 0 {
			return dst, entersBedrock
		}
		if end := c.reach(base[i:], s.to+f.tolerance); end > 0 {
			dst = c.slice(dst, p, base[i:i+end])
			i += end
			p = base[i-1]
			continue
		}
		share := 1.0
		if q.X > s.to {
			share = (s.to - probe.X) / (q.X - probe.X)
		}
		if out := q.Y - c.upper.at(q.X); out > 0 {
			share = min(share, above/(above-out))
		}
		if out := c.under.at(q.X) - q.Y; out > 0 {
			share = min(share, below/(below-out))
		}
		exit := [1]Point{probe.toward(q, share)}
		if exit[0].X > p.X {
			dst = c.slice(dst, p, exit[:])
		}
		p = exit[0]
	}
	if len(dst) == 0 {
		return dst, leavesGround
	}
	return dst, solved
}

// reach counts the leading points that lie in the cell, whose strip ends at x.
func (c *cell) reach(points []Point, x float64) int {
	upper, under := c.upper, c.under
	for i, q := range points {
		if q.X > x || q.Y > upper.at(q.X) || q.Y < under.at(q.X) || (i > 0 && q.X <= points[i-1].X) {
			return i
		}
	}
	return len(points)
}

// slice appends a slice for each piece of the chain from p through points, all inside the cell.
func (c *cell) slice(dst []slice, p Point, points []Point) []slice {
	first := len(dst)
	if first+len(points) > cap(dst) {
		dst = append(dst, make([]slice, len(points))...)
	}
	dst = dst[:first+len(points)]
	out := dst[first:]
	for i, q := range points {
		s := &out[i]
		x, y, width := (p.X+q.X)*0.5, (p.Y+q.Y)*0.5, q.X-p.X
		s.x, s.y, s.width, s.rise = x, y, width, (q.Y-p.Y)/width
		s.weight, s.push, s.couple = c.load.at(x, y)*width, 0, 0
		s.pore = 0
		if u := c.pore.at(x, y); u > 0 {
			s.pore = u
		}
		s.cohesion, s.tanPhi, s.cell = c.cohesionAt(y), c.tanPhi, c
		p = q
	}
	return dst
}
