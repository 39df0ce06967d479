package controllers

import (
	"context"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// history gathers verdicts and flags on their way to the spool, so that none waits for a sync.
type history struct {
	mu             sync.Mutex
	records, flags []influx.Record
}

// mostFlags bounds those that wait for room in the spool.
const mostFlags = 100_000

// record keeps a verdict that has news, the lowest factors that came and went before it, and the flags
// of its readings.
func (r *Reconciler) record(w *watch, previous *v1alpha1.SlopeStatus, verdict *monitor.Result) {
	h, status, points := &r.history, &verdict.Status, verdict.Lows
	same := status.State == previous.State && status.ObservedGeneration == previous.ObservedGeneration && status.LastReadingTime.Equal(previous.LastReadingTime) &&
		(status.FactorOfSafety == nil || previous.FactorOfSafety == nil || *status.FactorOfSafety == *previous.FactorOfSafety)
	if !verdict.Deferred && (!same || points != nil) {
		points = append(points, *status)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for i := range verdict.Flags {
		h.flags = append(h.flags, influx.Record{Slope: influx.Slope(w.key), Flag: &verdict.Flags[i]})
	}
	for _, s := range points {
		stored := &influx.Verdict{Time: s.AssessedTime.Time, State: string(s.State), Factor: s.FactorOfSafety, Analyses: map[string]float64{}}
		for _, analysis := range s.Analyses {
			if analysis.FactorOfSafety != nil {
				stored.Analyses[analysis.Name] = *analysis.FactorOfSafety
			}
		}
		for _, sensor := range s.Sensors {
			if sensor.Misfit != nil && sensor.Health == v1alpha1.Healthy {
				stored.Misfits = append(stored.Misfits, influx.Misfit{Sensor: sensor.Name, Value: *sensor.Misfit, Unit: verdict.Plan.Spec.Units.Length()})
			}
		}
		h.records = append(h.records, influx.Record{Slope: influx.Slope(w.key), Verdict: stored})
	}
}

func (r *Reconciler) keepHistory(ctx context.Context) {
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-tick.C:
		}
		r.history.mu.Lock()
		records, flags := r.history.records, r.history.flags
		r.history.records, r.history.flags = nil, nil
		r.history.mu.Unlock()
		if r.config.Archive.Add(flags) != nil {
			r.history.mu.Lock()
			r.history.flags = append(flags[max(0, len(flags)-mostFlags):], r.history.flags...)
			r.history.mu.Unlock()
		}
		// A spool that is filling keeps its room for readings, from which verdicts can be replayed.
		if backlog := r.config.Archive.Backlog(); backlog.Bytes < backlog.Limit/2 {
			if err := r.config.Archive.Add(records); err != nil {
				r.config.Log.Debug("verdicts were left out of the history", "cause", err)
			}
		}
	}
}
