package alerts

import (
	"slices"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

func stability(a v1alpha1.Alert) Alert {
	slope := &v1alpha1.Slope{Status: v1alpha1.SlopeStatus{Duty: &v1alpha1.Duty{Alert: "waiting"}}}
	slope.Namespace, slope.Name = "default", "cut"
	a.Subject = v1alpha1.Stability
	return For(slope, a)
}

// raising adds a cause to a slope that is Critical already.
func raising(cause v1alpha1.Cause, state v1alpha1.State) Alert {
	return stability(v1alpha1.Alert{State: v1alpha1.Critical, PreviousState: v1alpha1.Critical, Cause: cause, AlarmState: state, OwnIncident: true})
}

// clearing clears a Critical cause that has its own incident, and leaves the slope in some state.
func clearing(reason string, left v1alpha1.State) Alert {
	cleared := &v1alpha1.Clearance{Causes: []v1alpha1.ClearedCause{{Cause: v1alpha1.CauseMovement, State: v1alpha1.Critical, OwnIncident: true}}}
	return stability(v1alpha1.Alert{Reason: reason, State: left, PreviousState: v1alpha1.Critical, Resolved: left == v1alpha1.Stable, Cleared: cleared})
}

func pagerStory(alert Alert) string {
	var events []string
	for _, event := range pagerEvents(alert, "key") {
		events = append(events, event.Action+" "+strings.TrimPrefix(event.DedupKey, "slopewatch/default/cut/Stability/"))
	}
	return strings.Join(events, ", ")
}

func TestATitleSaysWhatIsNew(t *testing.T) {
	for want, alert := range map[string]Alert{
		"cut has a new Critical alarm: rapid movement":                                      raising(v1alpha1.CauseRapidMovement, v1alpha1.Critical),
		"cut is Critical, and has a new Warning alarm: low factor of safety":                raising(v1alpha1.CauseFactorOfSafety, v1alpha1.Warning),
		"cut is still Critical; its Critical alarm for movement cleared":                    clearing("AlarmCleared", v1alpha1.Critical),
		"cut is still Critical; an edit cleared its Critical alarm for movement":            clearing(clearedByEdit, v1alpha1.Critical),
		"An edit cleared the Critical alarm for movement on cut, which is now rated Stable": clearing(clearedByEdit, v1alpha1.Stable),
		"cut is Stable": clearing("Recovered", v1alpha1.Stable),
	} {
		if alert.title() != want {
			t.Errorf("got %q, want %q", alert.title(), want)
		}
		if asks := alert.Acknowledges != ""; asks != (alert.Cleared == nil) {
			t.Errorf("%q asks for a person: %t", want, asks)
		}
	}
}

func TestAPastCriticalOnAWarningAlarmReachesAReceiverForCriticalOnly(t *testing.T) {
	alert := raising(v1alpha1.CauseMovement, v1alpha1.Warning)
	alert.ID, alert.Past = "1", &v1alpha1.Episode{State: v1alpha1.Critical}
	routed, heard := (&Receiver{criticalOnly: true}).route(alert)
	if got := pagerStory(routed); !heard || got != "trigger critical, trigger slopewatch/past/1" {
		t.Errorf("it is heard: %t, as %q", heard, got)
	}
}

func TestGivingUpRefusedAlertsLosesNoCauseAndLeavesNoIncidentOpen(t *testing.T) {
	movement := raising(v1alpha1.CauseMovement, v1alpha1.Critical)
	overtopping := raising(v1alpha1.CauseOvertopping, v1alpha1.Critical)
	movementClears := clearing("AlarmCleared", v1alpha1.Critical)
	critical := stability(v1alpha1.Alert{State: v1alpha1.Critical, PreviousState: v1alpha1.Warning, Cause: v1alpha1.CauseFactorOfSafety, AlarmState: v1alpha1.Critical})
	for name, c := range map[string]struct {
		refused []Alert
		taken   Alert
		givenUp int
		events  string
	}{
		"another cause replaces no cause":     {refused: []Alert{critical, movement}, taken: overtopping, events: "trigger critical/Overtopping"},
		"a cause's clearing replaces it":      {refused: []Alert{critical, movement}, taken: movementClears, givenUp: 1, events: "resolve critical/Movement"},
		"a later alert closes for a clearing": {refused: []Alert{movement, movementClears}, taken: overtopping, givenUp: 2, events: "trigger critical/Overtopping, resolve critical/Movement"},
		"but not what it opens again":         {refused: []Alert{movementClears}, taken: movement, givenUp: 1, events: "trigger critical/Movement"},
	} {
		var waiting []*debt
		for _, alert := range c.refused {
			waiting = append(waiting, &debt{Alert: alert, refusals: 3})
		}
		last := &debt{Alert: c.taken}
		l := &line{threads: map[string][]*debt{"default/cut": append(slices.Clone(waiting), last)}}
		superseded := l.supersededBy(last)
		last.Alert.inPlaceOf(superseded)
		if got := pagerStory(last.Alert); len(superseded) != c.givenUp || got != c.events {
			t.Errorf("%s: %d are given up, with %q; want %d, with %q", name, len(superseded), got, c.givenUp, c.events)
		}
	}
}
