package main

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
)

//go:embed cases/*.yaml ground/*.yaml
var cases embed.FS

func loadCase(name string) *v1alpha1.Slope {
	return must(manifest.Read(must(cases.Open("cases/" + name + ".yaml"))))
}

// evaluate goes the way that `analyze` and the controller go.
func evaluate(slope *v1alpha1.Slope) []stability.Outcome {
	plan := model.Compile(slope)
	outcomes := must(stability.Evaluate(context.Background(), plan, plan.Slope, plan.Analyses), plan.Fault).Outcomes
	for _, outcome := range outcomes {
		must(outcome, outcome.Err)
	}
	return outcomes
}

func expectationsOf(slope *v1alpha1.Slope) (expected map[string]struct{ Published, Min, Max float64 }) {
	must(0, json.Unmarshal([]byte(slope.Annotations["verify.slopewatch.io/expect"]), &expected))
	return expected
}

func publishedCases() section {
	s := section{title: "Published problems", note: `
Each is a manifest in [hack/verification/cases](../hack/verification/cases), whose annotation says
where its values were read. A search often lands a little under a published minimum.`}
	for _, path := range must(fs.Glob(cases, "cases/*.yaml")) {
		name := strings.TrimSuffix(strings.TrimPrefix(path, "cases/"), ".yaml")
		slope := loadCase(name)
		expected := expectationsOf(slope)
		authors, _, _ := strings.Cut(slope.Annotations["verify.slopewatch.io/source"], ",")
		for _, outcome := range evaluate(slope) {
			surface := "given"
			if search := outcome.Spec.Surface.Search; search != nil {
				surface = map[string]string{"Circular": "circular search", "NonCircular": "non-circular search"}[search.Shape]
			}
			want := expected[outcome.Spec.Name]
			s.checks = append(s.checks, check{
				fmt.Sprintf("`%s` (%s)", name, authors), fmt.Sprintf("%s, %s", outcome.Spec.Method, surface), outcome.Factor(), want.Published, want.Min, want.Max,
			})
		}
	}
	return s
}
