package monitor

import (
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

func ran(t *testing.T) *watched {
	w := watch(t, "extensometers: [{name: ex}]").read(dry)
	for _, mm := range []float64{20, 20, 20, 2020, 2020, 2020} {
		w.send("ex", sensors.Sample{Value: mm})
	}
	return w.is(v1alpha1.Critical, "Moving", "RapidMovement")
}

// later has fresh, quiet readings come once any hold has run out.
func (w *watched) later(pz, ex float64) *watched {
	for range 10 {
		w.assess().wait(10*time.Minute).read(pz).send("ex", sensors.Sample{Value: ex})
	}
	return w
}

func TestRule11ADangerEndsOnEvidenceOrOnAPersonsWord(t *testing.T) {
	t.Run("no edit ends rapid movement", func(t *testing.T) {
		w := ran(t)
		for _, edit := range []string{"actions: {critical: Call 555 0100.}", "thresholds: {warning: 1.2}", "extensometers: [{name: ex, outOfService: true}]", "extensometers: []"} {
			w.edit(edit).is(v1alpha1.Critical).later(dry, 2020).restart().is(v1alpha1.Critical)
		}
		w.release("").is(v1alpha1.Stable, "Released").says("released by duty (walked it)").restart().is(v1alpha1.Stable)
	})
	t.Run("a release ends it for good, though its readings are recalled", func(t *testing.T) {
		ran(t).later(dry, 2020).release("").is(v1alpha1.Stable, "Released").restart().is(v1alpha1.Stable).later(dry, 2020).is(v1alpha1.Stable)
	})
	for name, edit := range map[string]string{
		"taken out of service": "piezometers: [{name: pz, tip: [30, 9], outOfService: true}]",
		"removed":              "piezometers: []",
		"renamed":              "piezometers: [{name: new, tip: [30, 9], outOfService: true}]",
		"rescaled":             "piezometers: [{name: pz, tip: [30, 9], scale: 0.1}]",
		"given another unit":   "piezometers: [{name: pz, tip: [30, 9], unit: cmH2O}]",
		"moved down":           "piezometers: [{name: pz, tip: [30, 3]}]",
	} {
		t.Run("the piezometer is "+name, func(t *testing.T) {
			var told, ended []string
			if !strings.Contains(edit, "name: pz") || strings.Contains(edit, "outOfService") {
				told, ended = []string{"SensorWithdrawn"}, []string{"MonitoringRestored"}
			}
			w := critical(t).edit(edit).is(v1alpha1.Critical, told...).later(65, 0).is(v1alpha1.Critical).restart().is(v1alpha1.Critical)
			if len(w.Status.Latches) != 1 || *w.Status.FactorOfSafety < 1.5 || !strings.Contains(w.Status.Message, "until a release") {
				t.Errorf("the status is %+v", w.Status)
			}
			w.release("").is(v1alpha1.Stable, append([]string{"Released"}, ended...)...)
		})
	}
	t.Run("a dead sensor is taken out of service while the controller is down", func(t *testing.T) {
		w := critical(t).wait(3*time.Hour).is(v1alpha1.Critical, "SensorSilent")
		w.compile("piezometers: [{name: pz, tip: [30, 9], outOfService: true}]")
		w.restart().is(v1alpha1.Critical, "SensorWithdrawn").says("pz was taken out of service").wait(time.Hour).is(v1alpha1.Critical)
	})
	t.Run("a sensor that showed no danger may go, and a small recalibration bars no recovery", func(t *testing.T) {
		w := watch(t, "piezometers: [{name: pz, tip: [30, 9]}, {name: top, tip: [60, 9]}]").send("top", sensors.Sample{Value: 30}).read(soaked).assess()
		w.edit("piezometers: [{name: pz, tip: [30, 9], offset: -1}]").is(v1alpha1.Critical, "SensorWithdrawn").drain(5).is(v1alpha1.Critical)
		w.wait(15*time.Minute).is(v1alpha1.Stable, "Recovered", "MonitoringRestored")
	})
	t.Run("an edit of what caused it needs no hold, and no other edit shortens one", func(t *testing.T) {
		critical(t).edit("materials: [{name: clay, unitWeight: 19, cohesion: 40, frictionAngle: 30}]").is(v1alpha1.Stable, "ClearedByEdit").says("edit of spec.materials")
		w := critical(t).drain(5).is(v1alpha1.Critical).wait(10 * time.Minute).edit("actions: {critical: Call.}").is(v1alpha1.Critical)
		w.wait(5*time.Minute).is(v1alpha1.Stable, "Recovered")
	})
	t.Run("a release ends nothing that believed readings show, and nothing later", func(t *testing.T) {
		w := critical(t).release("").is(v1alpha1.Critical).hourly(0).is(v1alpha1.Critical, "SensorSuspect")
		w.edit("actions: {critical: Call.}").is(v1alpha1.Critical)
		old := w.slope.Spec.Releases
		w.edit("releases: []").is(v1alpha1.Critical).slope.Spec.Releases = old
		w.edit("").is(v1alpha1.Critical)
	})
	t.Run("releasing the danger leaves a suspect sensor suspect", func(t *testing.T) {
		w := critical(t).hourly(0).assess().release("").is(v1alpha1.Unknown, "Released").hourly(0).restart().is(v1alpha1.Unknown)
		w.hourly(66).is(v1alpha1.Critical, "BelowCritical", "MonitoringRestored")
	})
	t.Run("releasing the sensor leaves the danger to its readings", func(t *testing.T) {
		w := critical(t).hourly(12).assess().release("pz").is(v1alpha1.Critical, "MonitoringRestored").says("released by duty")
		w.restart().is(v1alpha1.Critical).wait(15*time.Minute).is(v1alpha1.Stable, "Recovered")
	})
}

func TestANewCalibrationTakesEffectOnTheLatestRawValue(t *testing.T) {
	const mended = "piezometers: [{name: pz, tip: [30, 9]}]"
	for name, wrong := range map[string]string{"too small": "scale: 0.1", "impossible": "scale: 10", "out of range": "scale: 1000", "the wrong unit": "unit: hPa", "a unit that makes no sense": "unit: m"} {
		for _, restart := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				w := watch(t, "piezometers: [{name: pz, tip: [30, 9], "+wrong+"}]").read(64, soaked).assess()
				if w.Status.State == v1alpha1.Critical {
					t.Fatal(w.Status.Message)
				}
				if restart {
					w.restart().assess()
				}
				if w.edit(mended).assess().doubts("pz", ""); w.Status.State != v1alpha1.Critical || *w.Status.Sensors[0].Value != soaked {
					t.Errorf("the status is %+v", w.Status)
				}
			})
		}
	}
	t.Run("and explains a change of unit at the logger", func(t *testing.T) {
		w := critical(t).hourly(6.63, 6.7).assess().edit("piezometers: [{name: pz, tip: [30, 9], unit: mH2O}]").is(v1alpha1.Critical, "MonitoringRestored")
		// As it was defined before the edit, pz is still suspect.
		w.hourly(6.3, 5.9, 5.5, 5.1, 4.7).is(v1alpha1.Critical).release("pz").is(v1alpha1.Warning, "Released")
	})
}

func TestAUnitThatMakesNoSenseLosesNoReading(t *testing.T) {
	w := watch(t, "").read(5).assess().edit("piezometers: [{name: pz, tip: [30, 9], unit: m}]").read(7).is(v1alpha1.Unknown, "InvalidSpec")
	if r := w.stored[slot{"pz", w.now.UnixMicro()}]; len(w.plan.Sources) != 1 || !r.RawOnly || *r.Raw != 7 {
		t.Errorf("%+v is stored", r)
	}
}

func TestANewCalibrationIsNoMovement(t *testing.T) {
	for _, c := range []struct {
		edit string
		next float64
	}{{"offset: 900", 300}, {"unit: cm", 300}, {"offset: -900", 1200}, {"offset: 300", 0.2}} {
		w := watch(t, "extensometers: [{name: ex}]").later(dry, 300).is(v1alpha1.Stable).edit("extensometers: [{name: ex, " + c.edit + "}]").is(v1alpha1.Stable)
		if w.later(dry, c.next).restart().later(dry, c.next).is(v1alpha1.Stable); len(w.all) > 0 {
			t.Errorf("%s raised %+v", c.edit, w.all)
		}
	}
}

func TestAStatusOfFormat1IsCarriedOn(t *testing.T) {
	for name, w := range map[string]*watched{"water": critical(t), "rapid movement": ran(t).later(dry, 2020).assess()} {
		w.Status.Memory, w.Status.Latches = "", nil
		w.line = New(w.plan, &w.Status)
		if w.is(v1alpha1.Critical).later(0, 2020).assess(); w.Status.State != v1alpha1.Critical {
			t.Errorf("%s: %s", name, w.Status.Message)
		}
	}
}

func TestACableThatWasCutJustBeforeAnUpgradeEndsNoDanger(t *testing.T) {
	w := critical(t)
	w.Status.Memory, w.Status.Sensors[0].Value = "", new(0.0)
	w.Status.Improving = &v1alpha1.Improvement{State: v1alpha1.Stable, Since: metav1.NewTime(w.now)}
	w.line = New(w.plan, &w.Status)
	w.is(v1alpha1.Critical, "SensorSuspect").hourly(0, 0).is(v1alpha1.Critical).hourly(60).is(v1alpha1.Critical, "MonitoringRestored")
}

func TestAReleaseIsNotUndone(t *testing.T) {
	t.Run("by creating the Slope again", func(t *testing.T) {
		w := critical(t).hourly(12).assess().release("pz").assess().hourly(12.1, 12.2).is(v1alpha1.Stable)
		w.Status, w.slope.Spec.Releases = v1alpha1.SlopeStatus{}, nil
		w.compile("")
		w.line = New(w.plan, &w.Status)
		w.is(v1alpha1.Stable)
	})
	t.Run("by a late reading from before it", func(t *testing.T) {
		w := critical(t).hourly(0).assess().wait(time.Minute).release("").is(v1alpha1.Unknown, "Released")
		w.wait(time.Minute).message(series("pz", w.now.Add(-90*time.Minute), 0, 64.5)).is(v1alpha1.Unknown)
	})
}
