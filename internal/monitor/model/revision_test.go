package model_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/slopewatch/slopewatch/internal/monitor/model/modeltest"
)

func TestWhatAnEditChanges(t *testing.T) {
	const two = "analyses: [{name: a}, {name: b, method: Spencer}]\n"
	before := modeltest.RoadCut(t, two)
	for name, c := range map[string]struct {
		edit        string
		model       []string
		instruments bool
		sensors     []string
		renamed     map[string]string
	}{
		"nothing":            {edit: two},
		"a note":             {edit: two + "actions: {critical: Call.}"},
		"a threshold":        {edit: two + "thresholds: {warning: 1.2}", model: []string{"thresholds"}},
		"a piezometer":       {edit: two + "piezometers: [{name: pz, tip: [30, 9], reads: [clay]}]", instruments: true, sensors: []string{"pz"}},
		"a new sensor":       {edit: two + "rainGauges: [{name: rain}]", instruments: true},
		"when all go stale":  {edit: two + "staleAfter: 9h", instruments: true},
		"an analysis's name": {edit: "analyses: [{name: a}, {name: c, method: Spencer}]", model: []string{"analyses"}, renamed: map[string]string{"b": "c"}},
		"two names, swapped": {edit: "analyses: [{name: b}, {name: a, method: Spencer}]", model: []string{"analyses"}, renamed: map[string]string{"a": "b", "b": "a"}},
		"a name and method":  {edit: "analyses: [{name: a}, {name: c, method: Janbu}]", model: []string{"analyses"}},
	} {
		after := modeltest.RoadCut(t, c.edit)
		if got := after.Summary.EditedSince(before.Summary); !slices.Equal(got, c.model) {
			t.Errorf("%s: the model's fields are %v, want %v", name, got, c.model)
		}
		if got := after.Summary.RenamedSince(before.Summary); !maps.Equal(got, c.renamed) {
			t.Errorf("%s: renamed are %v, want %v", name, got, c.renamed)
		}
		if changed := !after.Instruments().Equal(before.Instruments()); changed != c.instruments {
			t.Errorf("%s: the instruments changed: %t", name, changed)
		}
		if got := before.Instruments().EditedIn(after.Instruments()); !slices.Equal(got, c.sensors) {
			t.Errorf("%s: the edited sensors are %v, want %v", name, got, c.sensors)
		}
	}
}

func TestEarlierInstrumentsJoinThePresentModel(t *testing.T) {
	before := modeltest.RoadCut(t, "piezometers: [{name: pz, tip: [30, 9], reads: [clay]}, {name: up, tip: [40, 9]}]")
	after := modeltest.RoadCut(t, "thresholds: {warning: 1.2}\npiezometers: [{name: pz, tip: [30, 7]}]")
	joined := after.WithInstruments(before.Instruments())
	if joined.Fault != nil || joined.Spec.Thresholds.Warning != 1.2 || len(joined.Sensors) != 2 || joined.Place(0).Y != 9 {
		t.Errorf("the plan is %+v, with the fault %v", joined.Spec, joined.Fault)
	}
	adopted := after.WithInstruments(before.Instruments().Adopting("pz", after.Instruments()))
	if len(adopted.Sensors) != 2 || adopted.Place(adopted.SensorIndex("pz")).Y != 7 {
		t.Errorf("with pz as it is now, the plan is %+v", adopted.Spec)
	}
	for name, edit := range map[string]string{
		"other units":                 "units: US",
		"a material that is now gone": "materials: [{name: till, unitWeight: 19, cohesion: 5, frictionAngle: 30}]",
	} {
		if modeltest.RoadCut(t, edit).WithInstruments(before.Instruments()).Fault == nil {
			t.Errorf("they fit a model with %s", name)
		}
	}
}
