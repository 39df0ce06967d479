package checkpoint

import (
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// instrumentState is one instrument, in versions 1.1 and 2. A reading is stored as it is in the spool.
type instrumentState struct {
	Good         *sensors.Reading `json:"good,omitempty"`
	Latest       *sensors.Reading `json:"latest,omitempty"`
	Doubt        *doubt           `json:"doubt,omitempty"`
	Faults       int              `json:"faults,omitempty"`
	Refitting    bool             `json:"refitting,omitempty"`
	Released     time.Time        `json:"released,omitzero"`
	Habit        habit            `json:"habit,omitzero"`
	Displacement *displacement    `json:"moves,omitempty"`
	SetAside     bool             `json:"waived,omitempty"`
	Recalibrated time.Time        `json:"recalibrated,omitzero"`
	Lag          time.Duration    `json:"lag,omitempty"`
	// Version 1.1 lacks the rest.
	ReleasedAt time.Time  `json:"releasedAt,omitzero"`
	Archived   bool       `json:"archived,omitempty"`
	Withdrawn  withdrawal `json:"withdrawn,omitzero"`
}

type withdrawal struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
}

type displacement struct {
	Motion      motion          `json:"motion,omitzero"`
	Episode     movementEpisode `json:"episode,omitzero"`
	Origin      []float64       `json:"origin,omitempty"`
	Zones       []shearZone     `json:"zones,omitempty"`
	Millimetres float64         `json:"travel,omitempty"`
	Halted      bool            `json:"halted,omitempty"`
	// Record is as [instrument.Displacement.MarshalRecord] gives it. Version 1.1 has neither it nor its gain.
	Record []byte  `json:"record,omitempty"`
	Gain   float64 `json:"gain,omitempty"`
}

type shearZone struct{ Top, Bottom, Displacement float64 }

type doubt struct {
	Reason  instrument.Reason `json:"reason"`
	Message string            `json:"message"`
	Since   time.Time         `json:"since"`
	Last    time.Time         `json:"last"`
	Size    float64           `json:"size,omitempty"`
	Level   float64           `json:"level,omitempty"`
	Steps   int               `json:"steps,omitempty"`
	From    float64           `json:"from,omitempty"`
	FromAt  time.Time         `json:"fromAt,omitzero"`
	Broken  bool              `json:"broken,omitempty"`
}

type habit struct {
	Seen     int      `json:"seen,omitempty"`
	Step     float32  `json:"step,omitempty"`
	LastStep float32  `json:"lastStep,omitempty"`
	Quantum  float32  `json:"quantum,omitempty"`
	Digit    float32  `json:"digit,omitempty"`
	Turns    float32  `json:"turns,omitempty"`
	Rising   bool     `json:"rising,omitempty"`
	Changes  int      `json:"changes,omitempty"`
	Repeats  int      `json:"repeats,omitempty"`
	RunSince int64    `json:"runSince,omitempty"`
	Longest  int      `json:"longest,omitempty"`
	Fall     float32  `json:"fall,omitempty"`
	FallTook float32  `json:"fallTook,omitempty"`
	LastFall float32  `json:"lastFall,omitempty"`
	Peak     float32  `json:"peak,omitempty"`
	PeakAt   int64    `json:"peakAt,omitempty"`
	Depths   int      `json:"depths,omitempty"`
	Before   *float64 `json:"before,omitempty"`
	Landed   float32  `json:"landed,omitempty"`
	Aloft    int      `json:"aloft,omitempty"`
}

type motion struct {
	Velocity    float64           `json:"velocity,omitempty"`
	Error       float64           `json:"error,omitempty"`
	Unconfirmed bool              `json:"unconfirmed,omitempty"`
	Span        time.Duration     `json:"span,omitempty"`
	Interval    time.Duration     `json:"interval,omitempty"`
	Noise       float64           `json:"noise,omitempty"`
	Onset       time.Time         `json:"onset,omitzero"`
	Forecast    *forecast         `json:"forecast,omitempty"`
	Leap        *leap             `json:"leap,omitempty"`
	Backwards   bool              `json:"backwards,omitempty"`
	Unjudged    movement.Unjudged `json:"unjudged,omitempty"`
	Habit       movementHabit     `json:"habit,omitzero"`
}

type forecast struct {
	Time     time.Time `json:"time"`
	Earliest time.Time `json:"earliest"`
	Latest   time.Time `json:"latest"`
	Quality  float64   `json:"quality"`
}

type leap struct {
	Size     float64 `json:"size"`
	Velocity float64 `json:"velocity"`
	Stood    bool    `json:"stood,omitempty"`
	Settled  bool    `json:"settled,omitempty"`
	Familiar bool    `json:"familiar,omitempty"`
}

type movementHabit struct {
	Usual     float64       `json:"usual,omitempty"`
	Length    time.Duration `json:"length,omitempty"`
	Swing     float64       `json:"swing,omitempty"`
	Outlier   float64       `json:"outlier,omitempty"`
	OutlierAt time.Time     `json:"outlierAt,omitzero"`
}

type movementEpisode struct {
	Holds    [2]hold   `json:"holds,omitzero"`
	At       time.Time `json:"at,omitzero"`
	Fast     int       `json:"fast,omitempty"`
	Gained   float64   `json:"gained,omitempty"`
	Accepted float64   `json:"accepted,omitempty"`
}

type hold struct {
	Reason   movement.Reason `json:"reason,omitempty"`
	Since    time.Time       `json:"since,omitzero"`
	Noise    float64         `json:"noise,omitempty"`
	Velocity float64         `json:"velocity,omitempty"`
	Limit    float64         `json:"limit,omitempty"`
	Until    time.Time       `json:"until,omitzero"`
}

func instrumentStateOf(s *instrument.State, recordBudget int) instrumentState {
	out := instrumentState{
		Good: withoutProfile(s.Good), Latest: withoutProfile(s.Latest), Doubt: (*doubt)(s.Doubt),
		Faults: s.Faults, Refitting: s.Refitting, Released: s.Released, Habit: habit(s.Habit),
		SetAside: s.SetAside, Recalibrated: s.Recalibrated, Lag: s.Lag, ReleasedAt: s.ReleasedAt, Archived: s.Origin == instrument.Archived,
		Withdrawn: withdrawal(s.Withdrawn),
	}
	if d := s.Displacement; d != nil {
		out.Displacement = &displacement{
			Motion: motionOf(&d.Motion), Episode: episodeOf(&d.Episode), Origin: d.Origin, Millimetres: d.Millimetres,
			Zones:  convert(d.Zones, func(z sensors.ShearZone) shearZone { return shearZone(z) }),
			Record: d.MarshalRecord(recordBudget),
			Gain:   d.Gain,
			Halted: d.Halted,
		}
	}
	return out
}

// withoutProfile leaves out what can be longer than all the rest of a status. The record of
// displacement has all of it that the next reading is judged by.
func withoutProfile(r *sensors.Reading) *sensors.Reading {
	if r == nil || r.Profile == nil {
		return r
	}
	out := *r
	out.Profile = nil
	return &out
}

func (s *instrumentState) state() instrument.State {
	out := instrument.State{
		Track: instrument.Track{
			Good: s.Good, Latest: s.Latest, Doubt: (*instrument.Doubt)(s.Doubt),
			Faults: s.Faults, Refitting: s.Refitting, Released: s.Released, Habit: instrument.Habit(s.Habit),
		},
		SetAside: s.SetAside, Recalibrated: s.Recalibrated, Lag: s.Lag, ReleasedAt: s.ReleasedAt,
		Withdrawn: instrument.Withdrawal(s.Withdrawn),
	}
	if s.Archived {
		out.Origin = instrument.Archived
	}
	d := s.Displacement
	if d == nil {
		return out
	}
	out.Displacement = &instrument.Displacement{
		Motion: d.Motion.state(), Episode: d.Episode.episode(), Origin: d.Origin, Millimetres: d.Millimetres,
		Zones:  convert(d.Zones, func(z shearZone) sensors.ShearZone { return sensors.ShearZone(z) }),
		Gain:   d.Gain,
		Halted: d.Halted,
	}
	if out.Displacement.UnmarshalRecord(d.Record) != nil {
		_ = out.Displacement.UnmarshalRecord(nil) // with no record, the stored readings make a new one
	}
	if out.Displacement.Readings() == 0 && s.Good != nil && s.Good.Kind == sensors.Inclinometer {
		// Its next profile is measured from a new reference, so the step to it is not movement.
		out.Refitting = true
	}
	return out
}

func motionOf(s *movement.State) motion {
	return motion{
		Velocity: s.Velocity, Error: s.Error, Unconfirmed: s.Unconfirmed, Span: s.Span, Interval: s.Interval, Noise: s.Noise, Onset: s.Onset,
		Forecast: (*forecast)(s.Forecast), Leap: (*leap)(s.Leap), Backwards: s.Backwards, Unjudged: s.Unjudged, Habit: movementHabit(s.Habit),
	}
}

func (m *motion) state() movement.State {
	return movement.State{
		Velocity: m.Velocity, Error: m.Error, Unconfirmed: m.Unconfirmed, Span: m.Span, Interval: m.Interval, Noise: m.Noise, Onset: m.Onset,
		Forecast: (*movement.Forecast)(m.Forecast), Leap: (*movement.Leap)(m.Leap), Backwards: m.Backwards, Unjudged: m.Unjudged, Habit: movement.Habit(m.Habit),
	}
}

func episodeOf(e *movement.Episode) movementEpisode {
	return movementEpisode{Holds: [2]hold{hold(e.Holds[0]), hold(e.Holds[1])}, At: e.At, Fast: e.Fast, Gained: e.Gained, Accepted: e.Accepted}
}

func (e *movementEpisode) episode() movement.Episode {
	holds := [2]movement.Hold{movement.Hold(e.Holds[0]), movement.Hold(e.Holds[1])}
	return movement.Episode{Holds: holds, At: e.At, Fast: e.Fast, Gained: e.Gained, Accepted: e.Accepted}
}
