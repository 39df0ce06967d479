package assess

import (
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// levelStates are the dangers, in the order of the levels.
var levelStates = [2]v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}

// dangers is how Warning and Critical stand. Its JSON is stored in status, and its slices are
// replaced, never changed.
type dangers struct {
	Levels  [2]level `json:"levels,omitzero"`
	Latches []latch  `json:"latches,omitempty"`
}

// level is the last episode of one danger, by the readings' own times.
type level struct {
	Held bool      `json:"held,omitempty"`
	From time.Time `json:"from,omitzero"`
	// ClearSince is when the hold began, and Witnesses the sensors whose readings began it.
	ClearSince time.Time `json:"clearSince,omitzero"`
	Witnesses  []string  `json:"witnesses,omitempty"`
	Until      time.Time `json:"until,omitzero"`
	// Waived says that an edit or a release ended it, which no reading from before then undoes.
	Waived bool `json:"waived,omitempty"`

	// rose and fell name the sensors that began the danger and its hold. peak is its worst moment.
	rose, fell string
	peak       *moment
	cause      call
}

// episode is a danger that has ended.
type episode struct {
	index int
	level
}

// latch is something that only a release ends. It holds a State, or puts Water back.
type latch struct {
	Sensor  string         `json:"sensor"`
	Reason  string         `json:"reason"`
	Message string         `json:"message"`
	Since   time.Time      `json:"since"`
	State   v1alpha1.State `json:"state,omitempty"`
	// Water is the sensor's last before the edit. While it is in service, Lift is added to its head instead.
	Water *water  `json:"water,omitempty"`
	Lift  float64 `json:"lift,omitempty"`
}

func (d *dangers) held() v1alpha1.State {
	for i, l := range slices.Backward(d.Levels[:]) {
		if l.Held {
			return levelStates[i]
		}
	}
	return v1alpha1.Stable
}

// step takes in a moment, and adds to ended the dangers that it sees end. Worse begins at once, and
// better must last for the hold.
func (d *dangers) step(p *Plan, m, last *moment, find func() finding, ended []episode) []episode {
	ended = d.elapse(m.at, last.staleAt, p.hold, ended)
	for _, known := range m.known {
		d.merge(known)
	}
	d.latch(m.rapid...)
	f := find()
	for i := range d.Levels {
		switch l, state := &d.Levels[i], levelStates[i]; {
		case f.danger.Rank() >= state.Rank() && (l.Held || m.live):
			if !l.Held {
				*l = level{Held: true, From: m.at, rose: p.driver(last, m, 1)}
			}
			if l.ClearSince = (time.Time{}); l.peak == nil || f.cause.outranks(l.cause) && p.height(&m.water) >= p.height(&l.peak.water) {
				l.peak, l.cause = m, f.cause
			}
		case !l.Held:
		case f.blind || f.cleared.Rank() >= state.Rank():
			l.ClearSince = time.Time{}
		case l.ClearSince.IsZero():
			l.ClearSince, l.Witnesses, l.fell = latest(m.at, l.From), nil, p.driver(last, m, -1)
			for _, sensor := range m.read {
				if p.bears(sensor) {
					l.Witnesses = append(l.Witnesses, p.Sensors[sensor].Name)
				}
			}
		}
	}
	return d.elapse(m.at, m.staleAt, p.hold, ended)
}

// elapse lets time pass with no reading. A hold runs out, unless a sensor goes stale first.
func (d *dangers) elapse(until, staleAt time.Time, hold time.Duration, ended []episode) []episode {
	for i := range d.Levels {
		switch l, due := &d.Levels[i], d.Levels[i].ClearSince.Add(hold); {
		case !l.Held || l.ClearSince.IsZero():
		case !due.After(until) && (staleAt.IsZero() || due.Before(staleAt)):
			d.end(i, due)
			ended = append(ended, episode{i, *l})
		case !staleAt.IsZero() && staleAt.Before(until):
			l.ClearSince = time.Time{}
		}
	}
	return ended
}

func (d *dangers) end(i int, at time.Time) {
	d.Levels[i].Held, d.Levels[i].ClearSince, d.Levels[i].Until = false, time.Time{}, at
	if d.held() == v1alpha1.Stable {
		d.Latches = nil
	}
}

// merge takes in dangers that are on record. But for one that was waived, they can only add to those
// that the fold has found.
func (d *dangers) merge(known *dangers) {
	for i, k := range known.Levels {
		switch l := &d.Levels[i]; {
		case !l.Held && (k.Held || k.Until.After(l.Until)):
			*l = k
		case l.Held && k.Waived && !k.Held && l.From.Before(k.Until):
			*l = k
			d.end(i, k.Until)
		case k.Held && (k.ClearSince.IsZero() || !l.ClearSince.IsZero() && k.ClearSince.After(l.ClearSince)):
			l.ClearSince, l.Witnesses = k.ClearSince, k.Witnesses
		}
	}
	d.latch(known.Latches...)
}

func (d *dangers) latch(latches ...latch) {
	for _, l := range latches {
		if !slices.ContainsFunc(d.Latches, func(have latch) bool { return have.Sensor == l.Sensor && have.Reason == l.Reason }) {
			d.Latches = append(slices.Clip(d.Latches), l)
		}
	}
}

// driver names the sensor whose water moved most in the given direction between two moments.
func (p *Plan) driver(last, m *moment, direction float64) (name string) {
	most := 0.0
	for i, value := range m.water.values {
		if math.IsNaN(value) || !p.drivesWater(i) {
			continue
		}
		before := p.mounts[i].at.Y
		if last.water.values != nil && !math.IsNaN(last.water.values[i]) {
			before = p.Head(i, last.water.values[i])
		}
		moved := direction * (p.Head(i, value) - before)
		if p.Sensors[i].Kind == sensors.LevelGauge { // a pool can do harm or good either way
			moved = math.Abs(moved)
		}
		if moved > most {
			name, most = p.Sensors[i].Name, moved
		}
	}
	return name
}
