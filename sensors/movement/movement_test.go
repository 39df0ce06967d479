package movement

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// play feeds n simulated readings with half a millimetre of noise, and returns each state.
func play(n int, interval time.Duration, displacement func(i float64) float64) []State {
	random := rand.New(rand.NewPCG(1, 2))
	var k Tracker
	states := make([]State, n)
	for i := range states {
		states[i] = k.Add(epoch.Add(time.Duration(i)*interval), 50+displacement(float64(i))+0.5*random.NormFloat64(), 1)
	}
	return states
}

// creepToFailure has an inverse velocity that falls in a straight line to zero at reading end.
func creepToFailure(end float64) func(float64) float64 {
	return func(i float64) float64 { return -300 * math.Log(1-i/end) }
}

func TestOneSetOfRulesForecastsAtAnySamplingRate(t *testing.T) {
	for _, c := range []struct {
		readings int
		interval time.Duration
	}{{60, 24 * time.Hour}, {600, time.Hour}, {6000, time.Second}} {
		failure := epoch.Add(time.Duration(c.readings) * c.interval)
		states := play(c.readings*19/20, c.interval, creepToFailure(float64(c.readings)))
		last := states[len(states)-1]
		if f := last.Forecast; f == nil || last.Onset.IsZero() || f.Quality < 0.9 || failure.Before(f.Earliest) || failure.After(f.Latest) {
			t.Errorf("every %s: failure at %s, and the last state is %+v with %+v", c.interval, failure, last, last.Forecast)
		}
	}
}

func TestAForecastIsWithdrawnWhenTheSlopeSlows(t *testing.T) {
	creep := creepToFailure(200)
	states := play(260, time.Hour, func(i float64) float64 { return creep(min(i, 185)) })
	if states[185].Forecast == nil || states[187].Forecast != nil {
		t.Errorf("at the peak %+v, and two readings later %+v", states[185].Forecast, states[187].Forecast)
	}
	if last := states[259]; last.Velocity != 0 || !last.Onset.IsZero() {
		t.Errorf("at rest, the state is %+v", last)
	}
}

func TestSteadyCreepHasAVelocityAndNoMore(t *testing.T) {
	for i, s := range play(3000, 15*time.Minute, func(i float64) float64 { return i * 2 / 96 })[1000:] {
		if perDay := s.Velocity * 86400; math.Abs(perDay-2) > 0.2 || !s.Onset.IsZero() || s.Forecast != nil {
			t.Fatalf("at reading %d of 2 mm a day: %.2f, %+v", 1000+i, perDay, s)
		}
	}
}

func TestNoiseAndResetsAreNotMovement(t *testing.T) {
	for i, s := range play(20_000, time.Minute, func(i float64) float64 { return 2000 * float64(1-int(i)/10_000) }) {
		if s.Velocity != 0 || !s.Onset.IsZero() {
			t.Fatalf("at reading %d: %+v", i, s)
		}
	}
}

func TestASingleStepIsUnconfirmedUntilACollapseHasStood(t *testing.T) {
	for step, unconfirmed := range map[float64]bool{20: true, 500: false} {
		states := play(52, time.Hour, func(i float64) float64 { return step * float64(int(i)/50) })
		if s := states[50]; !s.Unconfirmed || states[51].Unconfirmed != unconfirmed || math.Abs(s.Velocity*3600/step-1) > 0.1 {
			t.Errorf("a step of %g mm gives %+v", step, states[50:])
		}
	}
}

func TestClasses(t *testing.T) {
	const year = 365.25 * 86400
	for velocity, want := range map[float64]string{0: "ExtremelySlow", 20 / year: "VerySlow", 2000 / year: "Slow", 5e-3: "Moderate", 1: "Rapid", 100: "VeryRapid", 1e7: "ExtremelyRapid"} {
		if got := Class(velocity); got != want {
			t.Errorf("%g mm/s is %s, want %s", velocity, got, want)
		}
	}
}
