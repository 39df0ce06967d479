package method

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// weight is that of the slices, with their loads.
func (t *Trial) weight() (total float64) {
	for i := range t.Slices {
		total += t.Slices[i].Weight
	}
	return total
}

// solveSupported adds the supports.
func (t *Trial) solveSupported() (float64, section.Outcome) {
	t.pulls = t.Pulls(t.pulls, t.Base, t.weight())
	section.AddPulls(t.Slices, t.pulls, false, 1)
	applied := 0.0
	if t.Bar.Factor != 0 {
		applied = 1 / t.Bar.Factor
		section.AddPulls(t.Slices, t.pulls, true, applied)
		if t.Method.Rigorous() && t.clearsBar() {
			return math.Inf(1), section.Solved
		}
	}
	if !slices.ContainsFunc(t.pulls, func(p section.Pull) bool { return p.Passive }) {
		return t.solveSlices()
	}
	solve := func(share float64) (float64, section.Outcome) {
		section.AddPulls(t.Slices, t.pulls, true, share-applied)
		applied = share
		return t.solveSlices()
	}
	if applied != 0 {
		if factor, end := solve(applied); end == section.Solved && factor >= t.Bar.Factor {
			return math.Inf(1), section.Solved
		}
		if factor, ok := settle(solve, applied); ok {
			return factor, section.Solved
		}
	}
	if name := t.Method; name.Rigorous() {
		// The mass may have no equilibrium without its supports, so a simplified method says where to start.
		if t.Method = Janbu; t.Circular {
			t.Method = Bishop
		}
		simple, end := aided(solve)
		if t.Method = name; end == section.Solved {
			if factor, ok := settle(solve, 1/simple); ok {
				return factor, section.Solved
			}
		}
	}
	return aided(solve)
}

func aided(solve func(share float64) (float64, section.Outcome)) (float64, section.Outcome) {
	unaided, end := solve(0)
	if end != section.Solved || math.IsInf(unaided, 1) {
		return unaided, end
	}
	if factor, ok := settle(solve, 0.8/max(unaided, 0.5)); ok {
		return factor, section.Solved
	}
	return withPassive(unaided, solve)
}

// settle finds the root of 1/F(share) = share by secants, from a share that is near it.
func settle(solve func(share float64) (float64, section.Outcome), share float64) (factor float64, ok bool) {
	var before, excessBefore float64
	for i := 0; i < 10 && share > 0 && share < 1e3; i++ {
		factor, end := solve(share)
		excess := 1/factor - share
		if end != section.Solved || math.Abs(excess) < 1e-5*share {
			return factor, end == section.Solved
		}
		step := excess / 2
		if i > 0 {
			step = excess * (share - before) / (excessBefore - excess)
		}
		before, excessBefore, share = share, excess, share+step
	}
	return 0, false
}

// withPassive counts passive supports at 1/F of their force, so F is the root of 1/F(share) = share.
func withPassive(unaided float64, solve func(share float64) (float64, section.Outcome)) (float64, section.Outcome) {
	excess := func(share float64) float64 {
		factor, end := solve(share)
		if end != section.Solved { // too much support leaves a rigorous method with no answer
			return math.Inf(-1)
		}
		return 1/factor - share
	}
	most := 1 / math.Max(unaided, 1e-6)
	atMost := excess(most)
	for atMost > 0 && most < 1e7 { // a steep anchor can add to the drive
		most *= 2
		atMost = excess(most)
	}
	share, ok := minimize.Root(excess, 0, 1/unaided, most, atMost, 1e-6)
	if !ok || math.Abs(excess(share)) > 1e-3*share {
		return 0, section.NotConverged
	}
	return 1 / share, section.Solved
}
