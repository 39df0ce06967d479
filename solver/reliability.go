package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// Spread is the uncertainty of a material: the standard deviation of each property about its
// declared value. The properties vary independently, and each is the same throughout the material.
type Spread struct {
	Cohesion, FrictionAngle, UnitWeight float64
	// Strength is a share of the whole shear strength, whatever its model.
	Strength float64
	// LogNormal replaces the normal distribution with one that is never negative.
	LogNormal bool
}

// Sampling tunes [Model.Reliability]. The zero value takes 10,000 samples on the critical surface.
type Sampling struct {
	Samples int
	Seed    uint64
	// Search looks for the critical surface again in every sample.
	Search bool
	// Progress, if set, is told the share that is done.
	Progress func(float64)
}

// MaxSamples is the most that [Model.Reliability] takes.
const MaxSamples = 1_000_000

// Reliability is the outcome of a Monte Carlo run.
type Reliability struct {
	// Probability is the share of the samples with a factor under 1. Low and High bound it with
	// 95% confidence (Wilson 1927), and High counts every unsolved sample as a failure.
	Probability, Low, High float64
	Samples, Unsolved      int
	// Mean and Deviation are the factor's, and Index is β = (Mean − 1) ÷ Deviation.
	Mean, Deviation, Index float64
	// Influences are in order, the greatest first.
	Influences []Influence
}

// Influence is the share of the factor's variance that one property explains.
type Influence struct {
	Material string
	// Property is "cohesion", "frictionAngle", "unitWeight" or "strength".
	Property string
	Share    float64
}

// variable is one uncertain property, with the sums that give its correlation with the factor.
type variable struct {
	material, property      int
	mean, deviation         float64
	logNormal               bool
	normal, sum, sumProduct float64
}

var propertyNames = [...]string{"cohesion", "frictionAngle", "unitWeight", "strength"}

func variablesOf(materials []Material) (list []variable) {
	for i, m := range materials {
		means := [...]float64{m.Cohesion, m.FrictionAngle, m.UnitWeight, 1}
		for property, deviation := range [...]float64{m.Spread.Cohesion, m.Spread.FrictionAngle, m.Spread.UnitWeight, m.Spread.Strength} {
			if deviation != 0 {
				list = append(list, variable{material: i, property: property, mean: means[property], deviation: deviation, logNormal: m.Spread.LogNormal})
			}
		}
	}
	return list
}

// spreads allows a normal distribution three deviations, beyond which 0.13% of samples are cut off.
func (c *checker) spreads(materials []Material) {
	for _, v := range variablesOf(materials) {
		at, field := path{"materials", v.material}, "spread."+propertyNames[v.property]
		c.nonNegative(at, field, v.deviation)
		switch {
		case v.mean == 0 && materials[v.material].Strength != nil:
			c.fail(at.dot(field), "this material's strength does not come from that; use spread.strength")
		case v.mean == 0:
			c.fail(at.dot(field), "a value of 0 can only spread to negative ones; declare its mean")
		case !v.logNormal && v.mean < 3*v.deviation*(1-1e-9):
			c.fail(at.dot(field), "%g about %g allows negative values within three deviations; make it at most %.3g, or use the distribution LogNormal", v.deviation, v.mean, v.mean/3)
		case v.property == 1 && v.mean+3*v.deviation >= 90:
			c.fail(at.dot(field), "%g about %g allows 90 degrees within three deviations", v.deviation, v.mean)
		}
	}
}

// draw sets the property in m to its value at a standard normal z.
func (v *variable) draw(z float64, m *Material) {
	value := math.Max(v.mean+v.deviation*z, 1e-6*v.mean)
	if v.normal = z; v.logNormal {
		variance := math.Log1p(v.deviation * v.deviation / (v.mean * v.mean))
		value = v.mean * math.Exp(math.Sqrt(variance)*z-variance/2)
	}
	switch v.property {
	case 0:
		m.Cohesion = value
	case 1:
		m.FrictionAngle = math.Min(value, 89)
	case 3:
		m.stronger = value - 1
	default:
		m.SaturatedUnitWeight *= value / m.UnitWeight
		m.UnitWeight = value
	}
}

// placed is a surface that can be solved again with other materials.
type placed interface {
	resolve(materials []Material) (float64, section.Outcome)
}

func (t solution) resolve(materials []Material) (float64, section.Outcome) {
	t.Searching = false
	if t.Body != nil {
		t.Body.Model.Reweigh(t.model.soils(materials, &t.asked))
	} else {
		t.Reweigh(t.model.soils(materials, &t.asked))
	}
	return t.Solve()
}

// Reliability samples the materials' spreads. The same seed gives the same answer.
func (m *Model) Reliability(ctx context.Context, a Analysis, s Sampling) (Reliability, error) {
	r := Reliability{Samples: cmp.Or(s.Samples, 10_000)}
	materials := slices.Clone(m.materials)
	variables := variablesOf(materials)
	switch {
	case len(variables) == 0:
		return r, invalid("materials", "none has a spread, so there is nothing to sample")
	case r.Samples < 2 || r.Samples > MaxSamples:
		return r, invalid("samples", "must be from 2 to %d, not %d", MaxSamples, r.Samples)
	}
	own := m.on(m.hill.Clone())
	own.materials = slices.Clone(materials)
	solve, err := own.sampler(ctx, a, s.Search)
	if err != nil {
		return r, err
	}
	random := rand.New(rand.NewPCG(s.Seed, 0))
	var failures, sum, squares float64
	least, most := math.Inf(1), 0.0
	for n := range r.Samples {
		if s.Search || n%256 == 0 {
			if err := ctx.Err(); err != nil {
				return r, err
			}
			if s.Progress != nil {
				s.Progress(float64(n) / float64(r.Samples))
			}
		}
		for i := range variables {
			variables[i].draw(random.NormFloat64(), &materials[variables[i].material])
		}
		factor, ok := solve(materials)
		if !ok {
			r.Unsolved++
			continue
		}
		if factor = math.Min(factor, 1e3); factor < 1 {
			failures++
		}
		sum, squares, least, most = sum+factor, squares+factor*factor, min(least, factor), max(most, factor)
		for i := range variables {
			v := &variables[i]
			v.sum, v.sumProduct = v.sum+v.normal, v.sumProduct+v.normal*factor
		}
	}
	if 2*r.Unsolved >= r.Samples {
		return r, fmt.Errorf("%w in %d of %d samples", ErrNotConverged, r.Unsolved, r.Samples)
	}
	if most-least < 1e-9 && least >= 1 && most < 1e3 && slices.ContainsFunc(m.models, func(m *strength.Model) bool { return m != nil }) {
		return r, invalid("materials", "no spread bears on this analysis; an undrained or a curved strength varies by spread.strength")
	}
	n := float64(r.Samples - r.Unsolved)
	r.Probability, r.Mean = failures/n, sum/n
	r.Deviation = math.Sqrt(math.Max(0, squares-sum*r.Mean) / (n - 1))
	r.Index = (r.Mean - 1) / math.Max(r.Deviation, 1e-9)
	r.Low, r.High = wilson(failures, float64(r.Samples), -1), wilson(failures+float64(r.Unsolved), float64(r.Samples), 1)
	r.Influences = influences(variables, materials, r.Mean)
	return r, ctx.Err()
}

// sampler returns the analysis's factor as a function of the materials. It changes the model.
func (m *Model) sampler(ctx context.Context, a Analysis, search bool) (func([]Material) (float64, bool), error) {
	critical, err := m.Analyze(ctx, a)
	if critical.placed != nil && !search {
		return func(materials []Material) (float64, bool) {
			factor, end := critical.placed.resolve(materials)
			return factor, end == section.Solved
		}, nil
	}
	return func(materials []Material) (float64, bool) {
		copy(m.materials, materials)
		m.hill.Reweigh(m.soils(materials, &Analysis{}))
		r, err := m.Analyze(ctx, a)
		return r.Factor, err == nil
	}, err
}

// wilson returns one end of the 95% interval of a proportion.
func wilson(hits, n, side float64) float64 {
	const z = 1.959964
	return geom.Clamp((hits+z*z/2+side*z*math.Sqrt(hits*(n-hits)/n+z*z/4))/(n+z*z), 0, 1)
}

func influences(variables []variable, materials []Material, mean float64) (list []Influence) {
	total := math.SmallestNonzeroFloat64
	for _, v := range variables {
		covariance := v.sumProduct - v.sum*mean
		list = append(list, Influence{materials[v.material].Name, propertyNames[v.property], covariance * covariance})
		total += covariance * covariance
	}
	for i := range list {
		list[i].Share /= total
	}
	slices.SortStableFunc(list, func(a, b Influence) int { return cmp.Compare(b.Share, a.Share) })
	return list
}
