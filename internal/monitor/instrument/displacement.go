package instrument

import (
	"math"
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
	// Millimetres is the displacement at the last valid reading. That of a survey point, a tiltmeter or a
	// chain is since its first reading. Velocity is not worked out from it, since it has no direction.
	Millimetres float64 `json:"travel,omitempty"`
	// Halted says that the sensor has stopped dead, and that Motion is from before that.
	Halted bool `json:"halted,omitempty"`
	// Gain is the millimetres for a unit of raw value under which the record was made, or 0 if that is not known.
	Gain float64 `json:"gain,omitempty"`

	record record
	// resumed says that Motion stands until the record is long enough to replace it.
	resumed bool
}

// record is the history of one sensor's displacement.
type record struct {
	// tracker is nil until the first reading.
	tracker *movement.Tracker
	// offset is added to each position. It makes up for resets of the sensor's zero.
	offset movement.Position
	// last is the last reading, and profileSum the checksum of its profile.
	last       sample
	profileSum uint32
	casing     casing
	// beforeBurst is set if the last reading was undated. It is the tracker as it was before the burst
	// that began at burstStart, so adding last to it gives the tracker. It is never changed.
	beforeBurst *movement.Tracker
	burstStart  time.Time
}

// sample is one reading as the tracker takes it.
type sample struct {
	time time.Time
	// position includes the record's offset.
	position   movement.Position
	leastNoise float64
	// isVector is false for an extensometer, which measures along its own line only.
	isVector bool
}

func (s sample) addTo(tracker *movement.Tracker) movement.State {
	if s.isVector {
		return tracker.AddPosition(s.time, s.position, s.leastNoise)
	}
	return tracker.Add(s.time, s.position[0], s.leastNoise)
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
	if track.Refitting && track.Good != nil && d.Readings() > 0 {
		d.rejoin(sensor, track.Good, r)
	}
	d.Gain = gainOf(sensor)
	now := d.measure(sensor, track.Good, r)
	travel := d.travelTo(now, track, sensor, rules, r)
	switch track.JudgeTravel(travel, r) {
	case Withheld:
		return false
	case Reset:
		if d.Readings() > 0 {
			d.record.offset = d.record.last.position.Minus(now.position)
		}
	case Refitted:
		d.record = record{}
		d.resumed = true
	case Moved:
	}
	if len(d.Origin) != len(r.Axes) {
		d.Origin = r.Axes
	}
	d.Millimetres = now.millimetres
	d.Zones = now.zones

	replacesLast := d.continuesBurst(r)
	state := d.add(sensor, r, now)
	state = d.record.tracker.Sustained(state, rules.Critical)
	d.Halted = travel.mayBeJammed(state) && !state.Worse(d.Motion) && state.Leap == nil
	if d.Halted {
		// Until it is known whether the ground has stopped or the sensor has, the findings stand.
		d.Episode.Skip(r.Time)
		d.Episode.Judge(d.Motion, rules)
		return true
	}
	d.resumed = d.resumed && d.outweighs(state)
	if !d.resumed {
		d.Motion = state
	}
	if replacesLast { // a burst counts as one reading of a surge
		d.Episode.Fast = max(0, d.Episode.Fast-1)
	}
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
func (d *Displacement) travelTo(now measurement, track *Track, sensor *sensors.Sensor, rules movement.Rules, r *sensors.Reading) Travel {
	was, good := &d.Motion, track.Good
	failing := d.Episode.Level() == movement.Critical
	fastOrAccelerating := was.Velocity >= rules.Warning/2 || !was.Onset.IsZero()
	travel := Travel{
		Was:      d.Millimetres,
		Now:      now.millimetres,
		Footing:  d.Millimetres,
		Distance: math.Abs(now.millimetres - d.Millimetres),
		Repeats:  d.repeats(good, r, now),
		Zeroed:   now.zeroed,
		Noise:    d.noise(sensor),
		Moving:   failing || fastOrAccelerating && !was.Unconfirmed,
		Failing:  failing,
		Velocity: was.Velocity,
	}
	if travel.Repeats {
		travel.Resolution = resolutionOf(sensor, &track.Habit, r)
	}
	if was.Backwards { // its next reading is due to be lower
		travel.Moving = false
	}
	switch {
	case d.Readings() > 0:
		d.record.compare(&travel, now.position, r.Time)
		travel.Halt, travel.Halted = d.haltAt(now.position, r.Time, rules)
	case good == nil:
	case sensor.Vector != nil:
		travel.Distance = now.position.Distance(PositionOf(sensor, good.Axes))
	case sensor.Chain != nil: // its first profile is not known, so Was and Now cannot be compared
		travel.Footing = travel.Now
		travel.Distance, _ = sensors.Convert(math.Abs(r.Value-good.Value), r.Unit, "mm")
	}
	return travel
}

// compare fills in what the record knows of the step to a position.
func (rec *record) compare(travel *Travel, position movement.Position, at time.Time) {
	position = position.Plus(rec.offset)
	travel.Distance = position.Distance(rec.last.position)
	keepsPace := travel.Distance <= 2*travel.Velocity*at.Sub(rec.last.time).Seconds()
	switch {
	case !rec.last.isVector:
		travel.Footing = min(travel.Was, rec.tracker.Footing(travel.Failing)-rec.offset[0])
	case travel.Now > travel.Was/2 || keepsPace || rec.tracker.Revisits(position, jump*travel.Noise):
		// A casing may move back. Only the sudden loss of most of its displacement looks like a reset.
		travel.Footing = min(travel.Was, travel.Now)
	}
}

// haltAt says whether a position is where the sensor stopped dead during an alarm, from a velocity
// that kept the alarm active. From a lower one, the ground had already slowed down.
func (d *Displacement) haltAt(position movement.Position, at time.Time, rules movement.Rules) (movement.Halt, bool) {
	level := d.Episode.Level()
	if level == movement.Calm {
		return movement.Halt{}, false
	}
	halt, halted := d.record.tracker.Halt(at, position.Plus(d.record.offset))
	// An acceleration can alarm at a velocity so low that a day's rest is within the noise.
	perceptible := min(rules.Warning/2, 2*rules.Noise/(24*time.Hour).Seconds())
	return halt, halted && halt.Velocity >= max(d.Episode.Holds[level-1].Velocity/2, perceptible)
}

// Undated readings that come within burstGap of each other, or within a tenth of their usual interval,
// were queued somewhere. A stream that never pauses is cut into bursts of longestBurst. A sensor that
// has just been connected may have a long queue, so its first few bursts may last longestFirstBurst.
const (
	burstGap          = 500 * time.Millisecond
	longestBurst      = 10 * time.Second
	longestFirstBurst = time.Minute
	firstBursts       = 4
)

// continuesBurst says that a reading takes the place of the last one, since the times at which they
// arrived say nothing of the ground's velocity.
func (d *Displacement) continuesBurst(r *sensors.Reading) bool {
	rec := &d.record
	if !r.Undated || rec.beforeBurst == nil {
		return false
	}
	longest := max(longestBurst, d.Motion.Interval/2)
	if d.Readings() < firstBursts {
		longest = max(longest, longestFirstBurst)
	}
	followsClosely := r.Time.Sub(rec.last.time) < max(burstGap, d.Motion.Interval/10)
	return followsClosely && r.Time.Sub(rec.burstStart) < longest
}

// add puts a reading in the record, and returns the state at it.
func (d *Displacement) add(sensor *sensors.Sensor, r *sensors.Reading, now measurement) movement.State {
	rec := &d.record
	isVector := sensor.Kind != sensors.Extensometer
	switch {
	case rec.tracker == nil:
		rec.tracker = &movement.Tracker{}
		if isVector { // coordinates on a national grid would waste the tracker's digits
			rec.offset = movement.Position{}.Minus(now.position)
		}
	case !r.Time.After(rec.last.time):
		return d.Motion
	}
	if d.continuesBurst(r) {
		rec.tracker = rec.beforeBurst.Clone()
	} else {
		rec.tracker.Recall(d.Motion.Habit)
		rec.beforeBurst = nil
		if r.Undated {
			rec.beforeBurst = rec.tracker.Clone()
			rec.burstStart = r.Time
		}
	}
	rec.last = sample{time: r.Time, position: now.position.Plus(rec.offset), leastNoise: sensor.Noise, isVector: isVector}
	rec.profileSum = profileSum(r.Profile)
	state := rec.last.addTo(rec.tracker)

	mayBeOutlier := state.Leap != nil && !state.Leap.Settled || d.Readings() <= enoughHistory
	if mayBeOutlier {
		now.casing.keepAnchorOf(&rec.casing)
	}
	rec.casing = now.casing

	// The first few readings that arrive together may have been queued, even with pauses between them.
	mayBeQueued := r.Undated && d.Readings() < firstBursts && state.Interval <= 2*longestFirstBurst
	if mayBeQueued && state.Unconfirmed {
		state.Error += state.Velocity
		state.Velocity = 0
		state.Unconfirmed = false
	}
	return state
}

// Restart begins the record again, where the step to the next reading says nothing of the ground.
// Motion stands until there is history enough to replace it. last is the last valid reading, or nil.
// The caller also calls [Track.Refit].
func (d *Displacement) Restart(sensor *sensors.Sensor, last *sensors.Reading) {
	d.record = record{}
	d.resumed = true
	d.Motion.Habit = movement.Habit{}
	d.remeasure(sensor, last)
}

// remeasure takes the displacement from a reading alone, which may be nil.
func (d *Displacement) remeasure(sensor *sensors.Sensor, last *sensors.Reading) {
	d.Origin = nil
	if last != nil && sensor.Vector == nil {
		var blank Displacement
		now := blank.measure(sensor, nil, last)
		d.Millimetres = now.millimetres
		d.Zones = now.zones
	}
}

// MayHideMovement says that its few readings differ by far more than its declared noise. It is too
// early to tell whether the sensor is that noisy, or the ground is speeding up.
func (d *Displacement) MayHideMovement(sensor *sensors.Sensor, rules movement.Rules) bool {
	differ := d.Motion.Velocity >= rules.Warning || d.Motion.Noise > 2*sensor.Noise
	return d.Motion.Unjudged == movement.TooShort && differ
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
