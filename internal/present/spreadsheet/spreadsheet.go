// Package spreadsheet writes CSV that is safe to open in a spreadsheet.
package spreadsheet

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// Writer writes rows of text and numbers.
type Writer struct {
	csv   *csv.Writer
	cells []string
}

// NewWriter returns a writer that must be closed.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Texts adds cells to the row. Text that a spreadsheet would run as a formula gets a leading apostrophe.
func (w *Writer) Texts(texts ...string) *Writer {
	for _, text := range texts {
		if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
			text = "'" + text
		}
		w.cells = append(w.cells, text)
	}
	return w
}

// Numbers adds cells to the row. A number that is not finite leaves its cell empty.
func (w *Writer) Numbers(numbers ...float64) *Writer {
	for _, number := range numbers {
		cell := ""
		if !math.IsNaN(number) && !math.IsInf(number, 0) {
			cell = strconv.FormatFloat(number, 'g', 10, 64)
		}
		w.cells = append(w.cells, cell)
	}
	return w
}

// Row ends the row with these cells.
func (w *Writer) Row(texts []string, numbers ...float64) {
	_ = w.csv.Write(w.Texts(texts...).Numbers(numbers...).cells) // Close reports the first failure
	w.cells = w.cells[:0]
}

// Close writes what is buffered.
func (w *Writer) Close() error {
	w.csv.Flush()
	return w.csv.Error()
}
