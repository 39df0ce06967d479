package solver

import "math"

// Region is a body of one material: all that lies between two lines over the same range of x.
type Region struct {
	Material    string
	Top, Bottom Line
}

// Regions returns the section as painted, for drawing it.
func (m *Model) Regions() (regions []Region) {
	f := m.frames[0]
	var open, next []int
	for _, s := range f.strips {
		for i := s.first; i < s.end; i++ {
			material, top := f.cells[i].material, f.cells[i].top
			for i+1 < s.end && f.cells[i+1].material == material {
				i++
			}
			bottom, name := f.cells[i].bottom, f.materials[material].Name
			k := len(regions)
			for _, j := range open {
				r := &regions[j]
				if r.Material == name && r.Top.last().X == s.from && math.Min(r.Top.last().Y, top.at(s.from)) > math.Max(r.Bottom.last().Y, bottom.at(s.from)) {
					k = j
				}
			}
			if k == len(regions) {
				regions = append(regions, Region{Material: name})
			}
			r := &regions[k]
			r.Top = append(r.Top, Point{s.from, top.at(s.from)}, Point{s.to, top.at(s.to)})
			r.Bottom = append(r.Bottom, Point{s.from, bottom.at(s.from)}, Point{s.to, bottom.at(s.to)})
			next = append(next, k)
		}
		open, next = next, open[:0]
	}
	for i := range regions {
		regions[i].Top, regions[i].Bottom = f.worldLine(straighten(regions[i].Top)), f.worldLine(straighten(regions[i].Bottom))
	}
	return regions
}
