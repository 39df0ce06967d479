package payload

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// numbers reads one field after another, and keeps the first fault.
type numbers struct{ err error }

// required reads a JSON number, or one that a logger has put in quotes. A missing one is not zero.
func (n *numbers) required(field gjson.Result, name string) float64 {
	if field.Type == gjson.Number {
		return field.Num
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(field.Str), 64)
	switch {
	case err == nil || n.err != nil:
	case field.Type == gjson.Null:
		n.err = sensors.Refuse(sensors.Missing, "the message has no %q", name)
	default:
		n.err = sensors.Refuse(sensors.Unreadable, "%q is %s, not a number", name, excerpt(field.String()))
	}
	return value
}

func (n *numbers) in(entry gjson.Result, name string) float64 {
	return n.required(entry.Get(name), name)
}

func (n *numbers) optional(entry gjson.Result, name string) float64 {
	if entry.Get(name).Type == gjson.Null {
		return 0
	}
	return n.in(entry, name)
}

// read fills in all of a sample but its time.
func (d *Decoder) read(r record, s *sensors.Sample) error {
	var n numbers
	value, unit := r.field(d.source.Value)
	switch {
	case d.sensor.Chain != nil:
		for _, name := range d.source.Parts {
			tilt, _ := r.field(name)
			s.Tilts = append(s.Tilts, n.required(tilt, name))
		}
		if first, _ := r.field("tiltsB[0]"); first.Exists() || cmp.Or(d.source.TiltsB...) != "" {
			for i, name := range d.source.TiltsB {
				name = cmp.Or(name, fmt.Sprintf("tiltsB[%d]", i))
				tilt, _ := r.field(name)
				s.TiltsB = append(s.TiltsB, n.required(tilt, name))
			}
		}
	case d.sensor.Vector != nil:
		for _, name := range d.source.Parts {
			axis, unit := r.field(name)
			if s.Axes != nil && unit != s.Unit && n.err == nil && axis.Exists() {
				return sensors.Refuse(sensors.Unreadable, "%q is in %s, and the axis before it in %s", name, excerpt(unit), excerpt(s.Unit))
			}
			s.Axes, s.Unit = append(s.Axes, n.required(axis, name)), unit
		}
	case d.sensor.Kind != sensors.Inclinometer:
		if s.Value, s.Unit = n.required(value, d.source.Value), unit; d.needsTemperature() {
			temperature, _ := r.field(d.source.Temperature)
			s.Temperature = new(n.required(temperature, d.source.Temperature))
		}
	case !value.IsArray():
		return sensors.Refuse(sensors.Missing, "the message has no list named %q", d.source.Value)
	case d.sensor.Probe != nil:
		for _, e := range value.Array() {
			s.Survey = append(s.Survey, sensors.ProbeReading{
				Depth: n.in(e, "depth"), A0: n.in(e, "a0"), A180: n.in(e, "a180"), B0: n.optional(e, "b0"), B180: n.optional(e, "b180"),
			})
		}
	default:
		for _, e := range value.Array() {
			s.Profile = append(s.Profile, sensors.Displacement{Depth: n.in(e, "depth"), A: n.in(e, "a"), B: n.optional(e, "b")})
		}
	}
	return n.err
}
