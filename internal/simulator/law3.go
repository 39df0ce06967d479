package simulator

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// mostHistories bounds the cost of a run.
const mostHistories = 6

// hasPlainHistory says that the history follows from the readings and the first spec alone.
func (j *judge) hasPlainHistory() bool {
	sameModel := j.remodelledAt.IsZero() && !j.wasInvalid && !j.manifest.model.broken()
	return sameModel && len(j.edited) == 0 && j.releasedAt.IsZero()
}

// law3LiveIsNoBetterThanHistory compares the live state with the history of the readings delivered so
// far. It does so when an alarm has just cleared, and when a spell of late readings has ended.
func (j *judge) law3LiveIsNoBetterThanHistory(cleared bool) {
	latest := j.latest()
	behind := latest.late || latest.restarted
	caughtUp := j.wasBehind && !behind
	j.wasBehind = behind
	if j.twin != nil && (cleared || caughtUp) && j.histories < mostHistories {
		j.compareWithHistory()
	}
}

func (j *judge) compareWithHistory() {
	live := j.latest().status.State
	if !j.hasPlainHistory() || j.store.away || live == v1alpha1.Critical {
		return
	}
	j.histories++
	isWorse := func(state v1alpha1.State) bool { return isAlarming(state) && state.Rank() > live.Rank() }
	readings := j.store.all()
	history := j.historyOf(readings, j.now)
	if !isWorse(history) {
		return
	}
	// An old import raises nothing by itself, so the history must be worse without those too.
	withoutOld := slices.DeleteFunc(slices.Clone(readings), func(r sensors.Reading) bool { return j.receiptOf(r.Sensor, r.Time).oldImport })
	if len(withoutOld) == len(readings) || isWorse(j.historyOf(withoutOld, j.now)) {
		j.violate("3/live-better-than-history", fmt.Sprintf("the slope is %s, but by the readings delivered so far it is %s", live, history))
	}
}

// law3PastAlertsAgreeWithHistory needs the history to bear out each alert about the past, at some time in it.
func (j *judge) law3PastAlertsAgreeWithHistory() {
	for _, alert := range j.latest().sent {
		if alert.Past == nil || !j.hasPlainHistory() || j.store.away || j.isBorneOut(alert.Past) {
			continue
		}
		j.violate("3/past-not-in-history", fmt.Sprintf("an alert says that the slope was %s from %s to %s, and the history does not",
			alert.Past.State, j.clock(alert.Past.From.Time), j.clock(alert.Past.Until.Time)))
	}
}

func (j *judge) isBorneOut(past *v1alpha1.Episode) bool {
	readings := j.store.all()
	// An episode's times are rounded to the second.
	times := []time.Time{past.From.Add(time.Second / 2)}
	for _, r := range readings {
		if r.Time.After(times[len(times)-1]) && !r.Time.After(past.Until.Time) {
			times = append(times, r.Time)
		}
	}
	return slices.ContainsFunc(times, func(at time.Time) bool {
		return j.historyOf(readingsUntil(readings, at), at).Rank() >= past.State.Rank()
	})
}

func (j *judge) historyOf(readings []sensors.Reading, at time.Time) v1alpha1.State {
	return historyAt(j.slopeOf(j.firstRevision()), readings, at)
}

// law3HistoryEqualsTheTwins runs once all late readings have arrived. The history is a function of what
// is stored, so it is worked out only from the first time at which the two stores differ.
func (j *judge) law3HistoryEqualsTheTwins() {
	j.compareWithHistory()
	if j.twin == nil || len(j.edited) > 0 {
		return
	}
	until := j.timeOf(troubleTicks)
	own := readingsUntil(j.store.all(), until)
	twins := readingsUntil(j.twin.store.all(), until)
	same := 0
	for same < min(len(own), len(twins)) && sameReading(own[same], twins[same]) {
		same++
	}
	if same == len(own) && same == len(twins) {
		return
	}
	const ticksBetweenLooks = 4
	for at := own[min(same, len(own)-1)].Time; !at.After(until); at = at.Add(ticksBetweenLooks * j.Tick) {
		ownState := j.historyOf(readingsUntil(own, at), at)
		twinState := j.historyOf(readingsUntil(twins, at), at)
		if ownState != twinState {
			j.violate("3/history-differs", fmt.Sprintf("at %s the history is %s, and the twin's is %s", j.clock(at), ownState, twinState))
			return
		}
	}
}

func readingsUntil(readings []sensors.Reading, until time.Time) []sensors.Reading {
	end := slices.IndexFunc(readings, func(r sensors.Reading) bool { return r.Time.After(until) })
	if end < 0 {
		return readings
	}
	return readings[:end]
}

// sameReading compares what was sent, since the history reduces that again.
func sameReading(a, b sensors.Reading) bool {
	if a.Sensor != b.Sensor || !a.Time.Equal(b.Time) {
		return false
	}
	if a.Raw != nil && b.Raw != nil {
		return *a.Raw == *b.Raw
	}
	return math.Abs(a.Value-b.Value) < 1e-9
}
