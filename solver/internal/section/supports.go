package section

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Member is an anchor, nail or pile.
type Member struct {
	Head, End geom.Point
	// Force is the capacity per unit of width.
	Force float64
	// Grip is the length behind the surface that develops the whole force; piles work out theirs.
	Grip          float64
	Pile, Passive bool
}

// Pull is a member's force on the sliding mass, where it crosses the surface.
type Pull struct {
	At geom.Point
	// Back acts against the slide, horizontally, and Down acts with gravity.
	Back, Down float64
	Passive    bool
}

// Pulls appends the force of each member that ties the mass above surface to the ground under it.
func (f *Frame) Pulls(dst []Pull, surface geom.Line) []Pull {
	for i := range f.Members {
		if p, ok := f.Members[i].cross(surface); ok {
			dst = append(dst, p)
		}
	}
	return dst
}

func (m *Member) cross(surface geom.Line) (Pull, bool) {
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
	for i := max(1, surface.After(m.Head.X)); i < len(surface) && surface[i-1].X < m.End.X; i++ {
		p, q := surface[i-1], surface[i]
		if before, after := bar.At(p.X)-p.Y, bar.At(q.X)-q.Y; before > 0 && after <= 0 {
			at := p.Toward(q, before/(before-after))
			behind, force := at.Distance(m.End), m.Force
			if behind < m.Grip {
				force *= behind / m.Grip
			}
			back := force / math.Sqrt(1+bar.Slope*bar.Slope)
			return Pull{at, back, -back * bar.Slope, m.Passive}, at.X > m.Head.X && at.X < m.End.X
		}
	}
	return Pull{}, false
}
