package solver

import "github.com/slopewatch/slopewatch/solver/internal/section"

// Design applies the partial factors of Eurocode 7 (EN 1997-1:2004, annex A). The result is then an
// over-design factor, which passes at 1. Water is not factored. The zero value applies none.
type Design struct {
	Approach Approach
	// Weight defaults to BySlice.
	Weight Weighting
}

// Approach is a design approach.
type Approach string

// The approaches. On a slope DA3 equals DA1-2 (Frank and others 2004).
const (
	DA1Combination1 Approach = "DA1-1"
	DA1Combination2 Approach = "DA1-2"
	DA3             Approach = "DA3"
)

// Weighting says which permanent loads DA1-1 raises.
type Weighting string

// The weightings.
const (
	BySlice      Weighting = "BySlice" // those on a base that drives
	SingleSource Weighting = "SingleSource"
)

// partialFactors multiply the loads and divide the strengths.
type partialFactors struct{ permanent, variable, drained, undrained float64 }

func (d Design) factors() partialFactors {
	switch d.Approach {
	case DA1Combination1:
		return partialFactors{1.35, 1.5, 1, 1}
	case DA1Combination2, DA3:
		return partialFactors{1, 1.3, 1.25, 1.4}
	}
	return partialFactors{drained: 1, undrained: 1}
}

func (d Design) loads(weightHelps bool) section.Design {
	factors := d.factors()
	if weightHelps {
		factors.permanent = 1
	}
	return section.Design{Permanent: factors.permanent, Variable: factors.variable, SingleSource: d.Weight == SingleSource}
}

func (d Design) check(c *checker) {
	if d != (Design{}) && d.factors().permanent == 0 {
		c.fail("design.approach", "must be DA1-1, DA1-2 or DA3, not %q", d.Approach)
	}
	if d.Weight != "" && d.Weight != BySlice && d.Weight != SingleSource {
		c.fail("design.weight", "must be BySlice or SingleSource, not %q", d.Weight)
	}
}
