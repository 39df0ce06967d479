package sensors

import (
	"slices"
	"sync"
	"time"
)

// Station keeps the newest good reading of each of one slope's sensors. It is safe for concurrent
// use, and its zero value has no sensors.
type Station struct {
	mu      sync.Mutex
	tracks  []*track
	byName  map[string]*track
	moments moments
}

// State is what is known of one sensor.
type State struct {
	// Last is the newest good reading by its own time, or nil.
	Last *Reading
	// Refused counts what was not taken as a reading; Refusal and RefusalTime describe the last.
	Refused     int64
	Refusal     string
	RefusalTime time.Time
}

type track struct {
	Sensor
	State
	index int
	// unjudged says that no snapshot has held Last.
	unjudged bool
}

// Snapshot is a station at one instant. Its entries follow the order of the sensors.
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
	if old.Last != nil {
		if r, ok := t.adopt(*old.Last); ok {
			t.Last = &r
		}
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
	r, err := t.read(sample, now)
	if err == nil && t.Last != nil && r.Time.Equal(t.Last.Time) && r.Value != t.Last.Value {
		err = Refuse(BadTime, "%s already has a reading, of %.6g %s", r.Time.Format(time.RFC3339), t.Last.Value, t.Unit)
	}
	if err != nil {
		t.Refused, t.Refusal, t.RefusalTime = t.Refused+1, err.Error(), now
		return nil, err
	}
	s.advance(t, r)
	return []Reading{r}, nil
}

func (t *track) read(sample Sample, now time.Time) (Reading, error) {
	// Status keeps microseconds, and a restart must recognise the reading that it already has.
	r := Reading{Sensor: t.Name, Kind: t.Kind, Unit: t.Unit, Time: sample.Time.UTC().Truncate(time.Microsecond)}
	if sample.Fault != nil {
		return r, sample.Fault
	}
	if err := checkTime(r.Time, now); err != nil {
		return r, err
	}
	if err := t.reduce(sample, &r); err != nil {
		return r, err
	}
	return r, t.checkRange(r.Value)
}

// advance makes r the last reading, unless it is late or repeated.
func (s *Station) advance(t *track, r Reading) {
	if t.Last != nil && !r.Time.After(t.Last.Time) {
		return
	}
	if t.unjudged && t.drivesWater() && r.Value != t.Last.Value {
		s.moments = s.moments.add(s.tracks)
	}
	t.Last, t.unjudged = &r, true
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
	}
	return snapshot
}
