// Package water turns declared lines, pools and piezometers into a field of head. A new source of
// water changes nothing outside it.
package water

import (
	"cmp"
	"math"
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
	Piezometers  []Piezometer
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
	Material int
}

// Field is a frame's standing water and pressure lines.
type Field struct {
	site        geom.Outline
	WaterWeight float64
	// Skyline is the ground, or the surface of the water that stands on it.
	Skyline geom.Line
	// Flooded holds the ranges of x that are under standing water.
	Flooded  []geom.Range
	Table    HeadField
	Aquifers []HeadField
	// aquiferOf maps a material to its aquifer, or to -1 for the table.
	aquiferOf []int
	// Profiled says that some field's head changes with depth.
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

// FieldOf takes the index of a material, or -1 for none.
func (f *Field) FieldOf(material int) *HeadField {
	if material >= 0 && f.aquiferOf[material] >= 0 {
		return &f.Aquifers[f.aquiferOf[material]]
	}
	return &f.Table
}

// New places the water in ground of so many materials.
func New(site geom.Outline, materials int, given Given) Field {
	f := Field{site: site, WaterWeight: cmp.Or(given.UnitWeight, 9.81), aquiferOf: slices.Repeat([]int{-1}, materials)}
	for i, aquifer := range given.Aquifers {
		f.Aquifers = append(f.Aquifers, HeadField{Start: aquifer.Line, confined: true})
		for _, material := range aquifer.Materials {
			f.aquiferOf[material] = i
		}
	}
	for _, p := range given.Piezometers {
		field := f.FieldOf(p.Material)
		field.piezometers = append(field.piezometers, p)
	}
	f.Table.inclined = given.InclinedFlow
	f.placeTable(given.Table, given.Pools)
	f.lift(&f.Table)
	for i := range f.Aquifers {
		f.lift(&f.Aquifers[i])
	}
	return f
}

// placeTable sets the standing water, and the table from which piezometers measure their rise.
func (f *Field) placeTable(declared geom.Line, pools []Pool) {
	open, table := declared, declared
	if declared == nil {
		open = geom.Line{{X: 0, Y: -f.site.Relief}}
		if deepest, ok := f.deepestTip(); ok {
			table = f.site.Ground.Raised(-deepest)
		}
	}
	for _, pool := range pools {
		from, to, level := pool.From, pool.To, pool.Level
		reach := geom.Line{{X: from, Y: level}, {X: to, Y: level}}
		inPool := func(pick func(float64, geom.Linear, geom.Linear) geom.Linear) func(float64, geom.Linear, geom.Linear) geom.Linear {
			return func(x float64, a, b geom.Linear) geom.Linear {
				if x < from || x > to {
					return a
				}
				return pick(x, a, b)
			}
		}
		open = f.site.Merge(open, reach, inPool(func(_ float64, _, pool geom.Linear) geom.Linear { return pool }))
		switch {
		case table == nil:
			table = reach
		case declared == nil:
			table = f.site.Merge(table, reach, geom.Higher)
		default:
			table = f.site.Merge(table, reach, inPool(geom.Higher))
		}
	}
	f.Skyline = f.site.Ground
	if declared != nil || len(pools) > 0 {
		f.flood(open)
	}
	if len(pools) > 0 {
		table = f.site.Merge(table, f.Skyline, geom.Lower)
	}
	f.Table.Start = table
}

func (f *Field) flood(open geom.Line) {
	f.Skyline = f.site.Merge(f.site.Ground, open, geom.Higher)
	geom.EachSpan(f.site.Ground, open, f.site.Left, f.site.Right, f.site.Tolerance, func(x0, x1 float64, ground, water geom.Linear) {
		if x := (x0 + x1) / 2; water.At(x)-ground.At(x) <= 100*f.site.Tolerance {
			return
		}
		if n := len(f.Flooded); n > 0 && f.Flooded[n-1].To == x0 {
			f.Flooded[n-1].To = x1
			return
		}
		f.Flooded = append(f.Flooded, geom.Range{From: x0, To: x1})
	})
}

func (f *Field) deepestTip() (depth float64, found bool) {
	for _, p := range f.Table.piezometers {
		depth, found = math.Max(depth, f.site.Ground.At(p.Tip.X)-p.Tip.Y), true
	}
	return depth, found
}

// Beside gives a frame beside the section the section's water. The table stops at this frame's
// ground, but for what is artesian in the main.
func Beside(main *Field, site geom.Outline) Field {
	f := *main
	f.site = site
	f.Flooded, f.Skyline = nil, f.site.Ground
	open := geom.Line{{X: f.site.Left, Y: -f.site.Relief}}
	for _, shore := range main.Flooded {
		open = append(append(append(open, geom.Pt(shore.From, -f.site.Relief)), main.Skyline.Between(shore.From, shore.To)...), geom.Pt(shore.To, -f.site.Relief))
	}
	if len(main.Flooded) > 0 {
		f.flood(open)
	}
	if line := main.Table.Line; line != nil {
		excess := f.site.Merge(line, main.Skyline, func(x float64, table, sky geom.Linear) geom.Linear { return geom.Higher(x, table, sky).Minus(sky) })
		f.Table.Line = f.site.Merge(line, f.site.Merge(f.Skyline, excess, geom.Sum), geom.Lower)
	}
	return f
}
