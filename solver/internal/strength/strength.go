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
}

// MohrCoulomb takes the friction angle in degrees.
func MohrCoulomb(cohesion, frictionAngle, datum, rate float64) Law {
	if rate == 0 {
		datum = math.Inf(-1)
	}
	return Law{cohesion, math.Tan(frictionAngle * geom.Degree), datum, rate}
}

// Raised returns the law for ground whose elevations are all greater by so much.
func (l Law) Raised(by float64) Law {
	l.datum += by
	return l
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

// Shear is the strength at an elevation, under an effective normal stress. Suction adds none.
func (l *Law) Shear(y, effective float64) float64 {
	return l.CohesionAt(y) + math.Max(0, effective)*l.TanPhi
}
