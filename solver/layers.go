package solver

import "math"

// paint is a layer in a frame's coordinates.
type paint struct {
	material int
	below    Line
	polygon  []Point
	// floating marks a polygon clear of the section's sides and bottom, such as a boulder.
	floating bool
}

func (p paint) fillsAll() bool { return p.below == nil && p.polygon == nil }

func (f *frame) placeLayers(layers []Layer) {
	if len(layers) == 0 {
		f.layers = []paint{{}}
	}
	for _, layer := range layers {
		p := paint{
			material: materialIndex(f.materials, layer.Material),
			below:    f.localLine(layer.Below),
			polygon:  f.localLine(layer.Polygon),
			floating: layer.Polygon != nil,
		}
		for _, corner := range p.polygon {
			if corner.X <= f.left+f.tolerance || corner.X >= f.right-f.tolerance || corner.Y <= f.tolerance {
				p.floating = false
			}
		}
		f.layers = append(f.layers, p)
	}
}

// edge is a straight boundary across a strip. Passing it enters or leaves a layer.
type edge struct {
	linear
	layer int
}

// Edges that bound no layer.
const (
	groundEdge = -1 - iota
	bottomEdge
	tableEdge
)

// layerEdges appends the layers' boundaries that span x.
func (f *frame) layerEdges(edges []edge, x float64) []edge {
	for i, layer := range f.layers {
		if l := layer.below; l != nil && x >= l[0].X && x <= l.last().X {
			edges = append(edges, edge{l.piece(x), i})
		}
		for j, p := range layer.polygon {
			if q := layer.polygon[(j+1)%len(layer.polygon)]; (p.X <= x) != (q.X <= x) {
				edges = append(edges, edge{through(p, q), i})
			}
		}
	}
	return edges
}

// layerSet has a bit for each layer that covers a place; the highest bit is painted last.
type layerSet uint64

func (f *frame) everywhere() (set layerSet) {
	for i, layer := range f.layers {
		if layer.fillsAll() {
			set |= 1 << i
		}
	}
	return set
}

// materialAt returns the index of the material at p, or -1 where no layer paints.
func (f *frame) materialAt(p Point) int {
	p.X = clamp(p.X, f.left+f.tolerance, f.right-f.tolerance)
	p.Y = math.Min(p.Y+f.tolerance, f.ground.At(p.X)-f.tolerance)
	set := f.everywhere()
	for _, e := range f.layerEdges(nil, p.X) {
		if e.at(p.X) > p.Y {
			set ^= 1 << e.layer
		}
	}
	if set == 0 {
		return -1
	}
	return f.layers[set.top()].material
}
