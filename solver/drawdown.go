package solver

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// Drawdown lowers the slope's water at once, by the three stages of Duncan, Wright and Wong (1990). Materials
// with an undrained envelope have no time to drain, and the others drain freely.
type Drawdown struct {
	// Table is the low water once everything has drained, and not the wet bank. Nil asks for no drawdown.
	Table Line
}

func (d Drawdown) check(c *checker, m *Model, a Analysis) {
	if d.Table == nil {
		return
	}
	c.line("drawdown.table", d.Table)
	switch name := method.Name(a.Method); {
	case name.Columns() || name.Homogeneous() || a.Method == Wedge || a.Method == RockWedge:
		c.fail("drawdown", "its three stages need slices; use Spencer, MorgensternPrice, Bishop, Janbu, JanbuCorrected or Ordinary")
	case a.Design.Approach != "" || a.Drainage != "":
		c.fail("drawdown", "chooses its own strengths, so it takes no design or drainage; give those an analysis of their own")
	case !slices.ContainsFunc(m.materials, func(m Material) bool { return m.UndrainedEnvelope != nil || m.isShansep() || m.isFrictionless() }):
		c.fail("drawdown", "needs a material with an undrainedEnvelope, or every soil would drain at once")
	}
}

// drawnDown compiles the state at the low water.
func (m *Model) drawnDown(a *Analysis) (*section.Hill, error) {
	low, high := m.slope, m.hill.Frames[0]
	// A pool that is already lower does not rise to the line.
	table := high.Merge(high.LocalLine(inner(a.Drawdown.Table)), high.Skyline, geom.Lower)
	low.Materials, low.Sections = m.soils(m.materials, a), nil
	low.Water = water.Given{UnitWeight: high.WaterWeight, Table: high.WorldLine(table)}
	for i, aquifer := range m.slope.Water.Aquifers {
		low.Water.Aquifers = append(low.Water.Aquifers, water.Aquifer{Materials: aquifer.Materials, Line: high.WorldLine(high.Heads[i+1].Line)})
	}
	if low.Earlier = nil; slices.ContainsFunc(m.materials, func(m Material) bool { return m.isShansep() }) {
		low.Earlier = append(slices.Clip(m.slope.Earlier), m.slope.Water)
	}
	hill, err := section.Compile(low)
	if err == nil {
		hill.DrawnDownFrom(m.hill)
	}
	return hill, asInput(err)
}
