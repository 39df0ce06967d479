package cli

import (
	"fmt"
	"io"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
)

// forecastOutput has either a forecast, with the state that it starts from, or a hindcast.
type forecastOutput struct {
	State          v1alpha1.State         `json:"state,omitempty"`
	FactorOfSafety *float64               `json:"factorOfSafety,omitempty"`
	Forecast       *v1alpha1.RainForecast `json:"forecast,omitempty"`
	Hindcast       []forecast.Issued      `json:"hindcast,omitzero"`
	Trials         []forecast.Trial       `json:"trials,omitempty"`
	Tally          *records.Tally         `json:"files,omitempty"`

	unit string
}

func (o forecastOutput) print(w io.Writer) {
	if o.Forecast != nil {
		o.printForecast(w)
	} else {
		o.printTrials(w)
	}
	if o.Tally != nil {
		printTally(w, o.Tally)
	}
}

func (o forecastOutput) printForecast(w io.Writer) {
	f := o.Forecast
	fmt.Fprintf(w, "At %s UTC its last readings make it %s, with a factor of safety of %s.\n\n", moment(f.Time.Time), o.State, story.Factor(o.FactorOfSafety))
	lines := []story.Line{{Label: "Forecast", Text: f.Message}, {Label: "Weather", Text: f.Source}}
	for _, text := range f.Cautions {
		lines = append(lines, story.Line{Label: "Caution", Text: text})
	}
	for _, text := range forecast.DescribeTolerance(f.Tolerance, o.State, o.unit) {
		lines = append(lines, story.Line{Label: "Rain", Text: text})
	}
	printLines(w, lines)
	var rows [][]string
	for _, d := range f.Days {
		rows = append(rows, []string{moment(d.Time.Time), fmt.Sprint(d.Rain, " ", o.unit),
			story.Factor(d.Likely.FactorOfSafety) + " " + string(d.Likely.State), story.Factor(d.Possible.FactorOfSafety) + " " + string(d.Possible.State)})
	}
	printTable(w, []string{"DAY ENDS (UTC)", "RAIN", "LIKELY", "POSSIBLE"}, rows)
	rows = nil
	for _, s := range f.Sensors {
		row := []string{s.Name, fmt.Sprintf("%.2f", s.Skill), ""}
		if s.Cause != "" {
			row[1], row[2] = "", "none: "+s.Cause
		} else if s.Values != nil {
			row[2] = fmt.Sprintf("%.4g %s", s.Values, s.Unit)
		}
		rows = append(rows, row)
	}
	printTable(w, []string{"PIEZOMETER", "SKILL", "LIKELY READINGS"}, rows)
}

func (o forecastOutput) printTrials(w io.Writer) {
	fmt.Fprintln(w, `The rain that fell stands in for the weather forecast, so real skill will be lower. Skill is 0 for "no change", and 1 at best.`)
	var scores, causes [][]string
	for _, t := range o.Trials {
		for _, s := range t.Scores {
			scores = append(scores, []string{t.Name, fmt.Sprint(s.Lead), fmt.Sprint(s.Outcomes), fmt.Sprintf("%.2f", s.Skill), fmt.Sprintf("%.0f%%", 100*s.Held), fmt.Sprintf("%.0f%%", 100*s.HeldInStorms)})
		}
		for _, c := range t.Causes {
			causes = append(causes, []string{t.Name, fmt.Sprintf("%d of %d", c.Days, max(t.Days, c.Days)), moment(c.First), c.Message})
		}
	}
	printTable(w, []string{"PIEZOMETER", "DAYS AHEAD", "OUTCOMES", "SKILL", "IN THE BAND", "IN STORMS"}, scores)
	printTable(w, []string{"NO FORECAST", "DAYS", "FIRST (UTC)", "WHY"}, causes)
}
