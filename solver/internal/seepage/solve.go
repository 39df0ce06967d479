package seepage

import (
	"context"
	"math"
	"slices"
)

// Steady solves for steady flow, with one value for each boundary. near may be a solution for other values,
// which is then the first guess. Its error is a [*Fault].
func (m *Mesh) Steady(values []float64, near *Flow) (*Flow, error) {
	b, ok := m.steady(values, near)
	if !ok {
		return nil, faulty("seepage", "the solve did not converge at %s; look there for a flux that the ground cannot carry, or try another count of nodes", m.name(m.nodes[b.worst].Point))
	}
	return b.flow(), nil
}

const steadyPrecision = 1e-8

func (m *Mesh) steady(values []float64, near *Flow) (b *balancing, ok bool) {
	conditions := m.conditionsAt(values)
	m.anchor(conditions)
	from := func(heads []float64, iterations int) bool {
		b = m.newBalancing(heads)
		b.conditions = conditions
		return b.balance(iterations, steadyPrecision)
	}
	if near != nil && from(near.solved, 25) {
		return b, true
	}
	guess := make([]float64, len(m.nodes))
	if m.coarser != nil {
		rough, _ := m.coarser.steady(values, nil)
		for i := range guess {
			guess[i] = m.coarser.interpolate(rough.heads, m.nodes[i].Point)
		}
		if from(guess, 80) {
			return b, true
		}
	}
	for i := range guess {
		guess[i] = m.span.To
	}
	return b, from(guess, 200)
}

// Schedule gives a boundary's value in time, in seconds: straight between its rows and held beyond. Two rows at one time make a step.
type Schedule [][2]float64

// before returns the value as a time is reached, which is that before any step at it.
func (s Schedule) before(time float64) float64 {
	switch i := slices.IndexFunc(s, func(row [2]float64) bool { return row[0] >= time }); i {
	case -1:
		return s[len(s)-1][1]
	case 0:
		return s[0][1]
	default:
		return s[i-1][1] + (s[i][1]-s[i-1][1])*(time-s[i-1][0])/(s[i][0]-s[i-1][0])
	}
}

// Follow steps on from a flow at time 0, with one schedule for each boundary, and visits each of some rising
// times. The steps are implicit, and in stored water (Celia and others 1990), so they keep the mass.
func (f *Flow) Follow(ctx context.Context, schedules []Schedule, times []float64, visit func(time float64, values []float64, f *Flow) error) error {
	b, stops, turns := f.newBalancing(f.solved), slices.Clone(times), []float64{0}
	for _, s := range schedules {
		for _, row := range s {
			stops, turns = append(stops, row[0]), append(turns, row[0])
		}
	}
	slices.Sort(stops)
	stops = slices.Compact(stops)
	values, now, turned, shortest := make([]float64, len(schedules)), 0.0, 0.0, 0.0
	for _, stop := range stops {
		if stop > slices.Max(times) {
			break
		}
		if slices.Contains(turns, now) {
			turned, shortest = now, (stop-now)/40
		}
		for most := math.Inf(1); now < stop; {
			length := (stop - now) / math.Ceil((stop-now)/min(most, max(shortest, (now-turned)/24))-1e-9)
			next := min(stop, now+length*(1+1e-12))
			for i, s := range schedules {
				values[i] = s.before(next)
			}
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case b.advance(values, next-now):
				now, most = next, 2*most
			case length < 1e-6*shortest:
				return faulty("seepage", "the solve did not converge at %s after %.4g s", f.name(f.nodes[b.worst].Point), now)
			default:
				most = length / 4
			}
		}
		if !slices.Contains(times, stop) {
			continue
		}
		reached := f
		if stop > 0 {
			reached = b.flow()
		}
		for i, s := range schedules {
			values[i] = s.before(stop)
		}
		if err := visit(stop, values, reached); err != nil {
			return err
		}
	}
	return nil
}

// advance takes one step of time, or leaves the heads as they were.
func (b *balancing) advance(values []float64, length float64) bool {
	start := slices.Clone(b.heads)
	for i := range b.nodes {
		b.before[i], _ = b.nodes[i].water(start[i])
	}
	if b.conditions, b.rate = b.conditionsAt(values), 1/length; b.balance(30, 1e-5) {
		return true
	}
	b.heads = start
	return false
}
