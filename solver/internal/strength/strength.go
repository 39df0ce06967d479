// Package strength says what shear a material can take.
package strength

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Law is the strength of one material. Methods ask it for the cohesion and the friction at a base, so a
// new model of strength changes nothing outside this package.
type Law struct {
	cohesion, TanPhi float64
	// The cohesion gains rate for each unit of depth under the elevation datum.
	datum, rate float64
	// Model is nil for plain Mohr-Coulomb, and never changed.
	Model *Model
}

// Model is what a law has beyond Mohr and Coulomb's line. It has at most one of Curve, Bedding and Undrained.
type Model struct {
	Curve     *Curve
	Bedding   *Bedding
	Undrained Undrained
	Suction   Suction
	// Rapid is the strength in a rapid drawdown.
	Rapid *REnvelope
	// Scale multiplies what all of them give.
	Scale float64
}

// MohrCoulomb takes the friction angle in degrees.
func MohrCoulomb(cohesion, frictionAngle, datum, rate float64) Law {
	if rate == 0 {
		datum = math.Inf(-1)
	}
	return Law{cohesion: cohesion, TanPhi: math.Tan(frictionAngle * geom.Degree), datum: datum, rate: rate}
}

// Placed returns the law in a frame's coordinates.
func (l Law) Placed(at geom.Placement) Law {
	if l.datum -= at.Origin.Y; l.Model != nil && l.Model.Bedding != nil {
		l.Model = new(*l.Model)
		l.Model.Bedding = new(*l.Model.Bedding)
		l.Model.Bedding.Dip *= at.Sign
	}
	return l
}

// Times returns the law whose shear strength is greater by a factor, at every stress.
func (l Law) Times(factor float64) Law {
	if l.cohesion, l.TanPhi, l.rate = factor*l.cohesion, factor*l.TanPhi, factor*l.rate; l.Model != nil {
		l.Model = new(*l.Model)
		l.Model.Scale *= factor
	}
	return l
}

// IsStraight says that a base's strength is the cohesion and the friction alone.
func (l *Law) IsStraight() bool {
	m := l.Model
	return m == nil || m.Curve == nil && m.Bedding == nil && m.Undrained == nil && m.Suction == nil
}

// CohesionAt takes an elevation.
func (l *Law) CohesionAt(y float64) float64 {
	if y < l.datum {
		return l.cohesion + l.rate*(l.datum-y)
	}
	return l.cohesion
}

// MeanCohesion is over a base whose ends lie swing above and under the elevation y.
func (l *Law) MeanCohesion(y, swing float64) float64 {
	if l.rate == 0 {
		return l.cohesion
	}
	return l.cohesion + l.rate*geom.PositiveMean(l.datum-y, swing)
}

// Base is what a model may ask about the base of a slice. Its stresses are vertical and effective.
type Base struct {
	Y, Rise float64
	// Consolidated is the stress under which the ground has come to rest, and Swollen the least that it has lately had.
	Consolidated, Swollen float64
	// Suction is a head.
	Suction float64
}

// Line returns the cohesion and the friction at a base. It needs a model. A curve's tangent comes on top, since
// that depends on the solution.
func (l *Law) Line(b *Base) (cohesion, tanPhi float64) {
	m := l.Model
	switch cohesion, tanPhi = l.CohesionAt(b.Y), l.TanPhi; {
	case m.Undrained != nil:
		return m.Scale * m.Undrained(b), 0
	case m.Curve != nil:
		cohesion, tanPhi = 0, 0
	case m.Bedding != nil:
		share := m.Bedding.share(b.Rise)
		cohesion, tanPhi = cohesion+share*(m.Scale*m.Bedding.Cohesion-cohesion), tanPhi+share*(m.Scale*m.Bedding.TanPhi-tanPhi)
	}
	if m.Suction != nil && b.Suction > 0 {
		cohesion += m.Scale * m.Suction(b.Suction, tanPhi/m.Scale)
	}
	return cohesion, tanPhi
}

// Shear is the strength at a base, under an effective normal stress.
func (l *Law) Shear(b *Base, effective float64) float64 {
	effective = max(0, effective)
	if l.Model == nil {
		return l.CohesionAt(b.Y) + effective*l.TanPhi
	}
	cohesion, tanPhi := l.Line(b)
	if curve := l.Model.Curve; curve != nil {
		return cohesion + l.Model.Scale*curve.Tangent(effective).At(effective)
	}
	return cohesion + effective*tanPhi
}
