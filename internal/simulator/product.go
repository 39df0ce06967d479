package simulator

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	reduction "github.com/slopewatch/slopewatch/internal/monitor/instrument"
	plans "github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/sensors"
)

// product drives the monitoring core as the controller does. No other file imports the core.
type product struct {
	store   *store
	keep    int
	hurried bool

	// slope has the spec in force and the last status.
	slope   *v1alpha1.Slope
	plan    *plans.Plan
	monitor *monitor.Monitor
	// checkpoint is the status that a start finds, as JSON.
	checkpoint []byte
	// wakeAt is when the product asked to be assessed again, or zero.
	wakeAt time.Time
}

// arrival is one sample for a sensor of the spec.
type arrival struct {
	sensor string
	sample sensors.Sample
}

// outcome is what an assessment gives to the outside.
type outcome struct {
	// status is nil if the product put the assessment off.
	status *v1alpha1.SlopeStatus
	sent   []v1alpha1.Alert
}

func newProduct(slope *v1alpha1.Slope, stored *store, s *Scenario) *product {
	p := &product{store: stored, keep: s.Keep, hurried: s.Hurried, slope: &v1alpha1.Slope{}, checkpoint: []byte("{}")}
	p.apply(slope)
	p.start()
	return p
}

// apply takes a new generation of the spec, whether or not the program is running.
func (p *product) apply(slope *v1alpha1.Slope) {
	slope.Generation = p.slope.Generation + 1
	slope.Status = p.slope.Status
	p.slope = slope
	p.plan = plans.Compile(slope)
	if p.monitor != nil {
		p.monitor.Configure(p.plan)
	}
}

// save writes the checkpoint. The controller does so after each assessment, but only the last counts.
func (p *product) save() {
	status := p.slope.Status
	status.Memory = p.monitor.Memory()
	p.checkpoint = toJSON(status)
}

// start forgets all but the checkpoint and the store.
func (p *product) start() {
	var status v1alpha1.SlopeStatus
	err := json.Unmarshal(p.checkpoint, &status)
	if err != nil {
		panic(fmt.Sprintf("the status does not survive JSON: %v", err))
	}
	p.slope.Status = status
	p.plan = plans.Compile(p.slope)
	p.monitor = monitor.New(p.plan, &status)
}

// accept takes one message, and stores its readings.
func (p *product) accept(arrivals []arrival, now time.Time) {
	for _, r := range p.monitor.Accept(asMessage(arrivals), now).Readings {
		p.store.write(r)
	}
}

func asMessage(arrivals []arrival) []reduction.Arrival {
	var message []reduction.Arrival
	for _, a := range arrivals {
		index := slices.IndexFunc(message, func(share reduction.Arrival) bool { return share.Sensor == a.sensor })
		if index < 0 {
			index = len(message)
			message = append(message, reduction.Arrival{Sensor: a.sensor})
		}
		message[index].Samples = append(message[index].Samples, a.sample)
	}
	// The controller reads the barometer before the piezometers that share its message.
	index := slices.IndexFunc(message, func(share reduction.Arrival) bool { return firstName(share.Sensor) == barometerName })
	if index > 0 {
		message[0], message[index] = message[index], message[0]
	}
	return message
}

// importFile does what `slopewatch import` does, and has the controller notice it.
func (p *product) importFile(arrivals []arrival, now time.Time) {
	reader := reduction.NewReader(p.plan.Sensors, nil)
	oldest := now
	for _, a := range arrivals {
		index := p.plan.SensorIndex(a.sensor)
		if index < 0 {
			continue
		}
		r, err := reader.Read(index, a.sample, now)
		if err != nil {
			continue
		}
		r.Imported = true
		p.store.replace(r)
		oldest = earlier(oldest, r.Time)
	}
	p.monitor.Imported(oldest)
}

// recall answers what the monitor asks of the store.
func (p *product) recall(now time.Time) {
	if p.store.away {
		return
	}
	for _, need := range p.monitor.Needs(now) {
		var found []sensors.Reading
		for _, query := range need.Queries {
			for _, name := range p.store.names() {
				wanted := query.Sensor == "" || query.Sensor == name
				if wanted && p.store.readings[name][0].Kind == query.Kind {
					found = append(found, p.store.newest(name, query.After, query.Until, query.Newest)...)
				}
			}
		}
		p.monitor.Recall(need, found, now)
	}
}

// assess reaches every verdict that is due at this instant.
func (p *product) assess(now time.Time) outcome {
	const mostAtOneInstant = 50
	var out outcome
	if p.hurried {
		p.monitor.Hurry()
	}
	for range mostAtOneInstant {
		p.recall(now)
		p.monitor.Keep(p.keep)
		previous := p.slope.Status
		verdict := p.monitor.Advance(context.Background(), &previous, now)
		for _, r := range verdict.Flags {
			p.store.flag(r)
		}
		if !verdict.Deferred {
			out.sent = append(out.sent, p.announce(&verdict, now)...)
			out.status = &verdict.Status
		}
		dueAgain := !verdict.RecheckAt.IsZero() && !verdict.RecheckAt.After(now)
		if !dueAgain && !verdict.Unsearched {
			p.wakeAt = earlier(verdict.RecheckAt, duty.NextChange(p.slope, now))
			return out
		}
	}
	panic("the product asks to be assessed again without end")
}

// announce applies silences and acknowledgements, and returns the alerts that go out. Receivers take them at once.
func (p *product) announce(verdict *monitor.Result, now time.Time) []v1alpha1.Alert {
	status := &verdict.Status
	calmWithout := func(names []string) bool {
		return stability.CalmWithout(context.Background(), verdict.Plan, status, names)
	}
	sent := duty.Follow(p.slope, status, verdict.Alerts, now, calmWithout)
	for n := range status.Alerts {
		status.Alerts[n].Delivered = !status.Alerts[n].Silenced
	}
	p.slope.Status = *status
	return sent
}

// earlier takes zero for no time at all.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// historyAt returns the state at a time by the product's pure history of some readings.
func historyAt(slope *v1alpha1.Slope, readings []sensors.Reading, at time.Time) v1alpha1.State {
	record := monitor.Record{Revisions: []monitor.Revision{{From: origin, Slope: slope}}, Readings: readings}
	state := v1alpha1.Unknown
	err := monitor.History(context.Background(), &record, at, func(point monitor.Point) { state = point.State })
	if err != nil {
		panic(fmt.Sprintf("the history cannot be worked out: %v", err))
	}
	return state
}
