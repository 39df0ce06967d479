package story

import (
	"fmt"
	"math"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Line is one labelled line about a result, worded once for the terminal, the dashboard and the
// report.
type Line struct{ Label, Text string }

// Describe returns what an engineer needs, beside the factor, to check an outcome.
func Describe(o *stability.Outcome, units v1alpha1.Units) (lines []Line) {
	add := func(label, format string, args ...any) {
		lines = append(lines, Line{label, fmt.Sprintf(format, args...)})
	}
	if o.Err != nil {
		add("Failed", "%v", o.Err)
		return lines
	}
	r, length := &o.Result, units.Length()
	lines = describeChoices(o)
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
			words.Figure(r.Area), length, words.Figure(r.Depth), length, words.Figure(r.Length), length, r.DepthRatio(), strings.ToLower(string(r.Class())))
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
	var unseen []string
	for _, part := range o.Unseen {
		unseen = append(unseen, fmt.Sprintf("from x = %.1f to %.1f", part.From, part.To))
	}
	if unseen != nil {
		add("Unseen", "no piezometer reads the surface %s", strings.Join(unseen, ", or "))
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
		weights = append(weights, words.Figure(block.Weight))
	}
	balance := "spare"
	if m.SpareForce < 0 {
		balance = "missing"
	}
	return []Line{
		{"Blocks", fmt.Sprintf("weigh %s %s, from the toe up; block %d is on the main surface", strings.Join(weights, ", "), force, m.Main+1)},
		{"Required", fmt.Sprintf("φ = %.1f° on the main surface at F = %g; ΔT = %s %s (%s)", m.RequiredFriction, m.DesignFactor, words.Figure(m.SpareForce), force, balance)},
	}
}

func describeBody(r *solver.Result, length string) []Line {
	b, s := r.Body, r.Body.Solid
	shape := fmt.Sprintf("an ellipsoid with a radius of %s %s across the slope", words.Figure(s.EndLength), length)
	if s.HalfLength > 0 || s.Ends == solver.ConeEnds {
		shape = fmt.Sprintf("a cylinder %s %s long, with %s ends of %s %[2]s", words.Figure(2*s.HalfLength), length, strings.ToLower(string(s.Ends)), words.Figure(s.EndLength))
	}
	lines := []Line{
		{"Solid", fmt.Sprintf("%s, about the offset %s; the lines above are of its middle", shape, words.Figure(s.Offset))},
		{"Columns", fmt.Sprintf("%d, holding %s %s³ over a width of %s %[3]s", b.Columns, words.Figure(b.Volume), length, words.Figure(b.Width))},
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
		{"Wedge", fmt.Sprintf("%s %s³ and %s %s; it %s", words.Figure(r.Volume), units.Length(), words.Figure(r.Weight), units.Force(), how)},
		{"Crossing", fmt.Sprintf("plunges %.1f° towards %03.0f°, and comes out of the face", r.Plunge, r.Trend)},
		{"Joints", fmt.Sprintf("%s and %s %s², with effective normal forces of %s and %s %s under a mean water pressure of %s %s",
			words.Figure(r.Areas[0]), words.Figure(r.Areas[1]), units.Length(), words.Figure(r.Normals[0]), words.Figure(r.Normals[1]), units.Force(), words.Figure(r.WaterPressure), units.Pressure())},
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
		height = fmt.Sprintf("the critical height is %s %s", words.Figure(c.CriticalHeight), length)
	}
	return append(lines, Line{"Charts", fmt.Sprintf("N = FγH/c = %.2f (Taylor's c/FγH = %.4f) and λ = γH tan φ/c = %.2f, for H = %s %s; %s",
		c.StabilityNumber, 1/c.StabilityNumber, c.Lambda, words.Figure(c.Height), length, height)})
}

func pointText(p solver.Point) string { return fmt.Sprintf("[%.2f, %.2f]", p.X, p.Y) }

// DescribeOdds words a probability, which may be nil.
func DescribeOdds(p *v1alpha1.Probability) (lines []Line) {
	if p == nil {
		return nil
	}
	percent := func(v float64) string { return fmt.Sprintf("%.3g%%", 100*v) }
	chance := fmt.Sprintf("%s (%s to %s with 95%% confidence), from %d samples", percent(p.OfFailure), percent(p.Low), percent(p.High), p.Samples)
	if p.OfFailure == 0 {
		chance = fmt.Sprintf("under %s with 95%% confidence: none of %d samples failed", percent(p.High), p.Samples)
	}
	if p.Unsolved > 0 {
		chance += fmt.Sprintf("; %d had no solution, and the upper bound counts them as failures", p.Unsolved)
	}
	most := ""
	for i, influence := range p.Influences {
		if i == 0 || influence.Share >= 0.01 {
			most += fmt.Sprintf("; %s of %s %.0f%%", words.Of(influence.Property), influence.Material, 100*influence.Share)
		}
	}
	return []Line{
		{"Failure", chance},
		{"Index", fmt.Sprintf("β = %.2f; the factor has a mean of %.3f and a deviation of %.3f", p.ReliabilityIndex, p.Mean, p.Deviation)},
		{"Variance", most[2:]},
	}
}
