// Package records feeds the columns of logger files to a Slope's sensors, and accounts for every
// row and cell that is not taken.
package records

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// Options say how to read the files. Errors name them by the flags of `slopewatch`.
type Options struct {
	logfile.Options
	// Columns are each [FILE:]HEADER=SENSOR[:PART]. With none, columns named after sensors are bound.
	Columns []string
	// Where are each [SENSOR:]HEADER=VALUE, and Units each HEADER=UNIT.
	Where, Units []string
}

// Set is some files, with their columns bound to sensors.
type Set struct {
	plan  *model.Plan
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

// Open binds the files' columns, and refuses what could be read two ways.
func Open(plan *model.Plan, paths []string, o Options) (*Set, error) {
	s := &Set{plan: plan}
	for _, path := range paths {
		opened, err := logfile.Open(path, o.Options)
		if err != nil {
			return nil, err
		}
		s.files = append(s.files, &file{File: opened, name: filepath.Base(path)})
	}
	if len(o.Columns) == 0 {
		s.bindByName()
	}
	for _, flag := range []struct {
		name  string
		given []string
		take  func(string) error
	}{{"column", o.Columns, s.bind}, {"where", o.Where, s.filter}, {"unit", o.Units, s.setUnit}} {
		for _, given := range flag.given {
			if err := flag.take(given); err != nil {
				return nil, fmt.Errorf("--%s %s: %w", flag.name, given, err)
			}
		}
	}
	for _, f := range s.files {
		if err := f.check(s); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	return s, nil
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
					s.Tally.countRow(f, row)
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
	s.Tally.Columns = s.describe()
	return nil
}
