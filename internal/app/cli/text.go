package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"

	"golang.org/x/term"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// paint returns a state's word, padded to width, and in colour on a terminal.
func paint(w io.Writer, state v1alpha1.State, width int) string {
	word := fmt.Sprintf("%-*s", width, state)
	if !isTerminal(w) || os.Getenv("NO_COLOR") != "" {
		return word
	}
	return "\x1b[" + [...]string{"32", "1;35", "1;33", "1;31"}[state.Rank()] + "m" + word + "\x1b[0m"
}

// plain keeps users' text from steering the terminal.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// printTable prints rows under a header, after a blank line. It prints nothing for no rows.
func printTable(w io.Writer, header []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintln(w)
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{header}, rows...) {
		for _, cell := range row {
			fmt.Fprint(table, plain(cell), "\t")
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a Builder cannot fail
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// printLines leaves out those with nothing to say.
func printLines(w io.Writer, lines []story.Line) {
	for _, line := range lines {
		if line.Text != "" {
			fmt.Fprintf(w, "  %-10s %s\n", line.Label, plain(line.Text))
		}
	}
}
