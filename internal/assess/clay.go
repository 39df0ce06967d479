package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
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
	given := cmp.Or(p.Spec.Water.ConsolidatesIn, "180d")
	takes := p.duration("water.consolidatesIn", given)
	if takes < 24*time.Hour {
		p.fail("water.consolidatesIn", "%s is under a day, and m means minutes; give days, such as 180d", given)
	}
	return max(takes, time.Second)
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

// inheritPeak gives a piezometer's first reading the most that any other stands under its peak. It has seen
// nothing of the wet time, and would vouch for the clay around it.
func (s *state) inheritPeak(p *Plan, i int, last, r *sensors.Reading) {
	if last != nil || !p.keepsPeak(i) {
		return
	}
	most := 0.0
	for j := range s.tracks {
		if t := &s.tracks[j]; j != i && p.keepsPeak(j) && t.WetTo != nil && t.Good != nil {
			most = max(most, *t.WetTo-p.Head(j, t.Good.Value))
		}
	}
	if most > 0 {
		s.tracks[i].WetTo = new(p.Head(i, r.Value) + most)
	}
}

// describePeaks says that the clay is weaker than its readings would make it.
func (p *Plan) describePeaks(water *solver.Water) []string {
	most := 0.0
	for i, peak := range water.Peaks {
		most = max(most, (peak-water.Piezometers[i].Pressure)/water.UnitWeight)
	}
	if most < 10*p.LengthOf("cm") {
		return nil
	}
	return []string{fmt.Sprintf("the undrained clay is taken as still weak from a head %.2g %s over the present one; it recovers over water.consolidatesIn, or at a release",
		most, p.Spec.Units.Length())}
}
