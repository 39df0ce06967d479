package search

import (
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// profile is what a search knows of a frame. A station is a distance along the ground from its
// left end, which tells apart the points of a vertical face.
type profile struct {
	line     geom.Line
	stations []float64
	// corners are the stations that matter most: changes of slope and of material.
	corners []float64
	// seams are the undersides of the materials, along which critical surfaces like to run.
	seams []geom.Line
	// paths are the seams, and each way from one weak lens into another.
	paths []geom.Line
	// steeps are the steepest small rises, such as a road's cut in a hillside.
	steeps []geom.Range
	// clearings are the stations just above the lowest supports.
	clearings []float64
}

const maxCorners = 48

func newProfile(f *section.Frame) profile {
	t := profile{line: f.Ground, stations: make([]float64, len(f.Ground))}
	seams, weak := f.FindSeams()
	t.seams, t.paths = seams, append(slices.Clip(seams), chain(seams[:min(weak, 6)], f.Left, f.Right)...)
	for i := 1; i < len(f.Ground); i++ {
		t.stations[i] = t.stations[i-1] + f.Ground[i-1].Distance(f.Ground[i])
	}
	for _, i := range geom.Salient(f.Ground, 0.004*f.Relief, maxCorners) {
		t.corners = append(t.corners, t.stations[i])
	}
	for _, steep := range t.steepest(0.005 * f.Relief) {
		t.steeps, t.corners = append(t.steeps, steep), append(t.corners, steep.From, steep.To)
	}
	for _, seam := range t.seams {
		for _, end := range []geom.Point{seam[0], seam.Last()} {
			if s := t.stationNear(end); t.point(s).Distance(end) < 1e-4*f.Relief {
				t.corners = append(t.corners, s)
			}
		}
	}
	// The weakest slide often just clears a support: it comes out above a plate or a pile, or ends under a pile.
	for _, m := range f.Members {
		at, gap := t.stationNear(m.Head), 1e-3*f.Relief
		if t.corners, t.clearings = append(t.corners, at+gap), append(t.clearings, at+gap); m.Pile {
			t.corners = append(t.corners, at-gap)
		}
	}
	slices.Sort(t.clearings)
	t.clearings = t.clearings[:min(len(t.clearings), 2)]
	t.corners = geom.SortedBreaks(t.corners, 0, t.end(), 1e-4*f.Relief)
	return t
}

// chain joins each lens to each that begins further uphill.
func chain(seams []geom.Line, left, right float64) (paths []geom.Line) {
	for _, a := range seams {
		for _, b := range seams {
			if b[0].X <= a[0].X || b.Last().X <= a.Last().X || (a[0].X <= left && b.Last().X >= right) {
				continue
			}
			// The step from one to the other is no steeper than 1 in 2.
			x := min(a.Last().X, (a.Last().X+b[0].X)/2)
			half := math.Abs(b.At(x) - a.At(x))
			if from, to := min(a.Last().X, x-half), max(b[0].X, x+half); from > a[0].X && to < b.Last().X {
				paths = append(paths, append(a.Between(a[0].X, from), b.Between(to, b.Last().X)...))
			}
		}
	}
	return paths
}

// steepest returns the stations of up to three rises that are far steeper than the ground about them,
// at a few sizes from the least up.
func (t *profile) steepest(least float64) (rises []geom.Range) {
	if len(t.line) <= 8 {
		return nil
	}
	for _, size := range []float64{least, least, 4 * least} {
		best, most := geom.Range{}, 0.0
		for i, j := 0, 1; j < len(t.line); i++ {
			for j = max(j, i+1); j < len(t.line)-1 && t.stations[j]-t.stations[i] < size; {
				j++
			}
			if j == len(t.line) {
				break
			}
			rise := geom.Range{From: t.stations[i], To: t.stations[j]}
			length := max(size, rise.To-rise.From)
			wide := t.point(min(t.end(), rise.To+3*length)).Y - t.point(max(0, rise.From-3*length)).Y
			sine := (t.line[j].Y - t.line[i].Y) / length
			if sine > most && sine > 1.5*wide/(7*length) && !slices.ContainsFunc(rises, func(r geom.Range) bool { return r.From < rise.To && rise.From < r.To }) {
				best, most = rise, sine
			}
		}
		if most > 0 {
			rises = append(rises, best)
		}
	}
	return rises
}

// shortestFace returns the length of the shortest piece of ground that is not level, or 0 if all are.
func (t *profile) shortestFace() (length float64) {
	for i := 1; i < len(t.line); i++ {
		if piece := t.stations[i] - t.stations[i-1]; t.line[i].Y != t.line[i-1].Y && (length == 0 || piece < length) {
			length = piece
		}
	}
	return length
}

func (t *profile) end() float64 { return t.stations[len(t.stations)-1] }

func (t *profile) point(station float64) geom.Point {
	i := 1 + sort.SearchFloat64s(t.stations[1:len(t.stations)-1], station)
	return t.line[i-1].Toward(t.line[i], (station-t.stations[i-1])/(t.stations[i]-t.stations[i-1]))
}

// stationNear returns the station at p's x; on a vertical face, that nearest to p's elevation.
func (t *profile) stationNear(p geom.Point) float64 {
	hair := 1e-9 * t.end()
	span := t.stationsOf(geom.Range{From: p.X - hair, To: p.X + hair})
	low, high := t.point(span.From), t.point(span.To)
	if math.Abs(high.Y-low.Y) < hair {
		return (span.From + span.To) / 2
	}
	return span.From + (span.To-span.From)*geom.Clamp((p.Y-low.Y)/(high.Y-low.Y), 0, 1)
}

// stationsOf returns the stations of the ground within a range of x, vertical faces included.
func (t *profile) stationsOf(r geom.Range) geom.Range {
	at := func(i int, x float64) float64 {
		switch i {
		case 0:
			return 0
		case len(t.line):
			return t.end()
		}
		return t.stations[i-1] + (t.stations[i]-t.stations[i-1])*(x-t.line[i-1].X)/(t.line[i].X-t.line[i-1].X)
	}
	first := sort.Search(len(t.line), func(i int) bool { return t.line[i].X >= r.From })
	return geom.Range{From: at(first, r.From), To: at(t.line.After(r.To), r.To)}
}
