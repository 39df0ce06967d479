package remedy

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/solver"
)

const (
	clay   = "materials: [{name: clay, unitWeight: 19, cohesion: 10, frictionAngle: 27}], "
	wetCut = clay + "section: {ground: [[0, 10], [25, 10], [42, 20], [70, 20]]}, water: {table: [[0, 9], [25, 9.5], [42, 16], [70, 17]]}"
)

func read(t testing.TB, spec string) *v1alpha1.Slope {
	slope, err := manifest.Read(strings.NewReader("{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: s}, spec: {" + spec + "}}\n"))
	testkit.Check(t, err)
	return slope
}

func analyze(t testing.TB, slope *v1alpha1.Slope, readings map[string]float64) (*model.Plan, *stability.Assessment) {
	plan := model.Compile(slope)
	testkit.Check(t, plan.Fault)
	var status v1alpha1.SlopeStatus
	for name, value := range readings {
		status.Sensors = append(status.Sensors, v1alpha1.SensorStatus{Name: name, Unit: plan.Sensors[plan.SensorIndex(name)].Unit, Value: &value})
	}
	return plan, new(stability.Revisit(t.Context(), plan, &status, nil))
}

func find(t testing.TB, spec string, readings map[string]float64, request Request) *Result {
	slope := read(t, spec)
	plan, verdict := analyze(t, slope, readings)
	result, err := Find(t.Context(), slope, plan, verdict, request)
	testkit.Check(t, err)
	return result
}

func (r *Result) of(measure Measure) Option {
	return r.Options[slices.IndexFunc(r.Options, func(o Option) bool { return o.Measure == measure })]
}

func TestEveryManifestGivesTheFactorClaimed(t *testing.T) {
	for name, c := range map[string]struct {
		spec     string
		readings map[string]float64
		reach    []Measure
	}{
		"wet":        {spec: wetCut, reach: []Measure{Drain, Flatten, Berm, Buttress, Anchors}},
		"read":       {wetCut + ", piezometers: [{name: a, tip: [35, 8]}, {name: b, tip: [43, 18]}]", map[string]float64{"a": 65}, []Measure{Drain, Flatten, Berm}},
		"artesian":   {wetCut + ", piezometers: [{name: a, tip: [27, 6]}]", map[string]float64{"a": 58}, []Measure{Drain}},
		"vertical":   {spec: "materials: [{name: clay, unitWeight: 19, cohesion: 30, frictionAngle: 20}], section: {ground: [[0, 8], [20, 8], [20, 0], [40, 0]]}", reach: []Measure{Bench, Flatten, Unload, Anchors}},
		"embankment": {spec: clay + "section: {ground: [[0, 0], [20, 0], [30, 8], [60, 8], [70, 0], [90, 0]]}", reach: []Measure{Bench, Flatten, Buttress}},
		"seismic":    {spec: wetCut + ", analyses: [{name: a}, {name: b, seismic: {horizontal: 0.2}, thresholds: {warning: 1.1}}]", reach: []Measure{Flatten, Berm}},
		"given":      {spec: wetCut + ", analyses: [{name: a, surface: {circle: {center: [29, 28], radius: 19}}}]", reach: []Measure{Drain, Flatten, Berm}},
		"columns":    {spec: wetCut + ", terrain: {width: 60}, analyses: [{name: a, method: Bishop3D}, {name: b, method: LogSpiral}]", reach: []Measure{Berm}},
		"rock": {spec: `materials: [{name: granite, unitWeight: 25, frictionAngle: 35}], section: {ground: [[0, 0], [30, 0], [43.5, 29], [120, 45]]},
			water: {table: [[30, -1], [55, 28], [120, 40]]}, analyses: [{name: a, method: RockWedge, surface: {joints: {a: {dip: 45, direction: 105}, b: {dip: 70, direction: 235},
			face: {dip: 65, direction: 185}, top: {dip: 12, direction: 195}, height: 40}}}]`, reach: []Measure{Drain, Anchors}},
		"layered": {spec: `materials: [{name: "no", unitWeight: 19, cohesion: 12, frictionAngle: 25, ru: 0.3}, {name: soft, unitWeight: 17, cohesion: 35}, {name: rock, unitWeight: 24, bedrock: true}],
			section: {ground: [[500000, 10], [500012, 10], [500030, 20], [500045, 20]], layers: [{material: "no"},
			{material: soft, polygon: [[500000, 5], [500045, 6], [500045, 9], [500000, 8]]}, {material: rock, below: [[500000, 5], [500045, 6]]}]}`, reach: []Measure{Berm}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := find(t, strings.ReplaceAll(c.spec, "\t", " "), c.readings, Request{})
			for _, o := range result.Options {
				text, err := manifest.Format(o.Manifest)
				testkit.Check(t, err)
				slope, err := manifest.Read(bytes.NewReader(text))
				testkit.Check(t, err)
				_, again := analyze(t, slope, o.Readings)
				least := math.Inf(1)
				for _, outcome := range again.Outcomes {
					least = min(least, outcome.Factor()/outcome.Spec.Thresholds.Warning)
				}
				if got := again.Outcomes[again.Governing].Factor(); got != o.FactorOfSafety || o.Reaches != (least >= 1) || (o.Readings != nil) != (name == "artesian") {
					t.Errorf("%s claims %.4f and reaches: %v, but gives %.4f with %v", o.Measure, o.FactorOfSafety, o.Reaches, got, o.Readings)
				}
				if slices.Contains(c.reach, o.Measure) && (least < 1 || least > 1.01) {
					t.Errorf("%s (%s) gives %.3f of what is needed: %v", o.Measure, o.Description, least, o.Notes)
				}
				if water := again.Model.StandingWater(); len(water) > 0 {
					t.Errorf("%s leaves standing water at %v", o.Measure, water)
				}
			}
		})
	}
}

func TestASlopeThatFacesRightGetsTheSameWork(t *testing.T) {
	request := Request{Measures: []Measure{Drain, Flatten, Bench, Berm, Anchors}}
	left := find(t, wetCut, nil, request)
	right := find(t, clay+"section: {ground: [[0, 20], [28, 20], [45, 10], [70, 10]]}, water: {table: [[0, 17], [28, 16], [45, 9.5], [70, 9]]}", nil, request)
	for _, o := range left.Options {
		for item, amount := range o.Quantities {
			if got := right.of(o.Measure).Quantities[item]; math.Abs(got/amount-1) > 0.02 {
				t.Errorf("%s takes %g of %s one way, and %g the other", o.Measure, amount, item, got)
			}
		}
	}
}

func TestOptionsAreRankedByCost(t *testing.T) {
	for want, costs := range map[string]map[Item]float64{"[Flatten Berm Drain]": {cutItem: 1, fillItem: 100}, "[Drain Berm Flatten]": {cutItem: 100, fillItem: 1, drainItem: 0.1}} {
		var order []Measure
		for _, o := range find(t, wetCut, nil, Request{Measures: []Measure{Drain, Flatten, Berm}, Costs: costs}).Options {
			order = append(order, o.Measure)
		}
		if fmt.Sprint(order) != want {
			t.Errorf("%v ranks %v, want %s", costs, order, want)
		}
	}
}

func TestMeasuresCombine(t *testing.T) {
	o := find(t, wetCut, nil, Request{Target: 1.7, Combine: []Step{{Flatten, 1.45}, {Berm, 1.65}, {Piles, 0}}}).Options[0]
	if !o.Reaches || o.FactorOfSafety > 1.72 || len(o.Quantities) != 3 || !strings.Contains(o.Description, "(to 1.45); then place") || len(o.Manifest.Spec.Piles) != 1 {
		t.Errorf("got %.3f by %s", o.FactorOfSafety, o.Description)
	}
}

func TestWhatCannotBeDoneIsSaid(t *testing.T) {
	piles := find(t, wetCut, nil, Request{Measures: []Measure{Piles}, Materials: Materials{PileDiameter: 0.3, PileShear: 300}}).Options[0]
	if piles.Reaches || piles.Gain <= 0 || !strings.Contains(fmt.Sprint(piles.Notes), "cannot be built") || piles.Manifest.Spec.Piles[0].Spacing != 0.3 {
		t.Errorf("thin piles give %.3f: %v", piles.FactorOfSafety, piles.Notes)
	}
	if met := find(t, wetCut, nil, Request{Target: 1}); len(met.Options) != 0 || !strings.Contains(met.Message, "already met") {
		t.Errorf("a target of 1 gives %+v", met)
	}
}

func TestASlideBesideTheSectionIsNotCalledSafe(t *testing.T) {
	slope := read(t, clay+`section: {ground: [[0, 10], [10, 10], [42, 20], [70, 20]]}, analyses: [{name: a, method: Bishop3D}],`+
		`terrain: {sections: [{offset: 20, ground: [[0, 10], [35, 10], [42, 20], [70, 20]]}, {offset: 80, ground: [[0, 10], [35, 10], [42, 20], [70, 20]]}]}`)
	plan, verdict := analyze(t, slope, nil)
	if result, err := Find(t.Context(), slope, plan, verdict, Request{}); err == nil || !strings.Contains(err.Error(), "section through the slide") {
		t.Errorf("got %+v and %v", result, err)
	}
}

func TestAFailedAnalysisIsNotCalledSafeByItsStandIn(t *testing.T) {
	slope := read(t, wetCut+", terrain: {width: 60}, analyses: [{name: a, method: Bishop3D}]")
	plan, verdict := analyze(t, slope, nil)
	verdict.Outcomes[0].Result, verdict.Outcomes[0].Err = solver.Result{}, solver.ErrNotConverged
	if result, err := Find(t.Context(), slope, plan, verdict, Request{Target: 1}); !errors.Is(err, ErrUnanalysed) || !errors.Is(err, solver.ErrNotConverged) {
		t.Errorf("got %+v and %v", result, err)
	}
}

func TestBackAnalysisGivesAFactorOfOne(t *testing.T) {
	const known = ", analyses: [{name: a, method: Spencer, surface: {circle: {center: [29, 28], radius: 19}}}]"
	slope := read(t, wetCut+known)
	plan, verdict := analyze(t, slope, nil)
	back, err := BackAnalyze(t.Context(), plan, verdict, 0, 0, FrictionAngle, func(float64) {})
	testkit.Check(t, err)
	if last := back.Curve[len(back.Curve)-1]; back.Curve[0].FrictionAngle != 0 || last.Cohesion != 0 || back.Cohesion != 10 || plan.Slope.Materials[0].FrictionAngle != 27 {
		t.Errorf("got %+v", back)
	}
	for _, s := range append(back.Curve, back.Strength) {
		slope.Spec.Materials[0].Cohesion, slope.Spec.Materials[0].FrictionAngle = s.Cohesion, s.FrictionAngle
		if _, v := analyze(t, slope, nil); math.Abs(v.Outcomes[0].Factor()-1) > 1e-3 {
			t.Errorf("%+v gives %.4f", s, v.Outcomes[0].Factor())
		}
	}
	for cause, spec := range map[string]string{
		"even with no cohesion": strings.Replace(wetCut, "frictionAngle: 27", "frictionAngle: 45", 1),
		"too little through this": `materials: [{name: deep, unitWeight: 19}, {name: top, unitWeight: 19, cohesion: 3}],` +
			`section: {ground: [[0, 10], [25, 10], [42, 20], [70, 20]], layers: [{material: top}, {material: deep, below: [[0, 2], [70, 2]]}]}`,
	} {
		plan, verdict := analyze(t, read(t, spec+known), nil)
		if _, err := BackAnalyze(t.Context(), plan, verdict, 0, 0, Cohesion, nil); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func BenchmarkAllRemedies(b *testing.B) {
	for b.Loop() {
		find(b, wetCut, nil, Request{})
	}
}

// BenchmarkCostlyRemedies has searches of blocks and of polylines.
func BenchmarkCostlyRemedies(b *testing.B) {
	for name, c := range map[string]struct {
		path     string
		readings map[string]float64
	}{"canal": {"../../app/demo/canal.yaml", map[string]float64{"pz-1": 45, "pz-2": 45}}, "acads-4": {path: "../../../hack/verification/cases/acads-4.yaml"}} {
		b.Run(name, func(b *testing.B) {
			text, err := os.ReadFile(c.path)
			testkit.Check(b, err)
			slope, err := manifest.Read(bytes.NewReader(text))
			testkit.Check(b, err)
			plan, verdict := analyze(b, slope, c.readings)
			for b.Loop() {
				_, err := Find(b.Context(), slope, plan, verdict, Request{})
				testkit.Check(b, err)
			}
		})
	}
}

func TestNoWorkTouchesGroundThatMustStayClear(t *testing.T) {
	const pond = clay + "section: {ground: [[0, 10], [25, 10], [42, 20], [70, 20]]}, water: {table: [[0, 11], [26.7, 11], [42, 17], [70, 18]]}"
	for spec, kept := range map[string]solver.Range{wetCut + ", keepClear: [{name: the road, from: 12, to: 24}]": {From: 12, To: 24}, pond: {To: 26.7}} {
		before, result := lineOf(read(t, spec).Spec.Section.Ground), find(t, spec, nil, Request{Measures: []Measure{Berm, Buttress, Flatten}})
		for _, o := range result.Options {
			for x := kept.From; x < kept.To; x += 0.1 {
				if moved := lineOf(o.Manifest.Spec.Section.Ground).At(x) - before.At(x); math.Abs(moved) > 0.01 {
					t.Fatalf("%s moves the ground at x = %.1f by %.2f", o.Measure, x, moved)
				}
			}
		}
		if berm := result.of(Berm); berm.Reaches || !strings.Contains(fmt.Sprint(berm.Description, berm.Notes), "built clear of the") {
			t.Errorf("the berm is %q, with the notes %q", berm.Description, berm.Notes)
		}
	}
	if berm := find(t, pond, nil, Request{Measures: []Measure{Berm}, InWater: true}).of(Berm); lineOf(berm.Manifest.Spec.Section.Ground).At(25) < 10.5 {
		t.Errorf("in the water the berm is %q", berm.Description)
	}
	if piles := find(t, wetCut+", keepClear: [{from: 25, to: 37}]", nil, Request{Measures: []Measure{Piles}}).of(Piles); piles.Dimensions["x"] < 37 {
		t.Errorf("beside a road the piles are %q", piles.Description)
	}
}

func TestAnchorsAreSizedForASteepCutWithNoLeastDepth(t *testing.T) {
	const cut = "materials: [{name: s, unitWeight: 19, cohesion: 15, frictionAngle: 30}], section: {ground: [[0, 10], [20, 10], [22, 18], [50, 18]]}"
	if o := find(t, cut, nil, Request{Measures: []Measure{Anchors}}).of(Anchors); !o.Reaches {
		t.Errorf("%s gives %.3f", o.Description, o.FactorOfSafety)
	}
}
