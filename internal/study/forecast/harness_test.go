package forecast

import (
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

var today = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

// planWith returns a cut in which Warning begins at about 2.5 m of water over the tip.
func planWith(t testing.TB, piezometers string) *model.Plan {
	slope, err := manifest.Read(strings.NewReader(`
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: cut}
spec:
  materials: [{name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}]
  section: {ground: [[0, 10], [20, 10], [40, 20], [65, 20]]}
  water: {table: [[0, 8], [20, 8], [65, 13]]}
  rainGauges: [{name: rain}]
  piezometers: [` + piezometers + "]"))
	testkit.Check(t, err)
	plan := model.Compile(slope)
	testkit.Check(t, plan.Fault)
	return plan
}

const inMetres = "{name: pz, tip: [30, 9], unit: mH2O}"

// recordOf feeds the first piezometer. Rain under 0 is no reading.
func recordOf(plan *model.Plan, days []testkit.Day) *Record {
	r := NewRecord(plan)
	for _, d := range days {
		if d.Rain >= 0 {
			r.Take(&sensors.Reading{Sensor: "rain", Kind: sensors.RainGauge, Unit: "mm", Time: d.Time, Value: d.Rain, Imported: true})
		}
		r.Take(&sensors.Reading{Sensor: "pz", Kind: sensors.Piezometer, Unit: plan.Sensors[0].Unit, Time: d.Time, Value: plan.ValueAt(0, 9+d.Head), Imported: true})
	}
	return r
}

func presentOf(t testing.TB, r *Record) *Present {
	values, at := r.Last()
	return r.At(t.Context(), new(monitor.Suppose(t.Context(), r.plan, &v1alpha1.SlopeStatus{}, values, at).Status), at)
}

func (p *Present) under(t testing.TB, mm float64) *v1alpha1.RainForecast {
	return p.Look(t.Context(), &Scenario{Spells: p.Storm(mm, day)}, nil)
}

func wantText(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q is not in %q", part, text)
	}
}
