package solver

import (
	"math"
	"slices"
)

// Model is a checked and compiled [Slope].
type Model struct {
	// frames holds the slope as given and its mirror image, so that every method need only
	// know slides that move to the left.
	frames [2]*frame
	land   land
}

// New checks a slope and compiles it. A fault in the input is an [*InputError].
func New(slope Slope) (*Model, error) {
	if err := slope.validate(); err != nil {
		return nil, err
	}
	ground := slope.Section.Ground
	origin := Point{(ground[0].X + ground.last().X) / 2, slope.Section.Bottom}
	var m Model
	for i, sign := range []float64{1, -1} {
		f, err := newFrame(slope, placement{origin, sign}, nil)
		if err != nil {
			return nil, err
		}
		m.frames[i] = f
	}
	if err := m.placeLand(slope); err != nil {
		return nil, err
	}
	return &m, nil
}

// PorePressure returns the pore pressure at a point in the ground, as the analyses see it.
func (m *Model) PorePressure(p Point) float64 {
	f := m.frames[0]
	p = f.local(p)
	return f.porePressure(f.cellAt(p), p)
}

// WaterTable returns the table after pools and piezometers have moved it, or nil if there is none.
// It rises above the ground at standing water and where a piezometer reads that high.
func (m *Model) WaterTable() Line { return m.frames[0].worldLine(m.frames[0].table.line) }

// AquiferLines returns each aquifer's pressure line after piezometers have moved it.
func (m *Model) AquiferLines() []Line {
	f := m.frames[0]
	lines := make([]Line, len(f.aquifers))
	for i := range lines {
		lines[i] = f.worldLine(f.aquifers[i].line)
	}
	return lines
}

// StandingWater returns the surface of each body of water that lies on the ground.
func (m *Model) StandingWater() []Line {
	f := m.frames[0]
	var lines []Line
	for _, shore := range f.flooded {
		lines = append(lines, f.worldLine(f.skyline.between(shore.From, shore.To)))
	}
	return lines
}

// placement maps the user's coordinates to a frame's. Moving the origin into the section keeps
// survey coordinates from costing precision.
type placement struct {
	origin Point
	sign   float64
}

func (at placement) localX(x float64) float64 { return at.sign * (x - at.origin.X) }
func (at placement) local(p Point) Point      { return Point{at.localX(p.X), p.Y - at.origin.Y} }

func (at placement) world(p Point) Point {
	return Point{at.sign*p.X + at.origin.X, p.Y + at.origin.Y}
}

func (at placement) localRange(from, to float64) (float64, float64) {
	from, to = at.localX(from), at.localX(to)
	return min(from, to), max(from, to)
}

func (at placement) localLine(l Line) Line { return at.mapLine(l, at.local) }
func (at placement) worldLine(l Line) Line { return at.mapLine(l, at.world) }

func (at placement) mapLine(l Line, to func(Point) Point) Line {
	out := slices.Clone(l)
	for i, p := range out {
		out[i] = to(p)
	}
	if at.sign < 0 {
		slices.Reverse(out)
	}
	return out
}

// frame is the slope in coordinates where slides move to the left: the toe has the lesser x.
type frame struct {
	placement
	materials  []Material
	layers     []paint
	ground     Line
	surcharges []Surcharge
	crack      TensionCrack
	members    []member

	left, right float64
	// relief is the ground's range of elevation or, on flat ground, the section's depth.
	relief float64
	// tolerance is the length under which two places count as one.
	tolerance float64

	waterField
	strips []strip
	cells  []cell
	// floor is the top of the bedrock, or the bottom where there is none.
	floor    Line
	floorTop float64
}

// newFrame compiles the section, or with section set, ground beside it that shares its water.
func newFrame(slope Slope, at placement, section *frame) (*frame, error) {
	f := &frame{placement: at, crack: slope.TensionCrack, materials: slices.Clone(slope.Materials)}
	f.ground = trimVerticalEnds(straighten(at.localLine(slope.Section.Ground)))
	f.left, f.right = f.ground[0].X, f.ground.last().X
	low, high := f.ground.elevations()
	f.tolerance = 1e-9 * math.Max(f.right-f.left, high)
	if f.relief = high - low; f.relief < 1e-3*high {
		f.relief = math.Min(high, f.right-f.left)
	}
	for i := range f.materials {
		f.materials[i].CohesionGradient.Datum -= at.origin.Y
	}
	for _, load := range slope.Surcharges {
		load.From, load.To = at.localRange(load.From, load.To)
		if at.sign < 0 {
			load.Pressure, load.PressureAtEnd = load.PressureAtEnd, load.Pressure
		}
		f.surcharges = append(f.surcharges, load)
	}
	f.placeLayers(slope.Section.Layers)
	f.placeMembers(slope)
	if section != nil {
		f.shareWater(section)
	} else if err := f.placeWater(slope.Water); err != nil {
		return nil, err
	}
	if err := f.cutStrips(); err != nil {
		return nil, err
	}
	f.weigh()
	return f, nil
}

// trimVerticalEnds drops a vertical piece at either end whose open side is outside the section
// and whose solid side has no width.
func trimVerticalEnds(ground Line) Line {
	for ground[0].X == ground[1].X && ground[0].Y > ground[1].Y {
		ground = ground[1:]
	}
	for n := len(ground); ground[n-1].X == ground[n-2].X && ground[n-1].Y > ground[n-2].Y; n-- {
		ground = ground[:n-1]
	}
	return ground
}

// merge builds a line across the section from a choice between, or a sum of, two others.
func (f *frame) merge(a, b Line, pick func(x float64, a, b linear) linear) Line {
	var out Line
	eachSpan(a, b, f.left, f.right, f.tolerance, func(x0, x1 float64, a, b linear) {
		piece := pick((x0+x1)/2, a, b)
		out = out.extend(Point{x0, piece.at(x0)}, f.tolerance).extend(Point{x1, piece.at(x1)}, f.tolerance)
	})
	return out
}

func higher(x float64, a, b linear) linear {
	if a.at(x) >= b.at(x) {
		return a
	}
	return b
}

func lower(x float64, a, b linear) linear {
	if a.at(x) <= b.at(x) {
		return a
	}
	return b
}

func sum(_ float64, a, b linear) linear { return a.plus(b) }
