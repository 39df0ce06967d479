package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/remedy"
	"github.com/slopewatch/slopewatch/internal/web"
)

type reportOptions struct {
	subjectOptions
	remedy     remedyOptions
	out        string
	noRemedies bool
}

func reportCommand() *cobra.Command {
	var o reportOptions
	cmd := &cobra.Command{
		Use:     "report MANIFEST|slope/NAME --out report.html",
		Short:   "Write one printable page with the inputs, the drawing, the results and the remedies",
		Example: "  slopewatch report slope.yaml --reading pz-1=42.5 --out report.html\n  slopewatch report slope/road-cut --out report.html",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	cmd.Flags().StringVar(&o.out, "out", "report.html", "the HTML `file` to write")
	o.addFlags(cmd)
	cmd.Flags().BoolVar(&o.noRemedies, "no-remedies", false, "leave out the options for a slope that is under its target")
	o.remedy.addFlags(cmd.Flags())
	return cmd
}

func (o *reportOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	s, err := o.load(ctx, args[0])
	if err != nil {
		return err
	}
	s.verdict.Status.Headroom = s.headroom(ctx)
	s.slope.Status = s.verdict.Status
	report := web.Report{Slope: s.slope, Scene: s.scene(), Time: time.Now()}
	risk, err := weighRisk(cmd, s, v1alpha1.Sampling{})
	if err := errors.Join(err, s.failure()); err != nil {
		return err
	}
	for _, a := range risk.Analyses {
		report.Risks = append(report.Risks, a.lines)
	}
	// Remedies need every analysis to work, and the report says which does not.
	if !o.noRemedies && s.verdict.Complete() {
		if report.Remedies, err = o.remedy.find(cmd, s); errors.Is(err, remedy.ErrUnanalysed) {
			report.Remedies = &remedy.Result{Message: err.Error()}
		} else if err != nil {
			return err
		}
	}
	if err := writeFile(o.out, report.Write); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s  %s  %s\nWrote %s.\n", s.slope.Name, paint(cmd.OutOrStdout(), s.slope.Status.State, 0), plain(s.slope.Status.Message), o.out)
	return nil
}
