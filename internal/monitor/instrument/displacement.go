package instrument

import (
	"errors"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// Displacement turns the valid readings of one sensor of movement into a velocity, and into the alarms
// that the velocity calls for. Its zero value is ready to use.
//
// The exported fields are its findings. The rest is the record from which they are worked out.
type Displacement struct {
	Motion  movement.State   `json:"motion,omitzero"`
	Episode movement.Episode `json:"episode,omitzero"`
	// Origin is the first reading of a survey point or a tiltmeter.
	Origin []float64 `json:"origin,omitempty"`
	// Zones are an inclinometer's shear zones, the largest first.
	Zones []sensors.ShearZone `json:"zones,omitempty"`
	// Millimetres is the displacement at the last valid reading.
	Millimetres float64 `json:"travel,omitempty"`

	// reference is a chain's A and B at each depth, at its first reading.
	reference [][2]float64
	record    record
	// resumed says that Motion stands until the record is long enough to replace it.
	resumed bool
}

// record is the history of one sensor's displacement.
type record struct {
	// tracker is nil until the first reading.
	tracker *movement.Tracker
	leash   movement.Leash
	// offset makes up for resets of the sensor's zero.
	offset float64
	// lastTime is the time of the last reading.
	lastTime time.Time
	// beforeBurst is the tracker as it was before the undated reading at burstStart. It is never changed.
	beforeBurst *movement.Tracker
	burstStart  time.Time
}

// enoughHistory is how many readings replace a Motion that was worked out from other readings.
const enoughHistory = 8

// Clone returns a copy that shares nothing that changes. It returns nil for nil.
func (d *Displacement) Clone() *Displacement {
	if d == nil {
		return nil
	}
	clone := *d
	if d.record.tracker != nil {
		clone.record.tracker = d.record.tracker.Clone()
	}
	return &clone
}

// Readings returns how many readings its record has.
func (d *Displacement) Readings() int {
	if d.record.tracker == nil {
		return 0
	}
	return d.record.tracker.Len()
}

// Judge takes the sensor's next reading, and says whether it is valid. A valid reading joins the
// record and renews the findings. Any other leaves them as they were, and the track says why.
func (d *Displacement) Judge(track *Track, sensor *sensors.Sensor, rules movement.Rules, r *sensors.Reading) (valid bool) {
	now := d.measure(sensor, r)
	switch track.JudgeTravel(d.travelTo(now, sensor, rules), r) {
	case Withheld:
		return false
	case Reset:
		d.record.offset += d.Millimetres - now.millimetres
	case Refitted:
		d.record = record{}
		d.resumed = true
	case Moved:
	}
	d.record.leash = now.leash
	if len(d.Origin) != len(r.Axes) {
		d.Origin = r.Axes
	}
	state := d.add(r, now.millimetres, sensor.Noise)
	if sensor.Vector != nil {
		state.Backwards = false
	}
	d.resumed = d.resumed && d.outweighs(state)
	if !d.resumed {
		d.Motion = state
	}
	d.Millimetres = now.millimetres
	d.Zones = now.zones
	d.Episode.Step(d.Motion, r.Time, rules)
	return true
}

// outweighs says that a Motion from an earlier record should stand in place of a state from this one.
func (d *Displacement) outweighs(state movement.State) bool {
	if d.Readings() >= enoughHistory {
		return false
	}
	saysNothingYet := state.Unjudged != "" && state.Velocity == 0
	wasJudged := d.Motion.Noise > 0
	return d.Motion.Worse(state) || saysNothingYet && wasJudged
}

// travelTo gathers what the tests of quality need to know of the step to a new reading.
func (d *Displacement) travelTo(now measurement, sensor *sensors.Sensor, rules movement.Rules) Travel {
	was := &d.Motion
	failing := d.Episode.Level() == movement.Critical
	fastOrAccelerating := was.Velocity >= rules.Warning/2 || !was.Onset.IsZero()
	travel := Travel{
		Was:      d.Millimetres,
		Now:      now.millimetres,
		Footing:  d.Millimetres,
		Noise:    max(sensor.Noise, was.Noise),
		Moving:   failing || fastOrAccelerating && !was.Unconfirmed,
		Failing:  failing,
		Velocity: was.Velocity,
	}
	if d.Readings() > 0 {
		travel.Footing = min(d.Millimetres, d.record.tracker.Footing(failing)-d.record.offset)
	}
	if was.Backwards { // its next reading is due to be lower
		travel.Moving = false
	}
	return travel
}

// measurement is what one reading shows.
type measurement struct {
	millimetres float64
	zones       []sensors.ShearZone
	// leash is the record's, as it will be if the reading is valid.
	leash movement.Leash
}

func (d *Displacement) measure(sensor *sensors.Sensor, r *sensors.Reading) measurement {
	var m measurement
	if sensor.Vector != nil {
		m.leash = d.record.leash
		m.millimetres = m.leash.Add(PositionOf(sensor, r.Axes), max(sensor.Noise, d.Motion.Noise))
		return m
	}
	m.millimetres, m.zones = sensor.Travel(*r)
	if sensor.Chain != nil {
		m.millimetres, _ = sensor.Travel(d.sinceReference(*r))
	}
	return m
}

// sinceReference takes a chain's first profile off another, or a casing that was never plumb would hide a shear.
func (d *Displacement) sinceReference(r sensors.Reading) sensors.Reading {
	if len(d.reference) != len(r.Profile) {
		d.reference = nil
		for _, at := range r.Profile {
			d.reference = append(d.reference, [2]float64{at.A, at.B})
		}
	}
	r.Profile = slices.Clone(r.Profile)
	for i, reference := range d.reference {
		r.Profile[i].A -= reference[0]
		r.Profile[i].B -= reference[1]
	}
	return r
}

// PositionOf returns the place that the axes of a survey point or a tiltmeter stand for.
func PositionOf(sensor *sensors.Sensor, axes []float64) movement.Position {
	var position movement.Position
	for i := range min(len(axes), len(position)) {
		position[i] = axes[i] * sensor.Vector.Millimetres
	}
	return position
}

// Undated readings that come within burstGap of each other, or within a tenth of their usual interval,
// were queued somewhere. A stream that never pauses is cut into bursts of longestBurst.
const (
	burstGap     = 500 * time.Millisecond
	longestBurst = 10 * time.Second
)

// add puts a reading in the record, and returns the state at it. The last reading of a burst takes
// the place of the first, since the times of their arrival say nothing of the ground's velocity.
func (d *Displacement) add(r *sensors.Reading, millimetres, noise float64) movement.State {
	rec := &d.record
	switch {
	case rec.tracker == nil:
		rec.tracker = &movement.Tracker{}
	case !r.Time.After(rec.lastTime):
		return d.Motion
	}
	switch {
	case !r.Undated:
		rec.beforeBurst = nil
	case rec.continuesBurst(r.Time, d.Motion.Interval):
		rec.tracker = rec.beforeBurst.Clone()
	default:
		rec.beforeBurst = rec.tracker.Clone()
		rec.burstStart = r.Time
	}
	rec.lastTime = r.Time
	rec.tracker.Recall(d.Motion.Habit)
	return rec.tracker.Add(r.Time, millimetres+rec.offset, noise)
}

func (rec *record) continuesBurst(at time.Time, usualInterval time.Duration) bool {
	followsClosely := at.Sub(rec.lastTime) < max(burstGap, usualInterval/10)
	burstIsShort := at.Sub(rec.burstStart) < max(longestBurst, usualInterval/2)
	return rec.beforeBurst != nil && followsClosely && burstIsShort
}

// Restart begins the record again after a change of calibration, since the step from the old
// calibration to the new is not movement. Motion stands until there is history enough to replace it.
// last is the last valid reading under the new calibration, or nil. The caller also calls [Track.Refit].
func (d *Displacement) Restart(sensor *sensors.Sensor, last *sensors.Reading) {
	d.record = record{}
	d.resumed = true
	d.reference = nil
	d.Origin = nil
	d.Motion.Habit = movement.Habit{}
	if last != nil && sensor.Vector == nil {
		now := d.measure(sensor, last)
		d.Millimetres = now.millimetres
		d.Zones = now.zones
	}
}

// rapid is the velocity of Cruden and Varnes's class of that name, 1.8 m an hour, in mm/s.
const rapid = 0.5

// IsRapid says that the last valid reading shows ground that moves so fast that it has failed.
func (d *Displacement) IsRapid() bool {
	s := &d.Motion
	runsRapidly := s.Velocity >= rapid && !s.Unconfirmed
	collapsedRapidly := s.Collapsed() && s.Leap.Settled && s.Leap.Velocity >= rapid
	isCritical := d.Episode.Level() == movement.Critical
	return (runsRapidly || collapsedRapidly) && isCritical && !d.resumed
}

// MarshalRecord returns the record in at most budget bytes. No record is stored yet, so it returns nil.
func (d *Displacement) MarshalRecord(budget int) []byte { return nil }

// UnmarshalRecord restores the record. With nil data there is none, so Motion stands until there is
// history enough to replace it.
func (d *Displacement) UnmarshalRecord(data []byte) error {
	d.record = record{}
	d.resumed = true
	if data != nil {
		return errors.New("the record of displacement has an unknown format")
	}
	return nil
}
