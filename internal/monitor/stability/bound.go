package stability

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Any one surface under a threshold proves an alarm, and the last critical one costs about a tenth
// of a search. So when many slopes worsen at once, each can alarm first and be searched afterwards.

// retainedSurface is where a search found its least factor.
type retainedSurface struct {
	analysis  int
	search    solver.Search
	factor    float64
	surface   solver.Surface
	toe, head solver.Point
}

var methodsOfSlices = []solver.Method{solver.Ordinary, solver.Bishop, solver.Janbu, solver.JanbuCorrected, solver.Spencer, solver.MorgensternPrice}

func retain(evaluation *Evaluation) []retainedSurface {
	var retained []retainedSurface
	for i := range evaluation.Outcomes {
		outcome := &evaluation.Outcomes[i]
		result := &outcome.Result
		search, isSearch := outcome.Analysis.Surface.(solver.Search)
		hasSurface := outcome.Err == nil && len(result.Surface) > 1
		if !isSearch || !hasSurface || !slices.Contains(methodsOfSlices, result.Method) {
			continue
		}
		kept := retainedSurface{analysis: i, search: search, factor: outcome.Factor(), surface: solver.Polyline(result.Surface), toe: result.Toe, head: result.Head}
		if result.Circle != nil {
			kept.surface = *result.Circle
		}
		retained = append(retained, kept)
	}
	return retained
}

// boundMargin leaves a factor that is barely under its threshold to the search, which may miss that very surface.
const boundMargin = 1.01

// CanBound says that a search has been made, from which [Assessor.Bound] can work.
func (a *Assessor) CanBound() bool { return a.present != nil && a.plan.Fault == nil }

// Bound returns a provisional result from the retained critical surfaces. An analysis that they do
// not prove to be in Warning or Critical is Unknown in it.
func (a *Assessor) Bound(ctx context.Context, c *Conditions) *Result {
	result := &Result{Conditions: *c, Governing: -1, Provisional: true}
	for _, last := range a.present.Analyses {
		result.Grades = append(result.Grades, Grade{State: v1alpha1.Unknown, WithMargin: v1alpha1.Unknown})
		result.Analyses = append(result.Analyses, v1alpha1.AnalysisStatus{Name: last.Name, Method: last.Method, State: v1alpha1.Unknown, Error: last.Error})
		result.Descriptions = append(result.Descriptions, "")
	}
	section, err := a.plan.Model(a.plan.SlopeWith(c.Water))
	if err != nil || !slices.Equal(c.Gates, a.present.Gates) {
		return result
	}
	for _, retained := range a.retained {
		if outcome := a.refine(ctx, section, retained); outcome != nil {
			result.addBound(retained.analysis, outcome)
		}
	}
	return result
}

func (r *Result) addBound(i int, outcome *Outcome) {
	factor := math.Ceil(outcome.Factor()*1000) / 1000
	outcome.Result.Factor *= boundMargin
	state := outcome.State()
	threshold := outcome.Spec.Thresholds.Warning
	switch state {
	case v1alpha1.Stable:
		return
	case v1alpha1.Critical:
		threshold = outcome.Spec.Thresholds.Critical
	}
	r.Grades[i] = Grade{State: state, WithMargin: v1alpha1.Critical}
	r.Analyses[i].State = state
	r.Analyses[i].FactorOfSafety = &factor
	r.Descriptions[i] = fmt.Sprintf("%s is at most %.3f (%s), which is below %g", outcome.quantity(), factor, outcome.Spec.Name, threshold)
	if r.Governing < 0 || state.Rank() > r.Analyses[r.Governing].State.Rank() {
		r.Governing = i
	}
}

// refine solves a retained surface, or returns nil. Water that has lowered its factor to near the
// next threshold may well have moved the critical surface, so then a quick search looks for a lower one.
func (a *Assessor) refine(ctx context.Context, section *solver.Model, retained retainedSurface) *Outcome {
	outcome := a.solve(ctx, section, retained)
	if outcome == nil {
		return nil
	}
	next := outcome.Spec.Thresholds.Warning
	if a.present.Grades[retained.analysis].State != v1alpha1.Stable {
		next = outcome.Spec.Thresholds.Critical
	}
	factor := outcome.Factor()
	nearNext := factor*boundMargin >= next && factor <= 1.25*next
	hasFallen := factor <= 0.99*retained.factor
	if !nearNext || !hasFallen || retained.search.Shape == solver.NonCircular {
		return outcome
	}
	quick := retained.search
	quick.Quick = true
	quick.Near = []solver.Result{outcome.Result}
	analysis := a.plan.Analyses[retained.analysis]
	analysis.Surface = quick
	found, err := analyze(ctx, section, analysis)
	if err != nil || found.Circle == nil {
		return outcome
	}
	retained.surface = *found.Circle
	retained.toe, retained.head = found.Toe, found.Head
	if lower := a.solve(ctx, section, retained); lower != nil && lower.Factor() < factor {
		return lower
	}
	return outcome
}

func (a *Assessor) solve(ctx context.Context, section *solver.Model, retained retainedSurface) *Outcome {
	outcome := &Outcome{Spec: &a.plan.Spec.Analyses[retained.analysis], Analysis: a.plan.Analyses[retained.analysis]}
	outcome.Analysis.Surface = retained.surface
	outcome.Result, outcome.Err = analyze(ctx, section, outcome.Analysis)
	if outcome.Err != nil {
		return nil
	}
	// A circle may cut off a second mass, which the search's limits rule out.
	moved := math.Abs(outcome.Result.Toe.X-retained.toe.X) + math.Abs(outcome.Result.Head.X-retained.head.X)
	if moved > outcome.Result.Length/1000 {
		return nil
	}
	return outcome
}
