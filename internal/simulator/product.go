package simulator

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	reduction "github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/sensors"
)

// product drives the monitoring core as the controller does. No other file imports the core.
type product struct {
	store   *store
	keep    int
	hurried bool

	// slope has the spec in force and the last status.
	slope    *v1alpha1.Slope
	plan     *assess.Plan
	timeline *assess.Timeline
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

func newProduct(slope *v1alpha1.Slope, stored *store, s *Scenario, now time.Time) *product {
	p := &product{store: stored, keep: s.Keep, hurried: s.Hurried, slope: &v1alpha1.Slope{}, checkpoint: []byte("{}")}
	p.apply(slope)
	p.start(now)
	return p
}

// apply takes a new generation of the spec, whether or not the program is running.
func (p *product) apply(slope *v1alpha1.Slope) {
	slope.Generation = p.slope.Generation + 1
	slope.Status = p.slope.Status
	p.slope = slope
	p.plan = assess.Compile(slope)
	if p.timeline != nil {
		p.timeline.Configure(p.plan)
	}
}

// save writes the checkpoint. The controller does so after each assessment, but only the last counts.
func (p *product) save() {
	status := p.slope.Status
	status.Memory = p.timeline.Memory()
	p.checkpoint = toJSON(status)
}

// start forgets all but the checkpoint and the store.
func (p *product) start(now time.Time) {
	var status v1alpha1.SlopeStatus
	err := json.Unmarshal(p.checkpoint, &status)
	if err != nil {
		panic(fmt.Sprintf("the status does not survive JSON: %v", err))
	}
	p.slope.Status = status
	p.plan = assess.Compile(p.slope)
	p.timeline = assess.NewTimeline(p.plan, &status, now)
}

// accept takes one message, and stores its readings.
func (p *product) accept(arrivals []arrival, now time.Time) {
	for _, r := range p.timeline.Accept(asMessage(arrivals), now).Readings {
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
	}
	p.timeline.Imported()
}

// recall answers what the timeline asks of the store.
func (p *product) recall(now time.Time) {
	needs := p.timeline.Needs(now)
	if needs.List == nil {
		return
	}
	if p.store.away {
		p.timeline.Recall(assess.Needs{}, nil, now)
		return
	}
	var found []sensors.Reading
	for _, need := range needs.List {
		for _, name := range p.store.names() {
			wanted := need.Sensor == "" || need.Sensor == name
			if wanted && p.store.readings[name][0].Kind == need.Kind {
				found = append(found, p.store.newest(name, need.After, need.Until, need.Newest)...)
			}
		}
	}
	p.timeline.Recall(needs, found, now)
}

// assess reaches every verdict that is due at this instant.
func (p *product) assess(now time.Time) outcome {
	const mostAtOneInstant = 50
	var out outcome
	if p.hurried {
		p.timeline.Hurry()
	}
	for range mostAtOneInstant {
		p.recall(now)
		p.timeline.Keep(p.keep)
		previous := p.slope.Status
		verdict := p.timeline.Advance(context.Background(), &previous, now)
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
func (p *product) announce(verdict *assess.Verdict, now time.Time) []v1alpha1.Alert {
	status := &verdict.Status
	calmWithout := func(names []string) bool { return verdict.Plan.CalmWithout(context.Background(), status, names) }
	sent := duty.Follow(p.slope, status, verdict.Alerts, now, calmWithout)
	for n := range status.Alerts {
		status.Alerts[n].Delivered = !status.Alerts[n].Silenced
	}
	sent = addStandIns(&p.slope.Status, status, verdict.Alerts, sent, now)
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

// historyAt returns the state at a time by the product's pure history of some readings, which are in order.
func historyAt(slope *v1alpha1.Slope, readings []sensors.Reading, at time.Time) v1alpha1.State {
	plan := assess.Compile(slope)
	timeline := assess.NewTimeline(plan, &v1alpha1.SlopeStatus{}, origin)
	for _, r := range readings {
		if r.Kind == sensors.Barometer {
			timeline.Foresee(&r)
		}
	}
	for _, r := range readings {
		sample := plan.Sensors[plan.SensorIndex(r.Sensor)].Sent(&r)
		timeline.Accept(asMessage([]arrival{{sensor: r.Sensor, sample: sample}}), r.Time)
	}
	return timeline.Advance(context.Background(), &v1alpha1.SlopeStatus{}, at).Status.State
}
