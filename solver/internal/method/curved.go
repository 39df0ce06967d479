package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// Under a curved envelope each base takes the tangent at its own effective normal stress. The surface is
// solved with those, and again with the tangents at the stresses that result. The factor so divides τ.

// bend is a base's part in that. Its curve is nil where the envelope is straight.
type bend struct {
	curve *strength.Curve
	// Its strength is scale times the curve's, and suction more. stress is where the tangent was taken.
	scale, suction, stress float64
}

func (b *bend) touch(s *section.Slice, stress float64) {
	tangent := b.curve.Tangent(stress)
	b.stress, s.Cohesion, s.TanPhi = stress, b.suction+b.scale*tangent.Offset, b.scale*tangent.Slope
}

// addStrength gives the slices their models' strengths, with a first guess at each tangent.
func (t *Trial) addStrength() {
	if t.bends = t.bends[:0]; !t.Modelled {
		return
	}
	if t.AddStrength(t.Slices); !t.Curved {
		return
	}
	for i := range t.Slices {
		s, b := &t.Slices[i], bend{}
		if m := t.Cells[s.Cell].Model; m != nil && m.Curve != nil {
			b = bend{curve: m.Curve, scale: m.Scale, suction: s.Cohesion}
			b.touch(s, (s.Weight-s.Pore*s.Width)/(s.Width*(1+0.5*max(0, s.Rise))))
		}
		t.bends = append(t.bends, b)
	}
}

// closeToCurve is the share of the whole strength by which the tangents may miss it.
const closeToCurve = 1e-4

// retouch moves the tangents to some stresses, unless they are close there already, and says whether they were.
func (t *Trial) retouch(stresses []Stress, damping float64) (settled bool) {
	var miss, whole float64
	for i := range t.bends {
		s, b, stress := &t.Slices[i], &t.bends[i], stresses[i].Normal
		line := max(0, s.Cohesion+stress*s.TanPhi)
		if whole += line * s.Width; b.curve != nil {
			miss += math.Abs(line-max(0, b.suction+b.scale*b.curve.Tangent(stress).At(stress))) * s.Width
		}
	}
	if miss <= closeToCurve*whole {
		return true
	}
	t.moveTangents(stresses, damping)
	return false
}

func (t *Trial) moveTangents(stresses []Stress, damping float64) {
	for i := range t.bends {
		if b := &t.bends[i]; b.curve != nil {
			// From the flat part of a curve, a step can land under zero, from where the next would come back.
			stress := b.stress + (1-damping)*(stresses[i].Normal-b.stress)
			if b.stress > 0 {
				stress = max(stress, b.stress/8)
			}
			b.touch(&t.Slices[i], stress)
		}
	}
}

// followCurves solves until the tangents settle.
func (t *Trial) followCurves(solve func(*Trial) (float64, section.Outcome)) (float64, section.Outcome) {
	before := 0.0
	for round := range 40 {
		factor, end := solve(t)
		if end != section.Solved || len(t.bends) == 0 || factor == 0 || math.IsInf(factor, 1) {
			return factor, end
		}
		// A base in tension may never settle, and has no strength to matter.
		if round > 3 && math.Abs(factor-before) < 1e-5*factor || t.retouch(t.Stresses(factor), 0.5*float64(min(1, round/6))) {
			return factor, end
		}
		before = factor
	}
	return 0, section.NotConverged
}

// followCurvesOnBlocks does so for a mechanism.
func (t *Trial) followCurvesOnBlocks() (float64, section.Outcome) {
	m, before := &t.Mechanism, 0.0
	for range 40 {
		factor, end := t.balanceBlocks()
		if end != section.Solved || !t.Curved || factor == 0 || math.IsInf(factor, 1) || math.Abs(factor-before) < 10*closeToCurve*factor {
			return factor, end
		}
		for i := range m.Blocks {
			t.press(&m.Blocks[i].contact, t.Base[i], t.Base[i+1])
			if i < len(m.Inner) {
				t.press(&m.Inner[i].contact, t.Base[i+1], m.Inner[i].Top)
			}
		}
		before = factor
	}
	return 0, section.NotConverged
}
