package seepage

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// touch is a node on a boundary, with the length of it that the node stands for.
type touch struct {
	node   int32
	length float64
}

func (m *Mesh) placeBoundaries() error {
	fed := map[int32]int{} // by body: 1 for a flux, 2 for a face, and both for a head
	for i, b := range m.Boundaries {
		field := fmt.Sprintf("seepage.boundaries[%d].along", i)
		var touches, floods []touch
		for j, q := range b.Along[1:] {
			more, err := m.touchesOf(b.Along[j], q, field)
			if err != nil {
				return err
			}
			touches = append(touches, more...)
		}
		if touches == nil {
			return faulty(field, "touches no ground that water can flow through; bedrock is closed")
		}
		if b.Kind == Pool && b.Reach.To > b.Reach.From {
			floods = m.groundBeyond(b)
		}
		m.touches, m.floods = append(m.touches, touches), append(m.floods, floods)
		for _, t := range touches {
			fed[m.nodes[t.node].body] |= [...]int{Head: 3, Pool: 3, Flux: 1, Face: 2}[b.Kind]
		}
	}
	for i := range m.nodes {
		if n := &m.nodes[i]; len(n.stores) > 0 && fed[n.body] != 3 {
			return faulty("seepage.boundaries", "leave the flow undetermined in the ground at %s; it needs a head or a pool, or a flux with a seepageFace; "+
				"behind a cut-off that is keyed in, give the water table as a head on the section's edge", m.name(n.Point))
		}
	}
	return nil
}

// touchesOf returns the nodes on a straight piece. Beside a cut-off they are those of the piece's own side.
func (m *Mesh) touchesOf(p, q geom.Point, field string) (touches []touch, err error) {
	if p.X > q.X {
		p, q = q, p
	}
	join := func(a, b int32) {
		if half := m.nodes[a].Distance(m.nodes[b].Point) / 2; len(m.nodes[a].stores) > 0 && len(m.nodes[b].stores) > 0 {
			touches = append(touches, touch{a, half}, touch{b, half})
		}
	}
	first := m.columnAt(p.X)
	if first < 0 || p.X < m.columns[0].x-2*m.hair || q.X > m.columns[len(m.columns)-1].x+2*m.hair {
		return nil, faulty(field, "leaves the section between %s and %s", m.name(p), m.name(q))
	}
	if c := &m.columns[first]; q.X-p.X <= m.hair {
		for i := 1; i < len(c.ys); i++ {
			if middle := (c.ys[i-1] + c.ys[i]) / 2; middle > min(p.Y, q.Y) && middle < max(p.Y, q.Y) {
				join(c.nodes[0][i-1], c.nodes[0][i])
			}
		}
		return touches, nil
	}
	line := geom.Through(p, q)
	slack := m.slack * math.Hypot(1, line.Slope)
	for i := first; i+1 < len(m.columns) && m.columns[i+1].x <= q.X+2*m.hair; i++ {
		left, right := &m.columns[i], &m.columns[i+1]
		if x := (left.x + right.x) / 2; line.At(x) > m.Ground.At(x)+slack {
			return nil, faulty(field, "is in the air at %s; draw it on the ground, on the section's edge, or within it", m.name(geom.Pt(x, line.At(x))))
		}
		if len(left.ys) == 0 || len(right.ys) == 0 {
			continue
		}
		a, b := left.nearest(line.At(left.x)), right.nearest(line.At(right.x))
		if math.Abs(left.ys[a]-line.At(left.x)) <= slack && math.Abs(right.ys[b]-line.At(right.x)) <= slack {
			join(left.nodes[1][a], right.nodes[0][b])
		}
	}
	return touches, nil
}

// groundBeyond returns the nodes on the ground within a pool's reach that its line does not span.
func (m *Mesh) groundBeyond(b Boundary) (floods []touch) {
	xs := geom.AppendXs(nil, b.Along)
	from, to := slices.Min(xs), slices.Max(xs)
	for _, c := range m.columns {
		if c.x < b.Reach.From-m.hair || c.x > b.Reach.To+m.hair || (c.x > from+m.hair && c.x < to-m.hair) {
			continue
		}
		side := 0
		if c.x < (from+to)/2 {
			side = 1
		}
		ground := min(m.Ground.At(c.x-m.hair), m.Ground.At(c.x+m.hair))
		for i, y := range c.ys {
			if n := c.nodes[side][i]; y > ground-10*m.hair && m.nodes[n].outlet > 0 {
				floods = append(floods, touch{node: n})
			}
		}
	}
	return floods
}

// condition is what the boundaries ask of one node.
type condition struct {
	// head is fixed if given is set. An open node is at no pressure while water leaves it.
	head, supply float64
	given, open  bool
}

// conditionsAt takes one value for each boundary. Where two fix a node, the higher head counts.
func (m *Mesh) conditionsAt(values []float64) []condition {
	all := make([]condition, len(m.nodes))
	fix := func(i int32, head float64) {
		c, n := &all[i], &m.nodes[i]
		if n.sharp { // sharp soil passes on no suction
			head = max(head, n.low)
		}
		if !c.given || head > c.head {
			c.head, c.given = head, true
		}
	}
	for i, b := range m.Boundaries {
		for _, t := range m.touches[i] {
			switch c, n := &all[t.node], &m.nodes[t.node]; {
			case b.Kind == Flux:
				c.supply, c.open = c.supply+values[i]*t.length, c.open || n.Y > m.Ground.At(n.X)-m.hair
			case b.Kind == Head || b.Kind == Pool && n.Y <= values[i]+m.hair:
				fix(t.node, values[i])
			default:
				c.open = true
			}
		}
		for _, t := range m.floods[i] {
			if m.nodes[t.node].Y < values[i] {
				fix(t.node, values[i])
			}
		}
	}
	for i := range m.nodes {
		if n := &m.nodes[i]; len(n.links) == 0 {
			fix(int32(i), n.Y)
		}
	}
	return all
}

// anchor fixes the lowest open node of each body that an empty pool has left with no head. Water
// under that node cannot get out, so it is the wettest steady state.
func (m *Mesh) anchor(all []condition) {
	lowest := map[int32]int{}
	for i, c := range all {
		n := &m.nodes[i]
		if known, seen := lowest[n.body]; c.given || c.open && (!seen || !all[known].given && n.Y < m.nodes[known].Y) {
			lowest[n.body] = i
		}
	}
	for _, i := range lowest {
		if !all[i].given {
			all[i].head, all[i].given = m.nodes[i].Y, true
		}
	}
}
