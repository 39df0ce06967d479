package payload

import (
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// splitJSON gives each record its own time, or else the one beside the list, or else fallback.
func (d *Decoder) splitJSON(root *node, fallback gjson.Result) ([]record, error) {
	if root.Type == gjson.Number {
		return nil, sensors.Refuse(sensors.Missing, "the message is a bare number; set the sensor's source.format to Number")
	}
	list := root
	if d.source.Records != "" {
		if list = root.find(d.source.Records); !list.IsArray() {
			return nil, sensors.Refuse(sensors.Missing, "the message has no list named %q", d.source.Records)
		}
	}
	entries := []*node{list}
	if list.IsArray() && !strings.HasPrefix(d.source.Value, "[") || d.source.Records != "" {
		entries = entries[:0]
		for i := range list.open().items {
			entries = append(entries, &list.items[i])
		}
	}
	records := make([]record, len(entries))
	for i, entry := range entries {
		r := &records[i]
		r.field = func(path string) (gjson.Result, string) { return entry.find(path).Result, "" }
		switch {
		case d.source.Time != "":
			if r.time = entry.find(d.source.Time).Result; !r.time.Exists() && len(entries) == 1 {
				r.time = root.find(d.source.Time).Result
			}
		case fallback.Exists():
			r.time = fallback
		default:
			r.time = entry.child("time").Result
		}
	}
	return records, nil
}

// splitUplink reads what a LoRaWAN server's codec has decoded.
func (d *Decoder) splitUplink(root *node, decoded, received string) ([]record, error) {
	body := root.find(decoded)
	if !body.Exists() {
		return nil, sensors.Refuse(sensors.Missing, "the uplink has no %q; give the device a codec", decoded)
	}
	return d.splitJSON(body, root.find(received).Result)
}

// splitCSIJSON matches values to names by position.
func splitCSIJSON(root *node) ([]record, error) {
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
				return values[column].Result, ""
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
