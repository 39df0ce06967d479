package story

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// Strength words a material's shear strength.
func Strength(m v1alpha1.Material, units v1alpha1.Units) string {
	stress := units.Pressure()
	straight := fmt.Sprintf("c %g %s, φ %g°", m.Cohesion, stress, m.FrictionAngle)
	switch s := m.Strength; {
	case s == nil:
		return straight
	case s.PowerCurve != nil:
		return fmt.Sprintf("τ = %g·(σ′ + %g)^%g + %g %s", s.PowerCurve.A, s.PowerCurve.D, s.PowerCurve.B, s.PowerCurve.C, stress)
	case s.HoekBrown != nil:
		return fmt.Sprintf("Hoek-Brown, σci %g %s, GSI %g, mi %g, D %g", s.HoekBrown.IntactStrength, stress, s.HoekBrown.GSI, s.HoekBrown.Mi, s.HoekBrown.Disturbance)
	case s.BartonBandis != nil:
		return fmt.Sprintf("Barton-Bandis, JRC %g, JCS %g %s, φr %g°", s.BartonBandis.JRC, s.BartonBandis.JCS, stress, s.BartonBandis.ResidualFrictionAngle)
	case s.Bedding != nil:
		return fmt.Sprintf("%s; c %g %s, φ %g° along beds at %g° ± %g°", straight, s.Bedding.Cohesion, stress, s.Bedding.FrictionAngle, s.Bedding.Dip, s.Bedding.Within)
	case s.Shansep != nil:
		return fmt.Sprintf("SHANSEP, S %g, m %g, POP %g %s", s.Shansep.Ratio, *cmp.Or(s.Shansep.Exponent, new(model.ShansepExponent)), s.Shansep.POP, stress)
	default:
		return fmt.Sprintf("a table of τ against σ′, with %d rows", len(s.ShearNormal))
	}
}

// MaterialNotes words what else a material has.
func MaterialNotes(m v1alpha1.Material, units v1alpha1.Units) string {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	if g := m.CohesionGradient; g != nil {
		add("cohesion rises by %g per %s under elevation %g", g.Rate, units.Length(), g.Datum)
	}
	if m.Ru != nil {
		add("ru %g", *m.Ru)
	}
	if e := m.UndrainedEnvelope; e != nil {
		add("undrained c %g %s, φ %g°", e.Cohesion, units.Pressure(), e.FrictionAngle)
	}
	if s := m.SuctionStrength; s != nil {
		add("suction adds strength, by %s", s.Model)
	}
	if k := m.Permeability; k != nil && k.Saturated > 0 {
		add("k %.3g %s/s", k.Saturated, units.Length())
	}
	if m.NewFill {
		add("new fill")
	}
	return strings.Join(parts, "; ")
}

// Seepage words a flow, which may be nil.
func Seepage(s *v1alpha1.SeepageStatus, units v1alpha1.Units) string {
	if s == nil {
		return ""
	}
	length := cmp.Or(units, v1alpha1.SI).Length()
	text := fmt.Sprintf("steady flow of %s %s³ a day for each %[2]s of width", words.Figure(s.Discharge*86400), length)
	if s.Exit != nil {
		text += fmt.Sprintf("; the exit gradient is %.2f at [%g, %g]", s.ExitGradient, s.Exit[0], s.Exit[1])
	}
	if s.Seeps != nil {
		text += fmt.Sprintf("; water comes out of the face up to [%g, %g]", s.Seeps[0], s.Seeps[1])
	}
	return text
}

// Misfit words a piezometer's.
func Misfit(misfit float64, units v1alpha1.Units) string {
	return fmt.Sprintf("misfit %+.2f %s against the model's water", misfit, units.Length())
}

// describeChoices says which strengths and factors an outcome used, where they are not the plain ones.
func describeChoices(o *stability.Outcome) (lines []Line) {
	if d := o.Spec.Design; d != nil {
		lines = append(lines, Line{"Design", fmt.Sprintf("Eurocode 7, %s: this is an over-design factor, which passes at 1", d.Approach)})
	}
	if s := o.Result.Stages; s != nil {
		lines = append(lines, Line{"Drawdown", fmt.Sprintf("%s at the high pool, %s undrained at the low one, and %s with the lesser of each base's strengths",
			Factor(new(min(s[0], v1alpha1.MaxFactorOfSafety))), Factor(new(min(s[1], v1alpha1.MaxFactorOfSafety))), Factor(new(min(s[2], v1alpha1.MaxFactorOfSafety))))})
	}
	if o.Spec.Drainage != "" {
		lines = append(lines, Line{"Strengths", strings.ToLower(o.Spec.Drainage)})
	}
	if o.Spec.IgnoreSuction {
		lines = append(lines, Line{"Suction", "is left out"})
	}
	return lines
}
