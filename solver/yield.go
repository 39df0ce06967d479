package solver

import (
	"context"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// YieldCoefficient returns the seismic coefficient that brings the factor of safety to 1, with
// any search run afresh. It is 0 for a slope that fails at rest, and +Inf for one that stands at 2.
func (m *Model) YieldCoefficient(ctx context.Context, a Analysis) (float64, error) {
	var failure error
	// The reciprocal of the factor is nearly straight in the coefficient.
	excess := func(k float64) float64 {
		a.Seismic = k
		r, err := m.Analyze(ctx, a)
		if err != nil {
			failure = err
			return math.Inf(1)
		}
		return 1/r.Factor - 1
	}
	low, atLow := 0.0, excess(0)
	if atLow >= 0 {
		return 0, failure
	}
	for _, high := range []float64{0.125, 0.25, 0.5, 1, maxSeismic} {
		atHigh := excess(high)
		if atHigh < 0 {
			low, atLow = high, atHigh
			continue
		}
		k, _ := minimize.Root(excess, low, atLow, high, atHigh, 1e-3)
		if failure != nil && !(math.Abs(excess(k)) < 0.01) {
			return 0, fmt.Errorf("at a seismic coefficient of %.2f: %w", k, failure)
		}
		return k, ctx.Err()
	}
	return math.Inf(1), nil
}
