// Package movement finds velocity, acceleration and a time of failure in a record of displacement, and
// says what danger they call for.
//
// It has almost no window in seconds. It looks at groups of 1, 2, 4, ... readings, and takes the longest
// that the shorter ones do not contradict. So one set of rules serves a survey a month and a reading a
// second. Lengths are in millimetres, and velocities in mm/s.
package movement

import (
	"slices"
	"time"
)

// State describes the movement at one reading. Its JSON is stored in status.
type State struct {
	// Velocity is 0 when it is lost in the noise. The true one is within Error of it.
	Velocity float64 `json:"velocity,omitempty"`
	Error    float64 `json:"error,omitempty"`
	// Unconfirmed says that one step could explain Velocity.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
	// Span is how long the ground takes to move by more than the noise.
	Span time.Duration `json:"span,omitempty"`
	// Interval is the usual time between readings, and Noise the error of one.
	Interval time.Duration `json:"interval,omitempty"`
	Noise    float64       `json:"noise,omitempty"`
	// Onset is when the present acceleration began, or zero.
	Onset    time.Time `json:"onset,omitzero"`
	Forecast *Forecast `json:"forecast,omitempty"`
	Leap     *Leap     `json:"leap,omitempty"`
	// Backwards says that the readings fall steadily. All else then describes that fall.
	Backwards bool `json:"backwards,omitempty"`
	// Unjudged says why a record that shows no movement could be hiding some.
	Unjudged Unjudged `json:"unjudged,omitempty"`
	Habit    Habit    `json:"habit,omitzero"`
}

// Unjudged is why a record says nothing yet.
type Unjudged string

// The reasons.
const (
	TooShort Unjudged = "TooShort"
	TooNoisy Unjudged = "TooNoisy"
)

// Habit is what a long record teaches, and the part that is read back after a restart may not.
type Habit struct {
	// Usual is the slope's own pace, over a record of some Length.
	Usual  float64       `json:"usual,omitempty"`
	Length time.Duration `json:"length,omitempty"`
	// Swing is the velocity that the daily cycle can reach.
	Swing float64 `json:"swing,omitempty"`
	// Outlier is the largest of late, and OutlierAt when the last was.
	Outlier   float64   `json:"outlier,omitempty"`
	OutlierAt time.Time `json:"outlierAt,omitzero"`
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

// Tracker follows one record, of lengths or of positions. Its memory is bounded, and its zero value is ready to use.
type Tracker struct {
	// astern is the record with its sign turned, so that a sensor which was fitted the wrong way round still alarms.
	// Positions need none.
	ahead, astern record
	// receding counts the readings in a row at which astern has moved.
	receding  int
	backwards bool
}

// Len returns how many readings it has seen.
func (k *Tracker) Len() int { return k.ahead.count }

// Noise returns the error of a reading, as last learnt, or 0 before the first.
func (k *Tracker) Noise() float64 { return k.ahead.noise }

// Clone returns a tracker that goes on from here by itself.
func (k *Tracker) Clone() *Tracker {
	clone := *k
	for _, r := range []*record{&clone.ahead, &clone.astern} {
		r.runs, r.raw, r.held = slices.Clone(r.runs), slices.Clone(r.raw), slices.Clone(r.held)
	}
	return &clone
}

// Recall gives it the habit of a record that may have been longer than its own.
func (k *Tracker) Recall(h Habit) {
	if h.Length > k.ahead.habit.Length {
		k.ahead.habit = h
		k.astern.habit.Swing = h.Swing
	}
}

// Footing returns the lowest of the last few readings, to which the end of an outlier may fall back.
// With strict set, only those count that came before a leap which has yet to settle.
func (k *Tracker) Footing(strict bool) float64 {
	r, count := &k.ahead, mostHeld
	if strict {
		count = len(r.held) + 1
	}
	recent := r.raw[max(0, len(r.raw)-count):]
	lowest := recent[0].d
	for _, reading := range recent {
		lowest = min(lowest, reading.d)
	}
	return lowest
}

// Revisits says that a position is within a distance of one of the last few, as at the end of an outlier.
func (k *Tracker) Revisits(p Position, distance float64) bool {
	recent := k.ahead.raw[max(0, len(k.ahead.raw)-mostHeld):]
	return slices.ContainsFunc(recent, func(reading run) bool { return reading.p.Distance(p) <= distance })
}

// AddPosition is [Tracker.Add] for a sensor that may move in any direction. A tracker takes positions
// or lengths, never both.
func (k *Tracker) AddPosition(at time.Time, p Position, leastNoise float64) State {
	k.ahead.isVector = true
	return k.ahead.add(at, run{p: p}, leastNoise)
}

const (
	// recession is how many readings in a row must show a fall: more than the end of an outlier takes.
	recession = 5
	// drift, in mm/s for each millimetre of noise, is a fall of 0.25 mm a day: more than the seasons give.
	drift = 0.25 / day
)

// Add takes the next reading, which must be later than the last, and returns the state at it.
// leastNoise is the least error of a reading.
func (k *Tracker) Add(at time.Time, displacement, leastNoise float64) State {
	state := k.ahead.add(at, run{d: displacement}, leastNoise)
	mirrored := k.astern.add(at, run{d: -displacement}, leastNoise)
	if k.receding++; state.Velocity > 0 || mirrored.Velocity < drift*leastNoise/2 || mirrored.Unconfirmed && !k.backwards {
		k.receding = 0
	}
	k.backwards = k.receding > 0 && (k.backwards || k.astern.runsAway()) ||
		k.receding >= recession && mirrored.Velocity-mirrored.Error > drift*leastNoise && (k.astern.slipped >= len(k.astern.slip) || k.astern.steady(mirrored))
	if k.backwards {
		mirrored.Backwards, mirrored.Leap = true, nil
		return mirrored
	}
	return state
}

// record is a record of displacement that is only believed to grow.
type record struct {
	start time.Time
	count int
	least float64
	// runs are the readings with their leaps taken out, and raw the last few as they came.
	runs runs
	raw  []run
	kept [scales]latestGroups
	scatter
	breath
	leaps
	acceleration
	vector
	habit Habit
	// last is the state at the last reading that was not held back.
	last State
}

// The spans of time that the rules know, in seconds.
const day, year = 86400, 365.25 * 86400

// A record is too short to judge under fewest readings. While it is young, its noise is not yet known.
const fewest, young = 4, 8

// add takes a reading that has only its d, or only its p.
func (r *record) add(at time.Time, reading run, least float64) State {
	if r.count++; r.count == 1 {
		r.start = at
	}
	reading.n = 1
	reading.t = at.Sub(r.start).Seconds()
	if r.least = least; len(r.raw) == recent {
		r.raw = slices.Delete(r.raw, 0, 1)
	}
	r.raw = append(r.raw, reading)
	if r.isVector {
		r.turnTo(Position{}) // measures the new reading along the present heading
	}
	if r.count > young {
		r.learnNoise(r.raw)
	}
	if r.isVector {
		r.faceLeap(reading)
		reading.d = reading.p.dot(r.heading)
	}
	leap := r.admit(reading)
	if r.count <= young { // among so few, a leap would pass for noise
		r.learnNoise(r.runs)
	}
	if len(r.held) == 0 {
		before := r.last.Unjudged
		if r.isVector {
			r.faceMovement()
		}
		r.learnWander()
		r.learnBreath()
		r.learnPace()
		if r.last = r.withSlips(r.pace()); !r.last.Unconfirmed {
			r.velocity = r.last.Velocity
			r.course = r.heading
		}
		r.last.Onset = r.accelerate(r.last)
		r.last.Forecast = r.forecast(r.last)
		r.last.Unjudged = r.unjudged(r.last, before)
	}
	r.last.Interval, r.last.Noise, r.last.Habit = seconds(r.interval), r.noise, r.habit
	state := r.last
	state.Leap = leap
	return state
}

func (r *record) timeAt(t float64) time.Time { return r.start.Add(seconds(t)) }

func seconds(s float64) time.Duration { return time.Duration(min(s, 100*year) * float64(time.Second)) }
