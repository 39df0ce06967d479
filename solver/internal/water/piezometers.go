package water

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// HeadField is the total head in the table's ground or in one aquifer.
type HeadField struct {
	// Start is the line before piezometers lift it, and Line is the head near the ground after.
	Start, Line geom.Line
	inclined    bool
	confined    bool
	piezometers []Piezometer
	boreholes   []borehole
	// Profiled says that the head changes with depth, so line alone does not give it.
	Profiled bool
}

// borehole is a group of tips above one another, shallowest first.
type borehole struct {
	geom.Range
	tips []tip
}

// tip is what one piezometer does to the line: it lifts it by rise, and lets it stand as much as
// excess above the ground.
type tip struct{ x, depth, rise, excess float64 }

func (a tip) toward(b tip, share float64) tip {
	return tip{rise: a.rise + (b.rise-a.rise)*share, excess: a.excess + (b.excess-a.excess)*share}
}

// FlowFactor is cos² of the line's slope when flow runs parallel to it, and otherwise 1.
func (h *HeadField) FlowFactor(x float64) float64 {
	if !h.inclined {
		return 1
	}
	slope := h.Start.Piece(x).Slope
	return 1 / (1 + slope*slope)
}

// lift bends a field's line to its piezometers.
func (f *Field) lift(h *HeadField) {
	if h.Line = h.Start; len(h.piezometers) == 0 {
		return
	}
	measure := func(at geom.Point, head float64) tip {
		return tip{
			x: at.X, depth: f.site.Ground.At(at.X) - at.Y,
			rise: head - h.Start.At(at.X), excess: math.Max(0, head-f.Skyline.At(at.X)),
		}
	}
	var tips []tip
	for _, p := range h.piezometers {
		if p.Pressure > 0 {
			tips = append(tips, measure(p.Tip, p.Tip.Y+p.Pressure/(f.WaterWeight*h.FlowFactor(p.Tip.X))))
		}
	}
	// A dry tip only caps what the wet ones say of its place.
	h.boreholes = f.groupTips(h, slices.Clone(tips))
	for _, p := range h.piezometers {
		if p.Pressure <= 0 {
			tips = append(tips, measure(p.Tip, math.Min(p.Tip.Y, f.Head(h, p.Tip))))
		}
	}
	h.boreholes = f.groupTips(h, tips)

	var rise, excess geom.Line
	for _, b := range h.boreholes {
		h.Profiled = h.Profiled || len(b.tips) > 1
		rise = append(rise, geom.Pt(b.From, b.tips[0].rise), geom.Pt(b.To, b.tips[0].rise))
		excess = append(excess, geom.Pt(b.From, b.tips[0].excess), geom.Pt(b.To, b.tips[0].excess))
	}
	f.Profiled = f.Profiled || h.Profiled
	h.Line = f.site.Merge(h.Start, rise, geom.Sum)
	if !h.confined {
		h.Line = f.site.Merge(h.Line, f.site.Merge(f.Skyline, excess, geom.Sum), geom.Lower)
	}
}

// groupTips sorts tips into boreholes, and pins the table at the edges of standing water.
func (f *Field) groupTips(h *HeadField, tips []tip) []borehole {
	if len(tips) == 0 {
		return nil
	}
	slices.SortFunc(tips, func(a, b tip) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.depth, b.depth)) })
	var holes []borehole
	for i, t := range tips {
		// Nested tips are often drilled a step apart, so "above one another" allows 1 in 4.
		if n := len(holes) - 1; i > 0 && t.x-holes[n].From <= math.Abs(t.depth-tips[i-1].depth)/4+f.site.Tolerance {
			holes[n].To, holes[n].tips = t.x, append(holes[n].tips, t)
			continue
		}
		holes = append(holes, borehole{geom.Range{From: t.x, To: t.x}, []tip{t}})
	}
	for i := range holes {
		// Of two tips at one place, the higher reading counts.
		slices.SortFunc(holes[i].tips, func(a, b tip) int { return cmp.Or(cmp.Compare(a.depth, b.depth), cmp.Compare(b.rise, a.rise)) })
		holes[i].tips = slices.CompactFunc(holes[i].tips, func(a, b tip) bool { return a.depth == b.depth })
	}
	if !h.confined {
		holes = f.pinShores(holes)
	}
	return holes
}

func (f *Field) pinShores(holes []borehole) []borehole {
	for _, shore := range f.Flooded {
		for _, x := range []float64{shore.From, shore.To} {
			drilled := func(b borehole) bool { return x >= b.From-f.site.Tolerance && x <= b.To+f.site.Tolerance }
			if x > f.site.Left && x < f.site.Right && !slices.ContainsFunc(holes, drilled) {
				holes = append(holes, borehole{geom.Range{From: x, To: x}, []tip{{}}})
			}
		}
	}
	slices.SortFunc(holes, func(a, b borehole) int { return cmp.Compare(a.From, b.From) })
	return holes
}

// Head returns the total head at p: linear in depth between a borehole's tips, linear in x
// between boreholes, and held beyond the outer ones of each.
func (f *Field) Head(h *HeadField, p geom.Point) float64 {
	holes := h.boreholes
	if len(holes) == 0 {
		return h.Start.At(p.X)
	}
	depth := f.site.Ground.At(p.X) - p.Y
	i := sort.Search(len(holes)-1, func(i int) bool { return holes[i].To >= p.X })
	t := holes[i].at(depth)
	if i > 0 && p.X < holes[i].From {
		t = t.toward(holes[i-1].at(depth), (holes[i].From-p.X)/(holes[i].From-holes[i-1].To))
	}
	head := h.Start.At(p.X) + t.rise
	if h.confined {
		return head
	}
	return math.Min(head, f.Skyline.At(p.X)+t.excess)
}

func (b borehole) at(depth float64) tip {
	i := sort.Search(len(b.tips)-1, func(i int) bool { return b.tips[i].depth >= depth })
	if under := b.tips[i]; i > 0 && depth < under.depth {
		return under.toward(b.tips[i-1], (under.depth-depth)/(under.depth-b.tips[i-1].depth))
	}
	return b.tips[i]
}
