package section

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

func (f *Frame) placeWater(given water.Given) error {
	local := water.Given{UnitWeight: given.UnitWeight, Table: f.LocalLine(given.Table), InclinedFlow: given.InclinedFlow}
	for _, aquifer := range given.Aquifers {
		local.Aquifers = append(local.Aquifers, water.Aquifer{Materials: aquifer.Materials, Line: f.LocalLine(aquifer.Line)})
	}
	for _, pool := range given.Pools {
		from, to := f.LocalRange(pool.From, pool.To)
		local.Pools = append(local.Pools, water.Pool{From: from, To: to, Level: pool.Level - f.Origin.Y})
	}
	for i, p := range given.Piezometers {
		p.Tip = f.Local(p.Tip)
		if p.Material = f.materialAt(p.Tip); p.Material >= 0 && f.Materials[p.Material].Ru != nil {
			return faulty(fmt.Sprintf("water.piezometers[%d].tip", i), "lies in %q, whose pore pressure comes from ru and cannot follow a reading", f.Materials[p.Material].Name)
		}
		local.Piezometers = append(local.Piezometers, p)
	}
	f.Field = water.New(f.Outline, len(f.Materials), local)
	return nil
}

// wet sets a cell's pore pressure, from the pieces of the water lines that pass over x.
func (f *Frame) wet(c *cell, x float64) {
	c.pore, c.profiled = plane{}, nil
	if ru := f.Materials[c.Material].Ru; ru != nil {
		c.pore = plane{c.Soil.across.Times(*ru), c.Soil.Down * *ru}
		return
	}
	field := f.FieldOf(int(c.Material))
	if field.Line == nil {
		return
	}
	weight := f.WaterWeight * field.FlowFactor(x)
	c.pore = plane{field.Line.Piece(x).Times(weight), weight}
	if field.Profiled {
		c.profiled = field
	}
}

// PorePressure takes a point in the cell, and is never negative.
func (f *Frame) PorePressure(c *cell, p geom.Point) float64 {
	if c.profiled != nil {
		return math.Max(0, c.pore.Down*(f.Head(c.profiled, p)-p.Y))
	}
	return c.poreAt(p.X, p.Y)
}
