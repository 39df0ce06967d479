// Command verification writes the manual's page that sets our results beside published ones.
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"strings"
)

// section is one table of the page.
type section struct {
	title, note string
	checks      []check
}

// check is one figure: ours, the reference, and the range that is accepted.
type check struct {
	problem, quantity string
	ours, reference   float64
	least, most       float64
}

func (c check) passes() bool { return c.ours >= c.least && c.ours <= c.most }

// within accepts a share of the reference either way.
func within(share float64, problem, quantity string, ours, reference float64) check {
	a, b := reference*(1-share), reference*(1+share)
	return check{problem, quantity, ours, reference, min(a, b), max(a, b)}
}

func sections() []section {
	return []section{publishedCases(), realGround(), slidingBlocks(), homogeneousSlopes(), threeDimensions(), correctiveAction()}
}

// must stops at an input that the page's own problems got wrong.
func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

func figure(v float64) string {
	switch {
	case v <= -100 || v >= 100:
		return fmt.Sprintf("%.0f", v)
	case v != 0 && v > -0.1 && v < 0.1:
		return fmt.Sprintf("%.4g", v)
	case v >= 10:
		return fmt.Sprintf("%.2f", v)
	}
	return fmt.Sprintf("%.3f", v)
}

func write(w io.Writer) {
	fmt.Fprint(w, `# Verification

`+"`make generate` writes this page from `hack/verification`, and `make test` fails if a figure leaves"+`
its accepted range. "Computed" marks a reference that was worked out independently, not published.
`)
	for _, s := range sections() {
		fmt.Fprintf(w, "\n## %s\n\n%s\n\n| Problem | Figure | Ours | Reference | Difference | Accepted |\n| --- | --- | ---: | ---: | ---: | --- |\n", s.title, strings.TrimSpace(s.note))
		last := ""
		for _, c := range s.checks {
			problem := c.problem
			if problem == last {
				problem = ""
			}
			last = c.problem
			difference := strings.Replace(fmt.Sprintf("%+.1f%%", 100*(c.ours/c.reference-1)), "-0.0", "+0.0", 1)
			fmt.Fprintf(w, "| %s | %s | %s | %s | %s | %s to %s |\n", problem, c.quantity, figure(c.ours), figure(c.reference), difference, figure(c.least), figure(c.most))
		}
	}
}

func main() { write(os.Stdout) }
