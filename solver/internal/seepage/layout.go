package seepage

import (
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// The nodes stand in columns, at levels that all columns share and on every boundary between soils. Most
// triangles then have a right angle, and no link's conductance is negative.

// layout is where the columns and their nodes are.
type layout struct {
	*Site
	levels  []float64
	columns []column
	// rise is the usual distance between levels.
	rise float64
	// hair is the distance at which two places are one, and slack that by which a boundary may miss its edge.
	hair, slack float64
}

type column struct {
	x  float64
	ys []float64
	// nodes are those to its left and right, which differ beside a cut-off.
	nodes [2][]int32
}

// focus is a place where the flow turns sharply, and the share of the usual spacing that it gets.
type focus struct{ at, share float64 }

// divide returns the breaks with places between them, which lie about spacing apart and closer near a focus.
func divide(breaks []float64, spacing float64, foci []focus) []float64 {
	size := func(v float64) float64 {
		least := spacing
		for _, f := range foci {
			least = min(least, f.share*spacing+0.3*math.Abs(v-f.at))
		}
		return least
	}
	places := []float64{breaks[0]}
	for i, to := range breaks[1:] {
		fine := []float64{breaks[i]}
		for v := breaks[i]; v < to; fine = append(fine, v) {
			v = min(to, v+size(v)/8)
		}
		parts := max(1, (len(fine)+4)/8)
		for part := 1; part < parts; part++ {
			places = append(places, fine[part*(len(fine)-1)/parts])
		}
		places = append(places, to)
	}
	return places
}

// layOut aims at a count of nodes.
func layOut(site *Site, nodes float64) *layout {
	area, thickest, span := site.size()
	left, right := site.Ground[0].X, site.Ground.Last().X
	l := &layout{Site: site, hair: 1e-7 * max(right-left, span.To-span.From), slack: 0.01 * thickest}
	// The solve's cost goes with the square of a column's nodes, and a flat section still needs some.
	l.rise = geom.Clamp(math.Sqrt(area/nodes), thickest/math.Sqrt(nodes), thickest/(0.2*math.Sqrt(nodes)))
	run := max(area/nodes/l.rise, l.rise/2)

	var corners geom.Line
	var across, up []focus
	for _, b := range site.Boundaries {
		corners = append(corners, b.Along...)
		for _, end := range []geom.Point{b.Along[0], b.Along.Last()} {
			if end.X > left+l.hair && end.X < right-l.hair {
				across, up = append(across, focus{end.X, 0.4}), append(up, focus{end.Y, 0.4})
			}
		}
	}
	for _, foot := range site.Cutoffs {
		corners, across, up = append(corners, foot), append(across, focus{foot.X, 0.05}), append(up, focus{foot.Y, 0.05})
	}
	xs, ys := geom.AppendXs(nil, corners), []float64{}
	for _, p := range corners {
		ys = append(ys, p.Y)
	}
	for _, s := range site.Strips {
		xs = append(xs, s.From)
		for _, c := range s.Cells {
			if c.Top.Slope == 0 {
				ys = append(ys, c.Top.Offset)
			}
		}
	}
	l.levels = divide(geom.SortedBreaks(ys, span.From, span.To, l.rise/4), l.rise, up)
	xs = geom.SortedBreaks(xs, left, right, l.hair)
	for _, x := range divide(l.withSteps(xs, run), run, across) {
		l.columns = append(l.columns, column{x: x, ys: l.elevations(x)})
	}
	return l
}

// withSteps adds a column wherever the steepest line of a strip, if it is steep, crosses a level.
func (l *layout) withSteps(xs []float64, run float64) []float64 {
	out := []float64{xs[0]}
	for i, to := range xs[1:] {
		var steepest geom.Linear
		for _, c := range l.stripAt((xs[i] + to) / 2).Cells {
			for _, edge := range []geom.Linear{c.Top, c.Bottom} {
				if math.Abs(edge.Slope) > math.Abs(steepest.Slope) {
					steepest = edge
				}
			}
		}
		if math.Abs(steepest.Slope)*run < l.rise {
			out = append(out, to)
			continue
		}
		var steps []float64
		for _, y := range l.levels {
			steps = append(steps, steepest.Crossing(geom.Linear{Offset: y}))
		}
		out = append(out, geom.SortedBreaks(steps, xs[i], to, max(l.hair, l.rise/4/math.Abs(steepest.Slope)))[1:]...)
	}
	return out
}

func (l *layout) stripAt(x float64) *Strip {
	return &l.Strips[sort.Search(len(l.Strips)-1, func(i int) bool { return l.Strips[i].To > x })]
}

// elevations returns those of a column's nodes.
func (l *layout) elevations(x float64) []float64 {
	var soil []geom.Range
	var edges []float64
	for _, beside := range []float64{x - l.hair, x + l.hair} {
		for _, c := range l.stripAt(beside).Cells {
			soil, edges = append(soil, geom.Range{From: c.Bottom.At(x), To: c.Top.At(x)}), append(edges, c.Bottom.At(x), c.Top.At(x))
		}
	}
	if edges == nil {
		return nil
	}
	inSoil := func(y float64) bool { return slices.ContainsFunc(soil, func(r geom.Range) bool { return r.Holds(y) }) }
	add := func(y, room float64) {
		if inSoil(y) && !slices.ContainsFunc(edges, func(edge float64) bool { return math.Abs(edge-y) <= room }) {
			edges = append(edges, y)
		}
	}
	for _, foot := range l.Cutoffs {
		if math.Abs(foot.X-x) <= l.hair {
			add(foot.Y, l.hair)
		}
	}
	for _, b := range l.Boundaries {
		for i, q := range b.Along[1:] {
			if p := b.Along[i]; math.Abs(p.X-q.X) <= l.hair && math.Abs(p.X-x) <= l.hair {
				add(p.Y, l.slack)
				add(q.Y, l.slack)
			} else if x >= min(p.X, q.X)-l.hair && x <= max(p.X, q.X)+l.hair {
				add(geom.Through(p, q).At(x), l.slack)
			}
		}
	}
	edges = geom.SortedBreaks(edges, slices.Min(edges), slices.Max(edges), 10*l.hair)
	ys := []float64{edges[0]}
	for i, to := range edges[1:] {
		from := edges[i]
		if inSoil((from + to) / 2) {
			ys = l.between(ys, from, to, i > 0 || len(edges) > 2)
		}
		if to > from {
			ys = append(ys, to)
		}
	}
	return ys
}

// between appends the levels that keep clear of two edges. A layer that is too thin for any is still parted in three.
func (l *layout) between(ys []float64, from, to float64, layered bool) []float64 {
	before := len(ys)
	for i := max(1, sort.SearchFloat64s(l.levels, from)); i < len(l.levels)-1 && l.levels[i] < to; i++ {
		if y, room := l.levels[i], 0.1*(l.levels[i+1]-l.levels[i-1]); y > from+room && y < to-room {
			ys = append(ys, y)
		}
	}
	if layered && len(ys) == before && to-from > l.rise/16 {
		ys = append(ys, from+(to-from)/3, to-(to-from)/3)
	}
	return ys
}

func (l *layout) count() (nodes int) {
	for _, c := range l.columns {
		nodes += len(c.ys)
	}
	return nodes
}

// nearest returns the place in a column of the node that is nearest to an elevation.
func (c *column) nearest(y float64) int {
	i := sort.SearchFloat64s(c.ys[:len(c.ys)-1], y)
	if i > 0 && y-c.ys[i-1] < c.ys[i]-y {
		return i - 1
	}
	return i
}
