package controllers

import (
	"context"
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// A storm is regional, so a whole fleet may worsen in the same minute. In such a rush a danger is alerted
// as soon as one surface proves it, and whatever is not on the way to an alert gives way.

const (
	// It is a rush when rushSize slopes have worsened within rushSpan, or when so many wait for a verdict.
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

func (r *Reconciler) rushed() bool { return r.rush.stormy() || r.queue.Len() >= rushSize }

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

// bookSearch puts a Warning first, since its search may show that it is Critical.
func (r *Reconciler) bookSearch(w *watch, proved v1alpha1.State) {
	r.searches.AddWithOpts(priorityqueue.AddOpts{Priority: new(-proved.Rank())}, w.key)
}

// searchAfterProofs gives each verdict that rests on a proof its search.
func (r *Reconciler) searchAfterProofs(ctx context.Context) {
	defer context.AfterFunc(ctx, r.searches.ShutDown)()
	for key, closed := r.searches.Get(); !closed; key, closed = r.searches.Get() {
		if w := r.lookUp(key); w != nil {
			if w.view().Status.State == v1alpha1.Critical {
				r.giveWay(ctx)
			}
			r.judge(ctx, w, true)
		}
		r.searches.Done(key)
	}
}
