package model

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Commands and pages work from a Slope's published status. The monitor itself never does.

// ValuesOf returns the readings that a status records, in the order of the sensors. NaN is none.
func (p *Plan) ValuesOf(status *v1alpha1.SlopeStatus) []float64 {
	values := make([]float64, len(p.Sensors))
	for i := range p.Sensors {
		values[i] = math.NaN()
		if s := SensorNamed(status, p.Sensors[i].Name); s.Value != nil && s.Unit == p.Sensors[i].Unit {
			values[i] = *s.Value
		}
	}
	return values
}

// SensorNamed returns a sensor's status, or the zero one.
func SensorNamed(status *v1alpha1.SlopeStatus, name string) v1alpha1.SensorStatus {
	if i := slices.IndexFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Name == name }); i >= 0 {
		return status.Sensors[i]
	}
	return v1alpha1.SensorStatus{}
}
