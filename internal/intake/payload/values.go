package payload

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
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

// converted reads a value that no sample has a unit for, and brings it into its own.
func (n *numbers) converted(field gjson.Result, name, stated, own string, scale float64) float64 {
	value := n.required(field, name)
	conversion, err := units.Between(stated, own, cmp.Or(scale, 1))
	if err != nil && n.err == nil {
		n.err = sensors.Refuse(sensors.Unreadable, "%q: %v; the sensor's source.unit settles that", name, err)
	}
	return conversion.Apply(value)
}

// read fills in all of a sample but its time.
func (d *Decoder) read(r record, s *sensors.Sample) error {
	var n numbers
	field := func(name string) (gjson.Result, string) {
		value, unit := r.field(name)
		if unit = cmp.Or(d.source.Unit, unit); !units.Says(unit) {
			unit = ""
		}
		return value, unit
	}
	part := func(name string) float64 {
		value, unit := field(name)
		return n.converted(value, name, unit, d.sensor.Takes(), d.sensor.Scale)
	}
	value, unit := field(d.source.Value)
	switch {
	case d.sensor.Chain != nil:
		for _, name := range d.source.Parts {
			s.Tilts = append(s.Tilts, part(name))
		}
		if first, _ := r.field("tiltsB[0]"); first.Exists() || cmp.Or(d.source.TiltsB...) != "" {
			for i, name := range d.source.TiltsB {
				s.TiltsB = append(s.TiltsB, part(cmp.Or(name, fmt.Sprintf("tiltsB[%d]", i))))
			}
		}
	case d.sensor.Vector != nil:
		for _, name := range d.source.Parts {
			s.Axes = append(s.Axes, part(name))
		}
	case d.sensor.Kind != sensors.Inclinometer:
		return d.readValue(r, value, unit, s)
	case !value.IsArray():
		return sensors.Refuse(sensors.Missing, "the message has no list named %q", d.source.Value)
	case d.sensor.Probe != nil:
		for _, e := range value.Array() {
			s.Survey = append(s.Survey, sensors.ProbeReading{
				Depth: n.in(e, "depth"), A0: n.in(e, "a0"), A180: n.in(e, "a180"), B0: n.optional(e, "b0"), B180: n.optional(e, "b180"),
			})
		}
	default:
		size := n.converted(gjson.Result{Type: gjson.Number, Num: 1}, d.source.Value, unit, d.sensor.Unit, d.sensor.Scale)
		for _, e := range value.Array() {
			s.Profile = append(s.Profile, sensors.Displacement{Depth: n.in(e, "depth"), A: size * n.in(e, "a"), B: size * n.optional(e, "b")})
		}
	}
	return n.err
}

func (d *Decoder) readValue(r record, value gjson.Result, unit string, s *sensors.Sample) error {
	var n numbers
	s.Value, s.Unit = n.required(value, d.source.Value), unit
	if n.err != nil && instrument.ReadText(d.sensor, value.Str, func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }, s) {
		n.err, s.Unit = nil, cmp.Or(d.source.Unit, s.Unit)
	}
	if d.needsTemperature() && !s.Dry {
		temperature, unit := r.field(d.source.Temperature)
		s.Temperature = new(n.converted(temperature, d.source.Temperature, unit, map[bool]string{true: "ohm", false: "°C"}[d.sensor.Wire.Ohms], 1))
	}
	if d.air {
		var apart numbers // the rain counts without it
		temperature, unit := r.field(d.source.Temperature)
		if celsius := apart.converted(temperature, d.source.Temperature, unit, "°C", 1); apart.err == nil {
			s.Temperature = &celsius
		}
	}
	return n.err
}
