package simulator

import (
	"context"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver"
)

type siteKind string

const (
	cut       siteKind = "a road cut"
	canalBank siteKind = "a canal bank"
	levee     siteKind = "a levee over an aquifer"
	claySlope siteKind = "a slope of undrained clay"
)

const (
	waterWeight = 9.81 // kN/m³
	soilWeight  = 19   // kN/m³
	slicesUsed  = 10
	// The undrained clay's strength is su = ratio·σ′v·OCR^clayExponent.
	clayExponent = 0.3
	clayPOP      = 20 // kPa
)

// site is a section in metres, with its design water. Its soil is scaled so that the factor of safety
// passes 1 on the way from calm to its worst weather.
type site struct {
	ground solver.Line
	table  solver.Line
	// aquiferTop is the elevation of the top of a sand layer, whose design head is aquiferHead. It is 0 with no aquifer.
	aquiferTop  float64
	aquiferHead float64
	undrained   bool
	basin       *basin
	circle      solver.Circle
	tips        [2]solver.Point
	boreholeX   float64
	weather     []weatherKind
	// stormRise is how far the worst storm lifts the groundwater, and floodRise how far each metre of flood does.
	stormRise float64
	floodRise float64
	// worst is the water for which the site is calibrated.
	worst water

	// strength multiplies the soil's strength, and calmFactor is the factor that it gives in calm weather.
	strength   float64
	calmFactor float64
}

// basin is where a pool stands, from x = 0 to the crest.
type basin struct {
	crest solver.Point
	bed   float64
	usual float64
	// floodHeight and drawdownDepth are those of weather of size 1.
	floodHeight   float64
	drawdownDepth float64
}

func line(coordinates ...float64) solver.Line {
	var points solver.Line
	for i := 0; i < len(coordinates); i += 2 {
		points = append(points, solver.Point{X: coordinates[i], Y: coordinates[i+1]})
	}
	return points
}

var sites = map[siteKind]*site{
	cut:       calibrated(hillside(false)),
	claySlope: calibrated(hillside(true)),
	canalBank: calibrated(site{
		ground:    line(0, 10, 20, 10, 40, 20, 50, 20, 74, 12, 90, 12),
		table:     line(0, 10, 90, 10),
		basin:     &basin{crest: solver.Point{X: 40, Y: 20}, bed: 10, usual: 15, floodHeight: 4.6, drawdownDepth: 4.5},
		circle:    solver.Circle{Center: solver.Point{X: 24, Y: 30}, Radius: 21.5},
		tips:      [2]solver.Point{{X: 32, Y: 8}, {X: 39, Y: 9}},
		boreholeX: 34,
		weather:   []weatherKind{drawdown, flood},
		worst:     water{pool: 10.5, bank: 15},
	}),
	levee: calibrated(site{
		ground:      line(0, 12, 15, 12, 30, 18, 35, 18, 50, 12, 80, 12),
		table:       line(0, 11, 80, 11),
		aquiferTop:  8,
		aquiferHead: 11,
		basin:       &basin{crest: solver.Point{X: 30, Y: 18}, bed: 12, usual: 12.5, floodHeight: 5.2},
		circle:      solver.Circle{Center: solver.Point{X: 47, Y: 24}, Radius: 18.5},
		tips:        [2]solver.Point{{X: 48, Y: 5}, {X: 40, Y: 6}},
		boreholeX:   42,
		weather:     []weatherKind{flood, storm},
		stormRise:   3,
		floodRise:   0.65,
		worst:       water{pool: 17.7, bank: 17.7, rise: 3.4},
	}),
}

func hillside(undrained bool) site {
	return site{
		ground:    line(0, 10, 20, 10, 40, 20, 65, 20),
		table:     line(0, 8, 20, 8, 65, 13),
		undrained: undrained,
		circle:    solver.Circle{Center: solver.Point{X: 24, Y: 30}, Radius: 21.5},
		tips:      [2]solver.Point{{X: 31, Y: 7}, {X: 39, Y: 8}},
		boreholeX: 34,
		weather:   []weatherKind{storm},
		stormRise: 5,
		worst:     water{rise: 5, peakRise: 5},
	}
}

// On the way from calm to a site's worst weather, the factor passes its thresholds at these shares.
const warningShare, criticalShare = 0.35, 0.7

func calibrated(s site) *site {
	s.strength = 1
	calm := s.trueFactor(s.calmWater())
	worst := s.trueFactor(s.worst)
	s.strength = 1 / (calm - criticalShare*(calm-worst))
	s.calmFactor = calm * s.strength
	return &s
}

// factorRange is how far the site's worst weather lowers its factor.
func (s *site) factorRange() float64 { return (s.calmFactor - 1) / criticalShare }

func (s *site) calmWater() water {
	if s.basin == nil {
		return water{}
	}
	return water{pool: s.basin.usual, bank: s.basin.usual}
}

// soil has strengths that a factor of safety is proportional to.
type soil struct{ cohesion, frictionAngle, undrainedRatio float64 }

func soilOf(strength float64) soil {
	const cohesion, tanFriction, undrainedRatio = 5, 0.5, 0.4
	return soil{
		cohesion:       cohesion * strength,
		frictionAngle:  math.Atan(tanFriction*strength) * 180 / math.Pi,
		undrainedRatio: undrainedRatio * strength,
	}
}

// designSlope is the site with its design water, and its soil at a multiple of its true strength.
func (s *site) designSlope(strength float64) solver.Slope {
	given := soilOf(s.strength * strength)
	clay := solver.Material{Name: "clay", UnitWeight: soilWeight, Cohesion: given.cohesion, FrictionAngle: given.frictionAngle}
	sand := clay
	sand.Name = "sand"
	if s.undrained {
		clay.Strength = solver.Shansep{Ratio: given.undrainedRatio, Exponent: clayExponent, POP: clayPOP}
	}
	slope := solver.Slope{
		Materials: []solver.Material{clay},
		Section:   solver.Section{Ground: s.ground, Layers: []solver.Layer{{Material: "clay"}}},
		Water:     solver.Water{UnitWeight: waterWeight, Table: s.table},
	}
	if s.aquiferTop > 0 {
		slope.Materials = append(slope.Materials, sand)
		slope.Section.Layers = append(slope.Section.Layers, solver.Layer{Material: "sand", Below: s.level(s.aquiferTop)})
		slope.Water.Aquifers = []solver.Aquifer{{Name: "sand", Materials: []string{"sand"}, Line: s.level(s.aquiferHead)}}
	}
	return slope
}

// level is a level line across the section.
func (s *site) level(elevation float64) solver.Line {
	return line(0, elevation, s.ground[len(s.ground)-1].X, elevation)
}

func (s *site) poolAt(level float64) []solver.Pool {
	return []solver.Pool{{From: 0, To: s.basin.crest.X, Level: level}}
}

// trueHead is the elevation to which water would rise in a pipe at a tip.
func (s *site) trueHead(w water, tip solver.Point) float64 {
	switch {
	case s.aquiferTop > 0:
		return s.aquiferHead + w.rise
	case s.basin != nil:
		return max(w.pool, min(w.bank, s.ground.At(tip.X)))
	}
	return min(s.table.At(tip.X)+w.rise, s.ground.At(tip.X))
}

// trueFactor is the factor of safety of the site's circle in some true water.
func (s *site) trueFactor(w water) float64 {
	slope := s.designSlope(1)
	switch {
	case s.aquiferTop > 0:
		slope.Water.Aquifers[0].Line = s.level(s.aquiferHead + w.rise)
	case s.basin != nil:
		slope.Water.Table = s.wetBank(w.bank)
		slope.Water.Pools = s.poolAt(w.pool)
	case s.undrained:
		// The solver learns of the clay's past only through piezometers, so the truth is given as those.
		slope.Water.Peaks = map[int]float64{}
		for i, tip := range s.tips {
			pressure := (s.trueHead(w, tip) - tip.Y) * waterWeight
			slope.Water.Piezometers = append(slope.Water.Piezometers, solver.Piezometer{Tip: tip, Pressure: pressure})
			slope.Water.Peaks[i] = (s.trueHead(water{rise: w.peakRise}, tip) - tip.Y) * waterWeight
		}
	default:
		slope.Water.Table = nil
		for x := 0.0; x <= s.ground[len(s.ground)-1].X; x += 2.5 {
			slope.Water.Table = append(slope.Water.Table, solver.Point{X: x, Y: s.trueHead(w, solver.Point{X: x})})
		}
	}
	return s.factorOf(slope)
}

// wetBank is a water table that is level as far as the crest, and falls to the design table behind it.
func (s *site) wetBank(level float64) solver.Line {
	level = min(level, s.basin.crest.Y)
	return solver.Line{{X: 0, Y: level}, {X: s.basin.crest.X, Y: level}, s.table[len(s.table)-1]}
}

// factorOf solves the site's circle. The sites are fixed, so a failure is a fault of the simulator.
func (s *site) factorOf(slope solver.Slope) float64 {
	compiled, err := solver.New(slope)
	if err != nil {
		panic(fmt.Sprintf("the simulator's own section is invalid: %v", err))
	}
	result, err := compiled.Analyze(context.Background(), solver.Analysis{Surface: s.circle, Slices: slicesUsed})
	if err != nil {
		panic(fmt.Sprintf("the simulator's own analysis failed: %v", err))
	}
	return result.Factor
}
