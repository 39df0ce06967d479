package logfile

import (
	"slices"
)

// splitTables finds the tables in a run of lines, whose places count from the first of those. The time
// column of a table after the first is called time, or by a name that is known.
func splitTables(sample []line, wanted, known string) (tables []*table) {
	from, begun := 0, false
	var preamble []line
	finish := func(to int) {
		t, err := findTable(sample[from:to], wanted)
		if err != nil || (!t.named && len(t.data) < 3 || t.numbers == 0 && len(t.data) < 2) && to < len(sample) {
			preamble = append(preamble, sample[from:to]...)
			return
		}
		last := slices.IndexFunc(sample[from:to], func(l line) bool {
			return l.number == t.data[len(t.data)-1].number && len(l.cells) == len(t.data[len(t.data)-1].cells)
		})
		t.start, t.body, t.above = from, from+t.body, slices.Concat(preamble, t.above)
		tables, preamble = append(tables, t), slices.Clone(sample[from+last+1:to])
	}
	for i, l := range sample {
		if begun && (isTOA5(l) || startsTable(sample[i:], known)) {
			finish(i)
			from, begun = i, false
		}
		_, numbers := tally(l.cells, -1)
		begun = begun || !isTOA5(l) && (numbers > 0 || slices.ContainsFunc(l.cells, isDate))
	}
	finish(len(sample))
	return tables
}

// startsTable says that the first of some lines is a header: it names a column in which a row just under
// it has a time, and is about as wide. A note between two rows is neither.
func startsTable(lines []line, known string) bool {
	words, numbers := tally(lines[0].cells, -1)
	if words < 2 || numbers > 0 || !isHeading(lines[0]) {
		return false
	}
	i := slices.IndexFunc(lines[:min(len(lines), 5)], func(l line) bool { return !isHeading(l) })
	if i < 0 {
		return false
	}
	filled, more := tally(lines[i].cells, -1)
	for column := range lines[0].cells {
		name, under := cell(lines[0].cells, column), cell(lines[i].cells, column)
		if name != "" && len(name) < 40 && 2*words > filled+more && (name == known || timeWord.MatchString(name)) && (isDate(under) || isNumber(under) && (name == known || yearColumn.MatchString(name))) {
			return true
		}
	}
	return false
}

// chief returns the table that gives the file's columns their numbers: the first that is like the one with most readings.
func chief(tables []*table) *table {
	weight := func(t *table) int { return len(t.data) * min(t.numbers, 1) }
	largest := slices.MaxFunc(tables, func(a, b *table) int { return weight(a) - weight(b) })
	return tables[slices.IndexFunc(tables, func(t *table) bool {
		shared := 0
		for _, name := range t.columns {
			if slices.Contains(largest.columns, name) {
				shared++
			}
		}
		return t == largest || t.numbers > 0 && 2*shared > len(t.columns) && largest.column >= 0 && slices.Contains(t.columns, largest.columns[largest.column])
	})]
}

// adopt makes a table one of the file's, whose columns it may add to.
func (f *File) adopt(t *table) {
	var before *table
	if n := len(f.tables); n > 0 {
		before = f.tables[n-1]
	}
	t.everyCell = f.everyCell || slices.ContainsFunc(t.above, isTOA5)
	if t.foot = f.foot; f.sheet { // which stores no blank cells
		t.width = 0
	}
	t.readStatements(before)
	t.settleMarks(f.options.Decimal, f.separator, f.sheet)
	if err := t.settleZone(before, f.zone); t.doubt == nil {
		t.doubt = err
	}
	for i, name := range t.columns {
		place := -1
		for k, other := range f.Columns {
			if t.place(k) < 0 && place < 0 && (other == name || !slices.Contains(t.columns, other) && !slices.Contains(f.Columns, name) && sameColumn(other, name)) {
				place = k
			}
		}
		if place < 0 {
			place, f.Columns = len(f.Columns), append(f.Columns, name)
		}
		for len(t.places) <= place {
			t.places = append(t.places, -1)
		}
		t.places[place] = i
	}
	f.readNotes(t, before)
	f.tables = append(f.tables, t)
}

// place returns where one of the file's columns is in the table, or −1.
func (t *table) place(column int) int {
	if column < 0 || column >= len(t.places) {
		return -1
	}
	return t.places[column]
}

// surveyOn looks for new tables from a row that is none of the present one's. at is that row's place.
func (f *File) surveyOn(rows *lookahead, row line, at int) error {
	row.cells = slices.Clone(row.cells)
	ahead, err := rows.peek(sampleRows)
	if err != nil {
		return err
	}
	sample := append([]line{row}, ahead...)
	f.surveyed = at + sampled(sample)
	first := 0
	for first < len(sample) && !isTOA5(sample[first]) && !startsTable(sample[first:], f.timeName) {
		first++
	}
	for i, t := range splitTables(sample[first:], f.options.TimeColumn, f.timeName) {
		if t.start, t.body = t.start+first+at, t.body+first+at; t.named && t.start < f.surveyed {
			if i == 0 {
				t.above = slices.Concat(sample[max(0, first-100):first], t.above)
			}
			f.adopt(t)
		}
	}
	return nil
}

// sampled returns how many of a sample's lines are settled by it. A header among its last has too little under it.
func sampled(sample []line) int {
	if len(sample) < sampleRows {
		return len(sample)
	}
	return len(sample) - 100
}
