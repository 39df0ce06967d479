package solver

import "math"

// WedgeOptions tunes the sliding-block method.
type WedgeOptions struct {
	// InnerAngles are the inner boundaries of a given polyline, from the toe to the head, in
	// degrees above the horizontal that points uphill: 40 leans uphill and 120 leans downhill.
	// By default they lie at 45° − φ/2 before the toe block, lean downhill at 45° + φ/2 behind
	// the head block, and halve any other kink.
	InnerAngles []float64
	// DesignFactor is the factor at which [Mechanism] judges the main surface. Zero means 1.
	DesignFactor float64
	// Blocks is the most blocks that a search tries. Zero means 3.
	Blocks int
}

// maxSearchedBlocks bounds a search's time; a given polyline may have any number.
const maxSearchedBlocks = 8

func (o WedgeOptions) check(c *checker) {
	for i, angle := range o.InnerAngles {
		c.within(path{"wedge.innerAngles", i}, "", angle, 1, 179)
	}
	c.nonNegative(path{}, "wedge.designFactor", o.DesignFactor)
	c.within(path{}, "wedge.blocks", float64(o.Blocks), 0, maxSearchedBlocks)
}

func (t *trial) checkInnerAngles() error {
	if n := len(t.Wedge.InnerAngles); t.Method == Wedge && n > 0 && n != len(t.base)-2 {
		return invalid("wedge.innerAngles", "has %d angles, but the surface has %d kinks under the ground", n, len(t.base)-2)
	}
	return nil
}

// mechanism is a chain of rigid blocks from the toe to the head. inner[i] parts blocks i and i+1.
type mechanism struct {
	blocks []block
	inner  []boundary
	// main is the block with the longest base.
	main   int
	angles []float64
}

// contact is a straight surface on which two bodies slide.
type contact struct {
	along Point // a unit vector
	// cohesion and water are whole forces, and normal is the effective one last solved for.
	cohesion, tanPhi, water, normal float64
}

type block struct {
	contact
	weight, push float64
	// load is every known force, and passive that of the supports which the factor divides.
	load, passive Point
}

type boundary struct {
	contact
	top Point
	// sense is +1 where the uphill block sinks past the downhill one, as it does at a concave kink.
	sense float64
}

// buildBlocks measures the mechanism on the surface in place.
func (t *trial) buildBlocks() outcome {
	m, base := &t.mechanism, t.base
	m.blocks, m.inner, m.main = m.blocks[:0], m.inner[:0], 0
	for i := 1; i < len(base); i++ {
		if base[i].X <= base[i-1].X {
			return entersBedrock
		}
		b, end := t.measure(base[i-1], base[i])
		if end != solved {
			return end
		}
		m.blocks = append(m.blocks, b)
		if base[i-1].distance(base[i]) > base[m.main].distance(base[m.main+1]) {
			m.main = i - 1
		}
	}
	if !t.raiseBoundaries() {
		return blocksJam
	}
	for i := range m.inner {
		if end := t.measureBoundary(i); end != solved {
			return end
		}
	}
	if t.cracked {
		force, _ := t.crackWater(base.last())
		m.blocks[len(m.blocks)-1].push += force
	}
	for i := range m.blocks {
		m.blocks[i].load = Point{-m.blocks[i].push, -m.blocks[i].weight}
	}
	t.pulls = t.frame.pulls(t.pulls[:0], base)
	for _, p := range t.pulls {
		b := &m.blocks[min(base.after(p.at.X), len(m.blocks))-1]
		force := &b.load
		if p.passive {
			force = &b.passive
		}
		*force = force.plus(Point{p.back, -p.down}, 1)
	}
	return solved
}

// measure returns the loads above the straight piece from p to q, and the strength along it.
func (t *trial) measure(p, q Point) (b block, end outcome) {
	parts := 1
	if t.profiled {
		parts = 32
	}
	t.spare = spread(t.spare[:0], Line{p, q}, parts)
	if t.slices, end = t.cut(t.slices[:0], t.spare); end != solved {
		return b, end
	}
	t.addWater(t.slices, t.spare)
	if t.Seismic != 0 {
		t.addSeismic(t.slices, t.Seismic)
	}
	length := p.distance(q)
	b.along = Point{(q.X - p.X) / length, (q.Y - p.Y) / length}
	pressed := 0.0
	for i := range t.slices {
		s := &t.slices[i]
		pore, cohesion := s.means(&t.cells[s.cell])
		b.weight, b.push = b.weight+s.weight, b.push+s.push
		b.water += pore * s.length()
		b.cohesion += cohesion * s.length()
		// Each material's friction counts by the effective stress on it.
		stress := math.Max(s.weight/s.width-pore, 1e-12) * s.length()
		b.tanPhi += stress * s.tanPhi
		pressed += stress
	}
	b.tanPhi /= pressed
	return b, solved
}

// means returns the mean pore pressure and cohesion along a base so long that the water line or
// the cohesion's datum may cross it.
func (s *slice) means(c *cell) (pore, cohesion float64) {
	positiveMean := func(middle, swing float64) float64 {
		if swing = math.Abs(swing); math.Abs(middle) >= swing {
			return math.Max(0, middle)
		}
		return (middle + swing) * (middle + swing) / (4 * swing)
	}
	half := s.width / 2
	pore, cohesion = s.pore, c.cohesion
	if c.profiled == nil {
		pore = positiveMean(c.pore.at(s.x, s.y), half*(c.pore.across.slope-c.pore.down*s.rise))
	}
	if c.gradient.Rate != 0 {
		cohesion += c.gradient.Rate * positiveMean(c.gradient.Datum-s.y, half*s.rise)
	}
	return pore, cohesion
}

// measureBoundary gives boundary i its strength, and hands the ground above it to the block that
// it leans over.
func (t *trial) measureBoundary(i int) outcome {
	m := &t.mechanism
	inner := &m.inner[i]
	p, q, toUphill := t.base[i+1], inner.top, -1.0
	if q.X < p.X {
		p, q, toUphill = q, p, 1
	}
	above, end := t.measure(p, q)
	if end != solved {
		return blocksJam
	}
	inner.cohesion, inner.tanPhi, inner.water = above.cohesion, above.tanPhi, above.water
	downhill, uphill := &m.blocks[i], &m.blocks[i+1]
	uphill.weight, uphill.push = uphill.weight+toUphill*above.weight, uphill.push+toUphill*above.push
	downhill.weight, downhill.push = downhill.weight-toUphill*above.weight, downhill.push-toUphill*above.push
	return solved
}

// raiseBoundaries draws the inner boundaries. Default ones that do not fit are steepened until
// they do.
func (t *trial) raiseBoundaries() bool {
	m := &t.mechanism
	given := t.Wedge.InnerAngles
	if len(given) != len(m.blocks)-1 {
		given = nil
	}
	m.angles = m.angles[:0]
	for i := range len(m.blocks) - 1 {
		if i < len(given) {
			m.angles = append(m.angles, given[i]*degree)
		} else {
			m.angles = append(m.angles, t.defaultAngle(i))
		}
	}
	for lean := 1.0; lean > -0.05; lean -= 0.1 {
		if fits := t.drawBoundaries(lean); fits || (len(given) > 0 && !t.searching) {
			return fits
		}
	}
	return false
}

func (t *trial) defaultAngle(kink int) float64 {
	m := &t.mechanism
	foot := t.base[kink+1]
	phi := math.Atan(t.cellAt(Point{foot.X, (foot.Y + t.ground.At(foot.X)) / 2}).tanPhi)
	switch {
	case kink == 0 && m.main != 0:
		return math.Pi/4 - phi/2
	case kink == len(m.blocks)-2:
		return 3*math.Pi/4 - phi/2
	}
	both := m.blocks[kink].along.plus(m.blocks[kink+1].along, 1)
	return math.Atan2(both.Y, both.X) + math.Pi/2
}

// drawBoundaries keeps the given share of each angle's lean from the vertical.
func (t *trial) drawBoundaries(lean float64) bool {
	m := &t.mechanism
	m.inner = m.inner[:0]
	reached := t.base[0].X
	for i, angle := range m.angles {
		tilt := (angle - math.Pi/2) * lean
		if math.Abs(tilt) < 1e-4 { // slices cannot measure an exact vertical
			tilt = 1e-4
		}
		sin, cos := math.Sincos(tilt)
		along := Point{-sin, cos}
		before, after := m.blocks[i].along, m.blocks[i+1].along
		top, ok := t.surfacing(t.base[i+1], along)
		// Both neighbours must be able to move, which needs the boundary steeper than their bases.
		if !ok || top.X < reached || top.X > t.base.last().X || before.cross(along) < 0.05 || after.cross(along) < 0.05 {
			return false
		}
		reached = top.X
		m.inner = append(m.inner, boundary{contact{along: along}, top, math.Copysign(1, before.cross(after))})
	}
	return true
}

// surfacing returns where a ray from a point in the ground first meets the ground's surface.
func (f *frame) surfacing(from, along Point) (Point, bool) {
	i, step := f.ground.after(from.X), 1
	if along.X < 0 {
		step = -1
	}
	for i = min(i, len(f.ground)-1); i > 0 && i < len(f.ground); i += step {
		p, q := f.ground[i-1].plus(from, -1), f.ground[i].plus(from, -1)
		if a, b := along.cross(p), along.cross(q); a*b <= 0 && a != b {
			if hit := p.toward(q, a/(a-b)); hit.dot(along) > 0 {
				return from.plus(hit, 1), true
			}
		}
	}
	return Point{}, false
}

func (p Point) plus(q Point, times float64) Point { return Point{p.X + q.X*times, p.Y + q.Y*times} }
func (p Point) cross(q Point) float64             { return p.X*q.Y - p.Y*q.X }
func (p Point) dot(q Point) float64               { return p.X*q.X + p.Y*q.Y }
