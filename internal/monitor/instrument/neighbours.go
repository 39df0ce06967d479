package instrument

import (
	"math"
	"time"
)

// Neighbour is a sensor of water, with its track.
type Neighbour struct {
	*Well
	*Track
}

// Confer ends the doubt about each sudden fall that at least half of the other sensors made too,
// as in a drawdown. It returns those that are now believed. A fault of the logger strikes all its
// sensors at once, so a fall that has the mark of one neither gives nor gets support,
// and one faster than water moves needs a pool to have fallen with it.
func Confer(all []Neighbour) (believed []int) {
	for i, n := range all {
		if !n.fellPlainly() || !n.Doubt.Last.Equal(n.Latest.Time) {
			continue
		}
		agree, span := 0, max(n.Doubt.Since.Sub(n.Good.Time), time.Minute)
		possible := n.Doubt.Size <= reach(fastest, span)
		for j, other := range all {
			if size, at := other.lastFall(); j != i && size >= n.Doubt.Size/2 && at.Sub(n.Doubt.Since).Abs() <= span {
				agree, possible = agree+1, possible || other.isPool()
			}
		}
		if possible && agree > 0 && 2*agree >= len(all)-1 {
			believed = append(believed, i)
		}
	}
	for _, i := range believed {
		all[i].Doubt = nil
		all[i].believeWater(all[i].Well, all[i].Latest)
	}
	return believed
}

// fellPlainly says that a fall is doubted for its speed alone, and that the sensor has stayed there.
func (n Neighbour) fellPlainly() bool {
	return n.Doubt != nil && n.Doubt.Reason == SuddenFall && !n.Doubt.Broken && n.Good != nil && n.Latest != nil && !n.Latest.RawOnly &&
		math.Abs(n.height(n.Good)-n.height(n.Latest)-n.Doubt.Size) < leastFall
}

func (n Neighbour) lastFall() (size float64, at time.Time) {
	switch {
	case n.fellPlainly():
		return n.Doubt.Size, n.Doubt.Since
	case n.Doubt == nil && n.Good != nil:
		return float64(n.Habit.LastFall), n.Good.Time
	}
	return 0, at
}
