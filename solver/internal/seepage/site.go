package seepage

import (
	"fmt"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Site is the ground that water flows through.
type Site struct {
	Ground     geom.Line
	Strips     []Strip
	Soils      []Soil
	Boundaries []Boundary
	// Cutoffs are the feet of thin walls that reach down from the ground.
	Cutoffs []geom.Point
	// Nodes is about how many the mesh has.
	Nodes int
	// Origin is added to a place that an error names.
	Origin geom.Point
}

// Strip is a vertical band in which no two lines cross. Its cells run upward, and leave out what is closed.
type Strip struct {
	From, To float64
	Cells    []Cell
}

// Cell is a trapezoid of the soil with that index.
type Cell struct {
	Top, Bottom geom.Linear
	Soil        int
}

// Kind is what a boundary does with its value.
type Kind int

// The kinds of boundary.
const (
	// Head fixes the total head.
	Head Kind = iota
	// Pool does so under its level, and is a Face above.
	Pool
	// Flux puts water in, by the unit of length. On the ground, what cannot soak in runs off.
	Flux
	// Face lets water out at no pressure, and none in.
	Face
)

// Boundary is a line on the site's edge, or within it.
type Boundary struct {
	Kind  Kind
	Along geom.Line // in either direction, and it may double back
	// Reach is the range of x over which a pool floods the ground, which may go on up a face beyond Along.
	Reach geom.Range
}

// Fault names what is wrong with a site, or with a solve.
type Fault struct{ Field, Cause string }

func (e *Fault) Error() string { return e.Field + ": " + e.Cause }

func faulty(field, format string, args ...any) error {
	return &Fault{field, fmt.Sprintf(format, args...)}
}

func (s *Site) name(p geom.Point) string {
	return fmt.Sprintf("[%.6g, %.6g]", p.X+s.Origin.X, p.Y+s.Origin.Y)
}

// size returns the area of the cells, the greatest thickness of a strip's, and their range of elevation.
func (s *Site) size() (area, thickest float64, span geom.Range) {
	span = geom.Range{From: geom.MaxMagnitude, To: -geom.MaxMagnitude}
	for _, strip := range s.Strips {
		for _, x := range []float64{strip.From, strip.To} {
			thickness := 0.0
			for _, c := range strip.Cells {
				thickness += c.Top.At(x) - c.Bottom.At(x)
				span = geom.Range{From: min(span.From, c.Bottom.At(x)), To: max(span.To, c.Top.At(x))}
			}
			area, thickest = area+thickness*(strip.To-strip.From)/2, max(thickest, thickness)
		}
	}
	return area, thickest, span
}
