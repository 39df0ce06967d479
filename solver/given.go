package solver

import (
	"context"
	"math"
	"slices"
)

func (circle Circle) check(c *checker, m *Model, a Analysis) {
	c.point(path{}, "surface.circle.center", circle.Center)
	c.positive(path{}, "surface.circle.radius", circle.Radius)
	if a.Method == Wedge {
		c.fail("surface.circle", "Wedge slides blocks on straight pieces; give a polyline or a search, or use Bishop or Spencer")
	}
	if c.err == nil {
		_, c.err = circle.place(m, a, "surface.circle")
	}
}

func (circle Circle) analyze(_ context.Context, m *Model, a Analysis) (Result, error) {
	t, err := circle.place(m, a, "surface.circle")
	if err != nil {
		return Result{}, err
	}
	return t.conclude("surface.circle")
}

func (circle Circle) place(m *Model, a Analysis, field string) (*trial, error) {
	f := m.frames[0]
	centre := f.local(circle.Center)
	under := func(x float64) float64 {
		dx := x - centre.X
		return centre.Y - math.Sqrt(math.Max(0, circle.Radius*circle.Radius-dx*dx))
	}
	xs := circleCrossings(appendXs(appendXs(nil, f.ground), f.floor), f.ground, centre, circle.Radius)
	span, ok := f.largestMass(under, xs, centre.X-circle.Radius, centre.X+circle.Radius)
	if !ok {
		return nil, leavesGround.err(field)
	}
	ends := [2]Point{{span.From, under(span.From)}, {span.To, under(span.To)}}
	for i, inward := range []float64{1, -1} {
		if x := ends[i].X; (x == f.left || x == f.right) && f.buried(ends[i], inward) > f.endSlack() {
			return nil, invalid(field, "leaves the section under the ground at x = %.6g; extend the ground line", f.world(ends[i]).X)
		}
	}
	half := ends[0].distance(ends[1]) / 2
	offset := math.Sqrt(math.Max(0, circle.Radius*circle.Radius-half*half))
	t := m.downhill(a, func(t *trial) {
		line := t.localLine(f.worldLine(ends[:]))
		// A circle that turns vertical under the ground goes on as an open crack.
		t.placeArc(arc{line[0], line[1], offset}, t.buried(line[1], -1) > t.endSlack())
	})
	if t.buried(t.base[0], 1) > t.endSlack() {
		return nil, invalid(field, "never comes up to the ground at its toe; raise its centre above the ground there")
	}
	if a.Method == FrictionCircle && t.lifted {
		return nil, invalid(field, "runs along the bottom, and FrictionCircle needs a whole circle; use Bishop or Spencer")
	}
	return t, nil
}

// circleCrossings appends the x at which a circle meets each piece of line.
func circleCrossings(xs []float64, line Line, centre Point, radius float64) []float64 {
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		length := p.distance(q)
		nearest := ((centre.X-p.X)*(q.X-p.X) + (centre.Y-p.Y)*(q.Y-p.Y)) / length
		miss := offChord(p, q, centre)
		if miss > radius {
			continue
		}
		reach := math.Sqrt(radius*radius - miss*miss)
		for _, along := range []float64{nearest - reach, nearest + reach} {
			if along > 0 && along < length {
				xs = append(xs, p.toward(q, along/length).X)
			}
		}
	}
	return xs
}

func (line Polyline) check(c *checker, m *Model, a Analysis) {
	if a.Method == Bishop {
		c.fail("surface.polyline", "%s", needsCircle(a.Method))
	}
	c.points("surface.polyline", line, 2)
	if c.err == nil {
		_, c.err = line.place(m, a)
	}
}

func (line Polyline) analyze(_ context.Context, m *Model, a Analysis) (Result, error) {
	t, err := line.place(m, a)
	if err != nil {
		return Result{}, err
	}
	return t.conclude("surface.polyline")
}

// ordered returns the polyline from left to right.
func (line Polyline) ordered() (Line, error) {
	out := slices.Clone(Line(line))
	sign := math.Copysign(1, out.last().X-out[0].X)
	for i := 1; i < len(out); i++ {
		at := path{"surface.polyline", i}.dot("")
		if sign*(out[i].X-out[i-1].X) < 0 {
			return nil, invalid(at, "the surface doubles back: x goes from %g to %g", out[i-1].X, out[i].X)
		}
		if out[i].X == out[i-1].X && out[i].Y != out[i-1].Y && i > 1 && i < len(out)-1 {
			return nil, invalid(at, "only the head of a surface may be vertical")
		}
	}
	if out[0].X == out.last().X {
		return nil, leavesGround.err("surface.polyline")
	}
	if sign < 0 {
		slices.Reverse(out)
	}
	return straighten(out), nil
}

func (line Polyline) place(m *Model, a Analysis) (*trial, error) {
	const field = "surface.polyline"
	whole, err := line.ordered()
	if err != nil {
		return nil, err
	}
	f := m.frames[0]
	local := f.localLine(whole)
	var xs []float64
	eachSpan(local, f.ground, f.left, f.right, f.tolerance, func(x, _ float64, _, _ linear) { xs = append(xs, x) })
	span, ok := f.largestMass(local.At, appendXs(xs, f.floor), local[0].X, local.last().X)
	if !ok {
		return nil, leavesGround.err(field)
	}
	local = local.between(span.From, span.To)
	eachSpan(local, f.floor, span.From, span.To, f.tolerance, func(x0, x1 float64, surface, floor linear) {
		for _, x := range []float64{x0, x1} {
			if p := f.world(Point{x, surface.at(x)}); floor.at(x)-surface.at(x) > f.endSlack() && err == nil {
				err = invalid(field, "passes into bedrock or under the section's bottom at [%.6g, %.6g]", p.X, p.Y)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	t := m.downhill(a, func(t *trial) {
		base := t.localLine(f.worldLine(local))
		t.placeLine(base, t.buried(base.last(), -1) > t.endSlack())
	})
	// A buried head is the foot of a crack: one drawn as a vertical piece, or the tension crack.
	drawn := t.localLine(whole)
	drawnCrack := drawn[len(drawn)-2].X == drawn.last().X
	for _, end := range []struct {
		Point
		depth float64
		open  bool
	}{{t.base[0], t.buried(t.base[0], 1), false}, {t.head, t.buried(t.head, -1) - t.crack.Depth, drawnCrack}} {
		if p := t.world(end.Point); end.depth > t.endSlack() && !end.open {
			return nil, invalid(field, "ends under the ground at [%.6g, %.6g]; both ends must reach the ground inside the section", p.X, p.Y)
		}
	}
	return t, t.checkInnerAngles()
}

// endSlack is how far rounded coordinates may leave a surface short of the ground.
func (f *frame) endSlack() float64 { return 0.005 * f.relief }

// buried returns how deep the end p of a surface lies; inward is the side of the sliding mass.
func (f *frame) buried(p Point, inward float64) float64 {
	outside := p.X - inward*20*f.tolerance
	return f.ground.At(outside) - math.Max(p.Y, f.floor.At(p.X+inward*20*f.tolerance))
}

// largestMass returns the range of x of the largest mass that a surface cuts off between from and
// to. The surface must cross the ground only at some of xs.
func (f *frame) largestMass(surface func(x float64) float64, xs []float64, from, to float64) (best Range, found bool) {
	from, to = math.Max(from, f.left), math.Min(to, f.right)
	if to <= from {
		return best, false
	}
	depth := func(x float64) float64 { return f.ground.At(x) - math.Max(surface(x), f.floor.At(x)) }
	xs = sortedBreaks(xs, from, to, f.tolerance)
	var current Range
	area, largest, touch := 0.0, 0.0, 2000*f.tolerance
	for i := 1; i < len(xs); i++ {
		x0, x1 := xs[i-1], xs[i]
		middle, hair := depth((x0+x1)/2), math.Min(f.tolerance, (x1-x0)/4)
		if middle <= f.tolerance {
			area = 0
			continue
		}
		if area == 0 || math.Min(depth(x0-hair), depth(x0+hair)) <= math.Min(touch, middle/10) {
			current.From, area = x0, 0
		}
		current.To = x1
		if area += (x1 - x0) * (depth(x0+hair) + 4*middle + depth(x1-hair)) / 6; area > largest {
			best, largest = current, area
		}
	}
	return best, largest > 10*f.tolerance*(best.To-best.From)
}

// downhill places a surface in both frames and returns the trial in which it is driven harder.
func (m *Model) downhill(a Analysis, place func(*trial)) *trial {
	var best *trial
	most := math.Inf(-1)
	for _, f := range m.frames {
		t := newTrial(f, a)
		place(t)
		if drive := t.staticDrive(); best == nil || drive > most {
			best, most = t, drive
		}
	}
	return best
}

// staticDrive is the moment or force that turns the whole surface towards the frame's toe.
func (t *trial) staticDrive() float64 {
	slices, _ := t.cut(nil, t.base)
	if len(slices) == 0 {
		return math.Inf(-1)
	}
	t.addWater(slices, t.base)
	drive := 0.0
	for _, s := range slices {
		if t.circular {
			drive += (t.centre.Y-s.y)*(s.weight*s.rise+s.push) - s.couple
		} else {
			drive += s.weight*s.rise + s.push
		}
	}
	return drive
}
