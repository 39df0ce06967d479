package water

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// A tip sees farSight times its depth to each side. It vouches for the whole of a fall over the first
// nearShare of that, and for ever less beyond.
const farSight, nearShare = 5, 0.2

// reach returns how far a tip sees to one side. Its own bank ends at the foot of a valley, and where
// bedrock rises through the line. A low one of these only draws the reach in.
func (f *Field) reach(h *HeadField, t *tip, side float64) float64 {
	far, full := farSight*t.depth, t.depth/4
	reach := far
	bar := func(x, height float64) {
		if away := side * (x - t.Tip.X); away >= 0 && away < far && height > 0 {
			reach = min(reach, far+(away-far)*min(1, height/full))
		}
	}
	ground, crest := outward(f.site.Ground, t.Tip.X, side), t.Tip.Y+t.depth
	for i, p := range ground {
		if side*(p.X-t.Tip.X) > far {
			break
		}
		beyond := p.Y
		for j := i + 1; j < len(ground) && ground[j].Y >= p.Y && beyond < p.Y+full; j++ {
			beyond = max(beyond, ground[j].Y)
		}
		crest = max(crest, p.Y)
		bar(p.X, min(crest, beyond)-p.Y)
	}
	if f.rock != nil && !h.Confined {
		// Where the line runs in the rock at the tip itself, the rock parts nothing.
		sunk := max(0, f.rock.At(t.Tip.X)-h.Start.At(t.Tip.X))
		for _, p := range outward(f.rock, t.Tip.X, side) {
			bar(p.X, p.Y-h.Start.At(p.X)-sunk)
		}
	}
	return max(reach, 1e3*f.site.Tolerance)
}

// fallsSeen returns the greatest fall that any of the tips vouches for at each x.
func (f *Field) fallsSeen(tips []tip) geom.Line {
	most := geom.Line{{}}
	for _, t := range tips {
		if fall, x := -t.read*t.open, t.Tip.X; fall > 0 {
			from, to := t.sight.From, t.sight.To
			most = f.site.Merge(most, geom.Line{geom.Pt(from, 0), geom.Pt(x+nearShare*(from-x), fall), geom.Pt(x+nearShare*(to-x), fall), geom.Pt(to, 0)}, geom.Higher)
		}
	}
	return most
}

// Sees says whether any piezometer reads a material at x.
func (f *Field) Sees(material int, x float64) bool {
	return slices.ContainsFunc(f.FieldOf(material).tips, func(t tip) bool { return t.open > 0 && t.sight.Holds(x) })
}

// Sealed says whether bedrock wholly or partly parts the piezometer with an index from the water above it.
func (f *Field) Sealed(index int) bool {
	return slices.ContainsFunc(f.Heads[0].tips, func(t tip) bool { return t.index == index && t.open < 1 })
}
