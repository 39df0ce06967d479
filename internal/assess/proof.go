package assess

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Any one surface under a threshold proves the danger, and the last critical one costs about a tenth of a
// search. So when many slopes worsen at once, each is alerted on such a proof and searched afterwards. A
// proof only ever begins a danger, and the next fold goes over its moments again in full.

// haste is a timeline's part in that.
type haste struct {
	// asked is the caller's wish for the next verdict, and now is set while that may be granted.
	asked bool
	now   time.Time
	// unsearched is the first moment that the last verdict passed over, or zero.
	unsearched time.Time
	// putOff says that it passed over them all, for want of a proof.
	putOff bool
}

// Hurry lets the next verdict rest on a proof, or be put off if there is none. Its Unsearched then says that another is due.
func (t *Timeline) Hurry() { t.haste.asked = true }

// Searching says that a status rests on a proof, so that its factor is only an upper bound.
func Searching(status *v1alpha1.SlopeStatus) bool {
	return meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionProvisional)
}

// trace is where a search found its minimum.
type trace struct {
	analysis  int
	factor    float64
	surface   solver.Surface
	toe, head solver.Point
	gates     []solver.Gate
}

var tracedMethods = []solver.Method{solver.Ordinary, solver.Bishop, solver.Janbu, solver.JanbuCorrected, solver.Spencer, solver.MorgensternPrice}

func tracesOf(e *Evaluation, gates []solver.Gate) (traces []trace) {
	for i := range e.Outcomes {
		o := &e.Outcomes[i]
		if _, searched := o.Analysis.Surface.(solver.Search); searched && o.Err == nil && len(o.Result.Surface) > 1 && slices.Contains(tracedMethods, o.Result.Method) {
			t := trace{i, o.Factor(), solver.Polyline(o.Result.Surface), o.Result.Toe, o.Result.Head, gates}
			if o.Result.Circle != nil {
				t.surface = *o.Result.Circle
			}
			traces = append(traces, t)
		}
	}
	return traces
}

// proofMargin leaves a factor that is barely under its threshold to the search, which may miss that very surface.
const proofMargin = 1.01

// retrace solves a trace's surface in a model, or returns nil.
func (g *grader) retrace(ctx context.Context, model *solver.Model, t trace) *Outcome {
	o := &Outcome{Spec: &g.plan.Spec.Analyses[t.analysis], Analysis: g.plan.Analyses[t.analysis]}
	o.Analysis.Surface = t.surface
	o.Result, o.Err = analyze(ctx, model, o.Analysis)
	// A circle may cut off a second mass, which the search's limits rule out.
	if o.Err != nil || math.Abs(o.Result.Toe.X-t.toe.X)+math.Abs(o.Result.Head.X-t.head.X) > o.Result.Length/1000 {
		return nil
	}
	return o
}

// follow solves a trace. Water that has lowered its factor to near the next threshold may well have moved the
// critical surface, so then a quick search of circles looks for a lower one.
func (g *grader) follow(ctx context.Context, model *solver.Model, t trace, told v1alpha1.State) *Outcome {
	o, a := g.retrace(ctx, model, t), g.plan.through(t.gates)[t.analysis]
	if o == nil {
		return nil
	}
	next := o.Spec.Thresholds.Warning
	if told == v1alpha1.Warning {
		next = o.Spec.Thresholds.Critical
	}
	search, _ := a.Surface.(solver.Search)
	if factor := o.Factor(); factor*proofMargin < next || factor > 1.25*next || factor > 0.99*t.factor || search.Shape == solver.NonCircular {
		return o
	}
	search.Quick, search.Near = true, []solver.Result{o.Result}
	a.Surface = search
	if r, err := analyze(ctx, model, a); err == nil && r.Circle != nil {
		t.surface, t.toe, t.head = *r.Circle, r.Toe, r.Head
		if lower := g.retrace(ctx, model, t); lower != nil && lower.Factor() < o.Factor() {
			return lower
		}
	}
	return o
}

// prove returns the worst that the traces show of a setting, or nil if that is no danger.
func (g *grader) prove(ctx context.Context, s *setting, told v1alpha1.State) *result {
	model, err := g.plan.Model(g.plan.soaking(s.wet).slopeWith(s.values, nil))
	if err != nil {
		return nil
	}
	var proof *result
	for _, t := range g.traces {
		if !slices.Equal(t.gates, s.gates) {
			continue
		}
		o := g.follow(ctx, model, t, told)
		if o == nil {
			continue
		}
		factor := math.Ceil(o.Factor()*1000) / 1000
		o.Result.Factor *= proofMargin
		state, threshold := o.State(), o.Spec.Thresholds.Warning
		if state == v1alpha1.Stable || proof != nil && state.Rank() <= proof.danger.Rank() {
			continue
		} else if state == v1alpha1.Critical {
			threshold = o.Spec.Thresholds.Critical
		}
		proof = &result{setting: *s, grade: grade{state, v1alpha1.Critical, true}, governing: o.Spec.Name, factor: &factor,
			text: fmt.Sprintf("%s is at most %.3f (%s), which is below %g", o.quantity(), factor, o.Spec.Name, threshold)}
		for _, a := range g.plan.Spec.Analyses {
			proof.analyses = append(proof.analyses, v1alpha1.AnalysisStatus{Name: a.Name, Method: a.Method, State: v1alpha1.Unknown})
		}
		proof.analyses[t.analysis].State, proof.analyses[t.analysis].FactorOfSafety = state, &factor
	}
	return proof
}

// hasten deals with the last events of a fold in a hurry, and says whether it could. It judges only their last
// moment, by a proof, or with nothing to prove puts them all off. before is the head from before them.
func (t *Timeline) hasten(ctx context.Context, before *state, events []*event, moments []*moment) bool {
	s, last, told := t.head, moments[len(moments)-1], t.teller.standing.held()
	dangers, wettest := s.dangers, last
	for _, m := range moments {
		if m.rapid != nil || m.doubted != nil || max(rank(m.motion.danger), rank(m.spill.danger)) > rank(told) || t.haste.now.Sub(m.at) > onTime {
			return false
		}
		if t.plan.height(&m.water) > t.plan.height(&wettest.water) {
			wettest = m
		}
		for _, known := range m.known {
			dangers.merge(known)
		}
	}
	var proof *result
	if told != v1alpha1.Critical {
		proof = t.grader.prove(ctx, &wettest.water, told)
	}
	if proof == nil || proof.danger.Rank() <= told.Rank() {
		for _, e := range events {
			e.folded = false
		}
		t.head, t.haste.putOff, t.haste.unsearched = before, true, moments[0].at
		return true
	}
	easing := slices.ContainsFunc(dangers.Levels[:], func(l level) bool { return !l.ClearSince.IsZero() })
	// A proof would put a gap among the analyses out of sight.
	if easing || wettest != last || !last.live || dangers.held().Rank() > told.Rank() || !t.grader.whole {
		return false
	}
	if before.folded > t.marks[len(t.marks)-1].folded {
		t.marks = append(t.marks, before)
	}
	s.dangers, t.grader.proof, t.haste.unsearched = dangers, proof, moments[0].at
	t.ended = s.step(t.plan, last, s.last, func() finding { return t.apply(ctx, last, proof.grade) }, t.ended)
	s.last = last
	return true
}
