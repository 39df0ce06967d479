package instrument

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Travel is what a sensor of movement shows, in millimetres.
type Travel struct {
	// Was is at its last good reading, and Now at the one to be judged.
	Was, Now float64
	Noise    float64
	// Footing is the level to which it may fall back from an outlier.
	Footing float64
	// Moving says that its movement calls for a Warning or worse, and Failing for Critical.
	Moving, Failing bool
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

// Refit says that the sensor has been set again, so that its next reading is no step from its last.
func (t *Track) Refit() { t.Doubt, t.Latest, t.Habit, t.Refitting = nil, nil, Habit{}, true }

// stepOf doubts a jump that may be a snapped wire: to exactly 0, or backwards on moving ground. The rules
// of movement sort out other jumps, but for one forward onto 0, which only a reset makes.
func (t *Track) stepOf(travel Travel, r *sensors.Reading) Step {
	moved, large := travel.Now-travel.Was, jump*travel.Noise
	switch {
	case zeroed(t.Good, r) && math.Abs(moved) > large/2 || r.Axes == nil && travel.Moving && travel.Now < travel.Footing-large:
		t.doubt(r, Doubt{Reason: SuddenFall, Size: -moved, Level: travel.Now, From: travel.Now, FromAt: r.Time, Message: fmt.Sprintf(
			"it jumped from %s to %s at %s, as if %s", show(t.Good), show(r), words.Clock(r.Time),
			map[bool]string{true: "its wire had snapped or it had been reset", false: "it had failed or been reset"}[r.Kind == sensors.Extensometer])})
		return Withheld
	case r.Kind == sensors.Extensometer && moved > large/2 && math.Abs(travel.Now) <= 2*travel.Noise:
		return Reset
	}
	return Moved
}

// zeroed says that a reading is exactly 0, or that an axis or a node has gone there from far away, as with no fix.
func zeroed(good, r *sensors.Reading) bool {
	for i := 0; good != nil && i < min(len(good.Axes), len(r.Axes)); i++ {
		if metres, _ := sensors.Convert(good.Axes[i], good.Unit, "m"); r.Axes[i] == 0 && math.Abs(metres) > 10 {
			return true
		}
	}
	for i := 0; good != nil && len(good.Profile) == len(r.Profile) && i+1 < len(r.Profile); i++ {
		change := r.Profile[i].A - r.Profile[i+1].A - good.Profile[i].A + good.Profile[i+1].A
		if mm, _ := sensors.Convert(change, r.Unit, "mm"); r.Profile[i].Tilt != nil && *r.Profile[i].Tilt == 0 && math.Abs(mm) > jump/2 {
			return true
		}
	}
	return Raw(r) == 0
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
	case zeroed(t.Good, r):
	case t.Good == nil || r.Axes != nil || !travel.Moving || leapt && travel.Now >= travel.Footing-large:
		return Moved
	case d.Steps >= recession && (slipped || travel.Now-d.From > max(large, travel.Velocity/2*r.Time.Sub(d.FromAt).Seconds())):
		return Refitted
	}
	t.doubt(r, d)
	return Withheld
}

// frozen withholds the same value sent again by a sensor that was running fast: a slide does not
// stop dead to the last digit, and a jammed wheel or a hung logger does. Nor does failing ground stop
// within the noise from one reading to the next, as a sensor at the end of its travel does.
func (t *Track) frozen(travel Travel, r *sensors.Reading) bool {
	h := &t.Habit
	same, stuck := Raw(r) == Raw(t.Good) && (travel.Now == travel.Was || r.Axes != nil), t.Doubt != nil && t.Doubt.Reason == Stuck
	running := travel.Moving && h.Changes >= recession && float64(min(h.Step, h.LastStep)) >= jump*h.resolution() && h.Turns < 0.5
	moved, due := math.Abs(travel.Now-travel.Was), travel.Velocity*r.Time.Sub(t.Good.Time).Seconds()
	atEndStop := r.Axes == nil && travel.Failing && moved < travel.Noise && due > max(jump*travel.Noise, 50*moved) && h.Changes >= recession
	if !atEndStop && (!same || !stuck && !running) {
		return false
	}
	if t.Latest != nil && !r.Time.After(t.Latest.Time) { // it was counted before a restart
		return true
	}
	t.Latest = r
	if h.Repeats++; t.Doubt != nil || h.Repeats >= faultsInARow {
		t.doubt(r, Doubt{Reason: Stuck, Message: fmt.Sprintf("it was moving, and has stood dead still at %s since %s; is it jammed, or at the end of its travel?", show(t.Good), words.Clock(t.Good.Time))})
	}
	return true
}
