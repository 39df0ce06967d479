package simulator

import (
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// alarm is one cause and source in one state. A Critical factor or movement is two: it can fall to Warning.
type alarm struct {
	cause  v1alpha1.Cause
	source string
	state  v1alpha1.State
}

func (a alarm) String() string { return fmt.Sprintf("%s %s (%s)", a.state, a.cause, a.source) }

func (a alarm) isOfMovement() bool {
	return a.cause != v1alpha1.CauseFactorOfSafety && a.cause != v1alpha1.CauseOvertopping
}

// restsOn says that an instrument's readings are evidence for the alarm.
func (a alarm) restsOn(i instrument) bool {
	if a.cause == v1alpha1.CauseFactorOfSafety {
		return i.bearsOnFactor()
	}
	return i.Name == a.source
}

// isActiveIn lets one alarm of movement stand for another of the same sensor, except for rapid movement.
func (a alarm) isActiveIn(status *v1alpha1.SlopeStatus) bool {
	interchangeable := a.isOfMovement() && a.cause != v1alpha1.CauseRapidMovement
	return slices.ContainsFunc(status.Alarms, func(other v1alpha1.Alarm) bool {
		sameCause := other.Cause == a.cause || interchangeable && alarm{cause: other.Cause}.isOfMovement()
		return sameCause && firstName(other.Source) == a.source && other.State.Rank() >= a.state.Rank()
	})
}

// raising is an alarm from when it was first seen.
type raising struct {
	alarm
	// seen is when a status first had it. since is when it began by its readings, if that is earlier.
	seen  time.Time
	since time.Time
	// firstDisturbance is the number of disturbances that came before it.
	firstDisturbance int
	// firstOfEpisode is the same for the earliest active alarm on the same instruments, such as its Warning.
	firstOfEpisode int
}

// followAlarms brings the active alarms up to the latest observation, and returns those that cleared.
func (j *judge) followAlarms() (cleared []raising) {
	status := j.latest().status
	var active []raising
	for _, a := range j.active {
		if a.isActiveIn(status) {
			active = append(active, a)
		} else {
			cleared = append(cleared, a)
		}
	}
	for _, listed := range status.Alarms {
		canFallToWarning := listed.Cause == v1alpha1.CauseFactorOfSafety || listed.Cause == v1alpha1.CauseMovement
		for _, state := range alarmStates {
			a := alarm{cause: listed.Cause, source: firstName(listed.Source), state: state}
			isListed := state == listed.State || state == v1alpha1.Warning && canFallToWarning
			isKnown := slices.ContainsFunc(active, func(other raising) bool { return other.alarm == a })
			if isListed && !isKnown {
				active = append(active, j.raise(a, listed.Since.Time, active))
			}
		}
	}
	j.active = active
	return cleared
}

func (j *judge) raise(a alarm, since time.Time, active []raising) raising {
	raised := raising{alarm: a, seen: j.now, since: earlier(j.now, since), firstDisturbance: len(j.disturbances), firstOfEpisode: len(j.disturbances)}
	for _, other := range active {
		sameWater := other.cause == a.cause && a.cause == v1alpha1.CauseFactorOfSafety
		if other.source == a.source || sameWater {
			raised.firstOfEpisode = min(raised.firstOfEpisode, other.firstOfEpisode)
		}
	}
	return raised
}

// instrumentsOf lists those that an alarm rests on.
func (j *judge) instrumentsOf(a alarm) []instrument {
	return slices.DeleteFunc(slices.Clone(j.Instruments), func(i instrument) bool { return !a.restsOn(i) })
}

func (j *judge) anyEdited(instruments []instrument) bool {
	return slices.ContainsFunc(instruments, func(i instrument) bool { return j.edited[i.Name] })
}
