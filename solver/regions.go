package solver

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Region is a body of one material: all that lies between two lines over the same range of x.
type Region struct {
	Material    string
	Top, Bottom Line
}

// Regions returns the section as painted, for drawing it.
func (m *Model) Regions() (regions []Region) {
	type body struct {
		Material    string
		Top, Bottom geom.Line
	}
	var bodies []body
	f := m.hill.Frames[0]
	var open, next []int
	for _, s := range f.Strips {
		for i := s.First; i < s.End; i++ {
			material, top := f.Cells[i].Material, f.Cells[i].Top
			for i+1 < s.End && f.Cells[i+1].Material == material {
				i++
			}
			bottom, name := f.Cells[i].Bottom, f.Materials[material].Name
			k := len(bodies)
			for _, j := range open {
				r := &bodies[j]
				if r.Material == name && r.Top.Last().X == s.From && math.Min(r.Top.Last().Y, top.At(s.From)) > math.Max(r.Bottom.Last().Y, bottom.At(s.From)) {
					k = j
				}
			}
			if k == len(bodies) {
				bodies = append(bodies, body{Material: name})
			}
			r := &bodies[k]
			r.Top = append(r.Top, geom.Pt(s.From, top.At(s.From)), geom.Pt(s.To, top.At(s.To)))
			r.Bottom = append(r.Bottom, geom.Pt(s.From, bottom.At(s.From)), geom.Pt(s.To, bottom.At(s.To)))
			next = append(next, k)
		}
		open, next = next, open[:0]
	}
	for _, b := range bodies {
		regions = append(regions, Region{b.Material, worldLine(f, geom.Straighten(b.Top)), worldLine(f, geom.Straighten(b.Bottom))})
	}
	return regions
}
