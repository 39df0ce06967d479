package cli

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
)

// fileOptions say how to read logger files.
type fileOptions struct {
	records.Options
	start string
}

const filesHelp = `FILE is CSV, xlsx, TOA5, Solinst .xle or .lev, Win-Situ, Worldsensing, USGS RDB, AGS 4 or .gkn.
--column binds a header, or a column's number from 1, to a sensor.
A sensor that needs several columns takes them as parts: pz-1:temperature or rain:temperature, a chain's depths as
inc-1:4.5, and with one row to each depth inc-1:depth with inc-1:a, or with inc-1:a0 and inc-1:a180.`

func (o *fileOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&o.Columns, "column", nil, "feed a sensor from a column, as [FILE:]`HEADER=SENSOR`[:PART] (default: the columns named after sensors)")
	flags.StringArrayVar(&o.Where, "where", nil, "take only the rows with a value in a column, as [SENSOR:]`HEADER=VALUE`, from a table of many instruments")
	flags.StringArrayVar(&o.Units, "unit", nil, "give a column's unit, whatever the file says, as `HEADER=UNIT`; none takes its numbers as they are")
	flags.StringVar(&o.TimeZone, "time-zone", "", "`zone` of times for which the file states none, such as Europe/Oslo or -05:00 (default: UTC)")
	flags.StringVar(&o.DateOrder, "date-order", "", "the `order` dmy, mdy or ymd, for a file whose dates do not show it")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `mark`, point or comma, for a file whose numbers do not show it")
	flags.StringVar(&o.TimeColumn, "time-column", "", "`HEADER` of the times (default: found)")
	flags.StringVar(&o.start, "start", "", "RFC 3339 `time` from which elapsed seconds count, or of a survey that has none")
	flags.StringVar(&o.Encoding, "encoding", "", "`code-page` of a file that is not Unicode (default: windows-1252)")
	flags.StringVar(&o.Sheet, "sheet", "", "`name` of the workbook's sheet (default: the one with readings)")
}

func (o *fileOptions) open(plan *model.Plan, paths []string) (*records.Set, error) {
	if o.start != "" {
		var err error
		if o.Start, err = time.Parse(time.RFC3339, o.start); err != nil {
			return nil, fmt.Errorf("--start must be a time such as 2026-03-01T10:00:00Z, not %q", o.start)
		}
	}
	return records.Open(plan, paths, o.Options)
}

func moment(t time.Time) string { return t.UTC().Format(time.DateTime) }

func printTally(w io.Writer, tally *records.Tally) {
	var rows [][]string
	for _, c := range tally.Columns {
		unit := strings.TrimSpace(c.Unit + " " + c.Conversion)
		if c.Unit == "" {
			unit = "not stated; taken as " + c.Taken
		}
		rows = append(rows, []string{c.File + ": " + c.Column, c.Sensor, unit, c.Zone, c.First, c.Last})
	}
	printTable(w, []string{"COLUMN", "FEEDS", "UNIT", "TIME ZONE", "FIRST CELL", "LAST CELL"}, rows)
	rows = nil
	for _, s := range tally.Sensors {
		rows = append(rows, []string{s.Name, fmt.Sprint(s.Readings), moment(s.First), moment(s.Last), fmt.Sprintf("%.6g to %.6g %s", s.Least, s.Most, s.Unit)})
	}
	printTable(w, []string{"SENSOR", "READINGS", "FIRST (UTC)", "LAST (UTC)", "VALUES"}, rows)
	rows = nil
	for _, r := range tally.Refused {
		what := r.Sensor
		if what == "" {
			what = "(whole rows)"
		}
		rows = append(rows, []string{what, fmt.Sprint(r.Count), string(r.Cause), r.First})
	}
	printTable(w, []string{"REFUSED", "COUNT", "CAUSE", "THE FIRST OF THEM"}, rows)
	if tally.Unselected > 0 {
		fmt.Fprintf(w, "\n--where left out %d rows.\n", tally.Unselected)
	}
	if tally.Unbound > 0 {
		fmt.Fprintf(w, "\n%d rows are in other tables, which have none of these columns.\n", tally.Unbound)
	}
}
