package snapshot

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/model/modeltest"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
)

// alarmsOf reads a list such as "Movement/a=Critical". A Critical has its Warning too, where its cause has one.
func alarmsOf(list string, since time.Time, before []alarm.Alarm) []alarm.Alarm {
	var alarms []alarm.Alarm
	for item := range strings.FieldsSeq(list) {
		key, worst, _ := strings.Cut(item, "=")
		cause, source, _ := strings.Cut(key, "/")
		for _, state := range alarm.CauseNamed(v1alpha1.Cause(cause)).States {
			a := alarm.Alarm{Key: alarm.Key{Cause: v1alpha1.Cause(cause), Source: source}, State: state, Since: since}
			for _, known := range before {
				if known.Is(&a) {
					a = known
				}
			}
			if state.Rank() <= v1alpha1.State(worst).Rank() {
				alarms = append(alarms, a)
			}
		}
	}
	return alarms
}

func describeAlert(a v1alpha1.Alert) string {
	text := a.Reason
	if a.Cause != "" {
		text = fmt.Sprintf("%s=%s", a.Cause, a.AlarmState)
	}
	if a.OwnIncident {
		text += "(own)"
	}
	if a.Resolved {
		text += "(resolved)"
	}
	return text
}

func TestWhichChangesAlert(t *testing.T) {
	const factor, moving = "FactorOfSafety/global=", "Movement/a="
	for name, c := range map[string]struct {
		before, after string
		way           alarm.Way
		want          string
	}{
		"an unchanged alarm does not":          {before: factor + "Warning", after: factor + "Warning"},
		"the first cause has the released key": {after: factor + "Critical", want: "FactorOfSafety=Critical"},
		"so has one that worsens the state":    {before: factor + "Warning", after: factor + "Warning " + moving + "Critical", want: "Movement=Critical"},
		"any other has its own incident":       {before: factor + "Critical", after: factor + "Critical " + moving + "Warning", want: "Movement=Warning(own)"},
		"two at once are two alerts":           {after: factor + "Critical " + moving + "Critical", want: "Movement=Critical FactorOfSafety=Critical(own)"},
		"a further source does not":            {before: moving + "Warning", after: moving + "Warning Movement/b=Warning"},
		"unless it is worse":                   {before: moving + "Warning", after: moving + "Warning Movement/b=Critical", want: "Movement=Critical"},
		"one source of several clearing":       {before: moving + "Warning Movement/b=Warning", after: moving + "Warning"},
		"a cause clearing beside another":      {before: factor + "Warning " + moving + "Warning", after: moving + "Warning", want: "AlarmCleared"},
		"a Critical easing":                    {before: factor + "Critical", after: factor + "Warning", want: "Eased"},
		"the last alarm clearing":              {before: factor + "Critical", want: "Recovered(resolved)"},
		"a release":                            {before: factor + "Critical", way: alarm.ByRelease, want: "Released(resolved)"},
		"an edit is no recovery":               {before: factor + "Critical", way: alarm.ByEdit, want: "ClearedByEdit(resolved)"},
	} {
		t.Run(name, func(t *testing.T) {
			plan, now := modeltest.RoadCut(t, "piezometers: []"), time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
			present := *timeline.Resume(t.Context(), &timeline.Saved{}, timeline.Revision{Plan: plan}, &timeline.Log{}).
				Present(t.Context(), timeline.Look{Now: now}, &timeline.Progress{})
			present.Alarms = alarmsOf(c.before, now, nil)
			first, announced := Take(t.Context(), Input{Present: &present, Now: now, Previous: &v1alpha1.SlopeStatus{}})

			now = now.Add(time.Minute)
			present.Alarms = alarmsOf(c.after, now, announced.Alarms)
			after := alarm.Resume(present.Alarms, nil)
			for _, a := range announced.Alarms {
				if !after.Has(&a) {
					present.Cleared = append(present.Cleared, alarm.Cleared{Alarm: a, Until: now, Way: c.way})
				}
			}
			second, _ := Take(t.Context(), Input{Present: &present, Now: now, Previous: &first.Status, Announced: announced})
			var got []string
			for _, alert := range second.Alerts {
				got = append(got, describeAlert(alert))
			}
			if strings.Join(got, " ") != c.want {
				t.Errorf("the alerts are %v, want %s", got, c.want)
			}
			if listed := len(second.Status.Alarms); listed != len(strings.Fields(c.after)) {
				t.Errorf("status lists %+v", second.Status.Alarms)
			}
		})
	}
}
