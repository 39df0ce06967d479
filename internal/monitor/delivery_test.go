package monitor

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// A storm that takes the slope to Critical and lets it drain, as hourly readings.
var storm = []float64{5, 12, 30, 48, 62, 65, 61, 57, 52, 47, 42, 37, 32, 28, 24, 20, 17, 14, 12, 10, 9, 8, 7, 6, 5.5}

func TestTwoPiezometersThatPeakTogetherInOneMessageAreJudgedTogether(t *testing.T) {
	const pair = "piezometers: [{name: pz, tip: [26, 9]}, {name: up, tip: [36, 9]}]"
	low, high := []float64{20, 40}, []float64{42, 92}
	for _, alone := range [][]float64{{high[0], low[1]}, {low[0], high[1]}} {
		w := watch(t, pair)
		w.message(series("pz", w.now, 0, alone[0]), series("up", w.now, 0, alone[1])).is(v1alpha1.Warning, "BelowWarning")
	}
	w := watch(t, pair)
	w.message(series("pz", w.now, time.Minute, low[0], low[0], high[0], low[0]), series("up", w.now, time.Minute, low[1], low[1], high[1], low[1]))
	if w.assess(); w.Status.State != v1alpha1.Critical || *w.Alerts[len(w.Alerts)-1].FactorOfSafety >= 1 {
		t.Errorf("the alerts are %+v", w.Alerts)
	}
}

func TestAnAlertAboutThePastSaysWhenAndOrdersNothing(t *testing.T) {
	check := func(t *testing.T, w *watched, began time.Time) {
		t.Helper()
		w.is(v1alpha1.Stable, "WasCritical").says("was Critical from "+words.Clock(began), "65 kPa", "it is Stable now")
		if a := w.Alerts[0]; a.State != v1alpha1.Stable || !a.Resolved || a.Past.State != v1alpha1.Critical || *a.Past.FactorOfSafety >= 1 || *a.FactorOfSafety < 1.5 {
			t.Errorf("the alert is %+v, with %+v", a, a.Past)
		}
		w.down = false
		w.read(5.5).is(v1alpha1.Stable).restart().is(v1alpha1.Stable)
	}
	start := func() (w *watched, began time.Time) {
		w = watch(t, "staleAfter: 3d").read(5).is(v1alpha1.Stable).wait(26 * time.Hour)
		return w, w.now.Add(-20 * time.Hour)
	}
	t.Run("a day's backlog in one message, and again", func(t *testing.T) {
		w, began := start()
		backlog := series("pz", w.now, time.Hour, storm...)
		check(t, w.message(backlog), began)
		w.message(backlog).is(v1alpha1.Stable)
	})
	t.Run("in a message for each reading", func(t *testing.T) {
		w, began := start()
		for _, sample := range series("pz", w.now, time.Hour, storm...).Samples {
			w.wait(10 * time.Millisecond).message(instrument.Arrival{Sensor: "pz", Samples: []sensors.Sample{sample}})
			if v := w.line.Advance(t.Context(), &w.Status, w.now); !v.Deferred {
				t.Fatalf("an upload that is under way gave %+v", v.Alerts)
			}
		}
		check(t, w, began)
	})
	for name, forget := range map[string]func(*watched){
		"after a later, live reading": func(*watched) {},
		"after a restart":             func(w *watched) { w.restart() },
		"with the store down": func(w *watched) {
			w.restart().down = true
			w.read(5.5).is(v1alpha1.Stable)
		},
		"after many later readings": func(w *watched) {
			w.line.Keep(1)
			w.read(slices.Repeat([]float64{5.5}, 40)...).assess().read(slices.Repeat([]float64{5.5}, 40)...).assess()
		},
	} {
		t.Run(name, func(t *testing.T) {
			w, began := start()
			backlog := series("pz", w.now, time.Hour, storm...)
			forget(w.read(5.5).is(v1alpha1.Stable))
			if w.message(backlog); w.down { // word of the past waits a while for the other readings of its time
				w.is(v1alpha1.Stable).wait(contextWait)
			}
			if check(t, w, began); w.Status.Sensors[0].Late != int64(len(storm)) {
				t.Errorf("%d readings are counted as late", w.Status.Sensors[0].Late)
			}
		})
	}
}

func TestADangerThatABacklogLeavesStandingSaysWhenItBegan(t *testing.T) {
	w := watch(t, "").read(5).is(v1alpha1.Stable).wait(6 * time.Hour)
	began := w.now.Add(-time.Hour)
	w.message(series("pz", w.now, time.Hour, storm[:6]...)).is(v1alpha1.Critical, "BelowCritical").says("it began at " + words.Clock(began))
}

func TestABacklogThatExplainsAFallEndsTheDoubt(t *testing.T) {
	for _, restart := range []bool{false, true} {
		w := watch(t, "staleAfter: 3d").hourly(storm[:6]...).is(v1alpha1.Critical)
		end := w.now.Add(18 * time.Hour)
		if w.wait(19*time.Hour).read(5.5).is(v1alpha1.Critical, "SensorSuspect"); restart {
			w.restart()
		}
		w.message(series("pz", end, time.Hour, storm[6:24]...))
		if restart { // the alarm is on record up to the checkpoint, so its hold begins there
			w.is(v1alpha1.Critical, "MonitoringRestored").wait(15*time.Minute).is(v1alpha1.Stable, "Recovered")
		} else {
			w.is(v1alpha1.Stable, "Recovered", "MonitoringRestored")
		}
	}
}

func TestNeitherASlowClockNorALateUploadVoidsTheHold(t *testing.T) {
	for _, restart := range []bool{false, true} {
		w := watch(t, "rainGauges: [{name: rain}]")
		slow := func(values ...float64) *watched {
			return w.message(series("pz", w.now.Add(-40*time.Minute), time.Second, values...), series("rain", w.now, 0, 0))
		}
		slow(32).is(v1alpha1.Warning, "BelowWarning").wait(time.Minute)
		slow(30, 28, 26, 24, 22, 20, 18, 16, 14).is(v1alpha1.Warning)
		if arrived := w.now; restart {
			w.restart().is(v1alpha1.Warning).now = arrived
		}
		w.wait(14*time.Minute).is(v1alpha1.Warning).wait(time.Minute).is(v1alpha1.Stable, "Recovered")
	}
}

func TestAClockThatIsWrongMakesItsSensorSuspect(t *testing.T) {
	for name, c := range map[string]struct {
		off    time.Duration
		reason instrument.Reason
	}{"an hour ahead": {time.Hour, instrument.Unusable}, "set back an hour": {-time.Hour, instrument.Backdated}, "in 1980": {-46 * 8766 * time.Hour, instrument.Unusable}} {
		t.Run(name, func(t *testing.T) {
			w := watch(t, "").read(5).is(v1alpha1.Stable)
			wrong := func(value float64) *watched {
				return w.wait(time.Minute).message(series("pz", w.now.Add(c.off), 0, value))
			}
			wrong(5.1).is(v1alpha1.Stable)
			wrong(5.2).is(v1alpha1.Stable)
			wrong(5.1).is(v1alpha1.Unknown, "SensorSuspect").doubts("pz", c.reason).says("clock")
			w.read(5).is(v1alpha1.Stable, "MonitoringRestored")
			if wrong(soaked).assess(); w.Status.State == v1alpha1.Stable {
				t.Errorf("a Critical reading left it Stable: %+v", w.Status.Sensors)
			}
		})
	}
}

func TestAHoleThatIsFilledOneReadingAtATimeIsNoCauseForDoubt(t *testing.T) {
	w := watch(t, "staleAfter: 3d").read(5).is(v1alpha1.Stable).wait(30 * time.Hour)
	hole := series("pz", w.now.Add(-time.Hour), time.Hour, slices.Repeat([]float64{5, 5.1}, 12)...)
	w.read(5).is(v1alpha1.Stable)
	for _, sample := range hole.Samples {
		w.send("pz", sample)
	}
	w.is(v1alpha1.Stable).wait(time.Minute).is(v1alpha1.Stable)
}

func TestUndatedReadingsThatArriveTogetherGiveNoVelocity(t *testing.T) {
	w := watch(t, "staleAfter: 30d\nextensometers: [{name: ex}]").read(dry)
	undated := func(mm float64) *watched {
		return w.message(instrument.Arrival{Sensor: "ex", Samples: []sensors.Sample{{Time: w.now, Undated: true, Value: mm}}})
	}
	w.wait(time.Hour)
	undated(100).is(v1alpha1.Stable).wait(12 * 24 * time.Hour)
	for i := range 12 {
		undated(101 + float64(i)).is(v1alpha1.Stable).wait(time.Millisecond)
	}
	w.wait(24 * time.Hour)
	if undated(113).is(v1alpha1.Stable); w.Status.Sensors[1].Movement.Velocity > 1.1 {
		t.Errorf("a millimetre a day is %+v", w.Status.Sensors[1].Movement)
	}
}

func TestABarometersBacklogCorrectsThePiezometersThatCameBeforeIt(t *testing.T) {
	w := watch(t, "piezometers: [{name: pz, tip: [30, 9], barometer: {sensor: air, zero: 100}}]\nbarometers: [{name: air}]")
	w.message(series("pz", w.now, time.Minute, 5, 6, 7)).is(v1alpha1.Unknown)
	w.message(series("air", w.now, time.Minute, 100, 101, 102)).is(v1alpha1.Stable)
	for _, r := range w.stored {
		if r.Sensor == "pz" && (r.Value != 5 || r.RawOnly) {
			t.Errorf("%+v is stored", r)
		}
	}
}

// weather is a simulated record of two piezometers and an extensometer, every half hour.
type weather [][]instrument.Arrival

const threeSensors = `piezometers: [{name: pz, tip: [30, 9]}, {name: up, tip: [40, 10]}]
extensometers: [{name: ex}]
analyses: [{name: a, surface: {circle: {center: [24, 26], radius: 19}}}]
staleAfter: 6h
recovery: {hold: 45m}`

// simulate makes storms, surges of movement, gaps and, with faults, cut cables that are mended.
func simulate(random *rand.Rand, start time.Time, steps int, faults bool) (record weather) {
	head, travel, pace, rain, surge, cut, gap := 5.0, 50.0, 0.0, 0, 0, 0, 0
	for step := range steps {
		for _, event := range []struct {
			left         *int
			every, lasts int
		}{{&rain, 50, 12}, {&surge, 150, 30}, {&cut, 120, 10}, {&gap, 150, 20}} {
			if *event.left = max(0, *event.left-1); random.IntN(event.every) == 0 {
				*event.left = 1 + random.IntN(event.lasts)
			}
		}
		head = min(80, head-0.04*(head-5)+float64(min(rain, 1))*12*random.Float64())
		if pace *= 0.6; surge > 0 {
			pace = pace/0.6*1.15 + 0.05
		}
		travel += pace
		at, noisy := start.Add(time.Duration(step+1)*30*time.Minute), func(v float64) float64 { return math.Round(100*(v+0.05*random.NormFloat64())) / 100 }
		row := []instrument.Arrival{series("pz", at, 0, noisy(head)), series("up", at, 0, noisy(1.1*head)), series("ex", at, 0, noisy(travel))}
		if faults && cut > 0 {
			row[0].Samples[0].Value = []float64{0, math.NaN()}[step/100%2]
		}
		if gap == 0 {
			record = append(record, row)
		}
	}
	return record
}

func (r weather) at(i int) time.Time { return r[i][0].Samples[0].Time }

// batch joins rows into one message.
func (r weather) batch(sensors ...int) (message []instrument.Arrival) {
	for _, s := range sensors {
		a := instrument.Arrival{Sensor: r[0][s].Sensor}
		for _, row := range r {
			a.Samples = append(a.Samples, row[s].Samples...)
		}
		message = append(message, a)
	}
	return message
}

func (w *watched) summary() string {
	text := fmt.Sprint(w.Status.State, *w.Status.FactorOfSafety)
	for _, s := range w.Status.Sensors {
		if text += fmt.Sprint(" ", s.Health, " ", *s.Value); s.Movement != nil {
			text += fmt.Sprint(" ", s.Movement.State)
		}
	}
	return text
}

func TestRule9DeliveryDoesNotMatter(t *testing.T) {
	seen := map[v1alpha1.State]int{}
	for seed := range uint64(20) {
		live := watch(t, threeSensors)
		record := simulate(rand.New(rand.NewPCG(seed, 9)), live.now, 300, true)
		// Each is compared a minute after a row, by when an upload has been seen to end.
		want, worst := make([]string, len(record)), make([]v1alpha1.State, len(record))
		for i, row := range record {
			worst[i] = live.until(record.at(i)).message(row...).assess().Status.State
			want[i] = live.until(record.at(i).Add(time.Minute)).assess().summary()
			seen[live.Status.State]++
		}
		for _, way := range []struct {
			name                    string
			batch, restart, shuffle bool
		}{{"restarts", false, true, false}, {"batches", true, false, false}, {"batches and restarts", true, true, false}, {"shuffled batches", true, true, true}} {
			random, w := rand.New(rand.NewPCG(seed, 10)), watch(t, threeSensors)
			w.line.Keep(1 + random.IntN(100))
			for from, to := 0, 0; from < len(record); from = to {
				if to = from + 1; way.batch {
					to = min(len(record), to+random.IntN(30))
				}
				w.until(record.at(to - 1))
				messages := [][]instrument.Arrival{record[from:to].batch(0, 1, 2)}
				if middle := (from + to) / 2; way.shuffle && middle > from {
					messages = [][]instrument.Arrival{record[from:middle].batch(0, 2), record[middle:to].batch(0, 2), record[from:to].batch(1)}
					random.Shuffle(len(messages), func(i, j int) { messages[i], messages[j] = messages[j], messages[i] })
				}
				for _, message := range messages {
					w.message(message...)
				}
				told := len(w.all)
				if w.assess(); way.restart && random.IntN(4) == 0 {
					w.restart().assess()
				}
				if got := w.until(record.at(to - 1).Add(time.Minute)).assess().summary(); got != want[to-1] {
					t.Fatalf("seed %d, %s, row %d: %s (%s), want %s", seed, way.name, to-1, got, w.Status.Message, want[to-1])
				}
				for i := max(1, from); i < to; i++ {
					if state := worst[i]; state.Rank() > max(worst[i-1].Rank(), v1alpha1.Unknown.Rank()) && !toldOf(w, told, state, record.at(i)) {
						t.Fatalf("seed %d, %s: nobody was told of %s at row %d: %+v", seed, way.name, state, i, w.all[told:])
					}
				}
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("the records reach only %v", seen)
	}
}

// toldOf says that a danger was alerted since an earlier count of alerts, or stood already.
func toldOf(w *watched, count int, state v1alpha1.State, at time.Time) bool {
	return slices.ContainsFunc(w.all[count:], func(a v1alpha1.Alert) bool {
		return a.State.Rank() >= state.Rank() || a.PreviousState.Rank() >= state.Rank() || a.Past != nil && a.Past.State.Rank() >= state.Rank()
	}) || (w.Status.State.Rank() >= state.Rank() && w.Status.Since.Time.Before(at))
}

func TestReadingsThatWereStoredAndNeverJudgedAreJudgedAfterARestart(t *testing.T) {
	w := watch(t, "staleAfter: 3d").read(5).is(v1alpha1.Stable).wait(26 * time.Hour)
	w.message(series("pz", w.now, time.Hour, storm...)).restart().is(v1alpha1.Stable, "WasCritical")
}

func TestOldImportedRowsAreHistoryAndNoMore(t *testing.T) {
	w := watch(t, "").is(v1alpha1.Unknown)
	store := func(age time.Duration, value float64) *watched {
		at := w.now.Add(-age)
		w.stored[slot{"pz", at.UnixMicro()}] = sensors.Reading{Sensor: "pz", Kind: sensors.Piezometer, Unit: "kPa", Time: at, Value: value, Imported: true}
		w.line.Imported(at)
		return w
	}
	store(48*time.Hour, soaked).is(v1alpha1.Unknown)
	store(time.Hour, 5).is(v1alpha1.Stable)
	store(time.Minute, soaked).is(v1alpha1.Critical, "BelowCritical")
}

// BenchmarkBacklog folds a simulated week of hourly readings, in seven messages.
func BenchmarkBacklog(b *testing.B) {
	for _, count := range []int{10, 100} {
		b.Run(fmt.Sprint(count, "-piezometers"), func(b *testing.B) {
			var tips []string
			for i := range count {
				tips = append(tips, fmt.Sprintf("{name: p%d, tip: [%g, 7]}", i, 22+30*float64(i)/float64(count)))
			}
			for b.Loop() {
				w := watch(b, "staleAfter: 8d\npiezometers: ["+strings.Join(tips, ", ")+"]").assess()
				w.down = true
				for day := range 7 {
					var message []instrument.Arrival
					for i := range count {
						values := make([]float64, 24)
						for hour := range values {
							values[hour] = 45 + 30*math.Sin(float64(24*day+hour)/20) + 20*float64(i)/float64(count)
						}
						message = append(message, series(fmt.Sprint("p", i), w.now.Add(time.Duration(day-6)*24*time.Hour), time.Hour, values...))
					}
					w.message(message...).assess()
				}
			}
		})
	}
}

func TestALateBatchIsJudgedWithTheReadingsAfterIt(t *testing.T) {
	for _, restart := range []bool{false, true} {
		w := watch(t, "staleAfter: 3d").hourly(10, 10.1, 10).assess()
		end := w.now.Add(5 * time.Hour)
		if w.wait(5*time.Hour).hourly(15, 15.1, 15, 15.2).is(v1alpha1.Stable); restart {
			w.restart().assess()
		}
		w.message(series("pz", end, time.Hour, 25, 40, 55, 63, 63.1)).is(v1alpha1.Critical, "BelowCritical", "SensorSuspect")
		w.release("pz").assess().hourly(15.1).is(v1alpha1.Stable, "Recovered")
		w.restart().message(series("pz", end.Add(time.Minute), 0, 63.2)).assess().doubts("pz", "")
	}
}

func TestAFirstBacklogThatWasStoredAndNeverJudgedIsJudgedAfterARestart(t *testing.T) {
	w := watch(t, "staleAfter: 3d").is(v1alpha1.Unknown)
	w.message(series("pz", w.now, time.Hour, storm...)).restart().is(v1alpha1.Stable, "WasCritical")
}
