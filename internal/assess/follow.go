package assess

import (
	"cmp"
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/quality"
	"github.com/slopewatch/slopewatch/internal/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/movement"
)

// follower turns one sensor's believed readings into movement. Its JSON is stored in status, and its
// history is rebuilt from the stored readings.
type follower struct {
	Motion movement.State      `json:"motion,omitzero"`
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
	// offset makes up for resets, and fed is the time of the last reading.
	offset float64
	fed    time.Time
	// beforeBurst is the tracker before the undated reading of burstFrom. It is never changed.
	beforeBurst *movement.Tracker
	burstFrom   time.Time
}

// enoughHistory is how many readings replace a movement that was worked out from others.
const enoughHistory = 8

// detach ends its sharing of a history with the follower that it was copied from.
func (f *follower) detach() {
	if f.tracker != nil {
		f.tracker = f.tracker.Clone()
	}
}

func (h *history) length() int { return cmp.Or(h.tracker, &movement.Tracker{}).Len() }

// keepLonger takes another's history, if that is longer and goes as far as the last good reading.
func (f *follower) keepLonger(other follower, good *sensors.Reading) {
	if other.length() > f.length() && (good == nil || other.fed.Equal(good.Time)) {
		f.history = other.history
	} else if other.length() > f.length() {
		f.history = other.history
		f.add(good, f.Travel, cmp.Or(other.tracker.Noise(), 1))
	}
}

// follow judges a reading of movement, and says whether it is believed.
func (t *track) follow(p *Plan, i int, r *sensors.Reading) bool {
	f, sensor := &t.Moves, &p.Sensors[i]
	travel, zones := sensor.Travel(*r)
	noise := max(sensor.Noise, cmp.Or(f.tracker, &movement.Tracker{}).Noise())
	switch t.JudgeTravel(quality.Travel{Was: f.Travel, Now: travel, Noise: noise, Moving: rank(f.call.cleared) > 0, Failing: f.call.danger == v1alpha1.Critical, Velocity: f.Motion.Velocity}, r) {
	case quality.Withheld:
		return false
	case quality.Reset:
		f.offset += f.Travel - travel
	case quality.Refitted:
		f.history, f.resumed = history{}, true
	case quality.Moved:
	}
	state := f.add(r, travel, sensor.Noise)
	if f.resumed = f.resumed && f.length() < enoughHistory && f.Motion.Worse(state); !f.resumed {
		f.Motion = state
	}
	f.Travel, f.Zones = travel, zones
	f.judge(p, i, r)
	return true
}

func (f *follower) learn(sensor *sensors.Sensor, r *sensors.Reading) {
	if travel, _ := sensor.Travel(*r); f.tracker == nil || r.Time.After(f.fed) {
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
	return f.tracker.Add(r.Time, travel+f.offset, noise)
}

// judge applies the rules of movement as of the last good reading, which may be nil.
func (f *follower) judge(p *Plan, i int, good *sensors.Reading) {
	if good != nil && p.Sensors[i].Kind.Moves() {
		f.call = p.callOf(p.Sensors[i].Name, f.Motion, good.Time)
		f.Cleared = f.call.cleared
	}
}

// rapid is Cruden and Varnes's class of that name, 1.8 m an hour, in mm/s.
const rapid = 0.5

func (f *follower) isRapid() bool {
	return f.Motion.Velocity >= rapid && !f.Motion.Unconfirmed && f.call.danger == v1alpha1.Critical && !f.resumed
}

const rapidMovement = "RapidMovement"

// rapidLatch is for ground that has moved so fast that it has failed. That it then lies still is no
// recovery, and its section is out of date.
func rapidLatch(sensor string, at time.Time) latch {
	return latch{Sensor: sensor, Reason: rapidMovement, Since: at, State: v1alpha1.Critical, Message: fmt.Sprintf("%s moved rapidly at %s", sensor, words.Clock(at))}
}
