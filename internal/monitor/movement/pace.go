package movement

import (
	"math"
	"slices"
	"time"
)

// latestGroups are the last few groups of one scale, as they were at a count of readings.
type latestGroups struct {
	room     [4]run
	n, count int
}

func (l *latestGroups) groups() []run { return l.room[len(l.room)-l.n:] }

// latest returns the last four groups of a scale, or fewer. Long ones hardly change from one reading to the next.
func (r *record) latest(scale int) []run {
	kept := &r.kept[scale]
	if kept.count == 0 || r.count-kept.count > 1<<scale/32 {
		kept.n, kept.count = len(r.runs.groups(kept.room[:], 1<<scale)), r.count
	}
	return kept.groups()
}

// pace finds the velocity by the intersection of confidence intervals (Goldenshluger and Nemirovski
// 1997). Each scale bounds it, and the groups grow until their bounds contradict the shorter ones'.
func (r *record) pace() State {
	// Long groups lag behind a change of pace, so the bounds that stop them are tighter than those that prove movement.
	const likely = 0.45
	low, high, confirmed := math.Inf(-1), math.Inf(1), false
	// sudden is a velocity that only the shortest scales show, and that one step could explain.
	var s, sudden State
	for scale := range scales {
		g, size := r.latest(scale), 1<<scale
		n := len(g)
		if n < 2 {
			break
		}
		apart := g[n-1].t - g[n-2].t
		allowed := r.allowance(size, apart)
		velocity, off := g[n-2].velocityTo(g[n-1]), allowed/apart
		if size > 1 && off >= s.Error { // it wanders too much at this scale to add anything
			confirmed = confirmed || r.confirms(g, size, allowed) && velocity > s.Velocity/2
			continue
		}
		moving, slower := s.Velocity > s.Error, velocity+likely*off < low
		if moving && confirmed && (slower || s.Velocity > 4*s.Error) || velocity-likely*off > high+s.Error/4 {
			break
		}
		if slower && (moving || velocity+likely*off < low-s.Error/2) {
			if moving && sudden.Velocity == 0 {
				sudden = s
			}
			low, confirmed, s.Span = math.Inf(-1), false, 0
		}
		// Ground that has stopped shows it at the scale just before, and one far shorter may be only unlucky.
		low, high = max(low, velocity-likely*off), velocity+likely*off
		if moving {
			velocity = max(velocity, low)
		}
		if s.Velocity, s.Error = velocity, off; s.Velocity > off && s.Span == 0 {
			s.Span = seconds(apart)
		}
		confirmed = confirmed || r.confirms(g, size, allowed)
	}
	switch moving := s.Velocity > s.Error; {
	case moving && confirmed:
		return s
	case sudden.Velocity > 0:
		s = sudden
	case !moving:
		return State{Error: max(0, s.Velocity) + s.Error}
	}
	s.Unconfirmed = true
	return s
}

// collapse, as a multiple of the noise, is a step that no knock gives.
const collapse = 100

// confirms says that the latest groups have moved too steadily for one step to explain it. A step shows
// between two readings, but between three groups.
func (r *record) confirms(g []run, size int, allowed float64) bool {
	rising := 0
	for i := len(g) - 1; i > 0 && g[i].d-g[i-1].d > allowed/2; i-- {
		rising++
	}
	moved := g[len(g)-1].d - g[len(g)-1-rising].d
	twice := func(by float64) bool {
		return size == 1 && rising >= 2 && min(g[len(g)-1].d-g[len(g)-2].d, g[len(g)-2].d-g[len(g)-3].d) > by
	}
	if r.count <= young { // noise of any size can rise a few times in a row, but seldom in a line
		straight := rising == 3 && max(math.Abs(g[1].over(g[0], g[2])), math.Abs(g[2].over(g[1], g[3])), r.noise) < moved/20
		wasQuiet := len(r.runs) > 3 && math.Abs(r.runs[1].d-r.runs[0].d) < significant*r.least && r.noise < moved/collapse
		return twice(collapse*r.least) && wasQuiet || rising == 3 && moved > 2*allowed && (straight || r.count > 6 && r.noise == r.least)
	}
	return twice(allowed) && !r.proneToOutliers(g[len(g)-1].t) || rising == 3 && moved > 2*allowed
}

// steady says that the record has moved further at its present pace than it could wander.
func (r *record) steady(s State) bool {
	var room [4]run
	for size := 1; size < 1<<scales; size *= 2 {
		g := r.runs.groups(room[:], size)
		if len(g) < len(room) || min(g[0].velocityTo(g[1]), g[1].velocityTo(g[2]), g[2].velocityTo(g[3])) < (s.Velocity-s.Error)/3 {
			return false
		}
		if g[3].d-g[0].d > 3*r.allowance(size, g[3].t-g[2].t)+r.seasonal(2*(g[3].t-g[0].t)) {
			return true
		}
	}
	return false
}

// runsAway says that the last few readings each went further than the one before, as the end of an outlier never does.
func (r *record) runsAway() bool {
	n, least := len(r.raw), significant*r.noise
	for i := n - 4; i > 0 && i < n && r.raw[i].d-r.raw[i-1].d > least; i++ {
		if least = 0.9 * (r.raw[i].d - r.raw[i-1].d); i == n-1 {
			return true
		}
	}
	return false
}

// learnPace takes as usual the velocity that the record has been under for a third of its length.
func (r *record) learnPace() {
	var room [13]run
	size := max(1, min(r.count/len(room), 4*longestRun))
	length := seconds(r.runs.last().t - r.runs[0].t)
	if r.count%max(1, size/4) != 0 || length < r.habit.Length/2 {
		return
	}
	var velocities []float64
	g := r.runs.groups(room[:], size)
	for i := 1; i < len(g); i++ {
		velocity := g[i-1].velocityTo(g[i])
		if r.isVector { // it may have gone another way then
			apart := g[i].t - g[i-1].t
			velocity = max(velocity, (r.distance(g[i-1], g[i])-r.allowance(size, apart))/apart)
		}
		velocities = append(velocities, velocity)
	}
	if slices.Sort(velocities); len(velocities) > 0 {
		r.habit.Usual, r.habit.Length = max(0, velocities[len(velocities)/3]), max(length, r.habit.Length)
	}
}

// unjudged calls a record too noisy when a month of it could hide 4.3 mm a day for each millimetre of the least noise.
func (r *record) unjudged(s State, before Unjudged) Unjudged {
	const slow = 4.32 / day
	span := min(r.runs.last().t-r.runs[0].t, max(30*day, young*r.interval))
	margin := 1.0
	if before == "" && r.count > young { // so that it does not flap
		margin = 3
	}
	switch size := max(1, int(span/r.interval/2)); {
	case s.Velocity > 0 && !s.Unconfirmed:
	case r.count < fewest, r.count <= young && s.Velocity > 0: // it has moved, and may go on
		return TooShort
	case r.noise <= significant*r.least || r.allowance(size, span/2) <= margin*slow*r.least*span:
	case r.count < 3*young && before != TooNoisy:
		return TooShort
	default:
		return TooNoisy
	}
	return ""
}

// acceleration is the present one, if onset is set.
type acceleration struct {
	onset time.Time
	// peak is the highest velocity since the onset, and lapse when it ends if nothing confirms it.
	peak, lapse float64
}

const (
	// slowing is the share of its peak under which a velocity has dropped, not wavered.
	slowing = 0.5
	// speedUp is how much faster the slope must have become.
	speedUp = 1.5
)

// accelerate returns the onset of the present acceleration. It begins when three short means of
// velocity in a row stand clearly above the long mean before them (Carlà et al. 2017), and ends
// when the slope slows or settles at its new pace.
func (r *record) accelerate(s State) time.Time {
	now := r.runs.last().t
	if s.Velocity+s.Error/2 < slowing*r.peak || now > r.lapse {
		r.acceleration = acceleration{}
	}
	if s.Velocity == 0 || s.Unconfirmed {
		return r.onset
	}
	var room [7]run
	for size := 1; size < 1<<scales; size *= 2 {
		g := r.runs.groups(room[:], size)
		n := len(g)
		if n < 5 {
			break
		}
		// What the slope gained over its old pace must be more than wander, and spread over all
		// three short means, since one step can show in two.
		before, span := max(0, g[0].velocityTo(g[n-4])), g[n-1].t-g[n-4].t
		gain := func(i int) float64 { return g[i].d - g[i-1].d - before*(g[i].t-g[i-1].t) }
		total, last := gain(n-3)+gain(n-2)+gain(n-1), g[n-2].velocityTo(g[n-1])
		distinct := total > max(2.5*r.allowance(size, span/3), r.roving(span))+r.seasonal(span) && min(gain(n-3), gain(n-2)) > total/12
		if distinct && last > speedUp*before && last >= g[n-3].velocityTo(g[n-2]) && s.Velocity >= 0.7*last {
			if r.lapse = max(r.lapse, now+span); r.onset.IsZero() {
				r.onset = r.timeAt(g[n-4].t)
			}
			break
		}
	}
	if !r.onset.IsZero() {
		r.peak = max(r.peak, s.Velocity-s.Error/2)
	}
	return r.onset
}
