package timeline

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// A timeline holds only its newest events, and its base state sums up all before them. A reading
// can come from before that. Then the base is turned back into dated records on a blank state, and
// the stored readings of that time are read again. Each record takes effect at its own time, so the
// late reading is judged with its neighbours, and nothing that was known is lost.

// Dawn is before any reading.
var Dawn = time.Date(1899, 1, 1, 0, 0, 0, 0, time.UTC)

// rewind returns a blank state, and the records that bring it back to this one. dismissed are the
// alarms that releases and edits have cleared.
func (s *state) rewind(dismissed []alarm.Cleared) (blank *state, events []*Event) {
	known := &s.present
	// An earlier definition ignores readings that are no later than its last, so it needs no rewinding.
	blank = &state{formers: s.clone().formers}
	blank.present = view{definition: known.definition, ground: known.ground.Rewound(), standIns: known.levels(s.at)}
	for i := range known.instruments {
		d, recorded := known.plan.Instrument(i), &known.instruments[i]
		state := instrument.NewState(&d)
		state.Recalibrated = recorded.Recalibrated
		state.Withdrawn = recorded.Withdrawn
		blank.present.instruments = append(blank.present.instruments, state)
		events = append(events, known.recordsOf(i)...)
	}
	for _, place := range known.ground.Places {
		if i := known.plan.SensorIndex(place.Instrument); i < 0 || known.instruments[i].Good == nil {
			events = append(events, &Event{At: s.at, record: &record{place: &place}})
		}
	}
	if drained := known.ground.DrainedAt; !drained.IsZero() {
		events = append(events, &Event{At: drained, record: &record{drain: true}})
	}
	for _, cleared := range dismissed {
		events = append(events, &Event{At: earlier(cleared.Until, s.at), record: &record{repeat: &cleared}})
	}
	alarms := slices.Clone(s.alarms.Active())
	for i := range alarms {
		if alarms[i].Definition < known.number {
			alarms[i].Hold = alarm.Hold{} // an earlier definition cannot say whether the late readings break it off
		}
	}
	for _, a := range alarms {
		if a.Hold.Running() && a.Hold.Since.Before(s.at) {
			// From here on it is watched again, since a late reading may break off its hold.
			events = append(events, &Event{At: a.Hold.Since, record: &record{reinstate: []alarm.Alarm{a}}})
		}
	}
	return blank, append(events, &Event{At: s.at, record: &record{reinstate: alarms}})
}

// recordsOf puts instrument i's state where its last valid reading was. A later reading that was
// suspect is judged again, since late ones may explain it.
func (v *view) recordsOf(i int) []*Event {
	state, id := v.instruments[i], v.plan.Instrument(i).ID
	known := &Event{At: Dawn, Instrument: id, record: &record{instrument: &state}}
	if state.Good != nil {
		known.At = state.Good.Time
		if place := v.ground.Of(id.Name); place != nil {
			known.record.place = new(*place)
		}
	}
	latest := state.Latest
	lostItsProfile := latest != nil && latest.Kind == sensors.Inclinometer && latest.Profile == nil
	if latest == nil || lostItsProfile || !latest.Time.After(known.At) {
		return []*Event{known}
	}
	return []*Event{known, {At: latest.Time, Instrument: id, Reading: latest, Lag: state.Lag, flag: string(reasonOf(state.Doubt)), wasSuspect: true}}
}

func reasonOf(doubt *instrument.Doubt) instrument.Reason {
	if doubt == nil {
		return ""
	}
	return doubt.Reason
}

// recall applies a record. others are all the events of its time.
func (s *state) recall(e *Event, others []*Event, now *instant) {
	v, r := &s.present, e.record
	switch {
	case r.instrument != nil:
		corrected := slices.ContainsFunc(others, func(other *Event) bool { return other.Corrects && other.Instrument == e.Instrument })
		v.recallInstrument(v.plan.IndexOf(e.Instrument), r, corrected)
	case r.place != nil:
		v.ground.Recall(*r.place)
	case r.drain:
		v.updateGround()
		v.drain(e.At)
	default:
		now.records = append(now.records, r)
		now.raisesAll = now.raisesAll || r.look
	}
}

// recallInstrument leaves the state as it was worked out again if its last reading has been corrected.
func (v *view) recallInstrument(i int, r *record, corrected bool) {
	v.updateGround()
	state := &v.instruments[i]
	if !corrected {
		state.Recall(*r.instrument)
	}
	if v.standIns != nil && v.standIns[i].Known {
		v.standIns = slices.Clone(v.standIns)
		v.standIns[i].Known = false
	}
	if r.place == nil {
		return
	}
	place := *r.place
	if state.Good != r.instrument.Good && state.Good != nil {
		place.At = time.Time{} // the reading on record no longer counts, and only what the ground remembers does
	}
	v.ground.Recall(place)
}
