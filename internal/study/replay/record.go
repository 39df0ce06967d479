package replay

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
	"github.com/slopewatch/slopewatch/sensors"
)

// Record reads a set of files for a forecast. It also returns the plan with the sensors that they do not feed out of service.
func Record(ctx context.Context, plan *model.Plan, set *records.Set, now time.Time) (*forecast.Record, *model.Plan, error) {
	if plan = plan.Only(set.Feeds); !forecast.Possible(plan) {
		return nil, nil, fmt.Errorf("%w; feed both from the files, with --column", forecast.ErrNoSensors)
	}
	var readings []*sensors.Reading
	record := forecast.NewRecord(plan)
	err := set.Read(ctx, now, func(e records.Entry, r *sensors.Reading, refused error) error {
		if refused == nil && record.Uses(e.Sensor) {
			readings, r.Imported = append(readings, r), true
		}
		if len(readings) > maxEntries {
			return fmt.Errorf("a forecast takes at most %d values; thin the record to one an hour", maxEntries)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(readings, func(a, b *sensors.Reading) int { return a.Time.Compare(b.Time) })
	for _, r := range readings {
		record.Take(r)
	}
	return record, plan, set.Tally.Err()
}
