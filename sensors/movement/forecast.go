package movement

import (
	"math"
	"slices"
	"time"
)

// Forecast is the time at which inverse velocity, falling in a straight line, reaches zero
// (Fukuzono 1985).
type Forecast struct {
	Time, Earliest, Latest time.Time
	// Quality is the fit's R².
	Quality float64
}

const (
	// slowing is the share of its peak under which a velocity has dropped, not wavered.
	slowing = 0.6
	// speedUp is how much faster the slope must have become for an acceleration.
	speedUp = 1.5
	// wander is the gain, as a multiple of the noise, that three significant steps add up to. An
	// instrument drifts further over more readings, so longer groups must gain up to twice that.
	wander = 3 * significant

	// A fit spans a time in which the velocity grew two to four times, so it scales with the slide.
	leastGrowth, mostGrowth = 2, 4
	fitPoints               = 8
	leastQuality            = 0.85
	// confirmations is how many readings in a row must agree before a forecast is given.
	confirmations = 3
)

// accelerate returns the onset of the present acceleration. It begins when three short means of
// velocity in a row stand clearly above the long mean before them (Carlà et al. 2017), and ends
// when the slope slows or settles at its new pace.
func (k *Tracker) accelerate(state State, size int) time.Time {
	now := k.runs[len(k.runs)-1].t
	if state.Unconfirmed {
		return k.onset
	}
	if state.Velocity < slowing*k.peak || now > k.lapse {
		k.onset, k.peak = time.Time{}, 0
	}
	if state.Velocity == 0 {
		return k.onset
	}
	for longest := 16 * size; size <= longest; size *= 2 {
		// A short record has fewer groups to make the long mean of.
		var all [7]run
		b := all[:]
		for len(b) >= 5 && !k.boxes(b, size) {
			b = b[1:]
		}
		n := len(b)
		if n < 5 {
			break
		}
		// What the slope gained over its old pace must be more than wander, and spread over all
		// three short means, since one step can show in two.
		before := math.Max(0, b[0].velocityTo(b[n-4]))
		gain := func(i int) float64 { return b[i].d - b[i-1].d - before*(b[i].t-b[i-1].t) }
		total, last := gain(n-3)+gain(n-2)+gain(n-1), b[n-2].velocityTo(b[n-1])
		distinct := total > wander*k.noise*math.Sqrt(float64(min(size, 4))) && min(gain(n-3), gain(n-2)) > total/12
		if distinct && last > speedUp*before && last >= b[n-3].velocityTo(b[n-2]) && state.Velocity >= slowing*last {
			if k.lapse = math.Max(k.lapse, now+b[n-1].t-b[n-4].t); k.onset.IsZero() {
				k.onset = k.start.Add(seconds(b[n-4].t))
			}
			break
		}
	}
	if !k.onset.IsZero() {
		k.peak = math.Max(k.peak, state.Velocity)
	}
	return k.onset
}

// forecast fits every stretch of the record over which the velocity has grown enough, and takes the
// middle one, much as Leinauer et al. (2023) run several filters at once. It gives nothing while
// the fits are poor or disagree, and nothing once the slope slows.
func (k *Tracker) forecast(state State) *Forecast {
	var fits []Forecast
	var b [fitPoints + 1]run
	tried := 0
	for size := 1; !state.Onset.IsZero() && k.boxes(b[:], size); size = max(size+1, size*9/8) {
		first, last := b[0].velocityTo(b[1]), b[fitPoints-1].velocityTo(b[fitPoints])
		if b[fitPoints].d-b[0].d < fitPoints*significant*k.noise || first <= 0 || last < leastGrowth*first {
			continue
		}
		if (tried > 0 && last > mostGrowth*first) || state.Velocity < slowing*last {
			break
		}
		// The last velocity lags by a whole group, so one over half groups brings the fit up to date.
		spans := make([][2]run, 0, fitPoints+1)
		for i := range fitPoints {
			spans = append(spans, [2]run{b[i], b[i+1]})
		}
		if latest := [2]run{}; size > 1 && k.boxes(latest[:], size/2) {
			spans = append(spans, latest)
		}
		if fit := k.fit(spans); fit != nil {
			fits = append(fits, *fit)
		}
		tried++
	}
	var found *Forecast
	if len(fits) > 0 && 2*len(fits) >= tried {
		slices.SortFunc(fits, func(a, b Forecast) int { return a.Time.Compare(b.Time) })
		middle, now := fits[len(fits)/2], k.start.Add(seconds(k.runs[len(k.runs)-1].t))
		if fits[len(fits)-1].Time.Sub(fits[0].Time) <= middle.Time.Sub(now)/2 {
			found = &middle
		}
	}
	if k.forecasts++; found == nil {
		k.forecasts = 0
	}
	if k.forecasts < confirmations {
		return nil
	}
	return found
}

func (k *Tracker) fit(spans [][2]run) *Forecast {
	now := k.runs[len(k.runs)-1].t
	var t, inverse, weight [fitPoints + 1]float64
	var meanT, meanInverse, total float64
	for i, span := range spans {
		velocity := span[0].velocityTo(span[1])
		if velocity <= 0 {
			return nil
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
	if slope >= 0 || quality < leastQuality || ahead <= 0 {
		return nil
	}
	// The window is two standard errors of the line's zero, and never tighter than a quarter of
	// the time left, since the line itself is an idealisation.
	spread := math.Sqrt(math.Max(0, ii-slope*ti)/float64(len(spans)-2)*(1/total+(ahead-meanT)*(ahead-meanT)/tt)) / -slope
	half := math.Max(2*spread, ahead/4)
	at := func(ahead float64) time.Time { return k.start.Add(seconds(now + ahead)) }
	return &Forecast{Time: at(ahead), Earliest: at(math.Max(0, ahead-half)), Latest: at(ahead + half), Quality: quality}
}
