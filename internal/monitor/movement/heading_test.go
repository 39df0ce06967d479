package movement

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var (
	east  = Position{1, 0, 0}
	north = Position{0, 1, 0}
	// headings are ways in which ground that once went east may go next.
	headings = map[string]Position{
		"east": east, "north": north, "west": {-1, 0, 0}, "down": {0, 0, -1},
		"north-east": {0.6, 0.8, 0}, "south-west and down": {-2. / 3, -2. / 3, -1. / 3},
	}
	intervals = []time.Duration{time.Minute, 10 * time.Minute, time.Hour, 6 * time.Hour, 24 * time.Hour}
)

// outcome is what a simulated record of positions called for.
type outcome struct {
	// story is the levels that followed each other, and began the day on which each last began.
	story string
	began [3]float64
	last  State
}

// playPositions reads a simulated point for some days, with Gaussian noise on each axis.
func playPositions(days float64, interval time.Duration, noise Position, at func(day float64) Position) outcome {
	random := rand.New(rand.NewPCG(1, 2))
	var k Tracker
	var e Episode
	out := outcome{story: "calm"}
	for elapsed := time.Duration(0); elapsed.Hours() <= 24*days; elapsed += interval {
		today := elapsed.Hours() / 24
		p := at(today)
		for axis := range p {
			p[axis] += noise[axis] * random.NormFloat64()
		}
		before := e.Level()
		out.last = k.AddPosition(epoch.Add(elapsed), p, 1)
		e.Step(out.last, epoch.Add(elapsed), defaults)
		if e.Level() != before {
			out.story += []string{" calm", " Warning", " Critical"}[e.Level()]
		}
		for level := before + 1; level <= e.Level(); level++ {
			out.began[level] = today
		}
	}
	return out
}

func TestOldMovementHidesNoNewMovement(t *testing.T) {
	noise := Position{0.2, 0.2, 0.2}
	for _, c := range []struct {
		name string
		// The ground goes east at oldVelocity until oldEnd, and from day 20 another way. Both are in mm a day.
		oldVelocity, oldEnd, newVelocity float64
		level                            Level
	}{
		{name: "creep, a rest, then slow movement", oldVelocity: 3, oldEnd: 14, newVelocity: 7, level: Warning},
		{name: "creep, then at once slow movement", oldVelocity: 2, oldEnd: 20, newVelocity: 7, level: Warning},
		{name: "creep, then at once fast movement", oldVelocity: 2, oldEnd: 20, newVelocity: 600, level: Critical},
		{name: "slow movement, then at once fast movement", oldVelocity: 30, oldEnd: 20, newVelocity: 600, level: Critical},
	} {
		for _, interval := range intervals[1:] {
			play := func(oldVelocity float64, heading Position) outcome {
				return playPositions(27, interval, noise, func(day float64) Position {
					return east.Times(oldVelocity * min(day, c.oldEnd)).Plus(heading.Times(c.newVelocity * max(0, day-20)))
				})
			}
			// Ground with no old movement sets the standard, to within a reading or 3 mm.
			latest := play(0, east).began[c.level] + max(interval.Hours()/24, 3/c.newVelocity) + 1e-9
			for name, heading := range headings {
				got := play(c.oldVelocity, heading)
				if got.began[c.level] < 20 || got.began[c.level] > latest {
					t.Errorf("%s, %s, read every %s: %s on days %.2f, want by %.2f", c.name, name, interval, got.story, got.began, latest)
				}
				if math.Abs(got.last.Velocity*day/c.newVelocity-1) > 0.1 {
					t.Errorf("%s, %s, read every %s: %.1f mm a day", c.name, name, interval, got.last.Velocity*day)
				}
			}
		}
	}
}

func TestALeapCallsForTheSameInAnyDirection(t *testing.T) {
	for _, c := range []struct {
		name   string
		levels []float64
		want   string
	}{
		{name: "a small outlier", levels: []float64{40, 0}, want: "calm"},
		{name: "a vast outlier", levels: []float64{900, 0}, want: "calm Warning calm"},
		{name: "an outlier that dies away", levels: []float64{90, 60, 30, 0}, want: "calm"},
		{name: "outliers to either side", levels: []float64{60, -50, 0}, want: "calm"},
		{name: "a knock", levels: []float64{50}, want: "calm Warning calm"},
		{name: "a knock that is undone", levels: []float64{50, 50, 50, 50, 50, 50, 0}, want: "calm Warning calm"},
		{name: "a collapse", levels: []float64{120}, want: "calm Warning Critical Warning calm"},
	} {
		for name, heading := range headings {
			got := playPositions(60, time.Hour, Position{0.2, 0.2, 0.2}, func(day float64) Position {
				return east.Times(2 * min(day, 25)).Plus(heading.Times(steps(c.levels...)(math.Round(24*day) - 500)))
			})
			if got.story != c.want {
				t.Errorf("%s, %s: %s, want %s", c.name, name, got.story, c.want)
			}
		}
	}
}

func TestNoiseAndCyclesAddUpToNothing(t *testing.T) {
	circle := func(radius, turns float64) Position {
		return Position{math.Cos(2 * math.Pi * turns), math.Sin(2 * math.Pi * turns)}.Times(radius)
	}
	for _, c := range []struct {
		name  string
		noise Position
		at    func(day float64) Position
		// learnt is the day from which it must be calm.
		learnt float64
	}{
		{name: "a prism", noise: Position{1, 1, 1}, at: func(float64) Position { return Position{} }},
		{name: "an antenna that is noisiest in height", noise: Position{2, 2, 6}, at: func(float64) Position { return Position{} }, learnt: 10},
		{name: "a daily circle", noise: Position{0.3, 0.3}, at: func(day float64) Position { return circle(3, day) }},
		{name: "a yearly circle", noise: Position{0.3, 0.3}, at: func(day float64) Position { return circle(8, day/365) }},
		{name: "a large daily swing across creep", noise: Position{0.3, 0.3}, learnt: 10, at: func(day float64) Position {
			return Position{day, 10 * math.Sin(2*math.Pi*day)}
		}},
		{name: "sun and cloud", noise: Position{0.3, 0.3}, learnt: 20, at: func(day float64) Position {
			sun := []float64{12, 2, 12, 6, 6, 12, 2}[int(day)%7]
			return north.Times(sun * max(0, math.Sin(2*math.Pi*day)))
		}},
	} {
		for _, interval := range []time.Duration{15 * time.Minute, time.Hour, 5 * time.Hour, 24 * time.Hour} {
			got := playPositions(min(730, 8000*interval.Hours()/24), interval, c.noise, c.at)
			if max(got.began[Warning], got.began[Critical]) > c.learnt || !strings.HasSuffix(got.story, "calm") {
				t.Errorf("%s, read every %s: %s on days %.1f", c.name, interval, got.story, got.began)
			}
		}
	}
}

func TestGroundThatCurvesAtItsUsualVelocityIsNoSurge(t *testing.T) {
	const radius, velocity = 1500.0, 20.0
	got := playPositions(200, 6*time.Hour, Position{0.3, 0.3}, func(day float64) Position {
		return Position{math.Cos(velocity * day / radius), math.Sin(velocity * day / radius)}.Times(radius)
	})
	if got.story != "calm Warning" {
		t.Error(got.story)
	}
}
