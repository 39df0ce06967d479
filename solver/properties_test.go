package solver

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

var slopeCount = flag.Int("slopes", 25, "how many random slopes each property is tried on")

// randomSlope has one to three benches and layers, and sometimes a thin weak seam, water, a load.
func randomSlope(seed uint64) Slope {
	random := rand.New(rand.NewPCG(seed, 1))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	height, benches := between(6, 30), 1+random.IntN(3)
	at := Point{height * between(1, 2.5), 0}
	ground := Line{{0, 0}, at}
	for range benches {
		rise := height / float64(benches) * between(0.6, 1.4)
		at = Point{at.X + rise*between(0.7, 3), at.Y + rise}
		ground = append(ground, at)
		at.X += height * between(0.1, 0.6)
		ground = append(ground, at)
	}
	width := at.X + height*between(1, 2)
	ground[len(ground)-1].X, height = width, at.Y
	s := Slope{Section: Section{Ground: ground, Bottom: -height * between(0.3, 1)}}
	add := func(m Material, layer Layer) {
		m.Name, m.UnitWeight = fmt.Sprint("soil ", len(s.Materials)), between(16, 22)
		layer.Material = m.Name
		s.Materials, s.Section.Layers = append(s.Materials, m), append(s.Section.Layers, layer)
	}
	level := height
	for i := range 1 + random.IntN(3) {
		var layer Layer
		if i > 0 {
			level -= height * between(0.2, 0.7)
			layer.Below = Line{{0, level - height*between(0, 0.2)}, {width, level + height*between(0, 0.2)}}
		}
		add(Material{Cohesion: height * between(0.2, 2.5), FrictionAngle: between(5, 36)}, layer)
	}
	if random.IntN(3) == 0 {
		left, thickness := height*between(-0.25, 0.4), height*between(0.01, 0.05)
		right := left + height*between(0, 0.3)
		add(Material{FrictionAngle: between(8, 14)}, Layer{Polygon: []Point{{0, left}, {width, right}, {width, right + thickness}, {0, left + thickness}}})
	}
	if random.IntN(2) == 0 {
		share := between(0.2, 0.7)
		for _, p := range ground {
			s.Water.Table = append(s.Water.Table, Point{p.X, p.Y * share})
		}
	}
	if random.IntN(3) == 0 {
		from, pressure := ground[len(ground)-2].X+height*between(0, 0.5), between(10, 80)
		s.Surcharges = []Surcharge{{from, from + height*0.4, pressure, pressure}}
	}
	return s
}

func eachSlope(t *testing.T, test func(t *testing.T, s Slope)) {
	t.Parallel()
	for seed := range uint64(*slopeCount) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, randomSlope(seed)) })
	}
}

var searches = []Analysis{{Method: Bishop}, {Method: Janbu}, {Method: Spencer}, {Method: Spencer, Surface: Search{Shape: NonCircular}}}

func label(a Analysis) string { return fmt.Sprintf("%s %v", a.Method, a.Surface) }

func TestTheFactorDoesNotDependOnCoordinatesOrUnits(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		twins := map[string]Slope{
			"mirrored": transform(s, func(p Point) Point { return Point{-p.X, p.Y} }, 1),
			"surveyed": transform(s, func(p Point) Point { return Point{p.X + 500_123.456, p.Y + 2_345.678} }, 1),
			"in feet":  transform(s, func(p Point) Point { return Point{p.X / 0.3048, p.Y / 0.3048} }, 6.36588),
		}
		for _, a := range searches {
			want := solve(t, s, a).Factor
			for name, twin := range twins {
				near(t, label(a)+" "+name, solve(t, twin, a).Factor, want, 0.005)
			}
		}
	})
}

// monotone checks a change exactly on a given circle, and to a search's precision beyond it.
func monotone(t *testing.T, weaker, stronger Slope) {
	t.Helper()
	ground := inner(weaker.Section.Ground)
	deep := geom.Arc{Toe: ground[0].Toward(ground[1], 0.7), Head: ground.Last().Toward(ground[len(ground)-2], 0.5), Offset: 0.6 * ground.Last().X}
	circle := Circle{Point(deep.Centre()), deep.Centre().Distance(deep.Toe)}
	for _, a := range slices.Concat(searches[:3], []Analysis{{Method: Ordinary, Surface: circle}, {Surface: circle}, {Method: Janbu, Surface: circle}}) {
		slack := 1e-6
		if a.Surface == nil {
			slack = 1e-3
		}
		if low, high := solve(t, weaker, a).Factor, solve(t, stronger, a).Factor; low > high*(1+slack) {
			t.Errorf("%s: the weaker slope gives %.5f and the stronger %.5f", label(a), low, high)
		}
	}
}

func TestMorePorePressureNeverRaisesTheFactor(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		ground := s.Section.Ground
		x := (ground[1].X + ground[len(ground)-2].X) / 2
		drier, wetter := s, s
		drier.Water.Piezometers = []Piezometer{{Point{x, -1}, 3 * ground.At(x)}}
		wetter.Water.Piezometers = []Piezometer{{Point{x, -1}, 6 * ground.At(x)}}
		monotone(t, wetter, drier)
	})
}

func TestMoreStrengthNeverLowersTheFactor(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		stronger := s
		stronger.Materials = slices.Clone(s.Materials)
		last := &stronger.Materials[len(s.Materials)-1]
		last.Cohesion, last.FrictionAngle = last.Cohesion+2, last.FrictionAngle+2
		monotone(t, s, stronger)
	})
}

func TestASubmergedSlopeEqualsItsBuoyantTwin(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		top := s.Section.Ground.last()
		twin := s
		s.Water.Table, twin.Water.Table = Line{{0, 5 * top.Y}, {top.X, 5 * top.Y}}, nil
		twin.Materials = slices.Clone(s.Materials)
		for i := range twin.Materials {
			twin.Materials[i].UnitWeight -= 9.81
		}
		for _, method := range []Method{Ordinary, Bishop, Janbu, Spencer, MorgensternPrice} {
			near(t, string(method), solve(t, s, Analysis{Method: method}).Factor, solve(t, twin, Analysis{Method: method}).Factor, 0.005)
		}
	})
}

// bruteForce knows nothing of the search: it tries a grid of centres and radii, and then finer
// grids around the best.
func bruteForce(t *testing.T, s Slope, method Method) float64 {
	m, top := compile(t, s), s.Section.Ground.last()
	best, steps := math.Inf(1), 18
	middle := [3]float64{top.X / 2, 2 * top.Y, (top.Y + s.Section.Bottom) / 2} // x and y of the centre, and the lowest elevation
	reach := [3]float64{top.X / 2, 2 * top.Y, (top.Y - s.Section.Bottom) / 2}
	for range 4 {
		around := middle
		for n := range steps * steps * steps {
			var at [3]float64
			for axis, i := range [3]int{n % steps, n / steps % steps, n / steps / steps} {
				at[axis] = around[axis] + reach[axis]*(2*float64(i)/float64(steps-1)-1)
			}
			if at[1] <= at[2] {
				continue
			}
			trial, err := Circle{Point{at[0], at[1]}, at[1] - at[2]}.place(m, Analysis{Method: method}.withDefaults(), "")
			if err != nil || trial.Cracked || trial.Head.Y > trial.Centre.Y {
				continue
			}
			if factor, end := trial.Solve(); end == section.Solved && factor < best {
				best, middle = factor, at
			}
		}
		for axis := range reach {
			reach[axis] *= 3 / float64(steps)
		}
		steps = 9
	}
	return best
}

func TestTheSearchIsNeverAboveABruteForceGrid(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		for _, method := range []Method{Bishop, Ordinary} {
			if found, grid := solve(t, s, Analysis{Method: method}).Factor, bruteForce(t, s, method); found > 1.005*grid {
				t.Errorf("%s: the search gives %.4f and the grid %.4f", method, found, grid)
			}
		}
	})
}

func TestTheNonCircularSearchIsNeverAboveTheCircular(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		for _, method := range []Method{Janbu, Spencer, MorgensternPrice} {
			free := solve(t, s, Analysis{Method: method, Surface: Search{Shape: NonCircular}})
			if circular := solve(t, s, Analysis{Method: method}); free.Factor > circular.Factor {
				t.Errorf("%s: non-circular %.4f, circular %.4f", method, free.Factor, circular.Factor)
			}
			if free.Circle == nil {
				near(t, "the surface, given back", solve(t, s, Analysis{Method: method, Surface: Polyline(free.Surface)}).Factor, free.Factor, 0.005)
			}
		}
	})
}

// Spencer's false roots are far lower than Bishop's factor, and its gaps would make it far higher.
func TestSpencerStaysNearBishopOrSaysWhyNot(t *testing.T) {
	eachSlope(t, func(t *testing.T, s Slope) {
		r := solve(t, s, Analysis{Method: Spencer})
		near(t, "Spencer", cmp.Or(r.UnsolvedFactor, r.Factor), solve(t, s, Analysis{}).Factor, 0.1)
	})
}
