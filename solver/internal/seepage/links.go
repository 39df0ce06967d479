package seepage

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// link is an edge of the mesh within one soil.
type link struct {
	ends        [2]int32
	curve       *Curve
	conductance float64
	// level is the elevation at which its potential is taken.
	level float64
	// drains says that it is the lowest link of an end in sharp soil. The potential of that end then goes on
	// under zero, so that a dry node still has an equation.
	drains [2]bool
}

// potential returns Φ of one end at a head, and kr.
func (l *link) potential(end int, head float64) (potential, relative float64) {
	switch pressure := head - l.level; {
	case l.curve != nil:
		return l.curve.potential(pressure)
	case pressure > 0 || l.drains[end]:
		return pressure, 1
	}
	return 0, 0
}

// flow returns that from the first end to the second, its rise with the first's head, and its fall with the second's.
// A negative link carries water to the higher head. It takes the permeability of the other end, so that it
// draws none from ground that is dry. In sharp soil that opens over a band of head.
func (l *link) flow(first, second, band float64) (flow, byFirst, bySecond float64) {
	if l.conductance > 0 {
		from, byFrom := l.potential(0, first)
		to, byTo := l.potential(1, second)
		return l.conductance * (from - to), l.conductance * byFrom, l.conductance * byTo
	}
	var open, slope float64
	switch pressure := min(first, second) - l.level; {
	case l.curve != nil:
		open, slope = l.curve.relative(pressure)
	case pressure >= band:
		open = 1
	case pressure > 0:
		open, slope = pressure/band, 1/band
	}
	if byFirst, bySecond = open, open; first < second {
		byFirst += slope * (first - second)
	} else {
		bySecond -= slope * (first - second)
	}
	return l.conductance * open * (first - second), l.conductance * byFirst, l.conductance * bySecond
}

// side is one triangle's part in a link.
type side struct {
	from, to, soil   int32
	conductance, top float64
	// outward is across it, as long as it is.
	outward geom.Point
}

func (m *Mesh) sides() []side {
	sides := make([]side, 0, 3*len(m.triangles))
	for _, t := range m.triangles {
		soil := &m.Soils[t.soil]
		corners := [3]geom.Point{m.nodes[t.nodes[0]].Point, m.nodes[t.nodes[1]].Point, m.nodes[t.nodes[2]].Point}
		area := corners[1].Plus(corners[0], -1).Cross(corners[2].Plus(corners[0], -1)) / 2
		for k, from := range t.nodes {
			p, q, facing := corners[k], corners[(k+1)%3], corners[(k+2)%3]
			a, b, to := p.Plus(facing, -1), q.Plus(facing, -1), t.nodes[(k+1)%3]
			sides = append(sides, side{
				min(from, to), max(from, to), t.soil, (soil.Level*a.Y*b.Y + soil.Vertical*a.X*b.X) / (4 * area), max(p.Y, q.Y, facing.Y), geom.Pt(q.Y-p.Y, p.X-q.X),
			})
			m.nodes[from].store(soil, area/3)
		}
	}
	slices.SortFunc(sides, func(a, b side) int { return int(cmp.Or(a.from-b.from, a.to-b.to, a.soil-b.soil)) })
	return sides
}

func (n *node) store(soil *Soil, volume float64) {
	if i := slices.IndexFunc(n.stores, func(s store) bool { return s.soil == soil }); i >= 0 {
		n.stores[i].volume += volume
	} else {
		n.stores = append(n.stores, store{soil, volume})
	}
}

// connect makes the links from the triangles.
func (m *Mesh) connect() {
	sides := m.sides()
	for i := 0; i < len(sides); i++ {
		s := sides[i]
		shares := func(j int) bool { return j >= 0 && j < len(sides) && sides[j].from == s.from && sides[j].to == s.to }
		soil := &m.Soils[s.soil]
		switch {
		case shares(i+1) && sides[i+1].soil == s.soil:
			i++
			s.conductance, s.top = s.conductance+sides[i].conductance, max(s.top, sides[i].top)
		case !shares(i-1) && !shares(i+1) && s.outward.Y >= 0:
			across := (soil.Level*s.outward.X*s.outward.X + soil.Vertical*s.outward.Y*s.outward.Y) / math.Sqrt(s.outward.Dot(s.outward))
			m.nodes[s.from].outlet += across / 2
			m.nodes[s.to].outlet += across / 2
		}
		if math.Abs(s.conductance) > 1e-10*min(soil.Level, soil.Vertical) {
			m.addLink(s, soil.Curve)
		}
	}
	for i := range m.nodes {
		m.finishNode(int32(i))
	}
}

// addLink takes the potential at the middle of an edge that is short beside the soil's fringe. In a longer
// one it moves to the foot, so that water can fall freely down it. An obtuse triangle gives a negative
// link, which instead moves to the top, so that it acts only once the others do.
func (m *Mesh) addLink(s side, curve *Curve) {
	from, to := &m.nodes[s.from], &m.nodes[s.to]
	middle, sharpest := (from.Y+to.Y)/2, min(from.Y, to.Y)
	if s.conductance < 0 {
		sharpest = s.top
	} else {
		from.links, to.links = append(from.links, int32(len(m.links))), append(to.links, int32(len(m.links)))
	}
	if way := sharpest - middle; way != 0 {
		middle += way * way * way / (way*way + curve.fringe()*curve.fringe())
	}
	m.links = append(m.links, link{ends: [2]int32{s.from, s.to}, curve: curve, conductance: s.conductance, level: middle})
	to.first = min(to.first, s.from)
	a, b := m.bodyOf(s.from), m.bodyOf(s.to)
	m.nodes[max(a, b)].body = min(a, b)
}

func (m *Mesh) bodyOf(i int32) int32 {
	for m.nodes[i].body != i {
		m.nodes[i].body = m.nodes[m.nodes[i].body].body
		i = m.nodes[i].body
	}
	return i
}

func (m *Mesh) finishNode(i int32) {
	n := &m.nodes[i]
	n.body, n.low, n.high, n.sharp = m.bodyOf(i), n.Y, n.Y, true
	for _, k := range n.links {
		l := &m.links[k]
		n.low, n.high, n.sharp = min(n.low, l.level), max(n.high, l.level), n.sharp && l.curve == nil
	}
	for _, k := range n.links {
		if l := &m.links[k]; n.sharp && l.level <= n.low+m.hair {
			l.drains[l.endAt(i)] = true
		}
	}
}

func (l *link) endAt(node int32) int {
	if l.ends[0] == node {
		return 0
	}
	return 1
}

// water returns what a node holds at a head, over what it holds when dry, and the rise of that with the head.
func (n *node) water(head float64) (held, capacity float64) {
	pressure := head - n.Y
	for _, s := range n.stores {
		var wet, slope float64
		switch {
		case pressure >= 0:
			held, capacity, wet = held+s.volume*s.soil.Storage*pressure, capacity+s.volume*s.soil.Storage, 1
		case s.soil.Curve != nil:
			wet, slope = s.soil.Curve.Saturation(pressure)
		case head >= n.low:
			wet, slope = (head-n.low)/(n.Y-n.low), 1/(n.Y-n.low)
		case n.low == n.Y: // on the floor, it has no depth to drain
			wet = 1
		}
		held, capacity = held+s.volume*s.soil.Drainable*wet, capacity+s.volume*s.soil.Drainable*slope
	}
	return held, capacity
}
