package main

import (
	"context"
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver"
)

const degree = math.Pi / 180

func solve(slope solver.Slope, a solver.Analysis) solver.Result {
	return must(must(solver.New(slope)).Analyze(context.Background(), a))
}

func at(x, y float64) solver.Point { return solver.Point{X: x, Y: y} }

// bank is a slope of one soil with its toe at the origin.
func bank(height, face, weight, cohesion, friction float64) solver.Slope {
	crest := math.Round(1e9*height/math.Tan(face*degree)) / 1e9
	return solver.Slope{
		Materials: []solver.Material{{Name: "soil", UnitWeight: weight, Cohesion: cohesion, FrictionAngle: friction}},
		Section:   solver.Section{Ground: solver.Line{at(-3*height, 0), at(0, 0), at(crest, height), at(crest+4*height, height)}, Bottom: -2 * height},
	}
}

// peruvianCanal draws a section whose three blocks have the published weights and angles.
func peruvianCanal() (solver.Slope, solver.Polyline) {
	const unitWeight, toeBoundary, headBoundary = 20, 26, 14
	step := func(from solver.Point, length, angle float64) solver.Point {
		return at(from.X+length*math.Cos(angle*degree), from.Y+length*math.Sin(angle*degree))
	}
	sin := func(angle float64) float64 { return math.Sin(angle * degree) }
	// The outer blocks are triangles, and the main one a quadrilateral.
	toeBase := 2 * 5475.0 / unitWeight / (toeBoundary * sin(168.6-40))
	headBase := 2 * 1615.0 / unitWeight / (headBoundary * sin(120-55.2))
	mainBase := (2*18915.0/unitWeight + toeBoundary*headBoundary*sin(120-40)) / (toeBoundary*sin(40-26.2) + headBoundary*sin(120-26.2))
	low := at(0, 0)
	high := step(low, mainBase, 26.2)
	toe, head := step(low, toeBase, 168.6), step(high, headBase, 55.2)
	return solver.Slope{
		Materials: []solver.Material{{Name: "soil", UnitWeight: unitWeight, FrictionAngle: 30}, {Name: "main", UnitWeight: unitWeight, FrictionAngle: 20}},
		Section: solver.Section{
			Ground: solver.Line{step(toe, 10, 180), toe, step(low, toeBoundary, 40), step(high, headBoundary, 120), head, step(head, 10, 0)}, Bottom: -10,
			Layers: []solver.Layer{{Material: "soil"}, {Material: "main", Polygon: []solver.Point{low, high, step(high, 1e-3, 90), step(low, 1e-3, 90)}}},
		},
	}, solver.Polyline{toe, low, high, head}
}

func slidingBlocks() section {
	s := section{title: "Sliding blocks", note: `
The slide above a canal in Peru is that of Lino, Norabuena, Villanueva, Felix and Lizcano. Its base
dips (55.2°, 26.2° and −11.4°) were fitted to these same published values, because the drawing was
not at hand, so the rows test the mechanics and are no independent prediction.`}
	slope, surface := peruvianCanal()
	for _, row := range []struct {
		name                               string
		seismic, factor, phi, ratio, spare float64
	}{{"dry", 0, 1, 17.4, 1.16, 1022}, {"seismic 0.16", 0.16, 1, 27.8, 0.69, -3038}, {"dry, at F = 1.5", 0, 1.5, 20.8, 0.64, -2723}} {
		m := solve(slope, solver.Analysis{
			Method: solver.Wedge, Surface: surface, Seismic: row.seismic, Wedge: solver.WedgeOptions{InnerAngles: []float64{40, 120}, DesignFactor: row.factor},
		}).Mechanism
		name := "Peruvian canal, " + row.name
		s.checks = append(s.checks, within(0.01, name, "required φ, degrees", m.RequiredFriction, row.phi),
			within(0.01, name, "tan φ available ÷ required", m.FrictionRatio, row.ratio), within(0.01, name, "ΔT, kN/m", m.SpareForce, row.spare))
	}
	for _, row := range [][2]float64{{0, 1.544}, {3, 1.247}, {4.35, 1.072}} {
		rock, foot := bank(12, 60, 26, 25, 37), at((12-4.35)/math.Tan(35*degree), 12-4.35)
		rock.TensionCrack.Depth = 4.35
		if row[0] > 0 {
			rock.Water.Table = solver.Line{at(0, 0), at(foot.X, foot.Y+row[0])}
		}
		r := solve(rock, solver.Analysis{Method: solver.Wedge, Surface: solver.Polyline{at(0, 0), at(12/math.Tan(35*degree), 12)}})
		s.checks = append(s.checks, within(0.002, "One plane with a crack (computed)", fmt.Sprintf("F with %g m of water", row[0]), r.Factor, row[1]))
	}
	return s
}
