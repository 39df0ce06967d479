package solver

import (
	"context"
	"math"
	"slices"
)

func (s Search) check(c *checker, m *Model, a Analysis) {
	f := m.frames[0]
	ground := f.worldLine(Line{f.ground[0], f.ground.last()})
	switch {
	case !slices.Contains([]Shape{"", Circular, NonCircular, Ellipsoid, Cylinder}, s.Shape):
		c.fail("surface.search.shape", "must be Circular, NonCircular, Ellipsoid or Cylinder, not %q", s.Shape)
	case s.Ends != "" && s.Shape != Cylinder:
		c.fail("surface.search.ends", "belong to the shape Cylinder")
	case a.Method.columns():
		s.checkSolids(c, m)
	case s.Shape == Ellipsoid || s.Shape == Cylinder:
		c.fail("surface.search.shape", "%s is in three dimensions; use the method Bishop3D or Hovland", s.Shape)
	case s.Shape == NonCircular && a.Method == Bishop:
		c.fail("surface.search.shape", "%s", needsCircle(a.Method))
	}
	for i, r := range []*Range{s.Head, s.Toe} {
		if field := "surface.search." + []string{"head", "toe"}[i]; r != nil {
			c.point(path{}, field, Point{r.From, r.To})
			if r.From > r.To {
				c.fail(field, "must go from the lesser x to the greater, not from %g to %g", r.From, r.To)
			}
			if r.To < ground[0].X || r.From > ground[1].X {
				c.fail(field, "x from %g to %g is outside the section, %.10g to %.10g", r.From, r.To, ground[0].X, ground[1].X)
			}
		}
	}
	_, high := f.ground.elevations()
	c.within(path{}, "surface.search.minDepth", s.MinDepth, 0, high)
	c.count("surface.search.through", len(s.Through), MaxItems)
	for i, gate := range s.Through {
		at := path{"surface.search.through", i}
		c.within(at, "x", gate.X, ground[0].X, ground[1].X)
		c.finite(at, "bottom", gate.Bottom)
		c.within(at, "top", gate.Top, gate.Bottom, maxMagnitude)
	}
	if len(a.Wedge.InnerAngles) > 0 {
		c.fail("wedge.innerAngles", "belong to a given polyline; a search finds its own")
	}
}

func (s Search) analyze(ctx context.Context, m *Model, a Analysis) (Result, error) {
	if a.Method.columns() {
		return s.analyzeSolids(ctx, m, a)
	}
	h := newHunt(ctx, m, a, s)
	best := h.run()
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return h.conclude(best)
}

// hunt is one search, over both sides of the section.
type hunt struct {
	ctx context.Context
	Search
	sides [2]*side
	// ends counts how the surfaces tried came out.
	ends    [outOfLimits + 1]int
	tried   int
	stopped bool
	// missed is the lowest factor, by a simplified method, of a surface that the method itself
	// could not solve.
	missed float64
	grid   []float64
}

// side is a search's state in one frame.
type side struct {
	*trial
	terrain
	hunt *hunt
	// toes and heads are the stations open to each end.
	toes, heads Range
	gates       []Gate
	windows     []window
	// shallowest is the ground, lowered by the least depth asked for.
	shallowest Line
}

func newHunt(ctx context.Context, m *Model, a Analysis, s Search) *hunt {
	h := &hunt{ctx: ctx, Search: s, missed: math.Inf(1)}
	for i, f := range m.frames {
		d := &side{trial: newTrial(f, a), terrain: newTerrain(f), hunt: h}
		d.searching = true
		d.toes, d.heads = d.open(s.Toe), d.open(s.Head)
		for _, gate := range s.Through {
			d.gates = append(d.gates, Gate{f.localX(gate.X), gate.Bottom - f.origin.Y, gate.Top - f.origin.Y})
		}
		if s.MinDepth > 0 {
			// Chords cut the corners of an arc, so it is drawn a little deeper than asked.
			d.shallowest = f.ground.raised(-s.MinDepth * (1 + 2/float64(a.Slices*a.Slices)))
		}
		h.sides[i] = d
	}
	return h
}

func (d *side) open(limit *Range) Range {
	if limit == nil {
		return Range{0, d.end()}
	}
	from, to := d.localRange(limit.From, limit.To)
	return d.stationsOf(Range{from, to})
}

// found is a surface that a search has tried: an arc, or else a polyline.
type found struct {
	factor float64
	side   *side
	arc    arc
	line   Line
	// angles are the inner boundaries of a Wedge mechanism, in degrees.
	angles []float64
}

var nothing = found{factor: math.Inf(1)}

func (h *hunt) run() found {
	if h.sides[0].Method == Wedge {
		return h.searchBlocks()
	}
	circles := h.searchCircles()
	if h.Shape == NonCircular && !h.sides[0].Method.homogeneous() {
		return h.searchLines(circles)
	}
	if len(circles) == 0 {
		return nothing
	}
	return circles[0]
}

// astray is added to the value of a surface that breaks the search's limits. The value still
// falls as the surface nears them, which leads the search there.
const astray = 1e9

// judge solves the surface in place, and returns +Inf for one that has no factor.
func (d *side) judge() float64 {
	h := d.hunt
	if h.tried%256 == 0 && h.ctx.Err() != nil {
		h.stopped = true
	}
	if h.stopped {
		return math.Inf(1)
	}
	var factor float64
	var end outcome
	if d.Method == LogSpiral { // it has no shape until it is solved
		factor, end = d.solve()
	}
	if miss := d.breach(); miss > 0 && end == solved {
		h.ends[outOfLimits]++
		return astray * (1 + miss/d.relief)
	}
	if h.tried++; d.Method != LogSpiral {
		factor, end = d.solve()
	}
	if end == solved && !d.admissible(factor) {
		end = blocksJam
	}
	h.ends[end]++
	if end == notConverged && d.circular {
		if simple, end := d.bishop(); end == solved {
			h.missed = math.Min(h.missed, simple)
		}
	}
	switch end {
	case solved:
		return factor
	case needsTension:
		return astray * (1 + d.mechanism.tension())
	default:
		return math.Inf(1)
	}
}

// breach returns the distance by which the surface in place misses its gates and least depth.
func (d *side) breach() (miss float64) {
	for _, gate := range d.gates {
		y := d.base.At(gate.X)
		miss += max(0, d.base[0].X-gate.X, gate.X-d.base.last().X) + max(0, gate.Bottom-y-d.gateSlack(), y-gate.Top-d.gateSlack())
	}
	if want := d.hunt.MinDepth; want > 0 {
		miss += max(0, want*(1-1e-3)-d.deepest(d.base))
	}
	return miss
}

func (d *side) gateSlack() float64 { return 1e-3 * d.relief }

func (h *hunt) conclude(best found) (Result, error) {
	const field = "surface.search"
	if best.factor >= astray {
		return h.explainNothing(field)
	}
	d := best.side
	if best.line == nil {
		d.placeArc(best.arc, false)
	} else {
		d.Wedge.InnerAngles = best.angles
		d.placeLine(best.line, false)
	}
	r, err := d.conclude(field)
	if err != nil {
		return r, err
	}
	r.SurfacesTried = h.tried
	d.warnOfLimits(&r)
	if h.missed < 0.95*r.Factor {
		r.UnsolvedFactor = h.missed
		r.warn(Unsolved, "%s has no solution on some circles for which Bishop gives as little as %.3f; add a Bishop analysis or a tension crack", r.Method, h.missed)
	}
	return r, nil
}

// explainNothing tells a section that nothing drives from a search that failed.
func (h *hunt) explainNothing(field string) (Result, error) {
	limited := h.Head != nil || h.Toe != nil || len(h.Through) > 0
	switch {
	case h.ends[notConverged] > 0:
		return Result{}, notConverged.err(field)
	case h.ends[needsTension] > 0:
		return Result{}, needsTension.err(field)
	case h.ends[solved] == 0 && h.ends[entersBedrock] > 0 && !limited:
		return Result{}, invalid(field, "finds only bedrock, in which nothing slides")
	case limited || (h.ends[solved] == 0 && h.ends != [len(h.ends)]int{}):
		return Result{}, outOfLimits.err(field)
	}
	r := undriven(h.sides[0].Method)
	r.SurfacesTried = h.tried
	return r, nil
}

func (d *side) warnOfLimits(r *Result) {
	h := d.hunt
	near := 2e-3 * r.Length
	for _, end := range []struct {
		name  string
		x     float64
		limit *Range
	}{{"toe", d.base[0].X, h.Toe}, {"head", d.head.X, h.Head}} {
		x := d.world(Point{X: end.x}).X
		switch {
		case end.x-d.left < near || d.right-end.x < near:
			r.warn(SearchLimit, "the critical surface's %s is at the edge of the section (x = %.6g); extend the ground line, or a lower factor may be missed", end.name, x)
		case end.limit != nil && (x-end.limit.From < near || end.limit.To-x < near):
			r.warn(SearchLimit, "the critical surface's %s is at the limit of its range (x = %.6g); a wider range may give a lower factor", end.name, x)
		}
	}
	if dipsUnder(d.base, near) {
		r.warn(SearchLimit, "the critical surface reaches the section's bottom; unless firm ground lies there, lower it")
	}
	switch depth := d.deepest(d.base); {
	case h.MinDepth > 0 && depth < 1.01*h.MinDepth:
		r.warn(SearchLimit, "the critical surface is at the least depth allowed; shallower ones have a lower factor")
	case h.MinDepth == 0 && depth < 0.02*d.relief:
		r.warn(ShallowSlide, "the critical slide is only %.2g deep, a ravelling of the face; set minDepth to look at deeper ones", depth)
	}
}
