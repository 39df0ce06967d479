package assess

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// released is what the releases of one edit did.
type released struct {
	// text says who, and why. It is empty if there was no release.
	text string
	// ends is the time up to which the dangers that had begun may end with no hold, or zero.
	ends time.Time
}

// release lets each release that is new act, once. None ends what began after it was given, so an
// old manifest that is applied again releases nothing.
func (e *editor) release(m *editMemory) (out released) {
	done := m.Releases
	m.Releases = nil
	for _, r := range e.Spec.Releases {
		sum := fnv.New32a()
		fmt.Fprintln(sum, r.By, r.Note, r.Sensor, r.Time.Unix())
		if m.Releases = append(m.Releases, sum.Sum32()); slices.Contains(done, sum.Sum32()) {
			continue
		}
		given := r.Time.Add(sensors.MaxClockSkew) // by a clock that is not ours
		if e.releaseSensors(string(r.Sensor), given) {
			out.ends = latest(out.ends, given)
		}
		out.text, e.changed = fmt.Sprintf("released by %s (%s)", r.By, r.Note), true
	}
	return out
}

// releaseSensors acts on one sensor, or with no name on the danger. It says whether a danger may end
// at once. A sensor that is merely believed again leaves that to its readings.
func (e *editor) releaseSensors(name string, given time.Time) (ends bool) {
	covers := func(sensor string, since time.Time) bool {
		return (name == "" || name == sensor) && !since.After(given)
	}
	before := len(e.Latches)
	e.Latches = slices.DeleteFunc(slices.Clone(e.Latches), func(l latch) bool { return covers(l.Sensor, l.Since) })
	ends = name == "" || len(e.Latches) < before
	inDanger := e.Levels[0].Held && !e.Levels[0].From.After(given) && (!e.Levels[1].Held || !e.Levels[1].From.After(given))
	for i := range e.tracks {
		t, sensor := &e.tracks[i], &e.Sensors[i]
		if name == "" && inDanger {
			t.dryOut(e.Plan, i)
		}
		if t.Doubt != nil && name != "" && covers(sensor.Name, t.Doubt.Since) {
			t.believeAgain(e.Plan, i)
			continue
		}
		// What a sensor last read before it failed is no evidence against a person who has been to look.
		if failed := t.failedAt(sensor); inDanger && e.bears(i) && t.Good != nil && (t.Doubt != nil || !failed.After(e.now)) && covers(sensor.Name, failed) {
			t.waive(e.Plan, i)
			ends = true
		} else if moves := t.Moves; moves.alarms() && inDanger && covers(sensor.Name, moves.Episode.Holds[moves.Episode.Level()-1].Since) {
			moves.Motion.Leap, ends = nil, true
			moves.Episode.Release(moves.Motion, e.rules)
			moves.judge(e.Plan, i, t.Good)
		}
	}
	return ends
}

func (f *follower) alarms() bool { return f != nil && f.Episode.Level() > movement.Calm }

func (t *track) waive(p *Plan, i int) {
	if t.Waived = true; t.Moves != nil {
		t.Moves.Displacement = instrument.Displacement{Origin: t.Moves.Origin, Zones: t.Moves.Zones, Millimetres: t.Moves.Millimetres}
		t.Moves.judge(p, i, t.Good)
	}
}

// believeAgain ends a doubt. A sensor of movement begins its record anew.
func (t *track) believeAgain(p *Plan, i int) {
	if r := t.Release(); r != nil {
		if t.Waived = false; p.Sensors[i].Kind.Moves() {
			t.Refit()
			t.Moves = &follower{}
			t.Moves.judge(p, i, r)
		}
	}
}

// failedAt returns when a sensor became suspect, or else when it goes stale.
func (t *track) failedAt(sensor *sensors.Sensor) time.Time {
	if t.Doubt != nil {
		return t.Doubt.Since
	}
	return cmp.Or(t.Good, &sensors.Reading{}).Time.Add(sensor.StaleAfter)
}

// waiveHold ends at once each danger that an edit has done away with: a release, or a change to the
// model that clears it. Neither can flap.
func (t *Timeline) waiveHold(ctx context.Context, now time.Time, v *Verdict) {
	s, m := t.head, &moment{at: now}
	if s.held() == v1alpha1.Stable || (t.teller.release.ends.IsZero() && !t.teller.remodelled) {
		return
	}
	s.describe(t.plan, m)
	g := t.grader.exact(ctx, &m.water, v).grade
	f := t.apply(ctx, m, g)
	for i, state := range slices.Backward(levelStates[:]) {
		l := &s.Levels[i]
		clears := f.cleared.Rank() < state.Rank()
		byWord := l.From.Before(t.teller.release.ends) && g.complete && f.danger.Rank() < state.Rank() && (clears || len(s.Latches) == 0)
		byModel := t.teller.remodelled && clears && !f.blind && l.ClearSince.IsZero()
		if l.Held && !byWord && !byModel {
			break
		}
		if l.Held {
			l.Witnesses, l.Waived = nil, true
			s.end(i, now)
		}
	}
	t.marks = []*state{s.clone()}
}
