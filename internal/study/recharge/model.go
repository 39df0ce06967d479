// Package recharge forecasts one piezometer's head from rain, in steps of a day.
//
// A small model of the soil and the groundwater is fitted to the record (model.go, fit.go). A regression
// that is learnt afresh each day then blends its runs with the latest readings, sizes the band, and keeps
// the score by which the forecast is trusted (learner.go, trust.go). Heads are in metres, and water in mm.
package recharge

import (
	"math"
	"time"
)

// Day is one step. A value that is not known is NaN, but for the rain, which is then a guess and Unsure.
type Day struct {
	End time.Time
	// Head and Pool are at its end.
	Head, Pool    float64
	Rain, Celsius float64
	Unsure        bool
}

func known(v float64) bool { return !math.IsNaN(v) }

// Model is a soil store that feeds a linear reservoir with a second, higher drain, as in Pastas
// (Collenteur et al. 2019) and TARSO (Knotters and De Gooijer 1999). Its heads are in spreads from the mean.
type Model struct {
	constants
	scales
	// at holds the constants in the fit's own terms, and misfit is the free run's root mean square error.
	at     []float64
	misfit float64
	tip    float64
}

type constants struct {
	// The soil holds capacity mm, and passes on the share wetness^shape of the rain, delay of it a day late.
	capacity, shape, delay float64
	// Evaporation is thirst × 2.5 mm a day, swings with the season, and grows by warmth for each 10 °C.
	thirst, swing, warmth float64
	// The head rises by gain for each mm, and falls to base in days. Above drain it also falls to that in drainDays.
	gain, base, days, drain, drainDays float64
	// The base follows the recharge of the last slowDays, and the pool of the last poolDays.
	slowGain, slowDays, poolGain, poolDays float64
	// Under frost °C rain lies as snow, and above it melt mm go for each degree and day.
	frost, melt float64
}

// scales are what the record says of itself.
type scales struct {
	mean, spread float64
	// floor is the reading of a dry tip, or −Inf, and dryBand its scatter. rain is the daily mean.
	floor, dryBand, rain          float64
	pool, poolSpread, meanCelsius float64
}

// ground is the model's state, but for the head.
type ground struct{ soil, snow, late, slow, pool, celsius float64 }

func (m *Model) start() ground {
	return ground{soil: 0.7 * m.capacity, slow: 0.4 * m.rain, celsius: m.meanCelsius}
}

// forcing is a day in the model's terms.
type forcing struct{ rain, season, celsius, pool float64 }

func (s *scales) forcingOf(d *Day) forcing {
	return forcing{d.Rain, math.Cos(2 * math.Pi * float64(d.End.YearDay()-196) / 365.25), d.Celsius, (d.Pool - s.pool) / s.poolSpread}
}

// push is what a day does to the head: what it adds, and the level to which it falls.
type push struct{ recharge, base float64 }

func (m *Model) wet(g *ground, f forcing) push {
	water, demand := f.rain, 2.5*m.thirst*(1+m.swing*f.season)
	if known(f.celsius) {
		g.celsius = f.celsius
	}
	if known(m.meanCelsius) {
		frozen := water * min(1, max(0, (m.frost+1-g.celsius)/2))
		thawed := min(g.snow+frozen, m.melt*max(0, g.celsius-m.frost))
		g.snow, water = g.snow+frozen-thawed, water-frozen+thawed
		demand *= max(0, 1+m.warmth*(g.celsius-m.meanCelsius)/10)
	}
	passed := 0.0
	if water > 0 {
		passed = water * math.Exp(m.shape*math.Log(min(1, (g.soil+water/2)/m.capacity)))
		g.soil += water - passed
	}
	if g.soil > m.capacity {
		passed, g.soil = passed+g.soil-m.capacity, m.capacity
	}
	g.soil = max(0, g.soil-demand*min(1, 2*g.soil/m.capacity))
	recharge := (1-m.delay)*passed + m.delay*g.late
	g.late, g.slow = passed, g.slow+(recharge-g.slow)/m.slowDays
	if known(f.pool) {
		g.pool += (f.pool - g.pool) / m.poolDays
	}
	return push{recharge, m.base + m.slowGain*g.slow/m.rain + m.poolGain*g.pool}
}

// fill solves h′ = h + gain·recharge − (h′ − base)/days − max(0, h′ − drain)/drainDays.
func (m *Model) fill(head float64, p push) float64 {
	sum := head + m.gain*p.recharge + p.base/m.days
	if next := sum / (1 + 1/m.days); next <= m.drain {
		return next
	}
	return (sum + m.drain/m.drainDays) / (1 + 1/m.days + 1/m.drainDays)
}

// restart returns the head from which to go on after a reading. A dry tip says only that it is no higher.
func (m *Model) restart(read, free float64) float64 {
	if read <= m.floor+m.dryBand {
		return min(read, free)
	}
	return read
}

func (s *scales) inner(head float64) float64 { return (head - s.mean) / s.spread }
