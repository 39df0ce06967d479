package monitor

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/store/checkpoint"
	"github.com/slopewatch/slopewatch/sensors"
)

// Suppose assesses a slope once. given holds values by the index of their sensor, in its unit, to
// use in place of the readings that the status has. With any given, or with no status, the question
// is "what if": no alarm is carried over, and sensors that have no reading are left out.
func Suppose(ctx context.Context, plan *model.Plan, status *v1alpha1.SlopeStatus, given map[int]float64, now time.Time) stability.Assessment {
	from := checkpoint.Decode(status, plan)
	if status.AssessedTime == nil || len(given) > 0 {
		supposed := supposing(plan, &from.Saved.Present, given, now)
		from = checkpoint.Checkpoint{Saved: timeline.Saved{At: now, Present: supposed}}
		status = &v1alpha1.SlopeStatus{}
		plan = plan.Only(func(i int) bool { return supposed.States[plan.Sensors[i].Name].Good != nil })
	}
	m := resume(plan, from, status)
	m.offline = true
	result := m.Advance(ctx, status, now)
	if result.Evaluation == nil {
		return stability.Revisit(ctx, plan, &result.Status, nil)
	}
	return stability.Assessment{
		Plan:       plan,
		Status:     result.Status,
		Values:     plan.ValuesOf(&result.Status),
		Analyses:   stability.AnalysesAt(plan, &result.Status),
		Evaluation: *result.Evaluation,
	}
}

// supposing takes each given value as valid, with none of the tests that a reading has to pass.
func supposing(plan *model.Plan, known *timeline.SavedDefinition, given map[int]float64, now time.Time) timeline.SavedDefinition {
	out := timeline.SavedDefinition{States: map[string]instrument.State{}, Ground: known.Ground}
	maps.Copy(out.States, known.States)
	for _, i := range slices.Sorted(maps.Keys(given)) {
		d := plan.Instrument(i)
		state := instrument.NewState(&d)
		state.Good = &sensors.Reading{Sensor: d.Sensor.Name, Kind: d.Sensor.Kind, Unit: d.Sensor.Unit, Time: now, Value: given[i], Calibration: d.Calibration}
		if last := known.States[d.Sensor.Name].Good; last != nil && !last.Time.Before(now) {
			state.Good.Time = last.Time.Add(time.Microsecond) // the ground must take it for a new reading
		}
		out.States[d.Sensor.Name] = state
	}
	return out
}
