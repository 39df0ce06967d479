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
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/sensors"
)

// Each test here is a way in which a slope once looked safer than it was. All readings are simulated.

// lists checks the active alarms, each as cause/source=state.
func (w *watched) lists(want ...string) {
	w.t.Helper()
	var got []string
	for _, a := range w.Status.Alarms {
		got = append(got, string(a.Cause)+"/"+a.Source+"="+string(a.State))
		if a.ID == "" || a.ClearsWhen == "" || a.Since.IsZero() || a.Alert == "" {
			w.t.Errorf("an alarm is incomplete: %+v", a)
		}
	}
	if !slices.Equal(got, want) {
		w.t.Fatalf("the alarms are %v, want %v", got, want)
	}
}

// needs checks what the first alarm needs in order to clear.
func (w *watched) needs(part string) *watched {
	w.t.Helper()
	if got := w.Status.Alarms[0].ClearsWhen; !strings.Contains(got, part) {
		w.t.Errorf("%q is not in %q", part, got)
	}
	return w
}

// imports writes a sensor's values to the store, as `slopewatch import` does. They end at some time.
func (w *watched) imports(sensor string, end time.Time, every time.Duration, values ...float64) *watched {
	d := w.plan.Instrument(w.plan.SensorIndex(sensor))
	samples := series(sensor, end, every, values...).Samples
	for _, sample := range samples {
		r, err := d.Sensor.Read(sample, nil, w.now)
		if err != nil {
			w.t.Fatal(err)
		}
		r.Imported, r.Calibration = true, d.Calibration
		w.stored[slot{sensor, r.Time.UnixMicro()}] = r
	}
	w.line.Imported(samples[0].Time)
	return w
}

// reasons lists those of all the alerts so far.
func (w *watched) reasons() []string {
	var reasons []string
	for _, a := range w.all {
		reasons = append(reasons, a.Reason)
	}
	return reasons
}

// firstAlert returns the time of the first alert of Warning or worse, or zero.
func (w *watched) firstAlert() time.Time {
	if i := slices.IndexFunc(w.all, func(a v1alpha1.Alert) bool { return a.Cause != "" }); i >= 0 {
		return w.all[i].Time.Time
	}
	return time.Time{}
}

func TestASlideThatStartsToRunNeedsItsOwnAcknowledgement(t *testing.T) {
	w := watch(t, "extensometers: [{name: ex}]")
	var sent []v1alpha1.Alert
	hour := func(mm float64) {
		w.slope.Status = w.Status
		w.wait(time.Hour).message(series("pz", w.now, 0, soaked+math.Sin(mm+float64(w.now.Hour()))/5), series("ex", w.now, 0, mm)).assess()
		sent = append(sent, duty.Follow(&w.slope, &w.Status, w.Alerts, w.now, nil)...)
	}
	for i := range 46 {
		hour(float64(i%3) / 10)
	}
	w.lists("FactorOfSafety/global=Critical")
	w.slope.Spec.Acknowledgements = []v1alpha1.Acknowledgement{{By: "duty", Alert: w.Status.Duty.Alert}}
	if hour(0.1); w.Status.Duty.Acknowledged == nil || len(sent) != 1 {
		t.Fatalf("the duty is %+v, after %d alerts", w.Status.Duty, len(sent))
	}
	for i := range 25 {
		hour(-120 * math.Log(1-float64(i+1)/27))
	}
	w.lists("FailureForecast/ex=Critical", "Movement/ex=Critical", "FactorOfSafety/global=Critical")
	for _, cause := range []v1alpha1.Cause{v1alpha1.CauseMovement, v1alpha1.CauseFailureForecast} {
		if !slices.ContainsFunc(sent, func(a v1alpha1.Alert) bool {
			return a.Cause == cause && a.AlarmState == v1alpha1.Critical && a.OwnIncident
		}) {
			t.Errorf("nobody was told of %s: %+v", cause, sent)
		}
	}
	if alarms := w.Status.Alarms; w.Status.Duty.Acknowledged != nil || alarms[0].Acknowledged != nil || alarms[2].Acknowledged == nil {
		t.Errorf("the duty is %+v, and the alarms %+v", w.Status.Duty, alarms)
	}
}

func TestManySourcesOfOneCauseAreOneAlert(t *testing.T) {
	w := watch(t, movementAlone+"extensometers: [{name: a}, {name: b}, {name: c}]")
	for day := range 30 {
		w.wait(24 * time.Hour)
		for i, name := range []string{"a", "b", "c"} {
			w.message(series(name, w.now, 0, 100+6*float64(max(0, day-8*i))+0.1*math.Sin(float64(day*day))))
		}
		w.assess()
	}
	if len(w.Status.Alarms) != 3 || len(w.all) != 1 {
		t.Errorf("the alarms are %+v, and the alerts %v", w.Status.Alarms, w.reasons())
	}
}

func TestUndrainedClayRemembersAPeakHoweverTheFallCameToBeValid(t *testing.T) {
	const clay = `materials: [{name: clay, unitWeight: 19, undrainedEnvelope: {cohesion: 14, frictionAngle: 22}, cohesion: 5, frictionAngle: 30}]
analyses: [{name: short, drainage: Undrained}]
`
	t.Run("two tips that bear each other out", func(t *testing.T) {
		w := watch(t, clay+"piezometers: [{name: pz, tip: [28, 7]}, {name: up, tip: [38, 8]}]")
		for _, kPa := range []float64{19, 19.1, 19.2, 24, 28, 31, 21, 20.8, 20.6, 20.5} {
			w.until(w.now.Add(time.Hour)).message(series("pz", w.now, 0, kPa), series("up", w.now, 0, kPa+1)).assess()
		}
		w.is(v1alpha1.Warning).doubts("pz", "")
	})
	t.Run("a release of the suspect sensor", func(t *testing.T) {
		w := watch(t, clay+"piezometers: [{name: pz, tip: [28, 7]}]").read(19, 30, 45, 20).is(v1alpha1.Warning, "BelowWarning", "SensorSuspect")
		w.release("pz").is(v1alpha1.Warning, "MonitoringRestored").hourly(20.1, 20.2).is(v1alpha1.Warning)
	})
}

const dipped = `materials: [{name: clay, unitWeight: 19, cohesion: 8, frictionAngle: 28}]
section: {ground: [[0, 10], [20, 10], [45, 21], [70, 21]], bottom: 0}
water: {table: [[0, 9], [20, 9], [45, 13], [70, 14]]}
thresholds: {warning: 1.3, critical: 1.1}
staleAfter: 3h
`

const standpipe = "{name: sp, tip: [35, 8], measures: DepthToWater, unit: m, staleAfter: 45d}"

func TestAnImportThatReplacesTheLastReadingChangesTheState(t *testing.T) {
	for name, between := range map[string]func(*watched){
		"at once":                     func(*watched) {},
		"after a restart":             func(w *watched) { w.restart().assess() },
		"while the controller is off": nil,
	} {
		t.Run(name, func(t *testing.T) {
			w := watch(t, dipped+"piezometers: ["+standpipe+"]").assess()
			dip := w.now.Add(-time.Hour)
			w.imports("sp", dip, 0, 5).is(v1alpha1.Stable).wait(time.Minute)
			if between != nil {
				between(w)
			}
			if w.imports("sp", dip, 0, 0.5); between == nil {
				w.restart()
			}
			w.is(v1alpha1.Warning, "BelowWarning").restart().is(v1alpha1.Warning)
		})
	}
}

func TestALateDipIsJudgedWithTheLoggersReadingsOfItsTime(t *testing.T) {
	for _, restart := range []bool{false, true} {
		w := watch(t, dipped+"piezometers: [{name: vw1, tip: [30, 8]}, {name: vw2, tip: [40, 9]}, "+standpipe+"]").assess()
		w.imports("vw1", w.now, time.Hour, slices.Repeat([]float64{21.2, 21.1, 21}, 24)...)
		w.imports("vw2", w.now, time.Hour, slices.Repeat([]float64{28.2, 28.1, 28}, 24)...)
		w.imports("sp", w.now.Add(-30*24*time.Hour), 0, 4.1).is(v1alpha1.Stable).wait(time.Minute)
		if restart {
			w.restart().assess()
		}
		w.imports("sp", w.now.Add(-48*time.Hour), 0, 0.5).is(v1alpha1.Stable).wait(time.Minute).is(v1alpha1.Stable)
		if value := *model.SensorNamed(&w.Status, "sp").Value; value != 0.5 {
			t.Errorf("the standpipe reads %g", value)
		}
	}
}

func TestNoEditOfAnInstrumentClearsAnAlarm(t *testing.T) {
	const bank = "piezometers: []\nwater: {}\nmaterials: [{name: silt, unitWeight: 20, cohesion: 5, frictionAngle: 30}]\n"
	for name, c := range map[string]struct {
		spec, edit string
		value      float64
		state      v1alpha1.State
	}{
		"the materials that a piezometer reads": {
			spec: `materials: [{name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}, {name: gravel, unitWeight: 21, frictionAngle: 38}]
section: {ground: [[0, 10], [20, 10], [40, 20], [65, 20]], layers: [{material: clay}, {material: gravel, below: [[0, 3], [65, 3]]}]}`,
			edit: "piezometers: [{name: pz, tip: [30, 9], reads: [gravel]}]", value: 62, state: v1alpha1.Critical,
		},
		"the span of a gauge whose pool runs over": {
			spec: bank + "section: {ground: [[0, 0], [6, 0], [18, 6], [22, 6], [40, 0], [52, 0]], bottom: -4}\nlevelGauges: [{name: pz, from: 0, to: 18}]",
			edit: "levelGauges: [{name: pz, from: 0, to: 52}]", value: 6.4, state: v1alpha1.Critical,
		},
		"a gauge that is removed after one reading": {
			spec: bank + "section: {ground: [[0, 0], [10, 0], [28, 8], [60, 8]], bottom: -5}\nlevelGauges: [{name: pz, from: 0, to: 28}]",
			edit: "levelGauges: []", value: 1, state: v1alpha1.Warning,
		},
		"the field of a message that it takes": {
			edit: "piezometers: [{name: pz, tip: [30, 9], offset: -60, source: {value: battery}}]", value: soaked, state: v1alpha1.Critical,
		},
	} {
		for _, whileOff := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				w := watch(t, c.spec).read(c.value).assess()
				if whileOff {
					w.compile(c.edit)
					w.restart()
				} else {
					w.edit(c.edit)
				}
				for hour := range 4 {
					w.assess().hourly(c.value + float64(hour+1)/1000).assess().restart()
				}
				if w.assess(); w.Status.State != c.state || len(w.Status.Latches) != 1 {
					t.Fatalf("it is %s, with the latches %+v: %s", w.Status.State, w.Status.Latches, w.Status.Message)
				}
				if w.needs("release").release("").assess(); w.Status.State.Rank() >= c.state.Rank() {
					t.Errorf("after a release: %s", w.Status.Message)
				}
			})
		}
	}
}

func TestMoreEditsThanAreKeptLeaveTheAlarmToARelease(t *testing.T) {
	w := critical(t)
	for _, offset := range strings.Fields("1 2 3 4 5 6 7 8 9 10") {
		w.edit("piezometers: [{name: pz, tip: [30, 9], offset: " + offset + "}]").assess()
	}
	w.drain(dry).wait(time.Hour).is(v1alpha1.Critical).needs("edited more than").release("").is(v1alpha1.Stable, "Released")
}

func TestAnEditOfTheModelClearsOnlyWhatItDoesAwayWith(t *testing.T) {
	const two = "analyses: [{name: static}, {name: quake, seismic: {horizontal: 0.2}}]"
	shaken := func(t *testing.T) *watched { return watch(t, two).read(dry).is(v1alpha1.Warning, "BelowWarning") }
	t.Run("deleting the analysis does, and names the field", func(t *testing.T) {
		shaken(t).edit("analyses: [{name: static}]").is(v1alpha1.Stable, "ClearedByEdit").says("spec.analyses")
	})
	t.Run("renaming it does not, and the alarm keeps its ID", func(t *testing.T) {
		w := shaken(t)
		id := w.Status.Alarms[0].ID
		w.edit(strings.Replace(two, "quake", "seismic", 1)).is(v1alpha1.Warning).lists("FactorOfSafety/seismic=Warning")
		if w.restart().is(v1alpha1.Warning); w.Status.Alarms[0].ID != id {
			t.Errorf("the alarm is now %+v", w.Status.Alarms[0])
		}
	})
	t.Run("an edit that changes nothing leaves an alarm within its margin", func(t *testing.T) {
		w := watch(t, "").read(damp).assess().drain(marginal).is(v1alpha1.Warning)
		w.edit("surcharges: [{from: 64, to: 65, pressure: 0.1}]").is(v1alpha1.Warning)
	})
	t.Run("an edit of an instrument cannot ride on one of the model", func(t *testing.T) {
		critical(t).edit("surcharges: [{from: 64, to: 65, pressure: 0.1}]\npiezometers: [{name: pz, tip: [30, 9], scale: 0.1}]").is(v1alpha1.Critical)
	})
	t.Run("nor on replacing the analysis", func(t *testing.T) {
		w := critical(t).edit("piezometers: [{name: pz, tip: [30, 9], scale: 0.1}]").is(v1alpha1.Critical)
		w.edit("analyses: [{name: finer, slices: 60}]").is(v1alpha1.Critical).needs("release").release("").is(v1alpha1.Stable, "Released")
	})
	t.Run("a spec that makes no sense clears nothing", func(t *testing.T) {
		shaken(t).edit("analyses: [{name: static, thresholds: {warning: 1, critical: 2}}]").is(v1alpha1.Warning, "InvalidSpec")
	})
}

func TestAGapInAGaugesReadingsDrainsNoBank(t *testing.T) {
	w := watch(t, `materials: [{name: silt, unitWeight: 20, cohesion: 4, frictionAngle: 30}]
section: {ground: [[0, 0], [10, 0], [28, 8], [60, 8]], bottom: -5}
water: {table: [[0, 0.5], [60, 0.5]]}
piezometers: []
levelGauges: [{name: pz, drainsIn: 30d, from: 0, to: 28}]`)
	w.hourly(7.5, 7.51, 7.52).is(v1alpha1.Stable).wait(29*24*time.Hour).is(v1alpha1.Unknown, "SensorSilent")
	w.hourly(0.5).is(v1alpha1.Critical, "BelowCritical", "MonitoringRestored")
}

func TestAnEndStopThatIsReadOftenEndsNoCritical(t *testing.T) {
	w, random := watch(t, "piezometers: []\nextensometers: [{name: pz}]"), rand.New(rand.NewPCG(1, 1))
	const failure = 10 * 144
	for step := range 20 * 144 {
		mm := min(99.9, 10-18*math.Log(1-min(float64(step), failure-1)/failure))
		w.until(w.now.Add(10 * time.Minute)).message(series("pz", w.now, 0, math.Round(100*(mm+0.02*random.NormFloat64()))/100)).assess()
		if step > failure && w.Status.State != v1alpha1.Critical {
			t.Fatalf("%d readings after the end stop: %s", step-failure, w.Status.Message)
		}
	}
	w.doubts("pz", instrument.Stuck)
}

func TestAShearAlarmsOnTheSameDayAlongAnyAxisAndInAnyUnit(t *testing.T) {
	// shear returns when a casing first alarms. at gives the displacement over its shear zone, from what has newly moved.
	shear := func(scale string, at func(mm float64) (a, b float64)) time.Time {
		w := watch(t, movementAlone+"inclinometers: [{name: in, x: 32, scale: "+scale+"}]")
		for step := range 80 {
			a, b := at(7 * max(0, float64(step-40)/4))
			var profile []sensors.Displacement
			for depth := range 13 {
				over := float64(min(1, max(0, 7-depth)))
				profile = append(profile, sensors.Displacement{Depth: float64(depth), A: over * a, B: over * b})
			}
			w.wait(6 * time.Hour).message(instrument.Arrival{Sensor: "in", Samples: []sensors.Sample{{Time: w.now, Profile: profile}}}).assess()
		}
		if slices.Contains(w.reasons(), "SensorSuspect") {
			t.Errorf("the alerts are %v", w.reasons())
		}
		return w.firstAlert()
	}
	want := shear("1", func(mm float64) (a, b float64) { return mm, 0 })
	for name, got := range map[string]time.Time{
		"along B, with A exactly 0":   shear("1", func(mm float64) (a, b float64) { return 0, mm }),
		"along B, after old A":        shear("1", func(mm float64) (a, b float64) { return 150, mm }),
		"along B, and sent in inches": shear("25.4", func(mm float64) (a, b float64) { return 0, mm / 25.4 }),
	} {
		if want.IsZero() || !got.Equal(want) {
			t.Errorf("%s it alarms at %s, want %s", name, got, want)
		}
	}
}

func TestAProbesAxisWithNoBaselineIsNoDisplacement(t *testing.T) {
	w := watch(t, movementAlone+"inclinometers: [{name: in, x: 36, staleAfter: 120d, probe: {baseline: [{depth: 0.5, a0: 200, a180: -196}, {depth: 1, a0: 200, a180: -196}]}}]")
	for range 4 {
		survey := []sensors.ProbeReading{{Depth: 0.5, A0: 200, A180: -196, B0: 302, B180: -298}, {Depth: 1, A0: 200, A180: -196, B0: 302, B180: -298}}
		w.wait(90*24*time.Hour).send("in", sensors.Sample{Survey: survey}).assess()
	}
	w.is(v1alpha1.Stable)
	for _, r := range w.stored {
		if slices.ContainsFunc(r.Profile, func(d sensors.Displacement) bool { return d.A != 0 || d.B != 0 }) {
			t.Errorf("%+v is stored", r.Profile)
		}
	}
}

func TestTheCheckpointIsEnoughToJudgeTheNextReading(t *testing.T) {
	profile := func(mm float64) sensors.Sample {
		var s sensors.Sample
		for depth := range 40 {
			s.Profile = append(s.Profile, sensors.Displacement{Depth: float64(depth), A: mm * float64(min(1, max(0, 20-depth)))})
		}
		return s
	}
	for spec, sample := range map[string]func(mm float64) sensors.Sample{
		"extensometers: [{name: m}]":        func(mm float64) sensors.Sample { return sensors.Sample{Value: 20 + mm} },
		"surveyPoints: [{name: m}]":         func(mm float64) sensors.Sample { return sensors.Sample{Axes: []float64{500, 700 - mm/1000, 90}} },
		"tiltmeters: [{name: m}]":           func(mm float64) sensors.Sample { return sensors.Sample{Axes: []float64{1, 2 + mm/20}} },
		"inclinometers: [{name: m, x: 30}]": profile,
	} {
		t.Run(spec, func(t *testing.T) {
			var alerts [2][]string
			for i, restart := range []bool{false, true} {
				w := watch(t, movementAlone+spec)
				for hour := range 30 {
					w.wait(time.Hour).send("m", sample(0.1*math.Sin(float64(hour*hour)))).assess()
				}
				if w.is(v1alpha1.Stable); restart {
					w.restart().down = true
					w.is(v1alpha1.Unknown) // the store may hold readings that were never judged
				}
				w.wait(time.Hour).send("m", sample(500)).assess()
				alerts[i] = w.reasons()
			}
			if len(alerts[0]) == 0 || !slices.Equal(alerts[0], alerts[1]) {
				t.Errorf("the alerts are %v, and %v after a restart with the store away", alerts[0], alerts[1])
			}
		})
	}
}

func TestACorrectionReleasesOnlyWhatItsReadingRaised(t *testing.T) {
	correct := func(w *watched, of time.Time, to *float64) *watched {
		c := Correction{Instrument: w.plan.InstrumentID("pz"), Of: of, Made: w.now, By: "Kari", Note: "typo"}
		if to != nil {
			c.Reading = &sensors.Reading{Sensor: "pz", Kind: sensors.Piezometer, Unit: "kPa", Time: of, Value: *to, Calibration: w.plan.Instrument(0).Calibration}
		}
		w.line.Correct(c)
		return w
	}
	for name, to := range map[string]*float64{"a new value": new(6.5), "a void": nil} {
		for _, restart := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				w := watch(t, "").hourly(6, 6.2, soaked).is(v1alpha1.Critical, "BelowCritical")
				typo := w.now
				if w.wait(time.Minute); restart {
					w.restart().assess()
				}
				correct(w, typo, to).is(v1alpha1.Stable, "Released").says("released by Kari (typo)")
			})
		}
	}
	t.Run("an alarm that was raised before the reading stays", func(t *testing.T) {
		w := critical(t).hourly(65.5).assess()
		correct(w, w.now, new(62.0)).is(v1alpha1.Critical)
	})
}

func TestNoHoldEndsWhileReadingsWaitToBeJudged(t *testing.T) {
	const rain = "rainGauges: [{name: rain}]"
	easing := func(t *testing.T) *watched {
		return watch(t, rain).send("rain", sensors.Sample{}).read(damp).assess().drain(dry).is(v1alpha1.Warning).wait(5 * time.Minute)
	}
	t.Run("in a store that is away", func(t *testing.T) {
		w := easing(t).read(marginal).restart()
		w.down = true
		w.wait(time.Hour).send("rain", sensors.Sample{}).is(v1alpha1.Warning).needs("InfluxDB")
		w.down = false
		w.is(v1alpha1.Warning).needs("1.55")
	})
	t.Run("under the next revision", func(t *testing.T) {
		w := easing(t).send("rain", sensors.Sample{}).edit("actions: {warning: Look.}").read(marginal)
		w.wait(time.Hour).is(v1alpha1.Warning)
	})
}

func TestAGaugeThatWasSetAsideStillAlarmsOnANewDoubt(t *testing.T) {
	w := watch(t, strings.Replace(seepingBank, "cohesion: 14", "cohesion: 40", 1)+"staleAfter: 2h").pool(10.2).read(40).is(v1alpha1.Critical, "Overtopped")
	w.wait(3*time.Hour).read(40.1).assess().release("").is(v1alpha1.Unknown, "Released")
	if w.wait(time.Hour).pool(18).assess().doubts("canal", instrument.Impossible); w.Status.State != v1alpha1.Critical {
		t.Errorf("it is %s: %s", w.Status.State, w.Status.Message)
	}
}

func TestAnEditDoesNotSwallowWordOfThePast(t *testing.T) {
	w := watch(t, "staleAfter: 3d").read(5).assess().wait(26 * time.Hour)
	backlog := series("pz", w.now, time.Hour, storm...)
	w.read(5.5).assess().restart().down = true
	w.read(5.5).assess().message(backlog).is(v1alpha1.Stable).edit("actions: {warning: Look.}").is(v1alpha1.Stable, "WasCritical")
}
