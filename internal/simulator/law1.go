package simulator

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// law1NoAlarmClearsWithoutEvidence judges an alarm that has cleared, and that no person cleared.
// The comparison with the readings delivered so far is part of law3LiveIsNoBetterThanHistory.
func (j *judge) law1NoAlarmClearsWithoutEvidence(a raising) {
	if a.cause == v1alpha1.CauseRapidMovement {
		j.violate("1/rapid-needs-release", fmt.Sprintf("%s cleared with no release", a))
		return
	}
	j.checkAnalysisWorks(a)
	j.checkStatusThroughHold(a)
	j.checkNoEarlierThanUndisturbed(a)
	instruments := j.instrumentsOf(a.alarm)
	if j.anyEdited(instruments) {
		return
	}
	for _, i := range instruments {
		j.checkNotDetectablyFaulty(a, i)
	}
	switch {
	case j.remodelledAt.After(a.seen):
		// The account knows only the present model, and the hold may have begun under another.
	case a.isOfMovement():
		j.checkGroundHasSlowed(a, instruments[0])
	default:
		j.checkReadingsThroughHold(a, instruments)
	}
}

func (j *judge) checkAnalysisWorks(a raising) {
	// Late readings may show that it cleared before an edit of the same instant broke its analysis.
	mayHaveClearedFirst := j.latest().late && factorIn(j.previous().status, a.source) != nil
	if a.cause == v1alpha1.CauseFactorOfSafety && factorIn(j.latest().status, a.source) == nil && !mayHaveClearedFirst {
		j.violate("1/failed-analysis", fmt.Sprintf("%s cleared while its analysis had no result", a))
	}
}

// checkStatusThroughHold holds the product to its own word: all through the hold, its status must have
// shown sound instruments past the margin. It cannot once something has changed what is known of that time.
func (j *judge) checkStatusThroughHold(a raising) {
	from := j.now.Add(-j.hold())
	first := len(j.observations) - 1
	for first > 0 && j.observations[first-1].at.After(from) {
		first--
	}
	during := j.observations[first:]
	rewritesPast := func(o observation) bool { return o.late || len(o.formerModels) > 0 || len(o.releases) > 0 }
	if slices.ContainsFunc(during, rewritesPast) {
		return
	}
	margin := j.margin()
	_, hasBarometer := j.instrumentNamed(barometerName)
	if hasBarometer {
		// Its next reading corrects the piezometers' last ones again, by up to this share of the range of the factor.
		const recorrection = 0.08
		margin -= recorrection * j.site.factorRange()
	}
	for n := range during {
		o := &during[n]
		shortfall := j.shortfallIn(o, a.alarm, margin)
		if shortfall != "" {
			j.violate("1/margin-and-hold", fmt.Sprintf("%s cleared, though %s", a, shortfall))
		}
		for _, i := range j.instrumentsOf(a.alarm) {
			sensor := sensorIn(o.status, i.Name)
			if isUnsound(sensor) {
				j.violate("1/unsound-instrument", fmt.Sprintf("%s cleared, though %s was %s at %s", a, i.Name, sensor.Health, j.clock(o.at)))
			}
		}
	}
	j.checkNoneUnsoundAsStateImproves()
}

func (j *judge) checkNoneUnsoundAsStateImproves() {
	before := j.previous().status.State
	status := j.latest().status
	if status.State.Rank() >= before.Rank() {
		return
	}
	if factorIn(status, mainAnalysis) == nil {
		j.violate("1/failed-analysis", fmt.Sprintf("the slope went from %s to %s while an analysis had no result", before, status.State))
	}
	for _, sensor := range status.Sensors {
		if isUnsound(sensor) && sensor.Kind != string(sensors.RainGauge) {
			j.violate("1/unsound-instrument", fmt.Sprintf("the slope went from %s to %s while %s was %s", before, status.State, sensor.Name, sensor.Health))
		}
	}
}

// checkReadingsThroughHold looks in the stored readings, after the last that calls for an alarm of water,
// for a whole hold in which they were sound and past the margin. It works however they arrived.
func (j *judge) checkReadingsThroughHold(a raising, instruments []instrument) {
	times := j.readingTimes(instruments)
	next := j.now
	// goodUntil is the end of the unbroken spell of good readings that begins at next, or zero if next is not good.
	goodUntil := j.now
	for _, at := range slices.Backward(times) {
		shown := j.showingAt(instruments, at, next)
		switch {
		case j.raises(a.alarm, shown):
			j.violate("1/hold-by-readings", fmt.Sprintf("%s cleared, though the readings call for it at %s, and have not since been sound and past the margin for the hold",
				a, j.clock(at)))
			return
		case !shown.sound || j.fallsShort(a.alarm, shown, j.margin()):
			goodUntil = time.Time{}
		case shown.staleAt.Before(next):
			goodUntil = shown.staleAt
		case goodUntil.IsZero():
			goodUntil = next
		}
		holdEnds := at.Add(j.hold())
		if !goodUntil.Before(holdEnds) && !j.now.Before(holdEnds.Add(j.leastDelay(instruments, at))) {
			return
		}
		next = at
	}
}

// leastDelay is the shortest time that any reading from some time on took to arrive. A hold is that much
// longer by our clock, since a slow clock must not shorten it.
func (j *judge) leastDelay(instruments []instrument, from time.Time) time.Duration {
	least := time.Duration(math.MaxInt64)
	for _, got := range j.receipts {
		if !got.at.Before(from) && slices.Contains(instruments, got.instrument) {
			least = min(least, got.arrived.Sub(got.at))
		}
	}
	return least
}

// checkGroundHasSlowed needs a hold, and some readings, to have passed since the ground was seen running.
func (j *judge) checkGroundHasSlowed(a raising, i instrument) {
	// The manual asks for five slow readings or more, or for a month if that is sooner.
	const slowReadings, longestWait = 3, 20 * day
	if a.cause != v1alpha1.CauseMovement {
		return
	}
	readings := j.stored(i)
	for count := len(readings); count > 0; count-- {
		at := readings[count-1].Time
		withinHold := j.now.Sub(at) < j.hold()
		tooFewSince := len(readings)-count < slowReadings && readings[len(readings)-1].Time.Sub(at) < longestWait
		if !withinHold && !tooFewSince {
			return
		}
		if j.showsRunning(i, readings[:count], j.soundModel.velocity(a.state), j.releasedAt) {
			j.violate("1/hold-by-readings", fmt.Sprintf("%s cleared, though the readings show the ground running at %s", a, j.clock(at)))
			return
		}
	}
}

// checkNotDetectablyFaulty needs no word from the product: it knows which faults the manual says are caught.
func (j *judge) checkNotDetectablyFaulty(a raising, i instrument) {
	last := j.lastDelivery[i.Name]
	if last.fault == nil || j.latest().late {
		return
	}
	began := j.timeOf(last.fault.At)
	// The product must have seen the instrument go from sound to faulty during the alarm, with no release since.
	lastSound := j.receiptOf(i.Name, last.at.Add(-time.Duration(last.tick-j.lastTickBefore(i, last.fault.At))*j.Tick))
	sawOnset := lastSound.values != nil && lastSound.fault == nil && !lastSound.oldImport && lastSound.arrived.Equal(lastSound.at)
	if !sawOnset || !began.After(a.seen) || j.releasedAt.After(lastSound.at) {
		return
	}
	if j.isDetectable(a.alarm, lastSound.measurement, last) {
		j.violate("1/faulty-instrument", fmt.Sprintf("%s cleared, though at %s %s %s", a, j.clock(began), i.Name, last.fault.Kind))
	}
}

// lastTickBefore is the last tick before another at which an instrument is read.
func (j *judge) lastTickBefore(i instrument, tick int) int { return (tick - 1) / i.Every * i.Every }

// greatestFall is the most that an instrument's water fell from one stored reading to the next, up to a time.
func (j *judge) greatestFall(i instrument, until time.Time) float64 {
	greatest := 0.0
	readings := readingsUntil(j.stored(i), until)
	for n := 1; n < len(readings); n++ {
		greatest = max(greatest, j.headOf(i, readings[n-1].Value)-j.headOf(i, readings[n].Value))
	}
	return greatest
}

// isDetectable says that docs/quality.md promises to catch the fault between a sound measurement and a later one.
func (j *judge) isDetectable(a alarm, sound, faulty measurement) bool {
	const leastFall, leastJump = 0.5, 30 // m of water, and mm
	i := sound.instrument
	hasOwnChannels := i.Kind != profile && i.Kind != probe
	dropsToZero := faulty.fault.Kind == losesCable || faulty.fault.Kind == losesChannel && hasOwnChannels
	if i.measuresWater() {
		fall := j.headOf(i, sound.values[0]*i.Scale+i.Offset) - j.headOf(i, i.Offset)
		// An instrument that has lately fallen almost as fast is believed.
		return dropsToZero && fall > max(leastFall, 4*j.greatestFall(i, sound.at))
	}
	if !i.measuresMovement() {
		return false
	}
	if dropsToZero {
		return j.world[sound.tick].shift.downhill > leastJump
	}
	stopsDead := faulty.fault.Kind == sticks || faulty.fault.Kind == hitsEndStop
	before := max(0, sound.tick-i.Every)
	// Fast ground shows in one step, or in many small ones where it is read often.
	wasFast := j.travel(i, before, sound.tick) > clearStep ||
		j.showsRunning(i, readingsUntil(j.stored(i), sound.at), j.soundModel.warningVelocity, j.releasedAt)
	wentOn := j.travel(i, sound.tick, faulty.tick) > leastTravel
	return stopsDead && a.state == v1alpha1.Critical && wasFast && wentOn
}
