package assess

import (
	"cmp"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// Need is a part of the stored record that a timeline wants: the Newest readings after one time and
// up to another, of one sensor or, with no name, of each sensor of a kind.
type Need struct {
	Kind         sensors.Kind
	Sensor       string
	After, Until time.Time
	Newest       int
}

// Needs is all that a timeline wants at one time.
type Needs struct {
	List []Need
	// sensors are those that it catches up on, and from is how far back it fills in.
	sensors []*heard
	from    time.Time
}

const (
	// recalledSpan bounds what is read back of a sensor for one need, and recalledContext is how many
	// earlier readings show what it is like.
	recalledSpan, recalledContext = 5000, 8
)

// recalledMovement is how many readings rebuild a history of movement.
var recalledMovement = map[sensors.Kind]int{sensors.Extensometer: 2000, sensors.SurveyPoint: 2000, sensors.Tiltmeter: 2000, sensors.Inclinometer: 200}

// dawn is before any reading.
var dawn = time.Date(1899, 1, 1, 0, 0, 0, 0, time.UTC)

// Imported says that the store has gained readings that did not come this way.
func (in *inbox) Imported() {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, h := range in.heard {
		if !h.unrecalled {
			h.unrecalled, h.judged = true, h.newest
		}
	}
}

// Needs says what to read from the store and give to [Timeline.Recall]: what came after the last
// verdict on record, the history of movement, and the neighbours in time of a very late reading.
// A verdict does not wait for them, but is better for them.
func (in *inbox) Needs(now time.Time) (needs Needs) {
	in.mu.Lock()
	defer in.mu.Unlock()
	add := func(need Need) {
		// Sensors that report together share a query. One that lags far behind would make it long.
		i := slices.IndexFunc(needs.List, func(n Need) bool {
			return n.Kind == need.Kind && n.Newest == need.Newest && n.Until.Equal(need.Until) && n.After.Sub(need.After).Abs() < time.Hour && !n.Kind.Moves()
		})
		if i < 0 {
			needs.List = append(needs.List, need)
		} else {
			needs.List[i].Sensor, needs.List[i].After = "", earliestOf(needs.List[i].After, need.After)
		}
	}
	until := now.Add(sensors.MaxClockSkew)
	for _, s := range in.stage().plan.Sensors {
		switch h := in.heard[s.Name]; {
		case !h.unrecalled:
		case s.Kind.Moves():
			add(Need{s.Kind, s.Name, dawn, until, recalledMovement[s.Kind]})
		case h.judged.IsZero():
			add(Need{s.Kind, s.Name, dawn, until, recalledContext})
		default:
			add(Need{s.Kind, s.Name, h.judged, until, recalledSpan})
		}
		if h := in.heard[s.Name]; h.unrecalled {
			needs.sensors = append(needs.sensors, h)
		}
		if needs.from = in.wanted; !in.wanted.IsZero() {
			add(Need{s.Kind, s.Name, in.wanted, in.whole, cmp.Or(recalledMovement[s.Kind], recalledSpan)})
			add(Need{s.Kind, s.Name, dawn, in.wanted, recalledContext})
		}
	}
	return needs
}

// Recall takes in stored readings. met are the needs that they answer in full, or zero. One that
// came after the last verdict on record is judged like any other, and so is a fresh import.
func (in *inbox) Recall(met Needs, readings []sensors.Reading, now time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	stage := in.stage()
	slices.SortStableFunc(readings, func(a, b sensors.Reading) int { return a.Time.Compare(b.Time) })
	for _, r := range readings {
		i, known := stage.index(r.Sensor)
		if !known || r.Kind != stage.plan.Sensors[i].Kind || r.Time.After(now.Add(sensors.MaxClockSkew)) || in.find(r.Sensor, r.Time) != nil {
			continue
		}
		h := in.heard[r.Sensor]
		e := &event{at: r.Time, sensor: i, reading: &r, flag: r.Suspect, live: h.unrecalled && r.Time.After(h.judged) && (r.Imported || !h.judged.IsZero())}
		if r.Imported && now.Sub(r.Time) >= stage.plan.Sensors[i].StaleAfter {
			if e.kind, e.live = oldHistory, false; r.Kind.Moves() {
				stage.events = append(stage.events, e)
			}
			continue
		}
		if in.push(e); r.Time.After(h.newest) {
			h.newest, h.last, h.lag = r.Time, &r, now.Sub(r.Time)
		}
		if r.Calibration == 0 || r.Calibration == stage.plan.mounts[i].calibration {
			in.reader.Note(&r)
		}
	}
	for _, h := range met.sensors {
		h.unrecalled = false
	}
	if !met.from.IsZero() {
		if in.whole = earliestOf(in.whole, met.from); !in.wanted.Before(met.from) {
			in.wanted = time.Time{}
		}
	}
}

// adopt puts stored readings in the present plan's terms, and drops those that cannot be. What was
// read before a change of calibration keeps its value, since the sensor may have been another.
func (t *Timeline) adopt(events []*event) []*event {
	return slices.DeleteFunc(events, func(e *event) bool {
		if e.kind > oldHistory {
			return false
		}
		r, sensor, at := e.reading, &t.plan.Sensors[e.sensor], &t.plan.mounts[e.sensor]
		former := !r.Time.After(t.head.tracks[e.sensor].Recalibrated)
		switch {
		case former && sensor.Kind.Moves(): // the step from it to the next would look like movement
			e.reading = nil
		case r.Calibration == at.calibration || at.unreadable && r.RawOnly:
			return false
		case !former && (r.Calibration != 0 || r.RawOnly):
			e.reading, _ = t.plan.reread(e.sensor, r, r.Air)
		default:
			e.reading = converted(r, sensor.Unit)
		}
		t.forget(r)
		return e.reading == nil
	})
}

func (in *inbox) forget(r *sensors.Reading) {
	in.mu.Lock()
	defer in.mu.Unlock()
	delete(in.unmerged, slot{r.Sensor, r.Time.UnixMicro()})
}

// converted returns a reading in another unit, or nil.
func converted(r *sensors.Reading, unit string) *sensors.Reading {
	scale, ok := sensors.Convert(1, r.Unit, unit)
	if !ok || (scale != 1 && (r.Profile != nil || r.Axes != nil)) {
		return nil
	}
	out := *r
	if scale != 1 {
		out.Value, out.Unit, out.Raw = r.Value*scale, unit, new(instrument.Raw(r))
	}
	return &out
}

// reread reduces a reading's raw value again, by this plan. A refusal gives nil.
func (p *Plan) reread(i int, r *sensors.Reading, air *float64) (*sensors.Reading, error) {
	again, err := p.Sensors[i].Read(p.Sensors[i].Sent(r), air, r.Time)
	if err != nil {
		return nil, err
	}
	again.Calibration, again.Imported, again.Suspect = p.mounts[i].calibration, r.Imported, r.Suspect
	return &again, nil
}
