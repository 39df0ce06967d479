// Package modeltest makes plans for tests.
package modeltest

import (
	"encoding/json"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
)

// roadCut is Stable when pz reads 2 kPa, in Warning at 40 and Critical at 65.
const roadCut = `
materials: [{name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}]
section: {ground: [[0, 10], [20, 10], [40, 20], [65, 20]]}
water: {table: [[0, 8], [20, 8], [65, 13]]}
piezometers: [{name: pz, tip: [30, 9]}]
`

// RoadCut returns the plan of a simulated cut, with some top-level fields replaced by those in YAML.
func RoadCut(t testing.TB, replaced string) *model.Plan {
	t.Helper()
	var fields map[string]json.RawMessage
	for _, text := range []string{roadCut, "units: SI\n" + replaced} {
		if err := yaml.Unmarshal([]byte(text), &fields); err != nil {
			t.Fatal(err)
		}
	}
	var slope v1alpha1.Slope
	spec, err := json.Marshal(fields)
	if err == nil {
		err = json.Unmarshal(spec, &slope.Spec)
	}
	if err != nil {
		t.Fatal(err)
	}
	return model.Compile(&slope)
}
