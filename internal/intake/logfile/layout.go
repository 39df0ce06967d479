package logfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// table is one of a file's. Its rows run until the next table's header.
type table struct {
	// start is the place, among the rows that are not blank, of its first line, and body that of the first under its header.
	start, body int
	columns     []string
	named       bool
	// above are the lines over its header, and under those between that and its rows.
	above, under []line
	data, foot   []line
	// labels are what its preamble gives for whole columns of the file, and noData its codes for a missing value.
	labels map[int]string
	noData []float64
	// width is the cells in a row that has all its numbers, and wideFrom the first line of such a row.
	width, wideFrom int
	times
	// numbers and words count the sample's cells, but for the times.
	numbers, words int
	// stated holds what the file says of each column's unit.
	stated []statement
	marks  []notation
	// places finds each of the file's columns in this table, or −1.
	places []int
	// everyCell says that a row with too few cells has been cut short.
	everyCell bool
	// doubt is why it cannot be read.
	doubt error
}

var timeWord = regexp.MustCompile(`(?i)time|date|stamp|elapsed|epoch|unix|datum|zeit|fecha|hora|temps|heure|dato|tid\b|czas|_dt$|dtim|^(t|ts|sec(ond)?s?|days?|year|yyyy)\b`)

func isDate(text string) bool {
	s, ok := stamp.Parse(bareClock(strings.TrimSpace(text)))
	return ok && s.Valid()
}

var errNoTimes = errors.New("has no rows with a time; if a column does hold times, name it with --time-column, and for a survey with none give its time with --start")

// findTable looks for a column of dates, then for one of years, and failing that for a counting one that a
// header calls time. wanted, if given, names the column.
func findTable(sample []line, wanted string) (*table, error) {
	width, numeric := 0, 0
	for _, l := range sample {
		if width = max(width, len(l.cells)); slices.ContainsFunc(l.cells, func(c string) bool { return isNumber(strings.TrimSpace(c)) }) {
			numeric++
		}
	}
	err := errNoTimes
	for kind, holds := range []func(string) bool{isDate, isNumber, isNumber} {
		var found []*table
		for column := range width {
			t := tableOn(sample, column, holds)
			if t == nil || 2*len(t.data) < min(numeric, len(sample)-len(t.above)-len(t.under)-1) {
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
			if kind == 0 && t.fromDates() || kind == 1 && t.fromParts() || kind == 2 && t.fromCount(wanted != "") {
				found = append(found, t)
			}
		}
		if len(found) > 0 {
			return chooseTimes(found).count(), nil
		}
	}
	return nil, err
}

// chooseTimes settles which of several columns has the readings' times, or leaves a doubt.
func chooseTimes(found []*table) *table {
	rank := func(t *table) []int {
		is := func(yes bool) int { return map[bool]int{true: 1}[yes] }
		return []int{is(t.varies()), is(t.hasClock()), is(t.namesZone()), len(t.data)}
	}
	most := slices.MaxFunc(found, func(a, b *table) int { return len(a.data) - len(b.data) })
	found = slices.DeleteFunc(found, func(t *table) bool { return 5*len(t.data) < 4*len(most.data) })
	slices.SortStableFunc(found, func(a, b *table) int { return slices.Compare(rank(b), rank(a)) })
	best := found[0]
	for _, other := range found[1:] {
		if slices.Equal(rank(best)[:3], rank(other)[:3]) && best.counting == dated && best.varies() && !best.agrees(other) {
			best.doubt = fmt.Errorf("both %q and %q could be the readings' times; choose one with --time-column", best.columns[best.column], other.columns[other.column])
		}
	}
	return best
}

// tableOn reads the sample with its times in one column, or returns nil if they are not there.
func tableOn(sample []line, column int, holds func(string) bool) *table {
	t := &table{times: timesIn(column)}
	timed := func(i int) bool { return holds(cell(sample[i].cells, column)) }
	// A title may hold a date, but two such lines in a row are data.
	headed := func(i int) bool {
		return timeWord.MatchString(cell(sample[max(0, headerOf(sample[:i], column))].cells, column))
	}
	first := 0
	for first < len(sample) && (!timed(first) || (first+1 < len(sample) && !timed(first+1) && isHeading(sample[first+1]) && !headed(first))) {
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
	t.above, t.body = sample[:first], first
	if header := headerOf(sample[:first], column); header >= 0 {
		names, t.named, t.above, t.body = sample[header].cells, true, sample[:header], header+1
		for ; t.body < first && isHeading(sample[t.body]); t.body++ { // rows of units
			t.under = append(t.under, sample[t.body])
		}
	}
	t.name(names)
	return t
}

// hasWords says that a line has more words than numbers.
func hasWords(l line) bool {
	words, numbers := tally(l.cells, -1)
	return words > numbers
}

// isHeading says that a line is no row of readings, even one with a fault.
func isHeading(l line) bool {
	return hasWords(l) && !slices.ContainsFunc(l.cells, func(c string) bool {
		return len(c) > 7 && isDigit(c[0]) && strings.ContainsAny(c, "-/.:") && !isNumber(c)
	})
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func tally(cells []string, but int) (words, numbers int) {
	for i := range cells {
		switch text := cell(cells, i); {
		case text == "" || i == but:
		case isNumber(text):
			numbers++
		default:
			words++
		}
	}
	return words, numbers
}

// unitsIn counts the cells of a line that are units.
func unitsIn(l line) (count int) {
	for i := range l.cells {
		if _, ok := units.Parse(cell(l.cells, i)); ok {
			count++
		}
	}
	return count
}

// headerOf picks, from the last lines above the data, the one with the most names.
func headerOf(above []line, timeColumn int) int {
	if i := slices.IndexFunc(above, isTOA5); i >= 0 && i+1 < len(above) {
		return i + 1
	}
	best, most := -1, 1
	for i := max(0, len(above)-4); i < len(above); i++ {
		words, numbers := tally(above[i].cells, -1)
		score := words + numbers
		if over := cell(above[i].cells, timeColumn); timeWord.MatchString(over) && score > 1 {
			score += 2
		} else if over == "" && words == 1 && i == len(above)-1 {
			score++
		}
		if best == i-1 && best >= 0 && unitsIn(above[i]) > unitsIn(above[best]) && len(above[best].cells) >= len(above[i].cells)-1 && hasWords(above[best]) && 2*most > score {
			continue
		}
		if score >= most && score > 1 && words > 0 && (i == len(above)-1 || !strings.Contains(cell(above[i].cells, 0), ": ")) {
			best, most = i, score
		}
	}
	return best
}

func isTOA5(l line) bool { return cell(l.cells, 0) == "TOA5" }

func (t *table) name(header []string) {
	width := max(len(header), t.column+1)
	for i := 0; header == nil && i < len(t.data); i++ {
		width = max(width, len(t.data[i].cells))
	}
	for i := range width {
		name := strings.Join(strings.Fields(cell(header, i)), " ")
		if name == "" {
			name = strconv.Itoa(i + 1)
		}
		t.columns = append(t.columns, name)
	}
}

func (t *table) count() *table {
	for _, l := range t.data {
		for i := range l.cells {
			switch text := cell(l.cells, i); {
			case text == "" || t.uses(i):
			case isNumber(text) || dryWord.MatchString(text):
				if t.numbers++; i >= t.width && i < len(t.columns) && isNumber(text) {
					t.width, t.wideFrom = i+1, l.number
				}
			default:
				t.words++
			}
		}
	}
	return t
}

var dryWord = regexp.MustCompile(`(?i)^(dry|[<>]?\s*-?\d[\d.,]*\s*\S{0,6})$`)

// undated reads a sample that has no times, such as one survey.
func undated(sample []line) *table {
	for column := range len(sample[len(sample)/2].cells) {
		if t := tableOn(sample, column, isNumber); t != nil && t.named && 2*len(t.data) > len(sample)-t.body {
			t.times = timesIn(-1)
			t.counting = fixed
			return t.count()
		}
	}
	return nil
}
