package remedy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// clearGround lists what no work may touch: the ground that the Slope names, and standing water.
func (s *study) clearGround(now *design) []v1alpha1.ClearGround {
	kept := slices.Clone(now.spec.KeepClear)
	for _, pool := range now.verdict.Model.StandingWater() {
		if shore := rangeOf(pool); !s.InWater {
			kept = append(kept, v1alpha1.ClearGround{Name: "the standing water", From: shore.From, To: shore.To})
		}
	}
	return kept
}

// free says that work may be done at an x of the section.
func (j *job) free(x float64) bool {
	return !slices.ContainsFunc(j.kept, func(kept v1alpha1.ClearGround) bool { return j.covers(kept, x) })
}

// covers allows for the width of a pile, or of an anchor's plate.
func (j *job) covers(kept v1alpha1.ClearGround, x float64) bool {
	return x > kept.From-j.PileDiameter/2 && x < kept.To+j.PileDiameter/2
}

// freeShare returns the share of the way up a face that is nearest to the one wanted, and whose x is free.
func (j *job) freeShare(wanted float64, x func(share float64) float64) float64 {
	for step := range 100 {
		for _, share := range []float64{wanted + float64(step)/100, wanted - float64(step)/100} {
			if share > 0 && share <= 1 && j.free(x(share)) {
				return share
			}
		}
	}
	return wanted
}

// rowAt returns a row of piles as near to a share of the way up the face as may be.
func (j *job) rowAt(share, reach float64) row {
	return row{j.freeShare(share, func(share float64) float64 {
		x, _ := row{share, reach}.on(j.faces[0])
		return x
	}), reach}
}

// trespass names the ground to be kept clear that a site's work touches, or returns "".
func (j *job) trespass(at *site) string {
	before := j.now.spec
	for _, kept := range j.kept {
		r := solver.Range{From: kept.From, To: kept.To}
		was, is := over(lineOf(before.Section.Ground), r), over(lineOf(at.spec.Section.Ground), r)
		moved := func(p solver.Point) bool { return math.Abs(is.At(p.X)-was.At(p.X)) > j.metres(0.005) }
		touched := slices.ContainsFunc(slices.Concat(was, is), moved) ||
			slices.ContainsFunc(at.spec.Piles[len(before.Piles):], func(p v1alpha1.Pile) bool { return j.covers(kept, p.X) }) ||
			slices.ContainsFunc(at.spec.Anchors[len(before.Anchors):], func(a v1alpha1.Anchor) bool { return j.covers(kept, a.Head[0]) }) ||
			slices.ContainsFunc(at.replaced, func(part solver.Range) bool { return part.From < r.To && part.To > r.From })
		if touched {
			return fmt.Sprintf("%s, from x = %.1f to %.1f", cmp.Or(kept.Name, "the ground that must stay clear"), r.From, r.To)
		}
	}
	if j.thinsCrest(lineOf(at.spec.Section.Ground)) {
		return "the crest that holds the water back"
	}
	return ""
}

// thinsCrest says that some new ground takes over half of the crest of a bank between water and lower land.
func (j *job) thinsCrest(ground solver.Line) bool {
	old := j.now.plan.Slope.Section.Ground
	for _, pool := range j.now.verdict.Model.StandingWater() {
		shore := rangeOf(pool)
		for _, land := range old {
			if land.Y >= pool[0].Y || land.X >= shore.From && land.X <= shore.To {
				continue
			}
			bank := solver.Range{From: min(land.X, shore.To), To: max(land.X, shore.From)}
			top := slices.MaxFunc(over(old, bank), func(p, q solver.Point) int { return cmp.Compare(p.Y, q.Y) }).Y
			crest := func(line solver.Line) float64 {
				area, _ := difference(over(line, bank), lower(over(line, bank), over(solver.Line{xy(0, top-j.metres(0.05))}, bank)))
				return area
			}
			if crest(ground) < crest(old)/2 {
				return true
			}
		}
	}
	return false
}

// explainBar says why a measure that falls short was not made larger.
func (j *job) explainBar(d *design) {
	switch {
	case j.barredBy == "" || j.enough(d):
	case len(d.quantities) == 0:
		d.description = "it cannot be built clear of " + j.barredBy
	default:
		d.note("No more of it can be built clear of %s", j.barredBy)
	}
}
