package solver

import (
	"math"
	"testing"
)

// bank rises from a pond, whose edge is at x = 24, to a crest at x = 50.
func bank(piezometers ...Piezometer) Slope {
	s := uniform(19, 5, 30, Point{0, 10}, Point{20, 10}, Point{50, 25}, Point{80, 25})
	s.Water = Water{UnitWeight: 10, Table: Line{{0, 12}, {24, 12}, {80, 19}}, Piezometers: piezometers}
	return s
}

func headAt(m *Model, x, y float64) float64 { return y + m.PorePressure(Point{x, y})/10 }

func TestPiezometersLiftTheTable(t *testing.T) {
	table := bank().Water.Table
	m := compile(t, bank(Piezometer{Point{40, 8}, 80}, Piezometer{Point{56, 8}, 120})) // rises of 2 and 4
	for x, rise := range map[float64]float64{10: 0, 24: 0, 32: 1, 40: 2, 48: 3, 56: 4, 75: 4} {
		near(t, "the head", headAt(m, x, 5), table.At(x)+rise, 1e-9)
	}
}

func TestTheFieldReturnsEveryReadingAtItsTip(t *testing.T) {
	tips := []Piezometer{{Point{10, 5}, 90}, {Point{40, 16}, 15}, {Point{40.3, 10}, 30}, {Point{40, 4}, 200}, {Point{60, 12}, 190}, {Point{70, -2}, 250}}
	for _, inclined := range []bool{false, true} {
		s := bank(tips...)
		s.Materials = append(s.Materials, Material{Name: "gravel", UnitWeight: 21, FrictionAngle: 36})
		s.Section.Layers = []Layer{{Material: "soil"}, {Material: "gravel", Below: Line{{0, 0}, {80, 0}}}}
		s.Water.InclinedFlow, s.Water.Aquifers = inclined, []Aquifer{{"lower", []string{"gravel"}, Line{{0, 14}, {80, 22}}}}
		m := compile(t, s)
		for _, p := range tips {
			near(t, "the pressure", m.PorePressure(p.Tip), p.Pressure, 1e-6)
		}
	}
}

func TestTipsAboveOneAnotherGiveAProfile(t *testing.T) {
	nested := bank(Piezometer{Point{45, 18}, 20}, Piezometer{Point{45, 10}, 20})
	near(t, "between the tips", compile(t, nested).PorePressure(Point{45, 14}), 20, 1e-9)
	if perched, hydrostatic := solve(t, nested, Analysis{}).Factor, solve(t, bank(Piezometer{Point{45, 18}, 20}), Analysis{}).Factor; perched <= hydrostatic {
		t.Errorf("perched water gives %.3f, and hydrostatic %.3f", perched, hydrostatic)
	}
}

func TestAPiezometerNeverCreatesStandingWater(t *testing.T) {
	brimming, artesian := bank(Piezometer{Point{55, 15}, 100}), bank(Piezometer{Point{55, 15}, 130})
	near(t, "a lifted table stops at the ground", headAt(compile(t, brimming), 70, 5), 25, 1e-9)
	near(t, "unless the piezometer reads higher", headAt(compile(t, artesian), 70, 5), 28, 1e-9)
	circle := Analysis{Surface: Circle{Point{28, 45}, 37}}
	weight := func(s Slope) (total float64) {
		for _, slice := range solve(t, s, circle).Slices {
			total += slice.Weight
		}
		return total
	}
	near(t, "the weight on the bases", weight(artesian), weight(bank()), 1e-4)
}

func TestADryTipOnlySaysThatTheWaterIsLower(t *testing.T) {
	declared := bank().Water.Table.At(56)
	near(t, "a dry tip above the table", headAt(compile(t, bank(Piezometer{Point{56, 22}, 0})), 56, 5), declared, 1e-9)
	near(t, "a dry tip under it", headAt(compile(t, bank(Piezometer{Point{56, 13}, -40})), 56, 5), 13, 1e-9)
	near(t, "a dry tip beside a wet one", headAt(compile(t, bank(Piezometer{Point{56, 22}, 0}, Piezometer{Point{40, 8}, 80})), 56, 5), declared+2, 1e-9)
}

func TestWithNoTableTheWaterRunsParallelToTheGround(t *testing.T) {
	s := bank(Piezometer{Point{40, 14}, 20})
	s.Water.Table = nil
	for _, x := range []float64{5, 30, 70} {
		near(t, "the head", headAt(compile(t, s), x, 0), s.Section.Ground.At(x)-4, 1e-9)
	}
}

func TestAFastDrawdownLowersTheFactor(t *testing.T) {
	at := func(level float64) float64 {
		s := bank()
		s.Water.Table = Line{{0, 20}, {80, 20}}
		if !math.IsNaN(level) {
			s.Water.Pools = []Pool{{0, 50, level}}
		}
		return solve(t, s, Analysis{}).Factor
	}
	near(t, "a pool at the declared level", at(20), at(math.NaN()), 1e-6)
	if full, half, empty := at(20), at(15), at(10); half > 0.9*full || empty > half {
		t.Errorf("full %.3f, half %.3f, empty %.3f", full, half, empty)
	}
}

func TestATipThatFindsABankLessWetLeavesItsFootWet(t *testing.T) {
	// The bank is thought to be wet to its crest, and the tip finds it wet to 18.
	s := bank(Piezometer{Tip: Point{46, 8}, Pressure: 100})
	s.Water.Table = Line{{0, 10}, {80, 10}}
	s.Water.Pools = []Pool{{0, 50, 10.5}}
	s.Water.Soaked = []Pool{{0, 50, 25}}
	m, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the head at the tip", headAt(m, 46, 8), 18, 1e-6)
	near(t, "the head under the face at 17", headAt(m, 34, 8), 17, 1e-6)
	near(t, "the head under the face at 20", headAt(m, 40, 8), 18, 1e-6)
}
