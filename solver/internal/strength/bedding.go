package strength

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Bedding is a direction in which the ground has another strength. Its angles are in degrees, and Dip is
// positive where it rises with x.
type Bedding struct{ Dip, Within, FadesBy, Cohesion, TanPhi float64 }

// share is 1 for a base that lies within the bedding, and falls to 0 as the base turns away.
func (b *Bedding) share(rise float64) float64 {
	off := math.Abs(math.Atan(rise)/geom.Degree - b.Dip)
	switch off = min(off, 180-off); {
	case off <= b.Within+1e-9:
		return 1
	case off >= b.FadesBy:
		return 0
	}
	return (b.FadesBy - off) / (b.FadesBy - b.Within)
}
