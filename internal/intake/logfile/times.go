package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/sensors"
)

// counting is how a table gives its times.
type counting int

const (
	dated counting = iota
	// inParts has a column each for the year and the rest.
	inParts
	elapsed
	sinceEpoch
	// serial is a spreadsheet's count of days.
	serial
	// fixed is one time for every row, which the user gives.
	fixed
)

// times is where a table keeps them. A column that it lacks is −1.
type times struct {
	counting counting
	tick     time.Duration
	// column has the date, the year or the count.
	column                                                      int
	month, day, clock, hour, minute, second, milli, half, zoned int
	// order is that of the dates, if their header says.
	order stamp.Order
	zone  *time.Location
	// zoneName is one that is stated and does not settle the zone, and zoneFrom says where the zone was found.
	zoneName, zoneFrom string
}

func timesIn(column int) times {
	return times{column: column, month: -1, day: -1, clock: -1, hour: -1, minute: -1, second: -1, milli: -1, half: -1, zoned: -1}
}

// parts are the columns that together give the wall time.
func (w *times) parts() []int {
	return []int{w.column, w.month, w.day, w.clock, w.hour, w.minute, w.second, w.milli, w.half}
}

func (w *times) uses(column int) bool { return column == w.zoned || slices.Contains(w.parts(), column) }

func named(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)([ _]*([(\[].*|(utc|gmt)( ?[+-] ?[\d:]+)?|rtm|local|lst|[a-z]{1,3}[sd]t))?$`)
}

var (
	yearColumn   = named(`year|yr|yyyy|yy|jahr|année|año|anno`)
	monthColumn  = named(`month|mon|mo|mm|monat|mois|mes|mese`)
	dayColumn    = named(`day|dd|dy|tag|jour|día|giorno|day[ _]?of[ _]?(year|month)|doy|julian([ _]?(day|date))?|jday|yday`)
	hourColumn   = named(`hours?|hr|hh|stunde`)
	minuteColumn = named(`minutes?|min|mn|mi`)
	secondColumn = named(`seconds?|sec|ss`)
	milliColumn  = named(`ms|msec|millis(econds)?`)
	clockColumn  = named(`time|time[ _]of[ _]day|hhmm(ss)?|hour[ _/]?min(ute)?|hrmn|uhrzeit|zeit|heure|hora|ora|tid|.*_tm|.*[ _]time`)

	clockText = regexp.MustCompile(`^\d\d?[:h]\d\d(:\d\d([.,]\d+)?)?\s*([aApP]\.?[mM]\.?)?(Z|\s?[+-]\d\d:?\d\d|\s[A-Z]{3,4})?$|^\d\d?\s*[aApP][mM]$`)
	tenths    = regexp.MustCompile(`^[1-9]\d?[.,]\d$`)
	halfText  = regexp.MustCompile(`^[aApP]\.?[mM]\.?$`)
	tickWord  = regexp.MustCompile(`(?i)(?:^|[^a-z])(ms|millisec|min|h(?:rs?|ours?)?\b|d(?:ays?)?\b)`)
	inSeconds = regexp.MustCompile(`(?i)sec|elapsed|timer|\(s\)|_s$`)
)

func isClock(text string) bool { return clockText.MatchString(bareClock(text)) }

// dayZero is the date that databases and spreadsheets give to a time of day.
var dayZero = regexp.MustCompile(`^(1899-12-3[01]|1900-01-0[01]|30[./]12[./]1899|12/30/1899)[ T]`)

func bareClock(text string) string {
	if len(text) < 14 {
		return text
	}
	return dayZero.ReplaceAllString(text, "")
}

// bareDate drops the midnight that they give to a date.
func bareDate(text string) string {
	for _, midnight := range []string{"T00:00:00", " 00:00:00", " 0:00:00", " 00:00", " 0:00"} {
		if date, ok := strings.CutSuffix(text, midnight); ok {
			return date
		}
	}
	return text
}

// find returns the first free column with such a name, or −1.
func (t *table) find(name *regexp.Regexp) int {
	for i, column := range t.columns {
		if !t.uses(i) && name.MatchString(column) {
			return i
		}
	}
	return -1
}

// holding returns the free columns in which most cells that are not blank pass a test.
func (t *table) holding(test func(string) bool) (columns []int) {
	for i := range t.columns {
		votes := 0
		for _, l := range t.data[:min(len(t.data), 40)] {
			if text := cell(l.cells, i); text != "" {
				votes += map[bool]int{true: 1, false: -1}[test(text)]
			}
		}
		if votes > 0 && !t.uses(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (t *table) fromDates() bool {
	if !slices.ContainsFunc(t.data, func(l line) bool {
		s, _ := stamp.Parse(bareDate(cell(l.cells, t.column)))
		return s.HasClock
	}) {
		t.findClock()
	}
	if halves := t.holding(halfText.MatchString); len(halves) > 0 {
		t.half = halves[0]
	}
	return true
}

func (t *table) fromParts() bool {
	if !yearColumn.MatchString(t.columns[t.column]) {
		return false
	}
	t.counting, t.month = inParts, t.find(monthColumn)
	if t.day = t.find(dayColumn); t.day < 0 {
		t.doubt = fmt.Errorf("has years under %q, and no column named for the day", t.columns[t.column])
	}
	t.findClock()
	if halves := t.holding(halfText.MatchString); len(halves) > 0 {
		t.half = halves[0]
	}
	return true
}

// findClock finds the time of day, for dates that have none.
func (t *table) findClock() {
	clocks := t.holding(isClock)
	if len(clocks) > 1 {
		if named := slices.DeleteFunc(slices.Clone(clocks), func(i int) bool {
			return !strings.EqualFold(t.columns[i], "time") && !strings.HasSuffix(t.columns[i], "_tm")
		}); len(named) == 1 {
			clocks = named
		} else if beside := slices.Index(clocks, t.column+1); beside >= 0 && len(t.holding(isDate)) > 0 {
			clocks = clocks[beside : beside+1]
		} else {
			t.doubt = fmt.Errorf("both %q and %q could be the time of day; head the right one Time", t.columns[clocks[0]], t.columns[clocks[1]])
		}
	}
	switch t.hour = t.find(hourColumn); {
	case len(clocks) > 0:
		t.clock, t.hour = clocks[0], -1
	case t.hour >= 0:
		if t.minute = t.find(minuteColumn); t.minute < 0 && t.counting == inParts {
			t.minute = t.find(monthColumn) // YY MM DD hh mm
		}
		if slices.ContainsFunc(t.data, func(l line) bool { n, _ := strconv.Atoi(cell(l.cells, t.hour)); return n > 24 }) {
			t.clock, t.hour, t.minute = t.hour, -1, -1
		}
	default:
		small := func(l line) bool { return len(cell(l.cells, t.clock)) < 3 }
		if t.clock = t.find(clockColumn); t.clock >= 0 && !slices.ContainsFunc(t.data, func(l line) bool { return !small(l) }) &&
			slices.ContainsFunc(t.data, func(l line) bool { return strings.Trim(cell(l.cells, t.clock), "0") != "" }) {
			t.doubt = fmt.Errorf("%q could hold hours, or hours and minutes; head it Hour, or write its times as 09:00", t.columns[t.clock])
		} else if slices.ContainsFunc(t.data, func(l line) bool { return tenths.MatchString(cell(l.cells, t.clock)) }) {
			t.doubt = fmt.Errorf("%q could hold decimal hours, or hours and minutes; write its times as 09:30", t.columns[t.clock])
		}
	}
	if t.clock >= 0 || t.minute >= 0 {
		if t.milli = t.find(milliColumn); len(clocks) == 0 {
			t.second = t.find(secondColumn)
		}
	}
}

// fromCount works out what a column of numbers counts, and reports false if it is not time.
func (t *table) fromCount(chosen bool) bool {
	header := t.columns[t.column]
	if len(t.under) > 0 {
		header += " " + cell(t.under[0].cells, t.column)
	}
	n, _ := parseNumber(cell(t.data[0].cells, t.column), notation{})
	_, isEpoch := stamp.Epoch(n)
	unit := tickWord.FindStringSubmatch(header)
	switch {
	case isEpoch && (chosen || timeWord.MatchString(header) || t.column == 0):
		t.counting = sinceEpoch
	case !chosen && !timeWord.MatchString(header):
		return false
	case n > 20_000 && n < 80_000 && unit == nil && !inSeconds.MatchString(header):
		t.counting = serial
	default:
		if t.counting, t.tick = elapsed, time.Second; unit != nil {
			word := strings.ToLower(unit[1])
			t.tick = map[byte]time.Duration{'m': time.Millisecond, 'h': time.Hour, 'd': 24 * time.Hour}[word[0]]
			if word == "min" {
				t.tick = time.Minute
			}
		}
		if i := cmp.Or(t.find(monthColumn)+1, t.find(hourColumn)+1); !chosen && i > 0 && dayColumn.MatchString(t.columns[t.column]) {
			t.doubt = fmt.Errorf("has %q and %q but no year; add a column Year", t.columns[t.column], t.columns[i-1])
		}
	}
	return true
}

func (t *table) varies() bool {
	return t.text(t.data[0].cells) != t.text(t.data[len(t.data)-1].cells)
}

func (t *table) hasClock() bool {
	return slices.ContainsFunc(t.data, func(l line) bool { s, _ := stamp.Parse(t.text(l.cells)); return s.HasClock })
}

// agrees says that two readings of the same rows give the same times.
func (t *table) agrees(other *table) bool {
	return !slices.ContainsFunc(t.data, func(l line) bool {
		a, _ := stamp.Parse(t.text(l.cells))
		b, _ := stamp.Parse(other.text(l.cells))
		return !slices.ContainsFunc(append(a.Orders(time.Time{}), stamp.DayFirst), func(order stamp.Order) bool {
			return slices.ContainsFunc(append(b.Orders(time.Time{}), stamp.DayFirst), func(others stamp.Order) bool {
				at, _ := a.Time(order, time.UTC)
				then, _ := b.Time(others, time.UTC)
				return at.Equal(then) && !at.IsZero()
			})
		})
	})
}

// text writes a row's time as one.
func (w *times) text(cells []string) string {
	text := cell(cells, w.column)
	if w.counting == inParts {
		text = w.date(cells)
	}
	if w.clock >= 0 || w.hour >= 0 {
		text = bareDate(text) + " " + w.timeOfDay(cells)
	}
	if w.half >= 0 {
		text += " " + cell(cells, w.half)
	}
	return text
}

func (w *times) date(cells []string) string {
	year, day := cell(cells, w.column), cell(cells, w.day)
	if len(year) == 2 {
		year = map[bool]string{true: "20", false: "19"}[year < "69"] + year
	}
	if w.month >= 0 {
		return year + "-" + cell(cells, w.month) + "-" + day
	}
	first, err := time.Parse("2006", year)
	days, notNumber := strconv.ParseFloat(day, 64)
	if at := first.Add(time.Duration((days - 1) * 24 * float64(time.Hour))).Round(time.Second); err == nil && notNumber == nil && at.Year() == first.Year() {
		return strings.TrimSuffix(at.Format(time.DateTime), " 00:00:00")
	}
	return year + ", day " + day
}

func (w *times) timeOfDay(cells []string) string {
	text := bareClock(cell(cells, w.clock))
	share, err := strconv.ParseFloat(text, 64)
	switch {
	case w.hour >= 0:
		text = cell(cells, w.hour) + ":" + cmp.Or(cell(cells, w.minute), "00")
	case err != nil:
	case !strings.Contains(text, ".") && len(text) <= 4:
		text = strings.Repeat("0", 4-len(text)) + text
		text = text[:2] + ":" + text[2:]
	case !strings.Contains(text, ".") && len(text) == 5:
		text = "0" + text
	case share < 1 && len(text) != 4: // of a day, as a spreadsheet keeps it; 0.30 is half past midnight
		text = fromSerial(share, false).Format(time.TimeOnly)
	}
	if seconds := cell(cells, w.second); seconds != "" {
		text += ":" + seconds
	}
	if strings.Count(text, ":") == 2 && !strings.ContainsAny(text, ". ") {
		text += fraction(cell(cells, w.milli))
	}
	return text
}

var errNotATime = errors.New("is not a time")

func (f *File) timeOf(t *table, cells []string) (at time.Time, err error) {
	if t.counting == fixed {
		return f.options.Start, nil
	}
	text := t.text(cells)
	zone, name, err := f.zoneOf(t, cells)
	s, isDate := stamp.Stamp{}, false
	if t.counting <= inParts {
		s, isDate = stamp.Parse(text)
	}
	switch {
	case err != nil:
	case isDate && name != "" && !s.HasZone:
		if at, err = s.Time(cmp.Or(t.order, f.order), time.UTC); err == nil {
			at, err = stamp.InNamedZone(at, name, f.zone)
		}
	case isDate && s.HasZone:
		at, err = s.Time(cmp.Or(t.order, f.order), f.zone)
	case isDate:
		at, err = s.Time(cmp.Or(t.order, f.order), zone)
	case t.counting <= inParts:
		err = errNotATime
	default:
		at, err = f.counted(t, text, zone)
	}
	if errors.Is(err, stamp.ErrWhichZone) {
		err = fmt.Errorf("%w; give --time-zone", err)
	}
	if err != nil {
		return at, sensors.Refuse(sensors.BadTime, "%.40q %v", text, err)
	}
	return at, nil
}

func (f *File) counted(t *table, text string, zone *time.Location) (time.Time, error) {
	n, err := parseNumber(text, t.marks[t.column])
	epoch, isEpoch := stamp.Epoch(n)
	switch seconds := n * t.tick.Seconds(); {
	case err != nil:
	case t.counting == sinceEpoch && isEpoch:
		return epoch, nil
	case t.counting == serial && n > 1 && n < 1e5:
		return stamp.InZone(fromSerial(n, false), zone)
	case t.counting == elapsed && seconds > -1e9 && seconds < 1e9:
		return cmp.Or(f.options.Start, time.Unix(0, 0).UTC()).Add(time.Duration(seconds * float64(time.Second)).Round(time.Microsecond)), nil
	}
	return time.Time{}, errNotATime
}

var errSettled = errors.New("settled")

// settleOrder reads on until the dates leave one order of day, month and year. None lies in the future.
func (f *File) settleOrder(chief *table) error {
	if f.order != stamp.Unsettled || chief.counting != dated || chief.order != stamp.Unsettled {
		return nil
	}
	left, tomorrow := []stamp.Order{stamp.DayFirst, stamp.MonthFirst, stamp.YearFirst}, time.Now().AddDate(0, 0, 1)
	var open []line
	plain := 0
	err := f.Each(func(row *Row) error {
		text := row.table.text(row.cells)
		s, ok := stamp.Parse(text)
		if !ok || row.table.counting != dated || s.Spelled() {
			if plain++; plain > sampleRows && open == nil {
				return errSettled
			}
			return nil
		}
		possible := s.Orders(time.Time{})
		if slices.Contains(possible, stamp.YearFirst) && !slices.Contains(s.Orders(tomorrow), stamp.YearFirst) && len(possible) > 1 {
			possible = possible[:len(possible)-1]
		} else if past := s.Orders(tomorrow); len(past) == 1 && past[0] == stamp.YearFirst {
			possible = past
		}
		if both := slices.DeleteFunc(slices.Clone(left), func(o stamp.Order) bool { return !slices.Contains(possible, o) }); len(both) > 0 {
			left = both
		}
		if len(left) == 1 {
			return errSettled
		}
		if s.Differs(left) && len(open) < sampleRows {
			open = append(open, line{number: row.Line, cells: []string{text}})
		}
		return nil
	})
	if err != nil && !errors.Is(err, errSettled) {
		return err
	}
	for _, l := range open {
		if s, _ := stamp.Parse(l.cells[0]); s.Differs(left) {
			return fmt.Errorf("line %d: %q %w, and so could every other date; give --date-order with one of %v", l.number, l.cells[0], stamp.ErrAmbiguous, left)
		}
	}
	if len(left) < 3 {
		f.order = left[0]
	}
	return nil
}
