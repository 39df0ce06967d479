package records

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
)

// filter keeps the rows that have one of some values in a column. The value * is any.
type filter struct {
	column int
	values []string
}

func (s *Set) filter(given string) error {
	header, value, ok := strings.Cut(given, "=")
	if !ok {
		return errors.New("must be HEADER=VALUE, or SENSOR:HEADER=VALUE")
	}
	only := -1
	if name, rest, ok := strings.Cut(header, ":"); ok && s.plan.SensorIndex(name) >= 0 {
		only, header = s.plan.SensorIndex(name), rest
	}
	return s.eachColumn(header, func(f *file, column int) error {
		for _, b := range f.bindings {
			i := slices.IndexFunc(b.filters, func(have filter) bool { return have.column == column })
			switch {
			case only >= 0 && only != b.index:
			case i < 0:
				b.filters = append(b.filters, filter{column, []string{value}})
			default:
				b.filters[i].values = append(b.filters[i].values, value)
			}
		}
		return nil
	})
}

func sameLabel(a, b string) bool {
	if a, b = strings.TrimSpace(a), strings.TrimSpace(b); strings.EqualFold(a, b) {
		return true
	}
	x, err := strconv.ParseFloat(a, 64)
	y, other := strconv.ParseFloat(b, 64)
	return err == nil && other == nil && x == y && len(a) < 15
}

// takes says whether a row is the sensor's.
func (b *binding) takes(row *logfile.Row) bool {
	return row.Has(b.first.index) && !slices.ContainsFunc(b.filters, func(f filter) bool {
		return !slices.ContainsFunc(f.values, func(value string) bool { return value == "*" || sameLabel(value, row.Text(f.column)) })
	})
}

var (
	// instrumentHeader names what a row is of, and vagueHeader may do so.
	instrumentHeader = regexp.MustCompile(`(?i)^(well|bore(hole)?|bh|hole|standpipe|sensor|instrument|piezo(meter)?|site|station|loca(tion)?|locatie|node|device|logger|prism|point|target|` +
		`filter(nummer)?|parameter|variable|measurement|channel|messstelle|mong|mond_type|statname)([ _.-]?(id|no\.?|nr|name|number|code|ref|dis|cd))?$`)
	vagueHeader = regexp.MustCompile(`(?i)^(id|name|tag|label|type|serial.*|ref|code|series)$`)
	label       = regexp.MustCompile(`^[A-Za-z]{1,8}[-_ /.]?\d{1,4}[A-Za-z]?$`)
	whole       = regexp.MustCompile(`^\d+$|[A-Za-z]`)
)

// identifies says whether a column looks as if it said which instrument each row is of.
func (f *file) identifies(column int, plan *model.Plan) bool {
	texts, header := f.Sample(column), f.Columns[column]
	all := func(test func(string) bool) bool {
		return len(texts) > 0 && !slices.ContainsFunc(texts, func(text string) bool { return !test(text) })
	}
	repeats := len(slices.Compact(slices.Sorted(slices.Values(texts)))) < len(texts)
	return header == "MONG_DIS" || instrumentHeader.MatchString(header) && all(whole.MatchString) || vagueHeader.MatchString(header) && repeats && all(whole.MatchString) ||
		all(label.MatchString) && repeats || slices.ContainsFunc(texts, func(text string) bool { return plan.SensorIndex(text) >= 0 })
}

// checkIdentity refuses to feed one sensor from the rows of several instruments, or from those of another sensor.
func (f *file) checkIdentity(plan *model.Plan) error {
	type key struct {
		*binding
		column int
	}
	seen := map[key]map[string]bool{}
	for index := range f.Columns {
		bound := slices.ContainsFunc(f.bindings, func(b *binding) bool {
			return slices.ContainsFunc(slices.Collect(maps.Values(b.columns)), func(c *column) bool { return c.index == index })
		})
		for _, b := range f.bindings {
			if !bound && !slices.ContainsFunc(b.filters, func(have filter) bool { return have.column == index }) && f.identifies(index, plan) {
				seen[key{b, index}] = map[string]bool{}
			}
		}
	}
	if len(seen) == 0 {
		return nil
	}
	const shown = 8
	err := f.Each(func(row *logfile.Row) error {
		for k, labels := range seen {
			if text := row.Text(k.column); row.Fault == nil && text != "" && len(labels) < shown && k.takes(row) && row.Text(k.first.index) != "" {
				labels[strings.Clone(text)] = true
			}
		}
		return nil
	})
	for _, k := range slices.SortedFunc(maps.Keys(seen), func(a, b key) int { return 1000*(a.column-b.column) + a.index - b.index }) {
		labels, header := slices.Sorted(maps.Keys(seen[k])), f.Columns[k.column]
		if len(labels) > 1 {
			return fmt.Errorf("holds several instruments, %q under %q; pick %s's rows with --where '%[3]s:%[2]s=%[4]s', or take all with --where '%[2]s=*'", labels, header, k.sensor.Name, labels[0])
		}
		if i := plan.SensorIndex(strings.Join(labels, "")); i >= 0 && i != k.index && plan.Sensors[i].Kind == k.sensor.Kind {
			return fmt.Errorf("says under %q that it is of %s, not %s; if that is wrong, give --where '%[1]s=*'", header, labels[0], k.sensor.Name)
		}
	}
	return err
}
