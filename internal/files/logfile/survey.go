package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/stamp"
)

// sampleRows is how many rows from the top of a file settle its layout.
const sampleRows = 300

// candidate is one way to open a file: a separator, or a sheet.
type candidate struct {
	open      func() (source, error)
	separator rune
	sheet     string
	*table
}

func candidates(path string, o Options) (list []candidate, err error) {
	workbook, err := refuseForeign(path)
	if err != nil {
		return nil, err
	}
	if !workbook {
		for _, separator := range separators {
			list = append(list, candidate{separator: separator, open: func() (source, error) { return openDelimited(path, o.Encoding, separator) }})
		}
		return list, nil
	}
	names, err := sheetNames(path)
	if err == nil && o.Sheet != "" {
		if !slices.Contains(names, o.Sheet) {
			return nil, fmt.Errorf("has no sheet named %q; its sheets are %q", o.Sheet, names)
		}
		names = []string{o.Sheet}
	}
	for _, name := range names {
		list = append(list, candidate{sheet: name, open: func() (source, error) { return openSheet(path, name) }})
	}
	return list, err
}

func (c *candidate) read(timeColumn string) error {
	rows, err := c.open()
	if err != nil {
		return err
	}
	defer rows.Close()
	var sample []line
	for len(sample) < sampleRows {
		cells, number, err := rows.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if !blank(cells) {
			sample = append(sample, line{number, slices.Clone(cells)})
		}
	}
	c.table, err = findTable(sample, timeColumn)
	return err
}

// score favours the reading under which most rows have a time and fit the header, and then that
// with the most numbers.
func (c *candidate) score() (score int) {
	for _, l := range c.data {
		if len(c.columns) > 1 && len(l.cells) > 1 && (len(l.cells) <= len(c.columns) || blank(l.cells[len(c.columns):])) {
			score += 1000
		}
	}
	if c.counting == dated {
		score *= 2
	}
	if c.lastHeaderLine > 0 && c.columns[c.timeColumn] != fmt.Sprint(c.timeColumn+1) {
		score += score / 2
	}
	return score + (c.numbers-c.words)/len(c.data)
}

func (f *File) survey(path string, o Options) error {
	list, err := candidates(path, o)
	if err != nil {
		return err
	}
	var best *candidate
	for i := range list {
		c := &list[i]
		if failure := c.read(o.TimeColumn); failure != nil {
			if err == nil || errors.Is(err, errNoTimes) {
				err = failure
			}
			continue
		}
		if best != nil && c.sheet != "" && c.numbers > 0 && best.numbers > 0 {
			return fmt.Errorf("has readings on the sheets %q and %q; choose one with --sheet", best.sheet, c.sheet)
		}
		if best == nil || c.score() > best.score() {
			best = c
		}
	}
	switch {
	case best == nil:
		return cmp.Or(err, errNoTimes)
	case len(best.columns) < 2:
		return errors.New("has times but no other column")
	case best.words > best.numbers && best.words > 5*len(best.data):
		return errors.New("is a table of text, not of readings")
	}
	f.open, f.layout, f.Columns, f.TimeColumn, f.Elapsed = best.open, best.layout, best.columns, best.timeColumn, best.counting == elapsed
	if f.decimal == 0 {
		f.decimal = best.decimalMark()
	}
	if err := f.settleZone(o.TimeZone, best.data[0].cells); err != nil {
		return err
	}
	return f.settleOrder()
}

// decimalMark takes the numbers' own evidence, and then the habit that goes with the separator.
func (c *candidate) decimalMark() byte {
	votes := map[byte]int{}
	for _, l := range c.data {
		for i := range l.cells {
			if text := tidy.Replace(cell(l.cells, i)); i != c.timeColumn || c.counting != dated {
				votes[markOf(text)]++
				if eitherWay.MatchString(text) && slices.Contains([]byte(text), ',') {
					votes['?']++
				}
			}
		}
	}
	switch {
	case c.sheet != "" && votes[','] == 0, votes['.'] > votes[',']:
		return '.'
	case c.sheet == "" && votes[','] > 0, c.separator == ';' && votes['?'] > 0:
		return ','
	}
	return 0
}

var headerZone = regexp.MustCompile(`(?:GMT|UTC)(?: ?[+-]\d\d?(?::?\d\d)?)?`)

func (f *File) settleZone(name string, firstRow []string) (err error) {
	name = cmp.Or(name, headerZone.FindString(f.Columns[f.TimeColumn]+" "+cell(f.Columns, f.clockColumn)))
	if name != "" {
		f.zone, err = stamp.Zone(name)
		return err
	}
	s, _ := stamp.Parse(f.timeText(firstRow))
	f.zone, f.AssumedUTC = time.UTC, f.counting == serial || (f.counting == dated && !s.HasZone)
	return nil
}

var errSettled = errors.New("settled")

// settleOrder reads on until a date shows whether the day or the month comes first.
func (f *File) settleOrder() error {
	if f.order != stamp.Unsettled || f.counting != dated {
		return nil
	}
	var doubt error
	plain := 0
	err := f.Each(func(row *Row) error {
		text := f.timeText(row.cells)
		s, ok := stamp.Parse(text)
		open, only := s.Open()
		switch {
		case !ok:
		case only != stamp.Unsettled:
			f.order, doubt = only, nil
			return errSettled
		case open && doubt == nil:
			doubt = fmt.Errorf("line %d: %q %w, and so could every other date; give --date-order dmy or --date-order mdy", row.Line, text, stamp.ErrAmbiguous)
		case doubt == nil && s.Spelled():
			if plain++; plain > sampleRows {
				return errSettled
			}
		}
		return nil
	})
	if errors.Is(err, errSettled) {
		return nil
	}
	return cmp.Or(err, doubt)
}
