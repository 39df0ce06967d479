package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// The circular search names a circle by its two ends on the ground and its bulge. Grids at every
// scale of the section give starts, and the most promising of them are refined in rounds.

// circleStart is a circle in the search's own terms.
type circleStart struct {
	found
	// at holds the toe's station, the head's station and the bulge: from 0 for the chord to 1 for
	// a circle that is vertical at its higher end.
	at minimize.Vector
	// seam, when set, replaces the bulge: the circle touches that line.
	seam Line
}

// leastBulge gives an arc within 0.01% of the infinite slope's factor.
const leastBulge = 0.01

// tryCircle returns the value of the circle at, and keeps it in best, if there is one, when it is lower.
func (d *side) tryCircle(at minimize.Vector, seam Line, best *circleStart) float64 {
	toe, head := clamp(at[0], d.toes.From, d.toes.To), clamp(at[1], d.heads.From, d.heads.To)
	bulge := clamp(at[2], leastBulge, 1)
	a := arc{toe: d.point(toe), head: d.point(head)}
	run := a.head.X - a.toe.X
	half := a.half()
	if run < 1e-3*half || half < d.leastSize() {
		return math.Inf(1)
	}
	// Bulges are measured relative to the most that the ends allow.
	steepest := half * math.Abs(a.head.Y-a.toe.Y) / run
	most := a.bulgeAt(steepest)
	a.offset = half * (1/(bulge*most) - bulge*most) / 2
	if seam != nil {
		if a.offset = a.touching(seam); a.offset < steepest || a.offset > 1e3*half/most {
			return math.Inf(1)
		}
	}
	if d.shallowest != nil || d.gates != nil {
		a.offset = math.Max(d.withinLimits(a), steepest)
	}
	d.placeArc(a, false)
	factor := d.judge()
	if best != nil && factor < best.factor {
		*best = circleStart{found{factor: factor, side: d, arc: a}, minimize.Vector{toe, head, a.bulgeAt(a.offset) / most}, seam}
	}
	// A slight rise outside the bounds keeps a simplex from wandering there.
	return factor * (1 + 0.01*((math.Abs(at[0]-toe)+math.Abs(at[1]-head))/half+math.Abs(at[2]-bulge)))
}

// bulgeAt returns sagitta ÷ half chord for the arc between a's ends at an offset.
func (a arc) bulgeAt(offset float64) float64 {
	half := a.half()
	return half / (math.Sqrt(half*half+offset*offset) + offset)
}

// leastSize is the half chord of the smallest slide tried.
func (d *side) leastSize() float64 { return math.Max(2e-3*d.relief, 1e5*d.tolerance) }

// withinLimits returns the offset nearest to a's at which it is deep enough and meets the gates.
func (d *side) withinLimits(a arc) float64 {
	if d.shallowest != nil {
		a.offset = math.Min(a.offset, a.touching(d.shallowest))
	}
	for _, gate := range d.gates {
		if gate.X > a.toe.X && gate.X < a.head.X {
			if deepest := a.passing(Point{gate.X, gate.Bottom}); !math.IsInf(deepest, 1) {
				a.offset = clamp(a.offset, deepest, a.passing(Point{gate.X, gate.Top}))
			}
		}
	}
	return a.offset
}

// chordal returns p as its distance along a's chord from the middle, and its depth under it.
func (a arc) chordal(p Point, half float64) Point {
	chord := a.head.plus(a.toe, -1)
	p = p.plus(a.toe.toward(a.head, 0.5), -1)
	return Point{p.dot(chord) / (2 * half), p.cross(chord) / (2 * half)}
}

func offsetThrough(p Point, half float64) float64 {
	if p.Y <= 0 {
		return math.Inf(1)
	}
	return (half*half - p.dot(p)) / (2 * p.Y)
}

// passing returns the offset at which the arc passes through p: +Inf if p is above the chord.
func (a arc) passing(p Point) float64 { return offsetThrough(a.chordal(p, a.half()), a.half()) }

// touching returns the offset of the deepest arc between a's ends that stays above line.
func (a arc) touching(line Line) float64 {
	half, offset := a.half(), math.Inf(-1)
	// An end may lie on the line, so a hair at each end is left out.
	from, to := a.toe.X+1e-6*half, a.head.X-1e-6*half
	for i := max(1, line.after(from)); i < len(line) && line[i-1].X < to; i++ {
		if line[i].X == line[i-1].X {
			continue
		}
		piece := through(line[i-1], line[i])
		x0, x1 := max(line[i-1].X, from), min(line[i].X, to)
		p, q := a.chordal(Point{x0, piece.at(x0)}, half), a.chordal(Point{x1, piece.at(x1)}, half)
		offset = max(offset, offsetThrough(p, half), offsetThrough(q, half))
		// The offset peaks where the arc is tangent to the piece: k2·s² + 2·k1·s + k0 = 0.
		way := q.plus(p, -1)
		k2, k1, k0 := way.dot(way)*way.Y, way.dot(way)*p.Y, 2*p.dot(way)*p.Y+(half*half-p.dot(p))*way.Y
		if s := -k0 / (k1 + math.Sqrt(k1*k1-k2*k0)); s > 0 && s < 1 {
			offset = max(offset, offsetThrough(p.toward(q, s), half))
		}
	}
	return offset
}

// searchCircles returns the lowest distinct circles, the critical one first.
func (h *hunt) searchCircles() []found {
	var starts []circleStart
	for _, d := range h.sides {
		d.windows = d.layOutWindows()
		for _, w := range d.windows {
			starts = d.scan(starts, w)
		}
		starts = d.scanFacets(starts)
	}
	var passed []circleStart // those that the last round left behind
	for _, round := range []struct {
		keep, budget int
		step, shrunk float64
	}{{32, 40, 0.12, 0.1}, {10, 120, 0.06, 0.03}, {3, 200, 0.03, 0.01}} {
		passed = slices.Clone(starts[:min(len(starts), 10)])
		starts = lowestDistinct(starts, round.keep, round.step/2)
		for i := range starts {
			starts[i].refine(round.step, round.shrunk, round.budget)
		}
	}
	var circles []found
	for _, start := range lowestDistinct(append(starts, passed...), 10, 0.05) {
		circles = append(circles, start.found)
	}
	return circles
}

// refine descends from a start, with first steps of the given share of its size.
func (c *circleStart) refine(share, shrunk float64, budget int) {
	d := c.side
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
		if touch := c.arc.touching(other); math.Abs(touch-c.arc.offset) < 0.1*(c.arc.half()+c.arc.offset) && (seam == nil || &other[0] != &seam[0]) {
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
	d := c.side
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
// share of its size of a lower one.
func lowestDistinct(starts []circleStart, n int, share float64) []circleStart {
	slices.SortStableFunc(starts, func(a, b circleStart) int { return cmp.Compare(a.factor, b.factor) })
	kept := starts[:0]
	for _, s := range starts {
		near := share * (s.at[1] - s.at[0])
		same := func(k circleStart) bool {
			return k.side == s.side && (k.seam == nil) == (s.seam == nil) &&
				math.Abs(k.at[0]-s.at[0]) < near && math.Abs(k.at[1]-s.at[1]) < near && math.Abs(k.at[2]-s.at[2]) < share
		}
		if len(kept) < n && !math.IsInf(s.factor, 1) && !slices.ContainsFunc(kept, same) {
			kept = append(kept, s)
		}
	}
	return kept
}
