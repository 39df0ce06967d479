package assess

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// teller is what people have been told. The fold may change its mind about the past, and this may not.
type teller struct {
	told     []told
	standing dangers
	// current says that the last fold had its verdict, and restored that none has since a restore.
	current, restored bool
	// release and remodelled are of the edit that was restored.
	release    released
	remodelled bool
}

// told is an episode that was alerted. Until is zero while it stands.
type told struct {
	Level int       `json:"level"`
	From  time.Time `json:"from"`
	Until time.Time `json:"until,omitzero"`
}

func (t *teller) open(level int) *told {
	if i := slices.IndexFunc(t.told, func(o told) bool { return o.Level == level && o.Until.IsZero() }); i >= 0 {
		return &t.told[i]
	}
	return nil
}

// closed says that people have been told of an episode's end.
func (t *teller) closed(index int, l *level) bool {
	return slices.ContainsFunc(t.told, func(o told) bool { return !o.Until.IsZero() && o.overlaps(index, l) }) && t.open(index) == nil
}

func (o told) overlaps(index int, l *level) bool {
	return o.Level == index && !o.From.After(l.Until) && (o.Until.IsZero() || l.From.Before(o.Until) || l.From.Equal(o.From))
}

// Status remembers toldInStatus episodes, and the timeline toldInMemory.
const toldInStatus, toldInMemory = 12, 2000

func lastTold(all []told) []told { return keepTold(all, toldInStatus) }

func keepTold(all []told, most int) (kept []told) {
	for i, o := range all {
		if o.Until.IsZero() || len(all)-i <= most {
			kept = append(kept, o)
		}
	}
	return kept
}

// tellStability alerts on each danger that has begun or ended, and on those that did both unseen.
func (r *report) tellStability(ctx context.Context) {
	past, before := r.untoldPast(), v1alpha1.Stable
	var begun []int
	r.teller.told = slices.Clone(r.teller.told)
	for i, state := range levelStates {
		l, open := &r.standing.Levels[i], r.teller.open(i)
		switch {
		case open != nil:
			if before = state; !l.Held {
				open.Until = latest(l.Until, open.From.Add(time.Microsecond))
			} else if r.now.Sub(l.From) > onTime {
				open.From = earliestOf(open.From, l.From)
			}
		case l.Held:
			begun, r.teller.told = append(begun, i), append(r.teller.told, told{Level: i, From: l.From})
			r.putOnRecord(i, l.From)
		}
	}
	for _, e := range past {
		r.teller.told = append(r.teller.told, told{e.index, e.From, e.Until})
	}
	if len(r.teller.told) > toldInMemory {
		r.teller.told = keepTold(r.teller.told, toldInMemory/2)
	}

	var last *v1alpha1.Alert
	for _, i := range begun {
		// A Warning that Critical has overtaken is worth its own alert only while it is news, and that of
		// moving ground never is.
		if l := r.standing.Levels; i == 0 && len(begun) == 2 && (!l[0].From.Before(l[1].From) || r.now.Sub(l[0].From) > onTime || l[0].cause.sensor != "") {
			continue
		}
		if last != nil {
			r.raise(*last)
		}
		last = new(r.began(ctx, i))
	}
	if r.standing.held().Rank() < before.Rank() {
		last = new(r.eased(before))
	}
	if len(past) > 0 {
		last = r.addPast(ctx, last, past)
	}
	if last != nil {
		r.raise(*last)
	}
}

// putOnRecord keeps a danger that was alerted, so that it ends by its hold even if late readings
// show that it never began.
func (r *report) putOnRecord(index int, from time.Time) {
	var known dangers
	for i := range index + 1 {
		known.Levels[i] = level{Held: true, From: from}
	}
	if e := (&event{at: from, kind: knownDangers, detail: &detail{dangers: &known}}); from.After(r.marks[0].at) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.events = slices.Insert(r.events, after(r.events, from), e) // it changes nothing that is folded
	}
}

// untoldPast returns the episodes that are over and were never alerted.
func (r *report) untoldPast() []episode {
	return slices.DeleteFunc(r.over, func(e episode) bool {
		standing := r.standing.Levels[e.index]
		return (standing.Held && standing.From.Equal(e.From)) || slices.ContainsFunc(r.teller.told, func(o told) bool { return o.overlaps(e.index, &e.level) })
	})
}

// began words a danger by the present if that shows it, and otherwise by its worst moment.
func (r *report) began(ctx context.Context, index int) v1alpha1.Alert {
	l, state := &r.standing.Levels[index], levelStates[index]
	m, cause, result, when := r.present, r.found.cause, r.result, ""
	switch read := cmp.Or(r.Status.LastReadingTime, &metav1.Time{Time: r.now}).Time; {
	case r.found.danger.Rank() > state.Rank():
		return v1alpha1.Alert{Subject: v1alpha1.Stability, Reason: "Below" + string(state), State: state, Sensor: l.rose, Message: fmt.Sprintf("%s began at %s", state, words.Clock(l.From))}
	case r.found.danger != state && l.peak != nil:
		m, cause, result = l.peak, l.cause, r.grader.exact(ctx, &l.peak.water, nil)
		when = fmt.Sprintf("that was at %s, and it stands now: %s", words.Clock(m.at), r.Status.Message)
	case r.now.Sub(read) > onTime:
		when = fmt.Sprintf("it began at %s, and the last good reading is of %s", words.Clock(earliestOf(l.From, read)), words.Clock(read))
	case r.now.Sub(l.From) > onTime:
		when = "it began at " + words.Clock(l.From)
	}
	sensor := cmp.Or(cause.sensor, l.rose)
	return v1alpha1.Alert{
		Subject: v1alpha1.Stability, Reason: cmp.Or(cause.reason, "Below"+string(state)), State: state, Sensor: sensor, FactorOfSafety: result.factor,
		Message: join(describe(cause, result), r.describeReading(m, sensor), when),
	}
}

func (r *report) describeReading(m *moment, sensor string) string {
	i := r.plan.SensorIndex(sensor)
	if i < 0 || !r.plan.drivesWater(i) || math.IsNaN(m.water.values[i]) {
		return ""
	}
	return fmt.Sprintf("%s read %.5g %s", sensor, m.water.values[i], r.plan.Sensors[i].Unit)
}

func (r *report) eased(before v1alpha1.State) v1alpha1.Alert {
	l, ended := r.standing.Levels[before.Rank()-v1alpha1.Warning.Rank()], "has ended"
	alert := v1alpha1.Alert{Subject: v1alpha1.Stability, Reason: "Eased", State: r.Status.State, Sensor: l.fell}
	if alert.Resolved = r.standing.held() == v1alpha1.Stable; alert.Resolved {
		alert.Reason = "Recovered"
	}
	switch release := r.teller.release; {
	case release.text != "" && l.Until.Equal(r.now):
		alert.Reason, alert.Sensor, ended = "Released", "", "was "+release.text
	case r.now.Sub(l.Until) > onTime:
		ended = "ended at " + words.Clock(l.Until)
	}
	alert.Message = join(fmt.Sprintf("%s %s: %s", before, ended, r.Status.Message), r.describeReading(r.present, alert.Sensor))
	return alert
}

// addPast tells of the worst and latest episode that is over, in the alert about the present if there
// is one. The state is the present one, so that nobody closes a road for a danger that has passed.
func (r *report) addPast(ctx context.Context, present *v1alpha1.Alert, past []episode) *v1alpha1.Alert {
	e := slices.MaxFunc(past, func(a, b episode) int { return cmp.Or(a.index-b.index, a.From.Compare(b.From)) })
	was := &v1alpha1.Episode{State: levelStates[e.index], From: toSecond(e.From), Until: toSecond(e.Until)}
	text := fmt.Sprintf("late readings show that it was %s from %s to %s", was.State, words.Clock(e.From), words.Clock(e.Until))
	sensor := cmp.Or(e.cause.sensor, e.rose)
	if e.peak != nil {
		result := r.grader.exact(ctx, &e.peak.water, nil)
		was.FactorOfSafety = result.factor
		text += fmt.Sprintf(" (at %s, %s)", words.Clock(e.peak.at), join(describe(e.cause, result), r.describeReading(e.peak, sensor)))
	}
	alike := slices.DeleteFunc(past, func(other episode) bool { return other.index != e.index })
	if len(alike) > 1 {
		text += fmt.Sprintf(", and %d more times since %s", len(alike)-1, words.Clock(alike[0].From))
	}
	if present != nil {
		present.Past, present.Message = was, present.Message+"; "+text
		return present
	}
	return &v1alpha1.Alert{
		Subject: v1alpha1.Stability, Reason: "Was" + string(was.State), State: r.Status.State, PreviousState: worse(was.State, r.Status.State), Past: was,
		Resolved: r.standing.held() == v1alpha1.Stable, Sensor: sensor, Message: fmt.Sprintf("%s; it is %s now: %s", text, r.Status.State, r.Status.Message),
	}
}
