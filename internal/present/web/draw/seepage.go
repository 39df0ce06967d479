package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver"
)

// sample is the total head at a place, or NaN.
type sample struct {
	solver.Point
	head float64
}

// sampleHeads returns columns of samples from the section's bottom to its ground.
func (s *section) sampleHeads() (columns [][]sample, heads extent) {
	const across, up = 150, 60
	left, right, bottom := s.ground[0].X, s.ground[len(s.ground)-1].X, s.Plan.Slope.Section.Bottom
	heads = emptyExtent()
	for i := range across + 1 {
		x := left + (right-left)*min(max(float64(i)/across, 1e-6), 1-1e-6)
		column := make([]sample, up+1)
		for j := range column {
			p := xy(x, bottom+(s.ground.At(x)-bottom)*float64(j)/up)
			if column[j] = (sample{p, s.model.Head(p)}); column[j].head >= p.Y {
				heads.hold(column[j].head)
			}
		}
		columns = append(columns, column)
	}
	return columns, heads
}

// crossing returns the piece of an equipotential within a triangle, if that is under the water table.
func crossing(corners [3]sample, level float64) (ends []solver.Point) {
	for k, a := range corners {
		b := corners[(k+1)%3]
		if share := (level - a.head) / (b.head - a.head); (a.head < level) != (b.head < level) && !math.IsNaN(share) {
			ends = append(ends, xy(a.X+share*(b.X-a.X), a.Y+share*(b.Y-a.Y)))
		}
	}
	if len(ends) != 2 || ends[0].Y+ends[1].Y > 2*level {
		return nil
	}
	return ends
}

// equipotentials draws those of seepage or a grid, as the piezometers have corrected it.
func (s *section) equipotentials() {
	slope := &s.Plan.Slope
	if !s.Plan.SolvesWater() {
		return
	}
	columns, heads := s.sampleHeads()
	if !(heads.size() > s.Plan.LengthOf("cm")) {
		return
	}
	levels, format := ticks(heads.low+heads.size()/100, heads.high-heads.size()/100, 12)
	style := stroke(waterColour, 0.7, "") + ` stroke-opacity="0.75"`
	for _, level := range levels {
		var data []byte
		lowest := xy(0, math.Inf(1))
		for i, right := range columns[1:] {
			left := columns[i]
			if slices.ContainsFunc(slope.Seepage.Cutoffs, func(c solver.Cutoff) bool { return c.X >= left[0].X && c.X <= right[0].X }) {
				continue
			}
			for j := range left[1:] {
				for _, corners := range [2][3]sample{{left[j], right[j], right[j+1]}, {left[j], right[j+1], left[j+1]}} {
					if ends := crossing(corners, level); ends != nil {
						if data = append(data, pathData(s.pixels(ends))...); ends[0].Y < lowest.Y {
							lowest = ends[0]
						}
					}
				}
			}
		}
		if data == nil {
			continue
		}
		s.add(`<path class="equipotential" d="%s" %s/>`, data, style)
		if at, half := s.at(lowest), textWidth(format(level))/2+3; at.X-half > s.left && s.claim(box{at.X - half, at.X + half, at.Y - 15, at.Y}) {
			s.letter(xy(at.X, at.Y-4), format(level))
		}
	}
	s.explainLine(style, fmt.Sprintf("Equipotentials, with their heads in %s", s.Plan.Spec.Units.Length()))
}

// seepageWorks draws what steers the flow, and the low water of each drawdown.
func (s *section) seepageWorks() {
	seepage := &s.Plan.Slope.Seepage
	for _, b := range seepage.Boundaries {
		style, name := stroke(waterColour, 4, "")+` stroke-opacity="0.6"`, "Fixed head or pool"
		switch b.Kind {
		case solver.SeepageFace:
			style, name = stroke(waterColour, 4, "2 4"), "Seepage face or drain"
		case solver.Flux:
			style, name = stroke(waterColour, 4, "9 4"), "Inflow"
		default:
		}
		s.line(style, b.Along...)
		s.explainLine(style, name)
	}
	for _, wall := range seepage.Cutoffs {
		style := stroke("#7a3ea8", 3, "")
		s.line(style, xy(wall.X, s.ground.At(wall.X)), xy(wall.X, wall.Bottom))
		s.explain(`<path d="M13 -7V7" `+style+`/>`, "Cut-off")
	}
	for _, a := range s.Plan.Analyses {
		if style := stroke(waterColour, 1.1, "9 3 2 3"); a.Drawdown.Table != nil {
			s.line(style, clip(a.Drawdown.Table, extent{s.ground[0].X, s.ground[len(s.ground)-1].X})...)
			s.explainLine(style, "Water after drawdown")
		}
	}
}
