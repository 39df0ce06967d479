package solver

import (
	"cmp"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/seepage"
)

// Seepage has the pore pressures solved by finite elements, in place of a table. Every edge that is no
// boundary is closed, and so is bedrock. Its zero value asks for none.
type Seepage struct {
	Boundaries []Boundary
	Cutoffs    []Cutoff
	// Nodes is about how many the mesh has. Zero means 3,000.
	Nodes int
}

// Boundary is a line on the ground or the section's edge, or a drain within it.
type Boundary struct {
	Along []Point
	Kind  BoundaryKind
	Value float64
}

// BoundaryKind says what a boundary's value is.
type BoundaryKind string

// The kinds of boundary.
const (
	// FixedHead holds the total head along the whole line, and weighs nothing.
	FixedHead BoundaryKind = "head"
	// OpenWater is a fixed head and a load under its level, and a seepage face above. It goes on up a face that
	// rises from its end. Each of [Water.Pools] sets the level of those within its span.
	OpenWater BoundaryKind = "pool"
	// Flux is the water that goes in through a unit of the line's length in a second. What the ground cannot take runs off.
	Flux BoundaryKind = "flux"
	// SeepageFace lets water out, at no pressure. It has no value.
	SeepageFace BoundaryKind = "seepageFace"
)

var boundaryKinds = map[BoundaryKind]seepage.Kind{FixedHead: seepage.Head, OpenWater: seepage.Pool, Flux: seepage.Flux, SeepageFace: seepage.Face}

// Cutoff is a thin, closed wall from the ground down to an elevation. It adds no strength.
type Cutoff struct{ X, Bottom float64 }

// Permeability is in the slope's lengths a second.
type Permeability struct {
	// Saturated is for level flow, and VerticalRatio times that for vertical flow. A ratio of zero means 1.
	Saturated, VerticalRatio float64
	// Unsaturated is nil where the free surface is sharp.
	Unsaturated Retention
}

// Retention is a [VanGenuchten], a [Gardner] or an [Exponential] curve, of the relative permeability kr and the
// effective saturation Se against the head of suction s.
type Retention interface {
	check(c *checker, at path)
	retention() seepage.Retention
}

// VanGenuchten has Se = (1 + (Alpha·s)^N)^(1/N − 1), and Mualem's kr.
type VanGenuchten struct{ Alpha, N float64 }

func (r VanGenuchten) check(c *checker, at path) {
	c.within(at, "permeability.vanGenuchten.alpha", r.Alpha, 1e-4, 100)
	c.within(at, "permeability.vanGenuchten.n", r.N, 1.01, 20)
}

func (r VanGenuchten) retention() seepage.Retention { return seepage.VanGenuchten(r.Alpha, r.N) }

// Gardner has kr = 1/(1 + A·s^N) = Se³.
type Gardner struct{ A, N float64 }

func (r Gardner) check(c *checker, at path) {
	c.positive(at, "permeability.gardner.a", r.A)
	c.within(at, "permeability.gardner.n", r.N, 0.5, 20)
}

func (r Gardner) retention() seepage.Retention { return seepage.Gardner(r.A, r.N) }

// Exponential has kr = Se = e^(−Alpha·s).
type Exponential struct{ Alpha float64 }

func (r Exponential) check(c *checker, at path) {
	c.within(at, "permeability.exponential.alpha", r.Alpha, 1e-4, 100)
}

func (r Exponential) retention() seepage.Retention { return seepage.Exponential(r.Alpha) }

// WaterContent is by volume. Its zero value is 0.4 and 0.05, which is slow to drain.
type WaterContent struct{ Saturated, Residual float64 }

func (w WaterContent) drainable() float64 { return cmp.Or(w.Saturated-w.Residual, 0.35) }

// MaxNodes is the most that a mesh may be asked for.
const MaxNodes = seepage.MaxNodes

func (c *checker) hydraulics(at path, m *Material) {
	k := m.Permeability
	c.within(at, "permeability.saturated", k.Saturated, 0, 100)
	c.within(at, "permeability.verticalRatio", cmp.Or(k.VerticalRatio, 1), 1e-4, 1e4)
	if k.Unsaturated != nil {
		k.Unsaturated.check(c, at)
	}
	if w := m.WaterContent; w != (WaterContent{}) {
		c.within(at, "waterContent.saturated", w.Saturated, 1e-4, 1)
		c.within(at, "waterContent.residual", w.Residual, 0, w.Saturated*0.999)
	}
	c.nonNegative(at, "specificStorage", m.SpecificStorage)
}

func (c *checker) seepage(s *Slope) {
	flow, ground := s.Seepage, s.Section.Ground
	if len(flow.Boundaries) == 0 {
		if len(flow.Cutoffs) > 0 || flow.Nodes != 0 {
			c.fail("seepage.boundaries", "needs at least one")
		}
		return
	}
	if s.Water.Table != nil || s.Water.Grid.Points != nil || s.Water.InclinedFlow || len(s.Water.Aquifers) > 0 {
		c.fail("seepage", "takes the place of water.table, grid, aquifers and inclinedFlow; give standing water as a boundary with a pool, and an aquifer as one with a head")
	}
	for i, m := range s.Materials {
		if !m.Bedrock && m.Permeability.Saturated < 1e-15 {
			c.fail(path{"materials", i}.dot("permeability.saturated"), "must be at least 1e-15 for seepage; ground that is closed is bedrock")
		}
	}
	c.within(path{}, "seepage.nodes", float64(cmp.Or(flow.Nodes, 100)), 100, MaxNodes)
	c.count("seepage.boundaries", len(flow.Boundaries), MaxItems)
	for i, b := range flow.Boundaries {
		at := path{"seepage.boundaries", i}
		if _, known := boundaryKinds[b.Kind]; !known {
			c.fail(at.dot(""), "must have one of head, pool, flux and seepageFace")
		}
		c.points(at.dot("along"), b.Along, 2)
		c.finite(at, string(b.Kind), b.Value)
		if _, top := inner(ground).Elevations(); (b.Kind == FixedHead || b.Kind == OpenWater) && b.Value < s.Section.Bottom-2*(top-s.Section.Bottom) {
			c.fail(at.dot(string(b.Kind)), "%g is far under the section; it is an elevation, and not a depth or a pressure", b.Value)
		}
	}
	c.count("seepage.cutoffs", len(flow.Cutoffs), MaxItems)
	for i, wall := range flow.Cutoffs {
		at := path{"seepage.cutoffs", i}
		if c.inGround(at, "bottom", Point{wall.X, wall.Bottom}, ground); wall.X == ground[0].X || wall.X == ground.last().X {
			c.fail(at.dot("x"), "is at the section's edge, which is closed already")
		}
	}
	for i, pool := range s.Water.Pools {
		if c.err == nil && !slices.ContainsFunc(flow.Boundaries, pool.Sets) {
			c.fail(path{"water.pools", i}.dot(""), "there is no seepage boundary with a pool from x = %g to %g", pool.From, pool.To)
		}
	}
}

// Sets says whether the pool gives a seepage boundary its level.
func (p Pool) Sets(b Boundary) bool {
	if b.Kind != OpenWater || len(b.Along) == 0 {
		return false
	}
	span := b.span()
	return p.From < span.To && p.To > span.From || span.From == span.To && p.From <= span.From && p.To >= span.To
}

func (b Boundary) span() Range {
	r := Range{b.Along[0].X, b.Along[0].X}
	for _, p := range b.Along {
		r = Range{min(r.From, p.X), max(r.To, p.X)}
	}
	return r
}
