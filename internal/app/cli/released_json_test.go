package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// releasedInput returns the path of a fixed, simulated input. A change to one would change what is printed.
func releasedInput(name string) string { return filepath.Join(releasedDir, "inputs", name) }

func TestEveryReleasedJSONKeyIsStillPrinted(t *testing.T) {
	t.Parallel()
	today := printedJSON(t, "unreleased")
	forEachRelease(t, func(t *testing.T, release string) {
		testkit.Check(t, includes(today, readLines(t, release, "json.txt")))
	})
}

// jsonShapes collects a line for each key of each output, such as "analyze .analyses[].name string".
type jsonShapes struct {
	t     *testing.T
	lines map[string]bool
}

// printedJSON returns the keys of all the JSON that the release of a format has: that of
// each command with -o json, and the state message on MQTT. No HTTP route serves JSON.
func printedJSON(t *testing.T, format string) []string {
	shapes := jsonShapes{t: t, lines: map[string]bool{}}
	shapes.addFormat1Commands()
	s := startJSONSite(t)
	isAfterFormat1 := format != "1"
	if isAfterFormat1 {
		s.waitStatus("cut", func(status *v1alpha1.SlopeStatus) bool { return status.Forecast != nil })
	}
	shapes.addText("status", s.operate("status", "cut", "-o", "json"))
	shapes.addText("status-moving", s.operate("status", "moving", "-o", "json"))
	shapes.addText("status-list", s.operate("status", "-o", "json"))
	shapes.addCommand("import", "import", releasedInput("cut.yaml"), releasedInput("simulated-storm.csv"), "--column=pz-1=pz-1", "--data-dir", s.dir)
	if isAfterFormat1 {
		shapes.addLaterCommands()
		shapes.addLaterSiteOutput(s)
	}
	return slices.Sorted(maps.Keys(shapes.lines))
}

func (j jsonShapes) addFormat1Commands() {
	cut, storm := releasedInput("cut.yaml"), releasedInput("simulated-storm.csv")
	j.addCommand("analyze", "analyze", cut, "--reading=pz-1=65")
	j.addCommand("analyze-unread", "analyze", cut)
	j.addCommand("analyze-methods", "analyze", releasedInput("methods.yaml"))
	j.addCommand("back-analyze", "back-analyze", cut, "--solve=frictionAngle", "--reading=pz-1=55")
	j.addCommand("remedy", "remedy", cut, "--reading=pz-1=40", "--measure=Drain,Berm,Piles", "--cost=fill=20,drain=50")
	j.addCommand("risk", "risk", cut, "--reading=pz-1=55", "--samples=500")
	j.addCommand("replay", "replay", cut, storm, "--column=pz-1=pz-1")
	j.addCommand("import-dry-run", "import", cut, storm, "--column=pz-1=pz-1", "--dry-run")
}

// addLaterCommands adds what came with format 1.1 and needs no server.
func (j jsonShapes) addLaterCommands() {
	cut, canal, seasons := releasedInput("cut.yaml"), releasedInput("canal.yaml"), releasedInput("simulated-seasons.csv")
	j.addCommand("analyze-seepage", "analyze", canal, "--reading=canal=5", "--reading=pz-1=20")
	j.addCommand("risk-earthquake", "risk", cut, "--samples=500", "--pga=0.5", "--magnitude=7")
	j.addCommand("drawdown", "drawdown", canal, "--over=5d")
	j.addCommand("forecast", "forecast", cut, seasons, "--storm=150mm/24h")
	j.addCommand("forecast-hindcast", "forecast", cut, seasons, "--hindcast-from=2025-02-15")
}

// addLaterSiteOutput adds what came with format 1.1 and needs a running site.
func (j jsonShapes) addLaterSiteOutput(s *site) {
	const stateTopic = "slopewatch/state/default/moving"
	heard := s.listen("siren", stateTopic)
	waitHeard(j.t, heard, stateTopic, string(v1alpha1.Critical))
	j.addText("mqtt-state", heard(stateTopic))

	j.addCommand("import-clashes", "import", releasedInput("cut.yaml"), releasedInput("simulated-storm-revised.csv"), "--keep-stored", "--data-dir", s.dir)
	j.addText("acknowledge", s.operate("acknowledge", "moving", "--by=duty engineer", "--note=Road closed.", "-o", "json"))
	j.addText("silence", s.operate("silence", "moving", "--for=1h", "--by=site manager", "-o", "json"))
	j.addText("release", s.operate("release", "moving", "--by=duty engineer", "--note=Inspected on foot.", "-o", "json"))
}

// startJSONSite returns a site with two Critical slopes whose alerts have been delivered.
func startJSONSite(t *testing.T) *site {
	s := startSite(t, t.TempDir(), "--webhook", testkit.NewWebhook(t).URL)
	s.apply(releasedInput("cut.yaml"))
	s.apply(releasedInput("moving.yaml"))
	s.waitStatus("cut", inState(v1alpha1.Unknown))
	s.waitStatus("moving", inState(v1alpha1.Unknown))

	feed, now := s.newFeed(), time.Now()
	feed.sendSeries("cut", "rain", now, time.Hour, 0)
	// A trend needs three assessments, so each reading is a message of its own.
	for i, pressure := range []float64{60, 62, 64, 65} {
		at := now.Add(time.Duration(i-3) * time.Hour)
		feed.sendSeries("cut", "pz-1", at, time.Hour, pressure)
	}
	feed.sendSeries("moving", "ext-1", now, time.Second, 20, 20, 20, 2020, 2020, 2020)
	isNotified := func(status *v1alpha1.SlopeStatus) bool {
		return slices.ContainsFunc(status.Alerts, func(alert v1alpha1.Alert) bool {
			return alert.State == v1alpha1.Critical && alert.Delivered
		})
	}
	s.waitStatus("moving", isNotified)
	s.waitStatus("cut", func(status *v1alpha1.SlopeStatus) bool {
		return isNotified(status) && status.Headroom != nil
	})
	return s
}

// addCommand runs a command with -o json, and adds its keys under a name.
func (j jsonShapes) addCommand(name string, args ...string) {
	j.t.Helper()
	out, err := outputOf(slices.Concat(args, []string{"-o", "json"})...)
	testkit.Check(j.t, err)
	j.addText(name, out)
}

func (j jsonShapes) addText(name, text string) {
	j.t.Helper()
	var value any
	err := json.Unmarshal([]byte(text), &value)
	if err != nil {
		j.t.Fatalf("%s printed no JSON: %v: %s", name, err, text)
	}
	j.addValue(name+" ", value)
}

// addValue adds a decoded value and all that it holds. The elements of an array share one path.
// A null has no type to promise, and is left out.
func (j jsonShapes) addValue(path string, value any) {
	add := func(jsonType string) { j.lines[fmt.Sprintf("%s %s", strings.TrimSpace(path), jsonType)] = true }
	switch value := value.(type) {
	case object:
		add("object")
		for key, field := range value {
			j.addValue(path+"."+key, field)
		}
	case []any:
		add("array")
		for _, element := range value {
			j.addValue(path+"[]", element)
		}
	case string:
		add("string")
	case float64:
		add("number")
	case bool:
		add("boolean")
	}
}
