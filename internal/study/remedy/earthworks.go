package remedy

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Sizes of cuts and fills are those on the first face. A second face gets the same widths and
// slopes, and the same shares of its own height.

func (j *job) flatten() *design {
	f := j.faces[0]
	present := (f.crest.X - f.toe.X) / f.height()
	return j.least(0.25, max(10-present, 2), func(added float64) *site {
		run := math.Ceil(100*(present+added)-1e-6) / 100
		at := j.cut(func(f *face) solver.Line {
			length := min(f.back-f.toe.X, f.ground[len(f.ground)-1].X-f.toe.X+30*run*f.height())
			return solver.Line{f.toe, xy(f.toe.X+length, f.toe.Y+length/run)}
		})
		return at.describe(map[string]float64{"run": run, "angle": math.Atan(1/run) * 180 / math.Pi}, "cut the face back from its toe to %.2f:1 (%.1f°)", run, math.Atan(1/run)*180/math.Pi)
	})
}

// bench sets the upper part of the face back at its own angle (Hennes, Hawkins and McCoy 1959).
func (j *job) bench() *design {
	height := j.faces[0].height()
	return j.bestShare([]float64{0.2, 0.35, 0.5, 0.65, 0.8}, func(share float64) *design {
		return j.least(height/4, 8*height, func(width float64) *site {
			at := j.cut(func(f *face) solver.Line {
				level := f.crest.Y - share*f.height()
				edge := f.xAt(level)
				return f.rising(solver.Line{xy(edge, level), xy(edge+width, level)}, share*f.height()/max(f.crest.X-edge, 1e-6))
			})
			return at.describe(map[string]float64{"depth": share * height, "width": width}, "cut a bench %s under the crest and %s wide", j.length(share*height), j.length(width))
		})
	})
}

// head is the outline of the slide's head down to a depth under the crest.
func (f *face) head(depth, backGradient float64) solver.Line {
	level := f.crest.Y - depth
	return f.rising(solver.Line{xy(f.xAt(level), level), xy(min(max(f.slide[len(f.slide)-1].X, f.crest.X)+depth, f.back), level)}, backGradient)
}

func (j *job) unload() *design {
	height := j.faces[0].height()
	return j.least(height/10, 0.8*height, func(depth float64) *site {
		at := j.cut(func(f *face) solver.Line { return f.head(depth*f.height()/height, 1.0/3) })
		return at.describe(map[string]float64{"depth": depth}, "lower the head of the slide by %s", j.length(depth))
	})
}

// lightFill keeps the least strength of the soils that it replaces, as Baker (1952) does, and stays above
// the water, in which it could float.
func (j *job) lightFill() *design {
	first, slope := j.faces[0], j.now.plan.Slope
	height, most := first.height(), 0.8*first.height()
	if table := j.now.verdict.Model.WaterTable(); table != nil {
		most = min(most, first.crest.Y-max(table.At(first.sign*first.crest.X), table.At(first.sign*first.slide[len(first.slide)-1].X)))
	}
	fill := *j.now.spec.Materials[j.materialAt(xy(first.sign*first.crest.X, first.crest.Y))].DeepCopy()
	switch {
	case most < height/50:
		return j.nothing("the head is under water, in which light fill could float")
	case fill.UnitWeight <= j.LightFillWeight:
		return j.nothing("the head is no heavier than light fill")
	}
	fill.Name, fill.UnitWeight, fill.SaturatedUnitWeight, fill.Spread, fill.CohesionGradient = "light fill", j.LightFillWeight, 0, nil, nil
	fill.SuctionStrength, fill.UndrainedEnvelope = nil, nil
	return j.least(height/10, most, func(depth float64) *site {
		at, fill, modelled := j.now.fork(), fill, fill.Strength != nil
		for _, region := range j.now.verdict.Model.Regions() {
			m := slope.Materials[slices.IndexFunc(slope.Materials, func(m solver.Material) bool { return m.Name == region.Material })]
			if dug, _ := difference(region.Top, lower(region.Top, only(first.turned(first.head(depth, 1)), far))); dug > 0 && !m.Bedrock {
				fill.Cohesion, fill.FrictionAngle = min(fill.Cohesion, m.Cohesion), min(fill.FrictionAngle, m.FrictionAngle)
				modelled = modelled || m.Strength != nil
			}
		}
		if modelled {
			fill.Cohesion, fill.FrictionAngle, fill.Strength = 0, j.FillFriction, nil
			at.note("The light fill is taken as granular, with a friction angle of %g°", j.FillFriction)
		}
		name := at.addMaterial(fill)
		for _, f := range j.faces {
			base := f.turned(f.head(depth*f.height()/height, 1))
			volume, part := difference(slope.Section.Ground, lower(slope.Section.Ground, only(base, far)))
			at.replaced = append(at.replaced, part)
			at.paint(name, base, max(base[0].Y, base[len(base)-1].Y)+1)
			at.quantities[cutItem], at.quantities[lightFillItem] = round(at.quantities[cutItem]+volume), round(at.quantities[lightFillItem]+volume)
		}
		return at.describe(map[string]float64{"depth": depth}, "replace the top %s of the head with fill of %g %s", j.length(depth), j.LightFillWeight, j.units.UnitWeight())
	})
}

func (j *job) berm() *design {
	return j.toeFill("an earth berm", fillItem, v1alpha1.Material{Name: "berm fill", UnitWeight: j.FillWeight, FrictionAngle: j.FillFriction})
}

func (j *job) buttress() *design {
	return j.toeFill("a rock buttress", rockItem, v1alpha1.Material{Name: "rock fill", UnitWeight: j.RockWeight, FrictionAngle: j.RockFriction})
}

// standingRun returns the steepest run to a rise of 1 at which a dry fill with no cohesion meets
// every analysis's need F, from tan β = (tan φ − F·k) ÷ (F + k·tan φ) for a seismic coefficient k.
func (j *job) standingRun(friction float64) (run float64) {
	tanPhi := math.Tan(friction * math.Pi / 180)
	for _, o := range j.now.verdict.Outcomes {
		need, k := 1.02*j.now.needOf(&o), o.Analysis.Seismic
		if d := o.Spec.Design; d != nil && d.Approach != string(solver.DA1Combination1) {
			need *= 1.25
		}
		run = max(run, (need+k*tanPhi)/max(tanPhi-need*k, 1e-3))
	}
	return math.Ceil(20*run) / 20
}

func (j *job) toeFill(what string, item Item, fill v1alpha1.Material) *design {
	height, run := j.faces[0].height(), j.standingRun(fill.FrictionAngle)
	if run > 10 {
		return j.nothing("the fill would not stand by itself; give a greater friction angle")
	}
	best := j.bestShare([]float64{0.2, 0.4, 0.6, 0.8, 1}, func(share float64) *design {
		return j.least(height/4, 8*height, func(width float64) *site {
			at := j.fill(item, fill, func(f *face) solver.Line {
				level := f.toe.Y + share*f.height()
				edge := f.xAt(level)
				// The front goes down until it meets the ground, or the far side of a valley.
				drop := min(level-j.now.plan.Slope.Section.Bottom, (edge-width-f.foot)/run+f.height())
				return solver.Line{xy(edge-width-run*max(drop, 0.01), level-max(drop, 0.01)), xy(edge-width, level), xy(edge, level)}
			})
			return at.describe(map[string]float64{"height": share * height, "width": width, "run": run},
				"place %s at the toe, %s high and %s wide on top, sloping at %.2f:1", what, j.length(share*height), j.length(width), run)
		})
	})
	if !j.enough(best) && j.asPlaced(fill).NewFill {
		best.note("A new fill does not strengthen the undrained clay under it, which is weakest at its top; one that is built in stages may do better")
	}
	return best
}

// describe may be called on nil.
func (s *site) describe(dimensions map[string]float64, format string, args ...any) *site {
	if s != nil {
		for name, size := range dimensions {
			dimensions[name] = round(size)
		}
		s.dimensions, s.description = dimensions, fmt.Sprintf(format, args...)
	}
	return s
}

// addMaterial returns the name that the material got.
func (s *site) addMaterial(m v1alpha1.Material) string {
	if len(s.spec.Section.Layers) == 0 {
		s.spec.Section.Layers = []v1alpha1.Layer{{Material: s.spec.Materials[0].Name}}
	}
	for base, n := m.Name, 2; slices.ContainsFunc(s.spec.Materials, func(other v1alpha1.Material) bool { return other.Name == m.Name }); n++ {
		m.Name = fmt.Sprint(base, " ", n)
	}
	s.spec.Materials = append(s.spec.Materials, m)
	return m.Name
}

// paint puts a material above a line, up to an elevation over the ground, to which layers are clipped.
func (s *site) paint(material string, base solver.Line, top float64) {
	r := rangeOf(base)
	s.spec.Section.Layers = append(s.spec.Section.Layers, v1alpha1.Layer{Material: material, Polygon: written(append(slices.Clone(base), xy(r.To, top), xy(r.From, top)))})
}
