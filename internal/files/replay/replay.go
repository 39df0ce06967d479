// Package replay runs a recorded file through the controller's own rules.
package replay

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/files/records"
	"github.com/slopewatch/slopewatch/sensors"
)

// Result is what would have happened.
type Result struct {
	records.Tally
	// Transitions begin with the state at the first reading.
	Transitions []Transition `json:"transitions"`
	// Alerts counts those that would have been sent, about silent sensors too.
	Alerts    int        `json:"alerts"`
	Forecasts []Forecast `json:"forecasts,omitempty"`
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
func Run(ctx context.Context, plan *assess.Plan, set *records.Set, now time.Time, progress func(float64)) (*Result, error) {
	var entries []*records.Entry
	err := set.Each(ctx, func(e records.Entry) error {
		if entries = append(entries, &e); len(entries) > maxEntries {
			return fmt.Errorf("a replay takes at most %d values; split the record", maxEntries)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b *records.Entry) int { return a.Time.Compare(b.Time) })

	p := player{plan: plan.Only(set.Feeds), Result: Result{Tally: set.Tally}, last: make([]time.Time, len(plan.Sensors)), episodes: map[string]int{}}
	p.station.Configure(p.plan.Sensors)
	news := false
	for i, e := range entries {
		if i == 0 || !e.Time.Equal(entries[i-1].Time) {
			// Silence and the end of a hold change the state between readings too.
			for p.verdict != nil && !p.verdict.RecheckAt.IsZero() && p.verdict.RecheckAt.Before(e.Time) && e.Time.Before(now) {
				p.assess(ctx, p.verdict.RecheckAt)
			}
		}
		if news = p.accept(e, now) || news; news && (i+1 == len(entries) || !entries[i+1].Time.Equal(e.Time)) {
			p.assess(ctx, e.Time)
			news = false
		}
		if progress(float64(i+1) / float64(len(entries))); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return &p.Result, p.Err()
}

type player struct {
	Result
	plan    *assess.Plan
	station sensors.Station
	verdict *assess.Verdict
	last    []time.Time
	// episodes holds the episode of each sensor whose forecast stands.
	episodes map[string]int
	begun    int
}

func (p *player) accept(e *records.Entry, now time.Time) bool {
	name := p.plan.Sensors[e.Sensor].Name
	readings, err := p.station.Accept(name, e.Sample, now)
	if err == nil && e.Time.Equal(p.last[e.Sensor]) {
		err = records.ErrRepeated
	}
	if err != nil {
		p.Refuse(name, *e, err)
		return false
	}
	if p.last[e.Sensor] = e.Time; !readings[0].RawOnly {
		p.Take(&readings[0])
	}
	return true
}

func (p *player) assess(ctx context.Context, at time.Time) {
	facts := assess.Facts{Plan: p.plan, Readings: p.station.Take(), Now: at, Known: p.verdict}
	if p.verdict != nil {
		facts.Previous = p.verdict.Status
		facts.Previous.Alerts = nil
	}
	p.verdict = new(assess.Assess(ctx, facts))
	status := &p.verdict.Status
	if p.Alerts += len(p.verdict.Alerts); status.State != facts.Previous.State {
		p.Transitions = append(p.Transitions, Transition{at.UTC(), status.State, status.FactorOfSafety, status.Message})
	}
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
