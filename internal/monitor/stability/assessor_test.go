package stability

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/model/modeltest"
	"github.com/slopewatch/slopewatch/solver"
)

func withHeads(heads ...float64) *Conditions {
	c := &Conditions{}
	for _, head := range heads {
		c.Water = append(c.Water, groundwater.Level{Known: true, Head: head})
	}
	return c
}

func TestARunHasTheGradesThatASearchOfEachWouldGive(t *testing.T) {
	plan := modeltest.RoadCut(t, `piezometers: [{name: pz, tip: [30, 9]}, {name: up, tip: [40, 9]}]
analyses: [{name: a, surface: {circle: {center: [24, 26], radius: 19}}}, {name: b, thresholds: {warning: 2}, surface: {circle: {center: [22, 34], radius: 24}}}]`)
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		var run []*Conditions
		head := 10.0
		for range 200 {
			head = min(18, max(9, head+0.5*random.NormFloat64()))
			run = append(run, withHeads(head, head+random.Float64()))
		}
		for i, got := range NewAssessor(plan).GradeRun(t.Context(), run) {
			if want := NewAssessor(plan).Assess(t.Context(), run[i]).Grades; !slices.Equal(got, want) {
				t.Fatalf("seed %d, reading %d: got %v, want %v", seed, i, got, want)
			}
		}
	}
}

func TestABoundIsNeverWorseThanTheSearch(t *testing.T) {
	plan := modeltest.RoadCut(t, "")
	assessor := NewAssessor(plan)
	assessor.AssessPresent(t.Context(), withHeads(9.2))
	proved := 0
	for head := 9.0; head < 18; head += 0.5 {
		bound, searched := assessor.Bound(t.Context(), withHeads(head)), NewAssessor(plan).Assess(t.Context(), withHeads(head))
		if bound.Grades[0].State == v1alpha1.Unknown {
			continue
		}
		proved++
		if bound.Grades[0].State.Rank() > searched.Grades[0].State.Rank() || *bound.Factor() < *searched.Factor() {
			t.Errorf("at %g the bound says %s, and the search %s", head, bound.Describe(), searched.Describe())
		}
	}
	if proved < 8 {
		t.Errorf("only %d bounds proved an alarm", proved)
	}
}

func TestNoShearZoneRaisesTheFactor(t *testing.T) {
	plan := modeltest.RoadCut(t, "inclinometers: [{name: a, x: 30}, {name: b, x: 36}]\nanalyses: [{name: a, surface: {search: {throughShearZones: true}}}]")
	conditions := withHeads(13)
	conditions.Water = append(conditions.Water, groundwater.Level{}, groundwater.Level{})
	last := *NewAssessor(plan).Assess(t.Context(), conditions).Factor()
	for _, gate := range []solver.Gate{{X: 30, Bottom: 3, Top: 4}, {X: 30, Bottom: 10, Top: 11}, {X: 36, Bottom: 17.5, Top: 17.6}} {
		conditions = &Conditions{Water: conditions.Water, Gates: append(slices.Clip(conditions.Gates), gate)}
		factor := NewAssessor(plan).Assess(t.Context(), conditions).Factor()
		if factor == nil || *factor > last {
			t.Fatalf("the zone %+v takes the factor from %g to %v", gate, last, factor)
		}
		last = *factor
	}
}
