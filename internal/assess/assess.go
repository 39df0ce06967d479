package assess

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Facts are all that a verdict depends on.
type Facts struct {
	Plan     *Plan
	Readings sensors.Snapshot
	// Previous is the last verdict, or zero before the first.
	Previous v1alpha1.SlopeStatus
	Now      time.Time
	// Known is an earlier verdict of the same plan. If its water and shear zones are the same,
	// its analyses are not run again, which a replay of a long record needs.
	Known *Verdict
}

// Verdict is the outcome of [Assess].
type Verdict struct {
	Status v1alpha1.SlopeStatus
	// Alerts are those that this verdict raises, in order. Status lists them too.
	Alerts []v1alpha1.Alert
	// Evaluation is that of the latest readings, whose values follow the order of the sensors.
	Evaluation
	Values []float64
	// Analyses are the plan's, bound to the shear zones found.
	Analyses []solver.Analysis
	// Low has the time, state and factors of the worst moment since the last verdict, if it was
	// worse than the present.
	Low *v1alpha1.SlopeStatus
	// RecheckAt is when the verdict could change with no new reading, or zero if it cannot.
	RecheckAt time.Time
}

// Assess judges a slope. It depends on nothing but its facts.
func Assess(ctx context.Context, facts Facts) Verdict {
	j := judge{Facts: facts, held: v1alpha1.Stable, reported: facts.Previous.State, improving: facts.Previous.Improving.DeepCopy()}
	if facts.Previous.State.Rank() > v1alpha1.Unknown.Rank() {
		j.held = facts.Previous.State
	}
	j.Status.ObservedGeneration = facts.Plan.Generation
	j.readSensors()
	j.Analyses = j.Plan.ThroughZones(&j.Status)
	j.Evaluation = j.evaluate(ctx, j.Values)
	j.Status.Analyses = j.Statuses()
	present := j.finding(j.Evaluation, j.Values, j.newest)
	j.judgeMoments(ctx, present)
	j.noteLow(present)
	j.worsen(present.with(j.fastest))
	present = present.with(j.moving)
	j.improve(present)
	j.conclude(present)
	return j.Verdict
}

// judge holds the working of one verdict.
type judge struct {
	Facts
	Verdict
	// held is the danger in force: Stable, Warning or Critical. reported is the state as of the
	// last alert, or of the last verdict.
	held, reported v1alpha1.State
	improving      *v1alpha1.Improvement
	// newest is the time of the newest reading, and deaf says that a sensor which bears on the
	// state has none that is fresh.
	newest time.Time
	deaf   bool
	// moving is the worst movement now, and fastest the worst since the last verdict.
	moving, fastest motion
	// lowest is the worst of the moments judged.
	lowest *finding
}

// finding is what the slope looked like at one time.
type finding struct {
	Evaluation
	at     time.Time
	values []float64
	// danger is the state that it calls for; cleared is the best state that it would allow, given
	// the recovery margin.
	danger, cleared v1alpha1.State
	// motion is set when movement, not the factor, gives the danger.
	motion *motion
}

func (j *judge) evaluate(ctx context.Context, values []float64) Evaluation {
	slope := j.Plan.SlopeAt(values)
	if k := j.Known; k != nil && reflect.DeepEqual(k.Analyses, j.Analyses) && reflect.DeepEqual(j.Plan.SlopeAt(k.Values).Water, slope.Water) {
		return k.Evaluation
	}
	return j.Plan.Evaluate(ctx, slope, j.Analyses)
}

func (j *judge) finding(e Evaluation, values []float64, at time.Time) finding {
	if at.IsZero() || at.After(j.Now) {
		at = j.Now
	}
	return finding{Evaluation: e, at: at, values: values, danger: e.danger(0), cleared: e.danger(*j.Plan.Spec.Recovery.Margin)}
}

// worsen reports a worse state at once.
func (j *judge) worsen(f finding) {
	if f.danger.Rank() > j.held.Rank() {
		j.held, j.improving = f.danger, nil
		j.raiseWorse(f)
	}
}

// trackImprovement starts, keeps or abandons the wait for a better state. Only a complete picture
// counts: silence or a failed analysis is never the reason that a danger ends.
func (j *judge) trackImprovement(f finding) {
	switch {
	case j.deaf || !f.Complete() || f.cleared.Rank() >= j.held.Rank():
		j.improving = nil
	case j.improving == nil:
		j.improving = &v1alpha1.Improvement{State: f.cleared, Since: metav1.NewTime(f.at)}
	default:
		j.improving.State = worse(j.improving.State, f.cleared)
	}
}

// improve reports a better state once it has lasted for the hold. An engineer's edit that clears
// the danger needs no hold, since it cannot flap.
func (j *judge) improve(f finding) {
	edited := j.Previous.ObservedGeneration != j.Plan.Generation && j.Previous.Improving == nil && j.readingsUnchanged()
	before := j.held
	for j.trackImprovement(f); j.improving != nil; j.trackImprovement(f) {
		if due := j.improving.Since.Add(j.Plan.hold); j.Now.Before(due) && !edited {
			j.recheckBy(due)
			break
		}
		j.held, j.improving = j.improving.State, nil
	}
	if j.held != before {
		j.raiseBetter(f, before)
	}
}

func (j *judge) recheckBy(t time.Time) {
	if j.RecheckAt.IsZero() || t.Before(j.RecheckAt) {
		j.RecheckAt = t
	}
}

// state is the danger in force, or Unknown in place of a Stable that cannot be vouched for.
func (j *judge) state() v1alpha1.State {
	unheard := slices.ContainsFunc(j.Status.Sensors, func(s v1alpha1.SensorStatus) bool {
		return s.Health != v1alpha1.Healthy && s.Health != v1alpha1.OutOfService
	})
	if unheard || !j.Complete() {
		return worse(j.held, v1alpha1.Unknown)
	}
	return j.held
}

func (j *judge) conclude(f finding) {
	s := &j.Status
	s.State, s.Improving, s.FactorOfSafety = j.state(), j.improving, f.factor()
	s.AssessedTime = new(metav1.NewMicroTime(j.Now))
	if f.Governing >= 0 {
		s.GoverningAnalysis = f.governing().Spec.Name
	}
	if s.Since = j.Previous.Since; s.State != j.Previous.State || len(j.Alerts) > 0 {
		s.Since = nil
	}
	s.Since = cmp.Or(s.Since, new(metav1.NewTime(j.Now)))
	j.setConditions()
	j.setContradiction()
	s.Message = j.explain(f)
	j.raiseMonitoring(f)
	s.Alerts = KeepRecent(slices.Concat(j.Previous.Alerts, j.Alerts))
}
