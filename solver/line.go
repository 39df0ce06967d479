package solver

import (
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// Point is a place in the section: X along it and Y the elevation.
type Point struct{ X, Y float64 }

// Line is a chain of points whose X never decreases. Two points at one X make a vertical step.
type Line []Point

// At returns the elevation at x. The line is level beyond its ends, and at a vertical step the
// value is that to the right of it. An empty line gives NaN.
func (l Line) At(x float64) float64 {
	i := sort.Search(len(l), func(i int) bool { return l[i].X > x })
	if len(l) == 0 {
		return math.NaN()
	}
	return geom.Line{geom.Point(l[max(0, i-1)]), geom.Point(l[min(i, len(l)-1)])}.At(x)
}

// Range is an interval, with From at most To.
type Range struct{ From, To float64 }

// inner and outer copy points to and from the packages under this one, whose methods are no API.
func inner(points []Point) (line geom.Line) {
	line = slices.Grow(line, len(points))
	for _, p := range points {
		line = append(line, geom.Point(p))
	}
	return line
}

func outer(line geom.Line) (points Line) {
	points = slices.Grow(points, len(line))
	for _, p := range line {
		points = append(points, Point(p))
	}
	return points
}

func (l Line) last() Point { return l[len(l)-1] }

func world(f *section.Frame, p geom.Point) Point   { return Point(f.World(p)) }
func worldLine(f *section.Frame, l geom.Line) Line { return outer(f.WorldLine(l)) }
