package timeline

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/model/modeltest"
	"github.com/slopewatch/slopewatch/sensors"
)

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

const twoTips = `piezometers: [{name: pz, tip: [30, 9]}, {name: up, tip: [40, 10]}]
analyses: [{name: a, surface: {circle: {center: [24, 26], radius: 19}}}]
`

func reading(plan *model.Plan, sensor, hour int, kPa float64) *Event {
	d, at := plan.Instrument(sensor), start.Add(time.Duration(hour)*time.Hour)
	r := &sensors.Reading{Sensor: d.ID.Name, Kind: d.Sensor.Kind, Unit: d.Sensor.Unit, Time: at, Value: kPa, Calibration: d.Calibration}
	return &Event{At: at, Instrument: d.ID, Reading: r, Origin: instrument.Fresh}
}

// storms returns simulated hourly readings of both tips.
func storms(plan *model.Plan, seed uint64, hours int) []*Event {
	random := rand.New(rand.NewPCG(seed, 1))
	var events []*Event
	kPa := 5.0
	for hour := range hours {
		kPa -= 0.04 * (kPa - 5)
		if random.IntN(12) == 0 {
			kPa = min(80, kPa+40*random.Float64())
		}
		events = append(events, reading(plan, 0, hour, kPa), reading(plan, 1, hour, 1.1*kPa))
	}
	return events
}

func present(t *testing.T, timeline *Timeline, hour int) *Present {
	timeline.Advance(t.Context(), &Progress{})
	return timeline.Present(t.Context(), Look{Now: start.Add(time.Duration(hour) * time.Hour)}, &Progress{})
}

func summary(p *Present) string {
	text := fmt.Sprint(*p.Result.Factor())
	for _, a := range p.Alarms {
		text += fmt.Sprint(" ", a.State, " since ", a.Since, " held from ", a.Hold.Since)
	}
	for _, c := range p.Cleared {
		text += fmt.Sprint(" ", c.State, " from ", c.Since, " until ", c.Until)
	}
	return text
}

func TestTheOrderInWhichEventsComeDoesNotMatter(t *testing.T) {
	const hours = 150
	plan := modeltest.RoadCut(t, twoTips)
	cleared := 0
	for seed := range uint64(20) {
		inOrder := Resume(t.Context(), &Saved{}, Revision{Plan: plan}, &Log{})
		inOrder.Add(storms(plan, seed, hours)...)
		want := present(t, inOrder, hours)
		cleared += len(want.Cleared)

		shuffled, events := Resume(t.Context(), &Saved{}, Revision{Plan: plan}, &Log{}), storms(plan, seed, hours)
		rand.New(rand.NewPCG(seed, 2)).Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		for ; len(events) > 0; events = events[min(25, len(events)):] {
			shuffled.Add(events[:min(25, len(events))]...)
			shuffled.Advance(t.Context(), &Progress{})
		}
		if got := present(t, shuffled, hours); summary(got) != summary(want) {
			t.Errorf("seed %d: got %s\nwant %s", seed, summary(got), summary(want))
		}
	}
	if cleared < 10 {
		t.Errorf("the storms cleared only %d alarms", cleared)
	}
}

func TestAReadingFromBeforeAllThatIsHeldLosesNoAlarm(t *testing.T) {
	plan := modeltest.RoadCut(t, twoTips)
	first := Resume(t.Context(), &Saved{}, Revision{Plan: plan}, &Log{})
	first.Add(reading(plan, 0, 10, 75), reading(plan, 1, 10, 85))
	before := present(t, first, 10)
	saved := before.Save(before.Alarms)

	second := Resume(t.Context(), &saved, Revision{Plan: plan}, &Log{})
	second.Add(reading(plan, 0, 2, 5), reading(plan, 1, 2, 5))
	if after := present(t, second, 10); len(before.Alarms) != 2 || summary(after) != summary(before) {
		t.Errorf("got %s\nwant %s", summary(after), summary(before))
	}
}

func TestTrimmingKeepsAboutSoManyEvents(t *testing.T) {
	plan, log := modeltest.RoadCut(t, twoTips), &Log{}
	timeline := Resume(t.Context(), &Saved{}, Revision{Plan: plan}, log)
	for _, e := range storms(plan, 1, 1000) {
		timeline.Add(e)
		timeline.Advance(t.Context(), &Progress{})
		timeline.Trim(100)
	}
	if len(log.events) < 100 || len(log.events) > 200 || len(timeline.marks) > 20 {
		t.Errorf("it holds %d events and %d marks", len(log.events), len(timeline.marks))
	}
}
