package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/slopewatch/slopewatch/solver"
)

// Model compiles a slope that is the plan's own or one made from it. Any seepage starts from the plan's latest.
func (p *Plan) Model(slope solver.Slope) (model *solver.Model, err error) {
	defer Survive(&err)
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
	defer Survive(&err)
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
	if p.solved == nil || model == nil || !p.IsPiezometer(i) {
		return math.NaN()
	}
	tip := p.mounts[i].at
	return model.Misfit(solver.Piezometer{Tip: tip, Pressure: (p.Head(i, value) - tip.Y) * p.Slope.Water.UnitWeight})
}

// Survive turns a panic into an error when it is deferred. A bug that one slope's geometry finds must
// not stop the watch over all the others.
func Survive(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("the solver failed, which is a bug: %v", fault)
	}
}
