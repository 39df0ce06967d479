package monitor

import (
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// oldestLate is how far behind its sensor's newest a reading can be and still be a late one. No
// logger holds a backlog so long, and a gateway that has lost its clock says 1970, 1980 or 2000.
const oldestLate = 366 * 24 * time.Hour

func (c *channel) checkAge(at time.Time) error {
	if c.last != nil && c.newest().Sub(at) > oldestLate {
		return sensors.Refuse(sensors.BadTime, "its time, %s, is over a year before the newest reading's, so it is stored and not judged; check the clock", words.Clock(at))
	}
	return nil
}

// clockTrouble is what has gone wrong with one sensor's times since its last new reading.
type clockTrouble struct {
	// untimed counts the faults that had no usable time, and untimedAt is when the last was admitted.
	untimed   int
	untimedAt time.Time
	backdated backdated
}

func (c *channel) trouble() *clockTrouble {
	if c.clock == nil {
		c.clock = &clockTrouble{}
	}
	return c.clock
}

// admitsUntimed keeps a flood of untimed faults from filling the timeline. It admits the first few,
// and then one a minute, or one in four of those that need no run.
func (t *clockTrouble) admitsUntimed(fault *timeline.Fault, now time.Time) bool {
	const firstFew, everySure = 8, 4
	t.untimed++
	admits := t.untimed <= firstFew || fault.Sure && t.untimed%everySure == 0 || now.Sub(t.untimedAt) > time.Minute
	if admits {
		t.untimedAt = now
	}
	return admits
}

// backdated is a run of messages that each held only readings older than the sensor's newest. They
// may be a backlog, which is no fault, or come from a clock that was set back.
type backdated struct {
	// paced counts those whose times kept pace with their arrivals, as a backlog's do not.
	count, paced int
	// at is the time of the last, step how far that was from the one before, and arrived when it came.
	at, arrived time.Time
	step        time.Duration
	// reported is the count when the sensor was last made suspect.
	reported int
}

func (b *backdated) note(at, now time.Time) {
	b.step = at.Sub(b.at)
	b.paced++
	outOfPace := b.step < 0 || b.step > 2*now.Sub(b.arrived)+uploadPause
	if b.count > 0 && outOfPace {
		b.paced = 1
	}
	b.count++
	b.at, b.arrived = at, now
}

// A clock is suspect after pacedRun such messages, or after longRun of any pace that stop well short
// of the next reading, where a backlog would have closed the gap.
const pacedRun, longRun = 3, 10

// backdatedClocks returns a fault for each sensor whose clock seems to have been set back.
func (in *inbox) backdatedClocks(plan *model.Plan, now time.Time) []*timeline.Event {
	var faults []*timeline.Event
	for _, sensor := range plan.Sensors {
		c := in.channels[sensor.Name]
		if c == nil || c.clock == nil || c.clock.backdated.count == c.clock.backdated.reported {
			continue
		}
		run, id := &c.clock.backdated, plan.InstrumentID(sensor.Name)
		hasEnded := run.count >= longRun && run.step > 0 && now.Sub(run.arrived) >= uploadPause
		if run.paced < pacedRun && (!hasEnded || in.gapAfter(id, run.at) <= 3*run.step) {
			continue
		}
		run.reported = run.count
		cause := fmt.Sprintf("its last %d messages are dated before its reading of %s; was its clock set back?", run.count, words.Clock(c.newest()))
		faults = append(faults, &timeline.Event{
			At: run.arrived.UTC().Truncate(time.Microsecond), Instrument: id, Origin: instrument.Fresh,
			Fault: &timeline.Fault{Reason: instrument.Backdated, Cause: cause, Sure: true},
		})
	}
	return faults
}

// gapAfter returns how long after a time an instrument has its next reading, or 0 if that is not known.
func (in *inbox) gapAfter(id instrument.ID, at time.Time) time.Duration {
	next := in.log.Next(id, at)
	stillFetching := at.Before(in.log.HeldAfter()) && !in.context.from.IsZero()
	if next.IsZero() || stillFetching {
		return 0
	}
	return next.Sub(at)
}
