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
	// Stages are the three factors of a [Drawdown]. Factor is the lesser of the last two.
	Stages []float64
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
	Weight, Horizontal float64
	PorePressure       float64
	// Cohesion and FrictionAngle are those that the base was solved with: under a curved envelope, its tangent.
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
	NoDrive       WarningKind = "NoDrive"       // nothing drives a slide
	SmallMAlpha   WarningKind = "SmallMAlpha"   // the toe rises too steeply for its friction
	Tension       WarningKind = "Tension"       // slices pull on each other
	Uplift        WarningKind = "Uplift"        // water lifts the ground
	SearchLimit   WarningKind = "SearchLimit"   // the minimum touches a limit of the search or the section
	ShallowSlide  WarningKind = "ShallowSlide"  // the critical slide is a ravelling of the face
	OpenCrack     WarningKind = "OpenCrack"     // the surface ends vertically under the ground
	Unsolved      WarningKind = "Unsolved"      // see [Result.UnsolvedFactor]
	NoSideForces  WarningKind = "NoSideForces"  // Hovland's method in frictional soil
	SeveralMasses WarningKind = "SeveralMasses" // a given surface comes out of the ground and goes in again
	ClosedGround  WarningKind = "ClosedGround"  // ground with no seepage face holds water under pressure
	Misfit        WarningKind = "Misfit"        // a rock wedge lies far from the section's ground
)

func (r *Result) warn(kind WarningKind, format string, args ...any) {
	r.Warnings = append(r.Warnings, Warning{kind, fmt.Sprintf(format, args...)})
}

func undriven(method Method) Result {
	r := Result{Method: method, Factor: math.Inf(1)}
	r.warn(NoDrive, "nothing drives a slide, so the factor of safety has no upper bound")
	return r
}
