package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// Spencer's (1967) and Morgenstern and Price's (1965) methods take the shear between slices as
// X = λ·f(x)·E, and find the F and λ at which both forces and moments balance. A slice's
// equilibrium carries the normal side force E from its downhill side (0) to its uphill side (1):
//
//	E₁·(1 − λ f₁ g) = E₀·(1 − λ f₀ g) + resist/(F + tilt) − (W tan α + H),
//	g = tan φ·sec²α/(F + tilt) − tan α,
//
// with resist and tilt as in Janbu's method. Forces balance when E is 0 at the head, and moments
// when Σ E·(λ f Δx − Δy) = Σ couple, Δ being the step from one base's middle to the next.

// link is what those equations need of one slice.
type link struct {
	resist, tilt, grip, rise, drive float64
	shape, dx, dy                   float64
}

// imbalance is what is left of the two equations, with its derivatives by F and λ.
type imbalance struct {
	force, forceByF, forceByLambda    float64
	moment, momentByF, momentByLambda float64
}

// Roots under leastLambda are false ones beside a pole, with factors far too low.
const leastLambda, mostLambda = -0.35, 6

// SideShape is f(x): 1 for Spencer, and a half sine over the sliding mass for Morgenstern-Price.
func (t *Trial) SideShape(x float64) float64 {
	if t.Method == Spencer {
		return 1
	}
	from, to := t.Base[0].X, t.Base.Last().X
	u := math.Pi * ((x-from)/(to-from) - 0.5)
	u *= u
	// The series of the cosine, good to 5e-7 here, costs a third of math.Cos.
	return 1 + u*(-1./2+u*(1./24+u*(-1./720+u*(1./40320-u*(1./3628800)))))
}

// system is one surface's equations.
type system struct {
	links  []link
	couple float64
	// weight and width scale the residuals.
	weight, width float64
}

func (t *Trial) buildSystem() *system {
	sys := &t.system
	*sys = system{links: sys.links[:0], width: t.Base.Last().X - t.Base[0].X}
	for i := range t.Slices {
		s, next := &t.Slices[i], &t.Slices[min(i+1, len(t.Slices)-1)]
		secant := 1 + s.Rise*s.Rise
		sys.links = append(sys.links, link{
			resist: s.Strength() * secant, tilt: s.Rise * s.TanPhi, grip: s.TanPhi * secant, rise: s.Rise,
			drive: s.Weight*s.Rise + s.Push, shape: t.SideShape(s.X + s.Width/2), dx: next.X - s.X, dy: next.Y - s.Y,
		})
		sys.couple += s.Couple
		sys.weight += s.Weight
	}
	return sys
}

// imbalance reports false where some slice's m-alpha is not positive.
func (sys *system) imbalance(factor, lambda float64) (r imbalance, ok bool) {
	var side, byF, byLambda, before float64
	for i := range sys.links {
		l := &sys.links[i]
		inverse := 1 / (factor + l.tilt)
		g := l.grip*inverse - l.rise
		in, out := 1-lambda*before*g, 1-lambda*l.shape*g
		if inverse <= 0 || out <= 0 {
			return r, false
		}
		over := 1 / out
		next := (side*in + l.resist*inverse - l.drive) * over
		gained := next*l.shape - side*before
		byF = (byF*in - (l.resist+lambda*gained*l.grip)*inverse*inverse) * over
		byLambda = (byLambda*in + gained*g) * over
		side, before = next, l.shape
		arm := lambda*l.shape*l.dx - l.dy
		r.moment += side * arm
		r.momentByF += byF * arm
		r.momentByLambda += byLambda*arm + side*l.shape*l.dx
	}
	r.force, r.forceByF, r.forceByLambda = side, byF, byLambda
	r.moment -= sys.couple
	return r, true
}

// step is Newton's.
func (r *imbalance) step() (factor, lambda float64) {
	determinant := r.forceByF*r.momentByLambda - r.forceByLambda*r.momentByF
	return (r.moment*r.forceByLambda - r.force*r.momentByLambda) / determinant, (r.force*r.momentByF - r.moment*r.forceByF) / determinant
}

// clearsBar says whether one step from the bar raises the factor by more than the step can be out.
// It spares most trials a solve, and never supplies a factor.
func (t *Trial) clearsBar() bool {
	if t.Bar.Factor == 0 {
		return false
	}
	for round := 0; len(t.bends) > 0 && round < 2; round++ {
		t.moveTangents(t.stressesAt(t.Bar.Factor, t.Bar.Lambda), 0)
	}
	r, ok := t.buildSystem().imbalance(t.Bar.Factor, t.Bar.Lambda)
	rise, turn := r.step()
	return ok && math.Abs(turn) < 0.3 && rise > 0.3*t.Bar.Factor*turn*turn
}

// newton solves both equations at once from a first guess.
func (sys *system) newton(factor, lambda float64) (float64, float64, bool) {
	var stepF, stepLambda float64
	for range 25 {
		r, ok := sys.imbalance(factor, lambda)
		if !ok {
			if stepF == 0 && stepLambda == 0 {
				stepF, stepLambda = -0.2*factor, lambda
			}
			stepF, stepLambda = stepF/2, stepLambda/2
			factor, lambda = factor-stepF, lambda-stepLambda
			continue
		}
		if math.Abs(r.force)+math.Abs(r.moment)/sys.width < 1e-11*sys.weight {
			return factor, lambda, true
		}
		stepF, stepLambda = r.step()
		size := math.Max(math.Abs(stepF)/(0.4*factor), math.Abs(stepLambda)/(0.3+0.3*math.Abs(lambda)))
		if size > 1 {
			stepF, stepLambda = stepF/size, stepLambda/size
		}
		factor, lambda = factor+stepF, lambda+stepLambda
		if !(lambda > leastLambda && lambda < mostLambda) {
			break
		}
		if size < 5e-4 && math.Abs(r.force) < 1e-2*sys.weight*(1+1/factor) {
			return factor, lambda, true
		}
	}
	return 0, 0, false
}

// balanceForces returns the factor that balances forces at one λ, and the moment left over.
func (sys *system) balanceForces(factor, lambda float64) (float64, float64, bool) {
	for range 12 {
		r, ok := sys.imbalance(factor, lambda)
		if !ok || r.forceByF >= 0 {
			break
		}
		step := geom.Clamp(-r.force/r.forceByF, -0.2*factor, factor)
		if factor += step; math.Abs(step) < 1e-3*factor {
			return factor, r.moment + step*r.momentByF, true
		}
	}
	return 0, 0, false
}

// sweep turns the side forces from level, a step at a time, and solves in the first step over
// which the moment changes sign. It is slow, but cannot jump to a far root.
func (sys *system) sweep(factor, step float64) (float64, float64, bool) {
	var before, moment float64
	for angle := 0.0; ; angle += step {
		lambda := math.Tan(angle)
		next, left, ok := sys.balanceForces(factor, lambda)
		if !ok || lambda < leastLambda || lambda > mostLambda {
			return 0, 0, false
		}
		if angle != 0 && (left > 0) != (moment > 0) {
			share := moment / (moment - left)
			return sys.newton(factor+(next-factor)*share, before+(lambda-before)*share)
		}
		factor, before, moment = next, lambda, left
	}
}

func (t *Trial) rigorous() (float64, section.Outcome) {
	t.Lambda = 0
	level, end := t.janbu()
	guess := 1.06 * level
	if t.Circular {
		guess, end = t.bishop()
	}
	if end != section.Solved || guess == 0 || math.IsInf(guess, 1) {
		return guess, end
	}
	toe, head := t.Base[0], t.Base.Last()
	start := geom.Clamp(0.75*(head.Y-toe.Y)/(head.X-toe.X)+t.Seismic, 0.05, 1.2)
	sys := t.buildSystem()
	factor, lambda, ok := sys.newton(guess, start)
	if !ok && !t.Circular && !math.IsInf(level, 1) { // on a steep face the side forces are far flatter than the slide
		factor, lambda, ok = sys.newton(level, 0)
	}
	if thorough := t.Circular || !t.Searching; thorough && (!ok || lambda < 0) && !math.IsInf(level, 1) {
		if f, l, found := sys.sweep(level, 6*geom.Degree); found {
			factor, lambda, ok = f, l, true
		} else if !ok {
			factor, lambda, ok = sys.sweep(level, -3*geom.Degree)
		}
	}
	// On a circle the side forces hardly change the factor, so a root near Bishop's is a true one.
	if ok && (lambda >= 0 || t.steadyBases(factor, lambda, true) || (t.Circular && math.Abs(factor/guess-1) < 0.03)) {
		t.Lambda = lambda
		return factor, section.Solved
	}
	switch {
	case t.Circular && t.frictionlessArc():
		return guess, section.Solved
	case t.uniformPlane():
		return level, section.Solved
	}
	return 0, section.NotConverged
}

// steadyBases says whether m-alpha is large enough on every base, or only on those flatter than
// the side forces, which are the toe's.
func (t *Trial) steadyBases(factor, lambda float64, all bool) bool {
	for i := range t.Slices {
		s := &t.Slices[i]
		if !all && s.Rise >= lambda {
			continue
		}
		incline := 0.0
		if lambda != 0 {
			incline = lambda * t.system.links[i].shape
		}
		if s.MAlpha(factor, incline) < section.LeastMAlpha {
			return false
		}
	}
	return true
}

// frictionlessArc says whether moments alone fix the factor, whatever acts between slices.
func (t *Trial) frictionlessArc() bool {
	for i := range t.Slices {
		s := &t.Slices[i]
		if s.TanPhi != 0 || t.Centre.Distance(geom.Pt(s.X, s.Y)) < 0.995*t.Radius {
			return false
		}
	}
	return true
}

// uniformPlane says whether forces alone fix the factor, whatever acts between slices.
func (t *Trial) uniformPlane() bool {
	first := &t.Slices[0]
	for i := range t.Slices {
		if s := &t.Slices[i]; s.TanPhi != first.TanPhi || math.Abs(s.Rise-first.Rise) > 1e-6*(1+first.Rise) {
			return false
		}
	}
	return true
}

const leastSearchedLambda = -0.1

// Doubt is the share by which a search marks up the factor of a free shape whose side forces lean the
// wrong way. A bar at level would leave the search stuck against it, short of the lowest surface.
func (t *Trial) Doubt() float64 {
	if !t.Method.Rigorous() || t.Lambda >= 0 {
		return 0
	}
	return 15 * t.Lambda * t.Lambda
}

// Admissible applies the limits without which a search over free shapes finds false minima.
func (t *Trial) Admissible(factor float64) bool {
	switch {
	case t.Circular || t.Method == Ordinary || t.Method == Wedge || t.Method == LogSpiral || factor == 0 || math.IsInf(factor, 1):
		return true
	case t.Method.Rigorous():
		return t.Lambda >= leastSearchedLambda && t.steadyBases(factor, t.Lambda, false)
	}
	return t.steadyBases(factor, 0, false)
}
