package seepage

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Flow is a solution. It never changes.
type Flow struct {
	*Mesh
	// solved are the nodes' own heads. In heads, dry sharp soil has the suction of still water over its table.
	solved, heads []float64
	// Inflow and Outflow pass through the boundaries, for each unit of width.
	Inflow, Outflow float64
	// ExitGradient is the greatest across the ground where water comes out, and Exit is its place.
	ExitGradient float64
	Exit         geom.Point
	// Seeps is the highest place at which water comes out of an open face, if there is one.
	Seeps *geom.Point
	// Trapped is a place where closed ground holds water under pressure, if there is one.
	Trapped *geom.Point
}

// Head returns the total head at a place.
func (f *Flow) Head(p geom.Point) float64 { return f.interpolate(f.heads, p) }

func (b *balancing) flow() *Flow {
	f := &Flow{Mesh: b.Mesh, solved: slices.Clone(b.heads)}
	f.extend()
	leaving := make([]float64, len(b.nodes))
	for i, c := range b.conditions {
		entering := c.supply
		if b.held[i] {
			entering += b.surplus[i]
		}
		leaving[i] = max(0, -entering)
		f.Inflow, f.Outflow = f.Inflow+max(0, entering), f.Outflow+leaving[i]
	}
	var exits []int
	most := b.slack
	for i, c := range b.conditions {
		n := &b.nodes[i]
		onGround := n.Y > b.Ground.At(n.X)-10*b.hair
		if leaving[i] > 1e-6*f.Outflow && n.outlet > 0 && (onGround || c.open) {
			if exits = append(exits, i); c.open && !c.given && (f.Seeps == nil || n.Y > f.Seeps.Y) {
				f.Seeps = &n.Point
			}
		}
		if pressure := b.heads[i] - n.Y; onGround && !b.held[i] && pressure > most {
			f.Trapped, most = &n.Point, pressure
		}
	}
	f.findExit(exits, leaving)
	return f
}

// findExit averages over a fiftieth of the site's height each way, since the gradient at a corner has no limit.
func (f *Flow) findExit(exits []int, leaving []float64) {
	for _, i := range exits {
		var flow, outlet float64
		for _, j := range exits {
			if f.nodes[i].Distance(f.nodes[j].Point) <= (f.span.To-f.span.From)/50 {
				flow, outlet = flow+leaving[j], outlet+f.nodes[j].outlet
			}
		}
		if flow/outlet > f.ExitGradient {
			f.ExitGradient, f.Exit = flow/outlet, f.nodes[i].Point
		}
	}
}

func (f *Flow) extend() {
	f.heads = slices.Clone(f.solved)
	for _, c := range f.columns {
		for _, nodes := range c.nodes {
			for k := 1; k < len(nodes); k++ {
				if n := &f.nodes[nodes[k]]; n.sharp && n.low < n.Y && f.solved[nodes[k]] < n.low+1e-3*(n.Y-n.low) {
					f.heads[nodes[k]] = min(f.solved[nodes[k]], f.heads[nodes[k-1]])
				}
			}
		}
	}
}

// After returns the flow just after pools have fallen from where they stood in wetter. The ground has had no time
// to drain, so its pressure is less only by the weight of the water that has left it, which unloaded gives as a
// head (Bishop 1954). It is nowhere less than in steady flow.
func (f *Flow) After(wetter *Flow, unloaded func(x float64) float64) *Flow {
	out := *f
	out.solved = make([]float64, len(f.solved))
	for i := range out.solved {
		out.solved[i] = max(f.solved[i], wetter.solved[i]-unloaded(f.nodes[i].X))
	}
	out.extend()
	return &out
}
