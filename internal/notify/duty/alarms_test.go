package duty

import (
	"fmt"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/duty/dutytest"
)

// shift follows one slope, a minute at a time.
type shift struct {
	slope  v1alpha1.Slope
	source dutytest.Source
	alarms string
	now    time.Time
}

var causeLetters = strings.NewReplacer("F", "FactorOfSafety", "M", "Movement", "C", "Critical", "W", "Warning")

// step takes what a person does, or the alarms that are now active. It returns the alerts that are sent, then
// + or - for each alarm that is or is not acknowledged, and ! if a Critical waits for a person.
func (s *shift) step(what string) string {
	s.now = s.now.Add(time.Minute)
	at := metav1.NewTime(s.now)
	spec := &s.slope.Spec
	switch what {
	case "acknowledge":
		spec.Acknowledgements = append(spec.Acknowledgements, v1alpha1.Acknowledgement{By: "duty", Time: at, Alert: s.slope.Status.Duty.Alert})
	case "acknowledge unnamed":
		spec.Acknowledgements = append(spec.Acknowledgements, v1alpha1.Acknowledgement{By: "duty", Time: at})
	case "link", "first link":
		id := s.slope.Status.Duty.Alert
		if what == "first link" {
			id = "alert-1"
		}
		Acknowledge(&s.slope.Status, v1alpha1.Acknowledgement{By: "duty", Time: at, Alert: id})
	case "silence", "silence all":
		spec.Silences = []v1alpha1.Silence{{Time: at, Until: metav1.NewTime(s.now.Add(time.Hour)), IncludeCritical: what == "silence all"}}
	case "end silence":
		spec.Silences = nil
	case "forget alarms": // as in the status of a release that had none
		s.slope.Status.Alarms = nil
	case "lose sensor":
	default:
		s.alarms = causeLetters.Replace(what)
	}

	status, raised := s.source.Next(&s.slope.Status, s.alarms, s.now)
	if what == "lose sensor" {
		lost := v1alpha1.Alert{ID: fmt.Sprint(s.now), Time: at, Subject: v1alpha1.Monitoring, Reason: "SensorSilent", State: status.State, PreviousState: status.State, Urgent: true}
		raised = append(raised, lost)
		status.Alerts = append(status.Alerts, lost)
	}
	var outcome []string
	for _, alert := range Follow(&s.slope, &status, raised, s.now, func([]string) bool { return false }) {
		if alert.Cause != "" {
			outcome = append(outcome, string(alert.Cause))
		} else {
			outcome = append(outcome, alert.Reason)
		}
	}
	s.slope.Status = status
	marks := ""
	for _, alarm := range status.Alarms {
		if alarm.Acknowledged != nil {
			marks += "+"
		} else {
			marks += "-"
		}
	}
	if Waits(&s.slope, &status, s.now) {
		marks += "!"
	}
	return strings.TrimSpace(strings.Join(outcome, " ") + " " + marks)
}

func TestAlarmsAreAcknowledgedAndSilencedByCause(t *testing.T) {
	for name, c := range map[string]struct {
		steps []string
		// want is the outcome of the last step.
		want string
	}{
		"an earlier acknowledgement never covers a new cause": {[]string{"F=C", "acknowledge", "F=C M=C"}, "Movement +-!"},
		"nor does one that names no alert":                    {[]string{"F=C", "acknowledge unnamed", "F=C M=C", "F=C M=C"}, "+-!"},
		"nor does the earlier alert's link":                   {[]string{"F=C", "F=C M=C", "first link"}, "+-!"},
		"a later acknowledgement covers both":                 {[]string{"F=C", "F=C M=C", "link"}, "++"},
		"a new Warning waits, and pages nobody":               {[]string{"F=C", "link", "F=C M=W"}, "Movement +-"},
		"a new Warning does not stop a Critical's paging":     {[]string{"F=C", "F=C M=W"}, "Movement --!"},
		"a Warning that becomes Critical waits again":         {[]string{"F=C M=W", "link", "F=C M=C"}, "Movement +-!"},
		"a cause that is raised again waits again":            {[]string{"F=C M=C", "acknowledge", "F=C", "F=C M=C"}, "Movement +-!"},
		"a further source shares the acknowledgement":         {[]string{"M/1=C", "link", "M/1=C M/2=C"}, "++"},
		"an alarm that eases stays acknowledged":              {[]string{"F=W", "F=C", "link", "F=W"}, "Eased +"},
		"even if its Warning is reported only then":           {[]string{"F=C", "link", "F=W"}, "FactorOfSafety Eased +"},
		"a clearing voids no acknowledgement":                 {[]string{"F=C M=C", "link", "F=C"}, "AlarmCleared +"},
		"paging stops when the waiting cause clears":          {[]string{"F=C", "link", "F=C M=C", "F=C"}, "AlarmCleared +"},
		"but not while a lost sensor waits":                   {[]string{"F=C", "link", "lose sensor", "F=C M=C", "F=C"}, "AlarmCleared +!"},
		"unless that was acknowledged":                        {[]string{"F=C", "lose sensor", "link", "F=C M=C", "F=C"}, "AlarmCleared +"},
		"an earlier release's acknowledgement is kept":        {[]string{"F=C M=W", "link", "forget alarms"}, "++"},

		"the end of a silence delivers every active cause": {[]string{"silence", "F=W", "F=W M=W", "end silence"}, "FactorOfSafety Movement --"},
		"but none that has cleared":                        {[]string{"silence", "F=W", "F=W M=W", "F=W", "end silence"}, "FactorOfSafety -"},
		"and the state, if its first cause has cleared":    {[]string{"silence", "F=W", "F=W M=W", "M=W", "end silence"}, "Raised Movement -"},
		"even after a Warning that is delivered with it":   {[]string{"silence all", "M/1=W", "M/1=W M/2=C F=C", "M/1=W F=C", "end silence"}, "Movement Raised FactorOfSafety --!"},
		"and starts the paging":                            {[]string{"F=C", "link", "silence all", "F=C M=C", "end silence"}, "Movement +-!"},
		"a silenced cause clears in silence":               {[]string{"F=W", "silence", "F=W M=W", "F=W"}, "-"},
		"a cause that was reported clears aloud":           {[]string{"F=W M=W", "silence", "F=W"}, "AlarmCleared -"},
		"a silenced Critical eases in silence":             {[]string{"F=W", "silence all", "F=C", "F=W"}, "-"},
		"and is not reported afterwards":                   {[]string{"F=W", "silence all", "F=C", "F=W", "end silence"}, "-"},
		"a reported state ends aloud, whatever its cause":  {[]string{"F=W", "silence", "F=W M=W", "M=W", ""}, "Recovered"},
	} {
		s := shift{now: time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)}
		got := ""
		for _, step := range c.steps {
			got = s.step(step)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
