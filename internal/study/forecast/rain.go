package forecast

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/weather"
)

// fall is the rain after one time and up to another, in Unix seconds. It is a guess if it is unsure.
type fall struct {
	from, to    int64
	mm, celsius float32
	unsure      bool
}

// gauge turns a rain gauge's readings, in order, into falls.
type gauge struct {
	cumulative bool
	staleAfter time.Duration
	falls      []fall
	// last is the time of the last reading, and intervals are those between the latest.
	last      time.Time
	intervals []time.Duration
	// total is the highest of a running total since it began again, and before the one before that.
	total, before float64
	// drops counts the times that it fell, and soonAgain those within a day of droppedAt, the one before.
	drops, soonAgain int
	droppedAt        time.Time
}

// trace is so little rain, in mm, that it does not matter when it fell.
const trace = 2

func (g *gauge) take(at time.Time, mm float64, celsius *float64) {
	first, interval := g.last.IsZero(), at.Sub(g.last)
	f := fall{from: g.last.Unix(), to: at.Unix(), celsius: float32(math.NaN())}
	if g.last = at; first {
		g.total = mm
		return
	}
	if g.cumulative {
		was := g.total
		if mm, f.unsure = g.since(mm, interval); g.total < was {
			g.drops, g.soonAgain, g.droppedAt = g.drops+1, g.soonAgain+int(one(at.Sub(g.droppedAt) < 20*time.Hour)), at
		}
	}
	g.intervals = append(g.intervals[max(0, len(g.intervals)-8):], interval)
	usual := slices.Sorted(slices.Values(g.intervals))[(len(g.intervals)-1)/2]
	switch {
	case !(mm >= 0 && mm <= weather.Heaviest(interval)/2):
		mm, f.unsure = 0, true
	case interval <= max(usual*3/2, 6*time.Hour), g.cumulative && interval <= day*3/2:
	default: // a gap, whose rain was lost or is all in this reading
		f.unsure = f.unsure || mm > trace || !g.cumulative && interval > g.staleAfter
	}
	if f.mm = float32(mm); celsius != nil {
		f.celsius = float32(*celsius)
	}
	g.add(f)
}

// doubt says why its readings cannot be what the spec says, or returns nil.
func (g *gauge) doubt() error {
	if g.soonAgain > 20 && g.soonAgain > g.drops/5 {
		return errors.New("the rain gauge's total often falls more than once in a day, so it seems not to be cumulative")
	}
	return nil
}

// since returns the rain that a running total shows, and whether some may have gone uncounted.
func (g *gauge) since(total float64, interval time.Duration) (mm float64, unsure bool) {
	before := g.before
	switch g.before = 0; {
	case before > 50 && total >= before: // it only dropped out
		mm, g.total = total-before, total
	case total >= g.total:
		if mm, g.total = total-g.total, total; total < before/2 {
			g.before = before * one(mm == 0)
		}
	case g.total-total > trace || total < g.total/2:
		// It has begun again, or has been emptied.
		if mm, unsure = total, interval > 6*time.Hour; total > g.total/2 {
			mm, unsure = 0, true
		}
		g.before, g.total = g.total, total
	}
	return mm, unsure
}

func one(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// add joins the falls of one hour.
func (g *gauge) add(f fall) {
	if n := len(g.falls) - 1; n < 0 || !g.falls[n].absorb(f, 3600, 0) {
		g.falls = append(g.falls, f)
	}
}

// absorb takes in the next fall if both lie within one step, of so many seconds from a phase.
func (f *fall) absorb(next fall, step, phase int64) bool {
	if next.to > f.to && (f.unsure != next.unsure || stepOf(f.from+1, step, phase) != stepOf(next.to, step, phase)) {
		return false
	}
	if math.IsNaN(float64(f.celsius)) {
		f.celsius = next.celsius
	} else if !math.IsNaN(float64(next.celsius)) {
		f.celsius += (next.celsius - f.celsius) * float32(next.to-next.from) / float32(max(1, next.to-f.from))
	}
	f.to, f.mm = next.to, f.mm+next.mm
	return true
}

// stepOf numbers the step that a time ends or lies in.
func stepOf(at, step, phase int64) int64 { return int64(math.Ceil(float64(at-phase) / float64(step))) }

// rainfall sums falls, which are in order, over one stretch of time after another.
type rainfall []fall

// between returns the rain of a stretch and its mean temperature. A little that is missing or unsure is
// taken to be like the rest.
func (r *rainfall) between(from, to int64) (mm, celsius float64, unsure bool) {
	for len(*r) > 0 && (*r)[0].to <= from {
		*r = (*r)[1:]
	}
	var sure, guessed, warmed float64
	for _, f := range *r {
		if f.from >= to {
			break
		}
		seconds := float64(min(f.to, to) - max(f.from, from))
		share := float64(f.mm) * seconds / float64(max(1, f.to-f.from))
		if f.unsure {
			guessed += share
			continue
		}
		if mm, sure = mm+share, sure+seconds; !math.IsNaN(float64(f.celsius)) {
			celsius, warmed = celsius+float64(f.celsius)*seconds, warmed+seconds
		}
	}
	if sure < 0.85*float64(to-from) || guessed > max(trace, mm) {
		return mm + guessed, celsius / warmed, true
	}
	return max(mm+guessed, mm*float64(to-from)/sure), celsius / warmed, false
}

// followedBy returns the falls so far with spells after them, each multiplied by a factor.
func followedBy(falls []fall, spells []weather.Spell, factor float64) rainfall {
	out, end := slices.Clone(falls), int64(math.MinInt64)
	if len(falls) > 0 {
		end = falls[len(falls)-1].to
	}
	for _, s := range spells {
		if f := (fall{from: max(end, s.From.Unix()), to: s.To.Unix(), celsius: float32(math.NaN())}); f.to > f.from {
			if f.mm = float32(factor * s.MM * float64(f.to-f.from) / s.To.Sub(s.From).Seconds()); s.Celsius != nil {
				f.celsius = float32(*s.Celsius)
			}
			out = append(out, f)
		}
	}
	return out
}
