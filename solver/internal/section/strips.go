package section

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// strip is a vertical band of the section in which every line is straight and none cross.
type strip struct {
	From, To float64
	Ground   geom.Linear
	// water is the depth of standing water on the ground.
	water geom.Linear
	// First and End bound the strip's cells, which run from the ground down.
	First, End int32
}

// Cell is a trapezoid of one material in one strip. Stress and pore pressure are planes over it,
// which is what makes a slice cheap.
type Cell struct {
	// upper and under are top and bottom, shifted so that a base on a boundary falls in the
	// cell above it.
	upper, under geom.Linear
	load, pore   plane // vertical stress, with surcharges and standing water; pore pressure
	strength.Law

	Top, Bottom geom.Linear
	Soil        plane // vertical stress from the soil alone
	// profiled is set where piezometers above one another make the pore pressure no plane.
	profiled *water.HeadField
	// roofOf is the index of an aquifer's cell under it, or 0.
	roofOf                 int32
	index, strip, Material int32
	saturated, Bedrock     bool
	Floating               bool
}

// plane is the function across(x) − down·y.
type plane struct {
	across geom.Linear
	Down   float64
}

func (p *plane) at(x, y float64) float64 { return p.across.Offset + p.across.Slope*x - p.Down*y }

func (s layerSet) top() int { return bits.Len64(uint64(s)) - 1 }

// maxCells bounds the memory that a section of many interlaced layers can take.
const maxCells = 400_000

func (f *Frame) vertices() []float64 {
	xs := geom.AppendXs(nil, f.Ground)
	for _, layer := range f.layers {
		xs = geom.AppendXs(geom.AppendXs(xs, layer.Below), layer.Polygon)
	}
	xs = geom.AppendXs(geom.AppendXs(xs, f.Skyline), f.Heads[0].Start)
	for _, head := range f.Heads {
		xs = geom.AppendXs(xs, head.Line)
	}
	for _, load := range f.Surcharges {
		xs = append(xs, load.From, load.To)
	}
	for _, shore := range f.Flooded {
		xs = append(xs, shore.From, shore.To)
	}
	return geom.SortedBreaks(xs, f.Left, f.Right, 10*f.Tolerance)
}

func (f *Frame) cutStrips() error {
	var edges []edge
	var crossings []float64
	xs := f.vertices()
	f.Strips = make([]strip, 0, len(xs))
	f.Cells = make([]Cell, 0, len(xs))
	for i := 1; i < len(xs); i++ {
		from, to := xs[i-1], xs[i]
		middle := (from + to) / 2
		ground := f.Ground.Piece(middle)
		edges = f.layerEdges(append(edges[:0], edge{ground, groundEdge}, edge{geom.Linear{}, bottomEdge}), middle)
		if f.Table() != nil {
			edges = append(edges, edge{f.Table().Piece(middle), tableEdge})
		}
		crossings = crossings[:0]
		for j, a := range edges {
			for _, b := range edges[:j] {
				x := a.Crossing(b.Linear)
				if y := a.At(x); x > from && x < to && y >= -f.Tolerance && y <= ground.At(x)+f.Tolerance {
					crossings = append(crossings, x)
				}
			}
		}
		breaks := geom.SortedBreaks(crossings, from, to, 10*f.Tolerance)
		for j := 1; j < len(breaks); j++ {
			if err := f.addStrip(strip{From: breaks[j-1], To: breaks[j], Ground: ground}, edges); err != nil {
				return err
			}
		}
	}
	f.FloorTop = 0
	for _, p := range f.Floor {
		f.FloorTop = max(f.FloorTop, p.Y)
	}
	return nil
}

// addStrip walks down through a strip's edges and stacks its cells.
func (f *Frame) addStrip(s strip, edges []edge) error {
	x := (s.From + s.To) / 2
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(b.At(x), a.At(x)) })
	if f.FloodedAt(x) {
		s.water = f.Skyline.Piece(x).Minus(s.Ground)
	}
	s.First = int32(len(f.Cells))
	covering, saturated, top := f.everywhere(), false, s.Ground
	for _, e := range edges {
		// A gap this thin is rounding in the user's coordinates, and joins the cell under it.
		hairline := covering == 0 && e.layer != bottomEdge && top.At(x)-e.At(x) < 1e-4*f.Relief
		if top.At(x)-e.At(x) > 100*f.Tolerance && !hairline {
			if covering == 0 {
				gap := f.World(geom.Pt(x, (top.At(x)+e.At(x))/2))
				return faulty("section.layers", "no layer paints the section around [%.6g, %.6g]; begin with a layer that has no shape", gap.X, gap.Y)
			}
			f.addCell(&s, f.layers[covering.top()], saturated, top, e.Linear)
			top = e.Linear
		}
		if e.layer == bottomEdge {
			break
		}
		saturated = saturated || e.layer == tableEdge
		if e.layer >= 0 {
			covering ^= 1 << e.layer
		}
	}
	if int(s.First) == len(f.Cells) { // the ground lies on the bottom
		f.Cells = append(f.Cells, Cell{Top: s.Ground, Bottom: s.Ground, Bedrock: true, strip: int32(len(f.Strips))})
	}
	if len(f.Cells) > maxCells {
		return faulty("section", "its lines cut it into more than %d pieces; thin the points", maxCells)
	}
	s.End = int32(len(f.Cells))
	f.finishStrip(s)
	return nil
}

func (f *Frame) addCell(s *strip, layer Layer, saturated bool, top, bottom geom.Linear) {
	m := &f.Materials[layer.Material]
	saturated = saturated && m.SaturatedUnitWeight != 0
	if n := len(f.Cells); n > int(s.First) {
		if above := &f.Cells[n-1]; int(above.Material) == layer.Material && above.saturated == saturated {
			above.Bottom, above.Floating = bottom, above.Floating && layer.floating
			return
		}
	}
	f.Cells = append(f.Cells, Cell{
		Top: top, Bottom: bottom, strip: int32(len(f.Strips)), Material: int32(layer.Material),
		saturated: saturated, Bedrock: m.Bedrock, Floating: layer.floating,
	})
}

func (f *Frame) finishStrip(s strip) {
	slack := geom.Linear{Offset: 50 * f.Tolerance}
	floor, grounded := geom.Linear{}, true
	for i := s.End - 1; i >= s.First; i-- {
		c := &f.Cells[i]
		c.index = i
		c.upper, c.under = c.Top.Minus(slack), c.Bottom.Minus(slack)
		if grounded = c.Bedrock && (grounded || !c.Floating); grounded {
			floor = c.Top
		}
	}
	f.Cells[s.First].upper = s.Ground.Plus(slack)
	f.Floor = f.Floor.Extend(geom.Pt(s.From, floor.At(s.From)), f.Tolerance).Extend(geom.Pt(s.To, floor.At(s.To)), f.Tolerance)
	f.Strips = append(f.Strips, s)
}

// weigh gives each cell its material's strength and its planes of stress and pore pressure.
func (f *Frame) weigh() {
	f.Modelled, f.Curved = false, false
	for i := range f.Materials {
		if m := f.Materials[i].Strength.Model; m != nil {
			f.Modelled, f.Curved = true, f.Curved || m.Curve != nil
		}
	}
	for _, s := range f.Strips {
		x := (s.From + s.To) / 2
		onGround := s.water.Times(f.WaterWeight)
		for _, load := range f.Surcharges {
			if x > load.From && x < load.To {
				onGround = onGround.Plus(load.line())
			}
		}
		var overburden geom.Linear
		for i := s.First; i < s.End; i++ {
			c := &f.Cells[i]
			m := &f.Materials[c.Material]
			weight := m.UnitWeight
			if c.saturated {
				weight = m.SaturatedUnitWeight
			}
			if f.bare && m.NewFill {
				weight = 0
			}
			c.Soil = plane{overburden.Plus(c.Top.Times(weight)), weight}
			c.load = plane{c.Soil.across.Plus(onGround), weight}
			c.Law = m.Strength
			f.wet(c, x)
			overburden = overburden.Plus(c.Top.Minus(c.Bottom).Times(weight))
		}
		f.findRoofs(&s)
	}
	f.gripSheets()
}

// stripIndex returns the strip to the right of x, or the last one.
func (f *Frame) stripIndex(x float64) int {
	return sort.Search(len(f.Strips)-1, func(i int) bool { return f.Strips[i].To > x })
}

// CellAt returns the nearest cell for a point outside the section.
func (f *Frame) CellAt(p geom.Point) *Cell {
	return &f.Cells[f.cellIn(&f.Strips[f.stripIndex(p.X)], p.X, p.Y)]
}

func (f *Frame) cellIn(s *strip, x, y float64) int32 {
	i := s.First
	for i < s.End-1 && y < f.Cells[i].under.At(x) {
		i++
	}
	return i
}
