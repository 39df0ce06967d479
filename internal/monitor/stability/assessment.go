package stability

import (
	"context"
	"reflect"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Assessment is a published status with the surfaces and forces that it leaves out. Pages and
// studies start from one.
type Assessment struct {
	Plan   *model.Plan
	Status v1alpha1.SlopeStatus
	// Values follow the order of the sensors. NaN is no reading.
	Values []float64
	// Analyses are the plan's, with the shear zones that were found.
	Analyses []solver.Analysis
	Evaluation
}

// Slope returns the slope with its water as it was assessed.
func (a *Assessment) Slope() solver.Slope { return a.Plan.SlopeAt(a.Values, &a.Status) }

// Revisit runs the analyses again at the readings that a status records. known may be an earlier
// answer for this plan, which serves again if its water and shear zones are the same.
func Revisit(ctx context.Context, plan *model.Plan, status *v1alpha1.SlopeStatus, known *Assessment) Assessment {
	a := Assessment{Plan: plan, Status: *status, Values: plan.ValuesOf(status), Analyses: AnalysesAt(plan, status)}
	slope := a.Slope()
	if known != nil && reflect.DeepEqual(known.Analyses, a.Analyses) && reflect.DeepEqual(known.Slope().Water, slope.Water) {
		a.Evaluation = known.Evaluation
		return a
	}
	a.Evaluation = Evaluate(ctx, plan, slope, a.Analyses)
	return a
}

// AnalysesAt returns a plan's analyses, with the shear zones that a status records. Run them by [Least].
func AnalysesAt(plan *model.Plan, status *v1alpha1.SlopeStatus) []solver.Analysis {
	var gates []solver.Gate
	for _, sensor := range status.Sensors {
		i := plan.SensorIndex(sensor.Name)
		if i < 0 {
			continue
		}
		for _, zone := range sensor.ShearZones {
			gates = AppendGates(gates, plan, i, []sensors.ShearZone{sensors.ShearZone(zone)})
		}
	}
	return withGates(plan, gates)
}

// CalmWithout says that a status would show no alarm if some of its sensors had never been read.
func CalmWithout(ctx context.Context, plan *model.Plan, status *v1alpha1.SlopeStatus, names []string) bool {
	for _, alarm := range status.Alarms {
		if alarm.Cause != v1alpha1.CauseFactorOfSafety && !slices.Contains(names, alarm.Source) {
			return false
		}
	}
	for _, latch := range status.Latches {
		if !slices.Contains(names, latch.Sensor) {
			return false
		}
	}
	rest := *status
	rest.Sensors = slices.DeleteFunc(slices.Clone(status.Sensors), func(s v1alpha1.SensorStatus) bool { return slices.Contains(names, s.Name) })
	without := Revisit(ctx, plan, &rest, nil)
	return without.Model != nil && !slices.ContainsFunc(without.Outcomes, func(o Outcome) bool { return o.State() != v1alpha1.Stable })
}
