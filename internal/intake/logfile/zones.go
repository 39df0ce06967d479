package logfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
)

var (
	zoneColumn = regexp.MustCompile(`(?i)^((.*_)?tz(_cd)?|time[ _]?zone|(utc|gmt|time|tz)[ _]?offset)([ _]*[(\[].*)?$`)
	// vagueColumn may hold zones, or anything else.
	vagueColumn = regexp.MustCompile(`(?i)^(zone|offset)$`)
	zoneInName  = regexp.MustCompile(`(?i:(?:GMT|UTC)(?: ?[+-] ?\d\d?(?::?\d\d|\.\d+)?)?)|[A-Z][a-z]+/[A-Z][A-Za-z_/-]+|[+-]\d\d:\d\d|(?:^|[^A-Za-z])([A-Z]{1,3}[SDE]T|MES?Z)\b`)
	zoneInLine  = regexp.MustCompile(`(?i)(?:time[ _]?zone|zeitzone|(?:utc|gmt)[ _]offset|offset (?:from|to) (?:utc|gmt)|\btz\b|\b(times?(?:tamps)? (?:(?:are |is )?(?:given |recorded )?in|are|is)))(?: \([^)]*\))?(?: is)?[ :=]*(.*)`)
	longZone    = regexp.MustCompile(`(?i)^(eastern|central|mountain|pacific) (standard|daylight) time`)
	// placeName is how Windows names a zone. Its offset is that of the winter only.
	placeName = regexp.MustCompile(`^\((UTC|GMT)[^)]*\) ?[A-Z][a-z]`)
	// properName in the brackets of a time's header is taken for a zone, unless it is a plainWord.
	properName  = regexp.MustCompile(`[(\[]([A-Z][A-Za-z]{2,}( [A-Za-z]+)*)[)\]]`)
	plainWord   = regexp.MustCompile(`(?i)^([dmyhstj ]+|(local|logger|iso|excel|start|end|sec|min|hour|day|date|time|month|year|julian|decimal|text|lst|dst|doy).*)$`)
	signs       = strings.NewReplacer("−", "-", "–", "-", "_", " ", "(TU", "(UTC")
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
	return signs.Replace(heading)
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
	for _, word := range strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return r < 'A' || r > 'Z' }) {
		if stamp.Fixed(word) != nil && word != "WEST" && word != "EAT" && word != "WAT" {
			return word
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
	if text = strings.NewReplacer("−", "-", "–", "-").Replace(text); placeName.MatchString(text) && !strings.Contains(text, "Universal") {
		return nil, "", fmt.Errorf("has the zone %.60q, which may have a summer time", text)
	}
	if hours := zoneIn(text); strings.Contains(hours, ".") { // as in UTC+5.5
		text = hours[3:]
	}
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
	if match := properName.FindStringSubmatch(t.heading()); match != nil && !plainWord.MatchString(match[1]) && t.counting <= inParts {
		if t.zone, t.zoneName, err = parseZone(match[1]); err == nil {
			t.zoneFrom = "the header"
			return nil
		} else if given == nil {
			return fmt.Errorf("the header %w; give --time-zone", err)
		}
	}
	return t.zoneFromElsewhere(before, given)
}

func (t *table) zoneFromElsewhere(before *table, given *time.Location) (err error) {
	if t.zoned = t.find(zoneColumn); t.zoned < 0 {
		if i := t.find(vagueColumn); i >= 0 && zoneIn(cell(t.data[0].cells, i)) != "" {
			t.zoned = i
		}
	}
	for _, l := range t.notes() {
		match := zoneInLine.FindStringSubmatch(joined(l))
		isHeader := len(l.cells) == len(t.columns) && cell(l.cells, t.column) == cell(t.columns, t.column)
		if match == nil || isHeader || strings.TrimSpace(match[2]) == "" || match[1] != "" && zoneIn(match[2]) == "" && !longZone.MatchString(match[2]) {
			continue
		}
		if t.zone, t.zoneName, err = parseZone(strings.Trim(match[2], " .")); err == nil {
			t.zoneFrom = "the preamble"
			return nil
		} else if given == nil {
			return fmt.Errorf("a note %w; give --time-zone", err)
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
