package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

func statusCommand() *cobra.Command {
	var cluster clusterOptions
	var output format
	var everywhere bool
	cmd := &cobra.Command{
		Use:     "status [NAME]",
		Short:   "Show a live Slope's state, why, and what to do; or list all, the worst first",
		Example: "  slopewatch status\n  slopewatch status road-cut\n  kubectl slopewatch status road-cut    # with kubectl-slopewatch on the PATH",
		Args:    needs(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			now := time.Now()
			if len(args) == 1 {
				slope, err := cluster.get(cmd.Context(), args[0])
				if err != nil {
					return err
				}
				return output.show(cmd.OutOrStdout(), statusOf(slope, now))
			}
			c, namespace, err := cluster.connect()
			if err != nil {
				return err
			}
			if everywhere {
				namespace = ""
			}
			var list v1alpha1.SlopeList
			if err := c.List(cmd.Context(), &list, client.InNamespace(namespace)); err != nil {
				return err
			}
			fleet := fleetOutput{Slopes: []statusOutput{}}
			for i := range list.Items {
				fleet.Slopes = append(fleet.Slopes, statusOf(&list.Items[i], now))
			}
			slices.SortFunc(fleet.Slopes, func(a, b statusOutput) int { return story.WorstFirst(a.story.Slope, b.story.Slope) })
			return output.show(cmd.OutOrStdout(), fleet)
		},
	}
	cluster.addFlags(cmd.Flags())
	cmd.Flags().BoolVarP(&everywhere, "all-namespaces", "A", false, "list the Slopes of every namespace")
	output.addFlag(cmd)
	return cmd
}

type statusOutput struct {
	Namespace string `json:"namespace"`
	Slope     string `json:"slope"`
	Asset     string `json:"asset,omitempty"`
	Action    string `json:"action,omitempty"`
	Runbook   string `json:"runbook,omitempty"`
	v1alpha1.SlopeStatus

	story story.Story
	now   time.Time
}

func statusOf(slope *v1alpha1.Slope, now time.Time) statusOutput {
	snapshot.MarkIfOutdated(model.Compile(slope), &slope.Status, now)
	slope.Status.Memory = ""
	s := story.Of(slope, now)
	return statusOutput{slope.Namespace, slope.Name, s.Asset, s.Action, s.Runbook, slope.Status, s, now}
}

func (o statusOutput) print(w io.Writer) {
	s := o.story
	fmt.Fprintf(w, "%s  %s  %s\n\n", s.Name, paint(w, s.State, 0), plain(s.Why))
	printAlarms(w, s.Alarms, o.now)
	lines := []story.Line{{Label: "At risk", Text: s.Asset}, {Label: "Action", Text: s.Action}, {Label: "Runbook", Text: s.Runbook}}
	add := func(label, text string) { lines = append(lines, story.Line{Label: label, Text: text}) }
	for _, caution := range s.Cautions {
		add("Caution", caution)
	}
	for _, silence := range s.Silences {
		add("Silence", silence)
	}
	add("Duty", s.Duty)
	if o.Since != nil {
		add("Since", fmt.Sprintf("%s UTC, %s", moment(o.Since.Time), story.Ago(o.Since.Time, o.now)))
	}
	add("Trend", s.Trend)
	add("Headroom", cmp.Or(o.Headroom, &v1alpha1.Headroom{}).Message)
	add("Seepage", s.Seepage)
	add("Outlook", s.Forecast)
	for _, text := range s.Ahead {
		add("Forecast", text)
	}
	for _, text := range s.Tolerance {
		add("Rain", text)
	}
	printLines(w, lines)

	var rows [][]string
	for _, a := range o.Analyses {
		rows = append(rows, []string{a.Name, string(a.Method), story.Factor(a.FactorOfSafety), string(a.State), story.AnalysisNotes(a)})
	}
	printTable(w, []string{"ANALYSIS", "METHOD", "FACTOR", "STATE", "NOTES"}, rows)
	rows = nil
	for _, sensor := range s.Sensors {
		rows = append(rows, []string{sensor.Name, sensor.Health, sensor.Reading, sensor.Age, sensor.Warning, sensor.Critical, sensor.Notes})
	}
	printTable(w, []string{"SENSOR", "HEALTH", "READING", "READ", "WARNING AT", "CRITICAL AT", "NOTES"}, rows)
	rows = nil
	for _, a := range slices.Backward(o.Alerts) {
		rows = append(rows, []string{moment(a.Time.Time), string(a.State), delivered(a), a.Message})
	}
	printTable(w, []string{"ALERT (UTC)", "STATE", "DELIVERED", "MESSAGE"}, rows)
}

// printAlarms gives each group of alarms a few lines, and ends with a blank one.
func printAlarms(w io.Writer, groups []story.AlarmGroup, now time.Time) {
	const labelWidth = 10 // as in printLines
	for _, group := range groups {
		fmt.Fprintf(w, "  %s %s: %s\n", paint(w, group.State, labelWidth), plain(group.Cause), plain(group.Sources))
		since := fmt.Sprintf("since %s, %s; %s", words.Clock(group.Since), story.Ago(group.Since, now), group.Acknowledged)
		lines := []story.Line{{Text: since}, {Text: group.Shows}}
		for _, need := range group.ClearsWhen {
			lines = append(lines, story.Line{Text: "to clear: " + need})
		}
		printLines(w, lines)
	}
	if len(groups) > 0 {
		fmt.Fprintln(w)
	}
}

func delivered(a v1alpha1.Alert) string {
	switch {
	case a.Delivered:
		return "yes"
	case a.Undeliverable != "":
		return "NO: " + a.Undeliverable
	}
	return "NOT YET"
}

type fleetOutput struct {
	Slopes []statusOutput `json:"slopes"`
}

func (f fleetOutput) print(w io.Writer) {
	fmt.Fprintf(w, "Slopes, the worst first: %d\n", len(f.Slopes))
	var rows [][]string
	for _, o := range f.Slopes {
		s := o.story
		if s.Silences != nil {
			s.Name += " (silenced)"
		}
		rows = append(rows, []string{s.Name, string(s.State), s.Factor, s.Trend, s.NextLevel, s.SensorHealth, s.Asset})
	}
	printTable(w, []string{"SLOPE", "STATE", "FACTOR", "TREND", "HEADROOM", "SENSORS", "AT RISK"}, rows)
}
