package solver

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
)

// WedgeOptions tunes the sliding-block method.
type WedgeOptions struct {
	// InnerAngles are the inner boundaries of a given polyline, from the toe to the head, in
	// degrees above the horizontal that points uphill: 40 leans uphill and 120 leans downhill.
	// By default they lie at 45° − φ/2 before the toe block, lean downhill at 45° + φ/2 behind
	// the head block, and halve any other kink.
	InnerAngles []float64
	// DesignFactor is the factor at which [Mechanism] judges the main surface. Zero means 1.
	DesignFactor float64
	// Blocks is the most blocks that a search tries. Zero means 3.
	Blocks int
}

// maxSearchedBlocks bounds a search's time; a given polyline may have any number.
const maxSearchedBlocks = 8

func (o WedgeOptions) check(c *checker) {
	for i, angle := range o.InnerAngles {
		c.within(path{"wedge.innerAngles", i}, "", angle, 1, 179)
	}
	c.nonNegative(path{}, "wedge.designFactor", o.DesignFactor)
	c.within(path{}, "wedge.blocks", float64(o.Blocks), 0, maxSearchedBlocks)
}

func checkInnerAngles(t *method.Trial) error {
	if n := len(t.InnerAngles); t.Method == method.Wedge && n > 0 && n != len(t.Base)-2 {
		return invalid("wedge.innerAngles", "has %d angles, but the surface has %d kinks under the ground", n, len(t.Base)-2)
	}
	return nil
}

// Mechanism is the working of a Wedge analysis.
type Mechanism struct {
	// Blocks run from the toe to the head.
	Blocks []Block
	// Main indexes the block with the longest base, the main surface.
	Main int
	// DesignFactor divides every strength in the three figures that follow.
	DesignFactor float64
	// RequiredFriction is the angle, in degrees, that the main surface needs for equilibrium.
	// It is 90 when no friction would do, and 0 when none is needed.
	RequiredFriction float64
	// FrictionRatio is tan φ available ÷ tan φ required, and +Inf when none is required.
	FrictionRatio float64
	// SpareForce is ΔT: the force along the main surface that is spare (+) or missing (−).
	SpareForce float64
}

// Block is one rigid block and the forces on it at the factor of safety.
type Block struct {
	// Base runs from the block's downhill end to its uphill end.
	Base [2]Point
	// Boundary is the top of the inner boundary that rises from Base[1]; the head block has none.
	Boundary *Point
	// Weight includes surcharges and standing water. Horizontal is positive downhill.
	Weight, Horizontal float64
	// Normal is the effective force on the base, and Water the pore water's.
	Normal, Water float64
	// Cohesion is the whole force along the base, and FrictionAngle its mean angle in degrees.
	Cohesion, FrictionAngle float64
	// Thrust is the effective normal force on the inner boundary.
	Thrust float64
}

// describeBlocks reports the mechanism as last solved.
func (t solution) describeBlocks() *Mechanism {
	m := &t.Mechanism
	out := &Mechanism{Main: m.Main, DesignFactor: t.asked.Wedge.DesignFactor}
	for i, b := range m.Blocks {
		described := Block{
			Base: [2]Point{world(t.Frame, t.Base[i]), world(t.Frame, t.Base[i+1])}, Weight: b.Weight, Horizontal: b.Push,
			Normal: b.Normal, Water: b.Water, Cohesion: b.Cohesion, FrictionAngle: math.Atan(b.TanPhi) / geom.Degree,
		}
		if i < len(m.Inner) {
			top := world(t.Frame, m.Inner[i].Top)
			described.Boundary, described.Thrust = &top, m.Inner[i].Normal
		}
		out.Blocks = append(out.Blocks, described)
	}
	if out.DesignFactor == 0 {
		out.DesignFactor = 1
	}
	share, main := 1/out.DesignFactor, &m.Blocks[m.Main]
	out.SpareForce, out.FrictionRatio = m.SpareForce(share), math.Inf(1)
	if drive, ok := m.DriveOnMain(share); ok && drive > share*main.Cohesion {
		required := (drive - share*main.Cohesion) / math.Max(0, main.Normal)
		out.RequiredFriction, out.FrictionRatio = math.Atan(required)/geom.Degree, share*main.TanPhi/required
	}
	return out
}
