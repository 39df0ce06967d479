// Package draw makes the SVG drawings of the dashboard, the report and `analyze`. Colours are
// attributes, so a drawing needs no style sheet; its classes let a dark page restyle it.
package draw

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// SVG is a whole drawing, in which users' text has been escaped.
type SVG string

const (
	waterColour = "#2b86dc"
	fontSize    = 12
	// letterWidth is generous, so that labels clear each other in any sans-serif font.
	letterWidth = 6.9
)

func stateColour(s v1alpha1.State) string {
	return [...]string{"#1d8a4e", "#8a63c9", "#d45a00", "#dc2f2f"}[s.Rank()]
}

// seriesStyle tells the nth line of a drawing from the others by dashes as well as by colour.
func seriesStyle(n int) string {
	colours := [...]string{"#7a5fd0", "#0f9494", "#c2528c", "#8a7a1e", "#5f7f9f"}
	dashes := [...]string{"8 3", "3 3", "10 3 2 3", "14 4", "1.5 3", "6 6"}
	return stroke(colours[n%len(colours)], 1.7, dashes[n%len(dashes)])
}

func stroke(colour string, width float64, dashes string) string {
	style := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g" stroke-linejoin="round"`, colour, width)
	if dashes != "" {
		style += ` stroke-dasharray="` + dashes + `"`
	}
	return style
}

// escape also drops what XML cannot hold.
func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text))
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

func xy(x, y float64) solver.Point { return solver.Point{X: x, Y: y} }

// canvas collects elements in pixels, y downward.
type canvas struct{ strings.Builder }

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

// pathData leaves out points that fall on the one before.
func pathData(points []solver.Point) string {
	var data []byte
	for i, p := range points {
		if i > 0 && i < len(points)-1 && math.Round(4*p.X) == math.Round(4*points[i-1].X) && math.Round(4*p.Y) == math.Round(4*points[i-1].Y) {
			continue
		}
		data = append(data, "ML"[min(i, 1)])
		data = strconv.AppendFloat(append(strconv.AppendFloat(data, p.X, 'f', 1, 64), ' '), p.Y, 'f', 1, 64)
	}
	return string(data)
}

func (c *canvas) path(style string, points ...solver.Point) {
	if len(points) > 1 {
		c.add(`<path d="%s" %s/>`, pathData(points), style)
	}
}

func (c *canvas) text(at solver.Point, anchor, text string) {
	c.add(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, at.X, at.Y, anchor, escape(text))
}

// document wraps the elements as a drawing that scales to its container.
func (c *canvas) document(title string, width, height float64) SVG {
	return SVG(fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" aria-label="%s" viewBox="0 0 %.0f %.0f" width="%.0[2]f" height="%.0[3]f" `+
		`color="#1c2430" fill="currentColor" font-family="Helvetica, Arial, sans-serif" font-size="%d">`+"\n"+
		`<rect class="paper" width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n", escape(title), width, height, fontSize, c.String()))
}

// ticks returns about count round values from low to high, and how to write one.
func ticks(low, high, count float64) (values []float64, format func(float64) string) {
	rough := (high - low) / max(count, 1)
	if !(rough > 0) || math.IsInf(rough, 0) {
		return nil, nil
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, times := range []float64{2, 2.5, 2} {
		if step*1.3 < rough {
			step *= times
		}
	}
	for n := math.Ceil(low/step - 1e-9); n*step <= high+1e-9*step && len(values) < 50; n++ {
		values = append(values, cmp.Or(n*step, 0)) // never −0
	}
	decimals := max(0, int(-math.Floor(math.Log10(step)+1e-9)))
	return values, func(v float64) string { return strconv.FormatFloat(v, 'f', decimals, 64) }
}

// extent is a range that grows to hold values.
type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) hold(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

func (e extent) size() float64           { return e.high - e.low }
func (e extent) share(v float64) float64 { return (v - e.low) / e.size() }

// padded adds a share of its size at each end, and gives a single value some room.
func (e extent) padded(share float64) extent {
	if e.low > e.high {
		return extent{0, 1}
	}
	pad := share * e.size()
	if e.size() <= 1e-9*math.Abs(e.high) {
		pad = max(0.01*math.Abs(e.high), 0.5)
	}
	return extent{e.low - pad, e.high + pad}
}
