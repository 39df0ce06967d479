package model

import (
	"cmp"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Calibrate gives a spec's sensor of some name another calibration. wire is nil to keep the one that it has.
func Calibrate(spec *v1alpha1.SlopeSpec, name string, scale, offset float64, wire *v1alpha1.VibratingWire) {
	set := func(sensor *v1alpha1.Sensor) (isNamed bool) {
		if string(sensor.Name) != name {
			return false
		}
		sensor.Scale = &scale
		sensor.Offset = offset
		return true
	}
	for i := range spec.Piezometers {
		if piezometer := &spec.Piezometers[i]; set(&piezometer.Sensor) {
			piezometer.VibratingWire = cmp.Or(wire, piezometer.VibratingWire)
		}
	}
	for i := range spec.Inclinometers {
		set(&spec.Inclinometers[i].Sensor)
	}
	for i := range spec.Extensometers {
		set(&spec.Extensometers[i].Sensor)
	}
	for i := range spec.SurveyPoints {
		set(&spec.SurveyPoints[i].Sensor)
	}
	for i := range spec.Tiltmeters {
		set(&spec.Tiltmeters[i].Sensor)
	}
	for i := range spec.LevelGauges {
		set(&spec.LevelGauges[i].Sensor)
	}
	for i := range spec.RainGauges {
		set(&spec.RainGauges[i].Sensor)
	}
	for i := range spec.Barometers {
		set(&spec.Barometers[i].Sensor)
	}
}
