package logfile

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/stamp"
)

// counting is how a time column gives its times.
type counting int

const (
	dated counting = iota
	elapsed
	sinceEpoch
	// serial is a spreadsheet's count of days.
	serial
)

// layout is where a table lies in a file.
type layout struct {
	lastHeaderLine int
	// clockColumn holds the time of day when the time column has the date alone, or is -1.
	clockColumn int
	counting    counting
	tick        time.Duration
}

// line is a row of the sample from the top of a file.
type line struct {
	number int
	cells  []string
}

// table is one reading of the sample.
type table struct {
	layout
	columns    []string
	timeColumn int
	data       []line
	// numbers and words count the data's cells, but for the times.
	numbers, words int
}

var (
	timeWord = regexp.MustCompile(`(?i)time|date|stamp|elapsed|epoch|unix|datum|zeit|fecha|hora|temps|heure|dato|tid\b|czas|^(t|ts|sec(ond)?s?|days?)\b`)
	clock    = regexp.MustCompile(`^\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([aApP]\.?[mM]\.?)?(Z|\s?[+-]\d\d:?\d\d)?$`)
	tickWord = regexp.MustCompile(`(?i)(?:^|[^a-z])(ms|millisec|min|h(?:rs?|ours?)?\b|d(?:ays?)?\b)`)
)

func isClock(text string) bool { return clock.MatchString(text) }

func isDate(text string) bool {
	s, ok := stamp.Parse(text)
	return ok && s.Valid()
}

var errNoTimes = errors.New("has no rows with a time; if a column does hold times, name it with --time-column")

// findTable looks for a column of dates, and failing that for a counting one that a header calls
// time. wanted, if given, names the column.
func findTable(sample []line, wanted string) (*table, error) {
	width, numeric := 0, 0
	for _, l := range sample {
		if width = max(width, len(l.cells)); slices.ContainsFunc(l.cells, func(c string) bool { return isNumber(strings.TrimSpace(c)) }) {
			numeric++
		}
	}
	var best *table
	err := errNoTimes
	for _, holds := range []func(string) bool{isDate, isNumber} {
		for column := range width {
			t := tableOn(sample, column, holds)
			if t == nil || 2*len(t.data) < min(numeric, len(sample)-t.skipped(sample)) {
				continue
			}
			if wanted != "" {
				named, notFound := findColumn(t.columns, wanted)
				if notFound != nil {
					err = notFound
				}
				if notFound != nil || named != column {
					continue
				}
			}
			if t.classify(wanted != "") && (best == nil || t.betterThan(best)) {
				best = t
			}
		}
		if best != nil {
			best.count()
			return best, nil
		}
	}
	return nil, err
}

func (t *table) skipped(sample []line) int {
	return slices.IndexFunc(sample, func(l line) bool { return l.number > t.lastHeaderLine })
}

func (t *table) betterThan(other *table) bool {
	if a, b := len(t.data), len(other.data); a != b {
		return a > b
	}
	return t.varies() && !other.varies()
}

func (t *table) varies() bool {
	return t.clockColumn >= 0 || cell(t.data[0].cells, t.timeColumn) != cell(t.data[len(t.data)-1].cells, t.timeColumn)
}

// tableOn reads the sample with its times in one column, or returns nil if they are not there.
func tableOn(sample []line, column int, holds func(string) bool) *table {
	t := &table{timeColumn: column, layout: layout{clockColumn: -1}}
	timed := func(i int) bool { return holds(cell(sample[i].cells, column)) }
	// A title may hold a date, but two such lines in a row are data.
	first := 0
	for first < len(sample) && (!timed(first) || (first+1 < len(sample) && !timed(first+1) && hasWords(sample[first+1]))) {
		first++
	}
	// Unless a header follows them.
	for i := first; i < min(len(sample)-1, first+10); i++ {
		if !timed(i) && hasWords(sample[i]) && timeWord.MatchString(cell(sample[i].cells, column)) && timed(i+1) && headerOf(sample[:first], column) < 0 {
			first = i + 1
		}
	}
	for i := first; i < len(sample); i++ {
		if timed(i) {
			t.data = append(t.data, sample[i])
		}
	}
	if len(t.data) == 0 {
		return nil
	}
	var names []string
	if header := headerOf(sample[:first], column); header >= 0 {
		names, t.lastHeaderLine = sample[header].cells, sample[header].number
		for _, l := range sample[header+1 : first] { // rows of units
			if hasWords(l) {
				t.lastHeaderLine = l.number
			}
		}
	} else if first > 0 {
		t.lastHeaderLine = sample[first-1].number
	}
	t.name(names)
	return t
}

// hasWords says that a line has no numbers, as a header has none.
func hasWords(l line) bool {
	words, numbers := tally(l.cells, -1, -1)
	return words > numbers
}

func tally(cells []string, timeColumn, clockColumn int) (words, numbers int) {
	for i := range cells {
		switch text := cell(cells, i); {
		case text == "" || i == timeColumn || i == clockColumn:
		case isNumber(text):
			numbers++
		default:
			words++
		}
	}
	return words, numbers
}

// headerOf picks, from the last lines above the data, the one with the most names.
func headerOf(above []line, timeColumn int) int {
	if len(above) > 1 && cell(above[0].cells, 0) == "TOA5" {
		return 1
	}
	best, most := -1, 1
	for i := max(0, len(above)-4); i < len(above); i++ {
		words, numbers := tally(above[i].cells, -1, -1)
		score := words + numbers
		if over := cell(above[i].cells, timeColumn); timeWord.MatchString(over) && score > 1 {
			score += 2
		} else if over == "" && words == 1 && i == len(above)-1 {
			score++
		}
		if score >= most && score > 1 && words > 0 {
			best, most = i, score
		}
	}
	return best
}

func (t *table) name(header []string) {
	widths := make([]int, len(t.data))
	for i, l := range t.data {
		widths[i] = len(l.cells)
	}
	width := len(header)
	if header == nil {
		width = slices.Max(widths)
	}
	for i := range width {
		name := strings.Join(strings.Fields(cell(header, i)), " ")
		if name == "" {
			name = strconv.Itoa(i + 1)
		}
		t.columns = append(t.columns, name)
	}
	for len(t.columns) <= t.timeColumn {
		t.columns = append(t.columns, strconv.Itoa(len(t.columns)+1))
	}
}

// classify works out how the column gives its times, and reports false if it gives none.
func (t *table) classify(chosen bool) bool {
	first, header := cell(t.data[0].cells, t.timeColumn), t.columns[t.timeColumn]
	if s, ok := stamp.Parse(first); ok && s.Valid() {
		if !s.HasClock || strings.HasSuffix(first, "T00:00:00") {
			t.clockColumn = slices.IndexFunc(t.data[0].cells, func(c string) bool { return isClock(strings.TrimSpace(c)) })
		}
		return true
	}
	n, _ := parseNumber(first, 0)
	_, isEpoch := stamp.Epoch(n)
	unit := tickWord.FindStringSubmatch(header)
	switch {
	case isEpoch && (chosen || timeWord.MatchString(header) || t.timeColumn == 0):
		t.counting = sinceEpoch
	case !chosen && !timeWord.MatchString(header):
		return false
	case n > 20_000 && n < 80_000 && unit == nil && !regexp.MustCompile(`(?i)sec|elapsed|timer|\(s\)|_s$`).MatchString(header):
		t.counting = serial
	default:
		if t.counting, t.tick = elapsed, time.Second; unit != nil {
			word := strings.ToLower(unit[1])
			t.tick = map[byte]time.Duration{'m': time.Millisecond, 'h': time.Hour, 'd': 24 * time.Hour}[word[0]]
			if word == "min" {
				t.tick = time.Minute
			}
		}
	}
	return true
}

func (t *table) count() {
	for _, l := range t.data {
		words, numbers := tally(l.cells, t.timeColumn, t.clockColumn)
		t.words, t.numbers = t.words+words, t.numbers+numbers
	}
}
