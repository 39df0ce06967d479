package cli

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// receivers starts a site with one webhook for each of the given fields of a receiver.
func receivers(t *testing.T, fields ...string) (hooks []*testkit.Webhook, flags []string) {
	file := "version: 1\nreceivers:\n"
	for i, more := range fields {
		hooks = append(hooks, testkit.NewWebhook(t))
		file += fmt.Sprintf("  - {name: r%d, webhook: {url: %q}, %s}\n", i, hooks[i].URL, more)
	}
	return hooks, []string{"--alerts-file", testkit.WriteFile(t, "alerts.yaml", file)}
}

func (s *site) must(args ...string) {
	s.t.Helper()
	_, err := s.kubectl(args...)
	testkit.Check(s.t, err)
}

const roadCutTopic = "slopes/default/road-cut/pz-1"

func TestACutCableEndsNoDangerAndAPersonCan(t *testing.T) {
	t.Parallel()
	hooks, flags := receivers(t, "severity: critical")
	dir, pager := t.TempDir(), hooks[0]
	s := startSite(t, dir, flags...)
	s.apply(sampleWith(t, "  recovery: {hold: 0s}\n"))
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))
	release := func(args ...string) (string, error) {
		return command(append([]string{"release", "road-cut", "--kubeconfig", s.kubeconfig()}, args...)...)
	}
	word := []string{"--by", "duty", "--note", "=dipped by hand"}
	_, err := release(word...)
	wantError(t, err, "in no danger")

	logger := s.publisher()
	logger.Send(roadCutTopic, `{"value": 63}`)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	_, err = release("--by", "duty")
	wantError(t, err, "--note")
	_, err = release(append(word, "--sensor", "pz-2")...)
	wantError(t, err, `no sensor named "pz-2"`)
	_, err = release(word...)
	wantError(t, err, "still Critical")

	logger.Send(roadCutTopic, `{"value": 0}`)
	logger.Send(roadCutTopic, `{"value": "=OPEN"}`)
	pager.WaitForReasons(t, "BelowCritical", "SensorSuspect")
	for page, want := range map[string]string{"": "1 of 1 suspect", "/readings.csv": ",0,,,,SuddenFall", "/refused.csv": `{""value"": ""=OPEN""}`} {
		testkit.Eventually(t, page, func() error {
			text, err := s.get("/slopes/default/road-cut" + page)
			if err == nil && !strings.Contains(text, want) {
				err = fmt.Errorf("%q is not in %.1000s", want, text)
			}
			return err
		})
	}
	_ = s.stop(os.Kill)

	s = startSite(t, dir, flags...)
	s.must("patch", "slope", "road-cut", "--type=json", "-p", `[{"op": "add", "path": "/spec/piezometers/0/outOfService", "value": true}]`)
	s.waitStatus("road-cut", func(s *v1alpha1.SlopeStatus) bool { return s.State == v1alpha1.Critical && len(s.Latches) == 1 })
	out, err := release(word...)
	testkit.Check(t, err)
	wantText(t, out, "Stable", "released by duty (=dipped by hand)")
	pager.WaitForReasons(t, "BelowCritical", "SensorSuspect", "SensorWithdrawn", "Released", "MonitoringRestored")
}

func TestDeletingOrUnroutingASlopeInDangerTellsItsReceivers(t *testing.T) {
	t.Parallel()
	hooks, flags := receivers(t, "severity: critical, selector: region!=south", "selector: region=south")
	dir, north, south := t.TempDir(), hooks[0], hooks[1]
	s := startSite(t, dir, flags...)
	s.apply(sample)
	s.publisher().Send(roadCutTopic, `{"value": 63}`)
	north.WaitForReasons(t, "BelowCritical")
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	_ = s.stop(os.Interrupt)

	s = startSite(t, dir, flags...)
	s.must("label", "slope", "road-cut", "region=south")
	north.WaitForReasons(t, "BelowCritical", "SlopeUnrouted")
	south.WaitForReasons(t, "BelowCritical")
	s.must("delete", "slope", "road-cut")
	south.WaitForReasons(t, "BelowCritical", "SlopeDeleted")

	s.apply(sampleWith(t, "  recovery: {hold: 0s}\n"))
	north.WaitForReasons(t, "BelowCritical", "SlopeUnrouted", "WatchedAgain")
	s.publisher().Send(roadCutTopic, `{"value": 0}`)
	s.waitStatus("road-cut", func(s *v1alpha1.SlopeStatus) bool {
		return s.State == v1alpha1.Critical && s.Sensors[0].Health == v1alpha1.Suspect
	})
}

func TestAPeakThatIsUploadedAfterARestartIsAnAlertAboutThePast(t *testing.T) {
	t.Parallel()
	hooks, flags := receivers(t, "severity: critical")
	dir, now := t.TempDir(), time.Now()
	s := startSite(t, dir, flags...)
	s.apply(sampleWith(t, "  actions: {critical: Close the road.}\n  staleAfter: 2d\n  levelGauges: [{name: pool, from: 0, to: 20}]\n"))
	record := func(hoursAgo int, value float64) string {
		return fmt.Sprintf(`{"time": %d, "value": %g}`, now.Add(-time.Duration(hoursAgo)*time.Hour).Unix(), value)
	}
	logger := s.publisher()
	logger.Send("slopes/default/road-cut/pool", "["+record(30, 8)+","+record(0, 8)+"]")
	logger.Send(roadCutTopic, "["+record(30, 5)+","+record(0, 5)+"]")
	s.waitStatus("road-cut", inState(v1alpha1.Stable))
	s.waitStored("road-cut", sensors.Piezometer, 2)
	_ = s.stop(os.Kill)

	s = startSite(t, dir, flags...)
	var day []string
	for hour := 1; hour <= 20; hour++ {
		day = append(day, record(hour, 3+3*float64(hour)))
	}
	s.publisher().Send(roadCutTopic, "["+strings.Join(day, ",")+"]")
	hooks[0].WaitForReasons(t, "WasCritical")
	if a := hooks[0].Alerts()[0]; a.State != "Stable" || a.Action != "" || !strings.Contains(a.Message, now.Add(-20*time.Hour).UTC().Format("2006-01-02 15:04")) {
		t.Errorf("the alert is %+v", a)
	}
}
