package assess

import (
	"fmt"
	"math"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Line is one labelled line about a result, worded once for the terminal, the dashboard and the
// report.
type Line struct{ Label, Text string }

// Describe returns what an engineer needs, beside the factor, to check an outcome.
func (o *Outcome) Describe(units v1alpha1.Units) (lines []Line) {
	add := func(label, format string, args ...any) {
		lines = append(lines, Line{label, fmt.Sprintf(format, args...)})
	}
	if o.Err != nil {
		add("Failed", "%v", o.Err)
		return lines
	}
	r, length := &o.Result, units.Length()
	if len(r.Surface) > 0 {
		head := "head"
		if r.Cracked {
			head = "foot of the crack"
		}
		add("Surface", "from the toe at %s to the %s at %s", pointText(r.Toe), head, pointText(r.Head))
		if r.Circle != nil {
			add("Circle", "centre %s, radius %.2f %s", pointText(r.Circle.Center), r.Circle.Radius, length)
		}
		add("Mass", "%s %s², %s %s deep and %s %s long; depth ÷ length %.2f, %s",
			Figure(r.Area), length, Figure(r.Depth), length, Figure(r.Length), length, r.DepthRatio(), strings.ToLower(string(r.Class())))
	}
	switch {
	case len(r.Surface) == 0:
	case r.Method == solver.Spencer || r.Method == solver.MorgensternPrice:
		add("Slices", "%d, with λ = %.3f", len(r.Slices), r.Lambda)
	case r.Method == solver.JanbuCorrected:
		add("Slices", "%d, with f₀ = %.3f", len(r.Slices), r.Correction)
	case r.Mechanism != nil:
		lines = append(lines, describeMechanism(r.Mechanism, units)...)
	}
	for _, warning := range r.Warnings {
		add("Warning", "%s", warning.Message)
	}
	return lines
}

func describeMechanism(m *solver.Mechanism, units v1alpha1.Units) []Line {
	force := units.Force() + "/" + units.Length()
	var weights []string
	for _, block := range m.Blocks {
		weights = append(weights, Figure(block.Weight))
	}
	balance := "spare"
	if m.SpareForce < 0 {
		balance = "missing"
	}
	return []Line{
		{"Blocks", fmt.Sprintf("%s %s, from the toe up; block %d is on the main surface", strings.Join(weights, ", "), force, m.Main+1)},
		{"Required", fmt.Sprintf("φ = %.1f° on the main surface at F = %g; ΔT = %s %s (%s)", m.RequiredFriction, m.DesignFactor, Figure(m.SpareForce), force, balance)},
	}
}

func pointText(p solver.Point) string { return fmt.Sprintf("[%.2f, %.2f]", p.X, p.Y) }

// Figure writes a number to at least three significant digits, with no exponent.
func Figure(v float64) string {
	decimals := 0
	if size := math.Abs(v); size > 0 && size < 100 {
		decimals = min(6, 2-int(math.Floor(math.Log10(size))))
	}
	return fmt.Sprintf("%.*f", decimals, v)
}
