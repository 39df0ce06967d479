package simulator

import "slices"

// Prune removes from a scenario all that it can while a clause is still broken. It takes some tens of
// runs, and always gives the same answer.
func Prune(s *Scenario, clause string) *Scenario {
	for progress := true; progress; {
		progress = false
		// After a removal, the next candidate has the same index.
		for n := 0; n < len(simpler(s)); {
			candidate := simpler(s)[n]
			_, broken := Check(candidate, nil).Broke(clause)
			if broken {
				s = candidate
				progress = true
			} else {
				n++
			}
		}
	}
	return s
}

// simpler returns the scenarios that have one thing less.
func simpler(s *Scenario) []*Scenario {
	var candidates []*Scenario
	try := func(possible bool, change func(*Scenario)) {
		if possible {
			candidate := *s
			change(&candidate)
			candidates = append(candidates, &candidate)
		}
	}
	try(s.Search != noSearch, func(c *Scenario) { c.Search = noSearch })
	for n, i := range s.Instruments {
		try(s.canDoWithout(i), func(c *Scenario) {
			c.Instruments = without(s.Instruments, n)
			c.Incidents = slices.DeleteFunc(slices.Clone(s.Incidents), func(other incident) bool { return other.Target == i.Name })
		})
	}
	for n := range s.Incidents {
		try(true, func(c *Scenario) { c.Incidents = without(s.Incidents, n) })
	}
	for n := range s.Weather {
		try(true, func(c *Scenario) { c.Weather = without(s.Weather, n) })
	}
	for n := range s.Motions {
		try(true, func(c *Scenario) { c.Motions = without(s.Motions, n) })
	}
	const ampleKeep = 4096
	try(s.Hurried, func(c *Scenario) { c.Hurried = false })
	try(s.Staggered, func(c *Scenario) { c.Staggered = false })
	try(s.OldMovement > 0, func(c *Scenario) { c.OldMovement = 0 })
	try(s.Keep != ampleKeep, func(c *Scenario) { c.Keep = ampleKeep })
	for n, i := range s.Instruments {
		try(i.Scale != 1 || i.Offset != 0, func(c *Scenario) {
			c.Instruments = slices.Clone(s.Instruments)
			c.Instruments[n].Scale = 1
			c.Instruments[n].Offset = 0
		})
	}
	return candidates
}

func (s *Scenario) canDoWithout(i instrument) bool {
	needsAir := slices.ContainsFunc(s.Instruments, func(other instrument) bool { return other.Kind == sealedPiezometer })
	switch {
	case i.Kind == barometer:
		return !needsAir
	case i.Name == boreholeName:
		return s.Search != searchThroughZone
	}
	// A pool with no gauge would be taken as empty.
	return len(s.Instruments) > 1 && i.Kind != levelGauge
}

func without[T any](list []T, index int) []T {
	return slices.Delete(slices.Clone(list), index, index+1)
}
