package movement

import "time"

// Sustained returns a state, raised to the velocity of the latest readings if they advance in a clean
// line that is faster than a limit.
//
// The tracker's groups double in size, so how soon they confirm a velocity depends on how the interval
// between readings happens to fit them. This test depends on distance alone. With it, a quiet sensor
// that passes the limit shows that no later for being read more often.
func (k *Tracker) Sustained(s State, limit float64) State {
	if s.reaches(limit) {
		return s
	}
	velocity, span := k.ahead.sustained(limit)
	if velocity < limit {
		return s
	}
	s.Velocity = velocity
	s.Error = velocity * straightness
	s.Span = span
	s.Unconfirmed = false
	s.Unjudged = ""
	return s
}

const (
	// straightness is the share of its length by which a clean line's readings may stray from it.
	straightness = 1.0 / 20
	// lineSteps is how many steps a line needs. It is more than a knock or an outlier gives.
	lineSteps = 3
)

// sustained returns the velocity along the shortest line to the last reading that proves movement, and
// how long that took. It returns 0 if there is no clean line, and may do so for one slower than a limit.
func (r *record) sustained(limit float64) (velocity float64, span time.Duration) {
	if len(r.held) > 0 {
		return 0, 0
	}
	last := len(r.runs) - 1
	steps := lineSteps
	if r.count <= young { // its noise is not yet known, and a few readings of noise can lie in a line
		steps = 2 * lineSteps
	}
	for first := last - steps; first >= 0; first-- {
		from, to := r.runs[first], r.runs[last]
		length, took := r.distance(from, to), to.t-from.t
		isBackwards := !r.isVector && to.d < from.d
		if isBackwards || length+r.noise < limit*took {
			break
		}
		// This is as far as groups of four readings must move to confirm a velocity.
		if length <= 2*r.allowance(4, took/lineSteps) {
			continue
		}
		if max(r.wander[0], r.strayFromLine(r.runs[first:])) > straightness*length {
			break
		}
		return length / took, seconds(took)
	}
	return 0, 0
}

// strayFromLine returns how far some runs lie, at most, from steady movement between the first and the last.
func (r *record) strayFromLine(line []run) float64 {
	from, to := line[0], line[len(line)-1]
	stray := 0.0
	for _, at := range line {
		share := (at.t - from.t) / (to.t - from.t)
		expected := run{d: from.d + share*(to.d-from.d), p: from.p.Plus(to.p.Minus(from.p).Times(share))}
		stray = max(stray, r.distance(at, expected))
	}
	return stray
}
