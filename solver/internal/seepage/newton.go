package seepage

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// balancing brings a mesh's nodes into balance by Newton's method.
type balancing struct {
	*Mesh
	conditions []condition
	heads      []float64
	// In a step of time, rate is 1 ÷ its length and before is the water that each node held. In steady flow rate is 0.
	rate   float64
	before []float64
	// held nodes keep their heads. surplus is what each sends out, over what it gets.
	held    []bool
	surplus []float64
	// share is how much of its step a node takes, and last is that step.
	share, step, last []float64
	matrix            *matrix
	// worst is the node that moved most.
	worst int
}

func (m *Mesh) newBalancing(heads []float64) *balancing {
	each := func() []float64 { return make([]float64, len(heads)) }
	return &balancing{
		Mesh: m, heads: slices.Clone(heads), before: each(), held: make([]bool, len(heads)),
		surplus: each(), share: each(), step: each(), last: each(), matrix: newMatrix(m.nodes),
	}
}

// balance says whether, within so many iterations, no head moves by more than a share of the site's height.
func (b *balancing) balance(iterations int, precision float64) bool {
	height := b.span.To - b.span.From
	bounds := b.span
	for i, c := range b.conditions {
		y := b.nodes[i].Y
		if b.held[i], b.share[i], b.last[i] = c.given || c.open && b.heads[i] >= y, 1, 0; c.given {
			b.heads[i], bounds = c.head, geom.Range{From: min(bounds.From, c.head), To: max(bounds.To, c.head)}
		} else if b.held[i] {
			b.heads[i] = y
		}
	}
	for iteration := range iterations {
		b.sumFlows()
		for i, c := range b.conditions {
			if c.open && !c.given && b.surplus[i] > 0 { // it would take water in
				b.held[i] = false
			}
		}
		b.solveSteps()
		moved := 0.0
		for i, step := range b.step {
			if math.IsNaN(step) {
				return false
			}
			if math.Abs(step) > moved {
				moved, b.worst = math.Abs(step), i
			}
			if !b.held[i] {
				b.move(int32(i), b.damp(i, iteration), geom.Range{From: bounds.From - height, To: max(bounds.To, b.heads[i]) + height})
			}
		}
		if moved < precision*height {
			b.sumFlows()
			return true
		}
	}
	return false
}

// damp shortens the steps of a node that goes to and fro over a kink.
func (b *balancing) damp(i, iteration int) float64 {
	step := b.step[i]
	if iteration >= 8 && step*b.last[i] < 0 && math.Abs(step) > 0.5*math.Abs(b.last[i]) {
		b.share[i] = max(0.01, b.share[i]*0.5)
	} else {
		b.share[i] = min(1, b.share[i]*1.4)
	}
	b.last[i] = step
	return step * b.share[i]
}

// sumFlows finds each node's surplus, and its derivatives.
func (b *balancing) sumFlows() {
	a := b.matrix
	clear(a.entries)
	for i := range b.nodes {
		if b.surplus[i], a.diagonal[i] = -b.conditions[i].supply, 0; b.rate > 0 {
			held, capacity := b.nodes[i].water(b.heads[i])
			b.surplus[i], a.diagonal[i] = b.surplus[i]+b.rate*(held-b.before[i]), b.rate*capacity
		}
	}
	for k := range b.links {
		l := &b.links[k]
		i, j := l.ends[0], l.ends[1]
		flow, byFrom, byTo := l.flow(b.heads[i], b.heads[j], b.rise/4)
		entry := a.at(j, i)
		b.surplus[i], b.surplus[j] = b.surplus[i]+flow, b.surplus[j]-flow
		a.diagonal[i], entry.lower = a.diagonal[i]+byFrom, entry.lower-byFrom
		a.diagonal[j], entry.upper = a.diagonal[j]+byTo, entry.upper-byTo
	}
}

func (b *balancing) solveSteps() {
	a := b.matrix
	for k := range b.links {
		if ends := b.links[k].ends; b.held[ends[0]] || b.held[ends[1]] {
			*a.at(ends[1], ends[0]) = pair{}
		}
	}
	for i, held := range b.held {
		// The slight excess leaves the water in a closed hollow as it is, since any level there is a solution.
		if a.diagonal[i], b.step[i] = a.diagonal[i]*(1+1e-13), -b.surplus[i]; held {
			a.diagonal[i], b.step[i] = 1, 0
		}
	}
	a.solve(b.step)
}

// sends returns what a node would send out or store at a head if its neighbours were empty, and the rise of that with the head.
func (b *balancing) sends(i int32, head float64) (total, slope float64) {
	n := &b.nodes[i]
	if b.rate > 0 {
		held, capacity := n.water(head)
		total, slope = b.rate*held, b.rate*capacity
	}
	for _, k := range n.links {
		l := &b.links[k]
		potential, relative := l.potential(l.endAt(i), head)
		total, slope = total+l.conductance*potential, slope+l.conductance*relative
	}
	return total, slope
}

// move takes a node's step in what it sends, not in its head. The equations are nearly straight in that, while a
// step in the head would throw a dry node far past its balance.
func (b *balancing) move(i int32, step float64, bounds geom.Range) {
	n, from := &b.nodes[i], b.heads[i]
	to := geom.Clamp(from+step, bounds.From, bounds.To)
	if min(from, to) < n.high && math.Abs(step) > b.hair {
		start, slope := b.sends(i, from)
		short, past := from, geom.Clamp(from+8*step, bounds.From, bounds.To)
		for range 60 {
			sent, rise := b.sends(i, to)
			miss := (sent-start)/(slope*step) - 1
			if math.Abs(miss) < 1e-3 || math.Abs(past-short) < b.hair {
				break
			}
			if miss < 0 {
				short = to
			} else {
				past = to
			}
			if to -= miss * slope * step / rise; !((to-short)*(to-past) < 0) {
				to = (short + past) / 2
			}
		}
	}
	if b.heads[i] = to; b.conditions[i].open && to > n.Y {
		b.heads[i], b.held[i] = n.Y, true
	}
}
