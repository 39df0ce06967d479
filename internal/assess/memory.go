package assess

import (
	"cmp"
	"encoding/json"
	"math"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// memory is all that a timeline needs to carry on, but for the stored readings. Its JSON is
// status.memory. Fields may be added, and none may change its meaning.
type memory struct {
	At      time.Time               `json:"at,omitzero"`
	Sensors map[string]sensorMemory `json:"sensors,omitempty"`
	dangers
	Told  []told     `json:"told,omitempty"`
	Edits editMemory `json:"edits,omitzero"`
}

type sensorMemory struct {
	track
	Lag time.Duration `json:"lag,omitempty"`
	// Withdrawn says that it was out of service.
	Withdrawn bool `json:"withdrawn,omitempty"`
}

func (t *Timeline) memory() memory {
	m := memory{At: t.head.at, Sensors: map[string]sensorMemory{}, dangers: t.teller.standing, Told: t.teller.told, Edits: t.edits}
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, track := range t.head.tracks {
		sensor := &t.plan.Sensors[i]
		if track.Good != nil && sensor.HeadPerUnit != 0 {
			track.Water = new(t.plan.waterAt(i, track.Good.Value))
		}
		m.Sensors[sensor.Name] = sensorMemory{track, cmp.Or(t.heard[sensor.Name], &heard{}).lag, sensor.OutOfService}
	}
	return m
}

// Memory returns status.memory, as of the last verdict.
func (t *Timeline) Memory() string {
	m := t.memory()
	m.Told = lastTold(m.Told)
	for name, s := range m.Sensors {
		s.Good, s.Latest = brief(s.Good), brief(s.Latest)
		m.Sensors[name] = s
	}
	text, err := json.Marshal(m)
	if err != nil { // only a spec with a Fault has numbers that JSON cannot hold, and the rest of status will do
		return ""
	}
	return string(text)
}

// brief leaves out a profile, which can be longer than all the rest of a status.
func brief(r *sensors.Reading) *sensors.Reading {
	if r == nil || r.Profile == nil {
		return r
	}
	out := *r
	out.Profile = nil
	return &out
}

// remember reads a status's memory. One of format 1 has none, and its other fields stand in.
func (p *Plan) remember(status *v1alpha1.SlopeStatus) (m memory) {
	if json.Unmarshal([]byte(status.Memory), &m) == nil {
		return m
	}
	m = memory{Sensors: map[string]sensorMemory{}}
	for _, s := range status.Sensors {
		if t := p.trackOf(s); t.Good != nil {
			if i := p.SensorIndex(s.Name); status.Improving != nil && i >= 0 && p.Sensors[i].Kind == sensors.Piezometer && t.Water != nil {
				t.DoubtDry(p.mounts[i].well)
			}
			m.Sensors[s.Name], m.At = sensorMemory{track: t, Withdrawn: s.Health == v1alpha1.OutOfService}, latest(m.At, t.Good.Time)
		}
		if s.Movement != nil && s.Movement.RapidTime != nil {
			m.latch(rapidLatch(s.Name, s.Movement.RapidTime.UTC()))
		}
	}
	for i, state := range levelStates {
		if status.State.Rank() < state.Rank() {
			break
		}
		from := earliestOf(cmp.Or(status.Since, &metav1.Time{}).UTC(), m.At)
		m.Levels[i], m.Told = level{Held: true, From: from}, append(m.Told, told{Level: i, From: from})
		if better := status.Improving; better != nil && better.State.Rank() < state.Rank() {
			m.Levels[i].ClearSince = better.Since.UTC()
		}
	}
	return m
}

func (p *Plan) trackOf(s v1alpha1.SensorStatus) (t track) {
	if s.Value == nil || s.Time == nil {
		return t
	}
	t.Good = &sensors.Reading{Sensor: s.Name, Kind: sensors.Kind(s.Kind), Time: s.Time.UTC(), Value: *s.Value, Unit: s.Unit}
	if d := s.Doubt; d != nil {
		t.Doubt = &instrument.Doubt{Reason: instrument.Reason(d.Reason), Message: d.Message, Since: d.Since.UTC(), Last: d.Since.UTC(), Broken: true, Level: math.MaxFloat32}
	}
	if i := p.SensorIndex(s.Name); i >= 0 && p.Sensors[i].Unit == s.Unit {
		sensor := &p.Sensors[i]
		if sensor.Wire == nil && sensor.Air == nil && sensor.Kind != sensors.Inclinometer { // the raw value can be told
			t.Good.Raw, t.Good.Calibration = new((*s.Value-sensor.Offset)/cmp.Or(sensor.Scale, 1)), p.mounts[i].calibration
		}
		if sensor.HeadPerUnit != 0 {
			t.Water = new(p.waterAt(i, *s.Value))
		}
	}
	if !t.Good.Kind.Moves() {
		return t
	}
	t.Moves = &follower{}
	for _, zone := range s.ShearZones {
		t.Moves.Zones, t.Moves.Millimetres = append(t.Moves.Zones, sensors.ShearZone(zone)), t.Moves.Millimetres+math.Abs(zone.Displacement)*p.millimetres()
	}
	if m := s.Movement; m != nil {
		if t.Moves.Cleared = m.State; t.Good.Kind == sensors.Extensometer {
			t.Moves.Millimetres, _ = sensors.Convert(*s.Value, s.Unit, "mm")
		}
		t.Moves.Motion = movement.State{
			Velocity: m.Velocity / p.perDay(), Unconfirmed: m.Velocity >= p.Spec.Movement.CriticalVelocity && m.State != v1alpha1.Critical,
			Noise: p.rules.Noise, Onset: cmp.Or(m.AcceleratingSince, &metav1.Time{}).Time,
		}
		if f := m.Forecast; f != nil {
			t.Moves.Motion.Forecast = &movement.Forecast{Time: f.Time.Time, Earliest: f.Earliest.Time, Latest: f.Latest.Time, Quality: f.Quality}
		}
	}
	return t
}

// restore begins again from a memory, under a plan that may differ from the one that left it. A
// restart and an edit are the same to it.
func (t *Timeline) restore(plan *Plan, m memory, now time.Time) {
	for i := range m.Levels {
		m.Levels[i].peak = nil // its values follow the old plan's sensors
	}
	s := &state{at: m.At, tracks: make([]track, len(plan.Sensors)), dangers: m.dangers, last: &moment{at: m.At}}
	for i := range s.tracks {
		s.tracks[i].Moves = plan.followerOf(i, nil)
	}
	t.plan, t.edits, t.ended, t.stale = plan, m.Edits, nil, false
	t.teller = teller{told: m.Told, standing: m.dangers, restored: true}
	edit := editor{Plan: plan, state: s, was: m.Sensors, now: now}
	edit.carryOver()
	t.teller.release, t.teller.remodelled = edit.release(&t.edits), t.edits.remodel(plan, now)
	if edit.changed {
		t.edits.At = now
	}
	s.describe(plan, s.last)
	t.grader, t.pinned = grader{plan: plan}, grader{plan: plan, pins: s.Latches}
	t.head, t.marks = s, []*state{s.clone()}

	t.mu.Lock()
	defer t.mu.Unlock()
	t.events, t.whole = nil, s.newest()
	for i := range s.tracks {
		last, h := s.tracks[i].Last(), t.heard[plan.Sensors[i].Name]
		if _, watched := m.Sensors[plan.Sensors[i].Name]; last == nil && watched && h != nil && h.newest.IsZero() {
			h.judged = dawn // it had no reading at the last verdict, so whatever is stored came after
		}
		if last == nil || h == nil {
			continue
		}
		if !last.Time.Before(h.newest) {
			if h.newest.IsZero() {
				h.judged, h.lag = last.Time, m.Sensors[last.Sensor].Lag
			}
			h.newest, h.last = last.Time, last
			t.reader.Note(last)
		}
	}
}
