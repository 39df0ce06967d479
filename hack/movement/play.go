package main

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/replay"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

// stable is a slope whose analysis stays Stable, so that its one extensometer sets its state.
const stable = `{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: mover}, spec: {staleAfter: 400d,
  materials: [{name: soil, unitWeight: 19, cohesion: 10, frictionAngle: 35}], section: {ground: [[0, 0], [20, 0], [50, 10], [80, 10]]},
  extensometers: [{name: ext, unit: %s}]}}`

func open(path, column, unit string) (*model.Plan, *records.Set) {
	plan := model.Compile(must(manifest.Read(strings.NewReader(fmt.Sprintf(stable, unit)))))
	return plan, must(records.Open(plan, []string{path}, records.Options{Columns: []string{column + "=ext"}}))
}

// story is what `slopewatch replay` makes of one column of a file.
type story struct{ *replay.Result }

func play(path, column, unit string) story {
	plan, set := open(path, column, unit)
	return story{must(replay.Run(context.Background(), plan, set, time.Now(), func(float64) {}))}
}

const day, year = 24 * time.Hour, 8766 * time.Hour

func (s story) years() float64 {
	return float64(s.Sensors[0].Last.Sub(s.Sensors[0].First)) / float64(year)
}

// began returns each time at which the state became one of danger, or worse.
func (s story) began(danger v1alpha1.State) (times []time.Time) {
	before := v1alpha1.Stable
	for _, t := range s.Transitions {
		if t.State.Rank() >= danger.Rank() && before.Rank() < danger.Rank() {
			times = append(times, t.Time)
		}
		before = t.State
	}
	return times
}

// stood returns the state just before a failure, and for how long it had stood.
func (s story) stood(failure time.Time) (state v1alpha1.State, lead time.Duration) {
	for _, t := range s.Transitions {
		if t.Time.Before(failure) {
			state, lead = t.State, failure.Sub(t.Time)
		}
	}
	return state, lead
}

// lastForecast returns the last that was issued before a failure, or nil.
func (s story) lastForecast(failure time.Time) (last *replay.Forecast) {
	for i, f := range s.Forecasts {
		if f.Issued.Before(failure) {
			last = &s.Forecasts[i]
		}
	}
	return last
}

func holds(f *replay.Forecast, failure time.Time) bool {
	return f != nil && !failure.Before(f.Earliest.Time) && !failure.After(f.Latest.Time)
}
