package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

var alarmsBegan = time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)

// runningSlide has a rapid movement that is acknowledged, and thirty prisms that are not.
func runningSlide() *v1alpha1.SlopeStatus {
	since := metav1.NewTime(alarmsBegan)
	status := &v1alpha1.SlopeStatus{
		State: v1alpha1.Critical, Message: "ext-1 moved at 2 m an hour",
		Latches: []v1alpha1.Latch{{Sensor: "ext-1", Reason: "RapidMovement", Message: "the ground ran at ext-1"}},
		Alarms: []v1alpha1.Alarm{{
			Cause: v1alpha1.CauseRapidMovement, Source: "ext-1", State: v1alpha1.Critical, Since: since, Message: "ext-1 moved at 2 m an hour",
			ClearsWhen: "it needs a release", Acknowledged: &v1alpha1.Acknowledgement{By: "Kari\x1b[2J"},
		}},
	}
	for i := range 30 {
		prism := fmt.Sprint("p", i+1)
		status.Alarms = append(status.Alarms, v1alpha1.Alarm{
			Cause: v1alpha1.CauseMovement, Source: prism, State: v1alpha1.Warning, Since: since,
			Message: prism + " moves 12 mm a day", ClearsWhen: prism + " must stay under 5 mm a day for 6 hours",
		})
	}
	status.Alarms[17].ClearsWhen = "p17 needs a valid reading"
	return status
}

func TestStatusListsTheAlarmsUnderTheSummary(t *testing.T) {
	slope := &v1alpha1.Slope{ObjectMeta: metav1.ObjectMeta{Name: "cut"}, Status: *runningSlide()}
	now := alarmsBegan.Add(20 * time.Minute)
	var screen strings.Builder
	statusOutput{SlopeStatus: slope.Status, story: story.Of(slope, now), now: now}.print(&screen)
	want := `cut  Critical  ext-1 moved at 2 m an hour

  Critical   rapid movement: ext-1
             since 2026-03-01 10:00 UTC, 20 min ago; acknowledged by Kari [2J
             to clear: it needs a release
  Warning    movement: p1, p2, p3 and 27 more
             since 2026-03-01 10:00 UTC, 20 min ago; not acknowledged
             p1 moves 12 mm a day
             to clear: p17 needs a valid reading
             to clear: p1 must stay under 5 mm a day for 6 hours (likewise for 28 more)

`
	if screen.String() != want {
		t.Errorf("got\n%s\nwant\n%s", screen.String(), want)
	}
}

func TestAReleaseSucceedsIfAnyAlarmClears(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*v1alpha1.SlopeStatus)
		want   bool
	}{
		"nothing changes":        {change: func(*v1alpha1.SlopeStatus) {}},
		"an alarm gets worse":    {change: func(s *v1alpha1.SlopeStatus) { s.Alarms[1].State, s.Alarms[1].ID = v1alpha1.Critical, "new" }},
		"one prism's alarm goes": {change: func(s *v1alpha1.SlopeStatus) { s.Alarms = s.Alarms[:30] }, want: true},
		"a Critical alarm eases": {change: func(s *v1alpha1.SlopeStatus) { s.Alarms[0].State = v1alpha1.Warning }, want: true},
	} {
		after := runningSlide()
		c.change(after)
		if got := releaseCleared(runningSlide(), after); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
	wantText(t, nothingCleared(runningSlide()).Error(), "still Critical", "to clear rapid movement (ext-1): it needs a release", "p17 needs a valid reading")
}
