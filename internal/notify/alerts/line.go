package alerts

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"
)

// debt is one alert that one receiver has not yet taken.
type debt struct {
	Receiver string `json:"receiver"`
	Alert    Alert  `json:"alert"`
	slot     slot
	// tried belongs to whoever has the turn of its thread.
	tried bool

	// The line's lock guards the rest. Of the failures, refusals are those that faulted the alert.
	failures, refusals int
	failingSince       time.Time
	cause              error
	// passed says that it has had its turn in this round of its thread.
	passed bool
}

// aside says that the receiver keeps faulting the alert, so that later ones may go past it.
func (d *debt) aside() bool { return d.refusals >= 3 }

// pause is how long to wait after its last failure.
func (d *debt) pause() time.Duration {
	return min(firstRetry<<min(max(d.failures-1, 0), 10), lastRetry)
}

// line delivers to one receiver: each slope's alerts in order, and Critical slopes first.
type line struct {
	Receiver
	log   *slog.Logger
	owner *Dispatcher
	queue priorityqueue.PriorityQueue[string]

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

func newLine(receiver Receiver, owner *Dispatcher) *line {
	queue := priorityqueue.New[string]("")
	receiver.pace = cmp.Or(receiver.pace, &pace{})
	return &line{Receiver: receiver, log: owner.log.With("receiver", receiver.Name), owner: owner, queue: queue, threads: map[string][]*debt{}, stats: Stats{Receiver: receiver.Name}}
}

func (l *line) add(d *debt) {
	thread := d.Alert.thread()
	l.mu.Lock()
	l.threads[thread] = append(l.threads[thread], d)
	l.stats.Owed++
	l.mu.Unlock()
	l.book(thread, 0)
}

// urgency ranks an alert: a Critical, its reminder, other bad news, and good news.
func (d *debt) urgency() int {
	switch a := &d.Alert; {
	case a.Improves():
		return 0
	case a.Severity != Critical:
		return 1
	case a.Reason == Reminder:
		return 2
	}
	return 3
}

// book gives a thread that is owed anything its place in the queue, by the most urgent of its alerts.
func (l *line) book(thread string, after time.Duration) {
	l.mu.Lock()
	waiting, priority := l.threads[thread], 0
	for _, d := range waiting {
		priority = max(priority, d.urgency())
	}
	l.mu.Unlock()
	if len(waiting) > 0 {
		l.queue.AddWithOpts(priorityqueue.AddOpts{Priority: &priority, After: after}, thread)
	}
}

func (l *line) run(ctx context.Context) {
	var running sync.WaitGroup
	senders := 16
	if l.pace.calls != nil {
		senders = 1 // so that a Critical alert is next, not behind others that wait their turn
	}
	for range senders {
		running.Go(func() {
			for thread, ok := l.take(ctx); ok; thread, ok = l.take(ctx) {
				l.book(thread, l.deliverNext(ctx, thread))
				l.queue.Done(thread)
			}
		})
	}
	<-ctx.Done()
	l.queue.ShutDown()
	running.Wait()
}

// take returns the thread that is the most urgent at the moment when the service allows a call.
func (l *line) take(ctx context.Context) (thread string, ok bool) {
	thread, priority, closed := l.queue.GetWithPriority()
	began := time.Now()
	if closed || !l.pace.await(ctx) {
		return "", false
	}
	if time.Since(began) < 10*time.Millisecond || !l.outranked(thread, priority) {
		return thread, true
	}
	l.book(thread, 0)
	l.queue.Done(thread)
	thread, closed = l.queue.Get()
	return thread, !closed && l.pace.awaitResume(ctx)
}

// outranked says that another thread has a more urgent alert, which has not yet been refused.
func (l *line) outranked(thread string, priority int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for other, waiting := range l.threads {
		if other != thread && slices.ContainsFunc(waiting, func(d *debt) bool { return d.failures == 0 && d.urgency() > priority }) {
			return true
		}
	}
	return false
}

// deliverNext tries one of a thread's alerts, and says when to come back.
func (l *line) deliverNext(ctx context.Context, thread string) (again time.Duration) {
	next := l.next(thread)
	if next == nil {
		return 0
	}
	release := l.pace.connect()
	began := time.Now()
	attempt, cancel := context.WithTimeout(ctx, sendTimeout)
	alert := next.Alert
	superseded := l.supersededBy(next)
	alert.inPlaceOf(superseded)
	alert.AcknowledgeURL = l.owner.Links().To(alert.Acknowledges, began)
	err := l.Sender.Send(attempt, alert)
	cancel()
	if release(); err != nil && ctx.Err() != nil {
		return 0
	}
	if _, pages := l.Sender.(*pagerDuty); pages && err == nil {
		l.pace.charge(len(pagerEvents(alert, "")) - 1)
	}
	if err == nil || !next.tried {
		l.owner.Attempted(l.Name, next.Alert, err)
	}
	next.tried = true
	if l.note(err); l.pace.throttled(began, err) { // the whole line waits, and the alert is not to blame
		return 0
	} else if err != nil {
		return l.failed(next, began, err)
	}
	if overtaken, owed := l.taken(next, superseded); owed {
		l.owner.settle(next, overtaken)
	}
	return 0
}

// supersededBy returns the refused alerts that are given up if a later one is taken. That includes those
// which they supersede in turn, or a raising could arrive after its clearing had been given up.
func (l *line) supersededBy(later *debt) []*debt {
	l.mu.Lock()
	defer l.mu.Unlock()
	waiting := l.threads[later.Alert.thread()]
	position := slices.Index(waiting, later)
	if position < 0 {
		return nil
	}
	chain := []*debt{later}
	for _, earlier := range slices.Backward(waiting[:position]) {
		replacesIt := func(d *debt) bool { return d.Alert.supersedes(&earlier.Alert) }
		if earlier.aside() && slices.ContainsFunc(chain, replacesIt) {
			chain = append(chain, earlier)
		}
	}
	return chain[1:]
}

// taken removes a delivered alert, and the earlier ones that it supersedes. It may have been
// waived meanwhile.
func (l *line) taken(paid *debt, superseded []*debt) (overtaken []*debt, owed bool) {
	thread := paid.Alert.thread()
	closed := l.removeFrom(thread, func(d *debt) bool {
		if d == paid {
			owed = true
			return true
		}
		return slices.Contains(superseded, d) && slices.Contains(l.threads[thread], paid)
	})
	return slices.DeleteFunc(closed, func(d *debt) bool { return d == paid }), owed
}

// next begins a new round if the last is over.
func (l *line) next(thread string) *debt {
	l.mu.Lock()
	defer l.mu.Unlock()
	waiting := l.threads[thread]
	if turnOf(waiting) == nil {
		endRound(waiting)
	}
	return turnOf(waiting)
}

// turnOf returns the oldest alert that is not aside. Before it, each that it would supersede has a
// last chance. When all are aside they take turns, oldest first.
func turnOf(waiting []*debt) *debt {
	head := slices.IndexFunc(waiting, func(d *debt) bool { return !d.aside() })
	for i, d := range waiting {
		if i == head || (!d.passed && (head < 0 || waiting[head].Alert.supersedes(&d.Alert))) {
			return d
		}
	}
	return nil
}

func endRound(waiting []*debt) {
	for _, d := range waiting {
		d.passed = false
	}
}

// failed returns how long the alert's thread must wait.
func (l *line) failed(d *debt, began time.Time, cause error) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	if d.failures, d.cause = d.failures+1, cause; d.failures == 1 {
		d.failingSince = began
	}
	waiting := l.threads[d.Alert.thread()]
	if blamesAlert(cause) {
		d.refusals++
		if d.passed = true; d.aside() && turnOf(waiting) != nil {
			return 0
		}
	}
	endRound(waiting)
	if r, ok := errors.AsType[*refusal](cause); ok && r.wait > 0 {
		return r.wait
	}
	return d.pause()
}

// needsReminder is false while a reminder would add nothing to what the receiver has yet to take.
func (l *line) needsReminder(a *Alert) bool {
	return !l.owes(a.thread(), func(d *debt) bool { return !d.aside() || d.Alert.Reason == Reminder })
}

// caughtUp says that an alert can be told again without jumping the line.
func (l *line) caughtUp(a *Alert) bool {
	return !l.owes(a.thread(), func(d *debt) bool { return !d.aside() || a.supersedes(&d.Alert) })
}

func (l *line) owes(thread string, which func(*debt) bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.threads[thread], which)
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
	lines := d.lines()
	stats := make([]Stats, len(lines))
	for i, l := range lines {
		l.mu.Lock()
		stats[i] = l.stats
		l.mu.Unlock()
	}
	return stats
}
