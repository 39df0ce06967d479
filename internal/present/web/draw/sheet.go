package draw

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/solver"
)

// sheet is a drawing to scale: axes, labels that keep clear of each other, and a legend.
type sheet struct {
	canvas
	width float64
	x, y  extent
	// left, top and foot bound the plot, in pixels.
	left, top, foot float64
	// scale is pixels to a unit of x, and stretch the vertical exaggeration.
	scale, stretch float64
	labels         []box
	lettering      canvas
	legend         []key
}

type box struct{ left, right, top, bottom float64 }

// key is one entry of a legend. Its sample is drawn in a box from (0, −6) to (26, 6).
type key struct{ sample, text string }

// newSheet keeps both axes to one scale, unless the plot would be under least pixels high, or
// very narrow.
func newSheet(width float64, x, y extent, least, most float64) *sheet {
	s := &sheet{width: width, x: x, y: y, top: 24, stretch: 1}
	values, format := ticks(y.low, y.high, 10)
	for _, v := range values {
		s.left = max(s.left, textWidth(format(v))+12)
	}
	room := width - s.left - 14
	// A plot that would be a sliver is squeezed, as one that would be a thread is stretched.
	for i := 0; most/(s.stretch*y.size())*x.size() < 0.15*room && i < 12; i++ {
		s.stretch /= []float64{2, 2.5, 2}[i%3]
	}
	s.scale = min(room/x.size(), most/(s.stretch*y.size()))
	s.left += (room - s.scale*x.size()) / 2
	for i := 0; s.stretch*s.scale*y.size() < least && i < 12; i++ {
		s.stretch *= []float64{2, 2.5, 2}[i%3]
	}
	s.foot = s.top + s.stretch*s.scale*y.size()
	return s
}

func (s *sheet) at(p solver.Point) solver.Point {
	return xy(s.left+s.scale*(p.X-s.x.low), s.foot-s.stretch*s.scale*(p.Y-s.y.low))
}

func (s *sheet) pixels(points []solver.Point) []solver.Point {
	out := make([]solver.Point, len(points))
	for i, p := range points {
		out[i] = s.at(p)
	}
	return out
}

func (s *sheet) line(style string, points ...solver.Point) { s.path(style, s.pixels(points)...) }

// outline returns the ring that two lines enclose.
func outline(top, bottom []solver.Point) []solver.Point {
	ring := slices.Concat(top, bottom)
	slices.Reverse(ring[len(top):])
	return ring
}

func (s *sheet) axes(xTitle, yTitle string) {
	right, rule := s.at(xy(s.x.high, 0)).X, stroke("currentColor", 0.8, "")
	s.path(rule, xy(s.left, s.top), xy(s.left, s.foot), xy(right, s.foot))
	values, format := ticks(s.y.low, s.y.high, (s.foot-s.top)/40)
	for _, v := range values {
		y := s.at(xy(0, v)).Y
		s.path(rule, xy(s.left-4, y), xy(s.left, y))
		s.text(xy(s.left-7, y+4), "end", format(v))
	}
	values, format = ticks(s.x.low, s.x.high, (right-s.left)/max(70, 30+textWidth(fmt.Sprintf("%.0f", s.x.high))*1.3))
	for _, v := range values {
		x := s.at(xy(v, 0)).X
		s.path(rule, xy(x, s.foot), xy(x, s.foot+4))
		s.text(xy(min(x, s.width-textWidth(format(v))/2-4), s.foot+17), "middle", format(v))
	}
	if s.stretch != 1 {
		yTitle += fmt.Sprintf("; vertical scale ×%g", s.stretch)
	}
	s.text(xy(max(2, s.left-40), 13), "start", yTitle)
	s.text(xy(right, s.foot+32), "end", xTitle)
}

// label writes text over a place in pixels, at the first free height from lowest up, with a leader
// if that is far. It gives up when there is no room.
func (s *sheet) label(at solver.Point, lowest float64, text string) {
	half := textWidth(text)/2 + 2
	x := min(max(at.X, s.left+half), s.width-half)
	for y := lowest; y > s.top+6; y -= 7 {
		if b := (box{x - half, x + half, y - 11, y + 3}); s.claim(b) {
			if y < at.Y-8 {
				s.path(stroke("currentColor", 0.5, ""), xy(at.X, at.Y+3), xy(at.X, y+3))
			}
			s.letter(xy(x, y), text)
			return
		}
	}
}

func (s *sheet) claim(b box) bool {
	if slices.ContainsFunc(s.labels, func(o box) bool { return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom }) {
		return false
	}
	s.labels = append(s.labels, b)
	return true
}

// letter puts text over everything else, on a halo that keeps it legible.
func (s *sheet) letter(at solver.Point, text string) {
	s.lettering.add(`<text class="halo" aria-hidden="true" x="%.1f" y="%.1f" text-anchor="middle" stroke="#fff" stroke-opacity="0.7" stroke-width="3" stroke-linejoin="round" fill="none">%s</text>`, at.X, at.Y, escape(text))
	s.lettering.text(at, "middle", text)
}

func (s *sheet) explain(sample, text string) {
	if k := (key{sample, text}); !slices.Contains(s.legend, k) {
		s.legend = append(s.legend, k)
	}
}

func (s *sheet) explainLine(style, text string) { s.explain(`<path d="M0 0H26" `+style+`/>`, text) }

func (s *sheet) explainArea(style, text string) {
	s.explain(`<rect y="-6" width="26" height="12" `+style+`/>`, text)
}

// finish lays the legend out in as many columns as fit, and returns the height of it all.
func (s *sheet) finish() float64 {
	s.add("%s", s.lettering.String())
	const indent, leading = 34, 18
	widest := 0.0
	for _, k := range s.legend {
		widest = max(widest, indent+0.9*textWidth(k.text)+12)
	}
	columns := max(1, math.Floor((s.width-16)/max(widest, 150)))
	rows, pitch := int(math.Ceil(float64(len(s.legend))/columns)), (s.width-16)/columns
	y, end := 0.0, s.foot+40
	for i, k := range s.legend {
		if i%rows == 0 {
			y = s.foot + 50
		}
		x := 8 + float64(i/rows)*pitch
		s.add(`<g transform="translate(%.1f %.1f)">%s</g>`, x, y, k.sample)
		for _, part := range wrap(k.text, (pitch-indent)/0.9) {
			s.text(xy(x+indent, y+4), "start", part)
			y += leading
		}
		end = max(end, y-4)
	}
	return end
}

func wrap(text string, width float64) (lines []string) {
	for word := range strings.SplitSeq(text, " ") {
		if n := len(lines) - 1; n >= 0 && textWidth(lines[n]+" "+word) <= width {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
