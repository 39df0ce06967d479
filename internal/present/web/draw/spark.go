package draw

import (
	"math"

	"github.com/slopewatch/slopewatch/solver"
)

// Spark draws the lowest samples of a chart as a small line with no axes, or nothing if it has none.
// It spans at least a tenth of its values, so that a steady record looks steady.
func (ch Chart) Spark() SVG {
	const width, height, steps = 120, 24, 40
	var lows []solver.Point
	y := emptyExtent()
	for _, s := range ch.Samples {
		x := math.Round(steps*ch.across(s.Time)) * width / steps
		if n := len(lows); n > 1 && lows[n-1].X == x {
			lows[n-1].Y = min(lows[n-1].Y, s.Low)
		} else {
			lows = append(lows, xy(x, s.Low))
		}
		y.hold(s.Low)
	}
	if lows == nil {
		return ""
	}
	middle, size := (y.low+y.high)/2, max(y.high-y.low, y.high/10, 0.01)
	for i := range lows {
		lows[i].Y = height/2 - (height-4)*(lows[i].Y-middle)/size
	}
	var c canvas
	c.add(`<svg class="spark" role="img" aria-label="Factor of safety of late" width="%d" height="%d"><path d="%s"/></svg>`, width, height, pathData(lows))
	return SVG(c.String())
}
