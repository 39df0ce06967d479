package remedy

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// toeDrain lays a level blanket into the bank from each face, at its toe or over the water that stands there, now or as declared.
func (j *job) toeDrain() *design {
	if len(j.faces) == 0 {
		return j.nothing("the slide is on no face that a drain could come out of")
	}
	first := j.faces[0]
	return j.least(first.height()/2, first.ground[len(first.ground)-1].X-first.toe.X, func(length float64) *site {
		at := j.now.fork()
		for _, f := range j.faces {
			level, span := f.toe.Y, rangeOf(f.turned(solver.Line{f.toe, f.crest}))
			for i, b := range j.plan.Slope.Seepage.Boundaries {
				if (solver.Pool{From: span.From, To: span.To}).Sets(b) {
					level = max(level, b.Value, j.now.verdict.Model.Flow().Levels[i])
				}
			}
			for _, pool := range j.now.verdict.Model.StandingWater() {
				if shore := rangeOf(pool); f.sign*f.toe.X >= shore.From && f.sign*f.toe.X <= shore.To {
					level = max(level, pool[0].Y)
				}
			}
			outlet := f.xAt(level)
			at.spec.Seepage.Boundaries = append(at.spec.Seepage.Boundaries, v1alpha1.Boundary{Along: written(f.turned(solver.Line{xy(outlet, level), xy(outlet+length, level)})), SeepageFace: true})
		}
		at.quantities[drainItem] = length * float64(len(j.faces))
		at.note("The drain needs a filter, and a free outlet; it shortens the water's way, so the discharge rises")
		return at.describe(map[string]float64{"length": length}, "lay a level drain %s into the bank from its toe", j.length(length))
	})
}

// lowerGrid lowers every head alike, though none under a floor that it is above.
func lowerGrid(grid *v1alpha1.Grid, fall, waterWeight float64, floor solver.Line) {
	for _, p := range grid.Points {
		head, perHead := p[2], 1.0
		if grid.Quantity == string(solver.PorePressure) {
			head, perHead = p[1]+p[2]/waterWeight, waterWeight
		}
		p[2] = round(p[2] - perHead*max(0, min(fall, head-floor.At(p[0]))))
	}
}

// keepMisfits moves each piezometer's reading by as much as the work has moved the seepage at its tip.
func (s *study) keepMisfits(d *design) error {
	if d.spec.Seepage == nil || d.readings == nil {
		return nil
	}
	values := d.plan.ValuesOf(s.statusOf(d))
	model, err := d.plan.Model(d.plan.SlopeAt(values, &v1alpha1.SlopeStatus{}))
	for i, value := range values {
		sensor := &d.plan.Sensors[i]
		if was := s.misfits[sensor.Name]; err == nil && !math.IsNaN(value) {
			if moved := was - d.plan.Misfit(model, i, value); math.Abs(moved) > 1e-3 {
				tip := d.plan.Place(i).Y
				d.readings[sensor.Name] = round(d.plan.ValueAt(i, max(tip, max(tip, d.plan.Head(i, value))+moved)))
			}
		}
	}
	return err
}

// drape lays the boundaries that were on the old ground on the new, and lets water out of what has changed.
func (s *site) drape(old, ground solver.Line, was, changed solver.Range, slack float64) {
	seepage, now := s.spec.Seepage, rangeOf(ground)
	for i := range seepage.Boundaries {
		b := &seepage.Boundaries[i]
		line := lineOf(b.Along)
		onGround := !slices.ContainsFunc(line, func(p solver.Point) bool { return p.Y < min(old.At(p.X), before(old, p.X))-slack })
		span := solver.Range{From: math.Inf(1), To: math.Inf(-1)}
		for k, p := range line {
			if p.X <= was.From {
				line[k].X = now.From
			} else if p.X >= was.To {
				line[k].X = now.To
			}
			span = solver.Range{From: min(span.From, line[k].X), To: max(span.To, line[k].X)}
		}
		if onGround && span.To > span.From {
			line = over(ground, span)
		}
		b.Along = written(line)
	}
	seepage.Boundaries = append(seepage.Boundaries, v1alpha1.Boundary{Along: written(over(ground, changed)), SeepageFace: true})
	seepage.Cutoffs = slices.DeleteFunc(seepage.Cutoffs, func(c v1alpha1.Cutoff) bool { return c.Bottom >= ground.At(c.X) })
}

// spreadGrid carries a grid on over a widened section, and into a fill, which is dry.
func (j *job) spreadGrid(grid *v1alpha1.Grid, ground solver.Line, was solver.Range) {
	model, now, waterWeight := j.now.verdict.Model, rangeOf(ground), j.now.plan.Slope.Water.UnitWeight
	add := func(p solver.Point, head float64) {
		if grid.Quantity == string(solver.PorePressure) {
			head = (head - p.Y) * waterWeight
		}
		if !math.IsNaN(head) && math.IsNaN(model.Head(p)) && !slices.ContainsFunc(grid.Points, func(q v1alpha1.GridPoint) bool { return math.Hypot(q[0]-p.X, q[1]-p.Y) < 0.01 }) {
			grid.Points = append(grid.Points, v1alpha1.GridPoint{round(p.X), round(p.Y), round(head)})
		}
	}
	bottom := j.now.plan.Slope.Section.Bottom
	for _, edge := range [][2]float64{{was.From, now.From}, {was.To, now.To}} {
		for share := 0.0; share <= 1 && edge[0] != edge[1]; share += 0.125 {
			y := bottom + share*(ground.At(edge[1])-bottom)
			add(xy(edge[1], y), model.Head(xy(edge[0], y)))
		}
	}
	old := j.now.plan.Slope.Section.Ground
	for _, p := range ground {
		if p.Y > old.At(p.X)+0.01 {
			add(p, model.Head(xy(p.X, old.At(p.X))))
		}
	}
}

// asPlaced gives a fill what the slope's models need of it. It drains freely, and has yet to consolidate any clay.
func (j *job) asPlaced(fill v1alpha1.Material) v1alpha1.Material {
	most := 0.0
	for _, m := range j.now.plan.Slope.Materials {
		_, shansep := m.Strength.(solver.Shansep)
		most, fill.NewFill = max(most, m.Permeability.Saturated), fill.NewFill || shansep || m.UndrainedEnvelope != nil
	}
	if j.now.spec.Seepage != nil {
		fill.Permeability = &v1alpha1.Permeability{Saturated: min(100, words.Significant(100*most))}
	}
	return fill
}
