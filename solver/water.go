package solver

import "math"

// waterField is a frame's standing water and pressure lines.
type waterField struct {
	waterWeight float64
	// skyline is the ground, or the surface of the water that stands on it.
	skyline Line
	// flooded holds the ranges of x that are under standing water.
	flooded  []Range
	table    headField
	aquifers []headField
	// aquiferOf maps a material to its aquifer, or to -1 for the table.
	aquiferOf []int
	// profiled says that some field's head changes with depth.
	profiled bool
}

// Range is an interval, with From at most To.
type Range struct{ From, To float64 }

func (r Range) holds(v float64) bool { return v >= r.From && v <= r.To }

func (w *waterField) floodedAt(x float64) bool {
	for _, shore := range w.flooded {
		if shore.holds(x) {
			return true
		}
	}
	return false
}

func (w *waterField) fieldOf(material int) *headField {
	if material >= 0 && w.aquiferOf[material] >= 0 {
		return &w.aquifers[w.aquiferOf[material]]
	}
	return &w.table
}

func (f *frame) placeWater(water Water) error {
	if f.waterWeight = water.UnitWeight; f.waterWeight == 0 {
		f.waterWeight = 9.81
	}
	f.aquiferOf = make([]int, len(f.materials))
	for i := range f.aquiferOf {
		f.aquiferOf[i] = -1
	}
	for i, aquifer := range water.Aquifers {
		f.aquifers = append(f.aquifers, headField{start: f.localLine(aquifer.Line), confined: true})
		for _, name := range aquifer.Materials {
			f.aquiferOf[materialIndex(f.materials, name)] = i
		}
	}
	for i, p := range water.Piezometers {
		p.Tip = f.local(p.Tip)
		material := f.materialAt(p.Tip)
		if material >= 0 && f.materials[material].Ru != nil {
			return invalid(path{"water.piezometers", i}.dot("tip"),
				"lies in %q, whose pore pressure comes from ru and cannot follow a reading", f.materials[material].Name)
		}
		field := f.fieldOf(material)
		field.piezometers = append(field.piezometers, p)
	}
	f.table.inclined = water.InclinedFlow
	f.placeTable(f.localLine(water.Table), water.Pools)
	f.lift(&f.table)
	for i := range f.aquifers {
		f.lift(&f.aquifers[i])
	}
	return nil
}

// placeTable sets the standing water, and the table from which piezometers measure their rise.
func (f *frame) placeTable(declared Line, pools []Pool) {
	open, table := declared, declared
	if declared == nil {
		open = Line{{0, -f.relief}}
		if deepest, ok := f.deepestTip(); ok {
			table = f.ground.raised(-deepest)
		}
	}
	for _, pool := range pools {
		from, to := f.localRange(pool.From, pool.To)
		level := pool.Level - f.origin.Y
		reach := Line{{from, level}, {to, level}}
		inPool := func(pick func(float64, linear, linear) linear) func(float64, linear, linear) linear {
			return func(x float64, a, b linear) linear {
				if x < from || x > to {
					return a
				}
				return pick(x, a, b)
			}
		}
		open = f.merge(open, reach, inPool(func(_ float64, _, pool linear) linear { return pool }))
		switch {
		case table == nil:
			table = reach
		case declared == nil:
			table = f.merge(table, reach, higher)
		default:
			table = f.merge(table, reach, inPool(higher))
		}
	}
	f.skyline = f.ground
	if declared != nil || len(pools) > 0 {
		f.flood(open)
	}
	if len(pools) > 0 {
		table = f.merge(table, f.skyline, lower)
	}
	f.table.start = table
}

func (f *frame) flood(open Line) {
	f.skyline = f.merge(f.ground, open, higher)
	eachSpan(f.ground, open, f.left, f.right, f.tolerance, func(x0, x1 float64, ground, water linear) {
		if x := (x0 + x1) / 2; water.at(x)-ground.at(x) <= 100*f.tolerance {
			return
		}
		if n := len(f.flooded); n > 0 && f.flooded[n-1].To == x0 {
			f.flooded[n-1].To = x1
			return
		}
		f.flooded = append(f.flooded, Range{x0, x1})
	})
}

func (f *frame) deepestTip() (depth float64, found bool) {
	for _, p := range f.table.piezometers {
		depth, found = math.Max(depth, f.ground.At(p.Tip.X)-p.Tip.Y), true
	}
	return depth, found
}

// wet sets a cell's pore pressure, from the pieces of the water lines that pass over x.
func (f *frame) wet(c *cell, x float64) {
	c.pore, c.profiled = plane{}, nil
	if ru := f.materials[c.material].Ru; ru != nil {
		c.pore = plane{c.soil.across.times(*ru), c.soil.down * *ru}
		return
	}
	field := f.fieldOf(int(c.material))
	if field.line == nil {
		return
	}
	weight := f.waterWeight * field.flowFactor(x)
	c.pore = plane{field.line.piece(x).times(weight), weight}
	if field.profiled {
		c.profiled = field
	}
}

func (f *frame) porePressure(c *cell, p Point) float64 {
	if c.profiled != nil {
		return math.Max(0, c.pore.down*(f.head(c.profiled, p)-p.Y))
	}
	return c.poreAt(p.X, p.Y)
}
