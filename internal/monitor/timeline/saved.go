package timeline

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Saved is all that is needed to judge the next reading, under the same spec or another.
type Saved struct {
	// At is the time of the last event.
	At         time.Time
	Generation int64
	// Model is of the last revision that made sense.
	Model model.Summary
	// Releases are checksums of the last that have acted.
	Releases []uint32

	Present SavedDefinition
	Formers []SavedDefinition
	Alarms  []alarm.Alarm
	// Dismissed are the last few alarms that a release or an edit cleared.
	Dismissed []alarm.Cleared
}

// SavedDefinition is a definition of the instruments, with their states under it.
type SavedDefinition struct {
	Number int
	// Instruments is nil while no alarm is active, since nothing then needs the definition once it is replaced.
	Instruments model.Instruments
	ReplacedAt  time.Time
	HadFault    bool
	States      map[string]instrument.State
	Ground      groundwater.Memory
}

// NewestReading returns the time of the newest reading, valid or not.
func (s *Saved) NewestReading() time.Time {
	var newest time.Time
	for _, state := range s.Present.States {
		if last := state.Last(); last != nil {
			newest = later(newest, last.Time)
		}
	}
	return newest
}

// revision is what a timeline knows of the revisions of the spec.
type revision struct {
	model     model.Summary
	releases  []uint32
	dismissed []alarm.Cleared
	released  *alarm.Release
}

// Save returns the present as a saved state. alarms are its own, as they were announced.
func (p *Present) Save(alarms []alarm.Alarm) Saved {
	s := p.state
	saved := Saved{
		At:         s.at,
		Generation: p.Plan.Generation,
		Model:      p.revision.model,
		Releases:   p.revision.releases,
		Present:    s.present.save(len(alarms) > 0),
		Alarms:     alarms,
		Dismissed:  p.revision.dismissed,
	}
	saved.Present.HadFault = p.Plan.Fault != nil
	for i := range s.formers {
		former := &s.formers[i]
		if slices.ContainsFunc(alarms, func(a alarm.Alarm) bool { return a.Definition <= former.number }) {
			saved.Formers = append(saved.Formers, former.save(true))
		}
	}
	return saved
}

func (v *view) save(withDefinition bool) SavedDefinition {
	saved := SavedDefinition{Number: v.number, ReplacedAt: v.replacedAt, HadFault: v.hadFault, States: map[string]instrument.State{}, Ground: v.ground}
	if withDefinition {
		saved.Instruments = v.plan.Instruments()
	}
	for i, state := range v.instruments {
		saved.States[v.plan.Sensors[i].Name] = state
	}
	return saved
}

// Revision is a change that people have made: a new spec, some releases, or both.
type Revision struct {
	At   time.Time
	Plan *model.Plan
	// Releases are those that are not in the plan's spec.
	Releases []alarm.Release
}

// mostDismissed bounds Saved.Dismissed, and mostFormers the earlier definitions.
const mostDismissed, mostFormers = 32, 8

// Resume begins a timeline from a saved state, which may be zero. A restart and an edit are the same to it.
func Resume(ctx context.Context, saved *Saved, next Revision, log *Log) *Timeline {
	plan := next.Plan
	t := &Timeline{log: log, revision: revision{model: saved.Model}}
	var edited []string
	var renamed map[string]string
	if plan.Fault == nil {
		edited = plan.Summary.EditedSince(saved.Model)
		renamed = plan.Summary.RenamedSince(saved.Model)
		t.revision.model = plan.Summary
	}
	s := &state{at: saved.At}
	alarms := s.restoreViews(saved, next)
	for i := range alarms {
		// Their conditions follow the order of another plan's sensors.
		alarms[i].First.Conditions, alarms[i].Worst.Conditions, alarms[i].Latest.Conditions = nil, nil, nil
	}
	s.alarms = alarm.Resume(alarms, renamed)
	s.conditions = s.present.observe(s.at).conditions
	t.marks = []*state{s}

	var releases []alarm.Release
	releases, t.revision.releases = newReleases(plan, saved.Releases)
	releases = append(releases, next.Releases...)
	now := later(next.At, s.at)
	var cleared []alarm.Cleared
	if len(alarms) > 0 && len(edited) > 0 {
		cleared = s.alarms.ClearByEdit(edited, s.evidenceAt(now, searching(ctx)))
	}
	for i := range releases {
		t.revision.released = &releases[i]
		cleared = append(cleared, s.release(&releases[i], now, searching(ctx))...)
	}
	wasRevised := plan.Generation != saved.Generation || len(releases) > 0
	if wasRevised && !s.at.IsZero() {
		s.alarms.Observe(s.evidenceAt(now, searching(ctx)))
	}
	s.dropUnusedFormers()
	for _, c := range cleared {
		t.cleared = append(t.cleared, clearing{Cleared: c})
	}
	dismissed := slices.Concat(saved.Dismissed, cleared)
	t.revision.dismissed = dismissed[max(0, len(dismissed)-mostDismissed):]
	return t
}

// restoreViews sets up the present definition and the earlier ones. It returns the saved alarms,
// with a latch for each definition that could not be kept.
func (s *state) restoreViews(saved *Saved, next Revision) []alarm.Alarm {
	plan, last := next.Plan, saved.Present
	formers := saved.Formers
	present := SavedDefinition{Number: last.Number, States: last.States, Ground: last.Ground}
	if last.Instruments != nil && !last.Instruments.Equal(plan.Instruments()) {
		last.ReplacedAt = next.At
		formers = append(slices.Clip(formers), last)
		present.Number++
	}
	s.present = restore(plan, &present)

	alarms := slices.Clone(saved.Alarms)
	for ; len(formers) > mostFormers; formers = formers[1:] {
		latch := alarm.Latch{
			Reason: SensorRecalibrated, Since: formers[0].ReplacedAt,
			Message: fmt.Sprintf("the instruments have been edited more than %d times since %s", mostFormers, words.Clock(formers[0].ReplacedAt)),
		}
		for i := range alarms {
			if alarms[i].Definition <= formers[0].Number && len(alarms[i].Latches) == 0 {
				alarms[i].Latches = []alarm.Latch{latch}
			}
		}
	}
	for i := range formers {
		s.formers = append(s.formers, restore(plan.WithInstruments(formers[i].Instruments), &formers[i]))
	}
	return alarms
}

// The released reasons of the latches that an edit leaves.
const (
	SensorWithdrawn    = "SensorWithdrawn"
	SensorRecalibrated = "SensorRecalibrated"
)

// restore carries the saved states over to a plan, whose definition may differ from theirs.
func restore(plan *model.Plan, saved *SavedDefinition) view {
	v := view{
		definition:  &definition{plan: plan, number: saved.Number, assessor: stability.NewAssessor(plan), replacedAt: saved.ReplacedAt, hadFault: saved.HadFault},
		instruments: make([]instrument.State, len(plan.Sensors)),
		ground:      saved.Ground.Clone(),
	}
	// Barometers are last in the plan, and piezometers need them.
	for i := range slices.Backward(plan.Sensors) {
		d := plan.Instrument(i)
		state, known := saved.States[d.ID.Name]
		if last := state.Last(); !known || last != nil && last.Kind != d.Sensor.Kind {
			v.instruments[i] = instrument.NewState(&d)
			continue
		}
		if (state.Displacement != nil) != d.Sensor.Kind.Moves() {
			state.Displacement = instrument.NewState(&d).Displacement
		}
		var valueBefore *float64
		if place := v.ground.Of(d.ID.Name); place != nil && d.Well != nil && state.Good != nil && place.At.Equal(state.Good.Time) {
			valueBefore = new(plan.ValueAt(i, place.Head))
		}
		state.Redefine(&d, func(r *sensors.Reading) *float64 { return v.airFor(i, r, !v.barometerRecalibrated(i, r)) }, valueBefore)
		v.instruments[i] = state
	}
	v.updateGround()
	v.ground.Prune(&plan.Groundwater)
	return v
}

// barometerRecalibrated says that sensor i's barometer has been recalibrated since about the time of a reading.
func (v *view) barometerRecalibrated(i int, r *sensors.Reading) bool {
	correction := v.plan.Sensors[i].Air
	if correction == nil {
		return false
	}
	j := v.plan.SensorIndex(correction.Barometer)
	return j >= 0 && v.instruments[j].Recalibrated.After(r.Time.Add(-time.Hour))
}
