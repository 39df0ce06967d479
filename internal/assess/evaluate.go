package assess

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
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

// Outcome is one analysis's result, or the reason that it has none.
type Outcome struct {
	Spec     *v1alpha1.Analysis
	Analysis solver.Analysis
	Result   solver.Result
	Err      error
	// Unseen are the parts of its surface that no piezometer reads, if the slope has any piezometer.
	Unseen []solver.Range
}

// Factor returns the factor of safety, capped so that it can be written down.
func (o *Outcome) Factor() float64 { return math.Min(o.Result.Factor, v1alpha1.MaxFactorOfSafety) }

// State returns what the factor alone says.
func (o *Outcome) State() v1alpha1.State { return o.stateWith(0) }

func (o *Outcome) stateWith(margin float64) v1alpha1.State {
	switch thresholds := o.Spec.Thresholds; {
	case o.Err != nil:
		return v1alpha1.Unknown
	case o.Result.Factor < thresholds.Critical+margin:
		return v1alpha1.Critical
	case o.Result.Factor < thresholds.Warning+margin:
		return v1alpha1.Warning
	}
	return v1alpha1.Stable
}

// Shown returns the factor to three decimals, never rounded up across a threshold.
func (o *Outcome) Shown() float64 {
	exact := o.Factor()
	near := math.Round(exact*1000) / 1000
	for _, threshold := range []float64{o.Spec.Thresholds.Warning, o.Spec.Thresholds.Critical} {
		if exact < threshold && near >= threshold {
			near = math.Floor(exact*1000) / 1000
		}
	}
	return near
}

func (o *Outcome) rounded() *float64 {
	if o.Err != nil {
		return nil
	}
	return new(o.Shown())
}

// analysisTimeout turns a search that would hold up its own slope's verdict into a failure.
const analysisTimeout = time.Minute

// Evaluate runs every analysis on a slope, which is the plan's own or one made from it.
func (p *Plan) Evaluate(ctx context.Context, slope solver.Slope, analyses []solver.Analysis) Evaluation {
	e := Evaluation{Governing: -1}
	if p.Fault != nil {
		return e
	}
	model, err := p.Model(slope)
	if err != nil {
		for i, analysis := range analyses {
			e.Outcomes, e.Governing = append(e.Outcomes, Outcome{Spec: &p.Spec.Analyses[i], Analysis: analysis, Err: InSpec("spec.", err)}), 0
		}
		return e
	}
	sighted, names, slips := model, p.piezometerNames(), p.describeSlips(&slope)
	if len(names) == 0 {
		sighted = nil
	} else if len(names) != len(slope.Water.Piezometers) {
		sighted = p.sighted()
	}
	e = p.EvaluateOn(ctx, model, analyses)
	for i := range e.Outcomes {
		o := &e.Outcomes[i]
		p.noteSight(o, sighted, names, &slope.Water)
		o.Result.Warnings = append(o.Result.Warnings, slips...)
	}
	return e
}

// EvaluateOn runs the analyses on a model, and says nothing of its sensors.
func (p *Plan) EvaluateOn(ctx context.Context, model *solver.Model, analyses []solver.Analysis) Evaluation {
	e := Evaluation{Model: model}
	for i, analysis := range analyses {
		o := Outcome{Spec: &p.Spec.Analyses[i], Analysis: analysis}
		o.Result, o.Err = analyze(ctx, model, analysis)
		o.Err = cmp.Or(InSpec(fmt.Sprintf("spec.analyses[%d].", i), o.Err), o.doubt(e.Outcomes))
		if e.Outcomes = append(e.Outcomes, o); i == 0 || o.worseThan(&e.Outcomes[e.Governing]) {
			e.Governing = i
		}
	}
	return e
}

// doubt withholds a Stable that rests on circles which the method could not solve, unless an earlier
// analysis by Bishop has spoken for them.
func (o *Outcome) doubt(earlier []Outcome) error {
	if unsolved := o.Unsolved(earlier); unsolved > 0 && unsolved < o.Spec.Thresholds.Warning && o.State() == v1alpha1.Stable {
		return fmt.Errorf("%w on circles for which Bishop gives as little as %.2f; add a tension crack, or use Bishop", solver.ErrNotConverged, unsolved)
	}
	return nil
}

// Unsolved returns the least factor of the circles that neither it nor any of the others solved, or 0.
func (o *Outcome) Unsolved(others []Outcome) float64 {
	for _, other := range others {
		if other.Err == nil && other.Result.Method == solver.Bishop && SameGround(o.Spec, other.Spec) && other.Result.Factor <= 1.01*o.Result.UnsolvedFactor && other.Spec.Thresholds.Warning >= o.Spec.Thresholds.Warning {
			return 0
		}
	}
	return o.Result.UnsolvedFactor
}

// SameGround says that two analyses have the same strengths, partial factors and water.
func SameGround(a, b *v1alpha1.Analysis) bool {
	return a.Drainage == b.Drainage && a.IgnoreSuction == b.IgnoreSuction && reflect.DeepEqual(a.Design, b.Design) && reflect.DeepEqual(a.Drawdown, b.Drawdown)
}

// survive turns a panic into an error. A bug that one slope's geometry finds must not stop the watch over all the others.
func survive(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("the solver failed, which is a bug: %v", fault)
	}
}

func analyze(ctx context.Context, model *solver.Model, a solver.Analysis) (result solver.Result, err error) {
	ctx, cancel := context.WithTimeout(ctx, analysisTimeout)
	defer cancel()
	defer survive(&err)
	result, err = model.Analyze(ctx, a)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("took more than %s; use fewer points or slices", analysisTimeout)
	case err == nil && math.IsNaN(result.Factor):
		err = solver.ErrNotConverged
	}
	return result, err
}

func (o *Outcome) worseThan(other *Outcome) bool {
	if a, b := o.State().Rank(), other.State().Rank(); a != b {
		return a > b
	}
	return o.Err == nil && o.Result.Factor-o.Spec.Thresholds.Critical < other.Result.Factor-other.Spec.Thresholds.Critical
}

// danger returns the worst state that the analyses which succeeded give, with thresholds raised
// by margin.
func (e *Evaluation) danger(margin float64) v1alpha1.State {
	worst := v1alpha1.Stable
	for i := range e.Outcomes {
		if o := &e.Outcomes[i]; o.Err == nil {
			worst = worse(worst, o.stateWith(margin))
		}
	}
	return worst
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

func (e *Evaluation) governing() *Outcome { return &e.Outcomes[e.Governing] }

func (e *Evaluation) describe() string {
	if e.Governing < 0 || e.governing().Err != nil {
		return "there is no factor of safety"
	}
	o := e.governing()
	relation, threshold := "at or above", o.Spec.Thresholds.Warning
	switch state := o.State(); {
	case o.Factor() == v1alpha1.MaxFactorOfSafety:
		return "nothing drives a slide"
	case state == v1alpha1.Critical:
		relation, threshold = "below", o.Spec.Thresholds.Critical
	case state == v1alpha1.Warning:
		relation = "below"
	}
	return fmt.Sprintf("%s %.3f (%s) is %s %g", o.quantity(), o.Shown(), o.Spec.Name, relation, threshold)
}

func (o *Outcome) quantity() string {
	if o.Spec.Design != nil {
		return "over-design factor"
	}
	return "factor of safety"
}

func (e *Evaluation) factor() *float64 {
	if e.Governing < 0 {
		return nil
	}
	return e.governing().rounded()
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

func worse(a, b v1alpha1.State) v1alpha1.State {
	if b.Rank() > a.Rank() {
		return b
	}
	return a
}

func better(a, b v1alpha1.State) v1alpha1.State {
	if b.Rank() < a.Rank() {
		return b
	}
	return a
}
