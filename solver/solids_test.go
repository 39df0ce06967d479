package solver

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

func zhang() (Slope, Solid) {
	return uniform(18.84, 28.73, 20, Point{-30, 0}, Point{0, 0}, Point{24.384, 12.192}, Point{70, 12.192}),
		Solid{Circle: Circle{Point{9.144, 21.336}, 24.384}, EndLength: 60.96}
}

func TestALongCylinderTendsToItsSectionWhateverIsInIt(t *testing.T) {
	slope := acads3a()
	slope.Water.Table, slope.TensionCrack.Depth = Line{{20, 30}, {48, 30}, {84, 36}}, 2
	slope.Surcharges = []Surcharge{{68, 75, 20, 20}}
	slope.Piles = []Pile{{X: 55, Length: 14, Support: Support{300, 2, Passive}}}
	slope.Section.Bottom = 26
	for method, flat := range map[Method]Method{Bishop3D: Bishop, Hovland: Ordinary} {
		circle := Circle{Point{50, 52}, map[Method]float64{Bishop3D: 27, Hovland: 25.8}[method]} // Hovland's sum is Ordinary on a whole circle
		r := solve(t, slope, Analysis{Method: method, Seismic: 0.1, Surface: Solid{Circle: circle, HalfLength: 1e5, EndLength: 30}})
		want := solve(t, slope, Analysis{Method: flat, Seismic: 0.1, Surface: circle}).Factor
		if method == Hovland { // which takes a horizontal load at the base, and not at its own arm
			r, want = solve(t, acads3a(), Analysis{Method: method, Surface: Solid{Circle: circle, HalfLength: 1e5, EndLength: 30}}), solve(t, acads3a(), Analysis{Method: flat, Surface: circle}).Factor
		}
		near(t, string(method), r.Factor, want, 0.002)
		near(t, "F₂", r.Factor2D, want, 1e-9)
		if warns(r, NoSideForces) != (method == Hovland) {
			t.Errorf("%s warns %v", method, r.Warnings)
		}
	}
}

func TestASearchedSolidIsAsLowAsAnyThatFits(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 1))
	slope, _ := zhang()
	slope.Water.Table = Line{{-30, -1}, {0, -1}, {70, 10}}
	last := math.Inf(1)
	for _, width := range []float64{15, 40, 150} {
		slope.Terrain.Width = width
		m := compile(t, slope)
		for _, shape := range []Shape{Ellipsoid, Cylinder} {
			r := solve(t, slope, Analysis{Method: Bishop3D, Surface: Search{Shape: shape}})
			near(t, "the solid given back", solve(t, slope, Analysis{Method: Bishop3D, Surface: r.Body.Solid}).Factor, r.Factor, 0.001)
			if r.Factor < r.Factor2D || r.Factor > last*1.002 || r.Body.Width > width*1.001 {
				t.Errorf("%s in %g m gives %.3f over %g m, after %.3f; the section gives %.3f", shape, width, r.Factor, r.Body.Width, last, r.Factor2D)
			}
			last = map[Shape]float64{Ellipsoid: r.Factor, Cylinder: math.Inf(1)}[shape]
			for range 400 {
				centre := Point{20 * random.Float64(), 12 + 25*random.Float64()}
				solid := Solid{Circle: Circle{centre, distance(centre, Point{}) * (0.7 + 0.5*random.Float64())}, EndLength: width * (0.4 + random.Float64())}
				if other, err := m.Analyze(t.Context(), Analysis{Method: Bishop3D, Surface: solid}); err == nil && other.Factor < 0.995*r.Factor {
					t.Errorf("%s in %g m gives %.3f, but %+v gives %.3f", shape, width, r.Factor, solid, other.Factor)
				}
			}
		}
	}
}

func TestLoftedGround(t *testing.T) {
	slope, solid := zhang()
	slope.Water.Piezometers = []Piezometer{{Point{15, 0}, 40}}
	extruded := solve(t, slope, Analysis{Method: Bishop3D, Surface: solid})
	ground := slope.Section.Ground
	slope.Terrain.Sections = []CrossSection{{-60, ground}, {60, Line{ground[0], {-10, 0}, ground[1], ground[2], ground[3]}}}
	near(t, "equal sections", solve(t, slope, Analysis{Method: Bishop3D, Surface: solid}).Factor, extruded.Factor, 1e-6)
	mirrored := transform(slope, func(p Point) Point { return Point{500_000 - p.X, p.Y} }, 1)
	mirrored.Water.Piezometers, solid.Center.X = []Piezometer{{Point{500_000 - 15, 0}, 40}}, 500_000-solid.Center.X
	near(t, "mirrored", solve(t, mirrored, Analysis{Method: Bishop3D, Surface: solid}).Factor, extruded.Factor, 1e-4)

	// The slope is highest at one side, and has no height at the other, where the table is above the ground.
	slope.Terrain.Sections = []CrossSection{{-60, Line{{-30, -3}, {70, -3}}}, {50, Line{{-30, 0}, {0, 0}, {24.384, 20}, {70, 20}}}, {90, ground}}
	r := solve(t, slope, Analysis{Method: Bishop3D})
	if r.Body.Solid.Offset < 25 || r.Factor >= extruded.Factor || r.Body.Outline[0].Y < -60 {
		t.Errorf("got %.3f on %+v", r.Factor, r.Body.Solid)
	}
	for _, band := range compile(t, slope).hill.Land.Bands {
		if band.Frames[0].Flooded != nil {
			t.Fatalf("a piezometer makes standing water at the offset %g", band.To)
		}
	}
}

// A circle can graze one section and cut deep into the next, and no such solid may lack its ends.
func TestASearchInLoftedGroundFindsAWholeSlide(t *testing.T) {
	slope := uniform(19, 12, 22, Point{0, 10}, Point{25, 10}, Point{45, 22}, Point{80, 22})
	slope.Terrain.Sections = []CrossSection{{-30, Line{{0, 10}, {18, 10}, {45, 17}, {80, 17}}}, {35, Line{{0, 10}, {30, 10}, {50, 24}, {80, 24}}}}
	for _, shape := range []Shape{Ellipsoid, Cylinder} {
		r := solve(t, slope, Analysis{Method: Bishop3D, Surface: Search{Shape: shape}})
		near(t, "the solid given back", solve(t, slope, Analysis{Method: Bishop3D, Surface: r.Body.Solid}).Factor, r.Factor, 0.001)
		if r.Factor < r.Factor2D || r.Body.Volume < r.Area*r.Body.Width/3 || r.Depth < 2 {
			t.Errorf("%s gives %.3f for the section's %.3f, on %+v", shape, r.Factor, r.Factor2D, r.Body.Solid)
		}
	}
}

func hoek() (Slope, Joints) {
	return uniform(25, 0, 35, Point{-40, 0}, Point{0, 0}, Point{13.5, 29}, Point{100, 47}),
		Joints{A: Joint{Plane: Plane{45, 105}}, B: Joint{Plane: Plane{70, 235}}, Face: Plane{65, 185}, Top: Plane{12, 195}, Height: 40}
}

func TestASearchFindsASteepStretchInWideTerrain(t *testing.T) {
	gentle, steep := Line{{0, 0}, {20, 0}, {60, 10}, {90, 10}}, Line{{0, 0}, {48, 0}, {60, 10}, {90, 10}}
	slope := uniform(19, 8, 25, gentle...)
	slope.Terrain.Sections = []CrossSection{{-400, gentle}, {25, gentle}, {30, steep}, {70, steep}, {75, gentle}, {400, gentle}}
	given := solve(t, slope, Analysis{Method: Bishop3D, Surface: Solid{Circle: Circle{Point{47, 17}, 17}, Offset: 50, EndLength: 25}})
	if r := solve(t, slope, Analysis{Method: Bishop3D}); r.Factor > given.Factor {
		t.Errorf("the search gives %.3f, and an ellipsoid in the cut %.3f", r.Factor, given.Factor)
	}
}

func TestAVeryWideSlideTendsToItsSectionWithACrackToo(t *testing.T) {
	slope := uniform(19, 25, 20, Point{0, 0}, Point{20, 0}, Point{26, 10}, Point{60, 10})
	slope.Terrain.Width, slope.TensionCrack = 5000, TensionCrack{4, new(1.0)}
	r := solve(t, slope, Analysis{Method: Bishop3D})
	near(t, "F₃", r.Factor, r.Factor2D, 0.01)
}

func TestARockWedgeSitsAtTheFootOfASurveyedFace(t *testing.T) {
	slope, joints := hoek()
	slope.Section.Ground = Line{{-40, 0}, {-3, 0.2}, {0, 0}, {3.6, 7.4}, {7, 15.5}, {10, 21}, {13.5, 29}, {20, 30}, {20, 31.5}, {100, 47}}
	if toe := solve(t, slope, Analysis{Method: RockWedge, Surface: joints}).Toe; distance(toe, Point{}) > 1e-6 {
		t.Errorf("the toe is at %v", toe)
	}
}

func TestEachWayThatARockWedgeMoves(t *testing.T) {
	slope, joints := hoek()
	with := func(seismic float64, edit func(*Joints)) Result {
		j := joints
		edit(&j)
		return solve(t, slope, Analysis{Method: RockWedge, Surface: j, Seismic: seismic})
	}
	dry := with(0, func(*Joints) {})
	if swapped := with(0, func(j *Joints) { j.A, j.B = j.B, j.A }); dry.Rock.Sliding != OnBothJoints || math.Abs(swapped.Factor-dry.Factor) > 1e-9 || len(dry.Warnings) > 0 {
		t.Errorf("got %+v", dry)
	}
	// Joint a dips between the face and the crossing (Hocking 1976), so this is a block on a plane.
	plane := func(j *Joints) { j.A.Plane, j.B.Plane = Plane{40, 192}, Plane{85, 125} }
	if r := with(0, plane); r.Rock.Sliding != OnJointA {
		t.Errorf("it slides on %s", r.Rock.Sliding)
	}
	near(t, "one plane", with(0, plane).Factor, math.Tan(35*geom.Degree)/math.Tan(40*geom.Degree), 1e-9)
	near(t, "one plane, shaken", with(0.1, plane).Factor, math.Tan(35*geom.Degree)/math.Tan(40*geom.Degree+math.Atan(0.1)), 1e-9)
	bolted := with(0, func(j *Joints) { j.Bolt = Bolt{dry.Rock.Weight / 10, -dry.Rock.Plunge, new(dry.Rock.Trend + 180)} })
	sin := math.Sin(dry.Rock.Plunge * geom.Degree)
	near(t, "a bolt up the crossing", bolted.Factor, dry.Factor*sin/(sin-0.1), 1e-9)
	if r := with(0, func(j *Joints) { j.WaterPressure = 500 }); r.Factor != 0 || r.Rock.Sliding != LiftOff {
		t.Errorf("under great pressure: %+v", r.Rock)
	}
	if r := with(0, func(j *Joints) { j.Face.Dip = 25 }); !math.IsInf(r.Factor, 1) || !warns(r, NoDrive) {
		t.Errorf("in a flat face: %+v", r)
	}
	middle, last := toward(dry.Toe, dry.Head, 0.5), dry.Factor
	for _, pressure := range []float64{30, 60, 120} {
		slope.Water.Piezometers = []Piezometer{{middle, pressure}}
		r := with(0, func(*Joints) {})
		if r.Factor >= last || r.Rock.WaterPressure < pressure/3 {
			t.Errorf("%g kPa gives %.3f after %.3f, with a mean of %g", pressure, r.Factor, last, r.Rock.WaterPressure)
		}
		last = r.Factor
	}
}

func TestTheClassicalMethodsFollowBishopOnAnyUniformSlope(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 2))
	for i := range 12 {
		run := 8 + 22*random.Float64()
		slope := uniform(19, 3+25*random.Float64(), 35*random.Float64(), Point{0, 10}, Point{40, 10}, Point{40 + run, 0}, Point{110, 0})
		a := Analysis{Seismic: 0.1 * float64(i%2)}
		if i%3 > 0 {
			slope.Water.Table = Line{{0, 7}, {40 + run, float64(3 * (i%3 - 1))}, {110, float64(3 * (i%3 - 1))}}
		}
		bishop := solve(t, slope, a).Factor
		for _, a.Method = range []Method{LogSpiral, FrictionCircle} {
			near(t, string(a.Method), solve(t, slope, a).Factor, bishop, 0.04)
		}
	}
	sand := uniform(19, 0, 35, Point{0, 0}, Point{10, 0}, Point{30, 10}, Point{40, 10})
	for _, method := range []Method{LogSpiral, FrictionCircle} {
		near(t, "sand", solve(t, sand, Analysis{Method: method}).Factor, 2*math.Tan(35*geom.Degree), 0.003)
	}
}

func TestASlopeOfTheCriticalHeightHasAFactorOfOne(t *testing.T) {
	for _, method := range []Method{LogSpiral, FrictionCircle} {
		slope := uniform(18, 20, 15, Point{-30, 0}, Point{0, 0}, Point{8, 10}, Point{50, 10})
		scale := solve(t, slope, Analysis{Method: method}).Chart.CriticalHeight / 10
		slope.Materials[0].Cohesion /= scale
		near(t, string(method), solve(t, slope, Analysis{Method: method}).Factor, 1, 0.003)
	}
}

func TestAMethodThatDoesNotFitNamesOneThatDoes(t *testing.T) {
	slope, solid := zhang()
	narrow := slope
	narrow.Terrain.Width = 20
	for _, c := range []struct {
		slope Slope
		a     Analysis
		cause string
	}{
		{acads3a(), Analysis{Method: LogSpiral}, "both soil and weak; use Bishop or Spencer"},
		{acads3a(), Analysis{Method: FrictionCircle}, "use Bishop or Spencer"},
		{slope, Analysis{Method: LogSpiral, Surface: solid.Circle}, "needs a search"},
		{slope, Analysis{Method: Bishop3D}, "terrain.width"},
		{slope, Analysis{Method: Bishop3D, Surface: solid.Circle}, "use Bishop"},
		{slope, Analysis{Method: Spencer, Surface: solid}, "Bishop3D"},
		{narrow, Analysis{Method: Bishop3D, Surface: solid}, "beyond the terrain"},
		{slope, Analysis{Method: RockWedge}, "needs joints"},
		{slope, Analysis{Method: RockWedge, Surface: Joints{Height: 1}}, "parallel"},
	} {
		if err := compile(t, c.slope).Check(c.a); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s gives %v, want %q", c.a.Method, err, c.cause)
		}
	}
}

func BenchmarkColumns(b *testing.B) {
	extruded, solid := zhang()
	lofted, ground := extruded, extruded.Section.Ground
	extruded.Terrain.Width, lofted.Terrain.Sections = 120, []CrossSection{{-60, raised(ground, -1)}, {60, raised(ground, 2)}}
	for name, slope := range map[string]Slope{"extruded": extruded, "lofted": lofted} {
		b.Run(name+"/surface", func(b *testing.B) {
			m, a := compile(b, slope), Analysis{Method: Bishop3D, Slices: 32}
			t, err := solid.place(m, a)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				t.Solve()
			}
			r, _ := solution{t, m, a}.conclude("")
			b.ReportMetric(float64(r.Body.Columns), "columns")
		})
		for _, shape := range []Shape{Ellipsoid, Cylinder} {
			b.Run(name+"/"+string(shape), func(b *testing.B) {
				benchmarkSearch(b, slope, Analysis{Method: Bishop3D, Surface: Search{Shape: shape}})
			})
		}
	}
}
