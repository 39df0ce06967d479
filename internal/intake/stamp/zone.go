package stamp

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"
)

var (
	fixedOffset  = regexp.MustCompile(`^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?(\d\d))?(?::00)?$`)
	abbreviation = regexp.MustCompile(`^[A-Z]{1,3}(T|Z)$|^WIB$|^MSK$`)
)

// abbreviations are the hours east of Greenwich of those that name one zone only. CST, IST, BST and AST do not.
var abbreviations = map[string]float64{
	"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "ADT": -3, "NST": -3.5, "NDT": -2.5,
	"WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "EAT": 3, "WAT": 1, "BRT": -3, "NPT": 5.75,
	"JST": 9, "KST": 9, "HKT": 8, "SGT": 8, "WIB": 7, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}

// ErrWhichZone is wrapped by the error for an abbreviation that does not settle the zone.
var ErrWhichZone = errors.New("which does not settle the zone")

// IsAbbreviation says whether text looks like a zone's, such as CST.
func IsAbbreviation(text string) bool { return len(text) > 2 && abbreviation.MatchString(text) }

// InNamedZone returns the instant of a wall time that came with such an abbreviation as CST. It takes a zone
// that goes by that name on that day, or a fixed offset.
func InNamedZone(wall time.Time, name string, zone *time.Location) (time.Time, error) {
	for _, days := range []int{-1, 1} {
		if zone == nil || zone == time.UTC {
			break
		}
		if then, offset := wall.AddDate(0, 0, days).In(zone).Zone(); then == name || fixedOffset.MatchString(then) {
			return wall.Add(-time.Duration(offset) * time.Second), nil
		}
	}
	return time.Time{}, fmt.Errorf("is in %s, %w", name, ErrWhichZone)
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
	if hours := abbreviations[name]; hours != 0 && name != "CET" && name != "EET" { // those two are also zones with a summer time
		return time.FixedZone(name, int(3600*hours)), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" || name == "" {
		return nil, fmt.Errorf("unknown time zone %q; give a name such as Europe/Oslo, or an offset such as -05:00", name)
	}
	return zone, nil
}

// Fixed returns the zone of an abbreviation that names one only, with no summer time, or nil.
func Fixed(name string) *time.Location {
	if hours := abbreviations[name]; hours != 0 {
		return time.FixedZone(name, int(3600*hours))
	}
	return nil
}
