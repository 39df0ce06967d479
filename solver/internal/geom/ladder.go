package geom

import "math"

// Ladder is a scale whose rungs lie at 0, and then 32 to each doubling. A value's rung follows from its
// bits, so a curve that is tabled on one costs a search no logarithm and no power.
type Ladder struct {
	first uint64
	Rungs int
}

const rungShift = 52 - 5

// NewLadder begins at the power of two under least.
func NewLadder(least float64, doublings int) Ladder {
	return Ladder{math.Float64bits(least) >> 52 << 52, 2 + 32*doublings}
}

// At returns the value of a rung.
func (l Ladder) At(rung int) float64 {
	if rung == 0 {
		return 0
	}
	return math.Float64frombits(l.first + uint64(rung-1)<<rungShift)
}

// Under returns the rung under a positive value, and never the last.
func (l Ladder) Under(v float64) int {
	return max(0, min(l.Rungs-2, 1+int(int64(math.Float64bits(v)-l.first)>>rungShift)))
}
