package geom

import "slices"

// Placement maps the user's coordinates to a frame's. Moving the origin into the section keeps
// survey coordinates from costing precision.
type Placement struct {
	Origin Point
	Sign   float64
}

// LocalX takes the user's x.
func (at Placement) LocalX(x float64) float64 { return at.Sign * (x - at.Origin.X) }

// Local takes the user's point.
func (at Placement) Local(p Point) Point { return Point{at.LocalX(p.X), p.Y - at.Origin.Y} }

// World takes the frame's point.
func (at Placement) World(p Point) Point {
	return Point{at.Sign*p.X + at.Origin.X, p.Y + at.Origin.Y}
}

// LocalRange returns the lesser end first.
func (at Placement) LocalRange(from, to float64) (float64, float64) {
	from, to = at.LocalX(from), at.LocalX(to)
	return min(from, to), max(from, to)
}

// LocalLine returns a copy that runs from left to right.
func (at Placement) LocalLine(l Line) Line { return at.mapLine(l, at.Local) }

// WorldLine returns a copy that runs from left to right.
func (at Placement) WorldLine(l Line) Line { return at.mapLine(l, at.World) }

func (at Placement) mapLine(l Line, to func(Point) Point) Line {
	out := slices.Clone(l)
	for i, p := range out {
		out[i] = to(p)
	}
	if at.Sign < 0 {
		slices.Reverse(out)
	}
	return out
}
