package solver

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

func sample(t testing.TB, slope Slope, a Analysis, s Sampling) Reliability {
	t.Helper()
	r, err := compile(t, slope).Reliability(t.Context(), a, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func normalBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// With φ = 0 the factor is in proportion to c ÷ γ, so its distribution is known.
func TestTheProbabilityMatchesItsClosedFormInClay(t *testing.T) {
	slope := uniform(18, 40, 0, Point{0, 0}, Point{30, 0}, Point{50, 10}, Point{80, 10})
	factor := solve(t, slope, Analysis{}).Factor
	ofC, ofWeight := math.Log1p(0.3*0.3), math.Log1p(0.1*0.1)
	for spread, want := range map[Spread]float64{
		{Cohesion: 8}: normalBelow((1 - factor) / (0.2 * factor)),
		{Cohesion: 12, UnitWeight: 1.8, LogNormal: true}: normalBelow(-(math.Log(factor) - ofC/2 + ofWeight/2) / math.Sqrt(ofC+ofWeight)),
	} {
		slope.Materials[0].Spread = spread
		r := sample(t, slope, Analysis{}, Sampling{Samples: 100_000})
		if math.Abs(r.Probability-want) > 3*math.Sqrt(want*(1-want)/1e5) || r.Low >= r.Probability || r.High <= r.Probability || r.Influences[0].Property != "cohesion" {
			t.Errorf("%+v gives %+v, want %.4f", spread, r, want)
		}
		if !spread.LogNormal {
			near(t, "β", r.Index, (factor-1)/(0.2*factor), 0.02)
		}
	}
}

func TestSamplingIsSeededAndLeavesTheModelAsItWas(t *testing.T) {
	slope := acads3a()
	slope.Materials[1].Spread, slope.Materials[0].Spread = Spread{FrictionAngle: 3}, Spread{Cohesion: 2}
	m, a := compile(t, slope), Analysis{Method: Wedge}
	before, _ := m.Analyze(t.Context(), a)
	first, _ := m.Reliability(t.Context(), a, Sampling{Samples: 500})
	again, _ := m.Reliability(t.Context(), a, Sampling{Samples: 500})
	other, _ := m.Reliability(t.Context(), a, Sampling{Samples: 500, Seed: 1})
	after, _ := m.Analyze(t.Context(), a)
	if !reflect.DeepEqual(first, again) || first.Mean == other.Mean || before.Factor != after.Factor || first.Influences[0].Material != "weak" {
		t.Errorf("got %+v, %+v and %+v", first, again, other)
	}
	if fixed, searched := sample(t, slope, Analysis{}, Sampling{Samples: 30}), sample(t, slope, Analysis{}, Sampling{Samples: 30, Search: true}); searched.Mean >= fixed.Mean {
		t.Errorf("searching each sample gives %.4f, and one surface %.4f", searched.Mean, fixed.Mean)
	}
}

func TestASpreadThatAllowsNegativeStrengthIsRefused(t *testing.T) {
	slope := acads1a()
	slope.Materials[0].Spread.Cohesion = 2
	if _, err := New(slope); err == nil || !strings.Contains(err.Error(), "materials[0].spread.cohesion: 2 about 3 allows negative") {
		t.Errorf("got %v", err)
	}
}

// A dry sand face yields at k = tan(φ − β).
func TestTheYieldCoefficientOfSand(t *testing.T) {
	for friction, want := range map[float64]float64{35: math.Tan(35*geom.Degree - math.Atan(0.5)), 20: 0} {
		k, err := compile(t, uniform(20, 0, friction, Point{0, 0}, Point{10, 0}, Point{30, 10}, Point{50, 10})).YieldCoefficient(t.Context(), Analysis{})
		if near(t, "k", k, want, 0.005); err != nil {
			t.Error(err)
		}
	}
}

func BenchmarkTenThousandSamples(b *testing.B) {
	slope := acads1a()
	slope.Materials[0].Spread = Spread{Cohesion: 1, FrictionAngle: 2, UnitWeight: 1}
	for _, method := range []Method{Bishop, Spencer} {
		b.Run(string(method), func(b *testing.B) {
			for b.Loop() {
				sample(b, slope, Analysis{Method: method}, Sampling{})
			}
		})
	}
}
