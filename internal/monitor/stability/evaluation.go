// Package stability works out factors of safety. They are a pure function of the engineering model,
// the groundwater and the shear zones.
//
// [Evaluate] runs every analysis once. An [Assessor] does the same for a run of readings, with as few
// searches as it can.
package stability

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Evaluation is every analysis of a slope at one state of its water.
type Evaluation struct {
	// Model is nil when the spec makes no sense.
	Model    *solver.Model
	Outcomes []Outcome
	// Governing indexes the outcome in the worst state, and among those the least above its
	// critical threshold. It is -1 when there are none.
	Governing int
}

// Evaluate runs every analysis on a slope, which is the plan's own or one made from it.
func Evaluate(ctx context.Context, plan *model.Plan, slope solver.Slope, analyses []solver.Analysis) Evaluation {
	if plan.Fault != nil {
		return Evaluation{Governing: -1}
	}
	section, err := plan.Model(slope)
	if err != nil {
		var failed Evaluation
		for i, analysis := range analyses {
			failed.Outcomes = append(failed.Outcomes, Outcome{Spec: &plan.Spec.Analyses[i], Analysis: analysis, Err: model.InSpec("spec.", err)})
		}
		return failed
	}
	evaluation := EvaluateOn(ctx, plan, section, analyses)
	coverage := coverageOf(plan, section, &slope.Water)
	slips := plan.DescribeSlips(&slope)
	for i := range evaluation.Outcomes {
		outcome := &evaluation.Outcomes[i]
		coverage.annotate(outcome)
		outcome.Result.Warnings = append(outcome.Result.Warnings, slips...)
	}
	return evaluation
}

// EvaluateOn runs the analyses on a compiled section, and says nothing of its sensors.
func EvaluateOn(ctx context.Context, plan *model.Plan, section *solver.Model, analyses []solver.Analysis) Evaluation {
	evaluation := Evaluation{Model: section}
	for i, analysis := range analyses {
		outcome := Outcome{Spec: &plan.Spec.Analyses[i]}
		outcome.Analysis, outcome.Result, outcome.Err = Least(ctx, section, analysis)
		outcome.Err = cmp.Or(model.InSpec(fmt.Sprintf("spec.analyses[%d].", i), outcome.Err), outcome.unsolvedError(evaluation.Outcomes))
		evaluation.Outcomes = append(evaluation.Outcomes, outcome)
		if outcome.worseThan(&evaluation.Outcomes[evaluation.Governing]) {
			evaluation.Governing = i
		}
	}
	return evaluation
}

// analysisTimeout turns a search that would hold up its own slope's assessment into a failure.
const analysisTimeout = time.Minute

func analyze(ctx context.Context, section *solver.Model, a solver.Analysis) (result solver.Result, err error) {
	ctx, cancel := context.WithTimeout(ctx, analysisTimeout)
	defer cancel()
	defer model.Survive(&err)
	result, err = section.Analyze(ctx, a)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("took more than %s; use fewer points or slices", analysisTimeout)
	case err == nil && math.IsNaN(result.Factor):
		err = solver.ErrNotConverged
	}
	return result, err
}

// Complete says that every analysis gave a factor.
func (e *Evaluation) Complete() bool {
	for i := range e.Outcomes {
		if e.Outcomes[i].Err != nil {
			return false
		}
	}
	return len(e.Outcomes) > 0
}

// Statuses returns the outcomes as status lists them.
func (e *Evaluation) Statuses() []v1alpha1.AnalysisStatus {
	var list []v1alpha1.AnalysisStatus
	for i := range e.Outcomes {
		o := &e.Outcomes[i]
		s := v1alpha1.AnalysisStatus{Name: o.Spec.Name, Method: o.Spec.Method, State: o.State(), FactorOfSafety: o.rounded()}
		if o.Err != nil {
			s.Error = o.Err.Error()
		} else if r := &o.Result; len(r.Surface) > 0 && r.Rock == nil {
			if s.Class = string(r.Class()); r.Factor2D > 0 {
				s.RatioTo2D = words.Significant(o.Factor() / min(r.Factor2D, v1alpha1.MaxFactorOfSafety))
			}
		}
		for _, warning := range o.Result.Warnings {
			s.Warnings = append(s.Warnings, warning.Message)
		}
		list = append(list, s)
	}
	return list
}

// Seepage returns nil for an evaluation with none.
func (e *Evaluation) Seepage() *v1alpha1.SeepageStatus {
	if e.Model == nil || e.Model.Flow() == nil {
		return nil
	}
	flow := e.Model.Flow()
	place := func(p solver.Point) v1alpha1.Point {
		return v1alpha1.Point{math.Round(100*p.X) / 100, math.Round(100*p.Y) / 100}
	}
	status := &v1alpha1.SeepageStatus{Discharge: words.Significant(flow.Discharge), ExitGradient: math.Round(1000*flow.ExitGradient) / 1000}
	if status.ExitGradient > 0 {
		status.Exit = place(flow.Exit)
	}
	if flow.Seeps != nil {
		status.Seeps = place(*flow.Seeps)
	}
	return status
}
