package assess

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// report turns the head of the fold into a status, as of now.
type report struct {
	*Timeline
	*Verdict
	previous *v1alpha1.SlopeStatus
	now      time.Time

	// present is the head with time run on to now, and result and found what it calls for.
	present *moment
	result  *result
	found   finding
	// standing are the dangers in force, and over those that have ended since the last verdict.
	standing dangers
	over     []episode
	// reported is the state as of the last alert, or of the last verdict.
	reported v1alpha1.State
}

// look runs time on from the last event. It changes nothing, since a reading may yet come from within that time.
func (r *report) look(ctx context.Context) {
	r.present = &moment{at: latest(r.now, r.head.at)}
	r.head.describe(r.plan, r.present)
	r.result = r.grader.exact(ctx, &r.present.water, r.Verdict)
	r.found = r.apply(ctx, r.present, r.result.grade)
	r.standing = r.head.dangers
	r.over = r.standing.elapse(r.present.at, r.present.staleAt, r.plan.hold, slices.Clone(r.ended))
	for i := range slices.Backward(levelStates[:]) {
		l := &r.standing.Levels[i]
		if l.Held || l.Until.IsZero() || r.teller.closed(i, l) {
			continue
		}
		if r.now.Before(r.vouched(l, l.Until)) || (i == 0 && r.standing.Levels[1].Held) {
			l.Held, l.ClearSince, l.Until, r.standing.Latches = true, l.Until.Add(-r.plan.hold), time.Time{}, r.head.Latches
		}
	}
}

// vouched returns when, by our clock, the sensors that began a hold will have seen it through: at a
// reading from its end or later, or once they have been as long without one as their last took to
// come. So neither a slow clock nor a late upload shortens it.
func (r *report) vouched(l *level, due time.Time) (at time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, name := range l.Witnesses {
		if h := r.heard[name]; h != nil && h.newest.Before(due) {
			at = latest(at, due.Add(h.lag))
		}
	}
	return at
}

// ends returns when a danger whose hold has begun will end.
func (r *report) ends(l *level) time.Time {
	due := l.ClearSince.Add(r.plan.hold)
	return latest(due, r.vouched(l, due))
}

// urgent says that a danger has just begun, which no upload may hold up.
func (r *report) urgent() bool {
	for i, l := range r.standing.Levels {
		if l.Held && r.teller.open(i) == nil && r.now.Sub(l.From) <= onTime {
			return true
		}
	}
	return false
}

func (r *report) write(ctx context.Context) {
	s := &r.Status
	s.ObservedGeneration, s.AssessedTime = r.plan.Generation, new(metav1.NewMicroTime(r.now))
	s.Analyses, s.GoverningAnalysis, s.FactorOfSafety = r.result.analyses, r.result.governing, r.result.factor
	r.Values, r.reported = r.present.water.values, r.previous.State
	r.writeSensors()
	s.Seepage = r.result.seepage
	for i, misfit := range r.result.misfits {
		s.Sensors[i].Misfit = misfit
	}
	s.State = r.standing.held()
	if !r.result.complete || len(unjudged(s)) > 0 || slices.ContainsFunc(s.Sensors, func(s v1alpha1.SensorStatus) bool {
		return s.Health != v1alpha1.Healthy && s.Health != v1alpha1.OutOfService || s.Movement != nil && s.Movement.Caveat == backwards
	}) {
		s.State = worse(s.State, v1alpha1.Unknown)
	}
	for i := range r.standing.Levels {
		if l := &r.standing.Levels[i]; l.Held && !l.ClearSince.IsZero() {
			s.Improving = &v1alpha1.Improvement{State: cmp.Or(s.Improving, &v1alpha1.Improvement{State: []v1alpha1.State{v1alpha1.Stable, v1alpha1.Warning}[i]}).State, Since: toSecond(l.ClearSince)}
			r.recheckBy(latest(r.ends(l), r.now.Add(time.Millisecond)))
		}
	}
	for _, l := range r.standing.Latches {
		s.Latches = append(s.Latches, v1alpha1.Latch{Sensor: l.Sensor, Reason: l.Reason, Since: toSecond(l.Since), Message: l.Message})
	}
	r.setConditions()
	r.setContradiction()
	s.Message = r.explain()
	r.tellStability(ctx)
	if s.Since = r.previous.Since; s.State != r.previous.State || s.Since == nil {
		s.Since = new(metav1.NewTime(r.now))
	}
	r.tellMonitoring()
	s.Alerts = KeepRecent(slices.Concat(r.previous.Alerts, r.Alerts))
	r.teller = teller{told: r.teller.told, standing: r.standing, current: true}
	r.ended = nil
}

// explain says in a sentence why the slope is in its state.
func (r *report) explain() string {
	ready, held, f := meta.FindStatusCondition(r.Status.Conditions, v1alpha1.ConditionReady), r.standing.held(), r.found
	switch {
	case r.Status.State == v1alpha1.Unknown:
		return ready.Message
	case f.danger == held:
		return describe(f.cause, r.result)
	case r.Status.Improving != nil:
		return fmt.Sprintf("%s; %s ends at %s if that lasts", describe(f.cause, r.result), held, words.Clock(r.ends(&r.standing.Levels[held.Rank()-v1alpha1.Warning.Rank()])))
	case f.holder.text != "" && f.holder.reason == "" && f.cleared.Rank() >= held.Rank():
		return fmt.Sprintf("%s, which is no recovery, so %s stands until a release; %s", f.holder.text, held, r.result.text)
	case f.blind:
		return fmt.Sprintf("%s stands, because %s", held, ready.Message)
	}
	return fmt.Sprintf("%s, but %s ends only %g above its threshold", describe(f.cause, r.result), held, *r.plan.Spec.Recovery.Margin)
}

// describe leads with whatever outranks the calculation.
func describe(cause call, r *result) string {
	if cause.text != "" {
		return cause.text + "; " + r.text
	}
	return r.text
}
