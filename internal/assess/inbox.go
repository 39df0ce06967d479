package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// inbox takes samples in as they arrive, and keeps them for the next fold. It knows what the
// timeline does not: when each came, and in what order.
type inbox struct {
	mu sync.Mutex
	// stages has the plan of the fold, and any later ones, each with the events that came under it.
	stages []*stage
	reader *instrument.Reader
	heard  map[string]*heard
	// events are in order. Only the fold changes them, so it reads them without the lock.
	events []*event
	// unmerged finds the readings that are not yet among them.
	unmerged map[slot]*sensors.Reading
	keep     int
	// whole is the time after which every reading is held, and wanted that from which they should be.
	whole, wanted time.Time
	// lateAt is when an upload of old readings last showed, and lateFrom when it began.
	lateAt, lateFrom time.Time
}

type stage struct {
	plan   *Plan
	events []*event
}

func (s *stage) index(sensor string) (i int, known bool) {
	i = s.plan.SensorIndex(sensor)
	return i, i >= 0
}

type slot struct {
	sensor string
	at     int64
}

// heard is how one sensor's samples have been arriving.
type heard struct {
	late int64
	// trouble is nil for a sensor that has had none, as most have.
	trouble *trouble
	// last is its newest reading, newest the time of that, and lag how long after it came.
	newest time.Time
	last   *sensors.Reading
	lag    time.Duration
	// judged is how far an earlier process had got. unrecalled says that the store may hold more.
	judged     time.Time
	unrecalled bool
}

// trouble is what has gone wrong with one sensor's samples.
type trouble struct {
	refused   int64
	refusal   string
	refusedAt time.Time
	// faults counts those since the last new reading that had no usable time, and faultAt is the last.
	faults  int
	faultAt time.Time
	behind  backdated
}

func (h *heard) troubled() *trouble {
	if h.trouble == nil {
		h.trouble = &trouble{}
	}
	return h.trouble
}

const (
	// defaultKeep is how many events a timeline holds, unless told otherwise.
	defaultKeep = 4096
	// onTime is how late a reading may be and still be spoken of as the present.
	onTime = 5 * time.Minute
	// An upload is over when it has paused for uploadPause, and is waited for no longer than uploadWait.
	uploadPause, uploadWait = 2 * time.Second, 30 * time.Second
)

func (in *inbox) open(plan *Plan, status *v1alpha1.SlopeStatus) {
	in.heard, in.unmerged, in.keep = map[string]*heard{}, map[slot]*sensors.Reading{}, defaultKeep
	in.Configure(plan)
	for _, s := range status.Sensors {
		if h := in.heard[s.Name]; h != nil {
			if h.late = s.Late; s.Refused > 0 {
				h.trouble = &trouble{refused: s.Refused, refusal: s.LastRefusal, refusedAt: cmp.Or(s.LastRefusalTime, &metav1.Time{}).Time}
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

// Configure sets the plan by which samples are read from now on.
func (in *inbox) Configure(plan *Plan) {
	in.mu.Lock()
	defer in.mu.Unlock()
	next, before := &stage{plan: plan}, in.heard
	in.heard = make(map[string]*heard, len(plan.Sensors))
	for _, sensor := range plan.Sensors {
		in.heard[sensor.Name] = cmp.Or(before[sensor.Name], &heard{unrecalled: true})
	}
	in.stages, in.reader = append(in.stages, next), instrument.NewReader(plan.Sensors, in.reader)
	in.reader.KeepAir = payload.MaxRecords
}

func (in *inbox) stage() *stage { return in.stages[len(in.stages)-1] }

// Foresee tells it of a barometer's reading that is yet to come, so that a record that is played in order
// is corrected as if it had come whole.
func (in *inbox) Foresee(air *sensors.Reading) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.reader.Note(air)
}

// Accept takes one message, whole, so that no verdict sees half of it. now is when it came.
func (in *inbox) Accept(message []instrument.Arrival, now time.Time) instrument.Receipt {
	in.mu.Lock()
	defer in.mu.Unlock()
	var receipt instrument.Receipt
	shared := slices.ContainsFunc(message, func(a instrument.Arrival) bool { return !allMissing(a.Samples) })
	for _, arrival := range message {
		if i, known := in.stage().index(arrival.Sensor); known {
			in.acceptSensor(i, arrival.Samples, shared && allMissing(arrival.Samples), now, &receipt)
		}
	}
	in.correctAgain(&receipt)
	return receipt
}

func allMissing(samples []sensors.Sample) bool {
	return !slices.ContainsFunc(samples, func(s sensors.Sample) bool { return s.Fault == nil || sensors.CauseOf(s.Fault) != sensors.Missing })
}

// acceptSensor takes one sensor's share. routine says that the message was for other sensors.
func (in *inbox) acceptSensor(i int, samples []sensors.Sample, routine bool, now time.Time, receipt *instrument.Receipt) {
	name := in.stage().plan.Sensors[i].Name
	h := in.heard[name]
	newest := h.newest
	var untimed *event
	var behind time.Time
	for _, sample := range samples {
		r, err := in.read(i, sample, now)
		known := in.find(name, r.Time)
		if known == nil && r.Time.Equal(h.newest) {
			known = h.last
		}
		if err == nil && known != nil && !sameSample(known, &r) {
			err = sensors.Refuse(sensors.BadTime, "%s already has a reading, of %.6g %s", r.Time.Format(time.RFC3339), known.Value, known.Unit)
		}
		if err == nil {
			receipt.Accepted, receipt.Readings = receipt.Accepted+1, append(receipt.Readings, r)
			if known != nil { // sent twice
				continue
			}
			if err = h.checkAge(r.Time); err == nil {
				if in.add(i, &r, now); r.Time.Before(newest) {
					h.late, behind = h.late+1, r.Time
				}
				continue
			}
		} else {
			receipt.Refusals = append(receipt.Refusals, instrument.Refusal{Sensor: name, Sample: sample, Err: err, Routine: routine})
		}
		t := h.troubled()
		if t.refused, t.refusal, t.refusedAt = t.refused+1, err.Error(), now; !routine {
			untimed = cmp.Or(in.addFault(i, sample, r, err, now), untimed)
		}
	}
	switch {
	case h.newest.After(newest):
		if t := h.trouble; t != nil {
			t.faults, t.behind = 0, backdated{}
		}
	case untimed != nil:
		// A flood of them must not fill the timeline.
		t := h.troubled()
		if t.faults++; t.faults <= 2*faultsKept || untimed.sure && t.faults%faultsKept == 0 || now.Sub(t.faultAt) > time.Minute {
			t.faultAt, in.stage().events = now, append(in.stage().events, untimed)
		}
	case !behind.IsZero():
		h.troubled().behind.note(behind, now)
	}
}

const faultsKept = 4

func (in *inbox) read(i int, sample sensors.Sample, now time.Time) (sensors.Reading, error) {
	plan := in.stage().plan
	if !plan.mounts[i].unreadable {
		return in.reader.Read(i, sample, now)
	}
	asSent := sensors.Sensor{Name: plan.Sensors[i].Name, Kind: plan.Sensors[i].Kind, Unit: plan.Sensors[i].Unit, Min: math.Inf(-1), Max: math.Inf(1)}
	unit := sample.Unit
	sample.Unit = ""
	r, err := asSent.Read(sample, nil, now)
	r.Value, r.Raw, r.RawUnit, r.RawOnly, r.Temperature = 0, &sample.Value, unit, true, sample.Temperature
	return r, err
}

func sameSample(a, b *sensors.Reading) bool {
	if a.Axes != nil {
		return slices.Equal(a.Axes, b.Axes)
	}
	return instrument.Raw(a) == instrument.Raw(b) || a.Value == b.Value && !b.RawOnly
}

// find returns the reading that a sensor has for a time, if that is still held.
func (in *inbox) find(sensor string, at time.Time) *sensors.Reading {
	if r := in.unmerged[slot{sensor, at.UnixMicro()}]; r != nil {
		return r
	}
	for _, e := range in.events[after(in.events, at.Add(-1)):after(in.events, at)] {
		if e.kind == aReading && e.reading.Sensor == sensor {
			return e.reading
		}
	}
	return nil
}

func (in *inbox) add(i int, r *sensors.Reading, now time.Time) {
	h := in.heard[r.Sensor]
	lag := now.Sub(r.Time)
	// Readings that are old, and not just by a slow clock, are likely to have more behind them.
	if lag > onTime && (h.newest.IsZero() || (lag-h.lag).Abs() > uploadPause || r.Time.Before(h.newest)) {
		if now.Sub(in.lateAt) > uploadPause {
			in.lateFrom = now
		}
		in.lateAt = now
	}
	if r.Time.After(h.newest) {
		h.newest, h.last, h.lag = r.Time, r, lag
	}
	if r.Time.Before(in.whole) {
		in.wanted = earliestOf(in.wanted, r.Time)
	}
	in.push(&event{at: r.Time, sensor: i, live: true, reading: r})
}

func (in *inbox) push(e *event) {
	in.stage().events, in.unmerged[slot{e.reading.Sensor, e.at.UnixMicro()}] = append(in.stage().events, e), e.reading
}

// addFault puts a refused sample in its place. One with no usable time is returned instead, dated
// by its arrival.
func (in *inbox) addFault(i int, sample sensors.Sample, r sensors.Reading, cause error, now time.Time) (untimed *event) {
	e := &event{at: r.Time, kind: aFault, sensor: i, live: true, detail: &detail{reason: instrument.Unusable, cause: cause.Error()}}
	h, sensor := in.heard[r.Sensor], &in.stage().plan.Sensors[i]
	// The next survey may be months away.
	e.sure = sensor.Probe != nil && sensors.CauseOf(cause) == sensors.FailedMeasurement
	if e.sure {
		e.cause = fmt.Sprintf("its survey of %s was refused: %s", words.Clock(r.Time), e.cause)
	}
	if sensors.CauseOf(cause) == sensors.OutOfRange && sensor.Vector == nil { // another calibration or range may make sense of it
		r.Raw, r.RawOnly = &sample.Value, true
		e.reading = &r
	}
	if sensors.CauseOf(cause) != sensors.BadTime && !sample.Time.IsZero() && !r.Time.After(now.Add(sensors.MaxClockSkew)) && h.checkAge(r.Time) == nil {
		if r.Time.After(h.newest) { // it still shows how the clock stands
			h.lag = min(h.lag, now.Sub(r.Time))
		}
		in.stage().events = append(in.stage().events, e)
		return nil
	}
	e.at, e.reading = now.UTC().Truncate(time.Microsecond), nil
	// Doubt may alarm: water that has risen, with a time that cannot be used, needs no run.
	if sample.Fault, sample.Time = nil, now; sensors.CauseOf(cause) == sensors.BadTime && sensor.HeadPerUnit != 0 {
		sent, err := sensor.Read(sample, in.reader.Air(i, now), now)
		if err == nil && h.last != nil && !sent.RawOnly && in.stage().plan.mounts[i].well.Rose(h.last, &sent) {
			e.sure, e.cause = true, fmt.Sprintf("it sent %.5g %s, well above its last reading, but %s", sent.Value, sent.Unit, e.cause)
		}
	}
	return e
}

// correctAgain corrects anew the piezometers' readings to which a barometer's have just come nearer.
func (in *inbox) correctAgain(receipt *instrument.Receipt) {
	stage := in.stage()
	var from time.Time
	news := false
	for _, r := range receipt.Readings {
		if r.Kind == sensors.Barometer {
			if before := in.reader.AirBefore(r.Sensor, r.Time); !news || before.Before(from) {
				from, news = before, true
			}
		}
	}
	if !news {
		return
	}
	for _, e := range slices.Concat(in.events[after(in.events, from):], stage.events) {
		if e.kind != aReading || !e.at.After(from) || in.find(e.reading.Sensor, e.at) != e.reading {
			continue
		}
		i, known := stage.index(e.reading.Sensor)
		if !known || e.reading.Calibration != stage.plan.mounts[i].calibration {
			continue
		}
		if air := in.reader.Air(i, e.at); air != nil && (e.reading.Air == nil || *air != *e.reading.Air) {
			if r, err := stage.plan.reread(i, e.reading, air); err == nil {
				receipt.Readings = append(receipt.Readings, *r)
				in.push(&event{at: r.Time, sensor: i, live: true, reading: r})
			}
		}
	}
}

// uploading returns when the upload of old readings that is under way counts as over, or zero.
func (in *inbox) uploading(now time.Time) time.Time {
	if until := earliestOf(in.lateAt.Add(uploadPause), in.lateFrom.Add(uploadWait)); now.Before(until) {
		return until
	}
	if now.Before(in.lateAt.Add(uploadPause)) { // it has had its time, and gets as much again
		in.lateFrom = now
	}
	return time.Time{}
}
