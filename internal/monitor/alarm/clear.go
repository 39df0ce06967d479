package alarm

// An alarm clears in three ways, and in no other:
//
//  1. Evidence. Fresh, valid readings stay past the margin for the hold, under every definition of
//     the instruments that has been in force since the alarm was raised. See weigh and clearByEvidence.
//  2. A release by a named person, of an alarm that was active when it was given. It never clears
//     what valid readings still show. See ClearByRelease.
//  3. An edit of the engineering model, under which the same readings from the same instruments no
//     longer raise it. See ClearByEdit.
//
// Each of them ends in remove, which is the only code that takes an alarm out of a register. When
// late readings make the past be judged again, Repeat, HasClearedBy and Unaccounted hold that
// judgement to what these three have done.

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Way is one of the three.
type Way string

// The ways in which an alarm clears.
const (
	ByEvidence Way = "Evidence"
	ByRelease  Way = "Release"
	ByEdit     Way = "Edit"
)

// Cleared is an alarm that has cleared.
type Cleared struct {
	Alarm
	Until time.Time
	Way   Way
	// Release is set for a release, and Fields names what an edit changed.
	Release *Release
	Fields  []string
}

// remove takes out the alarms that clear. how returns nil for one that does not.
func (r *Register) remove(how func(*Alarm) *Cleared) []Cleared {
	var cleared []Cleared
	var kept []Alarm
	for i := range r.active {
		if clearing := how(&r.active[i]); clearing != nil {
			clearing.Alarm = r.active[i]
			cleared = append(cleared, *clearing)
		} else {
			kept = append(kept, r.active[i])
		}
	}
	r.active = kept
	return cleared
}

// Way 1: evidence.

// clearByEvidence clears each alarm whose hold has ended by the time of some evidence.
func (r *Register) clearByEvidence(e *Evidence) []Cleared {
	if e.Incomplete {
		return nil
	}
	return r.remove(func(a *Alarm) *Cleared {
		hold := &a.Hold
		if hold.Ends.IsZero() || hold.Ends.After(e.At) {
			return nil
		}
		if wentStale(hold.FreshUntil, hold.Ends) || hold.Since.Before(e.UnreadUntil) {
			return nil
		}
		return &Cleared{Until: hold.Ends, Way: ByEvidence}
	})
}

func wentStale(freshUntil, at time.Time) bool { return !freshUntil.IsZero() && !at.Before(freshUntil) }

// weigh sets each alarm's phase, and begins, continues or breaks off its hold.
func (r *Register) weigh(e *Evidence) {
	standings := make([]standing, len(r.active))
	for i := range r.active {
		standings[i] = standingOf(&r.active[i], e)
		r.active[i].note(&standings[i])
	}
	for i := range r.active {
		a, s := &r.active[i], &standings[i]
		if s.obstacle.Kind == NoObstacle && !r.keptByAnother(a) {
			// The slope's state would improve. That needs every instrument and every analysis, not only this alarm's.
			s.addSupport(e.Whole, false)
			if !e.Analysed {
				s.addObstacle(Obstacle{Kind: NoResult})
			}
		}
		a.Obstacle = s.obstacle
		if a.Phase == PastMargin && a.Obstacle.Kind == NoObstacle {
			a.continueHold(e, s)
		} else {
			a.Hold = Hold{}
		}
	}
}

// keptByAnother says that the slope would stay in an alarm's state if that alarm cleared.
func (r *Register) keptByAnother(a *Alarm) bool {
	return slices.ContainsFunc(r.active, func(other Alarm) bool {
		return other.Key != a.Key && reaches(other.State, a.State) && other.Phase != PastMargin
	})
}

func (a *Alarm) continueHold(e *Evidence, s *standing) {
	hold := &a.Hold
	hadGap := !hold.FreshUntil.IsZero() && hold.FreshUntil.Before(e.At)
	hasUnreadPart := hold.Since.Before(e.UnreadUntil)
	if !hold.Running() || hadGap || hasUnreadPart {
		*hold = Hold{Since: e.At, Sensor: a.Latest.Easing}
	}
	hold.FreshUntil = s.freshUntil
	hold.Ends = hold.Since.Add(e.Hold)
	if s.readAt.Before(hold.Ends) {
		// A reading from before the end may still be on its way, so a slow clock or a late upload shortens no hold.
		hold.Ends = hold.Ends.Add(s.lag)
	}
}

// standing is how the evidence stands for one alarm, over all the definitions that it must clear under.
type standing struct {
	// found says that some definition has its source. decided says that each that has it could work it out.
	found, decided bool
	phase          Phase
	obstacle       Obstacle
	// present is the finding under the present definition, or nil.
	present *Finding

	freshUntil, readAt time.Time
	lag                time.Duration
}

func standingOf(a *Alarm, e *Evidence) standing {
	s := standing{decided: true, phase: PastMargin, present: find(e.Findings, a.Key)}
	s.addFinding(a, s.present, false)
	for _, former := range e.Former {
		if former.Definition >= a.Definition && s.phase != Shown {
			s.addFinding(a, find(former.Findings(), a.Key), true)
		}
	}
	if !s.found {
		s.addObstacle(Obstacle{Kind: StillShown, Former: true}) // nothing is left by which to judge it
	}
	if CauseNamed(a.Cause).Evidence == "" || len(a.Latches) > 0 {
		s.obstacle = Obstacle{Kind: Latched}
	}
	return s
}

// addFinding takes in what one definition shows. finding is nil if that one lacks the source.
func (s *standing) addFinding(a *Alarm, finding *Finding, former bool) {
	if finding == nil {
		return
	}
	s.found = true
	if finding.Shows == v1alpha1.Unknown {
		s.decided = false
		s.addObstacle(Obstacle{Kind: NoResult, Former: former})
		return
	}
	phase := PastMargin
	switch {
	case reaches(finding.Shows, a.State):
		phase = Shown
	case reaches(finding.WithMargin, a.State):
		phase = WithinMargin
	}
	s.addSupport(finding.Support, former)
	if former && phase < s.phase {
		s.addObstacle(Obstacle{Kind: StillShown, Former: true})
	}
	s.phase = min(s.phase, phase)
	// The hold must pass under each definition, so the one with the oldest readings counts.
	readAt := finding.Support.ReadAt
	if !readAt.IsZero() && (s.readAt.IsZero() || readAt.Before(s.readAt)) {
		s.readAt = readAt
		s.lag = finding.Support.Lag
	}
}

func (s *standing) addSupport(support Support, former bool) {
	if support.Failed != "" {
		s.addObstacle(Obstacle{Kind: FailedInstrument, Instrument: support.Failed, Former: former})
	}
	if s.freshUntil.IsZero() || wentStale(support.FreshUntil, s.freshUntil) {
		s.freshUntil = support.FreshUntil
	}
}

// addObstacle keeps the first.
func (s *standing) addObstacle(obstacle Obstacle) {
	if s.obstacle.Kind == NoObstacle {
		s.obstacle = obstacle
	}
}

// note keeps the phase and what the source shows. Where nothing could be worked out, the last phase stands.
func (a *Alarm) note(s *standing) {
	a.Undecided = !s.found || !s.decided
	if s.found && (s.decided || s.phase < a.Phase) {
		a.Phase = s.phase
		a.Reinstated = a.Reinstated && s.phase != Shown
	}
	if s.present == nil {
		return
	}
	a.Latest = s.present.Detail
	isWorse := a.Worst.At.IsZero() || a.Latest.Severity >= a.Worst.Severity
	if reaches(s.present.Shows, a.State) && isWorse {
		a.Worst = a.Latest
	}
}

// Way 2: a release.

// Release is a named person's word that an alarm may clear. A correction counts as its author's
// release of what the corrected reading raised.
type Release struct {
	By, Note string
	// Given is the latest time at which it can have been given.
	Given time.Time
	// Sensor limits it to what one instrument holds. It is empty for a release of the whole slope.
	Sensor string
	// Corrects is the time of the reading that was corrected, if it is a correction.
	Corrects time.Time
}

// Covers says that an alarm was active when the release was given. So an old manifest that is
// applied again releases nothing.
func (release *Release) Covers(a *Alarm) bool {
	if a.Announced.After(release.Given) {
		return false
	}
	raisedByCorrectedReading := a.Reinstated && !a.Since.Before(release.Corrects)
	return release.Corrects.IsZero() || raisedByCorrectedReading
}

// ClearByRelease clears the alarms that a release covers and concerns, unless valid readings still
// show them. The evidence is as it stands once the release has acted on the instruments and the ground.
func (r *Register) ClearByRelease(release *Release, concerns func(*Alarm) bool, e *Evidence) []Cleared {
	r.active = slices.Clone(r.active)
	return r.remove(func(a *Alarm) *Cleared {
		if !release.Covers(a) || !concerns(a) {
			return nil
		}
		a.liftLatches(release, e.Definition)
		s := standingOf(a, e)
		if s.phase == Shown || !s.decided || len(a.Latches) > 0 {
			return nil
		}
		return &Cleared{Until: e.At, Way: ByRelease, Release: release}
	})
}

// liftLatches takes a person's word for the edits of one instrument, or of them all.
func (a *Alarm) liftLatches(release *Release, definition int) {
	if release.Sensor == "" {
		a.Definition = definition
		a.Latches = nil
		return
	}
	a.Latches = slices.DeleteFunc(slices.Clone(a.Latches), func(latch Latch) bool { return latch.Sensor == release.Sensor })
}

// Way 3: an edit of the engineering model.

// ClearByEdit clears the alarms that an edit of some fields of the engineering model has done away
// with. The evidence is of the same readings as the last, under the new model.
func (r *Register) ClearByEdit(fields []string, e *Evidence) []Cleared {
	if len(fields) == 0 {
		return nil
	}
	return r.remove(func(a *Alarm) *Cleared {
		s := standingOf(a, e)
		analysisDeleted := a.Cause == v1alpha1.CauseFactorOfSafety && !s.found && !r.hiddenByInstruments(a, e)
		// An edit that leaves the readings where they stood has done nothing, and shortens no hold. Nor
		// can one be credited if it is not known where they stood.
		canCompare := s.found && s.decided && !a.Undecided
		improved := canCompare && s.phase > a.Phase && s.obstacle.Kind != Latched
		if !analysisDeleted && !improved {
			return nil
		}
		return &Cleared{Until: e.At, Way: ByEdit, Fields: fields}
	})
}

// hiddenByInstruments says that the analyses which are left may show an alarm's state under the
// instruments as they were, with no alarm of their own to say so. Otherwise replacing an analysis would let an edit of an instrument clear it.
func (r *Register) hiddenByInstruments(a *Alarm, e *Evidence) bool {
	for _, former := range e.Former {
		if former.Definition < a.Definition {
			continue
		}
		for _, finding := range former.Findings() {
			mayShow := finding.Shows == v1alpha1.Unknown || reaches(finding.Shows, a.State)
			own := r.index(&Alarm{Key: finding.Key, State: a.State})
			hasAlarm := own >= 0 && r.active[own].Definition <= former.Definition
			if finding.Cause == a.Cause && mayShow && !hasAlarm {
				return true
			}
		}
	}
	return len(a.Latches) > 0
}

// When the past is judged again.

// Repeat applies a release or an edit again, to the alarm that it cleared the first time.
func (r *Register) Repeat(earlier *Cleared) {
	r.remove(func(a *Alarm) *Cleared {
		if a.Is(&earlier.Alarm) && !a.Since.After(earlier.Until) {
			return new(*earlier)
		}
		return nil
	})
}

// HasClearedBy says that an alarm which was announced as cleared at some time still has the evidence
// for that. Only a reading that took longer to arrive has put the end of its hold back, and that is
// no reason to announce it again.
func (a *Alarm) HasClearedBy(announced time.Time, hold time.Duration) bool {
	return a.Hold.Running() && !a.Hold.Since.Add(hold).After(announced)
}

// Unaccounted returns the alarms that people were told of, and that are neither active nor cleared
// in one of the three ways. Late readings may show that one was never raised. It must be reinstated
// even so, and clear like any other.
func Unaccounted(announced []Alarm, r *Register, cleared []Cleared) []Alarm {
	var lost []Alarm
	for _, a := range announced {
		hasCleared := slices.ContainsFunc(cleared, func(c Cleared) bool { return c.Is(&a) && !c.Until.Before(a.Since) })
		if !r.Has(&a) && !hasCleared {
			a.Hold = Hold{}
			lost = append(lost, a)
		}
	}
	return lost
}
