package section

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

func (f *Frame) placeWater(given water.Given) error {
	local := water.Given{UnitWeight: given.UnitWeight, Table: f.LocalLine(given.Table), InclinedFlow: given.InclinedFlow}
	for _, aquifer := range given.Aquifers {
		local.Aquifers = append(local.Aquifers, water.Aquifer{Materials: aquifer.Materials, Line: f.LocalLine(aquifer.Line)})
	}
	if at := f.Placement; given.Solved != nil {
		local.Solved = func(p geom.Point) float64 { return given.Solved(at.World(p)) - at.Origin.Y }
	}
	local.Pools, local.Soaked = f.localPools(given.Pools), f.localPools(given.Soaked)
	if len(given.Piezometers) > 0 && slices.ContainsFunc(f.Materials, func(m Material) bool { return m.Bedrock }) {
		dry := *f
		dry.Field = water.New(f.Outline, len(f.Materials), water.Given{})
		if err := dry.cutStrips(); err != nil {
			return err
		}
		local.Rock = dry.bedrockTop()
	}
	local.Piezometers = slices.Grow(local.Piezometers, len(given.Piezometers))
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

func (f *Frame) localPools(pools []water.Pool) (local []water.Pool) {
	for _, pool := range pools {
		from, to := f.LocalRange(pool.From, pool.To)
		local = append(local, water.Pool{From: from, To: to, Level: pool.Level - f.Origin.Y})
	}
	return local
}

// bedrockTop is the floor, but far down where that is only the section's bottom.
func (f *Frame) bedrockTop() geom.Line {
	top := slices.Clone(f.Floor)
	for i := range top {
		if top[i].Y <= f.Tolerance {
			top[i].Y = -f.Relief - f.FloorTop
		}
	}
	return top
}

// wet sets a cell's pore pressure, from the pieces of the water lines that pass over x.
func (f *Frame) wet(c *Cell, x float64) {
	c.pore, c.profiled, c.roofOf = plane{}, nil, 0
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

// roofShare is the part of the ground over an aquifer in which the aquifer's excess dies away.
const roofShare = 0.2

// findRoofs marks the cells of a strip that lie over an aquifer of another line than their own.
func (f *Frame) findRoofs(s *strip) {
	var aquifer int32
	for i := s.End - 1; i > s.First; i-- {
		under, c := &f.Cells[i], &f.Cells[i-1]
		if field := f.FieldOf(int(under.Material)); field.Confined && field != f.FieldOf(int(c.Material)) {
			aquifer = i
		}
		if aquifer > 0 && f.FieldOf(int(c.Material)) != f.FieldOf(int(f.Cells[aquifer].Material)) && f.Materials[c.Material].Ru == nil {
			c.roofOf, f.Profiled = aquifer, true
		}
	}
}

// PorePressure takes a point in the cell, and is never negative. It is continuous at an aquifer's roof.
func (f *Frame) PorePressure(c *Cell, p geom.Point) float64 {
	own := f.ownPressure(c, p)
	if c.roofOf == 0 {
		return own
	}
	aquifer := &f.Cells[c.roofOf]
	roof := geom.Pt(p.X, aquifer.Top.At(p.X))
	share := 1 - (p.Y-roof.Y)/(roofShare*(f.Strips[c.strip].Ground.At(p.X)-roof.Y))
	if !(share > 0) {
		return own
	}
	// The excess is over the cell's own water at the same place, so that more of either is never less.
	return max(own, own+min(share, 1)*(f.ownPressure(aquifer, p)-own))
}

func (f *Frame) ownPressure(c *Cell, p geom.Point) float64 {
	if c.profiled != nil {
		return math.Max(0, c.pore.Down*(f.Head(c.profiled, p)-p.Y))
	}
	return c.poreAt(p.X, p.Y)
}
