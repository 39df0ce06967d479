package draw

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Place is a slope on the map.
type Place struct {
	Name, Link          string
	State               v1alpha1.State
	Latitude, Longitude float64
}

// Map is in the projection of web tiles. Its places come the worst first.
type Map struct {
	Places []Place
	// Tiles is an address with {z}, {x} and {y} in it, or empty.
	Tiles string
}

const (
	tileSize, closestZoom = 256, 14
	equatorMetres         = 40_075_017
)

// mercator gives a place as shares of the world's width and height.
func mercator(latitude, longitude float64) solver.Point {
	return xy(longitude/360+0.5, 0.5-math.Asinh(math.Tan(min(85, max(-85, latitude))*math.Pi/180))/(2*math.Pi))
}

func latitudeAt(y float64) float64 { return math.Atan(math.Sinh((0.5-y)*2*math.Pi)) * 180 / math.Pi }

// view is the part of the world that is shown. world is its whole width, and corner the top left, in pixels.
type view struct {
	width, height, world float64
	zoom                 int
	corner               solver.Point
}

func (v view) at(share solver.Point) solver.Point {
	return xy(share.X*v.world-v.corner.X, share.Y*v.world-v.corner.Y)
}

// SVG draws the map as near as shows every place.
func (m Map) SVG(width, height float64) SVG {
	x, y := emptyExtent(), emptyExtent()
	for _, p := range m.Places {
		at := mercator(p.Latitude, p.Longitude)
		x.hold(at.X)
		y.hold(at.Y)
	}
	room := min((width-80)/(x.high-x.low), (height-80)/(y.high-y.low))
	v := view{width: width, height: height, zoom: int(min(closestZoom, max(0, math.Floor(math.Log2(room/tileSize)))))}
	v.world = float64(int(tileSize) << v.zoom)
	v.corner = xy(math.Round(((x.low+x.high)*v.world-width)/2), math.Round(((y.low+y.high)*v.world-height)/2))
	var c canvas
	c.add(`<svg class="drawing map" aria-label="Map of the slopes" viewBox="0 0 %.0f %.0f" width="%.0[1]f" height="%.0[2]f">`, width, height)
	m.drawTiles(&c, v)
	drawGraticule(&c, v)
	m.drawPlaces(&c, v)
	c.add(`</svg>`)
	return SVG(c.String())
}

func (m Map) drawTiles(c *canvas, v view) {
	count := 1 << v.zoom
	for row := max(0, int(v.corner.Y/tileSize)); m.Tiles != "" && row < count && float64(row*tileSize) < v.corner.Y+v.height; row++ {
		for column := max(0, int(v.corner.X/tileSize)); column < count && float64(column*tileSize) < v.corner.X+v.width; column++ {
			address := strings.NewReplacer("{z}", strconv.Itoa(v.zoom), "{x}", strconv.Itoa(column), "{y}", strconv.Itoa(row)).Replace(m.Tiles)
			c.add(`<image href="%s" x="%.0f" y="%.0f" width="%d" height="%[4]d"/>`, escape(address), float64(column*tileSize)-v.corner.X, float64(row*tileSize)-v.corner.Y, tileSize)
		}
	}
}

// drawGraticule also draws the scale, which holds at the middle.
func drawGraticule(c *canvas, v view) {
	label := func(degrees float64, format func(float64) string, signs string) string {
		return format(math.Abs(degrees)) + "°" + signs[map[bool]int{true: 1}[degrees < 0]:][:1]
	}
	meridians, format := ticks(max(-180, 360*(v.corner.X/v.world-0.5)), min(180, 360*((v.corner.X+v.width)/v.world-0.5)), v.width/130)
	for _, longitude := range meridians {
		c.add(`<path class="grid" d="M%.1f 0V%.0f"/><text class="degrees" x="%.1[1]f" dx="3" y="12">%[3]s</text>`, v.at(mercator(0, longitude)).X, v.height, label(longitude, format, "EW"))
	}
	parallels, format := ticks(latitudeAt(min(1, (v.corner.Y+v.height)/v.world)), latitudeAt(max(0, (v.corner.Y+26)/v.world)), v.height/130)
	for _, latitude := range parallels {
		c.add(`<path class="grid" d="M0 %.1fH%.0f"/><text class="degrees" x="3" y="%.1[1]f" dy="-3">%[3]s</text>`, v.at(mercator(latitude, 0)).Y, v.width, label(latitude, format, "NS"))
	}
	metresPerPixel := equatorMetres / v.world * math.Cos(latitudeAt((v.corner.Y+v.height/2)/v.world)*math.Pi/180)
	length := math.Pow(10, math.Floor(math.Log10(150*metresPerPixel)))
	length *= []float64{1, 1, 2, 2, 2, 5, 5, 5, 5, 5, 10}[int(150*metresPerPixel/length)]
	text := fmt.Sprintf("%g km", length/1000)
	c.add(`<path class="scale" d="M%.0f %.0fv5h%.1fv-5"/><text x="%.0[1]f" y="%.0[2]f" dy="-4" text-anchor="end">%[4]s</text>`, v.width-10, v.height-16, -length/metresPerPixel, text)
}

// drawPlaces draws the worst last, on top, and gives them the first claim on room for a name.
func (m Map) drawPlaces(c *canvas, v view) {
	var named []solver.Point
	marks := make([]string, len(m.Places))
	for i, p := range m.Places {
		at, name := v.at(mercator(p.Latitude, p.Longitude)), ""
		if len(named) < 60 && !slices.ContainsFunc(named, func(q solver.Point) bool { return math.Abs(q.Y-at.Y) < 15 && math.Abs(q.X-at.X) < 170 }) {
			side := `x="13"`
			if at.X > v.width/2 && at.X+13+textWidth(p.Name) > v.width {
				side = `x="-13" text-anchor="end"`
			}
			named, name = append(named, at), fmt.Sprintf(`<text %s y="4">%s</text>`, side, escape(p.Name))
		}
		shape := [...]string{`<circle r="6"/>`, `<path d="M0-9L9 0 0 9-9 0z"/>`, `<path d="M0-10L10 7h-20z"/>`, `<path d="M-8-8H8V8H-8z"/>`}[p.State.Rank()]
		marks[i] = fmt.Sprintf(`<a href="%s" class="%s"><g transform="translate(%.1f %.1f)"><title>%s: %[2]s</title>%[6]s%[7]s</g></a>`, escape(p.Link), p.State, at.X, at.Y, escape(p.Name), shape, name)
	}
	for _, mark := range slices.Backward(marks) {
		c.add("%s", mark)
	}
}
