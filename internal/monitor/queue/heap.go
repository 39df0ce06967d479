package queue

import (
	"container/heap"
	"time"
)

// task is some work for one key.
type task[K comparable] struct {
	key            K
	lane, priority int
	due            time.Time
	// order is that in which tasks were added.
	order uint64
	// in is the heap that holds it at index, or nil.
	in    *taskHeap[K]
	index int
}

// hasten raises its priority and brings its time forward, where the new ones are higher and sooner.
func (t *task[K]) hasten(priority int, due time.Time) {
	t.priority = max(t.priority, priority)
	if due.Before(t.due) {
		t.due = due
	}
	if t.in != nil {
		heap.Fix(t.in, t.index)
	}
}

func dueFirst[K comparable](a, b *task[K]) bool { return a.due.Before(b.due) }

func highestFirst[K comparable](a, b *task[K]) bool {
	if a.priority != b.priority {
		return a.priority > b.priority
	}
	if !a.due.Equal(b.due) {
		return a.due.Before(b.due)
	}
	return a.order < b.order
}

// taskHeap is for container/heap.
type taskHeap[K comparable] struct {
	tasks  []*task[K]
	before func(a, b *task[K]) bool
}

// first returns nil if there is none.
func (h *taskHeap[K]) first() *task[K] {
	if len(h.tasks) == 0 {
		return nil
	}
	return h.tasks[0]
}

func (h *taskHeap[K]) Len() int           { return len(h.tasks) }
func (h *taskHeap[K]) Less(i, j int) bool { return h.before(h.tasks[i], h.tasks[j]) }

func (h *taskHeap[K]) Swap(i, j int) {
	h.tasks[i], h.tasks[j] = h.tasks[j], h.tasks[i]
	h.tasks[i].index = i
	h.tasks[j].index = j
}

func (h *taskHeap[K]) Push(item any) {
	t, _ := item.(*task[K])
	t.in = h
	t.index = len(h.tasks)
	h.tasks = append(h.tasks, t)
}

func (h *taskHeap[K]) Pop() any {
	last := len(h.tasks) - 1
	t := h.tasks[last]
	h.tasks[last] = nil
	h.tasks = h.tasks[:last]
	t.in = nil
	return t
}
