package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
)

// coarsely has surfaces cut into few slices, which tell well enough where the lowest lies, until the
// function that it returns is called.
func (h *Hunt) coarsely() (restore func()) {
	a, b := h.Sides[0], h.Sides[1]
	count := a.Count
	a.Count, b.Count = min(count, coarseSlices), min(count, coarseSlices)
	return func() { a.Count, b.Count = count, count }
}

const coarseSlices = 20

// circlesBy searches by a method that stands in for the search's own.
func (h *Hunt) circlesBy(other method.Name) []Found {
	own, guiding := h.Sides[0].Method, h.guiding
	h.Sides[0].Method, h.Sides[1].Method, h.guiding = other, other, true
	defer h.coarsely()()
	circles := h.searchCircles()
	h.Sides[0].Method, h.Sides[1].Method, h.guiding, h.Ends = own, own, guiding, [len(h.Ends)]int{}
	return circles
}

// firstCircles returns the circles that a search ends with, or that polylines start from. For those,
// Bishop's method finds the same places at a fifth of the cost, so long as the rigorous one bears it out.
func (h *Hunt) firstCircles() []Found {
	simple := h.Sides[0].Method
	if !h.Polylines {
		return h.searchCircles()
	}
	if simple.Rigorous() {
		simple = method.Bishop
	}
	var starts []circleStart
	for i, c := range h.circlesBy(simple) {
		start := c.Side.startAt(c.Arc)
		if i == 0 && !(start.Factor < 1.05*c.Factor) {
			break
		}
		start.own = c.own
		starts = append(starts, start)
	}
	if starts = lowestDistinct(starts, 10, 0.05); len(starts) == 0 {
		return h.searchCircles()
	}
	if !h.Quick {
		starts[0].refine(0.03, 0.02, 120)
	}
	return foundOf(starts)
}

// searchLines returns the lowest polyline, or the critical circle if none is lower.
func (h *Hunt) searchLines(circles []Found) Found {
	seeds := func() []route { return h.seedRoutes(circles, []int{5}) }
	var routes []route
	if h.Quick {
		routes = h.polish(seeds, 4, 2)
	} else {
		routes = h.polish(seeds, 32, 12, 5, 2)
	}
	for tries, before := 0, math.Inf(1); !h.Quick && tries < 3 && len(routes) > 0 && routes[0].Factor < 0.995*before; tries++ {
		before = routes[0].Factor
		routes = lowestRoutes(append(routes, h.polish(routes[0].beside, 16, 6, 3, 1)...), 1)
	}
	// A surface that is hemmed in by others with no solution takes many more tries to get free.
	for tries, before := 0, math.Inf(1); !h.Quick && tries < 6 && len(routes) > 0 && routes[0].hemmed && (tries < 2 || routes[0].Factor < 0.999*before); tries++ {
		before = routes[0].Factor
		loosened := []route{routes[0].coarsened(2 + tries), routes[0].coarsened(4 + 2*tries)}
		routes = lowestRoutes(append(routes, polishRounds(loosened, func() {}, 2, 2, 2, 1)...), 1)
	}
	best := nothing
	if len(circles) > 0 {
		best = circles[0]
	}
	// Narrow limits can leave only a shape that no slide could have.
	if len(routes) > 0 && routes[0].Factor < best.Factor && (routes[0].markUp() < 0.03 || best.Factor >= Astray) {
		best = routes[0].Found
	}
	return best
}

// beside returns starts near a route. A fold or a lens has a valley of its own, which may lie just there.
func (r *route) beside() []route {
	d, starts := r.Side, []route{r.coarsened(3), r.coarsened(4), r.coarsened(6)}
	toe, head := r.Line[0], r.Line.Last()
	for share := 0.1; share < 0.5; share += 0.1 { // a steep face may slide on a level foot and a straight back
		foot := route{Found: Found{Side: d, own: true}, knots: geom.Line{toe, geom.Pt(toe.Toward(head, share).X, toe.Toward(head, share/5).Y), head}, toe: r.toe, head: r.head}
		foot.try()
		starts = append(starts, foot)
	}
	if len(d.seams) < 2 && len(d.Members) == 0 {
		return starts
	}
	chief := starts[2]
	for share := 0.1; share < 1; share += 0.1 {
		starts = append(starts, chief.cutShort(share, geom.Pt(1, 1.4)), chief.cutShort(share, geom.Pt(-1, 0.4)))
	}
	near := d.about(r.toe, r.head)
	for _, seam := range d.paths {
		for i := range near.heads {
			starts = append(starts, d.bestBlocks(window{toes: near.toes, heads: near.heads[i : i+1]}, seam))
		}
		for i := range near.toes {
			starts = append(starts, d.bestBlocks(window{toes: near.toes[i : i+1], heads: near.heads}, seam))
		}
	}
	return starts
}

// cutShort returns the route that leaves this one at a share of its width, and runs up to the ground
// in a direction.
func (r *route) cutShort(share float64, way geom.Point) (out route) {
	out.copyFrom(r)
	if out.Factor = math.Inf(1); r.Factor >= Astray {
		return out
	}
	x := r.Line[0].X + share*(r.Line.Last().X-r.Line[0].X)
	turn, next := geom.Pt(x, r.Line.At(x)), r.knots.After(x)
	end, ok := r.Side.Surfacing(turn, way)
	switch {
	case !ok:
		return out
	case way.X > 0:
		out.knots, out.head = append(out.knots[:next], turn, end), r.Side.stationNear(end)
	default:
		out.knots, out.toe = append(geom.Line{end, turn}, r.knots[next:]...), r.Side.stationNear(end)
	}
	out.try()
	return out
}

// polish improves so many of the lowest routes in each of up to four rounds, with ever more pieces.
// The last round has all the slices.
func (h *Hunt) polish(starts func() []route, keep ...int) []route {
	restore := h.coarsely()
	return polishRounds(starts(), restore, keep...)
}

// polishRounds calls beforeLast ahead of the last round.
func polishRounds(routes []route, beforeLast func(), keep ...int) []route {
	var scratch route
	for i, round := range []struct {
		pieces, sweeps int
		step           float64
	}{{4, 12, 0.06}, {6, 30, 0.03}, {10, 50, 0.02}, {16, 80, 0.01}}[:len(keep)] {
		routes = lowestRoutes(routes, keep[i])
		last := i == len(keep)-1
		if last {
			beforeLast()
		}
		for i := range routes {
			if last {
				routes[i].try()
			}
			routes[i].subdivide(round.pieces)
			routes[i].improve(&scratch, round.step, round.sweeps)
		}
	}
	return lowestRoutes(routes, 1)
}

// searchBlocks returns the lowest mechanism of up to the given number of blocks.
func (h *Hunt) searchBlocks() Found {
	// Janbu's method also balances forces alone, so its circles lie near the critical blocks.
	return h.blocksFrom(h.circlesBy(method.Janbu))
}

func (h *Hunt) blocksFrom(circles []Found) Found {
	most := cmp.Or(h.Blocks, 3)
	counts := make([]int, most)
	for i := range counts {
		counts[i] = i + 1
	}
	routes := h.seedRoutes(circles, counts)
	routes = slices.DeleteFunc(routes, func(r route) bool { return len(r.knots)-1 > most })
	var scratch route
	rounds := []struct {
		keep, sweeps int
		step         float64
	}{{60, 25, 0.06}, {12, 100, 0.03}, {4, 200, 0.03}}
	if h.Quick {
		rounds[0].keep, rounds[0].sweeps, rounds[1].keep, rounds = 5, 16, 1, rounds[:2]
	}
	for _, round := range rounds {
		routes = lowestRoutes(routes, round.keep)
		for i := range routes {
			routes[i].improve(&scratch, round.step, round.sweeps)
		}
	}
	if routes = lowestRoutes(routes, 1); len(routes) == 0 {
		return nothing
	}
	return routes[0].Found
}

// seedRoutes turns circles into routes of each count of pieces, and adds the best planes and the
// best blocks on each seam.
func (h *Hunt) seedRoutes(circles []Found, counts []int) []route {
	var routes []route
	for _, c := range circles {
		for _, pieces := range counts {
			d := c.Side
			r := route{Found: Found{Side: d, own: c.own}, knots: c.Arc.Trace(nil, pieces), toe: d.stationNear(c.Arc.Toe), head: d.stationNear(c.Arc.Head)}
			if geom.DipsUnder(r.knots, d.FloorTop) {
				r.seam = d.Floor
			}
			r.try()
			routes = append(routes, r)
		}
	}
	h.hints(func(d *Side, line geom.Line) {
		r := d.routeAlong(line, nil)
		routes = append(routes, r.coarsened(slices.Max(counts)))
	})
	for _, d := range h.Sides {
		for _, load := range d.Surcharges { // circles shrink onto its edge, and give no start there
			width := 1.2 * d.leastLoaded(load.To-load.From)
			toe, head := d.stationNear(geom.Pt(load.From-2*width, 0)), d.stationNear(geom.Pt(load.From+width, 0))
			arc := geom.Arc{Toe: d.point(toe), Head: d.point(head), Offset: 1.2 * width}
			r := route{Found: Found{Side: d, own: true}, knots: arc.Trace(nil, 8), toe: toe, head: head}
			if r.try(); d.Method != method.Wedge {
				routes = append(routes, r)
			}
		}
		for _, w := range d.windows {
			routes = append(routes, d.bestBlocks(w, nil))
			for _, seam := range d.paths {
				routes = append(routes, d.bestBlocks(w, seam))
			}
			if len(d.gates) > 0 {
				routes = append(routes, d.bestBlocks(w, d.gateLine()))
			}
		}
	}
	return routes
}

// gateLine joins the gates' middles, and runs on parallel to the ground beyond the outer ones.
func (d *Side) gateLine() geom.Line {
	var depths geom.Line
	for _, gate := range d.gates {
		depths = slices.Insert(depths, depths.After(gate.X), geom.Pt(gate.X, (gate.Bottom+gate.Top)/2-d.Ground.At(gate.X)))
	}
	return d.Merge(d.Ground, depths, geom.Sum)
}

// bestBlocks tries, for each pair of ends in a window, the route that drops to the seam, follows
// it and climbs out. With no seam it tries planes.
func (d *Side) bestBlocks(w window, seam geom.Line) route {
	best, r := route{Found: nothing}, route{}
	for _, toe := range w.toes {
		for _, head := range w.heads {
			if !d.mayMove(toe, head) {
				continue
			}
			r = route{Found: Found{Side: d, Line: r.Line, Angles: r.Angles[:0]}, knots: r.knots[:0], toe: toe, head: head, seam: seam}
			p, q := d.point(toe), d.point(head)
			r.knots = append(r.knots, p)
			if seam != nil {
				// The slopes are Rankine's passive and active planes for a friction angle near 20°.
				down, up := meet(seam, p, -0.6), meet(seam, q, 1.4)
				if down.X >= up.X {
					continue
				}
				for _, knot := range [2]geom.Point{down, up} {
					if margin := 2e-3 * (head - toe); knot.X > p.X+margin && knot.X < q.X-margin {
						r.knots = append(r.knots, knot)
					}
				}
			}
			r.knots = append(r.knots, q)
			if r.try(); r.Factor < best.Factor {
				best, r = r, best
			}
		}
	}
	return best
}

// meet returns where a line of the given slope, going down from p, meets seam; if it does not, the
// seam's nearest point.
func meet(seam geom.Line, p geom.Point, slope float64) geom.Point {
	from, to := seam[0].X, seam.Last().X
	near, far := p.X, to
	if slope > 0 {
		far = from
	}
	above := func(x float64) bool { return p.Y+slope*(x-p.X) > seam.At(x) }
	if above(near) {
		for math.Abs(far-near) > 1e-4*(to-from) {
			if middle := (near + far) / 2; above(middle) {
				near = middle
			} else {
				far = middle
			}
		}
	}
	x := geom.Clamp(near, from, to)
	return geom.Pt(x, seam.At(x))
}
