package movement

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Forecast is the time at which inverse velocity, falling in a straight line, reaches zero
// (Fukuzono 1985).
type Forecast struct {
	Time     time.Time `json:"time"`
	Earliest time.Time `json:"earliest"`
	Latest   time.Time `json:"latest"`
	// Quality is the middle fits' R².
	Quality float64 `json:"quality"`
}

// fit is one window's forecast, in seconds from the last reading. Its weight is the movement that it spans.
type fit struct{ ahead, spread, quality, weight float64 }

const (
	// A fit spans a time in which the velocity grew by at least leastGrowth. Longer ones than give
	// mostGrowth belong to an earlier stage of the slide.
	leastGrowth, mostGrowth = 2, 6
	leastQuality            = 0.8
	mostPoints              = 8
)

// forecast fits many windows, with several widths of smoothing and several lengths, and takes the middle
// ones, after Leinauer et al. (2023). Its own window spans them, so it widens when they disagree.
func (r *record) forecast(s State) *Forecast {
	if s.Onset.IsZero() {
		return nil
	}
	// A line through few points follows every surge, so those serve only where there are no more.
	fits, tried := r.fitWindows(s, mostPoints)
	if tried < 2 {
		fits, tried = r.fitWindows(s, 3)
	}
	if len(fits) < 2 || 2*len(fits) < tried {
		return nil
	}
	slices.SortFunc(fits, func(a, b fit) int { return cmp.Compare(a.ahead, b.ahead) })
	// The line is an idealisation, so the window is never tighter than half of the time left, or than half an interval.
	// A surge makes it early far more often than anything makes it late, so it reaches further the other way.
	middle, now := middleOf(fits), r.runs.last().t
	half := max(2*middle.spread, middle.ahead/2, r.interval/2)
	earliest, latest := min(middle.ahead-half, fits[len(fits)/8].ahead), max(middle.ahead+half, 2.5*middle.ahead, fits[len(fits)-1].ahead+fits[len(fits)-1].spread)
	return &Forecast{Time: r.timeAt(now + middle.ahead), Earliest: r.timeAt(now + max(0, earliest)), Latest: r.timeAt(now + latest), Quality: middle.quality}
}

// fitWindows returns the good fits of at least so many points, or of fewer single readings, and how many were tried.
func (r *record) fitWindows(s State, least int) (fits []fit, tried int) {
	var room [mostPoints + 1]run
	shortest := 1 << scales
	for size := 1; size <= 16*shortest; size = max(size+1, size*3/2) {
		all := r.runs.groups(room[:], size)
		if len(all) < 4 {
			break
		}
		for points := min(2+size, least); points < len(all); points += 1 + points/4 {
			g := all[len(all)-1-points:]
			apart := g[points].t - g[points-1].t
			first, last, allowed := g[0].velocityTo(g[1]), g[points-1].velocityTo(g[points]), r.allowance(size, apart)
			if first*apart < allowed/2 || last < leastGrowth*first || (last-first)*apart < 1.5*allowed || tried > 1 && last > mostGrowth*first {
				continue
			}
			if tried, shortest = tried+1, min(shortest, size); s.Velocity+s.Error/2 < 0.8*last { // it has slowed since
				continue
			}
			if f, ok := r.fit(g, size); ok {
				fits = append(fits, f)
			}
		}
	}
	return fits, tried
}

// middleOf returns the weighted mean of the middle half of some fits, which are in order.
func middleOf(fits []fit) (mean fit) {
	total, passed := 0.0, 0.0
	for _, f := range fits {
		total += f.weight
	}
	for _, f := range fits {
		share := 2 * max(0, min(0.75, passed+f.weight/total)-max(0.25, passed))
		mean.ahead, mean.spread, mean.quality = mean.ahead+share*f.ahead, mean.spread+share*f.spread, mean.quality+share*f.quality
		passed += f.weight / total
	}
	return mean
}

// fit draws the line through the inverse velocities between some groups.
func (r *record) fit(g []run, size int) (fit, bool) {
	var room [mostPoints + 1][2]run
	spans := room[:0]
	for i := 1; i < len(g); i++ {
		spans = append(spans, [2]run{g[i-1], g[i]})
	}
	// The last velocity lags by a whole group, so one over half groups brings the fit up to date.
	if latest := [2]run{}; size > 1 && len(r.runs.groups(latest[:], size/2)) == 2 {
		spans = append(spans, latest)
	}
	now := r.runs.last().t
	var t, inverse, weight [mostPoints + 1]float64
	var meanT, meanInverse, total float64
	for i, span := range spans {
		velocity := span[0].velocityTo(span[1])
		if velocity <= 0 {
			return fit{}, false
		}
		// A velocity belongs to the middle of its span; at the end, the forecast would be late.
		// Errors count in proportion, or the slow, noisy start would steer the line.
		t[i], inverse[i], weight[i] = (span[0].t+span[1].t)/2-now, 1/velocity, velocity*velocity
		meanT, meanInverse, total = meanT+weight[i]*t[i], meanInverse+weight[i]*inverse[i], total+weight[i]
	}
	meanT, meanInverse = meanT/total, meanInverse/total
	var tt, ti, ii float64
	for i, w := range weight {
		dt, di := t[i]-meanT, inverse[i]-meanInverse
		tt, ti, ii = tt+w*dt*dt, ti+w*dt*di, ii+w*di*di
	}
	slope, quality := ti/tt, ti*ti/(tt*ii)
	ahead := meanT - meanInverse/slope
	// spread is the standard error of the line's zero.
	spread := math.Sqrt(max(0, ii-slope*ti)/float64(len(spans)-2)*(1/total+(ahead-meanT)*(ahead-meanT)/tt)) / -slope
	// A line that reached zero a moment ago says that failure is due.
	return fit{max(0, ahead), spread, quality, g[len(g)-1].d - g[0].d}, slope < 0 && quality >= leastQuality && ahead > -(g[len(g)-1].t-g[len(g)-2].t)/2
}
