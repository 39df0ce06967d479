package model

import (
	"math"

	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// weighOverburden sets the most that each piezometer can truly read. A pressure above the weight
// over the tip would lift the ground. The bound is generous, since a reading past it is not believed:
// all of that ground is as heavy as the heaviest, its cohesion holds it down, and there is a quarter
// and a metre to spare.
func (p *Plan) weighOverburden() {
	water, metre := p.Slope.Water.UnitWeight, p.LengthOf("m")
	var heaviest, cohesion, load float64
	for _, m := range p.Slope.Materials {
		heaviest, cohesion = max(heaviest, m.UnitWeight, m.SaturatedUnitWeight), max(cohesion, m.Cohesion)
		if m.Strength != nil { // rock can hold far more than its weight, and its cohesion is not stated
			cohesion = max(cohesion, heaviest*(p.Top()-p.Slope.Section.Bottom)/2)
		}
	}
	for _, s := range p.Slope.Surcharges {
		load = max(load, s.Pressure, s.PressureAtEnd)
	}
	for i, at := range p.mounts {
		if p.Sensors[i].Kind == sensors.LevelGauge && at.well != nil {
			at.well.Most = (p.highestPool(p.Sensors[i].Name)-at.at.Y)/metre + 1
		}
		if p.Sensors[i].Kind != sensors.Piezometer || at.well == nil {
			continue
		}
		ground := p.Slope.Section.Ground.At(at.at.X)
		flood := ground
		if table := p.Slope.Water.Table; table != nil {
			flood = max(flood, table.At(at.at.X))
		}
		for _, b := range p.Slope.Seepage.Boundaries {
			if b.Kind == solver.OpenWater || b.Kind == solver.FixedHead {
				flood = max(flood, b.Value)
			}
		}
		if len(p.Spec.LevelGauges) > 0 { // a pool can press on any tip
			flood = max(flood, p.Top())
		}
		weight := heaviest*(ground-at.at.Y) + water*(flood-ground) + load + cohesion
		for _, aquifer := range p.Slope.Water.Aquifers {
			weight = max(weight, water*(aquifer.Line.At(at.at.X)-at.at.Y))
		}
		at.well.Most = 1.25*weight/water/metre + 1
	}
}

// highestPool is the top of the ground or of the declared water, unless the gauge has a range of its own.
func (p *Plan) highestPool(name string) float64 {
	for _, gauge := range p.Spec.LevelGauges {
		if string(gauge.Name) == name && gauge.Range != nil {
			return math.Inf(1)
		}
	}
	top := p.Top()
	for _, point := range p.Slope.Water.Table {
		top = max(top, point.Y)
	}
	return top
}
