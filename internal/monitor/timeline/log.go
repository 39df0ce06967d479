package timeline

import (
	"slices"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// Log holds a timeline's newest events, in order. Its exported methods may be called while the
// timeline advances.
type Log struct {
	// mu guards changes. The timeline is the only writer, so it reads without the lock.
	mu     sync.RWMutex
	events []*Event
	// heldAfter is the time after which every reading is held.
	heldAfter time.Time
}

// HeldAfter returns the time after which every reading is held. Older ones are in the store.
func (l *Log) HeldAfter() time.Time {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return l.heldAfter
}

// Extend says that the stored readings after some time have been given to the timeline again.
func (l *Log) Extend(after time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if after.Before(l.heldAfter) {
		l.heldAfter = after
	}
}

// Find returns an instrument's event for a time, or nil if none is held.
func (l *Log) Find(id instrument.ID, at time.Time) *Event {
	l.mu.RLock()
	defer l.mu.RUnlock()
	for _, e := range l.events[firstAfter(l.events, at.Add(-1)):firstAfter(l.events, at)] {
		if e.IsReading() && e.Instrument == id {
			return e
		}
	}
	return nil
}

// Next returns the time of an instrument's first reading after some time, or zero if none is held.
func (l *Log) Next(id instrument.ID, at time.Time) time.Time {
	l.mu.RLock()
	defer l.mu.RUnlock()
	for _, e := range l.events[firstAfter(l.events, at):] {
		if e.Instrument == id && e.Fault == nil {
			return e.At
		}
	}
	return time.Time{}
}

// ReadingsAfter returns the readings that are later than a time.
func (l *Log) ReadingsAfter(at time.Time) []*sensors.Reading {
	l.mu.RLock()
	defer l.mu.RUnlock()
	var readings []*sensors.Reading
	for _, e := range l.events[firstAfter(l.events, at):] {
		if e.IsReading() && e.Reading != nil {
			readings = append(readings, e.Reading)
		}
	}
	return readings
}

// merge puts events in their places. Of two readings for one instrument and time, the later to come
// counts, unless it is only being read back.
func (l *Log) merge(news []*Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	from := firstAfter(l.events, slices.MinFunc(news, compareEvents).At.Add(-1))
	tail := slices.Concat(l.events[from:], news)
	slices.SortStableFunc(tail, compareEvents)
	l.events = l.events[:from]
	for _, e := range tail {
		last := len(l.events) - 1
		sameSlot := last >= 0 && e.IsReading() && compareEvents(l.events[last], e) == 0
		switch {
		case !sameSlot:
			l.events = append(l.events, e)
		case e.Origin == instrument.Fresh || e.Corrects:
			e.flag = l.events[last].flag
			e.Corrects = e.Corrects || l.events[last].Corrects
			l.events[last] = e
		}
	}
}

// dropUntil lets go of the events up to a time. newestReading is the newest among them.
func (l *Log) dropUntil(at, newestReading time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.events = slices.Clone(l.events[firstAfter(l.events, at):])
	l.heldAfter = later(l.heldAfter, newestReading)
}

// Reset empties it, for a timeline that begins from a saved state with readings up to some time.
func (l *Log) Reset(newestReading time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.events = nil
	l.heldAfter = newestReading
}
