package water

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// HeadField is the total head in the table's ground or in one aquifer.
type HeadField struct {
	// Start is the line before piezometers move it, and Line is the head near the ground after.
	Start, Line geom.Line
	solved      Solved
	inclined    bool
	Confined    bool
	tips        []tip
	boreholes   boreholes
	// mostFall is the greatest fall that any tip can vouch for at each x.
	mostFall geom.Line
	// moistened is the most head of suction that any tip shows to be lost.
	moistened float64
	// Profiled says that the head changes with depth, so Line alone does not give it.
	Profiled bool
}

// FlowFactor is cos² of the line's slope when flow runs parallel to it, and otherwise 1.
func (h *HeadField) FlowFactor(x float64) float64 {
	if !h.inclined {
		return 1
	}
	slope := h.Start.Piece(x).Slope
	return 1 / (1 + slope*slope)
}

// lift bends a field's line to its piezometers. A rise is carried to ground that no tip reads, since
// that errs on the safe side, and a fall is not. Every step is continuous in the readings and in the
// tips' places, and none gives less pressure anywhere for a higher reading.
func (f *Field) lift(h *HeadField) {
	if h.Line = h.Start; len(h.tips) == 0 {
		return
	}
	slices.SortStableFunc(h.tips, func(a, b tip) int { return cmp.Compare(a.Tip.X, b.Tip.X) })
	f.measure(h)
	h.mostFall = f.fallsSeen(h.tips)
	if !h.Confined {
		f.spareWetBanks(h)
	}
	h.believe()
	if h.boreholes = f.drill(h); !h.Confined {
		f.pinShores(h)
	}
	n := len(h.boreholes)
	rise, fall, excess := make(geom.Line, 0, n), make(geom.Line, 0, n), make(geom.Line, 0, n)
	for _, b := range h.boreholes {
		top := b.levels[0]
		h.Profiled = h.Profiled || len(b.levels) > 1
		rise, fall, excess = append(rise, geom.Pt(b.x, top.rise)), append(fall, geom.Pt(b.x, top.fall)), append(excess, geom.Pt(b.x, top.excess))
	}
	f.Profiled = f.Profiled || h.Profiled
	h.Line = f.site.Merge(h.Start, rise, geom.Sum)
	if len(h.mostFall) > 1 {
		h.Line = f.site.Merge(h.Line, f.site.Merge(fall, h.mostFall, geom.Lower), func(_ float64, line, fall geom.Linear) geom.Linear { return line.Minus(fall) })
	}
	if !h.Confined {
		h.Line = f.site.Merge(h.Line, f.site.Merge(f.Skyline, excess, geom.Sum), geom.Lower)
	}
}

// spareWetBanks keeps a fall from draining a pool's banks to under the lowest head that a tip reads.
// A bank drains from the top, so a tip that finds it less wet than was thought says nothing of its foot.
func (f *Field) spareWetBanks(h *HeadField) {
	if len(h.mostFall) <= 1 {
		return
	}
	lowest := math.Inf(1)
	for _, t := range h.tips {
		lowest = min(lowest, t.start+t.read)
	}
	level := geom.Line{geom.Pt(0, lowest)}
	above := f.site.Merge(h.Start, level, func(x float64, start, level geom.Linear) geom.Linear {
		return geom.Higher(x, start, level).Minus(level)
	})
	for _, pool := range f.soaked {
		// Adding a line of zeros changes no value. It splits the line at the pool's two ends.
		span := f.site.Merge(above, geom.Line{geom.Pt(pool.From, 0), geom.Pt(pool.To, 0)}, geom.Sum)
		h.mostFall = f.site.Merge(h.mostFall, span, func(x float64, fall, most geom.Linear) geom.Linear {
			if x < pool.From || x > pool.To {
				return fall
			}
			return geom.Lower(x, fall, most)
		})
	}
}

// Suction returns its head at p. A tip that reads less than the field has there takes as much from all of it.
func (f *Field) Suction(h *HeadField, p geom.Point) float64 {
	return max(0, p.Y-max(f.Head(h, p), f.startAt(h, p)+h.moistened))
}

// Head returns the total head at p.
func (f *Field) Head(h *HeadField, p geom.Point) float64 {
	start := f.startAt(h, p)
	if len(h.boreholes) == 0 {
		return start
	}
	l := h.boreholes.at(p.X, f.site.Ground.At(p.X)-p.Y)
	head := start + l.rise
	if l.fall > 0 {
		head -= min(l.fall, h.mostFall.At(p.X))
	}
	if h.Confined {
		return head
	}
	return min(head, f.ceiling(h, p.X, start)+l.excess)
}
