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
	return points
}

func (r Record) appendReading(points []*write.Point) []*write.Point {
	reading := r.Reading
	point := func() *write.Point {
		p := r.Slope.point(string(reading.Kind)).AddTag("sensor", reading.Sensor).AddField("unit", reading.Unit).SetTime(reading.Time)
		if reading.Imported {
			p.AddField("imported", 1.0)
		}
		return p
	}
	if reading.Kind != sensors.Inclinometer {
		value := &reading.Value
		if reading.RawOnly {
			value = nil
		}
		return append(points, withFields(point(), []string{"value", "raw", "temperature", "air"}, value, reading.Raw, reading.Temperature, reading.Air))
	}
	// Points with the same tags and time overwrite each other, so the depth is a tag.
	for _, d := range reading.Profile {
		p := withFields(point().AddTag("depth", strconv.FormatFloat(d.Depth, 'f', -1, 64)), []string{"a", "b", "tilt"}, &d.A, &d.B, d.Tilt)
		if raw := d.Probe; raw != nil {
			withFields(p, []string{"a0", "a180", "b0", "b180"}, &raw.A0, &raw.A180, &raw.B0, &raw.B180)
		}
		points = append(points, p)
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

// readingsOf gathers rows into readings, oldest first.
func readingsOf(kind sensors.Kind, rows []row) []sensors.Reading {
	slices.SortStableFunc(rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.tags["sensor"], b.tags["sensor"]))
	})
	var readings []sensors.Reading
	for _, row := range rows {
		r := sensors.Reading{Sensor: row.tags["sensor"], Kind: kind, Time: row.at(), Unit: row.text("unit"), Imported: row.number("imported") != nil}
		if kind != sensors.Inclinometer {
			if value := row.number("value"); value != nil {
				r.Value, r.Raw, r.Temperature, r.Air = *value, row.number("raw"), row.number("temperature"), row.number("air")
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
		last.Profile = append(last.Profile, sensors.Displacement{Depth: depth, A: *a, B: *b})
	}
	for i := range readings {
		if r := &readings[i]; r.Profile != nil {
			slices.SortFunc(r.Profile, func(a, b sensors.Displacement) int { return cmp.Compare(a.Depth, b.Depth) })
			r.Value = sensors.Greatest(r.Profile)
		}
	}
	return readings
}
