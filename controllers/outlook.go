package controllers

import (
	"context"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/study/outlook"
)

// An outlook costs a dozen verdicts, so one worker makes them all, the worst slopes first. Over time it
// takes one part in lookShare of a core, and it may save up for lookBurst of work.
const (
	lookShare   = 25
	lookBurst   = time.Second
	longestRest = 5 * time.Second
	lookTimeout = 2 * time.Minute
)

// looking is a watch's outlook, which may be nil and is not worked out again before nextLook. The
// trends belong to the verdict under way.
type looking struct {
	outlook  *outlook.Outlook
	nextLook time.Time
	trends   outlook.Trends
}

// applyOutlook needs the watch locked.
func (r *Reconciler) applyOutlook(w *watch) {
	if !w.outlook.Apply(w.plan, &w.status) {
		r.queue.Add(lookingAhead, w.key, w.status.State.Rank(), max(0, time.Until(w.nextLook)))
	}
}

func (r *Reconciler) lookAhead(ctx context.Context, key types.NamespacedName, _ func()) {
	start := time.Now()
	if w := r.lookUp(key); w != nil {
		r.look(ctx, w)
	}
	if r.lookPaidBy.Before(start) {
		r.lookPaidBy = start
	}
	r.lookPaidBy = r.lookPaidBy.Add(min(lookShare*time.Since(start), longestRest))
	r.queue.Rest(lookingAhead, time.Until(r.lookPaidBy)-lookShare*lookBurst)
}

func (r *Reconciler) look(ctx context.Context, w *watch) {
	w.mu.Lock()
	plan, known, status := w.plan, w.outlook, w.status
	w.mu.Unlock()
	if status.ObservedGeneration != plan.Generation || known.Apply(plan, &status) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, lookTimeout)
	defer cancel()
	start := time.Now()
	known = outlook.Look(ctx, plan, &status)
	w.mu.Lock()
	// One slope gets at most a tenth of the worker's time, so a slow one leaves room for the rest.
	w.outlook, w.nextLook = known, time.Now().Add(10*time.Since(start))
	w.mu.Unlock()
	r.publish(w, nil)
}
