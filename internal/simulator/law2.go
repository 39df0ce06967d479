package simulator

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// law2EditsAndRestartsClearNothing judges an alarm that has cleared, and that no person cleared. It
// returns false if nothing but a manifest or a restart can have done that. What they do later is judged
// by checkNoEarlierThanUndisturbed.
func (j *judge) law2EditsAndRestartsClearNothing(a raising) bool {
	latest := j.latest()
	nothingElse := !latest.readings && !latest.late && latest.at.Equal(j.previous().at)
	// An edit may end what held up a recovery that the evidence had already earned.
	wasHeldUp := factorIn(j.previous().status, mainAnalysis) == nil || j.othersUnsound(a.alarm, j.previous())
	switch {
	case !nothingElse || wasHeldUp:
		return true
	case latest.restarted:
		j.violate("2/restart", fmt.Sprintf("a restart cleared %s", a))
	case len(latest.notes) > 0:
		j.violate("2/manifest", fmt.Sprintf("%s cleared when a manifest was applied (%s)", a, strings.Join(latest.notes, "; ")))
	default:
		return true
	}
	return false
}

// othersUnsound says that an instrument on which an alarm does not rest was stale or suspect.
func (j *judge) othersUnsound(a alarm, o *observation) bool {
	return slices.ContainsFunc(j.Instruments, func(i instrument) bool {
		return !a.restsOn(i) && isUnsound(sensorIn(o.status, i.Name))
	})
}

// checkNoEarlierThanUndisturbed plays the script again without the restarts in an alarm's life, and
// again without the edits of instruments. The alarm must have cleared there too.
func (j *judge) checkNoEarlierThanUndisturbed(a raising) {
	for _, d := range j.disturbancesOf(a) {
		if !j.releasedAt.Before(d.at) {
			continue // a release ends what former definitions hold
		}
		if d.kind == aRestart && j.correctedAt.After(d.at) {
			continue // an alarm that a correction leaves with no cause may wait out a whole new hold
		}
		if d.kind == aRestart && a.isOfMovement() && j.store.away {
			continue // a reading that only the store has can lengthen the wait after movement
		}
		other := j.runWithout(d)
		// Both runs must have had time to assess what arrived at this instant.
		const uploadWait = 3 * time.Second
		other.playUntil(j.now.Add(uploadWait))
		if j.staysActive(a, other, d.at) {
			j.violate("2/earlier-than-undisturbed", fmt.Sprintf("%s cleared, but without %s at %s it would be active still: %s",
				a, d.kind, j.clock(d.at), other.latest().status.Message))
			return
		}
	}
}

// isPastMarginUndisturbed says that an alarm's factor is past its margin in the runs that were not disturbed.
func (j *judge) isPastMarginUndisturbed(a raising) bool {
	for _, d := range j.disturbancesOf(a) {
		other := j.runWithout(d)
		other.playUntil(j.now)
		if j.shortfallIn(other.latest(), a.alarm, j.margin()) != "" {
			return false
		}
	}
	return true
}

// disturbancesOf returns the first restart and the first edit of an instrument since an alarm was raised.
func (j *judge) disturbancesOf(a raising) []disturbance {
	var found []disturbance
	for _, kind := range []disturbanceKind{aRestart, anInstrumentEdit} {
		since := j.disturbances[a.firstDisturbance:]
		if kind == anInstrumentEdit {
			since = j.disturbances[a.firstOfEpisode:]
		}
		index := slices.IndexFunc(since, func(d disturbance) bool { return d.kind == kind })
		switch {
		case index < 0 || since[index].at.Before(a.seen):
		case kind == aRestart && j.editedWhileDown:
			// Without the restart, that manifest would have acted at another time.
		default:
			found = append(found, since[index])
		}
	}
	return found
}

func (j *judge) runWithout(d disturbance) *run {
	if j.undisturbed[d.event] == nil {
		other := newRun(j.script)
		other.leftOut = &d
		j.undisturbed[d.event] = other
	}
	return j.undisturbed[d.event]
}

// staysActive says that another run has had an alarm ever since some time, and not merely because an
// unrelated instrument or an invalid spec held up its recovery.
func (j *judge) staysActive(a raising, other *run, since time.Time) bool {
	for n := len(other.observations) - 1; n >= 0 && !other.observations[n].at.Before(since); n-- {
		o := &other.observations[n]
		if !a.isActiveIn(o.status) {
			return false
		}
		inLastHold := n+1 == len(other.observations) || !other.observations[n+1].at.Before(j.now.Add(-j.hold()))
		heldUp := j.othersUnsound(a.alarm, o) || factorIn(o.status, mainAnalysis) == nil
		if inLastHold && heldUp {
			return false
		}
	}
	return true
}
