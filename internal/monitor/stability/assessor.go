package stability

import (
	"context"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/solver"
)

// Conditions are all that the analyses depend on, beside the plan. They are never changed once made.
type Conditions struct {
	Water groundwater.Levels
	// Gates are the shear zones.
	Gates []solver.Gate
}

func (c *Conditions) equal(other *Conditions) bool {
	return slices.Equal(c.Water, other.Water) && slices.Equal(c.Gates, other.Gates)
}

// Grade is how one analysis stands against its thresholds.
type Grade struct {
	// State is what its factor gives, and WithMargin what it gives with the thresholds raised by the
	// recovery margin. Both are Unknown if there is no factor.
	State, WithMargin v1alpha1.State
}

// Grades follow the order of the plan's analyses.
type Grades []Grade

// Result is what is kept of an evaluation, which is far larger.
type Result struct {
	Conditions
	Grades Grades
	// Analyses are as status lists them, and Descriptions say how each stands.
	Analyses     []v1alpha1.AnalysisStatus
	Descriptions []string
	// Governing indexes the analysis that governs, or is -1.
	Governing int
	Seepage   *v1alpha1.SeepageStatus
	// Misfits follow the order of the sensors. It is nil for a slope whose water comes from a line.
	Misfits []*float64
	// Provisional says that no search was made, so that each factor is only an upper bound.
	Provisional bool
}

// Factor returns the governing factor of safety, or nil.
func (r *Result) Factor() *float64 {
	if r.Governing < 0 {
		return nil
	}
	return r.Analyses[r.Governing].FactorOfSafety
}

// Describe says how the governing factor stands.
func (r *Result) Describe() string {
	if r.Governing < 0 {
		return "there is no factor of safety"
	}
	return r.Descriptions[r.Governing]
}

// Complete says that every analysis has a factor.
func (r *Result) Complete() bool { return r.Grades.Complete() }

// Complete says that every analysis has a factor.
func (g Grades) Complete() bool {
	return len(g) > 0 && !slices.ContainsFunc(g, func(grade Grade) bool { return grade.State == v1alpha1.Unknown })
}

// Assessor works out one plan's factors with as few searches as it can. More pressure never raises
// a factor, so conditions that lie between two with the same grades have those grades too.
type Assessor struct {
	plan *model.Plan
	// known holds the latest results, the most recently used last.
	known []*Result
	// retained are the critical surfaces of the last search of the present, whose result is present.
	retained []retainedSurface
	present  *Result
}

// NewAssessor returns an assessor that knows nothing yet.
func NewAssessor(plan *model.Plan) *Assessor { return &Assessor{plan: plan} }

const mostKnown = 8

// Keep lets go of all but the latest few results.
func (a *Assessor) Keep(results int) {
	a.known = slices.Delete(a.known, 0, max(0, len(a.known)-results))
}

// Known returns the result of some conditions if it needs no search, or else nil.
func (a *Assessor) Known(c *Conditions) *Result {
	i := slices.IndexFunc(a.known, func(r *Result) bool { return r.equal(c) })
	if i < 0 {
		return nil
	}
	result := a.known[i]
	a.known = append(slices.Delete(a.known, i, i+1), result)
	return result
}

// Assess returns the result of some conditions.
func (a *Assessor) Assess(ctx context.Context, c *Conditions) *Result {
	if result := a.Known(c); result != nil {
		return result
	}
	result, _ := a.search(ctx, c)
	return result
}

// AssessPresent is like Assess, and retains the critical surfaces for [Assessor.Bound]. It also
// returns the whole evaluation, or nil if no search was needed.
func (a *Assessor) AssessPresent(ctx context.Context, c *Conditions) (*Result, *Evaluation) {
	if result := a.Known(c); result != nil {
		return result, nil
	}
	result, evaluation := a.search(ctx, c)
	a.present = result
	a.retained = retain(evaluation)
	return result, evaluation
}

func (a *Assessor) search(ctx context.Context, c *Conditions) (*Result, *Evaluation) {
	evaluation := Evaluate(ctx, a.plan, a.plan.SlopeWith(c.Water), withGates(a.plan, c.Gates))
	result := &Result{
		Conditions: *c,
		Analyses:   evaluation.Statuses(),
		Governing:  evaluation.Governing,
		Seepage:    evaluation.Seepage(),
		Misfits:    a.misfits(evaluation.Model, c.Water),
	}
	for i := range evaluation.Outcomes {
		outcome := &evaluation.Outcomes[i]
		result.Grades = append(result.Grades, Grade{State: outcome.State(), WithMargin: outcome.stateWith(*a.plan.Spec.Recovery.Margin)})
		result.Descriptions = append(result.Descriptions, outcome.describe())
	}
	if ctx.Err() == nil {
		a.known = append(a.known, result)
		a.Keep(mostKnown)
	}
	return result, &evaluation
}

func (a *Assessor) misfits(section *solver.Model, water groundwater.Levels) []*float64 {
	if !a.plan.SolvesWater() {
		return nil
	}
	misfits := make([]*float64, len(water))
	for i, level := range water {
		if !level.Known {
			continue
		}
		if misfit := a.plan.Misfit(section, i, a.plan.ValueAt(i, level.Head)); !math.IsNaN(misfit) {
			misfits[i] = new(math.Round(1000*misfit) / 1000)
		}
	}
	return misfits
}

// Grade returns the grades of some conditions.
func (a *Assessor) Grade(ctx context.Context, c *Conditions) Grades {
	if grades, proved := a.Infer(c); proved {
		return grades
	}
	return a.Assess(ctx, c).Grades
}

// Infer returns the grades of some conditions, if earlier results prove them.
func (a *Assessor) Infer(c *Conditions) (grades Grades, proved bool) { return a.inferBetween(c, c) }

func (a *Assessor) noWetter(c, than *Conditions) bool {
	return slices.Equal(c.Gates, than.Gates) && a.plan.Groundwater.NoWetter(c.Water, than.Water)
}

// inferBetween returns the grades of all conditions from the driest to the wettest, if earlier
// results prove that they are the same.
func (a *Assessor) inferBetween(driest, wettest *Conditions) (grades Grades, proved bool) {
	atLeast := slices.Repeat(Grades{{State: v1alpha1.Stable, WithMargin: v1alpha1.Stable}}, len(a.plan.Analyses))
	atMost := slices.Repeat(Grades{{State: v1alpha1.Critical, WithMargin: v1alpha1.Critical}}, len(a.plan.Analyses))
	for _, known := range a.known {
		isWetter := a.noWetter(wettest, &known.Conditions)
		isDrier := a.noWetter(&known.Conditions, driest)
		if isWetter && isDrier {
			return known.Grades, true
		}
		if !known.Complete() {
			continue
		}
		for i, grade := range known.Grades {
			if isWetter {
				atMost[i] = Grade{State: better(atMost[i].State, grade.State), WithMargin: better(atMost[i].WithMargin, grade.WithMargin)}
			}
			if isDrier {
				atLeast[i] = Grade{State: worse(atLeast[i].State, grade.State), WithMargin: worse(atLeast[i].WithMargin, grade.WithMargin)}
			}
		}
	}
	return atLeast, len(atLeast) > 0 && slices.Equal(atLeast, atMost)
}

// GradeRun returns the grades of each of a run of conditions. It halves the run until the driest
// and the wettest water of each part have the same grades.
func (a *Assessor) GradeRun(ctx context.Context, run []*Conditions) []Grades {
	if len(run) == 1 {
		return []Grades{a.Grade(ctx, run[0])}
	}
	if grades, alike := a.gradeTogether(ctx, run); alike {
		return slices.Repeat([]Grades{grades}, len(run))
	}
	half := len(run) / 2
	return append(a.GradeRun(ctx, run[:half]), a.GradeRun(ctx, run[half:])...)
}

// shortRun is a length up to which halving a steady rise finds its crossing sooner than a search of its driest end.
const shortRun = 16

func (a *Assessor) gradeTogether(ctx context.Context, run []*Conditions) (grades Grades, alike bool) {
	driest, wettest := a.envelope(run)
	if driest == nil {
		return nil, false
	}
	corners := []*Conditions{wettest, driest}
	switch {
	case len(run) == 2:
		corners = nil // each of the two costs no more than a corner
	case len(run) <= shortRun && driest.equal(run[0]) && wettest.equal(run[len(run)-1]):
		corners = corners[:1]
	}
	grades, alike = a.inferBetween(driest, wettest)
	for _, corner := range corners {
		if alike {
			break
		}
		a.Assess(ctx, corner)
		grades, alike = a.inferBetween(driest, wettest)
	}
	return grades, alike
}

// envelope returns nil if anything but the piezometers' heads differs within a run.
func (a *Assessor) envelope(run []*Conditions) (driest, wettest *Conditions) {
	gates := run[0].Gates
	water := make([]groundwater.Levels, len(run))
	for i, c := range run {
		if !slices.Equal(c.Gates, gates) {
			return nil, nil
		}
		water[i] = c.Water
	}
	low, high := a.plan.Groundwater.Envelope(water)
	if low == nil && len(run[0].Water) > 0 {
		return nil, nil
	}
	return &Conditions{Water: low, Gates: gates}, &Conditions{Water: high, Gates: gates}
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
