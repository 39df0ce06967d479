package cli

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestAnalyzeFollowsItsReadings(t *testing.T) {
	declared := commandJSON[analysisOutput](t, "analyze", sample, "--repeat", "3")
	if a := declared.Analyses[0]; declared.State != v1alpha1.Stable || a.Name != "global" || a.Method != "Bishop" || a.Seconds <= 0 || a.SurfacesTried == 0 {
		t.Errorf("with no reading: %+v", declared)
	}
	if wet := commandJSON[analysisOutput](t, "analyze", sample, "--reading", "pz-1=60"); wet.State != v1alpha1.Critical || *wet.FactorOfSafety >= 1 {
		t.Errorf("at 60 kPa: %+v", wet)
	}
	for reading, cause := range map[string]string{"pz-9=1": "its sensors are: pz-1", "pz-1=wet": "SENSOR=VALUE", "pz-1=NaN": "failed measurement", "pz-1=-500": "range"} {
		_, err := command("analyze", sample, "--reading", reading)
		wantError(t, err, cause)
	}
	_, err := command("analyze", sampleWith(t, "  analyses: [{name: a, surface: {circle: {center: [30, 60], radius: 5}}}]"))
	wantError(t, err, "spec.analyses[0].surface.circle", "cuts off no ground")
}

func TestExportedSlicesGiveTheFactorByHand(t *testing.T) {
	path := filepath.Join(t.TempDir(), "slices.csv")
	result := commandJSON[analysisOutput](t, "analyze", sampleWith(t, `  analyses: [{name: "=1+1"}]`), "--reading", "pz-1=40", "--slices-csv", path)
	file, err := os.Open(path)
	testkit.Check(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	testkit.Check(t, err)
	resist, drive := 0.0, 0.0
	for _, row := range rows[1:] {
		cell := func(i int) float64 {
			v, err := strconv.ParseFloat(row[i], 64)
			testkit.Check(t, err)
			return v
		}
		width, angle, weight, pore, cohesion, friction, mAlpha := cell(5), cell(7), cell(8), cell(10), cell(11), cell(12), cell(15)
		resist += (cohesion*width + (weight-pore*width)*math.Tan(friction*math.Pi/180)) / mAlpha
		drive += weight * math.Sin(angle*math.Pi/180)
	}
	if math.Abs(resist/drive-*result.FactorOfSafety) > 1e-3 || rows[1][0] != "'=1+1" {
		t.Errorf("by hand %.4f, reported %.4f, for the analysis %q", resist/drive, *result.FactorOfSafety, rows[1][0])
	}
}
