package forecast

import (
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// Source gives one sensor's stored readings after a time and up to another, in order. With newest set it gives only the last.
type Source func(ctx context.Context, sensor *sensors.Sensor, after, until time.Time, newest bool) ([]sensors.Reading, error)

// Under returns a record for a plan: this one if the edit has not touched its sensors, and otherwise an empty one.
// The record may be nil.
func (r *Record) Under(plan *model.Plan) *Record {
	fresh := NewRecord(plan)
	if r == nil || r.Gauge != fresh.Gauge || r.rain.cumulative != fresh.rain.cumulative || !reflect.DeepEqual(r.plan.Sensors, plan.Sensors) ||
		!reflect.DeepEqual(r.plan.Spec.Piezometers, plan.Spec.Piezometers) || !reflect.DeepEqual(r.plan.Spec.LevelGauges, plan.Spec.LevelGauges) {
		return fresh
	}
	r.plan = plan
	return r
}

// Forget drops the readings and keeps the models, so that those which came late are read in their places.
func (r *Record) Forget() {
	fresh := NewRecord(r.plan)
	for i, l := range r.levels {
		if l != nil {
			fresh.levels[i].Well = l.Well
		}
	}
	*r = *fresh
}

// Read takes in what is stored after each sensor's newest reading. A span at a time bounds the memory that takes.
func (r *Record) Read(ctx context.Context, from Source, now time.Time) error {
	defer r.Shrink(now)
	until := now.Add(sensors.MaxClockSkew)
	for i := range r.plan.Sensors {
		if !r.Uses(i) {
			continue
		}
		after, err := r.resumeAt(ctx, from, i, until)
		for span := 30 * day; err == nil && after.Before(until); {
			var readings []sensors.Reading
			end := slices.MinFunc([]time.Time{after.Add(span), until}, time.Time.Compare)
			readings, err = from(ctx, &r.plan.Sensors[i], after, end, false)
			for k := range readings {
				r.Take(new(readings[k])) // or the last would hold on to them all
			}
			if after = end; len(readings) < 10_000 {
				span = min(2*span, 365*day)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// resumeAt skips, for a sensor with no readings yet, the years before its first.
func (r *Record) resumeAt(ctx context.Context, from Source, i int, until time.Time) (time.Time, error) {
	if newest := r.Newest(i); !newest.IsZero() {
		return newest, nil
	}
	oldest := until.Add(-Longest)
	for back := 30 * day; back < Longest; back *= 4 {
		if earlier, err := from(ctx, &r.plan.Sensors[i], oldest, until.Add(-back), true); err != nil || len(earlier) == 0 {
			return until.Add(-back), err
		}
	}
	return oldest, nil
}
