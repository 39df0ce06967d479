package controllers

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/intake/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// Status gives a station the readings of the last verdict written. Recalling adds those that came
// after it, from the spool and InfluxDB.

// recallState is one watch's progress.
type recallState struct {
	mu sync.Mutex
	// tried says that the first verdict need wait no longer; wanted, that InfluxDB has yet to answer.
	tried  bool
	wanted atomic.Bool
}

// recalls is what all watches share.
type recalls struct {
	once    sync.Once
	spooled map[influx.Slope][]sensors.Reading
	mu      sync.Mutex
	// down spares every other slope the wait, once InfluxDB has failed one.
	down atomic.Bool
	// imports are the marks seen at the last look.
	imports map[influx.Slope]time.Time
}

const (
	firstRecallTimeout = time.Second
	lateRecallTimeout  = 30 * time.Second
	// listenDeadline is how long recalling may keep a start from listening to the broker.
	listenDeadline = 10 * time.Second
)

func (r *Reconciler) recallAll(ctx context.Context) {
	deadline := time.Now().Add(listenDeadline)
	for _, w := range r.all() {
		if time.Now().Before(deadline) {
			r.recallOnce(ctx, w)
		}
	}
}

// recallOnce makes the one attempt that a slope's first verdict waits for.
func (r *Reconciler) recallOnce(ctx context.Context, w *watch) {
	w.recall.mu.Lock()
	defer w.recall.mu.Unlock()
	if w.recall.tried {
		return
	}
	w.recall.tried = true
	var stored []sensors.Reading
	if !r.recalls.down.Load() {
		stored = r.fetch(ctx, w, firstRecallTimeout)
	}
	r.remember(w, append(stored, r.spooled(w)...))
}

// recallLate serves the slopes that InfluxDB has not answered for, away from any verdict.
func (r *Reconciler) recallLate(ctx context.Context) {
	r.noticeImports(ctx)
	for _, w := range r.all() {
		if !w.recall.wanted.Load() {
			continue
		}
		if stored := r.fetch(ctx, w, lateRecallTimeout); len(stored) > 0 {
			r.remember(w, stored)
			r.enqueue(w.key, 0)
		}
		if r.recalls.down.Load() {
			return
		}
	}
}

// importSpan allows for an importer whose clock differs from ours, and for a short outage.
const importSpan = time.Hour

// noticeImports asks for a recall of each slope into which `slopewatch import` has written.
func (r *Reconciler) noticeImports(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, lateRecallTimeout)
	defer cancel()
	now := r.config.Clock.Now()
	imports, err := r.config.Store.Imports(ctx, influx.Span{From: now.Add(-importSpan), To: now.Add(importSpan)})
	if err != nil {
		return
	}
	for slope, at := range imports {
		if w := r.lookUp(types.NamespacedName(slope)); w != nil && !at.Equal(r.recalls.imports[slope]) {
			w.recall.wanted.Store(true)
		}
	}
	r.recalls.imports = imports
}

func (r *Reconciler) remember(w *watch, readings []sensors.Reading) {
	slices.SortStableFunc(readings, func(a, b sensors.Reading) int { return a.Time.Compare(b.Time) })
	w.station.Recall(readings, r.config.Clock.Now())
}

// spooled hands over a slope's share of what the spool held at the start.
func (r *Reconciler) spooled(w *watch) []sensors.Reading {
	r.recalls.once.Do(func() {
		var err error
		if r.recalls.spooled, err = r.config.Archive.Waiting(); err != nil {
			r.config.Log.Error("the spool could not be read", "cause", err)
		}
	})
	r.recalls.mu.Lock()
	defer r.recalls.mu.Unlock()
	defer delete(r.recalls.spooled, influx.Slope(w.key))
	return r.recalls.spooled[influx.Slope(w.key)]
}

func (r *Reconciler) fetch(ctx context.Context, w *watch, timeout time.Duration) (readings []sensors.Reading) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	w.recall.wanted.Store(false)
	until := r.config.Clock.Now().Add(sensors.MaxClockSkew)
	for _, need := range w.station.Needs() {
		found, err := r.config.Store.Readings(ctx, influx.Selection{
			Slope: influx.Slope(w.key), Kind: need.Kind, Sensor: need.Sensor, Span: influx.Span{From: need.After, To: until}, Newest: need.Newest,
		})
		if wasDown := r.recalls.down.Swap(err != nil); err != nil {
			if !wasDown && ctx.Err() == nil {
				r.config.Log.Warn("stored readings cannot be read; going on from the last verdicts", "cause", err)
			}
			w.recall.wanted.Store(true)
			break
		}
		readings = append(readings, found...)
	}
	return readings
}
