// Package queue orders a whole fleet's work, so that whatever leads to an alert goes first.
//
// There is one queue, with a lane for each kind of work. Lanes are served in their order, and tasks
// within a lane by their priority. A storm is regional, so many slopes may worsen in the same minute:
// while the first lane is crowded, or a storm lasts, the lanes that can wait give way.
package queue

import (
	"container/heap"
	"context"
	"sync"
	"time"
)

// Lane describes one kind of work.
type Lane[K comparable] struct {
	// Run does one task. It may call release to give up its place in the lane before it returns.
	Run func(ctx context.Context, key K, release func())
	// AtOnce is how many of its tasks hold a place at a time.
	AtOnce int
	// Patience is how long a task holds its place, so that a slow one holds up no other. Zero is no limit.
	Patience time.Duration
	// Group is shared by the lanes in which one key never has two tasks running.
	Group int
	// GivesWay is the longest that it waits between two tasks in a rush, and GivesWayInStorm in a
	// storm. So nothing is starved.
	GivesWay, GivesWayInStorm time.Duration
}

// Queue holds at most one waiting task for each key and lane.
type Queue[K comparable] struct {
	// behind says that work is waiting which has not reached the queue.
	behind func() bool
	wake   chan struct{}

	mu      sync.Mutex
	lanes   []*lane[K]
	waiting map[id[K]]*task[K]
	delayed taskHeap[K]
	// running has each key and group that has a task under way, with the tasks that are held back for it.
	running map[id[K]][]*task[K]
	added   uint64
	storm   storm
	// calm is closed when a rush ends. It is nil while nobody waits for that.
	calm chan struct{}
}

type lane[K comparable] struct {
	Lane[K]
	ready  taskHeap[K]
	places int
	// waitingSince is when it began to give way, or zero. It starts nothing before restsUntil.
	waitingSince, restsUntil time.Time
}

// id is a key with a lane, or with a group.
type id[K comparable] struct {
	key    K
	number int
}

// New returns a queue with some lanes, the most pressing first. behind says that work is waiting
// which has not reached the queue.
func New[K comparable](behind func() bool, lanes ...Lane[K]) *Queue[K] {
	q := &Queue[K]{behind: behind, wake: make(chan struct{}, 1), waiting: map[id[K]]*task[K]{}, running: map[id[K]][]*task[K]{}}
	q.delayed.before = dueFirst[K]
	for _, l := range lanes {
		q.lanes = append(q.lanes, &lane[K]{Lane: l, ready: taskHeap[K]{before: highestFirst[K]}})
	}
	return q
}

// Add asks for a task after some time. If it is waiting already, it keeps the earlier time and the higher priority.
func (q *Queue[K]) Add(lane int, key K, priority int, after time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	due := time.Now().Add(after)
	t := q.waiting[id[K]{key: key, number: lane}]
	if t == nil {
		q.added++
		t = &task[K]{key: key, lane: lane, priority: priority, due: due, order: q.added}
		q.waiting[id[K]{key: key, number: lane}] = t
		heap.Push(&q.delayed, t)
	} else {
		t.hasten(priority, due)
	}
	if first := q.delayed.first(); first == t || after <= 0 {
		q.signal()
	}
}

// Rest keeps a lane from starting a task for some time.
func (q *Queue[K]) Rest(lane int, rest time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.lanes[lane].restsUntil = time.Now().Add(rest)
}

func (q *Queue[K]) signal() {
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

// Run starts tasks until ctx ends, and then waits for those that are under way.
func (q *Queue[K]) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-q.wake:
		case <-timer.C:
		}
		tasks, next := q.dispatch(q.behind(), time.Now())
		for _, t := range tasks {
			running.Go(func() { q.run(ctx, t) })
		}
		timer.Reset(time.Until(next))
	}
}

// dispatch returns the tasks that can start now, and when more could with nothing else happening.
func (q *Queue[K]) dispatch(behind bool, now time.Time) (tasks []*task[K], next time.Time) {
	q.mu.Lock()
	defer q.mu.Unlock()
	next = now.Add(time.Hour)
	soonest := func(at time.Time) {
		if at.After(now) && at.Before(next) {
			next = at
		}
	}
	for t := q.delayed.first(); t != nil && !t.due.After(now); t = q.delayed.first() {
		heap.Pop(&q.delayed)
		heap.Push(&q.lanes[t.lane].ready, t)
	}
	if t := q.delayed.first(); t != nil {
		soonest(t.due)
	}
	soonest(q.storm.ends())
	for _, l := range q.lanes {
		for l.ready.Len() > 0 && l.places < l.AtOnce {
			if at := q.earliestStart(l, behind, now); at.After(now) {
				soonest(at)
				break
			}
			if t := q.take(l); t != nil {
				tasks = append(tasks, t)
			}
		}
	}
	if q.calm != nil && !q.rushed(behind, now) {
		close(q.calm)
		q.calm = nil
	}
	return tasks, next
}

func (q *Queue[K]) earliestStart(l *lane[K], behind bool, now time.Time) time.Time {
	if l.restsUntil.After(now) {
		return l.restsUntil
	}
	if !q.rushed(behind, now) {
		return now
	}
	if l.waitingSince.IsZero() {
		l.waitingSince = now
	}
	if q.storm.ends().After(now) {
		return l.waitingSince.Add(l.GivesWayInStorm)
	}
	return l.waitingSince.Add(l.GivesWay)
}

// take returns a lane's first task. It returns nil if that has to wait for another of its key.
func (q *Queue[K]) take(l *lane[K]) *task[K] {
	t := l.ready.first()
	heap.Pop(&l.ready)
	group := id[K]{key: t.key, number: l.Group}
	if held, isRunning := q.running[group]; isRunning {
		q.running[group] = append(held, t)
		return nil
	}
	delete(q.waiting, id[K]{key: t.key, number: t.lane})
	q.running[group] = nil
	l.places++
	l.waitingSince = time.Time{}
	return t
}

func (q *Queue[K]) run(ctx context.Context, t *task[K]) {
	l := q.lanes[t.lane]
	release := sync.OnceFunc(func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		l.places--
		q.signal()
	})
	if l.Patience > 0 {
		defer time.AfterFunc(l.Patience, release).Stop()
	}
	l.Run(ctx, t.key, release)
	release()

	q.mu.Lock()
	defer q.mu.Unlock()
	group := id[K]{key: t.key, number: l.Group}
	for _, held := range q.running[group] {
		heap.Push(&q.lanes[held.lane].ready, held)
		q.signal()
	}
	delete(q.running, group)
}
