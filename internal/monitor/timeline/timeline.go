// Package timeline judges one slope's events in the order of their own times.
//
// Each instant goes through two stages. The first takes its readings through the instruments and
// the groundwater, and costs microseconds. The second works out the factors of safety and steps the
// alarms. An event that comes late goes in its place, and both stages run again from just before it.
//
// An edit of the spec or a release ends one timeline and begins the next, by way of a [Saved] state.
// A restart does the same.
package timeline

import (
	"context"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/sensors"
)

// Timeline is one slope's events under one revision of its spec. It is for one goroutine at a time.
type Timeline struct {
	log *Log
	// marks are states from which to judge again when an event comes late, oldest first. The first is
	// the base, which stands for all that is no longer held. The last is the head. None is ever changed.
	marks []*state
	// unjudgedFrom is the time of the earliest event that has come since the last advance, or zero.
	unjudgedFrom time.Time
	// cleared are the alarms that have cleared since the last report.
	cleared []clearing

	revision revision
	// Incomplete says that readings may be waiting elsewhere to be judged. No hold ends while it is set.
	Incomplete bool
	// Unread is a time from which the store may hold readings that have not been judged. No hold spans it.
	Unread Span
}

// Span is the time between two instants. Its zero value is no time.
type Span struct{ From, Until time.Time }

// Cover widens a span so that it holds the time between two instants.
func (s *Span) Cover(from, until time.Time) {
	s.From = earlier(s.From, from)
	s.Until = later(s.Until, until)
}

// endAsOf returns the end of a span that has begun by some time, or else zero.
func (s *Span) endAsOf(at time.Time) time.Time {
	if at.After(s.From) {
		return s.Until
	}
	return time.Time{}
}

// clearing is an alarm that cleared at the instant of some time. It is void if that instant is judged again.
type clearing struct {
	alarm.Cleared
	instant time.Time
}

// Plan returns the revision that the timeline is under.
func (t *Timeline) Plan() *model.Plan { return t.head().present.plan }

func (t *Timeline) head() *state { return t.marks[len(t.marks)-1] }

// Add puts events in their places.
func (t *Timeline) Add(events ...*Event) {
	events = slices.DeleteFunc(events, func(e *Event) bool { return !t.adopt(e) })
	if len(events) == 0 {
		return
	}
	first := slices.MinFunc(events, compareEvents).At
	if base := t.marks[0]; !base.at.IsZero() && !first.After(base.at) {
		blank, records := base.rewind(t.revision.dismissed)
		t.marks = []*state{blank}
		events = append(records, events...)
		first = Dawn
	}
	t.unjudgedFrom = earlier(t.unjudgedFrom, first)
	t.log.merge(events)
}

// adopt puts a stored reading in the present definition's terms, and says whether it can be used.
func (t *Timeline) adopt(e *Event) (usable bool) {
	if e.record != nil {
		return true
	}
	present := &t.head().present
	i := present.plan.IndexOf(e.Instrument)
	if i < 0 {
		return false
	}
	r, d := e.Reading, present.plan.Instrument(i)
	if e.Fault != nil || r == nil {
		return true
	}
	e.flag = r.Suspect
	switch {
	case r.Calibration == d.Calibration || d.Unreadable && r.RawOnly:
	case !r.Time.After(present.instruments[i].Recalibrated):
		return false // the instrument may have been another, and the step from it would look real
	case r.Calibration != 0 || r.RawOnly:
		e.Reading, _ = d.Reread(r, r.Air)
	default:
		e.Reading = instrument.InUnit(r, d.Sensor.Unit)
	}
	return e.Reading != nil
}

// Progress is what an advance found along the way.
type Progress struct {
	// Flags are the readings that are now suspect, or no longer so.
	Flags []sensors.Reading
	// Lows are the wettest instants that came and went.
	Lows []Low
	// Evaluation is that of the newest instant, if it had to be searched.
	Evaluation *stability.Evaluation
}

// Low is the slope at an instant that has passed.
type Low struct {
	At     time.Time
	State  v1alpha1.State
	Result *stability.Result
}

// instantsAtOnce is how many instants are graded together.
const instantsAtOnce = 256

// Advance judges the events that have come. If ctx ends first, the timeline is of no further use.
func (t *Timeline) Advance(ctx context.Context, progress *Progress) {
	if t.unjudgedFrom.IsZero() {
		return
	}
	t.marks = t.marks[:t.lastValidMark()+1]
	from := t.head().at
	t.cleared = slices.DeleteFunc(t.cleared, func(c clearing) bool { return c.instant.After(from) })
	for rest := t.eventsAfter(t.head()); len(rest) > 0 && ctx.Err() == nil; {
		next := t.head().clone()
		var instants []*instant
		instants, rest = next.readSome(rest)
		for _, now := range instants {
			now.incomplete = t.Incomplete
			now.unreadUntil = t.Unread.endAsOf(now.present.at)
			progress.noteFlags(now.flags)
		}
		t.judge(ctx, next, instants, len(rest) == 0, progress)
		if len(rest) == 0 {
			next.dropUnusedFormers()
		}
		t.mark(next)
	}
	for _, e := range t.log.events[firstAfter(t.log.events, t.unjudgedFrom.Add(-1)):] {
		e.judged = true
	}
	t.unjudgedFrom = time.Time{}
}

// lastValidMark returns the place of the last mark that no new event has come before.
func (t *Timeline) lastValidMark() int {
	i := len(t.marks) - 1
	for i > 0 && !t.marks[i].at.Before(t.unjudgedFrom) {
		i--
	}
	return i
}

func (t *Timeline) eventsAfter(s *state) []*Event {
	if s.at.IsZero() {
		return t.log.events
	}
	return t.log.events[firstAfter(t.log.events, s.at):]
}

// readSome takes the first few instants of some events through the first stage.
func (s *state) readSome(events []*Event) (instants []*instant, rest []*Event) {
	for len(events) > 0 && len(instants) < instantsAtOnce {
		n := firstAfter(events, events[0].At)
		instants = append(instants, s.read(events[:n]))
		events = events[n:]
	}
	return instants, events
}

func (p *Progress) noteFlags(changes []flagChange) {
	for _, change := range changes {
		if e := change.event; e != nil && e.flag == change.flag {
			continue
		} else if e != nil {
			e.flag = change.flag
		}
		flagged := *change.reading
		flagged.Suspect = change.flag
		p.Flags = append(p.Flags, flagged)
	}
}

func searching(ctx context.Context) grader {
	return func(d *definition, c *stability.Conditions) stability.Grades { return d.assessor.Grade(ctx, c) }
}

// judge takes instants through the second stage. The analyses cost the most by far, so they are run
// for many instants together. newest says that no instant follows these.
func (t *Timeline) judge(ctx context.Context, s *state, instants []*instant, newest bool, progress *Progress) {
	// What an earlier run of the program judged matters only while an alarm is active.
	for len(instants) > 0 && !instants[0].present.whole.HasNew && instants[0].records == nil && len(s.alarms.Active()) == 0 {
		s.conditions = instants[0].present.conditions
		instants = instants[1:]
	}
	if len(instants) == 0 {
		return
	}
	run := make([]*stability.Conditions, len(instants))
	for i, now := range instants {
		run[i] = now.present.conditions
	}
	assessor, site := s.present.assessor, &s.present.plan.Groundwater
	if newest {
		_, progress.Evaluation = assessor.AssessPresent(ctx, run[len(run)-1])
	}
	var wettest *instant
	var stateThen v1alpha1.State
	wetness := func(now *instant) float64 { return site.Wetness(now.present.conditions.Water) }
	for i, grades := range assessor.GradeRun(ctx, run) {
		now := instants[i]
		for _, cleared := range s.step(now, grades, searching(ctx)) {
			t.cleared = append(t.cleared, clearing{Cleared: cleared, instant: now.present.at})
		}
		if now.isNew && (wettest == nil || wetness(now) > wetness(wettest)) {
			wettest, stateThen = now, s.alarms.State()
		}
	}
	if wettest == nil || newest && wetness(wettest) <= wetness(instants[len(instants)-1]) {
		return
	}
	progress.Lows = append(progress.Lows, Low{At: wettest.present.at, State: stateThen, Result: assessor.Assess(ctx, wettest.present.conditions)})
}

// mark makes a state the head. Marks lie ever further apart the older they are.
func (t *Timeline) mark(head *state) {
	t.marks = append(t.marks, head)
	least := max(16, 2*len(head.present.instruments))
	for i := len(t.marks) - 3; i > 0; i-- {
		gap := t.marks[i+1].events - t.marks[i-1].events
		age := head.events - t.marks[i+1].events
		if gap <= max(least, age/2) {
			t.marks = slices.Delete(t.marks, i, i+1)
		}
	}
}

// Trim lets go of all but about so many events. They are stored, and are read again if one comes among them.
func (t *Timeline) Trim(keep int) {
	head := t.head()
	head.present.assessor.Keep(max(2, keep/8))
	for len(t.marks) > 1 && head.events-t.marks[1].events >= keep {
		t.marks = slices.Delete(t.marks, 0, 1)
		t.log.dropUntil(t.marks[0].at, t.marks[0].present.newestReading())
	}
}

// LastReadings returns each instrument's newest reading, valid or not, if it has one.
func (t *Timeline) LastReadings() []*sensors.Reading {
	var readings []*sensors.Reading
	for _, state := range t.head().present.instruments {
		if last := state.Last(); last != nil {
			readings = append(readings, last)
		}
	}
	return readings
}
