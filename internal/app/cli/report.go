package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/web"
	"github.com/slopewatch/slopewatch/internal/study/remedy"
)

type reportOptions struct {
	subjectOptions
	remedy     remedyOptions
	shaking    shakingOptions
	out        string
	noRemedies bool
	// A month, or from and to, ask for the record of a period.
	month, from, to string
	store           storeOptions
}

func reportCommand() *cobra.Command {
	var o reportOptions
	cmd := &cobra.Command{
		Use:   "report MANIFEST|slope/NAME --out report.html",
		Short: "Write one printable page with the inputs, the drawing, the results and the remedies",
		Long: `Write one printable page with the inputs, the drawing, the results and the remedies. With --month, or --from
and --to, write the record of that period instead: states, factor, readings, movement, availability and journal.`,
		Example: "  slopewatch report slope.yaml --reading pz-1=42.5 --out report.html\n  slopewatch report slope/road-cut --month 2026-03 --out march.html",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	cmd.Flags().StringVar(&o.out, "out", "report.html", "the HTML `file` to write")
	o.addFlags(cmd)
	cmd.Flags().BoolVar(&o.noRemedies, "no-remedies", false, "leave out the options for a slope that is under its target")
	o.remedy.addFlags(cmd.Flags())
	o.shaking.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&o.month, "month", "", "the `month` to report on, such as 2026-03, in the site's zone")
	cmd.Flags().StringVar(&o.from, "from", "", "the first `day` to report on, such as 2026-03-01")
	cmd.Flags().StringVar(&o.to, "to", "", "the last `day` (default: today)")
	o.store.addFlags(cmd.Flags())
	return cmd
}

func (o *reportOptions) writePeriod(cmd *cobra.Command, name string) (err error) {
	report := web.PeriodReport{From: o.from, To: o.to, Time: time.Now()}
	if o.month != "" {
		first, err := time.Parse("2006-01", o.month)
		if err != nil || o.from+o.to != "" {
			return errors.New("--month must be such as 2026-03, with no --from or --to")
		}
		report.From, report.To = first.Format(time.DateOnly), first.AddDate(0, 1, -1).Format(time.DateOnly)
	}
	if strings.HasPrefix(name, livePrefix) {
		o.store.guide(&o.cluster)
		report.Slope, err = o.cluster.get(cmd.Context(), name)
	} else if report.Slope, _, err = loadPlan(name); err == nil {
		report.Slope.Namespace = cmp.Or(o.cluster.namespace, report.Slope.Namespace, "default")
	}
	if err != nil {
		return err
	}
	store, err := o.store.connect()
	if err != nil {
		return err
	}
	var page bytes.Buffer
	if err := report.Write(cmd.Context(), store, &page); err != nil {
		return err
	}
	if err := writeFile(o.out, func(w io.Writer) error { _, err := page.WriteTo(w); return err }); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s.\n", o.out)
	return nil
}

func (o *reportOptions) run(cmd *cobra.Command, args []string) error {
	if o.month+o.from+o.to != "" {
		return o.writePeriod(cmd, args[0])
	}
	ctx := cmd.Context()
	s, err := o.load(ctx, args[0])
	if err != nil {
		return err
	}
	s.verdict.Status.Headroom = s.headroom(ctx)
	s.slope.Status = s.verdict.Status
	report := web.Report{Slope: s.slope, Scene: s.scene(), Time: time.Now()}
	risk, err := weighRisk(cmd, s, v1alpha1.Sampling{}, o.shaking)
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
