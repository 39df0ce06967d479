package recharge

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// score holds fading sums of squared errors, each of a forecast that was made before its outcome was learnt.
type score struct{ missed, moved float64 }

// lately is the days over which a score fades.
const lately = 270

func (s *score) add(change, miss, days float64) {
	keep := math.Exp(-days / lately)
	s.missed, s.moved = keep*s.missed+miss*miss, keep*s.moved+change*change
}

// Skill is 1 less the recent mean square error ÷ that of "no change", averaged over the leads.
func (l *Learner) Skill() float64 {
	sum, count := 0.0, 0.0
	for i := range l.leads {
		if d := &l.leads[i]; d.outcomes >= 2*leastOutcomes && l.day-d.lastDay < lately {
			sum, count = sum+1-d.missed/max(d.moved, 1e-9), count+1
		}
	}
	return sum / max(1, count)
}

// response says, in standard errors, how surely the water rises more in wetter spells. It needs no model, and is asked
// first, because a trend or a season alone can beat "no change" and says nothing of a storm.
func response(days []Day) float64 {
	type spell struct{ rain, change float64 }
	var spells []spell
	var sizes []float64
	from, rain, lastChange := -1, 0.0, 0.0
	for i, d := range days {
		if rain += d.Rain; d.Unsure || i-from > 2*Leads {
			from = -1
		}
		if !known(d.Head) || from >= 0 && i-from < 3 {
			continue
		}
		if from >= 0 {
			change := (d.Head - days[from].Head) / float64(i-from)
			spells, sizes = append(spells, spell{math.Sqrt(rain / float64(i-from)), change - lastChange/2}), append(sizes, math.Abs(change))
			lastChange = change
		}
		from, rain = i, 0
	}
	usualSize, usualRain, sum, scatter := stat.Mean(sizes, nil), 0.0, 0.0, 1e-12
	for i, s := range spells {
		if i > 0 {
			term := (s.rain - usualRain) * math.Tanh(s.change/usualSize)
			sum, scatter = sum+term, scatter+term*term
		}
		usualRain += (s.rain - usualRain) / float64(min(i+1, 12))
	}
	return sum / math.Sqrt(scatter)
}

// leastResponse is passed by chance about once in 1,500 records.
const leastResponse = 3.2

// Doubt says why its forecasts are not to be used, or returns nil.
func (l *Learner) Doubt() error {
	switch skill := l.Skill(); {
	case l.leadFor(0).outcomes < 2*leastOutcomes && l.leadFor(Leads).outcomes < 2*leastOutcomes:
		return errors.New("too few of its readings lie within a week of each other to test a forecast")
	case l.Deaf() != nil:
		return l.Deaf()
	case skill < 0.02:
		return fmt.Errorf(`its forecasts have lately been no better than "no change" (skill %.2f)`, skill)
	}
	return nil
}

// deafness holds the rises between readings in the last deafDays.
type deafness struct {
	rises [deafDays]struct {
		modelled, change float64
		read             bool
	}
	// owed is the modelled rise since the last reading.
	owed float64
}

const deafDays = 30

// listen takes a day's modelled change, and its reading or NaN. A tip that is nearly dry may be above the water.
func (l *Learner) listen(head, modelled float64) {
	today := &l.rises[l.day%deafDays]
	today.modelled, today.change, today.read = 0, 0, known(head)
	if l.today.Unsure {
		modelled = 0
	}
	if l.owed += modelled; !known(head) {
		return
	}
	if known(l.read) && l.day-l.readDay <= 2*Leads {
		if today.change = head - l.read; (head-max(l.floor, l.inner(l.tip)))*l.spread > 0.1 {
			today.modelled = max(0, l.owed)
		}
	}
	l.owed = 0
}

// Deaf describes a sensor that used to answer to rain and has stopped, or returns nil.
func (l *Learner) Deaf() error {
	modelled, read, fell, readings := 0.0, 0.0, 0.0, 0
	for _, rise := range l.rises {
		modelled, read, fell = modelled+rise.modelled, read+max(0, rise.change), fell+max(0, -rise.change)
		if rise.read {
			readings++
		}
	}
	// One that drains briskly is alive, and it is the model that has misjudged the soil.
	if readings >= deafDays/4 && modelled > max(2*l.misfit, 0.1/l.spread) && read < 0.05*modelled && fell < 0.2*modelled {
		return fmt.Errorf("it has stopped answering to rain: in %d days it rose %.2f m, where its own history calls for %.2f m", deafDays, read*l.spread, modelled*l.spread)
	}
	return nil
}
