package assess

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// setting is all that the analyses depend on, beside the plan.
type setting struct {
	// values follow the order of the sensors. NaN is no reading.
	values []float64
	// gates are the shear zones that searches pass through.
	gates []solver.Gate
	// wet is as in the plan.
	wet []wetness
}

// height is the sum of the piezometers' heads, less the pools'. The greater is usually the worse.
func (p *Plan) height(s *setting) (sum float64) {
	for i, value := range s.values {
		if head := value * p.Sensors[i].HeadPerUnit; p.drivesWater(i) && !math.IsNaN(value) {
			if p.Sensors[i].Kind == sensors.LevelGauge {
				head = -head
			}
			sum += head
		}
	}
	return sum
}

// grade is what the analyses call for.
type grade struct {
	// danger is the state that they give, and cleared the best that the recovery margin allows.
	danger, cleared v1alpha1.State
	complete        bool
}

// result is what is kept of an evaluation, which is far larger.
type result struct {
	setting
	grade
	analyses  []v1alpha1.AnalysisStatus
	governing string
	factor    *float64
	// text says how the governing factor stands.
	text    string
	seepage *v1alpha1.SeepageStatus
	misfits []*float64
}

// grader grades settings with as few analyses as it can. More pressure never raises a factor, so a
// setting between two that have one grade has that grade too.
type grader struct {
	plan *Plan
	// pins are put back into the water, for the grader that asks what an edit has hidden.
	pins []latch
	// known holds the latest results, the most recently used last.
	known []*result
	// traces are of the last verdict's searches, and whole says that none of its analyses failed. proof
	// stands in for the present result during one verdict.
	traces []trace
	whole  bool
	proof  *result
}

const knownResults = 8

func (g *grader) keepLatest(most int) {
	g.known = slices.Delete(g.known, 0, max(0, len(g.known)-most))
}

// exact returns the result of a setting. If it has to run the analyses and into is not nil, it
// leaves them there.
func (g *grader) exact(ctx context.Context, s *setting, into *Verdict) *result {
	if g.proof != nil && into != nil {
		if under, over := g.compare(s, &g.proof.setting); under && over {
			return g.proof
		}
	}
	for i, r := range g.known {
		if under, over := g.compare(s, &r.setting); under && over {
			g.known = append(slices.Delete(g.known, i, i+1), r)
			return r
		}
	}
	analyses := g.plan.through(s.gates)
	e := g.plan.Evaluate(ctx, g.plan.soaking(s.wet).slopeWith(s.values, g.pins), analyses)
	r := &result{*s, grade{e.danger(0), e.danger(*g.plan.Spec.Recovery.Margin), e.Complete()}, e.Statuses(), "", e.factor(), e.describe(), e.Seepage(), g.plan.misfits(e.Model, s.values)}
	if e.Governing >= 0 {
		r.governing = e.governing().Spec.Name
	}
	if into != nil {
		into.Evaluation, into.Analyses = e, analyses
		g.traces, g.whole = tracesOf(&e, s.gates), r.complete
	}
	if ctx.Err() == nil {
		g.known = append(g.known, r)
		g.keepLatest(knownResults)
	}
	return r
}

// compare says whether a is nowhere wetter than b, and nowhere drier. A pool can do harm either way,
// so settings whose pools differ are neither.
func (g *grader) compare(a, b *setting) (under, over bool) {
	under = slices.Equal(a.gates, b.gates) && reflect.DeepEqual(a.wet, b.wet)
	over = under
	for i, value := range a.values {
		switch rise := (value - b.values[i]) * g.plan.Sensors[i].HeadPerUnit; {
		case !g.plan.drivesWater(i) || rise == 0 || math.IsNaN(value) && math.IsNaN(b.values[i]):
		case math.IsNaN(rise) || g.plan.Sensors[i].Kind == sensors.LevelGauge:
			return false, false
		default:
			under, over = under && rise < 0, over && rise > 0
		}
	}
	return under, over
}

// infer returns the one grade that what is known allows for everything from low to high, if there is one.
func (g *grader) infer(low, high *setting) (grade, bool) {
	least, most := grade{v1alpha1.Stable, v1alpha1.Stable, true}, grade{v1alpha1.Critical, v1alpha1.Critical, true}
	for _, r := range g.known {
		under, _ := g.compare(high, &r.setting)
		_, over := g.compare(low, &r.setting)
		if under && over {
			return r.grade, true
		}
		if under && r.complete {
			most.danger, most.cleared = better(most.danger, r.danger), better(most.cleared, r.cleared)
		}
		if over && r.complete {
			least.danger, least.cleared = worse(least.danger, r.danger), worse(least.cleared, r.cleared)
		}
	}
	return least, least == most
}

// grades halves a run of settings until the driest and the wettest of each part agree.
func (g *grader) grades(ctx context.Context, run []*setting) []grade {
	if low, high := g.envelope(run); low != nil {
		found, ok := g.infer(low, high)
		corners := []*setting{high, low}
		if len(run) <= 16 && slices.Equal(low.values, run[0].values) && slices.Equal(high.values, run[len(run)-1].values) {
			corners = corners[:1] // in a short rise, halving finds the crossing sooner
		}
		for _, corner := range corners {
			if !ok && len(run) != 2 {
				g.exact(ctx, corner, nil)
				found, ok = g.infer(low, high)
			}
		}
		if ok || len(run) == 1 {
			return slices.Repeat([]grade{found}, len(run))
		}
	}
	half := len(run) / 2
	return append(g.grades(ctx, run[:half]), g.grades(ctx, run[half:])...)
}

// envelope returns the lowest and the highest water that each piezometer has in a run, or nil if
// anything else differs within it.
func (g *grader) envelope(run []*setting) (low, high *setting) {
	low, high = &setting{slices.Clone(run[0].values), run[0].gates, run[0].wet}, &setting{slices.Clone(run[0].values), run[0].gates, run[0].wet}
	for _, s := range run[1:] {
		for i, value := range s.values {
			if sensor := &g.plan.Sensors[i]; sensor.Kind == sensors.Piezometer {
				if (value-low.values[i])*sensor.HeadPerUnit < 0 {
					low.values[i] = value
				}
				if (value-high.values[i])*sensor.HeadPerUnit > 0 {
					high.values[i] = value
				}
			}
		}
		if under, _ := g.compare(s, high); !under {
			return nil, nil
		}
	}
	return low, high
}
