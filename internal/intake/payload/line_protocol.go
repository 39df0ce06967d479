package payload

import (
	"fmt"
	"strings"

	"github.com/influxdata/line-protocol/v2/lineprotocol"
	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// points returns each line as a JSON record of its measurement, tags, fields and time.
func (m *Message) points() (*node, error) {
	if m.lines != nil {
		return m.lines, nil
	}
	list := &node{Result: gjson.Result{Type: gjson.JSON, Raw: "[]"}, opened: true}
	for lines := lineprotocol.NewDecoderWithBytes([]byte(m.trimmed())); lines.Next(); {
		point, err := readPoint(lines)
		if err != nil {
			return nil, sensors.Refuse(sensors.Unreadable, "the message is not line protocol: %s", excerpt(err.Error()))
		}
		list.items = append(list.items, point)
	}
	m.lines = list
	return list, nil
}

func readPoint(lines *lineprotocol.Decoder) (node, error) {
	point := node{Result: gjson.Result{Type: gjson.JSON, Raw: "{}"}, opened: true, members: map[string]*node{}}
	set := func(key, text string) {
		point.members[key] = &node{Result: gjson.Result{Type: gjson.String, Str: text, Raw: text}}
	}
	measurement, err := lines.Measurement()
	set("measurement", string(measurement))
	for key, value := []byte{}, []byte(nil); err == nil && key != nil; {
		if key, value, err = lines.NextTag(); key != nil {
			set(string(key), string(value))
		}
	}
	for key, value := []byte{}, (lineprotocol.Value{}); err == nil && key != nil; {
		if key, value, err = lines.NextField(); key != nil {
			set(string(key), fmt.Sprint(value.Interface()))
		}
	}
	if err != nil {
		return point, err
	}
	at, err := lines.TimeBytes()
	if at != nil {
		set("time", strings.TrimSpace(string(at)))
	}
	return point, err
}

// splitLines passes over the lines that are for other fields.
func (d *Decoder) splitLines(m *Message) ([]record, error) {
	points, err := m.points()
	if err != nil {
		return nil, err
	}
	records, err := d.splitJSON(points, points, gjson.Result{})
	var own []record
	for _, r := range records {
		if r.holds {
			own = append(own, r)
		}
	}
	return own, err
}
