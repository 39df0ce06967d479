package solver

import (
	"math"
	"slices"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// acads1a is problem 1(a) of Giam and Donald (1989).
func acads1a() Slope {
	return Slope{
		Materials: []Material{{Name: "soil", UnitWeight: 20, Cohesion: 3, FrictionAngle: 19.6}},
		Section:   Section{Ground: Line{{20, 25}, {30, 25}, {50, 35}, {70, 35}}, Bottom: 20},
	}
}

// acads3a is their problem 3(a), with a thin weak layer.
func acads3a() Slope {
	return Slope{
		Materials: []Material{
			{Name: "soil", UnitWeight: 18.84, Cohesion: 28.5, FrictionAngle: 20},
			{Name: "weak", UnitWeight: 18.84, FrictionAngle: 10},
		},
		Section: Section{
			Ground: Line{{20, 27.75}, {43, 27.75}, {67.5, 40}, {84, 40}}, Bottom: 20,
			Layers: []Layer{{Material: "soil"}, {Material: "weak", Polygon: []Point{{20, 26.5}, {84, 26.5}, {84, 27}, {20, 27}}}},
		},
		Water: Water{Table: Line{{20, 26.5}, {84, 26.5}}},
	}
}

func uniform(weight, cohesion, friction float64, ground ...Point) Slope {
	low, high := inner(ground).Elevations()
	return Slope{
		Materials: []Material{{Name: "soil", UnitWeight: weight, Cohesion: cohesion, FrictionAngle: friction}},
		Section:   Section{Ground: ground, Bottom: low - max(high-low, 10)},
	}
}

func compile(t testing.TB, slope Slope) *Model {
	t.Helper()
	m, err := New(slope)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func solve(t testing.TB, slope Slope, a Analysis) Result {
	t.Helper()
	r, err := compile(t, slope).Analyze(t.Context(), a)
	if err != nil {
		t.Fatalf("%s: %v", a.Method, err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) && got != want {
		t.Errorf("%s: got %.5f, want %.5f (off by %+.2f%%)", what, got, want, 100*(got/want-1))
	}
}

func warns(r Result, kind WarningKind) bool {
	return slices.ContainsFunc(r.Warnings, func(w Warning) bool { return w.Kind == kind })
}

// transform returns the slope with every point moved, every length scaled, and unit weights
// multiplied by heavier.
func transform(s Slope, move func(Point) Point, heavier float64) Slope {
	origin := move(Point{})
	scale := move(Point{Y: 1}).Y - origin.Y
	line := func(points []Point) (out Line) {
		for _, p := range points {
			out = append(out, move(p))
		}
		if move(Point{X: 1}).X < origin.X {
			slices.Reverse(out)
		}
		return out
	}
	out := Slope{
		Section:      Section{Ground: line(s.Section.Ground), Bottom: move(Point{Y: s.Section.Bottom}).Y},
		Water:        Water{UnitWeight: 9.81 * heavier, Table: line(s.Water.Table)},
		TensionCrack: TensionCrack{s.TensionCrack.Depth * scale, s.TensionCrack.WaterFill},
	}
	for _, m := range s.Materials {
		m.UnitWeight, m.Cohesion = m.UnitWeight*heavier, m.Cohesion*heavier*scale
		out.Materials = append(out.Materials, m)
	}
	for _, l := range s.Section.Layers {
		out.Section.Layers = append(out.Section.Layers, Layer{l.Material, line(l.Below), line(l.Polygon)})
	}
	for _, load := range s.Surcharges {
		ends, pressure := line([]Point{{X: load.From}, {X: load.To}}), load.Pressure*heavier*scale
		out.Surcharges = append(out.Surcharges, Surcharge{ends[0].X, ends[1].X, pressure, pressure})
	}
	return out
}

func raised(l Line, by float64) Line { return outer(inner(l).Raised(by)) }

func distance(p, q Point) float64 { return geom.Point(p).Distance(geom.Point(q)) }

func toward(p, q Point, share float64) Point {
	return Point(geom.Point(p).Toward(geom.Point(q), share))
}
