// Package monitor watches one slope. It is a state machine with no I/O: readings, revisions of the
// spec, corrections and releases go in, and [Monitor.Advance] gives the snapshot that follows from them.
//
// A reading goes down through its packages, and nothing goes back up:
//
//	timeline     puts events in the order of their own times
//	instrument   calibrates a reading, and finds it valid or suspect
//	movement     finds velocity, acceleration and the time of failure
//	groundwater  holds the water, and what the ground remembers of it
//	stability    works out the factors of safety
//	alarm        raises and clears alarms
//	snapshot     makes the status and the alerts
//
// Package model translates the spec for them all.
package monitor

import (
	"context"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/store/checkpoint"
	"github.com/slopewatch/slopewatch/sensors"
)

// Monitor watches one slope. Live readings, batches, files and a restart's stored readings all go the same way.
//
// Advance, Hurry and Memory are for one goroutine at a time. The other methods may be called at any time.
type Monitor struct {
	inbox

	// timeline is nil until the first advance.
	timeline *timeline.Timeline
	// restored is the checkpoint that it began from. It is nil once there has been a snapshot.
	restored *checkpoint.Checkpoint
	// reported is the present of the last snapshot, and announced what people have been told.
	reported  *timeline.Present
	announced snapshot.Announcements
	// current says that the last snapshot was made in full from all the events taken so far.
	current bool
	hurry   bool
}

// New returns a monitor that carries on from a status, which may be zero. It expects to be given the
// stored readings that it [Monitor.Needs].
func New(plan *model.Plan, status *v1alpha1.SlopeStatus) *Monitor {
	return resume(plan, checkpoint.Decode(status, plan), status)
}

// NewOffline returns a monitor with no past, for readings that no store holds.
func NewOffline(plan *model.Plan) *Monitor {
	m := New(plan, &v1alpha1.SlopeStatus{})
	m.offline = true
	return m
}

func resume(plan *model.Plan, from checkpoint.Checkpoint, status *v1alpha1.SlopeStatus) *Monitor {
	m := &Monitor{restored: &from, announced: from.Announced}
	m.open(plan, &from.Saved, status)
	return m
}

// Result is the outcome of [Monitor.Advance].
type Result struct {
	// Plan is the revision that it is of.
	Plan *model.Plan
	snapshot.Snapshot
	// Checkpoint returns status.memory for this snapshot. It is a function, since few snapshots are stored.
	Checkpoint func() string
	// Deferred says that it would be too soon to say how things stand: old readings are still being
	// uploaded, or a search is needed first. Only Flags, Lows and RecheckAt are set.
	Deferred bool
	// Unsearched says that it was made in a hurry, and that a full advance is due.
	Unsearched bool
	// Lows have the time, state and factors of the wettest instants that came and went.
	Lows []v1alpha1.SlopeStatus
	// Flags are the readings that are now suspect, or no longer so.
	Flags []sensors.Reading
	// Evaluation has the surfaces of the present. It is nil if no search was needed.
	Evaluation *stability.Evaluation
}

// Hurry lets the next advance do without a search. It then raises the alarms that movement and the
// last critical surfaces prove, or is Deferred if there are none.
func (m *Monitor) Hurry() { m.hurry = true }

// Advance judges what has come, and says how the slope stands now. previous is the last status, or
// zero before the first. If ctx ends first, the monitor is of no further use.
func (m *Monitor) Advance(ctx context.Context, previous *v1alpha1.SlopeStatus, now time.Time) Result {
	now = now.UTC()
	hurry := m.hurry
	m.hurry = false
	revised := m.revise(ctx, now)
	taken := m.take(m.timeline, now)
	m.current = false

	// Each revision has its snapshot before the next takes over, so that an edit hides nothing that came before it.
	mustReport := revised || taken.revisionWaits
	isUploading := !taken.uploadEnds.IsZero()
	look := timeline.Look{Now: now, Announced: m.announced.Alarms}
	m.timeline.Incomplete = taken.unread || taken.revisionWaits
	m.timeline.Unread = taken.unreadSpan
	input := snapshot.Input{Now: now, Announced: m.announced, Previous: previous, Deliveries: taken.deliveries, Unread: taken.unread, WithholdPast: true}
	if hurry && !mustReport && !isUploading && m.timeline.CanPreview() {
		return m.preview(ctx, look, input)
	}

	var progress timeline.Progress
	m.timeline.Advance(ctx, &progress)
	input.Present = m.timeline.Present(ctx, look, &progress)
	result := Result{Plan: input.Plan, Flags: progress.Flags, Lows: statusesOf(progress.Lows), Evaluation: progress.Evaluation}
	// No upload holds up an alarm that has only just begun.
	if isUploading && !mustReport && !m.announced.Raises(input.Present, now.Add(-timeline.OnTime)) {
		result.Deferred = true
		result.RecheckAt = taken.uploadEnds
		return result
	}
	input.WithholdPast = !taken.contextDue.IsZero() && !taken.revisionWaits
	m.report(ctx, input, &result)
	m.current = !input.WithholdPast
	m.timeline.Reported(input.WithholdPast)
	m.timeline.Trim(taken.keep)
	result.RecheckAt = earliest(result.RecheckAt, taken.uploadEnds, taken.contextDue)
	if taken.revisionWaits {
		result.RecheckAt = now
	}
	return result
}

// revise begins a timeline: the first, or that of the next revision once the last has had its snapshot.
func (m *Monitor) revise(ctx context.Context, now time.Time) (revised bool) {
	if m.timeline != nil && (!m.current || !m.beginNextStage()) {
		return false
	}
	next := m.revision(now)
	saved := m.checkpoint().Saved
	if m.timeline != nil {
		m.emptyLog(saved.NewestReading())
	}
	m.timeline = timeline.Resume(ctx, &saved, next, &m.log)
	if next.Plan.Fault == nil {
		m.announced = m.announced.Renamed(next.Plan.Summary.RenamedSince(saved.Model))
	}
	m.noteResumed(m.timeline.LastReadings())
	return true
}

func (m *Monitor) preview(ctx context.Context, look timeline.Look, input snapshot.Input) Result {
	input.Present = m.timeline.Preview(ctx, look)
	result := Result{Plan: input.Plan, Unsearched: true}
	if !m.announced.Raises(input.Present, time.Time{}) {
		result.Deferred = true
		return result
	}
	m.report(ctx, input, &result)
	return result
}

func (m *Monitor) report(ctx context.Context, input snapshot.Input, result *Result) {
	result.Snapshot, m.announced = snapshot.Take(ctx, input)
	m.reported = input.Present
	m.restored = nil
	present, announced := m.reported, m.announced
	result.Checkpoint = sync.OnceValue(func() string {
		return checkpoint.Encode(&checkpoint.Checkpoint{Saved: present.Save(announced.Alarms), Announced: announced})
	})
}

// checkpoint is as of the last snapshot.
func (m *Monitor) checkpoint() *checkpoint.Checkpoint {
	if m.restored != nil {
		return m.restored
	}
	return &checkpoint.Checkpoint{Saved: m.reported.Save(m.announced.Alarms), Announced: m.announced}
}

// Memory returns status.memory, as of the last snapshot.
func (m *Monitor) Memory() string { return checkpoint.Encode(m.checkpoint()) }

func statusesOf(lows []timeline.Low) []v1alpha1.SlopeStatus {
	var statuses []v1alpha1.SlopeStatus
	for _, low := range lows {
		statuses = append(statuses, v1alpha1.SlopeStatus{
			AssessedTime: new(metav1.NewMicroTime(low.At)), State: low.State, FactorOfSafety: low.Result.Factor(), Analyses: low.Result.Analyses,
		})
	}
	return statuses
}

// earliest takes zero for no time at all.
func earliest(times ...time.Time) time.Time {
	var first time.Time
	for _, t := range times {
		if !t.IsZero() && (first.IsZero() || t.Before(first)) {
			first = t
		}
	}
	return first
}
