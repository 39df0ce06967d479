package alerts

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"
)

// line delivers to one receiver: each slope's alerts in order, and Critical slopes first.
type line struct {
	Receiver
	log    *slog.Logger
	settle func(*debt)
	queue  priorityqueue.PriorityQueue[string]

	mu      sync.Mutex
	threads map[string][]*debt
	stats   Stats
}

// Stats describe deliveries to one receiver since the start.
type Stats struct {
	Receiver     string
	Owed         int
	Sent, Failed int64
	// Failing says that the last attempt failed.
	Failing bool
}

const (
	firstRetry = 250 * time.Millisecond
	lastRetry  = 15 * time.Second
)

func newLine(receiver Receiver, log *slog.Logger, settle func(*debt)) *line {
	queue := priorityqueue.New("", func(o *priorityqueue.Opts[string]) {
		o.RateLimiter = workqueue.NewTypedItemExponentialFailureRateLimiter[string](firstRetry, lastRetry)
	})
	return &line{Receiver: receiver, log: log, settle: settle, queue: queue, threads: map[string][]*debt{}, stats: Stats{Receiver: receiver.Name}}
}

func (l *line) add(d *debt) {
	thread := d.Alert.thread()
	l.mu.Lock()
	l.threads[thread] = append(l.threads[thread], d)
	l.stats.Owed++
	l.mu.Unlock()
	priority := 0
	if d.Alert.Severity == Critical && !d.Alert.Resolved {
		priority = 1
	}
	l.queue.AddWithOpts(priorityqueue.AddOpts{Priority: &priority}, thread)
}

func (l *line) run(ctx context.Context) {
	var running sync.WaitGroup
	senders := 16
	if l.limiter != nil {
		senders = 1 // so that a Critical alert is next, not behind others that wait their turn
	}
	for range senders {
		running.Go(func() {
			for {
				thread, priority, closed := l.queue.GetWithPriority()
				if closed {
					return
				}
				if again, more := l.deliverNext(ctx, thread); more {
					again.Priority = &priority
					l.queue.AddWithOpts(again, thread)
				}
				l.queue.Done(thread)
			}
		})
	}
	<-ctx.Done()
	l.queue.ShutDown()
	running.Wait()
}

// deliverNext tries a thread's oldest alert, and says when to come back.
func (l *line) deliverNext(ctx context.Context, thread string) (again priorityqueue.AddOpts, more bool) {
	l.mu.Lock()
	waiting := l.threads[thread]
	l.mu.Unlock()
	if len(waiting) == 0 {
		return again, false
	}
	next := waiting[0]
	if l.limiter != nil && l.limiter.Wait(ctx) != nil {
		return again, false
	}
	attempt, cancel := context.WithTimeout(ctx, sendTimeout)
	err := l.Sender.Send(attempt, next.Alert)
	cancel()
	if err != nil && ctx.Err() != nil {
		return again, false
	}
	l.note(err)
	if err != nil {
		// An alert that the receiver keeps faulting must not stand in the way of later ones.
		if !blamesAlert(err) || len(waiting) == 1 || l.queue.NumRequeues(thread) < 3 {
			if r, ok := errors.AsType[*refusal](err); ok && r.wait > 0 {
				return priorityqueue.AddOpts{After: r.wait}, true
			}
			return priorityqueue.AddOpts{RateLimited: true}, true
		}
		l.log.Error("an alert was refused and has been overtaken by a later one", "id", next.Alert.ID, "cause", err)
	}
	l.queue.Forget(thread)
	if len(l.removeFrom(thread, func(d *debt) bool { return d == next })) > 0 {
		l.settle(next)
	}
	return again, l.owes(thread)
}

func (l *line) owes(thread string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.threads[thread]) > 0
}

func (l *line) remove(which func(*debt) bool) (removed []*debt) {
	l.mu.Lock()
	threads := slices.Collect(maps.Keys(l.threads))
	l.mu.Unlock()
	for _, thread := range threads {
		removed = append(removed, l.removeFrom(thread, which)...)
	}
	return removed
}

func (l *line) removeFrom(thread string, which func(*debt) bool) (removed []*debt) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var kept []*debt
	for _, d := range l.threads[thread] {
		if which(d) {
			removed = append(removed, d)
		} else {
			kept = append(kept, d)
		}
	}
	if l.threads[thread] = kept; kept == nil {
		delete(l.threads, thread)
	}
	l.stats.Owed -= len(removed)
	return removed
}

// note counts an attempt, and logs only when deliveries begin or cease to fail.
func (l *line) note(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case err != nil && !l.stats.Failing:
		l.log.Warn("alerts are not getting through, and stay owed", "cause", err)
	case err == nil && l.stats.Failing:
		l.log.Info("alerts are getting through again")
	}
	if l.stats.Failing = err != nil; err != nil {
		l.stats.Failed++
	} else {
		l.stats.Sent++
	}
}

// Stats returns the state of each receiver's deliveries.
func (d *Dispatcher) Stats() []Stats {
	stats := make([]Stats, len(d.lines))
	for i, l := range d.lines {
		l.mu.Lock()
		stats[i] = l.stats
		l.mu.Unlock()
	}
	return stats
}
