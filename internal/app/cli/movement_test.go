package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/study/replay"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func slopeWith(t *testing.T, instruments string) string {
	return testkit.WriteFile(t, "slope.yaml", `{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: cut}, spec: {staleAfter: 45d,
  materials: [{name: soil, unitWeight: 19, cohesion: 10, frictionAngle: 35}], section: {ground: [[0, 0], [20, 0], [50, 10], [80, 10]]}, `+instruments+"}}")
}

func TestASurveyWithItsPassesSwappedIsQueried(t *testing.T) {
	baseline, log := "", "date,depth,A0,A180\n"
	for _, date := range []string{"2026-03-01", "2026-03-15"} {
		for i, lean := range []int{200, 420, 610, 380, -90, -300} {
			if date == "2026-03-15" {
				lean = -lean
			} else {
				baseline += fmt.Sprintf("{depth: %d, a0: %d, a180: %d},", i+1, 5+lean, 5-lean)
			}
			log += fmt.Sprintf("%s,%d,%d,%d\n", date, i+1, 5+lean, 5-lean)
		}
	}
	r := commandJSON[replay.Result](t, "replay", slopeWith(t, "inclinometers: [{name: inc, x: 32, probe: {baseline: ["+baseline+"]}}]"), testkit.WriteFile(t, "log.csv", log),
		"--column", "depth=inc:depth", "--column", "A0=inc:a0", "--column", "A180=inc:a180")
	if r.Readings != 1 || len(r.Suspects) != 1 || !strings.Contains(r.Suspects[0].Message, "were A0 and A180 swapped?") {
		t.Errorf("the result is %+v", r)
	}
}

func TestVectorsComeFromFilesAndMessagesAndAreStoredWhole(t *testing.T) {
	t.Parallel()
	manifest := slopeWith(t, "surveyPoints: [{name: gnss, x: 45}, {name: prism, measures: Distance}], tiltmeters: [{name: tilt, unit: mrad}]")
	log, start := "time,E,N,U,range (mm),X (deg),Y (deg)\n", time.Now().UTC().Add(-30*24*time.Hour)
	for day := range 29 {
		moved := -0.2 * math.Log(1-float64(day)/30)
		log += fmt.Sprintf("%s,%.4f,5123456.7,812,%.1f,%.3f,0.1\n", start.AddDate(0, 0, day).Format(time.RFC3339), 512345.6-moved, 250_000-1000*moved, moved*57)
	}
	path := testkit.WriteFile(t, "log.csv", log)
	columns := [][]string{{"--column=E=gnss:east", "--column=N=gnss:north", "--column=U=gnss:up"}, {"--column=5=prism"}, {"--column=6=tilt:x", "--column=7=tilt:y"}}
	for _, bound := range columns {
		if r := commandJSON[replay.Result](t, append([]string{"replay", manifest, path}, bound...)...); len(criticals(r)) != 1 || len(r.Forecasts) == 0 {
			t.Errorf("%s: %+v", bound, r.Transitions)
		}
	}

	s := startSite(t, t.TempDir())
	s.apply(manifest)
	commandJSON[importOutput](t, append([]string{"import", manifest, path, "--data-dir", s.dir}, slices.Concat(columns...)...)...)
	s.publisher().Send("slopes/default/cut/gnss", `{"east": 512344.6, "north": 5123456.7, "up": 811.9}`)
	if stored := s.waitStored("cut", sensors.SurveyPoint, 59); !slices.Equal(stored[58].Axes, []float64{512344.6, 5123456.7, 811.9}) {
		t.Errorf("the last is %+v", stored[58])
	}
	if tilts := s.waitStored("cut", sensors.Tiltmeter, 29); math.Abs(tilts[0].Axes[1]-1.745) > 0.001 {
		t.Errorf("the first tilt is %+v", tilts[0])
	}
	s.waitStatus("cut", inState(v1alpha1.Critical))
}

func TestAChainIsJudgedFromHowItFirstStood(t *testing.T) {
	t.Parallel()
	manifest := slopeWith(t, "inclinometers: [{name: c, x: 32, chain: {unit: deg, nodes: [{depth: 2, gaugeLength: 2}, {depth: 4, gaugeLength: 2}]}}]")
	for want, lower := range map[v1alpha1.State]func(day int, shear float64) float64{
		v1alpha1.Critical: func(_ int, shear float64) float64 { return shear - 4 },                                 // it was never plumb
		v1alpha1.Unknown:  func(day int, shear float64) float64 { return shear * float64(min(1, max(0, 20-day))) }, // a node dies
	} {
		log := "time,upper,lower\n"
		for day := range 60 {
			log += fmt.Sprintf("%s,%.4f,%.4f\n", time.Date(2026, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.RFC3339), -3+0.001*float64(day%3), lower(day, -1.5*math.Log(1-float64(day)/60)))
		}
		r := commandJSON[replay.Result](t, "replay", manifest, testkit.WriteFile(t, "log.csv", log), "--column=upper=c:2", "--column=lower=c:4")
		if last := r.Transitions[len(r.Transitions)-1]; last.State != want || want == v1alpha1.Unknown && len(r.Suspects) != 1 {
			t.Errorf("got %+v and %+v, want %s", last, r.Suspects, want)
		}
	}
}
