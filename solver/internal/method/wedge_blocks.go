package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// mechanism is a chain of rigid blocks from the toe to the head. inner[i] parts blocks i and i+1.
type mechanism struct {
	Blocks []block
	Inner  []boundary
	// Main is the block with the longest base.
	Main   int
	angles []float64
	known  []piece
}

// contact is a straight surface on which two bodies slide.
type contact struct {
	Along geom.Point // a unit vector
	// Cohesion and Water are whole forces, and Normal is the effective one last solved for.
	Cohesion, TanPhi, Water, Normal float64
}

type block struct {
	contact
	Weight, Push float64
	loads        section.Loads
	// load is every known force, and passive that of the supports which the factor divides.
	load, passive geom.Point
}

type boundary struct {
	contact
	Top geom.Point
	// sense is +1 where the uphill block sinks past the downhill one, as it does at a concave kink.
	sense float64
}

// buildBlocks measures the mechanism on the surface in place.
func (t *Trial) buildBlocks() section.Outcome {
	m, base := &t.Mechanism, t.Base
	m.Blocks, m.Inner, m.Main = m.Blocks[:0], m.Inner[:0], 0
	for i := 1; i < len(base); i++ {
		if base[i].X <= base[i-1].X {
			return section.EntersBedrock
		}
		b, end := t.measure(base[i-1], base[i])
		if end != section.Solved {
			return end
		}
		m.Blocks = append(m.Blocks, b)
		if base[i-1].Distance(base[i]) > base[m.Main].Distance(base[m.Main+1]) {
			m.Main = i - 1
		}
	}
	if !t.raiseBoundaries() {
		return section.BlocksJam
	}
	for i := range m.Inner {
		if end := t.measureBoundary(i); end != section.Solved {
			return end
		}
	}
	if t.Cracked {
		force, _ := t.CrackWater(base.Last())
		m.Blocks[len(m.Blocks)-1].Push += force
	}
	weight := 0.0
	for i := range m.Blocks {
		m.Blocks[i].Weight += t.Design.Added(m.Blocks[i].loads, m.Blocks[i].Along.Y > 0)
		weight += m.Blocks[i].Weight
		m.Blocks[i].load = geom.Pt(-m.Blocks[i].Push, -m.Blocks[i].Weight)
	}
	t.pulls = t.Pulls(t.pulls, base, weight)
	for _, p := range t.pulls {
		b := &m.Blocks[min(base.After(p.At.X), len(m.Blocks))-1]
		force := &b.load
		if p.Passive {
			force = &b.passive
		}
		*force = force.Plus(geom.Pt(p.Back, -p.Down), 1)
	}
	return section.Solved
}

// piece is a straight piece that has been measured.
type piece struct {
	p, q geom.Point
	block
	end section.Outcome
}

// measure returns the loads above the straight piece from p to q, and the strength along it. A search
// moves one or two pieces at a time, so the latest are kept.
func (t *Trial) measure(p, q geom.Point) (block, section.Outcome) {
	if !t.Searching {
		return t.measureAfresh(p, q)
	}
	m := &t.Mechanism
	if m.known == nil {
		m.known = make([]piece, 64)
	}
	k := &m.known[math.Float64bits(p.X+3*p.Y+5*q.X+7*q.Y)*0x9e3779b97f4a7c15>>58]
	if k.p != p || k.q != q {
		k.p, k.q = p, q
		k.block, k.end = t.measureAfresh(p, q)
	}
	return k.block, k.end
}

func (t *Trial) measureAfresh(p, q geom.Point) (b block, end section.Outcome) {
	parts := 1
	if t.Profiled || t.Modelled {
		parts = 32
	}
	t.spare = geom.Spread(t.spare[:0], geom.Line{p, q}, parts)
	if t.Slices, end = t.Cut(t.Slices[:0], t.spare); end != section.Solved {
		return b, end
	}
	t.AddWater(t.Slices, t.spare)
	if t.addStrength(); t.Seismic != 0 {
		t.AddSeismic(t.Slices, t.Seismic)
	}
	length := p.Distance(q)
	b.Along = geom.Pt((q.X-p.X)/length, (q.Y-p.Y)/length)
	for i := range t.Slices {
		s := &t.Slices[i]
		if b.Weight, b.Push = b.Weight+s.Weight, b.Push+s.Push; t.Design.Permanent != 0 {
			b.add(t.LoadsOn(s), 1)
		}
	}
	t.sumStrength(&b.contact, b.Along.X)
	return b, section.Solved
}

func (b *block) add(l section.Loads, times float64) {
	b.loads = section.Loads{Permanent: b.loads.Permanent + times*l.Permanent, Variable: b.loads.Variable + times*l.Variable}
}

// sumStrength gives a contact the water and the strength of the slices, whose bases have a cosine. It returns
// the sum of the vertical effective stress along them.
func (t *Trial) sumStrength(c *contact, cos float64) (pressed float64) {
	c.Water, c.Cohesion, c.TanPhi = 0, 0, 0
	for i := range t.Slices {
		s := &t.Slices[i]
		pore, cohesion := s.Means(&t.Cells[s.Cell])
		part := s.Width / cos
		c.Water += pore * part
		c.Cohesion += cohesion * part
		// Each material's friction counts by the effective stress on it.
		stress := max(s.Weight/s.Width-pore, 1e-12) * part
		c.TanPhi += stress * s.TanPhi
		pressed += stress
	}
	c.TanPhi /= pressed
	return pressed
}

// press gives a contact the tangents at its normal force, which it spreads as the vertical stress is spread.
func (t *Trial) press(c *contact, p, q geom.Point) {
	if q.X < p.X {
		p, q = q, p
	}
	b, _ := t.measureAfresh(p, q) // it has been measured before
	ratio := max(c.Normal/t.sumStrength(c, b.Along.X), 0.01)
	for i := range t.bends {
		if s := &t.Slices[i]; t.bends[i].curve != nil {
			t.bends[i].touch(s, ratio*(s.Weight/s.Width-s.Pore))
		}
	}
	t.sumStrength(c, b.Along.X)
}

// measureBoundary gives boundary i its strength, and hands the ground above it to the block that
// it leans over.
func (t *Trial) measureBoundary(i int) section.Outcome {
	m := &t.Mechanism
	inner := &m.Inner[i]
	p, q, toUphill := t.Base[i+1], inner.Top, -1.0
	if q.X < p.X {
		p, q, toUphill = q, p, 1
	}
	above, end := t.measure(p, q)
	if end != section.Solved {
		return section.BlocksJam
	}
	inner.Cohesion, inner.TanPhi, inner.Water = above.Cohesion, above.TanPhi, above.Water
	downhill, uphill := &m.Blocks[i], &m.Blocks[i+1]
	uphill.Weight, uphill.Push = uphill.Weight+toUphill*above.Weight, uphill.Push+toUphill*above.Push
	downhill.Weight, downhill.Push = downhill.Weight-toUphill*above.Weight, downhill.Push-toUphill*above.Push
	uphill.add(above.loads, toUphill)
	downhill.add(above.loads, -toUphill)
	return section.Solved
}

// raiseBoundaries draws the inner boundaries. Default ones that do not fit are steepened until
// they do.
func (t *Trial) raiseBoundaries() bool {
	m := &t.Mechanism
	given := t.InnerAngles
	if len(given) != len(m.Blocks)-1 {
		given = nil
	}
	m.angles = m.angles[:0]
	for i := range len(m.Blocks) - 1 {
		if i < len(given) {
			m.angles = append(m.angles, given[i]*geom.Degree)
		} else {
			m.angles = append(m.angles, t.defaultAngle(i))
		}
	}
	for lean := 1.0; lean > -0.05; lean -= 0.1 {
		if fits := t.drawBoundaries(lean); fits || (len(given) > 0 && !t.Searching) {
			return fits
		}
	}
	return false
}

func (t *Trial) defaultAngle(kink int) float64 {
	m := &t.Mechanism
	foot := t.Base[kink+1]
	middle := geom.Pt(foot.X, (foot.Y+t.Ground.At(foot.X))/2)
	c := t.CellAt(middle)
	phi := math.Atan(c.TanPhi)
	if c.Model != nil && c.Model.Curve != nil {
		phi = math.Atan(c.Model.Curve.Tangent(c.Soil.Down * (middle.Y - foot.Y)).Slope)
	}
	switch {
	case kink == 0 && m.Main != 0:
		return math.Pi/4 - phi/2
	case kink == len(m.Blocks)-2:
		return 3*math.Pi/4 - phi/2
	}
	both := m.Blocks[kink].Along.Plus(m.Blocks[kink+1].Along, 1)
	return math.Atan2(both.Y, both.X) + math.Pi/2
}

// drawBoundaries keeps the given share of each angle's lean from the vertical.
func (t *Trial) drawBoundaries(lean float64) bool {
	m := &t.Mechanism
	m.Inner = m.Inner[:0]
	reached := t.Base[0].X
	for i, angle := range m.angles {
		tilt := (angle - math.Pi/2) * lean
		if math.Abs(tilt) < 1e-4 { // slices cannot measure an exact vertical
			tilt = 1e-4
		}
		sin, cos := math.Sincos(tilt)
		along := geom.Pt(-sin, cos)
		before, after := m.Blocks[i].Along, m.Blocks[i+1].Along
		top, ok := t.Surfacing(t.Base[i+1], along)
		// Both neighbours must be able to move, which needs the boundary steeper than their bases.
		if !ok || top.X < reached || top.X > t.Base.Last().X || before.Cross(along) < 0.05 || after.Cross(along) < 0.05 {
			return false
		}
		reached = top.X
		m.Inner = append(m.Inner, boundary{contact{Along: along}, top, math.Copysign(1, before.Cross(after))})
	}
	return true
}
