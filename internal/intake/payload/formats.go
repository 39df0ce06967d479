package payload

import (
	"cmp"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// splitCSIJSON matches values to names by position.
func (d *Decoder) splitCSIJSON(root *node) ([]record, error) {
	if mine, err := d.selects(root); !mine {
		return nil, cmp.Or(err, errForOthers)
	}
	fields := root.find("head.fields").open().items
	if len(fields) == 0 {
		return nil, sensors.Refuse(sensors.Unreadable, "the message is not CSIJSON: it has no head.fields")
	}
	columns := map[string]int{}
	for i := range slices.Backward(fields) {
		columns[fields[i].child("name").Str] = i
	}
	rows := root.child("data").open().items
	records := make([]record, len(rows))
	for i := range rows {
		values := rows[i].child("vals").open().items
		records[i] = record{time: rows[i].child("time").Result, field: func(name string) (gjson.Result, string) {
			if column, named := columns[name]; named && len(values) == len(fields) {
				return values[column].Result, cmp.Or(fields[column].child("units").Str, d.unitIn(name))
			}
			return gjson.Result{}, ""
		}}
	}
	return records, nil
}

// senMLRelative is the number of seconds under which a time counts from now (RFC 8428).
const senMLRelative = 1 << 28

// senMLInstant holds the values of one time, by both their short and their full names.
type senMLInstant struct {
	at     float64
	values map[string]senMLValue
}

type senMLValue struct {
	value gjson.Result
	unit  string
}

// resolveSenML carries the base fields forward, and groups the values by time.
func resolveSenML(root *node) (instants []senMLInstant) {
	var baseName, baseUnit string
	var baseTime, baseValue float64
	places := map[float64]int{}
	for _, item := range root.Array() {
		fields := item.Map()
		carry(fields, "bn", &baseName, gjson.Result.String)
		carry(fields, "bu", &baseUnit, gjson.Result.String)
		carry(fields, "bt", &baseTime, gjson.Result.Float)
		carry(fields, "bv", &baseValue, gjson.Result.Float)
		v := senMLValue{fields["v"], baseUnit}
		carry(fields, "u", &v.unit, gjson.Result.String)
		if v.value.Type == gjson.Number {
			v.value = gjson.Result{Type: gjson.Number, Num: v.value.Num + baseValue}
		}
		at := baseTime + fields["t"].Num
		if _, known := places[at]; !known {
			places[at], instants = len(instants), append(instants, senMLInstant{at, map[string]senMLValue{}})
		}
		for _, name := range []string{fields["n"].Str, baseName + fields["n"].Str} {
			if values := instants[places[at]].values; !values[name].value.Exists() {
				values[name] = v
			}
		}
	}
	return instants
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
	var records []record
	for _, instant := range m.senML {
		if !slices.ContainsFunc(own, func(name string) bool { return instant.values[name].value.Exists() }) {
			continue
		}
		r := record{field: func(name string) (gjson.Result, string) { return instant.values[name].value, instant.values[name].unit }}
		if r.age = -time.Duration(max(instant.at, -senMLRelative) * float64(time.Second)); instant.at >= senMLRelative {
			r.time = gjson.Result{Type: gjson.Number, Num: instant.at}
		}
		records = append(records, r)
	}
	return records, nil
}

func carry[T string | float64](fields map[string]gjson.Result, key string, into *T, as func(gjson.Result) T) {
	if value, ok := fields[key]; ok {
		*into = as(value)
	}
}
