package model

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/units"
)

// respell gives each unit in the spec its one spelling.
func (p *Plan) respell() {
	spec := &p.Spec
	for i := range spec.Piezometers {
		respell(p, fmt.Sprintf("piezometers[%d].unit", i), &spec.Piezometers[i].Unit, units.Pressure, units.Length)
	}
	for i := range spec.Barometers {
		respell(p, fmt.Sprintf("barometers[%d].unit", i), &spec.Barometers[i].Unit, units.Pressure)
	}
	for i := range spec.Tiltmeters {
		respell(p, fmt.Sprintf("tiltmeters[%d].unit", i), &spec.Tiltmeters[i].Unit, units.Angle)
	}
	for i := range spec.LevelGauges {
		respell(p, fmt.Sprintf("levelGauges[%d].unit", i), &spec.LevelGauges[i].Unit, units.Length)
	}
	for i := range spec.RainGauges {
		respell(p, fmt.Sprintf("rainGauges[%d].unit", i), &spec.RainGauges[i].Unit, units.Length)
	}
	for i := range spec.Extensometers {
		respell(p, fmt.Sprintf("extensometers[%d].unit", i), &spec.Extensometers[i].Unit, units.Length)
	}
	for i := range spec.SurveyPoints {
		respell(p, fmt.Sprintf("surveyPoints[%d].unit", i), &spec.SurveyPoints[i].Unit, units.Length)
	}
}

func respell[T string | v1alpha1.LengthUnit](p *Plan, field string, unit *T, dimensions ...units.Dimension) {
	switch u, known := units.Parse(string(*unit)); {
	case !known || !slices.Contains(dimensions, u.Dimension):
		p.fail(field, "%q is no unit that this kind of sensor reads", *unit)
	case u.Datum != "":
		p.fail(field, "must be %s alone; a piezometer's measures says that it is a water %s", u.Name, u.Datum)
	default:
		*unit = T(u.Name)
	}
}
