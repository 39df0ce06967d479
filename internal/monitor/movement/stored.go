package movement

import (
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement/compact"
)

// The order of the calls in this file is a stored format. A change needs a new version of the record
// that holds the tracker, and the old order must still be read.

// Code writes all of a tracker's state, or reads it into a new tracker. None of its readings is
// later than latest.
func (k *Tracker) Code(c *compact.Coder, latest time.Time) {
	c.Bool(&k.ahead.isVector)
	k.ahead.code(c, &record{})
	c.Require(!k.ahead.start.After(latest))
	if k.ahead.isVector {
		k.ahead.vector.code(c)
		return
	}
	k.astern.code(c, &k.ahead)
	c.Require(!k.astern.start.After(latest))
	compact.Integer(c, &k.receding)
	c.Bool(&k.backwards)
}

// Code writes or reads a position.
func (p *Position) Code(c *compact.Coder) { c.Floats(&p[0], &p[1], &p[2]) }

func (v *vector) code(c *compact.Coder) {
	for _, p := range []*Position{&v.heading, &v.course, &v.carriedStep, &v.shiftStep, &v.slipLevel} {
		p.Code(c)
	}
}

// code takes its guesses from mirror: the record with the other sign, or an empty one.
func (r *record) code(c *compact.Coder, mirror *record) {
	c.Count(&r.count, math.MaxInt)
	c.Time(&r.start)
	c.Float(&r.least, mirror.least)

	r.codeRuns(c, (*[]run)(&r.runs), scales*runsOfASize, mirror.runs, -1)
	if mirror.count > 0 {
		r.codeRuns(c, &r.raw, recent, mirror.raw, -1)
	} else {
		r.codeRuns(c, &r.raw, recent, r.runs, 1)
	}
	r.codeRuns(c, &r.held, mostHeld, r.raw, 1)
	c.Require(r.count == 0 || len(r.runs) > 0 && len(r.raw) > 0)
	for scale := firstKeptScale; scale < scales; scale++ {
		r.codeKept(c, &r.kept[scale], &mirror.kept[scale])
	}

	c.Float(&r.noise, mirror.noise)
	c.Float(&r.interval, mirror.interval)
	for scale := range scales {
		c.Float(&r.wander[scale], 0)
		c.Float(&r.took[scale], mirror.took[scale])
	}

	for i := range r.falls {
		c.Float(&r.falls[i], 0)
	}
	c.Count(&r.today, math.MaxInt)
	c.Floats(&r.peaks[0], &r.peaks[1], &r.breathSwing)

	c.Floats(&r.velocity, &r.carried, &r.shift, &r.level)
	compact.Integer(c, &r.slipped)
	compact.Integer(c, &r.slippedAt)
	for i := range r.slip {
		c.Floats(&r.slip[i].t, &r.slip[i].d)
	}
	if r.isVector {
		r.slip[2].p.Code(c) // the headings of earlier slips are not used
	}

	c.Time(&r.onset)
	c.Floats(&r.peak, &r.lapse)

	c.Floats(&r.habit.Usual, &r.habit.Swing, &r.habit.Outlier)
	compact.Integer(c, &r.habit.Length)
	c.Time(&r.habit.OutlierAt)

	codeLastState(c, &r.last)
}

// firstKeptScale is the shortest whose latest groups outlast a reading. See [record.latest].
const firstKeptScale = 5

func (r *record) codeKept(c *compact.Coder, kept, mirror *latestGroups) {
	c.Count(&kept.count, r.count)
	if kept.count == 0 {
		return
	}
	groups := kept.groups()
	r.codeRuns(c, &groups, len(kept.room), mirror.groups(), -1)
	if c.Reading() {
		kept.n = len(groups)
		copy(kept.groups(), groups)
	}
}

// codeRuns codes a list of runs. Each is guessed from the run as far from the end of a similar list,
// whose displacements are multiplied by sign, or else from the runs before it. A record of positions
// stores no d, since it measures that anew at each reading.
func (r *record) codeRuns(c *compact.Coder, list *[]run, most int, similar []run, sign float64) {
	compact.Length(c, list, most)
	var previous run
	var gap, offset float64
	for i := range *list {
		at := &(*list)[i]
		c.Count(&at.n, 1<<(scales+1))

		guess := previous
		guess.t += gap
		j := len(similar) - len(*list) + i
		hasTwin := j >= 0 && similar[j].n == at.n
		if hasTwin {
			guess = similar[j]
			guess.d = float64(sign*guess.d) + offset // the conversion keeps every processor's sum the same
		}

		c.Float(&at.t, guess.t)
		if r.isVector {
			for axis := range at.p {
				c.Float(&at.p[axis], guess.p[axis])
			}
		} else {
			c.Float(&at.d, guess.d)
		}
		c.Require(at.n > 0 && at.t >= previous.t && at.t < 1000*year)

		if hasTwin {
			offset = at.d - float64(sign*similar[j].d)
		}
		gap = at.t - previous.t
		previous = *at
	}
}

// storedUnjudged lists the values of [Unjudged] by the number that is stored for each.
var storedUnjudged = []Unjudged{"", TooShort, TooNoisy}

// codeLastState codes the fields of a record's last state that the next reading does not renew.
func codeLastState(c *compact.Coder, s *State) {
	c.Floats(&s.Velocity, &s.Error)
	c.Bool(&s.Unconfirmed)
	compact.Integer(c, &s.Span)
	c.Time(&s.Onset)
	unjudged := slices.Index(storedUnjudged, s.Unjudged)
	c.Count(&unjudged, len(storedUnjudged)-1)
	if c.Reading() {
		s.Unjudged = storedUnjudged[unjudged]
	}
	if compact.Present(c, &s.Forecast) {
		c.Time(&s.Forecast.Time)
		c.Time(&s.Forecast.Earliest)
		c.Time(&s.Forecast.Latest)
		c.Floats(&s.Forecast.Quality)
	}
}
