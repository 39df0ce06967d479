package search

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// A surface costs a slice for every point of the ground above it. So surveyed ground is searched with
// its chief points alone, and the best that this finds is then fitted to the true ground.

func (h *Hunt) runRough() Found {
	rough, best := h.rough, nothing
	defer func() { h.Tried, h.Missed = h.Tried+rough.Tried, min(h.Missed, rough.Missed) }()
	if h.Sides[0].Method == method.Wedge {
		return h.searchAbout(rough.searchBlocks(), h.blocksFrom)
	}
	circles := rough.firstCircles()
	var starts []circleStart
	for i, c := range circles {
		if i == 0 || c.Factor < 1.05*circles[0].Factor {
			starts = append(starts, h.sideOf(c).startAt(c.Arc))
		}
	}
	for _, d := range h.Sides { // what thinning may have smoothed away
		for _, steep := range d.steeps {
			starts = d.scanFamily(starts, d.around(steep).within(d), gridBulges[1:4], nil)
		}
		starts = d.scanFacets(starts)
	}
	for _, round := range []struct {
		keep, budget int
		step         float64
	}{{3, 30, 0.03}, {1, 100, 0.015}} {
		starts = lowestDistinct(starts, round.keep, 0.05)
		for i := range starts {
			starts[i].refine(round.step, 0.1, round.budget)
		}
	}
	if len(starts) > 0 {
		best = starts[0].Found
	}
	if h.Polylines {
		if line := h.searchAbout(rough.searchLines(circles), h.searchLines); line.Factor < best.Factor {
			return line
		}
	}
	return best
}

func (h *Hunt) sideOf(f Found) *Side { return h.Sides[slices.Index(f.Side.Hunt.Sides[:], f.Side)] }

// startAt tries the circle whose ends on this side's ground are nearest to an arc's.
func (d *Side) startAt(a geom.Arc) circleStart {
	start := circleStart{Found: nothing}
	d.tryCircle(minimize.Vector{d.stationNear(a.Toe), d.stationNear(a.Head), bulgeOf(a)}, nil, &start)
	return start
}

// manyPoints is the ground line on which even a local search must be quick.
const manyPoints = 600

// searchAbout searches the true ground about a rough surface and at the steepest rises. Thinning
// can move a face past the outcrop of a seam, so fitting that surface is not enough.
func (h *Hunt) searchAbout(rough Found, search func(circles []Found) Found) Found {
	best := h.fitLine(rough)
	for _, d := range h.Sides {
		for _, steep := range d.steeps {
			d.windows = append(d.windows, d.around(steep).within(d))
		}
	}
	if d := best.Side; best.Line != nil {
		d.windows = append(d.windows, d.about(d.stationNear(best.Line[0]), d.stationNear(best.Line.Last())))
	}
	if h.Quick {
		return best
	}
	h.Quick = len(h.Sides[0].Ground) > manyPoints
	found := search(nil)
	if h.Quick = false; found.Factor < best.Factor {
		return found
	}
	return best
}

// fitLine improves a polyline that another hunt found.
func (h *Hunt) fitLine(f Found) Found {
	if f.Line == nil {
		return nothing
	}
	r := h.sideOf(f).routeAlong(f.Line, f.Angles)
	r.improve(&route{}, 0.005, 10)
	return r.Found
}

// routeAlong tries the route that follows a line, on whichever seam it most keeps to.
func (d *Side) routeAlong(line geom.Line, angles []float64) route {
	r := route{Found: Found{Side: d, Angles: slices.Clone(angles)}, knots: slices.Clone(line), toe: d.stationNear(line[0]), head: d.stationNear(line.Last())}
	most := 0
	for _, seam := range d.paths {
		off := slices.DeleteFunc(slices.Clone(line), func(p geom.Point) bool { return p.Distance(geom.Pt(p.X, seam.At(p.X))) < 1e3*d.Tolerance })
		if on := len(line) - len(off); on > most {
			r.seam, most = seam, on
		}
	}
	// The search moves no vertex that only follows the seam.
	for i := len(line) - 2; i > 0 && d.Method != method.Wedge; i-- {
		if r.onSeam(line[i-1]) && r.onSeam(line[i]) && r.onSeam(line[i+1]) {
			r.knots = slices.Delete(r.knots, i, i+1)
		}
	}
	r.try()
	return r
}
