package payload

import (
	"cmp"
	"slices"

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
