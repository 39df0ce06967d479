package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// sheet reads cells as stored, not as shown, so that a format's rounding loses nothing. Cells
// that are shown as dates become ISO 8601 text.
type sheet struct {
	book     *excelize.File
	rows     *excelize.Rows
	line     int
	dated    map[int]bool
	from1904 bool
	// shown are the units in the cells' formats. They are given as a row of their own, before the first that has one.
	shown line
}

var (
	asStored = excelize.Options{RawCellValue: true}
	// Past the first limit a sheet is unpacked to a temporary file, and past the second refused.
	unpacking = excelize.Options{UnzipXMLSizeLimit: 16 << 20, UnzipSizeLimit: 2 << 30}
)

func sheetNames(path string) ([]string, error) {
	book, err := excelize.OpenFile(path, unpacking)
	if err != nil {
		return nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	defer book.Close()
	return book.GetSheetList(), nil
}

func openSheet(path, name string) (source, error) {
	book, err := excelize.OpenFile(path, unpacking)
	if err != nil {
		return nil, err
	}
	s := &sheet{book: book}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		s.from1904 = *properties.Date1904
	}
	if err = s.readFormats(name); err == nil {
		s.rows, err = book.Rows(name)
	}
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	return s, nil
}

// readFormats finds the columns in which numbers are mostly shown as dates or times, or with a unit.
func (s *sheet) readFormats(name string) error {
	var sample [2][][]string
	for i, options := range []excelize.Options{asStored, {}} {
		rows, err := s.book.Rows(name)
		if err != nil {
			return err
		}
		for len(sample[i]) < sampleRows && rows.Next() && err == nil {
			var cells []string
			cells, err = rows.Columns(options)
			sample[i] = append(sample[i], cells)
		}
		if err := errors.Join(err, rows.Close()); err != nil {
			return err
		}
	}
	votes := map[int]int{}
	s.dated = map[int]bool{}
	for row, stored := range sample[0] {
		for column, text := range stored {
			if _, err := strconv.ParseFloat(text, 64); err == nil {
				shown := cell(sample[1][row], column)
				if votes[column]--; !isNumber(shown) && (isDate(shown) || isClock(shown) || strings.Contains(shown, ":")) {
					votes[column] += 2
				}
				s.dated[column] = votes[column] > 0
				if u, known := units.Parse(strings.TrimLeft(shown, "0123456789.,-+ ")); known && u.Dimension != units.Signal && cmp.Or(s.shown.number, row+1) == row+1 {
					s.shown.number, s.shown.cells = row+1, append(s.shown.cells, make([]string, column+1-len(s.shown.cells))...)
					s.shown.cells[column] = u.String()
				}
			}
		}
	}
	return nil
}

func (s *sheet) next() (line, error) {
	if shown := s.shown; shown.number == s.line+1 {
		s.shown = line{}
		return shown, nil
	}
	if !s.rows.Next() {
		if err := s.rows.Error(); err != nil {
			return line{}, err
		}
		return line{}, io.EOF
	}
	s.line++
	cells, err := s.rows.Columns(asStored)
	for i, text := range cells {
		if !s.dated[i] {
			continue
		}
		if days, err := strconv.ParseFloat(text, 64); err == nil && days >= 0 && days < 1 {
			cells[i] = fromSerial(days, false).Format("15:04:05.999")
		} else if err == nil && days < 1e5 {
			cells[i] = fromSerial(days, s.from1904).Format("2006-01-02T15:04:05.999")
		}
	}
	return line{number: s.line, cells: cells}, err
}

func (s *sheet) progress() float64 { return 0 }
func (s *sheet) Close() error      { return errors.Join(s.rows.Close(), s.book.Close()) }

// fromSerial turns a spreadsheet's count of days into a wall time, to the millisecond.
func fromSerial(days float64, from1904 bool) time.Time {
	zero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		zero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return zero.Add(time.Duration(math.Round(days*86400e3)) * time.Millisecond)
}
