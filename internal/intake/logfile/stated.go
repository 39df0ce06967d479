package logfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// statement is what a file says of a column's unit, outside its header.
type statement struct {
	unit string
	// general says that it was said of all columns at once.
	general bool
	// column has a unit for each row, or is −1.
	column int
}

var (
	unitColumn = regexp.MustCompile(`(?i)^(.*?)[ _-]*(units?|uom|einheit|unité|unidad|eenheid)([ _]of[ _]measure(ment)?)?$`)
	unitLine   = regexp.MustCompile(`(?i)^#? ?(.*?)[ _]?\b(?:units?|einheit|unit[éà]s?|unidad(?:es)?|eenheid|enhet)(?: are| is)?(?: in)?[ :=]+(.{1,40})$`)
	unitPhrase = regexp.MustCompile(`(?i)\b(?:values|readings|data|pressures?|levels?|heads?|depths?|displacements?|measurements)(?: are| is)?(?: given| recorded)? in ([^.;,]+)`)
)

// unitInSentence finds the unit that ends a description, such as "Depth to water level, feet below land surface".
func unitInSentence(text string) string {
	words := strings.Fields(strings.NewReplacer(",", " ", "(", " (").Replace(text))
	for from := range words {
		for to := len(words); to > from; to-- {
			if u, ok := units.Parse(strings.Join(words[from:to], " ")); ok && len(words[from]) > 2 && u.Dimension != units.Signal {
				return u.String()
			}
		}
	}
	return ""
}

// readStatements gathers the units that a row of them, a column of them or the preamble gives. A header
// that is repeated with none of those keeps what the table before had.
func (t *table) readStatements(before *table) {
	t.stated = slices.Repeat([]statement{{column: -1}}, len(t.columns))
	for i, name := range t.columns {
		if before != nil && slices.Contains(before.columns, name) && before.stated[slices.Index(before.columns, name)].column < 0 {
			t.stated[i] = before.stated[slices.Index(before.columns, name)]
		}
	}
	t.readPreamble()
	t.readSpanningHeadings()
	if row := t.unitsRow(); row != nil {
		for i := range t.stated {
			if text := cell(row, i); units.Says(text) {
				t.stated[i] = statement{unit: text, column: -1}
			}
		}
	}
	for k, name := range t.columns {
		match := unitColumn.FindStringSubmatch(name)
		if match == nil || !t.named || slices.Contains(t.holding(isNumber), k) {
			continue
		}
		// It speaks for the column that it names, or else for the readings beside it.
		own := slices.IndexFunc(t.columns, func(other string) bool { return match[1] != "" && strings.EqualFold(other, match[1]) })
		if own < 0 && k > 0 && !t.uses(k-1) && slices.Contains(t.holding(func(text string) bool { return dryWord.MatchString(text) }), k-1) {
			own = k - 1
		}
		usual := ""
		for _, l := range t.data {
			if text := cell(l.cells, k); usual == "" && units.Says(text) {
				usual = text
			}
		}
		for i := range t.stated {
			if i == own || own < 0 && t.stated[i].unit == "" {
				t.stated[i] = statement{usual, own < 0, k}
			}
		}
	}
}

func (t *table) unitsRow() []string {
	for i, l := range t.under {
		if unitsIn(l) > 0 || i == 0 && (len(t.under) == 1 || t.everyCell) && len(l.cells) > 1 && len(cell(l.cells, t.column)) < 20 {
			return l.cells
		} else if t.everyCell {
			break
		}
	}
	if n := len(t.above); n > 0 && t.named && len(t.above[n-1].cells) == len(t.columns) && !isTOA5(t.above[n-1]) {
		if words, _ := tally(t.above[n-1].cells, t.column); unitsIn(t.above[n-1]) > 0 && 2*unitsIn(t.above[n-1]) > words {
			return t.above[n-1].cells
		}
	}
	return nil
}

// readSpanningHeadings gives the unit of a heading over the header to the columns that it spans.
func (t *table) readSpanningHeadings() {
	if len(t.above) == 0 || !t.named {
		return
	}
	over, unit := t.above[len(t.above)-1].cells, ""
	for i := 0; i < len(t.stated) && len(over) > 1; i++ {
		if text := cell(over, i); text != "" {
			unit = ""
			if u, known := units.Parse(units.InName(text, true)); known && strings.ContainsAny(text, "([") && !strings.HasSuffix(text, ":") {
				unit = u.String()
			}
		}
		if unit != "" && t.stated[i].unit == "" {
			t.stated[i] = statement{unit, true, -1}
		}
	}
}

// readPreamble takes a unit for the column that its line names, or one just above. With no such name it is for all.
func (t *table) readPreamble() {
	notes := t.notes()
	for k, l := range notes {
		subject, unit := t.unitInNote(joined(l))
		own := slices.IndexFunc(t.columns, func(name string) bool { return strings.EqualFold(name, subject) })
		for back := k - 1; own < 0 && subject == "" && back >= max(0, k-2); back-- {
			above := strings.ToLower(joined(notes[back]))
			own = slices.IndexFunc(t.columns, func(name string) bool {
				return strings.HasSuffix(" "+strings.NewReplacer("=", " ", ":", " ").Replace(above), " "+strings.ToLower(name))
			})
		}
		// "Unit: 7" is a logger's number, and "Units: SI" or "Time unit: s" say nothing of one column.
		if _, known := units.Parse(unit); unit == "" || own < 0 && !known && (subject != "" || len(unit) < 3 || strings.ContainsAny(unit, "0123456789") || strings.EqualFold(unit, "metric")) {
			continue
		}
		for i := range t.stated {
			if s := &t.stated[i]; i == own || own < 0 && (s.unit == "" || s.general && isTemperature(s.unit)) {
				*s = statement{unit, own < 0, -1}
			}
		}
	}
}

// unitInNote returns the unit that a line states, and of what.
func (t *table) unitInNote(text string) (subject, unit string) {
	if match := unitLine.FindStringSubmatch(text); match != nil {
		subject, unit = strings.Trim(match[1], " :#"), strings.Trim(match[2], " .")
	} else if match := unitPhrase.FindStringSubmatch(text); match != nil {
		unit = units.InName("in "+match[1], false)
		subject = strings.Fields(match[0])[0]
	}
	for _, name := range t.columns { // as in "PZ1: psi"
		if rest, ok := strings.CutPrefix(strings.TrimLeft(text, "# "), name); ok && unit == "" && len(name) > 1 && len(rest) > 2 && strings.ContainsAny(rest[:1], " :=") {
			if u, known := units.Parse(strings.Trim(rest, " :=")); known {
				subject, unit = name, u.String()
			}
		}
	}
	return subject, unit
}

func isTemperature(unit string) bool {
	u, _ := units.Parse(unit)
	return u.Dimension == units.Temperature
}

// Unit returns what the file states of the unit of a column in this row, or "". The error is for two statements that differ.
func (r *Row) Unit(column int, temperature bool) (string, error) {
	i := r.table.place(column)
	s, name := r.table.stated[i], r.table.columns[i]
	if text := cell(r.cells, s.column); units.Says(text) {
		s.unit = text
	}
	inName := units.InName(name, temperature)
	own, known := units.Parse(inName)
	other, stated := units.Parse(s.unit)
	switch {
	case s.unit == "", s.general && (known || stated && isTemperature(s.unit) != temperature):
		return inName, nil
	case known && stated && own.Name != other.Name && own.Name+"H2O" != other.Name && own.Name != other.Name+"H2O":
		return "", fmt.Errorf("its header says %s, and the file also says %s", inName, s.unit)
	case stated && other.Dimension == units.Length && other.Datum == "":
		other.Datum = units.DatumIn(name)
		return other.String(), nil
	}
	return s.unit, nil
}

// Stating returns a key that is the same for rows whose Unit is.
func (r *Row) Stating(column int) Stating {
	return Stating{r.table, cell(r.cells, r.table.stated[r.table.place(column)].column)}
}

// Stating is comparable.
type Stating struct {
	table *table
	unit  string
}

// sameColumn says that two headers name one column, though its unit may have changed.
func sameColumn(a, b string) bool {
	if strings.EqualFold(a, b) {
		return true
	}
	bare := func(name string) string {
		if i := strings.LastIndexAny(name, "(["); i > 0 {
			if _, ok := units.Parse(name[i:]); ok {
				return strings.TrimSpace(name[:i])
			}
		}
		return name
	}
	return strings.EqualFold(bare(a), bare(b))
}
