package remedy

import (
	"encoding/json"
	"math"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

const cutOf10 = "section: {ground: [[0, 10], [25, 10], [42, 20], [70, 20]], bottom: 4}"

const seeping = "materials: [{name: clay, unitWeight: 19, cohesion: 10, frictionAngle: 30, permeability: {saturated: 1.0e-7}}], " + cutOf10 +
	", seepage: {nodes: 800, boundaries: [{along: [[70, 4], [70, 18]], head: 18}, {along: [[0, 10], [25, 10], [42, 20]], seepageFace: true}]}"

func TestRemediesOfRealGroundGiveTheFactorClaimed(t *testing.T) {
	for name, c := range map[string]struct {
		spec     string
		readings map[string]float64
		measures []Measure
	}{
		"seepage": {seeping + ", piezometers: [{name: a, tip: [35, 8]}]", map[string]float64{"a": 52}, []Measure{Drain, Flatten, Berm}},
		"grid": {clay + cutOf10 + ", water: {grid: {quantity: TotalHead, points: [[0, 4, 9], [0, 10, 9], [25, 10, 9.5], [42, 20, 16], [42, 4, 16], [70, 4, 17], [70, 20, 17]]}}",
			nil, []Measure{Drain, Flatten, Berm}},
		"curve":   {"materials: [{name: clay, unitWeight: 19, strength: {powerCurve: {a: 1.5, b: 0.8}}}], " + cutOf10, nil, []Measure{Flatten, Berm, Anchors}},
		"shansep": {"materials: [{name: clay, unitWeight: 19, strength: {shansep: {ratio: 0.25, pop: 70}}}], " + cutOf10, nil, []Measure{Unload, Flatten}},
		"design":  {wetCut + ", analyses: [{name: code, design: {approach: DA3}, seismic: {horizontal: 0.05}}]", nil, []Measure{Drain, Berm}},
	} {
		t.Run(name, func(t *testing.T) {
			result := find(t, c.spec, c.readings, Request{Measures: c.measures})
			for _, measure := range c.measures {
				o := result.of(measure)
				_, again := analyze(t, o.Manifest, o.Readings)
				if got := again.Outcomes[again.Governing]; !o.Reaches || math.Abs(got.Factor()-o.FactorOfSafety) > 1e-4 || o.FactorOfSafety > 1.06*got.Spec.Thresholds.Warning {
					t.Errorf("%s: %s claims %.3f, and its manifest gives %.3f; %v", measure, o.Description, o.FactorOfSafety, got.Factor(), o.Notes)
				}
			}
		})
	}
}

func TestADrainInASeepingBankRunsInFromTheToe(t *testing.T) {
	boundaries := find(t, seeping, nil, Request{Measures: []Measure{Drain}, Target: 1.6}).of(Drain).Manifest.Spec.Seepage.Boundaries
	if drain := boundaries[len(boundaries)-1].Along; drain[0][0] != 25 || drain[1][0] < 27 || drain[1][1] != 10 {
		t.Errorf("it runs along %v", drain)
	}
}

func TestTheBackAnalysisOfEachModelPatchesItToAFactorOf1(t *testing.T) {
	for _, material := range []string{
		"strength: {powerCurve: {a: 2, b: 0.8}}", "strength: {shearNormal: [[0, 2], [30, 30], [100, 70]]}", "strength: {shansep: {ratio: 0.5, pop: 50}}",
		"strength: {hoekBrown: {intactStrength: 2000, gsi: 40, mi: 4}}", "strength: {bartonBandis: {jrc: 10, jcs: 5000, residualFrictionAngle: 20}}",
		"cohesion: 5, frictionAngle: 30, strength: {bedding: {dip: 20, within: 10, fadesBy: 20, frictionAngle: 28}}",
	} {
		slope := read(t, "materials: [{name: m, unitWeight: 20, "+material+"}], analyses: [{name: a, surface: {circle: {center: [24, 38], radius: 28}}}], "+cutOf10)
		plan, verdict := analyze(t, slope, nil)
		backed, err := BackAnalyze(t.Context(), plan, verdict, 0, 0, Solvable(&plan.Spec.Materials[0], &plan.Spec.Analyses[0])[0], func(float64) {})
		testkit.Check(t, err)
		steps, _ := json.Marshal(backed.Patch)
		document, _ := json.Marshal(slope)
		patch, err := jsonpatch.DecodePatch(steps)
		testkit.Check(t, err)
		document, err = patch.Apply(document)
		testkit.Check(t, err)
		var patched v1alpha1.Slope
		testkit.Check(t, json.Unmarshal(document, &patched))
		if _, after := analyze(t, &patched, nil); math.Abs(after.Outcomes[0].Factor()-1) > 1e-3 {
			t.Errorf("%s: %s gives %.4f", material, steps, after.Outcomes[0].Factor())
		}
	}
}

func TestNoRemedyLetsACanalOut(t *testing.T) {
	const canal = "materials: [{name: silt, unitWeight: 20, cohesion: 5, frictionAngle: 30, permeability: {saturated: 1.0e-6}}], " +
		"section: {ground: [[0, 0], [6, 0], [18, 6], [22, 6], [40, 0], [52, 0]], bottom: -4}, levelGauges: [{name: g, from: 0, to: 18}], " +
		"seepage: {nodes: 600, boundaries: [{along: [[0, 0], [6, 0], [18, 6]], pool: 5}, {along: [[22, 6], [40, 0], [52, 0]], seepageFace: true}]}"
	for _, o := range find(t, canal, nil, Request{Measures: []Measure{Bench, Unload, Flatten}, Target: 2.1}).Options {
		if crest := lineOf(o.Manifest.Spec.Section.Ground).At(18); crest < 5.99 {
			t.Errorf("%s leaves a crest at %g", o.Description, crest)
		}
	}
	for _, b := range find(t, canal, map[string]float64{"g": 1}, Request{Measures: []Measure{Drain}}).of(Drain).Manifest.Spec.Seepage.Boundaries[2:] {
		if outlet := b.Along[0]; outlet[0] < 18 && outlet[1] < 5 {
			t.Errorf("a drain opens into the canal at %v", outlet)
		}
	}
}
