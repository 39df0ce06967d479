package timeline

import (
	"context"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
)

// Present is how a slope stands, with time run on from its last event. It is never changed.
type Present struct {
	Plan *model.Plan
	// Instruments follow the order of the plan's sensors.
	Instruments []instrument.State
	Result      *stability.Result
	// Alarms are the active ones, and Cleared those that have cleared and are yet to be reported.
	Alarms  []alarm.Alarm
	Cleared []alarm.Cleared
	// Released is the last release that acted when this timeline began, until that is reported.
	Released *alarm.Release

	state    *state
	revision revision
}

// Look says what [Timeline.Present] should go by.
type Look struct {
	Now time.Time
	// Announced are the alarms that people have been told of.
	Announced []alarm.Alarm
}

// Present returns how the slope stands. The timeline must have advanced. Time runs on only in what
// is returned, since a reading may yet come from within it.
func (t *Timeline) Present(ctx context.Context, look Look, progress *Progress) *Present {
	present, missing := t.look(ctx, look, progress)
	if missing != nil {
		t.Add(&Event{At: later(t.head().at, Dawn), record: missing})
		t.Advance(ctx, &Progress{})
		present, _ = t.look(ctx, look, progress)
	}
	return present
}

// look also returns what the timeline lacks, or nil: an alarm that recalled readings show at present, or one
// that was announced and has not cleared.
func (t *Timeline) look(ctx context.Context, look Look, progress *Progress) (*Present, *record) {
	head := t.head()
	now := &instant{raisesAll: true, incomplete: t.Incomplete, unreadUntil: t.Unread.Until}
	head.observe(now, later(look.Now, head.at))
	result, evaluation := head.present.assessor.AssessPresent(ctx, now.present.conditions)
	if evaluation != nil {
		progress.Evaluation = evaluation
	}
	evidence := head.evidence(now, result.Grades, searching(ctx))
	present := t.presentOf(head, result)
	for _, c := range t.cleared {
		present.Cleared = append(present.Cleared, c.Cleared)
	}
	var missing *record
	lost := alarm.Unaccounted(look.Announced, &head.alarms, present.Cleared)
	if lost != nil || head.alarms.Unraised(evidence) != nil {
		missing = &record{reinstate: lost, look: true}
	}
	alarms := head.alarms
	present.Cleared = append(present.Cleared, alarms.Step(evidence)...)
	present.Alarms = alarms.Active()
	return present, missing
}

func (t *Timeline) presentOf(s *state, result *stability.Result) *Present {
	return &Present{Plan: s.present.plan, Instruments: s.present.instruments, Result: result, Released: t.revision.released, state: s, revision: t.revision}
}

// Reported says that a present has been reported, so that the next one tells only what is new.
// With pastWithheld, the alarms that have cleared by evidence are given again.
func (t *Timeline) Reported(pastWithheld bool) {
	t.revision.released = nil
	t.cleared = slices.DeleteFunc(t.cleared, func(c clearing) bool { return !pastWithheld || c.Way != alarm.ByEvidence })
}

// CanPreview says that [Timeline.Preview] can be used: there are few events to judge, and there has been a search.
func (t *Timeline) CanPreview() bool {
	if t.unjudgedFrom.IsZero() || t.head().at.IsZero() || !t.head().present.assessor.CanBound() {
		return false
	}
	return len(t.eventsAfter(t.marks[t.lastValidMark()])) <= instantsAtOnce
}

// Preview returns how the slope stands at least, with no search. It takes the new events through
// the first stage, and tries the last critical surfaces on the newest. It can raise alarms and
// clears none. The timeline stays as it was, and is still to advance.
func (t *Timeline) Preview(ctx context.Context, look Look) *Present {
	s := t.marks[t.lastValidMark()].clone()
	instants, _ := s.readSome(t.eventsAfter(s))
	assessor := s.present.assessor
	newest := instants[len(instants)-1]
	result := assessor.Known(newest.present.conditions)
	if result == nil {
		result = assessor.Bound(ctx, newest.present.conditions)
	}
	inferred := func(d *definition, c *stability.Conditions) stability.Grades {
		if grades, proved := d.assessor.Infer(c); proved {
			return grades
		}
		return nil
	}
	s.alarms = alarm.Resume(look.Announced, nil)
	for _, now := range instants {
		// Only what is new can raise an alarm here. The rest has been judged in full.
		mayRaise := now.isNew || now == newest
		grades := result.Grades
		if now != newest {
			grades = inferred(s.present.definition, now.present.conditions)
		}
		if look.Now.Sub(now.present.at) <= OnTime && mayRaise {
			s.alarms.Observe(s.evidence(now, grades, inferred))
		}
		s.conditions = now.present.conditions
	}
	// What is saved stays as it was last judged in full, so that a restart judges the rest again.
	present := t.presentOf(t.head(), result)
	present.Instruments = s.present.instruments
	present.Alarms = s.alarms.Active()
	return present
}

// OnTime is how late a reading may be and still be spoken of as the present.
const OnTime = 5 * time.Minute

// ResultAt returns the factors of safety under the conditions of a finding, or nil if it has none.
func (p *Present) ResultAt(ctx context.Context, detail *alarm.Detail) *stability.Result {
	if detail.Conditions == nil {
		return nil
	}
	if p.Result.Provisional {
		return p.Result
	}
	return p.state.present.assessor.Assess(ctx, detail.Conditions)
}

// Edit is a change to an instrument that an alarm has yet to outlast.
type Edit struct {
	Sensor string
	At     time.Time
	// Withdrawn says that it was removed or taken out of service.
	Withdrawn bool
}

// EditsOf returns the changes to the instruments that an alarm rests on, since it was raised.
func (p *Present) EditsOf(a *alarm.Alarm) []Edit {
	var edits []Edit
	for i := range p.state.formers {
		former := &p.state.formers[i]
		if former.number < a.Definition {
			continue
		}
		for _, name := range former.editedSince(p.Plan) {
			listed := slices.ContainsFunc(edits, func(e Edit) bool { return e.Sensor == name })
			if listed || !former.restsOn(a, name) {
				continue
			}
			j := p.Plan.SensorIndex(name)
			edits = append(edits, Edit{Sensor: name, At: former.replacedAt, Withdrawn: j < 0 || p.Plan.Sensors[j].OutOfService})
		}
	}
	return edits
}

// editedSince names the instruments that the present plan defines otherwise.
func (d *definition) editedSince(present *model.Plan) []string {
	if d.edited == nil {
		d.edited = append([]string{}, d.plan.Instruments().EditedIn(present.Instruments())...)
	}
	return d.edited
}

// restsOn says that an alarm depends on an instrument under this definition.
func (d *definition) restsOn(a *alarm.Alarm, sensor string) bool {
	i := d.plan.SensorIndex(sensor)
	if i < 0 || !d.plan.Bears(i) {
		return false
	}
	if alarm.CauseNamed(a.Cause).OfEveryWaterInstrument {
		return !d.plan.Sensors[i].Kind.Moves()
	}
	return a.Source == sensor
}
