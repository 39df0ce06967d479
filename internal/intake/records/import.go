package records

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// batchPoints is the size that InfluxDB's makers recommend for one write.
const batchPoints = 5000

// Clashes are the readings for whose times the store held other values.
type Clashes struct {
	Count int `json:"count"`
	// First describes the earliest of them.
	First string `json:"first"`
	// Kept says that the stored ones were left as they were.
	Kept bool `json:"kept"`

	at time.Time
}

// importer writes batches side by side.
type importer struct {
	plan  *model.Plan
	store *influx.Client
	slope influx.Slope
	mu    sync.Mutex
	// empty is, for each sensor, a span in which the store was found to have nothing.
	empty map[string]influx.Span
	Clashes
}

// Import streams the readings into InfluxDB, or with a nil store only counts them. A reading has
// one place there, so importing a file again changes nothing. With keep set, nor does any other value.
func (s *Set) Import(ctx context.Context, store *influx.Client, keep bool, now time.Time) (Clashes, error) {
	to := &importer{plan: s.plan, store: store, slope: influx.Slope{Namespace: s.plan.Namespace, Name: s.plan.Name}, empty: map[string]influx.Span{}, Clashes: Clashes{Kept: keep}}
	writes, running := errgroup.WithContext(ctx)
	writes.SetLimit(2)
	var batch []*sensors.Reading
	points := 0
	oldest := now
	flush := func() {
		if readings := batch; len(readings) > 0 {
			writes.Go(func() error { return to.write(running, readings) })
		}
		batch, points = nil, 0
	}
	err := s.Read(running, now, func(_ Entry, reading *sensors.Reading, refused error) error {
		if refused == nil && store != nil {
			reading.Imported, batch = true, append(batch, reading)
			if reading.Time.Before(oldest) {
				oldest = reading.Time
			}
			if points += 1 + len(reading.Profile); points >= batchPoints {
				flush()
			}
		}
		return nil
	})
	if err == nil {
		flush()
	}
	if failure := writes.Wait(); failure != nil {
		return to.Clashes, fmt.Errorf("%w; the import can be run again, and stores nothing twice", failure)
	}
	if err != nil || store == nil || s.Tally.Readings == 0 {
		return to.Clashes, err
	}
	return to.Clashes, store.MarkImport(ctx, to.slope, s.Tally.Readings, influx.Import{At: time.Now(), Oldest: oldest})
}

func (to *importer) write(ctx context.Context, readings []*sensors.Reading) error {
	bySensor := map[string][]*sensors.Reading{}
	for _, r := range readings {
		bySensor[r.Sensor] = append(bySensor[r.Sensor], r)
	}
	var records []influx.Record
	for _, own := range bySensor {
		slices.SortFunc(own, func(a, b *sensors.Reading) int { return a.Time.Compare(b.Time) })
		empty, err := to.isEmpty(ctx, own)
		for i := 0; empty && i < len(own); i++ {
			records = append(records, influx.Record{Slope: to.slope, Reading: own[i]})
		}
		if err == nil && !empty {
			records, err = to.appendNew(ctx, records, own)
		}
		if err != nil {
			return err
		}
	}
	rejected, err := to.store.Write(ctx, records)
	if err == nil && len(rejected) > 0 {
		return fmt.Errorf("InfluxDB rejected %d points, the first of them %w", len(rejected), rejected[0])
	}
	return err
}

// isEmpty says that nothing is stored in the span of one sensor's readings. It looks many batches ahead, to save asking for each.
func (to *importer) isEmpty(ctx context.Context, own []*sensors.Reading) (bool, error) {
	const batches = 30
	first, last := own[0], own[len(own)-1].Time
	to.mu.Lock()
	span := to.empty[first.Sensor]
	to.mu.Unlock()
	if first.Time.After(span.From) && !last.After(span.To) {
		return true, nil
	}
	span = influx.Span{From: first.Time.Add(-time.Nanosecond), To: last.Add(batches * min(last.Sub(first.Time), 365*24*time.Hour))}
	stored, err := to.store.Readings(ctx, influx.Selection{Slope: to.slope, Kind: first.Kind, Sensor: first.Sensor, Span: span, Newest: 1})
	if err != nil || len(stored) > 0 {
		return false, err
	}
	to.mu.Lock()
	defer to.mu.Unlock()
	to.empty[first.Sensor] = span
	return true, nil
}

// appendNew compares one sensor's readings, which are in order, with those that are stored. Where the
// store has far more in their span, it asks about each half.
func (to *importer) appendNew(ctx context.Context, records []influx.Record, own []*sensors.Reading) ([]influx.Record, error) {
	first, most := own[0], 2*len(own)+50
	span := influx.Span{From: first.Time.Add(-time.Nanosecond), To: own[len(own)-1].Time}
	stored, err := to.store.Readings(ctx, influx.Selection{Slope: to.slope, Kind: first.Kind, Sensor: first.Sensor, Span: span, Newest: most})
	if err == nil && len(stored) >= most {
		if records, err = to.appendNew(ctx, records, own[:len(own)/2]); err != nil {
			return nil, err
		}
		return to.appendNew(ctx, records, own[len(own)/2:])
	}
	sensor := &to.plan.Sensors[to.plan.SensorIndex(first.Sensor)]
	for _, r := range own {
		i, known := slices.BinarySearchFunc(stored, r.Time, func(s sensors.Reading, at time.Time) int { return s.Time.Compare(at) })
		if !known || !to.clashes(new(sensor.Upgraded(stored[i])), r) || !to.Kept {
			records = append(records, influx.Record{Slope: to.slope, Reading: r})
		}
	}
	return records, err
}

func (to *importer) clashes(stored, r *sensors.Reading) bool {
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }
	was, alike := sensors.Convert(stored.Value, stored.Unit, r.Unit)
	if stored.RawOnly || alike && same(was, r.Value) && slices.EqualFunc(stored.Axes, r.Axes, same) &&
		slices.EqualFunc(stored.Profile, r.Profile, func(a, b sensors.Displacement) bool { return a.Depth == b.Depth && same(a.A, b.A) && same(a.B, b.B) }) {
		return false
	}
	to.mu.Lock()
	defer to.mu.Unlock()
	if to.Count++; to.Count == 1 || r.Time.Before(to.at) {
		to.at, to.First = r.Time, fmt.Sprintf("%s at %s was %.6g %s, and the file has %.6g %s", r.Sensor, r.Time.Format(time.RFC3339), stored.Value, stored.Unit, r.Value, r.Unit)
	}
	return true
}
