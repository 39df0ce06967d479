package model

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// waterPoints returns where each sensor that is in service measures the water.
func (p *Plan) waterPoints() []*groundwater.Point {
	points := make([]*groundwater.Point, len(p.Sensors))
	for i := range p.Sensors {
		sensor, at := &p.Sensors[i], &p.mounts[i]
		if sensor.HeadPerUnit == 0 || sensor.OutOfService {
			continue
		}
		points[i] = &groundwater.Point{Instrument: sensor.Name, Tip: at.at, Reads: at.reads}
		if sensor.Kind == sensors.LevelGauge {
			points[i].Pool = &groundwater.Pool{Reach: at.reach, Banks: at.banks}
		}
	}
	return points
}

// IsPiezometer says that sensor i is a piezometer whose readings are part of the analyses.
func (p *Plan) IsPiezometer(i int) bool {
	point := p.Groundwater.Points[i]
	return point != nil && point.Pool == nil
}

// SlopeWith returns the slope with its water at some levels.
func (p *Plan) SlopeWith(levels groundwater.Levels) solver.Slope {
	return p.Groundwater.Apply(p.Slope, levels)
}

// LevelsAt returns the water at one value for each sensor, of which NaN is no reading. The ground
// remembers what a status says that it does.
func (p *Plan) LevelsAt(values []float64, status *v1alpha1.SlopeStatus) groundwater.Levels {
	levels := make(groundwater.Levels, len(p.Sensors))
	for i, value := range values {
		point := p.Groundwater.Points[i]
		if point == nil || math.IsNaN(value) {
			continue
		}
		past := SensorNamed(status, point.Instrument)
		levels[i] = p.Groundwater.Level(point, p.Head(i, value), past.WetTo, past.PoolRise)
	}
	return levels
}

// SlopeAt returns the slope with its water as [Plan.LevelsAt] gives it.
func (p *Plan) SlopeAt(values []float64, status *v1alpha1.SlopeStatus) solver.Slope {
	return p.SlopeWith(p.LevelsAt(values, status))
}

// banksOf returns nil for a lined pool.
func (p *Plan) banksOf(field string, spec v1alpha1.LevelGauge, reach solver.Range, perUnit float64) *groundwater.Banks {
	ground := p.Slope.Section.Ground
	banks := &groundwater.Banks{SeepagePool: p.declaredPool(field, reach), ReadTogether: time.Hour}
	switch {
	case spec.Lined && p.Spec.Seepage != nil:
		p.fail(field+".lined", "with seepage, draw the lining as a thin layer of low permeability")
	case !spec.Lined && p.Spec.Water.Grid != nil:
		p.fail(field, "a grid holds for one level of the pool, and cannot follow a gauge; use seepage or a water table, or set lined if the pool wets nothing")
	}
	if spec.Lined || len(ground) == 0 {
		return nil
	}
	if spec.DrainsIn != "" {
		banks.DrainsIn = max(time.Second, p.duration(field+".drainsIn", spec.DrainsIn))
	}
	if staleAfter, err := cmp.Or(spec.StaleAfter, p.Spec.StaleAfter).Parse(); err == nil {
		banks.ReadTogether = min(banks.ReadTogether, staleAfter)
	}
	if table := p.Slope.Water.Table; table != nil {
		banks.Table = new(table.At((spec.From + spec.To) / 2))
	}
	banks.Bed, banks.Brim = basin(ground, spec.From, spec.To)
	_, banks.Crest = basin(ground, reach.From, reach.To)
	if limits := toRange(spec.Range); limits != nil {
		highest := spec.Datum + perUnit*limits.To
		banks.Brim = min(banks.Brim, highest)
		banks.Crest = min(banks.Crest, highest)
	}
	return banks
}

// basin returns the lowest and the highest that water can stand between two x.
func basin(ground solver.Line, from, to float64) (bed, brim float64) {
	heights := []float64{ground.At(from)}
	for _, point := range ground {
		if point.X > from && point.X < to {
			heights = append(heights, point.Y)
		}
	}
	heights = append(heights, ground.At(to))
	bed = slices.Min(heights)
	// Water spills over the lower of its two banks, unless the section's edge cuts that one off.
	lowest := slices.Index(heights, bed)
	left, right := slices.Max(heights[:lowest+1]), slices.Max(heights[lowest:])
	if from <= ground[0].X || to >= ground[len(ground)-1].X || min(left, right) == bed {
		return bed, max(left, right)
	}
	return bed, min(left, right)
}

// consolidation returns how long undrained clay takes to regain nine tenths of its strength, or 0 if no analysis has undrained clay.
func (p *Plan) consolidation() time.Duration {
	undrained := slices.ContainsFunc(p.Spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Drainage == string(solver.Undrained) })
	if !undrained && !slices.ContainsFunc(p.Spec.Materials, func(m v1alpha1.Material) bool { return m.Strength != nil && m.Strength.Shansep != nil }) {
		return 0
	}
	given := cmp.Or(p.Spec.Water.ConsolidatesIn, "180d")
	takes := p.duration("water.consolidatesIn", given)
	if takes < 24*time.Hour {
		p.fail("water.consolidatesIn", "%s is under a day, and m means minutes; give days, such as 180d", given)
	}
	return max(takes, time.Second)
}
