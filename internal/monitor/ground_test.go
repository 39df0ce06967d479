package monitor

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

const seepingBank = `
materials: [{name: fill, unitWeight: 20, cohesion: 14, frictionAngle: 32, permeability: {saturated: 1.0e-6}}]
section: {ground: [[0, 0], [10, 0], [30, 10], [35, 10], [60, 0], [75, 0]], bottom: -5}
water: {}
seepage:
  nodes: 600
  boundaries: [{along: [[0, 0], [10, 0], [30, 10]], pool: 8}, {along: [[35, 10], [60, 0], [75, 0]], seepageFace: true}]
levelGauges: [{name: canal, from: 0, to: 28, drainsIn: 20d}]
piezometers: [{name: pz, tip: [48, -1]}]
staleAfter: 100d
`

func (w *watched) pool(level float64) *watched { return w.send("canal", sensors.Sample{Value: level}) }

func TestAGaugeSetsTheSeepageAndALeakShowsAsAMisfit(t *testing.T) {
	w := watch(t, seepingBank).pool(8).read(40).is(v1alpha1.Stable)
	flow, misfit := w.Status.Seepage.Discharge, *model.SensorNamed(&w.Status, "pz").Misfit
	if w.wait(time.Hour).pool(9).assess(); w.Status.Seepage.Discharge < 1.1*flow || *model.SensorNamed(&w.Status, "pz").Misfit >= misfit {
		t.Errorf("at 8 m the discharge is %g and the misfit %g; at 9 m, %+v", flow, misfit, w.Status)
	}
	misfit = *model.SensorNamed(&w.Status, "pz").Misfit
	w.wait(time.Hour).read(40+3*9.81).is(v1alpha1.Warning, "BelowWarning")
	if rise := *model.SensorNamed(&w.Status, "pz").Misfit - misfit; math.Abs(rise-3) > 0.002 {
		t.Errorf("the misfit rose by %g", rise)
	}
}

func TestALiveBankDrainsOnlyWithTime(t *testing.T) {
	w := watch(t, seepingBank+"thresholds: {warning: 1.7}").pool(8).read(40).is(v1alpha1.Stable)
	for level := 7.8; level > 1; level -= 0.2 {
		w.wait(10 * time.Minute).pool(level)
	}
	fallen := *w.is(v1alpha1.Warning, "BelowWarning").Status.FactorOfSafety
	if again := *w.restart().assess().Status.FactorOfSafety; again != fallen {
		t.Errorf("a restart takes the factor from %g to %g", fallen, again)
	}
	if drained := *w.wait(30 * 24 * time.Hour).pool(1.19).assess().Status.FactorOfSafety; drained < fallen+0.2 {
		t.Errorf("the factor is %g at once, and %g a month later", fallen, drained)
	}
}

func TestLiveUndrainedClayRecoversOnlyWithTime(t *testing.T) {
	w := watch(t, weakClay).read(dry).assess()
	before := *w.Status.FactorOfSafety
	risen := *w.wait(time.Hour).read(soaked).assess().Status.FactorOfSafety
	if fallen := *w.drain(dry).assess().restart().assess().Status.FactorOfSafety; risen > before-0.03 || math.Abs(fallen-risen) > 0.002 {
		t.Errorf("the factor goes from %g to %g as the water rises, and to %g as it falls", before, risen, fallen)
	}
	if later := *w.wait(700 * 24 * time.Hour).read(dry + 0.01).assess().Status.FactorOfSafety; math.Abs(later-before) > 0.002 {
		t.Errorf("two years on it is %g, not %g", later, before)
	}
}

func TestADesignHasThresholdsOfItsOwn(t *testing.T) {
	w := watch(t, "analyses: [{name: code, design: {approach: DA3}}]").read(dry).is(v1alpha1.Stable)
	w.read(55).is(v1alpha1.Warning, "BelowWarning").says("over-design factor 0.85").read(soaked).is(v1alpha1.Critical, "BelowCritical")
}

const weakClay = "materials: [{name: clay, unitWeight: 19, strength: {shansep: {ratio: 0.3, pop: 100}}}]\nstaleAfter: 1000d\n"

// weakened has clay that is in Warning only for what it has been through.
func weakened(t *testing.T) *watched {
	w := watch(t, weakClay).read(dry).assess()
	w.edit(fmt.Sprintf("thresholds: {warning: %g}", *w.Status.FactorOfSafety-0.02)).edit("recovery: {margin: 0.001, hold: 15m}").is(v1alpha1.Stable)
	w.wait(time.Hour).read(soaked).is(v1alpha1.Warning, "BelowWarning").drain(dry).wait(time.Hour).read(dry + 0.01).is(v1alpha1.Warning)
	if notes := strings.Join(w.Status.Analyses[0].Warnings, "; "); !strings.Contains(notes, "still weak") {
		t.Errorf("status says only: %s", notes)
	}
	return w
}

func TestNoChangeOfSensorsEndsTheDangerOfWeakClay(t *testing.T) {
	for _, tips := range []string{"[{name: pz, tip: [30, 9], outOfService: true}]", "[{name: new, tip: [30, 9]}]", "[{name: pz, tip: [30, 9]}, {name: new, tip: [31, 9]}]"} {
		w := weakened(t).edit("piezometers: " + tips).assess()
		for hour := range 3 {
			w.wait(time.Hour)
			for _, sensor := range w.plan.Sensors {
				w.send(sensor.Name, sensors.Sample{Value: dry + 0.02*float64(1+hour)})
			}
			w.assess()
		}
		if w.restart().assess(); w.Status.State != v1alpha1.Warning {
			t.Errorf("with %s it is %s: %s", tips, w.Status.State, w.Status.Message)
		}
	}
}

func TestAGaugeTakenOutOfServiceLeavesItsBanksWet(t *testing.T) {
	w := watch(t, seepingBank+"thresholds: {warning: 1.7}").pool(8).read(40).is(v1alpha1.Stable)
	for level := 7.8; level > 1; level -= 0.2 {
		w.wait(10 * time.Minute).pool(level)
	}
	w.is(v1alpha1.Warning, "BelowWarning").edit("levelGauges: [{name: canal, from: 0, to: 28, outOfService: true}]").assess()
	if w.wait(time.Hour).read(40.1).assess().wait(time.Hour).read(40).assess(); w.Status.State != v1alpha1.Warning {
		t.Errorf("it is %s: %s", w.Status.State, w.Status.Message)
	}
}

func TestWhatAGaugeCannotSetIsRefused(t *testing.T) {
	for want, more := range map[string]string{
		"lined: with seepage":       seepingBank + "levelGauges: [{name: canal, from: 0, to: 28, lined: true}]",
		"meets pools at 1 and at 8": strings.NewReplacer("seepageFace: true", "pool: 1", "to: 28", "to: 36").Replace(seepingBank),
		"cannot follow a gauge":     "water: {grid: {quantity: TotalHead, points: [[0, 0, 9], [0, 20, 9], [65, 0, 9], [65, 20, 9]]}}\nlevelGauges: [{name: g, from: 0, to: 20}]",
		"m means minutes":           weakClay + "water: {consolidatesIn: 6m}",
	} {
		if fault := watch(t, more).plan.Fault; fault == nil || !strings.Contains(fault.Error(), want) {
			t.Errorf("got %v, want %q", fault, want)
		}
	}
}

func TestLikelySlipsInRealGroundAreWarnedOf(t *testing.T) {
	const soil = "materials: [{name: m, unitWeight: 19, cohesion: 5, frictionAngle: 30, "
	for want, more := range map[string]string{
		"no analysis uses":   soil + "undrainedEnvelope: {cohesion: 20}}]",
		"lowers no water":    soil + "undrainedEnvelope: {cohesion: 20}}]\nanalyses: [{name: a, drawdown: {table: [[0, 18], [65, 18]]}}]",
		"that table's datum": soil + "suctionStrength: {model: PhiB, phiB: 10}}]\nwater: {table: [[0, -900], [65, -900]]}",
		"[normal, shear]?":   "materials: [{name: m, unitWeight: 19, strength: {shearNormal: [[0, 0], [20, 40], [40, 100]]}}]",
		"has an ru":          strings.Replace(seepingBank, "cohesion: 14", "ru: 0.1, cohesion: 14", 1) + "piezometers: []",
		"taken as a drain":   strings.Replace(seepingBank, "[[35, 10], [60, 0], [75, 0]], seep", "[[35, 9], [60, -1], [75, -1]], seep", 1),
	} {
		if got := strings.Join(watch(t, more).assess().Status.Analyses[0].Warnings, "; "); !strings.Contains(got, want) {
			t.Errorf("%q is not in %q", want, got)
		}
	}
}

func TestABankThatIsOvertoppedIsCritical(t *testing.T) {
	strong := strings.Replace(seepingBank, "cohesion: 14", "cohesion: 40", 1)
	for _, more := range []string{strong, strong + "seepage: null", strings.Replace(strong, "to: 28", "to: 75", 1), strings.Replace(strong, "to: 28", "to: 38", 1) + "seepage: null"} {
		w := watch(t, more).pool(9.9).read(40).is(v1alpha1.Stable)
		w.wait(time.Hour).pool(10.2).is(v1alpha1.Critical, "Overtopped").says("runs over the crest at [30, 10]")
		w.restart().is(v1alpha1.Critical).wait(time.Hour).pool(9.95).assess().wait(time.Hour).pool(9.9).read(40.1).assess()
		if w.Status.State != v1alpha1.Stable {
			t.Errorf("after the flood it is %s: %s", w.Status.State, w.Status.Message)
		}
		w.wait(time.Hour).pool(10.2).assess().edit("levelGauges: []").assess().wait(time.Hour).read(40).assess().wait(time.Hour).read(40.1).is(v1alpha1.Critical)
	}
}

func TestADipInTheForeshoreHoldsNoRiverBack(t *testing.T) {
	const levee = `
materials: [{name: fill, unitWeight: 19, cohesion: 4, frictionAngle: 30, permeability: {saturated: 1.0e-6}}]
section: {ground: [[0, -2], [16, -2], [22, 0], [40, DIP], [52, 5], [56, 5], [68, 0], [90, 0]], bottom: -8}
water: {}
piezometers: []
levelGauges: [{name: canal, from: 0, to: 22}]
`
	for _, more := range []string{"", "seepage: {nodes: 900, boundaries: [{along: [[0, -2], [16, -2], [22, 0]], pool: -1}, {along: [[56, 5], [68, 0], [90, 0]], seepageFace: true}]}"} {
		factor := func(dip string) float64 {
			return *watch(t, strings.Replace(levee, "DIP", dip, 1)+more).pool(4.5).assess().Status.FactorOfSafety
		}
		if level, dipped := factor("0"), factor("-0.05"); math.Abs(dipped-level) > 0.01 {
			t.Errorf("the factor is %g behind a level foreshore, and %g behind one that dips", level, dipped)
		}
	}
}

func TestAnOldReadingOfATipCancelsNoFlood(t *testing.T) {
	low := strings.NewReplacer("pool: 8", "pool: 1", "cohesion: 14", "cohesion: 8").Replace(seepingBank)
	flood := func(w *watched) float64 {
		for level := 2.0; level < 9.9; level++ {
			w.wait(6 * time.Hour).pool(level)
		}
		return *w.assess().Status.FactorOfSafety
	}
	unread := flood(watch(t, low+"piezometers: []").pool(1))
	w := watch(t, low).pool(1).read(14).assess()
	if got := flood(w); math.Abs(got-unread) > 0.01 || *w.restart().assess().Status.FactorOfSafety != got {
		t.Errorf("the factor is %g, and %g with no piezometer", got, unread)
	}
	if shown := w.revisit(); math.Abs(shown.Outcomes[0].Factor()-unread) > 0.01 {
		t.Errorf("a page would show %g", shown.Outcomes[0].Factor())
	}
	if fresh := *w.wait(time.Minute).read(14.1).assess().Status.FactorOfSafety; fresh < unread+0.1 {
		t.Errorf("a new reading gives %g", fresh)
	}
}

func TestNoRecalibrationEndsTheDangerOfWeakClayOrOfOvertopping(t *testing.T) {
	w := weakened(t).edit("piezometers: [{name: pz, tip: [30, 9], offset: -60}]").assess()
	if w.hourly(dry+0.02, dry+0.03, dry+0.04).assess(); w.Status.State != v1alpha1.Warning {
		t.Errorf("the clay is %s: %s", w.Status.State, w.Status.Message)
	}
	w = watch(t, strings.Replace(seepingBank, "cohesion: 14", "cohesion: 40", 1)).pool(10.2).read(40).is(v1alpha1.Critical, "Overtopped")
	for i, datum := range []string{"-1", "-2"} {
		w.edit("levelGauges: [{name: canal, from: 0, to: 28, datum: " + datum + "}]").assess()
		for hour := range 3 {
			w.wait(time.Hour).pool(10.2 + 0.001*float64(3*i+hour)).read(40 + 0.01*float64(hour)).assess()
		}
		if w.Status.State != v1alpha1.Critical {
			t.Errorf("with a datum of %s the bank is %s: %s", datum, w.Status.State, w.Status.Message)
		}
	}
}

func TestALowLeveeBesideADeepRiverIsACrest(t *testing.T) {
	const levee = `
materials: [{name: fill, unitWeight: 19, cohesion: 40, frictionAngle: 30, permeability: {saturated: 1.0e-6}}]
section: {ground: [[0, -8], [10, -8], [42, 2.5], [46, 2.5], [54, 0], [80, 0], [110, 5]], bottom: -14}
water: {}
piezometers: []
levelGauges: [{name: canal, from: 0, to: 42}]
`
	for _, more := range []string{"", "seepage: {nodes: 900, boundaries: [{along: [[0, -8], [10, -8], [42, 2.5]], pool: 0}, {along: [[46, 2.5], [54, 0], [80, 0]], seepageFace: true}]}"} {
		w := watch(t, levee+more).pool(2.4).is(v1alpha1.Stable)
		if pools := w.revisit().Model.StandingWater(); len(pools) != 1 {
			t.Errorf("water stands at %v", pools)
		}
		w.wait(time.Hour).pool(2.7).is(v1alpha1.Critical, "Overtopped")
	}
}

func TestASuspectGaugeOverTheCrestStillAlarms(t *testing.T) {
	w := watch(t, strings.Replace(seepingBank, "cohesion: 14", "cohesion: 40", 1)).pool(7).read(40).is(v1alpha1.Stable)
	if w.wait(2 * time.Minute).pool(10.3).assess(); w.Status.State != v1alpha1.Critical || model.SensorNamed(&w.Status, "canal").Doubt == nil {
		t.Errorf("it is %s: %s", w.Status.State, w.Status.Message)
	}
}

func TestAGaugesFirstReadingForgetsNeitherWetBanksNorAnOldTip(t *testing.T) {
	low := strings.NewReplacer("pool: 8", "pool: 1", "cohesion: 14", "cohesion: 8").Replace(seepingBank)
	unread := *watch(t, low+"piezometers: []").pool(9).assess().Status.FactorOfSafety
	if got := *watch(t, low).read(14).assess().wait(50 * time.Hour).pool(9).assess().Status.FactorOfSafety; math.Abs(got-unread) > 0.01 {
		t.Errorf("after an old reading the factor is %g, and %g with no piezometer", got, unread)
	}
	w := watch(t, low+"piezometers: []").pool(9).assess().edit("levelGauges: [{name: new, from: 0, to: 28}]").assess()
	if wet := *model.SensorNamed(&w.wait(time.Hour).send("new", sensors.Sample{Value: 1}).assess().Status, "new").WetTo; wet != 9 {
		t.Errorf("under a new name the banks are wet to %g", wet)
	}
}
