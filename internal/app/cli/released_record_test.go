package cli

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

var (
	releaseBin    = flag.String("release", "", "the bin folder of a release to record")
	releaseFormat = flag.String("format", "", "the name of that release's format, such as 1.1")
	releaseDraft  = flag.Bool("draft", false, "record without the ten minutes' wait for InfluxDB, to try a change; do not keep the result")
)

// recording is the folder of the release that is being recorded.
type recording struct {
	t   *testing.T
	dir string
}

// startRecording makes the harness run the release's programs until the test ends.
func startRecording(t *testing.T) recording {
	if *releaseBin == "" {
		t.Skip("no -release is given")
	}
	if *releaseFormat == "" {
		t.Fatal("-release needs -format, such as -format 1.1")
	}
	// The harness starts os.Args[0].
	own := os.Args[0]
	t.Cleanup(func() { os.Args[0] = own })
	os.Args[0] = filepath.Join(*releaseBin, "slopewatch")

	dir := filepath.Join(releasedDir, "format-"+*releaseFormat)
	testkit.Check(t, os.MkdirAll(dir, 0o755))
	return recording{t: t, dir: dir}
}

// save refuses to replace a file, since what a release wrote never changes.
func (r recording) save(name, text string) {
	r.t.Helper()
	file, err := os.OpenFile(filepath.Join(r.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	testkit.Check(r.t, err)
	_, err = file.WriteString(text)
	testkit.Check(r.t, errors.Join(err, file.Close()))
}

func (r recording) saveLines(name string, lines []string) {
	r.t.Helper()
	r.save(name, strings.Join(lines, "\n")+"\n")
}

// TestRecordARelease writes testdata/released/format-N with a release's own programs. Run it once
// for each new format, and never edit what it wrote:
//
//	go test ./internal/app/cli -run TestRecordARelease -timeout 30m -release /path/to/release/bin -format N
func TestRecordARelease(t *testing.T) {
	out := startRecording(t)
	dir := t.TempDir()
	statuses := simulateSite(t, dir)
	stoppedAt := time.Now()
	out.save("statuses.json", statuses)
	out.save("data.tar.gz", pack(t, dir))

	// What the release itself finds in the archive is what every later one must find.
	hook := newRawWebhook(t)
	s := startSite(t, unpack(t, out.dir), "--webhook", hook.url)
	s.waitMetrics(nothingOwed, "slopewatch_spool_bytes 0")
	s.waitStored("wet-cut", sensors.Piezometer, simulatedDays)
	s.waitStored("wet-cut", sensors.RainGauge, simulatedDays)
	s.waitStored("dry-bank", sensors.Extensometer, simulatedDays)
	s.waitStored("dry-bank", sensors.Inclinometer, simulatedDays)
	out.saveLines("influxdb.txt", fieldsBefore(t, stoppedAt, s.storedFields()))
	for name, objects := range map[string][]object{"alerts.json": hook.alerts(), "slopes.json": s.declaredSlopes()} {
		text, err := json.MarshalIndent(objects, "", "  ")
		testkit.Check(t, err)
		out.save(name, string(text)+"\n")
	}
	out.saveLines("metrics.txt", s.metricNames())
	out.saveLines("flags.txt", append(flagsOf(t, "manager"), flagsOf(t, "slopewatch")...))
	testkit.Check(t, s.stop(os.Interrupt))

	// The release must itself pass the test that later ones are held to.
	checkAlarmsSurvive(t, out.dir)
}

// fieldsBefore drops the fields dated after the archive was made, such as the journal's entry for a delivery.
func fieldsBefore(t *testing.T, limit time.Time, lines []string) []string {
	return slices.DeleteFunc(lines, func(line string) bool {
		const timeColumn = 2
		at, err := time.Parse(time.RFC3339Nano, strings.Fields(line)[timeColumn])
		testkit.Check(t, err)
		return at.After(limit)
	})
}

// simulateSite leaves readings in InfluxDB's files, in its log and in the spool, three
// alerts in the outbox, and the alarms of releasedAlarms. It returns the text of statuses.json.
func simulateSite(t *testing.T, dir string) string {
	hook := testkit.NewWebhook(t)
	s := startSite(t, dir, "--webhook", hook.URL)
	s.apply(filepath.Join(releasedDir, "slopes.yaml"))
	for _, name := range []string{"wet-cut", "dry-bank", "old-quarry"} {
		s.waitStatus(name, func(status *v1alpha1.SlopeStatus) bool { return status.State != "" })
	}
	s.simulateDays(0, 8, 12, 16, 20)
	s.simulateAlarms()
	if !*releaseDraft {
		waitForTSMFile(t, dir)
	}
	s.simulateDays(4, 30, 36)
	hook.WaitFor(t, "wet-cut", "Warning")
	s.waitMetrics(nothingOwed, "slopewatch_spool_bytes 0")
	testkit.Check(t, s.stop(os.Interrupt))

	hook.Break(true)
	down := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }))
	defer down.Close()
	s = startSite(t, dir, "--webhook", hook.URL, "--influxdb-url", down.URL)
	s.simulateDays(6, 48, 62.5)
	s.publisher().Send("slopes/default/old-quarry/pz-1", fmt.Sprintf(`{"time": %q, "value": 61}`, stampOf(simulatedDays-1)))
	s.waitStatus("dry-bank", inState(v1alpha1.Stable))
	s.waitStatus("wet-cut", inState(v1alpha1.Critical))
	s.waitStatus("old-quarry", inState(v1alpha1.Critical))
	_, err := s.kubectl("delete", "slope", "old-quarry")
	testkit.Check(t, err)
	// Two Criticals are owed, and the notice that old-quarry was deleted in one.
	s.waitMetrics(`slopewatch_alerts_owed{receiver="webhook"} 3`, "slopewatch_influxdb_failing 1")
	statuses := s.recordStatuses(t)
	testkit.Check(t, s.stop(os.Interrupt))
	return statuses
}

// waitForTSMFile waits until InfluxDB has moved a shard's log into a file, which it does only
// after ten minutes without a write.
func waitForTSMFile(t *testing.T, dir string) {
	deadline := time.Now().Add(15 * time.Minute)
	for time.Now().Before(deadline) {
		files, err := filepath.Glob(filepath.Join(dir, "influxdb/data/*/*/*/*.tsm"))
		testkit.Check(t, err)
		if len(files) > 0 {
			return
		}
		time.Sleep(time.Second)
	}
	t.Fatal("InfluxDB has written no TSM file")
}

// simulateDays sends a reading a day for each sensor, with the given pressures in kPa.
func (s *site) simulateDays(first int, pressures ...float64) {
	logger := s.publisher()
	defer logger.Disconnect(100)
	for i, pressure := range pressures {
		day := first + i
		at, creep := stampOf(day), float64(day)/64
		logger.Send("slopes/default/wet-cut/pz-1", fmt.Sprintf(`{"time": %q, "value": %g}`, at, pressure))
		logger.Send("slopes/default/wet-cut/rg-1", fmt.Sprintf(`{"time": %q, "value": %d}`, at, 3*day))
		logger.Send("site/logger7", fmt.Sprintf(`{"ts": %q, "data": {"gap": %g}}`, at, 10+creep))
		logger.Send("slopes/default/dry-bank/inc-1", fmt.Sprintf(
			`{"time": %q, "profile": [{"depth": 0.5, "a": %g, "b": 0.1}, {"depth": 1, "a": 0.4, "b": -0.2}]}`, at, 1+creep))
		for _, name := range []string{"wet-cut", "dry-bank"} {
			s.waitStatus(name, func(status *v1alpha1.SlopeStatus) bool {
				return !slices.ContainsFunc(status.Sensors, func(sensor v1alpha1.SensorStatus) bool { return !readOn(sensor, day) })
			})
		}
	}
}

// remade is what `up` writes again by itself: logs, caches, addresses and credentials.
var remade = regexp.MustCompile(`^(servers\.log.*|cache|lock|kubeconfig|tls|influxdb\.json|influxdb/token)$`)

// pack returns the folder as a tar.gz with no trace of where or by whom it was made.
func pack(t *testing.T, dir string) string {
	var packed bytes.Buffer
	zipper, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	testkit.Check(t, err)
	archive := tar.NewWriter(zipper)
	testkit.Check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case remade.MatchString(name) && entry.IsDir():
			return fs.SkipDir
		case remade.MatchString(name):
			return nil
		case entry.IsDir():
			return archive.WriteHeader(&tar.Header{Name: name + "/", Mode: 0o700})
		}
		data := readText(t, dir, name)
		if strings.Contains(data, dir) || strings.Contains(data, "PRIVATE KEY") {
			return fmt.Errorf("%s holds the folder's path or a key", name)
		}
		testkit.Check(t, archive.WriteHeader(&tar.Header{Name: name, Mode: 0o600, Size: int64(len(data))}))
		_, err = archive.Write([]byte(data))
		return err
	}))
	testkit.Check(t, archive.Close())
	testkit.Check(t, zipper.Close())
	return packed.String()
}

// flagsOf lists the flags in the help of a program's commands. "VALUE" follows one that takes a value.
func flagsOf(t *testing.T, program string) (lines []string) {
	for _, page := range helpPages(t, releasedHelp, program) {
		for _, match := range helpFlag.FindAllStringSubmatch(page.text, -1) {
			shortName, longName := match[1], match[2]
			suffix := ""
			if match[3] != "" {
				suffix = " VALUE"
			}
			if shortName != "" {
				lines = append(lines, page.command+" "+shortName+suffix)
			}
			lines = append(lines, page.command+" "+longName+suffix)
		}
	}
	return lines
}

func releasedHelp(program string, args []string) (string, error) {
	help, err := exec.Command(filepath.Join(*releaseBin, program), args...).Output()
	return string(help), err
}

// TestRecordAReleasesDefaults writes defaults.txt. The command above TestRecordARelease runs it too.
func TestRecordAReleasesDefaults(t *testing.T) {
	out := startRecording(t)
	out.saveLines("defaults.txt", flagDefaults(t, releasedHelp))
}

// TestRecordAReleasesJSON writes json.txt. The command above TestRecordARelease runs it too.
func TestRecordAReleasesJSON(t *testing.T) {
	out := startRecording(t)
	out.saveLines("json.txt", printedJSON(t, *releaseFormat))
}
