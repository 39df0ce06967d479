package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/study/replay"
)

func replayCommand() *cobra.Command {
	var files fileOptions
	var output format
	cmd := &cobra.Command{
		Use:   "replay MANIFEST FILE... --column HEADER=SENSOR...",
		Short: "Show what a recorded file would have alerted, with no server",
		Long: "Run recorded readings through the controller's own rules. Sensors that no column feeds are left\n" +
			"out, and elapsed seconds count from 1970 unless --start says otherwise.\n\n" + filesHelp,
		Example: "  slopewatch replay slope.yaml last-winter.csv --column 'PZ1 (kPa)=pz-1' --time-zone Europe/Oslo",
		Args:    needs(2, 100),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, plan, err := loadPlan(args[0])
			if err != nil {
				return err
			}
			set, err := files.open(plan, args[1:])
			if err != nil {
				return err
			}
			bar := newProgress(cmd.ErrOrStderr(), "Replaying")
			result, err := replay.Run(cmd.Context(), plan, set, time.Now(), bar.set)
			if bar.done(); err != nil {
				return err
			}
			return output.show(cmd.OutOrStdout(), replayOutput{result})
		},
	}
	files.addFlags(cmd)
	output.addFlag(cmd)
	return cmd
}

type replayOutput struct{ *replay.Result }

func (r replayOutput) print(w io.Writer) {
	fmt.Fprintf(w, "%d readings from %d rows would have raised %d alerts, counting recoveries and those about sensors.\n", r.Readings, r.Rows, r.Alerts)
	var rows [][]string
	for _, t := range r.Transitions {
		rows = append(rows, []string{moment(t.Time), string(t.State), story.Factor(t.FactorOfSafety), t.Message})
	}
	printTable(w, []string{"TIME (UTC)", "STATE", "FACTOR", "WHY"}, rows)
	rows = nil
	row := map[int]int{}
	for _, f := range r.Forecasts {
		if _, known := row[f.Episode]; !known {
			row[f.Episode], rows = len(rows), append(rows, []string{f.Sensor, moment(f.Issued), "", ""})
		}
		copy(rows[row[f.Episode]][2:], []string{moment(f.Issued), moment(f.Time.Time)})
	}
	printTable(w, []string{"FORECAST", "FIRST GIVEN", "LAST GIVEN", "FAILURE AT"}, rows)
	rows = nil
	for _, s := range r.Suspects {
		until := "the end"
		if !s.Until.IsZero() {
			until = moment(s.Until)
		}
		rows = append(rows, []string{s.Sensor, moment(s.Since.Time), until, s.Message})
	}
	printTable(w, []string{"SUSPECT", "FROM (UTC)", "UNTIL", "WHY"}, rows)
	printTally(w, &r.Tally)
}
