// Package logfile reads tables of readings as loggers and people save them: TOA5, CSV with any
// separator and in any usual encoding, and xlsx. It finds the header and the time column itself,
// streams the rows, and asks rather than guess where a file could be read two ways.
package logfile

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/stamp"
	"github.com/slopewatch/slopewatch/sensors"
)

// Options settle what a file leaves open. Errors name them by the flags of `slopewatch`.
type Options struct {
	// TimeZone is that of times with none. The default is an offset in the time column's header,
	// or else UTC.
	TimeZone string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// Decimal is "point" or "comma".
	Decimal string
	// TimeColumn is a header, or a column's number from 1.
	TimeColumn string
	// Start is the time at which elapsed seconds are 0.
	Start time.Time
	// Encoding is a code page, and Sheet one of a workbook's.
	Encoding, Sheet string
}

// File is a table whose layout is known.
type File struct {
	// Columns are the headers; a column that has none has its number from 1.
	Columns []string
	// TimeColumn indexes Columns.
	TimeColumn int
	// Elapsed says that times count from Options.Start, and AssumedUTC that nothing gave a zone.
	Elapsed, AssumedUTC bool

	open func() (source, error)
	layout
	order   stamp.Order
	zone    *time.Location
	decimal byte
	start   time.Time
}

// Open works out a file's layout.
func Open(path string, o Options) (*File, error) {
	f := &File{order: stamp.Order(o.DateOrder), start: o.Start}
	if f.order != stamp.Unsettled && f.order != stamp.DayFirst && f.order != stamp.MonthFirst && f.order != stamp.YearFirst {
		return nil, fmt.Errorf("--date-order must be dmy, mdy or ymd, not %q", o.DateOrder)
	}
	var err error
	if f.decimal, err = decimalMark(o.Decimal); err != nil {
		return nil, err
	}
	if f.start.IsZero() {
		f.start = time.Unix(0, 0).UTC()
	}
	if err := f.survey(path, o); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Column finds a column by its header, or by its number from 1. Case and spacing do not matter.
func (f *File) Column(name string) (int, error) { return findColumn(f.Columns, name) }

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
	// Fault says why the row has no time.
	Fault error
	// Progress is the share of the file that has been read, or 0 if that is not known.
	Progress float64

	file  *File
	cells []string
}

// Number returns a cell's value. A blank cell is not present, and text is a [*sensors.Refusal].
func (r *Row) Number(column int) (value float64, present bool, err error) {
	text := cell(r.cells, column)
	if text == "" {
		return 0, false, nil
	}
	value, err = parseNumber(text, r.file.decimal)
	return value, true, err
}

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

// Each visits every row under the header that is not blank, in the file's order. It may be called
// again.
func (f *File) Each(visit func(*Row) error) error {
	rows, err := f.open()
	if err != nil {
		return err
	}
	defer rows.Close()
	row := Row{file: f}
	for {
		if row.cells, row.Line, err = rows.next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if row.Line <= f.lastHeaderLine || blank(row.cells) {
			continue
		}
		row.Time, row.Fault = f.timeOf(row.cells)
		if row.Progress = rows.progress(); row.Fault == nil && f.overflows(row.cells) {
			row.Fault = sensors.Refuse(sensors.Unreadable, "the row has more cells than the header, so its values may be out of place")
		}
		if err := visit(&row); err != nil {
			return err
		}
	}
}

func (f *File) overflows(cells []string) bool {
	return len(cells) > len(f.Columns) && !blank(cells[len(f.Columns):])
}

func blank(cells []string) bool {
	for i := range cells {
		if cell(cells, i) != "" {
			return false
		}
	}
	return true
}

func (f *File) timeText(cells []string) string {
	if f.clockColumn < 0 {
		return cell(cells, f.TimeColumn)
	}
	day := cell(cells, f.TimeColumn)
	return strings.TrimSuffix(day, "T00:00:00") + " " + cell(cells, f.clockColumn)
}

func (f *File) timeOf(cells []string) (t time.Time, err error) {
	text := f.timeText(cells)
	err = errors.New("is not a time")
	if f.counting == dated {
		if s, ok := stamp.Parse(text); ok {
			t, err = s.Time(f.order, f.zone)
		}
	} else if n, notNumber := parseNumber(text, f.decimal); notNumber == nil {
		t, err = f.counted(n)
	}
	if err != nil {
		return t, sensors.Refuse(sensors.BadTime, "%.40q %v", text, err)
	}
	return t, nil
}

func (f *File) counted(n float64) (time.Time, error) {
	epoch, isEpoch := stamp.Epoch(n)
	switch seconds := n * f.tick.Seconds(); {
	case f.counting == sinceEpoch && isEpoch:
		return epoch, nil
	case f.counting == serial && n > 1 && n < 1e5:
		return stamp.InZone(fromSerial(n, false), f.zone)
	case f.counting == elapsed && seconds > -1e9 && seconds < 1e9:
		return f.start.Add(time.Duration(seconds * float64(time.Second)).Round(time.Microsecond)), nil
	}
	return time.Time{}, errors.New("is not a time")
}
