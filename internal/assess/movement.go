package assess

import (
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/movement"
	"github.com/slopewatch/slopewatch/solver"
)

// perDay turns mm/s into the Slope's unit of displacement a day.
func (p *Plan) perDay() float64 { return 86400 / p.millimetres() }

// callOf applies the rules of movement to a sensor's state at its last reading.
func (p *Plan) callOf(sensor string, s movement.State, read time.Time) call {
	rules, velocity := p.Spec.Movement, s.Velocity*p.perDay()
	byVelocity := func(velocity float64) v1alpha1.State {
		switch {
		case velocity >= rules.CriticalVelocity && !s.Unconfirmed:
			return v1alpha1.Critical
		case velocity >= rules.WarningVelocity:
			return v1alpha1.Warning
		}
		return v1alpha1.Stable
	}
	m := call{danger: byVelocity(velocity), cleared: byVelocity(2 * velocity), sensor: sensor, reason: "Moving"}
	m.text = fmt.Sprintf("%s moves %s %s a day (%s)", sensor, words.Figure(velocity), p.Spec.Units.Displacement(), words.Of(movement.Class(s.Velocity)))
	if s.Unconfirmed {
		m.text += " by one reading alone"
	}
	if !s.Onset.IsZero() {
		m.danger, m.reason = worse(m.danger, v1alpha1.Warning), "Accelerating"
		m.text += ", accelerating since " + words.Clock(s.Onset)
	}
	if f := s.Forecast; f != nil {
		m.reason, m.text = "FailureForecast", fmt.Sprintf("%s; failure is forecast for %s, between %s and %s", m.text, words.Clock(f.Time), words.Clock(f.Earliest), words.Clock(f.Latest))
		if f.Earliest.Sub(read) <= max(p.horizon, 3*s.Interval) {
			m.danger = v1alpha1.Critical
		}
	}
	m.cleared = worse(m.cleared, m.danger)
	return m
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
