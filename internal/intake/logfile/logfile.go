// Package logfile reads tables of readings as loggers and people save them: CSV with any separator and
// in any usual encoding, xlsx, and loggers' own formats. It finds the headers, the times and the units
// itself, streams the rows, and asks rather than guess where a file could be read two ways.
package logfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/sensors"
)

// Options settle what a file leaves open. Errors name them by the flags of `slopewatch`.
type Options struct {
	// TimeZone is that of times for which the file states none. The default is UTC.
	TimeZone string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// Decimal is "point" or "comma".
	Decimal string
	// TimeColumn is a header, or a column's number from 1.
	TimeColumn string
	// Start is the time at which elapsed seconds are 0, or that of a table with no times.
	Start time.Time
	// Encoding is a code page, and Sheet one of a workbook's.
	Encoding, Sheet string
}

// File is one or more tables whose layout is known.
type File struct {
	// Columns are the headers of the chief table, and then any others that have been met. A column that has
	// none has its number from 1.
	Columns []string
	// Format names one that is no plain table.
	Format string
	// Elapsed says that times count from Options.Start, and Undated that they all are that.
	Elapsed, Undated bool

	options Options
	open    func() (source, error)
	// tables are in order. All that begin among the first surveyed rows are there.
	tables    []*table
	chief     *table
	foot      []line
	surveyed  int
	timeName  string
	order     stamp.Order
	zone      *time.Location
	zones     map[string]*time.Location
	separator byte
	// sheet says that it is a workbook's, and everyCell is as in its format.
	sheet, everyCell bool
	// whole says that all of it has been read once.
	whole bool
}

// Open works out a file's layout.
func Open(path string, o Options) (f *File, err error) {
	f = &File{options: o, order: stamp.Order(o.DateOrder), zones: map[string]*time.Location{}}
	if !slices.Contains([]stamp.Order{stamp.Unsettled, stamp.DayFirst, stamp.MonthFirst, stamp.YearFirst}, f.order) {
		return nil, fmt.Errorf("--date-order must be dmy, mdy or ymd, not %q", o.DateOrder)
	}
	if _, err = decimalMark(o.Decimal); err == nil && o.TimeZone != "" {
		f.zone, err = stamp.Zone(o.TimeZone)
	}
	if err != nil {
		return nil, err
	}
	if err := f.survey(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Column finds a column by its header, or by its number from 1. Case and spacing do not matter.
func (f *File) Column(name string) (int, error) {
	column, err := findColumn(f.Columns, name)
	if errors.Is(err, ErrNoColumn) && !f.whole && f.Each(func(*Row) error { return nil }) == nil { // a later table may have it
		return findColumn(f.Columns, name)
	}
	return column, err
}

// IsTime says that a column is the time, or a part of it.
func (f *File) IsTime(column int) bool { return column < len(f.chief.columns) && f.chief.uses(column) }

// Sample returns the cells of a column that are not blank, in the first rows.
func (f *File) Sample(column int) (texts []string) {
	for _, t := range f.tables {
		if text := t.labels[column]; text != "" {
			texts = append(texts, text)
		}
		for _, l := range t.data {
			if text := cell(l.cells, t.place(column)); text != "" && !t.uses(t.place(column)) {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

// ErrNoColumn is wrapped by the error for a header that a file lacks.
var ErrNoColumn = errors.New("no such column")

func findColumn(columns []string, name string) (int, error) {
	loosely := func(s string) string { return strings.ToLower(strings.Join(strings.Fields(s), "")) }
	for _, form := range []func(string) string{strings.TrimSpace, loosely} {
		var found []int
		for i, column := range columns {
			if form(column) == form(name) {
				found = append(found, i)
			}
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("columns %d and %d are both named %q; give the number of one", found[0]+1, found[1]+1, name)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(columns) {
		return n - 1, nil
	}
	const shown = 30
	list := fmt.Sprintf("%q", columns[:min(len(columns), shown)])
	if len(columns) > shown {
		list += fmt.Sprintf(" and %d more", len(columns)-shown)
	}
	return 0, fmt.Errorf("%w as %q; the columns are %s", ErrNoColumn, name, list)
}

// Row is one line of data. It is valid only during its visit.
type Row struct {
	Line int
	Time time.Time
	// Fault says why the row has no time, or cannot be trusted.
	Fault error
	// Progress is the share of the file that has been read, or 0 if that is not known.
	Progress float64

	table *table
	cells []string
	// cut is the place of a cell in which the file seems to have been cut off, or −1.
	cut int
}

// Has says whether the row's table has a column.
func (r *Row) Has(column int) bool { return r.table.place(column) >= 0 }

// Text returns a cell, which is empty if the row's table says nothing of its column.
func (r *Row) Text(column int) string {
	if i := r.table.place(column); i >= 0 {
		return cell(r.cells, i)
	}
	return r.table.labels[column]
}

// Number returns a cell's value. A blank cell is not present, and text is a [*sensors.Refusal].
func (r *Row) Number(column int) (value float64, present bool, err error) {
	text := r.Text(column)
	if text == "" {
		return 0, false, nil
	}
	value, err = r.Parse(column, text)
	return value, true, err
}

// Parse reads text as a number of a column.
func (r *Row) Parse(column int, text string) (float64, error) {
	i := r.table.place(column)
	if i == r.cut {
		return 0, sensors.Refuse(sensors.Unreadable, "the file stops at %.40q with no line end, so that may be cut short", text)
	}
	value, err := parseNumber(text, r.table.marks[max(0, i)])
	if err == nil && slices.Contains(r.table.noData, value) {
		return 0, sensors.Refuse(sensors.FailedMeasurement, "%s is the file's code for a missing value", text)
	}
	return value, err
}

// Doubt says why the row's table cannot be read, if it cannot.
func (r *Row) Doubt() error { return r.table.doubt }

func cell(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	text := strings.TrimSpace(cells[i])
	if strings.HasPrefix(text, `="`) { // how some programs keep a spreadsheet from changing a value
		return strings.Trim(text[1:], `"`)
	}
	return strings.TrimPrefix(text, "'")
}

// Each visits every row under a header that is not blank, in the file's order. It may be called again.
func (f *File) Each(visit func(*Row) error) error {
	opened, err := f.open()
	if err != nil {
		return err
	}
	defer opened.Close()
	rows, row, next := &lookahead{source: opened}, Row{}, 0
	for at := 0; ; {
		l, err := rows.next()
		if f.whole = f.whole || errors.Is(err, io.EOF); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		} else if blank(l.cells) {
			continue
		}
		for look := true; look; {
			for ; next < len(f.tables) && at >= f.tables[next].start; next++ {
				row.table = f.tables[next]
			}
			if row.table == nil || at < row.table.body {
				break
			}
			row.Time, row.Fault = f.timeOf(row.table, l.cells)
			if look = row.Fault != nil && at >= f.surveyed; look {
				l.cells = slices.Clone(l.cells)
				if err := f.surveyOn(rows, l, at); err != nil {
					return err
				}
			}
		}
		if at++; row.table == nil || at <= row.table.body {
			continue
		}
		if row.Line, row.cells, row.cut, row.Progress = l.number, l.cells, -1, rows.progress(); row.Fault == nil {
			row.Fault = row.checkCells(l)
		}
		if err := visit(&row); err != nil {
			return err
		}
	}
}

// checkCells finds a row whose values may be out of place, or cut short.
func (r *Row) checkCells(l line) error {
	t, last := r.table, len(l.cells)-1
	switch {
	case len(l.cells) > len(t.columns) && !blank(l.cells[len(t.columns):]):
		return sensors.Refuse(sensors.Unreadable, "the row has more cells than the header, so its values may be out of place")
	case t.everyCell && (len(l.cells) < len(t.columns) || l.open), l.unended && len(t.data) > 1 && len(l.cells) < len(t.data[len(t.data)-2].cells):
		return sensors.Refuse(sensors.Unreadable, "the row is cut short")
	case len(l.cells) < t.width && l.number > t.wideFrom && !t.uses(last):
		return sensors.Refuse(sensors.Unreadable, "the row has fewer cells than those before it, so its values may be out of place")
	case !l.unended || !isNumber(cell(l.cells, last)):
		return nil
	}
	// A logger writes every value to the same number of decimals.
	places := func(l line) int {
		_, decimals, _ := strings.Cut(strings.ReplaceAll(cell(l.cells, last), ",", "."), ".")
		return len(decimals)
	}
	earlier := slices.DeleteFunc(slices.Clone(t.data), func(other line) bool { return other.number >= l.number || cell(other.cells, last) == "" })
	if len(earlier) > 1 && !slices.ContainsFunc(earlier, func(other line) bool { return places(other) <= places(l) }) {
		r.cut = last
	}
	return nil
}

func blank(cells []string) bool {
	for i := range cells {
		if cell(cells, i) != "" {
			return false
		}
	}
	return true
}
