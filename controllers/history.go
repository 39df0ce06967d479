package controllers

import (
	"context"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/intake/influx"
)

// history gathers verdicts on their way to the spool, so that none waits for a sync.
type history struct {
	mu      sync.Mutex
	records []influx.Record
}

// record keeps a verdict that has news, and the lowest factor that came and went before it.
func (h *history) record(w *watch, previous *v1alpha1.SlopeStatus, verdict *assess.Verdict) {
	status := &verdict.Status
	if status.State == previous.State && status.ObservedGeneration == previous.ObservedGeneration && status.LastReadingTime.Equal(previous.LastReadingTime) && verdict.Low == nil &&
		(status.FactorOfSafety == nil || previous.FactorOfSafety == nil || *status.FactorOfSafety == *previous.FactorOfSafety) {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, s := range []*v1alpha1.SlopeStatus{verdict.Low, status} {
		if s == nil {
			continue
		}
		stored := &influx.Verdict{Time: s.AssessedTime.Time, State: string(s.State), Factor: s.FactorOfSafety, Analyses: map[string]float64{}}
		for _, analysis := range s.Analyses {
			if analysis.FactorOfSafety != nil {
				stored.Analyses[analysis.Name] = *analysis.FactorOfSafety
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
		records := r.history.records
		r.history.records = nil
		r.history.mu.Unlock()
		// A spool that is filling keeps its room for readings, from which verdicts can be replayed.
		if backlog := r.config.Archive.Backlog(); backlog.Bytes < backlog.Limit/2 {
			if err := r.config.Archive.Add(records); err != nil {
				r.config.Log.Debug("verdicts were left out of the history", "cause", err)
			}
		}
	}
}
