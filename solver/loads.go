package solver

import (
	"math"
	"sort"
)

// addWater gives the slices above base the pore pressures that are no plane, and the horizontal
// force of standing water.
func (f *frame) addWater(slices []slice, base Line) {
	if f.profiled {
		for i := range slices {
			s := &slices[i]
			s.pore = f.porePressure(&f.cells[s.cell], Point{s.x, s.y})
		}
	}
	if len(f.flooded) == 0 {
		return
	}
	for i := range slices {
		s := &slices[i]
		strip := &f.strips[f.cells[s.cell].strip]
		s.addPush(-f.waterWeight*strip.water.at(s.x)*s.width*strip.ground.slope, strip.ground.at(s.x))
	}
	f.pressFaces(slices, base)
}

// pressFaces adds the force of standing water on the vertical faces above base.
func (f *frame) pressFaces(slices []slice, base Line) {
	from, to, hair := base[0].X, base.last().X, 20*f.tolerance
	for i := max(1, f.ground.after(from-hair)); i < len(f.ground) && f.ground[i].X <= to+hair; i++ {
		p, q := f.ground[i-1], f.ground[i]
		if p.X != q.X {
			continue
		}
		inward := math.Copysign(hair, q.Y-p.Y)
		if inside := p.X + inward; inside > from && inside < to {
			force, y := f.thrust(f.skyline.At(p.X-inward), max(min(p.Y, q.Y), base.At(inside)), max(p.Y, q.Y))
			sliceAt(slices, inside).addPush(-math.Copysign(force, inward), y)
		}
	}
}

// thrust returns the force of water that stands at level on a wall from foot to top, and the
// elevation at which it acts.
func (f *frame) thrust(level, foot, top float64) (force, y float64) {
	top = math.Min(top, level)
	if top <= foot {
		return 0, foot
	}
	atFoot, atTop := level-foot, level-top
	return f.waterWeight * (atFoot + atTop) / 2 * (top - foot), foot + (top-foot)*(atFoot+2*atTop)/(3*(atFoot+atTop))
}

// crackWater returns the thrust in an open crack that rises from foot to the ground.
func (f *frame) crackWater(foot Point) (force, y float64) {
	x := foot.X - 20*f.tolerance
	top, level := f.ground.At(x), foot.Y
	switch {
	case f.floodedAt(x):
		level = f.skyline.At(x)
	case f.crack.WaterFill != nil:
		level += *f.crack.WaterFill * (top - foot.Y)
	case f.table.line != nil:
		level = math.Min(top, f.table.line.At(x))
	}
	return f.thrust(level, foot.Y, top)
}

func sliceAt(slices []slice, x float64) *slice {
	return &slices[sort.Search(len(slices)-1, func(i int) bool { return slices[i].x+slices[i].width/2 >= x })]
}

// balanceSideWater counts the still water's pressure on the sides of submerged slices as a known
// load. Those forces cancel over the mass, but a method that neglects or inclines the forces
// between slices would otherwise make the factor depend on how deep the water is.
func (f *frame) balanceSideWater(slices []slice) {
	owed := 0.0
	for i := range slices {
		s := &slices[i]
		strip := &f.strips[f.cells[s.cell].strip]
		change := -owed
		if depth := strip.water.at(s.x); depth > 0 && i < len(slices)-1 {
			change = -f.waterWeight*(depth+strip.ground.at(s.x)-s.y)*s.width*s.rise - s.push
		}
		owed += change
		s.addPush(change, 0)
	}
}

// addSeismic pushes each slice downhill with a share of its soil's weight, at the soil's centroid.
func (f *frame) addSeismic(slices []slice, coefficient float64) {
	for i := range slices {
		s := &slices[i]
		moment := 0.0
		for j := f.strips[f.cells[s.cell].strip].first; ; j++ {
			c := &f.cells[j]
			top := c.top.at(s.x) - s.y
			if j == s.cell {
				moment += c.soil.down * top * top / 2
				break
			}
			bottom := c.bottom.at(s.x) - s.y
			moment += c.soil.down * (top*top - bottom*bottom) / 2
		}
		s.push += coefficient * s.width * f.cells[s.cell].soil.at(s.x, s.y)
		s.couple += coefficient * s.width * moment
	}
}

// addPulls applies a share of the active or of the passive supports' forces.
func addPulls(slices []slice, pulls []pull, passive bool, share float64) {
	for _, p := range pulls {
		if p.passive == passive {
			s := sliceAt(slices, p.at.X)
			s.addPush(-share*p.back, p.at.Y)
			s.weight += share * p.down
			s.couple -= share * p.down * (p.at.X - s.x)
		}
	}
}
