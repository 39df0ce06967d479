package snapshot

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// alertOnAlarms raises an alert for each cause that is new in some state, then one for all that
// have cleared. Alarms that came and went unseen are added to the last of these, or have their own.
func (b *builder) alertOnAlarms(ctx context.Context, c change) {
	// The worst goes first, and among equals the one that explains the state.
	slices.SortStableFunc(c.raised, func(x, y AnnouncedCause) int {
		return cmp.Or(cmp.Compare(y.State.Rank(), x.State.Rank()), cmp.Compare(alarm.Order(y.Cause), alarm.Order(x.Cause)))
	})
	first := len(b.Alerts)
	announced := alarm.Worst(b.Announced.Alarms)
	if i := slices.IndexFunc(c.raised, b.isNewsBeforeCritical); i >= 0 && announced == v1alpha1.Stable {
		b.alertOnRaising(ctx, c.raised[i], &announced)
		c.raised = slices.Delete(c.raised, i, i+1)
	}
	for _, cause := range c.raised {
		critical := slices.IndexFunc(b.next.Causes, func(other AnnouncedCause) bool {
			return other.Cause == cause.Cause && other.State == v1alpha1.Critical
		})
		if critical >= 0 { // the alert of Critical speaks for Warning too
			cause.Alert = b.next.Causes[critical].Alert
			b.next.Causes = append(b.next.Causes, cause)
		} else {
			b.alertOnRaising(ctx, cause, &announced)
		}
	}
	if len(c.ended) > 0 {
		b.alertOnClearing(c.ended, announced)
	}
	if len(c.unseen) > 0 {
		b.alertOnUnseen(ctx, c.unseen, len(b.Alerts) > first)
	}
}

// isNewsBeforeCritical says that a factor's Warning has been overtaken by its Critical, but only just.
func (b *builder) isNewsBeforeCritical(cause AnnouncedCause) bool {
	if cause.Cause != v1alpha1.CauseFactorOfSafety || cause.State != v1alpha1.Warning {
		return false
	}
	warning := b.firstOf(&cause)
	critical := b.firstOf(&AnnouncedCause{Cause: cause.Cause, State: v1alpha1.Critical})
	return critical != nil && warning.Since.Before(critical.Since) && b.Now.Sub(warning.Since) <= timeline.OnTime
}

// firstOf returns the alarm that stands for a cause: the earliest that the readings still show, or else the earliest.
func (b *builder) firstOf(cause *AnnouncedCause) *alarm.Alarm {
	var first *alarm.Alarm
	for i := range b.next.Alarms {
		a := &b.next.Alarms[i]
		if cause.has(a) && (first == nil || cmp.Or(cmp.Compare(a.Phase, first.Phase), a.Since.Compare(first.Since)) < 0) {
			first = a
		}
	}
	return first
}

// alertOnRaising tells of a cause. announced is the worst state that people know of, which it may raise.
func (b *builder) alertOnRaising(ctx context.Context, cause AnnouncedCause, announced *v1alpha1.State) {
	cause.OwnIncident = cause.State.Rank() <= announced.Rank()
	if !cause.OwnIncident {
		*announced = cause.State
	}
	a := b.firstOf(&cause)
	alert := v1alpha1.Alert{
		Subject: v1alpha1.Stability, State: *announced, Cause: cause.Cause, AlarmState: cause.State, OwnIncident: cause.OwnIncident,
		Sensor: a.First.Sensor,
	}
	detail, result, when := &a.Latest, b.Result, b.describeAge(a)
	if a.Phase != alarm.Shown && !a.Worst.At.IsZero() {
		detail = &a.Worst
		result = cmp.Or(b.ResultAt(ctx, detail), result)
		when = fmt.Sprintf("that was at %s, and it stands now: %s", words.Clock(detail.At), b.Status.Message)
	}
	alert.Reason = cmp.Or(detail.Reason, "Below"+string(cause.State))
	alert.FactorOfSafety = result.Factor()
	alert.Message = join(b.describe(a, detail, result), b.describeOthers(&cause, a), b.describeReading(result, alert.Sensor), when)
	if b.alarmState().Rank() > announced.Rank() {
		alert.Message = fmt.Sprintf("%s began at %s", cause.State, words.Clock(a.Since))
	}
	cause.Alert = b.raise(alert)
	b.next.Causes = append(b.next.Causes, cause)
}

// describeAge says when an alarm began, if that was not just now.
func (b *builder) describeAge(a *alarm.Alarm) string {
	if read := b.Status.LastReadingTime; read != nil && b.Now.Sub(read.Time) > timeline.OnTime {
		began := a.Since
		if read.Time.Before(began) {
			began = read.Time
		}
		return fmt.Sprintf("it began at %s, and the last good reading is of %s", words.Clock(began), words.Clock(read.Time))
	}
	if b.Now.Sub(a.Since) > timeline.OnTime {
		return "it began at " + words.Clock(a.Since)
	}
	return ""
}

// describeOthers names the further sources of a cause.
func (b *builder) describeOthers(cause *AnnouncedCause, first *alarm.Alarm) string {
	var sources []string
	for _, a := range b.next.Alarms {
		if cause.has(&a) && a.Source != first.Source {
			sources = append(sources, a.Source)
		}
	}
	if sources == nil {
		return ""
	}
	return fmt.Sprintf("also %s at %s", cause.State, strings.Join(firstFew(sources), ", "))
}

// describeReading gives the value that a sensor of water had for a result.
func (b *builder) describeReading(result *stability.Result, sensor string) string {
	i := b.Plan.SensorIndex(sensor)
	if i < 0 || !result.Water[i].Known {
		return ""
	}
	value := b.Plan.ValueAt(i, result.Water[i].Head)
	const roundingError = 1e-9
	if value > -roundingError && value < roundingError {
		value = 0
	}
	return fmt.Sprintf("%s read %.5g %s", sensor, value, b.Plan.Sensors[i].Unit)
}

// alertOnClearing tells of the causes that have ended. announced is the worst state that people know of.
func (b *builder) alertOnClearing(ended []endedCause, announced v1alpha1.State) {
	alert := v1alpha1.Alert{Subject: v1alpha1.Stability, State: b.Status.State, Cleared: &v1alpha1.Clearance{}}
	for _, e := range ended {
		cleared := v1alpha1.ClearedCause{Cause: e.Cause, State: e.State, By: string(e.last.Way), OwnIncident: e.OwnIncident}
		alert.Cleared.Causes = append(alert.Cleared.Causes, cleared)
	}
	// A person's doing leads, so that it is never taken for a recovery. After that, the worst state does.
	lead := slices.MaxFunc(ended, func(x, y endedCause) int {
		return cmp.Or(cmp.Compare(byPerson(x.last.Way), byPerson(y.last.Way)), cmp.Compare(x.State.Rank(), y.State.Rank()), x.last.Until.Compare(y.last.Until))
	})
	alert.Resolved = b.alarmState() == v1alpha1.Stable
	what := string(announced)
	switch {
	case alert.Resolved:
		alert.Reason = "Recovered"
	case b.alarmState().Rank() < announced.Rank():
		alert.Reason = "Eased"
	default:
		alert.Reason = "AlarmCleared"
		what = fmt.Sprintf("the %s for %s", lead.State, words.Cause(lead.Cause))
	}
	how := "has ended"
	switch last := &lead.last; {
	case last.Way == alarm.ByRelease:
		alert.Reason, how = "Released", "was "+describeRelease(last.Release)
	case last.Way == alarm.ByEdit:
		alert.Reason, how = "ClearedByEdit", "was cleared by an edit of spec."+strings.Join(last.Fields, " and spec.")+", and not by any change in the readings"
	case b.Now.Sub(last.Until) > timeline.OnTime && !last.Until.IsZero():
		alert.Sensor, how = last.Hold.Sensor, "ended at "+words.Clock(last.Until)
	default:
		alert.Sensor = last.Hold.Sensor
	}
	alert.Message = join(fmt.Sprintf("%s %s: %s", what, how, b.Status.Message), b.describeReading(b.Result, alert.Sensor))
	b.raise(alert)
}

func byPerson(way alarm.Way) int {
	if way == alarm.ByEvidence {
		return 0
	}
	return 1
}

func describeRelease(r *alarm.Release) string {
	if r == nil {
		return ""
	}
	return fmt.Sprintf("released by %s (%s)", r.By, r.Note)
}

// alertOnUnseen tells of the worst and latest alarm that came and went, in the last alert if there
// is one to join. The state is the present one, so that nobody closes a road for a danger that has passed.
func (b *builder) alertOnUnseen(ctx context.Context, unseen []alarm.Cleared, joinLast bool) {
	worst := slices.MaxFunc(unseen, func(x, y alarm.Cleared) int {
		return cmp.Or(cmp.Compare(x.State.Rank(), y.State.Rank()), x.Since.Compare(y.Since))
	})
	past := &v1alpha1.Episode{State: worst.State, From: toSecond(worst.Since), Until: toSecond(worst.Until)}
	text := fmt.Sprintf("late readings show that it was %s from %s to %s", past.State, words.Clock(worst.Since), words.Clock(worst.Until))
	peak := worst.Worst.Text
	if result := b.ResultAt(ctx, &worst.Worst); result != nil {
		past.FactorOfSafety = result.Factor()
		peak = join(b.describe(&worst.Alarm, &worst.Worst, result), b.describeReading(result, worst.First.Sensor))
	}
	if peak != "" {
		text += fmt.Sprintf(" (at %s, %s)", words.Clock(worst.Worst.At), peak)
	}
	alike := slices.DeleteFunc(unseen, func(other alarm.Cleared) bool { return other.State != worst.State })
	if len(alike) > 1 {
		text += fmt.Sprintf(", and %d more times since %s", len(alike)-1, words.Clock(alike[0].Since))
	}
	if joinLast {
		last := &b.Alerts[len(b.Alerts)-1]
		last.Past = past
		last.Message += "; " + text
		return
	}
	previous := past.State
	if b.Status.State.Rank() > previous.Rank() {
		previous = b.Status.State
	}
	b.raise(v1alpha1.Alert{
		Subject: v1alpha1.Stability, Reason: "Was" + string(past.State), State: b.Status.State, PreviousState: previous, Past: past,
		Resolved: b.alarmState() == v1alpha1.Stable, Sensor: worst.First.Sensor,
		Message: fmt.Sprintf("%s; it is %s now: %s", text, b.Status.State, b.Status.Message),
	})
}
