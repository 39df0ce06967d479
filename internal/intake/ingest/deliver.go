package ingest

import (
	"math"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// judge hands messages to their timelines, and returns what there is to store.
func (p *Pipeline) judge(batch []arrival) (records []influx.Record) {
	touched := map[*listener]bool{}
	for _, m := range batch {
		if len(m.Payload) == 0 { // how MQTT clears a retained message
			continue
		}
		message := payload.NewMessage(m.Payload)
		for targets := p.targetsOf(m); len(targets) > 0; {
			n := 1 // a slope's targets stand together
			for n < len(targets) && targets[n].listener == targets[0].listener {
				n++
			}
			touched[targets[0].listener] = targets[0].noteScan(m.at, n)
			records, targets = p.deliver(m, message, targets[:n], records), targets[n:]
		}
	}
	for l, more := range touched {
		p.config.Changed(l.slope, more)
	}
	return records
}

// noteScan counts the sensors that have reported together, and says whether others have yet to.
func (l *listener) noteScan(at time.Time, sensors int) (more bool) {
	if at.Sub(l.scanAt) > time.Second || l.scanned >= len(l.routes) {
		l.scanned = 0
	}
	l.scanAt, l.scanned = at, l.scanned+sensors
	return l.scanned < len(l.routes)
}

// deliver gives one slope its share of a message, and appends what there is to store.
func (p *Pipeline) deliver(m arrival, message *payload.Message, targets []target, records []influx.Record) []influx.Record {
	l, arrived := targets[0].listener, m.at
	if m.Retained {
		arrived = time.Time{}
	}
	p.noteQoS(l, m)
	allowed := l.limiter.AllowN(m.at, 1)
	shares := make([]instrument.Arrival, len(targets))
	for i, t := range targets {
		if shares[i].Sensor = t.Sensor; allowed {
			shares[i].Samples = t.Decoder.Decode(message, arrived)
		} else {
			shares[i].Samples = []sensors.Sample{{Fault: sensors.Refuse(sensors.OverLimit, "the slope sends more than %d messages a second", MaxRate)}}
		}
	}
	receipt := l.timeline.Accept(shares, m.at)
	p.counts.accepted.Add(int64(receipt.Accepted))
	for i := range receipt.Readings {
		records = append(records, influx.Record{Slope: l.slope, Reading: &receipt.Readings[i]})
	}
	quoted := false
	for _, refusal := range receipt.Refusals {
		p.count(refusal.Err)
		if allowed && !refusal.Routine { // a flood is only counted
			refused := refusedOf(refusal, l.nextRefusal(m.at))
			if !quoted {
				refused.Message, quoted = strings.ToValidUTF8(string(m.Payload[:min(len(m.Payload), quotedBytes)]), "\uFFFD"), true
			}
			records = append(records, influx.Record{Slope: l.slope, Refused: refused})
		}
	}
	return records
}

// quotedBytes is how much of a message is stored with the first of its refusals. InfluxDB takes 64 KiB.
const quotedBytes = 16 << 10

// nextRefusal returns a time of its own for a refusal, since equal times overwrite each other.
func (l *listener) nextRefusal(arrived time.Time) time.Time {
	l.refusedAt = max(arrived.UnixNano(), l.refusedAt+1)
	return time.Unix(0, l.refusedAt).UTC()
}

func refusedOf(r instrument.Refusal, arrived time.Time) *influx.Refused {
	refused := &influx.Refused{Arrived: arrived, Sensor: r.Sensor, Cause: sensors.CauseOf(r.Err), Detail: r.Err.Error()}
	s := r.Sample
	if !s.Time.IsZero() {
		refused.Time = s.Time.UTC().Format(time.RFC3339Nano)
	}
	if !math.IsNaN(s.Value) && !math.IsInf(s.Value, 0) && len(s.Profile)+len(s.Tilts)+len(s.Survey) == 0 {
		refused.Value = &s.Value
	}
	return refused
}

func (p *Pipeline) count(refusal error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.refused[sensors.CauseOf(refusal)]++
}
