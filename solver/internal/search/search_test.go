package search

import (
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// seamed is problem 3(a) of Giam and Donald (1989), flooded, cracked and with a pile.
func seamed(t *testing.T) *section.Hill {
	t.Helper()
	m, err := section.Compile(section.Slope{
		Materials: []section.Material{{UnitWeight: 18.84, Strength: strength.MohrCoulomb(2, 20, 0, 0)}, {UnitWeight: 18.84, Strength: strength.MohrCoulomb(0, 10, 0, 0)}},
		Ground:    geom.Line{{X: 20, Y: 27.75}, {X: 43, Y: 27.75}, {X: 67.5, Y: 40}, {X: 84, Y: 40}}, Bottom: 20,
		Layers:  []section.Layer{{}, {Material: 1, Polygon: []geom.Point{{X: 20, Y: 26.5}, {X: 84, Y: 26.5}, {X: 84, Y: 27}, {X: 20, Y: 27}}}},
		Water:   water.Given{Table: geom.Line{{X: 20, Y: 30}, {X: 50, Y: 30}, {X: 84, Y: 36}}},
		Crack:   section.Crack{Depth: 1},
		Members: []section.Member{{Head: geom.Pt(55, 33.75), End: geom.Pt(55, 13.75), Force: 50, Pile: true, Passive: true}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestASurfaceAllocatesNothing(t *testing.T) {
	m := seamed(t)
	for _, name := range []method.Name{method.Ordinary, method.Janbu, method.JanbuCorrected, method.Spencer, method.MorgensternPrice, method.Bishop, method.Wedge} {
		d := NewHunt(t.Context(), m, method.Options{Method: name, Count: 50, Seismic: 0.1}, Limits{}).Sides[0]
		r := route{Found: Found{Side: d}, toe: 20, head: 58, knots: geom.Line{{}, d.Local(geom.Pt(44, 26.6)), d.Local(geom.Pt(63, 26.9)), {}}}
		try := r.try
		if name == method.Bishop {
			try = func() { r.Factor = d.tryCircle([6]float64{20, 58, 0.7}, nil, nil) }
		}
		if allocations := testing.AllocsPerRun(20, try); allocations != 0 || r.Factor >= Astray {
			t.Errorf("%s: %v allocations a surface, for a factor of %v", name, allocations, r.Factor)
		}
	}
}
