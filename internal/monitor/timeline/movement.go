package timeline

import (
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
	classes "github.com/slopewatch/slopewatch/sensors/movement"
)

// StateOf returns the state that an instrument's movement alone gives.
func StateOf(d *instrument.Displacement) v1alpha1.State {
	switch d.Episode.Level() {
	case movement.Critical:
		return v1alpha1.Critical
	case movement.Warning:
		return v1alpha1.Warning
	}
	return v1alpha1.Stable
}

// appendMovement adds what instrument i shows of the three causes that rest on displacement.
func (v *view) appendMovement(findings []alarm.Finding, i int, support alarm.Support, at time.Time) []alarm.Finding {
	state, d := &v.instruments[i], v.plan.Instrument(i)
	name := d.ID.Name
	calm := alarm.Finding{Shows: v1alpha1.Stable, WithMargin: v1alpha1.Stable, Support: support, Detail: alarm.Detail{At: at, Sensor: name, Easing: name}}
	moving, forecast, rapid := calm, calm, calm
	moving.Key = alarm.Key{Cause: v1alpha1.CauseMovement, Source: name}
	forecast.Key = alarm.Key{Cause: v1alpha1.CauseFailureForecast, Source: name}
	rapid.Key = alarm.Key{Cause: v1alpha1.CauseRapidMovement, Source: name}

	displacement := state.Displacement
	level := StateOf(displacement)
	if state.Counted(&d, at) == nil || level == v1alpha1.Stable {
		return append(findings, moving, forecast, rapid)
	}
	described := v.describe(i)
	moving.Shows, moving.WithMargin = level, level
	moving.Detail.Reason, moving.Detail.Text = described.reason, described.text
	moving.Detail.Severity = displacement.Motion.Velocity
	if criticalByForecastAlone(displacement, d.Rules) {
		moving.Shows = v1alpha1.Warning
	}

	forecast.Detail = moving.Detail
	forecast.WithMargin = level
	if displacement.Episode.ForecastDue(displacement.Motion, d.Rules) || moving.Shows != level {
		forecast.Shows = v1alpha1.Critical
	}

	if displacement.IsRapid() {
		rapid.Shows, rapid.WithMargin = v1alpha1.Critical, v1alpha1.Critical
		rapid.Detail.Reason = string(v1alpha1.CauseRapidMovement)
		rapid.Detail.Text = fmt.Sprintf("%s moved rapidly at %s", name, words.Clock(state.Good.Time))
	}
	return append(findings, moving, forecast, rapid)
}

func criticalByForecastAlone(d *instrument.Displacement, rules movement.Rules) bool {
	level, reason := d.Episode.Call(d.Motion, rules)
	criticalNow := level == movement.Critical && reason != movement.Due
	return d.Episode.Holds[movement.Critical-1].Reason == movement.Due && !criticalNow
}

// description is the wording of one state of an instrument's movement.
type description struct {
	of           *instrument.Displacement
	reason, text string
}

func (v *view) describe(i int) description {
	if v.descriptions == nil {
		v.descriptions = make([]description, len(v.instruments))
	}
	if displacement := v.instruments[i].Displacement; v.descriptions[i].of != displacement {
		v.descriptions[i] = describeMovement(v.plan, v.plan.Sensors[i].Name, displacement)
	}
	return v.descriptions[i]
}

// describeMovement words movement that is in Warning or Critical.
func describeMovement(plan *model.Plan, sensor string, d *instrument.Displacement) description {
	motion, episode := d.Motion, &d.Episode
	out := description{of: d, reason: "Moving", text: describeVelocity(plan, sensor, &motion)}
	if !motion.Onset.IsZero() {
		out.reason = "Accelerating"
		out.text += ", accelerating since " + words.Clock(motion.Onset)
	}
	hold := episode.Holds[episode.Level()-1]
	called, reason := episode.Call(motion, plan.Movement)
	hasSlowed := called < episode.Level()
	switch {
	case reason == movement.Surging:
		out.reason = "Accelerating"
		out.text += ", many times its usual " + daily(plan, motion.Habit.Usual)
	case hold.Reason == movement.Together && episode.Concurs(motion, plan.Movement):
		out.text += ", along with other sensors"
	case hasSlowed && hold.Reason == movement.Leapt:
		out.text += fmt.Sprintf("; %s began with a leap at %s, and stands until %s", StateOf(d), words.Clock(hold.Since), words.Clock(hold.Until))
	case hasSlowed:
		out.text += fmt.Sprintf("; %s began at %s, and stands until the ground has stayed under half of that", StateOf(d), daily(plan, hold.Velocity))
	}
	if f := motion.Forecast; f != nil {
		out.reason = "FailureForecast"
		out.text += fmt.Sprintf("; failure is forecast for %s, between %s and %s", words.Clock(f.Time), words.Clock(f.Earliest), words.Clock(f.Latest))
	}
	return out
}

func describeVelocity(plan *model.Plan, sensor string, motion *movement.State) string {
	switch {
	case motion.Leap != nil:
		size := fmt.Sprintf("%s leapt by %s %s", sensor, words.Figure(motion.Leap.Size/plan.Millimetres()), plan.Spec.Units.Displacement())
		if motion.Leap.Stood {
			return size + " and has stayed there"
		}
		return size + ", by one reading alone"
	case motion.Backwards:
		return fmt.Sprintf("%s runs backwards by %s, which is taken as movement", sensor, daily(plan, motion.Velocity))
	case motion.Velocity == 0:
		return sensor + " shows no clear movement now"
	}
	text := fmt.Sprintf("%s moves %s (%s)", sensor, daily(plan, motion.Velocity), words.Of(classes.Class(motion.Velocity)))
	if motion.Unconfirmed {
		text += " by one step alone"
	}
	return text
}

func daily(plan *model.Plan, velocity float64) string {
	return fmt.Sprintf("%s %s a day", words.Figure(velocity*plan.PerDay()), plan.Spec.Units.Displacement())
}
