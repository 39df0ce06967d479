// Package seepage solves ∇·(kr·K∇h) = ∂θ/∂t for the total head h, on linear triangles.
//
// Each edge of the mesh is a link that carries T·[Φ(h₁ − y) − Φ(h₂ − y)]. T is the finite elements' saturated
// conductance, and Φ(ψ) = ∫kr dψ is Kirchhoff's potential, taken at an elevation y on the edge. So the
// flow rises with the head behind it however sharp the front, still water stays exactly still, and mass
// is kept at every node. Newton's method then needs no tuning from one section to the next.
package seepage

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Soil is how a material passes and holds water.
type Soil struct {
	// Level and Vertical are its saturated permeabilities.
	Level, Vertical float64
	// Curve is nil where the free surface is sharp.
	Curve *Curve
	// Drainable is θs − θr, and Storage the specific storage under the water table.
	Drainable, Storage float64
}

// Retention gives the relative permeability kr and the effective saturation Se at a head of suction.
type Retention func(suction float64) (relative, saturation float64)

// VanGenuchten (1980) with Mualem (1976): Se = (1 + (αs)ⁿ)^−m, m = 1 − 1/n, kr = √Se·(1 − (1 − Se^(1/m))^m)².
func VanGenuchten(alpha, n float64) Retention {
	return func(s float64) (float64, float64) {
		m, root := 1-1/n, 1/(1+math.Pow(alpha*s, n))
		saturation, open := math.Pow(root, m), math.Expm1(m*math.Log1p(-root))
		return math.Sqrt(saturation) * open * open, saturation
	}
}

// Gardner (1958): kr = 1/(1 + a·sⁿ). It says nothing of saturation, so that follows from kr = Se³ (Irmay 1954).
func Gardner(a, n float64) Retention {
	return func(s float64) (float64, float64) {
		relative := 1 / (1 + a*math.Pow(s, n))
		return relative, math.Cbrt(relative)
	}
}

// Exponential is Gardner's other law: kr = Se = e^(−αs).
func Exponential(alpha float64) Retention {
	return func(s float64) (float64, float64) { return math.Exp(-alpha * s), math.Exp(-alpha * s) }
}

// Curve is a retention law, tabled. kr and Se are straight between its rows.
type Curve struct{ rows []row }

type row struct {
	suction, potential      float64
	relative, relativeSlope float64
	wet, wetSlope           float64
}

var suctions = geom.NewLadder(1.0/4096, 24)

// leastRelative keeps the head in the driest ground determined.
const leastRelative = 1e-12

// NewCurve sums the potential from the dry end, where it must keep its digits.
func NewCurve(law Retention) *Curve {
	rows := make([]row, suctions.Rungs)
	for i := len(rows) - 1; i >= 0; i-- {
		r := &rows[i]
		r.suction = suctions.At(i)
		r.relative, r.wet = law(r.suction)
		if r.relative = max(r.relative, leastRelative); i+1 < len(rows) {
			next := &rows[i+1]
			step := next.suction - r.suction
			r.relativeSlope, r.wetSlope = (next.relative-r.relative)/step, (next.wet-r.wet)/step
			r.potential = next.potential + step*(r.relative+next.relative)/2
		}
	}
	last := &rows[len(rows)-2] // it also stands for all beyond
	last.relativeSlope, last.wetSlope = 0, 0
	return &Curve{rows}
}

// fringe is the height of saturated ground that would carry as much as all that is above the table.
func (c *Curve) fringe() float64 {
	if c == nil {
		return 0
	}
	return c.rows[0].potential
}

// potential returns Φ and kr at a pressure head.
func (c *Curve) potential(pressure float64) (potential, relative float64) {
	if pressure >= 0 {
		return c.rows[0].potential + pressure, 1
	}
	r := &c.rows[suctions.Under(-pressure)]
	past := -pressure - r.suction
	return r.potential - past*(r.relative+past*r.relativeSlope/2), r.relative + past*r.relativeSlope
}

// relative returns kr at a pressure head, and its rise with that.
func (c *Curve) relative(pressure float64) (relative, slope float64) {
	if pressure >= 0 {
		return 1, 0
	}
	r := &c.rows[suctions.Under(-pressure)]
	return r.relative + (-pressure-r.suction)*r.relativeSlope, -r.relativeSlope
}

// Saturation returns Se at a pressure head, and its rise with that.
func (c *Curve) Saturation(pressure float64) (saturation, slope float64) {
	if pressure >= 0 {
		return 1, 0
	}
	r := &c.rows[suctions.Under(-pressure)]
	return r.wet + (-pressure-r.suction)*r.wetSlope, -r.wetSlope
}
