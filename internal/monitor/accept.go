package monitor

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Accept takes one message, whole, so that no snapshot sees half of it. now is when it came.
func (in *inbox) Accept(message []instrument.Arrival, now time.Time) instrument.Receipt {
	in.mu.Lock()
	defer in.mu.Unlock()
	var receipt instrument.Receipt
	hasValues := slices.ContainsFunc(message, func(a instrument.Arrival) bool { return !allMissing(a.Samples) })
	for _, arrival := range message {
		if i := in.newest().plan.SensorIndex(arrival.Sensor); i >= 0 {
			forOthers := hasValues && allMissing(arrival.Samples)
			in.acceptSamples(i, arrival.Samples, forOthers, now, &receipt)
		}
	}
	in.correctForAir(&receipt, now)
	return receipt
}

func allMissing(samples []sensors.Sample) bool {
	return !slices.ContainsFunc(samples, func(s sensors.Sample) bool { return s.Fault == nil || sensors.CauseOf(s.Fault) != sensors.Missing })
}

// acceptSamples takes sensor i's share of a message. forOthers says that the message was meant for
// the other sensors on its topic.
func (in *inbox) acceptSamples(i int, samples []sensors.Sample, forOthers bool, now time.Time, receipt *instrument.Receipt) {
	d := in.newest().plan.Instrument(i)
	c := in.channels[d.ID.Name]
	newestBefore := c.newest()
	var untimed *timeline.Event
	var lastLate time.Time
	for _, sample := range samples {
		r, isRepeat, err := in.read(i, sample, now)
		if err == nil {
			receipt.Accepted++
			receipt.Readings = append(receipt.Readings, r)
			err = c.checkAge(r.Time)
		} else {
			receipt.Refusals = append(receipt.Refusals, instrument.Refusal{Sensor: d.ID.Name, Sample: sample, Err: err, Routine: forOthers})
		}
		switch {
		case isRepeat:
		case err == nil:
			in.add(d.ID, &r, now)
			if r.Time.Before(newestBefore) {
				c.Late++
				lastLate = r.Time
			}
		default:
			c.Refused++
			c.LastRefusal, c.LastRefusalAt = err.Error(), now
			if forOthers {
				continue
			}
			if fault := in.addFault(i, sample, r, err, now); fault != nil {
				untimed = fault
			}
		}
	}
	switch {
	case c.newest().After(newestBefore):
		c.clock = nil
	case untimed != nil && c.trouble().admitsUntimed(untimed.Fault, now):
		in.push(untimed)
	case untimed == nil && !lastLate.IsZero():
		c.trouble().backdated.note(lastLate, now)
	}
}

// read reduces a sample of sensor i. isRepeat says that it has come before.
func (in *inbox) read(i int, sample sensors.Sample, now time.Time) (r sensors.Reading, isRepeat bool, err error) {
	d := in.newest().plan.Instrument(i)
	if d.Unreadable {
		r, err = readRawOnly(d.Sensor, sample, now)
	} else {
		r, err = in.reader.Read(i, sample, now)
	}
	known := in.known(d.ID.Name, r.Time)
	switch {
	case err != nil || known == nil:
		return r, false, err
	case instrument.SameSample(known, &r):
		return r, true, nil
	}
	return r, false, sensors.Refuse(sensors.BadTime, "%s already has a reading, of %.6g %s", r.Time.Format(time.RFC3339), known.Value, known.Unit)
}

// readRawOnly keeps a sample as it was sent, for a sensor whose unit makes no sense.
func readRawOnly(sensor *sensors.Sensor, sample sensors.Sample, now time.Time) (sensors.Reading, error) {
	asSent := sensors.Sensor{Name: sensor.Name, Kind: sensor.Kind, Unit: sensor.Unit, Min: math.Inf(-1), Max: math.Inf(1)}
	unit := sample.Unit
	sample.Unit = ""
	r, err := asSent.Read(sample, nil, now)
	r.Value = 0
	r.Raw, r.RawUnit = &sample.Value, unit
	r.RawOnly = true
	r.Temperature = sample.Temperature
	return r, err
}

func (in *inbox) add(id instrument.ID, r *sensors.Reading, now time.Time) {
	c := in.channels[id.Name]
	lag := now.Sub(r.Time)
	// Readings that are old, and not just by a slow clock, are likely to have more behind them.
	bySlowClock := c.last != nil && (lag-c.lag).Abs() <= uploadPause && !r.Time.Before(c.newest())
	if lag > timeline.OnTime && !bySlowClock {
		in.upload.note(now)
	}
	if r.Time.After(c.newest()) {
		c.last, c.lag = r, lag
		c.unread.noteReading(r)
	}
	in.wantContext(id.Name, r.Time, now)
	in.push(&timeline.Event{At: r.Time, Instrument: id, Reading: r, Origin: instrument.Fresh, Lag: lag})
}

// addFault puts a refused sample in its place. One with no usable time is returned instead, dated by its arrival.
func (in *inbox) addFault(i int, sample sensors.Sample, r sensors.Reading, refusal error, now time.Time) (untimed *timeline.Event) {
	d := in.newest().plan.Instrument(i)
	c, cause := in.channels[d.ID.Name], sensors.CauseOf(refusal)
	fault := &timeline.Fault{Reason: instrument.Unusable, Cause: refusal.Error()}
	e := &timeline.Event{At: r.Time, Instrument: d.ID, Origin: instrument.Fresh, Fault: fault}
	if d.Sensor.Probe != nil && cause == sensors.FailedMeasurement { // the next survey may be months away
		fault.Sure = true
		fault.Cause = fmt.Sprintf("its survey of %s was refused: %s", words.Clock(r.Time), fault.Cause)
	}
	inFuture := r.Time.After(now.Add(sensors.MaxClockSkew))
	if cause == sensors.BadTime || sample.Time.IsZero() || inFuture || c.checkAge(r.Time) != nil {
		e.At = now.UTC().Truncate(time.Microsecond)
		in.checkUntimedRise(i, sample, cause, fault, now)
		return e
	}
	if cause == sensors.OutOfRange && d.Sensor.Vector == nil { // another calibration or range may make sense of it
		r.Raw, r.RawOnly = &sample.Value, true
		e.Reading = &r
	}
	if r.Time.After(c.newest()) { // it still shows how the clock stands
		c.lag = min(c.lag, now.Sub(r.Time))
	}
	in.push(e)
	return nil
}

// checkUntimedRise makes a sensor suspect at once if its water has risen and only its time cannot be used.
func (in *inbox) checkUntimedRise(i int, sample sensors.Sample, cause sensors.Cause, fault *timeline.Fault, now time.Time) {
	d := in.newest().plan.Instrument(i)
	last := in.channels[d.ID.Name].last
	if cause != sensors.BadTime || d.Well == nil || last == nil {
		return
	}
	sample.Fault = nil
	sample.Time = now
	sent, err := d.Sensor.Read(sample, in.reader.Air(i, now), now)
	if err == nil && !sent.RawOnly && d.Well.Rose(last, &sent) {
		fault.Sure = true
		fault.Cause = fmt.Sprintf("it sent %.5g %s, well above its last reading, but %s", sent.Value, sent.Unit, fault.Cause)
	}
}

// Foresee tells of a barometer's reading that is yet to come, so that a record which is played in
// order is corrected as if it had come whole.
func (in *inbox) Foresee(air *sensors.Reading) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.reader.Note(air)
}

// correctForAir corrects anew the piezometers' readings to which a barometer's have just come nearer.
func (in *inbox) correctForAir(receipt *instrument.Receipt, now time.Time) {
	var starts []time.Time
	for _, r := range receipt.Readings {
		if r.Kind == sensors.Barometer {
			starts = append(starts, in.reader.AirBefore(r.Sensor, r.Time))
		}
	}
	if starts == nil {
		return
	}
	from := slices.MinFunc(starts, time.Time.Compare)
	readings := in.log.ReadingsAfter(from)
	for _, e := range in.newest().events {
		if e.IsReading() && e.Reading != nil && e.At.After(from) {
			readings = append(readings, e.Reading)
		}
	}
	plan := in.newest().plan
	for _, r := range readings {
		i := plan.SensorIndex(r.Sensor)
		if i < 0 || plan.Sensors[i].Air == nil {
			continue
		}
		d, held, air := plan.Instrument(i), in.held(r.Sensor, r.Time), in.reader.Air(i, r.Time)
		isCurrent := held != nil && held.Reading == r && r.Calibration == d.Calibration
		if !isCurrent || air == nil || r.Air != nil && *air == *r.Air {
			continue
		}
		if again, err := d.Reread(r, air); err == nil {
			receipt.Readings = append(receipt.Readings, *again)
			in.push(&timeline.Event{At: r.Time, Instrument: d.ID, Reading: again, Origin: instrument.Fresh, Lag: min(held.Lag, now.Sub(r.Time))})
		}
	}
}

// Unresponsive makes a piezometer suspect until its water rises, or a person releases it.
func (in *inbox) Unresponsive(sensor, message string, now time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	c := in.channels[sensor]
	if c == nil {
		return
	}
	at := now.UTC().Truncate(time.Microsecond)
	if c.newest().After(at) {
		at = c.newest()
	}
	fault := &timeline.Fault{Reason: instrument.Unresponsive, Cause: message, Sure: true}
	in.push(&timeline.Event{At: at, Instrument: in.newest().plan.InstrumentID(sensor), Origin: instrument.Fresh, Fault: fault})
}
