package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/study/outlook"
)

type analyzeOptions struct {
	subjectOptions
	output         format
	repeat         int
	slicesCSV, svg string
}

func analyzeCommand() *cobra.Command {
	var o analyzeOptions
	cmd := &cobra.Command{
		Use:     "analyze MANIFEST|slope/NAME",
		Short:   "Find the factor of safety of a manifest, with no server, or of a live Slope",
		Example: "  slopewatch analyze slope.yaml\n  slopewatch analyze slope.yaml --reading pz-1=42.5 -o json",
		Args:    needs(1, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), args[0], cmd.OutOrStdout()) },
	}
	o.addFlags(cmd)
	o.output.addFlag(cmd)
	cmd.Flags().IntVar(&o.repeat, "repeat", 1, "time each analysis as the median of `N` full runs")
	cmd.Flags().StringVar(&o.slicesCSV, "slices-csv", "", "write the forces on every slice to this CSV `file`")
	cmd.Flags().StringVar(&o.svg, "svg", "", "write the cross-section to this SVG `file`, and any plan beside it as NAME-plan.svg")
	return cmd
}

func (o *analyzeOptions) run(ctx context.Context, path string, out io.Writer) error {
	if o.repeat < 1 || o.repeat > 100_000 {
		return errors.New("--repeat must be from 1 to 100000")
	}
	s, err := o.load(ctx, path)
	if err != nil {
		return err
	}
	for i, odds := range outlook.KeptOdds(ctx, &s.verdict.Evaluation) {
		s.verdict.Status.Analyses[i].Probability = odds
	}
	for i, lower := range outlook.LowerShapes(ctx, s.plan, &s.verdict.Evaluation) {
		s.verdict.Status.Analyses[i].LowerShape = lower
	}
	result := describeAnalysis(s)
	for i := range result.Analyses {
		result.Analyses[i].Seconds = medianSeconds(ctx, s, i, o.repeat)
	}
	result.Headroom = s.headroom(ctx)
	if o.svg != "" && s.verdict.Model != nil {
		for i, drawing := range s.scene().Drawings(980) {
			path := [...]string{o.svg, strings.TrimSuffix(o.svg, ".svg") + "-plan.svg"}[i]
			if err := writeText(path, string(drawing)); err != nil {
				return err
			}
		}
	}
	if o.slicesCSV != "" {
		if err := writeFile(o.slicesCSV, func(w io.Writer) error { return writeSlices(w, s) }); err != nil {
			return err
		}
	}
	if err := errors.Join(ctx.Err(), o.output.show(out, result)); err != nil {
		return err
	}
	return s.failure()
}

// failure is set when no analysis gave a factor, which is no result at all.
func (s *subject) failure() error {
	var failures []error
	for _, outcome := range s.verdict.Outcomes {
		if outcome.Err == nil {
			return nil
		}
		failures = append(failures, fmt.Errorf("analysis %s: %w", outcome.Spec.Name, outcome.Err))
	}
	return errors.Join(failures...)
}

// medianSeconds times whole runs, from compiling the section to the result. Any seepage is solved already.
func medianSeconds(ctx context.Context, s *subject, analysis, runs int) float64 {
	if s.verdict.Outcomes[analysis].Err != nil {
		return 0
	}
	times := make([]float64, runs)
	for i := range times {
		start := time.Now()
		if model, err := s.plan.Model(s.verdict.Slope()); err == nil {
			_, _ = model.Analyze(ctx, s.verdict.Outcomes[analysis].Analysis) // it has succeeded once
		}
		times[i] = time.Since(start).Seconds()
	}
	slices.Sort(times)
	return (times[(runs-1)/2] + times[runs/2]) / 2
}

func writeFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

func writeText(path, text string) error {
	return writeFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
