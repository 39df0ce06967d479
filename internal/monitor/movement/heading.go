package movement

import (
	"math"
	"slices"
)

// vector is what a record of positions has beyond a record of lengths.
//
// Such a record is judged as an extensometer would be that had always lain along the way that the
// ground moves now. It keeps positions, and projects all of them anew whenever that heading turns.
// So old movement one way hides no new movement another way, no axis is preferred, and noise and
// cycles add up to nothing, since a projection is linear.
type vector struct {
	isVector bool
	// heading is the direction along which each run's d is measured. It is zero until the sensor moves.
	heading Position
	// course is the heading at the last velocity that was confirmed.
	course Position
	// carriedStep and shiftStep are carried and shift, and slipLevel is level, as vectors.
	carriedStep, shiftStep, slipLevel Position
}

// turnTo measures the whole record along a step. A step of zero keeps the heading.
func (r *record) turnTo(step Position) {
	if step != (Position{}) {
		r.heading = step.direction()
	}
	for _, list := range [][]run{r.runs, r.raw, r.held} {
		r.project(list)
	}
	for i := range r.kept {
		r.project(r.kept[i].room[:])
	}
	r.carried = r.carriedStep.dot(r.heading)
	r.shift = r.shiftStep.dot(r.heading)
	r.level = r.slipLevel.dot(r.heading)
}

func (r *record) project(list []run) {
	for i := range list {
		list[i].d = list[i].p.dot(r.heading)
	}
}

// faceLeap turns towards a new reading that may be a leap, or else towards a leap that is held back.
// So a leap in any direction is a leap forward.
func (r *record) faceLeap(reading run) {
	if len(r.runs) == 0 {
		return
	}
	base := r.runs.last().p
	step := reading.p.Plus(r.carriedStep).Minus(base)
	if step.length() > jump*r.noise || r.heading == (Position{}) {
		r.turnTo(step)
		return
	}
	var farthest Position
	for _, h := range r.held {
		if h.p.Distance(base) > farthest.length() {
			farthest = h.p.Minus(base)
		}
	}
	if farthest != (Position{}) {
		r.turnTo(farthest)
	}
}

// faceMovement turns along the most recent movement that is more than noise. Longer groups refine
// its direction for as long as they agree with it.
func (r *record) faceMovement() {
	// sharp, as a multiple of the allowance, is a step whose direction is known within a few degrees.
	const sharp = 4
	var velocity Position
	uncertainty := 0.0 // of velocity, once there is one
	for scale := range scales {
		groups := r.latest(scale)
		if len(groups) < 2 {
			break
		}
		from, to := groups[len(groups)-2], groups[len(groups)-1]
		step, apart := to.p.Minus(from.p), to.t-from.t
		allowed := r.allowance(1<<scale, apart)
		if uncertainty > 0 && step.Times(1/apart).Distance(velocity) > uncertainty {
			break
		}
		if step.length() <= allowed {
			continue
		}
		velocity = step.Times(1 / apart)
		uncertainty = allowed / apart
		if step.length() > sharp*allowed {
			break
		}
	}
	r.turnTo(velocity)
}

// distance returns how far apart two runs are.
func (r *record) distance(a, b run) float64 {
	if r.isVector {
		return a.p.Distance(b.p)
	}
	return math.Abs(a.d - b.d)
}

// velocityAhead returns the part of the last confirmed velocity that is along the heading.
func (r *record) velocityAhead() float64 {
	if r.isVector {
		return r.velocity * r.course.dot(r.heading)
	}
	return r.velocity
}

// stepBeyond is [record.beyond] as a vector.
func (r *record) stepBeyond(from, to run) Position {
	expected := r.course.Times(r.velocity * (to.t - from.t))
	return to.p.Minus(from.p).Minus(expected)
}

// departure returns how far a reading lies from where the ground's velocity would have taken it.
func (r *record) departure(from, to run) float64 {
	if r.isVector {
		return r.stepBeyond(from, to).length()
	}
	return math.Abs(r.beyond(from, to))
}

// scatterOf returns the standard deviation of some points about their trend. For positions it is the
// greater of that along the heading and that across it, so that a turn meets no unlearnt noise.
func (r *record) scatterOf(points []run) float64 {
	along := errorOf(points)
	if !r.isVector || len(points) < 3 {
		return along
	}
	var room [recent]float64
	offs := room[:0]
	for i := 1; i+1 < len(points); i++ {
		before, at, after := points[i-1], points[i], points[i+1]
		share := (at.t - before.t) / (after.t - before.t)
		off := at.p.Minus(before.p).Minus(after.p.Minus(before.p).Times(share))
		offs = append(offs, off.Minus(r.heading.Times(off.dot(r.heading))).length())
	}
	// For Gaussian noise σ that mean is 1.6·σ on one axis, and 2.2·σ on two.
	const perSigma = 1.7
	return max(along, upperMean(offs)/perSigma*(1+3/float64(len(offs))))
}

// stepBack returns how far reading i fell back from the one before. Positions have no fixed way back,
// so theirs is a step against both of its neighbours. A turn or a reversal is then no noise.
func (r *record) stepBack(readings []run, i int) float64 {
	if !r.isVector {
		return readings[i-1].d - readings[i].d
	}
	if i < 2 || i+1 == len(readings) {
		return 0
	}
	back := readings[i-1].p.Minus(readings[i].p)
	before := readings[i-1].p.Minus(readings[i-2].p)
	after := readings[i+1].p.Minus(readings[i].p)
	return min(back.dot(before.direction()), back.dot(after.direction()))
}

// detour returns how far the positions of the last day went out and came back.
func (r *record) detour() float64 {
	var room [2 * 24]run
	hours := r.runs.groups(room[:], max(1, int(math.Ceil(day/24/r.interval))))
	now := r.runs.last().t
	hours = slices.DeleteFunc(hours, func(g run) bool { return now-g.t > day })
	detour := 0.0
	for _, g := range hours {
		first, last := hours[0].p, hours[len(hours)-1].p
		detour = max(detour, (g.p.Distance(first)+g.p.Distance(last)-last.Distance(first))/2)
	}
	return detour
}
