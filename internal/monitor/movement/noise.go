package movement

import (
	"math"
	"math/bits"
	"slices"
)

// scatter is what has been learnt of a record's errors.
type scatter struct {
	// noise is the error of one reading, and interval the usual seconds between two.
	noise, interval float64
	// wander is the error of a group's mean at each scale, or 0 where the record is too short to say.
	// took is the seconds that such a group takes.
	wander, took [scales]float64
}

const (
	// recent is how many readings, or groups, an error is learnt from.
	recent = 48
	// significant, as a multiple of the error, is a displacement that it does not explain.
	significant = 5
	// The swings, as multiples of the least noise, that the sun may give any instrument in a day and in a year.
	dailySwing, yearlySwing = 8, 30
)

// errorOf returns the standard deviation of some points about their trend. It counts only those that
// lie above the line through their neighbours, since an acceleration must not pass for noise and hide itself.
func errorOf(points []run) float64 {
	var room [recent]float64
	offs := room[:0]
	for i := 1; i+1 < len(points); i++ {
		offs = append(offs, points[i].over(points[i-1], points[i+1]))
	}
	n := len(offs)
	if n == 0 {
		return 0
	}
	// For Gaussian noise σ that mean is 0.86·σ·√1.5.
	return max(0, upperMean(offs)/1.05*(1+3/float64(n)))
}

// upperMean sorts some values, and returns the mean of the fifth under the top tenth, which may be outliers.
func upperMean(values []float64) float64 {
	slices.Sort(values)
	n := len(values)
	upper := values[n*7/10 : max(n*7/10+1, n*9/10)]
	sum := 0.0
	for _, value := range upper {
		sum += value
	}
	return sum / float64(len(upper))
}

// learnNoise learns from some of the latest readings.
func (r *record) learnNoise(readings []run) {
	var room [15]float64
	gaps := room[:0]
	for i := max(1, len(r.raw)-len(room)); i < len(r.raw); i++ {
		gaps = append(gaps, r.raw[i].t-r.raw[i-1].t)
	}
	if slices.Sort(gaps); len(gaps) > 0 {
		r.interval = gaps[len(gaps)/2]
	}
	if r.count <= recent || r.count%4 == 0 {
		r.wander[0] = r.scatterOf(readings)
	}
	// Noise that has just grown, as when snow lies on an antenna, shows first as steps backwards.
	// The two largest may be outliers.
	var first, second, third float64
	for i := max(1, len(readings)-12); i < len(readings); i++ {
		back := r.stepBack(readings, i)
		if r.count > 2*young && i > 1 && r.stepBack(readings, i-1) > back/2 { // one outlier, dying away
			continue
		}
		first, second, third = max(first, back), max(second, min(first, back)), max(third, min(second, back))
	}
	if r.count <= 2*young { // but a short record must not be lucky
		third = 1.25 * min(first, max(10*second, collapse*r.least))
	}
	r.noise = max(r.least, r.wander[0], third/2.5)
}

// learnWander renews each scale's error as often as it gains a group.
func (r *record) learnWander() {
	var room [recent]run
	for scale := 1; scale < scales && r.count%(1<<(scale-1)) == 0; scale++ {
		if r.count > recent<<scale && r.count%(4<<scale) != 0 { // a few more groups among so many change little
			continue
		}
		if groups := r.runs.groups(room[:], 1<<scale); len(groups) >= young {
			r.wander[scale], r.took[scale] = r.scatterOf(groups), (groups[len(groups)-1].t-groups[0].t)/float64(len(groups)-1)
		}
	}
	swing, known := 0.0, false
	for scale, took := range r.took {
		if took > day/12 && took < day/2 {
			swing, known = max(swing, significant*r.wander[scale]/took/2), true
		}
	}
	if known && r.runs.last().t > 2*day {
		r.habit.Swing = max(swing, r.breathSwing)
	}
}

// breath is how far the record has fallen back within each of the last days. Clouds make the sun's
// effect too uneven to be learnt as noise, but what it gives by day it takes back by night.
type breath struct {
	falls [32]float64
	// peaks are today's highest reading and yesterday's.
	peaks       [2]float64
	today       int
	breathSwing float64
}

func (r *record) learnBreath() {
	last := r.runs.last()
	if r.count <= young || r.interval > day/6 {
		r.breath = breath{peaks: [2]float64{last.d, last.d}, today: int(last.t / day)}
		return
	}
	if today := int(last.t / day); today != r.today {
		// The largest may be an outlier's. A sun that is up for half of the day moves by its range in a sixth of one.
		sorted := r.falls
		slices.Sort(sorted[:])
		usual := sorted[len(sorted)-2]
		if r.isVector { // one turn is a detour on two days
			usual = sorted[len(sorted)-3]
		}
		// A position's way back is movement too, so a swing past the usual allowance counts in full.
		if !r.isVector || usual <= dailySwing*r.least {
			usual = max(0, usual-dailySwing*r.least/2)
		}
		r.breathSwing = 2.4 * math.Pi * usual / day
		r.peaks, r.today, r.falls[today%len(r.falls)] = [2]float64{last.d, r.peaks[0]}, today, 0
	}
	r.peaks[0] = max(r.peaks[0], last.d)
	fall := &r.falls[r.today%len(r.falls)]
	fallen := max(r.peaks[0], r.peaks[1]) - last.d
	if r.isVector {
		fallen = r.detour()
	}
	*fall = max(*fall, fallen-significant*max(0, r.noise-r.least))
}

// allowance returns the step between two groups of a size, some seconds apart, that is no proof of movement.
func (r *record) allowance(size int, apart float64) float64 {
	scale := min(bits.Len(uint(size))-1, scales-1)
	for scale > 0 && r.took[scale] == 0 {
		scale--
	}
	// Averaging is not trusted far: a knock too small to be seen in one reading is as large in a group.
	sigma := max(r.wander[scale], r.noise*max(0.5, 1/math.Sqrt(float64(size))))
	// A cycle of one day moves groups most when they are about a third of a day apart.
	phase := math.Pi * apart / day
	return max(math.Hypot(significant*sigma, dailySwing*r.least*min(phase, 1/phase)), r.habit.Swing*apart*min(1, 1/(phase*phase)))
}

// roving returns how far any instrument may stray in some seconds, as a random walk does.
func (r *record) roving(span float64) float64 {
	return significant * r.least * (2 + min(2, math.Sqrt(span/day)))
}

// seasonal returns how far the seasons may move an instrument in some seconds.
func (r *record) seasonal(span float64) float64 {
	return yearlySwing * r.least * min(1, math.Pi*span/year)
}
