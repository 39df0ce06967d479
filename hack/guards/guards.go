package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// guard is some code that keeps an alarm active.
type guard struct {
	name, file string
	// code stands once in the file, and without takes its place.
	code, without string
}

func (g guard) sourceWithout(repository string) (string, error) {
	source, err := os.ReadFile(filepath.Join(repository, g.file))
	if err != nil {
		return "", err
	}
	count := strings.Count(string(source), g.code)
	if count != 1 {
		return "", fmt.Errorf("%s has %q %d times, not once", g.file, g.code, count)
	}
	return strings.Replace(string(source), g.code, g.without, 1), nil
}

const (
	clearing = "internal/monitor/alarm/clear.go"
	monitor  = "internal/monitor/monitor.go"
	raising  = "internal/monitor/alarm/raise.go"
	present  = "internal/monitor/timeline/present.go"
	releases = "internal/monitor/timeline/release.go"
	saved    = "internal/monitor/timeline/saved.go"
	ground   = "internal/monitor/groundwater/memory.go"
)

var guards = []guard{
	{"evidence: the margin", clearing,
		"case reaches(finding.WithMargin, a.State):", "case false:"},
	{"evidence: the hold", clearing,
		"hold.Ends = hold.Since.Add(e.Hold)", "hold.Ends = hold.Since"},
	{"evidence: a bad reading breaks off the hold", clearing,
		"} else {\n\t\t\ta.Hold = Hold{}", "} else {\n\t\t\ta.Hold.Ends = time.Time{}"},
	{"evidence: a gap starts the hold again", clearing,
		"!hold.Running() || hadGap", "!hold.Running() || hadGap && false"},
	{"evidence: no hold ends after an instrument goes stale", clearing,
		"wentStale(hold.FreshUntil, hold.Ends) ||", ""},
	{"evidence: a slow clock shortens no hold", clearing,
		"hold.Ends.Add(s.lag)", "hold.Ends"},
	{"evidence: no hold ends while readings wait", clearing,
		"if e.Incomplete {", "if false {"},
	{"evidence: no hold spans stored readings that are unread", monitor,
		"m.timeline.Unread = taken.unreadSpan", ""},
	{"evidence: its own instruments are sound", clearing,
		"s.addSupport(finding.Support, former)", ""},
	{"evidence: all instruments are sound as the state improves", clearing,
		"s.addSupport(e.Whole, false)", ""},
	{"evidence: all analyses run as the state improves", clearing,
		"if !e.Analysed {", "if false {"},
	{"evidence: a failed analysis is no evidence", clearing,
		"if finding.Shows == v1alpha1.Unknown {\n\t\ts.decided", "if false {\n\t\ts.decided"},
	{"evidence: every earlier definition counts", clearing,
		"if former.Definition >= a.Definition && s.phase != Shown {", "if false {"},
	{"evidence: rapid movement needs a release", clearing,
		`CauseNamed(a.Cause).Evidence == "" || len(a.Latches) > 0`, "len(a.Latches) > 0"},

	{"release: it covers only what was active", clearing,
		"if a.Announced.After(release.Given) {", "if false {"},
	{"release: it clears only what it concerns", clearing,
		"!release.Covers(a) || !concerns(a)", "!release.Covers(a)"},
	{"release: it clears nothing that readings show", clearing,
		"s.phase == Shown || !s.decided ||", "!s.decided ||"},
	{"release: it clears nothing that cannot be worked out", clearing,
		"s.phase == Shown || !s.decided ||", "s.phase == Shown ||"},
	{"release: it acts once", releases,
		"if !slices.Contains(acted, sum.Sum32()) {", "if true {"},

	{"edit: it must improve the alarm", clearing,
		"s.phase > a.Phase &&", "s.phase != Shown &&"},
	{"edit: it must be known where the readings stood", clearing,
		"s.found && s.decided && !a.Undecided", "s.found && s.decided"},
	{"edit: deleting an analysis hides no edit of an instrument", clearing,
		"&& !r.hiddenByInstruments(a, e)", ""},
	{"edit: a renamed analysis keeps its alarm", raising,
		"k.Source = name", "_ = name"},

	{"past: an announced alarm outlasts late readings", present,
		"missing = &record{reinstate: lost, look: true}", "missing = &record{look: true}"},
	{"past: alarms outlast a restart", saved,
		"Alarms:     alarms,", ""},
	{"ground: water stood at the higher of two readings", ground,
		"stood := max(last.Head, head)", "stood := head"},
	{"ground: banks stay wet", ground,
		"return max(stood, last.WetTo-point.Pool.Banks.drained(elapsed))", "return stood"},
	{"ground: clay stays weak", ground,
		"return stood + s.excessAfter(last.WetTo-stood, elapsed)", "return stood"},
}
