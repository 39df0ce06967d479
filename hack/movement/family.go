package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// sampling is how often a simulated sensor is read, and for how long.
type sampling struct {
	name             string
	interval, length time.Duration
}

var samplings = []sampling{
	{"1 minute", time.Minute, 20 * day}, {"15 minutes", 15 * time.Minute, 90 * day}, {"1 hour", time.Hour, year}, {"6 hours", 6 * time.Hour, 2 * year},
	{"1 day", day, 3 * year}, {"1 week", 7 * day, 4 * year}, {"1 month", 30 * day, 6 * year},
}

var simulatedStart = time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC)

type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d dice) spread(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

// ground returns a simulated slope's velocity in mm a day, at some days before the record's end.
// One that fails follows Voight's law (1988), v ∝ (time left)^(−1/(α−1)), in surges and plateaus.
func (d dice) ground(days float64, fails bool) func(left float64) float64 {
	creep := 0.0
	if d.IntN(2) == 0 {
		creep = d.spread(0.05, 2)
	}
	power, onEve, onset := -1/(d.between(1.7, 2.2)-1), d.spread(20, 500), max(5, days*d.between(0.1, 0.6))
	surge, beat, phase := d.between(0, 0.7), d.between(3, 8), d.between(0, 2*math.Pi)
	return func(left float64) float64 {
		if !fails || left > onset {
			return creep
		}
		return creep + onEve*(math.Pow(left, power)-math.Pow(onset, power))*(1+surge*math.Sin(beat*math.Log(left)+phase))
	}
}

// simulate writes one record, as CSV. It ends at the failure, if there is one.
func (s sampling) simulate(seed uint64, fails bool) (text []byte, end time.Time) {
	d := dice{rand.New(rand.NewPCG(seed, uint64(s.interval)))}
	step := float64(s.interval) / float64(day)
	days := float64(s.length)/float64(day) + step*d.Float64()
	velocity := d.ground(days, fails)
	noise, daily, yearly, season := d.spread(0.1, 5), d.between(0, 4), d.between(0, 8), d.between(0, 2*math.Pi)
	outliers := float64(d.IntN(2)) * d.spread(0.0005, 0.01)
	out := bytes.NewBufferString("time,ext\n")
	moved, sun, silent := 100.0, 1.0, 0
	for i := 0; float64(i)*step < days; i++ {
		t := float64(i) * step
		for part := 0.5; part < 8 && i > 0; part++ {
			moved += velocity(days-t+step*part/8) * step / 8
		}
		if math.Floor(t) != math.Floor(t-step) {
			sun = d.between(0.3, 1)
		}
		value := moved + noise*d.NormFloat64() + daily*sun*math.Sin(2*math.Pi*t) + yearly*math.Sin(2*math.Pi*t/365.25+season)
		if d.Float64() < outliers {
			value += math.Copysign(d.spread(20, 1000), d.NormFloat64())
		}
		if silent--; d.Float64() < 0.003 {
			silent = 1 + d.IntN(20)
		}
		if silent <= 0 {
			fmt.Fprintf(out, "%s,%.2f\n", simulatedStart.Add(time.Duration(i)*s.interval).Format(time.RFC3339), value)
		}
	}
	return out.Bytes(), simulatedStart.Add(time.Duration(days * float64(day)))
}

func (s sampling) play(seed uint64, fails bool) (story, time.Time) {
	text, end := s.simulate(seed, fails)
	file := must(os.CreateTemp("", "simulated-*.csv"))
	defer os.Remove(file.Name())
	must(file.Write(text))
	must(0, file.Close())
	return play(file.Name(), "ext", "mm"), end
}

// score is how some simulated slopes of each kind came out.
type score struct {
	slopes int
	// Of those that failed: how many were Critical from a day before, how many in Warning at the end,
	// how many had a forecast, and how many of those last forecasts held the failure.
	caught, warned, forecast, held int
	// Of the others, in so many years.
	warnings, criticals int
	years               float64
}

func (s sampling) score(first, slopes int) score {
	out := score{slopes: slopes}
	count := func(yes bool) int { return map[bool]int{true: 1}[yes] }
	for seed := first; seed < first+slopes; seed++ {
		failing, failure := s.play(uint64(2*seed), true)
		state, lead := failing.stood(failure)
		last := failing.lastForecast(failure)
		out.caught, out.warned = out.caught+count(state == v1alpha1.Critical && lead >= day), out.warned+count(state.Rank() >= v1alpha1.Warning.Rank())
		out.forecast, out.held = out.forecast+count(last != nil), out.held+count(holds(last, failure))
		quiet, _ := s.play(uint64(2*seed+1), false)
		out.warnings, out.criticals, out.years = out.warnings+len(quiet.began(v1alpha1.Warning)), out.criticals+len(quiet.began(v1alpha1.Critical)), out.years+quiet.years()
	}
	return out
}
