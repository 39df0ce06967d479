package checkpoint

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/solver"
)

// memoryV1 is version 1.1, as far as it is still needed.
type memoryV1 struct {
	At      time.Time           `json:"at"`
	Sensors map[string]sensorV1 `json:"sensors"`
	// Levels are Warning and Critical.
	Levels  [2]levelV1 `json:"levels"`
	Latches []latchV1  `json:"latches"`
	// Told are the episodes that were alerted. Until is zero while one stands.
	Told []struct {
		Level int       `json:"level"`
		From  time.Time `json:"from"`
		Until time.Time `json:"until"`
	} `json:"told"`
	Edits struct {
		Releases []uint32 `json:"releases"`
	} `json:"edits"`
}

var levelStates = [2]v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}

type sensorV1 struct {
	instrumentState
	Water     *waterV1 `json:"water"`
	WetTo     *float64 `json:"wetTo"`
	PoolMoved float64  `json:"poolMoved"`
	PoolRise  float64  `json:"poolRise"`
}

// waterV1 has a piezometer's tip as X and Y, or a pool's reach as From and To.
type waterV1 struct {
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Head float64 `json:"head"`
}

type levelV1 struct {
	Held       bool      `json:"held"`
	From       time.Time `json:"from"`
	ClearSince time.Time `json:"clearSince"`
}

// latchV1 held a State, or put the Water of an edited sensor back, or both.
type latchV1 struct {
	latch
	State v1alpha1.State `json:"state"`
	Water *waterV1       `json:"water"`
}

func (m *memoryV1) checkpoint(status *v1alpha1.SlopeStatus, plan *model.Plan) Checkpoint {
	saved := timeline.Saved{At: m.At, Generation: status.ObservedGeneration, Releases: m.Edits.Releases}
	saved.Present.States = map[string]instrument.State{}
	for _, name := range slices.Sorted(maps.Keys(m.Sensors)) {
		sensor := m.Sensors[name]
		saved.Present.States[name] = sensor.state()
		if sensor.Water != nil && sensor.Good != nil {
			saved.Present.Ground.Set(sensor.place(name, model.SensorNamed(status, name).WetTo))
		}
	}
	saved.Alarms = m.alarms(status, plan)
	// The spec of that time was not kept. If it has changed since, the change may be an edit of an instrument.
	if status.ObservedGeneration == plan.Generation {
		saved.Model = plan.Summary
	} else {
		edited := alarm.Latch{Reason: timeline.SensorRecalibrated, Since: m.At, Message: "the Slope was edited while an earlier version had it in alarm"}
		for i := range saved.Alarms {
			saved.Alarms[i].Latches = append(slices.Clip(saved.Alarms[i].Latches), edited)
		}
	}
	announced := snapshot.Announcements{Alarms: saved.Alarms, Causes: causesOf(saved.Alarms, status)}
	for _, told := range m.Told {
		if !told.Until.IsZero() && (told.Level == 0 || told.Level == 1) {
			announced.Episodes = append(announced.Episodes, snapshot.Episode{State: levelStates[told.Level], From: told.From, Until: told.Until})
		}
	}
	return Checkpoint{Saved: saved, Announced: announced}
}

// place takes how wet the ground was from the status where it can, since the memory lacked that until a gauge's second reading.
func (s *sensorV1) place(name string, wetToInStatus *float64) groundwater.Place {
	water := s.Water
	place := groundwater.Place{
		Instrument: name, Head: water.Head, At: s.Good.Time, PoolMoved: s.PoolMoved, PoolRise: s.PoolRise,
		WetTo: max(water.Head, *cmp.Or(wetToInStatus, s.WetTo, &water.Head)),
	}
	if water.From == water.To {
		place.Tip = solver.Point{X: water.X, Y: water.Y}
	} else {
		place.Reach = solver.Range{From: water.From, To: water.To}
	}
	return place
}

// alarms gives each state that was held an alarm for every cause that the status shows for it. A
// state that nothing shows any longer was waiting to clear, and goes to the governing analysis.
func (m *memoryV1) alarms(status *v1alpha1.SlopeStatus, plan *model.Plan) []alarm.Alarm {
	// The definitions that these latches stand for were not kept, so each alarm waits for their release.
	var latches []alarm.Latch
	for _, l := range m.Latches {
		if l.Reason != string(v1alpha1.CauseRapidMovement) {
			latches = append(latches, alarm.Latch(l.latch))
		}
	}
	var alarms []alarm.Alarm
	for i, level := range m.Levels {
		if !level.Held {
			continue
		}
		state := levelStates[i]
		keys := m.keysAt(state, status, plan)
		keptByWorse := state == v1alpha1.Warning && m.Levels[1].Held && len(m.keysAt(v1alpha1.Critical, status, plan)) > 0
		if len(keys) == 0 && !keptByWorse {
			keys = []alarm.Key{{Cause: v1alpha1.CauseFactorOfSafety, Source: cmp.Or(status.GoverningAnalysis, plan.Spec.Analyses[0].Name)}}
		}
		for _, key := range keys {
			a := alarm.Alarm{Key: key, State: state, Since: m.since(key, level), Announced: level.From, Latches: latches, ID: idOf(key, state, status, plan)}
			if !level.ClearSince.IsZero() {
				a.Phase = alarm.PastMargin
				a.Hold = alarm.Hold{Since: level.ClearSince, FreshUntil: m.freshUntil(plan)}
			}
			alarms = append(alarms, a)
		}
	}
	return alarms
}

// freshUntil returns when the first sensor goes stale, so that an outage is not counted as part of a hold.
func (m *memoryV1) freshUntil(plan *model.Plan) time.Time {
	var first time.Time
	for i, sensor := range plan.Sensors {
		good := m.Sensors[sensor.Name].Good
		if good == nil || !plan.Bears(i) {
			continue
		}
		if stale := good.Time.Add(sensor.StaleAfter); first.IsZero() || stale.Before(first) {
			first = stale
		}
	}
	return first
}

func (m *memoryV1) since(key alarm.Key, level levelV1) time.Time {
	for _, l := range m.Latches {
		if l.Reason == string(key.Cause) && l.Sensor == key.Source {
			return l.Since
		}
	}
	return level.From
}

// keysAt returns the causes and sources that have an alarm in one state.
func (m *memoryV1) keysAt(state v1alpha1.State, status *v1alpha1.SlopeStatus, plan *model.Plan) []alarm.Key {
	var keys []alarm.Key
	add := func(cause v1alpha1.Cause, source string, shown v1alpha1.State) {
		key := alarm.Key{Cause: cause, Source: source}
		reaches := shown != "" && shown.Rank() >= state.Rank()
		if reaches && slices.Contains(alarm.CauseNamed(cause).States, state) && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	for _, a := range status.Alarms { // a memory of version 2 that could not be read
		add(a.Cause, a.Source, a.State)
	}
	for _, a := range status.Analyses {
		add(v1alpha1.CauseFactorOfSafety, a.Name, a.State)
	}
	for _, name := range slices.Sorted(maps.Keys(m.Sensors)) {
		sensor, i := m.Sensors[name], plan.SensorIndex(name)
		if i < 0 || !plan.Bears(i) || sensor.SetAside {
			continue
		}
		if sensor.Water != nil && plan.Overtopping(i, sensor.Water.Head) != "" {
			add(v1alpha1.CauseOvertopping, name, v1alpha1.Critical)
		}
		if d := sensor.state().Displacement; d != nil {
			add(v1alpha1.CauseMovement, name, timeline.StateOf(d))
			if d.Episode.ForecastDue(d.Motion, plan.Movement) {
				add(v1alpha1.CauseFailureForecast, name, v1alpha1.Critical)
			}
		}
	}
	for _, l := range m.Latches {
		switch {
		case l.Reason == string(v1alpha1.CauseRapidMovement):
			add(v1alpha1.CauseRapidMovement, l.Sensor, l.State)
		case l.Water != nil:
			add(v1alpha1.CauseOvertopping, l.Sensor, l.State)
		default:
			add(v1alpha1.CauseMovement, l.Sensor, l.State)
		}
	}
	return keys
}

func idOf(key alarm.Key, state v1alpha1.State, status *v1alpha1.SlopeStatus, plan *model.Plan) string {
	for _, a := range status.Alarms {
		if a.Cause == key.Cause && a.Source == key.Source && a.State == state {
			return a.ID
		}
	}
	last, _ := snapshot.LastOn(status, v1alpha1.Stability)
	sum := sha256.Sum256(fmt.Appendln(nil, plan.UID, last.ID, key, state))
	return fmt.Sprintf("%x", sum[:10])
}

// causesOf takes the last alert to have reported them all, so that an upgrade alerts nobody again.
func causesOf(alarms []alarm.Alarm, status *v1alpha1.SlopeStatus) []snapshot.AnnouncedCause {
	last, _ := snapshot.LastOn(status, v1alpha1.Stability)
	var causes []snapshot.AnnouncedCause
	for _, a := range alarms {
		cause := snapshot.AnnouncedCause{Cause: a.Cause, State: a.State, Alert: last.ID}
		if i := slices.IndexFunc(status.Alarms, func(listed v1alpha1.Alarm) bool { return listed.Cause == a.Cause && listed.State == a.State }); i >= 0 {
			cause.Alert = status.Alarms[i].Alert
			cause.OwnIncident = status.Alarms[i].OwnIncident
		}
		if !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
	}
	return causes
}
