package recharge

import "math"

// regression is least squares that forgets. It is solved tens of thousands of times for a record, and so
// allocates nothing, as gonum's would.
type regression struct {
	normal  [clueCount][clueCount]float64
	moments clues
	weights clues
}

// learn takes an outcome, after the earlier ones have faded to the share keep.
func (r *regression) learn(x []float64, y, weight, keep float64) {
	for i, xi := range x {
		r.moments[i] = keep*r.moments[i] + weight*xi*y
		for j, xj := range x[:i+1] {
			r.normal[i][j] = keep*r.normal[i][j] + weight*xi*xj
		}
	}
}

// solve sets the first n weights by Cholesky's method. ridge shrinks them, and those that are barred are 0.
func (r *regression) solve(n int, ridge float64, barred uint) {
	var lower [clueCount][clueCount]float64
	w := &r.weights
	for i := range n {
		if lower[i][i], w[i] = 1, 0; barred>>i&1 != 0 {
			continue
		}
		rest, moment := r.normal[i][i]*(1+ridge)+1e-6, r.moments[i]
		for j := range i {
			if barred>>j&1 != 0 {
				continue
			}
			sum := r.normal[i][j]
			for k := range j {
				sum -= lower[i][k] * lower[j][k]
			}
			lower[i][j] = sum / lower[j][j]
			rest, moment = rest-lower[i][j]*lower[i][j], moment-lower[i][j]*w[j]
		}
		lower[i][i] = math.Sqrt(max(rest, 1e-9))
		w[i] = moment / lower[i][i]
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			w[i] -= lower[j][i] * w[j]
		}
		w[i] /= lower[i][i]
	}
}

// solveUnsigned is like solve, with no weight under 0.
func (r *regression) solveUnsigned(n int, ridge float64) {
	for barred, again := uint(0), true; again; {
		r.solve(n, ridge, barred)
		worst := 0
		for i := range n {
			if r.weights[i]*math.Sqrt(r.normal[i][i]) < r.weights[worst]*math.Sqrt(r.normal[worst][worst]) {
				worst = i
			}
		}
		barred, again = barred|1<<worst, r.weights[worst] < 0
	}
}

func (r *regression) predict(x []float64) (y float64) {
	for i, xi := range x {
		y += r.weights[i] * xi
	}
	return y
}
