package sensors

import (
	"math"
	"slices"
	"time"
)

// Moment is what the sensors of water read at some time, before a later reading replaced it.
//
// Deprecated: it belongs to [Station].
type Moment struct {
	Time time.Time
	// Values follow the order of the sensors. NaN stands for no reading.
	Values []float64
	// Peak says that some sensor was at its extreme here.
	Peak bool
	// Height is the sum of the heads.
	Height float64
}

type moments []Moment

// keptMoments is how many moments are kept beside the peaks.
const keptMoments = 24

// add records the present, and thins the record where it says least.
func (list moments) add(tracks []*track) moments {
	m := Moment{Values: make([]float64, len(tracks))}
	for i, t := range tracks {
		if m.Values[i] = math.NaN(); t.Last == nil || !t.drivesWater() {
			continue
		}
		m.Values[i] = t.Last.Value
		m.Height += t.Last.Value * t.HeadPerUnit
		if t.Last.Time.After(m.Time) {
			m.Time = t.Last.Time
		}
	}
	list = append(list, m)
	if list.markPeaks(tracks)+keptMoments >= len(list) {
		return list
	}
	// Of the two neighbours that differ least, the lower goes, so no high water is forgotten.
	drop, least := 0, math.Inf(1)
	for i := 1; i < len(list); i++ {
		lower := i
		if list[i-1].Height < list[i].Height {
			lower = i - 1
		}
		if gap := math.Abs(list[i].Height - list[i-1].Height); !list[lower].Peak && gap < least {
			drop, least = lower, gap
		}
	}
	if list[drop].Peak {
		drop = slices.IndexFunc(list, func(m Moment) bool { return !m.Peak })
	}
	return slices.Delete(list, drop, drop+1)
}

// markPeaks marks the highest water in all and at each sensor, and returns how many it marked.
func (list moments) markPeaks(tracks []*track) (count int) {
	for i := range list {
		list[i].Peak = false
	}
	mark := func(score func(*Moment) float64) {
		best, most := -1, math.Inf(-1)
		for i := range list {
			if v := score(&list[i]); v > most || (v == most && list[i].Height > list[best].Height) {
				best, most = i, v
			}
		}
		if best >= 0 && !list[best].Peak {
			list[best].Peak = true
			count++
		}
	}
	mark(func(m *Moment) float64 { return m.Height })
	for i, t := range tracks {
		if t.drivesWater() {
			mark(func(m *Moment) float64 { return m.Values[i] * t.HeadPerUnit })
		}
		if t.drivesWater() && t.Kind == LevelGauge { // a low pool can be as bad as a high one
			mark(func(m *Moment) float64 { return -m.Values[i] })
		}
	}
	return count
}
