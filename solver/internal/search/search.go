// Package search finds the surface whose factor is least.
package search

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// Limits say what a search looks for, in the user's coordinates.
type Limits struct {
	// Polylines frees a search in the section from circles. Ellipsoids keeps one by columns to those,
	// and Cones gives its cylinders conical ends.
	Polylines, Ellipsoids, Cones bool
	Head, Toe                    *geom.Range
	MinDepth                     float64
	Through                      []Gate
	// Blocks is the most blocks of a wedge.
	Blocks int
	// Quick has thinner grids, and follows up fewer starts.
	Quick bool
	Near  []Hint
}

// Hint is a surface to start from. Rightward says that it slides to the greater x.
type Hint struct {
	Line      geom.Line
	Rightward bool
}

// hints visits each hint in its own side's frame.
func (h *Hunt) hints(visit func(*Side, geom.Line)) {
	for _, hint := range h.Near {
		d := h.Sides[0]
		if hint.Rightward {
			d = h.Sides[1]
		}
		visit(d, d.LocalLine(hint.Line))
	}
}

// Gate is a range of elevations at one x that the surface must pass.
type Gate struct{ X, Bottom, Top float64 }

// Hunt is one search, over both sides of the section.
type Hunt struct {
	ctx context.Context
	Limits
	Sides [2]*Side
	// Ends counts how the surfaces tried came out.
	Ends    [section.OutOfLimits + 1]int
	Tried   int
	stopped bool
	// Missed is the lowest factor, by a simplified method, of a surface that the method itself
	// could not solve.
	Missed float64
	grid   []float64
	// rough is the same search on a hill with few points, which shows this one where to look.
	rough *Hunt
	// guiding says that the circles being searched for are only starts for polylines, and thinned
	// that this is another hunt's rough one.
	guiding, thinned bool
}

// Side is a search's state in one frame.
type Side struct {
	*method.Trial
	profile
	Hunt *Hunt
	// toes and heads are the stations open to each end.
	toes, heads geom.Range
	gates       []Gate
	windows     []window
	// shallowest is the ground, lowered by the least depth asked for.
	shallowest geom.Line
	// leastSize is the half chord of the smallest slide tried. Grains that roll off a thin seam's outcrop are none.
	leastSize float64
}

// NewHunt lays a search out without trying any surface.
func NewHunt(ctx context.Context, m *section.Hill, a method.Options, s Limits) *Hunt {
	h := &Hunt{ctx: ctx, Limits: s, Missed: math.Inf(1)}
	if m.Rough != nil && !a.Method.Homogeneous() && !a.Method.Columns() {
		guide := a
		guide.Count = min(a.Count, coarseSlices)
		h.rough = NewHunt(ctx, m.Rough, guide, s)
		h.rough.thinned = true
	}
	for i, f := range m.Frames {
		d := &Side{Trial: method.NewTrial(f, a), profile: newProfile(f), Hunt: h}
		d.Searching, d.leastSize = true, max(2e-3*f.Relief, 1e5*f.Tolerance, 0.01*d.shortestFace())
		d.toes, d.heads = d.open(s.Toe), d.open(s.Head)
		for _, gate := range s.Through {
			d.gates = append(d.gates, Gate{f.LocalX(gate.X), gate.Bottom - f.Origin.Y, gate.Top - f.Origin.Y})
		}
		if s.MinDepth > 0 {
			// Chords cut the corners of an arc, so it is drawn a little deeper than asked.
			d.shallowest = f.Ground.Raised(-s.MinDepth * (1 + 2/float64(a.Count*a.Count)))
		}
		h.Sides[i] = d
	}
	return h
}

func (d *Side) open(limit *geom.Range) geom.Range {
	if limit == nil {
		return geom.Range{From: 0, To: d.end()}
	}
	from, to := d.LocalRange(limit.From, limit.To)
	return d.stationsOf(geom.Range{From: from, To: to})
}

// Found is a surface that a search has tried: an arc, or else a polyline.
type Found struct {
	Factor float64
	Side   *Side
	Arc    geom.Arc
	Line   geom.Line
	// Angles are the inner boundaries of a Wedge mechanism, in degrees.
	Angles []float64
	// own is as in the window that it came from.
	own bool
}

var nothing = Found{Factor: math.Inf(1)}

// Run returns the critical surface. Its factor is at least [Astray] if none fits the limits.
func (h *Hunt) Run() Found {
	if h.rough != nil {
		if best := h.runRough(); best.Factor < Astray {
			return best
		}
	}
	if h.Sides[0].Method == method.Wedge {
		return h.searchBlocks()
	}
	best := nothing
	if h.Polylines && !h.Sides[0].Method.Homogeneous() {
		// Circles that were only starts are not refined enough to be the answer, or to lose narrowly.
		starts := h.firstCircles()
		if best = h.searchLines(starts); h.Quick || len(starts) == 0 || best.Factor < 0.998*starts[0].Factor {
			return best
		}
	}
	if circles := h.searchCircles(); len(circles) > 0 && circles[0].Factor < best.Factor {
		return circles[0]
	}
	return best
}

// Astray is added to the value of a surface that breaks the search's limits. The value still
// falls as the surface nears them, which leads the search there.
const Astray = 1e9

// judge solves the surface in place, and returns +Inf for one that has no factor.
func (d *Side) judge() float64 {
	h := d.Hunt
	if h.Tried%256 == 0 && h.ctx.Err() != nil {
		h.stopped = true
	}
	if h.stopped {
		return math.Inf(1)
	}
	var factor float64
	var end section.Outcome
	if d.Method == method.LogSpiral { // it has no shape until it is solved
		factor, end = d.Solve()
	}
	if miss := d.breach(); miss > 0 && end == section.Solved {
		h.Ends[section.OutOfLimits]++
		return Astray * (1 + miss/d.Relief)
	}
	if h.Tried++; d.Method != method.LogSpiral {
		factor, end = d.Solve()
	}
	if end == section.Solved && !d.Admissible(factor) {
		end = section.BlocksJam
	}
	h.Ends[end]++
	if end == section.NotConverged && d.Circular {
		if simple, end := d.Simplified(); end == section.Solved {
			h.Missed = math.Min(h.Missed, simple)
		}
	}
	switch end {
	case section.Solved:
		return factor
	case section.NeedsTension:
		return Astray * (1 + d.Mechanism.Tension())
	default:
		return math.Inf(1)
	}
}

// breach returns the distance by which the surface in place misses its gates and least depth.
func (d *Side) breach() (miss float64) {
	for _, gate := range d.gates {
		y := d.Base.At(gate.X)
		miss += max(0, d.Base[0].X-gate.X, gate.X-d.Base.Last().X) + max(0, gate.Bottom-y-d.gateSlack(), y-gate.Top-d.gateSlack())
	}
	if d.Circular || d.Method == method.Wedge { // a free shape is marked up instead
		miss += d.smallness(d.Base) * d.Relief
	}
	if want := d.Hunt.MinDepth; want > 0 {
		miss += max(0, want*(1-1e-3)-d.Deepest(d.Base))
	}
	return miss
}

func (d *Side) gateSlack() float64 { return 1e-3 * d.Relief }
