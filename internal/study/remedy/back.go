package remedy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
	"github.com/slopewatch/slopewatch/solver"
)

// The strengths that a back-analysis can solve for, by their names in the manifest.
const (
	Cohesion      = "cohesion"
	FrictionAngle = "frictionAngle"
)

// Strength is a pair that gives a factor of 1.
type Strength struct {
	Cohesion      float64 `json:"cohesion"`
	FrictionAngle float64 `json:"frictionAngle"`
}

// Backed is the strength at which a slide just moves.
type Backed struct {
	Analysis string `json:"analysis"`
	Material string `json:"material"`
	// Solved names the strength that was found; the other is as declared.
	Solved string `json:"solved"`
	Strength
	// Value is what was found, where that is neither the cohesion nor the friction angle.
	Value *float64 `json:"value,omitempty"`
	// Searched says that the analysis gives no surface, so the critical one stood in for it.
	Searched bool `json:"searched,omitempty"`
	// Curve runs from no friction to no cohesion, as far as either can go.
	Curve []Strength `json:"curve"`
	// Patch is a JSON patch of the Slope.
	Patch []Operation `json:"patch"`
}

// Operation is one step of a JSON patch. Its value is a name, a number or a table.
type Operation struct {
	Op    string `json:"op"`
	Path  string `json:"path"`
	Value any    `json:"value"`
}

const steepestFriction = 75

type backing struct {
	ctx      context.Context
	plan     *model.Plan
	slope    solver.Slope
	analysis solver.Analysis
	material int
	// strongest is more cohesion than any slide in the section can need.
	strongest float64
	failure   error
}

// excess returns the factor less 1, and −Inf where there is none.
func (b *backing) excess(s Strength) float64 {
	b.slope.Materials = slices.Clone(b.slope.Materials)
	m := &b.slope.Materials[b.material]
	m.Cohesion, m.FrictionAngle, m.Spread = s.Cohesion, s.FrictionAngle, solver.Spread{}
	section, err := b.plan.Model(b.slope)
	if err == nil {
		var r solver.Result
		if _, r, err = stability.Least(b.ctx, section, b.analysis); err == nil {
			return math.Min(r.Factor, v1alpha1.MaxFactorOfSafety) - 1
		}
	}
	b.failure = err
	return math.Inf(-1)
}

// solve keeps one strength of s and finds the other.
func (b *backing) solve(which string, s Strength) (Strength, error) {
	field, other, most := &s.Cohesion, "friction angle", b.strongest
	if which == FrictionAngle {
		field, other, most = &s.FrictionAngle, "cohesion", steepestFriction
	}
	at := func(value float64) float64 {
		*field = value
		return b.excess(s)
	}
	b.failure = nil
	short := bracket.End{Value: at(0)}
	if short.Value > 1e-3 {
		return s, fmt.Errorf("even with no %s the factor is %.3f; the water was higher, or the %s or another material is weaker, than declared", words.Of(which), 1+short.Value, other)
	}
	enough := short
	for value := most / 256; enough.Value < 0; value *= 2 {
		if short = enough; value > most {
			if b.failure != nil {
				return s, b.failure
			}
			return s, fmt.Errorf("no %s brings the factor above %.3f; the surface runs too little through this material", words.Of(which), 1+short.Value)
		}
		enough = bracket.End{At: value, Value: at(value)}
	}
	if _, enough = bracket.Narrow(at, short, enough, 1e-7*most, 2e-5); enough.Value > 2e-3 {
		return s, fmt.Errorf("the analysis has no solution under a factor of %.3f: %w", 1+enough.Value, b.failure)
	}
	*field = round(enough.At)
	return s, nil
}

// BackAnalyze finds the strength of a material at which an analysis gives 1, with the water of the
// verdict. It changes nothing.
func BackAnalyze(ctx context.Context, plan *model.Plan, verdict *stability.Assessment, analysis, material int, which string, progress func(float64)) (*Backed, error) {
	declared := plan.Slope.Materials[material]
	if declared.Bedrock {
		return nil, fmt.Errorf("%s is bedrock, which no surface enters", declared.Name)
	}
	b := backing{ctx: ctx, plan: plan, slope: verdict.Slope(), analysis: verdict.Analyses[analysis], material: material}
	b.analysis.Design = solver.Design{} // the slide knew of no partial factors
	path := fmt.Sprintf("/spec/materials/%d/", material)
	out := &Backed{
		Analysis: plan.Spec.Analyses[analysis].Name, Material: declared.Name, Solved: which, Strength: Strength{declared.Cohesion, declared.FrictionAngle},
		Searched: plan.Spec.Analyses[analysis].Surface.Search != nil, Patch: []Operation{{"test", path + "name", declared.Name}}, Curve: []Strength{},
	}
	if which != Cohesion && which != FrictionAngle {
		if err := b.backParameter(out, analysis); err != nil {
			return nil, fmt.Errorf("no %s of %s gives a factor of 1: %w", which, declared.Name, err)
		}
		return out, nil
	}
	for _, p := range plan.Slope.Section.Ground {
		b.strongest = max(b.strongest, 16*max(declared.UnitWeight, plan.Slope.Water.UnitWeight)*(p.Y-plan.Slope.Section.Bottom), 16*declared.Cohesion)
	}
	found, err := b.solve(which, Strength{declared.Cohesion, declared.FrictionAngle})
	if err != nil {
		return nil, fmt.Errorf("no %s of %s gives a factor of 1: %w", words.Of(which), declared.Name, err)
	}
	out.Strength = found
	out.Patch = append(out.Patch, Operation{"add", path + which, map[string]float64{Cohesion: found.Cohesion, FrictionAngle: found.FrictionAngle}[which]})
	end, err := b.solve(FrictionAngle, Strength{})
	if err != nil {
		end.FrictionAngle = 50
	}
	for step, angle := map[bool]float64{true: 2, false: 5}[end.FrictionAngle < 22], 0.0; angle < end.FrictionAngle; angle += step {
		if s, err := b.solve(Cohesion, Strength{FrictionAngle: angle}); err == nil {
			out.Curve = append(out.Curve, s)
		}
		progress(angle / end.FrictionAngle)
	}
	if err == nil {
		out.Curve = append(out.Curve, end)
	}
	return out, ctx.Err()
}
