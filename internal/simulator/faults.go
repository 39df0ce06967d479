package simulator

import (
	"math"
	"slices"
	"time"
)

// measurement is what one instrument sent for one tick.
type measurement struct {
	instrument instrument
	tick       int
	at         time.Time
	values     channels
	// fault is the incident that spoiled it, or nil.
	fault *incident
}

// measurementsOf returns all that the instruments send, in the order of time.
func measurementsOf(s *Scenario, world []truth) []measurement {
	var all []measurement
	for tick := range world {
		for n, i := range s.Instruments {
			if tick%i.Every != 0 {
				continue
			}
			taken := measurement{instrument: i, tick: tick, at: s.timeOf(tick), values: s.measure(i, world[tick], tick)}
			if s.Staggered {
				taken.at = taken.at.Add(time.Duration(n) * time.Second)
			}
			taken.fault = s.incidentAt(instrumentFaults, i.Name, tick)
			if taken.fault != nil {
				taken.values = s.spoil(taken, world)
			}
			if taken.values != nil {
				all = append(all, taken)
			}
		}
	}
	return all
}

// incidentAt returns the first incident of some kinds that affects an instrument at a tick, or nil.
func (s *Scenario) incidentAt(kinds []incidentKind, name string, tick int) *incident {
	for n := range s.Incidents {
		i := &s.Incidents[n]
		if i.lastsAt(tick) && i.reaches(name) && i.among(kinds) {
			return i
		}
	}
	return nil
}

// spoil returns what a faulty instrument sends, or nil if it sends nothing.
func (s *Scenario) spoil(m measurement, world []truth) channels {
	i := m.instrument
	onset := m.fault.At
	switch m.fault.Kind {
	case sticks:
		return s.measure(i, world[onset], onset)
	case hitsEndStop:
		// It can go no further than it had come, and its noise goes on.
		stopped := world[m.tick]
		stopped.shift = world[onset].shift
		stopped.path = world[onset].path
		stopped.rise = min(stopped.rise, world[onset].rise)
		stopped.pool = min(stopped.pool, world[onset].pool)
		return s.measure(i, stopped, m.tick)
	case losesCable:
		return make(channels, len(m.values))
	case losesChannel:
		m.values[lostChannel(i)] = 0
		return m.values
	case sendsNaN:
		m.values[0] = math.NaN()
		return m.values
	case losesDepths:
		if i.isInclinometer() {
			return slices.Concat(m.values[:firstShearingPart], m.values[boreholeParts:][:firstShearingPart])
		}
	}
	return nil
}

// lostChannel is the one that matters most: in a borehole, that of the shear zone.
func lostChannel(i instrument) int {
	if i.isInclinometer() {
		return firstShearingPart
	}
	return 0
}

// mistype returns a value as a slip of the finger would have it: water some metres too high or too
// low, or movement some centimetres out.
func (s *Scenario) mistype(m measurement, now truth, dice uint64) channels {
	slips := []float64{4, -2, -4, 2}
	slip := slips[dice%uint64(len(slips))]
	now.rise += slip
	now.pool += slip
	now.bank += slip
	now.path += 50 * slip
	now.shift.downhill += 50 * slip
	return s.measure(m.instrument, now, m.tick)
}
