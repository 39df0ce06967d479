package remedy

import (
	"cmp"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Baker's (1952) rules for restraining structures. Forces are for a unit of the slope's width.

// PileShear is what one pile carries before it shears: its area × the allowed stress.
func PileShear(diameter, allowed float64) float64 { return math.Pi / 4 * diameter * diameter * allowed }

// PileFlow is what one pile holds before the soil flows past it: 2·s·h·d, for a soil of shear
// strength s that slides h deep.
func PileFlow(strength, depth, diameter float64) float64 { return 2 * strength * depth * diameter }

// ButtressArea is the section of rock whose friction on its base carries a force.
func ButtressArea(force, unitWeight, friction float64) float64 {
	return force / (unitWeight * math.Tan(friction*math.Pi/180))
}

// WallForce is target × ΣT − the resistance, both over the slices uphill of x, by the ordinary
// method: the ground downhill of a wall may move away from it.
func WallForce(r *solver.Result, x, target float64) (force float64) {
	uphill := math.Copysign(1, r.Head.X-r.Toe.X)
	for _, s := range r.Slices {
		sin, cos := math.Sincos(s.Angle * math.Pi / 180)
		normal := max(0, s.Weight*cos-s.Horizontal*sin-s.PorePressure*s.Length)
		share := min(max(uphill*(s.Base.X-x)/s.Width+0.5, 0), 1)
		force += share * (target*(s.Weight*sin+s.Horizontal*cos) - s.Cohesion*s.Length - normal*math.Tan(s.FrictionAngle*math.Pi/180))
	}
	return max(0, force)
}

// leastForce sizes a support by its force, up to a few times the weight of the whole face.
func (j *job) leastForce(build func(force float64) *site) *design {
	f := j.faces[0]
	weight := j.now.plan.Slope.Materials[j.materialAt(xy(f.sign*f.crest.X, f.crest.Y))].UnitWeight * max(j.now.worst().Result.Area, f.height()*f.height())
	return j.least(weight/32, 2*weight, build)
}

// row is a row of piles, as a share of the way from the toe to the crest and a multiple of the
// slide's depth.
type row struct{ share, reach float64 }

func (r row) on(f *face) (x, length float64) {
	from, to := f.toe.X, f.crest.X
	if to-from < f.height()/2 { // a steep face has no room, so the row goes behind it
		to = max(to, f.slide[len(f.slide)-1].X)
	}
	x = from + r.share*(to-from)
	return round(f.sign * x), round(r.reach * f.depthAt(x))
}

// A third of a pile lies under the slide, and more is tried for the deeper surfaces that it forces.
var reaches = []float64{1.5, 2.4, 4}

func (j *job) withPiles(r row, support v1alpha1.Support, wallAt *float64) *site {
	at := j.now.fork()
	for i, f := range j.faces {
		x, length := r.on(f)
		if wallAt != nil && i == 0 {
			x, length = *wallAt, round(r.reach*f.depthAt(f.sign**wallAt))
		}
		at.spec.Piles = append(at.spec.Piles, v1alpha1.Pile{X: x, Length: length, Support: support})
		at.quantities[pileItem] += length / support.Spacing
	}
	first := at.spec.Piles[len(at.spec.Piles)-len(j.faces)]
	at.quantities[pileItem] = round(at.quantities[pileItem])
	at.dimensions = map[string]float64{"x": first.X, "length": first.Length, "force": round(support.Capacity / support.Spacing)}
	return at
}

func unitRow(force float64) v1alpha1.Support {
	return v1alpha1.Support{Capacity: force, Spacing: 1, Action: string(solver.Passive)}
}

// Soil arches between piles up to about eight diameters apart, and they touch at one.
const widestPiles, closestPiles = 8, 1

func (j *job) piles() *design {
	best := j.nothing("no row of piles raises the factor")
	for _, share := range j.some(0.45, 0.25, 0.65) {
		for _, reach := range j.some(reaches...) {
			r := j.rowAt(share, reach)
			needed := j.leastForce(func(force float64) *site { return j.withPiles(r, unitRow(force), nil) })
			if force := needed.dimensions["force"]; force > 0 {
				if d := j.spacePiles(r, force); j.better(d, best) {
					best = d
				}
			}
		}
	}
	return best
}

// spacePiles turns a force into real piles, which neither shear nor let the soil past.
func (j *job) spacePiles(r row, force float64) *design {
	f := j.faces[0]
	x, length := r.on(f)
	depth := f.depthAt(f.sign * x)
	middle := xy(x, f.ground.At(f.sign*x)-depth/2)
	strength := j.now.verdict.Model.ShearStrength(middle)
	shear, flow := PileShear(j.PileDiameter, j.PileShear), PileFlow(strength, depth, j.PileDiameter)
	capacity := round(min(shear, flow))
	if capacity <= 0 {
		return j.nothing("the soil has no strength, and would flow past any pile")
	}
	spacing := min(math.Floor(100*capacity/force)/100, widestPiles*j.PileDiameter)
	at := j.withPiles(r, v1alpha1.Support{Capacity: capacity, Spacing: max(spacing, closestPiles*j.PileDiameter), Action: string(solver.Passive)}, nil)
	if spacing < closestPiles*j.PileDiameter {
		at.note("The piles needed cannot be built: %s calls for them %s %s apart, less than their diameter", j.force(force), words.Figure(capacity/force), j.units.Length())
		spacing = closestPiles * j.PileDiameter
	}
	at.dimensions["spacing"], at.dimensions["spacingByShear"], at.dimensions["spacingByFlow"] = spacing, round(shear/force), round(flow/force)
	at.description = fmt.Sprintf("sink %s piles at x = %.1f, %s long and %s apart (shear allows %s, soil flow %s)",
		j.length(j.PileDiameter), x, j.length(length), j.length(spacing), j.length(shear/force), j.length(flow/force))
	return j.judge(at)
}

// wall carries the greater of what a fresh search needs and what the ground uphill of it does alone.
func (j *job) wall() *design {
	worst, best := j.now.worst(), j.nothing("no force at that x raises the factor")
	// Whatever the method, the ordinary one gives slices on the same surface.
	sliced := worst.Result
	if len(sliced.Slices) == 0 {
		ordinary := worst.Analysis
		ordinary.Method, ordinary.Surface, ordinary.Wedge = solver.Ordinary, solver.Polyline(sliced.Surface), solver.WedgeOptions{}
		sliced, _ = j.now.verdict.Model.Analyze(j.ctx, ordinary)
	}
	var rows []row
	for i, share := range j.some(0.35, 0.15) {
		for _, reach := range j.some(reaches...) {
			if i == 0 || j.WallAt == nil {
				rows = append(rows, j.rowAt(share, reach))
			}
		}
	}
	for _, r := range rows {
		build := func(force float64) *site {
			at := j.withPiles(r, unitRow(force), j.WallAt)
			at.quantities = map[Item]float64{wallItem: force * float64(len(j.faces))}
			at.dimensions["buttressArea"] = round(ButtressArea(force, j.RockWeight, j.RockFriction))
			at.description = fmt.Sprintf("a wall or crib at x = %.1f must carry %s, from the ground to %s down", at.dimensions["x"], j.force(force), j.length(at.dimensions["length"]))
			return at
		}
		d := j.leastForce(build)
		if alone := math.Ceil(WallForce(&sliced, d.dimensions["x"], j.now.needOf(worst)*(1+j.aim))); len(d.quantities) > 0 && alone > d.dimensions["force"] {
			at := build(alone)
			if j.enough(d) {
				at.note("With the ground downhill of the wall left in place, %s would reach the target", j.force(d.dimensions["force"]))
			}
			at.note("This force holds the ground uphill of the wall by itself, as the ground downhill may move away")
			if stronger := j.judge(at); stronger.margin >= min(d.margin, j.aim) {
				d = stronger
			}
		}
		if j.better(d, best) {
			best = d
		}
		if j.enough(best) {
			break
		}
	}
	return best
}

// Anchors stand in rows about 4 m apart up the face, and are grouted over 6 m.
const rowHeight, bondMetres = 4, 6

// anchorDip is 20°, or 10° in a steep face, whose slide a steeper anchor would pull down.
func (f *face) anchorDip() float64 {
	if f.crest.X-f.toe.X < f.height()/2 {
		return 10 * math.Pi / 180
	}
	return 20 * math.Pi / 180
}

func (j *job) anchors() *design {
	rows := min(max(math.Round(j.faces[0].height()/j.metres(rowHeight)), 1), 8)
	best := j.anchorsIn(rows)
	if !j.enough(best) && !j.costly() { // the face may fail between the rows
		if closer := j.anchorsIn(2 * rows); j.better(closer, best) {
			return closer
		}
	}
	return best
}

func (j *job) anchorsIn(rows float64) *design {
	best := j.nothing("no anchors raise the factor")
	// Closer bonds weaken each other, and wider plates leave the face between them unheld.
	closest, widest := round(j.metres(1.2)), round(j.metres(6))
	for _, reach := range j.some(1, 1.5, 2.3) {
		d := j.leastForce(func(force float64) *site { return j.withAnchors(rows, reach, force/rows, 1) })
		force := d.dimensions["force"]
		if force == 0 {
			continue
		}
		spacing := min(math.Floor(100*j.AnchorCapacity*rows/force)/100, widest)
		at := j.withAnchors(rows, reach, min(j.AnchorCapacity, math.Ceil(force/rows*max(spacing, closest))), max(spacing, closest))
		if spacing < closest {
			at.note("The anchors needed cannot be built: %s calls for them %s apart; give a greater --anchor-capacity", j.force(force), j.length(spacing))
		}
		if d = j.judge(at); j.better(d, best) {
			best = d
		}
	}
	return best
}

func (j *job) withAnchors(rows, reach, capacity, spacing float64) *site {
	at, longest := j.now.fork(), 0.0
	for _, f := range j.faces {
		xAt := func(share float64) float64 { return round(f.sign * f.xAt(f.toe.Y+f.height()*share)) }
		foot := 0.0
		if !j.free(xAt(0.5 / rows)) {
			foot = j.freeShare(0.5/rows, xAt)
		}
		for i := range int(rows) {
			y := f.toe.Y + f.height()*j.freeShare(foot+(1-foot)*(float64(i)+0.5)/rows, xAt)
			head, behind := xy(f.xAt(y), y), 0.0
			// The free length runs to where the tendon leaves the slide.
			for step := f.height() / 50; head.X+behind < f.slide[len(f.slide)-1].X && y-behind*math.Tan(f.anchorDip()) > f.slide.At(head.X+behind); {
				behind += step
			}
			length := reach*max(behind/math.Cos(f.anchorDip()), f.height()/2) + j.metres(bondMetres)
			end := xy(head.X+length*math.Cos(f.anchorDip()), y-length*math.Sin(f.anchorDip()))
			at.spec.Anchors = append(at.spec.Anchors, v1alpha1.Anchor{
				Head: v1alpha1.Point{round(f.sign * head.X), round(y)}, End: v1alpha1.Point{round(f.sign * end.X), round(end.Y)}, BondLength: round(j.metres(bondMetres)),
				Support: v1alpha1.Support{Capacity: round(capacity), Spacing: spacing, Action: string(solver.Active)},
			})
			at.quantities[anchorItem], longest = round(at.quantities[anchorItem]+length/spacing), max(longest, length)
		}
	}
	return at.describe(map[string]float64{"rows": rows, "length": longest, "spacing": spacing, "capacity": capacity, "force": rows * capacity / spacing},
		"stress anchors to %s %s each, %s apart and up to %s long; rows: %g", words.Figure(capacity), j.units.Force(), j.length(spacing), j.length(longest), rows)
}

// bolts adds to the force on each rock wedge that needs it. It is for a whole wedge, not a unit of width.
func (j *job) bolts() *design {
	worst := j.now.worst()
	rock := worst.Result.Rock
	return j.least(rock.Weight/64, 2*rock.Weight, func(force float64) *site {
		at := j.now.fork()
		for i, o := range j.now.verdict.Outcomes {
			if o.Result.Rock != nil && o.Factor() < j.now.needOf(&o) {
				joints := at.spec.Analyses[i].Surface.Joints
				joints.Bolt = cmp.Or(joints.Bolt, &v1alpha1.Bolt{Trend: new(math.Mod(math.Round(o.Result.Rock.Trend)+180, 360))})
				joints.Bolt.Force += force
			}
		}
		count := math.Ceil(force / j.AnchorCapacity)
		at.quantities[anchorItem] = round(count * (worst.Result.Length/3 + j.metres(bondMetres)))
		return at.describe(map[string]float64{"force": force, "count": count}, "bolt the wedge with %s %s more in all: %g anchors", words.Figure(force), j.units.Force(), count)
	})
}
