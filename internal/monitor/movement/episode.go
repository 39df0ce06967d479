package movement

import "time"

// Rules are a Slope's settings. Warning and Critical are velocities, and Noise the least error of a reading.
type Rules struct {
	Warning, Critical, Noise float64
	Horizon                  time.Duration
}

// Level is a danger.
type Level int

// The levels.
const (
	Calm Level = iota
	Warning
	Critical
)

// Reason is the rule that calls for a danger.
type Reason string

// The reasons.
const (
	// Moving is at or over a velocity of the rules, and Leapt the same by one leap.
	Moving Reason = "Moving"
	Leapt  Reason = "Leapt"
	// Accelerating is always a Warning.
	Accelerating Reason = "Accelerating"
	// Due is a forecast within the horizon.
	Due Reason = "Due"
	// Surging is a lasting speed-up to many times the usual pace.
	Surging Reason = "Surging"
	// Together is an acceleration that other sensors share.
	Together Reason = "Together"
)

// Episode is how one sensor's dangers stand. Its JSON is stored in status.
type Episode struct {
	// Holds are the Warning and the Critical.
	Holds [2]Hold `json:"holds,omitzero"`
	// At is the time of the last reading.
	At time.Time `json:"at,omitzero"`
	// Fast counts the latest readings that were at a surge's pace, and Gained is how far the ground has gone at over half of it.
	Fast   int     `json:"fast,omitempty"`
	Gained float64 `json:"gained,omitempty"`
	// Accepted is a velocity that a person has seen and released.
	Accepted float64 `json:"accepted,omitempty"`
}

// Hold is a danger that stands, if it has a Reason.
type Hold struct {
	Reason Reason    `json:"reason,omitempty"`
	Since  time.Time `json:"since,omitzero"`
	// Velocity is that at which it began, Noise the error then, and Limit the setting that it passed.
	Noise    float64 `json:"noise,omitempty"`
	Velocity float64 `json:"velocity,omitempty"`
	Limit    float64 `json:"limit,omitempty"`
	// Until is when it ends, if the ground stays slow.
	Until time.Time `json:"until,omitzero"`
}

const (
	// A surge is at surgeRatio times the usual pace, and surgeFloor times the velocity of Warning, for
	// surgeReadings. By then it has gained surgeGain times the least noise.
	surgeRatio, surgeFloor, surgeReadings, surgeGain = 8, 2.5, 3, 30
	// sharedRatio times the usual pace is enough when several sensors agree.
	sharedRatio = 3
)

// reaches says that the velocity is at a limit, and cannot be under half of it.
func (s *State) reaches(limit float64) bool {
	return !s.Unconfirmed && s.Velocity >= limit && s.Velocity-s.Error >= limit/2
}

func (e *Episode) surge(s State, rules Rules) float64 {
	return max(surgeRatio*s.Habit.Usual, surgeFloor*rules.Warning, 2*e.Accepted)
}

// Step takes in the state at a reading.
func (e *Episode) Step(s State, at time.Time, rules Rules) {
	surge := e.surge(s, rules)
	if e.Fast++; !s.reaches(surge) {
		e.Fast = 0
	}
	if s.Velocity < surge/2 {
		e.Gained = 0
	} else if !e.At.IsZero() && !s.Unconfirmed {
		e.Gained += s.Velocity * at.Sub(e.At).Seconds()
	}
	unseen := at.Sub(e.At) - 2*s.Interval
	if e.At = at; s.Velocity+s.Error < e.Accepted/2 {
		e.Accepted = 0
	}
	for i := range e.Holds {
		// Rule of safety 11: Critical never lapses while the ground could be as fast as when it began.
		switch h := &e.Holds[i]; {
		case h.Reason == "":
		case h.stands(s, Level(i+1)):
			h.Until = at.Add(s.hold(Level(i + 1)))
		case unseen > s.Interval: // a gap is no evidence
			h.Until = h.Until.Add(unseen)
		case !at.Before(h.Until):
			*h = Hold{}
		}
	}
	e.Judge(s, rules)
}

// Skip takes in a reading that is no evidence that the ground has slowed, so no hold runs down.
func (e *Episode) Skip(at time.Time) {
	for i := range e.Holds {
		if e.Holds[i].Reason != "" && at.After(e.At) {
			e.Holds[i].Until = e.Holds[i].Until.Add(at.Sub(e.At))
		}
	}
	e.At = at
}

func (h *Hold) stands(s State, level Level) bool {
	unseen := (level == Critical || s.Noise > 2*h.Noise) && s.Velocity+s.Error >= h.Velocity
	return h.Reason != Leapt && (s.Velocity >= h.Velocity/2 && !s.Unconfirmed || unseen || level == Critical && s.Leap != nil)
}

// hold is how long the ground must stay slow for a danger to end. Episodes closer than that are one.
func (s *State) hold(level Level) time.Duration {
	long := min(max(20*s.Interval, 4*s.Span), max(30*24*time.Hour, 2*s.Interval))
	if level == Critical {
		return max(long/4, s.Interval)
	}
	return long
}

// Judge begins the dangers that the last reading calls for, and ends those whose setting has been relaxed.
func (e *Episode) Judge(s State, rules Rules) {
	for i, h := range e.Holds {
		level := Level(i + 1)
		if !h.isRelaxedBy(rules, level) {
			continue
		}
		limit := rules.limitOf(level, h.Reason)
		if h.Reason == Moving && s.Velocity+s.Error >= limit { // the ground may be past the new limit too
			e.Holds[i].Limit = limit
			e.Holds[i].Velocity = limit
		} else {
			e.Holds[i] = Hold{}
		}
	}
	if level, reason := e.Call(s, rules); level > Calm {
		e.raise(level, reason, s, rules)
	}
}

// isRelaxedBy says that the rules now ask more of the ground than those under which the hold began:
// a higher velocity, or a failure that is nearer. Stricter rules would have raised it too.
func (h *Hold) isRelaxedBy(rules Rules, level Level) bool {
	limit := rules.limitOf(level, h.Reason)
	if h.Reason == Due {
		return limit < h.Limit
	}
	return limit > h.Limit
}

func (r Rules) limitOf(level Level, reason Reason) float64 {
	switch {
	case reason == "" || reason == Accelerating:
		return 0
	case reason == Due:
		return r.Horizon.Seconds()
	case level == Critical && (reason == Moving || reason == Leapt):
		return r.Critical
	}
	return r.Warning
}

// Call returns what a state calls for by itself, with no hold.
func (e *Episode) Call(s State, rules Rules) (Level, Reason) {
	leap := Leap{}
	if s.Leap != nil {
		leap = *s.Leap
	}
	switch {
	case s.reaches(rules.Critical):
		return Critical, Moving
	case s.Collapsed() && leap.Velocity >= min(rules.Critical, e.surge(s, rules)):
		return Critical, Leapt
	case e.ForecastDue(s, rules):
		return Critical, Due
	case e.Fast >= surgeReadings && e.Gained >= max(surgeGain*rules.Noise, significant*s.Noise):
		return Critical, Surging
	case s.reaches(rules.Warning):
		return Warning, Moving
	case !s.Onset.IsZero():
		return Warning, Accelerating
	// A lone reading warns only if it is startling, or if the next is days away.
	case leap.Velocity >= rules.Warning && (leap.Stood || leap.Size >= collapse*s.Noise && !leap.Familiar || s.Interval.Seconds() > 1.5*day):
		return Warning, Leapt
	// A young record has no leaps, since its noise is not yet known.
	case s.Unconfirmed && s.Unjudged != TooNoisy && s.Interval.Seconds() > 1.5*day && s.Velocity-s.Error >= rules.Warning:
		return Warning, Leapt
	}
	return Calm, ""
}

// Collapsed says that the ground has leapt further than a knock would take it, and stayed there.
func (s *State) Collapsed() bool {
	return s.Leap != nil && s.Leap.Stood && (!s.Leap.Familiar || s.Leap.Settled) && s.Leap.Size >= collapse*s.Noise
}

// ForecastDue says that a state at the last reading forecasts a failure soon enough to be Critical.
func (e *Episode) ForecastDue(s State, rules Rules) bool { return s.due(e.At, rules) }

// due says that failure is forecast within the horizon, or within three readings, by ground that really moves.
func (s *State) due(now time.Time, rules Rules) bool {
	f, horizon := s.Forecast, max(rules.Horizon, 3*s.Interval)
	return f != nil && f.Earliest.Sub(now) <= horizon && f.Time.Sub(now) <= horizon*3/2 &&
		(s.Velocity >= min(2*rules.Warning, jump*rules.Noise/day) || s.Velocity*s.Interval.Seconds() > 20*s.Noise)
}

func (e *Episode) raise(level Level, reason Reason, s State, rules Rules) {
	for l := Warning; l <= level; l++ {
		h := &e.Holds[l-1]
		next := Hold{Reason: reason, Since: e.At, Velocity: s.Velocity, Noise: s.Noise, Until: e.At.Add(s.hold(l))}
		switch {
		case reason == Leapt:
		case l == Warning && s.Velocity >= rules.Warning:
			next.Reason, next.Velocity = Moving, rules.Warning
		case l == Warning:
			next.Reason = Accelerating
		case reason == Moving:
			next.Velocity = rules.Critical
		}
		if next.Limit = rules.limitOf(l, next.Reason); h.Reason == "" || h.Reason == Leapt && reason != Leapt {
			*h = next
		} else if next.Until.After(h.Until) {
			h.Until = next.Until
		}
	}
}

// Level returns the danger that stands.
func (e *Episode) Level() Level {
	level := Critical
	for level > Calm && e.Holds[level-1].Reason == "" {
		level--
	}
	return level
}

// Concurs says that the sensor accelerates clearly enough for another that does so to make both Critical.
func (e *Episode) Concurs(s State, rules Rules) bool {
	return !s.Onset.IsZero() && s.reaches(max(rules.Warning, sharedRatio*s.Habit.Usual, 2*e.Accepted))
}

// Concur makes it Critical, since other sensors accelerate too.
func (e *Episode) Concur(s State, rules Rules) { e.raise(Critical, Together, s, rules) }

// Release ends the holds on a person's word. Short of the velocities in the rules and of a forecast
// that is due, the ground must double its velocity to be Critical again.
func (e *Episode) Release(s State, rules Rules) {
	*e = Episode{At: e.At, Accepted: s.Velocity}
	e.Judge(s, rules)
}
