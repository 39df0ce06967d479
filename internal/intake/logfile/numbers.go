package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// Numbers is a small table with no times in it, such as a survey.
type Numbers struct {
	// Columns are the headers, or the columns' numbers from 1.
	Columns []string
	// Sheets are all those of a workbook that hold a table, this one among them.
	Sheets []string
	rows   []line
	notation
	// under is the row of units, if there is one.
	under []string
	// general is a unit that a note gives for all.
	general string
}

// maxNumberRows bounds a table that is read whole.
const maxNumberRows = 200_000

// ReadNumbers reads the rows from the first that holds two numbers. Of the options, it takes the
// decimal mark, the encoding and the sheet.
func ReadNumbers(path string, o Options) (*Numbers, error) {
	list, err := candidates(path, o)
	best := &Numbers{}
	var sheets []string
	for _, c := range list {
		table, failure := c.readNumbers()
		if failure != nil {
			err = failure
		} else if table.numeric() > best.numeric() {
			best = table
		}
		if failure == nil && c.sheet != "" && table.numeric() >= 3 {
			sheets = append(sheets, c.sheet)
		}
	}
	best.Sheets = sheets
	if len(best.rows) == 0 {
		return nil, cmp.Or(err, errors.New("has no row with two numbers"))
	}
	var shown evidence
	for _, row := range best.rows {
		for i := range row.cells {
			shown.note(cell(row.cells, i))
		}
	}
	mark, err := decimalMark(o.Decimal)
	if best.notation = shown.notation(); mark != 0 {
		best.notation = notation{decimal: mark, grouped: true}
	}
	return best, err
}

func decimalMark(name string) (byte, error) {
	mark := map[string]byte{"point": '.', "comma": ','}[name]
	if mark == 0 && name != "" {
		return 0, fmt.Errorf("--decimal must be point or comma, not %q", name)
	}
	return mark, nil
}

func holdsNumbers(cells []string) bool {
	_, numbers := tally(cells, -1)
	return numbers >= 2
}

func (n *Numbers) numeric() (count int) {
	for _, row := range n.rows {
		if holdsNumbers(row.cells) {
			count++
		}
	}
	return count
}

func (c *candidate) readNumbers() (*Numbers, error) {
	rows, err := c.open()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	table := &Numbers{}
	var above []line
	for {
		row, err := rows.next()
		cells, number := row.cells, row.number
		switch {
		case errors.Is(err, io.EOF):
			table.name(above)
			return table, nil
		case err != nil:
			return nil, err
		case number > maxNumberRows:
			return nil, fmt.Errorf("has more than %d rows", maxNumberRows)
		case blank(cells):
		case table.rows == nil && !holdsNumbers(cells):
			above = append(above, line{number: number, cells: slices.Clone(cells)})
		default:
			table.rows = append(table.rows, line{number: number, cells: slices.Clone(cells)})
		}
	}
}

// name takes the nearest row above the numbers that has several cells for their header.
func (n *Numbers) name(above []line) {
	// A row with one number, between any header and the rest, is a point with a fault and no title.
	for len(above) > 0 && len(n.rows) > 0 {
		last := above[len(above)-1]
		if _, numbers := tally(last.cells, -1); numbers == 0 || len(last.cells) != len(n.rows[0].cells) {
			break
		}
		n.rows, above = slices.Insert(n.rows, 0, last), above[:len(above)-1]
	}
	var header []string
	for _, l := range above {
		if words, _ := tally(l.cells, -1); words >= 2 && 2*unitsIn(l) > words && header != nil {
			n.under = l.cells
		} else if words >= 2 {
			header = l.cells
		}
		if match := unitLine.FindStringSubmatch(joined(l)); match != nil && strings.ContainsAny(joined(l), ":=") {
			n.general = strings.Trim(match[2], " .")
		} else if u, _ := units.Parse(units.InName(joined(l), false)); u.Dimension == units.Length && strings.Contains(joined(l), " in ") {
			n.general = u.Name
		}
	}
	for i := 0; len(n.rows) > 0 && i < len(n.rows[0].cells); i++ {
		if n.Columns = append(n.Columns, cell(header, i)); n.Columns[i] == "" {
			n.Columns[i] = strconv.Itoa(i + 1)
		}
	}
	// A note under the table is no row of it.
	for last := len(n.rows) - 1; last >= 0; last-- {
		if _, numbers := tally(n.rows[last].cells, -1); numbers > 0 {
			break
		}
		n.rows = n.rows[:last]
	}
}

// Column finds a column as [File.Column] does.
func (n *Numbers) Column(name string) (int, error) { return findColumn(n.Columns, name) }

// Unit returns what the table states of a column's unit, or "".
func (n *Numbers) Unit(column int) string {
	var beside []string
	if i := slices.IndexFunc(n.Columns, unitColumn.MatchString); i >= 0 {
		for _, row := range n.rows {
			if text := cell(row.cells, i); text != "" && !slices.Contains(beside, text) && len(beside) < 3 {
				beside = append(beside, text)
			}
		}
	}
	general := cmp.Or(map[string]string{"metric": "m", "si": "m", "imperial": "ft"}[strings.ToLower(n.general)], n.general)
	return cmp.Or(units.InName(n.Columns[column], false), cell(n.under, column), strings.Join(beside, " and "), general)
}

// HoldsNumbers says whether any cell of a column is one.
func (n *Numbers) HoldsNumbers(column int) bool {
	return slices.ContainsFunc(n.rows, func(row line) bool { return isNumber(cell(row.cells, column)) })
}

// Values returns a column, every cell of which must be a number.
func (n *Numbers) Values(column int) (values []float64, err error) {
	for _, row := range n.rows {
		value, err := parseNumber(cell(row.cells, column), n.notation)
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = fmt.Errorf("%v is not a finite number", value)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d, column %q: %w", row.number, n.Columns[column], err)
		}
		values = append(values, value)
	}
	return values, nil
}
