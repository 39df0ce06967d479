package simulator

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// isClearedByPeople says that a release, a correction or an edit of the model accounts for an alarm
// that has just cleared. It also checks that they cleared no more than they may.
func (j *judge) isClearedByPeople(a raising) bool {
	latest := j.latest()
	released := slices.ContainsFunc(latest.releases, func(release v1alpha1.Release) bool { return j.covers(release, a) })
	corrected := slices.ContainsFunc(j.instrumentsOf(a.alarm), func(i instrument) bool { return slices.Contains(latest.corrected, i.Name) })
	remodelled := slices.ContainsFunc(latest.formerModels, func(former model) bool { return latest.model.eases(former, a.alarm) })
	if !released && !corrected && !remodelled {
		return false
	}
	shown := j.stillShown(a.alarm)
	if shown != "" {
		j.violate("1/still-shown", fmt.Sprintf("a person cleared %s, though %s", a, shown))
	}
	// An edit may clear what an instrument's last reading under an earlier definition held, and no other run has that.
	isPastMargin := a.cause == v1alpha1.CauseFactorOfSafety && j.isPastMarginUndisturbed(a)
	if !released && !corrected && !isPastMargin {
		j.checkNoEarlierThanUndisturbed(a)
	}
	return true
}

// covers says that a release was given while an alarm was active, and may concern it.
func (j *judge) covers(release v1alpha1.Release, a raising) bool {
	if release.Time.Add(sensors.MaxClockSkew).Before(a.since) {
		return false
	}
	if release.Sensor == "" {
		return true
	}
	named, _ := j.instrumentNamed(string(release.Sensor))
	// An unsound instrument holds up every recovery, so its release may let any alarm clear.
	heldItUp := a.cause != v1alpha1.CauseRapidMovement && isUnsound(sensorIn(j.previous().status, named.Name))
	// There is nothing to release of an instrument of water that is sound, and as it always was.
	isInQuestion := named.measuresMovement() || j.edited[named.Name] || j.latest().late
	return a.restsOn(named) && isInQuestion || heldItUp
}

func (m model) eases(former model, a alarm) bool {
	switch a.cause {
	case v1alpha1.CauseFactorOfSafety:
		return m.easesFactor(former, a.source)
	case v1alpha1.CauseMovement, v1alpha1.CauseFailureForecast:
		return m.easesMovement(former)
	}
	return false
}

// stillShown says how the latest status shows valid readings that call for an alarm, or is empty.
func (j *judge) stillShown(a alarm) string {
	latest := j.latest()
	instruments := j.instrumentsOf(a)
	for _, i := range instruments {
		if sensorIn(latest.status, i.Name).Health != v1alpha1.Healthy {
			return ""
		}
	}
	if a.cause == v1alpha1.CauseMovement && !j.anyEdited(instruments) {
		i := instruments[0]
		if j.showsRunning(i, j.stored(i), latest.model.velocity(a.state), origin) && !j.store.away {
			return "valid readings show the ground running"
		}
	}
	return j.shortfallIn(latest, a, 0)
}

// shortfallIn says how the factor in a status is not past an alarm's threshold by a margin, or is empty.
// A status's velocity is no such evidence: it is an average, and may outlast the movement.
func (j *judge) shortfallIn(o *observation, a alarm, margin float64) string {
	const rounding = 0.001 // status gives a factor to three places
	factor := factorIn(o.status, a.source)
	if a.cause != v1alpha1.CauseFactorOfSafety || factor == nil {
		return ""
	}
	needed := o.model.threshold(j.site, a.source, a.state) + margin
	if *factor >= needed-rounding {
		return ""
	}
	return fmt.Sprintf("the factor was %.3f at %s, under %.3f", *factor, j.clock(o.at), needed)
}
