package payload

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/sensors"
)

// errForOthers is no fault: the message is another node's.
var errForOthers = errors.New("the message is for another sensor")

// selects says whether a record is this sensor's. Each path is looked for in it, and then in what holds it.
func (d *Decoder) selects(scopes ...*node) (bool, error) {
	for _, path := range slices.Sorted(maps.Keys(d.source.Where)) {
		i := slices.IndexFunc(scopes, func(n *node) bool { return n.find(path).Exists() })
		if i < 0 {
			return false, sensors.Refuse(sensors.Missing, "the message has no %q to say whose it is", path)
		} else if !sameValue(scopes[i].find(path).String(), d.source.Where[path]) {
			return false, nil
		}
	}
	return true, nil
}

func sameValue(a, b string) bool {
	return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b))
}

// splitUplink reads what a LoRaWAN server's codec has decoded.
func (d *Decoder) splitUplink(root *node, decoded, received string) ([]record, error) {
	body := root.find(decoded)
	if !body.Exists() {
		if mine, err := d.selects(root); !mine && err == nil {
			return nil, errForOthers
		}
		return nil, sensors.Refuse(sensors.Missing, "the uplink has no %q; give the device a codec", decoded)
	}
	return d.splitJSON(body, root, root.find(received).Result)
}

func itemsOf(list *node) (items []*node) {
	for i := range list.open().items {
		items = append(items, &list.items[i])
	}
	return items
}

// entries returns the records of a message: those of its list or else itself, and those of its history.
func (d *Decoder) entries(body *node) ([]*node, error) {
	if body.Type == gjson.Number {
		return nil, sensors.Refuse(sensors.Missing, "the message is a bare number; set the sensor's source.format to Number")
	}
	history := slices.DeleteFunc(itemsOf(body.find(cmp.Or(d.source.History, "history"))), func(n *node) bool { return !d.holdsValue(n) })
	switch list := body.find(d.source.Records); {
	case d.source.Records == cmp.Or(d.source.History, "history") && list.IsArray():
		return itemsOf(list), nil
	case d.source.Records != "" && !list.IsArray() && len(history) == 0:
		return nil, sensors.Refuse(sensors.Missing, "the message has no list named %q", d.source.Records)
	case d.source.Records != "" || body.IsArray() && !strings.HasPrefix(d.source.Value, "["):
		return append(history, itemsOf(list)...), nil
	case len(history) > 0 && !d.holdsValue(body):
		return history, nil
	}
	return append(history, body), nil
}

func (d *Decoder) holdsValue(entry *node) bool { return entry.find(d.chiefPath()).Exists() }

// chiefPath is that of the value, or of the first of several.
func (d *Decoder) chiefPath() string {
	return cmp.Or(append(slices.Clip(d.source.Parts), d.source.Value)...)
}

// splitJSON gives each record its own time. A message with one record may have that further out, or in fallback.
func (d *Decoder) splitJSON(body, root *node, fallback gjson.Result) (records []record, err error) {
	entries, err := d.entries(body)
	if mine, missing := d.selects(body, root); err != nil && !mine && missing == nil {
		return nil, errForOthers
	}
	others := false
	for _, entry := range entries {
		mine, missing := d.selects(entry, body, root)
		if others, err = others || !mine && missing == nil, cmp.Or(err, missing); !mine {
			continue
		}
		r := record{field: func(path string) (gjson.Result, string) { return d.valueAt(entry, body, path) }, holds: d.holdsValue(entry)}
		if d.source.Time != "" {
			r.time = entry.find(d.source.Time).Result
		} else if r.time = timeIn(parentOf(entry, d.chiefPath())); !r.time.Exists() {
			r.time = timeIn(entry)
		}
		records = append(records, r)
	}
	if len(records) == 0 && others {
		return nil, errForOthers
	} else if len(records) == 0 {
		return nil, err
	}
	undated := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.time.Exists() || !r.holds })
	if len(undated) > 1 {
		return nil, sensors.Refuse(sensors.BadTime, "%d records have no time of their own; set the sensor's source.time, or source.where if they are other sensors'", len(undated))
	}
	outer := timeIn(body)
	if d.source.Time != "" {
		outer = body.find(d.source.Time).Result
	}
	for i := 0; !outer.Exists() && d.source.Time == "" && i < len(annexes); i++ {
		outer = timeIn(body.child(annexes[i]))
	}
	if !outer.Exists() && d.source.Time == "" {
		outer = fallback
	}
	for i := range records {
		if !records[i].time.Exists() {
			records[i].time = outer
		}
	}
	return records, nil
}

// parentOf returns the object that holds what a path leads to.
func parentOf(entry *node, path string) *node {
	if end := strings.LastIndexAny(path, ".["); end > 0 && !entry.child(path).Exists() {
		return entry.find(path[:end])
	}
	return entry
}

// annexes are the objects in which messages describe their values.
var annexes = []string{"meta", "metadata", "header", "attributes", "tags"}

// timeKeys are in the order of trust: when it was measured comes before when it was received.
var timeKeys = strings.Fields(`time sourcetimestamp timestamp ts datetime readtimestamp readtime measuredat measurementtime sampledat sampletime observedat observationtime
	recordedat timeutc utc timestampms epoch unixtime unix date dt t lastseen lastupdated lastupdate updatedat
	servertimestamp createdat receivedat`)

var (
	keyMarks  = strings.NewReplacer("_", "", "-", "", "@", "", " ", "")
	timeOfDay = regexp.MustCompile(`^\d\d?:\d\d`)
)

// timeIn finds a record's time under any usual key. But for "time", a key whose value could be no time, such as an uptime, is passed over.
func timeIn(entry *node) (found gjson.Result) {
	best, date := len(timeKeys), ""
	for key, member := range entry.open().members {
		plain := keyMarks.Replace(strings.ToLower(key))
		if plain == "date" {
			date = member.Str
		}
		rank := slices.Index(timeKeys, plain)
		if key == "time" {
			rank = -2
		}
		if rank != -1 && (rank < best || rank == best && member.Raw < found.Raw) && member.Type != gjson.Null && (key == "time" || couldBeTime(member.String())) {
			best, found = rank, member.Result
		}
	}
	if date != "" && timeOfDay.MatchString(found.Str) {
		found.Str = date + " " + found.Str
	}
	return found
}

func couldBeTime(text string) bool {
	if n, err := strconv.ParseFloat(text, 64); err == nil {
		_, ok := stamp.Epoch(n)
		return ok
	}
	_, ok := stamp.Parse(text)
	return ok || timeOfDay.MatchString(text) || len(text) > 9 && strings.Count(text, ":") > 0
}

// valueAt returns what a path leads to, with the unit that is stated in its name or beside it. An object stands for its value.
func (d *Decoder) valueAt(entry, body *node, path string) (gjson.Result, string) {
	value, parent := entry.find(path), parentOf(entry, path)
	key := strings.TrimRight(path, "]")
	if !entry.child(path).Exists() {
		key = key[strings.LastIndexAny(key, ".[")+1:]
	}
	if inner := value.child("value"); value.IsObject() && inner.Exists() {
		value, parent, key = inner, value, "value"
	}
	for _, beside := range []*node{parent.child(key + "_unit"), parent.child(key + "_units"), parent.child(key + "Unit"), parent.child("units").child(key), body.child("units").child(key)} {
		if beside.Type == gjson.String {
			return value.Result, beside.Str
		}
	}
	if named := d.unitIn(path); named != "" {
		return value.Result, named
	}
	// A bare "unit" is the chief value's, unless it has one of its own.
	scopes := slices.Compact([]*node{parent, entry, body})
	for _, name := range annexes {
		if annex := body.child(name); annex.Exists() {
			scopes = append(scopes, annex)
		}
	}
	for i, scope := range scopes {
		if unit := d.unitAmong(scope, path == d.source.Temperature, i == 0 && key == "value"); unit != "" {
			return value.Result, unit
		}
	}
	return value.Result, ""
}

var unitKey = regexp.MustCompile(`^(?:(?:eng(?:ineering)?|measurement)?(?:units?|uom)(?:ofmeasure(?:ment)?|symbol|name|code)?|(pressure|temp(?:erature)?|length|level|distance)units?)$`)

// unitAmong finds a member such as "unit", or one such as "PressureUnit" that speaks for all values of its kind.
// alone says that the value is the object's only one.
func (d *Decoder) unitAmong(scope *node, temperature, alone bool) (found string) {
	for key, member := range scope.open().members {
		if member.Type != gjson.String || !strings.ContainsAny(key, "uU") || isLabel(member.Str) {
			continue
		}
		match := unitKey.FindStringSubmatch(keyMarks.Replace(strings.ToLower(key)))
		stated, _ := units.Parse(member.Str)
		own, _ := units.Parse(d.sensor.Takes())
		if temperature {
			own.Dimension = units.Temperature
		}
		switch {
		case match == nil:
		case match[1] == "" && (!temperature || alone), match[1] != "" && stated.Dimension == own.Dimension && !scope.child(match[1]).Exists():
			found = max(found, member.Str)
		}
	}
	return found
}

// isLabel says that a "unit" is a logger's name.
func isLabel(text string) bool {
	_, known := units.Parse(text)
	return !known && strings.ContainsAny(text, "0123456789") && !strings.ContainsAny(text, "/ ")
}

// unitIn returns the unit that a key's name states, if it is one that is known.
func (d *Decoder) unitIn(path string) string {
	return d.named[path]
}
