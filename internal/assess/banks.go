package assess

import (
	"cmp"
	"fmt"
	"math"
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

// wetness is what the ground at one sensor has been through.
type wetness struct {
	// to and poolRise are a track's WetTo and PoolRise.
	to       *float64
	poolRise float64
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

// outdate takes a believed reading of water. One of a pool makes each older reading of a piezometer say less.
func (s *state) outdate(p *Plan, i int, last, r *sensors.Reading) {
	if s.tracks[i].PoolMoved, s.tracks[i].PoolRise = 0, 0; p.mounts[i].banks == nil {
		return
	}
	for j := range s.tracks {
		switch t := &s.tracks[j]; {
		case p.Sensors[j].Kind != sensors.Piezometer || t.Good == nil:
		case last != nil && t.Good.Time.Before(r.Time):
			t.notePool(p.Head(i, r.Value) - p.Head(i, last.Value))
		case last == nil && r.Time.Sub(t.Good.Time) > min(time.Hour, p.Sensors[i].StaleAfter):
			t.notePool(p.Head(i, r.Value) - p.unreadLevel(i))
		}
	}
}

// unreadLevel is where gauge i's pool is taken to have stood before its first reading: as declared, or else at its bed.
func (p *Plan) unreadLevel(i int) float64 {
	at, table := &p.mounts[i], p.Slope.Water.Table
	if table != nil {
		return max(at.banks.bed, table.At(at.at.X))
	}
	return *cmp.Or(at.banks.declared, &at.banks.bed)
}

func (t *track) notePool(moved float64) {
	t.PoolMoved += moved
	t.PoolRise = max(t.PoolRise, math.Round(100*t.PoolMoved)/100)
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
func (p *Plan) soaking(wet []wetness) *Plan {
	if wet == nil {
		return p
	}
	out := *p
	out.wet = wet
	return &out
}

// SoakedAs returns the plan with its banks as wet as a status says, for [Plan.SlopeAt].
func (p *Plan) SoakedAs(status *v1alpha1.SlopeStatus) *Plan {
	var wet []wetness
	for i := range p.Sensors {
		if p.mounts[i].banks == nil && !p.keepsPeak(i) && (p.Spec.LevelGauges == nil || !p.isPiezometer(i)) {
			continue
		}
		s := SensorNamed(status, p.Sensors[i].Name)
		wet = append(append(wet, make([]wetness, i-len(wet))...), wetness{s.WetTo, s.PoolRise})
	}
	return p.soaking(wet)
}

// waterOf returns where sensor i puts the water at a value, with what the plan says the ground has been through.
func (p *Plan) waterOf(i int, value float64) water {
	w, past := p.waterAt(i, value), wetness{}
	if i < len(p.wet) {
		past = p.wet[i]
	}
	if w.PoolRise = past.poolRise; p.mounts[i].banks != nil {
		w.WetTo = new(p.wetTo(i, value, past.to, 0))
	} else if p.keepsPeak(i) {
		w.WetTo = past.to
	}
	return w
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
