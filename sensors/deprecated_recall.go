package sensors

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/sensors/movement"
)

// Resume gives a sensor the state that an earlier verdict recorded.
func (s *Station) Resume(sensor string, state State) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t := s.byName[sensor]; t != nil && t.Last == nil {
		t.inherit(&track{State: state, resumed: true})
	}
}

// Need is a part of the stored record that a station wants: the Newest readings after a time, of
// one sensor or, with no name, of each sensor of a kind.
//
// Deprecated: it belongs to [Station].
type Need struct {
	Kind   Kind
	Sensor string
	After  time.Time
	Newest int
}

// recalledReadings bounds how far back a restart looks for a peak that was never judged.
const recalledReadings = 200

// recalledMovement is how many readings rebuild a history of movement.
var recalledMovement = map[Kind]int{Extensometer: 2000, Inclinometer: 200}

// Needs says what [Station.Recall] should be given.
func (s *Station) Needs() (needs []Need) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, t := range s.tracks {
		if newest := recalledMovement[t.Kind]; newest > 0 {
			needs = append(needs, Need{t.Kind, t.Name, earliest, newest})
			continue
		}
		need := Need{Kind: t.Kind, After: earliest, Newest: 1}
		if t.Last != nil {
			need.After, need.Newest = t.Last.Time, recalledReadings
		}
		i := slices.IndexFunc(needs, func(n Need) bool { return n.Kind == need.Kind && n.Newest == need.Newest })
		if i < 0 {
			needs = append(needs, need)
		} else if need.After.Before(needs[i].After) {
			needs[i] = need
		}
	}
	return needs
}

// Recall takes in stored readings, oldest first. A peak that came after a sensor's last known
// reading is judged, unless it has gone stale or was imported. An imported reading that is stale
// is history and no more.
func (s *Station) Recall(readings []Reading, now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	known, histories := make([]bool, len(s.tracks)), make([][]Reading, len(s.tracks))
	for i, t := range s.tracks {
		known[i] = t.Last != nil
	}
	for _, stored := range readings {
		t := s.byName[stored.Sensor]
		if t == nil || stored.RawOnly || checkTime(stored.Time, now) != nil {
			continue
		}
		r, ok := t.adopt(stored)
		fresh := now.Sub(r.Time) < t.StaleAfter
		counts := ok && (fresh || !r.Imported) && (t.Last == nil || r.Time.After(t.Last.Time))
		switch {
		case ok && t.Kind.Moves():
			if histories[t.index] = append(histories[t.index], r); counts {
				t.Last = &r
			}
		case counts:
			s.advance(t, r)
			t.unjudged = known[t.index] && fresh && !r.Imported
		}
	}
	for i, history := range histories {
		if len(history) > 0 {
			s.tracks[i].rebuild(history)
		}
	}
}

// enoughHistory is how many readings replace the movement that an earlier verdict recorded.
const enoughHistory = 8

// follow adds a reading to the history of movement.
func (t *track) follow(r Reading) {
	if t.history == nil {
		t.history = &movement.Tracker{}
	}
	var travel float64
	travel, t.Zones = t.Travel(r)
	state := t.history.Add(r.Time, travel, t.Noise)
	if t.resumed = t.resumed && t.history.Len() < enoughHistory && t.Movement.Worse(state); !t.resumed {
		t.Movement = state
	}
	if t.Movement.Worse(t.Fastest) {
		t.Fastest = t.Movement
	}
}

// rebuild replaces the history of movement with a stored one that is longer. What the slope did
// along the way is past, and raises nothing.
func (t *track) rebuild(stored []Reading) {
	if t.Last != nil && t.Last.Time.After(stored[len(stored)-1].Time) && (t.Kind != Inclinometer || t.Last.Profile != nil) {
		stored = append(stored, *t.Last)
	}
	if t.history != nil && t.history.Len() > len(stored) && !stored[len(stored)-1].Imported {
		return
	}
	before := t.State
	t.history, t.resumed = nil, false
	for i, r := range stored {
		if i == 0 || r.Time.After(stored[i-1].Time) {
			t.follow(r)
		}
	}
	if t.Fastest = before.Fastest; t.Last == nil || !t.Last.Time.Equal(stored[len(stored)-1].Time) {
		t.State, t.resumed = before, true
	}
}
