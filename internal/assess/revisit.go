package assess

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Revisit runs the analyses again at the readings that a status records, for the surfaces and
// forces that it leaves out. known is as in [Facts].
func (p *Plan) Revisit(ctx context.Context, status *v1alpha1.SlopeStatus, known *Verdict) Verdict {
	j := judge{Facts: Facts{Plan: p, Known: known}}
	j.Status, j.Values, j.Analyses = *status, p.ValuesOf(status), p.ThroughZones(status)
	j.Evaluation = j.evaluate(ctx, j.Values)
	return j.Verdict
}

// ValuesOf returns the readings that a status records, in the order of the sensors. NaN is none.
func (p *Plan) ValuesOf(status *v1alpha1.SlopeStatus) []float64 {
	values := make([]float64, len(p.Sensors))
	for i := range p.Sensors {
		values[i] = math.NaN()
		if s := SensorNamed(status, p.Sensors[i].Name); s.Value != nil && s.Unit == p.Sensors[i].Unit {
			values[i] = *s.Value
		}
	}
	return values
}
