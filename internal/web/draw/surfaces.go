package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/assess"
)

// surfaces draws each analysis's critical surface, the governing one last and boldest.
func (s *section) surfaces() {
	outcomes, governing := s.Verdict.Outcomes, s.Verdict.Governing
	styles := make([]string, len(outcomes))
	for i := range outcomes {
		o := &outcomes[i]
		if styles[i] = seriesStyle(i); i == governing {
			styles[i] = stroke(stateColour(o.State()), 2.6, "")
		} else {
			s.surface(o, styles[i])
		}
		switch text := fmt.Sprintf("%s (%s): F = %.3f, %s", o.Spec.Name, o.Spec.Method, o.Shown(), o.State()); {
		case o.Err != nil:
			s.explain("", o.Spec.Name+": failed")
		case len(o.Result.Surface) == 0:
			s.explain("", text)
		default:
			s.explainLine(styles[i], text)
		}
	}
	o := &outcomes[governing]
	if o.Err != nil || len(o.Result.Surface) == 0 {
		return
	}
	r := &o.Result
	span := extent{r.Surface[0].X, r.Surface[len(r.Surface)-1].X}
	s.line(`fill="`+stateColour(o.State())+`" fill-opacity="0.13"`, outline(clip(s.ground, span), r.Surface)...)
	if s.Slices && len(r.Slices) > 0 && s.scale*span.size()/float64(len(r.Slices)) > 3 {
		for _, slice := range r.Slices {
			x := slice.Base.X + slice.Width/2
			s.line(stroke("currentColor", 0.3, "")+` stroke-opacity="0.6"`, xy(x, r.Surface.At(x)), xy(x, s.ground.At(x)))
		}
	}
	s.surface(o, styles[governing])
	if middle := s.at(r.Toe); s.scale*r.Length < 16 { // too small to be seen by itself
		s.add(`<circle cx="%.1f" cy="%.1f" r="10" %s/>`, middle.X, middle.Y, styles[governing])
	}
	head := s.at(xy(r.Head.X, s.ground.At(r.Head.X)))
	s.label(xy(head.X, head.Y-12), fmt.Sprintf("F = %.3f", o.Shown()))
}

func (s *section) surface(o *assess.Outcome, style string) {
	r := &o.Result
	if o.Err != nil || len(r.Surface) == 0 {
		return
	}
	points := slices.Clone(r.Surface)
	if r.Head.X < r.Toe.X {
		slices.Reverse(points)
	}
	if r.Cracked {
		points = append(points, xy(r.Head.X, s.ground.At(math.Nextafter(r.Head.X, r.Toe.X))))
	}
	s.line(style, points...)
	if r.Mechanism != nil {
		for _, block := range r.Mechanism.Blocks {
			if block.Boundary != nil {
				s.line(style+` opacity="0.55"`, block.Base[1], *block.Boundary)
			}
		}
	}
}
