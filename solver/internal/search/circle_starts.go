package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// window is a grid of stations for the two ends of a surface, sized to one feature of the section.
type window struct {
	toes, heads []float64
	// own says that its best surface is followed up, however many others elsewhere look lower at first.
	own bool
}

// layOutWindows covers the whole section, each face and group of faces, and each surcharge.
func (d *Side) layOutWindows() []window {
	whole := window{toes: evenly(d.toes, 8), heads: evenly(d.heads, 8)}
	for _, i := range geom.Salient(d.Ground, 0.02*d.Relief, 10) {
		whole.toes, whole.heads = append(whole.toes, d.stations[i]), append(whole.heads, d.stations[i])
	}
	all := []window{whole}
	faces := d.likeliest(d.faces())
	for _, face := range faces {
		all = append(all, d.around(face))
	}
	for _, steep := range d.steeps {
		all = append(all, d.around(steep))
		all[len(all)-1].own = true
	}
	for _, load := range d.Surcharges {
		loaded := d.stationsOf(geom.Range{From: load.From, To: load.To})
		for _, share := range []float64{1, 0.3, 0.08} {
			width := share * (loaded.To - loaded.From)
			all = append(all, window{offsets(nil, loaded.From, width, -2, -1.2, -0.7, -0.3), offsets(nil, loaded.From, width, 0.3, 0.6, 1), share == 1})
		}
		all[0].heads = append(all[0].heads, loaded.To)
	}
	for _, clear := range d.clearings {
		for _, face := range faces {
			if face.Holds(clear) {
				all = append(all, window{[]float64{clear}, d.around(geom.Range{From: clear, To: face.To}).heads, true})
				break
			}
		}
	}
	for _, gate := range d.gates {
		at, depth := d.stationNear(geom.Point{X: gate.X}), d.Ground.At(gate.X)-gate.Bottom
		all = append(all, window{offsets(nil, at, depth, -12, -7, -4, -2, -1), offsets(nil, at, depth, 1, 2, 4, 7, 12), false})
	}
	for i := range all {
		all[i] = all[i].within(d)
	}
	return all
}

func (w window) within(d *Side) window {
	w = window{confine(w.toes, d.toes), confine(w.heads, d.heads), w.own}
	if d.Hunt.Quick {
		w.toes, w.heads = everyOther(w.toes), everyOther(w.heads)
	}
	return w
}

func everyOther(stations []float64) (kept []float64) {
	for i := min(1, len(stations)-1); i < len(stations); i += 2 {
		kept = append(kept, stations[i])
	}
	return kept
}

// faces returns the stations of each rise between corners, and of ever larger groups of them.
func (d *Side) faces() []geom.Range {
	var single []geom.Range
	for i := 1; i < len(d.corners); i++ {
		if from, to := d.corners[i-1], d.corners[i]; d.point(to).Y-d.point(from).Y > 1e-3*(to-from) {
			single = append(single, geom.Range{From: from, To: to})
		}
	}
	faces := slices.Clone(single)
	for size := 2; size < 2*len(single); size *= 2 {
		for first := 0; first+size/2 < len(single); first += size / 2 {
			faces = append(faces, geom.Range{From: single[first].From, To: single[min(first+size, len(single))-1].To})
		}
	}
	return faces
}

// maxFaces keeps the ripples of a surveyed line from each costing a whole grid.
const maxFaces = 14

// likeliest keeps the faces on which a few circles give the lowest factors, and the largest face.
func (d *Side) likeliest(faces []geom.Range) []geom.Range {
	if len(faces) <= maxFaces {
		return faces
	}
	lowest := make(map[geom.Range]float64, len(faces))
	for _, face := range faces {
		best, length := circleStart{Found: nothing}, face.To-face.From
		for _, at := range []minimize.Vector{{face.From, face.To + 0.2*length, 0.5}, {face.From - 0.3*length, face.To + 0.5*length, 0.8}} {
			d.tryCircle(at, nil, &best)
			for _, seam := range d.seams {
				d.tryCircle(at, seam, &best)
			}
		}
		lowest[face] = best.Factor
	}
	lowest[faces[len(faces)-1]] = 0
	slices.SortStableFunc(faces, func(a, b geom.Range) int { return cmp.Compare(lowest[a], lowest[b]) })
	kept := maxFaces
	if d.Hunt.thinned { // its faces are mostly ripples, and the true ground's steeps are tried anyway
		kept = maxFaces / 2
	}
	for kept > 4 && lowest[faces[kept-1]] > 1.5*lowest[faces[1]] {
		kept--
	}
	return faces[:kept]
}

func (d *Side) around(face geom.Range) window {
	length := face.To - face.From
	height := math.Max(d.point(face.To).Y-d.point(face.From).Y, 0.15*length)
	w := window{
		toes:  offsets(offsets(nil, face.From, height, -2.2, -1.1, -0.45), face.From, length, 0, 0.15, 0.4, 0.7),
		heads: offsets(offsets(nil, face.To, length, -0.7, -0.35), face.To, height, 0, 0.15, 0.4, 0.8, 1.5, 2.8),
	}
	for _, load := range d.Surcharges {
		if end := d.stationNear(geom.Point{X: load.To}); end > face.From && end < face.To+6*height && len(w.heads) < 12 {
			w.heads = append(w.heads, end)
		}
	}
	return w
}

func offsets(dst []float64, from, unit float64, multiples ...float64) []float64 {
	for _, m := range multiples {
		dst = append(dst, from+m*unit)
	}
	return dst
}

func evenly(r geom.Range, parts int) []float64 {
	stations := make([]float64, parts+1)
	for i := range stations {
		stations[i] = r.From + (r.To-r.From)*float64(i)/float64(parts)
	}
	return stations
}

func confine(stations []float64, r geom.Range) []float64 {
	for i, s := range stations {
		stations[i] = geom.Clamp(s, r.From, r.To)
	}
	slices.Sort(stations)
	return slices.Compact(stations)
}

// mayMove says whether anything could drive the ground between two stations to the left.
func (d *Side) mayMove(toe, head float64) bool {
	if head <= toe {
		return false
	}
	p, q := d.point(toe), d.point(head)
	if q.Y > p.Y+d.Tolerance || (q.Y > p.Y-d.Tolerance && (d.Seismic > 0 || d.Crack.Depth > 0)) {
		return true
	}
	for _, load := range d.Surcharges {
		if load.From < q.X && load.To > p.X {
			return true
		}
	}
	for _, corner := range d.corners {
		if corner > toe && corner < head && d.point(corner).Y > p.Y+d.Tolerance {
			return true
		}
	}
	return false
}

var gridBulges = [...]float64{0.08, 0.28, 0.5, 0.72, 0.95}

var fineBulges = [...]float64{0.08, 0.22, 0.35, 0.47, 0.59, 0.71, 0.83, 0.95}

// intricate says that layers or supports give the factor many narrow valleys.
func (d *Side) intricate() bool {
	return d.Body == nil && !d.Hunt.Quick && !d.Hunt.guiding && (len(d.seams) > 1 || len(d.Members) > 0)
}

// about returns a window of the surfaces whose ends lie near two stations.
func (d *Side) about(toe, head float64) window {
	near := func(at float64, open geom.Range) []float64 {
		stations := offsets(nil, at, head-toe, -0.45, -0.3, -0.17, -0.07, 0, 0.07, 0.17, 0.3, 0.45)
		nearest := slices.SortedFunc(slices.Values(d.corners), func(a, b float64) int { return cmp.Compare(math.Abs(a-at), math.Abs(b-at)) })
		for _, corner := range nearest {
			if len(stations) < 13 && math.Abs(corner-at) < 0.45*(head-toe) {
				stations = append(stations, corner)
			}
		}
		return confine(stations, open)
	}
	return window{toes: near(toe, d.toes), heads: near(head, d.heads)}
}

// scan tries a window's grid, free and touching each seam, and appends its local minima.
func (d *Side) scan(starts []circleStart, w window) []circleStart {
	first, bulges := len(starts), gridBulges[:]
	if d.intricate() {
		bulges = fineBulges[:]
	}
	starts = d.scanFamily(starts, w, bulges, nil)
	if w.own && len(starts) > first {
		starts[first].own = true
	}
	for _, seam := range d.seams {
		starts = d.scanFamily(starts, w, gridBulges[:1], seam)
	}
	return starts
}

func (d *Side) scanFamily(starts []circleStart, w window, bulges []float64, seam geom.Line) []circleStart {
	sizes := [3]int{len(w.toes), len(w.heads), len(bulges)}
	strides := [3]int{sizes[1] * sizes[2], sizes[2], 1}
	try := func(n int) circleStart {
		start := circleStart{Found: nothing}
		d.tryCircle(minimize.Vector{w.toes[n/strides[0]], w.heads[n/strides[1]%sizes[1]], bulges[n%sizes[2]]}, seam, &start)
		return start
	}
	grid := slices.Grow(d.Hunt.grid[:0], sizes[0]*strides[0])
	for _, toe := range w.toes {
		for _, head := range w.heads {
			moves := d.mayMove(toe, head)
			for _, bulge := range bulges {
				factor := math.Inf(1)
				if moves {
					factor = d.tryCircle(minimize.Vector{toe, head, bulge}, seam, nil)
				}
				grid = append(grid, factor)
			}
		}
	}
	d.Hunt.grid = grid
	first := len(starts)
	for n := range grid {
		lowest := !math.IsInf(grid[n], 1)
		for axis := 0; axis < 3 && lowest; axis++ {
			stride := strides[axis]
			i := n / stride % sizes[axis]
			lowest = (i == 0 || grid[n] < grid[n-stride]) && (i == sizes[axis]-1 || grid[n] <= grid[n+stride])
		}
		if lowest {
			starts = append(starts, try(n))
		}
	}
	return starts[:first+len(lowestDistinct(starts[first:], min(3, len(bulges)+1), 0))]
}

// scanFacets tries a shallow slide in every strip, where the steepest or wettest patch of
// cohesionless ground may be far too small for any window, and appends the lowest.
func (d *Side) scanFacets(starts []circleStart) []circleStart {
	best, count := circleStart{Found: nothing}, d.Count
	d.Count = min(count, 4) // so flat an arc needs no more
	for _, s := range d.Strips {
		if s.Ground.Slope > 0 || (s.Ground.Slope == 0 && d.Seismic > 0) {
			inset := 1e-6 * (s.To - s.From)
			span := d.stationsOf(geom.Range{From: s.From + inset, To: s.To - inset})
			d.tryCircle(minimize.Vector{span.From, span.To, leastBulge}, nil, &best)
		}
	}
	if d.Count = count; best.Side != nil {
		at := best.at
		best.Factor = math.Inf(1)
		d.tryCircle(at, nil, &best)
	}
	return append(starts, best)
}
