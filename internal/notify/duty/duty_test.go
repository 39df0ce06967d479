package duty

import (
	"fmt"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

// night plays steps, a minute apart, and returns what was sent at each, with a ! while a Critical waits for a person.
func night(steps string) string {
	slope, now := &v1alpha1.Slope{Status: v1alpha1.SlopeStatus{State: v1alpha1.Stable}}, time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	var story []string
	for i, step := range strings.Fields(steps) {
		now = now.Add(time.Minute)
		status, at := slope.Status.DeepCopy(), metav1.NewTime(now)
		alert := v1alpha1.Alert{ID: fmt.Sprint(i), Time: at, Subject: v1alpha1.Monitoring, State: status.State, PreviousState: status.State}
		switch word, names, _ := strings.Cut(step, ":"); word {
		case "Stable", "Warning", "Critical":
			status.State = v1alpha1.State(word)
			alert.Subject, alert.Reason, alert.State, alert.Resolved, alert.Sensor = v1alpha1.Stability, word, status.State, word == "Stable", names
		case "silent":
			for name := range strings.SplitSeq(names, ",") {
				status.Sensors = append(status.Sensors, v1alpha1.SensorStatus{Name: name, Health: v1alpha1.NeverHeard})
			}
			alert.Reason, alert.Sensor, alert.Urgent = word, names[:1], snapshot.InDanger(status)
		case "whole":
			alert.Reason, alert.Resolved, status.Sensors = word, true, nil
		case "ack", "ackAhead":
			at = metav1.NewTime(now.Add(map[string]time.Duration{"ackAhead": time.Hour}[word]))
			slope.Spec.Acknowledgements = append(slope.Spec.Acknowledgements, v1alpha1.Acknowledgement{By: "duty", Time: at})
		case "hush", "hushAll":
			slope.Spec.Silences = append(slope.Spec.Silences, v1alpha1.Silence{Time: at, Until: metav1.NewTime(now.Add(time.Hour)), Sensor: v1alpha1.SensorName(names), IncludeCritical: word == "hushAll"})
		case "later":
			now = now.Add(time.Hour)
		}
		var raised []v1alpha1.Alert
		if alert.Reason != "" {
			raised, status.Alerts = append(raised, alert), append(status.Alerts, alert)
		}
		sent := ""
		for _, a := range Follow(slope, status, raised, now, func([]string) bool { return step != "others" }) {
			sent += a.Reason
		}
		if slope.Status = *status; Waits(slope, status, now) {
			sent += "!"
		} else if sent == "" {
			sent = "-"
		}
		story = append(story, sent)
	}
	return strings.Join(story, " ")
}

func TestWhoIsToldWhat(t *testing.T) {
	for steps, want := range map[string]string{
		"Critical wait ack wait Stable":            "Critical! ! - - Stable",
		"Warning ack Critical":                     "Warning - Critical!",
		"Critical ack Warning Critical":            "Critical! - Warning Critical!",
		"Critical ack silent:a":                    "Critical! - silent!",
		"ackAhead Critical":                        "- Critical!",
		"hush Warning Stable later":                "- - - -",
		"hush Warning later wait":                  "- - Warning -",
		"hush Warning Critical Warning Stable":     "- - Critical! Warning Stable",
		"Warning hush Stable":                      "Warning - Stable",
		"hushAll Critical wait later":              "- - - Critical!",
		"Critical hushAll later":                   "Critical! - !",
		"hush Critical silent:a":                   "- Critical! silent!",
		"hush:a silent:a whole later":              "- - - -",
		"hush:a silent:a later":                    "- - silent",
		"hush:a silent:a,b":                        "- silent",
		"hush:a silent:a silent:b whole":           "- - silent whole",
		"hush:a Warning:a Stable Warning:b Stable": "- - - Warning Stable",
		"hush:a Warning:a wait others":             "- - - Warning",
		"hushAll:a Critical:a others":              "- - Critical!",
		"silent:b hush silent:a whole":             "silent - - whole",
	} {
		if got := night(steps); got != want {
			t.Errorf("%s: got %s, want %s", steps, got, want)
		}
	}
}
