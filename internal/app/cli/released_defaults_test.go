package cli

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// noDefault stands for a default that is empty, zero or false, or that the help gives only in words.
const noDefault = "none"

var (
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z-]+) +[A-Z]`)
	helpFlag    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[a-z0-9-]+)( \S)?.*`)
	// helpDefault does not match "(default: the context's)", which is wording and gives no value.
	helpDefault = regexp.MustCompile(`\(default (.+)\)$`)
	// helpQuantity matches a default that begins with a number and a space, such as "19 kN/m³ or 120 pcf".
	helpQuantity = regexp.MustCompile(`^[0-9.]+ `)
	helpNumber   = regexp.MustCompile(`[0-9.]+`)
)

func TestEveryReleasedFlagKeepsItsDefault(t *testing.T) {
	today := map[string]string{}
	for _, line := range flagDefaults(t, todaysHelp) {
		flag, value, _ := strings.Cut(line, " = ")
		today[flag] = value
	}
	forEachRelease(t, func(t *testing.T, release string) {
		for _, line := range readLines(t, release, "defaults.txt") {
			flag, want, _ := strings.Cut(line, " = ")
			got, isShown := today[flag]
			if !isShown {
				got = noDefault // It may be hidden. TestEveryReleasedFlagIsStillTaken checks that it exists.
			}
			if got != want {
				t.Errorf("the default of %s is %s, and was released as %s", flag, got, want)
			}
		}
	})
}

// flagDefaults has a line for each flag of each command, such as `slopewatch up --spool-size = "512Mi"`.
// No default in the help depends on the machine: those that do, such as the kubeconfig, are given in words.
func flagDefaults(t *testing.T, help helpSource) (lines []string) {
	pages := slices.Concat(helpPages(t, help, "manager"), helpPages(t, help, "slopewatch"))
	for _, page := range pages {
		for _, match := range helpFlag.FindAllStringSubmatch(page.text, -1) {
			helpLine, longName := match[0], match[2]
			lines = append(lines, page.command+" "+longName+" = "+defaultIn(helpLine))
		}
	}
	return lines
}

// defaultIn returns the default in one flag's line of help. Of a quantity, it keeps only the numbers.
func defaultIn(helpLine string) string {
	match := helpDefault.FindStringSubmatch(helpLine)
	if match == nil {
		return noDefault
	}
	value := match[1]
	if helpQuantity.MatchString(value) {
		return strings.Join(helpNumber.FindAllString(value, -1), " or ")
	}
	return value
}

// helpSource runs `manager` or `slopewatch` with arguments that end in --help.
type helpSource func(program string, args []string) (string, error)

func todaysHelp(program string, args []string) (string, error) {
	if program != "manager" {
		return command(args...)
	}
	var help strings.Builder
	manager := service.ManagerCommand()
	manager.SetArgs(args)
	manager.SetOut(&help)
	manager.SetErr(io.Discard)
	err := manager.Execute()
	return help.String(), err
}

type helpPage struct {
	// command is what a user types, such as "slopewatch up".
	command string
	text    string
}

// helpPages returns the help of a command and of those under it.
func helpPages(t *testing.T, help helpSource, program string, words ...string) []helpPage {
	t.Helper()
	text, err := help(program, slices.Concat(words, []string{"--help"}))
	testkit.Check(t, err)
	name := strings.Join(slices.Concat([]string{program}, words), " ")
	pages := []helpPage{{command: name, text: text}}

	_, commands, _ := strings.Cut(text, "Commands:")
	for _, match := range helpCommand.FindAllStringSubmatch(commands, -1) {
		// These have kubectl's and cobra's flags, not ours.
		if slices.Contains([]string{"kubectl", "help", "completion"}, match[1]) {
			continue
		}
		pages = append(pages, helpPages(t, help, program, slices.Concat(words, match[1:])...)...)
	}
	return pages
}
