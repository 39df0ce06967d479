package solver

import "math"

// member is an anchor, nail or pile in a frame's coordinates.
type member struct {
	head, end Point
	// force is the capacity per unit of width.
	force float64
	// grip is the length behind the surface that develops the whole force; piles work out theirs.
	grip          float64
	pile, passive bool
}

func (c *checker) supports(s *Slope) {
	ground := s.Section.Ground
	row := func(at path, support Support) {
		c.positive(at, "capacity", support.Capacity)
		c.positive(at, "spacing", support.Spacing)
		if support.Action != Active && support.Action != Passive {
			c.fail(at.dot("action"), "must be Active or Passive, not %q", support.Action)
		}
	}
	bar := func(at path, head, end Point) {
		c.point(at, "head", head)
		c.point(at, "end", end)
		if head.X == end.X {
			c.fail(at.dot("end"), "is straight under or at the head; a vertical member is a pile")
		}
		if end.X >= ground[0].X && end.X <= ground.last().X {
			c.inGround(at, "end", end, ground)
		}
	}
	c.count("anchors", len(s.Anchors), MaxItems)
	for i, a := range s.Anchors {
		at := path{"anchors", i}
		row(at, a.Support)
		bar(at, a.Head, a.End)
		c.within(at, "bondLength", a.BondLength, 0, a.Head.distance(a.End))
	}
	c.count("nails", len(s.Nails), MaxItems)
	for i, n := range s.Nails {
		at := path{"nails", i}
		row(at, n.Support)
		bar(at, n.Head, n.End)
		c.positive(at, "bond", n.Bond)
	}
	c.count("piles", len(s.Piles), MaxItems)
	for i, p := range s.Piles {
		at := path{"piles", i}
		row(at, p.Support)
		c.within(at, "x", p.X, ground[0].X, ground.last().X)
		c.positive(at, "length", p.Length)
	}
}

func (f *frame) placeMembers(slope Slope) {
	add := func(head, end Point, grip float64, s Support) {
		f.members = append(f.members, member{
			head: f.local(head), end: f.local(end), grip: grip,
			force: s.Capacity / s.Spacing, passive: s.Action == Passive, pile: head.X == end.X,
		})
	}
	for _, a := range slope.Anchors {
		add(a.Head, a.End, a.BondLength, a.Support)
	}
	for _, n := range slope.Nails {
		add(n.Head, n.End, n.Capacity/n.Bond, n.Support)
	}
	for _, p := range slope.Piles {
		top := slope.Section.Ground.At(p.X)
		add(Point{p.X, top}, Point{p.X, top - p.Length}, 0, p.Support)
	}
}

// pull is a member's force on the sliding mass, where it crosses the surface.
type pull struct {
	at Point
	// back acts against the slide, horizontally, and down acts with gravity.
	back, down float64
	passive    bool
}

// pulls appends the force of each member that ties the mass above surface to the ground under it.
func (f *frame) pulls(dst []pull, surface Line) []pull {
	for i := range f.members {
		if p, ok := f.members[i].cross(surface); ok {
			dst = append(dst, p)
		}
	}
	return dst
}

func (m *member) cross(surface Line) (pull, bool) {
	if m.pile {
		if m.head.X <= surface[0].X || m.head.X >= surface.last().X {
			return pull{}, false
		}
		at := Point{m.head.X, surface.At(m.head.X)}
		above, under := m.head.Y-at.Y, at.Y-m.end.Y
		return pull{at: at, back: m.force * math.Min(1, 2*under/above), passive: m.passive}, above > 0 && under > 0
	}
	if m.end.X < m.head.X { // a slide this way would push the bar, not pull it
		return pull{}, false
	}
	bar := through(m.head, m.end)
	for i := max(1, surface.after(m.head.X)); i < len(surface) && surface[i-1].X < m.end.X; i++ {
		p, q := surface[i-1], surface[i]
		if before, after := bar.at(p.X)-p.Y, bar.at(q.X)-q.Y; before > 0 && after <= 0 {
			at := p.toward(q, before/(before-after))
			behind, force := at.distance(m.end), m.force
			if behind < m.grip {
				force *= behind / m.grip
			}
			back := force / math.Sqrt(1+bar.slope*bar.slope)
			return pull{at, back, -back * bar.slope, m.passive}, at.X > m.head.X && at.X < m.end.X
		}
	}
	return pull{}, false
}
