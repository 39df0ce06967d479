package remedy

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// drain lowers the table and every aquifer's line alike. Standing water stays, and so does the table
// under the level of any at the toe.
func (j *job) drain() *design {
	slope, model, slide := j.now.plan.Slope, j.now.verdict.Model, &j.now.worst().Result
	ground, most := slope.Section.Ground, 0.0
	for _, p := range slices.Concat(append(model.AquiferLines(), model.WaterTable())...) {
		most = max(most, p.Y-slope.Section.Bottom)
	}
	// An ru is lowered by the pressure that the same fall takes off the slide's mean depth.
	meanDepth := max(slide.Area/max(math.Abs(slide.Head.X-slide.Toe.X), 1e-9), 1e-3)
	for _, m := range slope.Materials {
		if m.Ru != nil {
			most = max(most, *m.Ru*m.UnitWeight*meanDepth/slope.Water.UnitWeight)
		}
	}
	// The mean pressure on a rock wedge's joints is a third of the peak.
	for _, a := range j.now.spec.Analyses {
		if a.Surface != nil && a.Surface.Joints != nil {
			most = max(most, 3*a.Surface.Joints.WaterPressure/slope.Water.UnitWeight)
		}
	}
	if most == 0 {
		return j.nothing("there is no water to drain")
	}
	floor := solver.Line{xy(0, -far)}
	for _, pool := range model.StandingWater() {
		if shore := rangeOf(pool); len(j.faces) > 0 && j.faces[0].sign*(shore.From+shore.To)/2 < j.faces[0].crest.X {
			floor = solver.Line{xy(0, max(floor[0].Y, pool[0].Y))}
		}
	}
	floor = over(floor, rangeOf(ground))
	for _, pool := range model.StandingWater() {
		floor = higher(floor, only(pool, -far))
	}
	return j.least(most/32, most, func(fall float64) *site {
		at := j.now.fork()
		j.lowerWater(at, fall, floor)
		for i := range at.spec.Materials {
			if m := &at.spec.Materials[i]; m.Ru != nil && *m.Ru > 0 {
				m.Ru = new(round(max(0, *m.Ru-fall*slope.Water.UnitWeight/(m.UnitWeight*meanDepth))))
				at.note("The ru of %s falls to %g", m.Name, *m.Ru)
			}
		}
		if table := model.WaterTable(); table != nil && len(j.faces) > 0 {
			if f := j.faces[0]; max(table.At(f.sign*f.crest.X)-fall, floor.At(f.sign*f.crest.X)) < f.toe.Y-0.05*f.height() {
				at.note("The water must fall under the toe, which takes pumped wells or a deep outlet")
			}
		}
		if slices.ContainsFunc(at.spec.Materials, func(m v1alpha1.Material) bool { return m.Strength != nil && m.Strength.Shansep != nil }) {
			at.note("Undrained clay gains this strength only as it consolidates, which may take years")
		}
		at.quantities[drainItem] = fall
		return at.describe(map[string]float64{"depth": fall}, "lower the groundwater by %s", j.length(fall))
	})
}

func (j *job) lowerWater(at *site, fall float64, floor solver.Line) {
	water := at.spec.Water
	if water == nil {
		water = &v1alpha1.Water{}
	}
	if water.Table != nil {
		table := over(lineOf(water.Table), rangeOf(floor))
		water.Table = written(higher(raised(table, -fall), lower(table, floor)))
	}
	if water.Grid != nil {
		lowerGrid(water.Grid, fall, j.now.plan.Slope.Water.UnitWeight, floor)
	}
	for _, a := range at.spec.Analyses {
		if a.Surface != nil && a.Surface.Joints != nil {
			a.Surface.Joints.WaterPressure = round(max(0, a.Surface.Joints.WaterPressure-fall*j.now.plan.Slope.Water.UnitWeight/3))
		}
	}
	for i, aquifer := range water.Aquifers {
		water.Aquifers[i].Line = written(raised(lineOf(aquifer.Line), -fall))
	}
	for _, p := range at.spec.Piezometers {
		if value, read := at.readings[string(p.Name)]; read {
			sensor := j.now.plan.Sensors[j.now.plan.SensorIndex(string(p.Name))]
			at.readings[sensor.Name] = round(min(max(value-fall/sensor.HeadPerUnit, sensor.Min+1e-3), sensor.Max-1e-3))
		}
	}
}
