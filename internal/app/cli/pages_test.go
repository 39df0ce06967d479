package cli

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	return string(data)
}

func TestANewUserGetsFromInitToAnAlert(t *testing.T) {
	t.Parallel()
	dir, hook := t.TempDir(), testkit.NewWebhook(t)
	path := filepath.Join(dir, "my-cut.yaml")
	_, err := command("init", "my-cut", "--height", "8", "--angle", "27", "--cohesion", "5", "--friction-angle", "30", "--out", path)
	testkit.Check(t, err)
	_, err = command("init", "--height", "1", "--angle", "90", "--out", path)
	wantError(t, err, "exists")
	trigger := *commandJSON[analysisOutput](t, "analyze", path).Headroom.Triggers[0].Warning

	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(path)
	publish := func(value float64) {
		_, err := command("publish", "my-cut", fmt.Sprint("pz-1=", value), "--mqtt-url", "tcp://"+s.mqtt, "--kubeconfig", s.kubeconfig())
		testkit.Check(t, err)
	}
	_, err = command("publish", "my-cut", "pz1=5", "--mqtt-url", "tcp://"+s.mqtt, "--kubeconfig", s.kubeconfig())
	wantError(t, err, "its sensors are: pz-1")
	publish(trigger - 0.5)
	status := s.waitStatus("my-cut", func(s *v1alpha1.SlopeStatus) bool { return s.Headroom != nil })
	if status.State != v1alpha1.Stable || math.Abs(*status.Headroom.Warning-0.5/9.81) > 0.005 {
		t.Errorf("just under the trigger level it is %s, with %s", status.State, status.Headroom.Message)
	}
	publish(trigger + 0.5)
	hook.WaitFor(t, "my-cut", "Warning")
	status = s.waitStatus("my-cut", inState(v1alpha1.Warning))

	out, err := command("status", "my-cut", "--kubeconfig", s.kubeconfig())
	testkit.Check(t, err)
	wantText(t, out, "my-cut  Warning  factor of safety 1.49", "past Warning", "pz-1    healthy")
	if live := commandJSON[analysisOutput](t, "analyze", "slope/my-cut", "--kubeconfig", s.kubeconfig()); math.Abs(*live.FactorOfSafety-*status.FactorOfSafety) > 0.001 {
		t.Errorf("analyze gives %v for the live Slope's %v", *live.FactorOfSafety, *status.FactorOfSafety)
	}
	testkit.Eventually(t, "the history of verdicts", func() error {
		rows, err := s.get("/slopes/default/my-cut/verdicts.csv")
		if err == nil && (!strings.Contains(rows, ",Stable,1.5") || !strings.Contains(rows, ",Warning,1.49")) {
			err = errors.New(rows)
		}
		return err
	})
}

func TestADrawingAndAReportKeepTextAsText(t *testing.T) {
	path := sampleWith(t, "  site: {asset: <i>road</i>, physiographicSection: 8e}\n  analyses: [{name: \"<i>a\\x01&\"}]")
	svg, report := filepath.Join(t.TempDir(), "section.svg"), filepath.Join(t.TempDir(), "report.html")
	_, err := command("analyze", path, "--svg", svg)
	testkit.Check(t, err)
	testkit.Check(t, xml.Unmarshal([]byte(readFile(t, svg)), new(struct{})))
	_, err = command("report", path, "--reading", "pz-1=40", "--out", report)
	testkit.Check(t, err)
	page := readFile(t, report)
	wantText(t, page, "severity: major", "&lt;i&gt;road", "<svg", "40 kPa", "past Warning", "by Slopewatch")
	for _, unwanted := range []string{"<i>", "<script", "<link", "src="} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the report holds %q", unwanted)
		}
	}
}

// siteWithAYear has a simulated year of readings and verdicts, one every 15 minutes, with a single
// spike in each record.
func siteWithAYear(t testing.TB, piezometers, depths int) *site {
	s, more := startSite(t, t.TempDir()), ""
	for i := 2; i <= piezometers; i++ {
		more += fmt.Sprintf("    - {name: pz-%d, tip: [%d, 8]}\n", i, 20+3*i)
	}
	s.apply(sampleWith(t, more+"  rainGauges: [{name: rg-1}]\n  inclinometers: [{name: inc-1, x: 30}]\n"))
	config, err := standalone.InfluxDBOf(s.dir)
	testkit.Check(t, err)
	var records []influx.Record
	store, slope, now := influx.New(config), influx.Slope{Namespace: "default", Name: "road-cut"}, time.Now()
	for i := 365 * 96; i >= 0; i-- {
		at, value := now.Add(-15*time.Minute*time.Duration(i)), 10+5*math.Sin(float64(i)/500)
		if i == 12345 {
			value = 77.25
		}
		add := func(r sensors.Reading) {
			r.Time = at
			records = append(records, influx.Record{Slope: slope, Reading: &r})
		}
		for p := range piezometers {
			add(sensors.Reading{Sensor: fmt.Sprint("pz-", p+1), Kind: sensors.Piezometer, Unit: "kPa", Value: value})
		}
		add(sensors.Reading{Sensor: "rg-1", Kind: sensors.RainGauge, Unit: "mm", Value: float64(i % 2)})
		var profile []sensors.Displacement
		for d := range depths {
			profile = append(profile, sensors.Displacement{Depth: float64(d + 1), A: float64(1-2*d/depths) * (400 - float64(i)/96)})
		}
		add(sensors.Reading{Sensor: "inc-1", Kind: sensors.Inclinometer, Unit: "mm", Profile: profile})
		records = append(records, influx.Record{Slope: slope, Verdict: &influx.Verdict{Time: at, State: "Stable", Analyses: map[string]float64{"global": 1.6 - value/100}}})
		if i%500 == 0 {
			_, err := store.Write(t.Context(), records)
			testkit.Check(t, err)
			records = nil
		}
	}
	return s
}

func TestThinningKeepsThePeaksAndTheDownloadKeepsAll(t *testing.T) {
	t.Parallel()
	s := siteWithAYear(t, 1, 4)
	page, err := s.get("/slopes/default/road-cut?range=1y")
	testkit.Check(t, err)
	wantText(t, page, ",77.25]", ",0.8275,", "the least and the most of", "Profiles of inc-1", "Inverse velocity at inc-1")
	rows, err := s.get("/slopes/default/road-cut/readings.csv?range=1y")
	if got := strings.Count(rows, ",pz-1,"); err != nil || got != 365*96+1 || len(page) > 300_000 {
		t.Errorf("the download has %d readings, and the page %d bytes: %v", got, len(page), err)
	}
}

func BenchmarkSlopePageWithAYear(b *testing.B) {
	s := siteWithAYear(b, 10, 20)
	for b.Loop() {
		page, err := s.get("/slopes/default/road-cut?range=1y")
		if err != nil || !strings.Contains(page, ",77.25]") {
			b.Fatal(err, page)
		}
	}
}
