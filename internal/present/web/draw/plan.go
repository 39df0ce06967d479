package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/solver"
)

// inPlan returns the outline of a slide in three dimensions, or nil.
func inPlan(o *stability.Outcome) []solver.Point {
	switch r := &o.Result; {
	case o.Err != nil:
	case r.Body != nil:
		return r.Body.Outline
	case r.Rock != nil:
		return r.Rock.Corners[:]
	}
	return nil
}

// plan draws the slides in three dimensions from above, or returns "" if there are none.
func (scene Scene) plan(width float64) SVG {
	terrain, ground, outcomes := scene.Plan.Slope.Terrain, scene.Plan.Slope.Section.Ground, scene.Verdict.Outcomes
	x, across := extent{ground[0].X, ground[len(ground)-1].X}, emptyExtent()
	for i := range outcomes {
		for _, p := range inPlan(&outcomes[i]) {
			x.hold(p.X)
			across.hold(p.Y)
		}
	}
	if across.low > across.high {
		return ""
	}
	sections := append(slices.Clone(terrain.Sections), solver.CrossSection{Ground: ground})
	if terrain.Sections == nil {
		edge := max(terrain.Width/2, -across.low, across.high)
		if terrain.Width == 0 {
			edge *= 1.15
		}
		sections = []solver.CrossSection{{Offset: -edge, Ground: ground}, {Offset: edge, Ground: ground}}
	}
	for _, section := range sections {
		across.hold(section.Offset)
	}
	slices.SortFunc(sections, func(a, b solver.CrossSection) int { return int(math.Copysign(1, a.Offset-b.Offset)) })
	s := newSheet(width, x, across, 0, 420)
	s.line(`class="soil" fill="`+soilColours[0]+`" opacity="0.5"`, xy(x.low, across.low), xy(x.high, across.low), xy(x.high, across.high), xy(x.low, across.high))
	s.contours(sections)
	chain := stroke("currentColor", 0.9, "12 3 2 3")
	s.line(chain, xy(x.low, 0), xy(x.high, 0))
	s.explainLine(chain, "Line of the section")
	for i := range outcomes {
		o := &outcomes[i]
		ring, style := inPlan(o), scene.styleOf(i)
		if ring == nil {
			continue
		}
		if i == scene.Verdict.Governing {
			s.line(`fill="`+stateColour(o.State())+`" fill-opacity="0.13"`, ring...)
		}
		s.line(style, append(slices.Clone(ring), ring[0])...)
		s.explainLine(style, captionOf(o))
		if o.Result.Rock != nil {
			s.line(style, ring[0], ring[2])
			s.line(stroke("currentColor", 0.8, ""), ring[1], ring[3])
			for side, name := range []string{"joint a", "joint b"} {
				middle := s.at(xy((ring[0].X+ring[1+2*side].X+ring[2].X)/3, (ring[1+2*side].Y+ring[2].Y)/3))
				s.label(middle, middle.Y, name)
			}
		}
	}
	length := scene.Plan.Spec.Units.Length()
	s.axes("Distance ("+length+")", "Plan: offset ("+length+")")
	return s.document("Plan of "+scene.Plan.Name, width, s.finish())
}

// contours joins, from section to section, the first place at which the ground passes each level.
func (s *sheet) contours(sections []solver.CrossSection) {
	levels, style := emptyExtent(), stroke("currentColor", 0.5, "")+` stroke-opacity="0.55"`
	for _, section := range sections {
		for _, p := range section.Ground {
			levels.hold(p.Y)
		}
	}
	values, format := ticks(levels.low, levels.high, 6)
	for _, level := range values {
		var line []solver.Point
		for _, section := range sections {
			g := clip(section.Ground, s.x)
			for i := 1; i < len(g); i++ {
				if p, q := g[i-1], g[i]; p.Y != q.Y && (p.Y-level)*(q.Y-level) <= 0 {
					line = append(line, xy(p.X+(q.X-p.X)*(level-p.Y)/(q.Y-p.Y), section.Offset))
					break
				}
			}
		}
		if s.line(style, line...); len(line) > 1 {
			at, half := s.at(line[0]), textWidth(format(level))/2+2
			if s.claim(box{at.X - half, at.X + half, at.Y - 16, at.Y}) {
				s.letter(xy(at.X, at.Y-5), format(level))
			}
			s.explainLine(style, "Contour")
		}
	}
}

func (scene Scene) styleOf(outcome int) string {
	if outcome == scene.Verdict.Governing {
		return stroke(stateColour(scene.Verdict.Outcomes[outcome].State()), 2.6, "")
	}
	return seriesStyle(outcome)
}

func captionOf(o *stability.Outcome) string {
	return fmt.Sprintf("%s (%s): F = %.3f, %s", o.Spec.Name, o.Spec.Method, o.Shown(), o.State())
}
