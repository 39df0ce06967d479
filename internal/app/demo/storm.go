package demo

import (
	"math"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// The storm's course, in seconds.
const (
	stormBegins = 4
	stormPeaks  = 40
	stormEnds   = 300
	groundDry   = 400
	stormCycle  = 840
)

var narration = map[int]string{
	stormBegins: "A simulated storm begins.",
	stormEnds:   "The simulated storm has passed, and the ground drains.",
}

// wetness goes from 0 to 1 and back in each cycle.
func wetness(second int) float64 {
	ramp := func(from, to int) float64 {
		return min(max(float64(second%stormCycle-from)/float64(to-from), 0), 1)
	}
	return ramp(stormBegins, stormPeaks) - ramp(stormEnds, groundDry)
}

// The canal's slide starts as its factor nears 1, and would fail at failsAt if the storm did not end first.
const slideBegins, failsAt = 34, 335

// slid returns how far it has gone, in mm. Its inverse velocity falls in a straight line while the storm lasts.
func slid(second int) float64 {
	by := func(second int) float64 {
		slowing := 2 * (1 - math.Exp(-float64(max(second-stormEnds, 0))/6))
		return 12*math.Log((failsAt-slideBegins)/float64(failsAt-min(max(second, slideBegins), stormEnds))) + slowing
	}
	scatter := 0.02 * math.Sin(float64(second*second))
	return float64(second/stormCycle)*by(stormCycle) + by(second%stormCycle) + scatter
}

// rain comes in squalls, heaviest while the ground fills.
func rain(second int) float64 {
	if second%stormCycle < stormBegins || second%stormCycle > stormEnds {
		return 0
	}
	return math.Round(10*(1.2+math.Sin(float64(second)/5))*(2-1.5*wetness(second))) / 10
}

// message is a reading in the default format.
type message struct {
	Time    time.Time              `json:"time"`
	Value   *float64               `json:"value,omitempty"`
	Profile []sensors.Displacement `json:"profile,omitempty"`

	East  *float64 `json:"east,omitempty"`
	North *float64 `json:"north,omitempty"`
	Up    *float64 `json:"up,omitempty"`

	slope, sensor string
}

func messagesAt(now time.Time, second int) []message {
	wet := wetness(second)
	value := func(slope, sensor string, dry, soaked float64) message {
		return message{Time: now, Value: new(math.Round(100*(dry+wet*(soaked-dry))) / 100), slope: slope, sensor: sensor}
	}
	along := func(share float64) *float64 { return new(math.Round(100*share*slid(second)) / 100) }
	return []message{
		value("demo-canal", "pz-1", 1, 54),
		value("demo-canal", "pz-2", 1, 60),
		value("demo-highway-cut", "pz-1", 2.6, 5.6),
		{Time: now, Value: new(rain(second)), slope: "demo-canal", sensor: "rg-1"},
		{Time: now, Profile: sheared(14 + slid(second)), slope: "demo-canal", sensor: "inc-1"},
		{Time: now, East: along(-0.9), North: along(0.35), Up: along(-0.27), slope: "demo-canal", sensor: "prism-1"},
	}
}

// sheared is a casing that has moved by slip mm at the clay seam.
func sheared(slip float64) (profile []sensors.Displacement) {
	for depth := 0.5; depth <= 10; depth += 0.5 {
		profile = append(profile, sensors.Displacement{Depth: depth, A: math.Round(100*slip/(1+math.Exp(6*(depth-5.9)))) / 100})
	}
	return profile
}
