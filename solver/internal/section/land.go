package section

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

const (
	// loftSteps is how many frames stand for the lofted ground, each for a band of offsets, with
	// at least leastSteps between two sections.
	loftSteps, leastSteps = 48, 6
)

// Land is the compiled terrain. With no bands, the section stands for all of it.
type Land struct {
	Across geom.Range
	Bands  []band
	// Offsets are those of the sections that were given.
	Offsets []float64
}

type band struct {
	To     float64
	Frames [2]*Frame
}

// FrameAt returns main where the section stands for all the terrain.
func (l *Land) FrameAt(offset float64, side int, main *Frame) *Frame {
	if l.Bands == nil {
		return main
	}
	return l.Bands[sort.Search(len(l.Bands)-1, func(i int) bool { return l.Bands[i].To >= offset })].Frames[side]
}

func (m *Hill) placeLand(slope Slope) error {
	half := cmp.Or(slope.Width/2, math.Inf(1))
	if m.Land.Across = (geom.Range{From: -half, To: half}); len(slope.Sections) == 0 {
		return nil
	}
	main := slope.Ground
	sections := append(slices.Clone(slope.Sections), CrossSection{0, main})
	slices.SortFunc(sections, func(a, b CrossSection) int { return cmp.Compare(a.Offset, b.Offset) })
	m.Land.Across = geom.Range{From: sections[0].Offset, To: sections[len(sections)-1].Offset}
	m.Land.Offsets = []float64{sections[0].Offset}
	for i, b := range sections[1:] {
		a := sections[i]
		m.Land.Offsets = append(m.Land.Offsets, b.Offset)
		steps := max(leastSteps, math.Ceil(loftSteps*(b.Offset-a.Offset)/(m.Land.Across.To-m.Land.Across.From)))
		for step := 1.0; step <= steps; step++ {
			next := band{To: a.Offset + (b.Offset-a.Offset)*step/steps}
			slope.Ground = geom.Loft(a.Ground, b.Ground, (step-0.5)/steps).Between(main[0].X, main.Last().X)
			for side, section := range m.Frames {
				var err error
				if next.Frames[side], err = newFrame(&slope, section.Placement, section); err != nil {
					cause, _ := errors.AsType[*Fault](err)
					return faulty("terrain.sections", "between the offsets %g and %g, %s", a.Offset, b.Offset, cause.Cause)
				}
			}
			m.Land.Bands = append(m.Land.Bands, next)
		}
	}
	return nil
}
