package assess

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	motion "github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/movement"
	"github.com/slopewatch/slopewatch/solver"
)

// perDay turns mm/s into the Slope's unit of displacement a day.
func (p *Plan) perDay() float64 { return 86400 / p.millimetres() }

// callOf words the danger that one sensor's movement holds.
func (p *Plan) callOf(sensor string, s motion.State, e *motion.Episode) call {
	level := e.Level()
	state := []v1alpha1.State{v1alpha1.Stable, v1alpha1.Warning, v1alpha1.Critical}[level]
	m := call{danger: state, cleared: state, sensor: sensor, reason: "Moving"}
	if level == motion.Calm {
		return m
	}
	daily := func(velocity float64) string {
		return fmt.Sprintf("%s %s a day", words.Figure(velocity*p.perDay()), p.Spec.Units.Displacement())
	}
	hold := e.Holds[level-1]
	switch m.text = fmt.Sprintf("%s moves %s (%s)", sensor, daily(s.Velocity), words.Of(movement.Class(s.Velocity))); {
	case s.Leap != nil:
		m.text = fmt.Sprintf("%s leapt by %s %s", sensor, words.Figure(s.Leap.Size/p.millimetres()), p.Spec.Units.Displacement())
		m.text += map[bool]string{true: " and has stayed there", false: ", by one reading alone"}[s.Leap.Stood]
	case s.Backwards:
		m.text = fmt.Sprintf("%s runs backwards by %s, which is taken as movement", sensor, daily(s.Velocity))
	case s.Velocity == 0:
		m.text = sensor + " shows no clear movement now"
	case s.Unconfirmed:
		m.text += " by one step alone"
	}
	if !s.Onset.IsZero() {
		m.reason, m.text = "Accelerating", m.text+", accelerating since "+words.Clock(s.Onset)
	}
	called, reason := e.Call(s, p.rules)
	switch {
	case reason == motion.Surging:
		m.reason, m.text = "Accelerating", fmt.Sprintf("%s, many times its usual %s", m.text, daily(s.Habit.Usual))
	case hold.Reason == motion.Together && e.Concurs(s, p.rules):
		m.text += ", along with other sensors"
	case called < level && hold.Reason == motion.Leapt:
		m.text += fmt.Sprintf("; %s began with a leap at %s, and stands until %s", state, words.Clock(hold.Since), words.Clock(hold.Until))
	case called < level:
		m.text += fmt.Sprintf("; %s began at %s, and stands until the ground has stayed under half of that", state, daily(hold.Velocity))
	}
	if f := s.Forecast; f != nil {
		m.reason, m.text = "FailureForecast", fmt.Sprintf("%s; failure is forecast for %s, between %s and %s", m.text, words.Clock(f.Time), words.Clock(f.Earliest), words.Clock(f.Latest))
	}
	return m
}

// The caveat of a sensor that runs backwards. The others are those of [motion.Unjudged].
const backwards = "Backwards"

// DescribeCaveat words a sensor's caveat, or returns "".
func DescribeCaveat(s v1alpha1.SensorStatus) string {
	if s.Movement == nil || s.Movement.Caveat == "" {
		return ""
	}
	return s.Name + map[string]string{
		string(motion.TooShort): " has too few readings to show whether the ground moves",
		string(motion.TooNoisy): " is too noisy to show whether the ground moves",
		backwards:               " runs steadily backwards; if it shortens as the slope slides, set its scale to -1",
	}[s.Movement.Caveat]
}

// unjudged returns the sensors of movement that cannot yet be judged, if no other sensor speaks for the slope.
func unjudged(status *v1alpha1.SlopeStatus) (list []v1alpha1.SensorStatus) {
	for _, s := range status.Sensors {
		switch kind := sensors.Kind(s.Kind); {
		case s.Health == v1alpha1.OutOfService || kind == sensors.RainGauge || kind == sensors.Barometer:
		case s.Movement == nil || s.Movement.State != v1alpha1.Unknown || s.Movement.Caveat == backwards:
			return nil
		default:
			list = append(list, s)
		}
	}
	return list
}

// appendGate adds an inclinometer's main shear zone, if any search asks to pass through those.
func (p *Plan) appendGate(gates []solver.Gate, i int, zones []sensors.ShearZone) []solver.Gate {
	if len(zones) == 0 || !slices.ContainsFunc(p.Spec.Analyses, throughZones) {
		return gates
	}
	collar := p.Place(i)
	return append(gates, solver.Gate{X: collar.X, Bottom: collar.Y - zones[0].Bottom, Top: collar.Y - zones[0].Top})
}

func throughZones(a v1alpha1.Analysis) bool {
	return a.Surface.Search != nil && a.Surface.Search.ThroughShearZones
}

// through binds the searches that ask for it to gates.
func (p *Plan) through(gates []solver.Gate) []solver.Analysis {
	analyses := slices.Clone(p.Analyses)
	for i := range analyses {
		if search, ok := analyses[i].Surface.(solver.Search); ok && throughZones(p.Spec.Analyses[i]) {
			search.Through = gates
			analyses[i].Surface = search
		}
	}
	return analyses
}

// ThroughZones returns the analyses, bound to the shear zones that a status records.
func (p *Plan) ThroughZones(status *v1alpha1.SlopeStatus) []solver.Analysis {
	var gates []solver.Gate
	for _, s := range status.Sensors {
		if i := p.SensorIndex(s.Name); i >= 0 && len(s.ShearZones) > 0 {
			gates = p.appendGate(gates, i, []sensors.ShearZone{sensors.ShearZone(s.ShearZones[0])})
		}
	}
	return p.through(gates)
}
