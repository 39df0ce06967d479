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
	if len(r.Surface) > 0 && r.Rock == nil {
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
	case r.Body != nil:
		lines = append(lines, describeBody(r, length)...)
	case r.Rock != nil:
		lines = append(lines, describeRock(r.Rock, units)...)
	case r.Chart != nil:
		lines = append(lines, describeChart(r, length)...)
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
		{"Blocks", fmt.Sprintf("weigh %s %s, from the toe up; block %d is on the main surface", strings.Join(weights, ", "), force, m.Main+1)},
		{"Required", fmt.Sprintf("φ = %.1f° on the main surface at F = %g; ΔT = %s %s (%s)", m.RequiredFriction, m.DesignFactor, Figure(m.SpareForce), force, balance)},
	}
}

func describeBody(r *solver.Result, length string) []Line {
	b, s := r.Body, r.Body.Solid
	shape := fmt.Sprintf("an ellipsoid with a radius of %s %s across the slope", Figure(s.EndLength), length)
	if s.HalfLength > 0 || s.Ends == solver.ConeEnds {
		shape = fmt.Sprintf("a cylinder %s %s long, with %s ends of %s %[2]s", Figure(2*s.HalfLength), length, strings.ToLower(string(s.Ends)), Figure(s.EndLength))
	}
	lines := []Line{
		{"Solid", fmt.Sprintf("%s, about the offset %s; the lines above are of its middle", shape, Figure(s.Offset))},
		{"Columns", fmt.Sprintf("%d, holding %s %s³ over a width of %s %[3]s", b.Columns, Figure(b.Volume), length, Figure(b.Width))},
	}
	if r.Factor2D > 0 && r.Factor2D < v1alpha1.MaxFactorOfSafety {
		lines = append(lines, Line{"Ends", fmt.Sprintf("F₃ ÷ F₂ = %.3f; the section alone gives %.3f", r.Factor/r.Factor2D, r.Factor2D)})
	}
	return lines
}

func describeRock(r *solver.Rock, units v1alpha1.Units) []Line {
	how := map[solver.Sliding]string{
		solver.OnBothJoints: "would slide on both joints", solver.OnJointA: "would slide on joint a alone", solver.OnJointB: "would slide on joint b alone",
		solver.LiftOff: "lifts off both joints", solver.Held: "is pressed into the slope",
	}[r.Sliding]
	return []Line{
		{"Wedge", fmt.Sprintf("%s %s³ and %s %s; it %s", Figure(r.Volume), units.Length(), Figure(r.Weight), units.Force(), how)},
		{"Crossing", fmt.Sprintf("plunges %.1f° towards %03.0f°, and comes out of the face", r.Plunge, r.Trend)},
		{"Joints", fmt.Sprintf("%s and %s %s², with effective normal forces of %s and %s %s under a mean water pressure of %s %s",
			Figure(r.Areas[0]), Figure(r.Areas[1]), units.Length(), Figure(r.Normals[0]), Figure(r.Normals[1]), units.Force(), Figure(r.WaterPressure), units.Pressure())},
	}
}

func describeChart(r *solver.Result, length string) (lines []Line) {
	if s := r.Spiral; s != nil {
		text := fmt.Sprintf("pole %s, radii %.2f to %.2f %s over %.1f°", pointText(s.Pole), s.HeadRadius, s.ToeRadius, length, s.Sweep)
		if r.Frohlich > 0 {
			text += fmt.Sprintf("; Fröhlich's factor is %.3f", r.Frohlich)
		}
		lines = append(lines, Line{"Spiral", text})
	}
	c, height := r.Chart, "friction alone holds this shape, so it has no critical height"
	if r.Factor == 0 || math.IsInf(r.Factor, 1) {
		return lines
	}
	if math.IsInf(c.Lambda, 1) {
		return append(lines, Line{"Charts", "with no cohesion the height does not matter, and there is no stability number or critical height"})
	}
	if !math.IsInf(c.CriticalHeight, 1) {
		height = fmt.Sprintf("the critical height is %s %s", Figure(c.CriticalHeight), length)
	}
	return append(lines, Line{"Charts", fmt.Sprintf("N = FγH/c = %.2f (Taylor's c/FγH = %.4f) and λ = γH tan φ/c = %.2f, for H = %s %s; %s",
		c.StabilityNumber, 1/c.StabilityNumber, c.Lambda, Figure(c.Height), length, height)})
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
