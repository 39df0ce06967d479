package stamp

import (
	"errors"
	"slices"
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
	ErrAmbiguous = errors.New("could be read with its day, month and year in more than one order")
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

// Orders returns those that make it a day of the calendar, no later than some time if that is not zero.
func (s Stamp) Orders(latest time.Time) (orders []Order) {
	for _, order := range []Order{DayFirst, MonthFirst, YearFirst} {
		// Nobody writes 26.03.14 or 26-Mar-14 for 2026.
		if order == YearFirst && s.digits[0] != 4 && (s.digits[2] == 4 || s.digits[0] != 2 || s.monthAt >= 0 || s.dotted) {
			continue
		}
		if day, ok := s.day(order); ok && (latest.IsZero() || !day.After(latest)) {
			orders = append(orders, order)
		}
	}
	return orders
}

// Differs says whether some orders give it different days.
func (s Stamp) Differs(orders []Order) bool {
	return slices.ContainsFunc(orders, func(order Order) bool {
		a, _ := s.day(orders[0])
		b, _ := s.day(order)
		return !a.Equal(b)
	})
}

// Valid says whether some order makes it a day of the calendar.
func (s Stamp) Valid() bool { return len(s.Orders(time.Time{})) > 0 }

// Time returns the instant. zone is for a stamp that carries none, and may be nil.
func (s Stamp) Time(order Order, zone *time.Location) (time.Time, error) {
	if order == Unsettled && !s.Spelled() {
		orders := s.Orders(time.Time{})
		if s.Differs(orders) {
			return time.Time{}, ErrAmbiguous
		} else if len(orders) > 0 {
			order = orders[0]
		}
	}
	day, ok := s.day(order)
	if !ok {
		return time.Time{}, errNoSuchDay
	}
	wall := day.Add(time.Duration(3600*s.clock[0]+60*s.clock[1]+s.clock[2])*time.Second + time.Duration(s.nanos))
	switch {
	case s.zoneName != "":
		return InNamedZone(wall, s.zoneName, zone)
	case s.HasZone:
		return wall.Add(-time.Duration(s.offset) * time.Second), nil
	case zone == nil:
		return time.Time{}, ErrNoZone
	}
	return InZone(wall, zone)
}

// Epoch tells seconds, milliseconds, microseconds and nanoseconds apart by size, which is safe from 1973
// to 2255. It reports false for a number too small or too large to be any, such as a logger's uptime.
func Epoch(v float64) (time.Time, bool) {
	for micros := 1e6; micros >= 1e-3 && v >= 1e8; micros /= 1e3 {
		if v*micros < 1e17 {
			return time.UnixMicro(int64(v*micros + 0.5)).UTC(), true
		}
	}
	return time.Time{}, false
}
