package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// Model is a checked and compiled [Slope].
type Model struct {
	hill *section.Hill
	// slope is what the hill was compiled from. models follow the materials.
	slope     section.Slope
	materials []Material
	models    []*strength.Model
	seeping   *seeping
	grid      *gridded
}

// New checks a slope and compiles it, and solves any seepage. A fault in the input is an [*InputError].
func New(slope Slope) (*Model, error) { return (*Model)(nil).With(slope) }

// With gives what [New] does, and is quicker for a slope that is like this model's, which may be nil. It keeps
// the mesh and the grid's triangles where they are the same, and starts the seepage from the nearest solution.
func (m *Model) With(slope Slope) (*Model, error) {
	if err := slope.validate(); err != nil {
		return nil, err
	}
	out := &Model{slope: slope.translate(), materials: slices.Clone(slope.Materials)}
	for i := range out.materials {
		out.models = append(out.models, modelOf(&out.materials[i], out.waterWeight()))
	}
	out.slope.Materials = out.soils(out.materials, &Analysis{})
	if err := out.placeWater(&slope, cmp.Or(m, out)); err != nil {
		return nil, asInput(err)
	}
	if err := out.compile(); err != nil {
		return nil, err
	}
	return out, nil
}

func (m *Model) compile() (err error) {
	m.hill, err = section.Compile(m.slope)
	return asInput(err)
}

func (m *Model) waterWeight() float64 { return cmp.Or(m.slope.Water.UnitWeight, 9.81) }

// placeWater adds any grid or seepage, and the earlier states of the water.
func (m *Model) placeWater(slope *Slope, like *Model) (err error) {
	read := &m.slope.Water
	if slope.Water.Grid.Points != nil {
		if m.grid, err = slope.Water.Grid.triangulate(m.waterWeight(), like.grid); err != nil {
			return err
		}
		for i, p := range read.Piezometers {
			if math.IsNaN(m.grid.head(p.Tip)) {
				return invalid(path{"water.piezometers", i}.dot("tip"), "lies outside water.grid; add points there")
			}
		}
		read.Solved = m.grid.head
	}
	declared := *read
	declared.Pools, declared.Soaked, declared.Piezometers = nil, nil, nil
	if boundaries := slope.Seepage.Boundaries; len(boundaries) > 0 {
		mesh, err := slope.hydraulics(&m.slope).mesh(cmp.Or(like.seeping, &seeping{}).meshed)
		if err != nil {
			return err
		}
		if m.seeping, err = mesh.seep(boundaries, slope.Water.Pools, slope.Water.Soaked); err != nil {
			return err
		}
		if *read = m.seeping.pourInto(*read); m.remembers() {
			first, err := mesh.seep(boundaries, nil, nil)
			if err != nil {
				return err
			}
			declared = first.pourInto(declared)
		}
	}
	if m.remembers() {
		m.slope.Earlier = slope.earlier(declared, *read)
	}
	return nil
}

// on returns the model with another hill.
func (m *Model) on(hill *section.Hill) *Model {
	out := *m
	out.hill = hill
	return &out
}

// through returns the model of the section at an offset.
func (m *Model) through(offset float64) *Model { return m.on(m.hill.Through(offset)) }

// under returns the model with the strengths and the water of an analysis.
func (m *Model) under(a *Analysis) (*Model, error) {
	if a.IgnoreSuction || a.Drainage != "" || a.Design.Approach != "" {
		m = m.on(m.hill.Clone())
		m.hill.Reweigh(m.soils(m.materials, a))
	}
	if a.Drawdown.Table == nil {
		return m, nil
	}
	low, err := m.drawnDown(a)
	return m.on(low), err
}

// Head returns the total head at a point in the ground, as the analyses see it, or NaN where they have none.
// It is under the point where there is suction.
func (m *Model) Head(p Point) float64 {
	f := m.hill.Frames[0]
	at := f.Local(geom.Point(p))
	c := f.CellAt(at)
	field := f.FieldOf(int(c.Material))
	switch pressure := f.PorePressure(c, at); {
	case !field.Confined && (m.seeping != nil && c.Bedrock || m.grid != nil && math.IsNaN(m.grid.head(geom.Point(p)))):
		return math.NaN()
	case pressure > 0:
		return p.Y + pressure/f.WaterWeight
	case field.Line == nil || f.Materials[c.Material].Ru != nil:
		return math.NaN()
	}
	return f.Head(field, at) + f.Origin.Y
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
	lines := make([]Line, len(m.slope.Water.Aquifers))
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
