package solver

import "github.com/slopewatch/slopewatch/solver/internal/geom"

func (c *checker) supports(s *Slope) {
	ground := s.Section.Ground
	row := func(at path, support Support) {
		c.positive(at, "capacity", support.Capacity)
		c.positive(at, "spacing", support.Spacing)
		c.action(at, support.Action)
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
		c.within(at, "bondLength", a.BondLength, 0, geom.Point(a.Head).Distance(geom.Point(a.End)))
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

func (c *checker) action(at path, action Action) {
	if action != Active && action != Passive {
		c.fail(at.dot("action"), "must be Active or Passive, not %q", action)
	}
}

func (c *checker) geosynthetics(s *Slope) {
	c.count("geosynthetics", len(s.Geosynthetics), MaxItems)
	for i, g := range s.Geosynthetics {
		at := path{"geosynthetics", i}
		c.point(at, "from", g.From)
		if c.point(at, "to", g.To); g.From.X == g.To.X {
			c.fail(at.dot("to"), "is straight over or under from; a sheet needs some width")
		}
		c.inGround(at, "", Point(geom.Point(g.From).Toward(geom.Point(g.To), 0.5)), s.Section.Ground)
		c.positive(at, "capacity", g.Capacity)
		c.action(at, g.Action)
		c.frictionAngle(at, "interfaceFrictionAngle", g.InterfaceFrictionAngle)
	}
}
