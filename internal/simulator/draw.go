package simulator

import (
	"math/rand/v2"
	"slices"
	"time"

	"pgregory.net/rapid"
)

var scenarios = rapid.Custom(drawScenario)

// ScenarioOf returns the scenario of a seed. Seeds begin at 1.
func ScenarioOf(seed int) *Scenario { return scenarios.Example(seed) }

// oneOf draws one of some values. Shrinking prefers the first.
func oneOf[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

// evenly draws a number under a limit. rapid's own integers favour small values, which would crowd
// the start of a run.
func evenly(t *rapid.T, label string, limit int) int {
	const bits = 10
	share := 0
	for range bits {
		share *= 2
		if rapid.Bool().Draw(t, label) {
			share++
		}
	}
	return share * limit >> bits
}

// roll returns the random numbers that a stored throw of the dice stands for.
func roll(dice uint64) *rand.Rand { return rand.New(rand.NewPCG(dice, 0)) }

// listOf draws from least to most values, in a form from which rapid can remove one.
func listOf[T any](t *rapid.T, label string, least, most int, draw func(*rapid.T) T) []T {
	return rapid.SliceOfN(rapid.Custom(draw), least, most).Draw(t, label)
}

func drawScenario(t *rapid.T) *Scenario {
	s := &Scenario{
		Site:             oneOf(t, "site", cut, canalBank, levee, claySlope),
		Tick:             oneOf(t, "tick", time.Hour, day, 10*time.Minute, 6*time.Hour, time.Minute, 7*day),
		HoldTicks:        oneOf(t, "hold", 2.5, 6.5, 0.25, 11.5, 4.5, 0),
		MarginShare:      oneOf(t, "margin", 0.2, 0.1, 0.2, 0),
		DrainTicks:       oneOf(t, "drain", 60, 0, 24, 200),
		CriticalVelocity: oneOf(t, "criticalVelocity", 432.0, 40),
		WaterLag:         oneOf(t, "lag", 0.0, 2, 4),
		OldMovement:      oneOf(t, "old movement", 0.0, 60, 400),
		OldBearing:       drawBearing(t),
		Keep:             oneOf(t, "keep", 4096, 10, 60),
		Hurried:          oneOf(t, "hurried", false, false, false, true),
		Staggered:        oneOf(t, "staggered", false, false, true),
		NoiseSeed:        uint64(evenly(t, "noise", 1000)),
	}
	// A search costs as much as a hundred given circles, so few runs have one.
	const oneSearchIn = 16
	if evenly(t, "search", oneSearchIn) == oneSearchIn-1 {
		s.Site = cut
		s.Search = oneOf(t, "search", searchThroughZone, searchThroughZone, freeSearch)
	}
	s.Instruments = drawInstruments(t, s)
	if evenly(t, "has weather", 8) > 0 {
		s.Weather = listOf(t, "weather", 1, 3, func(t *rapid.T) weather { return drawWeather(t, s) })
	}
	if slices.ContainsFunc(s.Instruments, instrument.measuresMovement) {
		s.Motions = listOf(t, "motions", min(1, evenly(t, "moves", 6)), 2, func(t *rapid.T) motion { return drawMotion(t, s) })
	}
	s.Incidents = drawIncidents(t, s)
	// A clock that is slow is mostly slow for good. It comes last, so that other faults of delivery outrank it.
	const oneSlowClockIn = 10
	if evenly(t, "slow clock", oneSlowClockIn) == oneSlowClockIn-1 {
		// The law that times a hold by the readings needs the spec as it was.
		s.Incidents = slices.DeleteFunc(s.Incidents, func(i incident) bool { return i.among(instrumentEdits) || i.among(modelEdits) })
		s.Incidents = append(s.Incidents, incident{Kind: arrivesLate, For: troubleTicks, Dice: oneOf[uint64](t, "delay", 0, 1)})
	}
	return s
}

func drawBearing(t *rapid.T) float64 { return oneOf(t, "bearing", 0.0, 90, 180, 45, 0, 250) }

func drawInstruments(t *rapid.T, s *Scenario) []instrument {
	site := sites[s.Site]
	var list []instrument
	if site.basin != nil {
		list = append(list, drawInstrument(t, s, gaugeName, levelGauge))
	}
	needsBarometer := false
	for place, name := range []string{"pz1", "pz2"} {
		optional := place > 0 || s.Site == canalBank
		if optional && !rapid.Bool().Draw(t, "has "+name) {
			continue
		}
		kind := oneOf(t, "kind", piezometer, piezometer, standpipe, sealedPiezometer, elevationWell)
		drawn := drawInstrument(t, s, name, kind)
		drawn.Place = place
		list = append(list, drawn)
		needsBarometer = needsBarometer || kind == sealedPiezometer
	}
	if needsBarometer {
		list = append(list, drawInstrument(t, s, barometerName, barometer))
	}
	if s.Search != noSearch {
		list = append(list, drawInstrument(t, s, boreholeName, oneOf(t, "kind", profile, chain, probe)))
	}
	count := oneOf(t, "instruments of movement", 0, 1, 1, 0, 1, 2)
	for _, name := range []string{"move1", "move2"}[:count] {
		kind := oneOf(t, "kind", extensometer, gnssPoint, tiltmeter, profile, chain, probe, planPoint, prism)
		list = append(list, drawInstrument(t, s, name, kind))
	}
	if oneOf(t, "has rain gauge", false, false, false, true) {
		list = append(list, drawInstrument(t, s, "rain", rainGauge))
	}
	return list
}

func drawInstrument(t *rapid.T, s *Scenario, name string, kind instrumentKind) instrument {
	drawn := instrument{
		Name:     name,
		Kind:     kind,
		Every:    oneOf(t, "every", 1, 1, 1, 2, 4),
		Patience: oneOf(t, "patience", 3, 2, 8, 20),
		Unit:     oneOf(t, "unit", unitsOf(kind)...),
		Scale:    oneOf(t, "scale", 1.0, 1, 0.01, -2),
		Offset:   oneOf(t, "offset", 0.0, 0, 0, 1.5),
		Noise:    oneOf(t, "noise", 0.1, 0.02, 0.5),
		Plunge:   oneOf(t, "plunge", 0.0, 30, 90),
	}
	if kind == chain || kind == probe {
		drawn.Scale = 1
	}
	if drawn.isInclinometer() {
		drawn.Offset = 0
	}
	if s.Search != noSearch {
		drawn.Every = 4
	}
	return drawn
}

func drawWeather(t *rapid.T, s *Scenario) weather {
	drawn := weather{
		Kind: oneOf(t, "kind", sites[s.Site].weather...),
		Ramp: oneOf(t, "ramp", 8, 16, 3),
		Stay: oneOf(t, "stay", 8, 0, 24, 4),
		Fade: oneOf(t, "fade", 8, 20, 3, 1),
		Size: oneOf(t, "size", 1, 1.2, 0.55, 0.85, 1.2, 0.25),
	}
	drawn.At = 2 + evenly(t, "at", troubleTicks-drawn.end())
	return drawn
}

func drawMotion(t *rapid.T, s *Scenario) motion {
	// A speed must be slow enough for an instrument to survive some ticks of it.
	const leastPerTick, mostPerTick = 0.1, 500 // mm
	var speeds []float64
	for _, speed := range []float64{900, 150, 15, 70_000, 4000, 70, 200_000, 8, 0.5} {
		perTick := speed * float64(s.Tick) / float64(day)
		if perTick >= leastPerTick && perTick <= mostPerTick {
			speeds = append(speeds, speed)
		}
	}
	drawn := motion{
		Kind:    oneOf(t, "kind", creep, surge, failure),
		For:     oneOf(t, "for", 24, 10, 48, 1),
		Speed:   oneOf(t, "speed", speeds...),
		Bearing: drawBearing(t),
	}
	drawn.At = evenly(t, "at", troubleTicks-drawn.For)
	return drawn
}

// drawIncidents first chooses the families that a run has, since a run with a little of everything
// hides one fault behind another (Groce et al., "Swarm testing").
func drawIncidents(t *rapid.T, s *Scenario) []incident {
	var list []incident
	families := [][]incidentKind{instrumentFaults, deliveryFaults, programFaults, operatorActions, instrumentEdits, modelEdits}
	for _, family := range families {
		if !oneOf(t, "has family", false, true, false, true, false) {
			continue
		}
		list = append(list, listOf(t, "incidents", 1, 3, func(t *rapid.T) incident { return drawIncident(t, s, family) })...)
	}
	return list
}

func drawIncident(t *rapid.T, s *Scenario, family []incidentKind) incident {
	episodes := s.episodes()
	during := episodes[evenly(t, "episode", len(episodes))]
	drawn := incident{
		Kind: family[evenly(t, "kind", len(family))],
		At:   min(during.from+evenly(t, "at", during.length), troubleTicks-1),
		For:  oneOf(t, "for", 12, 4, 30, 1, 30, troubleTicks),
		Dice: uint64(evenly(t, "dice", 1000)),
	}
	if drawn.among(instrumentEdits) && rapid.Bool().Draw(t, "edits a field") {
		drawn.Kind = editsField
	}
	if drawn.Kind == mistyped {
		drawn.For = oneOf(t, "corrected after", 1, 1, 4, 12)
	}
	needsTarget := drawn.among(instrumentFaults) || drawn.among(instrumentEdits) || drawn.Kind == mistyped
	mayHaveTarget := drawn.among(deliveryFaults) || drawn.Kind == releases || drawn.Kind == silences
	if needsTarget || mayHaveTarget && rapid.Bool().Draw(t, "has target") {
		drawn.Target = during.instruments[evenly(t, "target", len(during.instruments))].Name
	}
	return drawn
}

// episode is some ticks, and the instruments that have something to show in them.
type episode struct {
	from, length int
	instruments  []instrument
}

// episodes has the whole run, and each spell of weather or movement with its aftermath. Incidents thus
// fall mostly where an alarm is there to be lost.
func (s *Scenario) episodes() []episode {
	const aftermath = 6
	those := func(wanted func(instrument) bool) []instrument {
		return slices.DeleteFunc(slices.Clone(s.Instruments), func(i instrument) bool { return !wanted(i) })
	}
	var spells []episode
	for _, w := range s.Weather {
		from := w.At + w.Ramp/2
		spells = append(spells, episode{from: from, length: w.end() + aftermath - from, instruments: those(instrument.bearsOnFactor)})
	}
	for _, m := range s.Motions {
		spells = append(spells, episode{from: m.At, length: m.For + aftermath, instruments: those(instrument.measuresMovement)})
	}
	whole := []episode{{from: 0, length: troubleTicks, instruments: s.Instruments}}
	return slices.Concat(whole, spells, spells)
}
