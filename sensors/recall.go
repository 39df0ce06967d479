package sensors

import (
	"slices"
	"time"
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

// earliest is before any reading.
var earliest = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC)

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
