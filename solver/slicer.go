package solver

import (
	"math"
	"slices"
)

// slice is a vertical slice in a frame. Its base rises towards the head at tan α = rise.
type slice struct {
	x, y        float64 // the middle of the base
	width, rise float64
	// weight is every vertical load, downward; push is every horizontal one, towards the toe;
	// couple is the moment of both about the middle of the base, anticlockwise.
	weight, push, couple   float64
	pore, cohesion, tanPhi float64
	// cell is an index, since a pointer would cost every slice a write barrier.
	cell int32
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
		if q.X-p.X <= 2*f.tolerance {
			if p.Y-q.Y > step { // a wall of bedrock stands in the way
				return dst, entersBedrock
			}
			p, i = q, i+1
			continue
		}
		for f.strips[index].to <= p.X+f.tolerance {
			if index++; index == len(f.strips) {
				return dst, leavesGround
			}
		}
		// p may lie on a boundary, so a short step along the piece says which cell it enters.
		s := &f.strips[index]
		probe := p.toward(q, clamp(step/(q.X-p.X+math.Abs(q.Y-p.Y)), 0, clamp((s.to-p.X)/(q.X-p.X), 0, 1)/2))
		c := &f.cells[f.cellIn(s, probe.X, probe.Y)]
		above, below := probe.Y-c.upper.at(probe.X), c.under.at(probe.X)-probe.Y
		if above > 0 {
			return dst, leavesGround
		}
		if c.bedrock || below > 0 {
			return dst, entersBedrock
		}
		before := len(dst)
		if dst = c.sliceWithin(dst, p, base[i:], s.to+f.tolerance); len(dst) > before {
			if i += len(dst) - before; i == len(base) {
				break
			}
			if p, q = base[i-1], base[i]; q.X-p.X <= 2*f.tolerance || s.to-p.X <= f.tolerance {
				continue
			}
			probe, above, below = p, p.Y-c.upper.at(p.X), c.under.at(p.X)-p.Y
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
		exit := probe.toward(q, share)
		if exit.X-p.X > f.tolerance {
			dst = append(dst, slice{})
			part := &dst[len(dst)-1]
			c.place(part, p.X, p.Y, exit.X, exit.Y)
			part.weight, part.pore, part.cohesion = c.load.at(part.x, part.y)*part.width, c.poreAt(part.x, part.y), c.cohesionAt(part.y)
		}
		p = exit
	}
	if len(dst) == 0 {
		return dst, leavesGround
	}
	return dst, solved
}

// sliceWithin appends a slice for each piece of the chain from p through points, for as long as
// they stay in the cell, whose strip ends at x = end. Searches spend most of their time here.
func (c *cell) sliceWithin(dst []slice, p Point, points []Point, end float64) []slice {
	first := len(dst)
	dst = slices.Grow(dst, len(points))
	out := dst[first : first+len(points)]
	x0, y0 := p.X, p.Y
	for i := range out {
		x1, y1 := points[i].X, points[i].Y
		if x1 > end || y1 > c.upper.at(x1) || y1 < c.under.at(x1) || x1 <= x0 {
			return dst[:first+i]
		}
		s := &out[i]
		c.place(s, x0, y0, x1, y1)
		s.weight, s.pore, s.cohesion = c.load.at(s.x, s.y)*s.width, c.poreAt(s.x, s.y), c.cohesionAt(s.y)
		x0, y0 = x1, y1
	}
	return dst[:first+len(points)]
}

// place is small enough to be inlined, which it would not be with the loads in it.
func (c *cell) place(s *slice, x0, y0, x1, y1 float64) {
	s.x, s.y, s.width, s.rise = (x0+x1)*0.5, (y0+y1)*0.5, x1-x0, (y1-y0)/(x1-x0)
	s.push, s.couple, s.tanPhi, s.cell = 0, 0, c.tanPhi, c.index
}

// poreAt is never negative: suction adds no strength.
func (c *cell) poreAt(x, y float64) float64 {
	if u := c.pore.at(x, y); u > 0 {
		return u
	}
	return 0
}
