// Package spreadsheet writes CSV that is safe to open in a spreadsheet.
package spreadsheet

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// Writer writes rows of text cells followed by numbers.
type Writer struct {
	csv   *csv.Writer
	cells []string
}

// NewWriter returns a writer that must be closed.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Row writes one row. Text that a spreadsheet would run as a formula gets a leading apostrophe,
// and a number that is not finite leaves its cell empty.
func (w *Writer) Row(texts []string, numbers ...float64) {
	w.cells = w.cells[:0]
	for _, text := range texts {
		if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
			text = "'" + text
		}
		w.cells = append(w.cells, text)
	}
	for _, number := range numbers {
		cell := ""
		if !math.IsNaN(number) && !math.IsInf(number, 0) {
			cell = strconv.FormatFloat(number, 'g', 10, 64)
		}
		w.cells = append(w.cells, cell)
	}
	_ = w.csv.Write(w.cells) // Close reports the first failure
}

// Close writes what is buffered.
func (w *Writer) Close() error {
	w.csv.Flush()
	return w.csv.Error()
}
