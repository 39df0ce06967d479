// Package payload finds one sensor's samples in an MQTT message.
package payload

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/sensors"
)

// The limits on one message.
const (
	MaxBytes   = 256 << 10
	MaxRecords = 5000
)

// Format is the shape of a message.
type Format string

// The formats.
const (
	JSON           Format = "JSON"
	Number         Format = "Number"
	SenML          Format = "SenML"
	ChirpStack     Format = "ChirpStack"
	TheThingsStack Format = "TheThingsStack"
	CSIJSON        Format = "CSIJSON"
	LineProtocol   Format = "LineProtocol"
)

// Source says where a sensor's parts sit in a message. Each is a path, such as "data.levels[0]",
// or a name in SenML and CSIJSON. The zero Source reads {"time": ..., "value": ...}.
type Source struct {
	Format                            Format
	Value, Temperature, Time, Records string
	// Parts has an entry, which may be empty, for each node of a chain, and TiltsB the same across the
	// slope. For a vector, Parts are its axes, or none.
	Parts, TiltsB []string
	// TimeZone is that of times which carry none.
	TimeZone string
	// History is the path of a list of earlier records, and Where picks the sensor's own by their values.
	History string
	Where   map[string]string
	// Unit stands for whatever unit a message states, and with ByArrival its arrival for whatever time.
	Unit      string
	ByArrival bool
	// Total says that the sensor's readings are a running total.
	Total bool
}

// Decoder reads one sensor's share of a message. It is safe for concurrent use.
type Decoder struct {
	source *Source
	sensor *sensors.Sensor
	zone   *time.Location
	// named holds the units that the paths' own names state.
	named map[string]string
	// air says that a rain gauge sends the temperature too.
	air bool
	// refusal, if set, is the fate of every message.
	refusal error
}

// SourceError says which field of a [Source] makes no sense.
type SourceError struct{ Field, Cause string }

func (e *SourceError) Error() string { return e.Field + ": " + e.Cause }

// usual is shared by all the decoders that keep to the defaults.
var usual = Source{Format: JSON, Value: "value", Temperature: "temperature"}

// NewDecoder fills in the source's defaults for a sensor. Its error is a [*SourceError], and even
// then the decoder reads what it can.
func NewDecoder(source Source, sensor *sensors.Sensor) (*Decoder, error) {
	air := sensor.Kind == sensors.RainGauge && source.Temperature != ""
	source.Format, source.Temperature = cmp.Or(source.Format, JSON), cmp.Or(source.Temperature, "temperature")
	if v := sensor.Vector; v != nil && len(source.Parts) == 0 {
		if source.Parts = sensor.Kind.Axes(v.Axes); v.Axes == 1 && source.Value != "" {
			source.Parts, source.Value = []string{source.Value}, ""
		}
	}
	if sensor.Vector != nil && source.Value != "" {
		return Refuser(sensor, "its source.value must be left out"), &SourceError{"value", "does not serve a sensor with axes; name each in axes"}
	}
	named := source.Format == SenML || source.Format == CSIJSON
	switch {
	case named:
		source.Value = cmp.Or(source.Value, sensor.Name)
	case sensor.Probe != nil:
		source.Value = cmp.Or(source.Value, "survey")
	case sensor.Kind == sensors.Inclinometer:
		source.Value = cmp.Or(source.Value, "profile")
	default:
		source.Value = cmp.Or(source.Value, "value")
	}
	source.Parts = slices.Clone(source.Parts)
	for i := range source.Parts {
		source.Parts[i] = cmp.Or(source.Parts[i], fmt.Sprintf("tilts[%d]", i))
	}
	d := &Decoder{source: &usual, sensor: sensor, air: air}
	if !reflect.DeepEqual(source, usual) {
		d.source = new(source)
	}
	for _, path := range slices.Concat(source.Parts, source.TiltsB, []string{source.Value, source.Temperature}) {
		if u, known := units.Parse(units.InName(strings.TrimSuffix(path, ".value"), path == source.Temperature)); known && path != sensor.Name {
			if d.named == nil {
				d.named = map[string]string{}
			}
			d.named[path] = u.String()
		}
	}
	if _, err := units.Between(source.Unit, sensor.Takes(), cmp.Or(sensor.Scale, 1)); err != nil {
		return d, &SourceError{"unit", err.Error()}
	}
	if source.TimeZone != "" {
		var err error
		if d.zone, err = stamp.Zone(source.TimeZone); err != nil {
			return d, &SourceError{"timeZone", err.Error()}
		}
	}
	return d, d.checkFormat(named)
}

// checkFormat finds a field that the format cannot serve. named says that its values go by name.
func (d *Decoder) checkFormat(named bool) error {
	switch source, sensor := d.source, d.sensor; {
	case source.Format == Number && (sensor.Kind == sensors.Inclinometer || d.needsTemperature() || len(source.Parts) > 1):
		return &SourceError{"format", "a bare Number has no room for a profile, axes or a temperature"}
	case named && sensor.Kind == sensors.Inclinometer && sensor.Chain == nil:
		return &SourceError{"format", string(source.Format) + " can carry a chain's tilts, but not a profile or a survey"}
	case len(source.Where) > 0 && (source.Format == SenML || source.Format == Number):
		return &SourceError{"where", "does not serve " + string(source.Format) + "; in SenML, give the value its full name"}
	case source.ByArrival && source.Time+source.Records != "":
		return &SourceError{"useArrivalTime", "gives all of a message one time; leave out time and records"}
	case (named || source.Format == Number) && source.Time+source.Records != "":
		return &SourceError{"format", string(source.Format) + " fixes its own times and records; leave out time and records"}
	}
	return nil
}

// Refuser returns a decoder that refuses every message, so that each still leaves a trace.
func Refuser(sensor *sensors.Sensor, cause string) *Decoder {
	return &Decoder{source: &Source{}, sensor: sensor, refusal: sensors.Refuse(sensors.Unreadable, "%s", cause)}
}

func (d *Decoder) needsTemperature() bool { return d.sensor.Wire != nil && d.sensor.Wire.Thermal }

// record is one instant's part of a message.
type record struct {
	// field finds a value by its path or name, with its unit if the message names one.
	field func(name string) (value gjson.Result, unit string)
	// time is absent when it is not given, and age then counts back from the arrival.
	time gjson.Result
	age  time.Duration
	// holds says that it has the sensor's value.
	holds bool
}

// Decode returns the samples in a message, oldest first; what cannot be read comes back as a
// sample with a Fault, and with as much of its value and time as could be. arrived dates those that carry no time. It is zero for a retained message,
// which may be of any age.
func (d *Decoder) Decode(message *Message, arrived time.Time) []sensors.Sample {
	records, err := d.split(message)
	switch {
	case errors.Is(err, errForOthers):
		return nil
	case err != nil:
	case len(records) == 0:
		err = sensors.Refuse(sensors.Missing, "the message has no record of %q", d.source.Value)
	case len(records) > MaxRecords:
		err = sensors.Refuse(sensors.OverLimit, "the message has %d records; the limit is %d", len(records), MaxRecords)
	}
	if err != nil {
		return []sensors.Sample{{Value: math.NaN(), Fault: err}}
	}
	samples := make([]sensors.Sample, len(records))
	for i, r := range records {
		if d.source.ByArrival && len(records) > 1 {
			return []sensors.Sample{{Value: math.NaN(), Fault: sensors.Refuse(sensors.BadTime, "the message has %d records, which its arrival cannot all date", len(records))}}
		} else if d.source.ByArrival {
			r.time, r.age = gjson.Result{}, 0
		}
		s := &samples[i]
		if s.Fault = d.read(r, s); s.Fault != nil {
			s.Value = math.NaN()
		}
		if at, err := d.timeOf(r, arrived); err != nil {
			s.Fault = cmp.Or(s.Fault, err)
		} else {
			s.Time, s.Undated = at, r.time.Type == gjson.Null && r.age == 0
		}
	}
	slices.SortStableFunc(samples, func(a, b sensors.Sample) int { return a.Time.Compare(b.Time) })
	return samples
}

func (d *Decoder) split(m *Message) ([]record, error) {
	if len(m.bytes) > MaxBytes {
		return nil, sensors.Refuse(sensors.OverLimit, "the message has %d bytes; the limit is %d", len(m.bytes), MaxBytes)
	}
	if d.refusal != nil {
		return nil, d.refusal
	}
	if d.source.Format == Number {
		value := gjson.Result{Type: gjson.String, Str: strings.Trim(m.trimmed(), `"`)}
		return []record{{field: func(string) (gjson.Result, string) { return value, "" }}}, nil
	}
	if d.source.Format == LineProtocol {
		return d.splitLines(m)
	}
	root, err := m.json()
	if err != nil {
		return nil, err
	}
	switch d.source.Format {
	case SenML:
		return d.splitSenML(m)
	case CSIJSON:
		return d.splitCSIJSON(root)
	case ChirpStack:
		return d.splitUplink(root, "object", "time")
	case TheThingsStack:
		return d.splitUplink(root, "uplink_message.decoded_payload", "received_at")
	default:
		return d.splitJSON(root, root, gjson.Result{})
	}
}

func (d *Decoder) timeOf(r record, arrived time.Time) (time.Time, error) {
	if r.time.Type == gjson.Null {
		switch {
		case d.source.Time != "":
			return arrived, sensors.Refuse(sensors.Missing, "the message has no %q", d.source.Time)
		case arrived.IsZero():
			return arrived, sensors.Refuse(sensors.BadTime, "a retained message with no time could be of any age")
		}
		return arrived.Add(-r.age), nil
	}
	text := r.time.String()
	if n, err := strconv.ParseFloat(text, 64); err == nil {
		if t, ok := stamp.Epoch(n); ok && !isCompact(text) {
			return t, nil
		}
	}
	if s, ok := stamp.Parse(text); ok {
		t, err := s.Time(stamp.Unsettled, d.zone)
		switch {
		case errors.Is(err, stamp.ErrNoZone):
			return t, sensors.Refuse(sensors.BadTime, "the time %s has no zone; set the sensor's source.timeZone", excerpt(text))
		case errors.Is(err, stamp.ErrWhichZone):
			return t, sensors.Refuse(sensors.BadTime, "the time %s %v; set the sensor's source.timeZone", excerpt(text), err)
		case err != nil:
			return t, sensors.Refuse(sensors.BadTime, "the time %s %v", excerpt(text), err)
		}
		return t, nil
	}
	return arrived, sensors.Refuse(sensors.BadTime, "the time %s is not RFC 3339, nor an epoch; set the sensor's source.time, or source.useArrivalTime", excerpt(text))
}

// isCompact says that digits are a date and a time, such as 20260301100000. As an epoch they would be centuries away.
func isCompact(text string) bool {
	return (len(text) == 12 || len(text) == 14) && strings.HasPrefix(text, "20")
}

// excerpt quotes the start of a sender's text, which is safe to show whatever it holds.
func excerpt(text string) string {
	if len(text) > 40 {
		return strconv.Quote(text[:40]) + "…"
	}
	return strconv.Quote(text)
}
