package movement

import "slices"

// run is the mean time, in seconds, and the mean displacement of n readings.
type run struct {
	n    int
	t, d float64
}

func (a run) velocityTo(b run) float64 { return (b.d - a.d) / (b.t - a.t) }

// over returns how far it lies above the line through its neighbours, which steady movement does not change.
func (a run) over(before, after run) float64 {
	return a.d - before.d - before.velocityTo(after)*(a.t-before.t)
}

// runs are the means of neighbouring readings, oldest and longest first.
type runs []run

const (
	runsOfASize = 32
	// scales counts the sizes of group that are looked at: 1, 2, 4 and so on.
	scales     = 16
	longestRun = 1 << (scales - 3)
)

// with adds a reading, and merges the oldest two runs of any size of which there are too many.
func (rs runs) with(reading run) runs {
	rs = append(rs, reading)
	for end, size := len(rs), 1; end > runsOfASize; size *= 2 {
		first := end - runsOfASize - 1
		if rs[first].n != size {
			break
		}
		if size == longestRun {
			return slices.Delete(rs, first, first+1)
		}
		a, b := rs[first], rs[first+1]
		rs = slices.Replace(rs, first, first+2, run{2 * size, (a.t + b.t) / 2, (a.d + b.d) / 2})
		end = first + 1
	}
	return rs
}

func (rs runs) last() run { return rs[len(rs)-1] }

// groups returns the means of the latest groups of about size readings each, oldest first, in as much
// of the end of room as the record fills.
func (rs runs) groups(room []run, size int) []run {
	next := len(rs) - 1
	for i := len(room) - 1; i >= 0; i-- {
		var sum run
		for ; next >= 0 && (sum.n == 0 || sum.n+rs[next].n/2 < size); next-- {
			n := float64(rs[next].n)
			sum = run{sum.n + rs[next].n, sum.t + n*rs[next].t, sum.d + n*rs[next].d}
		}
		if 2*sum.n <= size {
			return room[i+1:]
		}
		room[i] = run{sum.n, sum.t / float64(sum.n), sum.d / float64(sum.n)}
	}
	return room
}
