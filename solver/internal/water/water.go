// Package water turns declared lines, pools and piezometers into a field of head. A new source of
// water changes nothing outside it.
package water

import (
	"cmp"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Given is the water as declared and as read, in a frame's coordinates.
type Given struct {
	UnitWeight   float64
	Table        geom.Line
	InclinedFlow bool
	Aquifers     []Aquifer
	Pools        []Pool
	// Soaked are the levels to which pools have wet the ground beside them.
	Soaked      []Pool
	Piezometers []Piezometer
	// Rock is the top of the bedrock, or nil if there is none.
	Rock   geom.Line
	Solved Solved
}

// Aquifer gives the materials with these indexes a pressure line of their own.
type Aquifer struct {
	Materials []int
	Line      geom.Line
}

// Pool is the level of standing water from one x to another.
type Pool struct{ From, To, Level float64 }

// Piezometer is a pressure in the material with that index, or in none if it is -1.
type Piezometer struct {
	Tip      geom.Point
	Pressure float64
	// PoolRise is how far a pool has risen since the reading. The head here may have risen as much, and no more.
	PoolRise float64
	Material int
	// Reads, if set, are the only materials that it speaks for.
	Reads []int
}

// Field is a frame's standing water and pressure lines.
type Field struct {
	site        geom.Outline
	rock        geom.Line
	soaked      []Pool
	WaterWeight float64
	// Skyline is the ground, or the surface of the water that stands on it.
	Skyline geom.Line
	// Flooded holds the ranges of x that are under standing water.
	Flooded []geom.Range
	// Heads are the table's, each aquifer's, and those of materials that only some tips read.
	Heads []HeadField
	// headOf maps a material to its place in Heads.
	headOf []int
	// Profiled says that some pressure is not that of still water under a line.
	Profiled bool
}

// FloodedAt says whether water stands on the ground at x.
func (f *Field) FloodedAt(x float64) bool {
	for _, shore := range f.Flooded {
		if shore.Holds(x) {
			return true
		}
	}
	return false
}

// Table returns the water table, which is nil if there is none.
func (f *Field) Table() geom.Line { return f.Heads[0].Line }

// FieldOf takes the index of a material, or -1 for none.
func (f *Field) FieldOf(material int) *HeadField {
	if material < 0 {
		return &f.Heads[0]
	}
	return &f.Heads[f.headOf[material]]
}

// New places the water in ground of so many materials.
func New(site geom.Outline, materials int, given Given) Field {
	f := Field{site: site, rock: given.Rock, soaked: given.Soaked, WaterWeight: cmp.Or(given.UnitWeight, 9.81), headOf: make([]int, materials)}
	f.Heads = []HeadField{{inclined: given.InclinedFlow, solved: given.Solved, Profiled: given.Solved != nil}}
	f.Profiled = given.Solved != nil
	for i, aquifer := range given.Aquifers {
		f.Heads = append(f.Heads, HeadField{Start: aquifer.Line, Confined: true})
		for _, material := range aquifer.Materials {
			f.headOf[material] = i + 1
		}
	}
	f.Heads[0].tips = slices.Grow(f.Heads[0].tips, len(given.Piezometers))
	for i, p := range given.Piezometers {
		for _, material := range append(slices.Clip(p.Reads), p.Material)[:max(1, len(p.Reads))] {
			if h := f.FieldOf(material); !slices.ContainsFunc(h.tips, func(t tip) bool { return t.index == i }) {
				h.tips = append(h.tips, tip{Piezometer: p, index: i, depth: max(site.Ground.At(p.Tip.X)-p.Tip.Y, 1e3*site.Tolerance)})
			}
		}
	}
	f.placeTable(given)
	for material := range materials {
		unread := func(t tip) bool { return t.Reads != nil && !slices.Contains(t.Reads, material) }
		if h := *f.FieldOf(material); slices.ContainsFunc(h.tips, unread) {
			h.tips = slices.DeleteFunc(slices.Clone(h.tips), unread)
			f.Heads, f.headOf[material] = append(f.Heads, h), len(f.Heads)
		}
	}
	for i := range f.Heads {
		f.lift(&f.Heads[i])
	}
	return f
}
