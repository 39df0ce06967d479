package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// releasedAlarm is one Slope of alarms.yaml, as a release left it.
type releasedAlarm struct {
	slope string
	state v1alpha1.State
	// latch is the reason of its one latch, if it has one.
	latch string
	// sensor gets the new readings. They begin at nextValue, which is what it last sent.
	sensor    string
	nextValue float64
	// afterRelease is the state that `slopewatch release` must bring. It is set where no present
	// reading shows the alarm, so that only what the controller remembers keeps it active.
	afterRelease v1alpha1.State
}

var releasedAlarms = []releasedAlarm{
	{slope: "acknowledged", state: v1alpha1.Critical, sensor: "pz-1", nextValue: 65},
	{slope: "withdrawn", state: v1alpha1.Critical, latch: "SensorWithdrawn", sensor: "pz-2", nextValue: 30.1, afterRelease: v1alpha1.Stable},
	{slope: "recalibrated", state: v1alpha1.Critical, latch: "SensorRecalibrated", sensor: "pz-1", nextValue: 65.1, afterRelease: v1alpha1.Stable},
	{slope: "rapid-movement", state: v1alpha1.Critical, latch: "RapidMovement", sensor: "ext-1", nextValue: 2020, afterRelease: v1alpha1.Stable},
	{slope: "wet-banks", state: v1alpha1.Warning, sensor: "canal", nextValue: 1, afterRelease: v1alpha1.Stable},
	{slope: "weak-clay", state: v1alpha1.Warning, sensor: "pz-1", nextValue: 2, afterRelease: v1alpha1.Stable},
	{slope: "cut-cable", state: v1alpha1.Critical, sensor: "pz-1", nextValue: 0, afterRelease: v1alpha1.Unknown},
	{slope: "silenced", state: v1alpha1.Warning, sensor: "pz-1", nextValue: 30},
	{slope: "moving", state: v1alpha1.Warning, sensor: "ext-1", nextValue: 220},
}

// releasedStatuses is statuses.json: each whole Slope, as the release left it in the data folder.
type releasedStatuses struct {
	RecordedAt time.Time        `json:"recordedAt"`
	Slopes     []v1alpha1.Slope `json:"slopes"`
}

func slopeNamed(t *testing.T, slopes []v1alpha1.Slope, name string) *v1alpha1.Slope {
	t.Helper()
	i := slices.IndexFunc(slopes, func(slope v1alpha1.Slope) bool { return slope.Name == name })
	if i < 0 {
		t.Fatalf("there is no Slope %s", name)
	}
	return &slopes[i]
}

func (s *site) liveSlopes() []v1alpha1.Slope {
	s.t.Helper()
	out, err := s.kubectl("get", "slopes", "-o", "json")
	testkit.Check(s.t, err)
	var list v1alpha1.SlopeList
	testkit.Check(s.t, json.Unmarshal([]byte(out), &list))
	return list.Items
}

func TestAReleasesAlarmsSurviveAnUpgrade(t *testing.T) {
	t.Parallel()
	forEachRelease(t, func(t *testing.T, release string) {
		if filepath.Base(release) == "format-1" {
			t.Skip("alarms are recorded from format 1.1 on")
		}
		checkAlarmsSurvive(t, release)
	})
}

// checkAlarmsSurvive looks only at what users see, and at no message's wording.
func checkAlarmsSurvive(t *testing.T, release string) {
	var recorded releasedStatuses
	testkit.Check(t, json.Unmarshal([]byte(readText(t, release, "statuses.json")), &recorded))
	// The oldest readings are from a week before the recording, and no staleAfter is longer than 3650 days.
	const monitoredFor = (3650 - 8) * 24 * time.Hour
	if time.Since(recorded.RecordedAt) > monitoredFor {
		t.Skip("the recorded sensors have gone stale, which rightly raises alerts and ends the acknowledgement")
	}
	hook := testkit.NewWebhook(t)
	dir := unpack(t, release)
	checkAll := func(s *site, stage string) {
		live := s.liveSlopes()
		for _, alarm := range releasedAlarms {
			before := slopeNamed(t, recorded.Slopes, alarm.slope)
			after := slopeNamed(t, live, alarm.slope)
			for _, loss := range alarm.losses(&before.Status, &after.Status) {
				t.Errorf("%s, %s: %s", stage, alarm.slope, loss)
			}
		}
		if t.Failed() {
			t.FailNow()
		}
	}
	// The new readings are dated just after the recording, so that the banks have drained
	// and the clay has recovered equally little on whatever day the test runs.
	sendReadings := func(s *site, round int) {
		feed := s.newFeed()
		defer feed.logger.Disconnect(100)
		at := recorded.RecordedAt.Add(time.Duration(round) * time.Second)
		for _, alarm := range releasedAlarms {
			feed.sendSeries(alarm.slope, alarm.sensor, at, time.Second, alarm.nextValue+0.001*float64(round))
		}
	}

	s := startSite(t, dir, "--webhook", hook.URL)
	checkAll(s, "on opening")
	sendReadings(s, 1)
	checkAll(s, "after a new reading")

	// The second start reads what the first has made of the release's status.memory.
	testkit.Check(t, s.stop(os.Interrupt))
	s = startSite(t, dir, "--webhook", hook.URL)
	sendReadings(s, 2)
	checkAll(s, "after a restart and another reading")

	s.waitMetrics(nothingOwed)
	checkNothingIsNotifiedAgain(t, hook)
	checkSilence(t, s, hook, slopeNamed(t, recorded.Slopes, "silenced"))

	for _, alarm := range releasedAlarms {
		if alarm.afterRelease == "" {
			continue
		}
		s.operate("release", alarm.slope, "--by=duty engineer", "--note=Inspected on foot.")
		status := s.waitStatus(alarm.slope, inState(alarm.afterRelease))
		if len(status.Latches) > 0 {
			t.Errorf("after a release, %s still has the latches %+v", alarm.slope, status.Latches)
		}
		waitNotified(t, hook, alarm.slope, alarm.afterRelease)
	}
}

// losses lists each way in which a status differs from the recorded one where it must not.
func (alarm releasedAlarm) losses(recorded, got *v1alpha1.SlopeStatus) (losses []string) {
	compare := func(what, got, want string) {
		if got != want {
			losses = append(losses, fmt.Sprintf("%s: got %q, want %q", what, got, want))
		}
	}
	compare("the state", string(got.State), string(alarm.state))
	compare("when the state began", got.Since.String(), recorded.Since.String())
	compare("the Stability alerts", stabilityAlertIDs(got), stabilityAlertIDs(recorded))
	compare("the acknowledgement", describeAcknowledgement(got), describeAcknowledgement(recorded))
	compare("the latches", describeLatches(got), describeLatches(recorded))
	hasItsLatch := slices.ContainsFunc(got.Latches, func(latch v1alpha1.Latch) bool { return latch.Reason == alarm.latch })
	if alarm.latch != "" && !hasItsLatch {
		losses = append(losses, "it has no latch "+alarm.latch)
	}

	for _, want := range recorded.Sensors {
		sensor := sensorIn(got, want.Name)
		compare("the health of "+want.Name, describeHealth(sensor), describeHealth(want))
		compare("the movement of "+want.Name, movementState(sensor), movementState(want))
		if want.WetTo == nil {
			continue
		}
		// In the minutes between the last recorded reading and the new one, wetTo falls by a few mm.
		const tolerance = 0.02 // m
		if sensor.WetTo == nil {
			losses = append(losses, fmt.Sprintf("%s has no wetTo, want %g", want.Name, *want.WetTo))
		} else if math.Abs(*sensor.WetTo-*want.WetTo) > tolerance {
			losses = append(losses, fmt.Sprintf("the wetTo of %s: got %g, want %g", want.Name, *sensor.WetTo, *want.WetTo))
		}
	}
	return losses
}

// sensorIn returns an empty status for a sensor that is not listed.
func sensorIn(status *v1alpha1.SlopeStatus, name string) v1alpha1.SensorStatus {
	for _, sensor := range status.Sensors {
		if sensor.Name == name {
			return sensor
		}
	}
	return v1alpha1.SensorStatus{}
}

func stabilityAlertIDs(status *v1alpha1.SlopeStatus) string {
	var ids []string
	for _, alert := range status.Alerts {
		if alert.Subject == v1alpha1.Stability {
			ids = append(ids, alert.ID)
		}
	}
	return strings.Join(ids, ", ")
}

func describeAcknowledgement(status *v1alpha1.SlopeStatus) string {
	if status.Duty == nil || status.Duty.Acknowledged == nil {
		return ""
	}
	given := status.Duty.Acknowledged
	return fmt.Sprintf("of %s by %s at %s: %s", status.Duty.Alert, given.By, given.Time, given.Note)
}

func describeLatches(status *v1alpha1.SlopeStatus) string {
	var latches []string
	for _, latch := range status.Latches {
		latches = append(latches, fmt.Sprintf("%s of %s since %s", latch.Reason, latch.Sensor, latch.Since))
	}
	return strings.Join(latches, ", ")
}

func describeHealth(sensor v1alpha1.SensorStatus) string {
	if sensor.Doubt == nil {
		return string(sensor.Health)
	}
	return fmt.Sprintf("%s for %s since %s", sensor.Health, sensor.Doubt.Reason, sensor.Doubt.Since)
}

func movementState(sensor v1alpha1.SensorStatus) string {
	if sensor.Movement == nil {
		return ""
	}
	return string(sensor.Movement.State)
}

// checkNothingIsNotifiedAgain allows only reminders, and none of a Critical that is acknowledged.
// The silenced Warning is left to checkSilence.
func checkNothingIsNotifiedAgain(t *testing.T, hook *testkit.Webhook) {
	t.Helper()
	for _, alert := range hook.Alerts() {
		isAlarm := slices.ContainsFunc(releasedAlarms, func(alarm releasedAlarm) bool { return alarm.slope == alert.Slope })
		if !isAlarm || alert.Slope == "silenced" {
			continue
		}
		isDueReminder := alert.Reason == "Reminder" && alert.Slope != "acknowledged"
		if !isDueReminder {
			t.Errorf("the upgrade sent %+v", alert)
		}
	}
}

// checkSilence wants the Warning to be held back while its silence lasts, and delivered once that
// has ended. It ends 30 days after the recording, so the date decides which is seen first.
func checkSilence(t *testing.T, s *site, hook *testkit.Webhook, recorded *v1alpha1.Slope) {
	t.Helper()
	heldBack := recorded.Status.Alerts[len(recorded.Status.Alerts)-1]
	if !heldBack.Silenced {
		t.Fatalf("the recorded alert is not silenced: %+v", heldBack)
	}
	wasDelivered := slices.ContainsFunc(hook.Alerts(), func(alert testkit.Alert) bool { return alert.Slope == recorded.Name })
	timeLeft := time.Until(recorded.Spec.Silences[0].Until.Time)
	if wasDelivered && timeLeft > 0 {
		t.Errorf("the Warning was delivered with %s of its silence left", timeLeft)
	}
	// A silence that is about to end may be over before the command reaches it, so it is waited out.
	if timeLeft > 20*time.Second {
		s.operate("silence", recorded.Name, "--end")
	}
	waitNotified(t, hook, recorded.Name, v1alpha1.Warning)
}

// waitNotified waits for a Stability alert of a state. Reminders may come before it.
func waitNotified(t *testing.T, hook *testkit.Webhook, slope string, state v1alpha1.State) {
	t.Helper()
	testkit.Eventually(t, fmt.Sprintf("the alert that %s is %s", slope, state), func() error {
		for _, alert := range hook.Alerts() {
			isOfSlope := alert.Slope == slope && alert.Subject == string(v1alpha1.Stability)
			if isOfSlope && alert.State == string(state) {
				return nil
			}
		}
		return fmt.Errorf("the alerts are %+v", hook.Alerts())
	})
}

// operate runs a command against the site in a process of its own, which is a release's program
// while that release is recorded. It returns the standard output.
func (s *site) operate(args ...string) string {
	s.t.Helper()
	out, err := outputOf(slices.Concat(args, []string{"--kubeconfig", s.kubeconfig()})...)
	testkit.Check(s.t, err)
	return out
}

// outputOf runs `slopewatch` in a process of its own.
func outputOf(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := process(args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("slopewatch %s: %w: %s", strings.Join(args, " "), err, stderr.String())
	}
	return string(out), nil
}

// sensorFeed sends readings as a logger would.
type sensorFeed struct {
	site   *site
	logger testkit.Publisher
}

func (s *site) newFeed() sensorFeed { return sensorFeed{site: s, logger: s.publisher()} }

// sendSeries sends one message of evenly spaced readings, and waits until the last has been assessed.
func (f sensorFeed) sendSeries(slope, sensor string, end time.Time, interval time.Duration, values ...float64) {
	f.site.t.Helper()
	end = end.UTC().Truncate(time.Microsecond)
	var records []string
	for i, value := range values {
		at := end.Add(-time.Duration(len(values)-1-i) * interval)
		records = append(records, fmt.Sprintf(`{"time": %q, "value": %g}`, at.Format(time.RFC3339Nano), value))
	}
	f.logger.Send("slopes/default/"+slope+"/"+sensor, "["+strings.Join(records, ",")+"]")
	f.site.waitStatus(slope, func(status *v1alpha1.SlopeStatus) bool {
		got := sensorIn(status, sensor)
		if got.Doubt != nil {
			return f.isFlaggedSuspect(slope, sensor, end)
		}
		return got.Time != nil && got.Time.Time.Equal(end)
	})
}

// isFlaggedSuspect asks InfluxDB, since a status shows only a sensor's last valid reading.
func (f sensorFeed) isFlaggedSuspect(slope, sensor string, at time.Time) bool {
	field := fmt.Sprintf(" default/%s/%s %s suspect=", slope, sensor, at.Format(time.RFC3339Nano))
	return slices.ContainsFunc(f.site.storedFields(), func(line string) bool { return strings.Contains(line, field) })
}
