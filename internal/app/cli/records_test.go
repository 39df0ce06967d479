package cli

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/study/replay"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

const mover = "testdata/mover.yaml"

func criticals(r replay.Result) (times []time.Time) {
	for _, transition := range r.Transitions {
		if transition.State == v1alpha1.Critical {
			times = append(times, transition.Time)
		}
	}
	return times
}

func TestReplayAccountsForEveryCell(t *testing.T) {
	log := testkit.WriteFile(t, "log.csv", "When;PZ\n14.03.2026 13:00;60,5\n14.03.2026 12:00;NAN\n14.03.2026 11:30;-7999\n14.03.2026 11:00;lost\n"+
		"14.03.2026 10:30;\n14.03.2026 10:00;0\n14.03.2026 10:00;1\n14.03.2126 10:00;0\nTotal;3\n")
	r := commandJSON[replay.Result](t, "replay", sample, log, "--column", "PZ=pz-1", "--time-zone", "Europe/Oslo")
	var story []string
	for _, transition := range r.Transitions {
		story = append(story, transition.Time.Format("15:04 ")+string(transition.State))
	}
	refused := 0
	for _, group := range r.Refused {
		refused += group.Count
	}
	if got := strings.Join(story, ", "); r.Readings != 2 || refused != 6 || got != "09:00 Stable, 11:00 Unknown, 12:00 Critical" {
		t.Errorf("%d readings and %d refusals gave %s", r.Readings, refused, got)
	}
	_, err := command("replay", sample, log, "--column", "PX=pz-1")
	wantError(t, err, `"PX"`, `"PZ"`)
}

func TestAUnitInTheHeaderIsConverted(t *testing.T) {
	log := testkit.WriteFile(t, "log.csv", "time,PZ (psi)\n2026-03-14 10:00,10\n")
	if r := commandJSON[replay.Result](t, "replay", sample, log, "--column", "2=pz-1"); math.Abs(r.Sensors[0].Most-68.95) > 0.01 {
		t.Errorf("10 psi is read as %g kPa", r.Sensors[0].Most)
	}
}

func TestReplayOfClevelandCorral(t *testing.T) {
	record := testkit.FieldData(t, "cleveland-corral/CCmiddle_daily_2002_2018.csv")
	section, err := os.ReadFile(testkit.FieldData(t, "cleveland-corral/slope.yaml"))
	testkit.Check(t, err)
	manifest := testkit.WriteFile(t, "slope.yaml", string(section)+"\n  extensometers: [{name: e2, unit: cm}]\n")
	const head, travel = "mid_deep_driven_piezometer_cm_mid_P4=p4", "mid_downslope_extensometer_cm_mid_E2_B=e2"
	// With its extensometer, each of the four springs in which it surged is Critical.
	for want, columns := range map[string][]string{"2005-05 2006-02": {"--column", head}, "2003-05 2005-03 2006-02 2011-03": {"--column", head, "--column", travel}} {
		r := commandJSON[replay.Result](t, append([]string{"replay", manifest, record}, columns...)...)
		var began []string
		for _, at := range criticals(r) {
			began = append(began, at.Format("2006-01"))
		}
		if strings.Join(began, " ") != want {
			t.Errorf("Critical began at %v", began)
		}
		// The piezometer had died by the last, and no danger ends while a sensor is silent.
		if last := r.Transitions[len(r.Transitions)-1]; last.State == v1alpha1.Critical && last.Time.Year() < 2011 {
			t.Errorf("it never recovered: %+v", last)
		}
	}
	r := commandJSON[replay.Result](t, "replay", mover, record, "--column", "2=cm")
	warnings := 0
	for _, transition := range r.Transitions {
		if at := transition.Time; transition.State.Rank() > v1alpha1.Unknown.Rank() {
			if warnings++; at.Month() == time.October && at.Day() <= 4 {
				t.Errorf("the reset raised %+v", transition)
			}
		}
	}
	for _, forecast := range r.Forecasts {
		if month := forecast.Issued.Month(); month > time.June {
			t.Errorf("a forecast outlived the spring: %+v", forecast)
		}
	}
	t.Logf("by movement alone: %d warnings, %d Criticals, %d forecasts", warnings, len(criticals(r)), len(r.Forecasts))
}

// The toe stopped abruptly in April 2011, and then crept on by 5 cm. It surged again in 2017.
func TestReplayOfClevelandCorralsToe(t *testing.T) {
	record := testkit.FieldData(t, "cleveland-corral/CCtoe_daily_2001_2017.csv")
	r := commandJSON[replay.Result](t, "replay", mover, record, "--column", "toe_extensometerC_cm_toe_E5_C=cm")
	var years []int
	for _, at := range criticals(r) {
		years = append(years, at.Year())
	}
	if !slices.Equal(slices.Compact(years), []int{2011, 2017}) {
		t.Errorf("Critical began in %v", years)
	}
}

func TestReplayOfKabaSan(t *testing.T) {
	failure := time.Unix(24627, 0)
	r := commandJSON[replay.Result](t, "replay", mover, testkit.FieldData(t, "kaba-san/Japan_exp_complete_period_data.csv"), "--column", "Ext.3_corr_(m)=m")
	began := criticals(r)
	if len(began) != 1 || failure.Sub(began[0]) < 38*time.Minute {
		t.Fatalf("Critical began at %v", began)
	}
	count, missed, worst := 0, 0, 0.0
	for _, forecast := range r.Forecasts {
		if left := failure.Sub(forecast.Issued); left >= 0 && left <= 300*time.Second {
			count, worst = count+1, max(worst, math.Abs(forecast.Time.Sub(failure).Seconds()))
			if forecast.Latest.Time.Before(failure) || forecast.Earliest.After(failure.Add(2*time.Second)) { // it took two seconds to go
				missed++
			}
		}
	}
	if count == 0 || worst > 60 || missed > count/10 {
		t.Errorf("%d forecasts in the last 300 s, the worst %.0f s off, and %d whose window missed", count, worst, missed)
	}
	t.Logf("Critical %s before the failure; %d forecasts in the last 300 s, the worst %.0f s off", failure.Sub(began[0]), count, worst)
}

func TestImportStoresRawAndReducedOnceAndRaisesNoAlert(t *testing.T) {
	t.Parallel()
	hook := testkit.NewWebhook(t)
	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(sample)
	hand := time.Now().UTC().Add(-time.Minute).Format(time.DateTime)
	log := testkit.WriteFile(t, "dips.csv", "time,pz-1\n2025-01-01 10:00,65\n2025-01-02 10:00,64\n"+hand+",2\n")
	out, err := command("import", sample, log, "--dry-run")
	testkit.Check(t, err)
	wantText(t, out, "Would store 3 readings", "taken as UTC")
	s.waitStored("road-cut", sensors.Piezometer, 0)
	for range 2 {
		commandJSON[importOutput](t, "import", sample, log, "--data-dir", s.dir)
	}
	s.waitStored("road-cut", sensors.Piezometer, 3)
	if status := s.waitStatus("road-cut", inState(v1alpha1.Stable)); *status.Sensors[0].Value != 2 || len(status.Alerts) > 0 {
		t.Errorf("the status is %+v", status)
	}

	t.Run("the weather vanishes from Mukilteo", func(t *testing.T) {
		commandJSON[importOutput](t, "import", "testdata/mukilteo.yaml", "--data-dir", s.dir,
			testkit.FieldData(t, "mukilteo/waMVD116_14d.txt"), "--column", "waMVD116_14d.txt:18=pz-1", "--column", "waMVD116_14d.txt:19=pz-1:temperature",
			testkit.FieldData(t, "mukilteo/waWatertonA_14d.txt"), "--column", "waWatertonA_14d.txt:6=air")
		stored := s.waitStored("mukilteo", sensors.Piezometer, 1344)
		if first, last := stored[0], stored[1343]; math.Abs(first.Value-2.413) > 0.002 || math.Abs(last.Value-2.330) > 0.002 || *first.Raw != 2923 || *last.Raw != 2917 {
			t.Errorf("the first reading is %+v, and the last %+v", first, last)
		}
	})
}

func BenchmarkImportMillionRows(b *testing.B) {
	path := filepath.Join(b.TempDir(), "million.csv")
	file, err := os.Create(path)
	testkit.Check(b, err)
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "time,pz-1")
	for i := range 1_000_000 {
		fmt.Fprintf(out, "%s,%.2f\n", time.Unix(1.6e9+60*int64(i), 0).UTC().Format(time.DateTime), 20+10*math.Sin(float64(i)/500))
	}
	testkit.Check(b, out.Flush())
	s := startSite(b, b.TempDir())
	for name, flag := range map[string]string{"read": "--dry-run", "read and store": "--data-dir=" + s.dir} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				importer := process("import", sample, path, flag)
				testkit.Check(b, importer.Run())
				b.ReportMetric(float64(importer.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MB")
			}
		})
	}
}
