package solver

import "slices"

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

const maxCrossSections = 32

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
		if low, _ := inner(section.Ground).Elevations(); low <= s.Section.Bottom {
			c.fail(at.dot("ground"), "reaches %g, and must stay above section.bottom, %g", low, s.Section.Bottom)
		}
	}
}
