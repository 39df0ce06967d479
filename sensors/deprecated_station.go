package sensors

import (
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/sensors/movement"
)

// Station keeps the newest good reading of each of one slope's sensors. It is safe for concurrent
// use, and its zero value has no sensors.
//
// Deprecated: what it holds depends on the order in which samples arrive, and it doubts none that
// is in range. Slopewatch no longer uses it. Use [Sensor.Read], and order the readings by their times.
type Station struct {
	mu      sync.Mutex
	tracks  []*track
	byName  map[string]*track
	moments moments
}

// State is what is known of one sensor.
//
// Deprecated: it belongs to [Station].
type State struct {
	// Last is the newest good reading by its own time, or nil.
	Last *Reading
	// Refused counts what was not taken as a reading; Refusal and RefusalTime describe the last.
	Refused     int64
	Refusal     string
	RefusalTime time.Time
	// Zones are those of an inclinometer's last profile.
	Zones []ShearZone
	// Movement is as of the last reading, and Fastest the worst since the last snapshot.
	Movement, Fastest movement.State
}

type track struct {
	Sensor
	State
	index int
	// unjudged says that no snapshot has held Last.
	unjudged bool
	// history is an extensometer's or inclinometer's. resumed says that Movement comes from an
	// earlier verdict, and stands until history can replace it.
	history *movement.Tracker
	resumed bool
	// air is a barometer's recent readings, oldest first.
	air []airReading
	// uncorrected is a piezometer's newest sample, and airGap how far its barometer's time was off.
	uncorrected *Sample
	airGap      time.Duration
}

// Snapshot is a station at one instant. Its entries follow the order of the sensors.
//
// Deprecated: it belongs to [Station].
type Snapshot struct {
	Sensors []State
	// Moments are the states of the water that came and went since the last snapshot.
	Moments []Moment
}

// Configure sets the sensors. One that stays keeps its last reading, in its new unit.
func (s *Station) Configure(sensors []Sensor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before, earlier := s.byName, s.tracks
	s.tracks, s.byName = make([]*track, len(sensors)), make(map[string]*track, len(sensors))
	for i, sensor := range sensors {
		t := &track{Sensor: sensor, index: i}
		if old := before[sensor.Name]; old != nil && old.Kind == sensor.Kind {
			t.inherit(old)
		}
		s.tracks[i], s.byName[sensor.Name] = t, t
	}
	if !slices.EqualFunc(earlier, s.tracks, func(a, b *track) bool { return a.Name == b.Name && a.Unit == b.Unit }) {
		s.moments = nil
	}
}

func (t *track) inherit(old *track) {
	t.State, t.unjudged, t.Last = old.State, old.unjudged, nil
	if old.Unit == t.Unit {
		t.air = old.air
	}
	if old.Last != nil {
		if r, ok := t.adopt(*old.Last); ok {
			t.Last = &r
			t.noteAir(r)
		}
	}
	// After a new calibration, the step to the next reading would look like movement.
	if t.resumed = old.resumed || !t.sameCalibration(&old.Sensor); t.sameCalibration(&old.Sensor) {
		t.history = old.history
	}
}

// adopt expresses a reading that was taken earlier in the sensor's present terms.
func (t *track) adopt(r Reading) (Reading, bool) {
	scale, ok := Convert(1, r.Unit, t.Unit)
	if !ok || r.Kind != t.Kind {
		return r, false
	}
	if scale != 1 {
		r.Value, r.Unit, r.Profile = r.Value*scale, t.Unit, nil
	}
	return r, t.checkRange(r.Value) == nil
}

// Accept checks a sample and, if it is the newest, makes it the sensor's last reading. It returns
// the readings to store. A refusal is counted on the sensor and changes nothing else.
func (s *Station) Accept(sensor string, sample Sample, now time.Time) ([]Reading, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := s.byName[sensor]
	if t == nil {
		return nil, Refuse(Unreadable, "no sensor is named %q", sensor)
	}
	r, err := s.read(t, sample, now)
	if err == nil && t.Last != nil && r.Time.Equal(t.Last.Time) && !r.repeats(t.Last) {
		err = Refuse(BadTime, "%s already has a reading, of %.6g %s", r.Time.Format(time.RFC3339), t.Last.Value, t.Unit)
	}
	if err != nil {
		t.Refused, t.Refusal, t.RefusalTime = t.Refused+1, err.Error(), now
		return nil, err
	}
	s.awaitAir(t, sample, r)
	if !r.RawOnly {
		s.advance(t, r)
	}
	return append([]Reading{r}, s.correctAgain(t, now)...), nil
}

// Reduce checks and reduces a sample like [Station.Accept], but keeps nothing of it except a
// barometer's reading, which later piezometers need.
func (s *Station) Reduce(sensor int, sample Sample, now time.Time) (Reading, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := s.tracks[sensor]
	r, err := s.read(t, sample, now)
	if err == nil && t.Kind == Barometer {
		t.air = t.withAir(r)
	}
	return r, err
}

func (r *Reading) repeats(other *Reading) bool {
	if r.Air != nil {
		return other.Raw == nil || *r.Raw == *other.Raw
	}
	return r.RawOnly || r.Value == other.Value
}

// advance makes r the last reading, unless it is late or repeated.
func (s *Station) advance(t *track, r Reading) {
	t.noteAir(r)
	if t.Last != nil && !r.Time.After(t.Last.Time) {
		return
	}
	if t.unjudged && t.drivesWater() && r.Value != t.Last.Value {
		s.moments = s.moments.add(s.tracks)
	}
	t.Last, t.unjudged = &r, true
	if t.Kind.Moves() {
		t.follow(r)
	}
}

func (t *track) drivesWater() bool { return t.HeadPerUnit != 0 && !t.OutOfService }

// Take returns the present state, and hands over the moments that have passed.
func (s *Station) Take() Snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	snapshot := Snapshot{Sensors: make([]State, len(s.tracks)), Moments: s.moments}
	s.moments = nil
	for i, t := range s.tracks {
		snapshot.Sensors[i], t.unjudged = t.State, false
		t.Fastest = movement.State{}
	}
	return snapshot
}

func (s *Sensor) sameCalibration(other *Sensor) bool {
	return s.Unit == other.Unit && s.Scale == other.Scale && s.Offset == other.Offset &&
		reflect.DeepEqual(s.Chain, other.Chain) && reflect.DeepEqual(s.Probe, other.Probe)
}

// read uses even a stale barometer, whose silence is reported by itself.
func (s *Station) read(t *track, sample Sample, now time.Time) (Reading, error) {
	if t.Air != nil {
		if air, _, found := s.nearestAir(t, sample.Time); found {
			return t.Read(sample, &air, now)
		}
	}
	return t.Read(sample, nil, now)
}
