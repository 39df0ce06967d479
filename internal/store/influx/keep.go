package influx

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"
)

// Thinned are the measurements that retention thins. Rain is left whole, since its sum is what counts, and so is the journal.
var Thinned = []string{
	"piezometer", "level", "barometer", "extensometer", "point", "tiltmeter", "inclinometer", verdictMeasurement, analysisMeasurement, misfitMeasurement, refusedMeasurement,
}

// Point is a stored point of one slope and measurement. Number gives NaN for a field that it lacks.
type Point struct {
	Time   time.Time
	Tags   map[string]string
	Number func(field string) float64
	Text   func(field string) string
}

// measured are the fields whose extremes are kept.
var measured = []string{"value", "east", "north", "up", "distance", "x", "y", factorField}

// instant is one sensor's points at one time: one, or the depths of a profile.
type instant struct {
	points []int
	// measures follow measured, and end with a profile's greatest displacement.
	measures [9]float64
}

// WorthKeeping picks from each day (UTC) of each sensor or analysis its last reading and those with the
// least and the greatest of each measure, whole and at their own times. Suspect readings are ranked apart,
// so that a glitch displaces no true peak. Each change of state is kept too. A second pass drops nothing.
func WorthKeeping(points []Point) []bool {
	type group struct {
		name, suspect string
		day           int64
	}
	days := map[group]map[int64]*instant{}
	for i, p := range points {
		g := group{p.Tags["sensor"] + p.Tags["analysis"], p.Text("suspect"), p.Time.Truncate(24 * time.Hour).Unix()}
		if days[g] == nil {
			days[g] = map[int64]*instant{}
		}
		at := cmp.Or(days[g][p.Time.UnixNano()], &instant{})
		at.points, days[g][p.Time.UnixNano()] = append(at.points, i), at
		for m, field := range measured {
			at.measures[m] = p.Number(field)
		}
		if size := math.Hypot(p.Number("a"), p.Number("b")); size > at.measures[len(measured)] {
			at.measures[len(measured)] = size
		}
	}
	keep := make([]bool, len(points))
	for _, instants := range days {
		var day []*instant
		for _, at := range slices.Sorted(maps.Keys(instants)) {
			day = append(day, instants[at])
		}
		for _, chosen := range choose(day, points) {
			for _, i := range chosen.points {
				keep[i] = true
			}
		}
	}
	return keep
}

func choose(day []*instant, points []Point) []*instant {
	chosen := []*instant{day[len(day)-1]}
	for m := range day[0].measures {
		has := slices.DeleteFunc(slices.Clone(day), func(at *instant) bool { return math.IsNaN(at.measures[m]) })
		slices.Reverse(has) // of equals the last, which is kept anyway
		if byMeasure := func(a, b *instant) int { return cmp.Compare(a.measures[m], b.measures[m]) }; len(has) > 0 {
			chosen = append(chosen, slices.MinFunc(has, byMeasure), slices.MaxFunc(has, byMeasure))
		}
	}
	state := ""
	for _, at := range day {
		if now := points[at.points[0]].Text("state"); now != state {
			state, chosen = now, append(chosen, at)
		}
	}
	return chosen
}
