package section

import (
	"math"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// AddWater gives the slices above base the pore pressures that are no plane, and the horizontal
// force of standing water.
func (f *Frame) AddWater(slices []Slice, base geom.Line) {
	if f.Profiled {
		for i := range slices {
			s := &slices[i]
			s.Pore = f.PorePressure(&f.Cells[s.Cell], geom.Pt(s.X, s.Y))
		}
	}
	if len(f.Flooded) == 0 {
		return
	}
	for i := range slices {
		s := &slices[i]
		strip := &f.Strips[f.Cells[s.Cell].strip]
		s.AddPush(-f.WaterWeight*strip.water.At(s.X)*s.Width*strip.Ground.Slope, strip.Ground.At(s.X))
	}
	f.pressFaces(slices, base)
}

// pressFaces adds the force of standing water on the vertical faces above base.
func (f *Frame) pressFaces(slices []Slice, base geom.Line) {
	from, to, hair := base[0].X, base.Last().X, 20*f.Tolerance
	for i := max(1, f.Ground.After(from-hair)); i < len(f.Ground) && f.Ground[i].X <= to+hair; i++ {
		p, q := f.Ground[i-1], f.Ground[i]
		if p.X != q.X {
			continue
		}
		inward := math.Copysign(hair, q.Y-p.Y)
		if inside := p.X + inward; inside > from && inside < to {
			force, y := f.thrust(f.Skyline.At(p.X-inward), max(min(p.Y, q.Y), base.At(inside)), max(p.Y, q.Y))
			sliceAt(slices, inside).AddPush(-math.Copysign(force, inward), y)
		}
	}
}

// thrust returns the force of water that stands at level on a wall from foot to top, and the
// elevation at which it acts.
func (f *Frame) thrust(level, foot, top float64) (force, y float64) {
	top = math.Min(top, level)
	if top <= foot {
		return 0, foot
	}
	atFoot, atTop := level-foot, level-top
	return f.WaterWeight * (atFoot + atTop) / 2 * (top - foot), foot + (top-foot)*(atFoot+2*atTop)/(3*(atFoot+atTop))
}

// CrackWater returns the thrust in an open crack that rises from foot to the ground.
func (f *Frame) CrackWater(foot geom.Point) (force, y float64) {
	x := foot.X - 20*f.Tolerance
	top, level := f.Ground.At(x), foot.Y
	switch {
	case f.FloodedAt(x):
		level = f.Skyline.At(x)
	case f.Crack.WaterFill != nil:
		level += *f.Crack.WaterFill * (top - foot.Y)
	case f.Table() != nil:
		level = math.Min(top, f.Table().At(x))
	}
	return f.thrust(level, foot.Y, top)
}

func sliceAt(slices []Slice, x float64) *Slice {
	return &slices[sort.Search(len(slices)-1, func(i int) bool { return slices[i].X+slices[i].Width/2 >= x })]
}

// BalanceSideWater counts the still water's pressure on the sides of submerged slices as a known
// load. Those forces cancel over the mass, but a method that neglects or inclines the forces
// between slices would otherwise make the factor depend on how deep the water is.
func (f *Frame) BalanceSideWater(slices []Slice) {
	owed := 0.0
	for i := range slices {
		s := &slices[i]
		strip := &f.Strips[f.Cells[s.Cell].strip]
		change := -owed
		if depth := strip.water.At(s.X); depth > 0 && i < len(slices)-1 {
			change = -f.WaterWeight*(depth+strip.Ground.At(s.X)-s.Y)*s.Width*s.Rise - s.Push
		}
		owed += change
		s.AddPush(change, 0)
	}
}

// AddSeismic pushes each slice downhill with a share of its soil's weight, at the soil's centroid.
func (f *Frame) AddSeismic(slices []Slice, coefficient float64) {
	for i := range slices {
		s := &slices[i]
		moment := 0.0
		for j := f.Strips[f.Cells[s.Cell].strip].First; ; j++ {
			c := &f.Cells[j]
			top := c.Top.At(s.X) - s.Y
			if j == s.Cell {
				moment += c.Soil.Down * top * top / 2
				break
			}
			bottom := c.Bottom.At(s.X) - s.Y
			moment += c.Soil.Down * (top*top - bottom*bottom) / 2
		}
		s.Push += coefficient * s.Width * f.Cells[s.Cell].Soil.at(s.X, s.Y)
		s.Couple += coefficient * s.Width * moment
	}
}

// AddPulls applies a share of the active or of the passive supports' forces.
func AddPulls(slices []Slice, pulls []Pull, passive bool, share float64) {
	for _, p := range pulls {
		if p.Passive == passive {
			s := sliceAt(slices, p.At.X)
			s.AddPush(-share*p.Back, p.At.Y)
			s.Weight += share * p.Down
			s.Couple -= share * p.Down * (p.At.X - s.X)
		}
	}
}
