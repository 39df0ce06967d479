// Package movement finds velocity, acceleration and a time of failure in a record of displacement.
//
// It has no window in seconds. Every rule looks at runs of 1, 2, 4, ... readings and takes the
// shortest whose movement stands out from the noise, so one set of rules serves a survey a month
// and a reading a second. Lengths are in millimetres and velocities in mm/s.
package movement

import (
	"math"
	"slices"
	"time"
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
type Tracker struct {
	start time.Time
	// runs are the means of neighbouring readings, oldest and longest first.
	runs []run
	// carried makes up for resets, so that displacement goes on from where it was.
	carried float64
	count   int
	noise   float64

	onset time.Time
	// peak is the highest velocity since the onset, and lapse when the acceleration ends if
	// nothing confirms it.
	peak, lapse float64
	// forecasts counts the readings in a row at which the fit has held.
	forecasts int
}

// run is the mean time, in seconds, and the mean displacement of n readings.
type run struct {
	n    int
	t, d float64
}

func (a run) with(b run) run {
	n := a.n + b.n
	share := float64(b.n) / float64(n)
	return run{n, a.t + (b.t-a.t)*share, a.d + (b.d-a.d)*share}
}

func (a run) velocityTo(b run) float64 { return (b.d - a.d) / (b.t - a.t) }

// The rules, as multiples of the noise.
const (
	// significant is a displacement that noise does not explain.
	significant = 5
	// jump is more than an instrument wanders by. As a single step it is a reset if backward, and
	// worth a warning if forward.
	jump = 10
	// collapse is a single step that needs no second reading.
	collapse = 100
)

const (
	runsOfASize = 32
	longestRun  = 1 << 13
)

// Len returns how many readings it has seen.
func (k *Tracker) Len() int { return k.count }

// Noise returns the error of a reading, as last learnt, or 0 before the first.
func (k *Tracker) Noise() float64 { return k.noise }

// Clone returns a tracker that goes on from here by itself.
func (k *Tracker) Clone() *Tracker {
	clone := *k
	clone.runs = slices.Clone(k.runs)
	return &clone
}

// Add takes the next reading, which must be later than the last, and returns the state at it.
// leastNoise is the least error of a reading.
func (k *Tracker) Add(at time.Time, displacement, leastNoise float64) State {
	if k.count++; k.count == 1 {
		k.start = at
	}
	next := run{1, at.Sub(k.start).Seconds(), displacement + k.carried}
	var state State
	k.noise, state.Interval = k.scatter(leastNoise)
	if n := len(k.runs); n > 0 && k.reset(displacement, next.d-k.runs[n-1].d) {
		k.carried, next.d = k.carried+k.runs[n-1].d-next.d, k.runs[n-1].d
	}
	k.runs = append(k.runs, next)
	k.thin()
	size := 0
	state.Velocity, size, state.Unconfirmed = k.velocity()
	state.Onset = k.accelerate(state, size)
	state.Forecast = k.forecast(state)
	return state
}

// reset says that a step is the instrument being set again: a jump backward, or a clear step of
// either sign that lands on zero.
func (k *Tracker) reset(reading, step float64) bool {
	return step < -jump*k.noise || (math.Abs(step) > significant*k.noise && math.Abs(reading) <= k.noise)
}

// thin merges the oldest two runs of any size of which there are too many.
func (k *Tracker) thin() {
	for end, size := len(k.runs), 1; end > runsOfASize; size *= 2 {
		first := end - runsOfASize - 1
		if k.runs[first].n != size {
			return
		}
		if size == longestRun {
			k.runs = slices.Delete(k.runs, first, first+1)
			return
		}
		k.runs = slices.Replace(k.runs, first, first+2, k.runs[first].with(k.runs[first+1]))
		end = first + 1
	}
}

// scatter measures the noise by how far each recent reading lies off the line through its
// neighbours, which steady movement does not change. It also returns their usual interval.
func (k *Tracker) scatter(least float64) (noise float64, interval time.Duration) {
	var offs, gaps [runsOfASize]float64
	recent := k.runs[max(0, len(k.runs)-runsOfASize+1):]
	for i := 1; i < len(recent); i++ {
		gaps[i-1] = recent[i].t - recent[i-1].t
		if i > 1 {
			a, b, c := recent[i-2], recent[i-1], recent[i]
			offs[i-2] = math.Abs(b.d - a.d - a.velocityTo(c)*(b.t-a.t))
		}
	}
	if n := len(recent) - 1; n > 0 {
		slices.Sort(gaps[:n])
		interval = seconds(gaps[n/2])
	}
	if n := len(recent) - 2; n >= 8 {
		// For Gaussian noise σ the median is 0.6745·σ·√1.5.
		slices.Sort(offs[:n])
		return max(least, offs[n/2]/0.826), interval
	}
	return least, interval
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// boxes fills dst, oldest first, with the means of the latest groups of about size readings each.
// It reports false if the record is too short.
func (k *Tracker) boxes(dst []run, size int) bool {
	next := len(k.runs) - 1
	for i := len(dst) - 1; i >= 0; i-- {
		if next < 0 {
			return false
		}
		dst[i] = k.runs[next]
		for next--; next >= 0 && dst[i].n+k.runs[next].n/2 < size; next-- {
			dst[i] = k.runs[next].with(dst[i])
		}
		if 2*dst[i].n <= size {
			return false
		}
	}
	return true
}

// velocity returns that of the shortest run of readings that moved in both its halves, and the
// size of its groups.
func (k *Tracker) velocity() (velocity float64, size int, unconfirmed bool) {
	var b [3]run
	// bound keeps movement that has since stopped from showing in a long run.
	bound := math.Inf(1)
	for size = 1; k.boxes(b[:], size); size *= 2 {
		moved := b[2].d - b[0].d
		if moved > significant*k.noise && min(b[1].d-b[0].d, b[2].d-b[1].d) > min(significant*k.noise, moved/4) {
			// The later half counts if it is clear by itself, so a change shows a reading sooner.
			if velocity = b[0].velocityTo(b[2]); b[2].d-b[1].d > significant*k.noise {
				velocity = b[1].velocityTo(b[2])
			}
			if velocity > bound {
				return 0, size, false
			}
			return velocity, size, false
		}
		if step := b[2].d - b[1].d; size == 1 && step > jump*k.noise {
			return b[1].velocityTo(b[2]), 1, step < collapse*k.noise
		}
		bound = min(bound, (max(0, b[2].d-b[1].d)+significant*k.noise)/(b[2].t-b[1].t))
	}
	if n := len(k.runs); n == 2 && k.runs[1].d-k.runs[0].d > significant*k.noise {
		return k.runs[0].velocityTo(k.runs[1]), 1, k.runs[1].d-k.runs[0].d < collapse*k.noise
	}
	return 0, size, false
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
