package cli

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestRemedyWritesManifestsThatAnalyzeAgreesWith(t *testing.T) {
	dir := t.TempDir()
	result := commandJSON[remedyOutput](t, "remedy", sample, "--reading", "pz-1=58", "--measure", "berm,drain", "--cost", "fill=20", "--out-dir", dir)
	berm := result.Options[0]
	if again := commandJSON[analysisOutput](t, "analyze", filepath.Join(dir, "road-cut-berm.yaml")); *again.FactorOfSafety != berm.FactorOfSafety || math.Abs(*berm.Cost-20*berm.Volume) > 0.01 {
		t.Errorf("%+v gives %v", berm, *again.FactorOfSafety)
	}
	for flag, cause := range map[string]string{"--target=0": "--target", "--measure=hope": "Bench", "--cost=gravel=1": "lightFill", "--wall-at=900": "outside", "--combine=Berm=x": "no factor"} {
		_, err := command("remedy", sample, flag)
		wantError(t, err, cause)
	}
	report := filepath.Join(dir, "report.html")
	_, err := command("report", sample, "--reading", "pz-1=58", "--measure", "Flatten", "--out", report)
	testkit.Check(t, err)
	wantText(t, readFile(t, report), "Flatten: cut the face back", "Ground before the work", "brings the factor to 1")
}

func TestALiveSlopeKeepsItsOddsAndTakesABackAnalysisPatch(t *testing.T) {
	t.Parallel()
	text := strings.Replace(readFile(t, sample), "frictionAngle: 30", "frictionAngle: 30, spread: {cohesion: 1.5, frictionAngle: 3}", 1)
	path := testkit.WriteFile(t, "slope.yaml", text+"  analyses: [{name: global, probability: {samples: 2000, seed: 7}}]\n")
	s := startSite(t, t.TempDir())
	s.apply(path)
	s.publisher().Send("slopes/default/road-cut/pz-1", `{"value": 55}`)
	kept := s.waitStatus("road-cut", func(s *v1alpha1.SlopeStatus) bool {
		return s.State == v1alpha1.Warning && s.Analyses[0].Probability != nil
	}).Analyses[0].Probability
	risk := commandJSON[riskOutput](t, "risk", path, "--reading", "pz-1=55").Analyses[0]
	if risk.Probability.OfFailure != kept.OfFailure || kept.OfFailure < 0.1 || kept.Samples != 2000 || *risk.YieldCoefficient <= 0 {
		t.Errorf("status has %+v, and risk gives %+v", kept, risk)
	}
	patch, err := json.Marshal(commandJSON[backOutput](t, "back-analyze", "slope/road-cut", "--solve", "frictionAngle", "--kubeconfig", s.kubeconfig()).Patch)
	testkit.Check(t, err)
	_, err = s.kubectl("patch", "slope", "road-cut", "--type", "json", "-p", string(patch))
	testkit.Check(t, err)
	s.waitStatus("road-cut", func(s *v1alpha1.SlopeStatus) bool { return math.Abs(*s.FactorOfSafety-1) <= 0.001 })
}
