package instrument

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// perDay turns mm a day into mm/s.
const perDay = 1.0 / 86400

var (
	installed    = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	defaultRules = movement.Rules{Warning: 4.32 * perDay, Critical: 432 * perDay, Noise: 1, Horizon: 72 * time.Hour}
)

// simulatedKind is a kind of instrument on simulated ground.
type simulatedKind struct {
	name   string
	sensor sensors.Sensor
	// sample is what it sends when the ground has moved so far. noise gives an error in millimetres.
	sample func(moved planar, noise func() float64) sensors.Sample
}

// Every simulated casing has nine depths a metre apart, and shears between the fourth and the fifth.
const casingDepths, shearDepth = 9, 3

func simulatedExtensometer() simulatedKind {
	return simulatedKind{
		name:   "extensometer",
		sensor: sensors.Sensor{Kind: sensors.Extensometer, Unit: "mm"},
		sample: func(moved planar, noise func() float64) sensors.Sample {
			return sensors.Sample{Value: 10 + moved[0] + noise()}
		},
	}
}

func simulatedPoint() simulatedKind {
	return simulatedKind{
		name:   "survey point",
		sensor: sensors.Sensor{Kind: sensors.SurveyPoint, Unit: "m", Vector: &sensors.Vector{Axes: 3, Millimetres: 1000}},
		sample: func(moved planar, noise func() float64) sensors.Sample {
			return sensors.Sample{Axes: []float64{512_345 + (moved[0]+noise())/1000, 5_123_456 + (moved[1]+noise())/1000, 812 + noise()/1000}}
		},
	}
}

func simulatedTiltmeter() simulatedKind {
	return simulatedKind{
		name:   "tiltmeter",
		sensor: sensors.Sensor{Kind: sensors.Tiltmeter, Unit: "mrad", Vector: &sensors.Vector{Axes: 2, Millimetres: 1}},
		sample: func(moved planar, noise func() float64) sensors.Sample {
			return sensors.Sample{Axes: []float64{3 + moved[0] + noise(), -2 + moved[1] + noise()}}
		},
	}
}

// simulatedProfile sends values of which each is so many millimetres, to a sensor with some unit and scale.
func simulatedProfile(name, unit string, scale, millimetres float64, depths int) simulatedKind {
	return simulatedKind{
		name:   name,
		sensor: sensors.Sensor{Kind: sensors.Inclinometer, Unit: unit, Scale: scale},
		sample: func(moved planar, noise func() float64) (s sensors.Sample) {
			for depth := range depths {
				if depth > shearDepth {
					moved = planar{}
				}
				a, b := moved[0]+noise(), moved[1]+noise()
				s.Profile = append(s.Profile, sensors.Displacement{Depth: float64(depth), A: a / millimetres, B: b / millimetres})
			}
			return s
		},
	}
}

// leanAt is how far a simulated casing leans over the metre under a depth. It was not built plumb.
func leanAt(depth int, moved planar, noise func() float64) planar {
	lean := planar{0.3*float64(depth) - 1.1 + noise()/3, 0.7 + 3*float64(depth%3) + noise()/3}
	if depth == shearDepth {
		return lean.plus(moved)
	}
	return lean
}

func simulatedChain(depths int) simulatedKind {
	chain := &sensors.Chain{Unit: "mm/m"}
	for depth := range depths {
		// A long gauge lets the simulated ground go far.
		chain.Nodes = append(chain.Nodes, sensors.ChainNode{Depth: float64(depth), Bottom: float64(depth + 1), GaugeLength: 100_000})
	}
	return simulatedKind{
		name:   "chain",
		sensor: sensors.Sensor{Kind: sensors.Inclinometer, Unit: "mm", Chain: chain},
		sample: func(moved planar, noise func() float64) (s sensors.Sample) {
			for depth := range depths {
				lean := leanAt(depth, moved, noise)
				s.Tilts = append(s.Tilts, lean[0]/100)
				s.TiltsB = append(s.TiltsB, lean[1]/100)
			}
			return s
		},
	}
}

func simulatedProbe(name string, hasBaselineB bool, depths int) simulatedKind {
	sample := func(moved planar, noise func() float64) (s sensors.Sample) {
		for depth := range depths {
			lean := leanAt(depth, moved, noise)
			s.Survey = append(s.Survey, sensors.ProbeReading{Depth: float64(depth), A0: 50 * lean[0], A180: -50 * lean[0], B0: 50 * lean[1], B180: -50 * lean[1]})
		}
		return s
	}
	baseline := sample(planar{}, func() float64 { return 0 }).Survey
	for i := 0; i < depths && !hasBaselineB; i++ {
		baseline[i].B0, baseline[i].B180 = 0, 0
	}
	probe := &sensors.Probe{PerCount: 0.01, Tolerance: 2, Baseline: baseline}
	return simulatedKind{name: name, sensor: sensors.Sensor{Kind: sensors.Inclinometer, Unit: "mm", Probe: probe}, sample: sample}
}

var (
	plainProfile = simulatedProfile("profile", "mm", 1, 1, casingDepths)
	vectorKinds  = []simulatedKind{
		simulatedPoint(),
		simulatedTiltmeter(),
		plainProfile,
		simulatedProfile("profile in inches", "in", 1, 25.4, casingDepths),
		simulatedProfile("profile scaled from inches", "mm", 25.4, 25.4, casingDepths),
		simulatedChain(casingDepths),
		simulatedProbe("probe", true, casingDepths),
		simulatedProbe("probe with no baseline for B", false, casingDepths),
	}
	allKinds = append([]simulatedKind{simulatedExtensometer()}, vectorKinds...)
)

// rig is one simulated instrument, with all that is known of it.
type rig struct {
	simulatedKind
	Displacement
	track  Track
	t      *testing.T
	random *rand.Rand
	// scatter is the standard deviation of its noise, in millimetres.
	scatter float64
	// began is the day on which each level was first reached, and suspect says that it ever was so.
	began   [3]float64
	suspect bool
}

func newRig(t *testing.T, kind simulatedKind, scatter float64) *rig {
	kind.sensor.Name = "sensor"
	kind.sensor.Noise = defaultRules.Noise
	kind.sensor.Min, kind.sensor.Max = math.Inf(-1), math.Inf(1)
	return &rig{simulatedKind: kind, t: t, random: rand.New(rand.NewPCG(1, 2)), scatter: scatter}
}

func timeOn(day float64) time.Time {
	return installed.Add(time.Duration(math.Round(day*86400e3)) * time.Millisecond)
}

func (g *rig) sampleAt(moved planar) sensors.Sample {
	return g.sample(moved, func() float64 { return g.scatter * g.random.NormFloat64() })
}

func (g *rig) reading(day float64, sample sensors.Sample) *sensors.Reading {
	g.t.Helper()
	sample.Time = timeOn(day)
	r, err := g.sensor.Read(sample, nil, sample.Time)
	if err != nil {
		g.t.Fatalf("%s on day %g: %v", g.name, day, err)
	}
	return &r
}

func (g *rig) judge(r *sensors.Reading) (valid bool) {
	valid = g.Judge(&g.track, &g.sensor, defaultRules, r)
	for level := movement.Warning; level <= g.Episode.Level(); level++ {
		if g.began[level] == 0 {
			g.began[level] = r.Time.Sub(installed).Hours() / 24
		}
	}
	g.suspect = g.suspect || g.track.Doubt != nil
	return valid
}

func (g *rig) send(day float64, sample sensors.Sample) (valid bool) {
	return g.judge(g.reading(day, sample))
}

// watch reads the ground from one day until before another.
func (g *rig) watch(from, until float64, interval time.Duration, moved func(day float64) planar) *rig {
	for elapsed := time.Duration(0); from+elapsed.Hours()/24 < until; elapsed += interval {
		day := from + elapsed.Hours()/24
		g.send(day, g.sampleAt(moved(day)))
	}
	return g
}

func (g *rig) isSuspect(reason Reason) bool {
	return g.track.Doubt != nil && g.track.Doubt.Reason == reason
}

// towards returns a displacement at an angle from the A axis, in degrees.
func towards(degrees, millimetres float64) planar {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return planar{millimetres * cos, millimetres * sin}
}

func stillGround(float64) planar { return planar{} }
