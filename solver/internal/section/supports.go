package section

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Member is an anchor, nail, pile or sheet of geosynthetic.
type Member struct {
	Head, End geom.Point
	// Force is the capacity per unit of width.
	Force float64
	// Grip is the length behind the surface that develops the whole force; piles work out theirs.
	Grip                       float64
	Pile, Nail, Sheet, Passive bool
	// TanDelta is a sheet's friction on the ground, or 0 if it cannot pull out. gripped is its grip from the head to each x.
	TanDelta float64
	gripped  geom.Line
}

// Pull is a member's force on the sliding mass, where it crosses the surface.
type Pull struct {
	At geom.Point
	// Back acts against the slide, horizontally, and Down acts with gravity.
	Back, Down float64
	Passive    bool
}

// mostPull, as a multiple of a mass's weight, is more than any design puts on one. A plate that
// pressed harder on a sliver would punch through it, and bear on the ground behind.
const mostPull = 2

// Pulls returns, in dst, the force of each member that ties the mass above surface, which has a
// weight, to the ground under it.
func (f *Frame) Pulls(dst []Pull, surface geom.Line, weight float64) []Pull {
	dst, total := dst[:0], 0.0
	for i := range f.Members {
		if p, ok := f.Members[i].cross(surface, 1e3*f.Tolerance); ok {
			dst, total = append(dst, p), total+math.Sqrt(p.Back*p.Back+p.Down*p.Down)
		}
	}
	if share := mostPull * max(0, weight) / total; share < 1 {
		for i := range dst {
			dst[i].Back, dst[i].Down = share*dst[i].Back, share*dst[i].Down
		}
	}
	return dst
}

// placeMember moves a head that is drawn in the air to where its bar enters the ground.
func (f *Frame) placeMember(m Member) {
	m.Head, m.End = f.Local(m.Head), f.Local(m.End)
	if m.Sheet && m.End.X < m.Head.X {
		m.Head, m.End = m.End, m.Head
	}
	if !m.Pile && m.Head.Y > f.Ground.At(m.Head.X) && m.End.X > m.Head.X {
		if entry, ok := f.Surfacing(m.Head, m.End.Plus(m.Head, -1)); ok && entry.X < m.End.X {
			m.Head = entry
		}
	}
	f.Members = append(f.Members, m)
}

func (m *Member) cross(surface geom.Line, slack float64) (Pull, bool) {
	if m.Sheet {
		return m.crossSheet(surface)
	}
	if m.Pile {
		if m.Head.X <= surface[0].X || m.Head.X >= surface.Last().X {
			return Pull{}, false
		}
		at := geom.Pt(m.Head.X, surface.At(m.Head.X))
		above, under := m.Head.Y-at.Y, at.Y-m.End.Y
		return Pull{At: at, Back: m.Force * math.Min(1, 2*under/above), Passive: m.Passive}, above > 0 && under > 0
	}
	if m.End.X < m.Head.X { // a slide this way would push the bar, not pull it
		return Pull{}, false
	}
	bar := geom.Through(m.Head, m.End)
	// A tendon that only passes through the mass puts no force on it. A nail does, by its bond there.
	plated := m.Head.X >= surface[0].X-slack && m.Head.Y >= surface.At(m.Head.X)-slack
	if !plated && !m.Nail {
		return Pull{}, false
	}
	entry := m.Head
	for i := max(1, surface.After(m.Head.X)); i < len(surface) && surface[i-1].X < m.End.X; i++ {
		p, q := surface[i-1], surface[i]
		before, after := bar.At(p.X)-p.Y, bar.At(q.X)-q.Y
		if i == 1 && before > 0 && !plated {
			entry = geom.Pt(p.X, bar.At(p.X))
		} else if before <= 0 && after > 0 && !plated {
			entry = p.Toward(q, before/(before-after))
		}
		if before > 0 && after <= 0 {
			at := p.Toward(q, before/(before-after))
			behind, force := at.Distance(m.End), m.Force
			if !plated {
				behind = min(behind, at.Distance(entry))
			}
			if behind < m.Grip {
				force *= behind / m.Grip
			}
			back := force / math.Sqrt(1+bar.Slope*bar.Slope)
			return Pull{at, back, -back * bar.Slope, m.Passive}, at.X > m.Head.X && at.X < m.End.X
		}
	}
	return Pull{}, false
}
