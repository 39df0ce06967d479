package assess

import (
	"fmt"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/words"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/sensors/movement"
	"github.com/slopewatch/slopewatch/solver"
)

// motion is what one sensor's movement calls for. Its zero value calls for nothing.
type motion struct {
	// danger and cleared are as in a finding.
	danger, cleared      v1alpha1.State
	sensor, reason, text string
}

func (m motion) worseThan(other motion) bool {
	return other.sensor == "" || m.danger.Rank() > other.danger.Rank() || (m.danger == other.danger && m.cleared.Rank() > other.cleared.Rank())
}

// with lets movement outrank the calculation.
func (f finding) with(m motion) finding {
	if m.sensor == "" {
		return f
	}
	if m.danger != v1alpha1.Stable && m.danger.Rank() >= f.danger.Rank() {
		f.danger, f.motion = m.danger, &m
	}
	f.cleared = worse(f.cleared, m.cleared)
	return f
}

// perDay turns mm/s into the Slope's unit of displacement a day.
func (p *Plan) perDay() float64 { return 86400 / p.millimetres() }

// rapid is Cruden and Varnes's class of that name, 1.8 m an hour, in mm/s.
const rapid = 0.5

// motionOf applies the rules of movement to a sensor's state at its last reading.
func (j *judge) motionOf(sensor string, s movement.State, read time.Time) motion {
	rules, velocity := j.Plan.Spec.Movement, s.Velocity*j.Plan.perDay()
	byVelocity := func(velocity float64) v1alpha1.State {
		switch {
		case velocity >= rules.CriticalVelocity && !s.Unconfirmed:
			return v1alpha1.Critical
		case velocity >= rules.WarningVelocity:
			return v1alpha1.Warning
		}
		return v1alpha1.Stable
	}
	m := motion{danger: byVelocity(velocity), cleared: byVelocity(2 * velocity), sensor: sensor, reason: "Moving"}
	m.text = fmt.Sprintf("%s moves %s %s a day (%s)", sensor, words.Figure(velocity), j.Plan.Spec.Units.Displacement(), words.Of(movement.Class(s.Velocity)))
	if s.Unconfirmed {
		m.text += " by one reading alone"
	}
	if !s.Onset.IsZero() {
		m.danger, m.reason = worse(m.danger, v1alpha1.Warning), "Accelerating"
		m.text += ", accelerating since " + words.Clock(s.Onset)
	}
	if f := s.Forecast; f != nil {
		m.reason, m.text = "FailureForecast", fmt.Sprintf("%s; failure is forecast for %s, between %s and %s", m.text, words.Clock(f.Time), words.Clock(f.Earliest), words.Clock(f.Latest))
		if f.Earliest.Sub(read) <= max(j.Plan.horizon, 3*s.Interval) {
			m.danger = v1alpha1.Critical
		}
	}
	m.cleared = worse(m.cleared, m.danger)
	return m
}

func (j *judge) readMovement(state sensors.State, status *v1alpha1.SensorStatus) {
	for _, zone := range state.Zones {
		status.ShearZones = append(status.ShearZones, v1alpha1.ShearZone{Top: zone.Top, Bottom: zone.Bottom, Displacement: words.Significant(zone.Displacement)})
	}
	s := state.Movement
	now, fastest := j.motionOf(status.Name, s, state.Last.Time), j.motionOf(status.Name, state.Fastest, state.Last.Time)
	status.Movement = &v1alpha1.Movement{Velocity: words.Significant(s.Velocity * j.Plan.perDay()), Class: movement.Class(s.Velocity)}
	if !s.Onset.IsZero() {
		status.Movement.AcceleratingSince = new(toSecond(s.Onset))
	}
	if f := s.Forecast; f != nil && j.Now.Before(f.Latest) {
		status.Movement.Forecast = &v1alpha1.Forecast{Time: toSecond(f.Time), Earliest: toSecond(f.Earliest), Latest: toSecond(f.Latest), Quality: words.Significant(f.Quality)}
		j.recheckBy(f.Latest)
	}
	// Ground that has moved this fast has failed. That it then lies still is no recovery, and its
	// section is out of date, so only an edit ends the state.
	if before := SensorNamed(&j.Previous, status.Name).Movement; before != nil && j.Previous.ObservedGeneration == j.Plan.Generation {
		status.Movement.RapidTime = before.RapidTime
	}
	if f := state.Fastest; status.Movement.RapidTime == nil && f.Velocity >= rapid && !f.Unconfirmed && fastest.danger == v1alpha1.Critical {
		status.Movement.RapidTime = new(toSecond(state.Last.Time))
	}
	if at := status.Movement.RapidTime; at != nil && now.danger != v1alpha1.Critical {
		now.danger, now.cleared, now.reason = v1alpha1.Critical, v1alpha1.Critical, "Moving"
		now.text = fmt.Sprintf("%s moved rapidly at %s, so Critical stands until the spec is edited", status.Name, words.Clock(at.Time))
	}
	status.Movement.State = now.danger
	if now.worseThan(j.moving) {
		j.moving = now
	}
	for _, m := range []motion{now, fastest} {
		if m.worseThan(j.fastest) {
			j.fastest = m
		}
	}
}

func (p *Plan) resumeMovement(status v1alpha1.SensorStatus, state *sensors.State) {
	for _, zone := range status.ShearZones {
		state.Zones = append(state.Zones, sensors.ShearZone(zone))
	}
	m := status.Movement
	if m == nil {
		return
	}
	state.Movement.Velocity = m.Velocity / p.perDay()
	state.Movement.Unconfirmed = m.Velocity >= p.Spec.Movement.CriticalVelocity && m.State != v1alpha1.Critical
	if m.AcceleratingSince != nil {
		state.Movement.Onset = m.AcceleratingSince.Time
	}
	if f := m.Forecast; f != nil {
		state.Movement.Forecast = &movement.Forecast{Time: f.Time.Time, Earliest: f.Earliest.Time, Latest: f.Latest.Time, Quality: f.Quality}
	}
}

// setContradiction says when the ground disagrees with its model.
func (j *judge) setContradiction() {
	i := slices.IndexFunc(j.Status.Sensors, func(s v1alpha1.SensorStatus) bool {
		return s.Movement != nil && (s.Movement.Velocity >= movement.VerySlow*j.Plan.perDay() || s.Movement.State != v1alpha1.Stable)
	})
	if i < 0 || !j.Complete() || j.danger(0) != v1alpha1.Stable {
		meta.RemoveStatusCondition(&j.Status.Conditions, v1alpha1.ConditionModelContradicted)
		return
	}
	j.setCondition(v1alpha1.ConditionModelContradicted, true, "MovingWhileStable",
		j.Status.Sensors[i].Name+" shows movement though every analysis says Stable; check the strengths, the water and the slip surface")
}

// ThroughZones binds the searches that ask for it to each inclinometer's main shear zone.
func (p *Plan) ThroughZones(status *v1alpha1.SlopeStatus) []solver.Analysis {
	var gates []solver.Gate
	for _, s := range status.Sensors {
		if len(s.ShearZones) > 0 && p.SensorIndex(s.Name) >= 0 {
			collar := p.Place(p.SensorIndex(s.Name))
			gates = append(gates, solver.Gate{X: collar.X, Bottom: collar.Y - s.ShearZones[0].Bottom, Top: collar.Y - s.ShearZones[0].Top})
		}
	}
	analyses := slices.Clone(p.Analyses)
	for i := range analyses {
		if search, ok := analyses[i].Surface.(solver.Search); ok && p.Spec.Analyses[i].Surface.Search.ThroughShearZones {
			search.Through = gates
			analyses[i].Surface = search
		}
	}
	return analyses
}

func toSecond(t time.Time) metav1.Time { return metav1.NewTime(t.Round(time.Second).UTC()) }
