package monitor

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

func critical(t *testing.T) *watched {
	return watch(t, "").hourly(58, 61, 63, 64, 65).is(v1alpha1.Critical)
}

func TestAFallThatNoGroundCouldDrainEndsNoDanger(t *testing.T) {
	for name, values := range map[string][]float64{
		"a cut cable": {0, 0, 0}, "a cut cable with noise": {0.03, -0.02, 0.01}, "kPa to metres": {6.63, 6.7, 6.8}, "kPa to feet": {21.75, 21.8, 21.7},
		"a replaced sensor": {40, 40.1, 40.3}, "a code": {-88, -88, -88},
	} {
		t.Run(name, func(t *testing.T) {
			w := critical(t).hourly(values[0]).is(v1alpha1.Critical, "SensorSuspect").says("pz is suspect", "from 65 kPa")
			if !w.Alerts[0].Urgent {
				t.Error("a receiver for Critical only would not hear")
			}
			for range 200 {
				w.hourly(values...).is(v1alpha1.Critical)
			}
			if w.restart().is(v1alpha1.Critical).doubts("pz", instrument.SuddenFall); *w.Status.Sensors[0].Value != 65 || w.stored[slot{"pz", w.now.UnixMicro()}].Suspect != "SuddenFall" {
				t.Errorf("the sensor is %+v, and its last reading is stored as %+v", w.Status.Sensors[0], w.stored[slot{"pz", w.now.UnixMicro()}])
			}
			w.hourly(64.5).is(v1alpha1.Critical, "MonitoringRestored")
		})
	}
}

func TestACableThatIsMendedAfterTheGroundHasDrainedIsBelieved(t *testing.T) {
	w := critical(t).hourly(make([]float64, 24*30)...).assess()
	w.hourly(15).is(v1alpha1.Critical, "MonitoringRestored").hourly(15.1).is(v1alpha1.Stable, "Recovered")
}

func TestWhatIsRealIsBelieved(t *testing.T) {
	t.Run("a leap to a possible level is Critical at once", func(t *testing.T) {
		watch(t, "").hourly(5, 5.1, 5).assess().read(110).is(v1alpha1.Critical, "BelowCritical").doubts("pz", "")
	})
	t.Run("a spike of one reading ends after its hold", func(t *testing.T) {
		w := watch(t, "").hourly(5, 5.1, 5, 65).is(v1alpha1.Critical, "BelowCritical")
		w.hourly(5.1).is(v1alpha1.Critical).wait(15*time.Minute).is(v1alpha1.Stable, "Recovered")
	})
	t.Run("a recession recovers, down to a dry tip that reads 0 for a year", func(t *testing.T) {
		w := watch(t, "").hourly(storm...).hourly(4, 2.5, 1).hourly(make([]float64, 24*365)...).is(v1alpha1.Stable)
		if slices.ContainsFunc(w.all, func(a v1alpha1.Alert) bool { return a.Subject == v1alpha1.Monitoring }) {
			t.Errorf("the alerts are %+v", w.all)
		}
	})
	t.Run("a fall that goes on is a recession, however fast", func(t *testing.T) {
		w := critical(t).hourly(55).is(v1alpha1.Critical, "SensorSuspect").hourly(46, 38, 31).is(v1alpha1.Critical, "MonitoringRestored")
		w.hourly(24, 18, 13).is(v1alpha1.Stable, "Recovered")
	})
	t.Run("a coarse sensor may rest for a year", func(t *testing.T) {
		for _, steps := range [][]float64{{11, 12}, {12.1, 12.2, 12.2, 12.3}, {12.207, 12.329, 12.329, 12.451}} {
			watch(t, "").hourly(steps...).hourly(slices.Repeat(steps[len(steps)-1:], 24*365)...).is(v1alpha1.Stable)
		}
	})
	const pair = "piezometers: [{name: pz, tip: [30, 9]}, {name: up, tip: [40, 10]}]"
	both := func(w *watched, a, b float64) *watched {
		return w.wait(time.Hour).message(series("pz", w.now, 0, a), series("up", w.now, 0, b))
	}
	t.Run("neighbours bear a fall out", func(t *testing.T) {
		w := both(watch(t, pair), 65, 80).is(v1alpha1.Critical, "BelowCritical")
		both(w, 35, 55).is(v1alpha1.Critical).doubts("pz", "").wait(15*time.Minute).is(v1alpha1.Warning, "Eased")
	})
	t.Run("but not a change of unit that struck them all", func(t *testing.T) {
		w := both(watch(t, pair), 65, 80).is(v1alpha1.Critical, "BelowCritical")
		both(w, 65/2.989, 80/2.989).is(v1alpha1.Critical, "SensorSuspect").doubts("up", instrument.SuddenFall)
	})
}

func TestAPressureThatTheGroundCouldNotHoldIsSuspectAndNotCritical(t *testing.T) {
	w := watch(t, "").hourly(5, 5.1, 500).is(v1alpha1.Unknown, "SensorSuspect").doubts("pz", instrument.Impossible)
	w.hourly(5).is(v1alpha1.Stable, "MonitoringRestored")
	for _, code := range []float64{9999, 7999, 6999, 999.9, -99.99, -888.88} {
		w.hourly(code).is(v1alpha1.Stable).hourly(5).is(v1alpha1.Stable)
	}
	if refused := w.Status.Sensors[0].Refused; refused != 6 {
		t.Errorf("%d codes were refused", refused)
	}
}

func TestAValueThatIsStuckIsSuspectUntilItChanges(t *testing.T) {
	for name, before := range map[string][]float64{
		"a fine sensor":            {5, 7.2, 9.1, 12.4, 15.3, 18.217},
		"a coarse one that danced": append(slices.Repeat([]float64{18.4, 18.1, 18.3, 17.9}, 5), 18.2),
	} {
		t.Run(name, func(t *testing.T) {
			w, last := watch(t, "").hourly(before...), before[len(before)-1]
			for range 47 {
				w.assess().restart().hourly(last).is(v1alpha1.Stable)
			}
			w.hourly(last).is(v1alpha1.Unknown, "SensorSuspect").doubts("pz", instrument.Stuck).hourly(last+0.1).is(v1alpha1.Stable, "MonitoringRestored")
		})
	}
}

func TestARunOfUnusableReadingsIsADoubt(t *testing.T) {
	w := watch(t, "").read(5, math.NaN(), -7999).is(v1alpha1.Stable).read(math.NaN()).is(v1alpha1.Unknown, "SensorSuspect").doubts("pz", instrument.Unusable)
	w.restart().is(v1alpha1.Unknown).read(5).is(v1alpha1.Stable, "MonitoringRestored")
}

func TestAMessageForTheOtherSensorsOnATopicIsNoDoubt(t *testing.T) {
	w := watch(t, "rainGauges: [{name: rain}]").read(5)
	for range 10 {
		missing := instrument.Arrival{Sensor: "pz", Samples: []sensors.Sample{{Time: w.now, Fault: sensors.Refuse(sensors.Missing, "no value")}}}
		w.wait(time.Second).message(missing, series("rain", w.now, 0, 1)).is(v1alpha1.Stable)
	}
}

const mover = "extensometers: [{name: ex}]\nmovement: {warningVelocity: 5000}\nanalyses: [{name: a, surface: {circle: {center: [22, 34], radius: 24}}}]\n"

func TestASnappedWireEndsNoForecast(t *testing.T) {
	w := accelerate(watch(t, mover), 380).is(v1alpha1.Critical)
	w.send("ex", sensors.Sample{Value: 0}).is(v1alpha1.Critical, "SensorSuspect").says("snapped")
	for i := range 100 {
		w.wait(time.Hour).read(dry).send("ex", sensors.Sample{Value: float64(i%3) / 10}).is(v1alpha1.Critical)
	}
	w.restart().is(v1alpha1.Critical).release("").is(v1alpha1.Unknown, "Released").doubts("ex", instrument.SuddenFall)
}

func TestADropoutOfAStillExtensometerIsNoMovement(t *testing.T) {
	for _, dropout := range [][]float64{{0}, {0, 0, 0}, {0.1, -0.1, 0.2}, {0, 0.1, 0}} {
		w := watch(t, "extensometers: [{name: ex}]").read(dry)
		for _, mm := range slices.Concat([]float64{250, 250, 250}, dropout, []float64{250, 250.1, 250}) {
			if w.send("ex", sensors.Sample{Value: mm}).assess(); w.Status.State.Rank() > v1alpha1.Unknown.Rank() {
				t.Fatalf("%v: %s", dropout, w.Status.Message)
			}
		}
		// Among so few readings a dropout may pass for noise, and the record cannot be judged until it is longer.
		for range 24 {
			w.send("ex", sensors.Sample{Value: 250})
		}
		w.is(v1alpha1.Stable)
	}
}

// faults turn a true value into what a broken sensor sends, some readings after it broke.
var faults = map[string]func(random *rand.Rand, broke, value float64) float64{
	"zero":       func(*rand.Rand, float64, float64) float64 { return 0 },
	"noisy zero": func(random *rand.Rand, _, _ float64) float64 { return 0.05 * random.NormFloat64() },
	"NaN":        func(*rand.Rand, float64, float64) float64 { return math.NaN() },
	"code": func(random *rand.Rand, _, _ float64) float64 {
		return []float64{-7999, 7999, -99.99, 9999, -77}[random.IntN(5)]
	},
	"stuck":    func(_ *rand.Rand, broke, _ float64) float64 { return broke },
	"metres":   func(_ *rand.Rand, _, value float64) float64 { return value / 9.81 },
	"psi":      func(_ *rand.Rand, _, value float64) float64 { return value / 6.895 },
	"feet":     func(_ *rand.Rand, _, value float64) float64 { return value / 2.989 },
	"replaced": func(_ *rand.Rand, broke, value float64) float64 { return value - broke/2 },
	"flapping": func(random *rand.Rand, _, value float64) float64 { return value * float64(random.IntN(2)) },
	"wild": func(random *rand.Rand, _, _ float64) float64 {
		return []float64{0, 900, -50, math.NaN()}[random.IntN(4)]
	},
}

func TestRule10NoSensorFaultDuringADangerEndsIt(t *testing.T) {
	for name, fault := range faults {
		for seed := range uint64(24) {
			random := rand.New(rand.NewPCG(seed, 10))
			every := []time.Duration{time.Minute, 15 * time.Minute, time.Hour, 6 * time.Hour}[seed%4]
			w, sensor, sick := watch(t, threeSensors+"\nstaleAfter: 24h"), []int{0, 2}[seed/4%2], 40+random.IntN(20)
			w.down = seed%3 == 0
			var broke float64
			var danger v1alpha1.State
			for step := range 160 {
				// The danger is real throughout: the water stays high, or the ground keeps speeding up.
				values := []float64{min(70, 40+float64(step)) + 0.2*random.NormFloat64(), 70, 50}
				if sensor == 2 {
					values = []float64{5, 5, 500 + max(20, every.Hours()*20)*float64(step)*(1+float64(step)/100) + 0.2*random.NormFloat64()}
				}
				if values[sensor] = math.Round(100*values[sensor]) / 100; step < sick {
					broke, danger = values[sensor], w.Status.State
				} else {
					values[sensor] = fault(random, broke, values[sensor])
				}
				w.until(w.now.Add(every)).message(series("pz", w.now, 0, values[0]), series("up", w.now, 0, values[1]), series("ex", w.now, 0, values[2])).assess()
				if random.IntN(20) == 0 {
					w.restart().assess()
				}
				if step >= sick && (danger != v1alpha1.Critical || w.Status.State != danger) {
					t.Errorf("%s, seed %d: %d readings after the fault in %s, it is %s: %s", name, seed, step-sick, danger, w.Status.State, w.Status.Message)
					break
				}
			}
		}
	}
}

func TestASignalThatDiesAwayIsNoRecession(t *testing.T) {
	w := critical(t).wait(20 * time.Minute)
	w.message(series("pz", w.now, time.Minute, 64.9, 65, 50, 40, 31, 24, 19, 15, 12, 10, 8, 6, 4, 2, 1, 0.5, 0)).is(v1alpha1.Critical, "SensorSuspect").says("flooded")
	w.hourly(0, 0.1, 0, 0.9).is(v1alpha1.Critical).hourly(60).is(v1alpha1.Critical, "MonitoringRestored")
}

func TestSensorsThatDropTogetherFasterThanWaterMovesDoNotBearEachOtherOut(t *testing.T) {
	w := watch(t, "piezometers: [{name: pz, tip: [30, 9]}, {name: up, tip: [40, 10]}]")
	w.message(series("pz", w.now, time.Minute, 65, 15), series("up", w.now, time.Minute, 80, 17)).is(v1alpha1.Critical, "BelowCritical", "SensorSuspect")
}

func TestAGlitchOfAFewReadingsEndsByItself(t *testing.T) {
	watch(t, "").hourly(10, 10.1, 10, 40, 40.2, 40.1, 10, 10.1).is(v1alpha1.Stable, "Recovered").doubts("pz", "")
}

func TestAPoolThatLeapsUpEndsNoDrawdown(t *testing.T) {
	for level, reason := range map[float64]instrument.Reason{19: instrument.Leap, 25: instrument.Impossible} {
		w := watch(t, "piezometers: []\nwater: {table: [[0, 19], [65, 19]]}\nlevelGauges: [{name: pz, from: 0, to: 40}]").read(11).is(v1alpha1.Critical, "BelowCritical")
		w.read(level).is(v1alpha1.Critical, "SensorSuspect").hourly(level, level+0.01, level).is(v1alpha1.Critical).doubts("pz", reason)
		w.hourly(11.1).is(v1alpha1.Critical, "MonitoringRestored")
	}
}

func TestASensorAtTheEndOfItsTravelEndsNoForecast(t *testing.T) {
	w := watch(t, "piezometers: []\nextensometers: [{name: pz}]")
	for hour := range 98 {
		w.hourly(200 * math.Log(100/float64(100-hour))).assess()
	}
	for i, stop := 0, w.sent; i < 50; i++ {
		if w.hourly(stop + 0.03*math.Sin(float64(i+1))).assess(); w.Status.State != v1alpha1.Critical {
			t.Fatalf("%d readings on, it is %s", i, w.Status.Message)
		}
	}
	w.doubts("pz", instrument.Stuck)
}

func TestDeadSensorsThatLookQuiet(t *testing.T) {
	t.Run("a coarse one that stops in mid swing", func(t *testing.T) {
		w := watch(t, "").hourly(9, 9.6, 10.3, 11.2, 12, 12.7, 13.5, 14.4, 15.1, 15.9, 16.6, 17.4, 18.1)
		w.hourly(slices.Repeat([]float64{18.1}, 24*15)...).is(v1alpha1.Unknown).doubts("pz", instrument.Stuck)
	})
	t.Run("a steady vacuum", func(t *testing.T) {
		watch(t, "").hourly(slices.Repeat([]float64{-90}, 72)...).is(v1alpha1.Unknown).doubts("pz", instrument.Stuck)
	})
	t.Run("a barometer that leaps", func(t *testing.T) {
		w := watch(t, "piezometers: []\nbarometers: [{name: pz}]").hourly(101, 100.2, 99.1, 60, 60.1).is(v1alpha1.Unknown).doubts("pz", instrument.Leap)
		w.hourly(100).is(v1alpha1.Stable, "MonitoringRestored")
	})
	t.Run("an inclinometer that has lost its depths", func(t *testing.T) {
		w := watch(t, "piezometers: []\ninclinometers: [{name: in, x: 30}]")
		survey := func(depths int) *watched {
			var profile []sensors.Displacement
			for depth := range depths {
				profile = append(profile, sensors.Displacement{Depth: float64(depth + 1), A: 1})
			}
			return w.wait(time.Hour).send("in", sensors.Sample{Profile: profile})
		}
		for range 4 {
			survey(12)
		}
		w.is(v1alpha1.Stable)
		survey(5).is(v1alpha1.Unknown, "SensorSuspect").doubts("in", instrument.Partial)
		survey(12).is(v1alpha1.Stable, "MonitoringRestored")
	})
}

func TestASensorThatStopsAnsweringToRainIsSuspectUntilItRisesOrIsReleased(t *testing.T) {
	deaf := func() *watched {
		w := watch(t, "").read(10).is(v1alpha1.Stable).wait(time.Second)
		w.line.Unresponsive("pz", "it has stopped answering to rain", w.now)
		return w.is(v1alpha1.Unknown, "SensorSuspect").read(10.1, 9.9).restart().is(v1alpha1.Unknown).doubts("pz", instrument.Unresponsive)
	}
	deaf().read(soaked).is(v1alpha1.Critical, "BelowCritical", "MonitoringRestored")
	for _, w := range []*watched{deaf().read(11), deaf().release("pz")} {
		w.is(v1alpha1.Stable, "MonitoringRestored").wait(time.Second).line.Unresponsive("pz", "again", w.now)
		w.is(v1alpha1.Stable)
	}
}

func TestAMistakeInTheForecastsSettingsStopsNoAlert(t *testing.T) {
	for field, rules := range map[string]string{"service": "{service: NWS}", "rainGauge": "{rainGauge: gone}", "adviseWithin": "{adviseWithin: 9d}"} {
		w := watch(t, "forecast: "+rules).read(soaked).is(v1alpha1.Critical, "BelowCritical")
		if err := w.plan.ForecastFault(); err == nil || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: got %v", rules, err)
		}
	}
}

func TestAFailedBarometerStillCorrectsAfterARestart(t *testing.T) {
	w := watch(t, "piezometers: [{name: pz, tip: [30, 9], barometer: {sensor: air, zero: 101}}]\nbarometers: [{name: air}]")
	scan := func(air float64) {
		w.wait(time.Hour).message(series("air", w.now, 0, air), series("pz", w.now, 0, dry)).assess()
	}
	scan(101)
	before := *model.SensorNamed(&w.Status, "pz").Value
	scan(0)
	w.down = true
	w.restart()
	scan(0)
	if pz := model.SensorNamed(&w.Status, "pz"); *pz.Value != before || !pz.Time.Time.Equal(w.now) {
		t.Errorf("it read %g, and now %g at %s", before, *pz.Value, pz.Time)
	}
}
