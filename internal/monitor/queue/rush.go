package queue

import (
	"context"
	"time"
)

const (
	// It is a storm when stormSize slopes have worsened within stormSpan.
	stormSize = 16
	stormSpan = 400 * time.Millisecond
	// It is a rush in a storm, and when crowd tasks wait in the first lane.
	crowd = stormSize / 2
)

// storm holds the times at which the last few slopes worsened.
type storm struct {
	times  [stormSize]time.Time
	oldest int
}

func (s *storm) ends() time.Time { return s.times[s.oldest].Add(stormSpan) }

// NoteWorse says that a slope's state has just become worse.
func (q *Queue[K]) NoteWorse() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.storm.times[q.storm.oldest] = time.Now()
	q.storm.oldest = (q.storm.oldest + 1) % stormSize
	q.signal()
}

// Stormy says that many slopes are worsening at once.
func (q *Queue[K]) Stormy() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.storm.ends().After(time.Now())
}

// Rushed says that the most pressing work is piling up, or is about to.
func (q *Queue[K]) Rushed() bool {
	behind := q.behind()
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.rushed(behind, time.Now())
}

func (q *Queue[K]) rushed(behind bool, now time.Time) bool {
	return behind || q.lanes[0].ready.Len() >= crowd || q.storm.ends().After(now)
}

// GiveWay is for work that is in no lane. It returns when there is no rush, or after the longest wait.
func (q *Queue[K]) GiveWay(ctx context.Context, longest time.Duration) {
	behind := q.behind()
	q.mu.Lock()
	if !q.rushed(behind, time.Now()) {
		q.mu.Unlock()
		return
	}
	if q.calm == nil {
		q.calm = make(chan struct{})
	}
	calm := q.calm
	q.mu.Unlock()
	select {
	case <-calm:
	case <-ctx.Done():
	case <-time.After(longest):
	}
}
