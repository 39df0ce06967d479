package simulator

import (
	"slices"
	"time"
)

// longestDelay keeps a reading, in ticks, from being so late that the product would not judge it.
const longestDelay = 40

// delivery is one measurement on its way in.
type delivery struct {
	measurement
	arrives  time.Time
	imported bool
	// corrects says that it replaces a mistyped value.
	corrects bool
}

// deliveriesOf says when and how each measurement arrives.
func deliveriesOf(s *Scenario, world []truth, measurements []measurement) []delivery {
	var all []delivery
	for _, m := range measurements {
		all = append(all, s.deliver(m, world)...)
	}
	slices.SortStableFunc(all, func(a, b delivery) int { return a.arrives.Compare(b.arrives) })
	return all
}

func (s *Scenario) deliver(m measurement, world []truth) []delivery {
	prompt := delivery{measurement: m, arrives: m.at}
	fault := s.incidentAt(deliveryFaults, m.instrument.Name, m.tick)
	if fault == nil || m.tick >= fault.At+longestDelay && fault.Kind != arrivesLate {
		return []delivery{prompt}
	}
	end := s.timeOf(min(fault.end(), fault.At+longestDelay))
	// A file is reduced without the barometer's record, so the instruments that need that send live.
	canImport := m.instrument.Kind != sealedPiezometer && m.instrument.Kind != barometer
	late := prompt
	switch {
	case fault.Kind == arrivesLate:
		delays := []time.Duration{1, 2, 5, 7}
		late.arrives = m.at.Add(delays[fault.Dice%uint64(len(delays))] * s.Tick)
	case fault.Kind == arrivesInBatch:
		late.arrives = end.Add(-10 * time.Second)
	case fault.Kind == arrivesBackfill:
		// Eight at a time, a little after live readings have resumed.
		const perMessage = 8
		messagesBefore := (fault.end() - m.tick) / perMessage
		late.arrives = end.Add(40*time.Second + time.Duration(messagesBefore)*time.Second)
	case fault.Kind == arrivesTwice:
		late.arrives = end.Add(-10 * time.Second)
		return []delivery{prompt, late}
	case fault.Kind == arrivesByImport && canImport:
		late.arrives = end.Add(-12 * time.Second)
		late.imported = true
	case fault.Kind == mistyped && canImport && m.tick < fault.At+m.instrument.Every && m.fault == nil:
		prompt.values = s.mistype(m, world[m.tick], fault.Dice)
		prompt.fault = fault
		late.arrives = end.Add(-12 * time.Second)
		late.imported = true
		late.corrects = true
		return []delivery{prompt, late}
	}
	return []delivery{late}
}
