package controllers

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/assess"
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
	imports map[influx.Slope]time.Time

	mu sync.Mutex
	// spooled is what the spool held at the start. Each slope takes its share once.
	spooled map[influx.Slope][]sensors.Reading
}

const (
	firstFetchTimeout = time.Second
	lateFetchTimeout  = 30 * time.Second
	// listenDeadline is how long fetching may keep a start from listening to the broker.
	listenDeadline = 10 * time.Second
)

func (r *Reconciler) fetchAll(ctx context.Context) {
	deadline := time.Now().Add(listenDeadline)
	for _, w := range r.all() {
		if time.Now().Before(deadline) {
			r.fetchFirst(ctx, w)
		}
	}
}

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

// fetch gives a timeline what it wants, and says whether it wanted anything.
func (r *Reconciler) fetch(ctx context.Context, w *watch, timeout time.Duration, askStore bool) (wanted bool) {
	w.mu.Lock() // a new watch has its timeline by the time this is free
	timeline, afresh := w.timeline, simulated(w.slope) && w.status.AssessedTime == nil
	w.mu.Unlock()
	needs := timeline.Needs(r.config.Clock.Now())
	if needs.List == nil {
		return false
	}
	if afresh {
		timeline.Recall(needs, nil, r.config.Clock.Now())
		return true
	}
	// The spool comes first, since it drains into InfluxDB.
	readings, met := r.spooled(w), assess.Needs{}
	if askStore {
		found, err := r.query(ctx, w, needs.List, timeout)
		if wasDown := r.stored.down.Swap(err != nil); err == nil {
			readings, met = append(found, readings...), needs
		} else if !wasDown && ctx.Err() == nil {
			r.config.Log.Warn("stored readings cannot be read; going on from the last verdicts", "cause", err)
		}
	}
	timeline.Recall(met, readings, r.config.Clock.Now())
	return true
}

func (r *Reconciler) query(ctx context.Context, w *watch, needs []assess.Need, timeout time.Duration) (readings []sensors.Reading, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for _, need := range needs {
		found, err := r.config.Store.Readings(ctx, influx.Selection{
			Slope: influx.Slope(w.key), Kind: need.Kind, Sensor: need.Sensor, Span: influx.Span{From: need.After, To: need.Until}, Newest: need.Newest,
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
	for slope, at := range imports {
		if w := r.lookUp(types.NamespacedName(slope)); w != nil && !at.Equal(r.stored.imports[slope]) {
			w.timeline.Imported()
			w.mu.Lock()
			if w.reimported = true; w.status.Forecast != nil {
				r.forecasts.due.Add(w.key)
			}
			w.mu.Unlock()
		}
	}
	r.stored.imports = imports
}
