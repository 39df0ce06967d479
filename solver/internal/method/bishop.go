package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// In the formulas here α is positive where the base rises towards the head, W is a slice's
// vertical load, H its horizontal load towards the toe, b its width and l the length of its base.

// Negligible is the ratio of drive to resistance under which nothing drives a slide.
const Negligible = 1e-6

// term is one slice's part in Σ resist/(F + tilt) = drive, where tilt = tan α·tan φ.
type term struct {
	resist, tilt float64
}

// bishop is Bishop's (1955) simplified method. With no shear between slices, vertical equilibrium
// gives each base's forces, and moments about the centre, d above the base, reduce to
//
//	Σ d·[c·b + (W − u·b) tan φ]·sec²α / (F + tan α tan φ) = Σ d·(W tan α + H) − Σ couple.
//
// This form has the true arms, so it also holds where the circle runs along bedrock.
func (t *Trial) bishop() (float64, section.Outcome) { return t.balance(t.Centre.Y, 1) }

// balance solves the sum above with d = pivot − lever·y.
func (t *Trial) balance(pivot, lever float64) (float64, section.Outcome) {
	if cap(t.terms) < len(t.Slices) {
		t.terms = make([]term, 2*len(t.Slices))
	}
	slices := t.Slices
	terms := t.terms[:len(slices)]
	var drive, total, first, second, pole float64
	for i := range slices {
		s := &slices[i]
		arm := pivot - lever*s.Y
		resist, tilt := arm*s.Strength()*(1+s.Rise*s.Rise), s.Rise*s.TanPhi
		drive += arm*(s.Weight*s.Rise+s.Push) - lever*s.Couple
		total += resist
		first += resist * tilt
		second += resist * tilt * tilt
		if tilt < pole {
			if resist > 0 {
				pole = tilt
			} else {
				tilt = 0
			}
		}
		terms[i] = term{resist, tilt}
	}
	switch {
	case drive <= Negligible*total:
		return math.Inf(1), section.Solved
	case total <= 0:
		return 0, section.Solved
	}
	// The first guess expands the sum about its mean tilt, and is usually good to 1%.
	mean, ratio := first/total, total/drive
	return solveTerms(terms, drive, -pole, ratio-mean+(second/total-mean*mean)/ratio)
}

// solveTerms finds the one root above pole, where every m-alpha is positive. Newton's method runs
// on the sum's reciprocal, which is nearly straight.
func solveTerms(terms []term, drive, pole, factor float64) (float64, section.Outcome) {
	if !(factor > pole) {
		factor = pole + 0.1
	}
	for range 100 {
		var sum, slope float64
		for _, t := range terms {
			inverse := 1 / (factor + t.tilt)
			part := t.resist * inverse
			sum += part
			slope += part * inverse
		}
		step := (sum - drive) * sum / (drive * slope)
		room := factor - pole
		switch {
		case step*step <= 1e-6*room*room: // what remains is under step²/room
			return factor + step, section.Solved
		case step > -room:
			factor += step
		case room < 1e-9:
			return math.Abs(pole), section.Solved // never −0
		default:
			factor -= 0.9 * room
		}
	}
	return 0, section.NotConverged
}
