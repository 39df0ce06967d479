package outlook

import (
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Trends remember enough of a slope's verdicts to tell their course. The zero value is empty.
type Trends struct {
	plan   *model.Plan
	factor trace
	heads  []trace
}

// Follow adds a verdict, and returns the trend: nil until there have been three. An edit starts
// afresh, since the step that it makes is no change in the ground.
func (t *Trends) Follow(p *model.Plan, status *v1alpha1.SlopeStatus) *v1alpha1.Trend {
	if t.plan != p {
		*t = Trends{plan: p, heads: make([]trace, len(p.Sensors))}
	}
	var trend v1alpha1.Trend
	var newest time.Time
	for i, s := range status.Sensors {
		if p.Sensors[i].HeadPerUnit == 0 || s.Health != v1alpha1.Healthy {
			continue
		}
		if s.Time.After(newest) {
			newest = s.Time.Time
		}
		if p.Sensors[i].Kind == sensors.Piezometer {
			t.heads[i].add(s.Time.Time, p.Head(i, *s.Value))
			if rate := t.heads[i].rate(2 * p.LengthOf("cm")); rate > trend.RisePerDay {
				trend.Sensor, trend.RisePerDay = s.Name, rate
			}
		}
	}
	if status.FactorOfSafety == nil || newest.IsZero() {
		return nil
	}
	if t.factor.add(newest, *status.FactorOfSafety); len(t.factor) < 3 {
		return nil
	}
	trend.FactorPerDay, trend.RisePerDay = words.Significant(t.factor.rate(0.005)), words.Significant(trend.RisePerDay)
	return &trend
}

// trace keeps a few points of a record, ever further apart the older they are.
type trace []tracePoint

type tracePoint struct{ day, value float64 }

const (
	tracePoints = 12
	// together is how near in time, in days, readings are that come from one scan of a logger.
	together = 0.5 / 86400
)

func (t *trace) add(at time.Time, value float64) {
	next := tracePoint{float64(at.UnixMilli()) / 86400e3, value}
	points := *t
	if n := len(points); n > 0 && next.day-points[n-1].day < together {
		points[n-1].value = value
		return
	}
	if len(points) == tracePoints {
		crowded, least := 0, 0.75
		for i := 1; i < len(points)-2; i++ {
			if gap := (points[i+1].day - points[i-1].day) / (next.day - points[i-1].day); gap < least {
				crowded, least = i, gap
			}
		}
		points = slices.Delete(points, crowded, crowded+1)
	}
	points = append(points, next)
	*t = points
}

// rate returns the change in a day over the shortest stretch that has changed by more than noise,
// and in both its halves. A stretch that has not raises the bar for longer ones.
func (t trace) rate(noise float64) float64 {
	for start := len(t) - 3; start >= 0; start-- {
		first, middle, last := t[start], t[start+1], t[len(t)-1]
		change := last.value - first.value
		if math.Abs(change) < noise {
			continue
		}
		whole, late := change/(last.day-first.day), (last.value-middle.value)/(last.day-middle.day)
		switch {
		case late/whole < 0.25:
			return 0
		case (middle.value-first.value)/change > 0.1:
			return late
		}
		noise = 1.1 * math.Abs(change)
	}
	return 0
}
