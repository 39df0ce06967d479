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
	case step > gate+gain*r.velocity*(to.t-from.t):
		return 1
	case step < -gate:
		return -1
	}
	return 0
}

// beyond returns how far a reading lies ahead of the pace from another.
func (r *record) beyond(from, to run) float64 { return to.d - from.d - r.velocity*(to.t-from.t) }

// admit adds a reading to the runs, or holds it back. It returns the leap forward that is held, if any.
func (r *record) admit(reading run) *Leap {
	if reading.d += r.carried; r.count <= young && !r.standsOut(reading) {
		if len(r.held) == 0 || math.Abs(reading.d-r.runs.last().d) > jump*r.noise {
			r.release(-1, run{})
		}
		r.runs, r.held = r.runs.with(reading), r.held[:0]
		return nil
	}
	r.retract(reading)
	base, farthest := r.runs.last(), 0.0
	for _, h := range r.held {
		farthest = max(farthest, math.Abs(r.beyond(base, h)))
	}
	if r.way(base, reading) == 0 && (len(r.held) == 0 || math.Abs(r.beyond(base, reading)) < farthest/2) {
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
	if leap != nil {
		if leap.Settled = true; r.noteSlip(size, run{t: to.t, d: to.d - r.carried}) {
			from = -1
		}
	} else if size < 0 && r.count-r.slippedAt < 2*mostHeld && math.Abs(size+r.slip[2].d) < -size/4 { // the last slip was a long outlier
		r.noteOutlier(-size, to.t)
		r.slipped = 0
	}
	r.release(from, base)
}

// standsOut says that a reading of a young record is a vast leap from quiet ones, or stays with such a
// leap. Anything less may be noise that has yet to be learnt.
func (r *record) standsOut(reading run) bool {
	if n := len(r.held); n > 0 {
		return math.Abs(reading.d-r.held[n-1].d) <= jump*r.noise
	}
	return len(r.runs) > 1 && math.Abs(r.runs.last().d-r.runs[0].d) <= jump*r.noise && math.Abs(reading.d-r.runs.last().d) >= collapse*r.noise
}

// retract drops the last few readings if a leap comes back to the one before them. They were an
// outlier, too small or too gradual to be held.
func (r *record) retract(reading run) {
	last := r.runs.last()
	if len(r.held) > 0 || r.way(last, reading) == 0 {
		return
	}
	for n := len(r.runs) - 1; n >= max(1, len(r.runs)-3) && r.runs[n].n == 1; n-- {
		if before := r.runs[n-1]; r.way(before, reading) == 0 && math.Abs(reading.d-before.d) < math.Abs(reading.d-last.d)/2 {
			r.noteOutlier(math.Abs(reading.d-last.d), reading.t)
			r.runs, r.acceleration = r.runs[:n], acceleration{}
			return
		}
	}
}

// leapTo returns nil for a leap backward, and for one that only undoes the last.
func (r *record) leapTo(base, to run, witnesses int) *Leap {
	size := r.beyond(base, to)
	if r.way(base, to) <= 0 || math.Abs(size+r.shift) < max(jump*r.noise, size/20) && r.shift < 0 {
		return nil
	}
	leap := &Leap{Size: size, Velocity: base.velocityTo(to), Stood: witnesses > 0, Familiar: r.proneToOutliers(to.t) && size < 3*r.habit.Outlier}
	if last := r.slip[2]; size < min(2*last.d, collapse*r.noise) && r.follows(size, run{t: to.t, d: to.d - r.carried}) { // it built up since the last
		leap.Velocity = size / (to.t - last.t)
	}
	return leap
}

// release adds the held readings from one on, with the step to that one taken out. From −1, none is.
func (r *record) release(from int, base run) {
	shift := 0.0
	if from >= 0 {
		shift = r.beyond(base, r.held[from])
	}
	for _, h := range r.held[max(0, from):] {
		h.d -= shift
		r.runs = r.runs.with(h)
	}
	if r.carried, r.held = r.carried-shift, r.held[:0]; shift != 0 {
		r.shift = shift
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
