package water

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// placeTable sets the standing water, and the table from which piezometers measure their rise.
func (f *Field) placeTable(given Given) {
	declared, pools := given.Table, given.Pools
	open, table := declared, declared
	if declared == nil {
		open = geom.Line{{X: 0, Y: -f.site.Relief}}
		if deepest, ok := f.deepestTip(); ok {
			table = f.site.Ground.Raised(-deepest)
		}
	}
	for _, pool := range pools {
		from, to, level := pool.From, pool.To, pool.Level
		reach := geom.Line{{X: from, Y: level}, {X: to, Y: level}}
		inPool := func(pick func(float64, geom.Linear, geom.Linear) geom.Linear) func(float64, geom.Linear, geom.Linear) geom.Linear {
			return func(x float64, a, b geom.Linear) geom.Linear {
				if x < from || x > to {
					return a
				}
				return pick(x, a, b)
			}
		}
		open = f.site.Merge(open, reach, inPool(func(_ float64, _, pool geom.Linear) geom.Linear { return pool }))
		switch {
		case table == nil:
			table = reach
		case declared == nil:
			table = f.site.Merge(table, reach, geom.Higher)
		default:
			table = f.site.Merge(table, reach, inPool(geom.Higher))
		}
	}
	f.Skyline = f.site.Ground
	if declared != nil || len(pools) > 0 {
		f.flood(open)
	}
	for _, pool := range given.Soaked {
		if wet := f.soak(pool, declared); table == nil {
			table = wet
		} else {
			table = f.site.Merge(table, wet, geom.Higher)
		}
	}
	if len(pools)+len(given.Soaked) > 0 {
		table = f.site.Merge(table, f.Skyline, geom.Lower)
	}
	if declared == nil && given.Solved != nil {
		table = f.traceTable(given.Solved)
	}
	f.Heads[0].Start = table
}

func (f *Field) flood(open geom.Line) {
	f.Skyline = f.site.Merge(f.site.Ground, open, geom.Higher)
	geom.EachSpan(f.site.Ground, open, f.site.Left, f.site.Right, f.site.Tolerance, func(x0, x1 float64, ground, water geom.Linear) {
		if x := (x0 + x1) / 2; water.At(x)-ground.At(x) <= 100*f.site.Tolerance {
			return
		}
		if n := len(f.Flooded); n > 0 && f.Flooded[n-1].To == x0 {
			f.Flooded[n-1].To = x1
			return
		}
		f.Flooded = append(f.Flooded, geom.Range{From: x0, To: x1})
	})
}

func (f *Field) deepestTip() (depth float64, found bool) {
	for _, t := range f.Heads[0].tips {
		depth, found = max(depth, t.depth), true
	}
	return depth, found
}

// Beside gives a frame beside the section the section's water. The table stops at this frame's
// ground, but for what is artesian in the main.
func Beside(main *Field, site geom.Outline) Field {
	f := *main
	f.site = site
	f.Flooded, f.Skyline = nil, f.site.Ground
	open := geom.Line{{X: f.site.Left, Y: -f.site.Relief}}
	for _, shore := range main.Flooded {
		open = append(append(append(open, geom.Pt(shore.From, -f.site.Relief)), main.Skyline.Between(shore.From, shore.To)...), geom.Pt(shore.To, -f.site.Relief))
	}
	if len(main.Flooded) > 0 {
		f.flood(open)
	}
	f.Heads = slices.Clone(main.Heads)
	for i, h := range f.Heads {
		line := h.Line
		if line == nil || h.Confined {
			continue
		}
		if h.solved != nil {
			sky, mainSky := f.Skyline, main.Skyline
			f.Heads[i].solved = func(p geom.Point) float64 {
				head := h.solved(p)
				return min(head, sky.At(p.X)+max(0, head-mainSky.At(p.X)))
			}
		}
		excess := f.site.Merge(line, main.Skyline, func(x float64, table, sky geom.Linear) geom.Linear { return geom.Higher(x, table, sky).Minus(sky) })
		f.Heads[i].Line = f.site.Merge(line, f.site.Merge(f.Skyline, excess, geom.Sum), geom.Lower)
	}
	return f
}
