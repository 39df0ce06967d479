package records

import (
	"fmt"

	"github.com/slopewatch/slopewatch/internal/files/logfile"
	"github.com/slopewatch/slopewatch/sensors"
)

// cells reads one sensor's share of a row, and keeps the first fault.
type cells struct {
	*binding
	row     *logfile.Row
	present bool
	fault   error
}

func (c *cells) number(part string) float64 {
	column, bound := c.columns[part]
	if !bound {
		return 0
	}
	value, present, err := c.row.Number(column)
	if c.present = c.present || present; !present {
		err = sensors.Refuse(sensors.Missing, "the cell for %s:%s is blank", c.sensor.Name, part)
	}
	if c.fault == nil {
		c.fault = err
	}
	return value
}

// read passes over a sensor whose cells are all blank, as when loggers share a file.
func (b *binding) read(file string, row *logfile.Row, visit func(Entry) error) error {
	if row.Fault != nil {
		return nil
	}
	if column, plain := b.columns[""]; plain {
		if _, present, _ := row.Number(column); !present {
			return nil
		}
	}
	c := cells{binding: b, row: row}
	sample := sensors.Sample{Time: row.Time, Unit: b.unit}
	switch {
	case b.sensor.Chain != nil:
		for _, node := range b.sensor.Chain.Nodes {
			if sample.Tilts = append(sample.Tilts, c.number(fmt.Sprint(node.Depth))); len(b.columns) > len(b.sensor.Chain.Nodes) {
				sample.TiltsB = append(sample.TiltsB, c.number(fmt.Sprint(node.Depth, "b")))
			}
		}
	case b.sensor.Vector != nil:
		axes, _ := parts(b.sensor)
		for _, axis := range axes {
			sample.Axes = append(sample.Axes, c.number(axis))
		}
	case b.sensor.Kind == sensors.Inclinometer:
		return b.gather(file, &c, visit)
	default:
		if sample.Value = c.number(""); len(b.columns) > 1 {
			sample.Temperature = new(c.number("temperature"))
		}
	}
	if sample.Fault = c.fault; !c.present {
		return nil
	}
	return visit(Entry{b.index, sample, file, row.Line})
}

// gather joins rows of one time, a row to each depth, into a profile or a survey.
func (b *binding) gather(file string, c *cells, visit func(Entry) error) error {
	if b.gathered != nil && !b.gathered.Time.Equal(c.row.Time) {
		if err := b.flush(file, visit); err != nil {
			return err
		}
	}
	probe := sensors.ProbeReading{Depth: c.number("depth"), A0: c.number("a0"), A180: c.number("a180"), B0: c.number("b0"), B180: c.number("b180")}
	moved := sensors.Displacement{Depth: probe.Depth, A: c.number("a"), B: c.number("b")}
	if !c.present {
		return nil
	}
	if b.gathered == nil {
		b.gathered, b.line = &sensors.Sample{Time: c.row.Time}, c.row.Line
	}
	if s := b.gathered; s.Fault == nil && len(s.Profile) <= sensors.MaxDepths {
		s.Survey, s.Profile, s.Fault = append(s.Survey, probe), append(s.Profile, moved), c.fault
	}
	return nil
}

func (b *binding) flush(file string, visit func(Entry) error) error {
	sample := b.gathered
	if b.gathered = nil; sample == nil {
		return nil
	}
	return visit(Entry{b.index, *sample, file, b.line})
}
