package model

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// mount places a sensor in the section.
type mount struct {
	// at is a piezometer's tip or an inclinometer's collar.
	at solver.Point
	// zero is the elevation of the water when the sensor reads 0.
	zero float64
	// reach is the range of x that a level gauge's water can cover.
	reach solver.Range
	// reads are the only materials that a piezometer speaks for, and banks is set for a pool with no lining.
	reads []string
	banks *groundwater.Banks
	// paths say where a chain's tilts or a vector's axes are in a message, and pathsB the tilts across the slope.
	paths, pathsB []string
	// well is set for a sensor of water.
	well *instrument.Well
	// unreadable says that its unit makes no sense, so that only its raw values can be kept.
	unreadable  bool
	calibration uint32
	// feed is a checksum of where its raw values come from.
	feed uint32
	// crest is where a level gauge's pool would run over its bank, or nil.
	crest *solver.Point
}

// Head returns the elevation of the water that a reading of sensor i stands for.
func (p *Plan) Head(i int, value float64) float64 {
	return p.mounts[i].zero + p.Sensors[i].HeadPerUnit*value
}

// ValueAt is the inverse of [Plan.Head].
func (p *Plan) ValueAt(i int, head float64) float64 {
	return (head - p.mounts[i].zero) / p.Sensors[i].HeadPerUnit
}

// Place returns where sensor i is: a piezometer's tip, or a point on the ground. X is NaN for one
// that has no place.
func (p *Plan) Place(i int) solver.Point { return p.mounts[i].at }

func (p *Plan) compileSensors() {
	s := &p.Spec
	count := len(s.Piezometers) + len(s.Inclinometers) + len(s.Extensometers) + len(s.SurveyPoints) + len(s.Tiltmeters) + len(s.LevelGauges) + len(s.RainGauges) + len(s.Barometers)
	p.Sensors, p.mounts, p.Sources = make([]sensors.Sensor, 0, count), make([]mount, 0, count), make([]Source, 0, count)
	each(p.Spec.Piezometers, "piezometers", p.addPiezometer)
	each(p.Spec.Inclinometers, "inclinometers", p.addInclinometer)
	each(p.Spec.Extensometers, "extensometers", p.addExtensometer)
	each(p.Spec.SurveyPoints, "surveyPoints", p.addSurveyPoint)
	each(p.Spec.Tiltmeters, "tiltmeters", p.addTiltmeter)
	each(p.Spec.LevelGauges, "levelGauges", p.addLevelGauge)
	each(p.Spec.RainGauges, "rainGauges", p.addRainGauge)
	each(p.Spec.Barometers, "barometers", p.addBarometer)
	for i := range p.Sensors {
		if p.mounts[i].calibration = instrument.Calibration(p.Sensors, i); p.Sensors[i].HeadPerUnit != 0 {
			metre := p.LengthOf("m")
			p.mounts[i].well = &instrument.Well{
				Sensor: &p.Sensors[i], Zero: (p.mounts[i].zero - p.mounts[i].at.Y) / metre, PerUnit: p.Sensors[i].HeadPerUnit / metre, Most: math.Inf(1),
			}
		}
	}
}

func each[T any](list []T, field string, add func(field string, item T)) {
	for i, item := range list {
		add(fmt.Sprintf("%s[%d]", field, i), item)
	}
}

// add completes a sensor with what every kind has in common.
func (p *Plan) add(field string, spec v1alpha1.Sensor, sensor sensors.Sensor, at mount) {
	sensor.Name, sensor.OutOfService, sensor.Offset = string(spec.Name), spec.OutOfService, spec.Offset
	if p.SensorIndex(sensor.Name) >= 0 {
		p.fail(field+".name", "another sensor is named %q", sensor.Name)
		if from := spec.Source; from != nil && from.Topic != "" {
			p.Sources = append(p.Sources, Source{from.Topic, sensor.Name, payload.Refuser(new(sensor), "two sensors have this name")})
		}
		return
	}
	staleField := field + ".staleAfter"
	if spec.StaleAfter == "" {
		staleField = "staleAfter"
	}
	if sensor.StaleAfter = p.duration(staleField, cmp.Or(spec.StaleAfter, p.Spec.StaleAfter)); sensor.StaleAfter == 0 {
		p.fail(staleField, "must be more than 0")
	}
	if r := toRange(spec.Range); r != nil {
		sensor.Min, sensor.Max = r.From, r.To
	}
	if spec.Scale != nil {
		sensor.Scale = *spec.Scale
	}
	sensor.Noise = p.Movement.Noise
	p.Sensors, p.mounts = append(p.Sensors, sensor), append(p.mounts, at)

	from := *cmp.Or(spec.Source, &v1alpha1.Source{})
	var where map[string]string
	if from.Where != nil {
		where = map[string]string{}
		for path, value := range *from.Where {
			where[path] = value.String()
		}
	}
	decoding := payload.Source{
		Where: where, Unit: from.Unit, History: from.History, ByArrival: from.UseArrivalTime, Total: p.Cumulative(sensor.Name),
		Format: payload.Format(from.Format), Value: from.Value, Temperature: from.Temperature,
		Time: from.Time, Records: from.Records, TimeZone: from.TimeZone, Parts: at.paths, TiltsB: at.pathsB,
	}
	decoder, err := payload.NewDecoder(decoding, &p.Sensors[len(p.Sensors)-1])
	if fault, ok := errors.AsType[*payload.SourceError](err); ok {
		p.fail(field+".source."+fault.Field, "%s", fault.Cause)
	}
	source := Source{cmp.Or(from.Topic, strings.Join([]string{"slopes", p.Namespace, p.Name, sensor.Name}, "/")), sensor.Name, decoder}
	feed := fnv.New32a()
	fmt.Fprintf(feed, "%s %+v", source.Topic, decoding)
	p.mounts[len(p.mounts)-1].feed = feed.Sum32()
	if sensor.Kind == sensors.Barometer { // read before the piezometers that share its message
		p.Sources = slices.Insert(p.Sources, 0, source)
	} else {
		p.Sources = append(p.Sources, source)
	}
}

// Millimetres returns the size of the Slope's unit of displacement.
func (p *Plan) Millimetres() float64 {
	size, _ := sensors.Convert(1, p.Spec.Units.Displacement(), "mm")
	return size
}

// LengthOf returns the size of a unit of length in the Slope's own, or 0 if it is none.
func (p *Plan) LengthOf(unit string) float64 {
	size, _ := sensors.Convert(1, unit, p.Spec.Units.Length())
	return size
}

// headOf returns the height of the Slope's water that one unit of pressure holds up.
func (p *Plan) headOf(unit string) float64 {
	if length, isHead := strings.CutSuffix(unit, "H2O"); isHead {
		return p.LengthOf(length)
	}
	size, _ := sensors.Convert(1, unit, p.Spec.Units.Pressure())
	return size / p.Spec.Water.UnitWeight
}

// PerDay turns mm/s into the Slope's unit of displacement a day.
func (p *Plan) PerDay() float64 { return 86400 / p.Millimetres() }

// Instrument returns all that is needed to judge sensor i's readings.
func (p *Plan) Instrument(i int) instrument.Definition {
	at := &p.mounts[i]
	return instrument.Definition{
		ID:          p.InstrumentID(p.Sensors[i].Name),
		Sensor:      &p.Sensors[i],
		Well:        at.well,
		Rules:       p.Movement,
		Calibration: at.calibration,
		Feed:        at.feed,
		Unreadable:  at.unreadable,
	}
}

// InstrumentID returns the identity of the instrument that the Slope knows by a name.
func (p *Plan) InstrumentID(name string) instrument.ID {
	return instrument.ID{Namespace: p.Namespace, Owner: p.Name, Name: name}
}

// IndexOf returns the place of an instrument in Sensors, or -1 if the Slope does not use it.
func (p *Plan) IndexOf(id instrument.ID) int {
	if id != p.InstrumentID(id.Name) {
		return -1
	}
	return p.SensorIndex(id.Name)
}

// Bears says that sensor i's readings bear on the slope's state. Rain changes no factor.
func (p *Plan) Bears(i int) bool {
	return !p.Sensors[i].OutOfService && p.Sensors[i].Kind != sensors.RainGauge
}
