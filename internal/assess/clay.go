package assess

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Undrained clay swells at once when its piezometers rise, and consolidates again only with time. So each
// piezometer has a peak, which eases towards its readings.

// consolidation returns how long nine tenths of that takes, or 0 if no analysis has undrained clay.
func (p *Plan) consolidation() time.Duration {
	undrained := slices.ContainsFunc(p.Spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Drainage == string(solver.Undrained) })
	if !undrained && !slices.ContainsFunc(p.Spec.Materials, func(m v1alpha1.Material) bool { return m.Strength != nil && m.Strength.Shansep != nil }) {
		return 0
	}
	return max(time.Second, p.duration("water.consolidatesIn", cmp.Or(p.Spec.Water.ConsolidatesIn, "180d")))
}

func (p *Plan) keepsPeak(i int) bool { return p.consolidatesIn > 0 && p.isPiezometer(i) }

// peakAfter returns piezometer i's peak at a reading, or nil if that is the reading itself. The water may have
// stood at the last reading until just now, so the peak eases only towards that.
func (p *Plan) peakAfter(i int, before *float64, last, value float64, since time.Duration) *float64 {
	stood := p.Head(i, last)
	peak := stood + max(0, *cmp.Or(before, &stood)-stood)*math.Pow(0.1, since.Seconds()/p.consolidatesIn.Seconds())
	if value := p.Head(i, value); peak < value+p.LengthOf("mm") {
		return nil
	}
	return &peak
}

// peakInto gives a peak to the piezometer that was last poured into a slope.
func (p *Plan) peakInto(slope *solver.Slope, i int, peak float64) {
	water := &slope.Water
	water.Peaks = maps.Collect(maps.All(water.Peaks))
	water.Peaks[len(water.Piezometers)-1] = (peak - p.mounts[i].at.Y) * water.UnitWeight
}
