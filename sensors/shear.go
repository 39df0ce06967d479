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
// A zone is at least twice noise, which is in the profile's unit. Its displacement is over both axes,
// with the sign of A's.
func FindShearZones(profile []Displacement, noise float64) []ShearZone {
	zones, _ := findZones(profile, noise)
	return zones
}

// findZones also returns the lean, as a displacement for a unit of depth.
func findZones(profile []Displacement, noise float64) ([]ShearZone, float64) {
	zones, lean := zonesAlong(profile, noise)
	turned := make([]Displacement, len(profile))
	for i, d := range profile {
		turned[i] = Displacement{Depth: d.Depth, A: d.B}
	}
	across, leanAcross := zonesAlong(turned, noise)
	for _, b := range across {
		i := slices.IndexFunc(zones, func(a ShearZone) bool { return a.Top < b.Bottom && b.Top < a.Bottom })
		if i < 0 {
			i, zones = len(zones), append(zones, ShearZone{Top: b.Top, Bottom: b.Bottom})
		}
		a := zones[i]
		zones[i] = ShearZone{min(a.Top, b.Top), max(a.Bottom, b.Bottom), math.Copysign(math.Hypot(a.Displacement, b.Displacement), a.Displacement)}
	}
	slices.SortStableFunc(zones, func(a, b ShearZone) int { return cmp.Compare(math.Abs(b.Displacement), math.Abs(a.Displacement)) })
	return zones[:min(len(zones), maxZones)], math.Hypot(lean, leanAcross)
}

// zonesAlong looks at the A axis.
func zonesAlong(profile []Displacement, noise float64) (zones []ShearZone, lean float64) {
	n := len(profile) - 1
	if n < 2 {
		return nil, 0
	}
	strains := make([]float64, n)
	for i := range strains {
		strains[i] = (profile[i].A - profile[i+1].A) / (profile[i+1].Depth - profile[i].Depth)
	}
	// If most of the casing moves, its deepest third is still likely to be quiet.
	lean = nearerZero(median(strains), median(strains[n-max(2, n/3):]))
	departures := make([]float64, n)
	for i, strain := range strains {
		departures[i] = math.Abs(strain - lean)
	}
	scatter := min(median(departures), median(departures[n-max(2, n/3):]))
	if n < 5 { // too few intervals to tell a lean well enough to subtract it
		scatter = 0
	}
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
	return zones, lean
}

// mostBias is the lean, in mm for each metre, that a shift of 50 counts in a probe's bias gives (Mikkelsen 2003).
const mostBias = 2

// Travel returns, in millimetres, the movement that a reading shows, and an inclinometer's shear zones.
// A chain's is its greatest displacement. Any other inclinometer's is the sum over its zones, and what
// it leans or has shifted by beyond a probe's errors. It is of no use for a sensor with a [Vector].
func (s *Sensor) Travel(r Reading) (millimetres float64, zones []ShearZone) {
	perUnit, _ := Convert(1, r.Unit, "mm")
	if s.Kind != Inclinometer {
		return r.Value * perUnit, nil
	} else if len(r.Profile) == 0 {
		return 0, nil
	}
	r = s.Upgraded(r)
	size := func(d Displacement) float64 { return math.Hypot(d.A, d.B) * perUnit }
	zones, lean := findZones(r.Profile, s.Noise/perUnit)
	if s.Chain != nil || len(r.Profile) < 3 {
		return size(slices.MaxFunc(r.Profile, func(a, b Displacement) int { return cmp.Compare(size(a), size(b)) })), zones
	}
	for _, zone := range zones {
		millimetres += math.Abs(zone.Displacement) * perUnit
	}
	top, bottom, metre := r.Profile[0], r.Profile[len(r.Profile)-1], 1.0
	if r.Unit == "in" {
		metre /= 0.3048
	}
	return millimetres + max(0, lean*perUnit-mostBias/metre)*(bottom.Depth-top.Depth) + min(size(top), size(bottom)), zones
}
