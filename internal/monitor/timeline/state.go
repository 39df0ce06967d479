package timeline

import (
	"slices"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/sensors"
)

// state is all that is carried from one instant to the next.
type state struct {
	// at is the time of the last event, and events counts them.
	at     time.Time
	events int
	// present is under the definition of the instruments that is in force. formers are under the
	// earlier ones that an alarm must still clear under, oldest first.
	present view
	formers []view
	alarms  alarm.Register
	// conditions are those of the last instant, or nil.
	conditions *stability.Conditions
}

func (s *state) clone() *state {
	out := *s
	out.present = s.present.clone()
	out.formers = slices.Clone(s.formers)
	for i := range out.formers {
		out.formers[i] = s.formers[i].clone()
	}
	return &out
}

// instant is the slope at one time, after all the events of that time.
type instant struct {
	present observation
	formers []observation
	// raisesAll lets even readings that an earlier run of the program judged raise alarms. isNew says
	// that it has an event which no run has judged.
	raisesAll, isNew bool
	// incomplete is as in the evidence.
	incomplete  bool
	unreadUntil time.Time
	records     []*record
	// flags are its readings that have become suspect, or are so no longer.
	flags []flagChange
}

// flagChange is the flag that a reading should now be stored with. event is nil for an earlier reading.
type flagChange struct {
	event   *Event
	reading *sensors.Reading
	flag    string
}

// read is the first stage. It takes the events of one time through the instruments and the groundwater.
func (s *state) read(events []*Event) *instant {
	now := &instant{}
	s.at = events[0].At
	s.events += len(events)
	plan := s.present.plan
	var read []int
	for _, e := range events {
		now.isNew = now.isNew || e.Origin == instrument.Fresh && !e.judged
		i := plan.IndexOf(e.Instrument)
		switch {
		case e.record != nil:
			s.recall(e, events, now)
		case i >= 0:
			flag, judged := s.present.take(i, e, e.Reading)
			if judged {
				read = append(read, i)
			}
			if judged && (e.Origin == instrument.Fresh || e.wasSuspect) {
				now.flags = append(now.flags, flagChange{event: e, reading: e.Reading, flag: flag})
			}
		}
	}
	for _, i := range s.present.settle(s.at, read) {
		if state := &s.present.instruments[i]; now.isNew || state.Origin == instrument.Fresh {
			now.flags = append(now.flags, flagChange{reading: state.Good})
		}
	}
	for i := range s.formers {
		s.readAsFormer(&s.formers[i], events)
	}
	s.observe(now, s.at)
	return now
}

func (s *state) readAsFormer(former *view, events []*Event) {
	var read []int
	for _, e := range events {
		j := s.present.plan.IndexOf(e.Instrument)
		if j < 0 || e.record != nil {
			continue
		}
		present := s.present.plan.Instrument(j)
		if i, wasRead := former.takeAsFormer(e, &present); wasRead {
			read = append(read, i)
		}
	}
	former.settle(s.at, read)
}

func (s *state) observe(now *instant, at time.Time) {
	now.present = s.present.observe(at)
	for i := range s.formers {
		now.formers = append(now.formers, s.formers[i].observe(at))
	}
}

// evidence joins an instant to its factors of safety, whose grades are given.
func (s *state) evidence(now *instant, grades stability.Grades, grade grader) *alarm.Evidence {
	present := &now.present
	e := &alarm.Evidence{
		At:          present.at,
		RaisesAll:   now.raisesAll,
		Incomplete:  now.incomplete,
		UnreadUntil: now.unreadUntil,
		Hold:        present.plan.Hold,
		Definition:  present.number,
		Findings:    present.allFindings(grades, s.conditions, grade),
		Whole:       present.whole,
		Analysed:    grades.Complete(),
	}
	for i := range now.formers {
		former := &now.formers[i]
		findings := sync.OnceValue(func() []alarm.Finding { return former.formerFindings(grade) })
		e.Former = append(e.Former, alarm.Former{Definition: former.number, Findings: findings})
	}
	return e
}

// evidenceAt returns the evidence at a time when nothing was read. It may raise alarms.
func (s *state) evidenceAt(at time.Time, grade grader) *alarm.Evidence {
	now := &instant{raisesAll: true}
	s.observe(now, at)
	return s.evidence(now, grade(s.present.definition, now.present.conditions), grade)
}

// step is the second stage. It takes an instant and its grades through the alarms.
func (s *state) step(now *instant, grades stability.Grades, grade grader) []alarm.Cleared {
	for _, r := range now.records {
		for _, recorded := range r.reinstate {
			s.alarms.Reinstate(recorded)
		}
	}
	cleared := s.alarms.Step(s.evidence(now, grades, grade))
	for _, r := range now.records {
		if r.repeat != nil && !r.reinstated(now) {
			s.alarms.Repeat(r.repeat)
		}
	}
	s.conditions = now.present.conditions
	return cleared
}

// reinstated says that the alarm which a record clears was raised again, and is on record as active at an instant.
func (r *record) reinstated(now *instant) bool {
	return slices.ContainsFunc(now.records, func(other *record) bool {
		return slices.ContainsFunc(other.reinstate, func(a alarm.Alarm) bool { return a.Is(&r.repeat.Alarm) })
	})
}

// dropUnusedFormers lets go of the earlier definitions that no alarm was raised under.
func (s *state) dropUnusedFormers() {
	oldest := s.present.number
	for _, a := range s.alarms.Active() {
		oldest = min(oldest, a.Definition)
	}
	s.formers = slices.DeleteFunc(slices.Clone(s.formers), func(v view) bool { return v.number < oldest })
}
