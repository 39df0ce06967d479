package records_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

const slope = `apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: cut}
spec:
  materials: [{name: soil, unitWeight: 19, cohesion: 5, frictionAngle: 30}]
  section: {ground: [[0, 0], [24, 0], [40, 8], [64, 8]]}
  piezometers: [{name: pz-1, tip: [32, -1]}]
`

type reading struct {
	at  time.Time
	kPa float64
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// clockForm is a way to write times: a header and a layout for each column.
type clockForm struct{ headers, layouts []string }

var clockForms = []clockForm{
	{[]string{"time"}, []string{"2006-01-02 15:04:05"}},
	{[]string{"Timestamp"}, []string{"2006/01/02 15:04"}},
	{[]string{"Datum"}, []string{"02.01.2006 15:04"}},
	{[]string{"Date Time"}, []string{"1/2/2006 3:04 PM"}},
	{[]string{"Date Time"}, []string{"02/01/06 15:04"}},
	{[]string{"Date Time"}, []string{"06/01/02 15:04"}},
	{[]string{"When"}, []string{"2 Jan 2006 15:04"}},
	{[]string{"Date", "Time"}, []string{"2006-01-02", "15:04:05"}},
	{[]string{"Time", "Date"}, []string{"15:04:05", "02.01.2006"}},
	{[]string{"Date", "Time"}, []string{"2006-01-02", "1504"}},
	{[]string{"Date", "Time", "AM/PM"}, []string{"01/02/2006", "3:04", "PM"}},
	{[]string{"Year", "Month", "Day", "Hour", "Minute"}, []string{"2006", "1", "2", "15", "4"}},
	{[]string{"Year", "DOY", "Time"}, []string{"2006", "002", "1504"}},
}

// sheet is a file on its way to being written.
type sheet struct {
	r             *rand.Rand
	preamble      []string
	header, units []string
	rows          [][]string
	options       records.Options
	comma         bool
}

func (s *sheet) add(header, unit string, cell func(row int) string) {
	s.header, s.units = append(s.header, header), append(s.units, unit)
	for i := range s.rows {
		s.rows[i] = append(s.rows[i], cell(i))
	}
}

func (s *sheet) addTimes(record []reading) {
	offset := pick(s.r, "+01:00", "-05:00", "+09:30")
	at, _ := time.Parse("-07:00", offset)
	form := pick(s.r, clockForms...)
	for k, header := range form.headers {
		s.add(header, "", func(i int) string { return record[i].at.In(at.Location()).Format(form.layouts[k]) })
	}
	switch s.r.IntN(4) {
	case 0:
		s.options.TimeZone = offset
	case 1:
		s.header[len(s.header)-1] += pick(s.r, " (UTC"+offset+")", " GMT"+offset)
	case 2:
		s.add(pick(s.r, "zone", "tz", "Time zone"), "", func(int) string { return offset })
	default:
		s.preamble = append(s.preamble, pick(s.r, "Time zone: ", "Timezone = ")+"UTC"+offset)
	}
}

func (s *sheet) addValues(record []reading) {
	type unit struct {
		name string
		kPa  float64
	}
	u := pick(s.r, unit{"kPa", 1}, unit{"KPA", 1}, unit{"psi", 6.894757}, unit{"PSI", 6.894757}, unit{"bar", 100}, unit{"mbar", 0.1},
		unit{"mH2O", 9.80665}, unit{"ft H2O", 2.989067}, unit{"cmH₂O", 0.0980665}, unit{"mWS", 9.80665})
	header, stated, place := "P", "", s.r.IntN(5)
	switch place {
	case 0, 1:
		header = fmt.Sprintf(pick(s.r, "P (%s)", "P [%s]", "P_%s", "P, %s", "P in %s"), u.name)
	case 2:
		stated = u.name
	case 3:
		s.preamble = append(s.preamble, "P", "UNIT: "+u.name)
	}
	s.options.Columns = []string{header + "=pz-1"}
	s.add(header, stated, func(i int) string {
		text := fmt.Sprintf("%.5f", record[i].kPa/u.kPa)
		if s.comma {
			return strings.Replace(text, ".", ",", 1)
		}
		return text
	})
	if place == 4 {
		s.add("Unit", "", func(int) string { return u.name })
	}
}

// addOtherWell gives each row a twin from another instrument.
func (s *sheet) addOtherWell() {
	s.add(pick(s.r, "well", "Sensor ID", "Location"), "", func(int) string { return "BH1" })
	for _, row := range s.rows {
		s.rows = append(s.rows, append(slices.Clone(row[:len(row)-1]), "BH2"))
	}
	if s.r.IntN(4) > 0 {
		s.options.Where = []string{s.header[len(s.header)-1] + "=BH1"}
	}
}

func (s *sheet) text() string {
	separator, quoted := pick(s.r, ",", ";", "\t"), s.r.IntN(4) == 0
	lines := s.preamble
	table := [][]string{s.header}
	if strings.Join(s.units, "") != "" {
		table = append(table, s.units)
	}
	if again := s.r.IntN(4 * len(s.rows)); again < len(s.rows) { // two downloads, one pasted under the other
		s.rows = slices.Insert(s.rows, again, table...)
	}
	for _, row := range append(table, s.rows...) {
		row = slices.Clone(row)
		for i, cell := range row {
			if quoted || strings.Contains(cell, separator) {
				row[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
		}
		lines = append(lines, strings.Join(row, separator))
	}
	end := pick(s.r, "\n", "\r\n")
	return pick(s.r, "", "\uFEFF") + strings.Join(lines, end) + end
}

func write(r *rand.Rand, record []reading) (string, records.Options) {
	s := &sheet{r: r, rows: make([][]string, len(record)), comma: r.IntN(3) == 0}
	if r.IntN(3) == 0 {
		s.add("RECORD", "", func(i int) string { return fmt.Sprint(100 + i) })
	}
	s.addTimes(record)
	s.addValues(record)
	if r.IntN(3) == 0 {
		s.add("Note", "", func(int) string { return pick(r, "", "", `"`, `2" pipe`, "rain, heavy") })
	}
	if r.IntN(4) == 0 {
		s.addOtherWell()
	}
	if r.IntN(4) == 0 {
		slices.Reverse(s.rows)
	}
	return s.text(), s.options
}

func TestARecordInAnyFormReadsTheSameOrIsRefused(t *testing.T) {
	declared, err := manifest.Read(strings.NewReader(slope))
	testkit.Check(t, err)
	plan := model.Compile(declared)
	const seeds = 1000
	refusals := 0
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 1))
		record := []reading{{time.Date(2025, 1, 1+r.IntN(365), r.IntN(24), 15*r.IntN(4), 0, 0, time.UTC), 5 + 40*r.Float64()}}
		for step := pick(r, 45*time.Minute, 7*time.Hour, 50*time.Hour); len(record) < 12; {
			record = append(record, reading{record[len(record)-1].at.Add(step), 5 + 40*r.Float64()})
		}
		text, options := write(r, record)
		var got []reading
		set, err := records.Open(plan, []string{testkit.WriteFile(t, "log.csv", text)}, options)
		if err == nil {
			err = set.Read(t.Context(), time.Date(2040, 1, 1, 0, 0, 0, 0, time.UTC), func(_ records.Entry, taken *sensors.Reading, refused error) error {
				if refused == nil {
					got = append(got, reading{taken.Time, taken.Value})
				}
				return nil
			})
		}
		if err != nil {
			if refusals++; !strings.Contains(err.Error(), "--") {
				t.Errorf("seed %d: the refusal names no flag: %v\n%s", seed, err, text)
			}
			continue
		}
		slices.SortFunc(got, func(a, b reading) int { return a.at.Compare(b.at) })
		if !slices.EqualFunc(got, record, func(a, b reading) bool { return a.at.Equal(b.at) && math.Abs(a.kPa-b.kPa) < 0.001 }) {
			t.Errorf("seed %d: %d readings of %v, with %+v, from:\n%s", seed, len(got), got[:min(1, len(got))], set.Tally.Refused, text)
		}
	}
	if t.Logf("%d of %d were refused", refusals, seeds); refusals > seeds/4 {
		t.Error("that is too many")
	}
}
