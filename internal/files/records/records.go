// Package records feeds the columns of logger files to a Slope's sensors, and accounts for every
// cell that is not taken.
package records

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/files/logfile"
	"github.com/slopewatch/slopewatch/sensors"
)

// Set is some files, with their columns bound to sensors.
type Set struct {
	plan  *assess.Plan
	files []*file
	// Progress, if set, is told the share of the work done.
	Progress func(share float64)
	Tally    Tally
}

type file struct {
	*logfile.File
	name     string
	bindings []*binding
}

// binding holds the columns of one sensor, by part. Its value is the part "".
type binding struct {
	index   int
	sensor  *sensors.Sensor
	columns map[string]int
	// gathered is the profile or survey whose rows are being read, and line where it began.
	gathered *sensors.Sample
	line     int
	// unit is that which the header names, if it is one that we know.
	unit string
}

// Open binds columns, each given as [FILE:]HEADER=SENSOR[:PART]. With none, columns named after
// sensors are bound.
func Open(plan *assess.Plan, paths, columns []string, options logfile.Options) (*Set, error) {
	s := &Set{plan: plan}
	for _, path := range paths {
		opened, err := logfile.Open(path, options)
		if err != nil {
			return nil, err
		}
		s.files = append(s.files, &file{File: opened, name: filepath.Base(path)})
	}
	for _, column := range columns {
		if err := s.bind(column); err != nil {
			return nil, fmt.Errorf("--column %s: %w", column, err)
		}
	}
	for _, f := range s.files {
		for i := 0; i < len(plan.Sensors) && len(columns) == 0; i++ {
			// Column would also take a name such as "2" for a column's number.
			if column, err := f.Column(plan.Sensors[i].Name); err == nil && strings.EqualFold(f.Columns[column], plan.Sensors[i].Name) {
				f.binding(plan, i).columns[""] = column
			}
		}
		if err := f.check(s); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	return s, nil
}

func (s *Set) bind(given string) error {
	split := strings.LastIndex(given, "=")
	if split < 0 {
		return errors.New("must be HEADER=SENSOR")
	}
	name, part, _ := strings.Cut(given[split+1:], ":")
	index, err := s.plan.FindSensor(strings.TrimSpace(name))
	if err != nil {
		return err
	}
	if depth, err := strconv.ParseFloat(part, 64); err == nil {
		part = fmt.Sprint(depth)
	}
	if sensor := &s.plan.Sensors[index]; sensor.Vector != nil && sensor.Vector.Axes == 1 && part == sensor.Kind.Axes(1)[0] {
		part = ""
	}
	header, files := given[:split], s.files
	for _, f := range s.files {
		if rest, ok := strings.CutPrefix(given[:split], f.name+":"); ok {
			header, files = rest, []*file{f}
		}
	}
	bound := false
	for _, f := range files {
		var column int
		if column, err = f.Column(header); err != nil {
			if err = fmt.Errorf("%s: %w", f.name, err); errors.Is(err, logfile.ErrNoColumn) {
				continue
			}
			return err
		}
		b := f.binding(s.plan, index)
		if _, twice := b.columns[part]; twice || column == f.TimeColumn {
			return fmt.Errorf("%s: that is the time column, or the sensor already has one", f.name)
		}
		b.columns[part], bound = column, true
	}
	if bound {
		return nil
	}
	return err
}

func (f *file) binding(plan *assess.Plan, index int) *binding {
	if i := slices.IndexFunc(f.bindings, func(b *binding) bool { return b.index == index }); i >= 0 {
		return f.bindings[i]
	}
	f.bindings = append(f.bindings, &binding{index: index, sensor: &plan.Sensors[index], columns: map[string]int{}})
	return f.bindings[len(f.bindings)-1]
}

// parts returns the columns that a sensor needs, and those that it may have.
func parts(sensor *sensors.Sensor) (needed, optional []string) {
	switch {
	case sensor.Chain != nil:
		for _, node := range sensor.Chain.Nodes {
			needed, optional = append(needed, fmt.Sprint(node.Depth)), append(optional, fmt.Sprint(node.Depth, "b"))
		}
		return needed, optional
	case sensor.Vector != nil && sensor.Vector.Axes > 1:
		return sensor.Kind.Axes(sensor.Vector.Axes), nil
	case sensor.Probe != nil:
		return []string{"depth", "a0", "a180"}, []string{"b0", "b180"}
	case sensor.Kind == sensors.Inclinometer:
		return []string{"depth", "a"}, []string{"b"}
	case sensor.Wire != nil && sensor.Wire.Thermal:
		return []string{"", "temperature"}, nil
	}
	return []string{""}, nil
}

func (f *file) check(s *Set) error {
	if len(f.bindings) == 0 {
		return fmt.Errorf("give --column HEADER=SENSOR for at least one of its columns: %.2000s", fmt.Sprintf("%q", f.Columns))
	}
	for _, b := range f.bindings {
		needed, optional := parts(b.sensor)
		if column, bound := b.columns[needed[0]]; bound && b.sensor.Kind != sensors.Inclinometer {
			b.unit = unitIn(f.Columns[column])
		}
		target := func(part string) string { return strings.TrimSuffix(b.sensor.Name+":"+part, ":") }
		for _, part := range needed {
			if _, ok := b.columns[part]; !ok {
				return fmt.Errorf("%s also needs --column HEADER=%s", b.sensor.Name, target(part))
			}
		}
		for part := range b.columns {
			if !slices.Contains(needed, part) && !slices.Contains(optional, part) {
				return fmt.Errorf("there is no %s; the parts of that sensor are %q", target(part), append(needed, optional...))
			}
		}
		if air := b.sensor.Air; air != nil && !s.Feeds(s.plan.SensorIndex(air.Barometer)) {
			return fmt.Errorf("%s is corrected by a barometer, so it also needs --column HEADER=%s, from this file or another", b.sensor.Name, air.Barometer)
		}
	}
	return nil
}

// Feeds says whether any column is bound to a sensor.
func (s *Set) Feeds(sensor int) bool {
	return slices.ContainsFunc(s.files, func(f *file) bool {
		return slices.ContainsFunc(f.bindings, func(b *binding) bool { return b.index == sensor })
	})
}

// Any says whether some file has a property.
func (s *Set) Any(has func(*logfile.File) bool) bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return has(f.File) })
}

// Entry is one sample and where it stood.
type Entry struct {
	Sensor int
	sensors.Sample
	File string
	Line int
}

// Each visits the samples in the files' order, but for the barometers', which all come first.
func (s *Set) Each(ctx context.Context, visit func(Entry) error) error {
	for _, barometers := range []bool{true, false} {
		for i, f := range s.files {
			bindings := slices.DeleteFunc(slices.Clone(f.bindings), func(b *binding) bool { return (b.sensor.Kind == sensors.Barometer) != barometers })
			if barometers && len(bindings) == 0 {
				continue
			}
			err := f.Each(func(row *logfile.Row) error {
				if row.Line%1024 == 0 && s.Progress != nil && !barometers {
					s.Progress((float64(i) + row.Progress) / float64(len(s.files)))
				}
				if !barometers {
					s.Tally.countRow(f.name, row)
				}
				for _, b := range bindings {
					if err := b.read(f.name, row, visit); err != nil {
						return err
					}
				}
				return ctx.Err()
			})
			for _, b := range bindings {
				err = errors.Join(err, b.flush(f.name, visit))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

var bracketed = regexp.MustCompile(`[(\[]\s*(\w+)\s*[)\]]\s*$`)

func unitIn(header string) string {
	if found := bracketed.FindStringSubmatch(header); found != nil {
		for _, known := range []string{"kPa", "m", "deg"} {
			if _, ok := sensors.Convert(1, found[1], known); ok {
				return found[1]
			}
		}
	}
	return ""
}
