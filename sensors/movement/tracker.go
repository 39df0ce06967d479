// Package movement finds velocity, acceleration and a time of failure in a record of displacement.
//
// One set of rules serves a survey a month and a reading a second. Outliers, resets and thermal cycles
// add no movement. Lengths are in millimetres and velocities in mm/s.
package movement

import (
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
)

// State describes the movement at one reading.
type State struct {
	// Velocity is 0 when it is lost in the noise.
	Velocity float64
	// Unconfirmed says that Velocity rests on a single step, which may be a knock to the sensor.
	Unconfirmed bool
	// Onset is when the present acceleration began, or zero.
	Onset    time.Time
	Forecast *Forecast
	// Interval is the usual time between readings.
	Interval time.Duration
}

// Forecast is the time at which inverse velocity, falling in a straight line, reaches zero
// (Fukuzono 1985).
type Forecast struct {
	Time, Earliest, Latest time.Time
	// Quality is the fit's R².
	Quality float64
}

// Worse says whether s is more alarming than other.
func (s State) Worse(other State) bool {
	if a, b := s.Forecast != nil, other.Forecast != nil; a != b {
		return a
	}
	if s.Unconfirmed != other.Unconfirmed && s.Velocity > 0 && other.Velocity > 0 {
		return other.Unconfirmed
	}
	return s.Velocity > other.Velocity
}

// Tracker follows one record. Its memory is bounded, and its zero value is ready to use.
type Tracker struct{ inner movement.Tracker }

// Len returns how many readings it has seen.
func (k *Tracker) Len() int { return k.inner.Len() }

// Noise returns the error of a reading, as last learnt, or 0 before the first.
func (k *Tracker) Noise() float64 { return k.inner.Noise() }

// Clone returns a tracker that goes on from here by itself.
func (k *Tracker) Clone() *Tracker { return &Tracker{*k.inner.Clone()} }

// Add takes the next reading, which must be later than the last, and returns the state at it.
// leastNoise is the least error of a reading. Readings that fall have no velocity.
func (k *Tracker) Add(at time.Time, displacement, leastNoise float64) State {
	s := k.inner.Add(at, displacement, leastNoise)
	if s.Backwards {
		return State{Interval: s.Interval}
	}
	state := State{Velocity: s.Velocity, Unconfirmed: s.Unconfirmed, Onset: s.Onset, Forecast: (*Forecast)(s.Forecast), Interval: s.Interval}
	if s.Leap != nil && !s.Leap.Settled {
		state.Velocity, state.Unconfirmed = s.Leap.Velocity, !s.Collapsed()
	}
	return state
}

// Class returns the class of a velocity after Cruden and Varnes (1996), as a word such as "VerySlow".
func Class(velocity float64) string {
	names := [...]string{"ExtremelySlow", "VerySlow", "Slow", "Moderate", "Rapid", "VeryRapid", "ExtremelyRapid"}
	class := 0
	for bound := VerySlow; velocity >= bound*(1-1e-9) && class < len(names)-1; bound *= 100 {
		class++
	}
	return names[class]
}

// VerySlow is where the second class begins, at 16 mm a year. Each later one begins at 100 times
// the one before.
const VerySlow = 5e-7
