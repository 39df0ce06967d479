package simulator

import (
	"math"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// instrument is a device on the site, whatever the spec later says of it.
type instrument struct {
	Name string
	Kind instrumentKind
	// Every is the number of ticks between readings. It is stale after Patience readings are missed.
	Every    int
	Patience int
	// It sends (value − Offset) ÷ Scale, with the value in Unit.
	Unit   unit
	Scale  float64
	Offset float64
	// Noise is a standard deviation: in mm of movement, or in cm of water.
	Noise float64
	// Place chooses among the site's tips.
	Place int
	// Plunge is how steeply a GNSS point goes down as it goes downhill, in degrees.
	Plunge float64
}

type instrumentKind string

const (
	piezometer       instrumentKind = "piezometer"
	sealedPiezometer instrumentKind = "piezometer that a barometer corrects"
	standpipe        instrumentKind = "hand-dipped standpipe"
	elevationWell    instrumentKind = "standpipe read as an elevation"
	levelGauge       instrumentKind = "level gauge"
	barometer        instrumentKind = "barometer"
	rainGauge        instrumentKind = "rain gauge"
	extensometer     instrumentKind = "extensometer"
	gnssPoint        instrumentKind = "GNSS point"
	planPoint        instrumentKind = "survey point in plan"
	prism            instrumentKind = "prism read as a distance"
	tiltmeter        instrumentKind = "tiltmeter"
	profile          instrumentKind = "inclinometer that sends a profile"
	chain            instrumentKind = "in-place inclinometer chain"
	probe            instrumentKind = "inclinometer probe"
)

// A site has at most one of each of these.
const (
	barometerName = "air"
	gaugeName     = "gauge"
	// The borehole is that of a search through shear zones.
	boreholeName = "borehole"
)

// renamedSuffix marks a new name, so that the laws can tell what it was.
const renamedSuffix = ".new"

func firstName(name string) string { return strings.TrimSuffix(name, renamedSuffix) }

// unit has its Size in kPa, in metres or in radians.
type unit struct {
	Name string
	Size float64
}

var (
	kilopascal  = unit{Name: "kPa", Size: 1}
	psi         = unit{Name: "psi", Size: 6.894757293168}
	bar         = unit{Name: "bar", Size: 100}
	metreOfHead = unit{Name: "mH2O", Size: waterWeight}
	metre       = unit{Name: "m", Size: 1}
	centimetre  = unit{Name: "cm", Size: 0.01}
	millimetre  = unit{Name: "mm", Size: 0.001}
	foot        = unit{Name: "ft", Size: 0.3048}
	inch        = unit{Name: "in", Size: 0.0254}
	degree      = unit{Name: "deg", Size: math.Pi / 180}
	radian      = unit{Name: "rad", Size: 1}
	milliradian = unit{Name: "mrad", Size: 0.001}
)

func unitsOf(kind instrumentKind) []unit {
	switch kind {
	case piezometer, sealedPiezometer:
		return []unit{kilopascal, metreOfHead, psi, bar}
	case barometer:
		return []unit{kilopascal, bar, psi}
	case standpipe, elevationWell, levelGauge:
		return []unit{metre, foot, centimetre}
	case tiltmeter:
		return []unit{degree, radian, milliradian}
	case chain:
		return []unit{degree, radian}
	case profile, probe:
		return []unit{millimetre}
	}
	return []unit{millimetre, metre, inch}
}

func (i instrument) isPiezometer() bool {
	switch i.Kind {
	case piezometer, sealedPiezometer, standpipe, elevationWell:
		return true
	}
	return false
}

func (i instrument) isInclinometer() bool {
	return i.Kind == profile || i.Kind == chain || i.Kind == probe
}

func (i instrument) measuresWater() bool { return i.isPiezometer() || i.Kind == levelGauge }

// bearsOnFactor says that a factor of safety rests on it.
func (i instrument) bearsOnFactor() bool { return i.measuresWater() || i.Kind == barometer }

func (i instrument) measuresMovement() bool { return !i.bearsOnFactor() && i.Kind != rainGauge }

// staleAfter has some odd seconds, so that an instrument never goes stale just as something else happens.
func (s *Scenario) staleAfter(i instrument) time.Duration {
	return time.Duration(i.Every*i.Patience)*s.Tick + 9*time.Second
}

// A borehole is divided into equal lengths, and shears across two of them.
const (
	boreholeParts      = 8
	partLength         = 2.0 // m
	firstShearingPart  = 5
	probeConstant      = 25000
	tiltmeterRodLength = 1.0 // m
)

// instrumentSpec returns a spec that has only the instruments, described as they truly are.
func (s *Scenario) instrumentSpec() *v1alpha1.SlopeSpec {
	spec := &v1alpha1.SlopeSpec{}
	for _, i := range s.Instruments {
		s.describe(spec, i)
	}
	return spec
}

func (s *Scenario) describe(spec *v1alpha1.SlopeSpec, i instrument) {
	site := sites[s.Site]
	sensor := v1alpha1.Sensor{Name: v1alpha1.SensorName(i.Name), Scale: new(i.Scale), Offset: i.Offset, StaleAfter: specDuration(s.staleAfter(i))}
	length := v1alpha1.LengthUnit(i.Unit.Name)
	switch i.Kind {
	case piezometer, sealedPiezometer, standpipe, elevationWell:
		spec.Piezometers = append(spec.Piezometers, s.describePiezometer(sensor, i))
	case levelGauge:
		gauge := v1alpha1.LevelGauge{Sensor: sensor, From: 0, To: site.basin.crest.X, Datum: site.basin.bed, Unit: length}
		if s.DrainTicks > 0 {
			gauge.DrainsIn = specDuration(s.drainsIn())
		}
		spec.LevelGauges = append(spec.LevelGauges, gauge)
	case barometer:
		spec.Barometers = append(spec.Barometers, v1alpha1.Barometer{Sensor: sensor, Unit: i.Unit.Name})
	case rainGauge:
		spec.RainGauges = append(spec.RainGauges, v1alpha1.RainGauge{Sensor: sensor, Unit: length})
	case extensometer:
		spec.Extensometers = append(spec.Extensometers, v1alpha1.Extensometer{Sensor: sensor, Unit: length})
	case gnssPoint, planPoint, prism:
		measures := map[instrumentKind]string{gnssPoint: "Position", planPoint: "Plan", prism: "Distance"}[i.Kind]
		spec.SurveyPoints = append(spec.SurveyPoints, v1alpha1.SurveyPoint{Sensor: sensor, Measures: measures, Unit: length})
	case tiltmeter:
		spec.Tiltmeters = append(spec.Tiltmeters, v1alpha1.Tiltmeter{Sensor: sensor, Unit: i.Unit.Name, Length: tiltmeterRodLength})
	case profile, chain, probe:
		spec.Inclinometers = append(spec.Inclinometers, describeInclinometer(sensor, i, site))
	}
}

func (s *Scenario) describePiezometer(sensor v1alpha1.Sensor, i instrument) v1alpha1.Piezometer {
	described := v1alpha1.Piezometer{Sensor: sensor, Tip: specPoint(sites[s.Site].tips[i.Place]), Measures: "Pressure", Unit: i.Unit.Name}
	switch i.Kind {
	case standpipe:
		described.Measures = "DepthToWater"
	case elevationWell:
		described.Measures = "WaterElevation"
	case sealedPiezometer:
		air, _ := s.instrumentNamed(barometerName)
		described.Barometer = &v1alpha1.BarometerCorrection{Sensor: barometerName, Zero: standardAir / air.Unit.Size}
	}
	return described
}

func describeInclinometer(sensor v1alpha1.Sensor, i instrument, site *site) v1alpha1.Inclinometer {
	described := v1alpha1.Inclinometer{Sensor: sensor, X: site.boreholeX}
	switch i.Kind {
	case chain:
		described.Chain = &v1alpha1.Chain{Unit: i.Unit.Name}
		for part := range boreholeParts {
			described.Chain.Nodes = append(described.Chain.Nodes, v1alpha1.ChainNode{Depth: depthOf(part), GaugeLength: partLength})
		}
	case probe:
		described.Probe = &v1alpha1.Probe{Constant: probeConstant, Interval: partLength}
		for part := range boreholeParts {
			described.Probe.Baseline = append(described.Probe.Baseline, v1alpha1.ProbeReading{Depth: depthOf(part)})
		}
	}
	return described
}

// depthOf is the depth of the top of a part of a borehole.
func depthOf(part int) float64 { return float64(part) * partLength }
