package forecast

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/recharge"
	"github.com/slopewatch/slopewatch/sensors"
)

// Days is how far ahead a forecast looks.
const Days = 7

// oldestReading is the age past which a reading is no start for a forecast.
const oldestReading = 8 * day

// Scenario is what is to come.
type Scenario struct {
	Spells []weather.Spell
	// Uncertain says that the rain is a forecast, and not a design.
	Uncertain bool
	// Pools are planned levels by their gauges' indexes.
	Pools map[int]PlannedPool
}

// PlannedPool goes evenly from its present reading to Value in Over.
type PlannedPool struct {
	Value float64
	Over  time.Duration
}

// rainError is the factor within which nine forecasts of rain in ten are taken to be right: a log-normal
// error with σ = 0.5. It is an assumption.
const rainError = 2.28

// Present is a slope at one time, with a learner for each piezometer that can be forecast.
type Present struct {
	*Record
	now    time.Time
	status *v1alpha1.SlopeStatus
	// values are the readings in force, and wells follow the order of the piezometers in service.
	values []float64
	wells  []well
	// wettestDay is the most rain in a day that the models have learnt from.
	wettestDay float64
}

type well struct {
	sensor int
	// learner stands at the reading of from. It is nil if there is a cause for no forecast.
	learner *recharge.Learner
	from    int64
	cause   error
	deaf    error
}

// At follows each piezometer's record to its last reading, and calibrates where that is due. status is the
// verdict in force, which must be of the record's plan.
func (r *Record) At(ctx context.Context, status *v1alpha1.SlopeStatus, now time.Time) *Present {
	p := &Present{Record: r, now: now, status: status, values: r.plan.ValuesOf(status)}
	if r.rain.falls != nil {
		p.wettestDay = r.wettest(1)
	}
	for i, l := range r.levels {
		if l != nil && r.plan.Sensors[i].Kind == sensors.Piezometer {
			w := well{sensor: i}
			if w.cause = p.follow(ctx, &w); w.cause != nil {
				w.learner = nil
			}
			p.wells = append(p.wells, w)
		}
	}
	return p
}

func (p *Present) follow(ctx context.Context, w *well) (err error) {
	l, status := p.levels[w.sensor], model.SensorNamed(p.status, p.plan.Sensors[w.sensor].Name)
	if status.Doubt != nil {
		return errors.New("it is suspect")
	}
	if status.Health == v1alpha1.Healthy && status.Time != nil && !math.IsNaN(p.values[w.sensor]) && (l.points == nil || status.Time.Unix() > l.points[len(l.points)-1].at) {
		known := l.points
		defer func() { l.points = known }()
		l.points = append(slices.Clip(known), level{status.Time.Unix(), p.metres(w.sensor, p.values[w.sensor])}) // which the store may not have yet
	}
	if l.points != nil {
		w.from = l.points[len(l.points)-1].at
	}
	// The last days end at the time of day of the last reading. The one before them is longer or shorter.
	const shifted = 8
	ends := p.ends(w.sensor, w.from-shifted*daySeconds-daySeconds/2)
	for back := int64(shifted); back >= 0 && ends != nil; back-- {
		ends = append(ends, w.from-back*daySeconds)
	}
	if w.learner, err = l.Learn(ctx, p.days(w.sensor, ends)); err != nil {
		return err
	}
	if last := time.Unix(w.from, 0); p.now.Sub(last) > min(oldestReading, max(day*3/2, p.plan.Sensors[w.sensor].StaleAfter)) {
		return fmt.Errorf("its last good reading is of %s", words.Clock(last))
	}
	w.deaf = w.learner.Deaf()
	return w.learner.Doubt()
}

// Deaf visits each piezometer that has stopped answering to rain.
func (p *Present) Deaf(visit func(sensor, message string)) {
	for _, w := range p.wells {
		if w.deaf != nil {
			visit(p.plan.Sensors[w.sensor].Name, w.deaf.Error())
		}
	}
}

// poolAt returns the reading of level gauge j at a time.
func (p *Present) poolAt(s *Scenario, j int, at int64) float64 {
	planned, ok := s.Pools[j]
	switch share := float64(at-p.now.Unix()) / max(1, planned.Over.Seconds()); {
	case !ok || share <= 0:
		return p.values[j]
	case share >= 1 || math.IsNaN(p.values[j]):
		return planned.Value
	default:
		return p.values[j] + share*(planned.Value-p.values[j])
	}
}

// onItsWay returns how much of a day's rain may not have reached a tip by its end, beyond what is usual: that which fell
// late in it, and some of a storm that is heavier than the model knows well.
func (p *Present) onItsWay(end int64) float64 {
	whole := p.rainIn(end, daySeconds)
	return max(0, 2*p.rainIn(end, daySeconds/2)-whole, (4*p.rainIn(end, daySeconds/4)-whole)/3) + max(0, whole-p.wettestDay/2)/2
}

// edge picks the rain for the middle of a band, or for one of its edges.
type edge int

const (
	bottom edge = iota - 1
	middle
	top
)

// issue returns a well's heads at the end of each day from now, as far as the rain is known. Its own days
// end at the time of its reading, so it is interpolated.
func (p *Present) issue(w *well, s *Scenario, at edge, days int) (heads []recharge.Estimate) {
	factor := math.Pow(rainError, float64(at)*one(s.Uncertain))
	rain, lag := followedBy(p.fallsSince(w.from), s.Spells, factor), float64(max(0, p.now.Unix()-w.from))/daySeconds
	var ahead []recharge.Day
	for k := range int64(float64(days) + math.Ceil(lag-0.15)) {
		end := w.from + (k+1)*daySeconds
		d := recharge.Day{End: time.Unix(end, 0), Head: math.NaN(), Pool: math.NaN()}
		if d.Rain, d.Celsius, d.Unsure = rain.between(end-daySeconds, end); d.Unsure {
			break
		}
		if at == top { // past the wettest day on record the model is a guess
			d.Rain += max(0, d.Rain/factor-p.wettestDay)/2 + one(k == 0)*p.onItsWay(w.from)
		}
		if pool := p.poolOf(w.sensor); s.Pools != nil && pool >= 0 {
			d.Pool = p.metres(pool, p.poolAt(s, pool, end))
		}
		ahead = append(ahead, d)
	}
	own := w.learner.Issue(ahead)
	for k := range days {
		whole, share := math.Modf(float64(k) + lag)
		if int(whole)+int(math.Ceil(share-0.15)) >= len(own) {
			break
		}
		a, b := own[int(whole)], own[min(int(whole)+1, len(own)-1)]
		heads = append(heads, recharge.Estimate{Head: a.Head + share*(b.Head-a.Head), Low: a.Low + share*(b.Low-a.Low), High: a.High + share*(b.High-a.High)})
	}
	return heads
}

// fallsSince has at least the last, which says where the weather forecast takes over.
func (r *Record) fallsSince(from int64) []fall {
	falls := r.rain.falls
	first, _ := slices.BinarySearchFunc(falls, from, func(f fall, at int64) int { return int(f.to - at) })
	return falls[min(first, max(0, len(falls)-1)):]
}

// heads returns each well's estimates, which are nil for one with no forecast, and how many days they all cover.
func (p *Present) heads(s *Scenario, days int) (all [][]recharge.Estimate, covered int) {
	all, covered = make([][]recharge.Estimate, len(p.wells)), days
	for k := range p.wells {
		w := &p.wells[k]
		if w.learner == nil {
			continue
		}
		all[k] = p.issue(w, s, middle, days)
		more, less := p.issue(w, s, top, days), p.issue(w, s, bottom, days)
		for d, e := range all[k][:min(len(all[k]), len(more), len(less))] {
			all[k][d].High = e.Head + math.Hypot(e.High-e.Head, max(0, more[d].Head-e.Head))
			all[k][d].Low = min(e.Low, max(less[d].Low, e.Head-math.Hypot(e.Head-e.Low, e.Head-less[d].Head)))
		}
		covered = min(covered, len(all[k]))
	}
	return all, covered
}

// readings returns every sensor's on one day, at the heads that are expected or at the top of their band. A
// piezometer with no forecast is given the greatest rise of the others, and never their fall.
func (p *Present) readings(s *Scenario, heads [][]recharge.Estimate, d int, atTop bool) []float64 {
	values, rise := slices.Clone(p.values), 0.0
	for k, w := range p.wells {
		if w.learner != nil {
			head := heads[k][d].Head
			if atTop {
				head = heads[k][d].High
			}
			values[w.sensor], rise = p.value(w.sensor, head), max(rise, head-w.learner.Head())
		}
	}
	for _, w := range p.wells {
		if w.learner == nil {
			values[w.sensor] = p.value(w.sensor, p.metres(w.sensor, values[w.sensor])+rise)
		}
	}
	for j := range s.Pools {
		values[j] = p.poolAt(s, j, p.now.Unix()+int64(d+1)*daySeconds)
	}
	return values
}
