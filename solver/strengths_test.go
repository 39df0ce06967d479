package solver

import (
	"math"
	"strings"
	"testing"
)

func madeOf(s Slope, strength Strength) Slope {
	s.Materials = []Material{{Name: "soil", UnitWeight: 20, Strength: strength}}
	return s
}

// everyMethod is on given surfaces of acads-1a.
func everyMethod() (list []Analysis) {
	circle, line := Circle{Point{31, 50}, 25.5}, Polyline{{29, 25}, {38, 24.5}, {46, 28.5}, {52, 35}}
	for _, method := range []Method{Ordinary, Bishop, Janbu, JanbuCorrected, Spencer, MorgensternPrice} {
		list = append(list, Analysis{Method: method, Surface: circle})
	}
	return append(list, Analysis{Method: Spencer, Surface: line}, Analysis{Method: Wedge, Surface: line},
		Analysis{Method: Bishop3D, Surface: Solid{Circle: circle, EndLength: 30}}, Analysis{Method: Hovland, Surface: Solid{Circle: circle, EndLength: 30}})
}

func wetAndHeld() Slope {
	s := acads1a()
	s.Water.Table = Line{{20, 25.5}, {31, 25.5}, {50, 31}}
	s.Nails = []Nail{{Head: Point{40, 30}, End: Point{55, 27}, Bond: 10, Support: Support{60, 2, Passive}}}
	return s
}

func TestAStraightTableEqualsMohrCoulomb(t *testing.T) {
	table := ShearNormal{{0, 3}, {40, 3 + 40*tan(19.6)}, {70, 3 + 70*tan(19.6)}}
	for _, slope := range []Slope{acads1a(), wetAndHeld()} {
		for _, a := range append(everyMethod(), Analysis{}) {
			near(t, label(a), solve(t, madeOf(slope, table), a).Factor, solve(t, slope, a).Factor, 2e-5)
		}
	}
	rock, joints := hoek()
	straight := rock
	m := rock.Materials[0]
	straight.Materials = []Material{{Name: m.Name, UnitWeight: m.UnitWeight, Strength: ShearNormal{{0, m.Cohesion}, {1, m.Cohesion + tan(m.FrictionAngle)}}}}
	wedge := Analysis{Method: RockWedge, Surface: joints}
	near(t, "a rock wedge", solve(t, straight, wedge).Factor, solve(t, rock, wedge).Factor, 1e-9)
}

func TestEveryBaseEndsOnItsCurve(t *testing.T) {
	slope := madeOf(wetAndHeld(), PowerCurve{A: 1.8, B: 0.7})
	bishop := solve(t, slope, everyMethod()[1]).Factor
	for _, a := range everyMethod() {
		r := solve(t, slope, a)
		var mobilised, available float64
		for _, s := range r.Slices {
			mobilised, available = mobilised+s.Shear, available+s.Length*1.8*math.Pow(max(0, s.Normal/s.Length), 0.7)
		}
		if r.Slices != nil && a.Method != JanbuCorrected {
			near(t, label(a), available/mobilised, r.Factor, 2e-3)
		} else if r.Factor < 0.85*bishop || r.Factor > 1.4*bishop {
			t.Errorf("%s gives %.3f, and Bishop %.3f", label(a), r.Factor, bishop)
		}
	}
}

func TestBeddingTurnsWithAMirroredSection(t *testing.T) {
	bedded := func(s Slope, dip float64) float64 {
		s.Materials[0].Cohesion, s.Materials[0].Strength = 15, Bedding{Dip: dip, Within: 5, FadesBy: 15, FrictionAngle: 12}
		return solve(t, s, Analysis{Method: Spencer, Surface: Search{Shape: NonCircular}}).Factor
	}
	mirrored := func() Slope { return transform(acads1a(), func(p Point) Point { return Point{-p.X, p.Y} }, 1) }
	outward := bedded(acads1a(), 18)
	near(t, "the mirror image", bedded(mirrored(), -18), outward, 0.01)
	if plane := tan(12) / tan(23); outward > 1.01*plane || bedded(acads1a(), -18) < 2*outward {
		t.Errorf("beds that dip out of the face give %.3f, a plane along them %.3f, and beds that dip into it %.3f", outward, plane, bedded(acads1a(), -18))
	}
}

func softClay() Slope {
	s := madeOf(acads1a(), Shansep{Ratio: 0.25, Exponent: 0.8, POP: 60})
	s.Materials[0].FrictionAngle, s.Water.Table = 28, Line{{20, 24}, {30, 24}, {70, 30}}
	return s
}

func TestNeitherAFallOfPressureNorANewLoadStrengthensUndrainedClay(t *testing.T) {
	deep, under := everyMethod()[1], Point{45, 24}
	declared := solve(t, softClay(), deep).Factor
	reading := func(pressure, peak float64) float64 {
		s := softClay()
		s.Water.Piezometers, s.Water.Peaks = []Piezometer{{Point{40, 21}, pressure}}, map[int]float64{0: peak}
		return solve(t, s, deep).Factor
	}
	near(t, "after a fall", reading(5, 0), declared, 1e-4)
	if risen := reading(80, 0); risen > 0.99*declared || math.Abs(reading(5, 80)-risen) > 1e-3 {
		t.Errorf("declared %.4f, risen %.4f, and fallen again %.4f", declared, risen, reading(5, 80))
	}
	loaded := softClay()
	loaded.Surcharges = []Surcharge{{40, 60, 50, 50}}
	consolidated, before := compile(t, loaded).ShearStrength(under), compile(t, softClay()).ShearStrength(under)
	if loaded.Variable = []int{0}; consolidated < 1.2*before || compile(t, loaded).ShearStrength(under) != before {
		t.Errorf("su is %.2f; %.2f under an old load, and %.2f under a new one", before, consolidated, compile(t, loaded).ShearStrength(under))
	}
}

func TestClayKeepsItsStrengthUnderThePressureOfANewFillAndSomeAtNoStress(t *testing.T) {
	clay := Material{Name: "clay", UnitWeight: 16, Strength: Shansep{Ratio: 0.25, Exponent: 0.8, POP: 100}}
	slope := Slope{
		Materials: []Material{{Name: "fill", UnitWeight: 20, FrictionAngle: 35, NewFill: true}, clay}, Water: Water{Table: Line{{0, 9}, {60, 9}}},
		Section: Section{Ground: Line{{0, 10}, {20, 10}, {28, 13}, {60, 13}}, Layers: []Layer{{Material: "fill"}, {Material: "clay", Below: Line{{0, 10}, {60, 10}}}}},
	}
	tip := Point{40, 7}
	before := compile(t, slope).ShearStrength(tip)
	slope.Water.Piezometers = []Piezometer{{tip, 2*9.81 + 30}}
	near(t, "su under 30 kPa of excess", compile(t, slope).ShearStrength(tip), before, 1e-9)
	near(t, "su at the top of the clay", compile(t, slope).ShearStrength(Point{40, 9.9999}), 0.25*100*math.Pow(40, -0.2), 1e-3)
}

func TestSuctionThatATipShowsToBeGoneAddsNothing(t *testing.T) {
	slope, circle := acads1a(), everyMethod()[1]
	slope.Water.Table = Line{{20, 21}, {70, 21}}
	none := solve(t, slope, circle).Factor
	slope.Materials[0].SuctionStrength = SuctionStrength{PhiB, 15}
	whole := solve(t, slope, circle).Factor
	reading := func(pressure float64) float64 {
		slope.Water.Piezometers = []Piezometer{{Point{55, 34.9}, pressure}}
		return solve(t, slope, circle).Factor
	}
	near(t, "with all its suction", reading(-200), whole, 1e-9)
	near(t, "with none", reading(0), none, 1e-3)
	if half := reading(-70); half < none+0.01 || half > whole-0.01 {
		t.Errorf("half of the suction gives %.3f; none %.3f, and all %.3f", half, none, whole)
	}
}

func TestAnAnalysisChoosesItsStrengths(t *testing.T) {
	plain, circle := softClay(), everyMethod()[1].Surface
	plain.Materials[0].Strength = nil
	drained := solve(t, plain, Analysis{Surface: circle}).Factor
	near(t, "drained", solve(t, softClay(), Analysis{Surface: circle, Drainage: Drained}).Factor, drained, 1e-9)
	plain.Materials[0].UndrainedEnvelope, plain.Materials[0].SuctionStrength = &Envelope{Cohesion: 30}, SuctionStrength{PhiB, 15}
	near(t, "with no suction", solve(t, plain, Analysis{Surface: circle, IgnoreSuction: true}).Factor, drained, 1e-9)
	clay := acads1a()
	clay.Materials[0].Cohesion, clay.Materials[0].FrictionAngle = 30, 0
	near(t, "undrained", solve(t, plain, Analysis{Surface: circle, Drainage: Undrained}).Factor, solve(t, clay, Analysis{Surface: circle}).Factor, 1e-3)
}

func TestPartialFactorsDivideTheFactorInEveryMethod(t *testing.T) {
	clay := acads1a()
	clay.Materials[0].Cohesion, clay.Materials[0].FrictionAngle = 30, 0
	for _, c := range []struct {
		slope  Slope
		design Design
		by     float64
	}{
		{acads1a(), Design{Approach: DA3}, 1.25}, {madeOf(acads1a(), PowerCurve{A: 1.8, B: 0.7}), Design{Approach: DA1Combination2}, 1.25},
		{softClay(), Design{Approach: DA1Combination2}, 1.4}, {clay, Design{Approach: DA3}, 1.4}, {clay, Design{DA1Combination1, SingleSource}, 1.35},
	} {
		for _, a := range everyMethod() {
			if a.Method == Wedge {
				a.Wedge.InnerAngles = []float64{80, 110}
			}
			plain := solve(t, c.slope, a).Factor
			a.Design = c.design
			near(t, label(a)+string(c.design.Approach), solve(t, c.slope, a).Factor, plain/c.by, 1e-3)
		}
	}
}

func TestRaisingTheWeightOfWetGroundNeverFlattersIt(t *testing.T) {
	slope := acads1a()
	slope.Materials[0].FrictionAngle, slope.Water.Table = 35, slope.Section.Ground
	near(t, "the factor", solve(t, slope, Analysis{Design: Design{DA1Combination1, SingleSource}}).Factor, solve(t, slope, Analysis{}).Factor, 1e-9)
}

func TestRaisingTheWeightOfAWetRockWedgeNeverFlattersIt(t *testing.T) {
	rock, joints := hoek()
	joints.WaterPressure = 40
	plain := solve(t, rock, Analysis{Method: RockWedge, Surface: joints}).Factor
	near(t, "the factor", solve(t, rock, Analysis{Method: RockWedge, Surface: joints, Design: Design{Approach: DA1Combination1}}).Factor, plain, 1e-9)
}

func TestAVariableLoadIsFactoredWhereItDrivesAndGoneWhereItHelps(t *testing.T) {
	declared, factored := acads1a(), acads1a()
	declared.Surcharges, declared.Variable = []Surcharge{{21, 30, 40, 40}, {50, 60, 20, 20}}, []int{0, 1}
	factored.Surcharges = []Surcharge{{50, 60, 26, 26}}
	circle := Circle{Point{34, 48}, 26}
	near(t, "the factor", solve(t, declared, Analysis{Surface: circle, Design: Design{Approach: DA3}}).Factor, solve(t, factored, Analysis{Surface: circle}).Factor/1.25, 1e-3)
}

func TestTheSpreadOfACurvedStrengthSpreadsTheFactorAlike(t *testing.T) {
	slope := madeOf(acads1a(), HoekBrown{30_000, 10, 5, 0})
	slope.Materials[0].Spread.Strength = 0.1
	r := sample(t, slope, Analysis{}, Sampling{Samples: 4000})
	near(t, "the mean", r.Mean, solve(t, slope, Analysis{}).Factor, 0.01)
	near(t, "the deviation", r.Deviation/r.Mean, 0.1, 0.05)
}

func TestASpreadThatNoStrengthUsesGivesNoOdds(t *testing.T) {
	slope := softClay()
	slope.Materials[0].Spread.FrictionAngle, slope.Materials[0].Strength = 2, Shansep{Ratio: 0.5, Exponent: 0.8, POP: 100}
	if r, err := compile(t, slope).Reliability(t.Context(), Analysis{}, Sampling{Samples: 100}); err == nil || !strings.Contains(err.Error(), "spread.strength") {
		t.Errorf("got %+v: %v", r, err)
	}
}

func TestASheetHoldsByTheLeastOfItsCapacityAndItsGrips(t *testing.T) {
	slope, plane := uniform(20, 20, 0, Point{-10, 0}, Point{0, 0}, Point{0, 10}, Point{30, 10}), Analysis{Method: Janbu, Surface: Polyline{{0, 0}, {10, 10}}}
	for want, sheet := range map[float64]Geosynthetic{
		50:                    {Point{12, 6}, Point{0, 6}, 50, Active, 30},
		2 * 80 * 1 * tan(20):  {Point{0, 6}, Point{7, 6}, 500, Active, 20},
		2 * 160 * 2 * tan(10): {Point{0, 2}, Point{20, 2}, 500, Active, 10},
		0:                     {Point{0, 8}, Point{7, 8}, 500, Active, 0},
	} {
		slope.Geosynthetics = []Geosynthetic{sheet}
		near(t, "the factor", solve(t, slope, plane).Factor, 20*10*2/(1000-want), 1e-3)
	}
}

func TestARapidDrawdownLiesBetweenItsStages(t *testing.T) {
	slope := acads1a()
	slope.Materials[0] = Material{Name: "soil", UnitWeight: 20, Cohesion: 2, FrictionAngle: 35, UndrainedEnvelope: &Envelope{25, 15}}
	slope.Water.Table = Line{{20, 34}, {70, 34}}
	for _, a := range everyMethod()[:7] {
		full := solve(t, slope, a).Factor
		a.Drawdown.Table = Line{{20, 26}, {70, 26}}
		r := solve(t, slope, a)
		if near(t, "the first stage", r.Stages[0], full, 2e-3); r.Factor != min(r.Stages[1], r.Stages[2]) || r.Factor > 0.8*full {
			t.Errorf("%s gives %.3f from the stages %.3f", label(a), r.Factor, r.Stages)
		}
	}
}

func TestStrengthsThatMakeNoSenseNameTheirField(t *testing.T) {
	both := acads1a()
	both.Materials[0].Strength = PowerCurve{A: 1, B: 0.8}
	low := Drawdown{Line{{20, 26}, {70, 26}}}
	for want, c := range map[string]struct {
		slope Slope
		a     Analysis
	}{
		"materials[0].strength: takes the place": {slope: both},
		"strength.shearNormal[1]":                {slope: madeOf(acads1a(), ShearNormal{{10, 5}, {5, 9}})},
		"use Bishop or Spencer":                  {madeOf(acads1a(), PowerCurve{A: 1, B: 0.8}), Analysis{Method: LogSpiral}},
		"drawdown: its three stages need slices": {softClay(), Analysis{Method: Wedge, Drawdown: low}},
		"drawdown: needs a material with":        {acads1a(), Analysis{Drawdown: low}},
		"drainage: Undrained needs":              {acads1a(), Analysis{Drainage: Undrained}},
		"drainage: Drained needs":                {madeOf(acads1a(), Shansep{Ratio: 0.2}), Analysis{Drainage: Drained}},
	} {
		m, err := New(c.slope)
		if err == nil {
			err = m.Check(c.a)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkCurvedEnvelope(b *testing.B) {
	for name, a := range map[string]Analysis{"Bishop": {}, "Spencer": {Method: Spencer}, "NonCircular": {Method: Spencer, Surface: Search{Shape: NonCircular}}} {
		b.Run(name+"/straight", func(b *testing.B) { benchmarkSearch(b, acads1a(), a) })
		b.Run(name+"/power", func(b *testing.B) { benchmarkSearch(b, madeOf(acads1a(), PowerCurve{A: 1.1, B: 0.8}), a) })
		b.Run(name+"/HoekBrown", func(b *testing.B) { benchmarkSearch(b, madeOf(acads1a(), HoekBrown{30_000, 5, 2, 0}), a) })
	}
}
