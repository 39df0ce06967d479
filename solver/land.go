package solver

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"
)

// Terrain is the ground on either side of the section, for the methods in three dimensions. Offsets
// are measured across the slope from the section.
type Terrain struct {
	// Width extrudes the section by half of it each way. Zero sets no limit, which no search allows.
	Width float64
	// Sections, in place of Width, loft the ground between them and the section itself.
	Sections []CrossSection
}

// CrossSection is the ground at one offset. Layers and water keep their elevations across the slope,
// and water stands only where it does in the section itself. Neighbours with equally many points are
// lofted point to point, and others at equal x.
type CrossSection struct {
	Offset float64
	Ground Line
}

const (
	maxCrossSections = 32
	// loftSteps is how many frames stand for the lofted ground, each for a band of offsets, with
	// at least leastSteps between two sections.
	loftSteps, leastSteps = 48, 6
)

// land is the compiled terrain. With no bands, the section stands for all of it.
type land struct {
	across Range
	bands  []band
	// offsets are those of the sections that were given.
	offsets []float64
}

type band struct {
	to     float64
	frames [2]*frame
}

func (l *land) frameAt(offset float64, side int, section *frame) *frame {
	if l.bands == nil {
		return section
	}
	return l.bands[sort.Search(len(l.bands)-1, func(i int) bool { return l.bands[i].to >= offset })].frames[side]
}

func (c *checker) terrain(s *Slope) {
	t := s.Terrain
	c.nonNegative(path{}, "terrain.width", t.Width)
	c.count("terrain.sections", len(t.Sections), maxCrossSections)
	if t.Width > 0 && len(t.Sections) > 0 {
		c.fail("terrain", "has both width and sections; give one")
	}
	for i, section := range t.Sections {
		at := path{"terrain.sections", i}
		c.finite(at, "offset", section.Offset)
		if section.Offset == 0 || slices.IndexFunc(t.Sections, func(other CrossSection) bool { return other.Offset == section.Offset }) != i {
			c.fail(at.dot("offset"), "another section is at %g; the slope's own is at 0", section.Offset)
		}
		if c.line(at.dot("ground"), section.Ground); c.err != nil {
			return
		}
		if low, _ := section.Ground.elevations(); low <= s.Section.Bottom {
			c.fail(at.dot("ground"), "reaches %g, and must stay above section.bottom, %g", low, s.Section.Bottom)
		}
	}
}

func (m *Model) placeLand(slope Slope) error {
	half := cmp.Or(slope.Terrain.Width/2, math.Inf(1))
	if m.land.across = (Range{-half, half}); len(slope.Terrain.Sections) == 0 {
		return nil
	}
	main := slope.Section.Ground
	sections := append(slices.Clone(slope.Terrain.Sections), CrossSection{0, main})
	slices.SortFunc(sections, func(a, b CrossSection) int { return cmp.Compare(a.Offset, b.Offset) })
	m.land.across = Range{sections[0].Offset, sections[len(sections)-1].Offset}
	m.land.offsets = []float64{sections[0].Offset}
	for i, b := range sections[1:] {
		a := sections[i]
		m.land.offsets = append(m.land.offsets, b.Offset)
		steps := max(leastSteps, math.Ceil(loftSteps*(b.Offset-a.Offset)/(m.land.across.To-m.land.across.From)))
		for step := 1.0; step <= steps; step++ {
			next := band{to: a.Offset + (b.Offset-a.Offset)*step/steps}
			slope.Section.Ground = loft(a.Ground, b.Ground, (step-0.5)/steps).between(main[0].X, main.last().X)
			for side, section := range m.frames {
				var err error
				if next.frames[side], err = newFrame(slope, section.placement, section); err != nil {
					cause, _ := errors.AsType[*InputError](err)
					return invalid("terrain.sections", "between the offsets %g and %g, %s", a.Offset, b.Offset, cause.Cause)
				}
			}
			m.land.bands = append(m.land.bands, next)
		}
	}
	return nil
}

func loft(a, b Line, share float64) (out Line) {
	if len(a) == len(b) {
		for i := range a {
			out = append(out, a[i].toward(b[i], share))
		}
		return out
	}
	eachSpan(a, b, min(a[0].X, b[0].X), max(a.last().X, b.last().X), 0, func(x0, x1 float64, a, b linear) {
		between := a.times(1 - share).plus(b.times(share))
		out = out.extend(Point{x0, between.at(x0)}, 1e-6).extend(Point{x1, between.at(x1)}, 1e-6)
	})
	return out
}

// shareWater gives a frame beside the section the section's water. The table stops at this frame's
// ground, but for what is artesian in the section.
func (f *frame) shareWater(section *frame) {
	f.waterField = section.waterField
	f.flooded, f.skyline = nil, f.ground
	open := Line{{f.left, -f.relief}}
	for _, shore := range section.flooded {
		open = append(append(append(open, Point{shore.From, -f.relief}), section.skyline.between(shore.From, shore.To)...), Point{shore.To, -f.relief})
	}
	if len(section.flooded) > 0 {
		f.flood(open)
	}
	if line := section.table.line; line != nil {
		excess := f.merge(line, section.skyline, func(x float64, table, sky linear) linear { return higher(x, table, sky).minus(sky) })
		f.table.line = f.merge(line, f.merge(f.skyline, excess, sum), lower)
	}
}
