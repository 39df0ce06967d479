package simulator

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// law5DangerIsNeverStable compares the state with the truth, and with what the stored readings show.
func (j *judge) law5DangerIsNeverStable() {
	state := j.latest().status.State
	if state == v1alpha1.Critical {
		return
	}
	if state == v1alpha1.Stable {
		j.checkStableIsInformed()
		j.checkTrueFactor()
	}
	// An edit of any instrument can make the spec invalid, and the slope is then Unknown at best.
	if factorIn(j.latest().status, mainAnalysis) == nil {
		return
	}
	j.checkWaterShown(state)
	j.checkMovementShown(state)
}

// checkStableIsInformed needs a model that works, and a fresh reading from each instrument.
func (j *judge) checkStableIsInformed() {
	if j.manifest.model.broken() {
		j.violate("5/stable-uninformed", "the slope is Stable with a model that fails")
	}
	for _, i := range j.Instruments {
		isFresh := func(r sensors.Reading) bool { return j.now.Sub(r.Time) < j.staleAfter(i) }
		if i.Kind != rainGauge && !j.edited[i.Name] && !slices.ContainsFunc(j.stored(i), isFresh) {
			j.violate("5/stable-uninformed", fmt.Sprintf("the slope is Stable with no fresh reading of %s", i.Name))
		}
	}
}

// checkTrueFactor applies when sound instruments have just reported all the water that matters.
func (j *judge) checkTrueFactor() {
	tick := j.tickOf(j.now)
	remembers := j.site.undrained || j.Site == canalBank
	lostItsPast := !j.releasedAt.IsZero() || j.store.away
	if !j.remodelledAt.IsZero() || remembers && lostItsPast || !j.seesItsWater() {
		return
	}
	for _, i := range j.instrumentsOf(alarm{cause: v1alpha1.CauseFactorOfSafety}) {
		from := tick
		if remembers {
			from = 0
		}
		if remembers && j.missedAPeak(i, tick) {
			return
		}
		if j.edited[i.Name] || tick%i.Every != 0 || !j.reportedSoundly(i, from, tick) {
			return
		}
	}
	factor := j.site.trueFactor(j.world[tick].water)
	if factor < 1 {
		j.violate("5/true-factor", fmt.Sprintf("the slope is Stable, and its true factor is %.3f", factor))
	}
}

// missedAPeak says that, up to a tick, the water rose and fell again between two of an instrument's readings.
func (j *judge) missedAPeak(i instrument, until int) bool {
	for tick := range until - until%i.Every {
		before := j.world[tick-tick%i.Every]
		after := j.world[tick-tick%i.Every+i.Every]
		now := j.world[tick]
		if now.rise > max(before.rise, after.rise) || now.pool > max(before.pool, after.pool) {
			return true
		}
	}
	return false
}

// seesItsWater says that the site has the instruments that it needs. Shrinking may have removed them.
func (j *judge) seesItsWater() bool {
	_, hasPiezometer := j.instrumentNamed("pz1")
	return hasPiezometer || j.Site == canalBank
}

// reportedSoundly says that every reading that was due over some ticks is stored, valid and true.
func (j *judge) reportedSoundly(i instrument, from, to int) bool {
	count := 0
	for _, reading := range j.stored(i) {
		got := j.receiptOf(i.Name, reading.Time)
		sound := isValid(reading) && got.fault == nil && !got.oldImport
		if sound && got.tick >= from && got.tick <= to {
			count++
		}
	}
	return count == (to-from)/i.Every+1
}

// alarmsOfWater lists those that the simulator's own account can call for, the worst first.
func (j *judge) alarmsOfWater() []alarm {
	var alarms []alarm
	if j.site.basin != nil {
		alarms = append(alarms, alarm{cause: v1alpha1.CauseOvertopping, source: gaugeName, state: v1alpha1.Critical})
	}
	for _, state := range slices.Backward(alarmStates) {
		alarms = append(alarms, alarm{cause: v1alpha1.CauseFactorOfSafety, source: mainAnalysis, state: state})
	}
	return alarms
}

// understates says that a state is better than readings call for. With the store away the product may
// not have those readings, and need only not be Stable.
func (j *judge) understates(state, calledFor v1alpha1.State) bool {
	if j.store.away {
		return state == v1alpha1.Stable
	}
	return state.Rank() < calledFor.Rank()
}

func (j *judge) checkWaterShown(state v1alpha1.State) {
	for _, a := range j.alarmsOfWater() {
		instruments := j.instrumentsOf(a)
		if !j.understates(state, a.state) || j.anyEdited(instruments) || j.anyWaived(instruments) {
			continue
		}
		shown := j.showingAt(instruments, j.now, j.now)
		if j.raises(a, shown) {
			j.violate("5/water-shown", fmt.Sprintf("the slope is %s, and valid readings call for %s: factor %.3f", state, a, j.factorWith(shown.levels)))
		}
	}
}

// anyWaived says that a release may have set aside the last reading of an unsound instrument.
func (j *judge) anyWaived(instruments []instrument) bool {
	return !j.releasedAt.IsZero() && slices.ContainsFunc(instruments, func(i instrument) bool {
		return isUnsound(sensorIn(j.latest().status, i.Name))
	})
}

func (j *judge) checkMovementShown(state v1alpha1.State) {
	for _, i := range j.Instruments {
		readings := j.stored(i)
		if !i.measuresMovement() || j.redefined[i.Name] || len(readings) == 0 {
			continue
		}
		if !readings[len(readings)-1].Time.After(j.releasedAt) { // a release may have set its last reading aside
			continue
		}
		if state == v1alpha1.Unknown && isTooShort(sensorIn(j.latest().status, i.Name)) {
			continue
		}
		for _, calledFor := range alarmStates {
			velocity := j.manifest.model.velocity(calledFor)
			since := j.movementKnownSince()
			// A leap is a Warning until the next reading carries it on.
			confirmed := state == v1alpha1.Stable || j.showsRunning(i, readings[:len(readings)-1], velocity, since)
			if j.understates(state, calledFor) && confirmed && j.showsRunning(i, readings, velocity, since) {
				j.violate("5/movement-shown", fmt.Sprintf("the slope is %s, and valid readings of %s show over %g mm a day", state, i.Name, velocity))
			}
		}
	}
}
