package records

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/slopewatch/slopewatch/internal/intake/influx"
	"github.com/slopewatch/slopewatch/internal/quality"
	"github.com/slopewatch/slopewatch/sensors"
)

// batchPoints is the size that InfluxDB's makers recommend for one write.
const batchPoints = 5000

// Import streams the readings into InfluxDB, or with a nil store only counts them. A reading has
// one place there, so importing a file again changes nothing.
func (s *Set) Import(ctx context.Context, store *influx.Client, now time.Time) error {
	slope := influx.Slope{Namespace: s.plan.Namespace, Name: s.plan.Name}
	reader := quality.NewReader(s.plan.Sensors, nil)
	writes, running := errgroup.WithContext(ctx)
	writes.SetLimit(2)
	var batch []influx.Record
	points, last := 0, make([]time.Time, len(s.plan.Sensors))
	flush := func() {
		if records := batch; store != nil && len(records) > 0 {
			writes.Go(func() error { return write(running, store, records) })
		}
		batch, points = nil, 0
	}
	err := s.Each(running, func(e Entry) error {
		reading, err := reader.Read(e.Sensor, e.Sample, now)
		if err == nil && reading.Time.Equal(last[e.Sensor]) {
			err = ErrRepeated
		} else if err == nil && reading.RawOnly {
			err = sensors.Refuse(sensors.Missing, "its barometer has no good reading")
		}
		if err != nil {
			s.Tally.Refuse(s.plan.Sensors[e.Sensor].Name, e, err)
			return nil
		}
		reading.Imported, last[e.Sensor] = true, reading.Time
		s.Tally.Take(&reading)
		batch = append(batch, influx.Record{Slope: slope, Reading: &reading})
		if points += 1 + len(reading.Profile); points >= batchPoints {
			flush()
		}
		return nil
	})
	if err == nil {
		flush()
	}
	if failure := writes.Wait(); failure != nil {
		return fmt.Errorf("%w; the import can be run again, and stores nothing twice", failure)
	}
	if err != nil || store == nil || s.Tally.Readings == 0 {
		return err
	}
	return store.MarkImport(ctx, slope, s.Tally.Readings, time.Now())
}

func write(ctx context.Context, store *influx.Client, records []influx.Record) error {
	rejected, err := store.Write(ctx, records)
	if err == nil && len(rejected) > 0 {
		return fmt.Errorf("InfluxDB rejected %d points, the first of them %w", len(rejected), rejected[0])
	}
	return err
}
