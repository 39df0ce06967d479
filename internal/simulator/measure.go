package simulator

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// channels are the numbers that an instrument sends at one time. An inclinometer's are those of its A
// axis from the top down, and then those of its B axis.
type channels []float64

// noiseOf returns the same noise for an instrument and a tick, whatever else the scenario holds.
func (s *Scenario) noiseOf(i instrument, tick int) func() float64 {
	name := fnv.New64a()
	_, _ = name.Write([]byte(i.Name)) // a hash never fails
	source := rand.New(rand.NewPCG(name.Sum64()+s.NoiseSeed, uint64(tick)))
	return func() float64 { return i.Noise * source.NormFloat64() }
}

// measure returns what a sound instrument sends.
func (s *Scenario) measure(i instrument, now truth, tick int) channels {
	noise := s.noiseOf(i, tick)
	var values channels
	switch {
	case i.isInclinometer():
		values = measureBorehole(i, now.shift, noise)
	case i.measuresMovement():
		values = measureSurface(i, now, noise)
	default:
		values = channels{s.measureWater(i, now, noise()/100) / i.Unit.Size}
	}
	for n := range values {
		values[n] = (values[n] - i.Offset) / i.Scale
	}
	return values
}

// measureWater returns kPa or metres. noise is in metres of water.
func (s *Scenario) measureWater(i instrument, now truth, noise float64) float64 {
	site := sites[s.Site]
	tip := site.tips[i.Place]
	head := site.trueHead(now.water, tip) + noise
	switch i.Kind {
	case levelGauge:
		return now.pool + noise - site.basin.bed
	case barometer:
		return now.air + noise
	case rainGauge:
		return now.rain * millimetre.Size
	case standpipe:
		return site.ground.At(tip.X) - head
	case elevationWell:
		return head
	case sealedPiezometer:
		return (head-tip.Y)*waterWeight + now.air - standardAir
	}
	return (head - tip.Y) * waterWeight
}

// headOf is the elevation of the water that a stored value of a water instrument stands for.
func (s *Scenario) headOf(i instrument, value float64) float64 {
	site := sites[s.Site]
	tip := site.tips[i.Place]
	value *= i.Unit.Size
	switch i.Kind {
	case levelGauge:
		return site.basin.bed + value
	case standpipe:
		return site.ground.At(tip.X) - value
	case elevationWell:
		return value
	}
	return tip.Y + value/waterWeight
}

// measureSurface returns values in the instrument's unit. None of them begins at 0.
func measureSurface(i instrument, now truth, noise func() float64) channels {
	const east, north, up, wire, rodLean = 512_345e3, 5_123_456e3, 812e3, 250, 30 // mm
	sin, cos := math.Sincos(i.Plunge * math.Pi / 180)
	var lengths channels
	switch i.Kind {
	case extensometer:
		lengths = channels{wire + now.path}
	case prism:
		lengths = channels{up - now.path}
	case gnssPoint:
		lengths = channels{east + now.shift.downhill*cos, north + now.shift.across, up - now.shift.downhill*sin}
	case planPoint:
		lengths = channels{east + now.shift.downhill, north + now.shift.across}
	case tiltmeter:
		// On a rod of 1 m, a metre of movement is taken as a radian.
		lengths = channels{rodLean + now.shift.downhill, rodLean + now.shift.across}
	}
	for n := range lengths {
		lengths[n] = (lengths[n] + noise()) * millimetre.Size / i.Unit.Size
	}
	return lengths
}

func measureBorehole(i instrument, at shift, noise func() float64) channels {
	var values channels
	for _, total := range []float64{at.downhill, at.across} {
		axis := make(channels, boreholeParts)
		below := 0.0
		for part := boreholeParts - 1; part >= 0; part-- {
			// The errors of the parts add up to the instrument's noise.
			offset := noise() / math.Sqrt(boreholeParts)
			if part == firstShearingPart || part == firstShearingPart+1 {
				offset += total / 2
			}
			below += offset
			sine := offset * millimetre.Size / partLength
			switch i.Kind {
			case chain:
				axis[part] = math.Asin(sine) / i.Unit.Size
			case probe:
				axis[part] = sine * probeConstant
			default:
				axis[part] = below
			}
		}
		values = append(values, axis...)
	}
	return values
}

// pack puts channels into the form in which the product takes them.
func pack(i instrument, at time.Time, values channels) sensors.Sample {
	sample := sensors.Sample{Time: at}
	half := len(values) / 2
	switch i.Kind {
	case gnssPoint, planPoint, prism, tiltmeter:
		sample.Axes = values
	case chain:
		sample.Tilts = values[:half]
		sample.TiltsB = values[half:]
	case profile:
		for part, a := range values[:half] {
			sample.Profile = append(sample.Profile, sensors.Displacement{Depth: depthOf(part), A: a, B: values[half+part]})
		}
	case probe:
		for part, a := range values[:half] {
			b := values[half+part]
			const bias = 2 // counts; every probe has some, and it cancels between the two passes
			sample.Survey = append(sample.Survey, sensors.ProbeReading{Depth: depthOf(part), A0: bias + a, A180: bias - a, B0: bias + b, B180: bias - b})
		}
	default:
		sample.Value = values[0]
	}
	return sample
}
