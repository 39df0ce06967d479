package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/slopewatch/slopewatch/internal/present/spreadsheet"
)

// writeSlices lists every analysis's slices from the toe to the head, and a Wedge's blocks in the
// same columns.
func writeSlices(w io.Writer, s *subject) error {
	units := s.plan.Spec.Units
	length, stress, force := units.Length(), units.Pressure(), units.Force()+"/"+units.Length()
	in := func(name, unit string) string { return fmt.Sprintf("%s (%s)", name, unit) }
	sheet := spreadsheet.NewWriter(w)
	sheet.Row([]string{
		"analysis", "material", "slice", in("x", length), in("base elevation", length), in("width", length), in("base length", length),
		in("base angle", "deg"), in("weight", force), in("horizontal load", force), in("pore pressure", stress), in("cohesion", stress),
		in("friction angle", "deg"), in("effective normal", force), in("shear", force), "m-alpha", in("side normal", force), in("side shear", force),
	})
	for _, outcome := range s.verdict.Outcomes {
		for i, c := range outcome.Result.Slices {
			sheet.Row([]string{outcome.Spec.Name, c.Material}, float64(i+1), c.Base.X, c.Base.Y, c.Width, c.Length, c.Angle, c.Weight, c.Horizontal,
				c.PorePressure, c.Cohesion, c.FrictionAngle, c.Normal, c.Shear, c.MAlpha, c.SideNormal, c.SideShear)
		}
		if m := outcome.Result.Mechanism; m != nil {
			for i, b := range m.Blocks {
				from, to := b.Base[0], b.Base[1]
				width, rise := math.Abs(to.X-from.X), to.Y-from.Y
				base := math.Hypot(width, rise)
				shear := (b.Cohesion + max(0, b.Normal)*math.Tan(b.FrictionAngle*math.Pi/180)) / outcome.Result.Factor
				sheet.Row([]string{outcome.Spec.Name, "(block)"}, float64(i+1), (from.X+to.X)/2, (from.Y+to.Y)/2, width, base, math.Atan2(rise, width)*180/math.Pi,
					b.Weight, b.Horizontal, b.Water/base, b.Cohesion/base, b.FrictionAngle, b.Normal, shear, math.NaN(), b.Thrust, math.NaN())
			}
		}
	}
	return sheet.Close()
}
