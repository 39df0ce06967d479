package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/web"
)

type reportOptions struct {
	subjectOptions
	out string
}

func reportCommand() *cobra.Command {
	var o reportOptions
	cmd := &cobra.Command{
		Use:     "report FILE|slope/NAME --out report.html",
		Short:   "Write one printable page with the inputs, the drawing and the results",
		Example: "  slopewatch report slope.yaml --reading pz-1=42.5 --out report.html\n  slopewatch report slope/road-cut --out report.html",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	o.addFlags(cmd)
	cmd.Flags().StringVar(&o.out, "out", "report.html", "the HTML `file` to write")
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
	if err := errors.Join(ctx.Err(), s.failure()); err != nil {
		return err
	}
	if err := writeFile(o.out, report.Write); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s  %s  %s\nWrote %s.\n", s.slope.Name, paint(cmd.OutOrStdout(), s.slope.Status.State, 0), plain(s.slope.Status.Message), o.out)
	return nil
}
