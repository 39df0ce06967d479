package section

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Slice is a vertical slice in a frame. Its base rises towards the head at tan α = rise.
type Slice struct {
	X, Y        float64 // the middle of the base
	Width, Rise float64
	// Weight is every vertical load, downward; Push is every horizontal one, towards the toe;
	// Couple is the moment of both about the middle of the base, anticlockwise.
	Weight, Push, Couple   float64
	Pore, Cohesion, TanPhi float64
	// Cell is an index, since a pointer would cost every slice a write barrier.
	Cell int32
}

// Strength is c·b + (W − u·b)·tan φ, the numerator that Bishop's and Janbu's methods share. Water
// that lifts a slice takes its strength to zero and no further.
func (s *Slice) Strength() float64 {
	if v := s.Cohesion*s.Width + (s.Weight-s.Pore*s.Width)*s.TanPhi; v > 0 {
		return v
	}
	return 0
}

// Cos is cos α.
func (s *Slice) Cos() float64 { return 1 / math.Sqrt(1+s.Rise*s.Rise) }

// Length is that of the base.
func (s *Slice) Length() float64 { return s.Width / s.Cos() }

// AddPush applies a horizontal force, positive towards the toe, at elevation y.
func (s *Slice) AddPush(force, y float64) {
	s.Push += force
	s.Couple += force * (y - s.Y)
}

// Cut appends the slices above base: one for each of its pieces, split wherever it passes from
// one cell to another.
func (f *Frame) Cut(dst []Slice, base geom.Line) ([]Slice, Outcome) {
	step := 1000 * f.Tolerance
	p := base[0]
	index := f.stripIndex(p.X)
	for i := 1; i < len(base); {
		q := base[i]
		if q.X-p.X <= 2*f.Tolerance {
			if p.Y-q.Y > step { // a wall of bedrock stands in the way
				return dst, EntersBedrock
			}
			p, i = q, i+1
			continue
		}
		for f.Strips[index].To <= p.X+f.Tolerance {
			if index++; index == len(f.Strips) {
				return dst, LeavesGround
			}
		}
		// p may lie on a boundary, so a short step along the piece says which cell it enters.
		s := &f.Strips[index]
		probe := p.Toward(q, geom.Clamp(step/(q.X-p.X+math.Abs(q.Y-p.Y)), 0, geom.Clamp((s.To-p.X)/(q.X-p.X), 0, 1)/2))
		c := &f.Cells[f.cellIn(s, probe.X, probe.Y)]
		above, below := probe.Y-c.upper.At(probe.X), c.under.At(probe.X)-probe.Y
		if above > 0 {
			return dst, LeavesGround
		}
		if c.Bedrock || below > 0 {
			return dst, EntersBedrock
		}
		before := len(dst)
		if dst = c.sliceWithin(dst, p, base[i:], s.To+f.Tolerance); len(dst) > before {
			if i += len(dst) - before; i == len(base) {
				break
			}
			if p, q = base[i-1], base[i]; q.X-p.X <= 2*f.Tolerance || s.To-p.X <= f.Tolerance {
				continue
			}
			probe, above, below = p, p.Y-c.upper.At(p.X), c.under.At(p.X)-p.Y
		}
		share := 1.0
		if q.X > s.To {
			share = (s.To - probe.X) / (q.X - probe.X)
		}
		if out := q.Y - c.upper.At(q.X); out > 0 {
			share = min(share, above/(above-out))
		}
		if out := c.under.At(q.X) - q.Y; out > 0 {
			share = min(share, below/(below-out))
		}
		exit := probe.Toward(q, share)
		if exit.X-p.X > f.Tolerance {
			dst = append(dst, Slice{})
			part := &dst[len(dst)-1]
			c.place(part, p.X, p.Y, exit.X, exit.Y)
			part.Weight, part.Pore, part.Cohesion = c.load.at(part.X, part.Y)*part.Width, c.poreAt(part.X, part.Y), c.CohesionAt(part.Y)
		}
		p = exit
	}
	if len(dst) == 0 {
		return dst, LeavesGround
	}
	return dst, Solved
}

// Recut appends the slices that have the same bases as some of another frame of the same ground.
func (f *Frame) Recut(dst, others []Slice) []Slice {
	for _, o := range others {
		c := f.CellAt(geom.Pt(o.X, o.Y))
		dst = append(dst, Slice{
			X: o.X, Y: o.Y, Width: o.Width, Rise: o.Rise, Weight: c.load.at(o.X, o.Y) * o.Width,
			Pore: c.poreAt(o.X, o.Y), Cohesion: c.CohesionAt(o.Y), TanPhi: c.TanPhi, Cell: c.index,
		})
	}
	return dst
}

// sliceWithin appends a slice for each piece of the chain from p through points, for as long as
// they stay in the cell, whose strip ends at x = end. Searches spend most of their time here.
func (c *Cell) sliceWithin(dst []Slice, p geom.Point, points []geom.Point, end float64) []Slice {
	first := len(dst)
	dst = slices.Grow(dst, len(points))
	out := dst[first : first+len(points)]
	x0, y0 := p.X, p.Y
	for i := range out {
		x1, y1 := points[i].X, points[i].Y
		if x1 > end || y1 > c.upper.At(x1) || y1 < c.under.At(x1) || x1 <= x0 {
			return dst[:first+i]
		}
		s := &out[i]
		c.place(s, x0, y0, x1, y1)
		s.Weight, s.Pore, s.Cohesion = c.load.at(s.X, s.Y)*s.Width, c.poreAt(s.X, s.Y), c.CohesionAt(s.Y)
		x0, y0 = x1, y1
	}
	return dst[:first+len(points)]
}

// place is small enough to be inlined, which it would not be with the loads in it.
func (c *Cell) place(s *Slice, x0, y0, x1, y1 float64) {
	s.X, s.Y, s.Width, s.Rise = (x0+x1)*0.5, (y0+y1)*0.5, x1-x0, (y1-y0)/(x1-x0)
	s.Push, s.Couple, s.TanPhi, s.Cell = 0, 0, c.TanPhi, c.index
}

// poreAt is never negative: suction adds no friction.
func (c *Cell) poreAt(x, y float64) float64 {
	if u := c.pore.at(x, y); u > 0 {
		return u
	}
	return 0
}

// Means returns the mean pore pressure and cohesion along a base so long that the water line or
// the cohesion's datum may cross it.
func (s *Slice) Means(c *Cell) (pore, cohesion float64) {
	half := s.Width / 2
	if pore = s.Pore; c.profiled == nil && c.roofOf == 0 {
		pore = geom.PositiveMean(c.pore.at(s.X, s.Y), half*(c.pore.across.Slope-c.pore.Down*s.Rise))
	}
	if c.Model != nil {
		return pore, s.Cohesion
	}
	return pore, c.MeanCohesion(s.Y, half*s.Rise)
}

// LeastMAlpha is the value under which a base's normal force is not to be trusted (Whitman and
// Bailey 1967).
const LeastMAlpha = 0.2

// MAlpha takes the side forces' inclination as its tangent.
func (s *Slice) MAlpha(factor, incline float64) float64 {
	return (1 + s.Rise*incline + (s.Rise-incline)*s.TanPhi/factor) / math.Sqrt((1+s.Rise*s.Rise)*(1+incline*incline))
}

// Outcome is how the trial of one surface ended. Searches see millions, so it is not an error.
type Outcome uint8

// The outcomes.
const (
	Solved Outcome = iota
	LeavesGround
	EntersBedrock
	NotConverged
	NeedsTension
	BlocksJam
	OutOfLimits
)
