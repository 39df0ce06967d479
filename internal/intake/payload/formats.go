package payload

import (
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// find follows a path such as "data.levels[0]". A key that itself holds a dot or a bracket is
// tried first. Each step is escaped, so that a path is never a query.
func find(node gjson.Result, path string) gjson.Result {
	path = strings.TrimPrefix(path, "$.")
	if whole := node.Get(gjson.Escape(path)); whole.Exists() {
		return whole
	}
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' || r == '[' || r == ']' }) {
		node = node.Get(gjson.Escape(strings.Trim(step, `"'`)))
	}
	return node
}

// splitJSON gives each record its own time, or else the one beside the list, or else fallback.
func (d *Decoder) splitJSON(root, fallback gjson.Result) ([]record, error) {
	if root.Type == gjson.Number {
		return nil, sensors.Refuse(sensors.Missing, "the message is a bare number; set the sensor's source.format to Number")
	}
	list := root
	if d.source.Records != "" {
		if list = find(root, d.source.Records); !list.IsArray() {
			return nil, sensors.Refuse(sensors.Missing, "the message has no list named %q", d.source.Records)
		}
	}
	entries := []gjson.Result{list}
	if list.IsArray() && !strings.HasPrefix(d.source.Value, "[") || d.source.Records != "" {
		entries = list.Array()
	}
	records := make([]record, len(entries))
	for i, entry := range entries {
		r := &records[i]
		r.field = func(path string) (gjson.Result, string) { return find(entry, path), "" }
		switch {
		case d.source.Time != "":
			if r.time = find(entry, d.source.Time); !r.time.Exists() && len(entries) == 1 {
				r.time = find(root, d.source.Time)
			}
		case fallback.Exists():
			r.time = fallback
		default:
			r.time = entry.Get("time")
		}
	}
	return records, nil
}

// splitUplink reads what a LoRaWAN server's codec has decoded.
func (d *Decoder) splitUplink(root gjson.Result, decoded, received string) ([]record, error) {
	body := root.Get(decoded)
	if !body.Exists() {
		return nil, sensors.Refuse(sensors.Missing, "the uplink has no %q; give the device a codec", decoded)
	}
	return d.splitJSON(body, root.Get(received))
}

// splitCSIJSON matches values to names by position.
func splitCSIJSON(root gjson.Result) ([]record, error) {
	names := root.Get("head.fields.#.name").Array()
	if len(names) == 0 {
		return nil, sensors.Refuse(sensors.Unreadable, "the message is not CSIJSON: it has no head.fields")
	}
	var records []record
	for _, row := range root.Get("data").Array() {
		values := row.Get("vals").Array()
		records = append(records, record{time: row.Get("time"), field: func(name string) (gjson.Result, string) {
			if i := slices.IndexFunc(names, func(n gjson.Result) bool { return n.Str == name }); i >= 0 && len(values) == len(names) {
				return values[i], ""
			}
			return gjson.Result{}, ""
		}})
	}
	return records, nil
}

// senMLRelative is the number of seconds under which a time counts from now (RFC 8428).
const senMLRelative = 1 << 28

// splitSenML resolves the base fields, and makes a record of each time at which the sensor is named.
func (d *Decoder) splitSenML(root gjson.Result) ([]record, error) {
	if !root.IsArray() {
		return nil, sensors.Refuse(sensors.Unreadable, "the message is not SenML, which is a list")
	}
	type entry struct {
		base, name, unit string
		value            gjson.Result
	}
	var baseName, baseUnit string
	var baseTime, baseValue float64
	var times []float64
	byTime := map[float64][]entry{}
	for _, item := range root.Array() {
		fields := item.Map()
		carry(fields, "bn", &baseName, gjson.Result.String)
		carry(fields, "bu", &baseUnit, gjson.Result.String)
		carry(fields, "bt", &baseTime, gjson.Result.Float)
		carry(fields, "bv", &baseValue, gjson.Result.Float)
		e := entry{baseName, fields["n"].Str, baseUnit, fields["v"]}
		carry(fields, "u", &e.unit, gjson.Result.String)
		if e.value.Type == gjson.Number {
			e.value = gjson.Result{Type: gjson.Number, Num: e.value.Num + baseValue}
		}
		at := baseTime + fields["t"].Num
		if byTime[at] = append(byTime[at], e); len(byTime[at]) == 1 {
			times = append(times, at)
		}
	}
	own := append([]string{d.source.Value}, d.source.Tilts...)
	var records []record
	for _, at := range times {
		r := record{field: func(name string) (gjson.Result, string) {
			for _, e := range byTime[at] {
				if e.value.Exists() && (e.name == name || e.base+e.name == name) {
					return e.value, e.unit
				}
			}
			return gjson.Result{}, ""
		}}
		if r.age = -time.Duration(max(at, -senMLRelative) * float64(time.Second)); at >= senMLRelative {
			r.time = gjson.Result{Type: gjson.Number, Num: at}
		}
		if slices.ContainsFunc(own, func(name string) bool { value, _ := r.field(name); return value.Exists() }) {
			records = append(records, r)
		}
	}
	return records, nil
}

func carry[T string | float64](fields map[string]gjson.Result, key string, into *T, as func(gjson.Result) T) {
	if value, ok := fields[key]; ok {
		*into = as(value)
	}
}
