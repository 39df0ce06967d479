// Package payload finds one sensor's samples in an MQTT message.
package payload

import (
	"bytes"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// The limits on one message.
const (
	MaxBytes   = 256 << 10
	MaxRecords = 5000
)

// Decoder reads one sensor's share of a message.
type Decoder struct {
	// Profile says that the sensor sends a profile, not a value.
	Profile bool
}

// Decode returns the samples in a message. One that carries no time has the zero time, and what
// cannot be read comes back as a sample with a Fault.
func (d *Decoder) Decode(message []byte) []sensors.Sample {
	if len(message) > MaxBytes {
		return fault(sensors.Refuse(sensors.OverLimit, "the message has %d bytes; the limit is %d", len(message), MaxBytes))
	}
	text := string(bytes.Trim(bytes.TrimPrefix(message, []byte("\uFEFF")), " \t\r\n\x00"))
	if !gjson.Valid(text) {
		return fault(sensors.Refuse(sensors.Unreadable, "the message is not JSON: %s", excerpt(text)))
	}
	record := gjson.Parse(text)
	var sample sensors.Sample
	if d.Profile {
		sample.Profile, sample.Fault = profile(record.Get("profile"))
	} else {
		sample.Value, sample.Fault = number(record.Get("value"), "value")
	}
	if stamp := record.Get("time"); stamp.Exists() && sample.Fault == nil {
		var err error
		if sample.Time, err = time.Parse(time.RFC3339, stamp.String()); err != nil {
			sample.Fault = sensors.Refuse(sensors.BadTime, "%s is not an RFC 3339 time", excerpt(stamp.String()))
		}
	}
	return []sensors.Sample{sample}
}

func fault(err error) []sensors.Sample { return []sensors.Sample{{Fault: err}} }

// excerpt quotes the start of a sender's text, which is safe to show whatever it holds.
func excerpt(text string) string {
	if len(text) > 40 {
		return strconv.Quote(text[:40]) + "…"
	}
	return strconv.Quote(text)
}

// number reads a JSON number, or one that a logger has put in quotes.
func number(field gjson.Result, name string) (float64, error) {
	switch field.Type {
	case gjson.Number:
		return field.Num, nil
	case gjson.Null:
		return 0, sensors.Refuse(sensors.Missing, "the message has no %q", name)
	case gjson.String:
		if value, err := strconv.ParseFloat(strings.TrimSpace(field.Str), 64); err == nil {
			return value, nil
		}
	default:
	}
	return 0, sensors.Refuse(sensors.Unreadable, "%q is %s, not a number", name, excerpt(field.String()))
}

func profile(list gjson.Result) ([]sensors.Displacement, error) {
	if !list.IsArray() {
		return nil, sensors.Refuse(sensors.Missing, `the message has no list named "profile"`)
	}
	var out []sensors.Displacement
	for _, entry := range list.Array() {
		var d sensors.Displacement
		var err error
		if d.Depth, err = number(entry.Get("depth"), "depth"); err != nil {
			return nil, err
		}
		if d.A, err = number(entry.Get("a"), "a"); err != nil {
			return nil, err
		}
		if b := entry.Get("b"); b.Type != gjson.Null {
			if d.B, err = number(b, "b"); err != nil {
				return nil, err
			}
		}
		out = append(out, d)
	}
	return out, nil
}
