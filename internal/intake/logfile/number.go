package logfile

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/slopewatch/slopewatch/sensors"
)

var (
	tidy = strings.NewReplacer("\u2212", "-", "\u00a0", "", "\u202f", "", "\u2009", "", "\u2019", "", "'", "", "\u200b", "")
	// eitherWay is a number whose one mark may part thousands or decimals.
	eitherWay = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([, ]\d{2,3})*[, ]\d{3}(\.\d*)?$`),
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?$`),
	}
)

// notation is how a column writes its numbers.
type notation struct {
	// decimal is '.' or ',', or 0 if the file has not shown it.
	decimal byte
	// grouped says that the other mark may part thousands, and mixed that both are used as decimal marks.
	grouped, mixed bool
}

// parseNumber takes NAN and INF for numbers; the sensor refuses them as failures.
func parseNumber(text string, n notation) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && (n.decimal != ',' && !n.mixed || !strings.Contains(text, ".")) && !strings.ContainsAny(text, "xX_") {
		return value, nil
	}
	plain := tidy.Replace(width.Narrow.String(text))
	decimal := markOf(plain)
	if eitherWay.MatchString(plain) {
		mark := plain[len(plain)-4]
		if n.mixed || mark != cmp.Or(n.decimal, '.') && !n.grouped {
			return 0, sensors.Refuse(sensors.Unreadable, "%q could have a decimal mark or a thousands separator; give --decimal comma or --decimal point", text)
		}
	}
	decimal = cmp.Or(decimal, n.decimal, '.')
	if strings.ContainsAny(plain, " "+string(rune(','+'.'-decimal))) && grouped[decimal].MatchString(plain) {
		plain = strings.NewReplacer(" ", "", string(rune(','+'.'-decimal)), "").Replace(plain)
	}
	value, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64)
	if err != nil || strings.ContainsAny(plain, "xX_") {
		return 0, sensors.Refuse(sensors.Unreadable, "%.40q is not a number", text)
	}
	return value, nil
}

// evidence is what some numbers show of their notation.
type evidence struct{ points, commas, grouped, open bool }

func (e *evidence) note(text string) {
	text = tidy.Replace(text)
	mark := markOf(text)
	e.points, e.commas = e.points || mark == '.', e.commas || mark == ','
	e.grouped = e.grouped || mark != 0 && strings.Contains(text, ".") && strings.Contains(text, ",")
	e.open = e.open || strings.Contains(text, ",") && eitherWay.MatchString(text)
}

func (e evidence) notation() notation {
	n := notation{grouped: e.grouped, mixed: e.points && e.commas}
	if e.points != e.commas {
		n.decimal = map[bool]byte{true: '.', false: ','}[e.points]
	}
	return n
}

// settleMarks takes each column's own evidence, then the table's, and then the habit that goes with the separator.
func (t *table) settleMarks(given string, separator byte, sheet bool) {
	var all evidence
	each := make([]evidence, len(t.columns))
	for _, l := range t.data {
		for i := range each {
			if !t.uses(i) || t.counting > inParts {
				each[i].note(cell(l.cells, i))
				all.note(cell(l.cells, i))
			}
		}
	}
	all.commas = all.commas || !all.points && all.open && separator == ';'
	t.marks = make([]notation, len(each))
	for i, own := range each {
		switch mark, _ := decimalMark(given); {
		case mark != 0:
			t.marks[i] = notation{decimal: mark, grouped: true}
		case sheet: // its numbers are stored with a point, and any comma is in a cell of text
			t.marks[i] = notation{decimal: '.'}
		case own.points || own.commas:
			t.marks[i] = own.notation()
			t.marks[i].grouped = all.grouped
		default:
			t.marks[i] = all.notation()
		}
	}
}

var numeral = regexp.MustCompile(`^[+-]?[\d., ]*\d[\d., ]*([eE][+-]?\d+)?$`)

// markOf returns the decimal mark that a number proves, or 0.
func markOf(text string) byte {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 || !numeral.MatchString(text) || eitherWay.MatchString(text) || strings.Count(text, text[last:last+1]) > 1 {
		return 0
	}
	return text[last]
}

func isNumber(text string) bool {
	_, err := parseNumber(text, notation{})
	return err == nil || eitherWay.MatchString(text)
}
