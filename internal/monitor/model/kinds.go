package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// A head, in metres over a tip, lies between a vacuum and more than any slope could hold.
const leastHead, mostHead = -10.4, 1000

func (p *Plan) addPiezometer(field string, spec v1alpha1.Piezometer) {
	tip := toPoint(spec.Tip)
	sensor := sensors.Sensor{Kind: sensors.Piezometer, Unit: spec.Unit, HeadPerUnit: p.headOf(spec.Unit)}
	at, wants := mount{at: tip, zero: tip.Y, reads: spec.Reads}, "a pressure or a head of water, such as kPa or mH2O"
	switch spec.Measures {
	case "WaterElevation":
		sensor.Unit, sensor.HeadPerUnit, at.zero, wants = spec.Unit+" elevation", p.LengthOf(spec.Unit), 0, "a length"
	case "DepthToWater":
		sensor.Unit, sensor.HeadPerUnit, at.zero, wants = spec.Unit+" depth", -p.LengthOf(spec.Unit), p.collar(spec.Collar, tip.X), "a length"
	}
	if sensor.HeadPerUnit == 0 {
		p.fail(field+".unit", "a piezometer that measures %s needs %s, not %q", spec.Measures, wants, spec.Unit)
		at.unreadable = true
		p.add(field, spec.Sensor, sensors.Sensor{Kind: sensor.Kind, Unit: sensor.Unit, Wire: toWire(spec.VibratingWire)}, at)
		return
	}
	if spec.Collar != nil && spec.Measures != "DepthToWater" {
		p.fail(field+".collar", "belongs to a piezometer that measures DepthToWater")
	}
	reading := func(head float64) float64 { return (tip.Y + head*p.LengthOf("m") - at.zero) / sensor.HeadPerUnit }
	sensor.Min, sensor.Max = min(reading(leastHead), reading(mostHead)), max(reading(leastHead), reading(mostHead))
	sensor.Dry = new(reading(0))
	sensor.Wire, sensor.Air = toWire(spec.VibratingWire), p.airCorrection(field, spec, sensor.HeadPerUnit)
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

func (p *Plan) checkSpan(field string, from, to float64) {
	if ground := p.Slope.Section.Ground; len(ground) > 0 && (from >= to || to <= ground[0].X || from >= ground[len(ground)-1].X) {
		p.fail(field, "x from %g to %g is not a range within the section", from, to)
	}
}

func toWire(spec *v1alpha1.VibratingWire) *sensors.VibratingWire {
	if spec == nil {
		return nil
	}
	wire := &sensors.VibratingWire{SendsHz: spec.Input == "Hz"}
	if linear := spec.Linear; linear != nil {
		wire.B, wire.C = linear.Factor, -linear.Factor*linear.Zero
	}
	if curve := spec.Polynomial; curve != nil {
		wire.A, wire.B, wire.C, wire.TakesHz = curve.A, curve.B, *cmp.Or(curve.C, new(0.0)), curve.Of == "Hz"
		if zero := curve.Zero; zero != nil {
			wire.C = -(curve.A**zero + curve.B) * *zero
		}
	}
	if t := spec.Temperature; t != nil {
		wire.Thermal, wire.Ohms, wire.K, wire.T0 = true, t.Input == "Ohms", t.Factor, t.Zero
	}
	return wire
}

func (p *Plan) airCorrection(field string, spec v1alpha1.Piezometer, headPerUnit float64) *sensors.AirCorrection {
	if spec.Barometer == nil {
		return nil
	}
	i := slices.IndexFunc(p.Spec.Barometers, func(b v1alpha1.Barometer) bool { return b.Name == spec.Barometer.Sensor })
	switch {
	case i < 0:
		p.fail(field+".barometer.sensor", "%q is not in spec.barometers", spec.Barometer.Sensor)
		return nil
	case p.Spec.Barometers[i].OutOfService && !spec.OutOfService:
		p.fail(field+".barometer.sensor", "%q is out of service; name another, or take the correction off", spec.Barometer.Sensor)
	}
	return &sensors.AirCorrection{Barometer: string(spec.Barometer.Sensor), Zero: spec.Barometer.Zero, PerUnit: p.headOf(p.Spec.Barometers[i].Unit) / headPerUnit}
}

var nowhere = mount{at: solver.Point{X: math.NaN(), Y: math.NaN()}}

// bounded returns a sensor whose range is given in another unit than its own.
func bounded(kind sensors.Kind, unit string, least, most float64, in string) sensors.Sensor {
	size, _ := sensors.Convert(1, in, unit)
	return sensors.Sensor{Kind: kind, Unit: unit, Min: least * size, Max: most * size}
}

// addBarometer allows any air pressure from that of the highest peaks to that of the deepest pits.
func (p *Plan) addBarometer(field string, spec v1alpha1.Barometer) {
	p.add(field, spec.Sensor, bounded(sensors.Barometer, spec.Unit, 30, 120, "kPa"), nowhere)
}

func (p *Plan) addRainGauge(field string, spec v1alpha1.RainGauge) {
	p.add(field, spec.Sensor, bounded(sensors.RainGauge, string(spec.Unit), 0, 1000, "m"), nowhere)
}

// Cumulative says that a sensor is a rain gauge whose readings are a running total.
func (p *Plan) Cumulative(sensor string) bool {
	return slices.ContainsFunc(p.Spec.RainGauges, func(g v1alpha1.RainGauge) bool { return string(g.Name) == sensor && g.Cumulative })
}

// Top returns the elevation of the highest ground.
func (p *Plan) Top() float64 {
	top := p.Slope.Section.Bottom
	for _, point := range p.Slope.Section.Ground {
		top = max(top, point.Y)
	}
	return top
}

// addLevelGauge allows levels from a section's depth under its bottom to as far above its top.
// A wrong datum would otherwise drown the slope, and a drowned slope looks safe.
func (p *Plan) addLevelGauge(field string, spec v1alpha1.LevelGauge) {
	ground, bottom, top := p.Slope.Section.Ground, p.Slope.Section.Bottom, p.Top()
	p.checkSpan(field, spec.From, spec.To)
	sensor := bounded(sensors.LevelGauge, string(spec.Unit), 2*bottom-top-spec.Datum, 2*top-bottom-spec.Datum, p.Spec.Units.Length())
	sensor.HeadPerUnit = p.LengthOf(sensor.Unit)
	middle, span := (spec.From+spec.To)/2, solver.Range{From: spec.From, To: spec.To}
	reach, crest := span, (*solver.Point)(nil)
	if len(ground) > 0 {
		if crest = p.spillsAt(span); p.Spec.Seepage == nil { // with seepage, the boundary has the reach
			reach = solver.Range{From: p.crestBeyond(span, -1).X, To: p.crestBeyond(span, 1).X}
		}
	}
	p.add(field, spec.Sensor, sensor, mount{
		at: solver.Point{X: middle, Y: ground.At(middle)}, zero: spec.Datum, reach: reach, crest: crest, banks: p.banksOf(field, spec, reach, sensor.HeadPerUnit),
	})
}

// mostTravel, in metres, is farther than any instrument survives.
const mostTravel = 1000

func (p *Plan) addExtensometer(field string, spec v1alpha1.Extensometer) {
	p.add(field, spec.Sensor, bounded(sensors.Extensometer, string(spec.Unit), -mostTravel, mostTravel, "m"), p.onGround(field, spec.X))
}

func (p *Plan) onGround(field string, x *float64) mount {
	if x == nil {
		return nowhere
	}
	p.checkX(field+".x", *x)
	return mount{at: solver.Point{X: *x, Y: p.collar(nil, *x)}}
}

// mostCoordinate, in metres, allows for any grid on Earth.
const mostCoordinate = 1e8

func (p *Plan) addSurveyPoint(field string, spec v1alpha1.SurveyPoint) {
	sensor, at := bounded(sensors.SurveyPoint, string(spec.Unit), -mostCoordinate, mostCoordinate, "m"), p.onGround(field, spec.X)
	sensor.Vector = &sensors.Vector{Axes: cmp.Or(map[string]int{"Distance": 1, "Plan": 2}[spec.Measures], 3)}
	sensor.Vector.Millimetres, _ = sensors.Convert(1, sensor.Unit, "mm")
	if at.paths = spec.Axes; len(spec.Axes) > 0 && len(spec.Axes) != sensor.Vector.Axes {
		p.fail(field+".axes", "a point that measures %s has %d, not %d", spec.Measures, sensor.Vector.Axes, len(spec.Axes))
		at.paths = nil
	}
	p.add(field, spec.Sensor, sensor, at)
}

func (p *Plan) addTiltmeter(field string, spec v1alpha1.Tiltmeter) {
	sensor, at := bounded(sensors.Tiltmeter, spec.Unit, -360, 360, "deg"), p.onGround(field, spec.X)
	perUnit, _ := sensors.Convert(1, spec.Unit, "rad")
	sensor.Vector, at.paths = &sensors.Vector{Axes: cmp.Or(min(len(spec.Axes), 2), 2), Millimetres: perUnit * spec.Length / p.LengthOf("mm")}, spec.Axes
	p.add(field, spec.Sensor, sensor, at)
}

func (p *Plan) addInclinometer(field string, spec v1alpha1.Inclinometer) {
	p.checkX(field+".x", spec.X)
	sensor := bounded(sensors.Inclinometer, p.Spec.Units.Displacement(), -mostTravel, mostTravel, "m")
	perLength := 1 / p.LengthOf(sensor.Unit)
	at := mount{at: solver.Point{X: spec.X, Y: p.collar(spec.Collar, spec.X)}}
	var depths []float64
	if chain := spec.Chain; chain != nil {
		sensor.Chain = &sensors.Chain{Unit: chain.Unit}
		for _, node := range chain.Nodes {
			sensor.Chain.Nodes = append(sensor.Chain.Nodes, sensors.ChainNode{
				Depth: node.Depth, Bottom: node.Depth + node.GaugeLength, GaugeLength: node.GaugeLength * perLength, Zero: node.Zero,
			})
			at.paths, at.pathsB, depths = append(at.paths, node.Value), append(at.pathsB, node.ValueB), append(depths, node.Depth)
		}
	}
	if probe := spec.Probe; probe != nil {
		sensor.Probe = &sensors.Probe{PerCount: probe.Interval * perLength / (2 * probe.Constant), Tolerance: probe.ChecksumTolerance}
		for _, reading := range probe.Baseline {
			sensor.Probe.Baseline, depths = append(sensor.Probe.Baseline, sensors.ProbeReading(reading)), append(depths, reading.Depth)
		}
	}
	for i, depth := range depths {
		if slices.Index(depths, depth) != i {
			p.fail(field, "depth %g is there twice", depth)
		}
	}
	p.add(field, spec.Sensor, sensor, at)
}
