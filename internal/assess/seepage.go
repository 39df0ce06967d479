package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Model compiles a slope that is the plan's own or one made from it. Any seepage starts from the plan's latest.
func (p *Plan) Model(slope solver.Slope) (model *solver.Model, err error) {
	defer survive(&err)
	if p.solved == nil {
		return solver.New(slope)
	}
	if model, err = p.solved.Load().With(slope); err == nil {
		p.solved.Store(model)
	}
	return model, err
}

// SolvesWater says that the pore pressures come from seepage or a grid, and not from a line.
func (p *Plan) SolvesWater() bool { return p.Spec.Seepage != nil || p.Spec.Water.Grid != nil }

func (p *Plan) shareModels(like *Plan) {
	if !p.SolvesWater() {
		return
	}
	if p.solved = new(atomic.Pointer[solver.Model]); like != nil && like.solved != nil {
		p.solved.Store(like.solved.Load())
	}
}

// trialNodes show a mistake in the boundaries within milliseconds. A controller that starts compiles every
// Slope before it listens, so a full solve here would hold up all the others.
const trialNodes = 100

// trialModel is good enough to check a slope by.
func (p *Plan) trialModel(slope solver.Slope) (_ *solver.Model, err error) {
	defer survive(&err)
	if rough := slope; p.Spec.Seepage != nil {
		rough.Seepage.Nodes = trialNodes
		if model, err := solver.New(rough); err == nil {
			return model, nil
		}
		slope.Seepage.Nodes = min(cmp.Or(slope.Seepage.Nodes, math.MaxInt), 10*trialNodes)
	}
	return p.Model(slope)
}

// poolsSetBy returns the seepage boundaries whose level a gauge with some span sets.
func (p *Plan) poolsSetBy(span solver.Range) (pools []solver.Boundary) {
	for _, b := range p.Slope.Seepage.Boundaries {
		if (solver.Pool{From: span.From, To: span.To}).Sets(b) {
			pools = append(pools, b)
		}
	}
	return pools
}

// declaredPool returns the level of the seepage boundaries that a gauge sets, or nil if the slope has no seepage.
func (p *Plan) declaredPool(field string, reach solver.Range) *float64 {
	var levels []float64
	for _, b := range p.poolsSetBy(reach) {
		levels = append(levels, b.Value)
	}
	if levels != nil {
		if slices.Min(levels) != slices.Max(levels) {
			p.fail(field, "its span meets pools at %g and at %g, and would set both; keep it to the one basin", slices.Min(levels), slices.Max(levels))
		}
		return new(slices.Max(levels))
	}
	if p.Spec.Seepage != nil {
		p.fail(field, "its span meets no seepage boundary with a pool, so it would set none")
	}
	return nil
}

// Misfit returns the head by which sensor i, at a value, reads higher than a model's seepage or grid, or NaN.
func (p *Plan) Misfit(model *solver.Model, i int, value float64) float64 {
	if p.solved == nil || model == nil || !p.isPiezometer(i) {
		return math.NaN()
	}
	tip := p.mounts[i].at
	return model.Misfit(solver.Piezometer{Tip: tip, Pressure: (p.Head(i, value) - tip.Y) * p.Slope.Water.UnitWeight})
}

// misfits follow the order of the sensors, or are nil.
func (p *Plan) misfits(model *solver.Model, values []float64) (list []*float64) {
	for i := 0; p.solved != nil && i < len(values); i++ {
		list = append(list, nil)
		if misfit := p.Misfit(model, i, values[i]); !math.IsNaN(misfit) {
			list[i] = new(math.Round(1000*misfit) / 1000)
		}
	}
	return list
}

// Seepage returns nil for an evaluation with none.
func (e *Evaluation) Seepage() *v1alpha1.SeepageStatus {
	if e.Model == nil || e.Model.Flow() == nil {
		return nil
	}
	flow := e.Model.Flow()
	place := func(p solver.Point) v1alpha1.Point {
		return v1alpha1.Point{math.Round(100*p.X) / 100, math.Round(100*p.Y) / 100}
	}
	status := &v1alpha1.SeepageStatus{Discharge: words.Significant(flow.Discharge), ExitGradient: math.Round(1000*flow.ExitGradient) / 1000}
	if status.ExitGradient > 0 {
		status.Exit = place(flow.Exit)
	}
	if flow.Seeps != nil {
		status.Seeps = place(*flow.Seeps)
	}
	return status
}

// describeFallenPools says that the seepage of a higher pool still holds.
func (p *Plan) describeFallenPools(water *solver.Water) (notes []string) {
	for _, soaked := range water.Soaked {
		for _, pool := range water.Pools {
			if soaked.From == pool.From && soaked.To == pool.To && soaked.Level > pool.Level+10*p.LengthOf("cm") {
				notes = append(notes, fmt.Sprintf("the pool stands at %.4g, and its banks are taken as still wet from the seepage at %.4g, as after a fast drawdown; "+
					"misfits run high until they drain, and piezometers, the gauge's drainsIn, or a lower pool in seepage.boundaries would say better", pool.Level, soaked.Level))
			}
		}
	}
	return notes
}
