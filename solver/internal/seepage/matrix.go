package seepage

// matrix holds each row and each column from its first entry to the diagonal. Newton's equations are not
// symmetric, and gonum factorises no such banded matrix. Each column is nearly dominated by its
// diagonal, so no pivoting is needed.
type matrix struct {
	// start has the place in entries of each row's first.
	start    []int
	entries  []pair
	diagonal []float64
}

// pair is an entry under the diagonal, and its mirror image.
type pair struct{ lower, upper float64 }

func newMatrix(nodes []node) *matrix {
	a := &matrix{start: make([]int, len(nodes)+1), diagonal: make([]float64, len(nodes))}
	for i := range nodes {
		a.start[i+1] = a.start[i] + i - int(nodes[i].first)
	}
	a.entries = make([]pair, a.start[len(nodes)])
	return a
}

func (a *matrix) row(i int) []pair { return a.entries[a.start[i]:a.start[i+1]] }

// at takes a column that is less than the row.
func (a *matrix) at(row, column int32) *pair { return &a.entries[a.start[row+1]-int(row-column)] }

// solve factorises in place, by Doolittle's method, and turns b into the solution.
func (a *matrix) solve(b []float64) {
	for i := range a.diagonal {
		row := a.row(i)
		first, pivot, sum := i-len(row), a.diagonal[i], b[i]
		for k := range row {
			other := a.row(first + k)
			shared := min(k, len(other))
			lower, upper := crossed(row[k-shared:k], other[len(other)-shared:])
			row[k] = pair{(row[k].lower - lower) / a.diagonal[first+k], row[k].upper - upper}
			pivot -= row[k].lower * row[k].upper
			sum -= row[k].lower * b[first+k]
		}
		a.diagonal[i], b[i] = pivot, sum
	}
	for i := len(b) - 1; i >= 0; i-- {
		b[i] /= a.diagonal[i]
		row := a.row(i)
		for k, entry := range row {
			b[i-len(row)+k] -= entry.upper * b[i]
		}
	}
}

// crossed returns the product of each run's lower entries with the other's upper ones. A solve spends most of its time here.
func crossed(own, other []pair) (lower, upper float64) {
	other = other[:len(own)]
	var lower2, upper2 float64
	k := 1
	for ; k < len(own); k += 2 {
		lower, upper = lower+own[k-1].lower*other[k-1].upper, upper+own[k-1].upper*other[k-1].lower
		lower2, upper2 = lower2+own[k].lower*other[k].upper, upper2+own[k].upper*other[k].lower
	}
	if k == len(own) {
		lower, upper = lower+own[k-1].lower*other[k-1].upper, upper+own[k-1].upper*other[k-1].lower
	}
	return lower + lower2, upper + upper2
}
