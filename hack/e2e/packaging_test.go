//go:build e2e

package e2e

import (
	"archive/zip"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func promtool(t *testing.T, args ...string) *exec.Cmd {
	return exec.Command(find(t, "promtool"), args...)
}

func TestPrometheusAcceptsTheRulesAndTheDashboardsQueries(t *testing.T) {
	data, err := os.ReadFile(inRoot("charts", "slopewatch", "files", "grafana.json"))
	testkit.Check(t, err)
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	testkit.Check(t, json.Unmarshal(data, &dashboard))
	queries := "groups:\n- name: dashboard\n  rules:\n"
	for i, panel := range dashboard.Panels {
		for j, target := range panel.Targets {
			queries += fmt.Sprintf("  - {record: panel_%d_%d, expr: %q}\n", i, j, target.Expr)
		}
	}
	output(t, find(t, "promtool"), "check", "rules", inRoot("charts", "slopewatch", "files", "rules.yaml"), testkit.WriteFile(t, "queries.yaml", queries))
	output(t, find(t, "promtool"), "test", "rules", "testdata/rules_test.yaml")
}

func TestTheChartChecksItsValues(t *testing.T) {
	helm, chart := inRoot("bin", "tools", "helm"), inRoot("charts", "slopewatch")
	const urls = "mqtt.url=tcp://broker:1883,influxdb.url=http://influxdb:8086"
	output(t, helm, "lint", "--strict", chart, "--set", urls)
	rendered := output(t, helm, "template", chart, "--set", urls+",monitoring.podMonitor=true,monitoring.prometheusRule=true,monitoring.grafanaDashboard=true")
	for _, part := range []string{"kind: PodMonitor", "alert: SlopeCritical", "grafana_dashboard"} {
		if !strings.Contains(rendered, part) {
			t.Errorf("%q is not rendered", part)
		}
	}
	for values, cause := range map[string]string{"replicas=1": "url", urls + ",replica=2": "replica", urls + ",mqtt.passwordFile=p": "needs secretName"} {
		if out, err := exec.Command(helm, "template", chart, "--set", values).CombinedOutput(); err == nil || !strings.Contains(string(out), cause) {
			t.Errorf("%s: got %v and %.300s", values, err, out)
		}
	}
	output(t, inRoot("bin", "slopewatch"), "kubectl", "kustomize", inRoot("config", "default"))
}

// TestGoInstall serves the checkout as a module from a folder, as a proxy would.
func TestGoInstall(t *testing.T) {
	const module = "github.com/slopewatch/slopewatch"
	proxy, bin, version := t.TempDir(), t.TempDir(), "v0.0.1-t"+strings.ToLower(rand.Text())
	dir := filepath.Join(proxy, module, "@v")
	testkit.Check(t, os.MkdirAll(dir, 0o700))
	archive, err := os.Create(filepath.Join(dir, version+".zip"))
	testkit.Check(t, err)
	writer := zip.NewWriter(archive)
	for name := range strings.FieldsSeq(output(t, "git", "-C", testkit.Root(), "ls-files", "--cached", "--others", "--exclude-standard", ":!hack/tools")) {
		data, err := os.ReadFile(inRoot(name))
		testkit.Check(t, err)
		entry, err := writer.Create(module + "@" + version + "/" + name)
		testkit.Check(t, err)
		_, err = entry.Write(data)
		testkit.Check(t, err)
	}
	testkit.Check(t, writer.Close())
	testkit.Check(t, archive.Close())
	goMod, err := os.ReadFile(inRoot("go.mod"))
	testkit.Check(t, err)
	for name, text := range map[string]string{"list": version, version + ".mod": string(goMod), version + ".info": `{"Version": "` + version + `"}`} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	setting := func(name string) string { return strings.TrimSpace(output(t, "go", "env", name)) }
	t.Cleanup(func() {
		unpacked := filepath.Join(setting("GOMODCACHE"), module+"@"+version)
		_ = exec.Command("chmod", "-R", "u+w", unpacked).Run()
		_ = os.RemoveAll(unpacked)
		downloads, _ := filepath.Glob(filepath.Join(setting("GOMODCACHE"), "cache", "download", module, "@v", version+".*"))
		for _, path := range downloads {
			_ = os.Remove(path)
		}
	})
	install := exec.Command("go", "install", module+"/cmd/slopewatch@"+version, module+"/cmd/manager@"+version)
	install.Dir, install.Env = bin, append(os.Environ(), "GOBIN="+bin, "GOSUMDB=off", "GOPROXY=file://"+proxy+","+setting("GOPROXY"))
	if out, err := install.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, command := range []string{"slopewatch", "manager"} {
		if got := output(t, filepath.Join(bin, command), "--version"); !strings.Contains(got, version) {
			t.Errorf("%s says %q", command, got)
		}
	}
}
