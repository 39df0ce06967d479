package logfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/textfile"
)

// separators are in the order of preference. A comma can also be a decimal mark, and a space a
// part of a date, so they come last.
const separators = "\t;|, "

const maxRowBytes = 1 << 20

// text is an open text file.
type text struct {
	io.Reader
	file       *os.File
	read, size int64
}

func openText(path, encoding string) (*text, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &text{file: file}
	info, err := file.Stat()
	if err == nil {
		t.size = info.Size()
		t.Reader, err = textfile.NewReader(counter{file, &t.read}, encoding)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return t, nil
}

func (t *text) progress() float64 { return float64(t.read) / float64(t.size) }
func (t *text) Close() error      { return t.file.Close() }

type counter struct {
	io.Reader
	total *int64
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	*c.total += int64(n)
	return n, err
}

// delimited reads CSV. It differs from encoding/csv in one way: a quotation mark that nobody meant
// to open a cell, such as a ditto mark, never swallows the rows after it.
type delimited struct {
	*text
	lines     *bufio.Scanner
	separator byte
	number    int
	// ahead are lines that were looked at for a closing mark. unended says that the last in the file has no line end.
	ahead   []string
	unended bool
	cells   []string
}

func openDelimited(path, encoding string, separator byte) (*delimited, error) {
	t, err := openText(path, encoding)
	if err != nil {
		return nil, err
	}
	d := &delimited{text: t, lines: bufio.NewScanner(t), separator: separator}
	d.lines.Buffer(make([]byte, 64<<10), maxRowBytes)
	d.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		switch i := bytes.IndexAny(data, "\r\n"); {
		case i < 0 && atEOF && len(data) > 0:
			d.unended = true
			return len(data), data, nil
		case i < 0, i == len(data)-1 && data[i] == '\r' && !atEOF:
			return 0, nil, nil
		case data[i] == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	})
	return d, nil
}

// padding is what fills a disk's block, and the end of a file under DOS.
var padding = strings.NewReplacer("\x00", " ", "\x1a", " ")

// fill has so many lines ahead, if the file does.
func (d *delimited) fill(count int) bool {
	for len(d.ahead) < count && d.lines.Scan() {
		d.ahead = append(d.ahead, padding.Replace(d.lines.Text()))
	}
	return len(d.ahead) >= count
}

// longestCell is in lines.
const longestCell = 30

func (d *delimited) next() (line, error) {
	if !d.fill(1) {
		if errors.Is(d.lines.Err(), bufio.ErrTooLong) {
			return line{}, errors.New("a row is longer than 1 MB")
		}
		return line{}, cmp.Or(d.lines.Err(), io.EOF)
	}
	row, taken := line{number: d.number + 1}, 1
	d.cells, row.open = split(d.cells[:0], d.ahead[0], d.separator)
	for n := 2; row.open && n <= longestCell && d.fill(n) && !d.isRow(d.ahead[n-1]); n++ {
		if cells, open := split(nil, strings.Join(d.ahead[:n], "\n"), d.separator); !open {
			d.cells, row.open, taken = cells, false, n
		}
	}
	d.ahead, d.number = slices.Delete(d.ahead, 0, taken), d.number+taken
	row.cells, row.unended = d.cells, d.unended && len(d.ahead) == 0
	return row, nil
}

// isRow says that a line looks like a row of its own, and not like the rest of a note.
func (d *delimited) isRow(text string) bool {
	cells, _ := split(nil, text, d.separator)
	_, numbers := tally(cells, -1)
	return len(cells) > 1 && (numbers > 1 || isDate(cell(cells, 0)) || numbers > 0 && slices.ContainsFunc(cells, isDate))
}

// split appends a line's cells. open says that the last begins with a quotation mark that nothing closes.
func split(cells []string, text string, separator byte) (_ []string, open bool) {
	for {
		if separator != '\t' {
			text = strings.TrimLeft(text, " \t")
		}
		value, rest, closed := "", text, false
		if strings.HasPrefix(text, `"`) {
			value, rest, closed = unquote(text, separator)
			open = open || !closed && strings.Count(text, `"`)%2 == 1
		}
		end := strings.IndexByte(rest, separator)
		if separator == ' ' {
			end = strings.IndexAny(rest, " \t")
		}
		if !closed {
			if value = rest; end >= 0 {
				value = rest[:end]
			}
		}
		if cells = append(cells, value); end < 0 {
			return cells, open
		}
		if text = rest[end+1:]; separator == ' ' && strings.TrimSpace(text) == "" {
			return cells, open
		}
	}
}

// unquote returns a quoted cell and what follows it, or the text as it was if no mark closes it.
func unquote(text string, separator byte) (value, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if strings.HasPrefix(text[i+1:], `"`) {
			i++
			continue
		}
		after := strings.TrimLeft(text[i+1:], " ")
		if after == "" || after[0] == separator || separator == ' ' && len(after) < len(text[i+1:]) {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
		}
		if strings.IndexByte(text[1:i], separator) >= 0 && strings.HasSuffix(strings.TrimRight(text[:i], " "), string(separator)) { // it opens a later cell
			break
		}
	}
	return "", text, false
}
