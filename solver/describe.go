package solver

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// solution is a surface that is in place, with what is needed to describe it.
type solution struct {
	*method.Trial
	model *Model
	asked Analysis
}

// conclude solves the surface in place and describes it in the user's coordinates.
func (t solution) conclude(field string) (Result, error) {
	factor, end := t.Solve()
	if end != section.Solved {
		return Result{}, failure(end, field)
	}
	r := Result{Method: t.asked.Method, Factor: factor}
	if math.IsInf(factor, 1) {
		r = undriven(t.asked.Method)
	}
	r.placed = t
	t.describeMass(&r)
	if t.Masses > 1 {
		r.warn(SeveralMasses, "the surface cuts off %d separate masses; this is the weakest, from x = %.4g to %.4g", t.Masses, r.Toe.X, r.Head.X)
	}
	switch t.asked.Method {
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

func (t solution) describeWorking(r *Result) {
	factor := r.Factor
	if t.Method == method.JanbuCorrected {
		r.Correction = t.Correction
		factor /= t.Correction
	}
	if t.High != nil {
		r.Stages = slices.Clone(t.Stages[:])
	}
	if t.Method.Rigorous() {
		r.Lambda = t.Lambda
	}
	r.Slices = make([]Slice, len(t.Slices))
	for i, stress := range t.Stresses(r.Factor) {
		s := &t.Slices[i]
		length := s.Length()
		r.Slices[i] = Slice{
			Base: world(t.Frame, geom.Pt(s.X, s.Y)), Width: s.Width, Length: length, Angle: math.Atan(s.Rise) / geom.Degree,
			Material: t.Materials[t.Cells[s.Cell].Material].Name, Weight: s.Weight, Horizontal: s.Push,
			PorePressure: s.Pore, Cohesion: s.Cohesion, FrictionAngle: degreesOf(s.TanPhi), Normal: stress.Normal * length, Shear: stress.Shear * length,
			MAlpha: s.MAlpha(geom.Clamp(factor, 1e-9, 1e12), stress.Incline), SideNormal: stress.Side, SideShear: stress.SideShear,
		}
	}
	t.warnOfSlices(r)
}

func (t solution) describeMass(r *Result) {
	toe, head := t.Base[0], t.Base.Last()
	r.Surface, r.Toe, r.Head, r.Cracked = worldLine(t.Frame, geom.Straighten(t.Base)), world(t.Frame, toe), world(t.Frame, head), t.Cracked
	if t.Circular {
		r.Circle = &Circle{world(t.Frame, t.Centre), t.Radius}
	}
	r.Area = t.Area()
	if t.Cracked {
		if t.Crack.Depth == 0 {
			r.warn(OpenCrack, "the surface ends vertically at x = %.4g, and is taken as an open crack from there up", r.Head.X)
		}
		head.Y = t.Ground.At(head.X - 20*t.Tolerance)
	}
	r.Length = toe.Distance(head)
	r.Depth = t.Deepest(t.Base) * (head.X - toe.X) / r.Length
}

func (t solution) warnOfSlices(r *Result) {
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
		if s.PorePressure > 0 && s.PorePressure*s.Width > s.Weight*1.001 {
			lifted = s
		}
		largest = math.Max(largest, s.SideNormal)
	}
	if t.Method != method.Ordinary && least != nil && least.MAlpha < section.LeastMAlpha {
		r.warn(SmallMAlpha, "m-alpha falls to %.2f at x = %.4g: the toe rises too steeply for its friction, and the factor may be too high", least.MAlpha, least.Base.X)
	}
	// Bishop's side forces do not close at the head, so their sign there means nothing.
	if t.Method != method.Bishop && pulled.SideNormal < -0.05*largest-1e-6*pulled.Weight {
		r.warn(Tension, "slices pull on each other near x = %.4g, which soil cannot do; consider a tension crack", pulled.Base.X)
	}
	if lifted != nil {
		r.warn(Uplift, "the pore pressure exceeds the overburden near x = %.4g: the ground may heave", lifted.Base.X)
	}
}
