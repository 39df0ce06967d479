package monitor

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/sensors"
)

// inbox takes things in as they arrive, and keeps them for the next advance. It knows what the
// timeline does not: when each came, and in what order.
type inbox struct {
	log timeline.Log

	// mu guards all that follows.
	mu sync.Mutex
	// stages has the revision of the timeline, and any later ones.
	stages   []*stage
	reader   *instrument.Reader
	channels map[string]*channel
	// waiting finds the events of readings that are not yet in the log.
	waiting map[slot]*timeline.Event
	// keep is about how many events stay in memory.
	keep int
	// offline says that there is no store.
	offline bool
	upload  upload
	// context is the stored readings that are wanted beside a late one.
	context wantedContext
}

// stage is a revision, with the events that came while it was the newest.
type stage struct {
	plan     *model.Plan
	releases []alarm.Release
	events   []*timeline.Event
}

type slot struct {
	sensor string
	at     int64
}

// channel is how one sensor's messages have been arriving.
type channel struct {
	snapshot.Delivery
	// last is its newest reading or nil, and lag how long after its time that came.
	last *sensors.Reading
	lag  time.Duration
	// clock is nil for a sensor whose times have given no trouble, as most have not.
	clock *clockTrouble
	// unread is what the store may hold for it that has not been judged, or nil.
	unread *unread
}

func (c *channel) newest() time.Time {
	if c.last == nil {
		return time.Time{}
	}
	return c.last.Time
}

const (
	// defaultKeep is how many events stay in memory unless the monitor is told otherwise, and
	// keepInUpload how many do while an upload is under way.
	defaultKeep, keepInUpload = 4096, 100_000
)

func (in *inbox) open(plan *model.Plan, saved *timeline.Saved, status *v1alpha1.SlopeStatus) {
	in.waiting = map[slot]*timeline.Event{}
	in.keep = defaultKeep
	in.log.Reset(saved.NewestReading())
	in.Configure(plan)
	for name, c := range in.channels {
		known := model.SensorNamed(status, name)
		c.Delivery = snapshot.Delivery{Late: known.Late, Refused: known.Refused, LastRefusal: known.LastRefusal}
		if known.LastRefusalTime != nil {
			c.LastRefusalAt = known.LastRefusalTime.Time
		}
		if state, watched := saved.Present.States[name]; watched {
			c.last = state.Last()
			c.lag = state.Lag
			c.unread = unreadAfter(&state)
		}
	}
	for i := range plan.Sensors {
		state := saved.Present.States[plan.Sensors[i].Name]
		// A barometer that has failed still corrects by its last valid reading.
		for _, r := range []*sensors.Reading{state.Good, state.Latest} {
			if r != nil && r.Calibration == plan.Instrument(i).Calibration {
				in.reader.Note(r)
			}
		}
	}
}

// Keep sets about how many readings stay in memory.
func (in *inbox) Keep(readings int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.keep = readings
}

// Configure sets the revision by which samples are read from now on.
func (in *inbox) Configure(plan *model.Plan) {
	in.mu.Lock()
	defer in.mu.Unlock()
	before := in.channels
	in.channels = make(map[string]*channel, len(plan.Sensors))
	for _, sensor := range plan.Sensors {
		in.channels[sensor.Name] = cmp.Or(before[sensor.Name], &channel{unread: &unread{wantsHistory: true}})
	}
	in.stages = append(in.stages, &stage{plan: plan})
	in.reader = instrument.NewReader(plan.Sensors, in.reader)
	in.reader.KeepAir = payload.MaxRecords
}

// Release takes a release that is not in the spec.
func (in *inbox) Release(release alarm.Release) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.stages = append(in.stages, &stage{plan: in.newest().plan, releases: []alarm.Release{release}})
}

// newest returns the stage to which arrivals go.
func (in *inbox) newest() *stage { return in.stages[len(in.stages)-1] }

// beginNextStage moves on to the next revision, if there is one and nothing waits under this one.
func (in *inbox) beginNextStage() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.stages) == 1 || len(in.stages[0].events) > 0 {
		return false
	}
	in.stages = slices.Delete(in.stages, 0, 1)
	return true
}

func (in *inbox) revision(now time.Time) timeline.Revision {
	in.mu.Lock()
	defer in.mu.Unlock()
	return timeline.Revision{At: now, Plan: in.stages[0].plan, Releases: in.stages[0].releases}
}

// noteResumed takes the instruments' last readings, as a new revision has calibrated them.
func (in *inbox) noteResumed(readings []*sensors.Reading) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, r := range readings {
		if c := in.channels[r.Sensor]; c != nil && !r.Time.Before(c.newest()) {
			c.last = r
			in.reader.Note(r)
		}
	}
}

// emptyLog readies the log for the next timeline. That holds no readings, so a late one which waits
// for it needs its neighbours from the store.
func (in *inbox) emptyLog(newestReading time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.log.Reset(newestReading)
	for _, e := range in.stages[0].events {
		if e.IsReading() && e.Origin == instrument.Fresh {
			in.wantContext(e.Instrument.Name, e.At, e.At.Add(e.Lag))
		}
	}
}

// taken is how the inbox stood when its events were taken.
type taken struct {
	// deliveries follow the order of the sensors of the timeline's plan.
	deliveries []snapshot.Delivery
	// revisionWaits says that a later revision is yet to take over.
	revisionWaits bool
	// unread says that the store may hold readings that would change the present.
	unread bool
	// unreadSpan is the time around a restart from which it may hold others that have not been judged.
	unreadSpan timeline.Span
	// uploadEnds is when an upload of old readings counts as over, and contextDue when the wait for
	// a late reading's neighbours is given up. Each is zero if there is none.
	uploadEnds, contextDue time.Time
	keep                   int
}

// take moves the events of the oldest stage to its timeline.
func (in *inbox) take(to *timeline.Timeline, now time.Time) taken {
	in.mu.Lock()
	defer in.mu.Unlock()
	oldest := in.stages[0]
	for _, e := range oldest.events {
		if key := slotOf(e); in.waiting[key] == e {
			delete(in.waiting, key)
		}
	}
	if len(in.waiting) == 0 && len(oldest.events) > defaultKeep {
		in.waiting = map[slot]*timeline.Event{} // a map never shrinks
	}
	to.Add(oldest.events...)
	oldest.events = nil
	to.Add(in.backdatedClocks(oldest.plan, now)...)

	t := taken{revisionWaits: len(in.stages) > 1, uploadEnds: in.upload.ends(now), contextDue: in.contextDue(now), keep: in.keep}
	if in.upload.isRecent(now) {
		t.keep = keepInUpload
	}
	t.deliveries = make([]snapshot.Delivery, len(oldest.plan.Sensors))
	for i := range oldest.plan.Sensors {
		if c := in.channels[oldest.plan.Sensors[i].Name]; c != nil {
			t.deliveries[i] = c.Delivery
			counts := !in.offline && oldest.plan.Bears(i)
			t.unread = t.unread || counts && c.unread.couldChangePresent()
			if counts {
				c.unread.widen(&t.unreadSpan)
			}
		}
	}
	return t
}

func slotOf(e *timeline.Event) slot { return slot{sensor: e.Instrument.Name, at: e.At.UnixMicro()} }

// push adds an event under the newest revision.
func (in *inbox) push(e *timeline.Event) {
	in.newest().events = append(in.newest().events, e)
	if e.IsReading() {
		in.waiting[slotOf(e)] = e
	}
}

// held returns the event of a sensor's reading for some time, if that is still in memory.
func (in *inbox) held(sensor string, at time.Time) *timeline.Event {
	if e := in.waiting[slot{sensor: sensor, at: at.UnixMicro()}]; e != nil {
		return e
	}
	return in.log.Find(in.newest().plan.InstrumentID(sensor), at)
}

// known is like held, and also finds a sensor's newest reading when nothing else of it is in memory.
func (in *inbox) known(sensor string, at time.Time) *sensors.Reading {
	if e := in.held(sensor, at); e != nil {
		return e.Reading
	}
	if c := in.channels[sensor]; at.Equal(c.newest()) {
		return c.last
	}
	return nil
}

// upload is a run of old readings. It is over when it has paused for uploadPause, and is waited for
// no longer than uploadWait at a time.
type upload struct {
	began, last time.Time
}

const uploadPause, uploadWait = 2 * time.Second, 30 * time.Second

func (u *upload) note(now time.Time) {
	if now.Sub(u.last) > uploadPause {
		u.began = now
	}
	u.last = now
}

// ends returns when the upload that is under way counts as over, or zero.
func (u *upload) ends(now time.Time) time.Time {
	pauseEnds := u.last.Add(uploadPause)
	if ends := earliest(pauseEnds, u.began.Add(uploadWait)); now.Before(ends) {
		return ends
	}
	if now.Before(pauseEnds) { // it has had its time, and gets as much again
		u.began = now
	}
	return time.Time{}
}

func (u *upload) isRecent(now time.Time) bool { return now.Sub(u.last) < time.Minute }
