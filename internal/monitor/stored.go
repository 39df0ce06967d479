package monitor

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/sensors"
)

// The checkpoint is enough to judge the next reading, so no alarm waits for the store. The store
// adds three things: readings that came after the checkpoint or by an import, the history of a
// sensor that is new to the monitor, and the neighbours in time of a very late reading.

// unread is what the store may hold for one sensor that has not been judged.
type unread struct {
	// after is the time from which it may hold such readings. It is zero if nothing is known of the sensor.
	after time.Time
	// wantsHistory says that earlier readings are wanted too, to learn what the sensor is like.
	wantsHistory bool
	// importedFrom is the time of the oldest reading that an import may have added, or zero.
	importedFrom time.Time
	// supersededIn is how many more new readings make the stored ones of no account for the present.
	supersededIn int
	// liveFrom is the time of the first new reading. Those that loggers sent from then on have been judged.
	liveFrom time.Time
}

// readingsToRebuild is how many make a new record of displacement that can be judged.
const readingsToRebuild = 8

func unreadAfter(saved *instrument.State) *unread {
	u := &unread{after: timeline.Dawn, supersededIn: 1}
	if last := saved.Last(); last != nil {
		u.after = last.Time
	}
	if saved.Good != nil && saved.Displacement != nil && saved.Displacement.Readings() == 0 && !saved.Recalibrated.Equal(saved.Good.Time) {
		u.wantsHistory = true
		u.supersededIn = readingsToRebuild
	}
	return u
}

func (u *unread) couldChangePresent() bool { return u != nil && u.supersededIn > 0 }

func (u *unread) noteReading(r *sensors.Reading) {
	if u.couldChangePresent() {
		u.supersededIn--
		u.liveFrom = earliest(u.liveFrom, r.Time)
	}
}

// widen makes a span cover the time from the checkpoint's last reading to the first new one.
func (u *unread) widen(span *timeline.Span) {
	if u == nil || u.after.IsZero() || u.liveFrom.IsZero() {
		return
	}
	span.Cover(u.after, u.liveFrom)
}

// wasJudged says that a stored reading came before the checkpoint, or live since the restart.
func (u *unread) wasJudged(r *sensors.Reading) bool {
	cameLive := !u.liveFrom.IsZero() && !r.Time.Before(u.liveFrom) && !r.Imported
	return cameLive || !r.Time.After(u.after)
}

// wantedContext is a span of time from which the stored readings are wanted again.
type wantedContext struct {
	// from is zero if none are. asked is when they were first wanted.
	from, asked time.Time
	// late names the sensors whose readings came late.
	late []string
}

// contextWait is how long word of a past alarm waits for the other readings of its time.
const contextWait = 30 * time.Second

// wantContext asks for the neighbours of a reading, if those are no longer in memory.
func (in *inbox) wantContext(sensor string, at, now time.Time) {
	if in.offline || !at.Before(in.log.HeldAfter()) {
		return
	}
	if in.context.from.IsZero() {
		in.context.asked = now
	}
	in.context.from = earliest(in.context.from, at)
	if !slices.Contains(in.context.late, sensor) {
		in.context.late = append(in.context.late, sensor)
	}
}

func (in *inbox) contextDue(now time.Time) time.Time {
	if due := in.context.asked.Add(contextWait); !in.context.from.IsZero() && now.Before(due) {
		return due
	}
	return time.Time{}
}

// Imported says that the store has gained readings that did not come this way, or had some replaced.
// from is the time of the oldest, or zero if that is not known.
func (in *inbox) Imported(from time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if from.IsZero() {
		from = timeline.Dawn
	}
	for _, c := range in.channels {
		next := unread{after: timeline.Dawn, supersededIn: 1}
		if c.last != nil {
			next.after = c.newest()
		}
		if c.unread != nil {
			next = *c.unread
			next.supersededIn = max(1, next.supersededIn)
		}
		next.importedFrom = earliest(next.importedFrom, from)
		c.unread = &next // a new one, so that an answer which is on its way does not settle it
	}
}

// Query is a part of the stored record: the Newest readings after one time and up to another, of
// one sensor or, with no name, of each sensor of a kind.
type Query struct {
	Kind         sensors.Kind
	Sensor       string
	After, Until time.Time
	Newest       int
}

// Need is some queries whose answers are wanted together.
type Need struct {
	Queries []Query
	// settles are the sensors that it catches up on, and contextFrom how far back it fills in.
	settles     []*unread
	contextFrom time.Time
	// contextLate counts the late sensors that it has the history of.
	contextLate int
}

const (
	// mostRecalled bounds what one query reads back of a sensor. contextReadings is how many earlier
	// readings show what a sensor of water is like.
	mostRecalled, contextReadings = 5000, 8
	// readingsToAccelerate is how many show whether a sensor was accelerating along with a late one.
	readingsToAccelerate = 32
)

// historyOf returns how many readings teach what a kind of sensor is like.
func historyOf(kind sensors.Kind) int {
	switch {
	case kind == sensors.Inclinometer:
		return 200
	case kind.Moves():
		return 2000
	}
	return contextReadings
}

// add joins queries that can be one. Sensors that report together share a query, and one that lags
// far behind would make it long.
func (n *Need) add(q Query) {
	i := slices.IndexFunc(n.Queries, func(other Query) bool {
		alike := other.Kind == q.Kind && other.Newest == q.Newest && other.Until.Equal(q.Until)
		return alike && other.After.Sub(q.After).Abs() < time.Hour && !q.Kind.Moves()
	})
	if i < 0 {
		n.Queries = append(n.Queries, q)
		return
	}
	n.Queries[i].Sensor = ""
	n.Queries[i].After = earliest(n.Queries[i].After, q.After)
}

// addSpan asks for a sensor's readings from one time to another, and for some before them. Only a
// sensor whose own readings came late needs its whole history, which can be long.
func (n *Need) addSpan(sensor *sensors.Sensor, from, until time.Time, cameLate bool) {
	most := mostRecalled
	if sensor.Kind.Moves() {
		most = historyOf(sensor.Kind)
	}
	before := from.Add(-time.Microsecond)
	n.add(Query{Kind: sensor.Kind, Sensor: sensor.Name, After: before, Until: until, Newest: most})
	earlier := contextReadings
	switch {
	case cameLate:
		earlier = historyOf(sensor.Kind)
	case sensor.Kind.Moves():
		earlier = readingsToAccelerate
	}
	if from.After(timeline.Dawn) {
		n.add(Query{Kind: sensor.Kind, Sensor: sensor.Name, After: timeline.Dawn, Until: before, Newest: earlier})
	}
}

// Needs says what to read from the store and give to [Monitor.Recall], the most pressing first. The long
// history of a sensor of movement is a need of its own, so that each one that is met stays met.
func (in *inbox) Needs(now time.Time) []Need {
	in.mu.Lock()
	defer in.mu.Unlock()
	until := now.Add(sensors.MaxClockSkew)
	var together Need
	var histories []Need
	plan := in.newest().plan
	for i := range plan.Sensors {
		sensor := &plan.Sensors[i]
		if from := in.context.from; !from.IsZero() {
			together.contextFrom = from
			together.contextLate = len(in.context.late)
			together.addSpan(sensor, from, in.log.HeldAfter(), slices.Contains(in.context.late, sensor.Name))
		}
		u := in.channels[sensor.Name].unread
		if u == nil {
			continue
		}
		need := &together
		if u.wantsHistory && sensor.Kind.Moves() {
			histories = append(histories, Need{})
			need = &histories[len(histories)-1]
		}
		need.settles = append(need.settles, u)
		switch {
		case !u.importedFrom.IsZero():
			need.addSpan(sensor, earliest(u.importedFrom, u.after), until, u.wantsHistory)
		case u.wantsHistory:
			need.add(Query{Kind: sensor.Kind, Sensor: sensor.Name, After: timeline.Dawn, Until: until, Newest: historyOf(sensor.Kind)})
		default:
			// Its last reading is read again too, since an import may have replaced it.
			need.add(Query{Kind: sensor.Kind, Sensor: sensor.Name, After: u.after.Add(-time.Microsecond), Until: until, Newest: mostRecalled})
		}
	}
	if together.Queries == nil {
		return histories
	}
	return append([]Need{together}, histories...)
}

// Recall takes in stored readings. met is the need that they answer in full, or a zero one.
func (in *inbox) Recall(met Need, readings []sensors.Reading, now time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	slices.SortStableFunc(readings, func(a, b sensors.Reading) int { return a.Time.Compare(b.Time) })
	for _, r := range readings {
		in.recall(&r, &met, now)
	}
	for _, c := range in.channels {
		if slices.Contains(met.settles, c.unread) {
			c.unread = nil
		}
	}
	if met.contextFrom.IsZero() {
		return
	}
	if !in.context.from.Before(met.contextFrom) && len(in.context.late) == met.contextLate {
		in.log.Extend(met.contextFrom)
		in.context = wantedContext{}
	}
}

func (in *inbox) recall(r *sensors.Reading, met *Need, now time.Time) {
	plan := in.newest().plan
	i := plan.SensorIndex(r.Sensor)
	if i < 0 || r.Kind != plan.Sensors[i].Kind || r.Time.After(now.Add(sensors.MaxClockSkew)) {
		return
	}
	d, c := plan.Instrument(i), in.channels[r.Sensor]
	known := in.known(r.Sensor, r.Time)
	replaces := known != nil && r.Imported && !instrument.SameSample(known, r)
	// The checkpoint's last reading is needed again only where the past is being judged again.
	onlyCatchesUp := met.contextFrom.IsZero() && c.unread != nil && !c.unread.wantsHistory && c.unread.importedFrom.IsZero()
	if !replaces && (in.held(r.Sensor, r.Time) != nil || onlyCatchesUp && c.unread.wasJudged(r)) {
		return
	}
	e := &timeline.Event{At: r.Time, Instrument: d.ID, Reading: r, Origin: c.originOf(r, d.Sensor, known != nil, now), Corrects: replaces}
	if replaces {
		e.Origin = instrument.Fresh
	}
	if e.Origin == instrument.Fresh || r.Time.After(c.newest()) && c.last != nil {
		e.Lag = now.Sub(r.Time)
	}
	in.push(e)
	// The answer to an import has the neighbours of a new reading of water already.
	lacksContext := c.unread != nil && (replaces || r.Kind.Moves() || c.unread.importedFrom.IsZero())
	if e.Origin == instrument.Fresh && lacksContext {
		in.wantContext(r.Sensor, r.Time, now)
	}
	if !r.Time.Before(c.newest()) {
		c.last = r
	}
	if r.Calibration == 0 || r.Calibration == d.Calibration {
		in.reader.Note(r)
	}
}

// originOf says whether a stored reading is yet to be judged. isKnown says that the monitor has had it before.
func (c *channel) originOf(r *sensors.Reading, sensor *sensors.Sensor, isKnown bool, now time.Time) instrument.Origin {
	u := c.unread
	switch {
	case r.Imported && now.Sub(r.Time) >= sensor.StaleAfter:
		return instrument.Archived
	case u == nil || isKnown:
		return instrument.Recalled
	case r.Imported && !u.importedFrom.IsZero() && !r.Time.Before(u.importedFrom):
		return instrument.Fresh
	case r.Time.After(u.after) && (r.Imported || !u.after.IsZero()):
		return instrument.Fresh
	}
	return instrument.Recalled
}
