package ingest

import (
	"slices"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
)

// arrival is a message and the time that it came.
type arrival struct {
	mqtt.Message
	at time.Time
}

func (a arrival) size() int { return len(a.Topic) + len(a.Payload) + 128 }

// queue holds messages in order without ever blocking the MQTT client, whose pings would stop.
type queue struct {
	mu      sync.Mutex
	waiting []arrival
	bytes   int
	ready   chan struct{}
}

// queueBytes bounds messages at QoS 0. The broker's window bounds the rest.
const queueBytes = 32 << 20

func (q *queue) push(a arrival) (kept bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !a.Owed && q.bytes > queueBytes {
		return false
	}
	q.waiting, q.bytes = append(q.waiting, a), q.bytes+a.size()
	signal(q.ready)
	return true
}

// take removes messages up to about the given size.
func (q *queue) take(bytes int) []arrival {
	q.mu.Lock()
	defer q.mu.Unlock()
	n := 0
	for ; n < len(q.waiting) && bytes > 0; n++ {
		bytes -= q.waiting[n].size()
		q.bytes -= q.waiting[n].size()
	}
	batch := slices.Clone(q.waiting[:n])
	clear(q.waiting[:n])
	if q.waiting = q.waiting[n:]; len(q.waiting) > 0 {
		signal(q.ready)
	}
	return batch
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
