package assess

import (
	"context"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Uncertain says whether any material has a spread.
func (p *Plan) Uncertain() bool {
	for _, m := range p.Slope.Materials {
		if m.Spread.Cohesion != 0 || m.Spread.FrictionAngle != 0 || m.Spread.UnitWeight != 0 {
			return true
		}
	}
	return false
}

// Odds samples one analysis of an evaluation. progress may be nil.
func (e *Evaluation) Odds(ctx context.Context, analysis int, how v1alpha1.Sampling, progress func(float64)) (*v1alpha1.Probability, error) {
	o := &e.Outcomes[analysis]
	if o.Err != nil {
		return nil, o.Err
	}
	r, err := e.Model.Reliability(ctx, o.Analysis, solver.Sampling{Samples: int(how.Samples), Seed: uint64(how.Seed), Search: how.Search, Progress: progress})
	if err != nil {
		return nil, inSpec("spec.", err)
	}
	odds := &v1alpha1.Probability{
		OfFailure: significant(r.Probability), Low: significant(r.Low), High: significant(r.High), Samples: int32(r.Samples), Unsolved: int32(r.Unsolved),
		ReliabilityIndex: significant(math.Max(-v1alpha1.MaxFactorOfSafety, math.Min(r.Index, v1alpha1.MaxFactorOfSafety))),
		Mean:             significant(r.Mean), Deviation: significant(r.Deviation),
	}
	for _, influence := range r.Influences[:min(len(r.Influences), 5)] {
		odds.Influences = append(odds.Influences, v1alpha1.Influence{Material: influence.Material, Property: influence.Property, Share: math.Round(1000*influence.Share) / 1000})
	}
	return odds, nil
}

// KeptOdds samples the analyses that ask for it. The others', and any that fail, are nil.
func (e *Evaluation) KeptOdds(ctx context.Context) []*v1alpha1.Probability {
	odds := make([]*v1alpha1.Probability, len(e.Outcomes))
	for i, o := range e.Outcomes {
		if how := o.Spec.Probability; how != nil {
			odds[i], _ = e.Odds(ctx, i, *how, nil) // `slopewatch risk` gives the cause
		}
	}
	return odds
}

// DescribeOdds words a probability, which may be nil.
func DescribeOdds(p *v1alpha1.Probability) (lines []Line) {
	if p == nil {
		return nil
	}
	percent := func(v float64) string { return fmt.Sprintf("%.3g%%", 100*v) }
	chance := fmt.Sprintf("%s (%s to %s with 95%% confidence), from %d samples", percent(p.OfFailure), percent(p.Low), percent(p.High), p.Samples)
	if p.OfFailure == 0 {
		chance = fmt.Sprintf("under %s with 95%% confidence: none of %d samples failed", percent(p.High), p.Samples)
	}
	if p.Unsolved > 0 {
		chance += fmt.Sprintf("; %d had no solution, and the upper bound counts them as failures", p.Unsolved)
	}
	most := ""
	for i, influence := range p.Influences {
		if i == 0 || influence.Share >= 0.01 {
			most += fmt.Sprintf("; %s of %s %.0f%%", Words(influence.Property), influence.Material, 100*influence.Share)
		}
	}
	return []Line{
		{"Failure", chance},
		{"Index", fmt.Sprintf("β = %.2f; the factor has a mean of %.3f and a deviation of %.3f", p.ReliabilityIndex, p.Mean, p.Deviation)},
		{"Variance", most[2:]},
	}
}

// Yield is the seismic coefficient that brings a factor to 1.
type Yield struct {
	// Coefficient is nil when there is none, and Text then says why.
	Coefficient *float64
	Text        string
}

// Yield finds that of one analysis.
func (e *Evaluation) Yield(ctx context.Context, analysis int) Yield {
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
		return Yield{new(significant(k)), fmt.Sprintf("a seismic coefficient of %.3f brings the factor to 1", k)}
	}
}
