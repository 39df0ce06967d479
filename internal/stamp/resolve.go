package stamp

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// Order is that of the numbers in a date which does not begin with a year of four digits.
type Order string

// The orders. With Unsettled, a date that could be read two ways is an error.
const (
	Unsettled  Order = ""
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// The reasons that a stamp is not one instant.
var (
	ErrAmbiguous = errors.New("could be day-first or month-first")
	ErrNoZone    = errors.New("has no time zone")
	errNoSuchDay = errors.New("is not a day of the calendar")
	errRepeated  = errors.New("comes twice, as daylight saving ends; give the logger's fixed offset if it keeps one")
	errSkipped   = errors.New("never came, as daylight saving began; give the logger's fixed offset if it keeps one")
)

func (s Stamp) day(order Order) (time.Time, bool) {
	places := [3]int{2, 1, 0} // of the year, the month and the day
	switch {
	case s.digits[0] == 4 || (order == YearFirst && s.digits[2] != 4):
		places = [3]int{0, 1, 2}
	case s.monthAt == 0 || (s.monthAt < 0 && order == MonthFirst):
		places = [3]int{2, 0, 1}
	}
	year, month, day := s.parts[places[0]], s.parts[places[1]], s.parts[places[2]]
	if s.digits[places[0]] == 2 {
		year = 1969 + (year+31)%100 // as POSIX has it
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t, year >= 1900 && year < 2200 && month >= 1 && month <= 12 && t.Day() == day
}

// Spelled says that the date's own form gives its order: it names its month, or begins with its year.
func (s Stamp) Spelled() bool { return s.digits[0] == 4 || s.monthAt >= 0 }

// Open says whether the order matters to this stamp. If only one order makes it a date, it
// returns that one.
func (s Stamp) Open() (open bool, only Order) {
	if s.Spelled() {
		return false, Unsettled
	}
	_, dayFirst := s.day(DayFirst)
	_, monthFirst := s.day(MonthFirst)
	switch {
	case dayFirst && !monthFirst:
		return true, DayFirst
	case monthFirst && !dayFirst:
		return true, MonthFirst
	}
	return dayFirst && s.parts[0] != s.parts[1], Unsettled
}

// Valid says whether some order makes it a day of the calendar.
func (s Stamp) Valid() bool {
	_, dayFirst := s.day(DayFirst)
	_, monthFirst := s.day(MonthFirst)
	return dayFirst || monthFirst
}

// Time returns the instant. zone is for a stamp that carries none, and may be nil.
func (s Stamp) Time(order Order, zone *time.Location) (time.Time, error) {
	if order == Unsettled {
		open, only := s.Open()
		if order = only; open && only == Unsettled {
			return time.Time{}, ErrAmbiguous
		}
	}
	day, ok := s.day(order)
	if !ok {
		return time.Time{}, errNoSuchDay
	}
	wall := day.Add(time.Duration(3600*s.clock[0]+60*s.clock[1]+s.clock[2])*time.Second + time.Duration(s.nanos))
	switch {
	case s.HasZone:
		return wall.Add(-time.Duration(s.offset) * time.Second), nil
	case zone == nil:
		return time.Time{}, ErrNoZone
	}
	return InZone(wall, zone)
}

// InZone returns the one instant at which a zone's clocks showed wall, which is given in UTC.
func InZone(wall time.Time, zone *time.Location) (time.Time, error) {
	offsetAt := func(t time.Time) time.Duration {
		_, offset := t.In(zone).Zone()
		return time.Duration(offset) * time.Second
	}
	before, after := offsetAt(wall.Add(-24*time.Hour)), offsetAt(wall.Add(24*time.Hour))
	if before == after {
		return wall.Add(-before), nil
	}
	switch early, late := offsetAt(wall.Add(-before)) == before, offsetAt(wall.Add(-after)) == after; {
	case early && late:
		return time.Time{}, errRepeated
	case early:
		return wall.Add(-before), nil
	case late:
		return wall.Add(-after), nil
	}
	return time.Time{}, errSkipped
}

// Epoch tells seconds from milliseconds by size, which is safe from 1973 to 5138. It reports false
// for a number too small or too large to be either, such as a logger's uptime.
func Epoch(v float64) (time.Time, bool) {
	switch {
	case v >= 1e8 && v < 1e11:
		return time.UnixMicro(int64(v*1e6 + 0.5)).UTC(), true
	case v >= 1e11 && v < 1e14:
		return time.UnixMicro(int64(v*1e3 + 0.5)).UTC(), true
	}
	return time.Time{}, false
}

var fixedOffset = regexp.MustCompile(`^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?(\d\d))?$`)

// Zone reads a name such as "Europe/Oslo", or a fixed offset such as "-05:00" or "UTC+1".
func Zone(name string) (*time.Location, error) {
	if m := fixedOffset.FindStringSubmatch(name); m != nil {
		hours, _ := strconv.Atoi(m[2])
		minutes, _ := strconv.Atoi(m[3])
		offset := 3600*hours + 60*minutes
		if m[1] == "-" {
			offset = -offset
		}
		if hours <= 14 && minutes < 60 {
			return time.FixedZone(name, offset), nil
		}
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil, fmt.Errorf("unknown time zone %q; give a name such as Europe/Oslo, or an offset such as -05:00", name)
	}
	return zone, nil
}
