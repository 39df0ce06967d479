package solver

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func tilted(p Point) float64 { return 20.5 + 0.1*p.X + 0.05*p.Y }

func gridOver(places ...Point) Slope {
	s := acads1a()
	s.Water.Grid.Quantity = PorePressure
	for _, p := range places {
		s.Water.Grid.Points = append(s.Water.Grid.Points, GridPoint{p, 9.81 * (tilted(p) - p.Y)})
	}
	return s
}

func TestAGridGivesBackAPlaneAndClipsItsSuctionAfterwards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	places := []Point{{20, 20}, {70, 20}, {20, 25}, {50, 35}, {70, 35}}
	for i := range 600 {
		places = append(places, Point{20 + float64(i%51), 20 + float64(i/51)*0.4}, Point{30 + 40*random.Float64(), 20 + 5*random.Float64()})
	}
	m := compile(t, gridOver(places...))
	for range 2000 {
		p := Point{20 + 50*random.Float64(), 20 + 15*random.Float64()}
		if want := 9.81 * max(0, tilted(p)-p.Y); p.Y < acads1a().Section.Ground.At(p.X) && math.Abs(m.PorePressure(p)-want) > 1e-6 {
			t.Fatalf("at %v the pressure is %g, want %g", p, m.PorePressure(p), want)
		}
	}
}

// The long diagonal would give 0 at the middle.
func TestAGridIsStraightOnDelaunaysTriangles(t *testing.T) {
	s := acads1a()
	s.Water.Grid = Grid{PorePressure, []GridPoint{{Point{30, 23}, 0}, {Point{60, 23}, 0}, {Point{45, 21}, 30}, {Point{45, 25}, 10}}}
	near(t, "the pressure", compile(t, s).PorePressure(Point{45, 23}), 20, 1e-9)
}

func TestASurfaceOutsideTheGridIsAnErrorAndNoNumber(t *testing.T) {
	m := compile(t, gridOver(Point{20, 20}, Point{70, 20}, Point{20, 28}, Point{70, 28}))
	for _, a := range append(everyMethod(), Analysis{}) {
		if r, err := m.Analyze(t.Context(), a); err == nil || !strings.HasPrefix(err.Error(), "water.grid.points: do not reach") {
			t.Errorf("%s gives %.3f: %v", label(a), r.Factor, err)
		}
	}
	if _, err := New(gridOver(Point{20, 20}, Point{30, 21}, Point{40, 22})); err == nil {
		t.Error("points in line make a grid")
	}
}
