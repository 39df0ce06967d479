package simulator

import (
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// Movement is beyond doubt when it has exceeded a velocity by velocityExcess between each of at least
// leastIntervals pairs of readings in a row, and has come to leastTravel without its longest step. That is
// more than the yearly cycle which the product disregards.
const (
	velocityExcess = 1.3
	leastIntervals = 4
	leastTravel    = 40 // mm
	// clearStep is a step between two readings that no noise hides, in mm.
	clearStep = 10
)

// travel is how far an instrument truly moved from one tick to another, in mm.
func (sc *script) travel(i instrument, from, to int) float64 {
	if i.Kind == extensometer || i.Kind == prism {
		return sc.world[to].path - sc.world[from].path
	}
	return sc.world[to].shift.distanceTo(sc.world[from].shift)
}

// trueVelocity is in mm a day.
func (sc *script) trueVelocity(i instrument, from, to int) float64 {
	return sc.travel(i, from, to) * float64(day) / float64(time.Duration(to-from)*sc.Tick)
}

// showsRunning says that the last of some readings are valid, come from a sound instrument, and show
// the ground to be faster than a velocity. Readings from before a time do not count.
func (r *run) showsRunning(i instrument, readings []sensors.Reading, velocity float64, since time.Time) bool {
	if len(readings) == 0 {
		return false
	}
	usable := func(reading sensors.Reading) bool {
		return isValid(reading) && reading.Time.After(since) && r.receiptOf(i.Name, reading.Time).fault == nil
	}
	newest := readings[len(readings)-1]
	last := r.receiptOf(i.Name, newest.Time)
	if !usable(newest) || last.oldImport {
		return false
	}
	later := last.tick
	var longestStep, newestStep float64
	for intervals := 1; intervals < len(readings); intervals++ {
		reading := readings[len(readings)-1-intervals]
		tick := r.receiptOf(i.Name, reading.Time).tick
		if !usable(reading) || r.trueVelocity(i, tick, later) < velocityExcess*velocity {
			return false
		}
		longestStep = max(longestStep, r.travel(i, tick, later))
		if intervals == 1 {
			newestStep = longestStep
		}
		if intervals >= leastIntervals && r.travel(i, tick, last.tick)-longestStep >= leastTravel {
			// The tail of a surge can be lost in the noise.
			return newestStep >= min(clearStep, longestStep/2)
		}
		later = tick
	}
	return false
}

// movementKnownSince is the time from which the product can be held to an instrument's record. The
// release of a sensor may begin its record anew, and a restart with the store away has lost it.
func (r *run) movementKnownSince() time.Time {
	if r.store.away && r.restartedAt.After(r.sensorReleasedAt) {
		return r.restartedAt
	}
	return r.sensorReleasedAt
}
