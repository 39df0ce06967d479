package alerts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/present/words"
)

// clearedByEdit is the reason of an alert whose alarms an edit of the model cleared. Nothing has changed on site.
const clearedByEdit = "ClearedByEdit"

// addsCause says that the news is the cause, since the slope's state is not due to this alert.
func (a *Alert) addsCause() bool {
	return a.Cause != "" && (a.OwnIncident || a.AlarmState != a.State)
}

func (a *Alert) newCauseTitle(name string) string {
	if a.AlarmState == a.State {
		return fmt.Sprintf("%s has a new %s alarm: %s", name, a.AlarmState, words.Cause(a.Cause))
	}
	return fmt.Sprintf("%s is %s, and has a new %s alarm: %s", name, a.State, a.AlarmState, words.Cause(a.Cause))
}

// stillTitle gives the state first, so that nobody takes the alert for a recovery.
func (a *Alert) stillTitle(name string) string {
	if a.Reason == clearedByEdit {
		return fmt.Sprintf("%s is still %s; an edit cleared its %s", name, a.State, a.clearedAlarms())
	}
	return fmt.Sprintf("%s is still %s; its %s cleared", name, a.State, a.clearedAlarms())
}

func (a *Alert) editTitle(name string) string {
	return fmt.Sprintf("An edit cleared the %s on %s, which is now rated %s", a.clearedAlarms(), name, a.State)
}

// clearedAlarms words what the alert clears, as in "Critical alarm for movement".
func (a *Alert) clearedAlarms() string {
	var causes []string
	for _, cleared := range a.clearedCauses() {
		cause := words.Cause(cleared.Cause)
		if !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
	}
	switch len(causes) {
	case 0:
		return "alarm"
	case 1:
		return fmt.Sprintf("%s alarm for %s", a.worstCleared(), causes[0])
	}
	return "alarms for " + strings.Join(causes, " and ")
}
