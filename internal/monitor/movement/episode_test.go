package movement

import (
	"testing"
	"time"
)

// failingTomorrow is ground that moves 50 mm a day, with a failure forecast a day after the epoch.
var failingTomorrow = State{
	Velocity: 50. / day,
	Interval: time.Hour,
	Noise:    1,
	Habit:    Habit{Usual: 50. / day},
	Forecast: &Forecast{Time: epoch.Add(24 * time.Hour), Earliest: epoch.Add(12 * time.Hour)},
}

func TestOnlyARelaxedLimitEndsAHold(t *testing.T) {
	slow := State{Velocity: 6. / day, Interval: time.Hour, Noise: 1}
	fast := State{Velocity: 600. / day, Interval: time.Hour, Noise: 1}
	for _, c := range []struct {
		name   string
		raised State
		edit   func(*Rules)
		want   Level
	}{
		{name: "the same rules", raised: fast, edit: func(*Rules) {}, want: Critical},
		{name: "a lower warning velocity", raised: slow, edit: func(r *Rules) { r.Warning /= 2 }, want: Warning},
		{name: "a higher warning velocity", raised: slow, edit: func(r *Rules) { r.Warning *= 2 }, want: Calm},
		{name: "a lower critical velocity", raised: fast, edit: func(r *Rules) { r.Critical /= 2 }, want: Critical},
		{name: "a higher critical velocity", raised: fast, edit: func(r *Rules) { r.Critical *= 2 }, want: Warning},
		{name: "a longer horizon", raised: failingTomorrow, edit: func(r *Rules) { r.Horizon *= 2 }, want: Critical},
		{name: "a shorter horizon", raised: failingTomorrow, edit: func(r *Rules) { r.Horizon /= 12 }, want: Warning},
	} {
		t.Run(c.name, func(t *testing.T) {
			var e Episode
			e.Step(c.raised, epoch, defaults)
			rules := defaults
			c.edit(&rules)
			e.Judge(State{}, rules) // the ground has paused, so only the hold remains
			if e.Level() != c.want {
				t.Errorf("the level is %d, want %d", e.Level(), c.want)
			}
		})
	}
}

func TestAReleaseLeavesADueForecastCritical(t *testing.T) {
	var e Episode
	e.Step(failingTomorrow, epoch, defaults)
	e.Release(failingTomorrow, defaults)
	if e.Level() != Critical || !e.ForecastDue(failingTomorrow, defaults) {
		t.Errorf("after the release it is %+v", e)
	}
}
