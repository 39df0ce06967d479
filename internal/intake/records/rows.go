package records

import (
	"cmp"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// cells reads one sensor's share of a row. It keeps the first fault, and the first doubt that stops the whole.
type cells struct {
	*binding
	file         string
	row          *logfile.Row
	present      bool
	fault, doubt error
}

// raw returns a part's number as it stands, and its column if the cell is not blank.
func (c *cells) raw(part string) (float64, *column, error) {
	col := c.columns[part]
	if col == nil {
		return 0, nil, nil
	}
	value, present, err := c.row.Number(col.index)
	if !present {
		return 0, nil, sensors.Refuse(sensors.Missing, "the cell for %s is blank", c.target(part))
	}
	c.present, c.doubt = true, cmp.Or(c.doubt, col.settle(c.binding, c.file, c.row))
	return value, col, err
}

// number returns a part in the sensor's own unit. A logger's code for a failure stays as it is, to be refused.
func (c *cells) number(part string) float64 {
	value, col, err := c.raw(part)
	if c.fault = cmp.Or(c.fault, err); col != nil && !instrument.IsFailureCode(value) {
		return col.conversion.Apply(value)
	}
	return value
}

// read passes over a sensor whose cells are all blank, as when loggers share a file.
func (b *binding) read(file string, row *logfile.Row, visit func(Entry) error) error {
	if plain := b.columns[""]; row.Fault != nil || !b.takes(row) || plain != nil && row.Text(plain.index) == "" {
		return nil
	}
	c, sample := cells{binding: b, file: file, row: row}, sensors.Sample{Time: row.Time}
	switch {
	case b.sensor.Chain != nil:
		for _, node := range b.sensor.Chain.Nodes {
			if sample.Tilts = append(sample.Tilts, c.number(fmt.Sprint(node.Depth))); len(b.columns) > len(b.sensor.Chain.Nodes) {
				across := fmt.Sprint(node.Depth, "b")
				if sample.TiltsB = append(sample.TiltsB, c.number(across)); b.columns[across] == nil {
					c.doubt = fmt.Errorf("%s also needs --column HEADER=%s", b.sensor.Name, b.target(across))
				}
			}
		}
	case b.sensor.Vector != nil:
		axes, _ := parts(b.sensor)
		for _, axis := range axes {
			sample.Axes = append(sample.Axes, c.number(axis))
		}
	case b.sensor.Kind == sensors.Inclinometer:
		return b.gather(&c, visit)
	default:
		c.readValue(&sample)
	}
	if sample.Fault = c.fault; !c.present || c.doubt != nil {
		return c.doubt
	}
	return visit(Entry{b.index, sample, file, row.Line})
}

// readValue leaves the conversion to the sensor, which stores what was sent beside what it made of it.
func (c *cells) readValue(sample *sensors.Sample) {
	var col *column
	sample.Value, col, c.fault = c.raw("")
	if sample.Unit = col.stated; c.fault != nil {
		if instrument.ReadText(c.sensor, c.row.Text(col.index), func(text string) (float64, error) { return c.row.Parse(col.index, text) }, sample) {
			c.fault = nil
		}
	}
	if len(c.columns) == 1 || sample.Dry {
		return
	}
	fault, present := c.fault, c.present
	if sample.Temperature = new(c.number("temperature")); c.sensor.Kind == sensors.RainGauge { // rain counts without it
		if c.fault != nil {
			sample.Temperature = nil
		}
		c.fault, c.present = fault, present
	}
}

// gather joins rows of one time, a row to each depth, into a profile or a survey.
func (b *binding) gather(c *cells, visit func(Entry) error) error {
	if b.gathered != nil && !b.gathered.Time.Equal(c.row.Time) {
		if err := b.flush(c.file, visit); err != nil {
			return err
		}
	}
	depth := math.Round(c.number("depth")*1e6) / 1e6
	probe := sensors.ProbeReading{Depth: depth, A0: c.number("a0"), A180: c.number("a180"), B0: c.number("b0"), B180: c.number("b180")}
	moved := sensors.Displacement{Depth: depth, A: c.number("a"), B: c.number("b")}
	if !c.present || c.doubt != nil {
		return c.doubt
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
