package logfile

import (
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// notes are the lines over a table, and those at the foot of its file.
func (t *table) notes() []line { return slices.Concat(t.above, t.foot) }

// footOf returns the lines of prose that end a file, of which sample is the start.
func footOf(path string, sample []line, isText bool) []line {
	if len(sample) >= sampleRows {
		if sample = nil; isText {
			sample = lastLines(path)
		}
	}
	from := len(sample)
	for ; from > 0; from-- {
		text := strings.TrimLeft(joined(sample[from-1]), `"`)
		if _, numbers := tally(sample[from-1].cells, -1); numbers > 0 || text != "" && isDigit(text[0]) || slices.ContainsFunc(sample[from-1].cells, isDate) {
			break
		}
	}
	return sample[from:]
}

func lastLines(path string) (lines []line) {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	tail := make([]byte, 2000)
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	n, _ := file.ReadAt(tail, max(0, info.Size()-int64(len(tail))))
	// Without its zero bytes, UTF-16 reads well enough.
	for text := range strings.Lines(strings.ReplaceAll(string(tail[:n]), "\x00", "")) {
		lines = append(lines, line{cells: strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("\t;|,\"\r\n", r) })})
	}
	return lines[min(1, len(lines)):]
}

var (
	noDataLine = regexp.MustCompile(`(?i)(?:missing|no[ _-]?data|fill|null|error|invalid|fehlwert)[a-z _]{0,16}[ :=]+(-?\d+(?:[.,]\d+)?)\W*$`)
	labelLine  = regexp.MustCompile(`(?i)^#? ?((?:instrument|sensor|piezo(?:meter)?|well|borehole|standpipe|location|station|site|point|prism)(?:[ _](?:id|no\.?|name|ref))?) ?[:=] ?(.{1,40})$`)
)

// readNotes finds the codes for a missing value, and the instrument's name, which then reads as a column of the file.
func (f *File) readNotes(t, before *table) {
	t.labels = map[int]string{}
	if before != nil {
		t.noData = slices.Clip(before.noData)
		maps.Copy(t.labels, before.labels)
	}
	for _, l := range t.notes() {
		if match := noDataLine.FindStringSubmatch(joined(l)); match != nil {
			// A small one is a count of them.
			if code, _ := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64); code < 0 || math.Abs(code) >= 999 {
				t.noData = append(t.noData, code)
			}
		}
	}
	for _, l := range t.above {
		if match := labelLine.FindStringSubmatch(joined(l)); match != nil && !slices.Contains(t.columns, match[1]) {
			if !slices.Contains(f.Columns, match[1]) {
				f.Columns = append(f.Columns, match[1])
			}
			t.labels[slices.Index(f.Columns, match[1])] = match[2]
		}
	}
}
