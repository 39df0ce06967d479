package assess

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// follower turns one sensor's believed readings into movement. Its JSON is stored in status, and its
// history is rebuilt from the stored readings.
type follower struct {
	instrument.Displacement
	// Cleared is as in its call.
	Cleared v1alpha1.State `json:"cleared,omitempty"`

	call call
}

// clone returns one that shares no history with it, or nil for nil.
func (f *follower) clone() *follower {
	if f == nil {
		return nil
	}
	out := *f
	out.Displacement = *f.Clone()
	return &out
}

// followerOf returns a follower of its own for sensor i, which carries on from known if that is not nil.
func (p *Plan) followerOf(i int, known *follower) *follower {
	if !p.Sensors[i].Kind.Moves() {
		return nil
	}
	return cmp.Or(known.clone(), &follower{})
}

// follow judges a reading of movement, and says whether it is believed.
func (t *track) follow(p *Plan, i int, r *sensors.Reading) bool {
	valid := t.Moves.Judge(&t.Track, &p.Sensors[i], p.rules, r)
	if valid {
		t.Moves.judge(p, i, r)
	}
	return valid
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
