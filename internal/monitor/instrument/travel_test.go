package instrument

import (
	"math"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
)

var readEvery = []time.Duration{time.Minute, 10 * time.Minute, time.Hour, 6 * time.Hour, 24 * time.Hour}

// eachSampling runs a test on each way of measuring, at each interval. heading is in degrees.
func eachSampling(t *testing.T, test func(t *testing.T, kind simulatedKind, interval time.Duration, heading float64)) {
	for _, kind := range []simulatedKind{simulatedExtensometer(), simulatedPoint(), simulatedTiltmeter(), plainProfile, simulatedChain(casingDepths), simulatedProbe("probe", false, casingDepths)} {
		heading := 90.0
		if kind.name == "extensometer" {
			heading = 0
		}
		for _, interval := range readEvery {
			t.Run(kind.name+" every "+interval.String(), func(t *testing.T) { test(t, kind, interval, heading) })
		}
	}
}

// daysFor returns so many days, or enough for so many readings if that is longer.
func daysFor(days float64, readings int, interval time.Duration) float64 {
	return max(days, float64(readings)*interval.Hours()/24)
}

func TestASensorThatStopsDeadOnFailingGroundIsSuspect(t *testing.T) {
	eachSampling(t, func(t *testing.T, kind simulatedKind, interval time.Duration, heading float64) {
		for _, scatter := range []float64{0, 0.02, 0.3, 1} {
			// It stops between two readings.
			onset := daysFor(0.2, 20, interval)
			stop := onset + daysFor(0.5, 8, interval) + 0.3*interval.Hours()/24
			end := stop + daysFor(1, 40, interval)
			moved := func(day float64) planar { return towards(heading, 600*max(0, min(day, stop)-onset)) }
			g := newRig(t, kind, scatter)
			for day := 0.0; day < end; day += interval.Hours() / 24 {
				g.send(day, g.sampleAt(moved(day)))
				if day > stop && g.Episode.Level() != movement.Critical {
					t.Fatalf("with %g mm of noise it is not Critical %.2f days after it stopped", scatter, day-stop)
				}
			}
			if !g.isSuspect(Stuck) {
				t.Errorf("with %g mm of noise it is not suspect: %+v", scatter, g.Motion)
			}

			g.send(end+1, g.sampleAt(moved(end).plus(towards(heading, 100))))
			if g.track.Doubt != nil {
				t.Errorf("with %g mm of noise it is still suspect once it moves again", scatter)
			}
		}
	})
}

func TestAnOutlierDoesNotFreeASensorAtItsEndStop(t *testing.T) {
	moved := func(day float64) planar { return planar{600 * max(0, min(day, 4)-2), 0} }
	for _, kind := range allKinds {
		g := newRig(t, kind, 0.1).watch(0, 6, time.Hour, moved)
		g.send(6, g.sampleAt(planar{1250, 0}))
		g.watch(6.1, 30, time.Hour, moved)
		if !g.isSuspect(Stuck) || g.Episode.Level() != movement.Critical {
			t.Errorf("%s: level %d, %+v", kind.name, g.Episode.Level(), g.track.Doubt)
		}
	}
}

func TestGroundThatCreepsOnFreesASensorThatSeemedStuck(t *testing.T) {
	stopped := func(day float64) planar { return planar{600 * max(0, min(day, 4)-2), 0} }
	g := newRig(t, simulatedExtensometer(), 5).watch(0, 6, time.Hour, stopped)
	if !g.isSuspect(Stuck) {
		t.Fatalf("it is not stuck: %+v", g.track.Doubt)
	}
	crept := planar{g.Millimetres - 10 + 0.8*g.track.Doubt.Size, 0}
	g.scatter = 0.3
	g.watch(6, 20, time.Hour, func(float64) planar { return crept })
	if g.track.Doubt != nil || g.Episode.Level() == movement.Critical {
		t.Errorf("level %d, %+v", g.Episode.Level(), g.track.Doubt)
	}
}

func TestALoggerThatRepeatsItselfInAWarningIsSuspect(t *testing.T) {
	eachSampling(t, func(t *testing.T, kind simulatedKind, interval time.Duration, heading float64) {
		stop := daysFor(3, 15, interval)
		g := newRig(t, kind, 0.1).watch(0, stop, interval, func(day float64) planar { return towards(heading, 10*day) })
		last := g.sensor.Sent(g.track.Good)
		for day := stop; !g.isSuspect(Stuck); day += interval.Hours() / 24 {
			g.send(day, last)
			if g.Episode.Level() != movement.Warning || day > stop+daysFor(2, 14, interval) {
				t.Fatalf("%.2f days after it hung it is valid, at level %d", day-stop, g.Episode.Level())
			}
		}
	})
}

func TestGroundThatSlowsDownRecovers(t *testing.T) {
	eachSampling(t, func(t *testing.T, kind simulatedKind, interval time.Duration, heading float64) {
		onset := daysFor(0.1, 20, interval)
		slows := onset + daysFor(0.1, 8, interval)
		braking := daysFor(0.1, 3, interval)
		// Each gives the distance after so many times braking, in units of the velocity times braking.
		for name, after := range map[string]func(x float64) float64{
			"its velocity dies away":       func(x float64) float64 { return 1 - math.Exp(-x) },
			"it brakes evenly":             func(x float64) float64 { return min(x, 2) - min(x, 2)*min(x, 2)/4 },
			"it drops to a tenth, at once": func(x float64) float64 { return x / 10 },
		} {
			g := newRig(t, kind, 0.1).watch(0, slows+daysFor(1.5, 50, interval), interval, func(day float64) planar {
				return towards(heading, 600*(max(0, min(day, slows)-onset)+braking*after(max(0, day-slows)/braking)))
			})
			if g.began[movement.Critical] == 0 || g.suspect || g.Motion.Velocity > 70*perDay {
				t.Errorf("%s: levels on days %g, suspect %t, %.0f mm a day", name, g.began, g.suspect, g.Motion.Velocity/perDay)
			}
		}
	})
}

func TestAnAxisThatJumpsToZeroIsSuspect(t *testing.T) {
	for _, kind := range []simulatedKind{simulatedPoint(), simulatedTiltmeter()} {
		moved := func(day float64) planar { return towards(30, 20*day) }
		g := newRig(t, kind, 0.1).watch(0, 10, time.Hour, moved)
		for day := 10.5; day < 15; day += 0.5 {
			sample := g.sampleAt(moved(day))
			sample.Axes[0] = 0
			if g.send(day, sample) || !g.isSuspect(SuddenFall) {
				t.Fatalf("%s: on day %g an axis of exactly 0 was believed", kind.name, day)
			}
		}
	}
}
