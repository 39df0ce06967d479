package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/drawdown"
)

type drawdownOptions struct {
	subjectOptions
	to, target float64
	boundary   int
	over       string
	output     format
}

func drawdownCommand() *cobra.Command {
	var o drawdownOptions
	cmd := &cobra.Command{
		Use:   "drawdown MANIFEST|slope/NAME",
		Short: "Find how fast a pool may be lowered",
		Long: `Follow the seepage in the banks while a pool is lowered at an even pace, and find the fastest pace that
keeps the factor of safety at the target. With --over, check one pace instead. The Slope needs spec.seepage.`,
		Example: "  slopewatch drawdown canal.yaml\n  slopewatch drawdown slope/canal --to 3.5 --over 5d",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	cmd.Flags().Float64Var(&o.to, "to", 0, "the `elevation` to lower it to (default: its bed)")
	cmd.Flags().StringVar(&o.over, "over", "", "how long the lowering takes, as a `duration` such as 36h or 5d (default: the shortest that is safe)")
	cmd.Flags().Float64Var(&o.target, "target", drawdown.UsualTarget, "the least `factor` of safety allowed")
	cmd.Flags().IntVar(&o.boundary, "boundary", 0, "the pool's `index` in seepage.boundaries, from 0 (default: the highest pool)")
	o.addFlags(cmd)
	o.output.addFlag(cmd)
	return cmd
}

func (o *drawdownOptions) run(cmd *cobra.Command, args []string) (err error) {
	request := drawdown.Request{Target: o.target}
	if cmd.Flags().Changed("to") {
		request.To = &o.to
	}
	if cmd.Flags().Changed("boundary") {
		request.Boundary = &o.boundary
	}
	if cmd.Flags().Changed("over") {
		if request.Over, err = v1alpha1.Duration(o.over).Parse(); err != nil {
			return fmt.Errorf("--over: %w", err)
		} else if request.Over < time.Minute {
			return errors.New("--over must be at least 1m")
		}
	}
	s, err := o.load(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	result, err := drawdown.Find(cmd.Context(), &s.verdict, request)
	if err != nil {
		return err
	}
	return o.output.show(cmd.OutOrStdout(), drawdownOutput{s.slope.Name, s.plan.Spec.Units, result, request.Over > 0})
}

type drawdownOutput struct {
	Slope string         `json:"slope"`
	Units v1alpha1.Units `json:"units"`
	*drawdown.Result
	given bool
}

func hoursText(hours float64) string {
	if hours < 48 {
		return words.Figure(hours) + " h"
	}
	return words.Figure(hours/24) + " d"
}

func (d drawdownOutput) print(w io.Writer) {
	length := d.Units.Length()
	fall, pace := fmt.Sprintf("from %.2f to %.2f %s", d.From, d.To, length), fmt.Sprintf("%s %s a day (%s in all)", words.Figure(d.PerDay), length, hoursText(d.Hours))
	var answer string
	switch {
	case d.given && d.Safe:
		answer = fmt.Sprintf("Lowering the pool %s at %s keeps the factor at or above %g.", fall, pace, d.Target)
	case d.given:
		answer = fmt.Sprintf("Lowering the pool %s at %s does NOT keep the factor at %g.", fall, pace, d.Target)
	case d.AtOnce:
		answer = fmt.Sprintf("The pool may be lowered %s at any pace, and the factor stays at or above %g.", fall, d.Target)
	case d.Safe:
		answer = fmt.Sprintf("Lower the pool %s by at most %s, to keep the factor at %g.", fall, pace, d.Target)
	default:
		answer = fmt.Sprintf("No pace %s keeps the factor at %g, not even one of ten years.", fall, d.Target)
	}
	fmt.Fprintf(w, "%s  %s\nThe least is %.3f (%s), after %s, with the pool at %.2f %s.\n",
		d.Slope, answer, d.Least.FactorOfSafety, plain(d.Least.Analysis), hoursText(d.Least.Hours), d.Least.Level, length)
	var rows [][]string
	for _, s := range d.Steps {
		rows = append(rows, []string{hoursText(s.Hours), fmt.Sprintf("%.2f", s.Level), story.Factor(&s.FactorOfSafety), s.Analysis})
	}
	printTable(w, []string{"AFTER", "POOL (" + length + ")", "FACTOR", "ANALYSIS"}, rows)
	fmt.Fprintln(w, "\nThe time is only as well known as the permeability: a tenth of that takes ten times as long.")
	for _, note := range d.Notes {
		fmt.Fprintf(w, "%s.\n", plain(note))
	}
}
