package simulator

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
)

// entry is an instrument's place in a spec. It is found by reflection, so a new kind of instrument is found too.
type entry struct {
	listName string
	list     reflect.Value
	index    int
}

func (e entry) value() reflect.Value { return e.list.Index(e.index) }

func (e entry) sensor() *v1alpha1.Sensor {
	return e.value().FieldByName("Sensor").Addr().Interface().(*v1alpha1.Sensor)
}

// entryOf finds an instrument under its first name or a later one.
func entryOf(spec *v1alpha1.SlopeSpec, name string) (entry, bool) {
	for field, list := range reflect.ValueOf(spec).Elem().Fields() {
		if list.Kind() != reflect.Slice || !isInstrument(list.Type().Elem()) {
			continue
		}
		for index := range list.Len() {
			candidate := entry{listName: jsonName(field), list: list, index: index}
			if firstName(string(candidate.sensor().Name)) == name {
				return candidate, true
			}
		}
	}
	return entry{}, false
}

func isInstrument(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	field, found := t.FieldByName("Sensor")
	return found && field.Type == reflect.TypeFor[v1alpha1.Sensor]()
}

// definitionOf is all that a spec says of an instrument, as JSON. It is empty for one that is not there.
func definitionOf(spec *v1alpha1.SlopeSpec, name string) string {
	found, exists := entryOf(spec, name)
	if !exists {
		return ""
	}
	return string(toJSON(found.value().Interface()))
}

func toJSON[T any](value T) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("a %T cannot be written as JSON: %v", value, err))
	}
	return text
}

// route says how an instrument's messages reach the product under a spec.
type route struct {
	// name is empty for an instrument that was removed.
	name string
	// topic is empty while the spec listens to the true instrument.
	topic string
}

func (s *Scenario) routesUnder(spec *v1alpha1.SlopeSpec) map[string]route {
	routes := map[string]route{}
	for _, i := range s.Instruments {
		found, exists := entryOf(spec, i.Name)
		if !exists {
			continue
		}
		sensor := found.sensor()
		r := route{name: string(sensor.Name)}
		if sensor.Source != nil {
			r.topic = sensor.Source.Topic
		}
		routes[i.Name] = r
	}
	return routes
}

// editInstrument returns a copy of a spec with one edit, and a note of what it changed.
func (s *Scenario) editInstrument(before *v1alpha1.SlopeSpec, edit incident) (*v1alpha1.SlopeSpec, string) {
	spec := before.DeepCopy()
	found, exists := entryOf(spec, edit.Target)
	if !exists {
		return spec, ""
	}
	switch edit.Kind {
	case removed:
		rest := found.list.Slice(found.index+1, found.list.Len())
		found.list.Set(reflect.AppendSlice(found.list.Slice(0, found.index), rest))
	case renamed:
		found.sensor().Name = v1alpha1.SensorName(edit.Target + renamedSuffix)
	case outOfService:
		found.sensor().OutOfService = true
	case rewired:
		found.sensor().Source = &v1alpha1.Source{Topic: "site/elsewhere/" + edit.Target}
	case trimmed:
		found.sensor().Scale = new(scaleOf(found.sensor()) * trim)
	case editsField:
		return s.editField(before, edit)
	}
	return spec, ""
}

// trim multiplies a scale, and changes no reading by enough to matter.
const trim = 1.001

func scaleOf(sensor *v1alpha1.Sensor) float64 {
	if sensor.Scale == nil {
		return 1
	}
	return *sensor.Scale
}

// isTrimmed says that two specs have an instrument alike, but for a trim or two of its scale.
func isTrimmed(before, after *v1alpha1.SlopeSpec, name string) bool {
	after = after.DeepCopy()
	was, existed := entryOf(before, name)
	now, exists := entryOf(after, name)
	if !existed || !exists {
		return false
	}
	change := scaleOf(now.sensor())/scaleOf(was.sensor()) - 1
	now.sensor().Scale = was.sensor().Scale
	return math.Abs(change) < 3*(trim-1) && definitionOf(before, name) == definitionOf(after, name)
}

// editField changes some field of an instrument to a value that the API server would admit. The value
// may still make no sense for the slope.
func (s *Scenario) editField(before *v1alpha1.SlopeSpec, edit incident) (*v1alpha1.SlopeSpec, string) {
	const attempts = 8
	changer := mutator{random: roll(edit.Dice)}
	for range attempts {
		spec := before.DeepCopy()
		found, _ := entryOf(spec, edit.Target)
		path := changer.change(found.value(), *specSchema().Properties[found.listName].Items.Schema)
		changed := definitionOf(spec, edit.Target) != definitionOf(before, edit.Target)
		if changed && s.admits(spec) {
			return spec, ": " + path
		}
	}
	return before, ": none"
}

func (s *Scenario) admits(instruments *v1alpha1.SlopeSpec) bool {
	slope := s.slopeOf(revision{model: s.firstModel(), instruments: instruments})
	_, err := manifest.Read(bytes.NewReader(toJSON(slope)))
	return err == nil
}
