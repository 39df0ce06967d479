package cli

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// simulateAlarms brings each Slope of alarms.yaml into the alarm that releasedAlarms describes.
// Operator actions are dated by the clock, so these readings lead up to the present.
func (s *site) simulateAlarms() {
	s.apply(filepath.Join(releasedDir, "alarms.yaml"))
	for _, alarm := range releasedAlarms {
		s.waitStatus(alarm.slope, inState(v1alpha1.Unknown))
	}
	feed := s.newFeed()
	defer feed.logger.Disconnect(100)
	now := time.Now().UTC().Truncate(time.Second)
	hoursAgo := func(hours int) time.Time { return now.Add(-time.Duration(hours) * time.Hour) }
	raiseCritical := func(slope string) {
		feed.sendSeries(slope, "pz-1", hoursAgo(4), time.Hour, 58, 61, 63, 64, 65)
		s.waitStatus(slope, inState(v1alpha1.Critical))
	}

	raiseCritical("acknowledged")
	s.operate("acknowledge", "acknowledged", "--by=duty engineer", "--note=Road closed.")

	feed.sendSeries("withdrawn", "pz-2", hoursAgo(8), time.Hour, 30)
	raiseCritical("withdrawn")
	s.setOnFirstPiezometer("withdrawn", "outOfService", "true")
	feed.sendSeries("withdrawn", "pz-2", time.Now(), time.Hour, 30.1)

	raiseCritical("recalibrated")
	s.setOnFirstPiezometer("recalibrated", "scale", "0.1")
	feed.sendSeries("recalibrated", "pz-1", time.Now(), time.Hour, 65.1)

	feed.sendSeries("rapid-movement", "pz-1", hoursAgo(12), time.Hour, 2)
	feed.sendSeries("rapid-movement", "ext-1", hoursAgo(11), time.Second, 20, 20, 20, 2020, 2020, 2020)
	feed.sendSeries("rapid-movement", "ext-1", now, time.Hour, slices.Repeat([]float64{2020}, 10)...)

	feed.sendSeries("wet-banks", "canal", hoursAgo(7), time.Hour, 8)
	feed.sendSeries("wet-banks", "pz-1", hoursAgo(7), time.Hour, 40)
	s.waitStatus("wet-banks", inState(v1alpha1.Stable))
	feed.sendSeries("wet-banks", "canal", now, 10*time.Minute, ramp(7.75, 1, 28)...)

	feed.sendSeries("weak-clay", "pz-1", hoursAgo(40), time.Hour, 2)
	s.waitStatus("weak-clay", inState(v1alpha1.Stable))
	feed.sendSeries("weak-clay", "pz-1", hoursAgo(39), time.Hour, 65)
	feed.sendSeries("weak-clay", "pz-1", now, time.Hour, ramp(62, 2, 31)...)

	raiseCritical("cut-cable")
	feed.sendSeries("cut-cable", "pz-1", now, time.Hour, 0, 0, 0)

	feed.sendSeries("silenced", "pz-1", hoursAgo(1), time.Hour, 5)
	s.waitStatus("silenced", inState(v1alpha1.Stable))
	s.operate("silence", "silenced", "--for=30d", "--by=site manager", "--note=Drilling beside it.")
	feed.sendSeries("silenced", "pz-1", time.Now(), time.Hour, 30)

	feed.sendSeries("moving", "pz-1", hoursAgo(7*24), time.Hour, 2)
	feed.sendSeries("moving", "ext-1", now, 6*time.Hour, ramp(100, 220, 25)...)

	for _, alarm := range releasedAlarms {
		s.waitStatus(alarm.slope, inState(alarm.state))
	}
}

// ramp returns count values in even steps.
func ramp(first, last float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + (last-first)*float64(i)/float64(count-1)
	}
	return values
}

// setOnFirstPiezometer edits a live Slope, and waits for the latch that the edit sets.
func (s *site) setOnFirstPiezometer(slope, field, value string) {
	s.t.Helper()
	patch := fmt.Sprintf(`[{"op": "add", "path": "/spec/piezometers/0/%s", "value": %s}]`, field, value)
	_, err := s.kubectl("patch", "slope", slope, "--type=json", "-p", patch)
	testkit.Check(s.t, err)
	s.waitStatus(slope, func(status *v1alpha1.SlopeStatus) bool { return len(status.Latches) > 0 })
}

// recordStatuses returns the text of statuses.json. The Slopes stay raw JSON, so that today's
// types drop nothing that the release wrote.
func (s *site) recordStatuses(t *testing.T) string {
	out, err := s.kubectl("get", "slopes", "-o", "json")
	testkit.Check(t, err)
	var list struct{ Items []json.RawMessage }
	testkit.Check(t, json.Unmarshal([]byte(out), &list))
	statuses := struct {
		RecordedAt time.Time         `json:"recordedAt"`
		Slopes     []json.RawMessage `json:"slopes"`
	}{RecordedAt: time.Now().UTC(), Slopes: list.Items}
	text, err := json.MarshalIndent(statuses, "", "  ")
	testkit.Check(t, err)
	return string(text) + "\n"
}
