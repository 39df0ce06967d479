package monitor

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// Record is the dated events from which a slope's history follows. Their order does not matter.
type Record struct {
	// Revisions must not be empty. The first also holds for all time before it.
	Revisions    []Revision
	Calibrations []Calibration
	// Readings are read again from their raw values, by the revision and the calibration of their time.
	Readings    []sensors.Reading
	Corrections []Correction
	// Releases are those that are in no revision's spec. Each acts at the time that it was given.
	Releases []alarm.Release
}

// Revision is a Slope as it was from some time on.
type Revision struct {
	From  time.Time
	Slope *v1alpha1.Slope
}

// Calibration is an instrument's from some time on. It takes the place of the one in the spec.
type Calibration struct {
	Instrument    instrument.ID
	From          time.Time
	Scale, Offset float64
	// VibratingWire is nil to keep the spec's.
	VibratingWire *v1alpha1.VibratingWire
}

// Point is the slope at one time of its history.
type Point struct {
	Time           time.Time
	State          v1alpha1.State
	FactorOfSafety *float64
	Alarms         []v1alpha1.Alarm
}

// History calls visit with the slope at each time when it could have changed, up to some time. It is a
// pure function of the record: what the monitor would have said, had each event been known at its own time.
func History(ctx context.Context, record *Record, until time.Time, visit func(Point)) error {
	if len(record.Revisions) == 0 {
		return errors.New("a history needs a revision of the Slope")
	}
	h := &historian{record: record, visit: visit}
	events := h.events()
	for len(events) > 0 && !events[0].at.After(until) && ctx.Err() == nil {
		at := events[0].at
		if h.monitor == nil {
			h.plan = record.planAt(at, nil)
			h.monitor = NewOffline(h.plan)
		}
		h.runUntil(ctx, at)
		for len(events) > 0 && events[0].at.Equal(at) {
			events[0].apply()
			events = events[1:]
		}
		h.advance(ctx, at)
	}
	if h.monitor != nil {
		h.runUntil(ctx, until.Add(1))
	}
	return ctx.Err()
}

// historian plays a record to a monitor.
type historian struct {
	record  *Record
	visit   func(Point)
	plan    *model.Plan
	monitor *Monitor
	last    Result
	// air holds each barometer's readings that are yet to come.
	air map[string][]*sensors.Reading
}

type datedEvent struct {
	at time.Time
	// order puts revisions first among the events of one time, then readings, then releases.
	order int
	apply func()
}

func (h *historian) events() []datedEvent {
	var events []datedEvent
	revise := func(at time.Time) {
		events = append(events, datedEvent{at: at, apply: func() {
			h.plan = h.record.planAt(at, h.plan)
			h.monitor.Configure(h.plan)
		}})
	}
	for _, revision := range h.record.Revisions {
		revise(revision.From)
	}
	for _, calibration := range h.record.Calibrations {
		revise(calibration.From)
	}
	h.air = map[string][]*sensors.Reading{}
	for _, r := range h.record.corrected() {
		events = append(events, datedEvent{at: r.Time, order: 1, apply: func() { h.accept(r) }})
		if r.Kind == sensors.Barometer {
			h.air[r.Sensor] = append(h.air[r.Sensor], r)
		}
	}
	for _, release := range h.record.Releases {
		events = append(events, datedEvent{at: release.Given, order: 2, apply: func() { h.monitor.Release(release) }})
	}
	slices.SortStableFunc(events, func(a, b datedEvent) int { return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.order, b.order)) })
	return events
}

func (h *historian) accept(r *sensors.Reading) {
	i := h.plan.SensorIndex(r.Sensor)
	if i < 0 || h.plan.Sensors[i].Kind != r.Kind {
		return
	}
	if correction := h.plan.Sensors[i].Air; correction != nil {
		h.foreseeAir(correction.Barometer, r.Time)
	}
	h.monitor.Accept([]instrument.Arrival{{Sensor: r.Sensor, Samples: []sensors.Sample{h.plan.Sensors[i].Sent(r)}}}, r.Time)
}

// foreseeAir gives the monitor a barometer's next reading, which may be the nearest to a piezometer's.
func (h *historian) foreseeAir(barometer string, at time.Time) {
	coming := h.air[barometer]
	for len(coming) > 0 && coming[0].Time.Before(at) {
		coming = coming[1:]
	}
	h.air[barometer] = coming
	i := h.plan.SensorIndex(barometer)
	if len(coming) == 0 || i < 0 {
		return
	}
	d := h.plan.Instrument(i)
	if next, err := d.Reread(coming[0], nil); err == nil {
		h.monitor.Foresee(next)
	}
}

// runUntil lets time pass. Silence and the end of a hold change the state between events too.
func (h *historian) runUntil(ctx context.Context, at time.Time) {
	for next := h.last.RecheckAt; !next.IsZero() && next.Before(at) && ctx.Err() == nil; next = h.last.RecheckAt {
		h.advance(ctx, next)
	}
}

func (h *historian) advance(ctx context.Context, at time.Time) {
	for again := true; again && ctx.Err() == nil; again = h.last.RecheckAt.Equal(at) {
		previous := h.last.Status
		previous.Alerts = nil
		h.last = h.monitor.Advance(ctx, &previous, at)
	}
	status := &h.last.Status
	h.visit(Point{Time: at, State: status.State, FactorOfSafety: status.FactorOfSafety, Alarms: status.Alarms})
}

// corrected returns the readings as they are now known, in order. Of two corrections of one reading, the later counts.
func (r *Record) corrected() []*sensors.Reading {
	bySlot := map[slot]*sensors.Reading{}
	for i := range r.Readings {
		reading := &r.Readings[i]
		bySlot[slot{sensor: reading.Sensor, at: reading.Time.UnixMicro()}] = reading
	}
	for _, c := range slices.SortedStableFunc(slices.Values(r.Corrections), func(a, b Correction) int { return a.Made.Compare(b.Made) }) {
		bySlot[slot{sensor: c.Instrument.Name, at: c.Of.UnixMicro()}] = c.Reading
	}
	var readings []*sensors.Reading
	for _, reading := range bySlot {
		if reading != nil {
			readings = append(readings, reading)
		}
	}
	slices.SortFunc(readings, func(a, b *sensors.Reading) int {
		return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(a.Sensor, b.Sensor))
	})
	return readings
}

// planAt returns the plan that is in force at some time. like is the one before it, or nil.
func (r *Record) planAt(at time.Time, like *model.Plan) *model.Plan {
	revision := slices.MinFunc(r.Revisions, func(a, b Revision) int { return a.From.Compare(b.From) })
	for _, other := range r.Revisions {
		if !other.From.After(at) && !other.From.Before(revision.From) {
			revision = other
		}
	}
	slope := revision.Slope.DeepCopy()
	for _, c := range slices.SortedStableFunc(slices.Values(r.Calibrations), func(a, b Calibration) int { return a.From.Compare(b.From) }) {
		if !c.From.After(at) {
			model.Calibrate(&slope.Spec, c.Instrument.Name, c.Scale, c.Offset, c.VibratingWire)
		}
	}
	return model.CompileLike(slope, like)
}
