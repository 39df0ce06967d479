package movement

// slips are the last leaps forward that stood, oldest first. Each is a run whose d is its size, and whose p is its heading. When
// they recur they are the ground's own way of moving, and the stillness between them is no rest.
type slips struct {
	slip [3]run
	// slipped counts them. level is the raw reading after the last, and slippedAt that reading's number.
	slipped, slippedAt int
	level              float64
}

// Slips are of one series if they come within slipReadings or slipSeconds of each other.
const slipReadings, slipSeconds = 200, 90 * day

// follows says that a leap to a raw reading carries on from the last slip, and does not only win back a fall.
func (r *record) follows(size float64, to run) bool {
	isSoon := r.count-r.slippedAt < slipReadings || to.t-r.slip[2].t < slipSeconds
	sameWay := !r.isVector || r.slip[2].p.dot(r.heading) > 0.5 // within 60°
	return r.slipped > 0 && isSoon && sameWay && to.d-r.level > size/2
}

// noteSlip reports whether it is one of a series.
func (r *record) noteSlip(size float64, to run) bool {
	if !r.follows(size, to) {
		r.slipped = 0
	}
	r.slip = [3]run{r.slip[1], r.slip[2], {t: to.t, d: size, p: r.heading}}
	r.slipped, r.slippedAt, r.level = r.slipped+1, r.count, to.d
	r.slipLevel = to.p
	return r.slipped > 1
}

// withSlips returns the pace of a series of slips, in place of a state that shows less. That is the last
// slip over the wait for it, or over the wait for the next if that is longer.
func (r *record) withSlips(s State) State {
	if r.slipped < len(r.slip) {
		return s
	}
	first, second, third := r.slip[0], r.slip[1], r.slip[2]
	wait, since := third.t-second.t, r.runs.last().t-third.t
	// One slip alone must not make the pace, which may treble from one to the next.
	velocity := min(third.d/max(wait, since), 3*second.d/(second.t-first.t))
	if since > 4*wait || !s.Unconfirmed && s.Velocity >= velocity {
		return s
	}
	return State{Velocity: velocity, Error: velocity / 4, Span: seconds(wait)}
}
