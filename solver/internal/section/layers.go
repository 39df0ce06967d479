package section

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Layer is a layer by its material's index.
type Layer struct {
	Material int
	Below    geom.Line
	Polygon  []geom.Point
	// floating marks a polygon clear of the section's sides and bottom, such as a boulder.
	floating bool
}

func (p Layer) fillsAll() bool { return p.Below == nil && p.Polygon == nil }

func (f *Frame) placeLayers(layers []Layer) {
	if len(layers) == 0 {
		f.layers = []Layer{{}}
	}
	for _, layer := range layers {
		p := Layer{
			Material: layer.Material,
			Below:    f.LocalLine(layer.Below),
			Polygon:  f.LocalLine(layer.Polygon),
			floating: layer.Polygon != nil,
		}
		for _, corner := range p.Polygon {
			if corner.X <= f.Left+f.Tolerance || corner.X >= f.Right-f.Tolerance || corner.Y <= f.Tolerance {
				p.floating = false
			}
		}
		f.layers = append(f.layers, p)
	}
}

// edge is a straight boundary across a strip. Passing it enters or leaves a layer.
type edge struct {
	geom.Linear
	layer int
}

// Edges that bound no layer.
const (
	groundEdge = -1 - iota
	bottomEdge
	tableEdge
)

// layerEdges appends the layers' boundaries that span x.
func (f *Frame) layerEdges(edges []edge, x float64) []edge {
	for i, layer := range f.layers {
		if l := layer.Below; l != nil && x >= l[0].X && x <= l.Last().X {
			edges = append(edges, edge{l.Piece(x), i})
		}
		for j, p := range layer.Polygon {
			if q := layer.Polygon[(j+1)%len(layer.Polygon)]; (p.X <= x) != (q.X <= x) {
				edges = append(edges, edge{geom.Through(p, q), i})
			}
		}
	}
	return edges
}

// layerSet has a bit for each layer that covers a place; the highest bit is painted last.
type layerSet uint64

func (f *Frame) everywhere() (set layerSet) {
	for i, layer := range f.layers {
		if layer.fillsAll() {
			set |= 1 << i
		}
	}
	return set
}

// materialAt returns the index of the material at p, or -1 where no layer paints.
func (f *Frame) materialAt(p geom.Point) int {
	p.X = geom.Clamp(p.X, f.Left+f.Tolerance, f.Right-f.Tolerance)
	p.Y = math.Min(p.Y+f.Tolerance, f.Ground.At(p.X)-f.Tolerance)
	set := f.everywhere()
	for _, e := range f.layerEdges(nil, p.X) {
		if e.At(p.X) > p.Y {
			set ^= 1 << e.layer
		}
	}
	if set == 0 {
		return -1
	}
	return f.layers[set.top()].Material
}
