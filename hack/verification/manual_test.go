package main

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// A block that begins with "spec:" replaces those fields of the sample.
func TestEveryManifestInTheManualCanBeAnalysed(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testkit.Root(), "docs", "*.md"))
	sample, found := must(os.ReadFile(filepath.Join(testkit.Root(), "config", "samples", "slope.yaml"))), 0
	for _, page := range pages {
		for _, block := range regexp.MustCompile("(?s)```yaml\n((?:spec|apiVersion):.*?)```").FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			text := block[1]
			if found++; strings.HasPrefix(text, "spec:") {
				var whole, part struct {
					APIVersion string            `json:"apiVersion"`
					Kind       string            `json:"kind"`
					Metadata   map[string]string `json:"metadata"`
					Spec       map[string]any    `json:"spec"`
				}
				testkit.Check(t, yaml.Unmarshal(sample, &whole))
				testkit.Check(t, yaml.Unmarshal([]byte(text), &part))
				maps.Copy(whole.Spec, part.Spec)
				text = string(must(yaml.Marshal(whole)))
			}
			t.Run(filepath.Base(page), func(t *testing.T) {
				slope, err := manifest.Read(strings.NewReader(text))
				testkit.Check(t, err)
				evaluate(slope)
			})
		}
	}
	if found < 5 {
		t.Errorf("only %d manifests were found", found)
	}
}
