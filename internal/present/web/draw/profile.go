package draw

import (
	"fmt"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Profiles draws an inclinometer's displacement against depth at several times, oldest first,
// with the shear zones of the last.
func Profiles(readings []sensors.Reading, zones []v1alpha1.ShearZone, length string) SVG {
	const width, left, right, top, foot = 360, 44, 346, 40, 320
	x, depth := extent{}, extent{}
	for _, r := range readings {
		for _, d := range r.Profile {
			x.hold(d.A)
			depth.hold(d.Depth)
		}
	}
	x, depth.high = x.padded(0.08), max(depth.high, 0.1)
	at := func(a, d float64) solver.Point {
		return xy(left+(right-left)*x.share(a), top+(foot-top)*depth.share(d))
	}
	s, last, grid := &sheet{width: width, foot: foot - 30}, readings[len(readings)-1], stroke("currentColor", 0.5, "")+` stroke-opacity="0.3"`
	for _, zone := range zones {
		const band = `fill="#c2528c" fill-opacity="0.18"`
		s.path(band, at(x.low, zone.Top), at(x.high, zone.Top), at(x.high, zone.Bottom), at(x.low, zone.Bottom))
		s.explainArea(band, "Shear zone")
	}
	values, format := ticks(x.low, x.high, 5)
	for _, v := range values {
		s.path(grid, at(v, 0), at(v, depth.high))
		s.text(xy(at(v, 0).X, top-6), "middle", format(v))
	}
	values, format = ticks(0, depth.high, 6)
	for _, v := range values {
		s.path(grid, at(x.low, v), at(x.high, v))
		s.text(xy(left-6, at(0, v).Y+4), "end", format(v))
	}
	s.path(stroke("currentColor", 0.9, ""), at(0, 0), at(0, depth.high))
	s.text(xy(right, 14), "end", "Downhill ("+last.Unit+")")
	s.text(xy(2, 14), "start", "Depth ("+length+")")
	for i, r := range readings {
		style, when := seriesStyle(i), r.Time.Format("2006-01-02 15:04")
		var points []solver.Point
		for _, d := range r.Profile {
			points = append(points, at(d.A, d.Depth))
		}
		if i == len(readings)-1 {
			style = stroke("currentColor", 2, "")
			for j, d := range r.Profile {
				s.lettering.add(`<circle cx="%.1f" cy="%.1f" r="2" stroke="transparent" stroke-width="10"><title>%s</title></circle>`,
					points[j].X, points[j].Y, escape(fmt.Sprintf("%.4g %s at %g %s", d.A, r.Unit, d.Depth, length)))
			}
		}
		s.path(style, points...)
		s.explainLine(style, when)
	}
	return s.document("Profiles of "+last.Sensor, width, s.finish())
}
