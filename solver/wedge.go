package solver

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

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

// solveBlocks is the sliding-block method of DIN 4084: friction and cohesion, divided by F, oppose
// the movement on every outer and inner surface, and each block is in force equilibrium.
func (t *trial) solveBlocks() (float64, outcome) {
	if end := t.buildBlocks(); end != solved {
		return 0, end
	}
	m := &t.mechanism
	unaided := m.spareForce(0)
	if unaided >= -negligible*m.blocks[m.main].weight {
		return math.Inf(1), solved
	}
	most := 1.0
	spare := m.spareForce(most)
	for ; spare < 0; spare = m.spareForce(most) {
		if most *= 4; most > 1e7 {
			return 0, solved
		}
	}
	share, ok := minimize.Root(m.spareForce, 0, unaided, most, spare, 1e-9)
	if !ok || math.Abs(m.spareForce(share)) > -1e-5*unaided {
		return 0, blocksJam
	}
	if m.tension() > 1e-6 {
		return 0, needsTension
	}
	return 1 / share, solved
}

// spareForce returns ΔT with the given share (1/F) of every strength, or +Inf if friction that
// high locks the blocks together.
func (m *mechanism) spareForce(share float64) float64 {
	drive, ok := m.driveOnMain(share)
	if !ok {
		return math.Inf(1)
	}
	main := &m.blocks[m.main]
	return share*(main.cohesion+math.Max(0, main.normal)*main.tanPhi) - drive
}

// driveOnMain balances the blocks from both ends inward, and returns the force that is left to
// drive the main block along its base.
func (m *mechanism) driveOnMain(share float64) (drive float64, ok bool) {
	var fromToe, fromHead Point
	ok = true
	for i := 0; i < m.main && ok; i++ {
		fromToe, ok = m.blocks[i].balance(fromToe, &m.inner[i], -1, share)
	}
	for i := len(m.blocks) - 1; i > m.main && ok; i-- {
		fromHead, ok = m.blocks[i].balance(fromHead, &m.inner[i-1], 1, share)
	}
	main := &m.blocks[m.main]
	force := main.load.plus(main.passive, share).plus(fromToe, 1).plus(fromHead, 1)
	main.normal = -main.along.cross(force) - main.water
	return -main.along.dot(force), ok
}

// balance finds the normal forces on a block's base and on one inner boundary, given the force
// from its other side, and returns the force that it passes on. side is +1 when the block lies
// uphill of the boundary.
func (b *block) balance(known Point, inner *boundary, side, share float64) (Point, bool) {
	up := Point{-b.along.Y, b.along.X}
	across := Point{side * inner.along.Y, -side * inner.along.X}
	shear := side * inner.sense * share
	fixed := Point{}.plus(across, inner.water).plus(inner.along, shear*inner.cohesion)
	known = known.plus(b.load, 1).plus(b.passive, share).plus(up, b.water).plus(b.along, share*b.cohesion).plus(fixed, 1)
	perThrust := across.plus(inner.along, shear*inner.tanPhi)
	for _, tanPhi := range [2]float64{b.tanPhi, 0} { // a base that water lifts has no friction
		perNormal := up.plus(b.along, share*tanPhi)
		determinant := perNormal.cross(perThrust)
		if side*determinant >= 0 {
			return Point{}, false
		}
		b.normal, inner.normal = perThrust.cross(known)/determinant, known.cross(perNormal)/determinant
		if b.normal >= 0 || b.water == 0 {
			break
		}
	}
	return Point{}.plus(fixed, -1).plus(perThrust, -inner.normal), true
}

// tension returns the greatest pull, between blocks or on a base, as a share of their weight.
func (m *mechanism) tension() float64 {
	pull, weight := 0.0, 0.0
	for i, b := range m.blocks {
		pull, weight = max(pull, -b.normal-b.water), weight+b.weight
		if i < len(m.inner) {
			pull = max(pull, -m.inner[i].normal)
		}
	}
	return pull / weight
}

// describeBlocks reports the mechanism as last solved.
func (t *trial) describeBlocks() *Mechanism {
	m := &t.mechanism
	out := &Mechanism{Main: m.main, DesignFactor: t.Wedge.DesignFactor}
	for i, b := range m.blocks {
		described := Block{
			Base: [2]Point{t.world(t.base[i]), t.world(t.base[i+1])}, Weight: b.weight, Horizontal: b.push,
			Normal: b.normal, Water: b.water, Cohesion: b.cohesion, FrictionAngle: math.Atan(b.tanPhi) / degree,
		}
		if i < len(m.inner) {
			top := t.world(m.inner[i].top)
			described.Boundary, described.Thrust = &top, m.inner[i].normal
		}
		out.Blocks = append(out.Blocks, described)
	}
	if out.DesignFactor == 0 {
		out.DesignFactor = 1
	}
	share, main := 1/out.DesignFactor, &m.blocks[m.main]
	out.SpareForce, out.FrictionRatio = m.spareForce(share), math.Inf(1)
	if drive, ok := m.driveOnMain(share); ok && drive > share*main.cohesion {
		required := (drive - share*main.cohesion) / math.Max(0, main.normal)
		out.RequiredFriction, out.FrictionRatio = math.Atan(required)/degree, share*main.tanPhi/required
	}
	return out
}
