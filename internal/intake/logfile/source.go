package logfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
)

// line is a row of a file.
type line struct {
	number int
	cells  []string
	// unended says that the file stops in it, and open that a quotation mark in it is never closed.
	unended, open bool
}

// source gives a file's rows. Their cells are valid until the next.
type source interface {
	next() (line, error)
	progress() float64
	io.Closer
}

// lookahead is a source whose coming rows can be seen.
type lookahead struct {
	source
	ahead []line
	err   error
}

func (l *lookahead) next() (line, error) {
	if len(l.ahead) > 0 {
		first := l.ahead[0]
		l.ahead = l.ahead[1:]
		return first, nil
	} else if l.err != nil {
		return line{}, l.err
	}
	return l.source.next()
}

// peek returns the next rows that are not blank: so many, unless the file ends.
func (l *lookahead) peek(count int) ([]line, error) {
	for len(l.ahead) < count && l.err == nil {
		var row line
		if row, l.err = l.source.next(); l.err == nil && !blank(row.cells) {
			row.cells = slices.Clone(row.cells)
			l.ahead = append(l.ahead, row)
		}
	}
	if l.err != nil && !errors.Is(l.err, io.EOF) {
		return nil, l.err
	}
	return l.ahead, nil
}

// startOf returns the first bytes of a file, and names the kinds that are often taken for a table.
func startOf(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("is not a plain file, and it must be read more than once")
	}
	start := make([]byte, 32<<10)
	n, _ := io.ReadFull(file, start)
	start = bytes.TrimSpace(bytes.TrimPrefix(start[:n], []byte("\uFEFF")))
	if len(start) == 0 {
		return nil, errors.New("is empty")
	}
	for _, kind := range [][2]string{
		{"\xd0\xcf\x11\xe0", "is an old or encrypted Excel workbook; save it as xlsx or CSV"},
		{`"TOB`, "is a Campbell binary table; convert it to TOA5"},
		{`"**PROJ"`, "is an AGS 3 file; convert it to AGS 4"},
		{"<", "is XML or HTML; export it as CSV"},
		{"{", "is JSON; export it as CSV"},
		{"%PDF", "is a PDF"},
		{"\x1f\x8b", "is compressed; unpack it"},
	} {
		if bytes.HasPrefix(start, []byte(kind[0])) && !isXLE(start) {
			return nil, errors.New(kind[1])
		}
	}
	return start, nil
}
