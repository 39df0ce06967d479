package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// instrumented returns a simulated section with a few tips in it: wet, dry and nested.
func instrumented(seed int) (string, Slope, *rand.Rand) {
	name, s := drawSection(seed)
	random, ground := rand.New(rand.NewPCG(uint64(seed), 13)), s.Section.Ground
	x := ground.last().X * (0.2 + 0.3*random.Float64())
	for range 1 + random.IntN(4) {
		depth := 1.5 + 12*random.Float64()
		s.Water.Piezometers = append(s.Water.Piezometers, Piezometer{Point{x, ground.At(x) - depth}, max(0, 9.81*depth*(1.2*random.Float64()-0.3))})
		x = min(x+[]float64{0, 3, 25}[random.IntN(3)]*random.Float64(), 0.9*ground.last().X)
	}
	return name, s, random
}

// pressures samples the field about the tips.
func pressures(t *testing.T, s Slope, from float64) (all []float64) {
	m := compile(t, s)
	for x := max(0.1, from-40); x < min(from+80, s.Section.Ground.last().X); x += 2.3 {
		for depth := 0.5; depth < 15; depth += 2.1 {
			all = append(all, m.PorePressure(Point{x, s.Section.Ground.At(x) - depth}))
		}
	}
	return all
}

func changed(s Slope, tip int, change func(*Piezometer)) Slope {
	s.Water.Piezometers = slices.Clone(s.Water.Piezometers)
	change(&s.Water.Piezometers[tip])
	return s
}

func TestNoPressureFallsOrJumpsAsAReadingRises(t *testing.T) {
	for seed := range 200 {
		name, s, random := instrumented(seed)
		tip, from := random.IntN(len(s.Water.Piezometers)), s.Water.Piezometers[0].Tip.X
		var before []float64
		for reading, step := -0.1, 0.1; reading < 120; reading, step = reading+step, max(0.1, reading/4) {
			now := pressures(t, changed(s, tip, func(p *Piezometer) { p.Pressure = reading }), from)
			for i := range before {
				if rise := now[i] - before[i]; rise < -1e-4 || rise > 31*step {
					t.Fatalf("%s: as tip %d rises to %.2f kPa, the pressure at sample %d changes by %.3f", name, tip, reading, i, rise)
				}
			}
			before = now
		}
	}
}

func TestTheFactorNeverRisesWithAReading(t *testing.T) {
	for seed := range 10 {
		name, s, random := instrumented(seed)
		tip := random.IntN(len(s.Water.Piezometers))
		for _, a := range defaultAnalyses(s) {
			before := math.Inf(1)
			for _, reading := range []float64{0, 0.5, 20, 21} {
				factor := solve(t, changed(s, tip, func(p *Piezometer) { p.Pressure = reading }), a).Factor
				if factor > 1.005*before {
					t.Errorf("%s, %s: at %g kPa the factor rises from %.3f to %.3f", name, a.Method, reading, before, factor)
				}
				before = factor
			}
		}
	}
}

func TestTheFactorIsContinuousInATipsPlace(t *testing.T) {
	for seed := range 40 {
		name, s, random := instrumented(seed)
		if s.Water.Aquifers != nil { // a tip that crosses into one reads other water
			continue
		}
		tip, a := random.IntN(len(s.Water.Piezometers)), Analysis{Surface: *solve(t, s, Analysis{}).Circle}
		at := func(shift float64) float64 {
			return solve(t, changed(s, tip, func(p *Piezometer) {
				depth := s.Section.Ground.At(p.Tip.X) - p.Tip.Y
				p.Tip = Point{p.Tip.X - shift, s.Section.Ground.At(p.Tip.X-shift) - depth - shift/4}
			}), a).Factor
		}
		// Halving the steepest step again and again leaves nothing of it, unless it is a jump.
		low, high := -4.0, 4.0
		for range 6 {
			steepest, from, step := -1.0, low, (high-low)/8
			for shift, before := from, at(from); shift < from+7.5*step; shift += step {
				next := at(shift + step)
				if change := math.Abs(next - before); change > steepest {
					steepest, low, high = change, shift, shift+step
				}
				before = next
			}
		}
		near(t, name, at(high), at(low), 2e-3)
	}
}

func TestAPiezometerSpeaksOnlyForTheMaterialsThatItReads(t *testing.T) {
	s := bank(Piezometer{Point{40, -2}, 100})
	s.Materials = append(s.Materials, Material{Name: "gravel", UnitWeight: 21, FrictionAngle: 36})
	s.Section.Layers = []Layer{{Material: "soil"}, {Material: "gravel", Below: Line{{0, 0}, {80, 0}}}}
	s.Water.Reads = map[int][]string{0: {"gravel"}}
	m := compile(t, s)
	near(t, "the gravel", headAt(m, 40, -1), 8, 1e-9)
	near(t, "the soil", headAt(m, 40, 5), s.Water.Table.At(40), 1e-9)
	if unseen := m.Unseen(Line{{30, 5}, {50, 5}}); !slices.Equal(unseen, []Range{{30, 50}}) {
		t.Errorf("of a surface in the soil, %v is unseen", unseen)
	}
}

func TestAFallTapersBackToTheDeclaredLine(t *testing.T) {
	s := uniform(19, 5, 30, Point{0, 10}, Point{200, 50})
	s.Water = Water{UnitWeight: 10, Table: Line{{0, 9}, {200, 49}}, Piezometers: []Piezometer{{Point{100, 25}, 20}}}
	for x, fall := range map[float64]float64{50: 0, 85: 1, 95: 2, 105: 2, 115: 1, 125: 0} {
		near(t, "the head", headAt(compile(t, s), x, 5), s.Water.Table.At(x)-fall, 1e-9)
	}
}

func TestATipInBedrockMakesNoGroundArtesian(t *testing.T) {
	s := uniform(19, 0, 35, Point{0, 10}, Point{20, 10}, Point{50, 20}, Point{80, 20})
	s.Materials = append(s.Materials, Material{Name: "rock", UnitWeight: 23, Bedrock: true})
	s.Section.Layers = []Layer{{Material: "soil"}, {Material: "rock", Below: Line{{0, 7}, {80, 7}}}}
	s.Water = Water{UnitWeight: 10, Table: Line{{0, 9.5}, {80, 11}}, Piezometers: []Piezometer{{Point{22, 4}, 58}, {Point{55, 10}, 50}}}
	if head := headAt(compile(t, s), 22, 8); head > s.Section.Ground.At(22)+1e-9 {
		t.Errorf("the head over it is %.2f", head)
	}
}

func TestAnEmptyCanalFeedsNoSeepage(t *testing.T) {
	s := uniform(19, 5, 30, Point{0, 10}, Point{20, 10}, Point{40, 20}, Point{44, 20}, Point{47, 18}, Point{53, 18}, Point{70, 30})
	s.Water.Table = Line{{0, 5}, {70, 5}}
	dry := solve(t, s, Analysis{Surface: Search{Toe: &Range{0, 30}}})
	at := func(level float64) float64 {
		s.Water.Soaked = []Pool{{44, 70, level}}
		return solve(t, s, Analysis{Surface: *dry.Circle}).Factor
	}
	if near(t, "empty", at(18), dry.Factor, 0.02); at(19.5) > 0.8*dry.Factor {
		t.Errorf("full it gives %.3f, and dry %.3f", at(19.5), dry.Factor)
	}
}
