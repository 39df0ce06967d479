package solver

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Unseen returns the ranges of x over which no piezometer reads the ground at a surface. There the
// water may rise with no reading to show it.
func (m *Model) Unseen(surface Line) (unseen []Range) {
	if len(surface) < 2 {
		return nil
	}
	f := m.hill.Frames[0]
	points := geom.Spread(nil, inner(surface), 200)
	for i, to := range points[1:] {
		from := points[i]
		middle := f.Local(from.Toward(to, 0.5))
		material := f.CellAt(middle).Material
		switch n := len(unseen); {
		case f.Materials[material].Ru == nil && f.Sees(int(material), middle.X):
		case n > 0 && unseen[n-1].To == from.X:
			unseen[n-1].To = to.X
		default:
			unseen = append(unseen, Range{from.X, to.X})
		}
	}
	return slices.DeleteFunc(unseen, func(r Range) bool { return r.From == r.To })
}

// Sealed says whether the piezometer with an index lies in bedrock, which parts it from the water above.
func (m *Model) Sealed(piezometer int) bool { return m.hill.Frames[0].Sealed(piezometer) }

// MaterialAt returns the name of the material at a point, or of that nearest above or under it.
func (m *Model) MaterialAt(p Point) string {
	f := m.hill.Frames[0]
	return f.Materials[f.CellAt(f.Local(geom.Point(p))).Material].Name
}
