package instrument

import (
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// ID identifies an instrument, whichever slopes use it and whatever they call it.
type ID struct {
	Namespace string
	// Owner is the name of the resource that declares it.
	Owner string
	Name  string
}

// Definition is how an instrument's raw values are read and judged under one revision of a spec.
type Definition struct {
	ID     ID
	Sensor *sensors.Sensor
	// Well is set for an instrument of water, and Rules apply to one of movement.
	Well  *Well
	Rules movement.Rules
	// Calibration is a checksum of all that turns a raw value into a reading, and Feed one of where
	// the raw values come from.
	Calibration, Feed uint32
	// Unreadable says that its unit makes no sense, so that only its raw values can be kept.
	Unreadable bool
}

// Reread reduces a reading's raw value again, by this definition. air is what the barometer read
// at that time, or nil. The error is a [*sensors.Refusal].
func (d *Definition) Reread(r *sensors.Reading, air *float64) (*sensors.Reading, error) {
	again, err := d.Sensor.Read(d.Sensor.Sent(r), air, r.Time)
	if err != nil {
		return nil, err
	}
	again.Calibration = d.Calibration
	again.Imported = r.Imported
	again.Suspect = r.Suspect
	return &again, nil
}

// InUnit returns a reading in another unit, or nil if it cannot be converted.
func InUnit(r *sensors.Reading, unit string) *sensors.Reading {
	scale, convertible := sensors.Convert(1, r.Unit, unit)
	if !convertible {
		return nil
	}
	out := *r
	if scale == 1 {
		return &out
	}
	if r.Profile != nil || r.Axes != nil {
		return nil
	}
	out.Value = r.Value * scale
	out.Unit = unit
	out.Raw = new(Raw(r))
	return &out
}

// SameSample says that two readings of one time were made from the same values.
func SameSample(a, b *sensors.Reading) bool {
	if a.Axes != nil {
		return slices.Equal(a.Axes, b.Axes) || a.RawAxes != nil && slices.Equal(a.RawAxes, b.RawAxes)
	}
	sameKind := a.Profile != nil && b.Profile != nil && a.Calibration == b.Calibration
	if sameKind && !slices.EqualFunc(a.Profile, b.Profile, sameDisplacement) {
		return false
	}
	return Raw(a) == Raw(b) || a.Value == b.Value && !b.RawOnly
}

func sameDisplacement(a, b sensors.Displacement) bool {
	return a.Depth == b.Depth && a.A == b.A && a.B == b.B
}
