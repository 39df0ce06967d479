package assess

import (
	"fmt"

	"github.com/slopewatch/slopewatch/solver"
)

// misdrawn is the kind of the warnings here: slips in a manifest that still give a factor.
const misdrawn solver.WarningKind = "Misdrawn"

// describeSlips says which of a slope's supports and pools are unlikely to be what was meant.
func (p *Plan) describeSlips(slope *solver.Slope) (warnings []solver.Warning) {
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
			if reach := p.mounts[i].reach; pool.From != reach.From || pool.To != reach.To {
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
	return warnings
}
