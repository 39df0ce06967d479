package movement

import "math"

// Leap is a step forward, far beyond the ground's pace, that is no part of the record of movement.
type Leap struct {
	Size     float64 `json:"size"`
	Velocity float64 `json:"velocity"`
	// Stood says that later readings have stayed there, and Settled that they are no longer waited for.
	Stood   bool `json:"stood,omitempty"`
	Settled bool `json:"settled,omitempty"`
	// Familiar says that the sensor has had outliers about as large.
	Familiar bool `json:"familiar,omitempty"`
}

// leaps holds back the readings after a leap, until they show what it was. An outlier or a dropout
// comes back, a reset or a knock stays, and the ground goes on.
type leaps struct {
	held []run
	// velocity is the last that was confirmed.
	velocity float64
	// carried makes up for resets, so that displacement goes on from where it was.
	carried float64
	// shift is the last leap that was taken out, which a later one may undo.
	shift float64
	slips
}

const (
	// jump, as a multiple of the noise, is more than one step of an instrument's wander.
	jump = 8
	// mostHeld is the longest outlier.
	mostHeld = 8
)

// way is +1 for a leap forward from one reading to another, −1 for one backward, and otherwise 0.
// Moving ground may treble its pace between two readings.
func (r *record) way(from, to run) int {
	gate, gain := max(jump*r.noise, r.habit.Swing*min(to.t-from.t, day/math.Pi)), 3.0
	if !r.onset.IsZero() {
		gain *= 2
	}
	switch step := to.d - from.d; {
	case step > gate+gain*max(0, r.velocityAhead())*(to.t-from.t):
		return 1
	case step < -gate:
		return -1
	}
	return 0
}

// beyond returns how far a reading lies ahead of the pace from another.
func (r *record) beyond(from, to run) float64 {
	return to.d - from.d - r.velocityAhead()*(to.t-from.t)
}

// admit adds a reading to the runs, or holds it back. It returns the leap forward that is held, if any.
func (r *record) admit(reading run) *Leap {
	reading.d += r.carried
	reading.p = reading.p.Plus(r.carriedStep)
	if r.count <= young && !r.standsOut(reading) {
		if len(r.held) == 0 || math.Abs(reading.d-r.runs.last().d) > jump*r.noise {
			r.release(-1, run{})
		}
		r.runs, r.held = r.runs.with(reading), r.held[:0]
		return nil
	}
	r.retract(reading)
	base, farthest := r.runs.last(), 0.0
	for _, h := range r.held {
		farthest = max(farthest, r.departure(base, h))
	}
	if r.way(base, reading) == 0 && (len(r.held) == 0 || r.departure(base, reading) < farthest/2) {
		if len(r.held) > 0 {
			r.noteOutlier(farthest, reading.t)
		}
		r.runs, r.held = r.runs.with(reading), r.held[:0]
		return nil
	}
	r.held = append(r.held, reading)
	// The last few steps all go one way, and begin at held[from], or at the base if that is −1.
	n := len(r.held)
	way := func(i int) int {
		if i == 0 {
			return r.way(base, r.held[0])
		}
		return r.way(r.held[i-1], r.held[i])
	}
	from := n - 2
	for from >= 0 && way(from) == way(n-1) {
		from--
	}
	steps, needed := n-1-from, 2
	if r.proneToOutliers(reading.t) {
		needed++
	}
	switch {
	case way(n-1) > 0 && steps >= needed:
		r.release(from, base)
		return nil
	case way(n-1) != 0 && n < mostHeld:
		return r.leapTo(base, reading, 0)
	case way(n-1) != 0:
		r.release(n-1, base)
		return nil
	}
	leap := r.leapTo(base, r.held[max(0, from)], steps+2-needed)
	if leap != nil && leap.Familiar { // it must outlast an outlier
		needed = mostHeld
	}
	if steps < needed && n < mostHeld {
		return leap
	}
	r.settle(leap, from, base)
	return leap
}

// settle releases readings that have stayed where they leapt to. leap is nil for one that was no leap forward.
func (r *record) settle(leap *Leap, from int, base run) {
	to := r.held[max(0, from)]
	size := r.beyond(base, to)
	if r.isVector && leap == nil { // it undoes the last leap, so it is a step back from that
		size = -math.Abs(size)
	}
	if leap != nil {
		if leap.Settled = true; r.noteSlip(size, r.asRead(to)) {
			from = -1
		}
	} else if size < 0 && r.count-r.slippedAt < 2*mostHeld && math.Abs(size+r.slip[2].d) < -size/4 { // the last slip was a long outlier
		r.noteOutlier(-size, to.t)
		r.slipped = 0
	}
	r.release(from, base)
}

// asRead returns a reading as it came, before the leaps that were taken out.
func (r *record) asRead(reading run) run {
	return run{t: reading.t, d: reading.d - r.carried, p: reading.p.Minus(r.carriedStep)}
}

// standsOut says that a reading of a young record is a vast leap from quiet ones, or stays with such a
// leap. Anything less may be noise that has yet to be learnt.
func (r *record) standsOut(reading run) bool {
	if n := len(r.held); n > 0 {
		return r.distance(reading, r.held[n-1]) <= jump*r.noise
	}
	return len(r.runs) > 1 && r.distance(r.runs.last(), r.runs[0]) <= jump*r.noise && r.distance(reading, r.runs.last()) >= collapse*r.noise
}

// retract drops the last few readings if a leap comes back to the one before them. They were an
// outlier, too small or too gradual to be held.
func (r *record) retract(reading run) {
	last := r.runs.last()
	if len(r.held) > 0 || r.way(last, reading) == 0 {
		return
	}
	for n := len(r.runs) - 1; n >= max(1, len(r.runs)-3) && r.runs[n].n == 1; n-- {
		before := r.runs[n-1]
		comesBack := r.way(before, reading) == 0 && r.distance(reading, before) < r.distance(reading, last)/2
		// Ground that has been seen to move that far, and now turns back, made no outlier.
		reverses := r.isVector && r.velocity*(last.t-before.t) > r.distance(before, last)/2
		if comesBack && !reverses {
			r.noteOutlier(r.distance(reading, last), reading.t)
			r.runs, r.acceleration = r.runs[:n], acceleration{}
			return
		}
	}
}

// leapTo returns nil for a leap backward, and for one that only undoes the last.
func (r *record) leapTo(base, to run, witnesses int) *Leap {
	size := r.beyond(base, to)
	remainder := math.Abs(size + r.shift)
	if r.isVector {
		remainder = r.stepBeyond(base, to).Plus(r.shiftStep).length()
	}
	undoesLast := r.shift < 0 && remainder < max(jump*r.noise, size/20)
	if r.way(base, to) <= 0 || undoesLast {
		return nil
	}
	leap := &Leap{Size: size, Velocity: base.velocityTo(to), Stood: witnesses > 0, Familiar: r.proneToOutliers(to.t) && size < 3*r.habit.Outlier}
	if last := r.slip[2]; size < min(2*last.d, collapse*r.noise) && r.follows(size, r.asRead(to)) { // it built up since the last
		leap.Velocity = size / (to.t - last.t)
	}
	return leap
}

// release adds the held readings from one on, with the step to that one taken out. From −1, none is.
func (r *record) release(from int, base run) {
	var shift float64
	var step Position
	if from >= 0 {
		shift = r.beyond(base, r.held[from])
		step = r.stepBeyond(base, r.held[from])
	}
	for _, h := range r.held[max(0, from):] {
		h.d -= shift
		h.p = h.p.Minus(step)
		r.runs = r.runs.with(h)
	}
	r.held = r.held[:0]
	r.carried -= shift
	r.carriedStep = r.carriedStep.Minus(step)
	if shift != 0 {
		r.shift = shift
		r.shiftStep = step
	}
}

func (r *record) noteOutlier(size, t float64) {
	if !r.proneToOutliers(t) {
		r.habit.Outlier = 0
	}
	r.habit.Outlier, r.habit.OutlierAt = max(r.habit.Outlier, size), r.timeAt(t)
}

// proneToOutliers says that it has had one within a year, and that waiting for another reading costs little.
func (r *record) proneToOutliers(t float64) bool {
	return r.habit.Outlier > 0 && r.interval < 1.5*day && r.timeAt(t).Sub(r.habit.OutlierAt).Seconds() < year
}
