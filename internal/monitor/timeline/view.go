package timeline

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/sensors"
)

// definition is one definition of the instruments, joined to the present engineering model.
type definition struct {
	plan     *model.Plan
	number   int
	assessor *stability.Assessor
	// replacedAt is zero for the present one. hadFault says that its spec made no sense even then.
	replacedAt time.Time
	hadFault   bool
	// edited names the instruments that the present definition has otherwise, once that is worked out.
	edited []string
	// descriptions spare wording the same movement again at every instant.
	descriptions []description
}

// view is the instruments and the groundwater as one definition has them.
type view struct {
	*definition
	// instruments follow the order of the plan's sensors.
	instruments []instrument.State
	ground      groundwater.Memory
	// standIns are later levels, for the times from which an instrument's readings are not held.
	standIns groundwater.Levels
}

func (v *view) clone() view {
	out := *v
	out.instruments = slices.Clone(v.instruments)
	out.ground = v.ground.Clone()
	return out
}

// take gives instrument i an event, and returns the flag that its reading should be stored with.
func (v *view) take(i int, e *Event, r *sensors.Reading) (flag string, judged bool) {
	state, d := &v.instruments[i], v.plan.Instrument(i)
	if e.Fault != nil {
		takeFault(state, &d, e, r)
		return "", false
	}
	if r == nil {
		return "", false
	}
	isNew := state.Good == nil || r.Time.After(state.Good.Time)
	valid := state.Take(&d, r, e.Origin, e.Lag)
	if !valid && state.Doubt != nil {
		flag = string(state.Doubt.Reason)
	}
	return flag, isNew && !r.RawOnly
}

func takeFault(state *instrument.State, d *instrument.Definition, e *Event, raw *sensors.Reading) {
	if e.Fault.Reason == instrument.Unresponsive {
		if d.Well != nil {
			state.DoubtAnswer(d.Well, e.At, e.Fault.Cause)
		}
		return
	}
	state.Fault(e.At, e.Fault.Reason, e.Fault.Cause, e.Fault.Sure)
	if last := state.Last(); raw != nil && (last == nil || e.At.After(last.Time)) {
		state.Latest = raw
	}
}

// takeAsFormer reads an event's raw value by an earlier definition, as if that had stayed in force.
// An instrument that now listens elsewhere has no more readings under it.
func (v *view) takeAsFormer(e *Event, present *instrument.Definition) (i int, read bool) {
	i = v.plan.IndexOf(e.Instrument)
	if i < 0 {
		return i, false
	}
	own := v.plan.Instrument(i)
	if own.Feed != present.Feed || own.Sensor.Kind != present.Sensor.Kind || own.Unreadable {
		return i, false
	}
	if e.Reading == nil {
		v.take(i, e, nil)
		return i, false
	}
	again, err := own.Reread(e.Reading, v.airFor(i, e.Reading, e.Reading.Calibration == own.Calibration))
	reread := Event{At: e.At, Origin: e.Origin, Lag: e.Lag}
	if err != nil {
		reread.Fault = &Fault{Reason: instrument.Unusable, Cause: err.Error()}
	}
	_, read = v.take(i, &reread, again)
	return i, read
}

// airFor returns the barometer's value by which to correct a reading of sensor i. asStored says
// that the one stored with the reading is still right.
func (v *view) airFor(i int, r *sensors.Reading, asStored bool) *float64 {
	correction := v.plan.Sensors[i].Air
	if correction == nil || asStored && r.Air != nil {
		return r.Air
	}
	if j := v.plan.SensorIndex(correction.Barometer); j >= 0 && v.instruments[j].Good != nil {
		return &v.instruments[j].Good.Value
	}
	return r.Air
}

// settle ends an instant, in which some instruments were read. It returns those whose sudden falls
// have now borne each other out.
func (v *view) settle(at time.Time, read []int) (confirmed []int) {
	confirmed = v.confirmFalls()
	v.confirmAccelerations(at, read)
	v.updateGround()
	return confirmed
}

func (v *view) confirmFalls() (confirmed []int) {
	fellSuddenly := func(s instrument.State) bool { return s.Doubt != nil && s.Doubt.Reason == instrument.SuddenFall }
	if !slices.ContainsFunc(v.instruments, fellSuddenly) {
		return nil
	}
	var neighbours []instrument.Neighbour
	var indexes []int
	for i, point := range v.plan.Groundwater.Points {
		if point != nil {
			neighbours = append(neighbours, instrument.Neighbour{Well: v.plan.Instrument(i).Well, Track: &v.instruments[i].Track})
			indexes = append(indexes, i)
		}
	}
	for _, n := range instrument.Confer(neighbours) {
		v.instruments[indexes[n]].SetAside = false
		confirmed = append(confirmed, indexes[n])
	}
	return confirmed
}

// confirmAccelerations makes Critical the instruments that accelerate together, when one of them has just been read.
func (v *view) confirmAccelerations(at time.Time, read []int) {
	accelerates := func(i int) bool {
		d := v.instruments[i].Displacement
		return d != nil && !d.Motion.Onset.IsZero()
	}
	if !slices.ContainsFunc(read, accelerates) {
		return
	}
	var together []*instrument.State
	for i := range v.instruments {
		state, d := &v.instruments[i], v.plan.Instrument(i)
		isFresh := at.Before(state.FreshUntil(&d))
		if accelerates(i) && v.plan.Bears(i) && isFresh && state.Displacement.Episode.Concurs(state.Displacement.Motion, d.Rules) {
			together = append(together, state)
		}
	}
	if len(together) >= 2 {
		instrument.Concur(together, v.plan.Movement)
	}
}

// updateGround gives the groundwater each valid reading that it has not had, however that came to be valid.
func (v *view) updateGround() {
	site := &v.plan.Groundwater
	for i, point := range site.Points {
		valid := v.instruments[i].Good
		if point == nil || valid == nil {
			continue
		}
		head := v.plan.Head(i, valid.Value)
		if place := v.ground.Of(point.Instrument); place == nil || !place.Has(point, head, valid.Time) {
			v.ground.Observe(site, point, head, valid.Time)
		}
	}
}

// levels returns the groundwater at some time.
func (v *view) levels(at time.Time) groundwater.Levels {
	site := &v.plan.Groundwater
	levels := make(groundwater.Levels, len(site.Points))
	for i, point := range site.Points {
		if point == nil {
			continue
		}
		state, d := &v.instruments[i], v.plan.Instrument(i)
		if r := state.Counted(&d, at); r != nil {
			levels[i] = v.ground.LevelAt(site, point, v.plan.Head(i, r.Value))
		} else if v.standIns != nil && !state.SetAside {
			levels[i] = v.standIns[i]
		}
	}
	return levels
}

// newestReading returns the time of the newest reading, valid or not.
func (v *view) newestReading() time.Time {
	var newest time.Time
	for i := range v.instruments {
		if last := v.instruments[i].Last(); last != nil {
			newest = later(newest, last.Time)
		}
	}
	return newest
}
