package movement

import (
	"math"
	"slices"
)

// run is the mean time, in seconds, and the mean displacement of n readings.
type run struct {
	n    int
	t, d float64
	// p is their mean position, in a record of positions. d is then its part along the heading.
	p Position
}

// grain, in millimetres, is what a merged run is rounded to. It is far below any sensor's noise, and
// a power of two, so that a stored record needs few bytes for a run.
const grain = 1.0 / (1 << 16)

func roundTo(value, step float64) float64 { return math.Round(value/step) * step }

func (a run) roundedTo(step float64) run {
	a.d = roundTo(a.d, step)
	for axis := range a.p {
		a.p[axis] = roundTo(a.p[axis], step)
	}
	return a
}

// merged returns the mean of two runs of one size.
func (a run) merged(b run) run {
	mean := run{n: a.n + b.n, t: (a.t + b.t) / 2, d: (a.d + b.d) / 2, p: a.p.Plus(b.p).Times(0.5)}
	return mean.roundedTo(grain)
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
		rs = slices.Replace(rs, first, first+2, rs[first].merged(rs[first+1]))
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
			part := &rs[next]
			n := float64(part.n)
			sum.n += part.n
			sum.t += n * part.t
			sum.d += n * part.d
			sum.p[0] += n * part.p[0]
			sum.p[1] += n * part.p[1]
			sum.p[2] += n * part.p[2]
		}
		if 2*sum.n <= size {
			return room[i+1:]
		}
		n := float64(sum.n)
		room[i] = run{n: sum.n, t: sum.t / n, d: sum.d / n, p: sum.p.Times(1 / n)}
	}
	return room
}
