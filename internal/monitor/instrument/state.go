package instrument

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// State is all that is known of one instrument under one definition. It is a plain value: what it
// points to is replaced and never changed, so a copy goes on by itself.
type State struct {
	Track
	// Displacement is nil but for an instrument of movement.
	Displacement *Displacement
	// SetAside says that it has failed, and that a person has released what its last valid reading
	// showed. That reading no longer counts.
	SetAside bool
	// ReleasedAt is the time of its last reading when a release last acted on it.
	ReleasedAt time.Time
	// Recalibrated is the time of its last reading under an earlier calibration.
	Recalibrated time.Time
	// Withdrawn is the last spell that an instrument of movement spent out of service.
	Withdrawn Withdrawal
	// Lag is how long its last reading took to arrive.
	Lag time.Duration
	// Origin is how its last reading came.
	Origin Origin

	// sawNew says that it has had a reading that no earlier run of the program judged, and
	// newlySuspect that its doubt rests on such a reading.
	sawNew, newlySuspect bool
}

// Origin says how a reading came to be judged.
type Origin int8

// The origins.
const (
	// Recalled readings were judged by an earlier run of the program, and are read back from the store.
	Recalled Origin = iota
	// Fresh readings are judged for the first time. Only they can raise an alarm in the past.
	Fresh
	// Archived readings were imported long after their time. Each counts only until it would have gone stale.
	Archived
)

// NewState returns the state of an instrument that has had no reading.
func NewState(d *Definition) State {
	if d.Sensor.Kind.Moves() {
		return State{Displacement: &Displacement{}}
	}
	return State{}
}

// Take judges the next reading, and says whether it is valid. It ignores one that is no later than
// the last valid reading.
func (s *State) Take(d *Definition, r *sensors.Reading, origin Origin, lag time.Duration) (valid bool) {
	if s.Good != nil && !r.Time.After(s.Good.Time) {
		return false
	}
	if r.RawOnly {
		s.Latest = r
		return false
	}
	if origin == Archived && s.Good != nil && s.Origin != Archived {
		origin = Recalled // it continues a record that was watched
	}
	if origin != Archived && s.ArchiveEnded(d, r.Time) {
		s.leaveArchive()
	}
	if origin == Recalled && s.wasValidBefore(r) && !s.wouldBeValid(d, r) {
		s.Release()
	}
	valid = s.judge(d, r)
	if s.Doubt != nil && s.Doubt.Since.Equal(r.Time) {
		s.newlySuspect = origin == Fresh || s.Origin == Fresh
	}
	s.Origin = origin
	s.Lag = lag
	s.sawNew = s.sawNew || origin == Fresh
	if valid {
		s.SetAside = false // new evidence replaces the release
	}
	return valid
}

func (s *State) judge(d *Definition, r *sensors.Reading) (valid bool) {
	switch {
	case d.Well != nil:
		return s.JudgeWater(d.Well, r)
	case s.Displacement != nil:
		return s.judgeMovement(d, r)
	case r.Kind == sensors.Barometer:
		return s.JudgeAir(r)
	}
	return s.Judge(r)
}

func (s *State) judgeMovement(d *Definition, r *sensors.Reading) (valid bool) {
	last := s.Last()
	if d.Sensor.OutOfService && last != nil {
		s.Withdrawn.extend(last.Time, r.Time)
	}
	s.Displacement = s.Displacement.Clone()
	if last != nil && s.Withdrawn.liesBetween(last.Time, r.Time) {
		// People may have moved or reset it, so what it showed before says nothing of this reading.
		s.Refit()
		s.Displacement = &Displacement{}
	}
	return s.Displacement.Judge(&s.Track, d.Sensor, d.Rules, r)
}

// wasValidBefore says that a stored reading of a suspect instrument was found valid when it came.
// The reason, such as a release, is not in the store.
func (s *State) wasValidBefore(r *sensors.Reading) bool {
	if s.Doubt == nil || s.newlySuspect || !r.Time.After(s.Doubt.Last) {
		return false
	}
	wasJudged := r.Calibration != 0 && !r.Imported
	return wasJudged && r.Suspect == "" && !r.Kind.Moves()
}

// wouldBeValid says that a reading ends a doubt by itself, so that the suspect ones before it stay so.
func (s *State) wouldBeValid(d *Definition, r *sensors.Reading) bool {
	trial := *s
	return trial.judge(d, r)
}

// ArchiveEnded says that nothing has come from it but an archive, whose last reading is stale by some time.
func (s *State) ArchiveEnded(d *Definition, at time.Time) bool {
	last := s.Last()
	return s.Origin == Archived && last != nil && at.Sub(last.Time) >= d.Sensor.StaleAfter
}

// leaveArchive forgets the doubts and the alarms of long ago. The ground's usual velocity still holds.
func (s *State) leaveArchive() {
	s.Track = Track{}
	if s.Displacement != nil {
		s.Displacement = s.Displacement.Clone()
		s.Displacement.Episode = movement.Episode{}
	}
}

// Counted returns the reading that speaks for the instrument at some time, or nil. One that is
// silent or suspect keeps its last valid reading.
func (s *State) Counted(d *Definition, at time.Time) *sensors.Reading {
	if s.SetAside || s.ArchiveEnded(d, at) {
		return nil
	}
	return s.Good
}

// FreshUntil returns when its last reading goes stale. It returns zero if it has no valid reading
// that counts, or is suspect.
func (s *State) FreshUntil(d *Definition) time.Time {
	if s.Good == nil || s.Doubt != nil || s.SetAside {
		return time.Time{}
	}
	return s.Good.Time.Add(d.Sensor.StaleAfter)
}

// FailedAt returns when it became suspect, or else when it goes stale. It needs a valid reading.
func (s *State) FailedAt(d *Definition) time.Time {
	if s.Doubt != nil {
		return s.Doubt.Since
	}
	return s.Good.Time.Add(d.Sensor.StaleAfter)
}

// SetReadingAside stops counting a failed instrument's last valid reading, since a person has released it.
func (s *State) SetReadingAside() {
	s.SetAside = true
	s.ReleasedAt = s.Last().Time
	if s.Doubt != nil && s.Doubt.Since.After(s.ReleasedAt) {
		s.ReleasedAt = s.Doubt.Since
	}
	if s.Displacement != nil {
		s.Displacement = s.Displacement.Clone()
		// The record stays, so that what it reads next is judged against where it was.
		was := s.Displacement.Motion
		s.Displacement.Motion = movement.State{Interval: was.Interval, Noise: was.Noise, Habit: was.Habit}
		s.Displacement.Episode = movement.Episode{}
		s.Displacement.Halted = false
	}
}

// AcceptMovement takes a person's word that the movement seen so far is no longer cause for alarm.
// What the present velocity calls for by itself still stands.
func (s *State) AcceptMovement(d *Definition) {
	if s.Displacement.Halted {
		// No reading shows its velocity any more. Nor may it pass for still, since it may have jammed.
		s.doubt(s.Good, stoppedDead(s.Good, s.Good.Time, jump*s.Displacement.noise(d.Sensor)))
		s.SetReadingAside()
		return
	}
	s.ReleasedAt = s.Last().Time
	s.Displacement = s.Displacement.Clone()
	s.Displacement.Motion.Leap = nil
	if s.Displacement.resumed { // that velocity is from an earlier record, so no valid reading shows it now
		s.Displacement.Motion = movement.State{Unjudged: movement.TooShort}
		s.Displacement.resumed = false
	}
	s.Displacement.Episode.Release(s.Displacement.Motion, d.Rules)
}

// Concur makes Critical some instruments that accelerate together. If one of them has had a new
// reading, the alarm counts as new for them all, so that [State.Recall] keeps it.
func Concur(together []*State, rules movement.Rules) {
	isNew := slices.ContainsFunc(together, func(s *State) bool { return s.sawNew })
	for _, s := range together {
		s.sawNew = isNew
		s.Displacement = s.Displacement.Clone()
		s.Displacement.Episode.Concur(s.Displacement.Motion, rules)
	}
}

// AcceptSuspect takes a person's word that a suspect instrument reads rightly. The record of one of
// movement begins again, and what it showed before stands until there are readings enough to replace it.
func (s *State) AcceptSuspect(d *Definition) {
	accepted := s.Release()
	if accepted == nil {
		return
	}
	s.SetAside = false
	s.ReleasedAt = accepted.Time
	if s.Displacement != nil {
		s.Refit()
		s.Displacement = s.Displacement.Clone()
		s.Displacement.Restart(d.Sensor, accepted)
	}
}

// Recall joins the state that is on record to this one, which was worked out again from stored and
// late readings up to the same time. The record counts, unless the late readings add to it.
func (s *State) Recall(recorded State) {
	again := *s
	*s = recorded
	s.sawNew, s.newlySuspect = false, false
	if s.Origin == Fresh {
		s.Origin = Recalled
	}
	last := again.Last()
	if recorded.Good == nil || last == nil || !last.Time.Equal(recorded.Good.Time) {
		return
	}
	switch {
	case again.newlySuspect && again.Doubt != nil && !recorded.vouchedSince(again.Doubt.Since):
		*s = again
	case again.Displacement != nil && again.Doubt == nil:
		s.Displacement = joinedDisplacement(&again, &recorded)
	}
}

// vouchedSince says that a person has released or recalibrated the instrument since some time.
func (s *State) vouchedSince(at time.Time) bool {
	return s.SetAside || !s.Released.Before(at) || !s.Recalibrated.Before(at)
}

// joinedDisplacement takes the longer record, and the more alarming findings.
func joinedDisplacement(again, recorded *State) *Displacement {
	own, known := again.Displacement, recorded.Displacement
	if level := own.Episode.Level(); again.sawNew && level > known.Episode.Level() {
		if own.Episode.Holds[level-1].Since.After(recorded.ReleasedAt) {
			return own
		}
	}
	restarted := recorded.Recalibrated.Equal(recorded.Good.Time) || recorded.Released.Equal(recorded.Good.Time)
	if own.Readings() <= known.Readings() || recorded.SetAside || restarted {
		return known
	}
	joined := own.Clone()
	joined.Motion = known.Motion
	joined.Episode = known.Episode
	joined.Origin = known.Origin
	return joined
}
