package strength

import (
	"math"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Curve is shear strength τ against effective normal stress σ′, in straight pieces.
type Curve struct {
	pieces []geom.Linear
	// Either knots or the ladder say where each piece begins.
	knots  []float64
	ladder geom.Ladder
	// tension stands for all that is under σ′ = 0.
	tension geom.Linear
}

// Tangent returns the piece at a stress: its offset is a cohesion, and its slope tan φ.
func (c *Curve) Tangent(stress float64) geom.Linear {
	switch {
	case stress <= 0:
		return c.tension
	case c.knots != nil:
		return c.pieces[max(0, sort.SearchFloat64s(c.knots, stress)-1)]
	}
	return c.pieces[c.ladder.Under(stress)]
}

// Table is straight between rows of σ′ and τ, and goes on beyond both ends.
func Table(rows []geom.Point) *Curve {
	c := &Curve{}
	for i, row := range rows[1:] {
		c.knots, c.pieces = append(c.knots, rows[i].X), append(c.pieces, geom.Through(rows[i], row))
	}
	c.tension = c.pieces[0]
	return c
}

// tabled follows a smooth curve to 0.003%, from a thousandth of a unit of depth to some thousands. Its first
// piece is a chord, since the tangent at σ′ = 0 can be vertical.
func tabled(unitWeight float64, shear func(stress float64) float64) *Curve {
	c := &Curve{ladder: geom.NewLadder(unitWeight/1024, 23)}
	c.pieces = make([]geom.Linear, c.ladder.Rungs-1)
	from := geom.Pt(0, shear(0))
	for i := range c.pieces {
		to := geom.Pt(c.ladder.At(i+1), shear(c.ladder.At(i+1)))
		c.pieces[i], from = geom.Through(from, to), to
	}
	if c.pieces[0].Offset > 0 {
		c.tension = c.pieces[0]
	}
	return c
}

// Power is τ = a·(σ′ + d)^b + c.
func Power(unitWeight, a, b, c, d float64) *Curve {
	return tabled(unitWeight, func(stress float64) float64 { return a*math.Pow(stress+d, b) + c })
}

// HoekBrown is σ₁ = σ₃ + σci·(mb·σ₃/σci + s)^a, with the constants of Hoek, Carranza-Torres and Corkum (2002).
// With r = dσ₁/dσ₃, the plane that fails has σ′ = σ₃ + (σ₁ − σ₃)/(r + 1) and τ = (σ₁ − σ₃)·√r/(r + 1) (Balmer 1952).
func HoekBrown(unitWeight, intact, gsi, mi, disturbance float64) *Curve {
	mb, s := mi*math.Exp((gsi-100)/(28-14*disturbance)), math.Exp((gsi-100)/(9-3*disturbance))
	a := 0.5 + (math.Exp(-gsi/15)-math.Exp(-20.0/3))/6
	confined := s // mb·σ₃/σci + s, which each stress takes over from the one before
	return tabled(unitWeight, func(stress float64) (shear float64) {
		for range 100 {
			power := math.Pow(confined, a)
			r := 1 + a*mb*power/confined
			miss := (confined-s)/mb + power/(r+1) - stress/intact
			slope := 1/mb + power/confined/(r+1)*(a+(1-a)*(r-1)/(r+1))
			shear = intact * power * math.Sqrt(r) / (r + 1)
			if confined = max(confined-miss/slope, confined/10); math.Abs(miss/slope) < 1e-7*confined {
				break
			}
		}
		return shear
	})
}

// steepestJoint caps Barton's angle, which grows without limit as the stress falls.
const steepestJoint = 70

// BartonBandis is τ = σ′·tan(φr + JRC·log₁₀(JCS/σ′)), in degrees (Barton and Bandis 1990).
func BartonBandis(unitWeight, jrc, jcs, residual float64) *Curve {
	return tabled(unitWeight, func(stress float64) float64 {
		if stress == 0 {
			return 0
		}
		return stress * math.Tan(min(steepestJoint, residual+jrc*max(0, math.Log10(jcs/stress)))*geom.Degree)
	})
}
