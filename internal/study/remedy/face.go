package remedy

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver"
)

// face is the rise of the ground that a slide belongs to. Its x grows uphill, so for a slope that
// faces right it is the section's x with the sign turned.
type face struct {
	sign   float64
	ground solver.Line
	// toe and crest are its corners; foot and back are the x at which the ground turns the other way.
	toe, crest solver.Point
	foot, back float64
	// slide is the critical surface.
	slide solver.Line
}

// turned takes a line from the section's x to the face's, or back.
func (f *face) turned(line solver.Line) solver.Line {
	out := slices.Clone(line)
	for i := range out {
		out[i].X *= f.sign
	}
	if f.sign < 0 {
		slices.Reverse(out)
	}
	return out
}

func newFace(ground solver.Line, r *solver.Result) *face {
	f := &face{sign: math.Copysign(1, r.Head.X-r.Toe.X)}
	f.ground, f.slide = f.turned(ground), f.turned(r.Surface)
	g, slide := f.ground, rangeOf(f.slide)
	// From the steepest piece over the slide, the face runs each way until the ground clearly turns.
	start, steepest := 1, math.Inf(-1)
	for i := 1; i < len(g); i++ {
		rise, run := g[i].Y-g[i-1].Y, g[i].X-g[i-1].X
		if within := min(g[i].X, slide.To) - max(g[i-1].X, slide.From); within >= 0 && rise*(within+1e-9)/(run+1e-9) > steepest {
			start, steepest = i, rise*(within+1e-9)/(run+1e-9)
		}
	}
	low, high := start-1, start
	turn := func() float64 { return 0.15 * max(g[high].Y-g[low].Y, math.Abs(r.Head.Y-r.Toe.Y)) }
	for range 2 {
		for i := high; i < len(g) && g[i].Y > g[high].Y-turn(); i++ {
			if g[i].Y >= g[high].Y {
				high = i
			}
		}
		for i := low; i >= 0 && g[i].Y < g[low].Y+turn(); i-- {
			if g[i].Y <= g[low].Y {
				low = i
			}
		}
	}
	f.foot, f.back = g[low].X, g[high].X
	// On a hillside with no corner, the slide's own ends stand in.
	f.toe = corner(g[low:high+1], -1, xy(slide.From, g.At(slide.From)))
	f.crest = corner(over(g, solver.Range{From: math.Nextafter(f.toe.X, -far), To: max(f.back, slide.To)}), 1, xy(slide.To, g.At(slide.To)))
	if g[low].X == f.crest.X || g[high].X == f.toe.X { // a vertical face at the section's end
		f.toe, f.crest = xy(f.toe.X, min(f.toe.Y, g[low].Y)), xy(f.crest.X, max(f.crest.Y, g[high].Y))
	}
	if low == 0 {
		f.foot = -far
	}
	if high == len(g)-1 {
		f.back = far
	}
	return f
}

// corner returns the point farthest above (side 1) or under (−1) a line's chord.
func corner(line solver.Line, side float64, otherwise solver.Point) solver.Point {
	if len(line) < 3 {
		return otherwise
	}
	chord := solver.Line{line[0], line[len(line)-1]}
	most := 0.03 * (chord[1].Y - chord[0].Y)
	for _, p := range line {
		if off := side * (p.Y - chord.At(p.X)); off > most {
			otherwise, most = p, off
		}
	}
	return otherwise
}

func (f *face) height() float64 { return f.crest.Y - f.toe.Y }

// xAt returns where the face first reaches an elevation.
func (f *face) xAt(y float64) float64 {
	if y <= f.toe.Y {
		return f.toe.X
	}
	for i := 1; i < len(f.ground); i++ {
		if p, q := f.ground[i-1], f.ground[i]; p.X >= f.toe.X-1e-6 && p.Y < y && q.Y >= y || p.X < f.toe.X && q.X > f.toe.X && q.Y >= y && p.Y < y {
			return p.X + (q.X-p.X)*(y-p.Y)/(q.Y-p.Y)
		}
	}
	return f.crest.X
}

// rising returns a line that ends with a rise at a gradient, or at half as much again as the ground
// behind the crest if that is steeper, so that it comes out.
func (f *face) rising(line solver.Line, gradient float64) solver.Line {
	from, end := line[len(line)-1], f.ground[len(f.ground)-1]
	if f.back < far {
		end = xy(f.back, f.ground.At(f.back))
	}
	gradient = min(max(gradient, 1.5*(end.Y-f.crest.Y)/max(end.X-f.crest.X, 1e-3)), 1000)
	rise := max(end.Y, f.crest.Y) - from.Y + f.height()
	return append(line, xy(from.X+rise/gradient, from.Y+rise))
}

// depthAt returns the slide's depth, or a third of the face's height where it is shallower.
func (f *face) depthAt(x float64) float64 {
	if slide := rangeOf(f.slide); x > slide.From && x < slide.To {
		return max(f.ground.At(x)-f.slide.At(x), f.height()/3)
	}
	return f.height() / 3
}
