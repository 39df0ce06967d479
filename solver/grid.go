package solver

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Grid gives the water at scattered points, in place of the table's pressure. It is straight on Delaunay's
// triangles between them, and has no value outside them. Standing water still comes from the table,
// and a pool changes only its load.
type Grid struct {
	Quantity Quantity
	Points   []GridPoint
}

// GridPoint is a place with its value.
type GridPoint struct {
	Point
	Value float64
}

// Quantity is what a grid's values are.
type Quantity string

// The quantities.
const (
	TotalHead    Quantity = "TotalHead"
	PorePressure Quantity = "PorePressure" // negative in suction
)

// MaxGridPoints is the most that a grid takes.
const MaxGridPoints = 20_000

func (c *checker) grid(w *Water) {
	g := w.Grid
	if g.Points == nil {
		return
	}
	if g.Quantity != TotalHead && g.Quantity != PorePressure {
		c.fail("water.grid.quantity", "must be TotalHead or PorePressure, not %q", g.Quantity)
	}
	if w.InclinedFlow {
		c.fail("water.inclinedFlow", "corrects a table's pressure, and the grid has its own")
	}
	c.count("water.grid.points", len(g.Points), MaxGridPoints)
	for i, p := range g.Points {
		c.point(path{"water.grid.points", i}, "", p.Point)
		c.finite(path{"water.grid.points", i}, "", p.Value)
	}
}

// gridded is a grid in triangles.
type gridded struct {
	Grid
	waterWeight float64
	triangles   *geom.Triangulation
	heads       []float64
}

// triangulate returns known if that is of the same grid.
func (g Grid) triangulate(waterWeight float64, known *gridded) (*gridded, error) {
	if known != nil && known.Quantity == g.Quantity && known.waterWeight == waterWeight && slices.Equal(known.Points, g.Points) {
		return known, nil
	}
	out := &gridded{Grid: Grid{g.Quantity, slices.Clone(g.Points)}, waterWeight: waterWeight}
	var places []geom.Point
	seen := map[Point]int{}
	for i, p := range g.Points {
		if first, twice := seen[p.Point]; twice && g.Points[first].Value != p.Value {
			return nil, invalid(path{"water.grid.points", i}.dot(""), "is at the same place as point %d, with another value", first)
		} else if twice {
			continue
		}
		head := p.Value
		if g.Quantity == PorePressure {
			head = p.Y + p.Value/waterWeight
		}
		seen[p.Point], places, out.heads = i, append(places, geom.Point(p.Point)), append(out.heads, head)
	}
	if out.triangles = geom.Triangulate(places); out.triangles == nil {
		return nil, invalid("water.grid.points", "needs three that are not on one line")
	}
	return out, nil
}

func (g *gridded) head(p geom.Point) float64 { return g.triangles.Interpolate(g.heads, p) }

// checkCovered refuses a surface that has no pore pressure somewhere.
func (m *Model) checkCovered(surface Line) error {
	if m.grid == nil || len(surface) < 2 {
		return nil
	}
	f := m.hill.Frames[0]
	points := geom.Spread(nil, inner(surface), 200)
	for i, to := range points[1:] {
		middle := points[i].Toward(to, 0.5)
		material := f.CellAt(f.Local(middle)).Material
		if f.Materials[material].Ru == nil && !f.FieldOf(int(material)).Confined && math.IsNaN(m.grid.head(middle)) {
			return invalid("water.grid.points", "do not reach [%.6g, %.6g], where the critical surface may pass; add points there, with negative pressures if it is dry", middle.X, middle.Y)
		}
	}
	return nil
}
