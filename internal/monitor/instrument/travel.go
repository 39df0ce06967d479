package instrument

import (
	"fmt"
	"math"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Travel is what a sensor of movement shows, in millimetres.
type Travel struct {
	// Was is at its last good reading, and Now at the one to be judged.
	Was, Now float64
	// Distance is how far it has moved between the two, in any direction.
	Distance float64
	// Repeats says that the two have exactly the same values.
	Repeats bool
	// Zeroed says that the new one is exactly 0, or that an axis or a node has gone there from far away.
	Zeroed bool
	// Noise is the error of a reading, and Resolution the least change that one can show. That is set only with Repeats.
	Noise, Resolution float64
	// Footing is the level to which it may fall back from an outlier.
	Footing float64
	// Moving says that its velocity is near that of a Warning, or past it, and Failing that it is Critical.
	Moving, Failing bool
	// Halted says that the new reading stands where the sensor stopped dead during an alarm, and Halt describes that.
	Halted bool
	Halt   movement.Halt
	// Velocity is at its last good reading, in mm/s.
	Velocity float64
}

// Step says what a believed reading of movement adds to the record.
type Step int

// The kinds of step.
const (
	// Withheld readings are not believed, or not yet.
	Withheld Step = iota
	// Moved readings follow on from the last.
	Moved
	// Reset readings begin from a new zero, so the step to them is no movement.
	Reset
	// Refitted readings are a moving slope's first after a gap in which the sensor was set again.
	Refitted
)

// jump, as a multiple of the noise, is more than an instrument wanders by.
const jump = 10

// JudgeTravel takes the next reading of a sensor of movement.
func (t *Track) JudgeTravel(travel Travel, r *sensors.Reading) Step {
	if t.begin(r) {
		return Withheld
	}
	step := Moved
	switch {
	case t.Doubt != nil && t.Doubt.Reason == SuddenFall:
		step = t.afterJump(travel, r)
	case t.Good == nil || t.Refitting:
	case len(r.Profile) > 0 && 4*len(r.Profile) < 3*t.Habit.Depths:
		step = Withheld
		t.doubt(r, Doubt{Reason: Partial, Message: fmt.Sprintf("only %d of its %d depths have come since %s; a casing that has sheared stops a probe",
			len(r.Profile), t.Habit.Depths, words.Clock(r.Time))})
	case t.frozen(travel, r):
		step = Withheld
	default:
		step = t.stepOf(travel, r)
	}
	if step != Withheld {
		t.Habit.note(t.Good, r)
		t.Refitting = false
		t.believe(r)
	}
	return step
}

// Refit says that the sensor has been set again, so that its next reading is not tested against its last.
func (t *Track) Refit() { t.Doubt, t.Latest, t.Habit, t.Refitting = nil, nil, Habit{}, true }

// stepOf doubts a jump that may be a snapped wire: to exactly 0, or backwards on moving ground. The rules
// of movement sort out other jumps, but for one forward onto 0, which only a reset makes.
func (t *Track) stepOf(travel Travel, r *sensors.Reading) Step {
	moved, large := travel.Now-travel.Was, jump*travel.Noise
	jumpedToZero := travel.Zeroed && travel.Distance > large/2
	fellBack := travel.Now < travel.Footing-large
	switch {
	case jumpedToZero || r.Axes == nil && travel.Moving && fellBack:
		t.doubt(r, Doubt{Reason: SuddenFall, Size: -moved, Level: travel.Now, From: travel.Now, FromAt: r.Time, Message: fmt.Sprintf(
			"it jumped from %s to %s at %s, as if %s", show(t.Good), show(r), words.Clock(r.Time),
			map[bool]string{true: "its wire had snapped or it had been reset", false: "it had failed or been reset"}[r.Kind == sensors.Extensometer])})
		return Withheld
	case r.Kind == sensors.Extensometer && moved > large/2 && math.Abs(travel.Now) <= 2*travel.Noise:
		return Reset
	case travel.isNewBaseline(r):
		return Reset
	}
	return Moved
}

// isNewBaseline says that an inclinometer has lost all of its displacement at once, as when its logger
// is given a new baseline.
func (travel Travel) isNewBaseline(r *sensors.Reading) bool {
	large := jump * travel.Noise
	isRawTilt := len(r.Profile) > 0 && r.Profile[0].Tilt != nil
	return r.Kind == sensors.Inclinometer && !isRawTilt && travel.Now <= large/2 && travel.Now < travel.Footing-large
}

// slip, as a multiple of the noise, is a jump backwards too small to be a snapped wire.
const slip = 3 * jump

// afterJump ends the doubt when the sensor leaps back or shows life. On still ground any value is
// life. On moving ground it takes an advance at half the old pace, which a sensor that now reads in a
// larger unit never makes.
func (t *Track) afterJump(travel Travel, r *sensors.Reading) Step {
	d, large := *t.Doubt, jump*travel.Noise
	leapt, slipped := math.Abs(travel.Now-d.Level) > math.Abs(d.Size)/2, d.Size < slip*travel.Noise && d.Size < math.Abs(travel.Was)/2
	if d.Steps++; travel.Now == d.Level || (travel.Now < d.Level && !slipped) {
		d.Steps, d.From, d.FromAt = 0, travel.Now, r.Time
	}
	switch d.Level = travel.Now; {
	case travel.Zeroed:
	case !travel.Moving && travel.isNewBaseline(r):
		return Reset
	case t.Good == nil || r.Axes != nil || !travel.Moving || leapt && travel.Now >= travel.Footing-large:
		return Moved
	case d.Steps >= recession && (slipped || travel.Now-d.From > max(large, travel.Velocity/2*r.Time.Sub(d.FromAt).Seconds())):
		return Refitted
	}
	t.doubt(r, d)
	return Withheld
}

// frozen withholds the readings of a sensor that has jammed, or has met the end of its travel. A slide
// does not stop dead to the last digit, and a jammed wheel or a hung logger does. Nor does failing
// ground stop within the noise without slowing down first.
func (t *Track) frozen(travel Travel, r *sensors.Reading) bool {
	h := &t.Habit
	// band is how far it may stray and still be stuck.
	band := 0.0
	// strayed counts the readings in a row that have lain in the outer half of the band.
	strayed := 0
	wasStuck := t.Doubt != nil && t.Doubt.Reason == Stuck
	if wasStuck {
		band = t.Doubt.Size
	}
	if wasStuck && travel.Distance > band/2 {
		strayed = t.Doubt.Steps + 1
	}
	isAtEndStop := travel.isAtEndStop()
	if isAtEndStop {
		band = 2 * travel.Halt.Band
	}
	// Noise falls to both sides of a stop. Ground that has crept on keeps the sensor to one side.
	const creptOn = 5
	isAtTheStop := travel.Distance < band && strayed < creptOn
	staysStuck := wasStuck && (travel.Repeats || isAtTheStop)
	isCertain := staysStuck || isAtEndStop || travel.isJammed()
	// A sensor that changes by many digits at each reading shows a jam at once.
	changesByMuch := h.Changes >= recession && float64(min(h.Step, h.LastStep)) >= jump*h.resolution()
	wasRunning := travel.Moving && changesByMuch && h.Turns < 0.5
	stoppedAtOnce := travel.Repeats && wasRunning
	if !isCertain && !stoppedAtOnce {
		return false
	}
	if t.Latest != nil && !r.Time.After(t.Latest.Time) { // it was counted before a restart
		return true
	}
	t.Latest = r
	h.Repeats++
	if isCertain || t.Doubt != nil || h.Repeats >= faultsInARow {
		since := t.Good.Time
		if travel.Halted {
			since = travel.Halt.Since
		}
		doubt := stoppedDead(t.Good, since, band)
		doubt.Steps = strayed
		t.doubt(r, doubt)
	}
	return true
}

// stoppedDead is the doubt about a sensor that has stayed within a band of a reading, in millimetres.
func stoppedDead(at *sensors.Reading, since time.Time, band float64) Doubt {
	message := fmt.Sprintf("it was moving, and has stood dead still at %s since %s; is it jammed, or at the end of its travel?", show(at), words.Clock(since))
	return Doubt{Reason: Stuck, Message: message, Size: band}
}

// mayBeJammed says that the sensor has stopped dead, though not yet for long enough to be suspect.
// state is what its record makes of the reading.
func (travel Travel) mayBeJammed(state movement.State) bool {
	isFailing := travel.Halted && travel.Failing
	if !isFailing && !travel.stopsToTheDigit() {
		return false
	}
	halt := travel.Halt
	// A sensor that moves steadily takes two bands to cross the band.
	isOverdue := halt.Due > max(3*halt.Band, halt.LastStep/2)
	seemsToSlow := state.Unconfirmed || state.Velocity < halt.Velocity/2
	return isOverdue || seemsToSlow
}

// isAtEndStop says that a sensor on failing ground has stood within its noise while it was due to go far.
func (travel Travel) isAtEndStop() bool {
	// Ground that still creeps at a fiftieth of its velocity has slowed, not stopped.
	const slowed = 50
	halt := travel.Halt
	return travel.Failing && travel.Halted && halt.Due > max(jump*halt.Band, 2.5*halt.LastStep, slowed*halt.Creep)
}

// stopsToTheDigit says that the sensor has halted and repeats itself exactly, though it was moving by
// many digits a day. Ground that is slower than that may well rest on one digit.
func (travel Travel) stopsToTheDigit() bool {
	daily := travel.Halt.Velocity * (24 * time.Hour).Seconds()
	repeatsItself := travel.Repeats && travel.Halt.Exact
	return travel.Halted && repeatsItself && daily >= jump*travel.Resolution
}

// isJammed says that a sensor has repeated itself exactly while it was due to go far. A coarse sensor
// rests between its steps, so that is measured in steps too.
func (travel Travel) isJammed() bool {
	halt := travel.Halt
	return travel.stopsToTheDigit() && halt.Readings >= faultsInARow && halt.Due > jump*max(halt.Band, halt.LastStep)
}
