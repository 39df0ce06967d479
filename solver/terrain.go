package solver

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// terrain is what a search knows of a frame. A station is a distance along the ground from its
// left end, which tells apart the points of a vertical face.
type terrain struct {
	outline  Line
	stations []float64
	// corners are the stations that matter most: changes of slope and of material.
	corners []float64
	// seams are the undersides of the materials, along which critical surfaces like to run.
	seams []Line
}

const (
	maxCorners = 48
	maxSeams   = 24
)

func newTerrain(f *frame) terrain {
	t := terrain{outline: f.ground, stations: make([]float64, len(f.ground)), seams: f.findSeams()}
	for i := 1; i < len(f.ground); i++ {
		t.stations[i] = t.stations[i-1] + f.ground[i-1].distance(f.ground[i])
	}
	for _, i := range salient(f.ground, 0.004*f.relief, maxCorners) {
		t.corners = append(t.corners, t.stations[i])
	}
	for _, seam := range t.seams {
		for _, end := range []Point{seam[0], seam.last()} {
			if s := t.stationNear(end); t.point(s).distance(end) < 1e-4*f.relief {
				t.corners = append(t.corners, s)
			}
		}
	}
	// The weakest slide often just clears a support: it comes out above a plate or a pile, or ends under a pile.
	for _, m := range f.members {
		at, gap := t.stationNear(m.head), 1e-3*f.relief
		if t.corners = append(t.corners, at+gap); m.pile {
			t.corners = append(t.corners, at-gap)
		}
	}
	t.corners = sortedBreaks(t.corners, 0, t.end(), 1e-4*f.relief)
	return t
}

func (t *terrain) end() float64 { return t.stations[len(t.stations)-1] }

func (t *terrain) point(station float64) Point {
	i := 1 + sort.SearchFloat64s(t.stations[1:len(t.stations)-1], station)
	return t.outline[i-1].toward(t.outline[i], (station-t.stations[i-1])/(t.stations[i]-t.stations[i-1]))
}

// stationNear returns the station at p's x; on a vertical face, that nearest to p's elevation.
func (t *terrain) stationNear(p Point) float64 {
	hair := 1e-9 * t.end()
	span := t.stationsOf(Range{p.X - hair, p.X + hair})
	low, high := t.point(span.From), t.point(span.To)
	if math.Abs(high.Y-low.Y) < hair {
		return (span.From + span.To) / 2
	}
	return span.From + (span.To-span.From)*clamp((p.Y-low.Y)/(high.Y-low.Y), 0, 1)
}

// stationsOf returns the stations of the ground within a range of x, vertical faces included.
func (t *terrain) stationsOf(r Range) Range {
	at := func(i int, x float64) float64 {
		switch i {
		case 0:
			return 0
		case len(t.outline):
			return t.end()
		}
		return t.stations[i-1] + (t.stations[i]-t.stations[i-1])*(x-t.outline[i-1].X)/(t.outline[i].X-t.outline[i-1].X)
	}
	first := sort.Search(len(t.outline), func(i int) bool { return t.outline[i].X >= r.From })
	return Range{at(first, r.From), at(t.outline.after(r.To), r.To)}
}

// salient returns the indexes of at most limit points that outline a line to within tolerance,
// adding the farthest point each time (Douglas and Peucker 1973).
func salient(line Line, tolerance float64, limit int) []int {
	type gap struct {
		from, to, farthest int
		distance           float64
	}
	measure := func(from, to int) gap {
		g := gap{from: from, to: to}
		for i := from + 1; i < to; i++ {
			if d := offChord(line[from], line[to], line[i]); d > g.distance {
				g.farthest, g.distance = i, d
			}
		}
		return g
	}
	gaps := []gap{measure(0, len(line)-1)}
	for len(gaps)+1 < limit {
		widest := 0
		for i, g := range gaps {
			if g.distance > gaps[widest].distance {
				widest = i
			}
		}
		g := gaps[widest]
		if g.distance <= tolerance {
			break
		}
		gaps = slices.Replace(gaps, widest, widest+1, measure(g.from, g.farthest), measure(g.farthest, g.to))
	}
	kept := []int{0}
	for _, g := range gaps {
		kept = append(kept, g.to)
	}
	return kept
}

// findSeams chains the cells' undersides from strip to strip, and keeps those that lie under the
// weakest materials.
func (f *frame) findSeams() []Line {
	type chain struct {
		line     Line
		material int32
		// weakness is the least ratio of the strength above the seam to that under it.
		weakness float64
	}
	var chains []chain
	var open, next []int
	for _, s := range f.strips {
		for i := s.first; i < s.end; i++ {
			c := &f.cells[i]
			if c.bedrock || (i+1 < s.end && f.cells[i+1].material == c.material) {
				continue
			}
			start, end := Point{s.from, c.bottom.at(s.from)}, Point{s.to, c.bottom.at(s.to)}
			k := len(chains)
			for _, j := range open {
				if chains[j].material == c.material && chains[j].line.last().distance(start) < 1000*f.tolerance {
					k = j
				}
			}
			if k == len(chains) {
				chains = append(chains, chain{Line{start}, c.material, math.Inf(1)})
			}
			ratio, middle := 0.0, start.toward(end, 0.5)
			if i+1 < s.end && !f.cells[i+1].bedrock {
				ratio = (f.strengthAt(c, middle) + 1e-12) / (f.strengthAt(&f.cells[i+1], middle) + 1e-12)
			}
			chains[k].line = chains[k].line.extend(end, 10*f.tolerance)
			chains[k].weakness = math.Min(chains[k].weakness, ratio)
			next = append(next, k)
		}
		open, next = next, open[:0]
	}
	slices.SortStableFunc(chains, func(a, b chain) int { return cmp.Compare(a.weakness, b.weakness) })
	var seams []Line
	for _, c := range chains {
		if len(seams) < maxSeams && len(c.line) > 1 {
			seams = append(seams, c.line)
		}
	}
	return seams
}

// strengthAt is the shear strength on a level plane through p.
func (f *frame) strengthAt(c *cell, p Point) float64 {
	return c.cohesionAt(p.Y) + math.Max(0, c.load.at(p.X, p.Y)-f.porePressure(c, p))*c.tanPhi
}
