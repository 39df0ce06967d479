package solver

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/seepage"
)

// hydraulics is all that a mesh depends on, in the user's coordinates.
type hydraulics struct {
	ground     geom.Line
	bottom     float64
	layers     []section.Layer
	soils      []Material
	boundaries []Boundary
	cutoffs    []Cutoff
	nodes      int
}

func (s *Slope) hydraulics(drawn *section.Slope) hydraulics {
	h := hydraulics{ground: drawn.Ground, bottom: drawn.Bottom, layers: drawn.Layers, cutoffs: slices.Clone(s.Seepage.Cutoffs), nodes: cmp.Or(s.Seepage.Nodes, 3000)}
	for _, m := range s.Materials {
		h.soils = append(h.soils, Material{Bedrock: m.Bedrock, Permeability: m.Permeability, WaterContent: m.WaterContent, SpecificStorage: m.SpecificStorage})
	}
	for _, b := range s.Seepage.Boundaries {
		h.boundaries = append(h.boundaries, Boundary{Along: slices.Clone(b.Along), Kind: b.Kind})
	}
	return h
}

// meshed is a slope's mesh, with its latest steady flows. Models that differ only in other ways share it.
type meshed struct {
	hydraulics
	mesh   *seepage.Mesh
	origin geom.Point
	// reaches are the ranges of x that each pool can cover.
	reaches []geom.Range

	mu     sync.Mutex
	latest []steadyFlow
}

type steadyFlow struct {
	values []float64
	*seepage.Flow
}

// mesh returns known if that is of the same ground.
func (h hydraulics) mesh(known *meshed) (*meshed, error) {
	if known != nil && reflect.DeepEqual(known.hydraulics, h) {
		return known, nil
	}
	_, top := h.ground.Elevations()
	// Each point of a line costs the mesh a column, and the ripples of a survey do not steer the water.
	thinned := func(line geom.Line) (out geom.Line) {
		if len(line) <= 40 {
			return line
		}
		for _, i := range geom.Salient(line, 1e-3*(top-h.bottom), 120) {
			out = append(out, line[i])
		}
		return out
	}
	slope := section.Slope{Ground: thinned(h.ground), Bottom: h.bottom}
	for _, l := range h.layers {
		slope.Layers = append(slope.Layers, section.Layer{Material: l.Material, Below: thinned(l.Below), Polygon: thinned(l.Polygon)})
	}
	site := &seepage.Site{Nodes: h.nodes}
	for _, m := range h.soils {
		k := m.Permeability
		soil := seepage.Soil{Level: k.Saturated, Vertical: k.Saturated * cmp.Or(k.VerticalRatio, 1), Drainable: m.WaterContent.drainable(), Storage: m.SpecificStorage}
		if k.Unsaturated != nil {
			soil.Curve = seepage.NewCurve(k.Unsaturated.retention())
		}
		site.Soils, slope.Materials = append(site.Soils, soil), append(slope.Materials, section.Material{Bedrock: m.Bedrock})
	}
	f, err := section.Dry(slope)
	if err != nil {
		return nil, err
	}
	out := &meshed{hydraulics: h, origin: f.Origin}
	site.Ground, site.Origin, site.Strips = f.Ground, f.Origin, stripsOf(f)
	for _, wall := range h.cutoffs {
		site.Cutoffs = append(site.Cutoffs, f.Local(geom.Pt(wall.X, wall.Bottom)))
	}
	for _, b := range h.boundaries {
		span := b.span()
		reach := geom.Range{From: h.shoreBeyond(b, span.From, -1), To: h.shoreBeyond(b, span.To, 1)}
		out.reaches = append(out.reaches, reach)
		reach.From, reach.To = f.LocalRange(reach.From, reach.To)
		site.Boundaries = append(site.Boundaries, seepage.Boundary{Kind: boundaryKinds[b.Kind], Along: f.LocalLine(snapped(thinned(inner(b.Along)), slope.Ground)), Reach: reach})
	}
	out.mesh, err = seepage.NewMesh(site)
	return out, err
}

// snapped lays on the ground each piece of a boundary that keeps close to it. Left a little under, it would be a drain.
func snapped(line, ground geom.Line) geom.Line {
	low, high := ground.Elevations()
	xs := geom.AppendXs(nil, line)
	slack := 0.05 * min(high-low, slices.Max(xs)-slices.Min(xs))
	var out geom.Line
	for i, q := range line[1:] {
		p := line[i]
		piece, gap := geom.Line{p, q}, 0.0
		if p.X != q.X && min(p.X, q.X) >= ground[0].X && max(p.X, q.X) <= ground.Last().X {
			over := ground.Between(min(p.X, q.X), max(p.X, q.X))
			for _, at := range over {
				gap = max(gap, math.Abs(at.Y-geom.Through(p, q).At(at.X)))
			}
			if p.X > q.X {
				slices.Reverse(over)
			}
			if gap <= slack && gap > 1e-3*slack {
				piece = over
			}
		}
		out = append(out, piece...)
	}
	return slices.Compact(out)
}

func stripsOf(f *section.Frame) (strips []seepage.Strip) {
	for _, s := range f.Strips {
		strip := seepage.Strip{From: s.From, To: s.To}
		for _, c := range slices.Backward(f.Cells[s.First:s.End]) {
			if !c.Bedrock {
				strip.Cells = append(strip.Cells, seepage.Cell{Top: c.Top, Bottom: c.Bottom, Soil: int(c.Material)})
			}
		}
		strips = append(strips, strip)
	}
	return strips
}

// shoreBeyond returns how far to one side a pool that ends at x can rise: to the crest, a cut-off or other open water.
// One that is drawn on a face alone covers the bed too.
func (h *hydraulics) shoreBeyond(pool Boundary, x, side float64) float64 {
	room := math.Inf(1)
	bar := func(at float64) {
		if away := side * (at - x); away >= 0 {
			room = min(room, away)
		}
	}
	for _, wall := range h.cutoffs {
		bar(wall.X)
	}
	for _, b := range h.boundaries {
		if span := b.span(); b.Kind != Flux && b.Kind != SeepageFace && side*(span.From+span.To-2*x) > 0 && b.Along[0].Y > h.ground.At(b.Along[0].X)-0.02*(span.To-span.From) {
			bar(span.From)
			bar(span.To)
		}
	}
	ground := geom.Placement{Sign: side}.LocalLine(h.ground)
	i := ground.After(side * x)
	shore := geom.Pt(side*x, ground.PieceBefore(i).At(side*x))
	// shore is the ground just past the line's end. It is the bed if the line goes no lower, and rises well over it.
	low, high := inner(pool.Along).Elevations()
	if high > low && math.Abs(shore.Y-low) < 0.1*(high-low) {
		for ; i < len(ground) && ground[i].Y < low+0.1*(high-low); i++ {
			shore = ground[i]
		}
	}
	// A dip in a foreshore or a berm is no crest.
	bed, top := ground.Elevations()
	for ; i < len(ground) && ground[i].Y >= shore.Y-geom.Clamp((shore.Y-low)/4, (top-bed)/100, (top-bed)/25); i++ {
		if ground[i].Y > shore.Y {
			shore = ground[i]
		}
	}
	return x + side*min(room, shore.X-side*x)
}

// local takes the user's values of the boundaries.
func (g *meshed) local(values []float64) []float64 {
	values = slices.Clone(values)
	for i, b := range g.boundaries {
		if b.Kind != Flux {
			values[i] -= g.origin.Y
		}
	}
	return values
}

// flowsKept are enough for the pool as declared, as read and as it lately stood, and for one more.
const flowsKept = 4

// steady starts from the nearest flow that it has.
func (g *meshed) steady(values []float64) (*seepage.Flow, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	var near *seepage.Flow
	least := math.Inf(1)
	for i, known := range g.latest {
		if slices.Equal(known.values, values) {
			g.latest = append(slices.Delete(g.latest, i, i+1), known)
			return known.Flow, nil
		}
		away := 0.0
		for k, value := range values {
			away += math.Abs(value - known.values[k])
		}
		if away < least {
			near, least = known.Flow, away
		}
	}
	flow, err := g.mesh.Steady(g.local(values), near)
	if err == nil {
		g.latest = append(slices.Delete(g.latest, 0, max(0, len(g.latest)+1-flowsKept)), steadyFlow{values, flow})
	}
	return flow, err
}
