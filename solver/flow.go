package solver

import (
	"context"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/seepage"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// Flow sums up the seepage through a slope, before piezometers correct it.
type Flow struct {
	// Discharge is all that goes in through the boundaries in a second, for each unit of width, and Outflow all
	// that comes out. In steady flow they are equal.
	Discharge, Outflow float64
	// ExitGradient is the greatest hydraulic gradient across the ground where water comes out, and Exit is
	// its place. It is a mean over a twenty-fifth of the section's height, and 0 if no water comes out.
	ExitGradient float64
	Exit         Point
	// Seeps is the highest place at which water comes out of a seepage face, or nil.
	Seeps *Point
	Nodes int
	// Levels has the value of each boundary, after pools have set theirs.
	Levels []float64
}

// seeping is a model's seepage.
type seeping struct {
	*meshed
	values []float64
	// flow is that at the values. wet is what the ground holds, which is more after a pool has fallen.
	flow, wet *seepage.Flow
}

// levelsBy returns the boundaries' values as some pools set them.
func levelsBy(boundaries []Boundary, pools []Pool) []float64 {
	values := make([]float64, len(boundaries))
	for i, b := range boundaries {
		values[i] = b.Value
		for _, pool := range pools {
			if pool.Sets(b) {
				values[i] = pool.Level
			}
		}
	}
	return values
}

func (g *meshed) seep(boundaries []Boundary, pools, soaked []Pool) (*seeping, error) {
	s := &seeping{meshed: g, values: levelsBy(boundaries, pools)}
	var err error
	if s.flow, err = g.steady(s.values); err != nil {
		return nil, err
	}
	higher := levelsBy(boundaries, slices.Concat(pools, soaked))
	for i := range higher {
		higher[i] = max(higher[i], s.values[i])
	}
	if s.wet = s.flow; slices.Equal(higher, s.values) {
		return s, nil
	}
	wetter, err := g.steady(higher)
	if err != nil {
		return nil, err
	}
	s.wet = s.flow.After(wetter, func(x float64) (unloaded float64) {
		x += g.origin.X
		ground := g.ground.At(x)
		for i, reach := range g.reaches {
			if g.boundaries[i].Kind == OpenWater && reach.Holds(x) {
				unloaded = max(unloaded, max(ground, higher[i])-max(ground, s.values[i]))
			}
		}
		return unloaded
	})
	return s, nil
}

// pourInto gives some water this seepage's heads, and its pools as loads. A gauge's span only says which pool it sets.
func (s *seeping) pourInto(w water.Given) water.Given {
	w.Solved, w.Soaked, w.Pools = s.trueAtShores(s.headIn(s.wet)), nil, nil
	for i, reach := range s.reaches {
		if s.boundaries[i].Kind == OpenWater && reach.To > reach.From {
			w.Pools = append(w.Pools, water.Pool{From: reach.From, To: reach.To, Level: s.values[i]})
		}
	}
	return w
}

// trueAtShores takes out what the mesh adds where a pool's edge falls between two nodes. The head on the ground turns
// there, and the straight line over that corner would lift the skin of a face with no cohesion.
func (s *seeping) trueAtShores(head water.Solved) water.Solved {
	spacing := s.mesh.Spacing()
	return func(p geom.Point) float64 {
		ground := s.ground.At(p.X)
		for i, reach := range s.reaches {
			if level, share := s.values[i], 1-(ground-p.Y)/(4*spacing); share > 0 && s.boundaries[i].Kind == OpenWater && reach.Holds(p.X) && math.Abs(ground-level) < 2*spacing {
				return head(p) - min(1, share)*geom.Clamp(head(geom.Pt(p.X, ground))-max(ground, level), 0, spacing/2)
			}
		}
		return head(p)
	}
}

func (g *meshed) headIn(flow *seepage.Flow) water.Solved {
	return func(p geom.Point) float64 { return flow.Head(p.Plus(g.origin, -1)) + g.origin.Y }
}

func (g *meshed) world(p geom.Point) Point { return Point(p.Plus(g.origin, 1)) }

// Flow returns nil for a slope with no seepage. After a pool has fallen, it is the steady flow that will come.
func (m *Model) Flow() *Flow {
	s := m.seeping
	if s == nil {
		return nil
	}
	f := &Flow{Discharge: s.flow.Inflow, Outflow: s.flow.Outflow, ExitGradient: s.flow.ExitGradient, Nodes: s.flow.Nodes(), Levels: slices.Clone(s.values)}
	if f.ExitGradient > 0 {
		f.Exit = s.world(s.flow.Exit)
	}
	if s.flow.Seeps != nil {
		f.Seeps = new(s.world(*s.flow.Seeps))
	}
	return f
}

func (s *seeping) warn(r *Result) {
	if s != nil && s.flow.Trapped != nil {
		p := s.world(*s.flow.Trapped)
		r.warn(ClosedGround, "the ground at [%.4g, %.4g] is closed to flow, and holds water under pressure; if water can come out there, add a seepageFace", p.X, p.Y)
	}
}

// Misfit returns the head by which a piezometer reads higher than the steady seepage or the grid, or NaN if
// the slope has neither. One that grows is the mark of a leak.
func (m *Model) Misfit(p Piezometer) float64 {
	solved := m.slope.Water.Solved
	if m.seeping != nil {
		solved = m.seeping.headIn(m.seeping.flow)
	}
	f, tip := m.hill.Frames[0], geom.Point(p.Tip)
	if c := f.CellAt(f.Local(tip)); solved == nil || f.FieldOf(int(c.Material)).Confined || c.Bedrock {
		return math.NaN()
	}
	return max(0, p.Pressure)/f.WaterWeight - max(0, solved(tip)-tip.Y)
}

// Schedule is a boundary's value in time, as rows of seconds and value. It is straight between its rows, and held
// after the last. Two rows at one time make a step.
type Schedule [][2]float64

// Transient follows the seepage on from this model's, while the boundaries with some indexes change. It visits the
// model at each of some times, in seconds. A piezometer that reads high keeps its misfit, and one that reads low is left out.
func (m *Model) Transient(ctx context.Context, changes map[int]Schedule, times []float64, visit func(time float64, m *Model) error) error {
	s := m.seeping
	if err := checkTransient(s, changes, times); err != nil {
		return err
	}
	schedules := make([]seepage.Schedule, len(s.values))
	shifts := s.local(make([]float64, len(s.values)))
	for i, value := range s.values {
		schedules[i] = seepage.Schedule{{0, value + shifts[i]}}
		for _, row := range changes[i] {
			schedules[i] = append(schedules[i], [2]float64{row[0], row[1] + shifts[i]})
		}
	}
	return asInput(s.wet.Follow(ctx, schedules, times, func(time float64, values []float64, flow *seepage.Flow) error {
		later := *m
		later.seeping = &seeping{s.meshed, make([]float64, len(values)), flow, flow}
		for i, value := range values {
			later.seeping.values[i] = value - shifts[i]
		}
		w := later.seeping.pourInto(m.slope.Water)
		w.Piezometers = nil
		for _, p := range m.slope.Water.Piezometers {
			if over := p.Pressure + m.waterWeight()*(p.Tip.Y-m.slope.Water.Solved(p.Tip)); over > 0 && p.Pressure > 0 {
				p.Pressure = over + m.waterWeight()*(w.Solved(p.Tip)-p.Tip.Y)
				w.Piezometers = append(w.Piezometers, p)
			}
		}
		if later.slope.Water = w; m.remembers() {
			later.slope.Earlier = append(slices.Clip(m.slope.Earlier), m.slope.Water)
		}
		if err := later.compile(); err != nil {
			return err
		}
		return visit(time, &later)
	}))
}

func checkTransient(s *seeping, changes map[int]Schedule, times []float64) error {
	var c checker
	if s == nil || len(times) == 0 {
		return invalid("seepage", "transient flow needs seepage boundaries, and a time")
	}
	for _, time := range times {
		c.within(path{}, "time", time, 0, 1e12)
	}
	for i, rows := range changes {
		at, before := path{"seepage.boundaries", i}, 0.0
		if i < 0 || i >= len(s.values) || s.boundaries[i].Kind == SeepageFace {
			return invalid(at.dot(""), "has no value to change")
		}
		for _, row := range rows {
			c.within(at, "time", row[0], before, 1e12)
			c.finite(at, string(s.boundaries[i].Kind), row[1])
			before = row[0]
		}
	}
	return c.err
}
