package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// The searches over polylines start from the best circles and from blocks that slide on each
// seam. They move a few vertices until nothing helps, add vertices, and go on with fewer starts.

// route is a polyline that a search is improving.
type route struct {
	Found
	// knots are the vertices that the search moves; line is the surface that they give.
	knots     geom.Line
	toe, head float64
	// seam keeps the route from passing under it. Between two knots on it, the route follows it.
	seam   geom.Line
	lambda float64
	// hemmed says that many of its last moves led to surfaces with no solution.
	hemmed bool
}

func (r *route) copyFrom(other *route) {
	r.Factor, r.Side, r.toe, r.head, r.seam = other.Factor, other.Side, other.toe, other.head, other.seam
	r.own = other.own
	r.knots, r.Angles = append(r.knots[:0], other.knots...), append(r.Angles[:0], other.Angles...)
}

func (r *route) onSeam(p geom.Point) bool {
	return r.seam != nil && p.X >= r.seam[0].X && p.X <= r.seam.Last().X && p.Y <= r.seam.At(p.X)+10*r.Side.Tolerance
}

// try makes the route's knots a valid surface, if it can, and solves it.
func (r *route) try() { r.tryAgainst(method.Bar{}) }

// tryAgainst may leave the factor at +Inf if it would not be under the bar.
func (r *route) tryAgainst(bar method.Bar) {
	d, knots := r.Side, r.knots
	r.Factor = math.Inf(1)
	r.toe, r.head = geom.Clamp(r.toe, d.toes.From, d.toes.To), geom.Clamp(r.head, d.heads.From, d.heads.To)
	knots[0], knots[len(knots)-1] = d.point(r.toe), d.point(r.head)
	for i := 1; i < len(knots); i++ {
		if knots[i].X-knots[i-1].X < 1e-3*(r.head-r.toe) {
			return
		}
	}
	if r.head-r.toe < 2*d.leastSize {
		return
	}
	sagToHull(knots)
	for i := 1; i < len(knots)-1; i++ {
		if r.onSeam(knots[i]) {
			knots[i].Y = r.seam.At(knots[i].X)
		}
		knots[i].Y = math.Max(knots[i].Y, d.Floor.At(knots[i].X))
	}
	r.Line = append(r.Line[:0], knots[0])
	for i := 1; i < len(knots); i++ {
		if d.Method != method.Wedge && r.onSeam(knots[i-1]) && r.onSeam(knots[i]) {
			for j := r.seam.After(knots[i-1].X); j < len(r.seam) && r.seam[j].X < knots[i].X; j++ {
				r.Line = append(r.Line, r.seam[j])
			}
		}
		r.Line = append(r.Line, knots[i])
	}
	if d.Deepest(r.Line) < 1e-3*(r.head-r.toe) { // so thin a mass would be all rounding
		return
	}
	d.InnerAngles = r.Angles
	d.PlaceLine(r.Line, false)
	d.Bar = bar
	r.Factor = d.judge()
	if r.lambda, d.Bar = d.Lambda, (method.Bar{}); d.Method == method.Wedge && !math.IsInf(r.Factor, 1) {
		r.Angles = r.Angles[:0]
		for _, inner := range d.Mechanism.Inner {
			r.Angles = append(r.Angles, math.Atan2(inner.Along.Y, inner.Along.X)/geom.Degree)
		}
	}
	if d.Method != method.Wedge && r.Factor < Astray {
		r.Factor *= 1 + r.markUp() + d.Doubt()
	}
}

// markUp is the share by which the route's shape counts against it.
func (r *route) markUp() float64 { return r.Side.sharpness(r.Line) + r.Side.smallness(r.Line) }

func (r *route) bar() method.Bar {
	if r.Factor >= Astray {
		return method.Bar{}
	}
	return method.Bar{Factor: r.Factor, Lambda: r.lambda}
}

// sagToHull lowers knots until the line through them is concave upward.
func sagToHull(knots geom.Line) {
	for from := 0; from < len(knots)-2; {
		to, least := from, math.Inf(1)
		for j := from + 1; j < len(knots); j++ {
			if slope := (knots[j].Y - knots[from].Y) / (knots[j].X - knots[from].X); slope < least {
				to, least = j, slope
			}
		}
		for j := from + 1; j < to; j++ {
			knots[j].Y = knots[from].Y + least*(knots[j].X-knots[from].X)
		}
		from = max(to, from+1)
	}
}

// move is one way to change a route, with a step that grows while it helps.
type move struct {
	kind moveKind
	knot int
	step float64
}

type moveKind uint8

const (
	across     moveKind = iota // the knot, at right angles to the surface
	alongLower                 // the knot, along the piece downhill of it
	alongUpper                 // the knot, along the piece uphill of it
	dragToe                    // the knot and all downhill of it, along the piece uphill of it
	dragHead                   // the knot and all uphill of it, along the piece downhill of it
	swingToe                   // the toe along the ground, with all between it and the knot in proportion
	swingHead                  // the head likewise
	turnInner                  // the inner boundary at the knot
)

func (r *route) moves(dst []move, share float64) []move {
	n := len(r.knots)
	step := share * (r.head - r.toe)
	dst = append(dst[:0], move{dragToe, 0, step}, move{dragHead, n - 1, step})
	for knot := 1; knot < n-1; knot++ {
		for kind := across; kind < swingToe; kind++ {
			dst = append(dst, move{kind, knot, step})
		}
		switch {
		case r.Side.Method == method.Wedge:
			dst = append(dst, move{turnInner, knot, step})
		case knot%2 == 0 && knot < n-2:
			dst = append(dst, move{swingToe, knot, step}, move{swingHead, knot, step})
		}
	}
	return dst
}

func (r *route) apply(m move) {
	knots, k := r.knots, m.knot
	lower, upper := max(k-1, 0), min(k+1, len(knots)-1)
	from, to, first, last := lower, upper, k, k
	switch m.kind {
	case turnInner:
		if k <= len(r.Angles) {
			r.Angles[k-1] += 150 * m.step / (r.head - r.toe)
		}
		return
	case swingToe, swingHead:
		r.swing(m)
		return
	case alongLower:
		to = k
	case alongUpper:
		from = k
	case dragToe:
		from, first = k, 0
	case dragHead:
		to, last = k, len(knots)-1
	case across:
	}
	way := knots[to].Plus(knots[from], -1)
	way = geom.Point{}.Plus(way, m.step/math.Sqrt(way.Dot(way)))
	if m.kind == across {
		way = geom.Pt(way.Y, -way.X)
	}
	for i := first; i <= last; i++ {
		held := m.kind != across && r.onSeam(knots[i]) && r.onSeam(knots[from]) && r.onSeam(knots[to])
		if knots[i] = knots[i].Plus(way, 1); held {
			knots[i].Y = r.seam.At(knots[i].X)
		}
	}
	if first == 0 {
		r.toe = r.Side.stepAlong(r.toe, m.step)
	}
	if last == len(knots)-1 {
		r.head = r.Side.stepAlong(r.head, m.step)
	}
}

// swing turns one end of the route about a knot.
func (r *route) swing(m move) {
	end, station, moved := 0, &r.toe, r.knots[1:m.knot]
	if m.kind == swingHead {
		end, station, moved = len(r.knots)-1, &r.head, r.knots[m.knot+1:len(r.knots)-1]
	}
	*station = geom.Clamp(*station+m.step, 0, r.Side.end())
	pivot, way := r.knots[m.knot], r.Side.point(*station).Plus(r.knots[end], -1)
	for i, p := range moved {
		held := r.onSeam(p)
		if moved[i] = p.Plus(way, pivot.Distance(p)/pivot.Distance(r.knots[end])); held {
			moved[i].Y = r.seam.At(moved[i].X)
		}
	}
}

// coarsened returns the route with only its few chief knots, from which it may find another way down.
func (r *route) coarsened(pieces int) (out route) {
	out.copyFrom(r)
	out.knots = nil
	for _, i := range geom.Salient(r.knots, 0, pieces+1) {
		out.knots = append(out.knots, r.knots[i])
	}
	out.try()
	return out
}

// stepAlong moves a station, and stops it at a corner that it would come close to.
func (t *profile) stepAlong(station, step float64) float64 {
	for _, corner := range t.corners {
		if share := (corner - station) / step; share > 0.5 && share < 1.5 {
			return corner
		}
	}
	return station + step
}

// improve tries every move in turn, sweep after sweep, until they stop helping.
func (r *route) improve(scratch *route, share float64, sweeps int) {
	moves := r.moves(nil, share)
	size, idle, partner, ends := r.head-r.toe, 0, 0, &r.Side.Hunt.Ends
	var start route
	tried, failed := r.Side.Hunt.Tried, ends[section.NotConverged]
	defer func() { r.hemmed = 20*(ends[section.NotConverged]-failed) > r.Side.Hunt.Tried-tried }()
	for sweep := range sweeps {
		before := r.Factor
		if sweep%3 == 0 {
			r.pressOn(&start, scratch)
		}
		for i := range moves {
			m := &moves[i]
			scratch.copyFrom(r)
			scratch.apply(*m)
			unsolved := ends[section.NotConverged] + ends[section.BlocksJam]
			scratch.tryAgainst(r.bar())
			// The lowest surface may lie at the edge of those that have a solution, along which no one move runs.
			for tries := 0; tries < 2 && r.Side.Method != method.Wedge && ends[section.NotConverged]+ends[section.BlocksJam] > unsolved; tries++ {
				unsolved, partner = unsolved+1, (partner*37+11)%1009
				other := moves[partner%len(moves)]
				other.step = math.Copysign(m.step, float64(partner%4)-1.5)
				scratch.copyFrom(r)
				scratch.apply(*m)
				scratch.apply(other)
				scratch.tryAgainst(r.bar())
			}
			if scratch.Factor < r.Factor*(1-1e-7) {
				*r, *scratch = *scratch, *r
				m.step *= 1.8
			} else if m.step *= -0.6; math.Abs(m.step) < 3e-4*size {
				m.step *= 30 // its neighbours may have opened a way since
			}
		}
		if idle++; r.Factor < before*(1-5e-5) {
			idle = 0
		}
		if idle == 7 || r.Side.Hunt.stopped {
			return
		}
	}
}

// pressOn repeats all that has changed since an earlier route, for as long as that helps (Hooke and
// Jeeves 1961). It leaves the present route in the earlier one's place.
func (r *route) pressOn(earlier, scratch *route) {
	for range 4 {
		if len(earlier.knots) != len(r.knots) || earlier.Factor <= r.Factor {
			break
		}
		scratch.copyFrom(r)
		scratch.toe, scratch.head = 2*r.toe-earlier.toe, 2*r.head-earlier.head
		for i, p := range r.knots {
			if scratch.knots[i] = earlier.knots[i].Toward(p, 2); r.onSeam(p) {
				scratch.knots[i].Y = r.seam.At(scratch.knots[i].X)
			}
		}
		if scratch.tryAgainst(r.bar()); scratch.Factor >= r.Factor {
			break
		}
		*r, *scratch = *scratch, *r
	}
	earlier.copyFrom(r)
}

// subdivide halves the longest pieces until the route has the given number, where it can.
func (r *route) subdivide(pieces int) {
	var finer route
	finer.copyFrom(r)
	for len(finer.knots) <= pieces {
		knots, longest, most := finer.knots, 1, 0.0
		for i := 1; i < len(knots); i++ {
			length := knots[i-1].Distance(knots[i])
			if r.onSeam(knots[i-1]) && r.onSeam(knots[i]) {
				length /= 4
			}
			if length > most {
				longest, most = i, length
			}
		}
		middle := knots[longest-1].Toward(knots[longest], 0.5)
		if r.onSeam(knots[longest-1]) && r.onSeam(knots[longest]) {
			middle.Y = r.seam.At(middle.X)
		}
		finer.knots = slices.Insert(knots, longest, middle)
	}
	if finer.try(); finer.Factor < 1.02*r.Factor {
		*r = finer
	}
}

// lowestRoutes keeps up to n of the lowest routes, and drops each that repeats a lower one.
func lowestRoutes(routes []route, n int) []route {
	slices.SortStableFunc(routes, func(a, b route) int { return cmp.Compare(a.Factor, b.Factor) })
	kept := routes[:0]
	for _, r := range routes {
		near := 0.04 * (r.head - r.toe)
		same := func(k route) bool {
			x := (r.Line[0].X + r.Line.Last().X) / 2
			return k.Side == r.Side && len(k.knots) == len(r.knots) && math.Abs(k.toe-r.toe) < near &&
				math.Abs(k.head-r.head) < near && math.Abs(k.Line.At(x)-r.Line.At(x)) < near/8
		}
		if math.IsInf(r.Factor, 1) {
			break
		}
		if k := slices.IndexFunc(kept, same); k >= 0 {
			kept[k].own = kept[k].own || r.own
		} else if len(kept) < n || r.own && r.Factor < (1+float64(n)/25)*kept[0].Factor {
			kept = append(kept, r)
		}
	}
	return kept
}
