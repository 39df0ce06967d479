package solver

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// canalBank holds a pool at 8 on its left.
func canalBank() Slope {
	return Slope{
		Materials: []Material{{Name: "fill", UnitWeight: 20, Cohesion: 5, FrictionAngle: 30, Permeability: Permeability{Saturated: 1e-6}}},
		Section:   Section{Ground: Line{{0, 0}, {10, 0}, {30, 10}, {35, 10}, {55, 0}, {70, 0}}, Bottom: -5},
		Seepage: Seepage{Boundaries: []Boundary{
			{Along: []Point{{0, 0}, {10, 0}, {26, 8}}, Kind: OpenWater, Value: 8},
			{Along: []Point{{35, 10}, {55, 0}, {70, 0}}, Kind: SeepageFace},
		}},
	}
}

func squareDam(curve Retention) Slope {
	return Slope{
		Materials: []Material{{Name: "soil", UnitWeight: 20, FrictionAngle: 30, Permeability: Permeability{Saturated: 1e-5, Unsaturated: curve}}},
		Section:   Section{Ground: Line{{0, 10}, {10, 10}}},
		Seepage: Seepage{Boundaries: []Boundary{
			{Along: []Point{{0, 0}, {0, 10}}, Kind: OpenWater, Value: 9.5}, {Along: []Point{{10, 0}, {10, 10}}, Kind: OpenWater, Value: 2},
		}},
	}
}

// zonedBank has a foundation, and maybe a core, a liner, a cut-off, a drain, rain and bedrock, of permeabilities up to 100,000 times apart.
func zonedBank(random *rand.Rand) Slope {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	height := between(3, 30)
	toe := height * between(0.5, 3)
	crest := toe + height*between(0.3, 3.5)
	back := crest + height*between(0.3, 2)
	low := height * between(-0.8, 0.3)
	foot := back + (height-low)*between(1, 4)
	right, bottom := foot+height*between(0.5, 4), min(0, low)-height*between(0.2, 2)
	s := Slope{Section: Section{Ground: Line{{0, 0}, {toe, 0}, {crest, height}, {back, height}, {foot, low}, {right, low}}, Bottom: bottom}}
	add := func(chance float64, layer Layer) {
		m := Material{Name: fmt.Sprint(len(s.Materials)), UnitWeight: 20, Cohesion: height, FrictionAngle: 30}
		m.Permeability = Permeability{math.Pow(10, between(-9, -4)), []float64{1, 1, 0.25, 0.1}[random.IntN(4)], []Retention{
			nil, nil, nil, VanGenuchten{math.Pow(10, between(-1, 1.1)), between(1.1, 4)}, Gardner{between(0.1, 20), between(1.5, 5)}, Exponential{between(0.3, 8)},
		}[random.IntN(6)]}
		if layer.Material = m.Name; random.Float64() < chance {
			s.Materials, s.Section.Layers = append(s.Materials, m), append(s.Section.Layers, layer)
		}
	}
	add(1, Layer{})
	add(0.5, Layer{Polygon: []Point{{crest - height/3, min(0, low)}, {crest, height}, {back, height}, {back + height/3, min(0, low)}}})
	add(0.8, Layer{Below: Line{{0, between(bottom/2, 0)}, {right, low - between(0, height/6)}}})
	add(0.3, Layer{Polygon: []Point{{0, 1}, {crest, height + 1}, {crest + 0.3, height}, {toe + 0.1, -0.3}, {0, -0.3}}})
	if random.IntN(4) == 0 {
		add(1, Layer{Below: Line{{0, bottom * 0.8}, {back, bottom + 0.05}, {right, (bottom + low) / 2}}})
		s.Materials[len(s.Materials)-1].Bedrock = true
	}
	s.Seepage.Boundaries = []Boundary{{s.Section.Ground[:3], OpenWater, height * between(0.1, 0.95)}, {s.Section.Ground[3:], SeepageFace, 0}}
	if random.IntN(3) == 0 {
		s.Seepage.Cutoffs = []Cutoff{{between(crest, back), between(bottom/2, 0)}}
	}
	if random.IntN(4) == 0 {
		s.Seepage.Boundaries = append(s.Seepage.Boundaries, Boundary{[]Point{{(back + foot) / 2, low}, {foot, low}}, SeepageFace, 0})
	}
	if random.IntN(4) == 0 {
		s.Seepage.Boundaries = append(s.Seepage.Boundaries, Boundary{s.Section.Ground[2:], Flux, math.Pow(10, between(-9, -6))})
	}
	return s
}

var banks = flag.Int("banks", 30, "how many simulated banks the seepage is tried on")

func TestSeepageConvergesAndKeepsItsMassInZonedBanks(t *testing.T) {
	for seed := range *banks {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			slope := zonedBank(rand.New(rand.NewPCG(uint64(seed), 18)))
			model := compile(t, slope)
			near(t, "the outflow", model.Flow().Outflow, model.Flow().Discharge, 1e-5)
			slope.Seepage.Boundaries[0].Value *= 0.99
			warm, err := model.With(slope)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "the discharge from a warm start", warm.Flow().Discharge, compile(t, slope).Flow().Discharge, 1e-5)
			if seed%5 != 0 {
				return
			}
			if err := model.Transient(t.Context(), map[int]Schedule{0: {{5e5, 0}}}, []float64{1e6}, func(float64, *Model) error { return nil }); err != nil {
				t.Error(err)
			}
		})
	}
}

// Pavlovsky's pile, half way through the layer, passes kΔH/2.
func TestSeepageConvergesAsTheMeshIsRefined(t *testing.T) {
	slope := Slope{
		Materials: []Material{{Name: "sand", UnitWeight: 20, Permeability: Permeability{Saturated: 1e-5}}}, Section: Section{Ground: Line{{0, 20}, {160, 20}}},
		Seepage: Seepage{Cutoffs: []Cutoff{{80, 10}}, Boundaries: []Boundary{{[]Point{{0, 20}, {80, 20}}, FixedHead, 30}, {[]Point{{80, 20}, {160, 20}}, FixedHead, 20}}},
	}
	var flow *Flow
	before := 0.1
	for _, slope.Seepage.Nodes = range []int{300, 1200, 4800, 19_200} {
		flow = compile(t, slope).Flow()
		off := math.Abs(flow.Discharge/5e-5 - 1)
		if off > 0.7*before {
			t.Errorf("with %d nodes the discharge is off by %.2f%%, and with a quarter of them by %.2f%%", flow.Nodes, 100*off, 100*before)
		}
		before = off
	}
	// Harr (1962): πΔH ÷ (4T·K(m)·m), with m = sin 45°.
	near(t, "the exit gradient", flow.ExitGradient, math.Pi*10/(4*20*1.854075*math.Sqrt(0.5)), 0.01)
}

func TestTransientSeepageKeepsItsMassAndEndsSteady(t *testing.T) {
	slope := squareDam(VanGenuchten{1, 2})
	slope.Seepage.Nodes, slope.Materials[0].WaterContent = 800, WaterContent{0.4, 0.1}
	stored := func(m *Model) (total float64) {
		for i := range 10_000 {
			p := Point{float64(i%100)/10 + 0.05, float64(i/100)/10 + 0.05}
			total += 0.01 * 0.3 / math.Hypot(1, max(0, p.Y-m.Head(p)))
		}
		return total
	}
	var times []float64
	for step := range 401 {
		times = append(times, 500*float64(step))
	}
	first, left := compile(t, slope), 0.0
	var last *Model
	err := first.Transient(t.Context(), map[int]Schedule{0: {{1e5, 4}}}, append(times, 1e9), func(time float64, m *Model) error {
		if time > 0 && time < 1e9 {
			last, left = m, left+500*(m.Flow().Outflow-m.Flow().Discharge)
		} else if time > 0 {
			near(t, "the discharge in the end", m.Flow().Discharge, compile(t, withPool(slope, 4)).Flow().Discharge, 1e-3)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the water that left", left, stored(first)-stored(last), 0.02)
}

func withPool(s Slope, level float64) Slope {
	s.Water.Pools = []Pool{{-1, 5, level}}
	return s
}

func TestAPoolThatRisesPastItsLineFloodsTheFaceAbove(t *testing.T) {
	drawn := canalBank()
	drawn.Seepage.Boundaries[0] = Boundary{drawn.Section.Ground[:3], OpenWater, 9.5}
	near(t, "the discharge", compile(t, withPool(canalBank(), 9.5)).Flow().Discharge, compile(t, drawn).Flow().Discharge, 0.01)
	near(t, "the factor", solve(t, withPool(canalBank(), 9.5), Analysis{}).Factor, solve(t, drawn, Analysis{}).Factor, 0.005)
}

func TestABankIsTheSameHoweverLooselyItsWaterIsDrawn(t *testing.T) {
	drawn := withPool(canalBank(), 9)
	want := solve(t, drawn, Analysis{}).Factor
	for name, loosen := range map[string]func(*Slope){
		"a gauge over both sides":  func(s *Slope) { s.Water.Pools[0].To = 70 },
		"a pool on its face alone": func(s *Slope) { s.Seepage.Boundaries[0].Along, s.Water.Pools[0].To = []Point{{26, 8}, {10, 0}}, 20 },
		"a face under the ground":  func(s *Slope) { s.Seepage.Boundaries[1].Along = []Point{{35, 9.6}, {55, -0.4}, {70, -0.4}} },
		"a face over the ground":   func(s *Slope) { s.Seepage.Boundaries[1].Along = []Point{{70, 0.3}, {55, 0.3}, {35, 10}} },
	} {
		slope := withPool(canalBank(), 9)
		loosen(&slope)
		near(t, name, solve(t, slope, Analysis{}).Factor, want, 0.005)
	}
}

// A face that seeps, with no cohesion, stands at about (γ′ ÷ γ)·tan φ ÷ tan β.
func TestNoSliverIsLiftedAtThePoolsEdge(t *testing.T) {
	slope := canalBank()
	slope.Section.Ground, slope.Materials[0].Cohesion, slope.Materials[0].FrictionAngle = Line{{0, 0}, {10, 0}, {50, 10}, {55, 10}, {115, 0}, {130, 0}}, 0, 40
	slope.Seepage.Boundaries = []Boundary{{slope.Section.Ground[:3], OpenWater, 8}, {slope.Section.Ground[3:], SeepageFace, 0}}
	slope.Water.Soaked = []Pool{{-1, 5, 8}}
	for _, level := range []float64{7.95, 7.8, 7, 5.53, 3.1} {
		if got := solve(t, withPool(slope, level), Analysis{Surface: Search{Toe: &Range{0, 48}}}).Factor; got < 1.45 || level <= 7 && got > 1.75 {
			t.Errorf("at %g the factor is %.3f", level, got)
		}
	}
}

func TestAFallenPoolLeavesItsBankWet(t *testing.T) {
	inner := Analysis{Surface: Search{Toe: &Range{0, 20}}}
	low := withPool(canalBank(), 1)
	drained := solve(t, low, inner).Factor
	low.Water.Soaked = []Pool{{-1, 5, 8}}
	if wet, full := solve(t, low, inner).Factor, solve(t, canalBank(), inner).Factor; wet > 0.8*drained || wet > 0.7*full {
		t.Errorf("just after the fall the factor is %.3f; drained it is %.3f, and full %.3f", wet, drained, full)
	}
	if flow := compile(t, withPool(canalBank(), -3)).Flow(); flow.Discharge > 1e-12 {
		t.Errorf("an empty canal leaks %g", flow.Discharge)
	}
}

func TestPiezometersCorrectTheSeepageByRule13(t *testing.T) {
	slope, tip, far := canalBank(), Point{45, 1}, Point{22, 1}
	plain := compile(t, slope)
	reading := func(over float64) *Model {
		slope.Water.Piezometers = []Piezometer{{tip, plain.PorePressure(tip) + 9.81*over}}
		m, err := plain.With(slope)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the pressure at the tip", m.PorePressure(tip), slope.Water.Piezometers[0].Pressure, 1e-6)
		near(t, "the misfit", 1+m.Misfit(slope.Water.Piezometers[0]), 1+over, 1e-6)
		return m
	}
	near(t, "the pressure far from a fall", reading(-1.5).PorePressure(far), plain.PorePressure(far), 1e-9)
	if got := reading(1).PorePressure(Point{38, 1}) - plain.PorePressure(Point{38, 1}); got < 3 {
		t.Errorf("a rise of a metre is carried as %.2f kPa", got)
	}
	before := math.Inf(1)
	for over := -2.0; over < 2; over += 0.25 {
		r, err := reading(over).Analyze(t.Context(), Analysis{Surface: Circle{Point{50, 18}, 20}})
		if err != nil || r.Factor > before {
			t.Errorf("at %+.2f m the factor goes from %.4f to %.4f: %v", over, before, r.Factor, err)
		}
		before = r.Factor
	}
}

func TestSeepageThatMakesNoSenseNamesItsField(t *testing.T) {
	for want, spoil := range map[string]func(*Slope){
		"seepage.boundaries: leave the flow undetermined": func(s *Slope) { s.Seepage.Boundaries = s.Seepage.Boundaries[1:] },
		"undetermined in the ground at [32": func(s *Slope) {
			s.Seepage.Cutoffs, s.Seepage.Boundaries = []Cutoff{{32, -5}}, s.Seepage.Boundaries[:1]
		},
		"seepage.boundaries[0].along: is in the air":      func(s *Slope) { s.Seepage.Boundaries[0].Along = []Point{{0, 8}, {26, 8}} },
		"seepage.boundaries[1].along: leaves the section": func(s *Slope) { s.Seepage.Boundaries[1].Along[2].X = 90 },
		"seepage.boundaries[0].pool: -800 is far under":   func(s *Slope) { s.Seepage.Boundaries[0].Value = -800 },
		"materials[0].permeability.saturated":             func(s *Slope) { s.Materials[0].Permeability.Saturated = 0 },
		"seepage: takes the place of water.table":         func(s *Slope) { s.Water.Table = Line{{0, 1}, {70, 1}} },
		"water.pools[0]: there is no seepage boundary":    func(s *Slope) { s.Water.Pools = []Pool{{60, 70, 1}} },
		"seepage: the solve did not converge": func(s *Slope) {
			s.Materials[0].Permeability.Unsaturated = Exponential{5}
			s.Seepage.Nodes, s.Seepage.Boundaries = 300, append(s.Seepage.Boundaries, Boundary{[]Point{{30, 10}, {35, 10}}, Flux, -1e-3})
		},
	} {
		slope := canalBank()
		spoil(&slope)
		_, err := New(slope)
		if _, named := errors.AsType[*InputError](err); !named || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestClosedGroundUnderPressureIsWarnedOf(t *testing.T) {
	slope := canalBank()
	if warns(solve(t, slope, Analysis{}), ClosedGround) {
		t.Error("a bank with a seepage face is warned of")
	}
	if slope.Seepage.Boundaries = slope.Seepage.Boundaries[:1]; !warns(solve(t, slope, Analysis{}), ClosedGround) {
		t.Error("a bank with none is not")
	}
}

func BenchmarkSeepage(b *testing.B) {
	for name, slope := range map[string]Slope{"bank": canalBank(), "square": squareDam(nil), "square-unsaturated": squareDam(VanGenuchten{0.64, 4.65})} {
		model := compile(b, slope)
		b.Run(name+"/cold", func(b *testing.B) {
			for b.Loop() {
				compile(b, slope)
			}
			b.ReportMetric(float64(model.Flow().Nodes), "nodes")
		})
		b.Run(name+"/5cm-lower", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				if _, err := model.With(withPool(slope, slope.Seepage.Boundaries[0].Value-0.05*float64(1+i%40))); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
