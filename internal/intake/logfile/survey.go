package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
)

// sampleRows is how many rows settle a table's layout.
const sampleRows = 500

// candidate is one way to open a file: a separator, a sheet or a format.
type candidate struct {
	open      func() (source, error)
	separator byte
	sheet     string
	format    format

	tables []*table
	*table
	surveyed int
	sample   []line
}

func candidates(path string, o Options) (list []candidate, err error) {
	start, err := startOf(path)
	switch {
	case err != nil:
		return nil, err
	case isXLE(start):
		return []candidate{{format: format{name: "Solinst XLE"}, open: func() (source, error) { return openXLE(path, o.Encoding) }}}, nil
	case isWorkbook(start):
		return sheets(path, o.Sheet)
	}
	for _, f := range formats {
		if f.mark.Match(start) {
			return []candidate{{format: f, open: func() (source, error) {
				rows, err := openDelimited(path, o.Encoding, f.separator)
				return &rewritten{source: rows, rewrite: f.rewriter()}, err
			}}}, nil
		}
	}
	for _, separator := range []byte(separators) {
		list = append(list, candidate{separator: separator, open: func() (source, error) { return openDelimited(path, o.Encoding, separator) }})
	}
	return list, nil
}

func sheets(path, wanted string) (list []candidate, err error) {
	names, err := sheetNames(path)
	if err == nil && wanted != "" {
		if !slices.Contains(names, wanted) {
			return nil, fmt.Errorf("has no sheet named %q; its sheets are %q", wanted, names)
		}
		names = []string{wanted}
	}
	for _, name := range names {
		list = append(list, candidate{sheet: name, open: func() (source, error) { return openSheet(path, name) }})
	}
	return list, err
}

func (c *candidate) read(o Options) error {
	rows, err := c.open()
	if err != nil {
		return err
	}
	defer rows.Close()
	sample, err := (&lookahead{source: rows}).peek(sampleRows)
	if err != nil || len(sample) == 0 {
		return cmp.Or(err, errNoTimes)
	}
	whole, err := findTable(sample, o.TimeColumn)
	known := ""
	if c.sample, c.surveyed = sample, sampled(sample); err == nil {
		known = whole.columns[whole.column]
	}
	c.tables = slices.DeleteFunc(splitTables(sample, o.TimeColumn, known), func(t *table) bool { return t.start >= c.surveyed })
	if len(c.tables) == 0 && errors.Is(err, errNoTimes) && !o.Start.IsZero() {
		whole = undated(sample)
	}
	if len(c.tables) == 0 && whole == nil {
		return err
	} else if len(c.tables) == 0 {
		c.tables = []*table{whole}
	}
	c.table = chief(c.tables)
	return nil
}

// score favours the reading under which most rows have a time and fit the header, and then that
// with the most numbers.
func (c *candidate) score() (score int) {
	for _, l := range c.data {
		if len(c.columns) > 1 && len(l.cells) > 1 && (len(l.cells) <= len(c.columns) || blank(l.cells[len(c.columns):])) {
			score += 1000
		}
	}
	if c.counting <= inParts {
		score *= 2
	}
	if c.named && cell(c.columns, c.column) != fmt.Sprint(c.column+1) {
		score += score / 2
	}
	if c.counting == fixed {
		score /= 4
	}
	return score + (c.numbers-c.words)/len(c.data)
}

// isSound says that it has dates, and beside them numbers or nothing.
func (c *candidate) isSound() bool {
	return c.counting <= inParts && len(c.columns) > 1 && (2*c.numbers > len(c.data) || c.words == 0)
}

// bestOf reads each candidate, and returns the one that gives a table of readings.
func bestOf(list []candidate, o Options) (best *candidate, err error) {
	for i := range list {
		c := &list[i]
		if c.separator == ' ' && best != nil && best.isSound() {
			continue // its spaces are those of its dates and its notes
		}
		if failure := c.read(o); failure != nil {
			if err == nil || errors.Is(err, errNoTimes) {
				err = failure
			}
			continue
		}
		if best != nil && c.sheet != "" && c.numbers > 0 && best.numbers > 0 {
			return nil, fmt.Errorf("has readings on the sheets %q and %q; choose one with --sheet", best.sheet, c.sheet)
		}
		if best == nil || c.score() > best.score() {
			best = c
		}
	}
	switch {
	case best == nil && list[0].format.name == "AGS 4":
		return nil, errors.New("is an AGS 4 file with no readings in a MOND group")
	case best == nil:
		return nil, cmp.Or(err, errNoTimes)
	case len(best.columns) < 2:
		return nil, errors.New("has times but no other column")
	case best.format.name == "" && best.words > 2*best.numbers && best.words > 5*len(best.data) && (best.doubt != nil || best.numbers < len(best.data) || hasProse(best.table)):
		return nil, errors.New("is a table of text, not of readings")
	}
	return best, nil
}

func (f *File) survey(path string) error {
	list, err := candidates(path, f.options)
	if err != nil {
		return err
	}
	best, err := bestOf(list, f.options)
	if err != nil {
		return err
	}
	f.open, f.separator, f.sheet, f.surveyed, f.Format, f.everyCell = best.open, best.separator, best.sheet != "", best.surveyed, best.format.name, best.format.everyCell
	f.Columns, f.timeName, f.Elapsed, f.Undated = slices.Clone(best.columns), cell(best.columns, best.column), best.counting == elapsed, best.counting == fixed
	if best.format.name == "" {
		f.foot = footOf(path, best.sample, !f.sheet)
	}
	for _, t := range best.tables {
		f.adopt(t)
	}
	if f.chief = best.table; best.doubt != nil {
		return best.doubt
	}
	if err := f.settleOrder(best.table); err != nil {
		return err
	}
	if _, err := f.timeOf(best.table, best.data[0].cells); err != nil && strings.Contains(err.Error(), stamp.ErrWhichZone.Error()) {
		return fmt.Errorf("line %d: %w", best.data[0].number, err)
	}
	return nil
}

// hasProse says that most rows hold several phrases.
func hasProse(t *table) bool {
	return len(t.holding(func(text string) bool { return strings.Contains(text, " ") && !isDate(text) })) > 2
}
