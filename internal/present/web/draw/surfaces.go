package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/solver"
)

// surfaces draws each analysis's critical surface, the governing one last and boldest.
func (s *section) surfaces() {
	outcomes, governing := s.Verdict.Outcomes, s.Verdict.Governing
	for i := range outcomes {
		o := &outcomes[i]
		if i != governing {
			s.surface(o, s.styleOf(i))
		}
		switch {
		case o.Err != nil:
			s.explain("", o.Spec.Name+": failed")
		case len(o.Result.Surface) == 0:
			s.explain("", captionOf(o))
		default:
			s.explainLine(s.styleOf(i), captionOf(o))
		}
	}
	o := &outcomes[governing]
	if o.Err != nil || len(o.Result.Surface) == 0 {
		return
	}
	r := &o.Result
	span := extent{r.Surface[0].X, r.Surface[len(r.Surface)-1].X}
	s.line(`fill="`+stateColour(o.State())+`" fill-opacity="0.13"`, outline(clip(s.groundOf(r), span), r.Surface)...)
	if s.Slices && len(r.Slices) > 0 && s.scale*span.size()/float64(len(r.Slices)) > 3 {
		for _, slice := range r.Slices {
			x := slice.Base.X + slice.Width/2
			s.line(stroke("currentColor", 0.3, "")+` stroke-opacity="0.6"`, xy(x, r.Surface.At(x)), xy(x, s.ground.At(x)))
		}
	}
	s.surface(o, s.styleOf(governing))
	if middle := s.at(r.Toe); s.scale*r.Length < 16 { // too small to be seen by itself
		s.add(`<circle cx="%.1f" cy="%.1f" r="10" %s/>`, middle.X, middle.Y, s.styleOf(governing))
	}
	s.labelAbove(s.groundOf(r), r.Head.X, fmt.Sprintf("F = %.3f", o.Shown()))
}

// groundOf returns the ground above a surface, which in lofted terrain is not the section's.
func (s *section) groundOf(r *solver.Result) solver.Line {
	if r.Body != nil {
		return r.Body.Ground
	}
	return s.ground
}

func (s *section) surface(o *stability.Outcome, style string) {
	r := &o.Result
	if o.Err != nil || len(r.Surface) == 0 {
		return
	}
	points := slices.Clone(r.Surface)
	if r.Head.X < r.Toe.X {
		slices.Reverse(points)
	}
	if r.Cracked {
		points = append(points, xy(r.Head.X, s.groundOf(r).At(math.Nextafter(r.Head.X, r.Toe.X))))
	}
	s.line(style, points...)
	if dotted := stroke("currentColor", 1, "1 3"); r.Body != nil && s.Plan.Slope.Terrain.Sections != nil {
		s.line(dotted, r.Body.Ground...)
		s.explainLine(dotted, fmt.Sprintf("Ground at the offset %.0f, through the middle of %s", r.Body.Solid.Offset, o.Spec.Name))
	}
	if r.Mechanism != nil {
		for _, block := range r.Mechanism.Blocks {
			if block.Boundary != nil {
				s.line(style+` opacity="0.55"`, block.Base[1], *block.Boundary)
			}
		}
	}
}
