package recharge

import (
	"math"
	"slices"
)

// Leads is how many days ahead outcomes are learnt from.
const Leads = 7

// Estimate is a head with its 90% band.
type Estimate struct{ Head, Low, High float64 }

// The clues to a coming change of head, in spreads.
const (
	restartedChange = iota // the model's, from the reading
	freeChange             // the model's, from its own head
	rainsShare             // of the restarted change
	rainAhead              // its root
	rainOnLastDay          // its root
	residual
	lastChange
	lastRise
	lastModelledChange
	earlierChange
	aboveUsual
	lastRain
	lastPoolChange
	clueCount
)

type clues [clueCount]float64

// The clues to the size of a miss.
const (
	always = iota
	rainsEffect
	recentMiss
	rootRain
	sizeCount
)

// guess is a forecast at one lead, kept until its outcome is known.
type guess struct {
	made, wet            bool
	clues                clues
	sizes                [sizeCount]float64
	from, change, margin float64
}

// lead is what has been learnt of forecasts so many days ahead.
type lead struct {
	blend, size regression
	// risen and foretold are the rises that rain has brought in the last few storms, and those that were forecast.
	risen, foretold float64
	// greatest is the greatest change so far.
	greatest float64
	// widen makes the band hold 90% in fair weather and in storms: an adaptive conformal factor (Gibbs and Candès 2021).
	widen    [2]float64
	outcomes int
	lastDay  int
	// stormRain is about the 90th percentile of the rain in so many days.
	stormRain float64
	score
}

// Learner follows a record day by day.
type Learner struct {
	*Model
	ground ground
	day    int
	today  Day
	// free is the free run's head, and read the last reading, on readDay. usual is the slow mean of the readings.
	free, read, freeAtRead, usual float64
	readDay                       int
	// recent holds the clues that do not depend on the lead.
	recent clues
	// miss is the recent mean of the shortest lead's misses, and air that of the temperature.
	miss, air, pool float64
	// surprise fades from a rise that was far over the band, as when the gauge misses a storm.
	surprise float64
	// unsure fades from 1 after a day whose rain is not known.
	unsure  float64
	leads   [Leads]lead
	waiting [Leads + 1][Leads]guess
	deafness
}

const (
	// memory is the days over which the blend forgets, and learntDays how many of a record are learnt from.
	memory, learntDays = 730, 6 * 365
	// leastOutcomes is how many a lead needs before its forecasts count.
	leastOutcomes = 25
)

// follow learns from so many days of a record.
func (m *Model) follow(days []Day, passed int) *Learner {
	l := &Learner{Model: m, ground: m.start(), read: math.NaN(), air: m.meanCelsius, pool: math.NaN()}
	for i := range l.leads {
		l.leads[i].widen, l.leads[i].stormRain = [2]float64{2.2, 2.2}, 3*m.rain*math.Pow(float64(i+1), 0.9)
	}
	for i := max(0, passed-MostDays); i < passed; i++ {
		if l.take(days[i]); passed-i <= learntDays {
			l.rehearse(days[i+1:])
		}
	}
	return l
}

// take lets a day pass, and learns from the forecasts that were made for it.
func (l *Learner) take(d Day) {
	before := max(l.floor, l.free)
	l.day, l.today, l.free = l.day+1, d, l.fill(l.free, l.wet(&l.ground, l.forcingOf(&d)))
	l.waiting[l.day%len(l.waiting)] = [Leads]guess{}
	if l.unsure, l.surprise = 0.7*l.unsure, 0.5*l.surprise; d.Unsure {
		l.unsure = 1
	}
	if known(d.Celsius) && known(l.air) {
		l.air += (d.Celsius - l.air) / 10
	}
	if l.recent[lastRain], l.recent[lastPoolChange] = l.rainClue(d.Rain), 0; known(d.Pool) {
		if known(l.pool) {
			l.recent[lastPoolChange] = (d.Pool - l.pool) / l.poolSpread
		}
		l.pool = d.Pool
	}
	head := l.inner(d.Head)
	l.listen(head, max(l.floor, l.free)-before)
	if !known(head) {
		return
	}
	shortest := true
	for i := range min(Leads, l.day) {
		if g := &l.waiting[(l.day-i-1)%len(l.waiting)][i]; g.made {
			if miss := l.leads[i].learn(g, head-g.from, l.day); shortest {
				l.miss, shortest = l.miss+(miss-l.miss)/4, false
				l.noteRise(head-g.from-max(0, g.change), g.margin)
			}
		}
	}
	if shortest && l.unsure > 0.5 { // no forecast was made for it
		l.noteRise(head-l.read, 0)
	}
	l.noteReading(head)
}

func (l *Learner) noteRise(unexplained, margin float64) {
	if unexplained > max(3*margin, 0.5, 0.1/l.spread) {
		l.surprise = max(l.surprise, unexplained)
	}
}

func (l *Learner) rainClue(mm float64) float64 { return math.Sqrt(mm/l.rain) / 10 }

func (l *Learner) noteReading(head float64) {
	r, free := &l.recent, max(l.floor, l.free)
	if apart := float64(l.day - l.readDay); known(l.read) && apart <= 2*Leads {
		r[earlierChange] += (r[lastChange] - r[earlierChange]) / 3
		r[lastChange], r[lastModelledChange] = (head-l.read)/apart, (free-l.freeAtRead)/apart
		l.usual += (head - l.usual) * min(1, apart/30)
	} else {
		r[earlierChange], r[lastChange], r[lastModelledChange], l.usual = 0, 0, 0, head
	}
	r[residual], r[aboveUsual], r[lastRise] = head-free, head-l.usual, max(0, r[lastChange])
	l.read, l.readDay, l.freeAtRead = head, l.day, free
}

// learn returns the size of the miss.
func (d *lead) learn(g *guess, change float64, day int) float64 {
	keep, miss := math.Exp(-float64(day-d.lastDay)/memory), math.Abs(change-g.change)
	if d.outcomes >= leastOutcomes {
		d.add(change, miss, float64(day-d.lastDay))
		d.size.learn(g.sizes[:], miss, 1/(0.02+d.size.predict(g.sizes[:])), keep)
		d.size.solveUnsigned(sizeCount, 1e-3)
		outside := -0.1
		if miss > g.margin {
			outside++
		}
		if effect := g.sizes[rainsEffect]; g.wet {
			d.risen, d.foretold = 0.85*d.risen+change-g.change+effect, 0.85*d.foretold+effect
		}
		widen := &d.widen[regime(g.wet)]
		*widen = min(10, max(1, *widen*math.Exp(0.05*outside)))
	}
	d.blend.learn(g.clues[:], change, 1, keep)
	d.greatest = max(d.greatest, math.Abs(change))
	d.outcomes, d.lastDay = d.outcomes+1, day
	ridge := 0.01 + 10/float64(d.outcomes)
	d.blend.solve(clueCount, ridge, 0)
	return miss
}

// change keeps the blend within what has been seen or what the model says, since its clues may be new to it.
func (d *lead) change(c *clues) float64 {
	modelled := 1.5 * max(math.Abs(c[restartedChange]), math.Abs(c[freeChange]))
	return min(max(d.greatest, modelled), max(-max(d.greatest, modelled), d.blend.predict(c[:])))
}

func regime(wet bool) int {
	if wet {
		return 1
	}
	return 0
}

// run is the model on its way from today.
type run struct {
	ground          ground
	restarted, free float64
}

func (l *Learner) advance(r *run, f forcing, rain float64) {
	f.rain = rain
	p := l.wet(&r.ground, f)
	r.restarted, r.free = l.fill(r.restarted, p), l.fill(r.free, p)
}

// cluesOf describes a run that has had so much rain in all, and on its last day.
func (l *Learner) cluesOf(r, dry *run, total, last float64) clues {
	c := l.recent
	c[restartedChange], c[freeChange] = max(min(l.floor, l.read), r.restarted)-l.read, max(l.floor, r.free)-max(l.floor, l.free)
	c[rainsShare], c[rainAhead], c[rainOnLastDay] = max(l.floor, r.restarted)-max(l.floor, dry.restarted), l.rainClue(total), l.rainClue(last)
	return c
}

// guessAhead visits a guess for each day ahead, with the change that a planned pool adds.
// The blend is learnt with the pool held, since nobody knows a river's level ahead.
func (l *Learner) guessAhead(ahead []Day, visit func(i int, g guess, pooled float64)) {
	first := run{l.ground, l.restart(l.read, l.free), l.free}
	wet, dry, pooled, total, air := first, first, first, 0.0, l.ground.celsius
	for i := range ahead {
		f := l.forcingOf(&ahead[i])
		if air += (l.air - air) / 4; !known(f.celsius) {
			f.celsius = air
		}
		planned := f
		if f.pool = (l.pool - l.Model.pool) / l.poolSpread; !known(planned.pool) {
			planned.pool = f.pool
		}
		l.advance(&wet, f, f.rain)
		l.advance(&dry, f, 0)
		l.advance(&pooled, planned, f.rain)
		total += f.rain
		by := l.leadFor(i)
		g := guess{made: true, from: l.read, wet: total > by.stormRain, clues: l.cluesOf(&wet, &dry, total, f.rain)}
		rainless, least := l.cluesOf(&dry, &dry, 0, 0), min(0, l.floor-l.read)
		dryChange := max(least, by.change(&rainless))
		g.change = max(dryChange, by.change(&g.clues))
		g.sizes = [sizeCount]float64{0.1, g.change - dryChange, l.miss, g.clues[rainAhead]}
		g.margin = by.widen[regime(g.wet)] * by.size.predict(g.sizes[:])
		visit(i, g, pooled.restarted-wet.restarted)
	}
}

// leadFor serves a lead that readings never fall on, as when they are weekly, from the next that they do.
func (l *Learner) leadFor(i int) *lead {
	i = min(i, Leads-1)
	for _, j := range [...]int{i, i + 1, i + 2, i + 3, i + 4, i + 5, i + 6, i - 1, i - 2, i - 3} {
		if j >= 0 && j < Leads && l.leads[j].outcomes >= 2*leastOutcomes {
			return &l.leads[j]
		}
	}
	return &l.leads[i]
}

// RainOnly returns the days up to the first whose rain is not known, with nothing of them but their rain.
func RainOnly(days []Day, most int) []Day {
	days = slices.Clone(days[:min(most, len(days))])
	for i, d := range days {
		if d.Unsure {
			return days[:i]
		}
		days[i] = Day{End: d.End, Rain: d.Rain, Head: math.NaN(), Pool: math.NaN(), Celsius: math.NaN()}
	}
	return days
}

// rehearse makes today's forecast from the rain that came, so as to learn from it.
func (l *Learner) rehearse(after []Day) {
	if l.readDay != l.day || l.day < warmUp {
		return
	}
	l.guessAhead(RainOnly(after, Leads), func(i int, g guess, _ float64) {
		l.waiting[l.day%len(l.waiting)][i] = g
		l.leads[i].stormRain *= math.Exp(0.03 * (float64(regime(g.wet)) - 0.1))
	})
}

// Issue forecasts the head at the end of each day ahead, from today's reading. A pool that they do not give is held.
func (l *Learner) Issue(ahead []Day) (estimates []Estimate) {
	if l.readDay != l.day {
		return nil
	}
	soaked := run{l.ground, l.read, l.free}
	soaked.ground.soil = l.capacity
	l.guessAhead(ahead, func(i int, g guess, pooled float64) {
		margin := math.Hypot(g.margin*(1+l.unsure/2)*math.Sqrt(max(1, float64(i+1)/Leads)), pooled/2)
		least := min(l.floor, l.read)
		head := max(least, l.read+g.change+pooled)
		low, high := max(least-2*l.dryBand, head-margin), head+max(margin, (l.leadFor(i).understates()-1)*g.sizes[rainsEffect]*1.5)
		if l.Surprised() { // the blend would take such a rise for noise
			l.advance(&soaked, l.forcingOf(&ahead[i]), ahead[i].Rain)
			head = max(head, min(high, l.read+g.clues[restartedChange]))
			high = max(high, soaked.restarted+l.surprise/2)
		}
		estimates = append(estimates, Estimate{l.mean + l.spread*head, l.mean + l.spread*low, l.mean + l.spread*high})
	})
	return estimates
}

// Surprised says that the water has just risen far more than the rain explains.
func (l *Learner) Surprised() bool { return l.surprise > 0.25 }

// understates returns by what factor the last storms' rises were over their forecasts, if that is clearly over 1.
func (d *lead) understates() float64 {
	if ratio := d.risen / (d.foretold + 0.2); ratio > 1.3 {
		return min(ratio, 4)
	}
	return 1
}

// Caution says why the band is wider than usual, or is empty.
func (l *Learner) Caution() string {
	switch {
	case l.Surprised():
		return "has just risen far more than the measured rain explains; check the gauge, and look for a leak"
	case l.leadFor(2).understates() > 1:
		return "has risen more in the last storms than was forecast, so its band is wider"
	case l.unsure > 0.1:
		return "has a wider band, since some of the last days' rain was not measured"
	}
	return ""
}

// Head returns the last reading.
func (l *Learner) Head() float64 { return l.mean + l.spread*l.read }
