package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// janbu is Janbu's (1954) simplified method: Bishop's base forces in horizontal equilibrium,
// which is the same sum with d = 1 and no couples.
func (t *Trial) janbu() (float64, section.Outcome) { return t.balance(1, 0) }

// janbuCorrection is f₀ = 1 + b·(d/L − 1.4 (d/L)²), the usual fit to Janbu's (1973) chart, for a
// surface that sags d under its chord L. The fit peaks at d/L = 0.357 and is held there.
func (t *Trial) janbuCorrection() float64 {
	frictional, cohesive := false, false
	for i := range t.Slices {
		frictional = frictional || t.Slices[i].TanPhi > 0
		cohesive = cohesive || t.Slices[i].Cohesion > 0
	}
	b := 0.5
	switch {
	case !frictional:
		b = 0.69
	case !cohesive:
		b = 0.31
	}
	toe, head := t.Base[0], t.Base.Last()
	dx, dy, sag := head.X-toe.X, head.Y-toe.Y, 0.0
	for _, p := range t.Base {
		if v := dy*(p.X-toe.X) - dx*(p.Y-toe.Y); v > sag {
			sag = v
		}
	}
	ratio := math.Min(sag/(dx*dx+dy*dy), 0.357)
	return 1 + b*(ratio-1.4*ratio*ratio)
}
