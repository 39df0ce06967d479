package logfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/stamp"
)

var (
	zoneColumn = regexp.MustCompile(`(?i)^((.*_)?tz(_cd)?|time[ _]?zone|(utc|gmt|time|tz)[ _]?offset)([ _]*[(\[].*)?$`)
	// vagueColumn may hold zones, or anything else.
	vagueColumn = regexp.MustCompile(`(?i)^(zone|offset)$`)
	zoneInName  = regexp.MustCompile(`(?i:(?:GMT|UTC)(?: ?[+-] ?\d\d?(?::?\d\d)?)?)|[A-Z][a-z]+/[A-Z][A-Za-z_/-]+|[+-]\d\d:\d\d|(?:^|[^A-Za-z])([A-Z]{1,3}[SDE]T|MES?Z)\b`)
	zoneInLine  = regexp.MustCompile(`(?i)(?:time[ _]?zone|zeitzone|(?:utc|gmt)[ _]offset|\btz\b|\btimes?(?:tamps)? (?:are |is )?(?:given |recorded )?in)(?: \([^)]*\))?(?: is)?[ :=]*(.*)`)
	longZone    = regexp.MustCompile(`(?i)^(eastern|central|mountain|pacific) (standard|daylight) time`)
	orderInName = regexp.MustCompile(`(?i)\b(dd?|tt|mm?|yy|jj)[-/.](?:dd?|mm?)[-/.](?:dd?|yy|jj|aa)`)
)

// heading is all that stands over a table's times.
func (t *table) heading() string {
	heading := ""
	for _, part := range t.parts() {
		if heading += cell(t.columns, part) + " "; len(t.under) > 0 {
			heading += cell(t.under[0].cells, part) + " "
		}
	}
	return strings.ReplaceAll(heading, "_", " ")
}

// zoneIn returns the zone that a name or a phrase states, or "".
func zoneIn(text string) string {
	for _, match := range zoneInName.FindAllStringSubmatch(text, -1) {
		name := strings.ReplaceAll(cmp.Or(match[1], match[0]), " ", "")
		if upper := strings.ToUpper(name); strings.HasPrefix(upper, "UTC") || strings.HasPrefix(upper, "GMT") {
			return upper
		} else if _, err := stamp.Zone(name); err == nil || !strings.Contains(name, "/") && name != "LST" && name != "DST" {
			return name
		}
	}
	return ""
}

func (t *table) namesZone() bool {
	s, _ := stamp.Parse(t.text(t.data[0].cells))
	return s.HasZone || zoneIn(t.heading()) != ""
}

// parseZone reads a zone as a cell or a preamble gives it. For an abbreviation that settles nothing it returns the name.
func parseZone(text string) (zone *time.Location, name string, err error) {
	if long := longZone.FindStringSubmatch(text); long != nil {
		text = strings.Replace(strings.ToUpper(long[1][:1]+long[2][:1])+"T", "CST", "-06:00", 1)
	}
	if n, err := strconv.ParseFloat(text, 64); err == nil && (math.Abs(n) <= 14 || math.Mod(n, 15) == 0 && math.Abs(n) <= 840 && len(strings.Trim(text, "+-")) < 4) {
		if math.Abs(n) <= 14 {
			n *= 60
		}
		return time.FixedZone(fmt.Sprintf("UTC%+g", n/60), int(60*n)), "", nil
	}
	if zone := stamp.Fixed(text); zone != nil {
		return zone, "", nil
	}
	for _, form := range []string{text, "+" + text, zoneIn(text)} {
		if zone, err = stamp.Zone(form); err == nil {
			return zone, "", nil
		}
	}
	if stamp.IsAbbreviation(zoneIn(text)) {
		return nil, zoneIn(text), nil
	}
	return nil, "", fmt.Errorf("has the zone %.40q, which is not known", text)
}

// settleZone takes the zone from the header, a column, the preamble or the table before, and last from the user.
func (t *table) settleZone(before *table, given *time.Location) (err error) {
	if match := orderInName.FindStringSubmatch(t.heading()); match != nil {
		t.order = map[byte]stamp.Order{'d': stamp.DayFirst, 't': stamp.DayFirst, 'm': stamp.MonthFirst, 'y': stamp.YearFirst, 'j': stamp.YearFirst}[strings.ToLower(match[1])[0]]
	}
	if name := zoneIn(t.heading()); name != "" {
		t.zoneFrom = "the header"
		t.zone, t.zoneName, err = parseZone(name)
		return err
	}
	if t.zoned = t.find(zoneColumn); t.zoned < 0 {
		if i := t.find(vagueColumn); i >= 0 && zoneIn(cell(t.data[0].cells, i)) != "" {
			t.zoned = i
		}
	}
	for _, l := range t.above {
		match := zoneInLine.FindStringSubmatch(joined(l))
		if match == nil || strings.TrimSpace(match[1]) == "" || strings.Contains(strings.ToLower(match[0]), " in") && zoneIn(match[1]) == "" && !longZone.MatchString(match[1]) {
			continue
		}
		if t.zone, t.zoneName, err = parseZone(strings.TrimSpace(match[1])); err == nil {
			t.zoneFrom = "the preamble"
			return nil
		} else if given == nil {
			return fmt.Errorf("line %d %w; give --time-zone", l.number, err)
		}
	}
	switch {
	case before != nil && (before.zoneFrom == "the preamble" || before.zoneFrom == byFlag):
		t.zone, t.zoneName, t.zoneFrom = before.zone, before.zoneName, before.zoneFrom
	case given != nil:
		t.zone, t.zoneFrom = given, byFlag
	default:
		t.zone = time.UTC
	}
	return nil
}

const byFlag = "--time-zone"

// joined returns a line's cells as one text.
func joined(l line) string { return strings.Join(strings.Fields(strings.Join(l.cells, " ")), " ") }

// zoneOf returns a row's zone, or the name of one that is not settled.
func (f *File) zoneOf(t *table, cells []string) (*time.Location, string, error) {
	text := cell(cells, t.zoned)
	if text == "" {
		return t.zone, t.zoneName, nil
	}
	if zone := f.zones[text]; zone != nil {
		return zone, "", nil
	}
	zone, name, err := parseZone(text)
	if len(f.zones) < 100 {
		f.zones[text] = zone
	}
	return zone, name, err
}

// Zone says how a row's time was placed.
func (r *Row) Zone() string {
	t := r.table
	s, _ := stamp.Parse(t.text(r.cells))
	switch {
	case t.counting == elapsed || t.counting == fixed:
		return "from --start"
	case t.counting == sinceEpoch || s.HasZone:
		return "as each time says"
	case cell(r.cells, t.zoned) != "":
		return "by the column " + t.columns[t.zoned]
	case t.zoneFrom == "":
		return AssumedUTC
	case t.zoneName != "":
		return t.zoneName + ", by " + byFlag
	}
	return fmt.Sprintf("%s, by %s", t.zone, t.zoneFrom)
}

// AssumedUTC is the zone of times for which nothing gives one.
const AssumedUTC = "UTC, assumed"
