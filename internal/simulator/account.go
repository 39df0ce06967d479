package simulator

import (
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// This file is the simulator's own account of what the stored readings of water show. Wherever the
// manual leaves room, it takes the side of the slope, so that the product may be worse but never better.
// It holds only for instruments that have not been edited.

// level is what one instrument's readings show at a time.
type level struct {
	// head is the elevation of the water at its last valid reading, which was taken at readAt.
	head   float64
	readAt time.Time
	// remembered is the head to which banks are still wet, or from which clay has yet to recover.
	remembered float64
	// unreleased is the same at its last reading, with no release of the ground.
	unreleased float64
	// sound says that its last reading is valid and not stale.
	sound bool
	// oldImport says that the last reading raises nothing by itself.
	oldImport bool
}

// levelAt goes through an instrument's readings up to a time, and lets the ground drain until a later one.
func (r *run) levelAt(i instrument, at, drainUntil time.Time) level {
	var l level
	for _, reading := range r.stored(i) {
		if reading.Time.After(at) {
			break
		}
		vouchedFor := reading.Suspect != "" && r.vouchedFor[slot{instrument: i.Name, at: reading.Time.UnixNano()}]
		l.sound = isValid(reading) || vouchedFor
		if !l.sound {
			continue
		}
		head := r.headOf(i, reading.Value)
		oldImport := r.receiptOf(i.Name, reading.Time).oldImport || vouchedFor // neither need raise an alarm
		l.unreleased = r.drained(i, l.unreleased, max(l.head, head), reading.Time.Sub(l.readAt))
		switch {
		case oldImport:
			l.remembered = r.drained(i, l.remembered, 0, reading.Time.Sub(l.readAt))
		case l.readAt.IsZero() || !l.readAt.After(r.releasedAt):
			l.remembered = head
		case l.oldImport:
			l.remembered = r.drained(i, l.remembered, head, reading.Time.Sub(l.readAt))
		default:
			// Between two readings the water stood at the higher.
			l.remembered = r.drained(i, l.remembered, max(l.head, head), reading.Time.Sub(l.readAt))
		}
		l.head = head
		l.readAt = reading.Time
		l.oldImport = oldImport
	}
	l.sound = l.sound && at.Sub(l.readAt) < r.staleAfter(i)
	l.remembered = r.drained(i, l.remembered, l.head, drainUntil.Sub(l.readAt))
	if r.store.away || !l.readAt.After(r.releasedAt) {
		l.remembered = l.head
	}
	return l
}

// drained is what the ground remembers after the water has stood at a head for some time.
func (r *run) drained(i instrument, remembered, head float64, elapsed time.Duration) float64 {
	if i.Kind != levelGauge {
		return head + max(0, remembered-head)*math.Pow(0.1, float64(elapsed)/float64(r.consolidatesIn()))
	}
	if r.DrainTicks > 0 {
		remembered -= (r.site.basin.crest.Y - r.site.basin.bed) * float64(elapsed) / float64(r.drainsIn())
	}
	return max(remembered, head)
}

// showing is what all the instruments that an alarm rests on show at a time.
type showing struct {
	// sound says that all have a valid reading that is not stale, and staleAt when that ends.
	sound   bool
	staleAt time.Time
	// canRaise is false where the product need not raise an alarm on these readings.
	canRaise bool
	// pool is a gauge's level, unrounded.
	pool   float64
	levels waterLevels
	// wettest has the banks as wet as they can be. With a piezometer in them, that may give the greater factor.
	wettest waterLevels
}

func (r *run) showingAt(instruments []instrument, at, drainUntil time.Time) showing {
	shown := showing{sound: true, canRaise: true}
	levels := waterLevels{strength: r.soundModel.strength}
	wettestBank := 0.0
	for _, i := range instruments {
		l := r.levelAt(i, at, drainUntil)
		shown.sound = shown.sound && l.sound
		shown.canRaise = shown.canRaise && l.sound && !l.oldImport
		shown.staleAt = earlier(shown.staleAt, l.readAt.Add(r.staleAfter(i)))
		switch {
		case i.Kind == levelGauge:
			shown.pool = l.head
			levels.pool = heads{now: l.head, remembered: l.remembered}
			wettestBank = l.unreleased
		case i.isPiezometer():
			levels.tips[i.Place] = heads{now: l.head, remembered: l.remembered}
		}
	}
	shown.levels = levels
	shown.wettest = levels
	shown.wettest.pool.remembered = wettestBank
	return shown
}

// heads are elevations. Zero stands for an instrument that the site does not have.
type heads struct{ now, remembered float64 }

func (h heads) rounded() heads {
	const step = 0.04 // m
	return heads{now: math.Round(h.now/step) * step, remembered: math.Round(h.remembered/step) * step}
}

// waterLevels is all that decides the factor of a site's circle.
type waterLevels struct {
	pool     heads
	tips     [2]heads
	strength float64
}

// isUnder says that some levels give less than a factor. Far from it they are rounded, so that
// readings which differ only by noise share one analysis.
func (r *run) isUnder(factor float64, levels waterLevels) bool {
	const mostRoundingError = 0.025
	rounded := levels
	rounded.pool = levels.pool.rounded()
	rounded.tips = [2]heads{levels.tips[0].rounded(), levels.tips[1].rounded()}
	if math.Abs(r.factorWith(rounded)-factor) > mostRoundingError {
		return r.factorWith(rounded) < factor
	}
	return r.factorWith(levels) < factor
}

func (r *run) factorWith(levels waterLevels) float64 {
	_, known := r.factors[levels]
	if !known {
		r.factors[levels] = r.solve(levels)
	}
	return r.factors[levels]
}

func (r *run) solve(levels waterLevels) float64 {
	slope := r.site.designSlope(levels.strength)
	if levels.pool.now != 0 {
		crest := r.site.basin.crest.Y
		if levels.pool.now >= crest {
			return math.Inf(1) // the factor says nothing of a pool that runs over
		}
		slope.Water.Pools = r.site.poolAt(levels.pool.now)
		slope.Water.Soaked = r.site.poolAt(min(levels.pool.remembered, crest))
	}
	slope.Water.Peaks = map[int]float64{}
	for place, head := range levels.tips {
		if head.now == 0 {
			continue
		}
		tip := r.site.tips[place]
		if r.site.undrained {
			slope.Water.Peaks[len(slope.Water.Piezometers)] = max(0, head.remembered-tip.Y) * waterWeight
		}
		slope.Water.Piezometers = append(slope.Water.Piezometers, solver.Piezometer{Tip: tip, Pressure: (head.now - tip.Y) * waterWeight})
	}
	return r.site.factorOf(slope)
}

// Differences under these are put down to small choices in the model of water.
const (
	factorTolerance = 0.02 // a share of the range of the site's factor
	crestTolerance  = 0.02 // m
)

// raises says that readings call for an alarm of water beyond doubt.
func (r *run) raises(a alarm, shown showing) bool {
	return shown.canRaise && r.fallsShort(a, shown, 0)
}

// fallsShort says that sound readings are beyond doubt not past an alarm's threshold by a margin.
func (r *run) fallsShort(a alarm, shown showing, margin float64) bool {
	if a.cause == v1alpha1.CauseOvertopping {
		return shown.pool > r.site.basin.crest.Y+crestTolerance
	}
	needed := r.soundModel.threshold(r.site, a.source, a.state) + margin - factorTolerance*r.site.factorRange()
	hasPiezometer := shown.levels.tips != [2]heads{}
	if hasPiezometer && !r.isUnder(needed, shown.wettest) {
		return false
	}
	return r.isUnder(needed, shown.levels)
}

// readingTimes returns when any of some instruments has a stored reading, in order.
func (r *run) readingTimes(instruments []instrument) []time.Time {
	var times []time.Time
	for _, i := range instruments {
		for _, reading := range r.stored(i) {
			times = append(times, reading.Time)
		}
	}
	slices.SortFunc(times, time.Time.Compare)
	return slices.CompactFunc(times, time.Time.Equal)
}
