package simulator

import (
	"math"
	"time"
)

// water is the true water at one tick, in metres.
type water struct {
	// rise is how far the groundwater stands over its design level.
	rise float64
	// peakRise is the rise from which undrained clay has yet to recover.
	peakRise float64
	// pool is the pool's elevation, and bank that up to which its banks are still wet.
	pool float64
	bank float64
}

// shift is a displacement in plan, in mm.
type shift struct{ downhill, across float64 }

func shiftTowards(bearing, length float64) shift {
	sin, cos := math.Sincos(bearing * math.Pi / 180)
	return shift{downhill: length * cos, across: length * sin}
}

func (a shift) plus(b shift) shift {
	return shift{downhill: a.downhill + b.downhill, across: a.across + b.across}
}

func (a shift) distanceTo(b shift) float64 {
	return math.Hypot(a.downhill-b.downhill, a.across-b.across)
}

// truth is the world at one tick.
type truth struct {
	water
	// rain is in mm since the last tick, and air in kPa.
	rain float64
	air  float64
	// shift is that of the sliding mass, and path the length of the way that it has come.
	shift shift
	path  float64
}

const standardAir = 101.3 // kPa

// worldOf returns the truth at every tick.
func worldOf(s *Scenario) []truth {
	site := sites[s.Site]
	world := make([]truth, lastTick+1)
	before := site.calmWater()
	for tick := range world {
		now := &world[tick]
		now.water = s.waterAfter(before, tick)
		now.rain = 5 * s.weatherAt(storm, tick)
		now.air = standardAir + 0.8*math.Sin(2*math.Pi*float64(s.timeOf(tick).Sub(origin))/float64(5*day+time.Hour))
		now.shift, now.path = s.groundAt(float64(tick))
		before = now.water
	}
	return world
}

// weatherAt is the size of the strongest weather of a kind at a tick.
func (s *Scenario) weatherAt(kind weatherKind, tick int) float64 {
	strongest := 0.0
	for _, w := range s.Weather {
		if w.Kind != kind {
			continue
		}
		building := float64(tick-w.At) / float64(w.Ramp)
		fading := float64(w.end()-tick) / float64(w.Fade)
		strongest = max(strongest, w.Size*min(building, fading, 1))
	}
	return strongest
}

// waterAfter moves the water on by one tick. The true ground drains faster than the spec declares,
// as it does under a cautious engineer.
func (s *Scenario) waterAfter(before water, tick int) water {
	const undeclaredDrainTicks = 60
	drainTicks := float64(s.DrainTicks) / 2
	if s.DrainTicks == 0 {
		drainTicks = undeclaredDrainTicks
	}
	site := sites[s.Site]
	var now water
	target := site.stormRise * s.weatherAt(storm, tick)
	if site.basin != nil {
		b := site.basin
		now.pool = b.usual + b.floodHeight*s.weatherAt(flood, tick) - b.drawdownDepth*s.weatherAt(drawdown, tick)
		now.pool = max(now.pool, b.bed+0.1)
		now.bank = max(now.pool, before.bank-(b.crest.Y-b.bed)/drainTicks)
		target = max(target, site.floodRise*(now.pool-b.usual))
	}
	now.rise = before.rise + (target-before.rise)/(1+s.WaterLag)
	now.peakRise = now.rise + max(0, before.peakRise-now.rise)*math.Pow(0.1, 1/drainTicks)
	return now
}

// groundAt says where the sliding mass is at a tick, or between two.
func (s *Scenario) groundAt(tick float64) (at shift, path float64) {
	at = shiftTowards(s.OldBearing, s.OldMovement)
	path = s.OldMovement
	for _, m := range s.Motions {
		length := m.displacement(tick, s.Tick)
		at = at.plus(shiftTowards(m.Bearing, length))
		path += length
	}
	return at, path
}

// displacement is how far a motion has taken the ground by a tick, in mm.
func (m motion) displacement(tick float64, tickLength time.Duration) float64 {
	// A motion stops at longest, which a borehole's casing just survives. A failure ends at
	// acceleration times the velocity that it began with.
	const longest, acceleration = 1500, 30
	done := min(max((tick-float64(m.At))/float64(m.For), 0), 1)
	atFullSpeed := m.Speed * float64(m.For) * float64(tickLength) / float64(day)
	share := done
	switch m.Kind {
	case surge:
		share = done/2 - math.Sin(2*math.Pi*done)/(4*math.Pi)
	case failure:
		// The inverse of the velocity falls in a straight line.
		share = -math.Log(1-done*(1-1.0/acceleration)) / (acceleration - 1)
	}
	return min(atFullSpeed*share, longest)
}
