package assess

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// follower turns one sensor's believed readings into movement. Its JSON is stored in status, and its
// history is rebuilt from the stored readings.
type follower struct {
	Motion  movement.State   `json:"motion,omitzero"`
	Episode movement.Episode `json:"episode,omitzero"`
	// Origin is a vector's first reading, and Rest a chain's A and B at each depth.
	Origin []float64           `json:"origin,omitempty"`
	Rest   [][2]float64        `json:"rest,omitempty"`
	Zones  []sensors.ShearZone `json:"zones,omitempty"`
	// Travel is at the last good reading, in millimetres, and Cleared is as in its call.
	Travel  float64        `json:"travel,omitempty"`
	Cleared v1alpha1.State `json:"cleared,omitempty"`

	call call
	history
	// resumed says that Motion stands until there is history enough to replace it.
	resumed bool
}

type history struct {
	tracker *movement.Tracker
	leash   movement.Leash
	// offset makes up for resets, and fed is the time of the last reading.
	offset float64
	fed    time.Time
	// beforeBurst is the tracker before the undated reading of burstFrom. It is never changed.
	beforeBurst *movement.Tracker
	burstFrom   time.Time
}

// enoughHistory is how many readings replace a movement that was worked out from others.
const enoughHistory = 8

// clone returns one that shares no history with it, or nil for nil.
func (f *follower) clone() *follower {
	if f == nil {
		return nil
	}
	out := *f
	if f.tracker != nil {
		out.tracker = f.tracker.Clone()
	}
	return &out
}

// followerOf returns a follower of its own for sensor i, which carries on from known if that is not nil.
func (p *Plan) followerOf(i int, known *follower) *follower {
	if !p.Sensors[i].Kind.Moves() {
		return nil
	}
	return cmp.Or(known.clone(), &follower{})
}

func (h *history) length() int { return cmp.Or(h.tracker, &movement.Tracker{}).Len() }

// keepLonger takes another's history, if that is longer, and brings it up to the last good reading.
func (f *follower) keepLonger(other follower, sensor *sensors.Sensor, good *sensors.Reading) {
	if other.length() <= f.length() {
		return
	}
	if f.history = other.history; good != nil && sensor.Vector != nil {
		f.learn(sensor, good)
	} else if good != nil {
		f.add(good, f.Travel, sensor.Noise)
	}
}

// measure returns a reading's travel, and the leash as it is if the reading is believed.
func (f *follower) measure(sensor *sensors.Sensor, r *sensors.Reading) (travel float64, zones []sensors.ShearZone, leash movement.Leash) {
	if sensor.Vector == nil {
		if travel, zones = sensor.Travel(*r); sensor.Chain != nil {
			travel, _ = sensor.Travel(f.sinceRest(*r))
		}
		return travel, zones, leash
	}
	leash = f.leash
	return leash.Add(PositionOf(sensor, r.Axes), max(sensor.Noise, f.Motion.Noise)), nil, leash
}

// sinceRest takes a chain's first profile off another, or a casing that was never plumb would hide a shear.
func (f *follower) sinceRest(r sensors.Reading) sensors.Reading {
	if len(f.Rest) != len(r.Profile) {
		f.Rest = nil
		for _, d := range r.Profile {
			f.Rest = append(f.Rest, [2]float64{d.A, d.B})
		}
	}
	r.Profile = slices.Clone(r.Profile)
	for i, rest := range f.Rest {
		r.Profile[i].A, r.Profile[i].B = r.Profile[i].A-rest[0], r.Profile[i].B-rest[1]
	}
	return r
}

// PositionOf returns the place that a vector's axes stand for.
func PositionOf(sensor *sensors.Sensor, axes []float64) (p movement.Position) {
	for i := range min(len(axes), len(p)) {
		p[i] = axes[i] * sensor.Vector.Millimetres
	}
	return p
}

// follow judges a reading of movement, and says whether it is believed.
func (t *track) follow(p *Plan, i int, r *sensors.Reading) bool {
	f, sensor := t.Moves, &p.Sensors[i]
	travel, zones, leash := f.measure(sensor, r)
	was, failing := &f.Motion, f.Episode.Level() == movement.Critical
	given := instrument.Travel{Was: f.Travel, Now: travel, Footing: f.Travel, Noise: max(sensor.Noise, was.Noise), Failing: failing, Velocity: was.Velocity}
	given.Moving = failing || !was.Unconfirmed && (was.Velocity >= p.rules.Warning/2 || !was.Onset.IsZero())
	if f.length() > 0 {
		given.Footing = min(f.Travel, f.tracker.Footing(failing)-f.offset)
	}
	if was.Backwards { // its next reading is due to be lower
		given.Moving = false
	}
	switch t.JudgeTravel(given, r) {
	case instrument.Withheld:
		return false
	case instrument.Reset:
		f.offset += f.Travel - travel
	case instrument.Refitted:
		f.history, f.resumed = history{}, true
	case instrument.Moved:
	}
	if f.leash = leash; len(f.Origin) != len(r.Axes) {
		f.Origin = r.Axes
	}
	state := f.add(r, travel, sensor.Noise)
	state.Backwards = state.Backwards && sensor.Vector == nil
	if f.resumed = f.resumed && f.length() < enoughHistory && (f.Motion.Worse(state) || state.Unjudged != "" && f.Motion.Noise > 0 && state.Velocity == 0); !f.resumed {
		f.Motion = state
	}
	f.Travel, f.Zones = travel, zones
	f.Episode.Step(f.Motion, r.Time, p.rules)
	f.judge(p, i, r)
	return true
}

func (f *follower) learn(sensor *sensors.Sensor, r *sensors.Reading) {
	if travel, _, leash := f.measure(sensor, r); f.tracker == nil || r.Time.After(f.fed) {
		f.leash = leash
		f.add(r, travel, sensor.Noise)
	}
}

// Undated readings that come within burstGap of each other, or a tenth of their usual interval,
// were queued somewhere. A stream that never pauses is cut into bursts of longestBurst.
const burstGap, longestBurst = 500 * time.Millisecond, 10 * time.Second

// add takes the last reading of a burst in place of its first, since the times of their arrival
// say nothing of the ground's speed.
func (f *follower) add(r *sensors.Reading, travel, noise float64) movement.State {
	usual := f.Motion.Interval
	switch {
	case f.tracker == nil:
		f.tracker = &movement.Tracker{}
	case !r.Time.After(f.fed):
		return f.Motion
	}
	switch {
	case !r.Undated:
		f.beforeBurst = nil
	case f.beforeBurst != nil && r.Time.Sub(f.fed) < max(burstGap, usual/10) && r.Time.Sub(f.burstFrom) < max(longestBurst, usual/2):
		f.tracker = f.beforeBurst.Clone()
	default:
		f.beforeBurst, f.burstFrom = f.tracker.Clone(), r.Time
	}
	f.fed = r.Time
	f.tracker.Recall(f.Motion.Habit)
	return f.tracker.Add(r.Time, travel+f.offset, noise)
}

// judge applies the rules of movement as of the last good reading, which may be nil.
func (f *follower) judge(p *Plan, i int, good *sensors.Reading) {
	if good != nil && p.Sensors[i].Kind.Moves() {
		f.Episode.At = good.Time
		f.Episode.Judge(f.Motion, p.rules)
		f.call = p.callOf(p.Sensors[i].Name, f.Motion, &f.Episode)
		f.Cleared = f.call.cleared
	}
}

// concur makes Critical the sensors that accelerate together, when one of them has just been read.
func (s *state) concur(p *Plan, m *moment) {
	if !slices.ContainsFunc(m.read, func(i int) bool { return s.tracks[i].Moves != nil && !s.tracks[i].Moves.Motion.Onset.IsZero() }) {
		return
	}
	var together []int
	for i := range s.tracks {
		if t := &s.tracks[i]; t.Moves != nil && p.bears(i) && t.Good != nil && t.Doubt == nil && m.at.Sub(t.Good.Time) < p.Sensors[i].StaleAfter && t.Moves.Episode.Concurs(t.Moves.Motion, p.rules) {
			together = append(together, i)
		}
	}
	for _, i := range together {
		if t := &s.tracks[i]; len(together) > 1 {
			t.Moves.Episode.Concur(t.Moves.Motion, p.rules)
			t.Moves.judge(p, i, t.Good)
		}
	}
}

// rapid is Cruden and Varnes's class of that name, 1.8 m an hour, in mm/s.
const rapid = 0.5

func (f *follower) isRapid() bool {
	s := &f.Motion
	return (s.Velocity >= rapid && !s.Unconfirmed || s.Collapsed() && s.Leap.Settled && s.Leap.Velocity >= rapid) && f.call.danger == v1alpha1.Critical && !f.resumed
}

const rapidMovement = "RapidMovement"

// rapidLatch is for ground that has moved so fast that it has failed. That it then lies still is no
// recovery, and its section is out of date.
func rapidLatch(sensor string, at time.Time) latch {
	return latch{Sensor: sensor, Reason: rapidMovement, Since: at, State: v1alpha1.Critical, Message: fmt.Sprintf("%s moved rapidly at %s", sensor, words.Clock(at))}
}

// describe adds to a moment what sensor i's movement calls for, and its shear zone.
func (f *follower) describe(p *Plan, i int, m *moment) {
	if f.call.sensor != "" && f.call.outranks(m.motion) {
		m.motion = f.call
	}
	m.water.gates = p.appendGate(m.water.gates, i, f.Zones)
}
