package assess

import (
	"context"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/solver"
)

// Revisit runs the analyses again at the readings that a status records, for the surfaces and
// forces that it leaves out. known may be an earlier answer for this plan, which serves again if its
// water and shear zones are the same.
func (p *Plan) Revisit(ctx context.Context, status *v1alpha1.SlopeStatus, known *Verdict) Verdict {
	v := Verdict{Plan: p, Status: *status, Values: p.ValuesOf(status), Analyses: p.ThroughZones(status)}
	slope := v.Slope()
	if known != nil && reflect.DeepEqual(known.Analyses, v.Analyses) && reflect.DeepEqual(known.Slope().Water, slope.Water) {
		v.Evaluation = known.Evaluation
	} else {
		v.Evaluation = p.Evaluate(ctx, slope, v.Analyses)
	}
	return v
}

// CalmWithout says that a status would show no danger if some of its sensors had never been read.
func (p *Plan) CalmWithout(ctx context.Context, status *v1alpha1.SlopeStatus, names []string) bool {
	rest := *status
	rest.Sensors = slices.DeleteFunc(slices.Clone(status.Sensors), func(s v1alpha1.SensorStatus) bool { return slices.Contains(names, s.Name) })
	moves := func(s v1alpha1.SensorStatus) bool {
		return s.Movement != nil && s.Movement.State.Rank() >= v1alpha1.Warning.Rank()
	}
	latched := func(l v1alpha1.Latch) bool { return !slices.Contains(names, l.Sensor) }
	if slices.ContainsFunc(rest.Sensors, moves) || slices.ContainsFunc(rest.Latches, latched) {
		return false
	}
	v := p.Revisit(ctx, &rest, nil)
	return v.Model != nil && !slices.ContainsFunc(v.Outcomes, func(o Outcome) bool { return o.State() != v1alpha1.Stable })
}

// Slope returns the slope with its water as the verdict had it.
func (v *Verdict) Slope() solver.Slope { return v.Plan.SoakedAs(&v.Status).SlopeAt(v.Values) }

// ValuesOf returns the readings that a status records, in the order of the sensors. NaN is none.
func (p *Plan) ValuesOf(status *v1alpha1.SlopeStatus) []float64 {
	values := make([]float64, len(p.Sensors))
	for i := range p.Sensors {
		values[i] = math.NaN()
		if s := SensorNamed(status, p.Sensors[i].Name); s.Value != nil && s.Unit == p.Sensors[i].Unit {
			values[i] = *s.Value
		}
	}
	return values
}

// SensorNamed returns a sensor's status, or the zero one.
func SensorNamed(status *v1alpha1.SlopeStatus, name string) v1alpha1.SensorStatus {
	if i := slices.IndexFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Name == name }); i >= 0 {
		return status.Sensors[i]
	}
	return v1alpha1.SensorStatus{}
}

// Doubt withdraws the Stable of a stored status that no controller has kept current: one of an
// older spec, or whose sensors it calls healthy well after they went stale.
func (p *Plan) Doubt(status *v1alpha1.SlopeStatus, now time.Time) {
	cause := ""
	if status.AssessedTime != nil && status.ObservedGeneration != p.Generation {
		cause = "the spec has changed since this verdict"
	}
	for i := range p.Sensors {
		// Status is paced, so it may trail the readings by a while.
		s, limit := SensorNamed(status, p.Sensors[i].Name), p.Sensors[i].StaleAfter*5/4+time.Minute
		if s.Health == v1alpha1.Healthy && s.Time != nil && now.Sub(s.Time.Time) > limit {
			cause = "this verdict of " + words.Clock(s.Time.Time) + " is out of date; is the controller running?"
		}
	}
	if cause != "" {
		status.State, status.Message = worse(status.State, v1alpha1.Unknown), cause+" ("+status.Message+")"
	}
}
