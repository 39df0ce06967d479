package instrument

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// casing turns an inclinometer's profiles into positions, so that it is judged like a survey point.
//
// The first two axes of the position are how far the top of the casing has moved since the first
// profile, along A and B. Shears at any depth, and in any direction, add up there. The third axis is
// for a bulge: movement at some depth that is greater than the top's.
//
// Its lists have one entry for each depth. They are replaced, never changed, so copies share them.
// Its lengths are in millimetres. Its zero value has seen no profile.
type casing struct {
	depths []float64
	// first is the first profile. hasB is false until a chain or a probe has sent its B axis.
	first []planar
	hasB  bool
	// last is the last profile of a chain or a probe. They may leave out their B axis, or lose a node.
	last []planar
	// reach is the greatest displacement along each axis in the last profile.
	reach planar
	// anchor is the deformation from which a bulge is measured, and bulged is the bulge before that.
	anchor []planar
	bulged float64
}

// planar is a displacement along A and B.
type planar [2]float64

func (p planar) plus(q planar) planar  { return planar{p[0] + q[0], p[1] + q[1]} }
func (p planar) minus(q planar) planar { return planar{p[0] - q[0], p[1] - q[1]} }
func (p planar) length() float64       { return math.Hypot(p[0], p[1]) }

// casingGrain, in millimetres, is what a casing's profiles are rounded to, so that they are stored as integers.
const casingGrain = 1.0 / 1024

func rounded(list []planar, step float64) []planar {
	list = slices.Clone(list)
	for i, p := range list {
		list[i] = planar{math.Round(p[0]/step) * step, math.Round(p[1]/step) * step}
	}
	return list
}

// survey is one profile, in millimetres.
type survey struct {
	depths []float64
	values []planar
	// hasB is false if a chain or a probe left out its B axis.
	hasB bool
}

// surveyOf takes an upgraded reading. Its B axis need not have a baseline, since only its changes count.
func surveyOf(sensor *sensors.Sensor, r *sensors.Reading) survey {
	millimetres, _ := sensors.Convert(1, r.Unit, "mm")
	s := survey{hasB: sensor.Chain == nil && sensor.Probe == nil}
	for _, d := range r.Profile {
		b := d.B
		if d.RawB != nil { // a B axis that is all 0 gets no offset, so the offset could make a step
			b -= sensor.Offset
		}
		s.depths = append(s.depths, d.Depth)
		s.values = append(s.values, planar{d.A * millimetres, b * millimetres})
		s.hasB = s.hasB || d.TiltB != nil || d.Probe != nil && d.Probe.HasB()
	}
	if sensor.Probe != nil && s.hasB && !hasBaselineB(sensor) {
		perCount := sensor.Probe.PerCount * cmp.Or(sensor.Scale, 1) * millimetres
		sum := 0.0
		for i, d := range slices.Backward(r.Profile) {
			if d.Probe != nil {
				sum += perCount * (d.Probe.B0 - d.Probe.B180)
			}
			s.values[i][1] = sum
		}
	}
	s.values = rounded(s.values, casingGrain)
	return s
}

// hasBaselineB says that the sensor's B axis is a displacement, and not just the shape of its casing.
func hasBaselineB(sensor *sensors.Sensor) bool {
	return sensor.Chain == nil && (sensor.Probe == nil || sensor.Probe.HasBaselineB())
}

// add takes the next profile, and returns the position at it.
func (c *casing) add(sensor *sensors.Sensor, s survey, noise float64) movement.Position {
	if c.depths == nil {
		*c = casing{depths: s.depths, first: s.values, hasB: s.hasB, anchor: make([]planar, len(s.depths))}
	}
	now := c.align(s)
	switch {
	case s.hasB && !c.hasB:
		c.first = withB(c.first, now)
		c.hasB = true
	case !s.hasB && len(c.last) == len(now):
		now = withB(now, c.last)
	}
	if sensor.Chain != nil || sensor.Probe != nil {
		c.last = now
	}
	c.reach = reachOf(s.values)

	moved := c.deformation(sensor, now)
	bulge := c.bulge(moved, noise)
	return movement.Position{moved[0][0], moved[0][1], bulge}
}

// withB returns a profile with the B axis of another.
func withB(profile, other []planar) []planar {
	profile = slices.Clone(profile)
	for i := range profile {
		profile[i][1] = other[i][1]
	}
	return profile
}

func reachOf(profile []planar) (reach planar) {
	for _, p := range profile {
		reach = planar{max(reach[0], math.Abs(p[0])), max(reach[1], math.Abs(p[1]))}
	}
	return reach
}

// align returns a survey at the casing's depths. If the survey covers more, the casing first takes on
// its depths. Only changes are interpolated, so an old shear at a missing depth makes no step.
func (c *casing) align(s survey) []planar {
	if slices.Equal(s.depths, c.depths) {
		return s.values
	}
	span := func(depths []float64) float64 { return depths[len(depths)-1] - depths[0] }
	coversMore := len(s.depths) > len(c.depths) || span(s.depths) > 1.1*span(c.depths)
	if coversMore {
		change := combine(resample(s.values, s.depths, c.depths), c.first, planar.minus)
		c.first = rounded(combine(s.values, resample(change, c.depths, s.depths), planar.minus), casingGrain)
		c.anchor = rounded(resample(c.anchor, c.depths, s.depths), casingGrain)
		c.last = nil
		c.depths = s.depths
		return s.values
	}
	change := combine(s.values, resample(c.first, c.depths, s.depths), planar.minus)
	return rounded(combine(c.first, resample(change, s.depths, c.depths), planar.plus), casingGrain)
}

func combine(a, b []planar, operation func(planar, planar) planar) []planar {
	result := make([]planar, len(a))
	for i := range result {
		result[i] = operation(a[i], b[i])
	}
	return result
}

// resample interpolates values from some depths to others. Past either end it takes the nearest.
func resample(values []planar, from, to []float64) []planar {
	result := make([]planar, len(to))
	for i, depth := range to {
		below, isThere := slices.BinarySearch(from, depth)
		if isThere || below == 0 || below == len(from) {
			result[i] = values[min(below, len(from)-1)]
			continue
		}
		share := (depth - from[below-1]) / (from[below] - from[below-1])
		step := values[below].minus(values[below-1])
		result[i] = values[below-1].plus(planar{share * step[0], share * step[1]})
	}
	return result
}

// deformation returns how far each depth has moved since the first profile, without a probe's errors.
func (c *casing) deformation(sensor *sensors.Sensor, now []planar) []planar {
	millimetres, _ := sensors.Convert(1, sensor.Unit, "mm")
	earlier, later := make([]sensors.Displacement, len(now)), make([]sensors.Displacement, len(now))
	keepsB := hasBaselineB(sensor)
	for i, depth := range c.depths {
		from, to := c.first[i], now[i]
		if !keepsB {
			to[1] -= from[1]
			from[1] = 0
		}
		earlier[i] = sensors.Displacement{Depth: depth, A: from[0] / millimetres, B: from[1] / millimetres}
		later[i] = sensors.Displacement{Depth: depth, A: to[0] / millimetres, B: to[1] / millimetres}
	}
	moved := make([]planar, len(now))
	for i, d := range sensor.Deformation(earlier, later) {
		moved[i] = planar{d.A * millimetres, d.B * millimetres}
	}
	return moved
}

// The anchor follows the casing, so that old movement of the top hides no new bulge. It moves once
// some depth is anchorSoon times the noise away from it and nothing bulges. Otherwise it waits for
// anchorLate, so that a cycle adds up to nothing.
const anchorSoon, anchorLate = 5, 25

// bulge returns the third axis of the position. With it, the position moves as fast as the fastest depth.
func (c *casing) bulge(moved []planar, noise float64) float64 {
	top := moved[0].minus(c.anchor[0]).length()
	greatest := top
	for i := range moved {
		greatest = max(greatest, moved[i].minus(c.anchor[i]).length())
	}
	bulge := 0.0
	excess := greatest - top - noise/2
	if excess > 0 {
		// The root alone would magnify the noise of a casing that hardly bulges.
		bulge = min(math.Sqrt(greatest*greatest-top*top), 2*excess)
	}
	total := c.bulged + bulge
	isFar := greatest > anchorLate*noise || bulge == 0 && greatest > anchorSoon*noise
	if isFar {
		c.anchor = rounded(moved, casingGrain)
		c.bulged = total
	}
	return total
}

// keepAnchorOf takes back a move of the anchor, for a profile that may be an outlier. Otherwise the
// return from that outlier would count as a further bulge.
func (c *casing) keepAnchorOf(before *casing) {
	if len(before.anchor) == len(c.anchor) {
		c.anchor = before.anchor
		c.bulged = before.bulged
	}
}

// greatestChange returns how far the depth that has moved most is from the first profile. Only a
// chain or a probe knows that.
func (c *casing) greatestChange() float64 {
	greatest := 0.0
	for i := range c.last {
		greatest = max(greatest, c.last[i].minus(c.first[i]).length())
	}
	return greatest
}

// zones returns the shear zones of the last reading. A B axis with no baseline counts from the first
// profile, since the casing may have been built with a kink.
func (c *casing) zones(sensor *sensors.Sensor, r sensors.Reading) []sensors.ShearZone {
	millimetres, _ := sensors.Convert(1, r.Unit, "mm")
	profile := r.Profile
	if !hasBaselineB(sensor) {
		profile = slices.Clone(profile)
		for i := range profile {
			profile[i].B = 0
			if len(c.last) == len(profile) {
				profile[i].B = (c.last[i][1] - c.first[i][1]) / millimetres
			}
		}
	}
	return sensors.FindShearZones(profile, sensor.Noise/millimetres)
}

// zeroed says that a whole axis of the next profile, or a node of a chain, has gone to exactly 0 by a
// step of more than least.
func (c *casing) zeroed(r *sensors.Reading, s survey, least float64) bool {
	reach := reachOf(s.values)
	for axis := range reach {
		wasSent := axis == 0 || s.hasB
		if wasSent && reach[axis] == 0 && c.reach[axis] > least {
			return true
		}
	}
	if len(c.last) != len(s.values) {
		return false
	}
	for i, d := range r.Profile[:len(r.Profile)-1] {
		step := s.values[i].minus(s.values[i+1]).minus(c.last[i].minus(c.last[i+1]))
		for axis, tilt := range []*float64{d.Tilt, d.TiltB} {
			if tilt != nil && *tilt == 0 && math.Abs(step[axis]) > least {
				return true
			}
		}
	}
	return false
}
