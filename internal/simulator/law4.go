package simulator

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// notice is what receivers must be told once: that a cause has an alarm in a state.
type notice struct {
	cause v1alpha1.Cause
	state v1alpha1.State
}

type noticeState int

const (
	notSent noticeState = iota
	// impliedByWorse is a Warning of which receivers know, since they were told of its cause as Critical.
	impliedByWorse
	sentOnce
)

// law4EveryNewCauseNotifies needs an alert for each active alarm that no silence covers.
func (j *judge) law4EveryNewCauseNotifies() {
	latest := j.latest()
	for _, alert := range latest.sent {
		j.law8UnchangedAlarmNotifiesOnce(alert)
		j.noteSent(alert)
	}
	for n := range j.notices {
		worst := worstOf(latest.status, n.cause)
		switch {
		case worst.Rank() < n.state.Rank():
			delete(j.notices, n)
		case worst != n.state:
			j.notices[n] = impliedByWorse
		}
	}
	for _, listed := range latest.status.Alarms {
		a := alarm{cause: listed.Cause, source: firstName(listed.Source), state: listed.State}
		if j.notices[notice{cause: a.cause, state: a.state}] == notSent && !j.isSilenced(a) {
			j.violate("4/new-cause", fmt.Sprintf("%s is active, and no receiver has been told of that cause", a))
		}
		j.checkNotAcknowledgedInAdvance(listed)
	}
}

func (j *judge) noteSent(alert v1alpha1.Alert) {
	if alert.Cause != "" {
		j.notices[notice{cause: alert.Cause, state: v1alpha1.Warning}] = impliedByWorse
		j.notices[notice{cause: alert.Cause, state: alert.AlarmState}] = sentOnce
	}
	if alert.Subject != v1alpha1.Stability {
		return
	}
	if alert.State.Rank() > j.worstNotified.Rank() {
		j.worstNotified = alert.State
	}
	if alert.Past != nil && alert.Past.State.Rank() > j.worstNotified.Rank() {
		j.worstNotified = alert.Past.State
	}
}

func (j *judge) isSilenced(a alarm) bool {
	return slices.ContainsFunc(j.manifest.operators.silences, func(s v1alpha1.Silence) bool {
		inForce := !j.now.Before(s.Time.Time) && j.now.Before(s.Until.Time)
		named, _ := j.instrumentNamed(string(s.Sensor))
		reachesSource := s.Sensor == "" || a.restsOn(named)
		return inForce && reachesSource && (s.IncludeCritical || a.state != v1alpha1.Critical)
	})
}

// checkNotAcknowledgedInAdvance looks at an alarm whose cause has just reached its state.
func (j *judge) checkNotAcknowledgedInAdvance(listed v1alpha1.Alarm) {
	if listed.Acknowledged == nil || len(j.observations) < 2 {
		return
	}
	before := j.previous()
	isNew := worstOf(before.status, listed.Cause).Rank() < listed.State.Rank()
	if isNew && listed.Acknowledged.Time.Time.Before(before.at) {
		j.violate("4/acknowledged-in-advance", fmt.Sprintf("a new %s alarm is covered by an earlier acknowledgement", listed.Cause))
	}
}

// law4PastDangerNotifies runs once all late readings have arrived. If they show that the water ever
// called for Critical, receivers must have heard of it, if only afterwards.
func (j *judge) law4PastDangerNotifies() {
	wasSilenced := len(j.manifest.operators.silences) > 0
	everBroken := slices.ContainsFunc(j.observations, func(o observation) bool { return o.model.broken() })
	if j.worstNotified == v1alpha1.Critical || wasSilenced || everBroken || !j.hasPlainHistory() {
		return
	}
	for _, a := range j.alarmsOfWater() {
		instruments := j.instrumentsOf(a)
		for _, at := range j.readingTimes(instruments) {
			if a.state == v1alpha1.Critical && j.raises(a, j.showingAt(instruments, at, at)) {
				j.violate("4/past-danger", fmt.Sprintf("the readings call for %s at %s, and no receiver was ever told", a, j.clock(at)))
				return
			}
		}
	}
}
