package controllers

import (
	"context"
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"
)

// A storm is regional, so a whole fleet may worsen in the same minute. In such a rush a danger is alerted
// as soon as one surface proves it, and whatever is not on the way to an alert gives way.

const (
	// It is a rush when rushSize slopes have worsened within rushSpan, or when half so many wait for a verdict.
	rushSize     = 16
	rushSpan     = 400 * time.Millisecond
	shortestWait = 25 * time.Millisecond
	// These bound how long one piece of other work gives way, so that a rush starves nothing.
	longestWait, stormWait, longestHold = 250 * time.Millisecond, time.Second, 10 * time.Second
)

// rush holds the times, by the wall's clock, at which the last few slopes worsened.
type rush struct {
	mu     sync.Mutex
	times  [rushSize]time.Time
	oldest int
}

func (s *rush) noteWorse() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.times[s.oldest], s.oldest = time.Now(), (s.oldest+1)%rushSize
}

func (s *rush) stormy() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Since(s.times[s.oldest]) < rushSpan
}

func (r *Reconciler) rushed() bool {
	return r.rush.stormy() || r.queue.Len() >= rushSize/2 || r.pipeline.Behind()
}

// giveWay returns when there is no rush, or once it has waited long enough.
func (r *Reconciler) giveWay(ctx context.Context) {
	waitWhile(ctx, longestWait, r.rushed)
	waitWhile(ctx, stormWait, r.rush.stormy)
}

// holdWrites leaves readings in the spool through a storm, while it has plenty of room.
func (r *Reconciler) holdWrites(ctx context.Context) {
	waitWhile(ctx, longestHold, func() bool {
		backlog := r.config.Archive.Backlog()
		return r.rush.stormy() && backlog.Bytes < backlog.Limit/4
	})
}

func waitWhile(ctx context.Context, longest time.Duration, busy func() bool) {
	for start := time.Now(); busy() && ctx.Err() == nil && time.Since(start) < longest; {
		time.Sleep(shortestWait)
	}
}

// bookSearch puts a proved Critical last, since its search can change no state.
func (r *Reconciler) bookSearch(w *watch, provedCritical bool) {
	r.searches.AddWithOpts(priorityqueue.AddOpts{Priority: new(map[bool]int{true: -1}[provedCritical])}, w.key)
}

// searchAfterHurry gives each verdict that was made in a hurry its search.
func (r *Reconciler) searchAfterHurry(ctx context.Context) {
	defer context.AfterFunc(ctx, r.searches.ShutDown)()
	for key, priority, closed := r.searches.GetWithPriority(); !closed; key, priority, closed = r.searches.GetWithPriority() {
		if priority < 0 {
			r.giveWay(ctx)
		}
		// Readings come first: those that wait here share a search, and those that wait at the broker are not even seen.
		waitWhile(ctx, shortestWait, r.pipeline.Behind)
		if w := r.lookUp(key); w != nil {
			r.judge(ctx, w, true)
		}
		r.searches.Done(key)
	}
}
