package outlook

import (
	"context"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Odds samples one analysis of an evaluation. progress may be nil.
func Odds(ctx context.Context, e *stability.Evaluation, analysis int, how v1alpha1.Sampling, progress func(float64)) (*v1alpha1.Probability, error) {
	o := &e.Outcomes[analysis]
	if o.Err != nil {
		return nil, o.Err
	}
	r, err := e.Model.Reliability(ctx, o.Analysis, solver.Sampling{Samples: int(how.Samples), Seed: uint64(how.Seed), Search: how.Search, Progress: progress})
	if err != nil {
		return nil, model.InSpec("spec.", err)
	}
	odds := &v1alpha1.Probability{
		OfFailure: words.Significant(r.Probability), Low: words.Significant(r.Low), High: words.Significant(r.High), Samples: int32(r.Samples), Unsolved: int32(r.Unsolved),
		ReliabilityIndex: words.Significant(math.Max(-v1alpha1.MaxFactorOfSafety, math.Min(r.Index, v1alpha1.MaxFactorOfSafety))),
		Mean:             words.Significant(r.Mean), Deviation: words.Significant(r.Deviation),
	}
	for _, influence := range r.Influences[:min(len(r.Influences), 5)] {
		odds.Influences = append(odds.Influences, v1alpha1.Influence{Material: influence.Material, Property: influence.Property, Share: math.Round(1000*influence.Share) / 1000})
	}
	return odds, nil
}

// KeptOdds samples the analyses that ask for it. The others', and any that fail, are nil.
func KeptOdds(ctx context.Context, e *stability.Evaluation) []*v1alpha1.Probability {
	odds := make([]*v1alpha1.Probability, len(e.Outcomes))
	for i, o := range e.Outcomes {
		if how := o.Spec.Probability; how != nil {
			odds[i], _ = Odds(ctx, e, i, *how, nil) // `slopewatch risk` gives the cause
		}
	}
	return odds
}

// Yield is the seismic coefficient that brings a factor to 1.
type Yield struct {
	// Coefficient is nil when there is none, and Text then says why.
	Coefficient *float64
	Text        string
}

// YieldOf finds that of one analysis.
func YieldOf(ctx context.Context, e *stability.Evaluation, analysis int) Yield {
	if e.Outcomes[analysis].Err != nil {
		return Yield{}
	}
	switch k, err := e.Model.YieldCoefficient(ctx, e.Outcomes[analysis].Analysis); {
	case err != nil:
		return Yield{Text: "no seismic coefficient was found: " + err.Error()}
	case math.IsInf(k, 1):
		return Yield{Text: "no seismic coefficient up to 2 brings the factor to 1"}
	case k == 0:
		return Yield{new(0.0), "the factor is under 1 with no earthquake"}
	default:
		return Yield{new(words.Significant(k)), fmt.Sprintf("a seismic coefficient of %.3f brings the factor to 1", k)}
	}
}
