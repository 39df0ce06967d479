package water

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Solved gives the total head at each place, from seepage or a grid, or NaN where it has none. It takes the
// place of the table's still water, and piezometers correct it as they would the table.
type Solved func(geom.Point) float64

// startAt returns the head at p before piezometers move it. Where none is known, the water stands at the
// ground, so that a search is drawn there and no surface is flattered.
func (f *Field) startAt(h *HeadField, p geom.Point) float64 {
	if h.solved == nil {
		return h.Start.At(p.X)
	}
	if head := h.solved(p); !math.IsNaN(head) {
		return head
	}
	return f.Skyline.At(p.X)
}

// ceiling is the head past which no rise is carried: the ground, or what the solved field itself has.
func (f *Field) ceiling(h *HeadField, x, start float64) float64 {
	if h.solved == nil {
		return f.Skyline.At(x)
	}
	return max(f.Skyline.At(x), start)
}

// traceTable returns the highest line on which a solved field has no pressure.
func (f *Field) traceTable(solved Solved) geom.Line {
	const columns, rows = 120, 40
	site := &f.site
	line := make(geom.Line, columns+1)
	for i := range line {
		x := site.Left + (site.Right-site.Left)*float64(i)/columns
		inside := geom.Clamp(x, site.Left+site.Tolerance, site.Right-site.Tolerance)
		top := site.Ground.At(inside)
		wet := func(y float64) bool { return solved(geom.Pt(inside, y)) >= y-site.Tolerance }
		row := rows
		for row > 0 && !wet(top*float64(row)/rows) {
			row--
		}
		y := top * float64(row) / rows
		for step := top / rows / 2; row < rows && step > 1e-4*site.Relief; step /= 2 {
			if wet(y + step) {
				y += step
			}
		}
		if line[i] = geom.Pt(x, y); row == rows {
			line[i].Y = f.Skyline.At(inside)
		}
	}
	var table geom.Line
	for _, i := range geom.Salient(line, 2e-3*site.Relief, 30) {
		table = append(table, line[i])
	}
	return site.Merge(slices.Clip(table), f.Skyline, geom.Lower)
}
