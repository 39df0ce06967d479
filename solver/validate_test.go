package solver

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/search"
)

func TestBadInputNamesItsField(t *testing.T) {
	for _, c := range []struct {
		want   string
		change func(*Slope, *Analysis)
	}{
		{"materials[0].frictionAngle: must be less than 90", func(s *Slope, _ *Analysis) { s.Materials[0].FrictionAngle = 90 }},
		{"materials[0].cohesion: NaN", func(s *Slope, _ *Analysis) { s.Materials[0].Cohesion = math.NaN() }},
		{"materials[0].unitWeight", func(s *Slope, _ *Analysis) { s.Materials[0].UnitWeight = 0 }},
		{"section.ground[2]: the line doubles back", func(s *Slope, _ *Analysis) { s.Section.Ground[2].X = 25 }},
		{"section.ground[1]: +Inf", func(s *Slope, _ *Analysis) { s.Section.Ground[1].Y = math.Inf(1) }},
		{"section.ground: has 5001 entries", func(s *Slope, _ *Analysis) { *s = surveyed(MaxPoints + 1) }},
		{"section.bottom", func(s *Slope, _ *Analysis) { s.Section.Bottom = 30 }},
		{`section.layers[0].material: unknown material "sand"`, func(s *Slope, _ *Analysis) { s.Section.Layers = []Layer{{Material: "sand"}} }},
		{"section.layers: no layer paints", func(s *Slope, _ *Analysis) { s.Section.Layers = []Layer{{"soil", Line{{20, 30}, {70, 30}}, nil}} }},
		{"polygon: crosses itself", func(s *Slope, _ *Analysis) {
			s.Section.Layers = []Layer{{Material: "soil"}, {"soil", nil, []Point{{30, 21}, {40, 24}, {40, 21}, {30, 23}}}}
		}},
		{"piezometers[0].tip: elevation 40 is above the ground", func(s *Slope, _ *Analysis) { s.Water.Piezometers = []Piezometer{{Tip: Point{40, 40}}} }},
		{"piezometers[0].tip: lies in", func(s *Slope, _ *Analysis) {
			s.Materials[0].Ru, s.Water.Piezometers = new(0.2), []Piezometer{{Tip: Point{40, 25}}}
		}},
		{"piles[0].action", func(s *Slope, _ *Analysis) { s.Piles = []Pile{{40, 5, Support{Capacity: 1, Spacing: 1}}} }},
		{"slices", func(_ *Slope, a *Analysis) { a.Slices = MaxSlices + 1 }},
		{"method", func(_ *Slope, a *Analysis) { a.Method = "Sarma" }},
		{"surface.circle: the surface cuts off no ground", func(_ *Slope, a *Analysis) { a.Surface = Circle{Point{40, 60}, 5} }},
		{"surface.circle: leaves the section", func(_ *Slope, a *Analysis) { a.Surface = Circle{Point{40, 60}, 45} }},
		{"surface.polyline: Bishop", func(_ *Slope, a *Analysis) { a.Surface = Polyline{{30, 25}, {55, 35}} }},
		{"surface.polyline: the surface cuts off no ground", func(_ *Slope, a *Analysis) { a.Method, a.Surface = Janbu, Polyline{{30, 35}, {55, 45}} }},
		{"surface.polyline: ends under the ground", func(_ *Slope, a *Analysis) { a.Method, a.Surface = Janbu, Polyline{{30, 25}, {55, 30}} }},
		{"surface.polyline: passes into bedrock", func(_ *Slope, a *Analysis) { a.Method, a.Surface = Janbu, Polyline{{25, 25}, {40, 15}, {60, 35}} }},
		{"surface.polyline[2]: the surface doubles back", func(_ *Slope, a *Analysis) {
			a.Method, a.Surface = Janbu, Polyline{{30, 25}, {45, 27}, {44, 29}, {55, 35}}
		}},
		{"surface.search.toe", func(_ *Slope, a *Analysis) { a.Surface = Search{Toe: &Range{100, 200}} }},
		{"wedge.innerAngles", func(_ *Slope, a *Analysis) {
			a.Method, a.Surface, a.Wedge.InnerAngles = Wedge, Polyline{{30, 25}, {55, 35}}, []float64{60}
		}},
	} {
		s, a := acads1a(), Analysis{}
		c.change(&s, &a)
		m, err := New(s)
		if err == nil {
			_, err = m.Analyze(t.Context(), a)
		}
		if _, ok := errors.AsType[*InputError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestAFailedSolveIsNeverANumber(t *testing.T) {
	stiff := uniform(20, 60, 10, Point{0, 0}, Point{20, 0}, Point{25, 10}, Point{60, 10})
	for _, c := range []struct {
		Analysis
		want error
	}{
		{Analysis{Method: Spencer, Surface: Circle{Point{18, 10.01}, 10.2}}, ErrNotConverged},
		{Analysis{Method: Wedge, Surface: Polyline{{20, 0}, {30, 9}, {30.3, 10}}}, ErrInadmissible},
		{Analysis{Surface: Search{Toe: &Range{40, 41}, Head: &Range{40, 41}, MinDepth: 9}}, ErrInadmissible},
	} {
		if r, err := compile(t, stiff).Analyze(t.Context(), c.Analysis); !errors.Is(err, c.want) || r.Factor != 0 {
			t.Errorf("%s: got %v and %v, want %v", label(c.Analysis), r.Factor, err, c.want)
		}
	}
}

// cancelAfter is a context that ends once it has been asked so many times.
type cancelAfter struct {
	context.Context
	asks int
}

func (c *cancelAfter) Err() error {
	if c.asks--; c.asks < 0 {
		return context.Canceled
	}
	return nil
}

func TestSearchesHonourCancellation(t *testing.T) {
	m := compile(t, acads3a())
	for _, a := range append(searches, Analysis{Method: Wedge}) {
		if _, err := m.Analyze(&cancelAfter{t.Context(), 3}, a); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", label(a), err)
		}
		h := search.NewHunt(&cancelAfter{t.Context(), 2}, m.hill, a.withDefaults().options(), search.Limits{})
		if h.Run(); h.Tried > 3*256 {
			t.Errorf("%s went on for %d surfaces", label(a), h.Tried)
		}
	}
}
