package draw

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Each symbol is drawn about the origin.
const (
	tipSymbol   = `<circle r="3.6" fill="` + waterColour + `" stroke="currentColor"/>`
	zoneSymbol  = `<path d="M-6 0l6 -5l6 5l-6 5z" fill="` + shiftColour + `" stroke="currentColor" stroke-width="0.8"/>`
	pointSymbol = `<path d="M0 0l-4.5 -8h9z" fill="currentColor"/>`
	tiltSymbol  = `<path d="M0 0v-9" stroke="currentColor" stroke-width="2"/><circle cy="-9" r="2.6" fill="currentColor"/>`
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
		status, top, name := model.SensorNamed(&s.Verdict.Status, sensor.Name), xy(place.X, s.ground.At(place.X)), sensor.Name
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
		case sensors.SurveyPoint, sensors.Tiltmeter:
			s.vector(sensor, top, status, title)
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

const shiftColour = "#c2528c"

// vector draws a survey point or a tiltmeter, with an arrow for its shift. The section has no bearing,
// so all of a shift in plan is drawn downhill. A tilt or a distance is drawn along the ground.
func (s *section) vector(sensor *sensors.Sensor, top solver.Point, status v1alpha1.SensorStatus, title string) {
	for i, axis := range sensor.Kind.Axes(len(status.Shift)) {
		title += fmt.Sprintf("; %s %s", axis, words.Figure(status.Shift[i]))
	}
	if sensor.Kind == sensors.Tiltmeter {
		s.symbol(tiltSymbol, top, title, "Tiltmeter")
	} else {
		s.symbol(pointSymbol, top, title, "Survey point")
	}
	size, longest := 0.0, 0.0
	for i := range s.Plan.Sensors {
		if other := &s.Plan.Sensors[i]; other.Vector != nil && !math.IsNaN(s.Plan.Place(i).X) {
			shift := instrument.PositionOf(other, model.SensorNamed(&s.Verdict.Status, other.Name).Shift).Distance(movement.Position{})
			if longest = max(longest, shift); other == sensor {
				size = shift
			}
		}
	}
	if size < 5*sensor.Noise {
		return
	}
	reach := s.x.size() / 20
	way := xy(2*reach, s.ground.At(top.X+reach)-s.ground.At(top.X-reach))
	if way.Y > 0 || way.Y == 0 && s.ground[0].Y < s.ground[len(s.ground)-1].Y {
		way = xy(-way.X, -way.Y)
	}
	if len(status.Shift) == 3 {
		way = xy(math.Copysign(math.Hypot(status.Shift[0], status.Shift[1]), way.X), status.Shift[2])
	}
	const longestArrow = 46
	from := s.at(top)
	sin, cos := math.Sincos(math.Atan2(-s.stretch*way.Y, way.X))
	along := func(length, aside float64) solver.Point {
		return xy(from.X+length*cos-aside*sin, from.Y+length*sin+aside*cos)
	}
	length, style := max(6, longestArrow*size/longest), stroke(shiftColour, 2, "")
	s.path(style, from, along(length, 0))
	s.path(style, along(length-6, 4), along(length, 0), along(length-6, -4))
	unit := s.Plan.Spec.Units.Displacement()
	longest, _ = sensors.Convert(longest, "mm", unit)
	s.explain(`<path d="M2 0H24m-6 -4l6 4l-6 4" fill="none" `+style+`/>`, fmt.Sprintf("Shift; the longest is %s %s", words.Figure(longest), unit))
}
