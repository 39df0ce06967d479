package movement

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func TestFastMovementIsCriticalNoLaterWhenItIsReadMoreOften(t *testing.T) {
	// Each interval divides the one before, so a sensor has every reading that a slower one has.
	nested := []time.Duration{
		24 * time.Hour, 6 * time.Hour, 2 * time.Hour, time.Hour, 20 * time.Minute, 10 * time.Minute, 5 * time.Minute, time.Minute, 30 * time.Second,
	}
	for _, velocity := range []float64{435, 480, 600, 730, 1000, 1500, 5000, 50_000} {
		for _, onset := range []float64{0, 0.01, 1, 1.013, 1.4, 2.0071} {
			for _, isVector := range []bool{false, true} {
				soonest := 20 * 24 * time.Hour
				for _, interval := range nested {
					var k Tracker
					var e Episode
					elapsed := -interval
					for e.Level() < Critical && elapsed <= soonest {
						elapsed += interval
						moved := velocity * max(0, elapsed.Hours()/24-onset)
						at := epoch.Add(elapsed)
						s := addTo(&k, at, east.Times(moved), isVector)
						e.Step(k.Sustained(s, defaults.Critical), at, defaults)
					}
					if elapsed > soonest {
						t.Errorf("%g mm a day from day %g, vector %t: read every %s, it is not Critical by %s", velocity, onset, isVector, interval, soonest)
					}
					soonest = min(soonest, elapsed)
				}
			}
		}
	}
}

func TestPureNoiseIsSeldomCritical(t *testing.T) {
	for axes := range 4 { // no axes stands for an extensometer
		var fooled []uint64
		for seed := range uint64(1000) {
			random := rand.New(rand.NewPCG(seed, 13))
			noise := math.Pow(400, random.Float64())
			var k Tracker
			var e Episode
			for minute := 0; minute < 60 && e.Level() < Critical; minute++ {
				at := epoch.Add(time.Duration(minute) * time.Minute)
				var p Position
				for axis := range max(1, axes) {
					p[axis] = noise * random.NormFloat64()
				}
				e.Step(k.Sustained(addTo(&k, at, p, axes > 0), defaults.Critical), at, defaults)
			}
			if e.Level() == Critical {
				fooled = append(fooled, seed)
			}
		}
		// The first few readings of pure noise can lie in a line, and then nothing tells them from a slide.
		if len(fooled) > 5 {
			t.Errorf("with %d axes, the seeds %v are Critical", axes, fooled)
		}
	}
}

// addTo adds a position, or the length along its first axis.
func addTo(k *Tracker, at time.Time, p Position, isVector bool) State {
	if isVector {
		return k.AddPosition(at, p, 1)
	}
	return k.Add(at, p[0], 1)
}
