package alarm

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// reaches says that one state is an alarm at least as grave as another.
func reaches(state, alarm v1alpha1.State) bool {
	return state != v1alpha1.Unknown && state.Rank() >= alarm.Rank()
}

// raise acts at once, and on the present definition of the instruments alone.
func (r *Register) raise(e *Evidence) {
	r.active = append(r.active, r.Unraised(e)...)
}

// Unraised returns the alarms that some evidence shows and that are not active.
func (r *Register) Unraised(e *Evidence) []Alarm {
	var alarms []Alarm
	for i := range e.Findings {
		finding := &e.Findings[i]
		mayRaise := e.RaisesAll || finding.Support.HasNew
		if !mayRaise || !reaches(finding.Shows, v1alpha1.Warning) {
			continue
		}
		for _, state := range CauseNamed(finding.Cause).States {
			next := Alarm{Key: finding.Key, State: state, Since: e.At, Definition: e.Definition, First: finding.Detail, Worst: finding.Detail}
			if reaches(finding.Shows, state) && !r.Has(&next) {
				alarms = append(alarms, next)
			}
		}
	}
	return alarms
}

// Reinstate makes sure that an alarm which is on record is active. If the register has it already,
// it keeps whichever of the two is slower to clear in each respect.
func (r *Register) Reinstate(recorded Alarm) {
	r.active = slices.Clone(r.active)
	i := r.index(&recorded)
	if i < 0 {
		i = len(r.active)
		recorded.Reinstated = true
		r.active = append(r.active, recorded)
	}
	a := &r.active[i]
	if recorded.Since.Before(a.Since) {
		a.Since = recorded.Since
	}
	a.Definition = min(a.Definition, recorded.Definition)
	a.Latches = recorded.Latches
	if !recorded.Hold.Running() || a.Hold.Running() && recorded.Hold.Since.After(a.Hold.Since) {
		a.Hold = recorded.Hold
	}
	a.Hold.Ends = time.Time{} // until the next evidence is weighed
}

// Resume returns a register with the alarms of a checkpoint. renamed maps the old name of each
// analysis that has only been renamed to its new one, since a new name clears nothing.
func Resume(alarms []Alarm, renamed map[string]string) Register {
	r := Register{active: slices.Clone(alarms)}
	for i := range r.active {
		r.active[i].Key = r.active[i].Renamed(renamed)
	}
	return r
}

// Renamed returns a key with its analysis's new name, if it has one.
func (k Key) Renamed(renamed map[string]string) Key {
	if name, isRenamed := renamed[k.Source]; isRenamed && k.Cause == v1alpha1.CauseFactorOfSafety {
		k.Source = name
	}
	return k
}
