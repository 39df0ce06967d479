package controllers

import (
	"context"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/internal/monitor/queue"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// The lanes of the fleet's one queue, the most pressing first.
const (
	// assessing judges a slope's new readings. In a rush it does without a search.
	assessing = iota
	publishingState
	// searching follows such an assessment where a search could still change the state.
	searching
	writingStatus
	// refining follows one that has proved a slope Critical, so that only the factor can change.
	refining
	lookingAhead
	forecastingRain
)

const (
	assessedAtOnce = 4
	// patience is how long a slope's search holds up the others'. After that it finishes by itself.
	patience = 100 * time.Millisecond
	// These bound how long one piece of other work gives way in a rush and in a storm.
	rushWait, stormWait = 250 * time.Millisecond, 1250 * time.Millisecond
	// spoolWait is how long readings stay in the spool through a storm.
	spoolWait = 10 * time.Second
)

func (r *Reconciler) newQueue() *queue.Queue[types.NamespacedName] {
	type lane = queue.Lane[types.NamespacedName]
	// The three lanes that advance a slope's monitor are one group, so they take turns at it.
	lanes := []lane{
		assessing:       {Run: r.assess, AtOnce: assessedAtOnce, Patience: patience},
		publishingState: {Run: r.publishState, AtOnce: 1, Group: publishingState},
		searching:       {Run: r.search, AtOnce: 1, Patience: patience},
		writingStatus:   {Run: r.writeOrRetry, AtOnce: 2, Group: writingStatus, GivesWay: rushWait / 2, GivesWayInStorm: stormWait / 2},
		refining:        {Run: r.search, AtOnce: 1, Patience: patience, GivesWay: rushWait, GivesWayInStorm: stormWait},
		lookingAhead:    {Run: r.lookAhead, AtOnce: 1, Group: lookingAhead, GivesWay: rushWait, GivesWayInStorm: stormWait},
		// Several forecasts wait for the store and the weather, and one at a time computes.
		forecastingRain: {Run: r.refreshForecast, AtOnce: 4, Group: forecastingRain, GivesWay: rushWait, GivesWayInStorm: stormWait},
	}
	return queue.New(func() bool { return r.pipeline.Behind() }, lanes...)
}

// enqueue books an assessment.
func (r *Reconciler) enqueue(key types.NamespacedName, after time.Duration) {
	r.queue.Add(assessing, key, 0, after)
}

// restOfScan is how long an assessment waits for a logger that sends each sensor in a message of its own.
const restOfScan = 25 * time.Millisecond

func (r *Reconciler) readingsCame(slope influx.Slope, more bool) {
	wait := time.Duration(0)
	if more && r.queue.Stormy() { // the rest is in the next batch
		wait = rushWait
	} else if more {
		wait = restOfScan
	}
	// A new reading goes before the assessments that only the clock or a start has booked.
	r.queue.Add(assessing, types.NamespacedName(slope), 1, wait)
}

// giveWay is for work that belongs to no one slope.
func (r *Reconciler) giveWay(ctx context.Context) {
	if r.queue.Stormy() {
		r.queue.GiveWay(ctx, stormWait)
	} else {
		r.queue.GiveWay(ctx, rushWait)
	}
}

// holdWrites leaves readings in the spool through a storm, while it has plenty of room.
func (r *Reconciler) holdWrites(ctx context.Context) {
	if backlog := r.config.Archive.Backlog(); r.queue.Stormy() && backlog.Bytes < backlog.Limit/4 {
		r.queue.GiveWay(ctx, spoolWait)
	}
}
