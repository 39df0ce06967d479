package assess

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// Timeline holds one slope's readings in the order of their own times, and folds them into its
// verdict. Live readings, batches, files and a restart's stored readings all go the same way.
//
// Configure, Accept, Needs and Recall may be called at any time. Advance and Memory are for one
// goroutine at a time.
type Timeline struct {
	inbox

	// plan is that of the events. The inbox may already have a later one.
	plan *Plan
	// marks are states to fold again from when an event comes late, oldest first. The first stands
	// for all that is no longer held.
	marks []*state
	head  *state
	// dirty is the time from which the fold is out of date, if stale is set.
	dirty time.Time
	stale bool
	// ended are the dangers that the fold has seen end since the last verdict.
	ended  []episode
	grader grader
	pinned grader
	teller teller
	haste  haste
	// edits is what this plan and the earlier ones have left.
	edits editMemory
}

// NewTimeline carries on from the verdict in a status, which may be zero.
func NewTimeline(plan *Plan, status *v1alpha1.SlopeStatus, now time.Time) *Timeline {
	return resume(plan, plan.remember(status), status, now)
}

func resume(plan *Plan, m memory, status *v1alpha1.SlopeStatus, now time.Time) *Timeline {
	t := &Timeline{}
	t.open(plan, status)
	t.restore(plan, m, now)
	return t
}

// event is one thing on the timeline.
type event struct {
	at     time.Time
	kind   eventKind
	sensor int
	// live says that no earlier process has judged it. Only such an event can begin a danger.
	live bool
	// folded says that it has been through the fold, which left flag as its reading's stored flag.
	folded  bool
	flag    string
	reading *sensors.Reading
	*detail
}

// detail is what the rarer kinds of event have.
type detail struct {
	reason instrument.Reason
	cause  string
	sure   bool

	track   *track
	dangers *dangers
}

// eventKind also orders the events of one instant.
type eventKind int8

const (
	aReading eventKind = iota
	// oldHistory was imported long after its time. It teaches the rules of movement, and no more.
	oldHistory
	// aFault came in place of a reading.
	aFault
	// A knownTrack and knownDangers are what was worked out from readings that may no longer be held.
	knownTrack
	knownDangers
	// aLook judges the slope as it stands, after something other than a reading has changed.
	aLook
)

func inOrder(a, b *event) int {
	return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.kind, b.kind), cmp.Compare(a.sensor, b.sensor))
}

// after returns the place of the first event that is later than a time.
func after(events []*event, at time.Time) int {
	return sort.Search(len(events), func(i int) bool { return events[i].at.After(at) })
}

// insert puts events in their places. Of two readings for one sensor and time, a live one wins.
func (t *Timeline) insert(news ...*event) {
	if len(news) == 0 {
		return
	}
	first := slices.MinFunc(news, inOrder).at
	if base := t.marks[0]; !first.After(base.at) && !base.at.IsZero() {
		var seeds []*event
		t.marks[0], seeds = base.unfold(t.plan, t.edits.At)
		news, first, t.marks = append(seeds, news...), time.Time{}, t.marks[:1]
	}
	if !t.stale || first.Before(t.dirty) {
		t.dirty, t.stale = first, true
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	from := after(t.events, first.Add(-1))
	tail := append(slices.Clone(t.events[from:]), news...)
	slices.SortStableFunc(tail, inOrder)
	t.events = t.events[:from]
	for _, e := range tail {
		switch n := len(t.events) - 1; {
		case n < 0 || e.kind > oldHistory || inOrder(t.events[n], e) != 0:
			t.events = append(t.events, e)
		case e.live:
			e.flag, t.events[n] = t.events[n].flag, e
		}
	}
	for _, e := range news {
		if e.kind == aReading && t.unmerged[slot{e.reading.Sensor, e.at.UnixMicro()}] == e.reading {
			delete(t.unmerged, slot{e.reading.Sensor, e.at.UnixMicro()})
		}
	}
	if len(t.unmerged) == 0 && len(news) > defaultKeep { // a map never shrinks
		t.unmerged = map[slot]*sensors.Reading{}
	}
}

// momentsAtOnce is how many instants are graded together.
const momentsAtOnce = 256

// fold brings the head up to date, from the last mark that nothing has come before.
func (t *Timeline) fold(ctx context.Context, v *Verdict) {
	if !t.stale {
		return
	}
	if !t.head.at.Before(t.dirty) {
		for len(t.marks) > 1 && !t.marks[len(t.marks)-1].at.Before(t.dirty) {
			t.marks = t.marks[:len(t.marks)-1]
		}
		t.head = t.marks[len(t.marks)-1].clone()
		t.ended = slices.DeleteFunc(t.ended, func(e episode) bool { return e.Until.After(t.head.at) })
	}
	rest := t.events
	if !t.head.at.IsZero() {
		rest = rest[after(rest, t.head.at):]
	}
	for len(rest) > 0 && ctx.Err() == nil {
		var moments []*moment
		var before *state
		events := rest
		t.mark()
		if !t.haste.now.IsZero() && len(rest) <= momentsAtOnce && t.grader.known != nil {
			before = t.head.clone()
		}
		for len(rest) > 0 && len(moments) < momentsAtOnce {
			n := after(rest, rest[0].at)
			moments, rest = append(moments, t.head.read(t.plan, rest[:n], v)), rest[n:]
		}
		if before != nil && t.hasten(ctx, before, events, moments) {
			break
		}
		t.judge(ctx, moments, len(rest) == 0, v)
	}
	t.stale = false
}

// mark saves the head now and then, just before it moves on, so that a slope at rest holds no second copy of it.
// Marks lie ever further apart the older they are.
func (t *Timeline) mark() {
	since := func(s *state) int { return t.head.folded - s.folded }
	t.mu.Lock()
	apart := max(len(t.plan.Sensors), min(t.keep, max(16, 2*len(t.plan.Sensors))))
	t.mu.Unlock()
	if since(t.marks[len(t.marks)-1]) < apart {
		return
	}
	t.marks = append(t.marks, t.head.clone())
	for i := len(t.marks) - 3; i > 0; i-- {
		if gap := t.marks[i+1].folded - t.marks[i-1].folded; gap < since(t.marks[i+1])/2 {
			t.marks = slices.Delete(t.marks, i, i+1)
		}
	}
}

// mostEvents bounds a timeline while an upload is under way.
const mostEvents = 100_000

// trim lets go of the oldest events. They are stored, and asked for again if one comes among them.
func (t *Timeline) trim(now time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	keep := t.keep
	t.grader.keepLatest(max(2, keep/8))
	if now.Sub(t.lateAt) < time.Minute {
		keep = mostEvents
	}
	for len(t.marks) > 1 && t.head.folded-t.marks[1].folded >= keep {
		t.marks = slices.Delete(t.marks, 0, 1)
		t.events, t.whole = slices.Clone(t.events[after(t.events, t.marks[0].at):]), latest(t.whole, t.marks[0].newest())
	}
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// earliestOf takes zero for no time at all.
func earliestOf(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}
