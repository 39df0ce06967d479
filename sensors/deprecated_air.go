package sensors

import (
	"math"
	"slices"
	"time"
)

type airReading struct {
	time  time.Time
	value float64
}

// keptAir covers the most records that one message can hold.
const keptAir = 5000

func (t *track) airAt(at time.Time) (int, bool) {
	return slices.BinarySearchFunc(t.air, at, func(a airReading, at time.Time) int { return a.time.Compare(at) })
}

func (t *track) withAir(r Reading) []airReading {
	if i, known := t.airAt(r.Time); !known {
		return slices.Insert(t.air, i, airReading{r.Time, r.Value})
	}
	return t.air
}

func (t *track) noteAir(r Reading) {
	if t.Kind == Barometer {
		t.air = t.withAir(r)
		t.air = t.air[max(0, len(t.air)-keptAir):]
	}
}

// nearestAir returns the reading of a piezometer's barometer that is nearest in time, and how far
// off it is.
func (s *Station) nearestAir(t *track, at time.Time) (value float64, gap time.Duration, found bool) {
	barometer, gap := s.byName[t.Air.Barometer], time.Duration(math.MaxInt64)
	if barometer == nil {
		return 0, gap, false
	}
	i, _ := barometer.airAt(at)
	for _, a := range barometer.air[max(0, i-1):min(i+1, len(barometer.air))] {
		if off := a.time.Sub(at).Abs(); off < gap {
			value, gap, found = a.value, off, true
		}
	}
	return value, gap, found
}

// awaitAir keeps a piezometer's newest sample, since its barometer may report a moment after it.
func (s *Station) awaitAir(t *track, sample Sample, r Reading) {
	if t.Air != nil && (t.uncorrected == nil || sample.Time.After(t.uncorrected.Time)) {
		t.uncorrected = &sample
		_, t.airGap, _ = s.nearestAir(t, r.Time)
	}
}

// correctAgain returns the piezometers' newest readings to which a barometer has just come nearer.
func (s *Station) correctAgain(barometer *track, now time.Time) (corrected []Reading) {
	if barometer.Kind != Barometer {
		return nil
	}
	for _, t := range s.tracks {
		if t.uncorrected == nil || t.Air.Barometer != barometer.Name {
			continue
		}
		_, gap, _ := s.nearestAir(t, t.uncorrected.Time)
		if gap >= t.airGap {
			continue
		}
		t.airGap = gap
		if r, err := s.read(t, *t.uncorrected, now); err == nil {
			if corrected = append(corrected, r); t.Last != nil && t.Last.Time.Equal(r.Time) {
				t.Last, t.unjudged = &r, true
			}
			s.advance(t, r)
		}
	}
	return corrected
}
