package movement

import (
	"slices"
	"time"
)

// Halt describes a sensor that was moving steadily and has stopped dead. Ground slows down before
// it stops. A sensor that jams, or meets the end of its travel, does not.
//
// A halt is measured in lengths and velocities, not in readings, so it is the same however often the
// sensor is read.
type Halt struct {
	// Since is when it stopped, and Readings is how many readings have stayed there.
	Since    time.Time
	Readings int
	// Band is the distance from the stop within which a reading is only noise.
	Band float64
	// Velocity is that with which it arrived, and Due how far it would have gone since at that velocity.
	Velocity, Due float64
	// LastStep is the step that brought it within the band.
	LastStep float64
	// Creep is how far it may have moved since, given its noise.
	Creep float64
	// Exact says that its readings no longer change at all.
	Exact bool
}

const (
	// bandSigmas, as a multiple of the scatter, holds nearly every reading of a sensor that is still.
	bandSigmas = 4.5
	// The velocity of arrival is taken over the last arrivalBands, and that of the approach over the
	// approachBands before them.
	arrivalBands, approachBands = 3, 20
	// abrupt is the least ratio of those two velocities for a dead stop. Ground that brakes evenly
	// gives 0.45, and ground whose velocity dies away gives 0.2.
	abrupt = 0.6
	// strays is how many runs in a row must lie outside the band to be no outliers.
	strays = 3
)

// Halt says whether a reading, which has yet to be added, stands where the sensor stopped dead. The
// reading of an extensometer is the first axis of the position.
func (k *Tracker) Halt(at time.Time, p Position) (Halt, bool) {
	if k.ahead.isVector {
		return k.ahead.halt(at, run{p: p.Plus(k.ahead.carriedStep)})
	}
	halt, halted := k.ahead.halt(at, run{d: p[0] + k.ahead.carried})
	if halted {
		return halt, true
	}
	return k.astern.halt(at, run{d: k.astern.carried - p[0]})
}

func (r *record) halt(at time.Time, reading run) (Halt, bool) {
	band := r.bandAt(reading)
	first, stop := r.stillSince(reading, band)
	if first == 0 || first == len(r.runs) {
		return Halt{}, false
	}
	outside := r.runs[first-1]
	arrivedBySlip := r.slipped > 1 && r.slip[2].t >= outside.t // rest is usual between slips
	velocity, isAbrupt := r.arrival(first-1, band)
	if arrivedBySlip || !isAbrupt {
		return Halt{}, false
	}

	since, now := r.runs[first].t, at.Sub(r.start).Seconds()
	halt := Halt{
		Since:    r.timeAt(since),
		Readings: stop.n - 1,
		Band:     band,
		Velocity: velocity,
		Due:      velocity * (now - since),
		LastStep: r.distance(outside, stop),
		Exact:    true,
	}
	// The first half may still hold the last of the approach, so the second half shows what has moved.
	moved := r.distance(r.runs.last(), reading)
	farthest := moved
	i := len(r.runs) - 1
	for ; i >= first && r.runs[i].t >= (since+now)/2; i-- {
		moved = r.distance(r.runs[i], reading)
		farthest = max(farthest, moved)
	}
	if i > first && i+1 < len(r.runs) && r.runs[i+1].t > (since+3*now)/4 {
		// Most of the second half is a gap, so what has moved is measured from before it.
		moved = r.distance(r.runs[i], reading)
	}
	halt.Creep = 2 * (moved + min(r.wander[0], band/bandSigmas))
	halt.Exact = farthest < 4*grain
	return halt, true
}

// bandAt returns the distance from a reading within which others are only noise. Ground that surges
// unevenly has a scatter far above its sensor's, and that would hide how it slowed down. So the band
// narrows once there are enough readings at rest to show the sensor's own.
func (r *record) bandAt(reading run) float64 {
	const fewestSteps, mostSteps = 3, 12
	// perStep turns the largest of a few steps of noise into a band that holds nearly all of it.
	const perStep = 2.5
	band := max(r.least, bandSigmas*r.wander[0])
	first, _ := r.stillSince(reading, band)
	steps := min((len(r.runs)-first)/2, mostSteps)
	if steps < fewestSteps {
		return band
	}
	largest := 0.0
	for _, earlier := range slices.Backward(r.runs[len(r.runs)-steps:]) {
		largest = max(largest, r.distance(earlier, reading))
		reading = earlier
	}
	return max(r.least, min(band, perStep*largest))
}

// stillSince returns the first of the latest runs that lie within a band of a reading, or their count
// if none does. It also returns their mean with the reading.
func (r *record) stillSince(reading run, band float64) (first int, mean run) {
	first = len(r.runs)
	mean = reading
	mean.n = 1
	for i := first - 1; i >= 0 && first-i <= strays; i-- {
		next := r.runs[i]
		if r.distance(next, mean) > band {
			continue
		}
		first = i
		mean.n += next.n
		share := float64(next.n) / float64(mean.n)
		mean.d += share * (next.d - mean.d)
		mean.p = mean.p.Plus(next.p.Minus(mean.p).Times(share))
	}
	return first, mean
}

// arrival returns the velocity with which the sensor came to a run, and says whether it had kept up
// the velocity of its approach.
func (r *record) arrival(last int, band float64) (velocity float64, isAbrupt bool) {
	middle := r.runBehind(last, arrivalBands*band)
	from, via, to := r.runs[r.runBehind(middle, approachBands*band)], r.runs[middle], r.runs[last]
	if r.distance(from, via) < arrivalBands*band {
		return 0, false
	}
	velocity = r.distance(via, to) / (to.t - via.t)
	approach := r.distance(from, via) / (via.t - from.t)
	return velocity, velocity >= abrupt*approach
}

// runBehind returns the latest run that is at least a distance behind run i, or else the first.
func (r *record) runBehind(i int, distance float64) int {
	behind := i
	for behind > 0 && r.distance(r.runs[behind], r.runs[i]) < distance {
		behind--
	}
	return behind
}
