package story

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// AlarmGroup is the active alarms that have one cause and one state.
type AlarmGroup struct {
	State v1alpha1.State
	// Cause is in plain words. Sources names the first few, and counts the rest.
	Cause, Sources string
	// Since is when the first of them reached that state.
	Since time.Time
	// Acknowledged says who has acknowledged them, or that nobody has. Waits says that some are not acknowledged.
	Acknowledged string
	Waits        bool
	// Shows is what the first source shows now. It is empty if the slope's summary says so already.
	Shows string
	// ClearsWhen says what they need in order to clear, once for each different need.
	ClearsWhen []string
}

// A group names at most so many sources, and gives at most so many different needs.
const (
	sourcesShown = 4
	needsShown   = 3
)

// Alarms groups a status's alarms by cause and state, the worst first.
func Alarms(status *v1alpha1.SlopeStatus) []AlarmGroup {
	causeAndState := func(alarm v1alpha1.Alarm) string { return string(alarm.Cause) + "/" + string(alarm.State) }
	var groups []AlarmGroup
	for _, alarms := range groupBy(status.Alarms, causeAndState) {
		first := alarms[0]
		earliest := slices.MinFunc(alarms, func(a, b v1alpha1.Alarm) int { return a.Since.Compare(b.Since.Time) })
		group := AlarmGroup{
			State:      first.State,
			Cause:      words.Cause(first.Cause),
			Sources:    nameSources(alarms),
			Since:      earliest.Since.Time,
			ClearsWhen: describeNeeds(alarms),
		}
		group.Acknowledged, group.Waits = describeAcknowledgements(alarms)
		if !strings.Contains(status.Message, first.Message) {
			group.Shows = first.Message
		}
		groups = append(groups, group)
	}
	return groups
}

// groupBy keeps the groups in the order of their first alarms.
func groupBy(alarms []v1alpha1.Alarm, keyOf func(v1alpha1.Alarm) string) [][]v1alpha1.Alarm {
	var groups [][]v1alpha1.Alarm
	places := map[string]int{}
	for _, alarm := range alarms {
		key := keyOf(alarm)
		place, known := places[key]
		if !known {
			place = len(groups)
			places[key] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], alarm)
	}
	return groups
}

func nameSources(alarms []v1alpha1.Alarm) string {
	var names []string
	for _, alarm := range alarms {
		names = append(names, alarm.Source)
	}
	if len(names) <= sourcesShown {
		return strings.Join(names, ", ")
	}
	named := sourcesShown - 1
	return fmt.Sprintf("%s and %d more", strings.Join(names[:named], ", "), len(names)-named)
}

func describeAcknowledgements(alarms []v1alpha1.Alarm) (text string, waits bool) {
	var people []string
	waiting := 0
	for _, alarm := range alarms {
		switch {
		case alarm.Acknowledged == nil:
			waiting++
		case !slices.Contains(people, alarm.Acknowledged.By):
			people = append(people, alarm.Acknowledged.By)
		}
	}
	switch waiting {
	case 0:
		return "acknowledged by " + strings.Join(people, " and "), false
	case len(alarms):
		return "not acknowledged", true
	}
	return fmt.Sprintf("%d of %d not acknowledged", waiting, len(alarms)), true
}

// describeNeeds takes sentences that differ only in their source's name as one need. The rarest need comes
// first, since one silent prism among thirty is the one that somebody has to see to.
func describeNeeds(alarms []v1alpha1.Alarm) []string {
	withoutSource := func(alarm v1alpha1.Alarm) string { return strings.ReplaceAll(alarm.ClearsWhen, alarm.Source, "") }
	needs := groupBy(alarms, withoutSource)
	slices.SortStableFunc(needs, func(a, b []v1alpha1.Alarm) int { return cmp.Compare(len(a), len(b)) })
	var lines []string
	left := len(alarms)
	for _, alike := range needs[:min(len(needs), needsShown)] {
		first := alike[0]
		text := strings.TrimSuffix(first.ClearsWhen, ".")
		namesSource := strings.Contains(text, first.Source)
		switch {
		case namesSource && len(alike) > 1:
			text += fmt.Sprintf(" (likewise for %d more)", len(alike)-1)
		case !namesSource && len(needs) > 1:
			text += fmt.Sprintf(" (%s)", nameSources(alike))
		}
		lines = append(lines, text)
		left -= len(alike)
	}
	if left > 0 {
		lines = append(lines, fmt.Sprintf("for the other %d, see status.alarms", left))
	}
	return lines
}

// explains says that a group of alarms already tells of a latch.
func (s *Story) explains(latch v1alpha1.Latch) bool {
	isRapidMovement := latch.Reason == string(v1alpha1.CauseRapidMovement)
	hasAlarm := slices.ContainsFunc(s.Slope.Status.Alarms, func(alarm v1alpha1.Alarm) bool {
		return alarm.Cause == v1alpha1.CauseRapidMovement && alarm.Source == latch.Sensor
	})
	if isRapidMovement && hasAlarm {
		return true
	}
	says := func(text string) bool { return strings.Contains(text, latch.Message) }
	return slices.ContainsFunc(s.Alarms, func(group AlarmGroup) bool {
		return says(group.Shows) || slices.ContainsFunc(group.ClearsWhen, says)
	})
}
