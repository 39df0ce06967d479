// Package groundwater owns the water in a section: where it stands now, and what the ground
// remembers of where it stood before.
//
// A valid reading comes in by [Memory.Observe] and by no other way. [Memory.LevelAt] gives the water
// at one place, and [Site.Apply] hands all of it to the solver. Heads are elevations, in the
// section's unit of length.
package groundwater

import (
	"time"

	"github.com/slopewatch/slopewatch/solver"
)

// Site lists where the water in a section is measured.
type Site struct {
	// Points follow the order of the slope's sensors. A sensor that says nothing of water, or is
	// out of service, has nil.
	Points []*Point
	// Metre is the length of a metre in the section's unit.
	Metre float64
	// ConsolidatesIn is how long undrained clay takes to regain nine tenths of the strength that
	// a high pressure took from it. It is zero if no analysis has such clay.
	ConsolidatesIn time.Duration
}

// Point is a piezometer's tip, or a pool that has a level gauge.
type Point struct {
	Instrument string
	// Tip and Reads are a piezometer's. Reads names the only materials that it speaks for, if it is limited to some.
	Tip   solver.Point
	Reads []string
	// Pool is nil for a piezometer.
	Pool *Pool
}

// Pool is open water.
type Pool struct {
	// Reach is the range of x that it can cover.
	Reach solver.Range
	// Banks is nil for a lined pool, which wets nothing.
	Banks *Banks
}

// Banks is the ground that a pool wets. It stays wet when the pool falls.
type Banks struct {
	// Bed and Brim are the lowest and the highest that the pool can stand within its gauge's span.
	// Crest is the highest within its whole reach.
	Bed, Brim, Crest float64
	// DrainsIn is how long they take to drain from the brim to the bed. Zero means that they do not drain.
	DrainsIn time.Duration
	// SeepagePool is the pool's level in the model's seepage, and Table the design water table's
	// at the pool. Each is nil if the model has none.
	SeepagePool, Table *float64
	// ReadTogether is the most by which a piezometer's reading can precede the pool's first, and
	// still be taken to have seen the same pool.
	ReadTogether time.Duration
}

func (p *Point) hasBanks() bool { return p.Pool != nil && p.Pool.Banks != nil }

// wetAtFirst returns how high the banks are taken to be wet at the pool's first reading. With
// nothing in the model to say otherwise, the pool may lately have been full.
func (b *Banks) wetAtFirst(level float64) float64 {
	switch {
	case b.SeepagePool != nil:
		return max(level, *b.SeepagePool)
	case b.Table != nil:
		return level
	case level > b.Brim:
		// The pool has shown that its gauge's span is too short.
		return max(level, b.Crest)
	}
	return b.Brim
}

// levelBeforeFirst returns where the pool is taken to have stood before its first reading.
func (b *Banks) levelBeforeFirst() float64 {
	switch {
	case b.Table != nil:
		return max(b.Bed, *b.Table)
	case b.SeepagePool != nil:
		return *b.SeepagePool
	}
	return b.Bed
}

// drained returns how far the wet line falls in some time.
func (b *Banks) drained(elapsed time.Duration) float64 {
	if b.DrainsIn == 0 {
		return 0
	}
	height := b.Brim - b.Bed
	if height == 0 {
		height = b.Crest - b.Bed
	}
	return height * elapsed.Seconds() / b.DrainsIn.Seconds()
}
