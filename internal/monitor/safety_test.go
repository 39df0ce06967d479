package monitor

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestRule1SilenceIsNeverGoodNews(t *testing.T) {
	t.Run("a sensor that is never heard", func(t *testing.T) {
		watch(t, "").is(v1alpha1.Unknown).wait(2*time.Hour).is(v1alpha1.Unknown, "SensorSilent").read(dry).is(v1alpha1.Stable, "MonitoringRestored")
	})
	t.Run("Stable becomes Unknown at staleAfter, and a fault is no reading", func(t *testing.T) {
		w := watch(t, "").read(dry).is(v1alpha1.Stable)
		if want := w.now.Add(2 * time.Hour); !w.RecheckAt.Equal(want) {
			t.Errorf("the next check is at %s, want %s", w.RecheckAt, want)
		}
		w.wait(2*time.Hour-2*time.Second).read(math.NaN()).is(v1alpha1.Stable).wait(time.Second).is(v1alpha1.Unknown, "SensorSilent")
	})
	t.Run("a stale sensor keeps its value", func(t *testing.T) {
		if w := watch(t, "").read(soaked).is(v1alpha1.Critical, "BelowCritical").wait(24*time.Hour).is(v1alpha1.Critical, "SensorSilent"); *w.Status.FactorOfSafety >= 1 {
			t.Errorf("the factor is %v", *w.Status.FactorOfSafety)
		}
	})
	t.Run("a danger does not end while any sensor is silent, until it is out of service", func(t *testing.T) {
		w := watch(t, "extensometers: [{name: ex}]").read(damp).is(v1alpha1.Warning, "BelowWarning")
		w.drain(dry).is(v1alpha1.Warning).wait(time.Hour).read(dry).is(v1alpha1.Warning)
		w.edit("extensometers: [{name: ex, outOfService: true}]").is(v1alpha1.Warning).wait(15*time.Minute).is(v1alpha1.Stable, "Recovered")
	})
}

func TestRule2AFailedAnalysisIsUnknownAndHidesNothingWorse(t *testing.T) {
	w := watch(t, "analyses: [{name: good}, {name: bad, surface: {search: {toe: [50, 51], head: [50, 51], minDepth: 9}}}]")
	if w.read(dry).is(v1alpha1.Unknown, "AnalysisFailed"); w.Status.FactorOfSafety != nil || w.Status.Analyses[1].FactorOfSafety != nil || !strings.Contains(w.Status.Message, "bad") {
		t.Errorf("the status is %+v", w.Status)
	}
	w.read(soaked).is(v1alpha1.Critical, "BelowCritical").drain(dry).wait(time.Hour).is(v1alpha1.Critical)
	w.edit("section: {ground: [[0, 10], [50, 10], [40, 20]]}").is(v1alpha1.Critical, "InvalidSpec")
}

func TestRule3WorseAtOnceAndBetterPastAMarginAndAHold(t *testing.T) {
	w := watch(t, "").read(marginal).is(v1alpha1.Stable).read(damp).is(v1alpha1.Warning, "BelowWarning")
	w.drain(marginal).wait(time.Hour).is(v1alpha1.Warning)
	w.drain(dry).is(v1alpha1.Warning).wait(10 * time.Minute).read(damp).drain(dry).is(v1alpha1.Warning)
	w.wait(15*time.Minute-time.Second).is(v1alpha1.Warning).wait(time.Second).is(v1alpha1.Stable, "Recovered")

	w = watch(t, "").read(soaked).is(v1alpha1.Critical, "BelowCritical").drain(damp).is(v1alpha1.Critical)
	w.wait(14*time.Minute).drain(dry).is(v1alpha1.Critical).wait(time.Minute).is(v1alpha1.Warning, "Eased").wait(14*time.Minute).is(v1alpha1.Stable, "Recovered")

	watch(t, "recovery: {margin: 0, hold: 0s}").read(damp).is(v1alpha1.Warning, "BelowWarning").drain(marginal).is(v1alpha1.Stable, "Recovered")
}

func TestRule4TheNewestReadingByItsOwnTimeCounts(t *testing.T) {
	w := watch(t, "recovery: {hold: 0s}").read(damp).is(v1alpha1.Warning, "BelowWarning")
	read := w.now
	for _, at := range []time.Time{read.Add(-time.Minute), read, read.Add(time.Hour)} {
		if w.send("pz", sensors.Sample{Time: at, Value: dry + 1}).is(v1alpha1.Warning); !w.Status.Sensors[0].Time.Time.Equal(read) {
			t.Errorf("a reading of %s made the sensor look fresh", at)
		}
	}
	t.Run("a peak between two verdicts is judged", func(t *testing.T) {
		w := watch(t, "").read(dry).is(v1alpha1.Stable).read(dry+1, damp, soaked).drain(dry).is(v1alpha1.Critical, "BelowWarning", "BelowCritical")
		if alert := w.Alerts[1]; alert.Sensor != "pz" || *alert.FactorOfSafety >= 1 || !strings.Contains(alert.Message, "65 kPa") {
			t.Errorf("the alert is %+v", alert)
		}
	})
}

func TestAPeakAmongManyReadingsIsJudgedAndKeptForTheHistory(t *testing.T) {
	w := watch(t, "").read(damp).is(v1alpha1.Warning, "BelowWarning")
	present := *w.Status.FactorOfSafety
	if w.drain(dry).read(damp + 5).drain(dry).read(damp).is(v1alpha1.Warning); len(w.Lows) != 1 || *w.Lows[0].FactorOfSafety >= present || w.Lows[0].State != v1alpha1.Warning {
		t.Errorf("the low of a harmless peak is %+v", w.Lows)
	}
	if w.read(damp+1, damp+2, soaked).drain(damp).is(v1alpha1.Critical, "BelowCritical"); *w.Lows[0].FactorOfSafety >= 1 {
		t.Errorf("the low is %+v", w.Lows)
	}
}

func TestRule6ARestartSendsNoFalseRecovery(t *testing.T) {
	watch(t, "recovery: {hold: 0s}").read(soaked).is(v1alpha1.Critical, "BelowCritical").restart().is(v1alpha1.Critical)
	w := accelerate(watch(t, "recovery: {hold: 0s}\nextensometers: [{name: ex}]"), 150)
	w.restart().is(v1alpha1.Warning).send("ex", sensors.Sample{Value: *w.Status.Sensors[1].Value}).is(v1alpha1.Warning)
}

// accelerate plays hourly readings of a slide that would fail at the 400th.
func accelerate(w *watched, until int) *watched {
	for i := range until {
		w.wait(time.Hour).read(dry).send("ex", sensors.Sample{Value: -300 * math.Log(1-float64(i)/400)}).assess()
	}
	return w
}

func TestRule7MovementOutranksCalculation(t *testing.T) {
	const slowToWarn = "extensometers: [{name: ex}]\nmovement: {warningVelocity: 5000}\nanalyses: [{name: a, surface: {circle: {center: [22, 34], radius: 24}}}]"
	w := accelerate(watch(t, slowToWarn), 250).is(v1alpha1.Warning)
	if w.Status.Alerts[0].Reason != "Accelerating" || *w.Status.FactorOfSafety < 1.5 || !meta.IsStatusConditionTrue(w.Status.Conditions, v1alpha1.ConditionModelContradicted) {
		t.Errorf("the status is %+v", w.Status)
	}
	w = accelerate(watch(t, slowToWarn), 350).is(v1alpha1.Critical)
	if f := w.Status.Sensors[1].Movement.Forecast; f == nil || w.Status.Alerts[1].Reason != "FailureForecast" || math.Abs(f.Time.Sub(w.now).Hours()-51) > 3 {
		t.Errorf("the forecast is %+v, and the alerts %+v", f, w.Status.Alerts)
	}
	t.Run("a slope that lies still after it has failed has not recovered", func(t *testing.T) {
		w := watch(t, "extensometers: [{name: ex}]").read(dry)
		for _, mm := range []float64{20, 20, 20, 900, 900, 900, 900} {
			w.send("ex", sensors.Sample{Value: mm})
		}
		w.is(v1alpha1.Critical, "Moving", "RapidMovement").wait(time.Hour).send("ex", sensors.Sample{Value: 900}).is(v1alpha1.Critical)
	})
}

func TestAShearZoneAddsASurfaceAndRemovesNone(t *testing.T) {
	const casing = "inclinometers: [{name: inc, x: 30}]\nanalyses: [{name: a, surface: {search: {throughShearZones: true}}}]"
	var profile []sensors.Displacement
	for depth := 0.5; depth <= 12; depth += 0.5 {
		profile = append(profile, sensors.Displacement{Depth: depth, A: 6 * min(1, max(0, 17-2*depth))})
	}
	w := watch(t, casing).read(damp).is(v1alpha1.Warning, "BelowWarning")
	free := *w.Status.FactorOfSafety
	w.send("inc", sensors.Sample{Profile: profile}).is(v1alpha1.Warning)
	if zones := w.Status.Sensors[1].ShearZones; !slices.Equal(zones, []v1alpha1.ShearZone{{Top: 8, Bottom: 8.5, Displacement: 6}}) {
		t.Errorf("the zones are %v", zones)
	}
	if got := *w.Status.FactorOfSafety; got > free || w.revisit().Outcomes[0].Shown() != got {
		t.Errorf("the factor is %g with the zone, %g on the page, and %g without the zone", got, w.revisit().Outcomes[0].Shown(), free)
	}
}

func TestADrawdownLowersTheFactor(t *testing.T) {
	w := watch(t, "water: {table: [[0, 18], [65, 18]]}\npiezometers: []\nlevelGauges: [{name: pool, from: 0, to: 40, datum: 10, unit: cm}]")
	w.send("pool", sensors.Sample{Value: 800}).is(v1alpha1.Stable)
	w.send("pool", sensors.Sample{Value: 0}).send("pool", sensors.Sample{Value: 800}).is(v1alpha1.Critical, "BelowCritical").doubts("pool", "")
}

func TestEveryWayToReadAPiezometerGivesOneHead(t *testing.T) {
	want := *watch(t, "").read(39.24).assess().Status.FactorOfSafety
	for form, value := range map[string]float64{
		"unit: cmH2O": 400, "unit: psi": 5.6913, "measures: WaterElevation": 13, "measures: DepthToWater, unit: ft": 2 / 0.3048, "scale: 0.5, offset: 1": 76.48,
		"vibratingWire: {input: Digits, linear: {factor: -0.1, zero: 8900}}":      8507.6,
		"vibratingWire: {input: Hz, polynomial: {a: 0.0, b: -0.1, zero: 8232.4}}": 2800,
	} {
		if got := watch(t, "piezometers: [{name: pz, tip: [30, 9], "+form+"}]").read(value).assess().Status; got.FactorOfSafety == nil || *got.FactorOfSafety != want {
			t.Errorf("%s: %s, want a factor of %v", form, got.Message, want)
		}
	}
}

func TestTheGoverningAnalysisIsTheWorstAgainstItsOwnThresholds(t *testing.T) {
	w := watch(t, "analyses: [{name: static}, {name: quake, seismic: {horizontal: 0.05}, thresholds: {warning: 1.1, critical: 0.5}}]")
	if w.read(damp).is(v1alpha1.Warning, "BelowWarning"); w.Status.GoverningAnalysis != "static" || *w.Status.Analyses[1].FactorOfSafety > *w.Status.FactorOfSafety {
		t.Errorf("the status is %+v", w.Status)
	}
}

func TestRule13APoolThatFallsLeavesItsBanksWet(t *testing.T) {
	const gauge = "piezometers: []\nstaleAfter: 60d\nlevelGauges: [{name: pz, from: 0, to: 40"
	drawDown := func(more string) *watched {
		w := watch(t, gauge+more+"}]").hourly(11).is(v1alpha1.Stable)
		for _, level := range []float64{15, 19, 17, 15, 13, 11} {
			w.wait(12 * time.Hour).hourly(level)
		}
		return w.assess().restart().assess()
	}
	if w := drawDown(""); *w.Status.Sensors[0].WetTo != 19 || w.wait(30*24*time.Hour).hourly(11.1).assess().Status.State != v1alpha1.Critical {
		t.Errorf("with nothing to say that they drain, %s", w.Status.Message)
	} else if again := w.revisit(); again.Outcomes[0].Shown() != *w.Status.FactorOfSafety {
		t.Errorf("from the status alone the factor is %.3f", again.Outcomes[0].Factor())
	} else {
		w.release("").is(v1alpha1.Stable, "Released")
	}
	drawDown(", drainsIn: 30d").is(v1alpha1.Critical).wait(30*24*time.Hour).hourly(11.1, 11).is(v1alpha1.Stable, "Recovered")
	if w := drawDown(", lined: true"); w.Status.State.Rank() > v1alpha1.Warning.Rank() {
		t.Errorf("behind a lining, %s", w.Status.Message)
	}
}

func TestAPoolReachesTheBankWhereverItsGaugesSpanEnds(t *testing.T) {
	factor := func(to string, level float64) float64 {
		return *watch(t, "piezometers: []\nwater: {}\nlevelGauges: [{name: pz, from: 0, to: "+to+"}]").read(level).assess().Status.FactorOfSafety
	}
	for _, level := range []float64{10.2, 15, 18} {
		if short, whole := factor("20", level), factor("40", level); short != whole {
			t.Errorf("at %g a span to the toe gives %.3f, and one to the crest %.3f", level, short, whole)
		}
	}
}
