package draw

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Chart is one record against time. It stretches to its container, and its text keeps its size.
type Chart struct {
	Title, Unit string
	// Times are given in the zone of From.
	From, To time.Time
	Marks    []Mark
	Samples  []Sample
	Levels   []Level
	// Ahead is a forecast, and Now the time from which it is one.
	Ahead []Expected
	Now   time.Time
	// Gap is the silence across which no line is drawn; 0 joins everything.
	Gap time.Duration
	// Bars draws amounts, such as rain. FromZero keeps 0 on the axis, and Downward turns it over.
	Bars, FromZero, Downward bool
	// Ceiling, if set, is the most that the axis shows.
	Ceiling float64
}

// Sample is a value, or the least and most of those in a step of time.
type Sample struct {
	Time      time.Time
	Low, High float64
}

// Expected is a forecast value in its band.
type Expected struct {
	Time             time.Time
	Value, Low, High float64
}

// Mark is something that happened: a change to a State, or with none a person's act.
type Mark struct {
	Time  time.Time
	State v1alpha1.State
	Text  string
}

// Level is a threshold.
type Level struct {
	State v1alpha1.State
	Value float64
}

// A chart's lines are drawn in a box this wide, which is then stretched.
const plotWidth = 1000

// SVG draws the chart. Its labels lie outside the element, to the left and below.
func (ch Chart) SVG() SVG {
	height, y := 150.0, emptyExtent()
	for _, s := range ch.Samples {
		y.hold(s.Low, s.High)
	}
	for _, e := range ch.Ahead {
		y.hold(e.Low, e.High)
	}
	for _, level := range ch.Levels {
		y.hold(level.Value)
	}
	if ch.Ceiling != 0 && ch.Ceiling > y.low {
		y.high = min(y.high, ch.Ceiling)
	}
	if y = y.padded(0.1); ch.Bars || ch.FromZero {
		y.low = 0
	}
	if ch.Bars {
		height = 70
	}
	down := func(v float64) float64 {
		share := min(1, max(0, y.share(v)))
		if ch.Downward {
			return height * share
		}
		return height * (1 - share)
	}
	var c canvas
	c.add(`<svg class="chart" role="img" aria-label="%s" width="100%%" height="%.0f" data-unit="%s" data-points="%s">`, escape(ch.Title), height, escape(ch.Unit), ch.hoverData())
	values, format := ticks(y.low, y.high, height/36)
	for _, v := range values {
		c.add(`<line class="grid" x2="100%%" y1="%.1f" y2="%.1[1]f"/><text x="-6" y="%.1f" text-anchor="end">%s</text>`, down(v), down(v)+4, format(v))
	}
	times, layout := timeTicks(ch.From, ch.To)
	for i, t := range times {
		c.add(`<line class="grid" x1="%.2f%%" x2="%.2[1]f%%" y2="100%%"/><text class="tick%d" x="%.2[1]f%%" y="%.0[3]f" text-anchor="middle">%s</text>`, 100*ch.across(t), i%2, height+16, t.Format(layout))
	}
	for i, level := range ch.Levels {
		// Two levels that lie close get their labels at opposite ends.
		end := [...]string{`x="4"`, `x="99.5%" text-anchor="end"`}[min(i, 1)]
		if i > 0 && math.Abs(down(level.Value)-down(ch.Levels[0].Value)) > 14 {
			end = `x="4"`
		}
		c.add(`<g class="%s"><line class="level" x2="100%%" y1="%.1f" y2="%.1[2]f"/><text class="level" %s y="%.1f">%[1]s %[5]g</text></g>`, level.State, down(level.Value), end, down(level.Value)-4, level.Value)
	}
	for _, mark := range ch.Marks {
		c.add(`<svg class="mark %s" x="%.2f%%" overflow="visible"><title>%s</title><line y2="100%%"/><path d="M-5-7H5L0 1z"/></svg>`, escape(string(mark.State)), 100*ch.across(mark.Time), escape(mark.Text))
	}
	for i := 0; i < len(ch.Samples) && len(ch.Samples) <= 30 && !ch.Bars; i++ {
		c.add(`<circle cx="%.2f%%" cy="%.1f" r="3"/>`, 100*ch.across(ch.Samples[i].Time), down(ch.Samples[i].High))
	}
	if !ch.Now.IsZero() {
		c.add(`<line class="now" x1="%.2f%%" x2="%.2[1]f%%" y2="100%%"/><text x="%.2[1]f%%" dx="4" y="11">now</text>`, 100*ch.across(ch.Now))
	}
	c.add(`<svg viewBox="0 0 %d %.0f" preserveAspectRatio="none" width="100%%" height="100%%" overflow="visible">`, plotWidth, height)
	ch.drawAhead(&c, down)
	c.add(`<path class="%s" d="%s"/></svg></svg>`, map[bool]string{true: "bars", false: "trace"}[ch.Bars], ch.trace(down))
	return SVG(c.String())
}

func (ch Chart) drawAhead(c *canvas, down func(float64) float64) {
	var band, line []solver.Point
	for _, e := range ch.Ahead {
		x := plotWidth * ch.across(e.Time)
		band, line = append(slices.Insert(band, 0, xy(x, down(e.Low))), xy(x, down(e.High))), append(line, xy(x, down(e.Value)))
	}
	if len(line) > 1 {
		c.add(`<path class="band" d="%sz"/><path class="expected" d="%s"/>`, pathData(band), pathData(line))
	}
}

func (ch Chart) across(t time.Time) float64 {
	return min(1, max(0, t.Sub(ch.From).Seconds()/ch.To.Sub(ch.From).Seconds()))
}

// trace runs through both ends of every sample, so thinning hides no peak. A sample alone is a dot.
func (ch Chart) trace(down func(float64) float64) string {
	var data strings.Builder
	var run []solver.Point
	flush := func() {
		if len(run) > 0 {
			data.WriteString(pathData(run) + "h0.01")
		}
		run = nil
	}
	for i, s := range ch.Samples {
		x := plotWidth * ch.across(s.Time)
		if ch.Bars {
			if s.High > 0 {
				data.WriteString(pathData([]solver.Point{xy(x, down(0)), xy(x, down(s.High))}))
			}
			continue
		}
		if i > 0 && ch.Gap > 0 && s.Time.Sub(ch.Samples[i-1].Time) > ch.Gap {
			flush()
		}
		ends := []solver.Point{xy(x, down(s.Low)), xy(x, down(s.High))}
		if i > 0 && s.Low+s.High < ch.Samples[i-1].Low+ch.Samples[i-1].High {
			slices.Reverse(ends)
		}
		run = append(run, slices.Compact(ends)...)
	}
	flush()
	return data.String()
}

// hoverData lists [share of the width, the wall clock as Unix time, low, high] for the page's script.
func (ch Chart) hoverData() string {
	points := make([][4]json.Number, len(ch.Samples))
	for i, s := range ch.Samples {
		_, offset := s.Time.In(ch.From.Location()).Zone()
		points[i] = [4]json.Number{
			json.Number(fmt.Sprintf("%.4f", ch.across(s.Time))), json.Number(fmt.Sprint(s.Time.Unix() + int64(offset))),
			json.Number(fmt.Sprintf("%.6g", s.Low)), json.Number(fmt.Sprintf("%.6g", s.High)),
		}
	}
	data, _ := json.Marshal(points) // a value that is not finite leaves the chart without hover
	return string(data)
}

// timeTicks returns up to eight round times in the zone of from, and their layout.
func timeTicks(from, to time.Time) (times []time.Time, layout string) {
	const most, day = 8, 24 * time.Hour
	span := to.Sub(from)
	_, offset := from.Zone()
	for _, step := range []time.Duration{time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 30 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, day, 2 * day, 7 * day, 14 * day} {
		if span <= most*step {
			for wall := from.UTC().Add(time.Duration(offset) * time.Second).Truncate(step).Add(step); ; wall = wall.Add(step) {
				t := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), 0, 0, from.Location())
				if !t.Before(to) {
					break
				}
				times = append(times, t)
			}
			return times, map[bool]string{true: "15:04", false: "2 Jan"}[step < day]
		}
	}
	months, layout := 1, "Jan 2006"
	for _, months = range []int{1, 2, 3, 6, 12, 24, 60, 120, 600} {
		if span.Hours() <= most*730.5*float64(months) {
			break
		}
	}
	if months >= 12 {
		layout = "2006"
	}
	for t := time.Date(from.Year(), 1, 1, 0, 0, 0, 0, from.Location()); t.Before(to); t = t.AddDate(0, months, 0) {
		if t.After(from) {
			times = append(times, t)
		}
	}
	return times, layout
}
