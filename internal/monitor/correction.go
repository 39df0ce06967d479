package monitor

import (
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/sensors"
)

// Correction is a named person's change to one reading.
type Correction struct {
	Instrument instrument.ID
	// Of is the time of the reading, and Made that of the correction.
	Of, Made time.Time
	// Reading takes its place. It is nil if the reading is void.
	Reading  *sensors.Reading
	By, Note string
}

// Correct judges the past again with one reading changed. The correction counts as its author's
// release of the alarms that were raised from that reading on, and that rest on its instrument.
func (in *inbox) Correct(c Correction) {
	in.mu.Lock()
	defer in.mu.Unlock()
	plan := in.newest().plan
	if plan.IndexOf(c.Instrument) < 0 {
		return
	}
	if channel := in.channels[c.Instrument.Name]; c.Reading != nil && c.Of.Equal(channel.newest()) {
		channel.last = c.Reading
	}
	in.wantContext(c.Instrument.Name, c.Of.Add(-time.Microsecond), c.Made)
	in.push(&timeline.Event{At: c.Of, Instrument: c.Instrument, Reading: c.Reading, Origin: instrument.Fresh, Corrects: true})
	release := alarm.Release{By: c.By, Note: c.Note, Given: c.Made, Sensor: c.Instrument.Name, Corrects: c.Of}
	in.stages = append(in.stages, &stage{plan: plan, releases: []alarm.Release{release}})
}
