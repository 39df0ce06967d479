package assess

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// banks is the ground that a level gauge's pool wets. By rule 13 a pool that falls leaves it wet.
type banks struct {
	// bed and brim are the lowest and the highest that the pool can stand.
	// crest stands in for the brim once the pool has shown that its gauge's span is too short.
	bed, brim, crest float64
	drainsIn         time.Duration
	// declared is the level of the seepage boundary that it sets, or nil.
	declared *float64
}

// crestBeyond returns the x at which the ground on one side of another stops rising. No pool ends part
// of the way up a face, whatever its gauge's span says.
func crestBeyond(ground solver.Line, x, side float64) float64 {
	points, height := slices.Clone(ground), ground.At(x)
	if side < 0 {
		slices.Reverse(points)
	}
	for _, point := range points {
		switch {
		case side*(point.X-x) <= 0:
		case point.Y < height:
			return x
		case point.Y > height:
			x, height = point.X, point.Y
		}
	}
	return x
}

// banksOf returns nil for a lined pool.
func (p *Plan) banksOf(field string, spec v1alpha1.LevelGauge, reach solver.Range, perUnit float64) *banks {
	ground, declared := p.Slope.Section.Ground, p.declaredPool(field, reach)
	switch {
	case spec.Lined && p.Spec.Seepage != nil:
		p.fail(field+".lined", "with seepage, draw the lining as a thin layer of low permeability")
	case !spec.Lined && p.Spec.Water.Grid != nil:
		p.fail(field, "a grid holds for one level of the pool, and cannot follow a gauge; use seepage or a water table, or set lined if the pool wets nothing")
	}
	if spec.Lined || len(ground) == 0 {
		return nil
	}
	b := &banks{declared: declared}
	if spec.DrainsIn != "" {
		b.drainsIn = max(time.Second, p.duration(field+".drainsIn", spec.DrainsIn))
	}
	b.bed, b.brim = basin(ground, spec.From, spec.To)
	_, b.crest = basin(ground, reach.From, reach.To)
	if r := toRange(spec.Range); r != nil {
		b.brim, b.crest = min(b.brim, spec.Datum+perUnit*r.To), min(b.crest, spec.Datum+perUnit*r.To)
	}
	return b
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

// wetTo returns how high gauge i's banks are wet at a reading, from how high they were some time before,
// which is nil if nothing is known. With no table to say otherwise, the pool may lately have been full.
func (p *Plan) wetTo(i int, value float64, before *float64, since time.Duration) float64 {
	b, level := p.mounts[i].banks, p.Head(i, value)
	switch {
	case before == nil && b.declared != nil:
		return max(level, *b.declared)
	case before == nil && p.Slope.Water.Table == nil && level > b.brim:
		return max(level, b.crest)
	case before == nil && p.Slope.Water.Table == nil:
		return b.brim
	case before == nil:
		return level
	case b.drainsIn > 0:
		return max(level, *before-cmp.Or(b.brim-b.bed, b.crest-b.bed)*since.Seconds()/b.drainsIn.Seconds())
	}
	return max(level, *before)
}

// soak takes a believed reading of water. last is the one before, or nil.
func (t *track) soak(p *Plan, i int, last, r *sensors.Reading) {
	switch {
	case p.mounts[i].banks != nil && last != nil:
		before := p.wetTo(i, last.Value, t.WetTo, 0)
		t.WetTo = new(p.wetTo(i, r.Value, &before, r.Time.Sub(last.Time)))
	case p.keepsPeak(i) && last != nil:
		t.WetTo = p.peakAfter(i, t.WetTo, last.Value, r.Value, r.Time.Sub(last.Time))
	}
}

// dryOut takes a person's word that a gauge's banks have drained, or that a piezometer's clay has recovered.
func (t *track) dryOut(p *Plan, i int) {
	if t.Good != nil && t.Doubt == nil && p.mounts[i].banks != nil {
		t.WetTo = new(p.Head(i, t.Good.Value))
	} else if p.keepsPeak(i) {
		t.WetTo = nil
	}
}

// soaking returns the plan with its banks wet to some elevations, which follow the order of the sensors.
func (p *Plan) soaking(wet []*float64) *Plan {
	if wet == nil {
		return p
	}
	out := *p
	out.wet = wet
	return &out
}

// SoakedAs returns the plan with its banks as wet as a status says, for [Plan.SlopeAt].
func (p *Plan) SoakedAs(status *v1alpha1.SlopeStatus) *Plan {
	var wet []*float64
	for i := range p.Sensors {
		if p.mounts[i].banks != nil || p.keepsPeak(i) {
			wet = append(append(wet, make([]*float64, i-len(wet))...), SensorNamed(status, p.Sensors[i].Name).WetTo)
		}
	}
	return p.soaking(wet)
}

// wetAt returns how high sensor i's banks are wet at a value, or its peak, or nil.
func (p *Plan) wetAt(i int, value float64) (before *float64) {
	if i < len(p.wet) {
		before = p.wet[i]
	}
	switch {
	case p.mounts[i].banks != nil:
		return new(p.wetTo(i, value, before, 0))
	case p.keepsPeak(i):
		return before
	}
	return nil
}

// overtopped withholds a Stable from a bank that its pool runs over, since no analysis here sees it erode.
func (p *Plan) overtopped(model *solver.Model) error {
	if len(p.Spec.LevelGauges) == 0 && p.Spec.Seepage == nil {
		return nil
	}
	ground, step := p.Slope.Section.Ground, p.LengthOf("m")/2
	for _, pool := range model.StandingWater() {
		for k, edge := range []solver.Point{pool[0], pool[len(pool)-1]} {
			side := float64(2*k - 1)
			crest := max(ground.At(edge.X-1e-6), ground.At(edge.X+1e-6))
			bed, _ := basin(ground, pool[0].X, pool[len(pool)-1].X)
			beyond := slices.DeleteFunc(slices.Clone(ground), func(at solver.Point) bool { return side*(at.X-edge.X) < 0 })
			if side < 0 {
				slices.Reverse(beyond)
			}
			// The water runs on until the ground holds it, or falls away.
			next := slices.IndexFunc(beyond, func(at solver.Point) bool { return at.Y >= edge.Y || at.Y < crest-step })
			if edge.Y > crest+p.LengthOf("cm") && crest > bed+step && next >= 0 && beyond[next].Y < crest {
				return fmt.Errorf("the pool, at %.5g, runs over the crest at [%.5g, %.5g], and erosion is not modelled", edge.Y, edge.X, crest)
			}
		}
	}
	return nil
}

// describePools says what has been assumed of the ground beside each pool.
func (p *Plan) describePools(water *solver.Water) (notes []string) {
	for _, pool := range water.Pools {
		for _, soaked := range water.Soaked {
			switch {
			case soaked.From != pool.From || soaked.To != pool.To:
			case soaked.Level > pool.Level+10*p.LengthOf("cm"):
				notes = append(notes, fmt.Sprintf("the pool stands at %.4g, and its banks are taken as still wet up to %.4g, as after a fast drawdown; "+
					"a piezometer in the bank, a water table or the gauge's drainsIn would say better", pool.Level, soaked.Level))
			default:
				notes = append(notes, "the water in the ground is taken as steady seepage from the pool; a piezometer on this surface would say better")
			}
		}
	}
	return notes
}
