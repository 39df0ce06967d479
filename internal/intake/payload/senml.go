package payload

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// senMLRelative is the number of seconds under which a time counts from now (RFC 8428).
const senMLRelative = 1 << 28

// senMLInstant holds the values of one time, by both their short and their full names.
type senMLInstant struct {
	at     float64
	values map[string]senMLValue
}

type senMLValue struct {
	// base is the value of a record that has no other, and sum the value's integral over time.
	value, base, sum gjson.Result
	unit             string
	// heading marks a record of base fields alone, which is no value if others follow under its name.
	heading bool
}

// resolveSenML carries the base fields forward, and groups the values by time.
func resolveSenML(root *node) (instants []senMLInstant) {
	bases, places := map[string]gjson.Result{}, map[float64]int{}
	for _, item := range root.Array() {
		fields := item.Map()
		for _, key := range []string{"bn", "bu", "bt", "bv", "bs"} {
			if value, given := fields[key]; given {
				bases[key] = value
			}
		}
		v := senMLValue{value: plus(fields["v"], bases["bv"]), sum: plus(fields["s"], bases["bs"]), unit: cmp.Or(fields["u"].Str, bases["bu"].Str)}
		if !slices.ContainsFunc([]string{"v", "s", "vs", "vb", "vd"}, func(key string) bool { return fields[key].Exists() }) {
			v.base, v.heading = bases["bv"], !fields["n"].Exists() && !fields["t"].Exists()
		}
		at := bases["bt"].Float() + fields["t"].Num
		if _, known := places[at]; !known {
			places[at], instants = len(instants), append(instants, senMLInstant{at, map[string]senMLValue{}})
		}
		for _, name := range []string{fields["n"].Str, bases["bn"].Str + fields["n"].Str} {
			if values := instants[places[at]].values; !values[name].value.Exists() && !values[name].sum.Exists() {
				values[name] = v
			}
		}
	}
	return instants
}

func plus(value, base gjson.Result) gjson.Result {
	if value.Type != gjson.Number {
		return value
	}
	return gjson.Result{Type: gjson.Number, Num: value.Num + base.Float()}
}

// senMLField returns a value and its unit. A sum is in the unit times seconds, so it is a reading only for a
// running total, or where the unit is a rate.
func (d *Decoder) senMLField(v senMLValue) (gjson.Result, string) {
	amount, isRate := strings.CutSuffix(v.unit, "/s")
	switch {
	case v.sum.Exists() && (d.source.Total || isRate && d.sensor.Kind != sensors.RainGauge):
		return v.sum, amount
	case v.value.Exists():
		return v.value, v.unit
	case v.sum.Exists():
		return gjson.Result{Type: gjson.String, Str: "a sum, which needs a cumulative gauge"}, ""
	}
	return v.base, v.unit
}

// splitSenML makes a record of each time at which the sensor is named.
func (d *Decoder) splitSenML(m *Message) ([]record, error) {
	if !m.root.IsArray() {
		return nil, sensors.Refuse(sensors.Unreadable, "the message is not SenML, which is a list")
	}
	if m.senML == nil {
		m.senML = resolveSenML(m.root)
	}
	own := append([]string{d.source.Value}, d.source.Parts...)
	named := func(instant senMLInstant, as func(senMLValue) bool) bool {
		return slices.ContainsFunc(own, func(name string) bool { return as(instant.values[name]) })
	}
	given := func(v senMLValue) bool { return v.value.Exists() || v.sum.Exists() }
	anyGiven := slices.ContainsFunc(m.senML, func(instant senMLInstant) bool { return named(instant, given) })
	var records []record
	for _, instant := range m.senML {
		if !named(instant, func(v senMLValue) bool { return given(v) || v.base.Exists() && (!v.heading || !anyGiven) }) {
			continue
		}
		r := record{field: func(name string) (gjson.Result, string) { return d.senMLField(instant.values[name]) }}
		if r.age = -time.Duration(max(instant.at, -senMLRelative) * float64(time.Second)); instant.at >= senMLRelative {
			r.time = gjson.Result{Type: gjson.Number, Num: instant.at}
		}
		records = append(records, r)
	}
	return records, nil
}
