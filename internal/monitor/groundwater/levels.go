package groundwater

import (
	"maps"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver"
)

// Level is the water at one point. Its zero value means that there is no reading.
type Level struct {
	Known bool
	Head  float64
	// StillWet says that WetTo counts. That is the elevation up to which a pool's banks are wet, or
	// the peak head from which undrained clay has yet to recover.
	StillWet bool
	WetTo    float64
	// PoolRise is how far a pool has risen since a piezometer was read.
	PoolRise float64
}

// Levels are the water in a section at one time. They follow the order of a site's points, and
// are never changed once made.
type Levels []Level

// Apply returns a slope with its water set by some levels.
func (s *Site) Apply(slope solver.Slope, levels Levels) solver.Slope {
	for i, level := range levels {
		switch point := s.Points[i]; {
		case point == nil || !level.Known:
		case point.Pool != nil:
			addPool(&slope.Water, point.Pool, level)
		default:
			addPiezometer(&slope.Water, point, level)
		}
	}
	return slope
}

func addPool(water *solver.Water, pool *Pool, level Level) {
	reach := pool.Reach
	water.Pools = append(water.Pools, solver.Pool{From: reach.From, To: reach.To, Level: level.Head})
	if level.StillWet {
		water.Soaked = append(water.Soaked, solver.Pool{From: reach.From, To: reach.To, Level: level.WetTo})
	}
}

func addPiezometer(water *solver.Water, point *Point, level Level) {
	index := len(water.Piezometers)
	pressureOf := func(head float64) float64 { return (head - point.Tip.Y) * water.UnitWeight }
	water.Piezometers = append(water.Piezometers, solver.Piezometer{Tip: point.Tip, Pressure: pressureOf(level.Head)})
	if level.StillWet {
		water.Peaks = with(water.Peaks, index, pressureOf(level.WetTo))
	}
	if level.PoolRise > 0 {
		water.PoolRises = with(water.PoolRises, index, level.PoolRise)
	}
	if point.Reads != nil {
		water.Reads = with(water.Reads, index, point.Reads)
	}
}

// with returns a copy of a map with one more entry, since slopes share their maps.
func with[V any](entries map[int]V, key int, value V) map[int]V {
	out := make(map[int]V, len(entries)+1)
	maps.Copy(out, entries)
	out[key] = value
	return out
}

// NoWetter says that the pore pressure under a is nowhere higher than under b, and that all else is
// the same. No factor of safety is then lower under a. A pool can do harm by rising or by falling,
// so levels whose pools differ cannot be compared.
func (s *Site) NoWetter(a, b Levels) bool {
	for i, point := range s.Points {
		if point == nil || a[i] == b[i] {
			continue
		}
		raised := a[i]
		raised.Head = b[i].Head
		if point.Pool != nil || raised != b[i] || a[i].Head > b[i].Head {
			return false
		}
	}
	return true
}

// Envelope returns each piezometer's lowest and highest head among some levels. It returns nil if
// anything else differs among them.
func (s *Site) Envelope(all []Levels) (driest, wettest Levels) {
	driest = slices.Clone(all[0])
	wettest = slices.Clone(all[0])
	for _, levels := range all[1:] {
		for i, point := range s.Points {
			if point != nil && point.Pool == nil {
				driest[i].Head = min(driest[i].Head, levels[i].Head)
				wettest[i].Head = max(wettest[i].Head, levels[i].Head)
			}
		}
		if !s.NoWetter(levels, wettest) {
			return nil, nil
		}
	}
	return driest, wettest
}

// Wetness is the sum of the piezometers' heads, less the pools' levels. The greater is usually the
// worse. It picks a moment to report, and decides no alarm.
func (s *Site) Wetness(levels Levels) float64 {
	sum := 0.0
	for i, point := range s.Points {
		switch {
		case point == nil || !levels[i].Known:
		case point.Pool != nil:
			sum -= levels[i].Head
		default:
			sum += levels[i].Head
		}
	}
	return sum
}

// GreatestChanges names the instruments whose water rose most and fell most between two times. A pool
// counts for both, whichever way it went. before may be nil.
func (s *Site) GreatestChanges(before, after Levels) (rose, fell string) {
	var mostRise, mostFall float64
	for i, point := range s.Points {
		if point == nil || !after[i].Known {
			continue
		}
		from := point.Tip.Y
		if before != nil && before[i].Known {
			from = before[i].Head
		}
		rise := after[i].Head - from
		fall := -rise
		if point.Pool != nil {
			rise = math.Abs(rise)
			fall = rise
		}
		if rise > mostRise {
			rose, mostRise = point.Instrument, rise
		}
		if fall > mostFall {
			fell, mostFall = point.Instrument, fall
		}
	}
	return rose, fell
}
