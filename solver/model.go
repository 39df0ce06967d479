package solver

import (
	"errors"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// Model is a checked and compiled [Slope].
type Model struct {
	hill      *section.Hill
	materials []Material
	aquifers  int
}

// New checks a slope and compiles it. A fault in the input is an [*InputError].
func New(slope Slope) (*Model, error) {
	if err := slope.validate(); err != nil {
		return nil, err
	}
	compiled, err := section.Compile(slope.translate())
	if cause, ok := errors.AsType[*section.Fault](err); ok {
		return nil, (*InputError)(cause)
	}
	return &Model{compiled, slices.Clone(slope.Materials), len(slope.Water.Aquifers)}, nil
}

// through returns the model of the section at an offset.
func (m *Model) through(offset float64) *Model {
	return &Model{m.hill.Through(offset), m.materials, m.aquifers}
}

// PorePressure returns the pore pressure at a point in the ground, as the analyses see it.
func (m *Model) PorePressure(p Point) float64 {
	f := m.hill.Frames[0]
	at := f.Local(geom.Point(p))
	return f.PorePressure(f.CellAt(at), at)
}

// WaterTable returns the table after pools and piezometers have moved it, or nil if there is none.
// It rises above the ground at standing water and where a piezometer reads that high.
func (m *Model) WaterTable() Line { return worldLine(m.hill.Frames[0], m.hill.Frames[0].Table()) }

// AquiferLines returns each aquifer's pressure line after piezometers have moved it.
func (m *Model) AquiferLines() []Line {
	f := m.hill.Frames[0]
	lines := make([]Line, m.aquifers)
	for i := range lines {
		lines[i] = worldLine(f, f.Heads[i+1].Line)
	}
	return lines
}

// StandingWater returns the surface of each body of water that lies on the ground.
func (m *Model) StandingWater() []Line {
	f := m.hill.Frames[0]
	var lines []Line
	for _, shore := range f.Flooded {
		lines = append(lines, worldLine(f, f.Skyline.Between(shore.From, shore.To)))
	}
	return lines
}
