package remedy

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// Materials are what the work is built of, in the Slope's units. Zero takes a usual value.
type Materials struct {
	FillWeight, FillFriction float64
	RockWeight, RockFriction float64
	LightFillWeight          float64
	// PileShear is the stress that a pile's section is allowed.
	PileDiameter, PileShear float64
	AnchorCapacity          float64
}

// complete fills in the defaults, and checks the rest.
func (r *Request) complete(plan *model.Plan) error {
	usual := Materials{19, 32, 20, 40, 6, 0.9, 1000, 500}
	if plan.Spec.Units == v1alpha1.Imperial {
		usual = Materials{120, 32, 125, 40, 40, 3, 21_000, 110_000}
	}
	for _, field := range []struct {
		flag        string
		value       *float64
		usual, most float64
	}{
		{"target", &r.Target, 0, 100}, {"fill-unit-weight", &r.FillWeight, usual.FillWeight, 1e3}, {"fill-friction-angle", &r.FillFriction, usual.FillFriction, 60},
		{"rock-unit-weight", &r.RockWeight, usual.RockWeight, 1e3}, {"rock-friction-angle", &r.RockFriction, usual.RockFriction, 60},
		{"light-fill-unit-weight", &r.LightFillWeight, usual.LightFillWeight, 1e3}, {"pile-diameter", &r.PileDiameter, usual.PileDiameter, 30},
		{"pile-shear", &r.PileShear, usual.PileShear, 1e8}, {"anchor-capacity", &r.AnchorCapacity, usual.AnchorCapacity, 1e8},
	} {
		if *field.value = cmp.Or(*field.value, field.usual); !(*field.value > 0 && *field.value <= field.most) {
			return fmt.Errorf("--%s must be more than 0 and at most %g, not %g", field.flag, field.most, *field.value)
		}
	}
	ground := plan.Slope.Section.Ground
	if x := r.WallAt; x != nil && !(*x > ground[0].X && *x < ground[len(ground)-1].X) {
		return fmt.Errorf("--wall-at %g is outside the section, %g to %g", *x, ground[0].X, ground[len(ground)-1].X)
	}
	for item, cost := range r.Costs {
		if !slices.Contains(Items, item) || !(cost >= 0 && cost < 1e15) {
			return fmt.Errorf("--cost %s=%g: the items are %v, and no cost is negative", item, cost, Items)
		}
	}
	return nil
}

// Item is something that is paid for by the unit.
type Item string

// The items. The first four are volumes; a drain is paid by the depth that it lowers the water, or with seepage
// by its length; piles and anchors by their length, and a wall by the force that it carries.
const (
	cutItem       Item = "cut"
	fillItem      Item = "fill"
	rockItem      Item = "rock"
	lightFillItem Item = "lightFill"
	drainItem     Item = "drain"
	pileItem      Item = "pile"
	anchorItem    Item = "anchor"
	wallItem      Item = "wall"
)

// Items lists them.
var Items = []Item{cutItem, fillItem, rockItem, lightFillItem, drainItem, pileItem, anchorItem, wallItem}

// tally returns the earth moved, and the cost if every item has a price. Light fill takes the place
// of a cut, so it is not counted again.
func (s *study) tally(quantities map[Item]float64) (volume float64, cost *float64) {
	total, priced := 0.0, len(quantities) > 0
	for _, item := range Items {
		if amount, used := quantities[item]; used {
			price, known := s.Costs[item]
			total, priced = total+price*amount, priced && known
		}
	}
	if priced {
		cost = new(round(total))
	}
	return round(quantities[cutItem] + quantities[fillItem] + quantities[rockItem]), cost
}

// metres returns a length in the Slope's unit.
func (s *study) metres(m float64) float64 {
	if s.units == v1alpha1.Imperial {
		return m / 0.3048
	}
	return m
}

// length writes one with its unit.
func (s *study) length(v float64) string { return fmt.Sprintf("%.2f %s", v, s.units.Length()) }

func (s *study) force(v float64) string {
	return fmt.Sprintf("%s %s/%s", words.Figure(v), s.units.Force(), s.units.Length())
}
