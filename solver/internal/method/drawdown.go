package method

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// staging is the working of a rapid drawdown.
type staging struct {
	// Stages are the factors at the high pool, undrained at the low one, and there with the lesser strengths.
	Stages [3]float64
	// high solves the first stage. drained are the slices of the low pool, before any is made undrained.
	high         *Trial
	drained      []section.Slice
	drainedBends []bend
	// undrained has each slice's su, or NaN for one that drains.
	undrained []float64
}

// threeStages is the method of Duncan, Wright and Wong (1990). The slices of the low pool are in place.
func (t *Trial) threeStages() (float64, section.Outcome) {
	t.drained, t.drainedBends = append(t.drained[:0], t.Slices...), append(t.drainedBends[:0], t.bends...)
	if end := t.consolidate(); end != section.Solved {
		return 0, end
	}
	second, end := t.solveUndrained()
	if t.Stages[1], t.Stages[2] = second, second; end != section.Solved || math.IsInf(second, 1) {
		return second, end
	}
	var kept []float64
	for i, stress := range t.Stresses(second) {
		s := t.drained[i]
		if len(t.bends) > 0 && t.drainedBends[i].curve != nil {
			new(t.drainedBends[i]).touch(&s, stress.Normal)
		}
		if s.Cohesion+stress.Normal*s.TanPhi < t.undrained[i] {
			if kept == nil {
				kept = slices.Clone(t.undrained)
			}
			t.undrained[i] = math.NaN()
		}
	}
	if kept == nil {
		return second, end
	}
	if t.Stages[2], end = t.solveUndrained(); end != section.Solved || t.Stages[2] <= second {
		return t.Stages[2], end
	}
	t.undrained = kept
	return t.solveUndrained() // to leave the working of the stage that counts
}

// consolidate solves the same slices at the high pool, and finds each su from the stresses there.
func (t *Trial) consolidate() section.Outcome {
	if t.high == nil {
		t.high = NewTrial(t.High, t.Options)
	}
	h := t.high
	h.Options, h.Searching, h.Base, h.Cracked, h.Circular, h.Centre, h.Radius = t.Options, t.Searching, t.Base, t.Cracked, t.Circular, t.Centre, t.Radius
	h.Seismic, h.Slices = 0, h.Recut(h.Slices[:0], t.Slices)
	h.addLoads()
	first, end := h.solveLoaded()
	if t.Stages[0], t.undrained = first, t.undrained[:0]; end != section.Solved {
		return end
	}
	for i, stress := range h.Stresses(first) {
		s, su := &h.Slices[i], math.NaN()
		if m := h.Cells[s.Cell].Model; m != nil && m.Rapid != nil && m.Undrained == nil {
			su = m.Rapid.Times(m.Scale).AfterDrawdown(stress.Normal, stress.Shear, s.Cohesion, s.TanPhi)
		}
		t.undrained = append(t.undrained, su)
	}
	return end
}

func (t *Trial) solveUndrained() (float64, section.Outcome) {
	t.Slices, t.bends = append(t.Slices[:0], t.drained...), append(t.bends[:0], t.drainedBends...)
	for i, su := range t.undrained {
		if math.IsNaN(su) {
			continue
		}
		if t.Slices[i].Cohesion, t.Slices[i].TanPhi = su, 0; len(t.bends) > 0 {
			t.bends[i].curve = nil
		}
	}
	return t.solveLoaded()
}
