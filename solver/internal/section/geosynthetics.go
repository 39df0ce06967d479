package section

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

const sheetStations = 64

// gripSheets sums each sheet's resistance to pulling out, 2∫σ′v·tan δ, from its head.
func (f *Frame) gripSheets() {
	if !slices.ContainsFunc(f.Members, func(m Member) bool { return m.TanDelta > 0 }) {
		return
	}
	f.Members = slices.Clone(f.Members)
	for i := range f.Members {
		m := &f.Members[i]
		if m.TanDelta == 0 {
			continue
		}
		m.gripped = geom.Line{{X: m.Head.X}}
		for station := 1.0; station <= sheetStations; station++ {
			middle, grip := m.Head.Toward(m.End, (station-0.5)/sheetStations), 0.0
			if middle.X > f.Left && middle.X < f.Right && middle.Y < f.Ground.At(middle.X) {
				slice := Slice{X: middle.X, Y: middle.Y, Width: 1, Cell: f.CellAt(middle).index}
				stress := max(0, f.effectiveStress(middle)-f.LoadsOn(&slice).Variable)
				grip = 2 * stress * m.TanDelta * m.Head.Distance(m.End) / sheetStations
			}
			m.gripped = append(m.gripped, geom.Pt(m.Head.Toward(m.End, station/sheetStations).X, m.gripped.Last().Y+grip))
		}
	}
}

// crossSheet pulls along a sheet where it leaves the mass uphill, by what it and the grip on each side can take.
func (m *Member) crossSheet(surface geom.Line) (Pull, bool) {
	sheet, entry := geom.Through(m.Head, m.End), max(m.Head.X, surface[0].X)
	for i := max(1, surface.After(m.Head.X)); i < len(surface) && surface[i-1].X < m.End.X; i++ {
		p, q := surface[i-1], surface[i]
		before, after := sheet.At(p.X)-p.Y, sheet.At(q.X)-q.Y
		if (before > 0) == (after > 0) {
			continue
		}
		at := p.Toward(q, before/(before-after))
		if after > 0 || at.X <= m.Head.X {
			entry = max(entry, at.X)
			continue
		}
		force := m.Force
		if m.gripped != nil {
			here := m.gripped.At(at.X)
			force = min(force, here-m.gripped.At(entry), m.gripped.Last().Y-here)
		}
		back := force / math.Hypot(1, sheet.Slope)
		return Pull{at, back, -back * sheet.Slope, m.Passive}, at.X < m.End.X
	}
	return Pull{}, false
}
