package monitor

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

const movementAlone = "piezometers: []\nstaleAfter: 72h\n"

// daily sends a value a day from each sensor, with a little scatter.
func (w *watched) daily(days int, value func(day float64) float64, names ...string) *watched {
	for day := range days {
		w.wait(24 * time.Hour)
		for _, name := range names {
			w.message(series(name, w.now, 0, 100+value(float64(day))+0.2*math.Sin(float64(day*day))))
		}
		w.assess()
	}
	return w
}

func TestSensorsThatAccelerateTogetherAreCritical(t *testing.T) {
	quickening := func(day float64) float64 { return day + 6*max(0, day-40) }
	watch(t, movementAlone+"extensometers: [{name: a}]").daily(50, quickening, "a").is(v1alpha1.Warning)
	watch(t, movementAlone+"extensometers: [{name: a}, {name: b}]").daily(50, quickening, "a", "b").is(v1alpha1.Critical).says("along with other sensors")
}

func TestASurgeStandsAcrossRestartsUntilItSlowsOrIsReleased(t *testing.T) {
	for _, down := range []bool{false, true} {
		w := watch(t, movementAlone+"extensometers: [{name: a}]").daily(60, func(day float64) float64 { return day + 19*max(0, day-40) }, "a").is(v1alpha1.Critical)
		plateau := func(from float64) func(float64) float64 { return func(day float64) float64 { return from + 20*day } }
		w.down = down
		w.restart().daily(40, plateau(440), "a").is(v1alpha1.Critical)
		w.release("").is(v1alpha1.Warning, "Released").restart().daily(40, plateau(1240), "a").is(v1alpha1.Warning)
		w.daily(6, func(day float64) float64 { return 2040 + 200*day }, "a").is(v1alpha1.Critical)
	}
}

func TestARecordThatShowsNothingIsNoGroundForStable(t *testing.T) {
	still := func(float64) float64 { return 0 }
	watch(t, movementAlone+"extensometers: [{name: a}]").daily(2, still, "a").is(v1alpha1.Unknown).daily(2, still, "a").is(v1alpha1.Stable)
	w := watch(t, "extensometers: [{name: a}]").daily(2, still, "a").read(dry).assess()
	if m := model.SensorNamed(&w.Status, "a").Movement; w.Status.State != v1alpha1.Stable || m.State != v1alpha1.Unknown || m.Caveat != "TooShort" {
		t.Errorf("beside a piezometer it is %s, with %+v", w.Status.State, m)
	}
	watch(t, movementAlone+"extensometers: [{name: a}]").daily(30, func(day float64) float64 { return 900 + 500*math.Sin(day*day) }, "a").is(v1alpha1.Unknown).says("too noisy")
}

func TestASensorThatRunsBackwardsIsNeverQuietlyStable(t *testing.T) {
	watch(t, movementAlone+"extensometers: [{name: a}]").daily(60, func(day float64) float64 { return -day }, "a").is(v1alpha1.Unknown).says("runs steadily backwards")
}

func TestASurveyPointCountsInAnyDirectionAndItsOutliersInNone(t *testing.T) {
	for _, way := range [][3]float64{{1, 0, 0}, {-0.6, -0.8, 0}, {0, 0, -1}} {
		w := watch(t, movementAlone+"surveyPoints: [{name: gnss}]")
		fix := func(metres, outlier float64) {
			scatter := 0.002 * math.Sin(float64(w.now.Unix()))
			w.wait(24*time.Hour).send("gnss", sensors.Sample{Axes: []float64{512_345.6 + way[0]*metres + scatter, 5_123_456.7 + way[1]*metres + outlier, 812 + way[2]*metres}}).assess()
		}
		for day := range 60 {
			if fix(0, map[int]float64{20: -0.08, 40: 0.07}[day]); w.Status.State.Rank() > v1alpha1.Unknown.Rank() {
				t.Fatalf("day %d: %s", day, w.Status.Message)
			}
		}
		w.wait(time.Hour).send("gnss", sensors.Sample{Axes: []float64{512_345.6, 5_123_456.7, 0}}).is(v1alpha1.Unknown, "SensorSuspect").doubts("gnss", instrument.SuddenFall)
		for day := range 28 {
			if fix(-0.2*math.Log(1-float64(day)/30), 0); day == 14 {
				w.restart()
			}
		}
		s := model.SensorNamed(&w.Status, "gnss")
		if w.is(v1alpha1.Critical); s.Movement.Forecast == nil || math.Abs(*s.Value-0.46) > 0.01 || math.Abs(s.Shift[2]-0.46*way[2]) > 0.01 {
			t.Errorf("towards %v it is %+v, with %+v", way, s, s.Movement)
		}
	}
}

func TestATiltOfAHundredthOfADegreeAnHourIsAWarning(t *testing.T) {
	for perHour, want := range map[float64]v1alpha1.State{0.002: v1alpha1.Stable, -0.015: v1alpha1.Warning} {
		w := watch(t, movementAlone+"tiltmeters: [{name: tilt}]")
		for hour := range 200 {
			w.wait(time.Hour).send("tilt", sensors.Sample{Axes: []float64{1.5, 2 + perHour*float64(hour)}}).assess()
		}
		w.is(want)
	}
}

func TestAnInclinometerMovesOnEitherAxisAndByItsWholeTilt(t *testing.T) {
	const chain = ", chain: {unit: mm/m, nodes: [{depth: 0, gaugeLength: 2}, {depth: 2, gaugeLength: 2}, {depth: 4, gaugeLength: 2}, {depth: 6, gaugeLength: 2}, {depth: 8, gaugeLength: 2}]}"
	profile := func(at func(depth float64) sensors.Displacement) (s sensors.Sample) {
		for depth := 0.0; depth <= 10; depth++ {
			d := at(depth)
			s.Profile = append(s.Profile, sensors.Displacement{Depth: depth, A: d.A, B: d.B})
		}
		return s
	}
	all := func(tilt float64) []float64 { return []float64{tilt, tilt, tilt, tilt, tilt} }
	for name, sample := range map[string]func(mm float64) sensors.Sample{
		"a chain that tilts":        func(mm float64) sensors.Sample { return sensors.Sample{Tilts: all(mm / 10)} },
		"a chain that tilts across": func(mm float64) sensors.Sample { return sensors.Sample{Tilts: all(1), TiltsB: all(-mm / 10)} },
		"a profile that leans": func(mm float64) sensors.Sample {
			return profile(func(depth float64) sensors.Displacement { return sensors.Displacement{A: mm * (1 - depth/10)} })
		},
		"a shear across": func(mm float64) sensors.Sample {
			return profile(func(depth float64) sensors.Displacement {
				return sensors.Displacement{A: 1, B: -mm * min(1, max(0, 5-depth))}
			})
		},
	} {
		w := watch(t, movementAlone+"inclinometers: [{name: in, x: 30"+map[bool]string{true: chain}[strings.Contains(name, "chain")]+"}]")
		for hour := range 12 {
			w.wait(time.Hour).send("in", sample(30+25*float64(hour))).assess()
		}
		if m := w.Status.Sensors[0].Movement; w.Status.State != v1alpha1.Critical || math.Abs(m.Velocity-600) > 10 {
			t.Errorf("%s: %s", name, w.Status.Message)
		}
	}
}

func steady(millimetres float64) func(float64) float64 {
	return func(float64) float64 { return millimetres }
}

func TestWhatASilentSensorReadsAfterAReleaseIsJudgedAgainstItsRecord(t *testing.T) {
	for _, restarts := range []bool{false, true} {
		w := watch(t, movementAlone+"extensometers: [{name: a}]")
		w.daily(10, func(day float64) float64 { return 8 * day }, "a").is(v1alpha1.Warning)
		w.wait(4*24*time.Hour).assess().release("").is(v1alpha1.Unknown, "Released")
		if restarts {
			w.restart()
		}
		w.daily(1, steady(8*14), "a").is(v1alpha1.Warning)
		w.daily(3, steady(900), "a").is(v1alpha1.Critical)
	}
}

func TestAnEditThatGoesWithAChangeOfTheSensorIsNoMovement(t *testing.T) {
	for edit, reads := range map[string]float64{"offset: -500": 600, "unit: cm": 10, "unit: m": 0.1} {
		w := watch(t, movementAlone+"extensometers: [{name: a}]").daily(20, steady(0), "a").is(v1alpha1.Stable)
		w.edit("extensometers: [{name: a, " + edit + "}]").restart()
		for day := range 10 {
			w.wait(24 * time.Hour).message(series("a", w.now, 0, reads*(1+0.001*math.Sin(float64(day))))).is(v1alpha1.Stable)
		}
	}
}

func TestASensorMayBeResetWhileItIsOutOfService(t *testing.T) {
	for _, daysSending := range []int{0, 3} {
		w := watch(t, movementAlone+"extensometers: [{name: a}]").daily(20, steady(0), "a").is(v1alpha1.Stable)
		w.edit("extensometers: [{name: a, outOfService: true}]").daily(daysSending, steady(250), "a").restart()
		w.edit("extensometers: [{name: a}]").daily(10, steady(500), "a").is(v1alpha1.Stable)
		// A late reading has the past judged again.
		w.message(series("a", w.now.Add(-(25*24+6)*time.Hour), 0, 100)).assess()
		w.revisit()
		w.is(v1alpha1.Stable)
		for _, alert := range w.Status.Alerts {
			if alert.Cause != "" {
				t.Errorf("it raised %+v", alert)
			}
		}
	}
}

func TestAYoungRecordThatHasMovedIsNoGroundForStable(t *testing.T) {
	w := watch(t, "extensometers: [{name: a}]")
	for _, millimetres := range []float64{100, 100, 106, 148, 270} {
		w.wait(2 * time.Minute).message(series("a", w.now, 0, millimetres)).read(dry).assess()
		if millimetres > 110 && w.Status.State == v1alpha1.Stable {
			t.Fatalf("at %g mm it is Stable", millimetres)
		}
	}
}

func TestAReleaseJustAfterADeadStopLeavesTheSensorSuspect(t *testing.T) {
	w := watch(t, movementAlone+"extensometers: [{name: a}]")
	for minute := range 90 {
		millimetres := 100 + 0.6*float64(min(minute, 60)) + 0.3*math.Sin(float64(minute*minute))
		w.wait(time.Minute).message(series("a", w.now, 0, millimetres)).assess()
	}
	w.is(v1alpha1.Critical).doubts("a", "").restart().release("").assess()
	if w.Status.State != v1alpha1.Unknown {
		t.Errorf("it is %s: %s", w.Status.State, w.Status.Message)
	}
	w.doubts("a", instrument.Stuck)
}
