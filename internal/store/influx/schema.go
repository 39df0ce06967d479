package influx

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"github.com/slopewatch/slopewatch/sensors"
)

// schemaVersion is written with every point, as the field "schema".
const schemaVersion = 1.0

// Slope names the slope that a record belongs to.
type Slope struct {
	Namespace string `json:"namespace"`
	Name      string `json:"name"`
}

// Record is one thing to store. Its JSON is stored in the spool.
type Record struct {
	Slope   Slope            `json:"slope"`
	Reading *sensors.Reading `json:"reading,omitempty"`
	Verdict *Verdict         `json:"verdict,omitempty"`
	// Flag is a reading that is already stored, for its Suspect alone.
	Flag    *sensors.Reading `json:"flag,omitempty"`
	Refused *Refused         `json:"refused,omitempty"`
	Entry   *Entry           `json:"entry,omitempty"`
}

func (s Slope) point(measurement string) *write.Point {
	return write.NewPointWithMeasurement(measurement).AddTag("namespace", s.Namespace).AddTag("slope", s.Name).AddField("schema", schemaVersion)
}

// appendPoints writes every number as a float64, since a field keeps the type that it first had.
func (r Record) appendPoints(points []*write.Point) []*write.Point {
	if r.Reading != nil {
		points = r.appendReading(points)
	}
	if r.Verdict != nil {
		points = r.appendVerdict(points)
	}
	if r.Flag != nil {
		points = r.appendFlag(points)
	}
	if r.Refused != nil {
		points = append(points, r.refusedPoint())
	}
	if r.Entry != nil {
		points = append(points, r.entryPoint())
	}
	return points
}

func (r Record) appendReading(points []*write.Point) []*write.Point {
	reading := r.Reading
	point := func() *write.Point {
		p := r.Slope.point(string(reading.Kind)).AddTag("sensor", reading.Sensor).AddField("unit", reading.Unit).SetTime(reading.Time)
		if reading.Imported {
			p.AddField("imported", 1.0)
		}
		if reading.Dry {
			p.AddField("dry", 1.0)
		}
		if reading.Undated {
			p.AddField("undated", 1.0)
		}
		if reading.Calibration != 0 {
			p.AddField("calibration", float64(reading.Calibration))
		}
		if reading.RawUnit != "" {
			p.AddField("raw_unit", reading.RawUnit)
		}
		return p
	}
	if reading.Kind != sensors.Inclinometer {
		value := &reading.Value
		if reading.RawOnly {
			value = nil
		}
		p := point()
		for i, name := range reading.Kind.Axes(len(reading.Axes)) {
			if p.AddField(name, reading.Axes[i]); reading.RawAxes != nil {
				p.AddField("raw_"+name, reading.RawAxes[i])
			}
		}
		return append(points, withFields(p, []string{"value", "raw", "temperature", "ohms", "air"}, value, reading.Raw, reading.Temperature, reading.Ohms, reading.Air))
	}
	// Points with the same tags and time overwrite each other, so the depth is a tag.
	for _, d := range reading.Profile {
		p := withFields(atDepth(point(), d), []string{"a", "b", "tilt", "tilt_b", "raw", "raw_b"}, &d.A, &d.B, d.Tilt, d.TiltB, d.Raw, d.RawB)
		if raw := d.Probe; raw != nil {
			withFields(p, []string{"a0", "a180", "b0", "b180"}, &raw.A0, &raw.A180, &raw.B0, &raw.B180)
		}
		points = append(points, p)
	}
	return points
}

func atDepth(p *write.Point, d sensors.Displacement) *write.Point {
	return p.AddTag("depth", strconv.FormatFloat(d.Depth, 'f', -1, 64))
}

// appendFlag adds a field to the reading's own points. An empty one takes a flag back.
func (r Record) appendFlag(points []*write.Point) []*write.Point {
	point := func() *write.Point {
		return r.Slope.point(string(r.Flag.Kind)).AddTag("sensor", r.Flag.Sensor).AddField("suspect", r.Flag.Suspect).SetTime(r.Flag.Time)
	}
	if r.Flag.Kind != sensors.Inclinometer {
		return append(points, point())
	}
	for _, d := range r.Flag.Profile {
		points = append(points, atDepth(point(), d))
	}
	return points
}

func withFields(p *write.Point, names []string, values ...*float64) *write.Point {
	for i, value := range values {
		if value != nil {
			p.AddField(names[i], *value)
		}
	}
	return p
}

// axes returns those of a vector that a row has.
func (r row) axes(kind sensors.Kind, prefix string) (values []float64) {
	if !kind.Moves() || kind == sensors.Extensometer {
		return nil
	}
	for _, name := range []string{"distance", "east", "north", "up", "x", "y"} {
		if v := r.number(prefix + name); v != nil {
			values = append(values, *v)
		}
	}
	return values
}

// readingsOf gathers rows into readings, oldest first.
func readingsOf(kind sensors.Kind, rows []row) []sensors.Reading {
	slices.SortStableFunc(rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.tags["sensor"], b.tags["sensor"]))
	})
	var readings []sensors.Reading
	for _, row := range rows {
		r := sensors.Reading{Sensor: row.tags["sensor"], Kind: kind, Time: row.at(), Unit: row.text("unit"), Imported: row.number("imported") != nil}
		r.Undated, r.Calibration, r.RawUnit, r.Suspect = row.number("undated") != nil, uint32(row.field("calibration").Num), row.text("raw_unit"), row.text("suspect")
		if kind != sensors.Inclinometer {
			r.Value, r.RawOnly = row.field("value").Num, row.number("value") == nil
			r.Dry = row.number("dry") != nil
			r.Axes, r.RawAxes = row.axes(kind, ""), row.axes(kind, "raw_")
			if r.Raw, r.Temperature, r.Ohms, r.Air = row.number("raw"), row.number("temperature"), row.number("ohms"), row.number("air"); !r.RawOnly || r.Raw != nil {
				readings = append(readings, r)
			}
			continue
		}
		depth, err := strconv.ParseFloat(row.tags["depth"], 64)
		a, b := row.number("a"), cmp.Or(row.number("b"), new(0.0))
		if err != nil || a == nil {
			continue
		}
		if n := len(readings) - 1; n < 0 || readings[n].Sensor != r.Sensor || !readings[n].Time.Equal(r.Time) {
			readings = append(readings, r)
		}
		last := &readings[len(readings)-1]
		d := sensors.Displacement{Depth: depth, A: *a, B: *b, Tilt: row.number("tilt"), TiltB: row.number("tilt_b"), Raw: row.number("raw"), RawB: row.number("raw_b")}
		if row.number("a0") != nil {
			d.Probe = &sensors.ProbeReading{Depth: depth, A0: row.field("a0").Num, A180: row.field("a180").Num, B0: row.field("b0").Num, B180: row.field("b180").Num}
		}
		last.Profile = append(last.Profile, d)
	}
	for i := range readings {
		if r := &readings[i]; r.Profile != nil {
			slices.SortFunc(r.Profile, func(a, b sensors.Displacement) int { return cmp.Compare(a.Depth, b.Depth) })
			r.Value = sensors.Greatest(r.Profile)
		}
	}
	return readings
}
