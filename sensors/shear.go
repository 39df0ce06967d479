package sensors

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/sensors/movement"
)

// ShearZone is a range of depths over which the casing is bent.
type ShearZone struct{ Top, Bottom, Displacement float64 }

const maxZones = 4

// FindShearZones returns the steps in a profile, the largest first. A shift in a probe's bias
// leans the whole profile in a straight line, so the lean of the quiet ground is taken off first.
// A zone is at least twice noise, which is in the profile's unit.
func FindShearZones(profile []Displacement, noise float64) []ShearZone {
	n := len(profile) - 1
	if n < 2 {
		return nil
	}
	strains := make([]float64, n)
	for i := range strains {
		strains[i] = (profile[i].A - profile[i+1].A) / (profile[i+1].Depth - profile[i].Depth)
	}
	// If most of the casing moves, its deepest third is still likely to be quiet.
	lean := nearerZero(median(strains), median(strains[n-max(2, n/3):]))
	departures := make([]float64, n)
	for i, strain := range strains {
		departures[i] = math.Abs(strain - lean)
	}
	scatter := min(median(departures), median(departures[n-max(2, n/3):]))
	if n < 5 { // too few intervals to tell a lean well enough to subtract it
		scatter = 0
	}
	var zones []ShearZone
	for i := 0; i < n; i++ {
		zone, sign := ShearZone{Top: profile[i].Depth}, math.Copysign(1, strains[i]-lean)
		first := i
		for ; i < n && sign*(strains[i]-lean) > max(3*scatter, noise/4/(profile[i+1].Depth-profile[i].Depth)); i++ {
			zone.Bottom, zone.Displacement = profile[i+1].Depth, profile[first].A-profile[i+1].A
		}
		if i == first {
			continue
		}
		if i--; n >= 5 {
			zone.Displacement -= lean * (zone.Bottom - zone.Top)
		}
		if math.Abs(zone.Displacement) >= max(2*noise, 8*scatter*(zone.Bottom-zone.Top)/math.Sqrt(float64(i-first+1))) {
			zones = append(zones, zone)
		}
	}
	slices.SortStableFunc(zones, func(a, b ShearZone) int { return cmp.Compare(math.Abs(b.Displacement), math.Abs(a.Displacement)) })
	return zones[:min(len(zones), maxZones)]
}

// Travel returns, in millimetres, the movement that a reading shows: an extensometer's value, or
// the sum over an inclinometer's shear zones, which it also returns.
func (s *Sensor) Travel(r Reading) (millimetres float64, zones []ShearZone) {
	perUnit, _ := Convert(1, r.Unit, "mm")
	if s.Kind != Inclinometer {
		return r.Value * perUnit, nil
	}
	zones = FindShearZones(r.Profile, s.Noise/perUnit)
	for _, zone := range zones {
		millimetres += math.Abs(zone.Displacement) * perUnit
	}
	return millimetres, zones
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
