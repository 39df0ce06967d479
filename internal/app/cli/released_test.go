package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

const (
	// releasedDir holds what TestRecordARelease wrote with the release of each format. Its data is simulated.
	releasedDir   = "testdata/released"
	simulatedDays = 8
	nothingOwed   = `slopewatch_alerts_owed{receiver="webhook"} 0`
)

func simulatedDay(day int) time.Time {
	return time.Date(2025, time.March, 1+day, 10, 0, 0, 0, time.UTC)
}

func stampOf(day int) string { return simulatedDay(day).Format(time.RFC3339) }

func readOn(sensor v1alpha1.SensorStatus, day int) bool {
	return sensor.Time != nil && sensor.Time.Time.Equal(simulatedDay(day))
}

func forEachRelease(t *testing.T, test func(t *testing.T, release string)) {
	releases, _ := filepath.Glob(filepath.Join(releasedDir, "format-*"))
	if len(releases) == 0 {
		t.Fatalf("%s holds no release", releasedDir)
	}
	for _, release := range releases {
		t.Run(filepath.Base(release), func(t *testing.T) { test(t, release) })
	}
}

func TestAReleasedDataFolderOpensWhole(t *testing.T) {
	t.Parallel()
	forEachRelease(t, func(t *testing.T, release string) {
		hook := newRawWebhook(t)
		s := startSite(t, unpack(t, release), "--webhook", hook.url)
		testkit.Check(t, holds("slopes", s.declaredSlopes(), readObjects(t, release, "slopes.json")))
		owed, stored := readObjects(t, release, "alerts.json"), readLines(t, release, "influxdb.txt")
		testkit.Eventually(t, "the owed alerts", func() error { return holds("alerts", hook.alerts(), owed) })
		testkit.Eventually(t, "the stored and spooled readings", func() error { return includes(s.storedFields(), stored) })

		// Status may still be the release's own. Rain brings a new verdict that rests on the stored pressure.
		logger, today := s.publisher(), stampOf(simulatedDays)
		logger.Send("slopes/default/wet-cut/rg-1", fmt.Sprintf(`{"time": %q, "value": 1}`, today))
		if status := s.waitRead("wet-cut", "rg-1"); status.State != v1alpha1.Critical {
			t.Errorf("wet-cut is %s, want Critical: %s", status.State, status.Message)
		}
		logger.Send("slopes/default/wet-cut/pz-1", fmt.Sprintf(`{"time": %q, "value": 63}`, today))
		if status := s.waitRead("wet-cut", "pz-1"); status.State != v1alpha1.Critical {
			t.Errorf("after a new reading wet-cut is %s, want Critical: %s", status.State, status.Message)
		}
		logger.Send("site/logger7", fmt.Sprintf(`{"ts": %q, "data": {"gap": 10.125}}`, today))
		// Ten years on, the longest staleAfter has run out, and Unknown is right.
		fresh := time.Since(simulatedDay(0)) < 3650*24*time.Hour
		if status := s.waitRead("dry-bank", "ext-1"); status.State != v1alpha1.Stable && (fresh || status.State != v1alpha1.Unknown) {
			t.Errorf("dry-bank is %s, want Stable: %s", status.State, status.Message)
		}
		testkit.Eventually(t, "the new readings", func() error {
			return includes(s.storedFields(), []string{
				"piezometer default/wet-cut/pz-1 " + today + " value=63",
				"extensometer default/dry-bank/ext-1 " + today + " value=15.25", // by the stored scale and offset
			})
		})

		s.waitMetrics(nothingOwed)
		for _, alert := range hook.alerts() {
			eased := alert["slope"] == "wet-cut" && alert["state"] != "Critical"
			if eased || (alert["subject"] == "Stability" && alert["resolved"] == true) {
				t.Errorf("a false recovery: %v", alert)
			}
		}

		t.Run("its metrics are still served", func(t *testing.T) {
			testkit.Check(t, includes(s.metricNames(), readLines(t, release, "metrics.txt")))
		})
		t.Run("its routes are still served", func(t *testing.T) {
			const slope = "/slopes/default/wet-cut"
			routes := []string{
				"/", "/map", "/healthz",
				slope, slope + "/readings.csv", slope + "/verdicts.csv", slope + "/refused.csv", slope + "/journal.csv",
			}
			for _, path := range routes {
				if _, err := s.get(path); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		})
	})
}

// It parses each flag rather than read the help, since a hidden or deprecated flag still works.
func TestEveryReleasedFlagIsStillTaken(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		for _, line := range readLines(t, release, "flags.txt") {
			call, takesValue := strings.CutSuffix(line, " VALUE")
			words := strings.Fields(call)
			args := slices.Insert(words[1:], len(words)-2, "--help") // so that nothing runs
			var err error
			if words[0] == "manager" {
				manager := service.ManagerCommand()
				manager.SetArgs(args)
				manager.SetOut(io.Discard)
				manager.SetErr(io.Discard)
				err = manager.Execute()
			} else {
				_, err = command(args...)
			}
			switch {
			case err == nil && takesValue:
				t.Errorf("%s no longer takes a value", call)
			case err != nil && (!takesValue || !strings.Contains(err.Error(), "needs an argument")):
				t.Errorf("%s: %v", call, err)
			}
		}
	})
}

// object is JSON as a user's program sees it, so that a change to our types cannot hide a loss.
type object = map[string]any

// holds wants each object to be among those got, which may have gained fields.
func holds(what string, got, want []object) error {
	for _, w := range want {
		if !slices.ContainsFunc(got, func(g object) bool { return covers(g, w) }) {
			return fmt.Errorf("the %s lack\n%v\nand are\n%v", what, w, got)
		}
	}
	return nil
}

func covers(got, want any) bool {
	switch want := want.(type) {
	case object:
		got, ok := got.(object)
		for key, value := range want {
			ok = ok && covers(got[key], value)
		}
		return ok
	case []any:
		got, ok := got.([]any)
		return ok && slices.EqualFunc(got, want, covers)
	}
	return got == want
}

func includes(got, want []string) error {
	if missing := slices.DeleteFunc(slices.Clone(want), func(line string) bool { return slices.Contains(got, line) }); len(missing) > 0 {
		return fmt.Errorf("these are missing:\n%s", strings.Join(missing, "\n"))
	}
	return nil
}

func readText(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	testkit.Check(t, err)
	return string(data)
}

func readLines(t *testing.T, dir, name string) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(readText(t, dir, name)), "\n")
}

func readObjects(t *testing.T, dir, name string) (objects []object) {
	t.Helper()
	testkit.Check(t, json.Unmarshal([]byte(readText(t, dir, name)), &objects))
	return objects
}

// unpack restores a release's data folder as the manual says to restore a backup.
func unpack(t *testing.T, release string) string {
	t.Helper()
	dir := t.TempDir()
	if out, err := exec.Command("tar", "-C", dir, "-xzf", filepath.Join(release, "data.tar.gz")).CombinedOutput(); err != nil {
		t.Fatalf("tar: %v: %s", err, out)
	}
	return dir
}

// rawWebhook keeps every field of each alert, where testkit's keeps a few.
type rawWebhook struct {
	url    string
	mu     sync.Mutex
	bodies []object
}

func newRawWebhook(t *testing.T) *rawWebhook {
	hook := &rawWebhook{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body object
		if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		hook.mu.Lock()
		defer hook.mu.Unlock()
		hook.bodies = append(hook.bodies, body)
	}))
	t.Cleanup(server.Close)
	hook.url = server.URL
	return hook
}

func (w *rawWebhook) alerts() []object {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.bodies)
}

// declaredSlopes returns what users said of each Slope, and its identity.
func (s *site) declaredSlopes() (slopes []object) {
	s.t.Helper()
	out, err := s.kubectl("get", "slopes", "-o", "json")
	testkit.Check(s.t, err)
	var list struct {
		Items []struct{ Metadata, Spec object }
	}
	testkit.Check(s.t, json.Unmarshal([]byte(out), &list))
	for _, item := range list.Items {
		slopes = append(slopes, object{"name": item.Metadata["name"], "uid": item.Metadata["uid"], "labels": item.Metadata["labels"], "spec": item.Spec})
	}
	return slopes
}

// waitRead waits for the verdict on a sensor's reading of the day after the simulated ones.
func (s *site) waitRead(slope, name string) *v1alpha1.SlopeStatus {
	s.t.Helper()
	return s.waitStatus(slope, func(status *v1alpha1.SlopeStatus) bool {
		return slices.ContainsFunc(status.Sensors, func(sensor v1alpha1.SensorStatus) bool { return sensor.Name == name && readOn(sensor, simulatedDays) })
	})
}

// storedFields has a line for each field of each point. It asks InfluxDB as a user's program would.
func (s *site) storedFields() (lines []string) {
	s.t.Helper()
	config, err := standalone.InfluxDBOf(s.dir)
	testkit.Check(s.t, err)
	user, password, _ := strings.Cut(config.Token(), ":")
	query := url.Values{"u": {user}, "p": {password}, "db": {config.Bucket}, "q": {"SELECT * FROM /.*/ GROUP BY *"}}
	body, err := testkit.Get(strings.TrimPrefix(config.URL, "http://") + "/query?" + query.Encode())
	testkit.Check(s.t, err)
	var answer struct {
		Results [1]struct {
			Series []struct {
				Name    string
				Tags    map[string]string
				Columns []string
				Values  [][]any
			}
		}
	}
	testkit.Check(s.t, json.Unmarshal([]byte(body), &answer))
	for _, series := range answer.Results[0].Series {
		var tags []string
		for _, tag := range []string{"namespace", "slope", "analysis", "sensor", "depth"} {
			if series.Tags[tag] != "" {
				tags = append(tags, series.Tags[tag])
			}
		}
		for _, row := range series.Values {
			for i, value := range row {
				if i > 0 && value != nil {
					lines = append(lines, fmt.Sprintf("%s %s %v %s=%v", series.Name, strings.Join(tags, "/"), row[0], series.Columns[i], value))
				}
			}
		}
	}
	return lines
}

func (s *site) waitMetrics(samples ...string) (page string) {
	s.t.Helper()
	testkit.Eventually(s.t, "the metrics", func() (err error) {
		if page, err = s.get("/metrics"); err != nil {
			return err
		}
		return includes(strings.Split(page, "\n"), samples)
	})
	return page
}

var metricLabel = regexp.MustCompile(`[{,](\w+)="`)

// metricNames lists our metrics, each with its type and with each of its labels.
func (s *site) metricNames() []string {
	s.t.Helper()
	// Refusals have no series until there is one.
	logger := s.publisher()
	logger.Send("slopes/default/wet-cut/rg-1", "{}")
	s.waitStatus("wet-cut", func(status *v1alpha1.SlopeStatus) bool {
		return slices.ContainsFunc(status.Sensors, func(sensor v1alpha1.SensorStatus) bool { return sensor.Refused > 0 })
	})
	names := map[string]bool{}
	for line := range strings.Lines(s.waitMetrics()) {
		if strings.HasPrefix(line, "# TYPE slopewatch_") {
			names[strings.TrimSpace(strings.TrimPrefix(line, "# TYPE "))] = true
		} else if name, _, _ := strings.Cut(line, "{"); strings.HasPrefix(name, "slopewatch_") {
			for _, label := range metricLabel.FindAllStringSubmatch(line, -1) {
				names[name+"{"+label[1]+"}"] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}
