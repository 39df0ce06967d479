package stability

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/solver"
)

// unwatched is the kind of the warnings here.
const unwatched solver.WarningKind = "Unwatched"

// coverage says which parts of a slip surface the piezometers cover, and what is assumed of the rest.
type coverage struct {
	plan  *model.Plan
	water *solver.Water
	// names are the piezometers in service. section has them all in it, read or not, and is nil if there are none.
	names   []string
	section *solver.Model
}

func coverageOf(plan *model.Plan, section *solver.Model, water *solver.Water) *coverage {
	c := &coverage{plan: plan, water: water}
	everyTip := make(groundwater.Levels, len(plan.Sensors))
	for i := range plan.Sensors {
		if plan.IsPiezometer(i) {
			c.names = append(c.names, plan.Sensors[i].Name)
			everyTip[i] = groundwater.Level{Known: true, Head: plan.Head(i, 0)}
		}
	}
	switch len(c.names) {
	case 0:
	case len(water.Piezometers):
		c.section = section
	default:
		c.section, _ = plan.Model(plan.SlopeWith(everyTip)) // the plan's Fault has any error
	}
	return c
}

// annotate adds its warnings to an outcome.
func (c *coverage) annotate(o *Outcome) {
	r := &o.Result
	if o.Err != nil || len(r.Surface) == 0 {
		return
	}
	var notes []string
	uncovered := true
	if c.section != nil {
		o.Unseen = c.section.Unseen(r.Surface)
		whole := solver.Range{From: r.Surface[0].X, To: r.Surface[len(r.Surface)-1].X}
		uncovered = slices.Equal(o.Unseen, []solver.Range{whole})
		notes = c.describeTips(r)
		if uncovered {
			notes = append(notes, fmt.Sprintf("no piezometer sees the critical surface, from x = %.4g to %.4g; the water there could rise with no reading to show it",
				whole.From, whole.To))
		}
	}
	notes = append(notes, c.describePeaks()...)
	if c.plan.Spec.Seepage != nil {
		notes = append(notes, c.describeFallenPools()...)
	} else if uncovered {
		notes = append(notes, c.describePools()...)
	}
	for _, note := range slices.Compact(notes) {
		r.Warnings = append(r.Warnings, solver.Warning{Kind: unwatched, Message: note})
	}
}

// describeTips warns of piezometers that may not read the ground of a slide.
func (c *coverage) describeTips(r *solver.Result) (notes []string) {
	for i, name := range c.names {
		if c.section.Sealed(i) {
			notes = append(notes, fmt.Sprintf("%s lies in bedrock, under every possible slide, so no fall that it reads lowers the water above; "+
				"if it is open to the soil, name that in its reads", name))
		}
	}
	if len(c.water.Piezometers) == len(c.names) {
		notes = append(notes, c.describeFalls(r)...)
	}
	return notes
}

// describeFalls warns of a tip that lowers the table over a slide from a material that the slide is not in.
func (c *coverage) describeFalls(r *solver.Result) (notes []string) {
	for i, pz := range c.water.Piezometers {
		fall := c.water.Table.At(pz.Tip.X) - pz.Tip.Y - max(0, pz.Pressure)/c.water.UnitWeight
		if !(fall > c.plan.LengthOf("m")) || c.water.Reads[i] != nil || len(r.Slices) == 0 || c.section.Sealed(i) {
			continue
		}
		material := c.section.MaterialAt(pz.Tip)
		if !slices.ContainsFunc(r.Slices, func(s solver.Slice) bool { return s.Material == material }) &&
			!slices.ContainsFunc(c.water.Aquifers, func(a solver.Aquifer) bool { return slices.Contains(a.Materials, material) }) {
			notes = append(notes, fmt.Sprintf("%s lowers the table by %.1f from %s, which the slide is not in; if that drains apart from the ground above, name it in the piezometer's reads",
				c.names[i], fall, material))
		}
	}
	return notes
}

// describePeaks says that the clay is weaker than its readings would make it.
func (c *coverage) describePeaks() []string {
	most := 0.0
	for i, peak := range c.water.Peaks {
		most = max(most, (peak-c.water.Piezometers[i].Pressure)/c.water.UnitWeight)
	}
	if most < 10*c.plan.LengthOf("cm") {
		return nil
	}
	return []string{fmt.Sprintf("the undrained clay is taken as still weak from a head %.2g %s over the present one; it recovers over water.consolidatesIn, or at a release",
		most, c.plan.Spec.Units.Length())}
}

// describePools says what has been assumed of the ground beside each pool.
func (c *coverage) describePools() (notes []string) {
	for _, pool := range c.water.Pools {
		for _, soaked := range c.water.Soaked {
			switch {
			case soaked.From != pool.From || soaked.To != pool.To:
			case soaked.Level > pool.Level+10*c.plan.LengthOf("cm"):
				notes = append(notes, fmt.Sprintf("the pool stands at %.4g, and its banks are taken as still wet up to %.4g, as after a fast drawdown; "+
					"a piezometer in the bank, a water table or the gauge's drainsIn would say better", pool.Level, soaked.Level))
			default:
				notes = append(notes, "the water in the ground is taken as steady seepage from the pool; a piezometer on this surface would say better")
			}
		}
	}
	return notes
}

// describeFallenPools says that the seepage of a higher pool still holds.
func (c *coverage) describeFallenPools() (notes []string) {
	for _, soaked := range c.water.Soaked {
		for _, pool := range c.water.Pools {
			if soaked.From == pool.From && soaked.To == pool.To && soaked.Level > pool.Level+10*c.plan.LengthOf("cm") {
				notes = append(notes, fmt.Sprintf("the pool stands at %.4g, and its banks are taken as still wet from the seepage at %.4g, as after a fast drawdown; "+
					"misfits run high until they drain, and piezometers, the gauge's drainsIn, or a lower pool in seepage.boundaries would say better", pool.Level, soaked.Level))
			}
		}
	}
	return notes
}
