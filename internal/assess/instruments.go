package assess

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/payload"
	"github.com/slopewatch/slopewatch/solver"
)

// mount places a sensor in the section.
type mount struct {
	// at is a piezometer's tip or an inclinometer's collar.
	at solver.Point
	// zero is the elevation of the water when the sensor reads 0.
	zero float64
}

// Head returns the elevation of the water that a reading of sensor i stands for.
func (p *Plan) Head(i int, value float64) float64 {
	return p.mounts[i].zero + p.Sensors[i].HeadPerUnit*value
}

// Place returns the tip of piezometer i, or the collar of inclinometer i.
func (p *Plan) Place(i int) solver.Point { return p.mounts[i].at }

// SlopeAt returns the slope with its water set by one value a sensor. NaN is no reading.
func (p *Plan) SlopeAt(values []float64) solver.Slope {
	slope := p.Slope
	for i, value := range values {
		if sensor := &p.Sensors[i]; !math.IsNaN(value) && !sensor.OutOfService && sensor.Kind == sensors.Piezometer {
			tip := p.mounts[i].at
			slope.Water.Piezometers = append(slope.Water.Piezometers, solver.Piezometer{Tip: tip, Pressure: (p.Head(i, value) - tip.Y) * slope.Water.UnitWeight})
		}
	}
	return slope
}

func (p *Plan) compileSensors() {
	for i, piezometer := range p.Spec.Piezometers {
		p.addPiezometer(fmt.Sprintf("piezometers[%d]", i), piezometer)
	}
	for i, inclinometer := range p.Spec.Inclinometers {
		p.addInclinometer(fmt.Sprintf("inclinometers[%d]", i), inclinometer)
	}
}

// add completes a sensor with what every kind has in common.
func (p *Plan) add(field string, spec v1alpha1.Sensor, sensor sensors.Sensor, at mount) {
	sensor.Name, sensor.OutOfService = string(spec.Name), spec.OutOfService
	if p.SensorIndex(sensor.Name) >= 0 {
		p.fail(field+".name", "another sensor is named %q", sensor.Name)
		return
	}
	staleField := field + ".staleAfter"
	if spec.StaleAfter == "" {
		staleField = "staleAfter"
	}
	if sensor.StaleAfter = p.duration(staleField, cmp.Or(spec.StaleAfter, p.Spec.StaleAfter)); sensor.StaleAfter == 0 {
		p.fail(staleField, "must be more than 0")
	}
	if r := toRange(spec.Range); r != nil {
		sensor.Min, sensor.Max = r.From, r.To
	}
	p.Sensors, p.mounts = append(p.Sensors, sensor), append(p.mounts, at)
	p.Sources = append(p.Sources, Source{
		Topic: strings.Join([]string{"slopes", p.Namespace, p.Name, sensor.Name}, "/"), Sensor: sensor.Name,
		Decoder: &payload.Decoder{Profile: sensor.Kind == sensors.Inclinometer},
	})
}

// lengthOf returns the size of a unit of length in the Slope's own, or 0 if it is none.
func (p *Plan) lengthOf(unit string) float64 {
	size, _ := sensors.Convert(1, unit, p.Spec.Units.Length())
	return size
}

// headOf returns the height of the Slope's water that one unit of pressure holds up.
func (p *Plan) headOf(unit string) float64 {
	if length, isHead := strings.CutSuffix(unit, "H2O"); isHead {
		return p.lengthOf(length)
	}
	size, _ := sensors.Convert(1, unit, p.Spec.Units.Pressure())
	return size / p.Spec.Water.UnitWeight
}

// A head, in metres over a tip, lies between a vacuum and more than any slope could hold.
const leastHead, mostHead = -10.4, 1000

func (p *Plan) addPiezometer(field string, spec v1alpha1.Piezometer) {
	tip := toPoint(spec.Tip)
	sensor := sensors.Sensor{Kind: sensors.Piezometer, Unit: spec.Unit, HeadPerUnit: p.headOf(spec.Unit)}
	at, wants := mount{at: tip, zero: tip.Y}, "a pressure or a head of water, such as kPa or mH2O"
	switch spec.Measures {
	case "WaterElevation":
		sensor.Unit, sensor.HeadPerUnit, at.zero, wants = spec.Unit+" elevation", p.lengthOf(spec.Unit), 0, "a length"
	case "DepthToWater":
		sensor.Unit, sensor.HeadPerUnit, at.zero, wants = spec.Unit+" depth", -p.lengthOf(spec.Unit), p.collar(spec.Collar, tip.X), "a length"
	}
	if sensor.HeadPerUnit == 0 {
		p.fail(field+".unit", "a piezometer that measures %s needs %s, not %q", spec.Measures, wants, spec.Unit)
		return
	}
	if spec.Collar != nil && spec.Measures != "DepthToWater" {
		p.fail(field+".collar", "belongs to a piezometer that measures DepthToWater")
	}
	reading := func(head float64) float64 { return (tip.Y + head*p.lengthOf("m") - at.zero) / sensor.HeadPerUnit }
	sensor.Min, sensor.Max = min(reading(leastHead), reading(mostHead)), max(reading(leastHead), reading(mostHead))
	p.add(field, spec.Sensor, sensor, at)
}

func (p *Plan) collar(declared *float64, x float64) float64 {
	if declared != nil {
		return *declared
	}
	return p.Slope.Section.Ground.At(x)
}

func (p *Plan) checkX(field string, x float64) {
	if ground := p.Slope.Section.Ground; len(ground) > 0 && !(x >= ground[0].X && x <= ground[len(ground)-1].X) {
		p.fail(field, "%g is outside the section, %g to %g", x, ground[0].X, ground[len(ground)-1].X)
	}
}

// mostTravel, in metres, is farther than any instrument survives.
const mostTravel = 1000

func (p *Plan) addInclinometer(field string, spec v1alpha1.Inclinometer) {
	p.checkX(field+".x", spec.X)
	unit := p.Spec.Units.Displacement()
	most, _ := sensors.Convert(mostTravel, "m", unit)
	sensor := sensors.Sensor{Kind: sensors.Inclinometer, Unit: unit, Min: -most, Max: most}
	p.add(field, spec.Sensor, sensor, mount{at: solver.Point{X: spec.X, Y: p.collar(spec.Collar, spec.X)}})
}
