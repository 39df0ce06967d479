package solver

import (
	"cmp"
	"math"
	"slices"
)

// A solid is cut into rows across the slope. Each row is a circle in its own section, and its slices
// are the columns. On a surface of revolution of radius r(y), a base's area is its length × the
// row's width × k, and the cosine of its dip is cos α ÷ k, with k = √(1 + r′²) the same along a row.

// breadth is a solid's shape across the slope.
type breadth struct {
	offset, halfLength, endLength float64
	cone                          bool
	// halfWidth, when set, is that of the sliding mass, of which each end takes endShare. The two
	// lengths then follow from the circle.
	halfWidth, endShare float64
}

// body is a trial's working in three dimensions.
type body struct {
	breadth
	model *Model
	side  int
	// row cuts the rows, one after another.
	row *trial
	// reach is the share of an end's length at which it leaves the ground, and span the offsets of that.
	reach float64
	span  Range
}

func newBody(m *Model, t *trial, b breadth) *body {
	a := t.Analysis
	a.Method = a.Method.planar()
	return &body{breadth: b, model: m, side: int(1-t.sign) / 2, row: newTrial(t.frame, a)}
}

// clearance returns the distance from a point above the ground to the ground within a range of x.
func (f *frame) clearance(p Point, within Range) float64 {
	if within.holds(p.X) && p.Y <= f.ground.At(p.X) {
		return 0
	}
	least := math.Inf(1)
	for i := max(1, f.ground.after(within.From-f.tolerance)); i < len(f.ground) && f.ground[i-1].X < within.To; i++ {
		a, b := f.ground[i-1], f.ground[i]
		way := b.plus(a, -1)
		least = min(least, p.distance(a.toward(b, clamp(p.plus(a, -1).dot(way)/way.dot(way), 0, 1))))
	}
	return least
}

// reachOf returns the range of x in which rows look for the mass. In lofted ground it may lie
// farther uphill than in the middle, and a row that missed it would leave its side open.
func (b *body) reachOf(t *trial) Range {
	if b.model.land.bands != nil {
		return Range{t.base[0].X, t.centre.X + t.radius}
	}
	return Range{t.base[0].X, t.head.X}
}

// fit finds where the ends of the solid on t's circle leave the ground.
func (b *body) fit(t *trial) {
	mass := b.reachOf(t)
	nearest := t.clearance(t.centre, mass)
	if b.model.land.bands != nil {
		half := cmp.Or(b.halfWidth, b.halfLength+b.endLength)
		for i := -4.0; i <= 4; i++ {
			nearest = min(nearest, b.model.land.frameAt(b.offset+half*i/4, b.side, nil).clearance(t.centre, mass))
		}
	}
	ratio := min(nearest/t.radius, 1-1e-12)
	if b.reach = math.Sqrt(1 - ratio*ratio); b.cone {
		b.reach = 1 - ratio
	}
	if b.halfWidth > 0 {
		// An end steeper than 2 in 1 is a wall, on which these methods find no friction.
		end := min(b.halfWidth, max(b.endShare*b.halfWidth, (t.radius-nearest)/2))
		b.halfLength, b.endLength = b.halfWidth-end, end/b.reach
	}
	half := b.halfLength + b.reach*b.endLength
	b.span = Range{b.offset - half, b.offset + half}
}

// cutsAt says whether the solid is under the ground at an offset.
func (b *body) cutsAt(t *trial, offset float64) bool {
	along := clamp((math.Abs(offset-b.offset)-b.halfLength)/b.endLength, 0, 1)
	return along < 1 && t.radius*b.taper(along) > b.model.land.frameAt(offset, b.side, t.frame).clearance(t.centre, b.reachOf(t))+t.endSlack()
}

// taper is the share of the radius that is left at a share of an end's length.
func (b *body) taper(along float64) float64 {
	if b.cone {
		return 1 - along
	}
	return math.Sqrt(1 - along*along)
}

// row is a band of the solid.
type row struct{ offset, width, radius, stretch float64 }

// endRow returns the ith of n rows of an end, at its distance from the middle. Rows narrow towards
// the edge, where the mass thins out fast.
func (b *body) endRow(radius float64, i, n int) row {
	at := func(part float64) (along, r float64) {
		part /= float64(n)
		along = b.reach * part * (2 - part)
		return along * b.endLength, radius * b.taper(along)
	}
	y0, r0 := at(float64(i))
	y, r := at(float64(i) + 0.5)
	y1, r1 := at(float64(i + 1))
	slope := (r1 - r0) / (y1 - y0)
	return row{b.halfLength + y, y1 - y0, r, math.Sqrt(1 + slope*slope)}
}

// eachRow visits the rows that cut the ground, in order of offset, each with its slices loaded. With
// fold, a solid in extruded ground is visited on one side only, at twice the width.
func (b *body) eachRow(t *trial, fold bool, visit func(w *trial, r row)) outcome {
	land, w := &b.model.land, b.row
	ends, middle := max(4, t.Slices/2), 0
	if b.halfLength > 0 {
		middle = 1
		if land.bands != nil {
			middle = ends
		}
	}
	first, mass := -ends-middle, b.reachOf(t)
	if fold = fold && land.bands == nil; fold {
		first = 0
	}
	for n := first; n < ends+middle; n++ {
		i, sign := n, 1.0
		if n < 0 {
			i, sign = -n-1, -1
		}
		var r row
		if width := b.halfLength / float64(middle); i < middle {
			r = row{width * (float64(i) + 0.5), width, t.radius, 1}
		} else {
			r = b.endRow(t.radius, i-middle, ends)
		}
		if r.offset = b.offset + sign*r.offset; fold {
			r.width *= 2
		}
		w.frame = land.frameAt(r.offset, b.side, t.frame)
		switch cuts, end := w.placeRow(t.centre, r.radius, mass); {
		case end != solved:
			return end
		case cuts:
			visit(w, r)
		}
	}
	return solved
}

// placeRow loads the slices of a circle, over the stretch under the ground that most overlaps mass.
func (t *trial) placeRow(centre Point, radius float64, mass Range) (cuts bool, end outcome) {
	radius *= 1 - 1e-7 // so that a circle through a corner of the ground ends there
	span := t.spanUnder(centre, radius, mass)
	if span.To-span.From < 1e-4*(mass.To-mass.From) {
		return false, solved
	}
	under := func(x float64) Point {
		return Point{x, centre.Y - math.Sqrt(math.Max(0, radius*radius-(x-centre.X)*(x-centre.X)))}
	}
	a := arc{toe: under(span.From), head: under(span.To)}
	open := span.To >= centre.X+radius && t.buried(a.head, -1) > t.endSlack()
	if (span.From <= max(t.left, centre.X-radius) && t.buried(a.toe, 1) > t.endSlack()) || (span.To >= t.right && t.buried(a.head, -1) > t.endSlack()) {
		return false, leavesGround
	}
	half := a.half()
	a.offset = math.Sqrt(math.Max(0, radius*radius-half*half))
	t.placeArc(a, open)
	if end = t.load(); end == leavesGround && span.To-span.From < 0.02*(mass.To-mass.From) { // a sliver at the very edge
		return false, solved
	}
	return true, end
}

// spanUnder returns the range of x over which a circle's lower half runs under the ground; of
// several, the one that most overlaps near.
func (f *frame) spanUnder(centre Point, radius float64, near Range) (best Range) {
	current, most := Range{math.NaN(), math.NaN()}, 0.0
	for i := max(1, f.ground.after(centre.X-radius)); i < len(f.ground) && f.ground[i-1].X < centre.X+radius; i++ {
		p, q := f.ground[i-1], f.ground[i]
		if p.X == q.X {
			continue
		}
		// Measured from the centre, the ground is y = height + slope·x.
		slope := (q.Y - p.Y) / (q.X - p.X)
		height, steep := p.Y+slope*(centre.X-p.X)-centre.Y, 1+slope*slope
		root := math.Sqrt(radius*radius*steep - height*height)
		from, to := (-height*slope-root)/steep, (-height*slope+root)/steep
		if height-slope*radius >= 0 {
			from = -radius
		}
		if height+slope*radius >= 0 {
			to = radius
		}
		if from, to = max(centre.X+from, p.X), min(centre.X+to, q.X); !(to > from) {
			continue
		}
		if from != current.To {
			current.From = from
		}
		current.To = to
		if overlap := min(current.To, near.To) - max(current.From, near.From); overlap > 0 && overlap >= most {
			best, most = current, overlap
		}
	}
	return best
}

// solveColumns is Hungr's (1987) extension of Bishop's method, or Hovland's (1977) of the ordinary.
func (t *trial) solveColumns() (float64, outcome) {
	if t.searching && t.spanUnder(t.centre, t.radius*(1-1e-7), t.body.reachOf(t)).From > (t.base[0].X+t.head.X)/2 {
		return 0, leavesGround // the circle cuts off a larger mass than the one that names it
	}
	t.body.fit(t)
	factor, end := t.sumColumns(0)
	if end != solved || math.IsInf(factor, 1) || !slices.ContainsFunc(t.members, func(m member) bool { return m.passive }) {
		return factor, end
	}
	return withPassive(factor, t.sumColumns)
}

// sumColumns counts a share of the passive supports.
//
// A column's vertical equilibrium, W = N·cos α ÷ k + S·sin α, is a slice's with c and tan φ both
// multiplied by k, so Hungr's moments about the axis are Bishop's sum over such slices. Hovland's
// factor is Σ [c·A + (W·cos dip − u·A) tan φ] ÷ Σ W sin α.
func (t *trial) sumColumns(share float64) (float64, outcome) {
	t.slices = t.slices[:0]
	resist, drive := 0.0, 0.0
	end := t.body.eachRow(t, true, func(w *trial, r row) {
		if len(w.members) > 0 {
			w.pulls = w.frame.pulls(w.pulls[:0], w.base)
			addPulls(w.slices, w.pulls, false, 1)
			addPulls(w.slices, w.pulls, true, share)
		}
		first := len(t.slices)
		t.slices = append(t.slices, w.slices...)
		for i := first; i < len(t.slices); i++ {
			s, k := &t.slices[i], r.stretch
			if w.lifted && s.y < w.floor.At(s.x)+1000*w.tolerance { // it lies on the bedrock, not on the solid
				k = 1
			}
			s.width, s.weight, s.push, s.couple = s.width*r.width, s.weight*r.width, s.push*r.width, s.couple*r.width
			if t.Method == Hovland {
				cos := s.cos()
				area := s.width / cos * k
				resist += s.cohesion*area + ((s.weight-s.push*s.rise)*cos/k-s.pore*area)*s.tanPhi
				drive += (s.weight*s.rise + s.push) * cos
			}
			s.cohesion, s.tanPhi = s.cohesion*k, s.tanPhi*k
		}
	})
	switch {
	case end != solved:
		return 0, end
	case len(t.slices) == 0:
		return 0, leavesGround
	case t.Method == Bishop3D:
		return t.bishop()
	case drive <= negligible*math.Abs(resist):
		return math.Inf(1), solved
	}
	return math.Max(0, resist/drive), solved
}
