package timeline

import (
	"cmp"
	"sort"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// Event is one dated thing on a timeline.
type Event struct {
	At         time.Time
	Instrument instrument.ID
	// Reading is nil where a correction voids one. A fault has one if another calibration might make sense of it.
	Reading *sensors.Reading
	Origin  instrument.Origin
	// Lag is how long the reading took to arrive.
	Lag time.Duration
	// Corrects says that it takes the place of the reading that its instrument had for this time.
	Corrects bool
	// Fault is set for what came in place of a reading.
	Fault *Fault

	// record is set for the events that rewinding makes, and for a look.
	record *record
	// judged says that it has been judged, which left flag as its reading's stored flag.
	judged bool
	flag   string
	// wasSuspect says that it is judged again because late readings may explain it, so its flag may change.
	wasSuspect bool
}

// Fault is why an instrument gave no usable reading.
type Fault struct {
	Reason instrument.Reason
	Cause  string
	// Sure makes the instrument suspect at once, and not only after a run of faults.
	Sure bool
}

// record is something that is known from before, and not worked out from the events.
type record struct {
	instrument *instrument.State
	place      *groundwater.Place
	// drain is a release that drained the ground.
	drain     bool
	reinstate []alarm.Alarm
	repeat    *alarm.Cleared
	// look lets the instant raise alarms, whatever its readings.
	look bool
}

// rank orders the events of one instant: readings, then faults, then records.
func (e *Event) rank() int {
	switch {
	case e.record != nil && e.record.instrument == nil:
		return 3
	case e.record != nil:
		return 2
	case e.Fault != nil:
		return 1
	}
	return 0
}

// IsReading says that it is a reading, or a correction that voids one.
func (e *Event) IsReading() bool { return e.rank() == 0 }

func compareEvents(a, b *Event) int {
	if order := a.At.Compare(b.At); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.Instrument.Name, b.Instrument.Name), cmp.Compare(a.Instrument.Owner, b.Instrument.Owner))
}

// firstAfter returns the place of the first event that is later than a time.
func firstAfter(events []*Event, at time.Time) int {
	return sort.Search(len(events), func(i int) bool { return events[i].At.After(at) })
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// earlier takes zero for no time at all.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}
