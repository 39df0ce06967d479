package snapshot

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// listed returns each cause and source once, at its worst state. The first explains the slope's state.
func (b *builder) listed() []alarm.Alarm {
	alarms := slices.Clone(b.next.Alarms)
	slices.SortStableFunc(alarms, func(x, y alarm.Alarm) int {
		return cmp.Or(
			cmp.Compare(y.State.Rank(), x.State.Rank()),
			cmp.Compare(nearnessToClearing(&x), nearnessToClearing(&y)),
			cmp.Compare(alarm.Order(y.Cause), alarm.Order(x.Cause)),
			cmp.Compare(y.Latest.Severity, x.Latest.Severity),
		)
	})
	var listed []alarm.Alarm
	for _, a := range alarms {
		if !slices.ContainsFunc(listed, func(worse alarm.Alarm) bool { return worse.Key == a.Key }) {
			listed = append(listed, a)
		}
	}
	return listed
}

func nearnessToClearing(a *alarm.Alarm) int {
	switch {
	case a.Phase == alarm.Shown && a.Obstacle.Kind != alarm.StillShown:
		return 0
	case a.Obstacle.Kind == alarm.Latched || a.Obstacle.Former:
		return 1
	case !a.Hold.Running():
		return 2
	}
	return 3
}

func (b *builder) writeAlarms() {
	for _, a := range b.listed() {
		entry := v1alpha1.Alarm{ID: a.ID, Cause: a.Cause, Source: a.Source, State: a.State, Since: toSecond(a.Since), ClearsWhen: b.clearsWhen(&a)}
		entry.Message = b.describeAlone(&a)
		if i := slices.IndexFunc(b.next.Causes, func(c AnnouncedCause) bool { return c.has(&a) }); i >= 0 {
			entry.Alert = b.next.Causes[i].Alert
			entry.OwnIncident = b.next.Causes[i].OwnIncident
		}
		b.Status.Alarms = append(b.Status.Alarms, entry)
	}
}

// describeAlone says what an alarm's source shows now. Of rapid movement it says when that was.
func (b *builder) describeAlone(a *alarm.Alarm) string {
	switch a.Cause {
	case v1alpha1.CauseFactorOfSafety:
		return join(a.Latest.Text, describeAnalysis(b.Result, a.Source))
	case v1alpha1.CauseRapidMovement:
		return describeRapid(a)
	}
	return a.Latest.Text
}

func describeRapid(a *alarm.Alarm) string {
	return fmt.Sprintf("%s moved rapidly at %s", a.Source, words.Clock(a.Since))
}

func describeAnalysis(result *stability.Result, name string) string {
	if i := slices.IndexFunc(result.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.Name == name }); i >= 0 {
		return result.Descriptions[i]
	}
	return ""
}

// describe leads with what outranks the calculation, and ends with the factor of safety.
func (b *builder) describe(a *alarm.Alarm, detail *alarm.Detail, result *stability.Result) string {
	if result.Provisional && result.Governing < 0 {
		return detail.Text
	}
	if a.Cause == v1alpha1.CauseRapidMovement {
		return join(describeRapid(a), result.Describe())
	}
	return join(detail.Text, result.Describe())
}

// clearsWhen says in a sentence what an alarm needs in order to clear.
func (b *builder) clearsWhen(a *alarm.Alarm) string {
	const release = "a named person must release it"
	latches := b.latchesOf(a)
	switch obstacle := a.Obstacle; {
	case a.Hold.Running() && b.Unread:
		return "InfluxDB must answer, or every sensor must give a new reading"
	case a.Hold.Running():
		return "the readings must stay as they are until " + words.Clock(a.Hold.Ends)
	case len(a.Latches) > 0:
		return fmt.Sprintf("%s, because %s", release, a.Latches[0].Message)
	case obstacle.Kind == alarm.Latched:
		return release + ", because ground that has collapsed stops too"
	case latches != nil:
		return fmt.Sprintf("%s, with the instruments as they were before %s; or else %s", b.describeEvidence(a), latches[0].Message, release)
	case obstacle.Former:
		return fmt.Sprintf("%s, with the instruments as they were before they were edited; or else %s", b.describeEvidence(a), release)
	case obstacle.Kind == alarm.FailedInstrument:
		return fmt.Sprintf("%s must give fresh, valid readings, and %s; or else %s", obstacle.Instrument, b.describeEvidence(a), release)
	case obstacle.Kind == alarm.NoResult && !b.Result.Provisional:
		return "every analysis must run again, and " + b.describeEvidence(a)
	}
	return b.describeEvidence(a)
}

func (b *builder) describeEvidence(a *alarm.Alarm) string {
	evidence := alarm.CauseNamed(a.Cause).Evidence
	spec := &b.Plan.Spec
	if i := slices.IndexFunc(spec.Analyses, func(an v1alpha1.Analysis) bool { return an.Name == a.Source }); i >= 0 && a.Cause == v1alpha1.CauseFactorOfSafety {
		threshold := spec.Analyses[i].Thresholds.Warning
		if a.State == v1alpha1.Critical {
			threshold = spec.Analyses[i].Thresholds.Critical
		}
		evidence = fmt.Sprintf("the factor must stay at %.4g or more", threshold+*spec.Recovery.Margin)
	}
	// The ground has a longer wait of its own, which its velocity sets.
	ofMovement := a.Cause == v1alpha1.CauseMovement || a.Cause == v1alpha1.CauseFailureForecast
	if b.Plan.Hold == 0 || ofMovement {
		return evidence
	}
	return fmt.Sprintf("%s for %s", evidence, spec.Recovery.Hold)
}

// latchesOf returns what keeps an alarm active that the present readings do not, in the released form.
func (b *builder) latchesOf(a *alarm.Alarm) []alarm.Latch {
	latches := slices.Clone(a.Latches)
	if a.Cause == v1alpha1.CauseRapidMovement {
		return append([]alarm.Latch{{Sensor: a.Source, Reason: string(a.Cause), Since: a.Since, Message: describeRapid(a)}}, latches...)
	}
	for _, edit := range b.EditsOf(a) {
		latch := alarm.Latch{Sensor: edit.Sensor, Reason: timeline.SensorRecalibrated, Since: edit.At}
		latch.Message = fmt.Sprintf("%s was edited at %s", edit.Sensor, words.Clock(edit.At))
		if edit.Withdrawn {
			latch.Reason = timeline.SensorWithdrawn
			latch.Message = fmt.Sprintf("%s was taken out of service at %s", edit.Sensor, words.Clock(edit.At))
		}
		latches = append(latches, latch)
	}
	return latches
}

func (b *builder) writeLatches() {
	for _, a := range b.next.Alarms {
		for _, latch := range b.latchesOf(&a) {
			listed := slices.ContainsFunc(b.Status.Latches, func(l v1alpha1.Latch) bool { return l.Sensor == latch.Sensor && l.Reason == latch.Reason })
			if !listed {
				b.Status.Latches = append(b.Status.Latches, v1alpha1.Latch{Sensor: latch.Sensor, Reason: latch.Reason, Since: toSecond(latch.Since), Message: latch.Message})
			}
		}
	}
}

// holdOf returns the last hold to end among the alarms in a state, or nil if one of them has none.
func (b *builder) holdOf(state v1alpha1.State) *alarm.Hold {
	var last *alarm.Hold
	for i := range b.next.Alarms {
		a := &b.next.Alarms[i]
		switch {
		case a.State != state:
		case !a.Hold.Running():
			return nil
		case last == nil || a.Hold.Ends.After(last.Ends):
			last = &a.Hold
		}
	}
	return last
}

func (b *builder) writeImprovement() {
	for _, a := range b.next.Alarms {
		b.recheckBy(a.Hold.Ends)
	}
	hold := b.holdOf(b.alarmState())
	if hold == nil {
		return
	}
	b.Status.Improving = &v1alpha1.Improvement{State: v1alpha1.Stable, Since: toSecond(hold.Since)}
	if slices.ContainsFunc(b.next.Alarms, func(a alarm.Alarm) bool { return !a.Hold.Running() }) {
		b.Status.Improving.State = v1alpha1.Warning
	}
}

// explain says in a sentence why the slope is in its state.
func (b *builder) explain() string {
	ready := meta.FindStatusCondition(b.Status.Conditions, v1alpha1.ConditionReady)
	state := b.Status.State
	switch state {
	case v1alpha1.Unknown:
		return ready.Message
	case v1alpha1.Stable:
		return b.Result.Describe()
	}
	a := &b.listed()[0]
	now := b.describe(a, &a.Latest, b.Result)
	latches := b.latchesOf(a)
	switch {
	case nearnessToClearing(a) == 0 && latches != nil && a.Obstacle.Kind == alarm.FailedInstrument && !a.Obstacle.Former:
		// The present factor lacks a reading, and may look safe for that reason alone.
		return fmt.Sprintf("%s, which is no recovery, so %s stands; %s", latches[0].Message, state, ready.Message)
	case nearnessToClearing(a) == 0 && a.Obstacle.Kind != alarm.NoResult:
		return now
	case a.Hold.Running():
		return fmt.Sprintf("%s; %s ends at %s if that lasts", now, state, words.Clock(b.holdOf(state).Ends))
	case a.Cause == v1alpha1.CauseRapidMovement:
		return fmt.Sprintf("%s, so %s stands until a release; %s", describeRapid(a), state, b.Result.Describe())
	case nearnessToClearing(a) == 1 && latches != nil:
		return fmt.Sprintf("%s, which is no recovery, so %s stands until a release; %s", latches[0].Message, state, b.Result.Describe())
	case nearnessToClearing(a) == 1:
		return fmt.Sprintf("the instruments were edited, which is no recovery, so %s stands until a release; %s", state, b.Result.Describe())
	case a.Obstacle.Kind != alarm.NoObstacle:
		return fmt.Sprintf("%s stands, because %s", state, ready.Message)
	case a.Cause == v1alpha1.CauseFactorOfSafety:
		return fmt.Sprintf("%s, but %s ends only %g above its threshold", now, state, *b.Plan.Spec.Recovery.Margin)
	}
	return now
}

// rapidSince returns when a sensor's alarm of rapid movement was raised, or zero if it has none.
func (b *builder) rapidSince(sensor string) time.Time {
	for _, a := range b.next.Alarms {
		if a.Cause == v1alpha1.CauseRapidMovement && a.Source == sensor {
			return a.Since
		}
	}
	return time.Time{}
}
