// Package instrument decides whether a reading is believed: good, suspect or refused, with a cause.
//
// Its tests follow those of QARTOD (US IOOS): range, rate of change, flat line and neighbours. Their
// limits come from the ground at the sensor and from the sensor's own history, so a user sets nothing.
package instrument

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// Reason sorts doubts. It is the flag with which a suspect reading is stored.
type Reason string

// The reasons for doubt.
const (
	SuddenFall Reason = "SuddenFall"
	Leap       Reason = "Leap"
	Partial    Reason = "Partial"
	Impossible Reason = "Impossible"
	Stuck      Reason = "Stuck"
	Unusable   Reason = "Unusable"
	Backdated  Reason = "Backdated"
	// Unresponsive is found by the forecast, which knows what rain should do.
	Unresponsive Reason = "Unresponsive"
)

// Doubt is why a sensor is not believed. It is replaced, never changed, so copies of a track share it.
type Doubt struct {
	Reason  Reason `json:"reason"`
	Message string `json:"message"`
	// Since and Last are the times of the first reading that was not believed, and of the latest.
	Since time.Time `json:"since"`
	Last  time.Time `json:"last"`

	// Of a sudden fall: its Size, the Level last read, and how many Steps since have told the same
	// story, in metres of water or millimetres of travel. Of a sensor of movement that is stuck: Size is
	// how far it may stray and still be so, and Steps how many readings in a row have gone over half as far.
	Size  float64 `json:"size,omitempty"`
	Level float64 `json:"level,omitempty"`
	Steps int     `json:"steps,omitempty"`
	// From is the level from which a sensor of movement has advanced since FromAt, or which one of
	// water must pass to be believed.
	From   float64   `json:"from,omitempty"`
	FromAt time.Time `json:"fromAt,omitzero"`
	// Broken says that the fall has the mark of a fault, so that no neighbour can bear it out.
	Broken bool `json:"broken,omitempty"`
}

// Track is what is known of one sensor's readings so far. It is a plain value, and its JSON is
// stored in status.
type Track struct {
	// Good is the last reading that was believed. Latest is a later one, with its raw value, that was not.
	Good   *sensors.Reading `json:"good,omitempty"`
	Latest *sensors.Reading `json:"latest,omitempty"`
	Doubt  *Doubt           `json:"doubt,omitempty"`
	// Faults counts the unusable readings since the last usable one.
	Faults int `json:"faults,omitempty"`
	// Refitting is set from a [Track.Refit] until the next reading.
	Refitting bool `json:"refitting,omitempty"`
	// Released is the time of the last reading that was believed on a person's word.
	Released time.Time `json:"released,omitzero"`
	Habit    Habit     `json:"habit,omitzero"`
}

// faultsInARow is how many unusable readings make a run. Loggers miss one or two for no reason.
const faultsInARow = 3

// Fault notes something that was sent in place of a reading. With sure set it needs no run.
func (t *Track) Fault(at time.Time, reason Reason, cause string, sure bool) {
	t.Faults++
	switch {
	case t.Doubt != nil:
		t.prolong(at)
	case sure:
		t.Doubt = &Doubt{Reason: reason, Message: cause, Since: at, Last: at}
	case t.Faults >= faultsInARow:
		t.Doubt = &Doubt{Reason: reason, Message: fmt.Sprintf("%d readings in a row could not be used, the last because %s", t.Faults, cause), Since: at, Last: at}
	}
}

// Judge takes the next reading of a sensor that has no test but its range.
func (t *Track) Judge(r *sensors.Reading) (believed bool) { return !t.begin(r) && t.believe(r) }

// begin readies the track for a usable reading, and says whether that is already known to be
// suspect. A track that was resumed can be ahead of its readings.
func (t *Track) begin(r *sensors.Reading) (suspect bool) {
	if t.Good == nil && t.Doubt == nil && r.Suspect != "" {
		t.doubt(r, Doubt{Reason: Reason(r.Suspect), Message: "its stored readings were not believed", Broken: true, Level: math.MaxFloat32})
		return true
	}
	switch d := t.Doubt; {
	case d == nil:
	case d.Reason == Unusable || d.Reason == Backdated || r.Time.Before(d.Since):
		t.Doubt = nil
	case t.Latest != nil && !r.Time.After(t.Latest.Time):
		return true
	}
	t.Faults = 0
	return false
}

func (t *Track) believe(r *sensors.Reading) bool {
	t.Good, t.Latest, t.Doubt = r, nil, nil
	return true
}

// doubt begins one, or with the same reason carries it on.
func (t *Track) doubt(r *sensors.Reading, d Doubt) bool {
	if d.Since, d.Last = r.Time, r.Time; t.Doubt != nil && t.Doubt.Reason == d.Reason {
		d.Since, d.Message = t.Doubt.Since, t.Doubt.Message
	}
	t.Latest, t.Doubt = r, &d
	return false
}

func (t *Track) prolong(until time.Time) {
	d := *t.Doubt
	d.Last, t.Doubt = until, &d
}

// Release ends a doubt on a person's word. It returns the reading that is now believed, if any.
func (t *Track) Release() *sensors.Reading {
	r, reason := t.Latest, t.Doubt.Reason
	if reason == Unresponsive {
		t.Released = t.Doubt.Last
	}
	t.Doubt, t.Faults = nil, 0
	if r == nil || r.RawOnly || reason == Unusable || reason == Backdated {
		return nil
	}
	t.Habit.endRun(r.Time)
	t.Habit.Before, t.Habit.Peak, t.Habit.Depths, t.Released = nil, 0, 0, r.Time
	t.believe(r)
	return r
}

// Last returns the newest reading that has a raw value, believed or not, or nil.
func (t *Track) Last() *sensors.Reading { return cmp.Or(t.Latest, t.Good) }

// Raw returns a reading's value as it was sent.
func Raw(r *sensors.Reading) float64 { return *cmp.Or(r.Raw, &r.Value) }

func show(r *sensors.Reading) string {
	if r.Axes != nil {
		return fmt.Sprintf("%.10g %s", r.Axes, r.Unit)
	}
	return fmt.Sprintf("%.5g %s", r.Value, r.Unit)
}
