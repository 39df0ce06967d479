package controllers

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// A timeline says which stored readings it wants. They come from InfluxDB and the spool.

// fetching keeps two fetches for one slope apart.
type fetching struct {
	fetchLock sync.Mutex
}

// stored is what all watches share.
type stored struct {
	// down spares every other slope the wait, once InfluxDB has failed one.
	down atomic.Bool
	// imports are the marks seen at the last look.
	imports map[influx.Slope][]influx.Import

	mu sync.Mutex
	// spooled is what the spool held at the start. Each slope takes its share once.
	spooled map[influx.Slope][]sensors.Reading
}

const (
	firstFetchTimeout = time.Second
	lateFetchTimeout  = 30 * time.Second
)

// fetchFirst makes the one short attempt that a verdict waits for. It leaves a slow fetch that is
// under way to finish by itself.
func (r *Reconciler) fetchFirst(ctx context.Context, w *watch) {
	if w.fetchLock.TryLock() {
		defer w.fetchLock.Unlock()
		r.fetch(ctx, w, firstFetchTimeout, !r.stored.down.Load())
	}
}

// fetchLate serves the slopes that InfluxDB has not answered for, away from any verdict.
func (r *Reconciler) fetchLate(ctx context.Context) {
	r.noticeImports(ctx)
	for _, w := range r.all() {
		w.fetchLock.Lock()
		asked := r.fetch(ctx, w, lateFetchTimeout, true)
		if w.fetchLock.Unlock(); asked && r.stored.down.Load() {
			return
		} else if asked {
			r.enqueue(w.key, 0)
		}
	}
}

// fetch gives a monitor what it needs, and says whether it needed anything. The timeout is for all
// its needs together, and each that is met in time stays met.
func (r *Reconciler) fetch(ctx context.Context, w *watch, timeout time.Duration, askStore bool) (wanted bool) {
	w.mu.Lock() // a new watch has its monitor by the time this is free
	watched := w.monitor
	afresh := simulated(w.slope) && w.status.AssessedTime == nil
	w.mu.Unlock()
	needs := watched.Needs(r.config.Clock.Now())
	if needs == nil {
		return false
	}
	if afresh {
		for _, need := range needs {
			watched.Recall(need, nil, r.config.Clock.Now())
		}
		return true
	}
	// The spool comes first, since it drains into InfluxDB.
	watched.Recall(monitor.Need{}, r.spooled(w), r.config.Clock.Now())
	if !askStore {
		return true
	}
	queries, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for i, need := range needs {
		found, err := r.query(queries, w, need.Queries)
		ranOutOfTime := i > 0 && queries.Err() != nil // InfluxDB answers, and the next fetch goes on from here
		if err != nil && !ranOutOfTime && !r.stored.down.Swap(true) && ctx.Err() == nil {
			r.config.Log.Warn("stored readings cannot be read; going on from the last verdicts", "cause", err)
		}
		if err != nil {
			break
		}
		r.stored.down.Store(false)
		watched.Recall(need, found, r.config.Clock.Now())
	}
	return true
}

func (r *Reconciler) query(ctx context.Context, w *watch, queries []monitor.Query) ([]sensors.Reading, error) {
	var readings []sensors.Reading
	for _, q := range queries {
		found, err := r.config.Store.Readings(ctx, influx.Selection{
			Slope: influx.Slope(w.key), Kind: q.Kind, Sensor: q.Sensor, Span: influx.Span{From: q.After, To: q.Until}, Newest: q.Newest,
		})
		if err != nil {
			return nil, err
		}
		readings = append(readings, found...)
	}
	return readings, nil
}

// spooled hands over a slope's share of what the spool held at the start.
func (r *Reconciler) spooled(w *watch) []sensors.Reading {
	s := &r.stored
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spooled == nil {
		var err error
		if s.spooled, err = r.config.Archive.Waiting(); err != nil {
			r.config.Log.Error("the spool could not be read", "cause", err)
		}
	}
	defer delete(s.spooled, influx.Slope(w.key))
	return s.spooled[influx.Slope(w.key)]
}

// importSpan allows for an importer whose clock differs from ours, and for a short outage.
const importSpan = time.Hour

// noticeImports asks for a recall of each slope into which `slopewatch import` has written.
func (r *Reconciler) noticeImports(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, lateFetchTimeout)
	defer cancel()
	now := r.config.Clock.Now()
	imports, err := r.config.Store.Imports(ctx, influx.Span{From: now.Add(-importSpan), To: now.Add(importSpan)})
	if err != nil {
		return
	}
	for slope, marks := range imports {
		w := r.lookUp(types.NamespacedName(slope))
		for _, mark := range marks {
			if w != nil && !slices.Contains(r.stored.imports[slope], mark) {
				r.noteImport(w, mark)
			}
		}
	}
	r.stored.imports = imports
}

func (r *Reconciler) noteImport(w *watch, mark influx.Import) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.monitor.Imported(mark.Oldest)
	w.reimported = true
	if w.status.Forecast != nil {
		r.queue.Add(forecastingRain, w.key, 0, 0)
	}
}
