package controllers

import (
	"context"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
	"github.com/slopewatch/slopewatch/sensors"
)

// rainHistory is a slope's record for its forecasts. It grows by the newest readings, so it is read anew when
// older ones have come, at most once in rereadAfter.
type rainHistory struct {
	record *forecast.Record
	late   int64
	readAt time.Time
}

const rereadAfter = 6 * time.Hour

// readRainHistory brings a watch's history up to date.
func (r *Reconciler) readRainHistory(ctx context.Context, w *watch, plan *model.Plan, now time.Time) error {
	slope, late, h := w.view(), int64(0), &w.history
	for _, s := range slope.Status.Sensors {
		late += s.Late
	}
	if h.record = h.record.Under(plan); h.readAt.IsZero() || late != h.late && now.Sub(h.readAt) > rereadAfter {
		h.record.Forget()
		h.late, h.readAt = late, now
	}
	stored := StoredReadings(r.config.Store, slope)
	return h.record.Read(ctx, func(ctx context.Context, sensor *sensors.Sensor, after, until time.Time, newest bool) ([]sensors.Reading, error) {
		r.giveWay(ctx)
		return stored(ctx, sensor, after, until, newest)
	}, now)
}

// StoredReadings returns the source of a Slope's record. From before a simulated one was made, only imports count.
func StoredReadings(store *influx.Client, slope *v1alpha1.Slope) forecast.Source {
	return func(ctx context.Context, sensor *sensors.Sensor, after, until time.Time, newest bool) ([]sensors.Reading, error) {
		ctx, cancel := context.WithTimeout(ctx, lateFetchTimeout)
		defer cancel()
		readings, err := store.Readings(ctx, influx.Selection{
			Slope: influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, Kind: sensor.Kind, Sensor: sensor.Name, Span: influx.Span{From: after, To: until}, Newest: int(one(newest)),
		})
		return slices.DeleteFunc(readings, func(r sensors.Reading) bool {
			return simulated(slope) && !newest && !r.Imported && r.Time.Before(slope.CreationTimestamp.Time)
		}), err
	}
}
