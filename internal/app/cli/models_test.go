package cli

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// The sections are simulated, and each is one on which a factor is easily got wrong. The ranges are
// model-labelled: from the same section with the trap taken out, or from an exact solution.
func TestAwkwardSectionsGetTheirRightFactors(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, readings string
		low, high      float64
		says, not      string
	}{
		{name: "anchor-false-critical", low: 2.07, high: 2.11},
		{name: "anchor-head-outside-mass", low: 1.325, high: 1.333},
		{name: "artesian-base-of-clay", low: 1.7, high: 1.848},
		{name: "default-circle-hides-seam", low: 1.115, high: 1.137},
		{name: "drawdown-gauge-no-table", readings: "g=1", low: 1, high: 1.097, says: "still wet up to 20"},
		{name: "dry-slope-heave-warning", low: 1.5, high: 1.7, not: "overburden"},
		{name: "given-surface-two-masses", low: 1.1, high: 1.114, says: "2 separate masses"},
		{name: "hillside-mindepth-miss", low: 1.9, high: 1.946},
		{name: "hillside-road-cut-missed", low: 1.45, high: 1.48},
		{name: "lens-noncircular-miss", low: 1.1, high: 1.153 * 1.01},
		{name: "levee-gauge-landside", readings: "river=14.8", low: 1.143 * 0.95, high: 1.143, says: "steady seepage"},
		{name: "levee-gauge-landside", readings: "river=15.5", low: 0.5, high: 1.143},
		{name: "nails-spencer-unknown", low: 1.62, high: 1.66},
		{name: "noncircular-low-at-surcharge", low: 1.142 * 0.98, high: 1.142 * 1.01},
		{name: "piezo-dry-tip-in-bedrock", readings: "rock=0", low: 1.16, high: 1.175, says: "rock lies in bedrock"},
		{name: "piezo-dry-to-wet-jump", readings: "shallow=0.1", low: 1.86, high: 1.878},
		{name: "piezo-dry-to-wet-jump", readings: "shallow=5", low: 1.2, high: 1.391},
		{name: "piezo-nest-2m-apart", readings: "upper=14 lower=9", low: 1.31, high: 1.34},
		{name: "piezo-other-bank", readings: "left=10.5", low: 1.335, high: 1.342, says: "no piezometer sees"},
	} {
		out := analyzeModel(t, c.name, c.readings)
		warnings := strings.Join(out.Analyses[0].Warnings, "; ")
		if f := *out.FactorOfSafety; f < c.low || f > c.high || !strings.Contains(warnings, c.says) || c.not != "" && strings.Contains(warnings, c.not) {
			t.Errorf("%s %s: %.3f, want %.3f to %.3f; the warnings are %q", c.name, c.readings, f, c.low, c.high, warnings)
		}
	}
}

func analyzeModel(t *testing.T, name, readings string) analysisOutput {
	t.Helper()
	args := []string{"analyze", filepath.Join("testdata", "models", name+".yaml")}
	for reading := range strings.FieldsSeq(readings) {
		args = append(args, "--reading", reading)
	}
	return commandJSON[analysisOutput](t, args...)
}

func TestASlideThatTheWaterDoesNotReachKeepsItsFactor(t *testing.T) {
	t.Parallel()
	first := *analyzeModel(t, "noncircular-jitter", "p=10.5").FactorOfSafety
	for _, reading := range []string{"p=10.75", "p=11", "p=11.25"} {
		if got := *analyzeModel(t, "noncircular-jitter", reading).FactorOfSafety; math.Abs(got/first-1) > 0.005 {
			t.Errorf("%s gives %.3f, and 10.5 gives %.3f", reading, got, first)
		}
	}
}

func TestASearchOfCirclesSaysWhenAnotherShapeIsMuchLower(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/models/default-circle-hides-seam.yaml")
	testkit.Check(t, err)
	path := filepath.Join(t.TempDir(), "circles.yaml")
	testkit.Check(t, os.WriteFile(path, append(text, "  analyses: [{name: circles}]\n"...), 0o600))
	out := commandJSON[analysisOutput](t, "analyze", path)
	if len(out.Analyses) != 1 || !strings.Contains(out.Analyses[0].LowerShape, "has 1.13") {
		t.Errorf("the analyses are %+v", out.Analyses)
	}
}

func TestSlipsThatStillGiveAFactorAreQueried(t *testing.T) {
	t.Parallel()
	const cut = `{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: cut}, spec: {materials: [{name: soil, unitWeight: 19, cohesion: 9, frictionAngle: 30}],
  section: {ground: [[0, 0], [24, 0], [34, 8], [60, 8]]}, `
	for spec, want := range map[string]string{
		"anchors: [{head: [29, 4], end: [44, 0], capacity: 300, spacing: 2, bondLength: 4, action: Active}]": "",
		"anchors: [{head: [44, 0], end: [29, 4], capacity: 300, spacing: 2, bondLength: 4, action: Active}]": "anchors[0] has its head in the ground",
		"levelGauges: [{name: g, from: 0, to: 34, lined: true}]":                                             "",
		"levelGauges: [{name: g, from: 0, to: 20, lined: true}]":                                             "the pool of g stands 3 deep at the end of its span",
	} {
		args := []string{"analyze", testkit.WriteFile(t, "cut.yaml", cut+spec+"}}")}
		if strings.HasPrefix(spec, "level") {
			args = append(args, "--reading", "g=3")
		}
		if got := strings.Join(commandJSON[analysisOutput](t, args...).Analyses[0].Warnings, "; "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: the warnings are %q, want %q", spec, got, want)
		}
	}
}
