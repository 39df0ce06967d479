package assess

import (
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// oldestLate is how far behind its sensor's newest a reading can be and still be a late one. No
// logger holds a backlog so long, and a gateway that has lost its clock says 1970, 1980 or 2000.
const oldestLate = 366 * 24 * time.Hour

func (h *heard) checkAge(at time.Time) error {
	if !h.newest.IsZero() && h.newest.Sub(at) > oldestLate {
		return sensors.Refuse(sensors.BadTime, "its time, %s, is over a year before the newest reading's, so it is stored and not judged; check the clock", words.Clock(at))
	}
	return nil
}

// backdated is a run of messages that each held only readings older than the sensor's newest. They
// may be a backlog, which is no cause for doubt, or come from a clock that was set back.
type backdated struct {
	// paced counts those whose times kept pace with their arrivals, as a backlog's do not.
	count, paced int
	// at is the time of the last, step how far it was from the one before, and came when it arrived.
	at, came time.Time
	step     time.Duration
	// doubted is the count at the last doubt.
	doubted int
}

func (b *backdated) note(at, now time.Time) {
	b.step = at.Sub(b.at)
	if b.paced++; b.count > 0 && (b.step < 0 || b.step > 2*now.Sub(b.came)+uploadPause) {
		b.paced = 1
	}
	b.count, b.at, b.came = b.count+1, at, now
}

// A clock is doubted after pacedRun such messages, or after longRun of any pace that stop well short
// of the next reading, where a backlog would have closed the gap.
const pacedRun, longRun = 3, 10

// doubtClocks returns a fault for each sensor whose clock seems to have been set back.
func (in *inbox) doubtClocks(stage *stage, now time.Time) (faults []*event) {
	for i := range stage.plan.Sensors {
		h := in.heard[stage.plan.Sensors[i].Name]
		if h == nil || h.trouble == nil || h.trouble.behind.count == h.trouble.behind.doubted {
			continue
		}
		b := &h.trouble.behind
		if b.paced >= pacedRun || (b.count >= longRun && b.step > 0 && now.Sub(b.came) >= uploadPause && in.gapAfter(i, b.at) > 3*b.step) {
			b.doubted = b.count
			faults = append(faults, &event{at: b.came.UTC().Truncate(time.Microsecond), kind: aFault, sensor: i, live: true, detail: &detail{
				reason: instrument.Backdated, sure: true,
				cause: fmt.Sprintf("its last %d messages are dated before its reading of %s; was its clock set back?", b.count, words.Clock(h.newest)),
			}})
		}
	}
	return faults
}

// gapAfter returns how long after a time sensor i has its next reading, or 0 if that is not known.
func (in *inbox) gapAfter(i int, at time.Time) time.Duration {
	for _, e := range in.events[after(in.events, at):] {
		if e.sensor == i && (e.kind == aReading || e.kind == knownTrack) && (!at.Before(in.whole) || in.wanted.IsZero()) {
			return e.at.Sub(at)
		}
	}
	return 0
}
