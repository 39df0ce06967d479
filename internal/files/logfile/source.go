package logfile

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"

	"github.com/slopewatch/slopewatch/internal/files/textfile"
)

// source gives a file's rows, each with its line number.
type source interface {
	next() (cells []string, line int, err error)
	progress() float64
	io.Closer
}

// separators are in the order of preference. A comma can also be a decimal mark, and a space a
// part of a date, so they come last.
const separators = "\t;|, "

// maxRowBytes keeps a quote that is never closed from reading the whole file into one cell.
const maxRowBytes = 1 << 20

var errLongRow = errors.New("a row is longer than 1 MB; is a quotation mark left open?")

type delimited struct {
	file *os.File
	csv  *csv.Reader
	text io.Reader
	// sinceRow and read count bytes of text and of the file.
	sinceRow, read, size int64
	// oldMac says that lines end in CR alone.
	oldMac bool
}

func openDelimited(path, encoding string, separator rune) (source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	d := &delimited{file: file}
	info, err := file.Stat()
	if err == nil {
		d.size = info.Size()
		d.text, err = textfile.NewReader(counter{file, &d.read}, encoding)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	buffered := bufio.NewReaderSize(d.text, 64<<10)
	start, _ := buffered.Peek(32 << 10)
	d.text, d.oldMac = buffered, !bytes.Contains(start, []byte("\n"))
	d.csv = csv.NewReader(d)
	d.csv.Comma, d.csv.FieldsPerRecord, d.csv.LazyQuotes, d.csv.ReuseRecord = separator, -1, true, true
	d.csv.TrimLeadingSpace = separator != '\t'
	return d, nil
}

type counter struct {
	io.Reader
	total *int64
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	*c.total += int64(n)
	return n, err
}

func (d *delimited) Read(p []byte) (int, error) {
	if d.sinceRow > maxRowBytes {
		return 0, errLongRow
	}
	n, err := d.text.Read(p)
	d.sinceRow += int64(n)
	for i, b := range p[:n] {
		switch {
		case b == '\r' && d.oldMac:
			p[i] = '\n'
		case b == 0 || b == 0x1a: // padding, and the end of a file under DOS
			p[i] = ' '
		}
	}
	return n, err
}

func (d *delimited) next() ([]string, int, error) {
	cells, err := d.csv.Read()
	if d.sinceRow = 0; err != nil {
		return nil, 0, err
	}
	line, _ := d.csv.FieldPos(0)
	return cells, line, nil
}

func (d *delimited) progress() float64 { return float64(d.read) / float64(d.size) }
func (d *delimited) Close() error      { return d.file.Close() }

// refuseForeign names the kinds of file that are often taken for a table.
func refuseForeign(path string) (workbook bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, errors.Unwrap(err)
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return false, errors.New("is not a plain file, and it must be read more than once")
	}
	start := make([]byte, 2048)
	n, _ := io.ReadFull(file, start)
	start = bytes.TrimSpace(bytes.TrimPrefix(start[:n], []byte("\uFEFF")))
	if len(start) == 0 {
		return false, errors.New("is empty")
	}
	if bytes.Contains(start, []byte("<Body_xle")) {
		return false, errors.New("is a Solinst XLE file; export it as CSV")
	}
	for _, kind := range [][2]string{
		{`"GROUP",`, "is an AGS 4 file; export its MOND group as CSV, one column for each instrument"},
		{"\xd0\xcf\x11\xe0", "is an old or encrypted Excel workbook; save it as xlsx or CSV"},
		{`"TOB`, "is a Campbell binary table; convert it to TOA5"},
		{"<", "is XML or HTML; export it as CSV"},
		{"{", "is JSON; export it as CSV"},
		{"%PDF", "is a PDF"},
		{"\x1f\x8b", "is compressed; unpack it"},
	} {
		if bytes.HasPrefix(start, []byte(kind[0])) {
			return false, errors.New(kind[1])
		}
	}
	return bytes.HasPrefix(start, []byte("PK\x03\x04")), nil
}
