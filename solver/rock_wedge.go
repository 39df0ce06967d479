package solver

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// Plane is given as geologists give it: its dip, and the bearing of that dip from north, in degrees.
type Plane struct{ Dip, Direction float64 }

// Joint is a plane on which rock may slide. Material gives its strength, and defaults to the rock's.
type Joint struct {
	Plane
	Material string
}

// Bolt is a stressed force on a wedge, along a line that plunges towards a bearing, in degrees. A
// nil Trend points straight into the face.
type Bolt struct {
	Force, Plunge float64
	Trend         *float64
}

// Joints is a wedge of rock that two joints cut from a face and the ground above it (Hoek, Bray and
// Boyd 1973). The section is taken to run down the face's dip, and gives the rock and its water.
type Joints struct {
	A, B      Joint
	Face, Top Plane
	// Height is the rise of the line in which the joints cross, from the face to the top.
	Height float64
	// Toe is where that line leaves the face, in the section. Nil is the foot of its face.
	Toe *Point
	// WaterPressure is the least mean pressure on both joints, whatever the section's water gives.
	WaterPressure float64
	Bolt          Bolt
}

// Sliding is how a rock wedge would move.
type Sliding string

// The ways.
const (
	OnBothJoints Sliding = "BothJoints"
	OnJointA     Sliding = "JointA"
	OnJointB     Sliding = "JointB"
	LiftOff      Sliding = "LiftOff"
	// Held means that the forces push the wedge into the slope.
	Held Sliding = "Held"
)

// Rock is the working of a rock wedge. Its pairs are for the joints A and B.
type Rock struct {
	Sliding Sliding
	// Plunge and Trend are those of the line in which the joints cross, in degrees.
	Plunge, Trend  float64
	Volume, Weight float64
	// WaterPressure is the mean on each joint, and Normals are the effective forces on them.
	WaterPressure  float64
	Areas, Normals [2]float64
	// Corners are the toe, the crest at A, the apex and the crest at B, in plan as a [Body]'s outline.
	Corners [4]Point
}

// Vectors have X east, Y north and Z up, with the wedge's toe at the origin.

func bearing(trend, plunge float64) r3.Vec {
	return r3.Vec{X: math.Cos(plunge*geom.Degree) * math.Sin(trend*geom.Degree), Y: math.Cos(plunge*geom.Degree) * math.Cos(trend*geom.Degree), Z: -math.Sin(plunge * geom.Degree)}
}

func (p Plane) normal() r3.Vec { return bearing(p.Direction, p.Dip-90) }

func (j Joints) check(c *checker, m *Model, a Analysis) {
	const at = "surface.joints."
	f := m.hill.Frames[0]
	if a.Method != RockWedge && a.Method != Hovland {
		c.fail("surface.joints", "cut a rigid wedge; use the method RockWedge")
	}
	for i, p := range []Plane{j.A.Plane, j.B.Plane, j.Face, j.Top} {
		name := at + [...]string{"a", "b", "face", "top"}[i]
		c.within(path{}, name+".dip", p.Dip, 0, 90)
		c.within(path{}, name+".direction", p.Direction, 0, 360)
	}
	for i, joint := range []Joint{j.A, j.B} {
		if joint.Material != "" {
			c.knownMaterial(at+"ab"[i:i+1]+".material", m.materials, joint.Material)
		}
	}
	c.positive(path{}, at+"height", j.Height)
	c.nonNegative(path{}, at+"waterPressure", j.WaterPressure)
	c.within(path{}, at+"bolt.force", j.Bolt.Force, 0, 1e12)
	c.within(path{}, at+"bolt.plunge", j.Bolt.Plunge, -90, 90)
	if j.Bolt.Trend != nil {
		c.within(path{}, at+"bolt.trend", *j.Bolt.Trend, 0, 360)
	}
	if ground := worldLine(f, f.Ground); j.Toe != nil {
		c.within(path{}, at+"toe", j.Toe.X, ground[0].X, ground.last().X)
		c.within(path{}, at+"toe", j.Toe.Y, f.Origin.Y, max(ground.At(j.Toe.X-f.EndSlack()), ground.At(j.Toe.X+f.EndSlack()))+f.EndSlack())
	}
	if c.err == nil {
		j.checkPlaced(c, m, a)
	}
}

func (j Joints) checkPlaced(c *checker, m *Model, a Analysis) {
	t, err := j.place(m.on(m.hill.Clone()), a)
	if c.err = err; err != nil || t.Frame == nil {
		return
	}
	t.resolve(m.materials)
	for i, law := range t.laws {
		if law.Model != nil && (law.Model.Bedding != nil || law.Model.Undrained != nil) {
			c.fail("surface.joints."+"ab"[i:i+1]+".material", "a joint has no bedding and is drained; name a material with a cohesion and a frictionAngle, or with a curve such as bartonBandis")
		}
	}
}

// rockTrial is a wedge in the frame in which it slides to the left.
type rockTrial struct {
	*section.Frame
	Joints
	Rock
	a     Analysis
	model *Model
	// line points down the joints' crossing. inward are the joints' normals into the wedge.
	line   r3.Vec
	inward [2]r3.Vec
	// toe and apex are the ends of that line in the section; shares, the wedge's over each joint.
	toe, apex geom.Point
	shares    [2]float64
	laws      [2]*strength.Law
}

// place returns nil for joints that free no wedge (Markland 1972).
func (j Joints) place(m *Model, a Analysis) (*rockTrial, error) {
	joints, face, top := [2]r3.Vec{j.A.normal(), j.B.normal()}, j.Face.normal(), j.Top.normal()
	line := r3.Cross(joints[0], joints[1])
	if r3.Norm(line) < 1e-3 {
		return nil, invalid("surface.joints", "a and b are parallel, so they cut no wedge; for one plane use the method Wedge")
	}
	out := bearing(j.Face.Direction, 0)
	if line = r3.Unit(line); line.Z > 1e-9 || (line.Z > -1e-9 && r3.Dot(line, out) < 0) {
		line = r3.Scale(-1, line)
	}
	t := &rockTrial{Joints: j, a: a, model: m, line: line}
	t.Plunge, t.Trend = math.Asin(-line.Z)/geom.Degree, math.Mod(math.Atan2(line.X, line.Y)/geom.Degree+360, 360)
	if r3.Dot(line, face) <= 1e-9 {
		return t, nil
	}
	if r3.Dot(line, top) >= -1e-6 || line.Z > -1e-6 {
		return nil, invalid("surface.joints", "their crossing plunges %.1f°, no steeper than the top, and never meets it; give a flatter top, to stand for the crest farther back", t.Plunge)
	}
	apex := r3.Scale(j.Height/line.Z, line)
	var crest [2]r3.Vec
	for i, n := range joints {
		trace := r3.Cross(n, face)
		if math.Abs(r3.Dot(trace, top)) < 1e-4 {
			return nil, invalid("surface.joints."+"ab"[i:i+1], "runs along the crest, so the wedge has no end; for one plane use the method Wedge")
		}
		crest[i] = r3.Scale(r3.Dot(apex, top)/r3.Dot(trace, top), trace)
	}
	t.Volume = math.Abs(r3.Dot(apex, r3.Cross(crest[0], crest[1]))) / 6
	for i, n := range joints {
		t.inward[i] = r3.Scale(math.Copysign(1, r3.Dot(n, crest[1-i])), n)
		t.Areas[i] = r3.Norm(r3.Cross(apex, crest[i])) / 2
		t.shares[i] = t.Areas[i] * t.inward[i].Z
	}
	t.shares[0], t.shares[1] = t.shares[0]/(t.shares[0]+t.shares[1]), t.shares[1]/(t.shares[0]+t.shares[1])
	t.Frame, t.toe = m.faceAt(j.Toe, j.Face.Dip)
	t.apex = geom.Pt(t.toe.X-r3.Dot(apex, out), t.toe.Y+j.Height)
	for i, corner := range []r3.Vec{{}, crest[0], apex, crest[1]} {
		t.Corners[i] = Point{world(t.Frame, geom.Point{X: t.toe.X - r3.Dot(corner, out)}).X, t.Sign * r3.Dot(corner, bearing(j.Face.Direction+90, 0))}
	}
	return t, nil
}

// faceAt returns the frame in which the ground rises from a toe, and the toe in it. With none given,
// it is the corner from which the ground rises most within the run of a face of that dip.
func (m *Model) faceAt(given *Point, dip float64) (best *section.Frame, toe geom.Point) {
	most := math.Inf(-1)
	for _, f := range m.hill.Frames {
		corners, run := f.Ground, f.Relief*geom.Clamp(1/math.Tan(dip*geom.Degree), 0.2, 5)
		if given != nil {
			corners = geom.Line{f.Local(geom.Point(*given))}
		}
		for _, p := range corners {
			if rise := f.Ground.At(p.X+run) + f.Ground.At(p.X+run/4) - 2*p.Y; rise > most {
				best, toe, most = f, p, rise
			}
		}
	}
	return best, toe
}

// meanPressure spreads the pressure along the crossing to nothing at each joint's outer corner. It
// is never under a third of the peak, which is Hoek's pyramid.
func (t *rockTrial) meanPressure() float64 {
	const steps = 64
	peak, total := 0.0, 0.0
	for i := 1.0; i < steps; i++ {
		if p := t.toe.Toward(t.apex, i/steps); p.X < t.Right && p.Y <= t.Ground.At(p.X) {
			u := t.PorePressure(t.CellAt(p), p)
			peak, total = max(peak, u), total+u
		}
	}
	return max(t.Joints.WaterPressure, peak/3, 2*total/steps/3)
}

func (t *rockTrial) resolve(materials []Material) (float64, section.Outcome) {
	t.Reweigh(t.model.soils(materials, &t.a))
	return t.solve(), section.Solved
}

func (t *rockTrial) solve() float64 {
	middle := t.toe.Toward(t.apex, 0.5)
	cell := t.CellAt(geom.Pt(min(middle.X, t.Right), min(middle.Y, t.Ground.At(middle.X))))
	t.Weight, t.Rock.WaterPressure = t.Volume*cell.Soil.Down*max(1, t.a.Design.loads(t.a.weightHelps).Permanent), t.meanPressure()
	bolted := t.Face.Direction + 180
	if t.Bolt.Trend != nil {
		bolted = *t.Bolt.Trend
	}
	load := r3.Add(r3.Vec{Z: -t.Weight}, r3.Scale(t.Bolt.Force, bearing(bolted, t.Bolt.Plunge)))
	for i, joint := range []Joint{t.A, t.B} {
		if t.laws[i] = &cell.Law; joint.Material != "" {
			t.laws[i] = &t.Materials[materialIndex(t.model.materials, joint.Material)].Strength
		}
	}
	// An earthquake may push along the crossing or down either joint, and the worst counts.
	least, working := math.Inf(1), t.Rock
	for i, trend := range []float64{t.Trend, t.A.Direction, t.B.Direction} {
		if factor := t.balance(r3.Add(load, r3.Scale(t.a.Seismic*t.Weight, bearing(trend, 0)))); i == 0 || factor < least {
			least, working = factor, t.Rock
		}
	}
	t.Rock = working
	return least
}

// balance finds on which joints a load presses the wedge (Goodman and Shi 1985), and returns their
// strength ÷ the force along them.
func (t *rockTrial) balance(load r3.Vec) float64 {
	n, water := t.inward, [2]float64{t.Rock.WaterPressure * t.Areas[0], t.Rock.WaterPressure * t.Areas[1]}
	whole := r3.Add(load, r3.Add(r3.Scale(water[0], n[0]), r3.Scale(water[1], n[1])))
	pressing, between := [2]float64{-r3.Dot(whole, n[0]), -r3.Dot(whole, n[1])}, r3.Dot(n[0], n[1])
	drive := r3.Dot(whole, t.line)
	t.Sliding = OnBothJoints
	for i := range n {
		if t.Normals[i] = (pressing[i] - between*pressing[1-i]) / (1 - between*between); t.a.Method == Hovland {
			t.Normals[i] = max(0, -t.shares[i]*r3.Dot(load, n[i])-water[i])
		}
	}
	for i, alone := range []Sliding{OnJointA, OnJointB} {
		if t.Normals[1-i] < 0 && pressing[i] > 0 {
			t.Sliding, t.Normals[i], t.Normals[1-i] = alone, pressing[i], 0
			return t.resistance(i) / r3.Norm(r3.Add(whole, r3.Scale(pressing[i], n[i])))
		}
	}
	switch {
	case t.Normals[0] < 0 || t.Normals[1] < 0:
		t.Sliding, t.Normals = LiftOff, [2]float64{}
		return 0
	case drive <= method.Negligible*t.Weight:
		t.Sliding = Held
		return math.Inf(1)
	}
	return (t.resistance(0) + t.resistance(1)) / drive
}

// resistance is a joint's strength at its mean stress, with no gain for depth.
func (t *rockTrial) resistance(joint int) float64 {
	return t.Areas[joint] * t.laws[joint].Shear(&strength.Base{Y: math.Inf(1)}, t.Normals[joint]/t.Areas[joint])
}

func (j Joints) analyze(_ context.Context, m *Model, a Analysis) (Result, error) {
	t, err := j.place(m, a)
	if err != nil {
		return Result{}, err
	}
	r := Result{Method: a.Method, Factor: math.Inf(1)}
	if t.Frame == nil {
		r.warn(NoDrive, "the joints cross in a line that plunges %.1f° towards %03.0f° and does not come out of the face, so they free no wedge", t.Plunge, t.Trend)
		return r, nil
	}
	r.Factor, r.placed = t.solve(), t
	r.Rock, r.Surface, r.Toe, r.Head = new(t.Rock), worldLine(t.Frame, geom.Line{t.toe, t.apex}), world(t.Frame, t.toe), world(t.Frame, t.apex)
	r.Length = t.toe.Distance(t.apex)
	if t.Sliding == LiftOff {
		r.warn(Uplift, "water or the earthquake lifts the wedge off both joints")
	}
	if math.Abs(t.Ground.At(t.apex.X)-t.apex.Y) > 0.25*j.Height {
		r.warn(Misfit, "the wedge's apex at [%.4g, %.4g] is far from the section's ground, so the section's water may not be the wedge's; check toe and height", r.Head.X, r.Head.Y)
	}
	if a.Method == Hovland {
		r.warn(NoSideForces, "%s", hovlandWarning+"; RockWedge gives the answer")
	}
	return r, nil
}
