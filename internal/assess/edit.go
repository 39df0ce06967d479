package assess

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// editMemory is what a timeline knows of earlier specs.
type editMemory struct {
	// At is the time of the last edit that changed how readings are judged.
	At        time.Time `json:"at,omitzero"`
	Mechanics uint32    `json:"mechanics,omitempty"`
	// Releases are checksums of those that have acted.
	Releases []uint32 `json:"releases,omitempty"`
}

// remodel says whether a plan changes the ground, the analyses or the thresholds.
func (e *editMemory) remodel(p *Plan, now time.Time) bool {
	if p.Fault != nil {
		return false
	}
	changed := e.Mechanics != 0 && e.Mechanics != p.mechanics
	if e.Mechanics = p.mechanics; changed {
		e.At = now
	}
	return changed
}

// editor carries what was known of each sensor over to a plan, by rule 11: nothing that is done to a
// sensor in the spec is movement, or ends a danger.
type editor struct {
	*Plan
	*state
	was map[string]sensorMemory
	now time.Time
	// changed says that some reading now counts otherwise.
	changed bool
}

// The reasons of the latches that an edit leaves.
const (
	sensorWithdrawn    = "SensorWithdrawn"
	sensorRecalibrated = "SensorRecalibrated"
)

func (e *editor) carryOver() {
	// Barometers are last in the plan, and piezometers need them.
	for i := range slices.Backward(e.Sensors) {
		if old, known := e.was[e.Sensors[i].Name]; known && (old.Last() == nil || old.Last().Kind == e.Sensors[i].Kind) {
			e.tracks[i] = old.track
			e.carry(i)
		} else if e.mounts[i].banks != nil && !e.mounts[i].unreadable {
			e.inheritBanks(i)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.was)) {
		if old := e.was[name]; old.Good != nil && !old.Withdrawn && !old.Waived {
			e.keepEvidence(name, &old.track)
		}
	}
}

// inheritBanks leaves a new gauge's banks as wet as any earlier gauge of its pool had them.
func (e *editor) inheritBanks(i int) {
	reach, t := e.mounts[i].reach, &e.tracks[i]
	for _, old := range e.was {
		if w := old.Water; w != nil && w.isPool() && w.From < reach.To && w.To > reach.From {
			wet := e.wetTo(i, e.ValueAt(i, w.Head), old.WetTo, 0)
			t.WetTo = new(max(wet, *cmp.Or(t.WetTo, &wet)))
		}
	}
}

// carry lets a new calibration, or a new range, take effect on the latest raw value.
func (e *editor) carry(i int) {
	t, sensor, at := &e.tracks[i], &e.Sensors[i], &e.mounts[i]
	if t.live, t.standIn, t.Moves = false, nil, e.followerOf(i, t.Moves); t.Moves != nil && t.Moves.Readings() == 0 {
		_ = t.Moves.UnmarshalRecord(nil) // nil is never an error
	}
	if at.unreadable {
		return
	}
	good, latest := t.Good, t.Latest
	recalibrated := good != nil && good.Calibration != at.calibration && (good.Calibration != 0 || good.Unit != sensor.Unit)
	if recalibrated {
		e.recalibrate(i)
	}
	if latest != nil && (latest.RawOnly || latest.Calibration != at.calibration) && !sensor.Kind.Moves() {
		if r := e.reread(i, latest); r != nil {
			if t.Latest, e.changed = nil, true; at.well != nil {
				t.Rejudge(at.well, r)
			} else {
				t.Judge(r)
			}
		}
	}
	t.Moves.judge(e.Plan, i, t.Good)
}

func (e *editor) reread(i int, r *sensors.Reading) *sensors.Reading {
	air := r.Air
	if correction := e.Sensors[i].Air; correction != nil {
		if j := e.SensorIndex(correction.Barometer); j >= 0 && e.tracks[j].Good != nil && (air == nil || e.tracks[j].Recalibrated.After(r.Time.Add(-time.Hour))) {
			air = &e.tracks[j].Good.Value
		}
	}
	if again, _ := e.Plan.reread(i, r, air); again != nil && !again.RawOnly {
		return again
	}
	return nil
}

func (e *editor) recalibrate(i int) {
	t, sensor, at := &e.tracks[i], &e.Sensors[i], &e.mounts[i]
	t.Recalibrated, e.changed = t.Last().Time, true
	kept := *t.Good
	kept.Value, _ = sensors.Convert(kept.Value, kept.Unit, sensor.Unit)
	kept.Unit, kept.Raw, kept.Calibration = sensor.Unit, new(instrument.Raw(t.Good)), at.calibration
	again := converted(t.Good, sensor.Unit) // all that can be done with no raw value
	if t.Good.Calibration != 0 {
		again = e.reread(i, t.Good)
	}
	if again != nil {
		again.Calibration = at.calibration
	}
	switch {
	case at.well != nil:
		if t.Water != nil {
			kept.Value = e.ValueAt(i, t.Water.Head)
		}
		if t.Recalibrate(at.well, &kept, again); t.WetTo != nil && t.Water != nil { // the gauge's old levels were as wrong as its last
			t.WetTo = new(*t.WetTo + e.Head(i, t.Good.Value) - t.Water.Head)
		}
	case sensor.Kind.Moves():
		// The sensor may be about to be replaced, so the record begins again at its next reading.
		t.Good = cmp.Or(again, &kept)
		t.Refit()
		t.Moves.Restart(sensor, again)
	default:
		t.Good = cmp.Or(again, &kept)
	}
}

// keepEvidence latches what a sensor showed of a danger, if the plan no longer shows it.
func (e *editor) keepEvidence(name string, old *track) {
	i := e.SensorIndex(name)
	withdrawn := i < 0 || e.Sensors[i].OutOfService || e.tracks[i].Good == nil
	e.changed = e.changed || withdrawn
	if e.held() == v1alpha1.Stable || (!withdrawn && e.mounts[i].unreadable) {
		return
	}
	l := latch{Sensor: name, Reason: sensorRecalibrated, Since: e.now, Message: fmt.Sprintf("%s was recalibrated or moved at %s", name, words.Clock(e.now))}
	if withdrawn {
		l.Reason, l.Message = sensorWithdrawn, fmt.Sprintf("%s was taken out of service at %s", name, words.Clock(e.now))
	}
	switch {
	case old.Water != nil:
		was := *old.Water
		if was.WetTo, was.PoolRise = old.WetTo, old.PoolRise; was.isPool() && e.Fault == nil && e.spill(name, was.Head, e.spillsAt(solver.Range{From: was.From, To: was.To})).danger != "" {
			l.State, l.Message = e.held(), l.Message+" while its pool ran over"
		}
		e.pin(l, was, withdrawn, i)
	case old.Moves != nil && rank(old.Moves.Cleared) > 0 && (withdrawn || !e.tracks[i].Recalibrated.Equal(old.Recalibrated)):
		l.State, l.Message = better(old.Moves.Cleared, e.held()), l.Message+" while it moved"
		e.latch(l)
	}
}

// pin keeps one latch for a sensor of water, however often it is edited.
func (e *editor) pin(l latch, was water, withdrawn bool, i int) {
	if !withdrawn {
		l.Lift = was.Head - e.Head(i, e.tracks[i].Good.Value)
		if !(math.Abs(l.Lift) >= e.LengthOf("mm")) {
			return
		}
	}
	if k := slices.IndexFunc(e.Latches, func(l2 latch) bool { return l2.Sensor == l.Sensor && l2.Water != nil }); k >= 0 {
		l.Lift, was.Head = l.Lift+e.Latches[k].Lift, was.Head+e.Latches[k].Lift
		if rank(e.Latches[k].State) > rank(l.State) {
			l.State = e.Latches[k].State
		}
		e.Latches = slices.Delete(slices.Clone(e.Latches), k, k+1)
	}
	if l.Water, e.changed = &was, true; withdrawn || l.Lift > 0 || was.isPool() {
		e.latch(l)
	}
}

// slopeWith returns the slope at some values, with the water that latches put back.
func (p *Plan) slopeWith(values []float64, latches []latch) solver.Slope {
	var gone []water
	values, wet := slices.Clone(values), slices.Clone(p.wet)
	for _, l := range latches {
		switch i := p.SensorIndex(l.Sensor); {
		case l.Water == nil:
		case i >= 0 && p.drivesWater(i) && !math.IsNaN(values[i]):
			if values[i] += l.Lift / p.Sensors[i].HeadPerUnit; i < len(wet) && wet[i].to != nil {
				wet[i].to = new(*wet[i].to + l.Lift)
			}
		default:
			gone = append(gone, *l.Water)
		}
	}
	slope := p.soaking(wet).SlopeAt(values)
	for _, w := range gone {
		w.pourInto(&slope)
	}
	return slope
}
