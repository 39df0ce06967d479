package movement

import (
	"math"
	"slices"
)

// thinnings are the ways to make a tracker smaller, from the mildest. Each also lowers the precision.
var thinnings = [...]struct {
	// ofASize is how many runs of each size are kept, runs how many in all, and raw how many raw readings.
	ofASize, runs, raw int
	// forgetsDays drops what has been learnt of the daily cycle, and of the longest groups.
	forgetsDays bool
}{
	{ofASize: runsOfASize, runs: math.MaxInt, raw: recent},
	{ofASize: 16, runs: math.MaxInt, raw: 32},
	{ofASize: 8, runs: math.MaxInt, raw: 24},
	{ofASize: 4, runs: math.MaxInt, raw: 16},
	{ofASize: 3, runs: 32, raw: 12},
	{ofASize: 3, runs: 16, raw: 12},
	{ofASize: 3, runs: 8, raw: 10},
	{ofASize: 8, runs: 8, raw: 8, forgetsDays: true},
	{ofASize: 4, runs: 4, raw: 4, forgetsDays: true},
}

// Thinnings is how many levels [Tracker.Thinned] has.
const Thinnings = len(thinnings)

// Thinned returns a copy that takes fewer bytes to store, the more so the higher the level. It merges
// old readings sooner, and at last drops the oldest. It keeps the latest readings, the noise and the
// velocity, so it finds a large movement as soon as the original does.
func (k *Tracker) Thinned(level int) *Tracker {
	thin := k.Clone()
	thin.ahead.thin(level)
	thin.astern.thin(level)
	return thin
}

func (r *record) thin(level int) {
	if r.count == 0 {
		return
	}
	keep := thinnings[level]
	r.runs = r.runs.limitedTo(keep.ofASize)
	r.runs = r.runs[max(0, len(r.runs)-keep.runs):]
	r.raw = r.raw[max(0, len(r.raw)-keep.raw):]
	r.kept = [scales]latestGroups{}
	if keep.forgetsDays {
		clear(r.falls[:])
		clear(r.wander[firstKeptScale:])
		clear(r.took[firstKeptScale:])
	}

	step := max(grain, powerOfTwoUnder(r.least/64))
	for _, list := range [][]run{r.runs, r.raw, r.held} {
		roundRuns(list, step)
	}
	for _, list := range [][]float64{r.wander[:], r.took[:], r.falls[:], r.heading[:], r.course[:]} {
		for i, value := range list {
			list[i] = shortened(value)
		}
	}
}

// limitedTo merges the oldest runs of each size until no more than so many are left.
func (rs runs) limitedTo(ofASize int) runs {
	for size := 1; size <= longestRun; size *= 2 {
		first := slices.IndexFunc(rs, func(a run) bool { return a.n == size })
		for first >= 0 && first+ofASize < len(rs) && rs[first+ofASize].n == size {
			if size == longestRun {
				rs = slices.Delete(rs, first, first+1)
				continue
			}
			rs = slices.Replace(rs, first, first+2, rs[first].merged(rs[first+1]))
			first++
		}
	}
	return rs
}

// roundRuns rounds displacements to a step, and times to a small part of the time between runs.
func roundRuns(list []run, step float64) {
	for i := range list {
		list[i] = list[i].roundedTo(step)
		if i > 0 && i+1 < len(list) {
			gap := min(list[i].t-list[i-1].t, list[i+1].t-list[i].t)
			list[i].t = roundTo(list[i].t, max(powerOfTwoUnder(gap/128), 0x1p-40))
		}
	}
}

func powerOfTwoUnder(value float64) float64 { return math.Exp2(math.Floor(math.Log2(value))) }

// shortened rounds a number to the 13 significant bits that its first three bytes hold.
func shortened(value float64) float64 {
	fraction, exponent := math.Frexp(value)
	return math.Ldexp(roundTo(fraction, 0x1p-13), exponent)
}
