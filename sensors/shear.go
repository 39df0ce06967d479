package sensors

import (
	"cmp"
	"math"
	"slices"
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
