package forecast

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
)

// Storm returns so much rain, falling evenly from now on, and then none. Since the gauge's last reading it is
// taken to have gone on raining as it did in the day before.
func (p *Present) Storm(mm float64, over time.Duration) []weather.Spell {
	lately := p.rainIn(p.rain.last.Unix(), daySeconds)
	return []weather.Spell{
		{From: p.rain.last, To: p.now, MM: lately * p.now.Sub(p.rain.last).Hours() / 24},
		{From: p.now, To: p.now.Add(over), MM: mm}, {From: p.now.Add(over), To: p.now.Add(over + 2*Days*day)},
	}
}

// rainIn returns the rain of so many seconds up to a time.
func (r *Record) rainIn(until, seconds int64) float64 {
	rain := rainfall(r.fallsSince(until - seconds))
	mm, _, _ := rain.between(until-seconds, until)
	return mm
}

// wettest returns the most rain that so many days on end have had, before the last few, whose effect is yet to be learnt.
func (r *Record) wettest(days int) (most float64) {
	rain, window := rainfall(r.rain.falls), make([]float64, days)
	for step := stepOf(r.rain.falls[0].from, daySeconds, 0); step < stepOf(r.rain.last.Unix(), daySeconds, 0)-afterStorm; step++ {
		mm, _, unsure := rain.between(step*daySeconds, (step+1)*daySeconds)
		window = append(window[1:], mm*one(!unsure))
		sum := 0.0
		for _, mm := range window {
			sum += mm
		}
		most = max(most, sum)
	}
	return most
}

// afterStorm is how many days the water may take to peak.
const afterStorm = 3

// marginsAfter returns how far the factors stay above their thresholds when every piezometer is at its peak.
func (p *Present) marginsAfter(ctx context.Context, mm float64, days int, atTop bool) [2]float64 {
	s := &Scenario{Spells: p.Storm(mm, time.Duration(days)*day)}
	heads, covered := p.heads(s, days+afterStorm)
	if covered == 0 {
		return [2]float64{math.NaN(), math.NaN()}
	}
	for _, estimates := range heads {
		for _, e := range estimates {
			estimates[0].Head, estimates[0].High = max(estimates[0].Head, e.Head), max(estimates[0].High, e.High)
		}
	}
	e := p.evaluate(ctx, p.readings(s, heads, 0, atTop))
	return outlook.Margins(&e)
}

func (p *Present) tolerance(ctx context.Context) (list []v1alpha1.RainTolerance) {
	for _, days := range []int{1, 3} {
		wettest := p.wettest(days)
		var found [2][2]*float64 // by the band's top or not, and by the level
		for side := range found {
			known := map[float64][2]float64{}
			margins := func(mm float64) [2]float64 {
				if _, ok := known[mm]; !ok {
					known[mm] = p.marginsAfter(ctx, mm, days, side == 0)
				}
				return known[mm]
			}
			if math.IsNaN(margins(2 * wettest)[0]) {
				return nil
			}
			for level, state := range dangers {
				margin := func(mm float64) float64 { return margins(mm)[level] }
				if p.status.State.Rank() >= state.Rank() || margin(2*wettest) < 0 && margin(0) < 0 {
					found[side][level] = new(0.0)
				} else if margin(2*wettest) < 0 {
					_, safe := bracket.Narrow(margin, bracket.End{At: 2 * wettest, Value: margin(2 * wettest)}, bracket.End{Value: margin(0)}, wettest/50, 0.002)
					found[side][level] = new(p.inRainUnit(math.Floor(safe.At)))
				}
			}
		}
		for level, state := range dangers {
			list = append(list, v1alpha1.RainTolerance{Hours: int32(24 * days), State: state, Possible: found[0][level], Likely: found[1][level], Wettest: p.inRainUnit(wettest)})
		}
	}
	slices.SortStableFunc(list, func(a, b v1alpha1.RainTolerance) int { return a.State.Rank() - b.State.Rank() })
	return list
}

// DescribeTolerance words the rain that reaches each state which is worse than the present one.
func DescribeTolerance(list []v1alpha1.RainTolerance, now v1alpha1.State, unit string) (lines []string) {
	for _, t := range list {
		if t.State.Rank() <= now.Rank() {
			continue
		}
		var parts []string
		for i, amount := range []*float64{t.Possible, t.Likely} {
			if amount != nil {
				parts = append(parts, fmt.Sprintf("%s from %g %s", []string{"possible", "likely"}[i], *amount, unit))
			}
		}
		text := strings.Join(parts, ", ")
		if parts == nil {
			text = fmt.Sprintf("not reached by %g %s, twice the wettest on record", 2*t.Wettest, unit)
		} else if *cmp.Or(t.Likely, t.Possible) > t.Wettest {
			text += fmt.Sprintf(" (the wettest on record is %g)", t.Wettest)
		}
		lines = append(lines, fmt.Sprintf("%s by rain in %d h: %s", t.State, t.Hours, text))
	}
	return lines
}
