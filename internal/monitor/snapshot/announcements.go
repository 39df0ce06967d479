package snapshot

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
)

// Announcements are what people have been told. Late readings can change the timeline's account of
// the past, and cannot change this.
type Announcements struct {
	// Alarms are the active ones, each with its ID.
	Alarms []alarm.Alarm
	// Causes has an entry for each cause and state among them.
	Causes []AnnouncedCause
	// Episodes are the alarms that have cleared, oldest first.
	Episodes []Episode
}

// AnnouncedCause is a cause that has alarms in some state.
type AnnouncedCause struct {
	Cause v1alpha1.Cause
	State v1alpha1.State
	// Alert is the ID of the alert that reported it, and OwnIncident is as in that alert.
	Alert       string
	OwnIncident bool
}

func (c *AnnouncedCause) has(a *alarm.Alarm) bool { return a.Cause == c.Cause && a.State == c.State }

// Episode is an alarm that has cleared. One from before alarms had causes has none, and stands for any.
type Episode struct {
	Cause       v1alpha1.Cause
	State       v1alpha1.State
	From, Until time.Time
}

func (e *Episode) overlaps(a *alarm.Alarm, until time.Time) bool {
	sameKind := e.State == a.State && (e.Cause == "" || e.Cause == a.Cause)
	return sameKind && !e.From.After(until) && (a.Since.Before(e.Until) || a.Since.Equal(e.From))
}

// mostEpisodes bounds those that are remembered.
const mostEpisodes = 2000

// Renamed returns the announcements with the new names of some analyses.
func (a Announcements) Renamed(names map[string]string) Announcements {
	a.Alarms = slices.Clone(a.Alarms)
	for i := range a.Alarms {
		a.Alarms[i].Key = a.Alarms[i].Renamed(names)
	}
	return a
}

// change is how the alarms differ from those that were announced.
type change struct {
	// raised are the causes that are new in some state, and ended those that have left one.
	raised []AnnouncedCause
	ended  []endedCause
	// unseen are alarms that were raised and cleared between two snapshots.
	unseen []alarm.Cleared
}

type endedCause struct {
	AnnouncedCause
	// last is the last of its alarms to clear.
	last alarm.Cleared
}

// Raises says that a present has a cause of alarm that people have not been told of, which began at some time or later.
func (a *Announcements) Raises(present *timeline.Present, since time.Time) bool {
	return slices.ContainsFunc(present.Alarms, func(active alarm.Alarm) bool {
		announced := slices.ContainsFunc(a.Causes, func(c AnnouncedCause) bool { return c.has(&active) })
		return !announced && !active.Since.Before(since)
	})
}

// compareAlarms sets b.next but for the alerts of its new causes.
func (b *builder) compareAlarms() change {
	var c change
	b.next.Episodes = slices.Clip(b.Announced.Episodes)
	var continuing []alarm.Alarm
	for _, active := range b.Alarms {
		if known := b.continued(&active); known != nil {
			active.ID, active.Announced, active.Since = known.ID, known.Announced, known.Since
			continuing = append(continuing, active)
		} else if b.alreadyCleared(&active) {
			continue
		} else {
			active.ID, active.Announced = b.newID("alarm", active.Key, active.State), b.Now
		}
		b.next.Alarms = append(b.next.Alarms, active)
	}
	for _, known := range b.Announced.Causes {
		hasAlarm := func(a alarm.Alarm) bool { return known.has(&a) }
		switch {
		case b.needsAlertOfItsOwn(&known):
		case slices.ContainsFunc(continuing, hasAlarm):
			b.next.Causes = append(b.next.Causes, known)
		case !slices.ContainsFunc(b.next.Alarms, hasAlarm):
			c.ended = append(c.ended, endedCause{AnnouncedCause: known, last: b.lastToClear(&known)})
		}
	}
	for _, a := range b.next.Alarms {
		has := func(cause AnnouncedCause) bool { return cause.has(&a) }
		if !slices.ContainsFunc(b.next.Causes, has) && !slices.ContainsFunc(c.raised, has) {
			c.raised = append(c.raised, AnnouncedCause{Cause: a.Cause, State: a.State})
		}
	}
	b.rememberEpisodes(continuing)
	if !b.WithholdPast {
		c.unseen = b.rememberUnseen()
	}
	if len(b.next.Episodes) > mostEpisodes {
		b.next.Episodes = slices.Clone(b.next.Episodes[mostEpisodes/2:])
	}
	return c
}

// needsAlertOfItsOwn says that a Warning has outlasted the Critical whose alert spoke for it, and that
// a silence held that alert back.
func (b *builder) needsAlertOfItsOwn(cause *AnnouncedCause) bool {
	silenced := slices.ContainsFunc(b.Previous.Alerts, func(a v1alpha1.Alert) bool {
		return a.ID == cause.Alert && a.Silenced && a.AlarmState == v1alpha1.Critical
	})
	if cause.State != v1alpha1.Warning || !silenced {
		return false
	}
	ofCause := slices.DeleteFunc(slices.Clone(b.next.Alarms), func(a alarm.Alarm) bool { return a.Cause != cause.Cause })
	return alarm.Worst(ofCause) == v1alpha1.Warning
}

// continued returns the announced alarm that an active one continues, or nil if it is a new raising.
func (b *builder) continued(active *alarm.Alarm) *alarm.Alarm {
	i := slices.IndexFunc(b.Announced.Alarms, func(a alarm.Alarm) bool { return a.Is(active) })
	if i < 0 {
		return nil
	}
	known := &b.Announced.Alarms[i]
	clearedBetween := slices.ContainsFunc(b.Cleared, func(c alarm.Cleared) bool {
		return c.Is(known) && !c.Until.Before(known.Since) && (c.Way != alarm.ByEvidence || !active.Since.Before(c.Until))
	})
	if clearedBetween && active.ID != known.ID {
		return nil
	}
	return known
}

func (b *builder) alreadyCleared(a *alarm.Alarm) bool {
	return slices.ContainsFunc(b.Announced.Episodes, func(e Episode) bool {
		return e.overlaps(a, b.Now) && a.HasClearedBy(e.Until, b.Plan.Hold)
	})
}

func (b *builder) clearingOf(a *alarm.Alarm) *alarm.Cleared {
	for i := range slices.Backward(b.Cleared) {
		if c := &b.Cleared[i]; c.Is(a) && !c.Until.Before(a.Since) {
			return c
		}
	}
	return nil
}

func (b *builder) lastToClear(cause *AnnouncedCause) alarm.Cleared {
	last := alarm.Cleared{Way: alarm.ByEvidence}
	for _, a := range b.Announced.Alarms {
		if c := b.clearingOf(&a); cause.has(&a) && c != nil && !c.Until.Before(last.Until) {
			last = *c
		}
	}
	return last
}

// rememberEpisodes keeps the announced alarms that have cleared.
func (b *builder) rememberEpisodes(continuing []alarm.Alarm) {
	for _, known := range b.Announced.Alarms {
		if slices.ContainsFunc(continuing, func(a alarm.Alarm) bool { return a.Is(&known) }) {
			continue
		}
		episode := Episode{Cause: known.Cause, State: known.State, From: known.Since, Until: b.Now}
		i := slices.IndexFunc(b.Cleared, func(c alarm.Cleared) bool { return c.Is(&known) && !c.Until.Before(known.Since) })
		if i >= 0 {
			episode.Until = b.Cleared[i].Until
			if b.Cleared[i].Since.Before(episode.From) {
				episode.From = b.Cleared[i].Since
			}
		}
		b.next.Episodes = append(b.next.Episodes, episode)
	}
}

// rememberUnseen returns the alarms that have cleared, and whose cause nobody was told of for that time.
func (b *builder) rememberUnseen() []alarm.Cleared {
	var unseen []alarm.Cleared
	for _, c := range b.Cleared {
		told := slices.ContainsFunc(b.next.Episodes, func(e Episode) bool { return e.overlaps(&c.Alarm, c.Until) })
		stillActive := slices.ContainsFunc(b.next.Alarms, func(a alarm.Alarm) bool {
			return a.Cause == c.Cause && a.State == c.State && !a.Since.After(c.Until)
		})
		if c.Way == alarm.ByEvidence && !told && !stillActive {
			unseen = append(unseen, c)
			b.next.Episodes = append(b.next.Episodes, Episode{Cause: c.Cause, State: c.State, From: c.Since, Until: c.Until})
		}
	}
	return unseen
}

// newID is the same for the same things at the same time, so that a replay gives the same IDs.
func (b *builder) newID(kind string, key alarm.Key, state v1alpha1.State) string {
	plan := b.Plan
	sum := sha256.Sum256(fmt.Appendln(nil, plan.UID, plan.Namespace, plan.Name, plan.Generation, b.Now.UnixNano(), len(b.Alerts), kind, key, state))
	return fmt.Sprintf("%x", sum[:10])
}
