package instrument

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestTheSameMovementRaisesTheSameAlarm(t *testing.T) {
	const interval, onset = 6 * time.Hour, 40
	oldMovement := map[string]func(day float64) planar{
		"with no old movement":              stillGround,
		"after a shear before the record":   func(float64) planar { return planar{150, 0} },
		"after a shear during the record":   func(day float64) planar { return planar{2.5 * min(day, 30), 0} },
		"straight after creep along A ends": func(day float64) planar { return planar{2 * min(day, onset), 0} },
	}
	for _, c := range []struct {
		velocity float64
		level    movement.Level
	}{{velocity: 7, level: movement.Warning}, {velocity: 600, level: movement.Critical}} {
		moved := func(day float64) float64 { return c.velocity * max(0, day-onset) }
		standard := newRig(t, simulatedExtensometer(), 0.1).watch(0, onset+5, interval, func(day float64) planar { return towards(0, moved(day)) })
		for _, kind := range vectorKinds {
			for name, old := range oldMovement {
				for _, degrees := range []float64{0, 45, 90, 180, 250} {
					g := newRig(t, kind, 0.1).watch(0, onset+5, interval, func(day float64) planar { return old(day).plus(towards(degrees, moved(day))) })
					isOnTime := g.began[c.level] > onset && g.began[c.level] <= standard.began[c.level]+interval.Hours()/24
					isAsFast := math.Abs(g.Motion.Velocity/perDay/c.velocity-1) < 0.1
					if !isOnTime || !isAsFast || g.Episode.Level() != c.level || g.track.Doubt != nil {
						t.Errorf("%s, %g mm a day at %g° %s: levels on days %g, want %g; %.1f mm a day; %+v",
							kind.name, c.velocity, degrees, name, g.began, standard.began, g.Motion.Velocity/perDay, g.track.Doubt)
					}
				}
			}
		}
	}
}

func TestStillGroundIsCalm(t *testing.T) {
	for _, kind := range allKinds {
		for _, scatter := range []float64{0, 0.3, 1} {
			g := newRig(t, kind, scatter).watch(0, 60, time.Hour, func(day float64) planar { return towards(30, 40+3*math.Sin(2*math.Pi*day)) })
			if g.began[movement.Critical] > 0 || g.Episode.Level() != movement.Calm || g.suspect {
				t.Errorf("%s with %g mm of noise: levels on days %g, suspect %t", kind.name, scatter, g.began, g.suspect)
			}
		}
	}
}

// profileOf returns a sample with a displacement for each of 15 depths.
func profileOf(at func(depth float64) planar) (s sensors.Sample) {
	for depth := range 15 {
		moved := at(float64(depth))
		s.Profile = append(s.Profile, sensors.Displacement{Depth: float64(depth), A: moved[0], B: moved[1]})
	}
	return s
}

// between is a displacement from one depth to another, and none elsewhere.
func between(depth, top, bottom float64, moved planar) planar {
	if depth < top || depth > bottom {
		return planar{}
	}
	return moved
}

func TestAProfileMovesAsFastAsItsFastestDepth(t *testing.T) {
	for _, c := range []struct {
		name string
		// old is up to 60 mm, and then stops. fresh then grows by 7 mm a day.
		at func(depth, old, fresh float64) planar
	}{
		{name: "a shear along B, with A exactly 0", at: func(depth, _, fresh float64) planar {
			return between(depth, 0, 4, planar{0, fresh})
		}},
		{name: "a shear against an old one that is deeper", at: func(depth, old, fresh float64) planar {
			return between(depth, 0, 8, planar{old, 0}).plus(between(depth, 0, 2, planar{-fresh, 0}))
		}},
		{name: "a bulge under an old shear", at: func(depth, old, fresh float64) planar {
			return between(depth, 0, 2, planar{old, 0}).plus(between(depth, 5, 7, planar{0, fresh}))
		}},
		{name: "a casing whose top is taken as fixed", at: func(depth, _, fresh float64) planar {
			return between(depth, 5, 14, planar{-fresh, 0})
		}},
		{name: "a shift of the whole casing", at: func(depth, old, fresh float64) planar {
			return between(depth, 0, 4, planar{old, 0}).plus(planar{-fresh, 0})
		}},
		{name: "a lean that was past any bias at the first reading", at: func(depth, _, fresh float64) planar {
			return planar{0, (50 + fresh) * (1 - depth/14)}
		}},
	} {
		g := newRig(t, plainProfile, 0)
		for day := 0.0; day < 50; day += 0.25 {
			g.send(day, profileOf(func(depth float64) planar { return c.at(depth, 2*min(day, 30), 7*max(0, day-40)) }))
		}
		isOnTime := g.began[movement.Warning] > 40 && g.began[movement.Warning] <= 43.5
		if !isOnTime || g.suspect || math.Abs(g.Motion.Velocity/perDay-7) > 0.7 {
			t.Errorf("%s: levels on days %g, suspect %t, %.1f mm a day", c.name, g.began, g.suspect, g.Motion.Velocity/perDay)
		}
	}
}

func TestWhatIsNoMovementOfAProfile(t *testing.T) {
	oldShear := func(depth float64) planar { return between(depth, 0, 4, planar{150, 40}) }
	without := func(depths ...float64) sensors.Sample {
		s := profileOf(oldShear)
		s.Profile = slices.DeleteFunc(s.Profile, func(d sensors.Displacement) bool { return slices.Contains(depths, d.Depth) })
		return s
	}
	for _, c := range []struct {
		name string
		// sample gives the survey of a week.
		sample func(week int) sensors.Sample
	}{
		{name: "a probe's bias", sample: func(week int) sensors.Sample {
			bias := 0.9 * math.Sin(float64(week*week))
			return profileOf(func(depth float64) planar { return oldShear(depth).plus(planar{bias * (14 - depth), 0}) })
		}},
		{name: "depths that come and go", sample: func(week int) sensors.Sample {
			return without([][]float64{{4, 5}, {}, {0}, {5, 14}, {4}}[week%5]...)
		}},
		{name: "a new baseline", sample: func(week int) sensors.Sample {
			if week < 20 {
				return profileOf(oldShear)
			}
			return profileOf(func(depth float64) planar { return planar{0.1 * math.Sin(depth), 0.1} })
		}},
	} {
		g := newRig(t, plainProfile, 0)
		for week := range 40 {
			g.send(float64(7*week), c.sample(week))
		}
		if g.began != [3]float64{} || g.suspect || g.Motion.Velocity > 0 {
			t.Errorf("%s: levels on days %g, suspect %t, %+v", c.name, g.began, g.suspect, g.Motion)
		}
	}
}

func TestAnOutlierAtOneDepthIsNoMovement(t *testing.T) {
	g := newRig(t, plainProfile, 0.1)
	for hour := range 200 {
		sample := g.sampleAt(planar{20, 0})
		if hour%50 == 49 {
			sample.Profile[2].B += 60
		}
		g.send(float64(hour)/24, sample)
	}
	if g.began != [3]float64{} {
		t.Errorf("levels on days %g", g.began)
	}
}

func TestABAxisThatComesAndGoesIsNoMovement(t *testing.T) {
	for _, kind := range []simulatedKind{simulatedChain(casingDepths), simulatedProbe("probe", true, casingDepths), simulatedProbe("probe with no baseline", false, casingDepths)} {
		g := newRig(t, kind, 0.1)
		for week := range 30 {
			sample := g.sampleAt(planar{0, 80})
			if week%4 == 0 {
				sample.TiltsB = nil
				for i := range sample.Survey {
					sample.Survey[i].B0, sample.Survey[i].B180 = 0, 0
				}
			}
			g.send(float64(7*week), sample)
		}
		hasPhantomZone := !hasBaselineB(&g.sensor) && slices.ContainsFunc(g.Zones, func(z sensors.ShearZone) bool { return math.Abs(z.Displacement) > 10 })
		if g.began != [3]float64{} || g.suspect || hasPhantomZone {
			t.Errorf("%s: levels on days %g, suspect %t, zones %v", kind.name, g.began, g.suspect, g.Zones)
		}
	}
}

func TestReadingsOfEarlierReleasesMakeNoStep(t *testing.T) {
	kind := simulatedProfile("profile", "mm", 25.4, 25.4, casingDepths)
	kind.sensor.Offset = 30
	g := newRig(t, kind, 0.1)
	for day := range 40 {
		r := g.reading(float64(day), g.sampleAt(planar{20, 200}))
		for i := 0; i < len(r.Profile) && day < 20; i++ {
			r.Profile[i].B = *r.Profile[i].RawB
			r.Profile[i].RawB = nil
		}
		g.judge(r)
	}
	if g.began != [3]float64{} || g.suspect {
		t.Errorf("levels on days %g, suspect %t", g.began, g.suspect)
	}
}

func TestAPartThatGoesToExactlyZeroIsSuspect(t *testing.T) {
	chain := simulatedChain(casingDepths)
	for _, c := range []struct {
		name string
		kind simulatedKind
		fail func(*sensors.Sample)
	}{
		{name: "a node along A", kind: chain, fail: func(s *sensors.Sample) { s.Tilts[shearDepth] = 0 }},
		{name: "a node along B", kind: chain, fail: func(s *sensors.Sample) { s.TiltsB[shearDepth] = 0 }},
		{name: "an antenna's height", kind: simulatedPoint(), fail: func(s *sensors.Sample) { s.Axes[2] = 0 }},
		{name: "a profile's A axis", kind: plainProfile, fail: func(s *sensors.Sample) {
			for i := range s.Profile {
				s.Profile[i].A = 0
			}
		}},
	} {
		shear := func(float64) planar { return planar{40, 30} }
		g := newRig(t, c.kind, 0.1).watch(0, 20, 24*time.Hour, shear)
		g.restart(math.MaxInt)
		for day := 20.0; day < 25; day++ {
			sample := g.sampleAt(shear(day))
			c.fail(&sample)
			if g.send(day, sample) || !g.isSuspect(SuddenFall) {
				t.Errorf("%s is valid on day %g", c.name, day)
			}
		}
		g.watch(25, 30, 24*time.Hour, shear)
		if g.track.Doubt != nil || g.began != [3]float64{} {
			t.Errorf("%s, once it is back: levels on days %g, %+v", c.name, g.began, g.track.Doubt)
		}
	}
}

func TestAnUndatedBurstShowsNoVelocity(t *testing.T) {
	for _, c := range []struct {
		name string
		// earlier is how many daily readings come first. The burst has count readings, gap apart.
		earlier, count int
		gap            time.Duration
	}{
		{name: "as the first readings", count: 30, gap: time.Millisecond},
		{name: "as the first readings, from a long queue", count: 1500, gap: 100 * time.Millisecond},
		{name: "as the first readings, with pauses", count: 3, gap: 2 * time.Second},
		{name: "after an outage", earlier: 20, count: 30, gap: 2 * time.Second},
	} {
		for _, kind := range allKinds {
			g := newRig(t, kind, 0.05)
			send := func(day, moved float64) {
				sample := g.sampleAt(planar{moved, 0})
				sample.Undated = true
				g.send(day, sample)
			}
			for day := range c.earlier {
				send(float64(day), float64(day))
			}
			// The queue holds 30 days of creep at 1 mm a day.
			for i := range c.count {
				send(float64(c.earlier)+30+float64(i)*c.gap.Hours()/24, float64(c.earlier)+30*float64(i+1)/float64(c.count))
				if g.Motion.Velocity > 1.5*perDay || g.Episode.Level() > movement.Calm {
					t.Errorf("%s, %s: %+v at reading %d", c.name, kind.name, g.Motion, i)
					break
				}
			}
		}
	}
}

func TestANewCalibrationIsNoMovementAndEndsNoAlarm(t *testing.T) {
	for _, kind := range allKinds {
		moved := func(day float64) planar { return planar{8 * day, 0} }
		g := newRig(t, kind, 0.1).watch(0, 20, 24*time.Hour, moved)
		g.sensor.Offset = 500
		g.track.Refit()
		g.track.Good = g.reading(19, g.sensor.Sent(g.track.Good))
		for day := 20.0; day < 40; day++ {
			g.send(day, g.sampleAt(moved(day)))
			if g.Episode.Level() != movement.Warning || g.suspect || math.Abs(g.Motion.Velocity/perDay-8) > 1 {
				t.Fatalf("%s on day %g: %+v, %+v", kind.name, day, g.Motion, g.track.Doubt)
			}
		}
	}
}

func TestANewCalibrationHidesNoMovement(t *testing.T) {
	for _, kind := range allKinds {
		g := newRig(t, kind, 0.1).watch(0, 20, 24*time.Hour, stillGround)
		g.sensor.Scale = 1.001 * cmp.Or(g.sensor.Scale, 1)
		g.track.Refit()
		g.track.Good = g.reading(19, g.sensor.Sent(g.track.Good))
		g.watch(20, 24, 24*time.Hour, func(float64) planar { return planar{800, 0} })
		if g.Episode.Level() != movement.Critical {
			t.Errorf("%s: level %d, %+v", kind.name, g.Episode.Level(), g.Motion)
		}
	}
}

func TestACorrectedScaleCorrectsTheVelocity(t *testing.T) {
	for _, kind := range allKinds {
		for _, velocity := range []float64{0, 2} {
			moved := func(day float64) planar { return planar{velocity * day, 0} }
			g := newRig(t, kind, 0.02).watch(0, 40, time.Hour, moved)
			g.sensor.Scale = 10 * cmp.Or(g.sensor.Scale, 1)
			g.track.Refit()
			g.track.Good = g.reading(40-1.0/24, g.sensor.Sent(g.track.Good))
			g.watch(40, 40.1, time.Hour, moved)
			isAsFast := math.Abs(g.Motion.Velocity/perDay-10*velocity) <= velocity
			if !isAsFast || (g.Episode.Level() == movement.Warning) != (velocity > 0) || g.began[movement.Critical] > 0 {
				t.Errorf("%s at %g mm a day: level %d, %.2f mm a day", kind.name, velocity, g.Episode.Level(), g.Motion.Velocity/perDay)
			}
		}
	}
}
