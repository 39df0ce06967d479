package search

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
)

// searchLines returns the lowest polyline, or the critical circle if none is lower.
func (h *Hunt) searchLines(circles []Found) Found {
	keep := h.keeping(24, 10, 5, 2)
	if h.Quick {
		keep = keep[:2]
	}
	routes := polish(h.seedRoutes(circles, []int{5}), keep...)
	if len(routes) > 0 && !h.Quick {
		routes = append(routes, polish(routes[0].beside(), 10, 5, 3, 1)...)
	}
	best := nothing
	if len(circles) > 0 {
		best = circles[0]
	}
	if routes = lowestRoutes(routes, 1); len(routes) > 0 && routes[0].Factor < best.Factor {
		best = routes[0].Found
	}
	return best
}

// beside returns starts near a route. A fold or a lens has a valley of its own, which may lie just there.
func (r *route) beside() []route {
	d, starts := r.Side, []route{r.coarsened(3), r.coarsened(4), r.coarsened(6)}
	if !d.intricate() {
		return starts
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

// polish improves so many of the lowest routes in each of up to four rounds, with ever more pieces.
func polish(routes []route, keep ...int) []route {
	var scratch route
	for i, round := range []struct {
		pieces, sweeps int
		step           float64
	}{{4, 12, 0.06}, {6, 30, 0.03}, {10, 50, 0.02}, {16, 80, 0.01}}[:len(keep)] {
		routes = lowestRoutes(routes, keep[i])
		for i := range routes {
			routes[i].subdivide(round.pieces)
			routes[i].improve(&scratch, round.step, round.sweeps)
		}
	}
	return lowestRoutes(routes, 1)
}

// searchBlocks returns the lowest mechanism of up to the given number of blocks.
func (h *Hunt) searchBlocks() Found {
	most := h.Blocks
	if most == 0 {
		most = 3
	}
	// Janbu's method also balances forces alone, so its circles lie near the critical blocks.
	for _, d := range h.Sides {
		d.Method = method.Janbu
	}
	circles := h.searchCircles()
	h.Ends = [len(h.Ends)]int{}
	for _, d := range h.Sides {
		d.Method = method.Wedge
	}
	counts := make([]int, most)
	for i := range counts {
		counts[i] = i + 1
	}
	routes := h.seedRoutes(circles, counts)
	routes = slices.DeleteFunc(routes, func(r route) bool { return len(r.knots)-1 > most })
	var scratch route
	for k, round := range []struct {
		sweeps int
		step   float64
	}{{25, 0.06}, {100, 0.03}, {200, 0.03}} {
		routes = lowestRoutes(routes, h.keeping(60, 12, 4)[k])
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
