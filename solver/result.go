package solver

import (
	"fmt"
	"math"
)

// Result is the answer of one analysis.
type Result struct {
	Method Method
	// Factor is the factor of safety: 0 with no strength, and +Inf when nothing drives a slide.
	Factor float64
	// Surface is the base of the sliding mass. It is empty when a search finds nothing driven.
	Surface Line
	// Toe and Head are the surface's lower and upper ends. With Cracked, Head is the foot of a
	// vertical crack that rises to the ground.
	Toe, Head Point
	Cracked   bool
	// Circle is set when the surface is one, but for where it runs along bedrock.
	Circle *Circle

	// Area is that of the sliding mass. Length is the chord from toe to crown, and Depth the
	// greatest thickness at right angles to it.
	Area, Length, Depth float64

	// Lambda scales the shear between slices in Spencer's and Morgenstern and Price's methods.
	Lambda float64
	// Correction is the f₀ of JanbuCorrected.
	Correction float64
	// Slices run from the toe to the head. Mechanism takes their place for Wedge.
	Slices    []Slice
	Mechanism *Mechanism
	// Body is set by the methods by columns, with Factor2D: the factor of the same circle or the
	// same search in the section through the body's middle, or 0 if that has none.
	Body     *Body
	Factor2D float64
	// Rock is set for joints that free a wedge. Its surface is the line in which they cross.
	Rock *Rock
	// Chart is set by LogSpiral and FrictionCircle. LogSpiral also sets Spiral, and Frohlich's
	// factor if there is one.
	Chart    *Chart
	Spiral   *Spiral
	Frohlich float64

	Warnings []Warning
	// UnsolvedFactor is set, with a warning, when a search met circles on which the method has no
	// solution and Bishop's gives clearly less than Factor. It is the least that Bishop's gave.
	UnsolvedFactor float64
	// SurfacesTried counts the surfaces that a search cut into slices or blocks.
	SurfacesTried int

	placed placed
}

// Class is the kind of a slide, by its depth ÷ length.
type Class string

// The classes, after Skempton and Hutchinson (1969).
const (
	Translational Class = "Translational" // under 0.10
	Intermediate  Class = "Intermediate"
	Rotational    Class = "Rotational" // from 0.15
)

// DepthRatio returns depth ÷ length, or 0 with no surface.
func (r Result) DepthRatio() float64 {
	if r.Length == 0 {
		return 0
	}
	return r.Depth / r.Length
}

// Class returns the kind of the slide.
func (r Result) Class() Class {
	switch ratio := r.DepthRatio(); {
	case ratio < 0.10:
		return Translational
	case ratio < 0.15:
		return Intermediate
	}
	return Rotational
}

// Slice holds the forces on one slice, for a check by hand.
type Slice struct {
	// Base is the middle of the base. Angle, in degrees, is positive where it rises to the head.
	Base                 Point
	Width, Length, Angle float64
	Material             string
	// Weight is every vertical load and Horizontal every horizontal one, positive downhill.
	Weight, Horizontal      float64
	PorePressure            float64
	Cohesion, FrictionAngle float64
	// Normal is the effective normal force on the base and Shear the shear that it mobilises.
	Normal, Shear float64
	// MAlpha is cos(α − θ) + sin(α − θ)·tan φ / F, θ being the inclination of the side forces.
	MAlpha float64
	// SideNormal and SideShear act on the slice's uphill side; compression is positive.
	SideNormal, SideShear float64
}

// Warning is something that an engineer should know before trusting a result.
type Warning struct {
	Kind    WarningKind
	Message string
}

// WarningKind names a kind of warning.
type WarningKind string

// The kinds of warning.
const (
	NoDrive      WarningKind = "NoDrive"      // nothing drives a slide
	SmallMAlpha  WarningKind = "SmallMAlpha"  // the toe rises too steeply for its friction
	Tension      WarningKind = "Tension"      // slices pull on each other
	Uplift       WarningKind = "Uplift"       // water lifts the ground
	SearchLimit  WarningKind = "SearchLimit"  // the minimum touches a limit of the search or the section
	ShallowSlide WarningKind = "ShallowSlide" // the critical slide is a ravelling of the face
	OpenCrack    WarningKind = "OpenCrack"    // the surface ends vertically under the ground
	Unsolved     WarningKind = "Unsolved"     // see [Result.UnsolvedFactor]
	NoSideForces WarningKind = "NoSideForces" // Hovland's method in frictional soil
	Misfit       WarningKind = "Misfit"       // a rock wedge lies far from the section's ground
)

func (r *Result) warn(kind WarningKind, format string, args ...any) {
	r.Warnings = append(r.Warnings, Warning{kind, fmt.Sprintf(format, args...)})
}

func undriven(method Method) Result {
	r := Result{Method: method, Factor: math.Inf(1)}
	r.warn(NoDrive, "nothing drives a slide, so the factor of safety has no upper bound")
	return r
}

// conclude solves the surface in place and describes it in the user's coordinates.
func (t *trial) conclude(field string) (Result, error) {
	factor, end := t.solve()
	if end != solved {
		return Result{}, end.err(field)
	}
	r := Result{Method: t.Method, Factor: factor}
	if math.IsInf(factor, 1) {
		r = undriven(t.Method)
	}
	r.placed = t
	t.describeMass(&r)
	switch t.Method {
	case Wedge:
		r.Mechanism = t.describeBlocks()
	case Bishop3D, Hovland:
		t.describeBody(&r)
	case LogSpiral:
		t.describeSpiral(&r)
	case FrictionCircle:
	default:
		t.describeWorking(&r)
	}
	return r, nil
}

func (t *trial) describeWorking(r *Result) {
	factor := r.Factor
	if t.Method == JanbuCorrected {
		r.Correction = t.correction
		factor /= t.correction
	}
	if t.Method.rigorous() {
		r.Lambda = t.lambda
	}
	r.Slices = t.describeSlices(factor)
	t.warnOfSlices(r)
}

func (t *trial) describeMass(r *Result) {
	toe, head := t.base[0], t.base.last()
	r.Surface, r.Toe, r.Head, r.Cracked = t.worldLine(straighten(t.base)), t.world(toe), t.world(head), t.cracked
	if t.circular {
		r.Circle = &Circle{t.world(t.centre), t.radius}
	}
	r.Area = t.area()
	if t.cracked {
		if t.crack.Depth == 0 {
			r.warn(OpenCrack, "the surface ends vertically at x = %.4g, and is taken as an open crack from there up", r.Head.X)
		}
		head.Y = t.ground.At(head.X - 20*t.tolerance)
	}
	r.Length = toe.distance(head)
	r.Depth = t.deepest(t.base) * (head.X - toe.X) / r.Length
}

// area is that of the mass above the surface in place.
func (t *trial) area() (total float64) {
	t.walkDepths(t.base, func(_ int, x0, depth0, x1, depth1 float64) bool {
		total += (x1 - x0) * (depth0 + depth1) / 2
		return true
	})
	return total
}

// describeSlices works out each slice's forces at the factor found.
func (t *trial) describeSlices(factor float64) []Slice {
	factor = clamp(factor, 1e-9, 1e12)
	out := make([]Slice, len(t.slices))
	var side, sideShear float64
	for i := range t.slices {
		s := &t.slices[i]
		cos, length := s.cos(), s.length()
		incline := 0.0
		if t.Method.rigorous() {
			incline = t.lambda * t.sideShape(s.x+s.width/2)
		}
		inverse := 1 / (factor + s.rise*s.tanPhi)
		perShear := (s.tanPhi - factor*s.rise) * inverse
		side = (side + s.strength()*inverse/(cos*cos) - s.weight*s.rise - s.push - sideShear*perShear) / (1 - incline*perShear)
		added := incline*side - sideShear
		sideShear += added
		shear := (s.strength() + added*s.tanPhi) * inverse / cos
		normal := (s.weight+added)/cos - shear*s.rise - s.pore*length
		if t.Method == Ordinary {
			normal = (s.weight-s.push*s.rise)*cos - s.pore*length
			shear, side = (s.cohesion*length+normal*s.tanPhi)/factor, 0
		}
		out[i] = Slice{
			Base: t.world(Point{s.x, s.y}), Width: s.width, Length: length, Angle: math.Atan(s.rise) / degree,
			Material: t.materials[t.cells[s.cell].material].Name, Weight: s.weight, Horizontal: s.push,
			PorePressure: s.pore, Cohesion: s.cohesion, FrictionAngle: t.materials[t.cells[s.cell].material].FrictionAngle,
			Normal: normal, Shear: shear, MAlpha: s.mAlpha(factor, incline), SideNormal: side, SideShear: sideShear,
		}
	}
	return out
}

// leastMAlpha is the value under which a base's normal force is not to be trusted (Whitman and
// Bailey 1967).
const leastMAlpha = 0.2

// mAlpha takes the side forces' inclination as its tangent.
func (s *slice) mAlpha(factor, incline float64) float64 {
	return (1 + s.rise*incline + (s.rise-incline)*s.tanPhi/factor) / math.Sqrt((1+s.rise*s.rise)*(1+incline*incline))
}

func (t *trial) warnOfSlices(r *Result) {
	if r.Factor == 0 || math.IsInf(r.Factor, 1) {
		return
	}
	var least, pulled, lifted *Slice
	largest := 0.0
	for i := range r.Slices {
		s := &r.Slices[i]
		if s.Angle < 0 && (least == nil || s.MAlpha < least.MAlpha) {
			least = s
		}
		if pulled == nil || s.SideNormal < pulled.SideNormal {
			pulled = s
		}
		if s.PorePressure*s.Width > s.Weight*1.001 {
			lifted = s
		}
		largest = math.Max(largest, s.SideNormal)
	}
	if t.Method != Ordinary && least != nil && least.MAlpha < leastMAlpha {
		r.warn(SmallMAlpha, "m-alpha falls to %.2f at x = %.4g: the toe rises too steeply for its friction, and the factor may be too high", least.MAlpha, least.Base.X)
	}
	// Bishop's side forces do not close at the head, so their sign there means nothing.
	if t.Method != Bishop && pulled.SideNormal < -0.05*largest-1e-6*pulled.Weight {
		r.warn(Tension, "slices pull on each other near x = %.4g, which soil cannot do; consider a tension crack", pulled.Base.X)
	}
	if lifted != nil {
		r.warn(Uplift, "the pore pressure exceeds the overburden near x = %.4g: the ground may heave", lifted.Base.X)
	}
}
