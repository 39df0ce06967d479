package recharge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	// A fit needs leastDays with known rain since the first reading, and leastReadings.
	leastDays, leastReadings = 350, 45
	// MostDays is how much of a record is used.
	MostDays = 15*365 + 4
	// warmUp is how many days the free run needs to forget its start, or a gap in the rain.
	warmUp = 20
)

// ErrTooShort says that the record does not yet cover the seasons.
var ErrTooShort = errors.New("a forecast needs a year of readings with rain")

// bound is the range of one constant. starts are its first guesses.
type bound struct {
	field     *float64
	low, high float64
	starts    [3]float64
}

// bounds lists the constants that a record can settle. A range above 0 is searched by its logarithm.
func (m *Model) bounds() []bound {
	c := &m.constants
	list := []bound{
		{&c.capacity, 5, 1500, [3]float64{60, 200, 400}}, {&c.shape, 0.3, 20, [3]float64{2, 5, 3}}, {&c.delay, 0, 1, [3]float64{0.3, 0.5, 0.4}},
		{&c.thirst, 0.1, 3, [3]float64{0.8, 1, 0.6}}, {&c.swing, -1, 1, [3]float64{0.7, 0.7, -0.5}},
		{&c.gain, 1e-4, 1, [3]float64{0.04, 0.02, 0.03}}, {&c.base, -8, 4, [3]float64{-1.5, -2, -1}}, {&c.days, 0.3, 400, [3]float64{20, 80, 30}},
		{&c.drain, -3, 6, [3]float64{1, 0.5, 1.5}}, {&c.drainDays, 0.1, 1000, [3]float64{5, 20, 10}},
		{&c.slowGain, 0, 12, [3]float64{0.5, 0.5, 1}}, {&c.slowDays, 10, 1000, [3]float64{60, 200, 100}},
	}
	if c.poolDays = 1; known(m.pool) {
		list = append(list, bound{&c.poolGain, 0, 4, [3]float64{0.7, 0.2, 0.5}}, bound{&c.poolDays, 1, 200, [3]float64{2, 5, 1.5}})
	}
	if known(m.meanCelsius) {
		list = append(list, bound{&c.warmth, 0, 1.5, [3]float64{0.3, 0.3, 0.6}}, bound{&c.frost, -4, 4, [3]float64{0, 0, 0}}, bound{&c.melt, 0.5, 12, [3]float64{3, 3, 4}})
	}
	return list
}

// set takes a value on the whole line into the range.
func (b *bound) set(at float64) {
	if share := 1 / (1 + math.Exp(-at)); b.low > 0 {
		*b.field = b.low * math.Pow(b.high/b.low, share)
	} else {
		*b.field = b.low + share*(b.high-b.low)
	}
}

func (b *bound) place(value float64) float64 {
	share := (value - b.low) / (b.high - b.low)
	if b.low > 0 {
		share = math.Log(value/b.low) / math.Log(b.high/b.low)
	}
	return math.Log(share / (1 - share))
}

// fit calibrates a model on a record. An earlier model of the same sensor, which may be nil, saves most of the work.
func fit(ctx context.Context, days []Day, earlier *Model) (*Model, error) {
	days = days[max(0, len(days)-MostDays):]
	m := &Model{}
	if err := m.measure(days); err != nil {
		return nil, err
	}
	if !(response(days) > leastResponse) {
		return nil, errors.New("its readings do not clearly follow the rain")
	}
	f, least := newFitter(m, days), math.Inf(1)
	var starts [][]float64
	if earlier != nil && len(earlier.at) == len(f.bounds) {
		starts = append(starts, slices.Clone(earlier.at))
	}
	for i := 0; i < 3 && (len(starts) == i || len(days) < 4*365); i++ { // a young record may still change its mind
		var at []float64
		for _, b := range f.bounds {
			at = append(at, b.place(b.starts[i]))
		}
		starts = append(starts, at)
	}
	for _, at := range starts {
		if cost := f.descend(ctx, at, 12); cost < least {
			least, m.at = cost, at
		}
	}
	if m.at == nil || ctx.Err() != nil {
		return nil, errors.Join(ctx.Err(), errors.New("no model fits its readings"))
	}
	f.descend(ctx, m.at, 25)
	errs := f.errors(m.at, nil)
	m.misfit = floats.Norm(errs[:len(f.freeDays)], 2) / freeWeight / math.Sqrt(float64(len(f.freeDays)))
	return m, ctx.Err()
}

func column(days []Day, of func(*Day) float64) (values []float64) {
	for i := range days {
		if v := of(&days[i]); known(v) {
			values = append(values, v)
		}
	}
	return values
}

func (s *scales) measure(days []Day) error {
	heads, covered := column(days, func(d *Day) float64 { return d.Head }), 0
	if len(heads) > 0 {
		first := slices.IndexFunc(days, func(d Day) bool { return known(d.Head) })
		covered = len(slices.DeleteFunc(slices.Clone(days[first:]), func(d Day) bool { return d.Unsure }))
	}
	if covered < leastDays || len(heads) < leastReadings {
		return fmt.Errorf("%w, and there are %d days with rain known and %d with a reading", ErrTooShort, covered, len(heads))
	}
	rain := column(days, func(d *Day) float64 { return d.Rain })
	s.mean, s.spread = stat.MeanStdDev(heads, nil)
	switch s.rain = stat.Mean(rain, nil); {
	case s.spread < 0.002:
		return errors.New("its water has never moved")
	case s.rain < 0.02:
		return errors.New("the gauge has measured next to no rain")
	}
	slices.Sort(heads)
	low := func(share float64) float64 { return s.inner(heads[int(share*float64(len(heads)))]) }
	if s.floor, s.dryBand = math.Inf(-1), min(0.1, max(0.03, 0.02/s.spread)); low(0.12)-low(0.02) < 2*s.dryBand {
		s.floor = low(0.07)
	}
	s.pool, s.poolSpread, s.meanCelsius = math.NaN(), 1, math.NaN()
	if pools := column(days, func(d *Day) float64 { return d.Pool }); len(pools) > covered/2 && stat.StdDev(pools, nil) > 0.01 {
		s.pool, s.poolSpread = stat.MeanStdDev(pools, nil)
	}
	if air := column(days, func(d *Day) float64 { return d.Celsius }); len(air) > covered/2 {
		s.meanCelsius = stat.Mean(air, nil)
	}
	return nil
}

// fitter minimises the errors of the free run, and of forecasts restarted from each reading, each kind
// divided by the error of "no change".
type fitter struct {
	model    *Model
	bounds   []bound
	forcings []forcing
	heads    []float64
	freeDays []int
	// restarts are the days whose readings begin a forecast that can be checked, with a bit for each such lead.
	restarts []restart
	weights  [Leads + 1]float64
	pushes   []push
	free     []float64
}

type restart struct{ day, leads int }

const freeWeight = 0.7

func newFitter(m *Model, days []Day) *fitter {
	f := &fitter{model: m, bounds: m.bounds(), pushes: make([]push, len(days)), free: make([]float64, len(days))}
	var counts [Leads + 1]float64
	unsettled := warmUp
	for i := range days {
		f.forcings, f.heads = append(f.forcings, m.forcingOf(&days[i])), append(f.heads, m.inner(days[i].Head))
		if unsettled = max(0, unsettled-1); days[i].Unsure {
			unsettled = min(warmUp, unsettled+3)
		}
		if !known(days[i].Head) {
			continue
		}
		if unsettled == 0 {
			f.freeDays = append(f.freeDays, i)
		}
		from := restart{day: i}
		for lead := 1; lead <= Leads && i+lead < len(days) && !days[i+lead].Unsure; lead++ {
			if change := (days[i+lead].Head - days[i].Head) / m.spread; known(change) && (lead == 1 || lead == 3 || lead == Leads) {
				from.leads |= 1 << lead
				f.weights[lead], counts[lead] = f.weights[lead]+change*change, counts[lead]+1
			}
		}
		if from.leads != 0 {
			f.restarts = append(f.restarts, from)
		}
	}
	for lead, sum := range f.weights {
		f.weights[lead] = 1 / math.Sqrt(1e-4+sum/max(1, counts[lead]))
	}
	return f
}

// errors ends with a slight pull of each constant to the middle of its range, which keeps it off the ends.
func (f *fitter) errors(at, into []float64) []float64 {
	for i := range f.bounds {
		f.bounds[i].set(at[i])
	}
	m := f.model
	g, head := m.start(), 0.0
	for i, forcing := range f.forcings {
		f.pushes[i] = m.wet(&g, forcing)
		head = m.fill(head, f.pushes[i])
		f.free[i] = head
	}
	into = into[:0]
	for _, day := range f.freeDays {
		into = append(into, freeWeight*(max(m.floor, f.free[day])-f.heads[day]))
	}
	for _, from := range f.restarts {
		head := m.restart(f.heads[from.day], f.free[from.day])
		for lead := 1; from.leads>>lead != 0; lead++ {
			if head = m.fill(head, f.pushes[from.day+lead]); from.leads>>lead&1 != 0 {
				into = append(into, f.weights[lead]*(max(m.floor, head)-f.heads[from.day+lead]))
			}
		}
	}
	for _, x := range at {
		into = append(into, 0.3*x)
	}
	return into
}

// descend is Levenberg and Marquardt's method. It moves at, and returns the sum of squares there.
func (f *fitter) descend(ctx context.Context, at []float64, steps int) float64 {
	n, errs := len(at), f.errors(at, nil)
	cost, damping := floats.Dot(errs, errs), 0.01
	slopes, trial, next := make([][]float64, n), make([]float64, n), []float64(nil)
	normal, gradient := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		const nudge = 1e-3
		for i := range at {
			copy(trial, at)
			trial[i] += nudge
			slopes[i] = f.errors(trial, slopes[i])
			floats.Sub(slopes[i], errs)
			gradient.SetVec(i, floats.Dot(slopes[i], errs)/nudge)
			for j := range i + 1 {
				normal.SetSym(j, i, floats.Dot(slopes[i], slopes[j])/nudge/nudge)
			}
		}
		before := cost
		for ; cost == before && damping < 1e6; damping *= 4 {
			copy(trial, at)
			if move := damped(normal, gradient, damping); move != nil {
				floats.Sub(trial, move)
			}
			if next = f.errors(trial, next); floats.Dot(next, next) < cost {
				cost, errs, next, damping = floats.Dot(next, next), next, errs, damping/16
				copy(at, trial)
			}
		}
		if !(cost < 0.9995*before) {
			break
		}
	}
	return cost
}

func damped(normal *mat.SymDense, gradient *mat.VecDense, damping float64) []float64 {
	n := gradient.Len()
	system, move := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	system.CopySym(normal)
	for i := range n {
		system.SetSym(i, i, normal.At(i, i)+damping*(normal.At(i, i)+mat.Trace(normal)/float64(10*n)))
	}
	var factors mat.Cholesky
	if !factors.Factorize(system) || factors.SolveVecTo(move, gradient) != nil {
		return nil
	}
	return move.RawVector().Data
}
