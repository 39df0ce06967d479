package draw

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Each symbol is drawn about the origin.
const (
	tipSymbol   = `<circle r="3.6" fill="` + waterColour + `" stroke="currentColor"/>`
	zoneSymbol  = `<path d="M-6 0l6 -5l6 5l-6 5z" fill="#c2528c" stroke="currentColor" stroke-width="0.8"/>`
	gaugeSymbol = `<rect x="-3.5" y="-7" width="7" height="7" fill="currentColor"/>`
)

func (s *section) symbol(symbol string, at solver.Point, title, meaning string) {
	p := s.at(at)
	s.add(`<g transform="translate(%.1f %.1f)">%s<title>%s</title></g>`, p.X, p.Y, symbol, escape(title))
	s.claim(box{p.X - 5, p.X + 5, p.Y - 5, p.Y + 5})
	s.explain(`<g transform="translate(13 0)">`+symbol+`</g>`, meaning)
}

func (s *section) sensors() {
	for i := range s.Plan.Sensors {
		sensor, place := &s.Plan.Sensors[i], s.Plan.Place(i)
		if math.IsNaN(place.X) {
			continue
		}
		status, top, name := assess.SensorNamed(&s.Verdict.Status, sensor.Name), xy(place.X, s.ground.At(place.X)), sensor.Name
		title := name
		if status.Value != nil {
			title += fmt.Sprintf(": %s %s", words.Figure(*status.Value), status.Unit)
		}
		if status.Health == v1alpha1.Stale || status.Health == v1alpha1.NeverHeard {
			name += " (silent)"
		}
		switch sensor.Kind {
		case sensors.Piezometer:
			s.line(stroke("currentColor", 0.9, ""), top, place)
			if head := s.Plan.Head(i, s.Verdict.Values[i]); head > place.Y && !sensor.OutOfService {
				s.line(stroke(waterColour, 3, ""), place, xy(place.X, min(head, s.y.high)))
			}
			s.symbol(tipSymbol, place, title, "Piezometer tip")
		case sensors.Inclinometer:
			s.inclinometer(place, status)
		default:
			s.symbol(gaugeSymbol, top, title, "Level gauge or extensometer")
		}
		s.labelAbove(s.ground, top.X, name)
	}
}

// inclinometer draws the casing to a little under its deepest shear zone: the spec gives no depth.
func (s *section) inclinometer(collar solver.Point, status v1alpha1.SensorStatus) {
	depth, casing := (collar.Y-s.y.low)/3, stroke("currentColor", 2.2, "2 2")
	for _, zone := range status.ShearZones {
		depth = max(depth, 1.25*zone.Bottom)
	}
	s.line(casing, collar, xy(collar.X, max(s.y.low, collar.Y-depth)))
	s.explain(`<path d="M13 -7V7" `+casing+`/>`, "Inclinometer")
	for _, zone := range status.ShearZones {
		title := fmt.Sprintf("%s: %s %s across depths %g to %g", status.Name, words.Figure(zone.Displacement), status.Unit, zone.Top, zone.Bottom)
		s.symbol(zoneSymbol, xy(collar.X, max(s.y.low, collar.Y-(zone.Top+zone.Bottom)/2)), title, "Shear zone")
	}
}
