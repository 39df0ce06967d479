// Package alarm keeps one alarm for each cause and source, with the life cycle of ISA-18.2.
//
// A [Register] is a pure state machine. It is given the [Evidence] of one instant after another,
// and the releases and edits that people make.
//
//   - causes.go lists every cause.
//   - raise.go raises alarms.
//   - clear.go has every way in which an alarm can clear. No other code removes one.
package alarm

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Key names what an alarm is about: its cause, and the analysis or the sensor that shows it.
type Key struct {
	Cause  v1alpha1.Cause
	Source string
}

// Alarm is one cause and source at one state. A source that is Critical has an alarm for Warning
// as well, since each of the two clears by its own threshold.
type Alarm struct {
	Key
	State v1alpha1.State
	// Since is when it was raised, by the readings' own times.
	Since time.Time
	// ID and Announced are set once people have been told of it. Announced is by the program's clock.
	ID        string
	Announced time.Time
	// Definition numbers the definition of the instruments that was in force when it was raised.
	// That one and every later one must agree before it clears.
	Definition int
	// Latches stand for earlier definitions that are no longer known. Only a release lifts one.
	Latches []Latch
	// Reinstated says that it is active only because it was on record: the readings, judged again, did not raise it.
	Reinstated bool

	// Phase is how the readings stand, under the definition that is worst for it.
	Phase Phase
	// Undecided says that the last readings could not be judged for it, so that Phase is of earlier ones.
	Undecided bool
	// Obstacle is why readings that are past the margin are no evidence, if they are not.
	Obstacle Obstacle
	// Hold is set while the evidence lasts.
	Hold Hold

	// First, Worst and Latest are what its source showed when it was raised, at its worst, and last.
	First, Worst, Latest Detail
}

// Is says that two alarms have the same cause, source and state.
func (a *Alarm) Is(other *Alarm) bool { return a.Key == other.Key && a.State == other.State }

// Phase is how the readings stand against an alarm's threshold.
type Phase int8

// The phases, from worst to best.
const (
	// Shown readings would raise the alarm.
	Shown Phase = iota
	// WithinMargin readings would not raise it, and are too near to clear it.
	WithinMargin
	// PastMargin readings can clear it.
	PastMargin
)

// Obstacle is something that keeps readings from being evidence. Its zero value is none.
type Obstacle struct {
	Kind ObstacleKind
	// Instrument names the one that has failed.
	Instrument string
	// Former says that it stands under an earlier definition of the instruments, and not under the present one.
	Former bool
}

// ObstacleKind sorts obstacles.
type ObstacleKind int8

// The kinds of obstacle.
const (
	NoObstacle ObstacleKind = iota
	// FailedInstrument is one that is silent, suspect or removed.
	FailedInstrument
	// NoResult is an analysis that failed, or a spec that makes no sense.
	NoResult
	// StillShown is an earlier definition of the instruments under which the readings are not past the margin.
	StillShown
	// Latched alarms wait for a release.
	Latched
)

// Hold is the wait between the first evidence and the clearing. Its zero value is no wait.
type Hold struct {
	Since time.Time
	// Ends is when the alarm clears, unless an instrument goes stale first, which is at FreshUntil.
	Ends, FreshUntil time.Time
	// Sensor names the one whose reading began it.
	Sensor string
}

// Running says that the wait has begun.
func (h *Hold) Running() bool { return !h.Since.IsZero() }

// Latch is an edit of an instrument that an alarm must outlast.
type Latch struct {
	Sensor, Reason, Message string
	Since                   time.Time
}

// Register holds the active alarms. What it points to is replaced and never changed, so a copy goes on by itself.
type Register struct {
	active []Alarm
}

// Active returns the alarms, in the order of their raising. They must not be changed.
func (r *Register) Active() []Alarm { return r.active }

// Has says that an alarm of the same cause, source and state is active.
func (r *Register) Has(a *Alarm) bool { return r.index(a) >= 0 }

func (r *Register) index(a *Alarm) int {
	return slices.IndexFunc(r.active, func(own Alarm) bool { return own.Is(a) })
}

// State returns that of the worst alarm, or Stable if there is none.
func (r *Register) State() v1alpha1.State { return Worst(r.active) }

// Worst returns the state of the worst of some alarms, or Stable if there are none.
func Worst(alarms []Alarm) v1alpha1.State {
	worst := v1alpha1.Stable
	for i := range alarms {
		if alarms[i].State.Rank() > worst.Rank() {
			worst = alarms[i].State
		}
	}
	return worst
}

// Step takes in the evidence of the next instant, and returns the alarms that cleared.
func (r *Register) Step(e *Evidence) []Cleared {
	cleared := r.clearByEvidence(e) // a hold may have ended since the last instant
	r.Observe(e)
	return append(cleared, r.clearByEvidence(e)...)
}

// Observe raises what some evidence shows, and weighs it for each alarm. It clears nothing.
func (r *Register) Observe(e *Evidence) {
	r.active = slices.Clone(r.active)
	r.raise(e)
	r.weigh(e)
}
