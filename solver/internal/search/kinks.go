package search

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// freeTurn, in radians, is what one vertex of a polyline may stand for of a curve.
const freeTurn = 0.2

// sharpness says by how many radians a surface turns too fast from going down to going up. One soil can
// do that only in a fan about a point at its top, whose radius is the depth (Prandtl 1921). Slices would do
// it at a V for nothing, since they need not shear past each other. A thin seam does turn a surface sharply.
func (d *Side) sharpness(line geom.Line) (excess float64) {
	bottom := 0
	for bottom+1 < len(line) && line[bottom+1].Y < line[bottom].Y {
		bottom++
	}
	if bottom == 0 || bottom == len(line)-1 {
		return 0
	}
	depth := d.Ground.At(line[bottom].X) - line[bottom].Y
	weight := geom.Clamp(2*d.SoilOver(line[bottom])/depth-0.5, 0, 1)
	for _, load := range d.Surcharges {
		// A load sets the shape in so far as it outweighs the soil, and its edge is over the turn.
		share := min(1, load.Pressure/(depth*d.CellAt(line[bottom]).Soil.Down), 2-math.Abs(load.From-line[bottom].X)/depth)
		if share > 0 && weight > 0 {
			excess = max(excess, share*fanExcess(line, widerFan*depth))
		}
	}
	angle := func(i int) float64 { return math.Atan((line[i+1].Y - line[i].Y) / (line[i+1].X - line[i].X)) }
	for i, before := bottom, 0.0; i > 0 && before < 2*depth && weight > 0; i-- {
		down, way := -angle(i-1), before
		for j := bottom; j+1 < len(line) && way < 2*depth; j++ {
			// A surface that only levels out, and then climbs, is a block's.
			up := angle(j)
			excess = max(excess, min(down+up, 4*min(down, up))-freeTurn-way/depth)
			way += line[j].Distance(line[j+1])
		}
		before += line[i].Distance(line[i-1])
	}
	return weight * excess
}

// On Prandtl's own surface Spencer's method gives 4.86 c for the exact 5.14 c. widerFan is the fan, as a
// multiple of the depth, at which it comes within 2% of the exact value. It is a calibration.
const widerFan = 1.75

// fanExcess holds every part of a surface under a load's edge to the fan's radius.
func fanExcess(line geom.Line, radius float64) (excess float64) {
	var angle, least float64
	for i := 1; i < len(line); i++ {
		next := math.Atan((line[i].Y - line[i-1].Y) / (line[i].X - line[i-1].X))
		if i > 1 {
			// least is how far the vertices before have turned beyond their allowance.
			least = max(0, least-line[i-2].Distance(line[i-1])/radius) + next - angle
			excess = max(excess, least-freeTurn)
		}
		angle = next
	}
	return excess
}

// smallness is the share by which a surface under a load is shorter than a slide could be. With no weight
// of its own to hold it, the very edge of any load yields first, and that is no slide.
func (d *Side) smallness(line geom.Line) (share float64) {
	for _, load := range d.Surcharges {
		if head := line.Last().X; head > load.From && head < load.To {
			least := d.leastLoaded(load.To - load.From)
			length := head - line[0].X
			share = max(share, 1-length/(3*least), min(1-(head-load.From)/least, 1-length/(8*least)))
		}
	}
	return share
}

// leastLoaded is how much of a load's width the smallest slide under its edge takes.
func (d *Side) leastLoaded(width float64) float64 { return min(width/6, d.Relief/18) }
