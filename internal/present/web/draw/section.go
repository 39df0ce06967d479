package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/solver"
)

// Scene is a slope at one state of its water.
type Scene struct {
	Plan    *model.Plan
	Verdict *stability.Assessment
	// Before is the ground as it was, for a slope that has been reshaped.
	Before solver.Line
	// Beside is the ground of a drawing that this one must match in scale.
	Beside solver.Line
	// Slices adds those of the governing analysis.
	Slices bool
}

// section is a scene on its sheet.
type section struct {
	Scene
	*sheet
	model  *solver.Model
	ground solver.Line
}

// Drawings returns the cross-section, and after it the plan of any slide in three dimensions.
func (scene Scene) Drawings(width float64) []SVG {
	return slices.DeleteFunc([]SVG{scene.Section(width), scene.plan(width)}, func(s SVG) bool { return s == "" })
}

// Section draws the cross-section, so many pixels wide. The verdict must have a model.
func (scene Scene) Section(width float64) SVG {
	s := section{Scene: scene, model: scene.Verdict.Model, ground: scene.Plan.Slope.Section.Ground}
	x, y := extent{s.ground[0].X, s.ground[len(s.ground)-1].X}, emptyExtent()
	for _, p := range s.Beside {
		x.hold(p.X)
	}
	y.hold(s.Plan.Slope.Section.Bottom)
	for _, line := range append(s.model.StandingWater(), s.ground, s.Before) {
		for _, p := range line {
			y.hold(p.Y)
		}
	}
	for _, o := range s.Verdict.Outcomes {
		for _, p := range o.Result.Surface {
			y.hold(p.Y)
		}
	}
	// An artesian head is shown as far as half the section's height above it.
	ceiling := y.high + y.size()/2
	for _, line := range append(s.model.AquiferLines(), s.model.WaterTable()) {
		for _, p := range clip(line, x) {
			y.hold(min(max(p.Y, y.low), ceiling))
		}
	}
	s.sheet = newSheet(width, x, y, 0.075*width+25, 440)
	s.y.high += 46 / (s.scale * s.stretch) // room for labels and loads
	s.foot += 46

	id := fmt.Sprintf("plot-%.0f-%.0f-%.0f", width, s.left, s.foot)
	s.add(`<defs><clipPath id="%s"><rect x="%.1f" y="%.1f" width="%.1f" height="%.1f"/></clipPath>`, id, s.left, s.top, s.scale*x.size(), s.foot-s.top)
	s.add(`<pattern id="rock-%.0f" width="9" height="9" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M0 4H9" stroke="#555" stroke-width="0.6"/></pattern></defs>`, width)
	s.add(`<g clip-path="url(#%s)">`, id)
	regions := s.soils()
	s.water()
	s.equipotentials()
	s.seepageWorks()
	s.line(stroke("currentColor", 1.8, ""), s.ground...)
	if style := stroke("currentColor", 1, "5 4"); s.Before != nil && !slices.Equal(s.Before, s.ground) {
		s.line(style, s.Before...)
		s.explainLine(style, "Ground before the work")
	}
	s.loads()
	s.surfaces()
	s.supports()
	s.add(`</g>`)
	s.sensors()
	s.nameSoils(regions)
	length := s.Plan.Spec.Units.Length()
	s.axes("Distance ("+length+")", "Elevation ("+length+")")
	return s.document("Cross-section of "+s.Plan.Name, width, s.finish())
}

// labelAbove writes text over a place on some ground, clear of that ground.
func (s *section) labelAbove(ground solver.Line, x float64, text string) {
	reach := (textWidth(text)/2 + 2) / s.scale
	at, free := s.at(xy(x, ground.At(x))), s.at(xy(x, max(ground.At(x-reach), ground.At(x+reach)))).Y-4
	s.label(xy(at.X, at.Y-11), max(at.Y-30, min(at.Y-11, free)), text)
}

// clip returns a line over a range of x, level where it does not reach.
func clip(line solver.Line, x extent) solver.Line {
	if line == nil {
		return nil
	}
	inside := slices.DeleteFunc(slices.Clone(line), func(p solver.Point) bool { return p.X <= x.low || p.X >= x.high })
	return slices.Concat(solver.Line{xy(x.low, line.At(x.low))}, inside, solver.Line{xy(x.high, line.At(math.Nextafter(x.high, x.low)))})
}

var soilColours = [...]string{"#e6d3a3", "#b99b78", "#c9d3a5", "#e2b79a", "#a7bbb0", "#d9c7cf", "#d3bf6f", "#b5a9c2"}

func (s *section) soils() []solver.Region {
	regions, units := s.model.Regions(), s.Plan.Spec.Units
	for i, m := range s.Plan.Spec.Materials {
		var data string
		for _, r := range regions {
			if r.Material == m.Name {
				data += pathData(s.pixels(outline(r.Top, r.Bottom))) + "Z"
			}
		}
		if data == "" {
			continue
		}
		fills := []string{fmt.Sprintf(`class="soil" fill="%s"`, soilColours[i%len(soilColours)])}
		text := fmt.Sprintf("%s: γ %g %s, %s", m.Name, m.UnitWeight, units.UnitWeight(), story.Strength(m, units))
		if m.Bedrock {
			fills, text = []string{`class="soil" fill="#c4c7cc"`, fmt.Sprintf(`fill="url(#rock-%.0f)"`, s.width)}, m.Name+": bedrock"
		}
		var sample string
		for _, fill := range fills {
			s.add(`<path d="%s" %s><title>%s</title></path>`, data, fill, escape(text))
			sample += `<rect y="-6" width="26" height="12" ` + fill + `/>`
		}
		s.explain(sample, text)
	}
	for _, r := range regions {
		s.line(stroke("currentColor", 0.5, "")+` stroke-opacity="0.6"`, r.Top...)
	}
	return regions
}

// nameSoils writes each material's name once, where its region is roomiest.
func (s *section) nameSoils(regions []solver.Region) {
	named := map[string]bool{}
	for _, r := range regions {
		from, to, half := r.Top[0].X, r.Top[len(r.Top)-1].X, textWidth(r.Material)/2+6
		for _, share := range []float64{0.9, 0.1, 0.75, 0.25, 0.5} {
			x, reach := from+share*(to-from), half/s.scale
			top := s.at(xy(x, min(r.Top.At(x-reach), r.Top.At(x), r.Top.At(x+reach))))
			bottom := s.at(xy(x, max(r.Bottom.At(x-reach), r.Bottom.At(x), r.Bottom.At(x+reach)))).Y
			y := max(bottom-24, (top.Y+bottom)/2)
			if !named[r.Material] && x-reach > from && x+reach < to && bottom-top.Y > 14 && s.claim(box{top.X - half, top.X + half, y - 7, y + 7}) {
				named[r.Material] = true
				s.letter(xy(top.X, y+4), r.Material)
			}
		}
	}
}

func (s *section) water() {
	pool := `fill="` + waterColour + `" fill-opacity="0.3"`
	for _, surface := range s.model.StandingWater() {
		shore := extent{surface[0].X, surface[len(surface)-1].X}
		s.line(pool, outline(surface, clip(s.ground, shore))...)
		s.explainArea(pool, "Standing water")
	}
	declared := s.Plan.Slope.Water
	s.waterLine("Water table", waterColour, s.model.WaterTable(), declared.Table)
	for i, line := range s.model.AquiferLines() {
		s.waterLine("Head in "+declared.Aquifers[i].Name, "#0aa0b8", line, declared.Aquifers[i].Line)
	}
}

// waterLine draws the line as the sensors have it, and as declared where that differs.
func (s *section) waterLine(name, colour string, live, declared solver.Line) {
	if live == nil {
		return
	}
	section := extent{s.ground[0].X, s.ground[len(s.ground)-1].X}
	live, declared = clip(live, section), clip(declared, section)
	moved := func(p solver.Point) bool { return math.Abs(live.At(p.X)-declared.At(p.X))*s.scale*s.stretch > 0.5 }
	style := stroke(colour, 1.6, "")
	if declared != nil && slices.ContainsFunc(slices.Concat(live, declared), moved) {
		dashed := stroke(colour, 1.1, "5 4")
		s.line(dashed, declared...)
		defer s.explainLine(dashed, name+" as declared")
		name += " as read"
	}
	s.line(style, live...)
	s.explainLine(style, name)
	x := section.low + 0.97*section.size()
	mark := s.at(xy(x, live.At(x)))
	s.add(`<path d="M%.1f %.1fl-4.5 -8h9z" fill="%s"/>`, mark.X, mark.Y, colour)
}

func (s *section) loads() {
	style, most := stroke("currentColor", 0.9, ""), 0.0
	for _, load := range s.Plan.Slope.Surcharges {
		most = max(most, load.Pressure, load.PressureAtEnd)
	}
	for _, load := range s.Plan.Slope.Surcharges {
		arrows := math.Ceil(min(100, (load.To-load.From)*s.scale/14))
		var tops []solver.Point
		for i := 0.0; i <= arrows && most > 0; i++ {
			x := load.From + (load.To-load.From)*i/arrows
			tip := s.at(xy(x, s.ground.At(x)))
			top := xy(tip.X, tip.Y-6-12*(load.Pressure+(load.PressureAtEnd-load.Pressure)*i/arrows)/most)
			s.add(`<path d="M%.1f %.1fV%.1fl-2.5 -5m5 0l-2.5 5" %s/>`, tip.X, top.Y, tip.Y-1, style)
			tops = append(tops, top)
			s.labels = append(s.labels, box{tip.X - 7, tip.X + 7, top.Y, tip.Y})
		}
		if s.path(style, tops...); tops != nil {
			text := fmt.Sprintf("%g", load.Pressure)
			if load.PressureAtEnd != load.Pressure {
				text += fmt.Sprintf(" to %g", load.PressureAtEnd)
			}
			middle := tops[len(tops)/2]
			s.label(xy(middle.X, middle.Y-5), middle.Y-5, text+" "+s.Plan.Spec.Units.Pressure())
		}
	}
}

func (s *section) supports() {
	slope, thin, thick := &s.Plan.Slope, stroke("currentColor", 1.2, ""), stroke("currentColor", 4, "")
	for _, a := range slope.Anchors {
		bond := min(1, max(a.BondLength, 3/s.scale)/math.Hypot(a.End.X-a.Head.X, a.End.Y-a.Head.Y))
		s.line(thin, a.Head, a.End)
		s.line(thick, xy(a.End.X+bond*(a.Head.X-a.End.X), a.End.Y+bond*(a.Head.Y-a.End.Y)), a.End)
		s.explain(`<path d="M0 0H26" `+thin+`/><path d="M16 0H26" `+thick+`/>`, "Anchor")
	}
	for _, n := range slope.Nails {
		s.line(stroke("currentColor", 2, ""), n.Head, n.End)
		s.explainLine(stroke("currentColor", 2, ""), "Nail")
	}
	for _, g := range slope.Geosynthetics {
		s.line(stroke("#1a7f4b", 2, "7 2"), g.From, g.To)
		s.explainLine(stroke("#1a7f4b", 2, "7 2"), "Geosynthetic")
	}
	for _, p := range slope.Piles {
		s.line(thick, xy(p.X, s.ground.At(p.X)), xy(p.X, s.ground.At(p.X)-p.Length))
		s.explain(`<path d="M13 -7V7" `+thick+`/>`, "Piles or wall")
	}
}
