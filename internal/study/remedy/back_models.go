package remedy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
)

// parameter is one number of a strength other than Mohr-Coulomb's, with which that strength rises.
type parameter struct {
	// name is its path under the material.
	name        string
	value       *float64
	least, most float64
}

// TableScale stands for a factor on every shear strength of a table.
const TableScale = "strength.shearNormal"

// parametersOf points into a material, as an analysis uses it. The first is the usual one to solve for.
func parametersOf(m *v1alpha1.Material, a *v1alpha1.Analysis) (list []parameter) {
	if e := m.UndrainedEnvelope; e != nil && (a.Drainage == "Undrained" || a.Drawdown != nil) {
		list = []parameter{{"undrainedEnvelope.cohesion", &e.Cohesion, 0, 1e6}, {"undrainedEnvelope.frictionAngle", &e.FrictionAngle, 0, steepestFriction}}
	}
	switch s := m.Strength; {
	case s == nil:
	case s.PowerCurve != nil:
		list = append(list, parameter{"strength.powerCurve.a", &s.PowerCurve.A, s.PowerCurve.A / 100, s.PowerCurve.A * 100})
	case s.HoekBrown != nil:
		list = append(list, parameter{"strength.hoekBrown.gsi", &s.HoekBrown.GSI, 1, 100},
			parameter{"strength.hoekBrown.intactStrength", &s.HoekBrown.IntactStrength, s.HoekBrown.IntactStrength / 1000, s.HoekBrown.IntactStrength * 100})
	case s.BartonBandis != nil:
		list = append(list, parameter{"strength.bartonBandis.jrc", &s.BartonBandis.JRC, 0, 20},
			parameter{"strength.bartonBandis.residualFrictionAngle", &s.BartonBandis.ResidualFrictionAngle, 0, steepestFriction})
	case s.Bedding != nil:
		list = append(list, parameter{"strength.bedding.frictionAngle", &s.Bedding.FrictionAngle, 0, steepestFriction}, parameter{"strength.bedding.cohesion", &s.Bedding.Cohesion, 0, 1e6})
	case s.Shansep == nil:
		list = append(list, parameter{TableScale, new(1.0), 0.01, 100})
	case a.Drainage != "Drained":
		list = append(list, parameter{"strength.shansep.ratio", &s.Shansep.Ratio, 0.01, 2}, parameter{"strength.shansep.pop", &s.Shansep.POP, 0, 1e6})
	}
	return list
}

// Solvable names what a back-analysis can find of a material in an analysis, the usual one first.
func Solvable(m *v1alpha1.Material, a *v1alpha1.Analysis) (names []string) {
	for _, p := range parametersOf(m, a) {
		names = append(names, p.name)
	}
	switch s := m.Strength; {
	case m.UndrainedEnvelope != nil && a.Drainage == "Undrained", s != nil && s.Bedding == nil && (s.Shansep == nil || a.Drainage != "Drained"):
		return names
	case m.Cohesion == 0 && m.FrictionAngle > 0:
		return append(names, FrictionAngle, Cohesion)
	}
	return append(names, Cohesion, FrictionAngle)
}

// backParameter finds the value of a parameter at which an analysis gives 1.
func (b *backing) backParameter(out *Backed, analysis int) error {
	plan := b.plan
	declared := &plan.Spec.Materials[b.material]
	m := declared.DeepCopy()
	list := parametersOf(m, &plan.Spec.Analyses[analysis])
	p := list[slices.IndexFunc(list, func(p parameter) bool { return p.name == out.Solved })]
	at := func(value float64) float64 {
		*p.value = value
		for i := 0; p.name == TableScale && i < len(m.Strength.ShearNormal); i++ {
			m.Strength.ShearNormal[i][1] = words.Significant(value * declared.Strength.ShearNormal[i][1])
		}
		b.slope.Materials = slices.Clone(b.slope.Materials)
		b.slope.Materials[b.material] = model.ToMaterial(m)
		return b.excess(Strength{m.Cohesion, m.FrictionAngle})
	}
	first := bracket.End{At: max(*p.value, p.least+1e-6*(p.most-p.least))}
	first.Value = at(first.At)
	near, far := first, first
	for (far.Value < 0) == (first.Value < 0) {
		if far.At == p.most && far.Value < 0 || far.At == p.least && far.Value >= 0 || b.ctx.Err() != nil {
			if math.IsInf(far.Value, -1) {
				return b.failure
			}
			return fmt.Errorf("even at %g the factor is %.3f; the water or another strength was not as declared", far.At, 1+far.Value)
		}
		if near, far.At = far, min(p.most, 1.6*far.At); first.Value >= 0 {
			if far.At = near.At / 1.6; far.At < max(p.least, first.At/100) {
				far.At = p.least
			}
		}
		far.Value = at(far.At)
	}
	if far.Value < 0 {
		near, far = far, near
	}
	if _, far = bracket.Narrow(at, near, far, 1e-6*far.At, 2e-5); far.Value > 5e-3 {
		return fmt.Errorf("the factor jumps past 1, to %.3f at %g", 1+far.Value, far.At)
	}
	out.Value = new(words.Significant(far.At))
	at(*out.Value)
	change := Operation{"add", fmt.Sprintf("/spec/materials/%d/%s", b.material, strings.ReplaceAll(p.name, ".", "/")), *out.Value}
	if p.name == TableScale {
		change.Value = m.Strength.ShearNormal
	}
	out.Patch = append(out.Patch, change)
	return nil
}
