package search

import (
	"math"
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
}

const maxCorners = 48

func newProfile(f *section.Frame) profile {
	t := profile{line: f.Ground, stations: make([]float64, len(f.Ground)), seams: f.FindSeams()}
	for i := 1; i < len(f.Ground); i++ {
		t.stations[i] = t.stations[i-1] + f.Ground[i-1].Distance(f.Ground[i])
	}
	for _, i := range geom.Salient(f.Ground, 0.004*f.Relief, maxCorners) {
		t.corners = append(t.corners, t.stations[i])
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
		if t.corners = append(t.corners, at+gap); m.Pile {
			t.corners = append(t.corners, at-gap)
		}
	}
	t.corners = geom.SortedBreaks(t.corners, 0, t.end(), 1e-4*f.Relief)
	return t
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
