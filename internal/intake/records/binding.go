package records

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// binding holds the columns of one sensor, by part. Its value is the part "".
type binding struct {
	index   int
	sensor  *sensors.Sensor
	columns map[string]*column
	// first is one of them, for telling whether a row's table is theirs.
	first *column
	// depthUnit is the Slope's unit of length.
	depthUnit string
	filters   []filter
	// gathered is the profile or survey whose rows are being read, and line where it began.
	gathered *sensors.Sample
	line     int
}

func (f *file) binding(plan *model.Plan, index int) *binding {
	if i := slices.IndexFunc(f.bindings, func(b *binding) bool { return b.index == index }); i >= 0 {
		return f.bindings[i]
	}
	f.bindings = append(f.bindings, &binding{index: index, sensor: &plan.Sensors[index], columns: map[string]*column{}, depthUnit: plan.Spec.Units.Length()})
	return f.bindings[len(f.bindings)-1]
}

func (b *binding) add(f *file, part string, index int) {
	b.columns[part] = &column{index: index, header: f.Columns[index], part: part}
	if b.first == nil {
		b.first = b.columns[part]
	}
}

// probeHeaders are the names of a survey's columns in Geokon's files, and in plain tables.
var probeHeaders = map[string][]string{"depth": {"FLEVEL", "depth"}, "a0": {"A+", "A0"}, "a180": {"A-", "A180"}, "b0": {"B+", "B0"}, "b180": {"B-", "B180"}}

// bindByName binds each column that is named after a sensor, with or without a unit, and a survey to its probe.
func (s *Set) bindByName() {
	probes := slices.DeleteFunc(slices.Clone(s.plan.Sensors), func(sensor sensors.Sensor) bool { return sensor.Probe == nil })
	for _, f := range s.files {
		named := func(names ...string) int {
			return slices.IndexFunc(f.Columns, func(header string) bool {
				bare, _, _ := strings.Cut(strings.NewReplacer("[", "(", "（", "(").Replace(header), "(")
				return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(bare), name) })
			})
		}
		holes := f.Sample(slices.Index(f.Columns, logfile.HoleColumn))
		for i, sensor := range s.plan.Sensors {
			if column := named(sensor.Name); column >= 0 && !f.IsTime(column) {
				f.binding(s.plan, i).add(f, "", column)
			} else if sensor.Probe != nil && named(probeHeaders["a180"]...) >= 0 && (len(probes) == 1 || slices.Contains(holes, sensor.Name)) {
				for _, part := range slices.Sorted(maps.Keys(probeHeaders)) {
					if column := named(probeHeaders[part]...); column >= 0 {
						f.binding(s.plan, i).add(f, part, column)
					}
				}
			}
		}
	}
}

// eachColumn visits the column that [FILE:]HEADER names, in each file that has one.
func (s *Set) eachColumn(header string, visit func(f *file, column int) error) (err error) {
	files, found := s.files, false
	for _, f := range s.files {
		if rest, ok := strings.CutPrefix(header, f.name+":"); ok {
			header, files = rest, []*file{f}
		}
	}
	for _, f := range files {
		column, missing := f.Column(header)
		if missing != nil {
			if err = fmt.Errorf("%s: %w", f.name, missing); errors.Is(err, logfile.ErrNoColumn) {
				continue
			}
			return err
		}
		if err := visit(f, column); err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		found = true
	}
	if found {
		return nil
	}
	return err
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
	return s.eachColumn(given[:split], func(f *file, column int) error {
		b := f.binding(s.plan, index)
		if b.columns[part] != nil || f.IsTime(column) {
			return errors.New("that is the time column, or the sensor already has one")
		}
		b.add(f, part, column)
		return nil
	})
}

func (s *Set) setUnit(given string) error {
	split := strings.LastIndex(given, "=")
	if _, known := units.Parse(given[split+1:]); split < 0 || !known && given[split+1:] != units.Unstated {
		return errors.New("must be HEADER=UNIT, with a unit such as kPa, psi, mH2O or ft, or none")
	}
	return s.eachColumn(given[:split], func(f *file, index int) error {
		for _, b := range f.bindings {
			for _, c := range b.columns {
				if c.index == index {
					c.given = given[split+1:]
				}
			}
		}
		return nil
	})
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
	case sensor.Kind == sensors.RainGauge:
		return []string{""}, []string{"temperature"}
	}
	return []string{""}, nil
}

func (b *binding) target(part string) string { return strings.TrimSuffix(b.sensor.Name+":"+part, ":") }

func (f *file) check(s *Set) error {
	if len(f.bindings) == 0 {
		return fmt.Errorf("give --column HEADER=SENSOR for at least one of its columns: %.2000s", fmt.Sprintf("%q", f.Columns))
	}
	for _, b := range f.bindings {
		needed, optional := parts(b.sensor)
		for _, part := range needed {
			if b.columns[part] == nil {
				return fmt.Errorf("%s also needs --column HEADER=%s", b.sensor.Name, b.target(part))
			}
		}
		for part := range b.columns {
			if !slices.Contains(needed, part) && !slices.Contains(optional, part) {
				return fmt.Errorf("there is no %s; the parts of that sensor are %q", b.target(part), append(needed, optional...))
			}
		}
		if air := b.sensor.Air; air != nil && !s.Feeds(s.plan.SensorIndex(air.Barometer)) {
			return fmt.Errorf("%s is corrected by a barometer, so it also needs --column HEADER=%s, from this file or another", b.sensor.Name, air.Barometer)
		}
		if f.Undated && (b.sensor.Kind != sensors.Inclinometer || b.sensor.Chain != nil) {
			return errors.New("has no times, which only one survey of an inclinometer can do without; name their column with --time-column")
		}
	}
	return f.checkIdentity(s.plan)
}
