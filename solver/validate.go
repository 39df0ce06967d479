package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// The largest inputs that the solver takes.
const (
	MaxPoints    = 5000 // in one line or polygon
	MaxMaterials = 64
	MaxLayers    = 64
	MaxSlices    = 2000
	MaxItems     = 200 // surcharges, piezometers, pools, or supports of one kind

	maxSectionPoints = 20000
)

// checker keeps the first fault that it is shown, so that checks read as a list.
type checker struct {
	err error
	// placesLater spares a given surface the trial placing, since its analysis comes next and gives the same error.
	placesLater bool
}

// path builds a field's name only when a fault needs it.
type path struct {
	list  string
	index int
}

func (p path) dot(field string) string {
	switch {
	case p.list == "":
		return field
	case field == "":
		return fmt.Sprintf("%s[%d]", p.list, p.index)
	}
	return fmt.Sprintf("%s[%d].%s", p.list, p.index, field)
}

func (c *checker) fail(field, format string, args ...any) {
	if c.err == nil {
		c.err = invalid(field, format, args...)
	}
}

func (c *checker) within(at path, field string, v, low, high float64) {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		c.fail(at.dot(field), "%v is not a finite number", v)
	case v < low:
		c.fail(at.dot(field), "%g is under the least allowed, %g", v, low)
	case v > high:
		c.fail(at.dot(field), "%g is over the most allowed, %g", v, high)
	}
}

func (c *checker) finite(at path, field string, v float64) {
	c.within(at, field, v, -geom.MaxMagnitude, geom.MaxMagnitude)
}

func (c *checker) nonNegative(at path, field string, v float64) {
	c.within(at, field, v, 0, geom.MaxMagnitude)
}

func (c *checker) positive(at path, field string, v float64) {
	if v <= 0 {
		c.fail(at.dot(field), "must be more than 0, not %g", v)
	}
	c.finite(at, field, v)
}

func (c *checker) frictionAngle(at path, field string, v float64) {
	if v >= 90 {
		c.fail(at.dot(field), "must be less than 90 degrees, not %g", v)
	}
	c.within(at, field, v, 0, 90)
}

func (c *checker) point(at path, field string, p Point) {
	c.finite(at, field, p.X)
	c.finite(at, field, p.Y)
}

func (c *checker) count(field string, n, most int) {
	if n > most {
		c.fail(field, "has %d entries; the limit is %d", n, most)
	}
}

func (c *checker) points(field string, points []Point, least int) {
	if len(points) < least {
		c.fail(field, "needs at least %d points, not %d", least, len(points))
	}
	c.count(field, len(points), MaxPoints)
	for i, p := range points {
		c.point(path{field, i}, "", p)
	}
}

func (c *checker) line(field string, l Line) {
	c.points(field, l, 2)
	for i := 1; i < len(l) && c.err == nil; i++ {
		if l[i].X < l[i-1].X {
			c.fail(path{field, i}.dot(""), "the line doubles back: x goes from %g to %g, and must never decrease", l[i-1].X, l[i].X)
		}
		if i > 1 && l[i].X == l[i-2].X && (l[i].Y-l[i-1].Y)*(l[i-1].Y-l[i-2].Y) < 0 {
			c.fail(path{field, i}.dot(""), "the line doubles back on the vertical at x = %g", l[i].X)
		}
	}
	if c.err == nil && l[0].X == l.last().X {
		c.fail(field, "has no width: every point is at x = %g", l[0].X)
	}
}

// span checks that a range of x is in order and meets the section.
func (c *checker) span(at path, from, to float64, ground Line) {
	c.finite(at, "from", from)
	c.finite(at, "to", to)
	if to <= from {
		c.fail(at.dot("to"), "%g must be more than from, %g", to, from)
	}
	if to <= ground[0].X || from >= ground.last().X {
		c.fail(at.dot(""), "x from %g to %g is outside the section, %g to %g", from, to, ground[0].X, ground.last().X)
	}
}

func (s *Slope) validate() error {
	var c checker
	c.materials(s.Materials)
	c.spreads(s.Materials)
	c.section(s)
	if c.err != nil {
		return c.err
	}
	c.water(s)
	c.grid(&s.Water)
	c.seepage(s)
	c.count("surcharges", len(s.Surcharges), MaxItems)
	for i, load := range s.Surcharges {
		at := path{"surcharges", i}
		c.span(at, load.From, load.To, s.Section.Ground)
		c.nonNegative(at, "pressure", load.Pressure)
		c.nonNegative(at, "pressureAtEnd", load.PressureAtEnd)
	}
	for i, index := range s.Variable {
		c.within(path{"variable", i}, "", float64(index), 0, float64(len(s.Surcharges)-1))
	}
	c.nonNegative(path{}, "tensionCrack.depth", s.TensionCrack.Depth)
	if fill := s.TensionCrack.WaterFill; fill != nil {
		c.within(path{}, "tensionCrack.waterFill", *fill, 0, 1)
	}
	c.supports(s)
	c.geosynthetics(s)
	c.terrain(s)
	return c.err
}

func (c *checker) materials(materials []Material) {
	if len(materials) == 0 {
		c.fail("materials", "needs at least one material")
	}
	c.count("materials", len(materials), MaxMaterials)
	for i := 0; i < len(materials) && c.err == nil; i++ {
		m, at := materials[i], path{"materials", i}
		if materialIndex(materials, m.Name) != i {
			c.fail(at.dot("name"), "%q is used twice", m.Name)
		}
		c.positive(at, "unitWeight", m.UnitWeight)
		c.nonNegative(at, "saturatedUnitWeight", m.SaturatedUnitWeight)
		c.nonNegative(at, "cohesion", m.Cohesion)
		c.frictionAngle(at, "frictionAngle", m.FrictionAngle)
		c.finite(at, "cohesionGradient.datum", m.CohesionGradient.Datum)
		c.finite(at, "cohesionGradient.rate", m.CohesionGradient.Rate)
		if m.Ru != nil {
			c.within(at, "ru", *m.Ru, 0, 1)
		}
		c.strength(at, &m)
		c.hydraulics(at, &m)
	}
}

func materialIndex(materials []Material, name string) int {
	return slices.IndexFunc(materials, func(m Material) bool { return m.Name == name })
}

func (c *checker) knownMaterial(field string, materials []Material, name string) {
	if materialIndex(materials, name) >= 0 {
		return
	}
	names := make([]string, len(materials))
	for i, m := range materials {
		names[i] = m.Name
	}
	c.fail(field, "unknown material %q; the materials are %q", name, names)
}

func (c *checker) section(s *Slope) {
	section := s.Section
	c.line("section.ground", section.Ground)
	c.finite(path{}, "section.bottom", section.Bottom)
	c.count("section.layers", len(section.Layers), MaxLayers)
	if c.err != nil {
		return
	}
	if low, high := inner(section.Ground).Elevations(); section.Bottom > low || section.Bottom == high {
		c.fail("section.bottom", "%g must be under the ground, whose lowest point is at %g", section.Bottom, low)
	}
	if len(section.Layers) == 0 && len(s.Materials) > 1 {
		c.fail("section.layers", "must say where each of the %d materials lies", len(s.Materials))
	}
	points := len(section.Ground)
	for i, layer := range section.Layers {
		c.layer(path{"section.layers", i}, layer, s)
		points += len(layer.Below) + len(layer.Polygon)
	}
	if points > maxSectionPoints {
		c.fail("section", "has %d points in all; the limit is %d", points, maxSectionPoints)
	}
	for i, m := range s.Materials {
		if g := m.CohesionGradient; m.Cohesion+g.Rate*max(0, g.Datum-section.Bottom) < 0 {
			c.fail(path{"materials", i}.dot("cohesionGradient.rate"), "%g makes the cohesion negative above the section's bottom", g.Rate)
		}
	}
}

func (c *checker) layer(at path, layer Layer, s *Slope) {
	c.knownMaterial(at.dot("material"), s.Materials, layer.Material)
	switch {
	case layer.Below != nil && layer.Polygon != nil:
		c.fail(at.dot(""), "has both below and polygon; give one")
	case layer.Below != nil:
		c.line(at.dot("below"), layer.Below)
	case layer.Polygon != nil:
		c.points(at.dot("polygon"), layer.Polygon, 3)
		if c.err == nil {
			c.simplePolygon(at.dot("polygon"), layer.Polygon)
		}
	}
}

func (c *checker) simplePolygon(field string, corners []Point) {
	side := func(a, b, p Point) float64 { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }
	n, area := len(corners), 0.0
	for i, a := range corners {
		b := corners[(i+1)%n]
		area += side(corners[0], a, b)
		for j := i + 2; j < n; j++ {
			p, q := corners[j], corners[(j+1)%n]
			if side(a, b, p)*side(a, b, q) < 0 && side(p, q, a)*side(p, q, b) < 0 {
				c.fail(field, "crosses itself: the edges from points %d and %d meet", i, j)
				return
			}
		}
	}
	if area == 0 {
		c.fail(field, "has no area")
	}
}

func (c *checker) water(s *Slope) {
	water := s.Water
	c.nonNegative(path{}, "water.unitWeight", water.UnitWeight)
	if water.Table != nil {
		c.line("water.table", water.Table)
	}
	c.count("water.aquifers", len(water.Aquifers), MaxMaterials)
	held := map[string]bool{}
	for i, aquifer := range water.Aquifers {
		at := path{"water.aquifers", i}
		c.line(at.dot("line"), aquifer.Line)
		for _, name := range aquifer.Materials {
			c.knownMaterial(at.dot("materials"), s.Materials, name)
			if held[name] {
				c.fail(at.dot("materials"), "%q is already in an aquifer", name)
			}
			held[name] = true
		}
	}
	c.pools("water.pools", water.Pools, s.Section.Ground)
	c.pools("water.soaked", water.Soaked, s.Section.Ground)
	c.count("water.piezometers", len(water.Piezometers), MaxItems)
	for i, p := range water.Piezometers {
		at := path{"water.piezometers", i}
		c.finite(at, "pressure", p.Pressure)
		c.finite(at, "peak", water.Peaks[i])
		c.inGround(at, "tip", p.Tip, s.Section.Ground)
		for _, name := range water.Reads[i] {
			if c.knownMaterial(at.dot("reads"), s.Materials, name); c.err == nil && s.Materials[materialIndex(s.Materials, name)].Ru != nil {
				c.fail(at.dot("reads"), "the pore pressure of %q comes from ru and cannot follow a reading", name)
			}
		}
	}
}

func (c *checker) pools(field string, pools []Pool, ground Line) {
	c.count(field, len(pools), MaxItems)
	for i, pool := range pools {
		c.span(path{field, i}, pool.From, pool.To, ground)
		c.finite(path{field, i}, "level", pool.Level)
	}
}

func (c *checker) inGround(at path, field string, p Point, ground Line) {
	c.point(at, field, p)
	if p.X < ground[0].X || p.X > ground.last().X {
		c.fail(at.dot(field), "x = %g is outside the section, %g to %g", p.X, ground[0].X, ground.last().X)
	}
	if top := max(ground.At(p.X), ground.At(math.Nextafter(p.X, math.Inf(-1)))); p.Y > top+1e-9*(1+math.Abs(top)) {
		c.fail(at.dot(field), "elevation %g is above the ground, which is at %.6g there", p.Y, top)
	}
}
