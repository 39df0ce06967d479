package solver

import (
	"math"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

var sliceMethods = []Method{Ordinary, Janbu, Spencer, MorgensternPrice}

// planeBlock is a triangle on a plane at 30°, under a vertical face 10 high.
func planeBlock() (s Slope, plane Polyline, weight, length float64) {
	reach := 10 / math.Tan(30*geom.Degree)
	return uniform(20, 15, 25, Point{-20, 0}, Point{0, 0}, Point{0, 10}, Point{40, 10}), Polyline{{0, 0}, {reach, 10}}, 20 * 10 * reach / 2, 20
}

func TestEveryMethodAgreesWithStaticsOnAPlane(t *testing.T) {
	sin, cos := math.Sincos(30 * geom.Degree)
	tanPhi := math.Tan(25 * geom.Degree)
	_, plane, weight, length := planeBlock()
	row := Support{Capacity: 600, Spacing: 2, Action: Active}
	passive := Support{Capacity: 600, Spacing: 2, Action: Passive}
	resist, drive := 15*length+weight*cos*tanPhi, weight*sin
	for name, c := range map[string]struct {
		change func(*Slope, *Analysis)
		want   float64
	}{
		"dry":     {func(*Slope, *Analysis) {}, resist / drive},
		"seismic": {func(_ *Slope, a *Analysis) { a.Seismic = 0.2 }, (resist - 0.2*weight*sin*tanPhi) / (drive + 0.2*weight*cos)},
		"ru":      {func(s *Slope, _ *Analysis) { s.Materials[0].Ru = new(0.3) }, (resist - 0.3*weight/cos*tanPhi) / drive},
		"surcharge": {
			func(s *Slope, _ *Analysis) { s.Surcharges = []Surcharge{{2, 12, 10, 30}} }, (resist + 200*cos*tanPhi) / (drive + 200*sin),
		},
		"submerged, with water on the vertical face": {
			func(s *Slope, _ *Analysis) { s.Water = Water{UnitWeight: 10, Table: Line{{0, 30}, {1, 30}}} }, (15*length + weight/2*cos*tanPhi) / (drive / 2),
		},
		"a saturated unit weight": {
			func(s *Slope, _ *Analysis) {
				s.Materials[0].SaturatedUnitWeight, s.Materials[0].Ru = 24, new(0.0)
				s.Water.Table = Line{{0, -1}, {0, 10}, {40, 10}}
			}, (15*length + 1.2*weight*cos*tanPhi) / (1.2 * drive),
		},
		"an active anchor": {
			func(s *Slope, _ *Analysis) {
				s.Anchors = []Anchor{{Head: Point{0, 5}, End: Point{20, 5}, Support: row}}
			},
			(resist + 300*sin*tanPhi) / (drive - 300*cos),
		},
		"an anchor whose grout is half behind the surface": {
			func(s *Slope, _ *Analysis) {
				s.Anchors = []Anchor{{Head: Point{0, 5}, End: Point{5/math.Tan(30*geom.Degree) + 3, 5}, BondLength: 6, Support: row}}
			}, (resist + 150*sin*tanPhi) / (drive - 150*cos),
		},
		"a nail that pulls out": {
			func(s *Slope, _ *Analysis) {
				s.Nails = []Nail{{Head: Point{0, 5}, End: Point{5/math.Tan(30*geom.Degree) + 4, 5}, Bond: 50, Support: row}}
			}, (resist + 100*sin*tanPhi) / (drive - 100*cos),
		},
		"an anchor too short to count": {
			func(s *Slope, _ *Analysis) { s.Anchors = []Anchor{{Head: Point{0, 5}, End: Point{6, 5}, Support: row}} }, resist / drive,
		},
		"passive piles, with no friction": {
			func(s *Slope, _ *Analysis) { s.Materials[0].FrictionAngle, s.Piles = 0, []Pile{{5, 15, passive}} }, (15*length + 300*cos) / drive,
		},
	} {
		for _, method := range append(sliceMethods, Wedge) {
			s, _, _, _ := planeBlock()
			a := Analysis{Method: method, Surface: plane}
			c.change(&s, &a)
			near(t, name+" by "+string(method), solve(t, s, a).Factor, c.want, 1e-4)
		}
	}
}

func TestSearchesFindTheInfiniteSlope(t *testing.T) {
	s := uniform(20, 0, 35, Point{0, 0}, Point{10, 0}, Point{30, 10}, Point{50, 10})
	dry := math.Tan(35*geom.Degree) / 0.5
	for _, method := range append(sliceMethods, Bishop, Wedge) {
		near(t, string(method), solve(t, s, Analysis{Method: method}).Factor, dry, 1e-3)
	}
	s.Water = Water{Table: s.Section.Ground, InclinedFlow: true}
	r := solve(t, s, Analysis{})
	near(t, "seepage along the face", r.Factor, dry*(20-9.81)/20, 1e-3)
	if r.Class() != Translational || !warns(r, ShallowSlide) {
		t.Errorf("the slide is %s, with warnings %v", r.Class(), r.Warnings)
	}
}

func TestTheSlicesAreInEquilibrium(t *testing.T) {
	s := acads3a()
	s.Water.Table = Line{{20, 30}, {50, 30}, {84, 36}}
	for _, method := range []Method{Spencer, MorgensternPrice} {
		r := solve(t, s, Analysis{Method: method, Seismic: 0.1, Surface: Polyline{{41.85, 27.75}, {44, 26.5}, {63.5, 27}, {73.31, 40}}})
		var across, up, weight, strength, shear float64
		for _, c := range r.Slices {
			sin, cos := math.Sincos(c.Angle * geom.Degree)
			normal := c.Normal + c.PorePressure*c.Length
			across, up, weight = across+c.Shear*cos-normal*sin-c.Horizontal, up+c.Shear*sin+normal*cos, weight+c.Weight
			strength, shear = strength+c.Cohesion*c.Length+c.Normal*math.Tan(c.FrictionAngle*geom.Degree), shear+c.Shear
		}
		near(t, "vertical forces", up, weight, 1e-5)
		near(t, "horizontal forces", weight+across, weight, 1e-5)
		near(t, "strength ÷ shear", strength/shear, r.Factor, 1e-5)
	}
}

func TestSearchesNeedNoHints(t *testing.T) {
	clay := func(ground ...Point) Slope { return uniform(19, 12, 22, ground...) }
	loaded := clay(Point{0, 0}, Point{20, 0}, Point{44, 6}, Point{400, 6})
	loaded.Surcharges = []Surcharge{{300, 304, 400, 400}}
	for name, c := range map[string]struct {
		slope Slope
		toe   Range
	}{
		"the steeper face of an embankment": {clay(Point{0, 0}, Point{20, 0}, Point{50, 10}, Point{56, 10}, Point{70, 0}, Point{90, 0}), Range{68, 75}},
		"the one steep bench of a cut": {
			clay(Point{0, 0}, Point{20, 0}, Point{35, 5}, Point{60, 5}, Point{75, 10}, Point{100, 10}, Point{101, 15}, Point{130, 15}, Point{145, 20}, Point{180, 20}), Range{99, 101},
		},
		"a small cut at the foot of a long hillside": {clay(Point{0, 0}, Point{30, 0}, Point{30, 4}, Point{1500, 150}), Range{29, 31}},
		"a load far behind the crest":                {loaded, Range{285, 320}},
	} {
		r := solve(t, c.slope, Analysis{})
		if !geom.Range(c.toe).Holds(r.Toe.X) {
			t.Errorf("%s: the toe is at %v", name, r.Toe)
		}
		if hinted := solve(t, c.slope, Analysis{Surface: Search{Toe: &c.toe}}); r.Factor > 1.002*hinted.Factor {
			t.Errorf("%s: %.4f with no hint, %.4f with one", name, r.Factor, hinted.Factor)
		}
	}
}

func TestSearchesFindAThinWeakLayer(t *testing.T) {
	for name, seam := range map[string]Line{
		"level": {{0, -3}, {120, -3}}, "dipping": {{0, -8}, {120, 9}}, "folded": {{0, -4}, {45, -3}, {60, 1}, {70, 1.5}, {120, 5}},
	} {
		s := uniform(19, 35, 28, Point{0, 0}, Point{40, 0}, Point{75, 20}, Point{120, 20})
		s.Materials = append(s.Materials, Material{Name: "seam", UnitWeight: 19, FrictionAngle: 8})
		s.Section.Layers = []Layer{{Material: "soil"}, {Material: "seam", Below: raised(seam, 0.2)}, {Material: "soil", Below: seam}}
		byHand := append(append(Polyline{{35, 0}}, outer(inner(seam).Raised(0.1).Between(42, 70))...), Point{84, 20})
		for _, method := range []Method{Spencer, Janbu} {
			found, given := solve(t, s, Analysis{Method: method, Surface: Search{Shape: NonCircular}}), solve(t, s, Analysis{Method: method, Surface: byHand})
			if found.Factor > given.Factor {
				t.Errorf("%s by %s: the search gives %.3f, and a surface drawn along the layer %.3f", name, method, found.Factor, given.Factor)
			}
		}
	}
}

func TestSearchLimitsAreKeptAndReported(t *testing.T) {
	for _, shape := range []Shape{Circular, NonCircular} {
		search := func(s Search) Result {
			s.Shape = shape
			return solve(t, acads1a(), Analysis{Method: Spencer, Surface: s})
		}
		if r := search(Search{Head: &Range{58, 62}}); math.Abs(r.Head.X-58) > 0.01 || !warns(r, SearchLimit) {
			t.Errorf("%s: the head is at %v, with warnings %v", shape, r.Head, r.Warnings)
		}
		if r := search(Search{MinDepth: 7}); r.Depth*r.Length/(r.Head.X-r.Toe.X) < 6.99 || !warns(r, SearchLimit) {
			t.Errorf("%s: the mass is %.2f thick, with warnings %v", shape, r.Depth, r.Warnings)
		}
		gates := []Gate{{36, 23, 23.5}, {48, 26, 26.5}}
		r := search(Search{Through: gates})
		for _, gate := range gates {
			if y := r.Surface.At(gate.X); y < gate.Bottom-0.02 || y > gate.Top+0.02 {
				t.Errorf("%s: the surface passes %v at %.2f", shape, gate, y)
			}
		}
	}
}

func TestWedgeSearchImprovesOnCulmannsPlane(t *testing.T) {
	height := 4 * 30 / 20.0 * math.Tan((45+10)*geom.Degree)
	s := uniform(20, 30, 20, Point{-20, 0}, Point{0, 0}, Point{0, height}, Point{30, height})
	near(t, "one block", solve(t, s, Analysis{Method: Wedge, Wedge: WedgeOptions{Blocks: 1}}).Factor, 1, 1e-3)

	given := solve(t, acads3a(), Analysis{Method: Wedge, Surface: Polyline{{41.85, 27.75}, {44, 26.5}, {63.5, 27}, {73.31, 40}}})
	found := solve(t, acads3a(), Analysis{Method: Wedge})
	if len(found.Mechanism.Blocks) != 3 || found.Factor > given.Factor || found.Factor < 1.2 {
		t.Errorf("the search gives %.3f with %d blocks, and the published surface %.3f", found.Factor, len(found.Mechanism.Blocks), given.Factor)
	}
	atFactor := solve(t, acads3a(), Analysis{Method: Wedge, Wedge: WedgeOptions{DesignFactor: found.Factor}})
	near(t, "available ÷ required friction at the factor of safety", atFactor.Mechanism.FrictionRatio, 1, 1e-4)
}

func TestBedrockAndBoulders(t *testing.T) {
	s := acads1a()
	s.Materials = append(s.Materials, Material{Name: "rock", UnitWeight: 20, Bedrock: true})
	s.Section.Layers = []Layer{{Material: "soil"}, {Material: "rock", Below: Line{{20, 24}, {30, 24}, {50, 33}, {70, 33}}}}
	for _, p := range solve(t, s, Analysis{}).Surface {
		if p.Y < s.Section.Layers[1].Below.At(p.X)-1e-6 {
			t.Fatalf("the surface enters the rock at %v", p)
		}
	}
	s.Section.Layers[1] = Layer{Material: "rock", Polygon: []Point{{41, 29.5}, {42, 29.5}, {42, 30}, {41, 30}}}
	near(t, "a slide passes under a boulder", solve(t, s, Analysis{}).Factor, solve(t, acads1a(), Analysis{}).Factor, 1e-3)
}

func TestDegenerateSlopesGetTrueAnswers(t *testing.T) {
	flat := uniform(20, 10, 0, Point{0, 5}, Point{100, 5})
	soup := uniform(20, 0, 0, Point{0, 0}, Point{10, 0}, Point{30, 10}, Point{50, 10})
	for _, method := range append(sliceMethods, Bishop, Wedge) {
		if r := solve(t, flat, Analysis{Method: method}); !math.IsInf(r.Factor, 1) || !warns(r, NoDrive) {
			t.Errorf("%s on flat ground gives %v", method, r.Factor)
		}
		if r := solve(t, soup, Analysis{Method: method}); r.Factor != 0 {
			t.Errorf("%s with no strength gives %v", method, r.Factor)
		}
	}
	flat.Surcharges = []Surcharge{{50, 55, 55.2, 55.2}}
	near(t, "Fellenius's bearing capacity of 5.52 c", solve(t, flat, Analysis{}).Factor, 1, 2e-3)
}

func TestASearchFindsTheSlideAboveTheTopAnchor(t *testing.T) {
	for _, cohesion := range []float64{0, 2, 5} {
		slope := uniform(19, cohesion, 32, Point{0, 0}, Point{20, 0}, Point{20, 10}, Point{50, 10})
		for _, y := range []float64{1.7, 5, 8.3} {
			slope.Anchors = append(slope.Anchors, Anchor{Head: Point{20, y}, End: Point{38, y - 6.5}, BondLength: 6, Support: Support{500, 1.5, Active}})
		}
		want := solve(t, uniform(19, cohesion, 32, Point{0, 8.31}, Point{20, 8.31}, Point{20, 10}, Point{50, 10}), Analysis{}).Factor
		if got := solve(t, slope, Analysis{}).Factor; got > 1.01*want+0.01 {
			t.Errorf("with c = %g the search gives %.3f, and the top of the face alone %.3f", cohesion, got, want)
		}
	}
}

func TestADeeperFloodedCrackNeverHidesALowFace(t *testing.T) {
	factor := func(depth float64) float64 {
		return solve(t, Slope{
			Materials: []Material{{Name: "clay", UnitWeight: 19, Cohesion: 18, FrictionAngle: 30}}, Water: Water{UnitWeight: 9.81}, TensionCrack: TensionCrack{depth, new(1.0)},
			Section: Section{Ground: Line{{0, 0}, {20, 0}, {21.5, 3}, {50, 3}, {80, 13}, {120, 13}}, Bottom: -13},
		}, Analysis{}).Factor
	}
	if shallow, deep := factor(2.9), factor(4); deep > 1.02*shallow {
		t.Errorf("a crack of 2.9 m gives %.3f, and one of 4 m %.3f", shallow, deep)
	}
}

func TestGrainsAtALoadsEdgeOrASeamsOutcropAreNoSlide(t *testing.T) {
	section := Section{Ground: Line{{0, 0}, {20, 0}, {50, 10}, {90, 10}}, Bottom: -10}
	loaded := Slope{Materials: []Material{{Name: "sand", UnitWeight: 19, FrictionAngle: 34}}, Section: section, Water: Water{UnitWeight: 9.81}, Surcharges: []Surcharge{{60, 70, 12, 12}}}
	section.Layers = []Layer{{Material: "till"}, {Material: "seam", Polygon: Line{{0, 3}, {90, 3}, {90, 3.05}, {0, 3.05}}}}
	seamed := Slope{Materials: []Material{{Name: "till", UnitWeight: 19, Cohesion: 15, FrictionAngle: 33}, {Name: "seam", UnitWeight: 18, FrictionAngle: 16}}, Section: section, Water: loaded.Water}
	for name, s := range map[string]Slope{"load": loaded, "seam": seamed} {
		for _, a := range []Analysis{{}, {Method: Spencer, Surface: Search{Shape: NonCircular}}} {
			if r := solve(t, s, a); r.Factor < 1.5 {
				t.Errorf("%s, %s: %.3f on a slide %.2g long", name, r.Method, r.Factor, r.Length)
			}
		}
	}
}
