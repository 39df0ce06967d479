package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// solveBlocks is the sliding-block method of DIN 4084: friction and cohesion, divided by F, oppose
// the movement on every outer and inner surface, and each block is in force equilibrium.
func (t *Trial) solveBlocks() (float64, section.Outcome) {
	if end := t.buildBlocks(); end != section.Solved {
		return 0, end
	}
	return t.followCurvesOnBlocks()
}

func (t *Trial) balanceBlocks() (float64, section.Outcome) {
	m := &t.Mechanism
	if t.Bar.Factor != 0 && m.SpareForce(1/t.Bar.Factor) >= 0 {
		return math.Inf(1), section.Solved
	}
	unaided := m.SpareForce(0)
	if unaided >= -Negligible*m.Blocks[m.Main].Weight {
		return math.Inf(1), section.Solved
	}
	most := 1.0
	spare := m.SpareForce(most)
	for ; spare < 0; spare = m.SpareForce(most) {
		if most *= 4; most > 1e7 {
			return 0, section.Solved
		}
	}
	share, ok := minimize.Root(m.SpareForce, 0, unaided, most, spare, 1e-9)
	if !ok || math.Abs(m.SpareForce(share)) > -1e-5*unaided {
		return 0, section.BlocksJam
	}
	if m.Tension() > 1e-6 {
		return 0, section.NeedsTension
	}
	return 1 / share, section.Solved
}

// SpareForce returns ΔT with the given share (1/F) of every strength, or +Inf if friction that
// high locks the blocks together.
func (m *mechanism) SpareForce(share float64) float64 {
	drive, ok := m.DriveOnMain(share)
	if !ok {
		return math.Inf(1)
	}
	main := &m.Blocks[m.Main]
	return share*(main.Cohesion+math.Max(0, main.Normal)*main.TanPhi) - drive
}

// DriveOnMain balances the blocks from both ends inward, and returns the force that is left to
// drive the main block along its base.
func (m *mechanism) DriveOnMain(share float64) (drive float64, ok bool) {
	var fromToe, fromHead geom.Point
	ok = true
	for i := 0; i < m.Main && ok; i++ {
		fromToe, ok = m.Blocks[i].balance(fromToe, &m.Inner[i], -1, share)
	}
	for i := len(m.Blocks) - 1; i > m.Main && ok; i-- {
		fromHead, ok = m.Blocks[i].balance(fromHead, &m.Inner[i-1], 1, share)
	}
	main := &m.Blocks[m.Main]
	force := main.load.Plus(main.passive, share).Plus(fromToe, 1).Plus(fromHead, 1)
	main.Normal = -main.Along.Cross(force) - main.Water
	return -main.Along.Dot(force), ok
}

// balance finds the normal forces on a block's base and on one inner boundary, given the force
// from its other side, and returns the force that it passes on. side is +1 when the block lies
// uphill of the boundary.
func (b *block) balance(known geom.Point, inner *boundary, side, share float64) (geom.Point, bool) {
	up := geom.Pt(-b.Along.Y, b.Along.X)
	across := geom.Pt(side*inner.Along.Y, -side*inner.Along.X)
	shear := side * inner.sense * share
	fixed := geom.Point{}.Plus(across, inner.Water).Plus(inner.Along, shear*inner.Cohesion)
	known = known.Plus(b.load, 1).Plus(b.passive, share).Plus(up, b.Water).Plus(b.Along, share*b.Cohesion).Plus(fixed, 1)
	perThrust := across.Plus(inner.Along, shear*inner.TanPhi)
	for _, tanPhi := range [2]float64{b.TanPhi, 0} { // a base that water lifts has no friction
		perNormal := up.Plus(b.Along, share*tanPhi)
		determinant := perNormal.Cross(perThrust)
		if side*determinant >= 0 {
			return geom.Point{}, false
		}
		b.Normal, inner.Normal = perThrust.Cross(known)/determinant, known.Cross(perNormal)/determinant
		if b.Normal >= 0 || b.Water == 0 {
			break
		}
	}
	return geom.Point{}.Plus(fixed, -1).Plus(perThrust, -inner.Normal), true
}

// Tension returns the greatest pull, between blocks or on a base, as a share of their weight.
func (m *mechanism) Tension() float64 {
	pull, weight := 0.0, 0.0
	for i, b := range m.Blocks {
		pull, weight = max(pull, -b.Normal-b.Water), weight+b.Weight
		if i < len(m.Inner) {
			pull = max(pull, -m.Inner[i].Normal)
		}
	}
	return pull / weight
}
