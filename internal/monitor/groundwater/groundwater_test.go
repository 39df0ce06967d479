package groundwater

import (
	"math"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/solver"
)

const day = 24 * time.Hour

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func gauge(name string, banks Banks) *Point {
	banks.Brim, banks.Crest = 10, 10
	banks.ReadTogether = time.Hour
	return &Point{Instrument: name, Pool: &Pool{Reach: solver.Range{From: 0, To: 30}, Banks: &banks}}
}

func piezometer(name string, x float64) *Point {
	return &Point{Instrument: name, Tip: solver.Point{X: x}}
}

// reading is a head at a point, so many days after the start.
type reading struct {
	point      *Point
	head, days float64
}

func TestWhatTheGroundRemembers(t *testing.T) {
	draining, undraining := gauge("g", Banks{Table: new(0.0), DrainsIn: 10 * day}), gauge("g", Banks{Table: new(0.0)})
	tip := piezometer("p", 40)
	for name, c := range map[string]struct {
		readings []reading
		// wetTo and poolRise are at the point of the last reading, or at tip if atTip is set.
		wetTo, poolRise float64
		atTip           bool
	}{
		"with no table, a pool may lately have been full":  {readings: []reading{{gauge("g", Banks{}), 2, 0}}, wetTo: 10},
		"with seepage, it stood as the model has it":       {readings: []reading{{gauge("g", Banks{SeepagePool: new(8.0)}), 2, 0}}, wetTo: 8},
		"banks stay wet with nothing to say they drain":    {readings: []reading{{undraining, 9, 0}, {undraining, 1, 1}, {undraining, 1, 900}}, wetTo: 9},
		"they drain at their rate once the pool is low":    {readings: []reading{{draining, 9, 0}, {draining, 1, 1}, {draining, 1, 4}}, wetTo: 6},
		"a gap drains nothing":                             {readings: []reading{{draining, 9, 0}, {draining, 1, 300}}, wetTo: 9},
		"a new gauge finds them as wet as the last did":    {readings: []reading{{undraining, 9, 0}, {gauge("new", Banks{Table: new(0.0)}), 1, 1}}, wetTo: 9},
		"a new datum moves the past with it":               {readings: []reading{{undraining, 9, 0}, {undraining, 5, 1}, {undraining, 3, 1}}, wetTo: 7},
		"clay regains nine tenths in its time":             {readings: []reading{{tip, 12, 0}, {tip, 2, 1}, {tip, 2, 101}}, wetTo: 3},
		"and nothing over a gap":                           {readings: []reading{{tip, 12, 0}, {tip, 2, 300}}, wetTo: 12},
		"a new tip is as far under its peak as any other":  {readings: []reading{{tip, 12, 0}, {tip, 2, 1}, {piezometer("new", 50), 5, 1}}, wetTo: 15},
		"an old reading of a tip knows of no later flood":  {readings: []reading{{undraining, 1, 0}, {tip, 2, 0}, {undraining, 7, 1}, {undraining, 3, 2}}, atTip: true, poolRise: 6},
		"a new one does":                                   {readings: []reading{{undraining, 1, 0}, {tip, 2, 0}, {undraining, 7, 1}, {tip, 2, 2}}},
		"a pool's first reading is a rise from its table":  {readings: []reading{{tip, 2, 0}, {undraining, 7, 1}}, atTip: true, poolRise: 7},
		"unless the tip was read at about the same moment": {readings: []reading{{tip, 2, 0}, {undraining, 7, 0.01}}, atTip: true},
	} {
		site := &Site{Metre: 1, ConsolidatesIn: 100 * day}
		var memory Memory
		for _, r := range c.readings {
			memory.Observe(site, r.point, r.head, start.Add(time.Duration(r.days*float64(day))))
		}
		point := c.readings[len(c.readings)-1].point
		if c.atTip {
			point = tip
		}
		got := memory.LevelAt(site, point, memory.Of(point.Instrument).Head)
		if math.Abs(got.WetTo-c.wetTo) > 1e-9 || got.PoolRise != c.poolRise {
			t.Errorf("%s: got %+v, want it wet to %g with a rise of %g", name, got, c.wetTo, c.poolRise)
		}
	}
}

func TestARecordAndASecondReadingOfThePastGiveTheWetterOfTheTwo(t *testing.T) {
	site, pool := &Site{Metre: 1}, gauge("g", Banks{})
	for recorded, want := range map[float64]float64{3: 6, 8: 8} {
		known := Memory{Places: []Place{{Instrument: "g", Reach: pool.Pool.Reach, Head: 1, WetTo: recorded, At: start.Add(day)}}}
		again := known.Rewound()
		again.Observe(site, pool, 6, start)
		again.Recall(known.Places[0])
		if got := again.LevelAt(site, pool, 1).WetTo; got != want {
			t.Errorf("with %g on record and a late reading of 6, the banks are wet to %g, want %g", recorded, got, want)
		}
	}
}

func TestOnlyPiezometersOrderTwoStatesOfTheWater(t *testing.T) {
	site := &Site{Points: []*Point{piezometer("p", 40), gauge("g", Banks{})}}
	at := func(head, pool float64) Levels { return Levels{{Known: true, Head: head}, {Known: true, Head: pool}} }
	for name, c := range map[string]struct {
		a, b Levels
		want bool
	}{
		"the same":      {a: at(2, 5), b: at(2, 5), want: true},
		"a lower head":  {a: at(1, 5), b: at(2, 5), want: true},
		"a higher head": {a: at(3, 5), b: at(2, 5)},
		"a lower pool":  {a: at(2, 4), b: at(2, 5)},
		"no reading":    {a: Levels{{}, {Known: true, Head: 5}}, b: at(2, 5)},
	} {
		if got := site.NoWetter(c.a, c.b); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
