package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/solver"
)

// misdrawn is the kind of the warnings here: slips in a manifest that still give a factor.
const misdrawn solver.WarningKind = "Misdrawn"

// DescribeSlips says which of a slope's supports, pools, soils and boundaries are unlikely to be what was meant.
func (p *Plan) DescribeSlips(slope *solver.Slope) (warnings []solver.Warning) {
	ground, slack := slope.Section.Ground, p.LengthOf("m")/2
	warn := func(format string, args ...any) {
		warnings = append(warnings, solver.Warning{Kind: misdrawn, Message: fmt.Sprintf(format, args...)})
	}
	// A point on a steep face is near the ground if the ground passes its height close by.
	under := func(at solver.Point) bool { return at.Y < min(ground.At(at.X-slack), ground.At(at.X+slack))-slack }
	bar := func(name string, i int, head, end solver.Point) {
		if under(head) && !under(end) {
			warn("%s[%d] has its head in the ground and its end at the face, so it holds nothing; are the two swapped?", name, i)
		}
	}
	for i, a := range slope.Anchors {
		bar("anchors", i, a.Head, a.End)
	}
	for i, n := range slope.Nails {
		bar("nails", i, n.Head, n.End)
	}
	for _, gauge := range p.Spec.LevelGauges {
		i := p.SensorIndex(string(gauge.Name))
		for _, pool := range slope.Water.Pools {
			if reach := p.mounts[i].reach; p.Spec.Seepage != nil || pool.From != reach.From || pool.To != reach.To {
				continue
			}
			for _, x := range []float64{gauge.From, gauge.To} {
				if x > pool.From && x < pool.To && pool.Level > ground.At(x)+slack {
					warn("the pool of %s stands %.2g deep at the end of its span, x = %g, and is taken to go on up the face; if a wall holds it there, draw that in the ground",
						gauge.Name, pool.Level-ground.At(x), x)
				}
			}
		}
	}
	for _, slip := range slices.Concat(p.slipsInSoils(), p.slipsInWater()) {
		warn("%s", slip)
	}
	return warnings
}

func (p *Plan) slipsInSoils() (slips []string) {
	undrained := slices.ContainsFunc(p.Analyses, func(a solver.Analysis) bool { return a.Drainage == solver.Undrained || a.Drawdown.Table != nil })
	table, bottom := p.Slope.Water.Table, p.Slope.Section.Bottom
	for _, m := range p.Slope.Materials {
		if m.Ru != nil && p.SolvesWater() {
			slips = append(slips, fmt.Sprintf("%s has an ru, so it takes no pore pressure from the seepage or the grid", m.Name))
		}
		if m.UndrainedEnvelope != nil && !undrained {
			slips = append(slips, fmt.Sprintf("no analysis uses the undrainedEnvelope of %s; give one drainage: Undrained, or a drawdown", m.Name))
		}
		if rows, ok := m.Strength.(solver.ShearNormal); ok && rows[len(rows)-1].Y-rows[len(rows)-2].Y > 1.5*(rows[len(rows)-1].X-rows[len(rows)-2].X) {
			slips = append(slips, fmt.Sprintf("the shearNormal of %s ends steeper than 56°; is each row [normal, shear]?", m.Name))
		}
		if m.SuctionStrength.Model != "" && table != nil && !slices.ContainsFunc(table, func(at solver.Point) bool { return at.Y >= bottom }) {
			slips = append(slips, fmt.Sprintf("%s draws its suction from a water table under the whole section; check that table's datum", m.Name))
		}
	}
	return slips
}

func (p *Plan) slipsInWater() (slips []string) {
	ground := p.Slope.Section.Ground
	for i, b := range p.Slope.Seepage.Boundaries {
		bed, brim := basin(ground, ground[0].X, ground[len(ground)-1].X)
		depth := func(at solver.Point) float64 { return (ground.At(at.X) - at.Y) / (brim - bed) }
		shallow := depth(slices.MaxFunc(b.Along, func(p, q solver.Point) int { return cmp.Compare(depth(p), depth(q)) }))
		if level := len(b.Along) == 2 && b.Along[0].Y == b.Along[1].Y; b.Kind == solver.SeepageFace && !level && shallow > 0.05 && shallow < 0.2 {
			slips = append(slips, fmt.Sprintf("seepage.boundaries[%d] runs just under the ground, and is taken as a drain there", i))
		}
		if b.Kind == solver.OpenWater && p.Spec.LevelGauges == nil {
			if over := p.overCrest(b.Value, p.spillsAt(solver.Range{From: min(b.Along[0].X, b.Along[1].X), To: max(b.Along[0].X, b.Along[1].X)})); over != "" {
				slips = append(slips, over+", and erosion is not modelled")
			}
		}
	}
	for i, a := range p.Analyses {
		lowered := func(at solver.Point) bool { return at.Y > a.Drawdown.Table.At(at.X) }
		pooled := func(b solver.Boundary) bool {
			return b.Kind == solver.OpenWater && lowered(solver.Point{X: b.Along[0].X, Y: b.Value})
		}
		if a.Drawdown.Table != nil && !slices.ContainsFunc(p.Slope.Water.Table, lowered) && !slices.ContainsFunc(p.Slope.Seepage.Boundaries, pooled) {
			slips = append(slips, fmt.Sprintf("the drawdown.table of %s lowers no water; it is the line after the fall", p.Spec.Analyses[i].Name))
		}
	}
	return slips
}
