package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// The circular search names a circle by its two ends on the ground and its bulge. Grids at every
// scale of the section give starts, and the most promising of them are refined in rounds.

// circleStart is a circle in the search's own terms.
type circleStart struct {
	Found
	// at holds the toe's station, the head's station and the bulge: from 0 for the chord to 1 for
	// a circle that is vertical at its higher end.
	at minimize.Vector
	// seam, when set, replaces the bulge: the circle touches that line.
	seam geom.Line
}

// leastBulge gives an arc within 0.01% of the infinite slope's factor.
const leastBulge = 0.01

// tryCircle returns the value of the circle at, and keeps it in best, if there is one, when it is lower.
func (d *Side) tryCircle(at minimize.Vector, seam geom.Line, best *circleStart) float64 {
	toe, head := geom.Clamp(at[0], d.toes.From, d.toes.To), geom.Clamp(at[1], d.heads.From, d.heads.To)
	bulge := geom.Clamp(at[2], leastBulge, 1)
	a := geom.Arc{Toe: d.point(toe), Head: d.point(head)}
	run := a.Head.X - a.Toe.X
	half := a.Half()
	if run < 1e-3*half || half < d.leastSize {
		return math.Inf(1)
	}
	// Bulges are measured relative to the most that the ends allow.
	steepest := half * math.Abs(a.Head.Y-a.Toe.Y) / run
	most := a.BulgeAt(steepest)
	a.Offset = half * (1/(bulge*most) - bulge*most) / 2
	if seam != nil {
		if a.Offset = a.Touching(seam); a.Offset < steepest || a.Offset > 1e3*half/most {
			return math.Inf(1)
		}
	}
	if d.shallowest != nil || d.gates != nil {
		a.Offset = math.Max(d.withinLimits(a), steepest)
	}
	d.PlaceArc(a, false)
	factor := d.judge()
	if best != nil && factor < best.Factor {
		*best = circleStart{Found{Factor: factor, Side: d, Arc: a}, minimize.Vector{toe, head, a.BulgeAt(a.Offset) / most}, seam}
	}
	// A slight rise outside the bounds keeps a simplex from wandering there.
	return factor * (1 + 0.01*((math.Abs(at[0]-toe)+math.Abs(at[1]-head))/half+math.Abs(at[2]-bulge)))
}

// bulgeOf returns an arc's bulge in a start's terms.
func bulgeOf(a geom.Arc) float64 {
	return a.BulgeAt(a.Offset) / a.BulgeAt(a.Half()*math.Abs(a.Head.Y-a.Toe.Y)/(a.Head.X-a.Toe.X))
}

// withinLimits returns the offset nearest to a's at which it is deep enough and meets the gates.
func (d *Side) withinLimits(a geom.Arc) float64 {
	if d.shallowest != nil {
		a.Offset = math.Min(a.Offset, a.Touching(d.shallowest))
	}
	for _, gate := range d.gates {
		if gate.X > a.Toe.X && gate.X < a.Head.X {
			if deepest := a.Passing(geom.Pt(gate.X, gate.Bottom)); !math.IsInf(deepest, 1) {
				a.Offset = geom.Clamp(a.Offset, deepest, a.Passing(geom.Pt(gate.X, gate.Top)))
			}
		}
	}
	return a.Offset
}

// searchCircles returns the lowest distinct circles, the critical one first.
func (h *Hunt) searchCircles() []Found {
	var starts []circleStart
	for _, d := range h.Sides {
		d.windows = d.layOutWindows()
		for _, w := range d.windows {
			starts = d.scan(starts, w)
		}
		starts = d.scanFacets(starts)
	}
	h.hints(func(d *Side, line geom.Line) {
		a := geom.Arc{Toe: line[0], Head: line.Last()}
		if a.Offset = a.Passing(line[len(line)/2]); !math.IsInf(a.Offset, 0) {
			starts = append(starts, d.startAt(a))
		}
	})
	keep := []int{32, 10, 3}
	switch {
	case h.Quick && h.guiding:
		keep = []int{3}
	case h.Quick:
		keep = []int{6, 2, 1}
	case h.guiding || h.thinned:
		keep = []int{20, 4}
	}
	if starts = descend(starts, keep...); len(starts) > 0 && starts[0].Side.intricate() {
		best := starts[0]
		starts = append(starts, descend(best.Side.scan(nil, best.Side.about(best.at[0], best.at[1])), 8, 3, 1)...)
	}
	return foundOf(lowestDistinct(starts, 10, 0.05))
}

func foundOf(starts []circleStart) (circles []Found) {
	for _, start := range starts {
		circles = append(circles, start.Found)
	}
	return circles
}

// descend refines so many of the lowest starts in each of up to three rounds. It returns them, the lowest
// first, with those that the last round left behind.
func descend(starts []circleStart, keep ...int) []circleStart {
	var passed []circleStart
	for i, round := range []struct {
		budget       int
		step, shrunk float64
	}{{40, 0.12, 0.1}, {120, 0.06, 0.03}, {200, 0.03, 0.01}}[:len(keep)] {
		passed = slices.Clone(starts[:min(len(starts), 10)])
		starts = lowestDistinct(starts, keep[i], round.step/2)
		for i := range starts {
			own := starts[i].own
			starts[i].refine(round.step, round.shrunk, round.budget)
			starts[i].own = own
		}
	}
	return lowestDistinct(append(starts, passed...), 10, 0.05)
}

// refine descends from a start, with first steps of the given share of its size.
func (c *circleStart) refine(share, shrunk float64, budget int) {
	d := c.Side
	size := share * (c.at[1] - c.at[0])
	step := minimize.Vector{size, size, -share}
	seam := c.seam
	problem := minimize.Problem{Dimensions: 3, Value: func(at minimize.Vector) float64 { return d.tryCircle(at, seam, c) }}
	if seam != nil {
		problem.Dimensions = 2
	}
	problem.Simplex(c.at, step, shrunk, budget)
	if budget < 100 {
		return
	}
	c.snapToCorners(size)
	// The valley of a tangent circle is too narrow for a free one to find its way along.
	for _, other := range d.seams {
		if touch := c.Arc.Touching(other); math.Abs(touch-c.Arc.Offset) < 0.1*(c.Arc.Half()+c.Arc.Offset) && (seam == nil || &other[0] != &seam[0]) {
			along := minimize.Problem{Dimensions: 2, Value: func(at minimize.Vector) float64 { return d.tryCircle(at, other, c) }}
			along.Simplex(c.at, step, shrunk, budget/2)
		}
	}
	seam, problem.Dimensions = nil, 3
	problem.Compass(c.at, minimize.Vector{size / 4, size / 4, share / 4}, 2*shrunk, budget)
}

// snapToCorners pins each end in turn to a corner within reach, and refines the rest. The factor
// has a crease at every corner, most of all at the toe.
func (c *circleStart) snapToCorners(reach float64) {
	d := c.Side
	for end := range 2 {
		corner := slices.MinFunc(d.corners, func(a, b float64) int { return cmp.Compare(math.Abs(a-c.at[end]), math.Abs(b-c.at[end])) })
		if math.Abs(corner-c.at[end]) > reach {
			continue
		}
		seam := c.seam
		pinned := minimize.Problem{Dimensions: 2, Value: func(v minimize.Vector) float64 {
			at := minimize.Vector{corner, corner, v[1]}
			at[1-end] = v[0]
			return d.tryCircle(at, seam, c)
		}}
		pinned.Simplex(minimize.Vector{c.at[1-end], c.at[2]}, minimize.Vector{reach, -0.04}, 0.05, 40)
	}
}

// lowestDistinct keeps up to n of the lowest starts, and drops each that is within the given
// share of its size of a lower one. A window's own is kept too, while it may yet overtake them.
func lowestDistinct(starts []circleStart, n int, share float64) []circleStart {
	slices.SortStableFunc(starts, func(a, b circleStart) int { return cmp.Compare(a.Factor, b.Factor) })
	kept := starts[:0]
	for _, s := range starts {
		near := share * (s.at[1] - s.at[0])
		same := func(k circleStart) bool {
			return k.Side == s.Side && (k.seam == nil) == (s.seam == nil) &&
				math.Abs(k.at[0]-s.at[0]) < near && math.Abs(k.at[1]-s.at[1]) < near && math.Abs(k.at[2]-s.at[2]) < share
		}
		if k := slices.IndexFunc(kept, same); k >= 0 {
			kept[k].own = kept[k].own || s.own
		} else if !math.IsInf(s.Factor, 1) && (len(kept) < n || s.own && s.Factor < (1+float64(n)/10)*kept[0].Factor) {
			kept = append(kept, s)
		}
	}
	return kept
}
