package assess

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Verdict is the outcome of [Timeline.Advance].
type Verdict struct {
	// Plan is the one that it is of.
	Plan *Plan
	// Deferred says that old readings are still being uploaded, so that it would be too soon to say
	// how things stand. Only Flags, Lows and RecheckAt are set.
	Deferred bool
	// Unsearched says that it was made in a hurry: it rests on a proof, or is Deferred for want of one.
	Unsearched bool
	Status     v1alpha1.SlopeStatus
	// Alerts are those that this verdict raises, in order. Status lists them too.
	Alerts []v1alpha1.Alert
	// Evaluation is that of Values, which follow the order of the sensors, and Analyses are the
	// plan's, bound to the shear zones found. Both are zero if an earlier verdict had the same water.
	Evaluation
	Values   []float64
	Analyses []solver.Analysis
	// Lows have the time, state and factors of the wettest moments that came and went.
	Lows []v1alpha1.SlopeStatus
	// Flags are the readings that are now suspect, or no longer so.
	Flags []sensors.Reading
	// RecheckAt is when the verdict could change with no new reading, or zero if it cannot.
	RecheckAt time.Time
}

func (v *Verdict) flag(r *sensors.Reading, reason string) {
	flagged := *r
	flagged.Suspect = reason
	v.Flags = append(v.Flags, flagged)
}

func (v *Verdict) recheckBy(t time.Time) { v.RecheckAt = earliestOf(v.RecheckAt, t) }

// Advance folds in what has come, and says how the slope stands now. previous is the last status,
// or zero before the first. If ctx ends first, the timeline is of no further use.
func (t *Timeline) Advance(ctx context.Context, previous *v1alpha1.SlopeStatus, now time.Time) Verdict {
	now = now.UTC()
	events, edited, uploadEnds := t.take(now)
	v := Verdict{Plan: t.plan}
	if t.teller.restored {
		t.waiveHold(ctx, now, &v)
		events = append(events, &event{at: latest(now, t.head.at.Add(time.Microsecond)), kind: aLook})
	}
	t.insert(t.adopt(events)...)
	t.mu.Lock()
	clocks := t.doubtClocks(t.stages[0], now)
	t.mu.Unlock()
	t.insert(clocks...)
	asked := t.haste.asked && !edited && uploadEnds.IsZero() && !t.teller.restored
	if t.haste = (haste{}); asked {
		t.haste.now = now
	}
	t.fold(ctx, &v)
	if t.haste.now, v.Unsearched = (time.Time{}), !t.haste.unsearched.IsZero(); t.haste.putOff {
		t.dirty, t.stale, v.Deferred = t.haste.unsearched, true, true
		return v
	}

	r := report{Timeline: t, Verdict: &v, previous: previous, now: now}
	// Stored readings begin no danger in the past, but where they have left the slope counts.
	if r.look(ctx); r.found.danger.Rank() > t.head.held().Rank() {
		t.insert(&event{at: latest(now, t.head.at), kind: aLook})
		t.fold(ctx, &v)
		r.look(ctx)
	}
	if !uploadEnds.IsZero() && !edited && !t.teller.restored && !r.urgent() {
		return Verdict{Plan: t.plan, Deferred: true, Flags: v.Flags, Lows: v.Lows, RecheckAt: uploadEnds}
	}
	r.write(ctx)
	if v.recheckBy(uploadEnds); edited {
		v.recheckBy(now)
	}
	if t.trim(now); t.grader.proof != nil {
		// No edit takes over before the search has been made.
		t.grader.proof, t.dirty, t.stale, t.teller.current = nil, t.haste.unsearched, true, false
	}
	return v
}

// take empties the inbox of one plan's events. Each plan gets its verdict before the next takes
// over, so that an edit hides nothing that came before it. edited says that another is waiting.
func (t *Timeline) take(now time.Time) (events []*event, edited bool, uploadEnds time.Time) {
	t.mu.Lock()
	next := len(t.stages) > 1 && len(t.stages[0].events) == 0 && t.teller.current
	if next {
		t.stages = slices.Delete(t.stages, 0, 1)
	}
	stage := t.stages[0]
	events, stage.events, edited, uploadEnds = stage.events, nil, len(t.stages) > 1, t.uploading(now)
	t.mu.Unlock()
	if next {
		t.restore(stage.plan, t.memory(), now)
	}
	t.teller.current = false
	return events, edited, uploadEnds
}

// Suppose judges a slope once. given holds values, in their sensors' units, to use in place of the
// readings that the status has; with any given, or no status, the question is "what if", and sensors
// with no reading are left out.
func Suppose(ctx context.Context, plan *Plan, status *v1alpha1.SlopeStatus, given map[int]float64, now time.Time) Verdict {
	m := plan.remember(status)
	if status.AssessedTime == nil || len(given) > 0 {
		m, status = memory{At: now, Sensors: maps.Collect(maps.All(m.Sensors))}, &v1alpha1.SlopeStatus{}
		for i, value := range given {
			s := &plan.Sensors[i]
			good := &sensors.Reading{Sensor: s.Name, Kind: s.Kind, Unit: s.Unit, Time: now, Value: value, Calibration: plan.mounts[i].calibration}
			t := track{Track: instrument.Track{Good: good}, WetTo: m.Sensors[s.Name].WetTo}
			last := m.Sensors[s.Name].Good
			t.soak(plan, i, last, good)
			for j, other := range plan.Sensors {
				if _, fresh := given[j]; !fresh && plan.isPiezometer(j) && plan.mounts[i].banks != nil && last != nil {
					old := m.Sensors[other.Name]
					old.notePool(plan.Head(i, value) - plan.Head(i, last.Value))
					m.Sensors[other.Name] = old
				}
			}
			m.Sensors[s.Name] = sensorMemory{track: t}
		}
		plan = plan.Only(func(i int) bool { return m.Sensors[plan.Sensors[i].Name].Good != nil })
	}
	return resume(plan, m, status, now).Advance(ctx, status, now)
}
