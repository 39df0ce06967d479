package solver

import "math"

// In the formulas here α is positive where the base rises towards the head, W is a slice's
// vertical load, H its horizontal load towards the toe, b its width and l the length of its base.

// negligible is the ratio of drive to resistance under which nothing drives a slide.
const negligible = 1e-6

// ordinary is Fellenius's (1936) method: N = W cos α − H sin α and S = c·l + (N − u·l) tan φ,
// with N − u·l not clamped. A circle balances moments about its centre, with the true arms of
// shear and normal force; a polyline balances ΣS against Σ(W sin α + H cos α).
func (t *trial) ordinary() float64 {
	resist, drive := 0.0, 0.0
	for i := range t.slices {
		s := &t.slices[i]
		cos := s.cos()
		sin, length := s.rise*cos, s.width/cos
		normal := s.weight*cos - s.push*sin
		shear := s.cohesion*length + (normal-s.pore*length)*s.tanPhi
		if !t.circular {
			resist += shear
			drive += s.weight*sin + s.push*cos
			continue
		}
		dx, dy := s.x-t.centre.X, t.centre.Y-s.y
		resist += shear * (dx*sin + dy*cos)
		drive += s.weight*dx + s.push*dy - s.couple - normal*(dx*cos-dy*sin)
	}
	if drive <= negligible*math.Abs(resist) {
		return math.Inf(1)
	}
	return math.Max(0, resist/drive)
}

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
func (t *trial) bishop() (float64, outcome) { return t.balance(t.centre.Y, 1) }

// janbu is Janbu's (1954) simplified method: Bishop's base forces in horizontal equilibrium,
// which is the same sum with d = 1 and no couples.
func (t *trial) janbu() (float64, outcome) { return t.balance(1, 0) }

// balance solves the sum above with d = pivot − lever·y.
func (t *trial) balance(pivot, lever float64) (float64, outcome) {
	if cap(t.terms) < len(t.slices) {
		t.terms = make([]term, 2*len(t.slices))
	}
	slices := t.slices
	terms := t.terms[:len(slices)]
	var drive, total, first, second, pole float64
	for i := range slices {
		s := &slices[i]
		arm := pivot - lever*s.y
		resist, tilt := arm*s.strength()*(1+s.rise*s.rise), s.rise*s.tanPhi
		drive += arm*(s.weight*s.rise+s.push) - lever*s.couple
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
	case drive <= negligible*total:
		return math.Inf(1), solved
	case total <= 0:
		return 0, solved
	}
	// The first guess expands the sum about its mean tilt, and is usually good to 1%.
	mean, ratio := first/total, total/drive
	return solveTerms(terms, drive, -pole, ratio-mean+(second/total-mean*mean)/ratio)
}

// solveTerms finds the one root above pole, where every m-alpha is positive. Newton's method runs
// on the sum's reciprocal, which is nearly straight.
func solveTerms(terms []term, drive, pole, factor float64) (float64, outcome) {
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
			return factor + step, solved
		case step > -room:
			factor += step
		case room < 1e-9:
			return math.Abs(pole), solved // never −0
		default:
			factor -= 0.9 * room
		}
	}
	return 0, notConverged
}

// janbuCorrection is f₀ = 1 + b·(d/L − 1.4 (d/L)²), the usual fit to Janbu's (1973) chart, for a
// surface that sags d under its chord L. The fit peaks at d/L = 0.357 and is held there.
func (t *trial) janbuCorrection() float64 {
	frictional, cohesive := false, false
	for i := range t.slices {
		frictional = frictional || t.slices[i].tanPhi > 0
		cohesive = cohesive || t.slices[i].cohesion > 0
	}
	b := 0.5
	switch {
	case !frictional:
		b = 0.69
	case !cohesive:
		b = 0.31
	}
	toe, head := t.base[0], t.base.last()
	dx, dy, sag := head.X-toe.X, head.Y-toe.Y, 0.0
	for _, p := range t.base {
		if v := dy*(p.X-toe.X) - dx*(p.Y-toe.Y); v > sag {
			sag = v
		}
	}
	ratio := math.Min(sag/(dx*dx+dy*dy), 0.357)
	return 1 + b*(ratio-1.4*ratio*ratio)
}
