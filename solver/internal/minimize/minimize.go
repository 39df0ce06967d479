// Package minimize holds the derivative-free steps that the searches share. They run in the
// caller's goroutine and allocate nothing, because a whole search has a few milliseconds.
package minimize

import "math"

// MaxDimensions is the most variables that a search may have.
const MaxDimensions = 6

// Vector is a point in the search's space; entries past its dimension are ignored.
type Vector [MaxDimensions]float64

// Problem is a function of Dimensions variables. It returns +Inf where it has no value.
type Problem struct {
	Dimensions int
	Value      func(Vector) float64
}

// Simplex runs the method of Nelder and Mead (1965) from start until the simplex has shrunk to
// the given share of step, or the budget of evaluations is spent.
func (p Problem) Simplex(start, step Vector, shrunk float64, budget int) (Vector, float64) {
	n := p.Dimensions
	var at [MaxDimensions + 1]Vector
	var value [MaxDimensions + 1]float64
	for i := 0; i <= n; i++ {
		at[i] = start
		if i > 0 {
			at[i][i-1] += step[i-1]
		}
		value[i] = p.Value(at[i])
	}
	for spent := n + 1; ; {
		for i := 1; i <= n; i++ {
			for j := i; j > 0 && value[j] < value[j-1]; j-- {
				at[j], at[j-1], value[j], value[j-1] = at[j-1], at[j], value[j-1], value[j]
			}
		}
		var centre Vector
		size := 0.0
		for d := range n {
			for i := range n {
				centre[d] += at[i][d] / float64(n)
				size = max(size, math.Abs((at[i+1][d]-at[0][d])/step[d]))
			}
		}
		if spent >= budget || size < shrunk {
			return at[0], value[0]
		}
		try := func(share float64) (Vector, float64) {
			spent++
			x := between(centre, at[n], share)
			return x, p.Value(x)
		}
		x, v := try(-1)
		switch {
		case v < value[0]:
			if further, w := try(-2); w < v {
				x, v = further, w
			}
		case v < value[n-1]:
		case v < value[n]:
			if nearer, w := try(-0.5); w < v {
				x, v = nearer, w
			}
		default:
			x, v = try(0.5)
		}
		if v < value[n] {
			at[n], value[n] = x, v
			continue
		}
		for i := 1; i <= n; i++ {
			at[i] = between(at[0], at[i], 0.5)
			value[i] = p.Value(at[i])
		}
		spent += n
	}
}

func between(a, b Vector, share float64) Vector {
	for d := range a {
		a[d] += (b[d] - a[d]) * share
	}
	return a
}

// Compass moves one variable at a time and halves the step when none helps. It follows the
// creases and bounds on which a simplex collapses.
func (p Problem) Compass(start, step Vector, shrunk float64, budget int) (Vector, float64) {
	best := p.Value(start)
	for scale := 1.0; scale >= shrunk && budget > 0; {
		moved := false
		for d := range p.Dimensions {
			for range 2 {
				x := start
				x[d] += scale * step[d]
				budget--
				if v := p.Value(x); v < best*(1-1e-7) {
					start, best, moved = x, v, true
					break
				}
				step[d] = -step[d]
			}
		}
		if !moved {
			scale /= 2
		}
	}
	return start, best
}

// Root finds where f changes sign between a and b, at which its values are fa and fb, by false
// position with the Illinois rule. It halves the interval while a value is infinite, and reports
// false if f gives NaN.
func Root(f func(float64) float64, a, fa, b, fb, tolerance float64) (float64, bool) {
	for range 200 {
		x := (a*fb - b*fa) / (fb - fa)
		if math.IsInf(fa, 0) || math.IsInf(fb, 0) || math.IsNaN(x) {
			x = (a + b) / 2
		}
		fx := f(x)
		switch {
		case math.IsNaN(fx):
			return x, false
		case fx == 0:
			return x, true
		case (fx > 0) != (fb > 0):
			a, fa = b, fb
		default:
			fa /= 2
		}
		b, fb = x, fx
		if math.Abs(b-a) <= tolerance*math.Abs(b) {
			return b, true
		}
	}
	return b, false
}
