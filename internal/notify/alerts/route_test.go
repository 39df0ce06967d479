package alerts

import (
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

func TestWhatAReceiverForCriticalOnlyHears(t *testing.T) {
	const stable, unknown, warning, critical = v1alpha1.Stable, v1alpha1.Unknown, v1alpha1.Warning, v1alpha1.Critical
	slope := &v1alpha1.Slope{Spec: v1alpha1.SlopeSpec{Actions: &v1alpha1.Actions{Critical: "Close the road."}}}
	slope.Name = "cut"
	past := &v1alpha1.Episode{State: critical}
	for name, c := range map[string]struct {
		v1alpha1.Alert
		// want are PagerDuty's events, if the alert is heard.
		want string
	}{
		"a Warning":                      {v1alpha1.Alert{Subject: v1alpha1.Stability, State: warning, PreviousState: stable}, ""},
		"a silent sensor":                {v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: unknown, PreviousState: stable}, ""},
		"a slope in danger that is lost": {v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: warning, Urgent: true}, "trigger Monitoring/critical"},
		"and found again":                {v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: stable, Urgent: true, Resolved: true}, "resolve Monitoring/critical"},
		"a Critical that is over": {
			v1alpha1.Alert{ID: "1", Subject: v1alpha1.Stability, Reason: "WasCritical", State: stable, PreviousState: critical, Resolved: true, Past: past},
			"trigger past/1, resolve Stability/critical, resolve Stability/warning",
		},
		"and has left a Warning": {
			v1alpha1.Alert{ID: "1", Subject: v1alpha1.Stability, Reason: "BelowWarning", State: warning, PreviousState: stable, Past: past},
			"trigger past/1, resolve Stability/critical, resolve Stability/warning",
		},
	} {
		var got []string
		if routed, heard := (&Receiver{criticalOnly: true}).route(For(slope, c.Alert)); heard {
			for _, event := range pagerEvents(routed, "key") {
				parts := strings.Split(event.DedupKey, "/")
				got = append(got, event.Action+" "+strings.Join(parts[len(parts)-2:], "/"))
			}
			if routed.Action != "" {
				t.Errorf("%s orders %q", name, routed.Action)
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s gives %q, want %q", name, got, c.want)
		}
	}
}
