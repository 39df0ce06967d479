package solver

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// strip is a vertical band of the section in which every line is straight and none cross.
type strip struct {
	from, to float64
	ground   linear
	// water is the depth of standing water on the ground.
	water linear
	// first and end bound the strip's cells, which run from the ground down.
	first, end int32
}

// cell is a trapezoid of one material in one strip. Stress and pore pressure are planes over it,
// which is what makes a slice cheap.
type cell struct {
	// upper and under are top and bottom, shifted so that a base on a boundary falls in the
	// cell above it.
	upper, under linear
	load, pore   plane // vertical stress, with surcharges and standing water; pore pressure
	cohesion     float64
	gradient     CohesionGradient
	tanPhi       float64

	top, bottom linear
	soil        plane // vertical stress from the soil alone
	// profiled is set where piezometers above one another make the pore pressure no plane.
	profiled               *headField
	index, strip, material int32
	saturated, bedrock     bool
	floating               bool
}

// plane is the function across(x) − down·y.
type plane struct {
	across linear
	down   float64
}

func (p *plane) at(x, y float64) float64 { return p.across.offset + p.across.slope*x - p.down*y }

func (c *cell) cohesionAt(y float64) float64 {
	if y < c.gradient.Datum {
		return c.cohesion + c.gradient.Rate*(c.gradient.Datum-y)
	}
	return c.cohesion
}

func (s layerSet) top() int { return bits.Len64(uint64(s)) - 1 }

// maxCells bounds the memory that a section of many interlaced layers can take.
const maxCells = 400_000

func (f *frame) vertices() []float64 {
	xs := appendXs(nil, f.ground)
	for _, layer := range f.layers {
		xs = appendXs(appendXs(xs, layer.below), layer.polygon)
	}
	xs = appendXs(appendXs(appendXs(xs, f.skyline), f.table.line), f.table.start)
	for _, aquifer := range f.aquifers {
		xs = appendXs(xs, aquifer.line)
	}
	for _, load := range f.surcharges {
		xs = append(xs, load.From, load.To)
	}
	for _, shore := range f.flooded {
		xs = append(xs, shore.From, shore.To)
	}
	return sortedBreaks(xs, f.left, f.right, 10*f.tolerance)
}

func (f *frame) cutStrips() error {
	var edges []edge
	var crossings []float64
	xs := f.vertices()
	f.strips = make([]strip, 0, len(xs))
	f.cells = make([]cell, 0, len(xs))
	for i := 1; i < len(xs); i++ {
		from, to := xs[i-1], xs[i]
		middle := (from + to) / 2
		ground := f.ground.piece(middle)
		edges = f.layerEdges(append(edges[:0], edge{ground, groundEdge}, edge{linear{}, bottomEdge}), middle)
		if f.table.line != nil {
			edges = append(edges, edge{f.table.line.piece(middle), tableEdge})
		}
		crossings = crossings[:0]
		for j, a := range edges {
			for _, b := range edges[:j] {
				x := a.crossing(b.linear)
				if y := a.at(x); x > from && x < to && y >= -f.tolerance && y <= ground.at(x)+f.tolerance {
					crossings = append(crossings, x)
				}
			}
		}
		breaks := sortedBreaks(crossings, from, to, 10*f.tolerance)
		for j := 1; j < len(breaks); j++ {
			if err := f.addStrip(strip{from: breaks[j-1], to: breaks[j], ground: ground}, edges); err != nil {
				return err
			}
		}
	}
	f.floorTop = 0
	for _, p := range f.floor {
		f.floorTop = max(f.floorTop, p.Y)
	}
	return nil
}

// addStrip walks down through a strip's edges and stacks its cells.
func (f *frame) addStrip(s strip, edges []edge) error {
	x := (s.from + s.to) / 2
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(b.at(x), a.at(x)) })
	if f.floodedAt(x) {
		s.water = f.skyline.piece(x).minus(s.ground)
	}
	s.first = int32(len(f.cells))
	covering, saturated, top := f.everywhere(), false, s.ground
	for _, e := range edges {
		// A gap this thin is rounding in the user's coordinates, and joins the cell under it.
		hairline := covering == 0 && e.layer != bottomEdge && top.at(x)-e.at(x) < 1e-4*f.relief
		if top.at(x)-e.at(x) > 100*f.tolerance && !hairline {
			if covering == 0 {
				gap := f.world(Point{x, (top.at(x) + e.at(x)) / 2})
				return invalid("section.layers", "no layer paints the section around [%.6g, %.6g]; begin with a layer that has no shape", gap.X, gap.Y)
			}
			f.addCell(&s, f.layers[covering.top()], saturated, top, e.linear)
			top = e.linear
		}
		if e.layer == bottomEdge {
			break
		}
		saturated = saturated || e.layer == tableEdge
		if e.layer >= 0 {
			covering ^= 1 << e.layer
		}
	}
	if int(s.first) == len(f.cells) { // the ground lies on the bottom
		f.cells = append(f.cells, cell{top: s.ground, bottom: s.ground, bedrock: true, strip: int32(len(f.strips))})
	}
	if len(f.cells) > maxCells {
		return invalid("section", "its lines cut it into more than %d pieces; thin the points", maxCells)
	}
	s.end = int32(len(f.cells))
	f.finishStrip(s)
	return nil
}

func (f *frame) addCell(s *strip, layer paint, saturated bool, top, bottom linear) {
	m := &f.materials[layer.material]
	saturated = saturated && m.SaturatedUnitWeight != 0
	if n := len(f.cells); n > int(s.first) {
		if above := &f.cells[n-1]; int(above.material) == layer.material && above.saturated == saturated {
			above.bottom, above.floating = bottom, above.floating && layer.floating
			return
		}
	}
	f.cells = append(f.cells, cell{
		top: top, bottom: bottom, strip: int32(len(f.strips)), material: int32(layer.material),
		saturated: saturated, bedrock: m.Bedrock, floating: layer.floating,
	})
}

func (f *frame) finishStrip(s strip) {
	slack := linear{offset: 50 * f.tolerance}
	floor, grounded := linear{}, true
	for i := s.end - 1; i >= s.first; i-- {
		c := &f.cells[i]
		c.index = i
		c.upper, c.under = c.top.minus(slack), c.bottom.minus(slack)
		if grounded = c.bedrock && (grounded || !c.floating); grounded {
			floor = c.top
		}
	}
	f.cells[s.first].upper = s.ground.plus(slack)
	f.floor = f.floor.extend(Point{s.from, floor.at(s.from)}, f.tolerance).extend(Point{s.to, floor.at(s.to)}, f.tolerance)
	f.strips = append(f.strips, s)
}

// weigh gives each cell its material's strength and its planes of stress and pore pressure.
func (f *frame) weigh() {
	var tanPhi [MaxMaterials]float64
	for i := range f.materials {
		tanPhi[i] = math.Tan(f.materials[i].FrictionAngle * degree)
	}
	for _, s := range f.strips {
		x := (s.from + s.to) / 2
		onGround := s.water.times(f.waterWeight)
		for _, load := range f.surcharges {
			if x > load.From && x < load.To {
				onGround = onGround.plus(through(Point{load.From, load.Pressure}, Point{load.To, load.PressureAtEnd}))
			}
		}
		var overburden linear
		for i := s.first; i < s.end; i++ {
			c := &f.cells[i]
			m := &f.materials[c.material]
			weight := m.UnitWeight
			if c.saturated {
				weight = m.SaturatedUnitWeight
			}
			c.soil = plane{overburden.plus(c.top.times(weight)), weight}
			c.load = plane{c.soil.across.plus(onGround), weight}
			c.cohesion, c.gradient, c.tanPhi = m.Cohesion, m.CohesionGradient, tanPhi[c.material]
			if c.gradient.Rate == 0 {
				c.gradient.Datum = math.Inf(-1)
			}
			f.wet(c, x)
			overburden = overburden.plus(c.top.minus(c.bottom).times(weight))
		}
	}
}

// stripIndex returns the strip to the right of x, or the last one.
func (f *frame) stripIndex(x float64) int {
	return sort.Search(len(f.strips)-1, func(i int) bool { return f.strips[i].to > x })
}

func (f *frame) cellAt(p Point) *cell {
	return &f.cells[f.cellIn(&f.strips[f.stripIndex(p.X)], p.X, p.Y)]
}

func (f *frame) cellIn(s *strip, x, y float64) int32 {
	i := s.first
	for i < s.end-1 && y < f.cells[i].under.at(x) {
		i++
	}
	return i
}
