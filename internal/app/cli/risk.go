package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
	"github.com/slopewatch/slopewatch/solver"
)

func riskCommand() *cobra.Command {
	var subject subjectOptions
	var how v1alpha1.Sampling
	var output format
	var shaking shakingOptions
	cmd := &cobra.Command{
		Use:   "risk MANIFEST|slope/NAME",
		Short: "Find the probability of failure, and the earthquake that brings the factor to 1",
		Long: `For each analysis, sample the materials' spreads for a probability of failure, a reliability index
and the input that matters most, and find the seismic coefficient that brings its factor to 1. With --pga,
also estimate how far it slips in that earthquake.`,
		Example: "  slopewatch risk slope.yaml --reading pz-1=42.5\n  slopewatch risk slope/road-cut --samples 1000 --search\n  slopewatch risk slope.yaml --pga 0.4 --magnitude 7",
		Args:    needs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("samples") && (how.Samples < 100 || how.Samples > solver.MaxSamples) {
				return fmt.Errorf("--samples must be from 100 to %d", solver.MaxSamples)
			}
			s, err := subject.load(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			result, err := weighRisk(cmd, s, how, shaking)
			if err := errors.Join(err, s.failure()); err != nil {
				return err
			}
			return output.show(cmd.OutOrStdout(), result)
		},
	}
	cmd.Flags().Int32Var(&how.Samples, "samples", 0, "how many to take (default: the analysis's, or 10000)")
	cmd.Flags().Int64Var(&how.Seed, "seed", 0, "the same seed gives the same samples (default: the analysis's, or 0)")
	cmd.Flags().BoolVar(&how.Search, "search", false, "look for the critical surface again in every sample")
	shaking.addFlags(cmd.Flags())
	subject.addFlags(cmd)
	output.addFlag(cmd)
	return cmd
}

type riskOutput struct {
	Slope    string         `json:"slope"`
	Analyses []analysisRisk `json:"analyses"`
	certain  bool
}

type analysisRisk struct {
	v1alpha1.AnalysisStatus
	YieldCoefficient *float64       `json:"yieldCoefficient,omitempty"`
	Displacements    []displacement `json:"displacements,omitempty"`
	// lines word the odds and the coefficient.
	lines []story.Line
}

// weighRisk lets the flags' settings win over each analysis's.
func weighRisk(cmd *cobra.Command, s *subject, flags v1alpha1.Sampling, shaking shakingOptions) (*riskOutput, error) {
	if err := shaking.check(); err != nil {
		return nil, err
	}
	ctx, bar := cmd.Context(), newProgress(cmd.ErrOrStderr(), "Sampling")
	defer bar.done()
	out := &riskOutput{Slope: s.slope.Name, certain: !s.plan.Uncertain()}
	for i, outcome := range s.verdict.Outcomes {
		progress := func(share float64) { bar.set((float64(i) + share) / float64(len(s.verdict.Outcomes))) }
		risk := analysisRisk{AnalysisStatus: s.verdict.Status.Analyses[i]}
		if own := cmp.Or(outcome.Spec.Probability, &v1alpha1.Sampling{}); !out.certain && outcome.Err == nil {
			var err error
			how := v1alpha1.Sampling{Samples: cmp.Or(flags.Samples, own.Samples), Seed: cmp.Or(flags.Seed, own.Seed), Search: flags.Search || own.Search}
			if risk.Probability, err = outlook.Odds(ctx, &s.verdict.Evaluation, i, how, progress); err != nil {
				risk.Error, risk.lines = err.Error(), []story.Line{{Label: "Failure", Text: "no probability was found: " + err.Error()}}
			}
		}
		yield := outlook.YieldOf(ctx, &s.verdict.Evaluation, i)
		risk.YieldCoefficient, risk.lines = yield.Coefficient, append(append(risk.lines, story.DescribeOdds(risk.Probability)...), story.Line{Label: "Yield", Text: yield.Text})
		slips, lines := shaking.displacements(outcome.Spec, yield.Coefficient, s.plan.Spec.Units)
		risk.Displacements, risk.lines = slips, append(risk.lines, lines...)
		out.Analyses = append(out.Analyses, risk)
		progress(1)
	}
	return out, ctx.Err()
}

func (r *riskOutput) print(w io.Writer) {
	for _, a := range r.Analyses {
		fmt.Fprintf(w, "%s  %s (%s)  %s\n", r.Slope, plain(a.Name), a.Method, story.Factor(a.FactorOfSafety))
		if printLines(w, a.lines); a.FactorOfSafety == nil {
			printLines(w, []story.Line{{Label: "Failed", Text: a.Error}})
		}
	}
	if r.certain {
		fmt.Fprintln(w, "\nNo material has a spread, so there is no probability. Give one, such as spread: {cohesion: 1.5, frictionAngle: 2}.")
	}
}
