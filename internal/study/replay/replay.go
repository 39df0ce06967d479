// Package replay runs a recorded file through the controller's own rules.
package replay

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// Result is what would have happened.
type Result struct {
	records.Tally
	// Transitions begin with the state at the first reading.
	Transitions []Transition `json:"transitions"`
	// Alerts counts those that would have been sent, about silent and suspect sensors too.
	Alerts    int        `json:"alerts"`
	Forecasts []Forecast `json:"forecasts,omitempty"`
	Suspects  []Suspect  `json:"suspects,omitempty"`
}

// Suspect is a time for which a sensor was not believed.
type Suspect struct {
	Sensor string `json:"sensor"`
	v1alpha1.Doubt
	// Until is absent if the doubt lasts to the end of the record.
	Until time.Time `json:"until,omitzero"`
}

// Transition is a change of state.
type Transition struct {
	Time           time.Time      `json:"time"`
	State          v1alpha1.State `json:"state"`
	FactorOfSafety *float64       `json:"factorOfSafety,omitempty"`
	Message        string         `json:"message"`
}

// Forecast is one that stood in status after a reading.
type Forecast struct {
	Issued time.Time `json:"issued"`
	Sensor string    `json:"sensor"`
	// Episode numbers the unbroken runs of forecasts, from 1.
	Episode int `json:"episode"`
	v1alpha1.Forecast
}

// maxEntries bounds the memory that sorting a record takes.
const maxEntries = 3_000_000

// Run replays a set of files. now is the real time, after which no reading can lie. Sensors that
// the files do not feed are out of service. progress is told the share done.
func Run(ctx context.Context, plan *model.Plan, set *records.Set, now time.Time, progress func(float64)) (*Result, error) {
	var entries []*records.Entry
	air := map[string][]*sensors.Reading{}
	err := set.Read(ctx, now, func(e records.Entry, r *sensors.Reading, refused error) error {
		switch {
		case refused != nil && (sensors.CauseOf(refused) == sensors.BadTime || e.Time.After(now)):
			return nil
		case refused != nil:
			e.Fault = refused
		case r.Kind == sensors.Barometer:
			air[r.Sensor] = append(air[r.Sensor], r)
		}
		if entries = append(entries, &e); len(entries) > maxEntries {
			return fmt.Errorf("a replay takes at most %d values; split the record", maxEntries)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b *records.Entry) int { return a.Time.Compare(b.Time) })

	for _, readings := range air {
		slices.SortFunc(readings, func(a, b *sensors.Reading) int { return a.Time.Compare(b.Time) })
	}
	p := player{plan: plan.Only(set.Feeds), Result: Result{Tally: set.Tally}, air: air, episodes: map[string]int{}, doubts: map[string]int{}}
	for done := 0; done < len(entries); {
		n := done + 1
		for n < len(entries) && entries[n].Time.Equal(entries[done].Time) {
			n++
		}
		p.play(ctx, entries[done:n])
		if done = n; ctx.Err() != nil {
			return nil, ctx.Err()
		}
		progress(float64(done) / float64(len(entries)))
	}
	return &p.Result, p.Err()
}

// player sends a record to a timeline, as if each row came at its own time.
type player struct {
	Result
	plan     *model.Plan
	timeline *monitor.Monitor
	verdict  monitor.Result
	// air holds each barometer's readings that are yet to come.
	air map[string][]*sensors.Reading
	// episodes holds the episode of each sensor whose forecast stands, and doubts the place in
	// Suspects of each that is suspect.
	episodes, doubts map[string]int
	begun            int
}

// play takes the entries of one time.
func (p *player) play(ctx context.Context, entries []*records.Entry) {
	at := entries[0].Time
	if p.timeline == nil {
		p.timeline = monitor.NewOffline(p.plan)
	}
	// Silence and the end of a hold change the state between readings too.
	for next := p.verdict.RecheckAt; !next.IsZero() && next.Before(at); next = p.verdict.RecheckAt {
		p.assess(ctx, next)
	}
	for name, coming := range p.air {
		for len(coming) > 0 && coming[0].Time.Before(at) {
			coming = coming[1:]
		}
		if p.air[name] = coming; len(coming) > 0 {
			p.timeline.Foresee(coming[0])
		}
	}
	for _, e := range entries {
		p.timeline.Accept([]instrument.Arrival{{Sensor: p.plan.Sensors[e.Sensor].Name, Samples: []sensors.Sample{e.Sample}}}, at)
	}
	if p.verdict.Plan != nil || slices.ContainsFunc(entries, func(e *records.Entry) bool { return e.Fault == nil }) {
		p.assess(ctx, at)
	}
}

func (p *player) assess(ctx context.Context, at time.Time) {
	previous := p.verdict.Status
	p.verdict = p.timeline.Advance(ctx, &previous, at)
	status := &p.verdict.Status
	if p.Alerts += len(p.verdict.Alerts); status.State != previous.State {
		p.Transitions = append(p.Transitions, Transition{at.UTC(), status.State, status.FactorOfSafety, status.Message})
	}
	p.noteDoubts(status, at)
	p.noteForecasts(status, at)
}

func (p *player) noteDoubts(status *v1alpha1.SlopeStatus, at time.Time) {
	for _, s := range status.Sensors {
		switch i, doubted := p.doubts[s.Name]; {
		case s.Doubt != nil && !doubted:
			p.doubts[s.Name], p.Suspects = len(p.Suspects), append(p.Suspects, Suspect{Sensor: s.Name, Doubt: *s.Doubt})
		case s.Doubt == nil && doubted:
			p.Suspects[i].Until = at.UTC()
			delete(p.doubts, s.Name)
		}
	}
}

func (p *player) noteForecasts(status *v1alpha1.SlopeStatus, at time.Time) {
	for _, s := range status.Sensors {
		if s.Movement == nil || s.Movement.Forecast == nil {
			delete(p.episodes, s.Name)
			continue
		}
		if p.episodes[s.Name] == 0 {
			p.begun++
			p.episodes[s.Name] = p.begun
		}
		if s.Time.Time.Equal(at) {
			p.Forecasts = append(p.Forecasts, Forecast{at.UTC(), s.Name, p.episodes[s.Name], *s.Movement.Forecast})
		}
	}
}
