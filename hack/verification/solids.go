package main

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver"
)

// symmetricWedge is cut from a vertical face, with its apex behind ÷ width as given, and slides at 45°.
func symmetricWedge(behind float64) solver.Joints {
	across := 2 * behind // the joints' gradient along the face
	dip, swing := math.Atan(math.Hypot(1, across))/degree, math.Atan(across)/degree
	return solver.Joints{
		A: solver.Joint{Plane: solver.Plane{Dip: dip, Direction: 180 - swing}}, B: solver.Joint{Plane: solver.Plane{Dip: dip, Direction: 180 + swing}},
		Face: solver.Plane{Dip: 90, Direction: 180}, Height: 10,
	}
}

func wedgeRatios() (checks []check) {
	for _, row := range [][2]float64{{0.5, 0.816}, {0.25, 0.943}} {
		ratio := func(method solver.Method, cohesion, friction float64) float64 {
			slope := bank(10, 90, 18, cohesion, friction)
			plane := solve(slope, solver.Analysis{Method: solver.Wedge, Surface: solver.Polyline{at(0, 0), at(10, 10)}})
			return solve(slope, solver.Analysis{Method: method, Surface: symmetricWedge(row[0])}).Factor / plane.Factor
		}
		name, b := fmt.Sprintf("Symmetric wedge, b′/w = %g", row[0]), math.Sqrt(1+2*row[0]*row[0])
		checks = append(checks, within(0.001, name, "Hovland, φ = 0: F₃/F₂ = 1.5 B", ratio(solver.Hovland, 20, 0), 1.5*b),
			within(0.001, name, "Hovland, c = 0: F₃/F₂ = 1/B", ratio(solver.Hovland, 0, 30), row[1]),
			within(0.001, name, "RockWedge, c = 0: F₃/F₂ = B", ratio(solver.RockWedge, 0, 30), b))
	}
	return checks
}

func coneEndedCylinders() (checks []check) {
	const name = "Vertical cut in clay, cylinder with cones 2h long"
	ratio := func(method solver.Method, length float64) float64 {
		r := solve(bank(10, 90, 18, 40, 0), solver.Analysis{Method: method, Surface: solver.Solid{
			Circle: solver.Circle{Center: at(0, 10), Radius: 10}, HalfLength: 10 * length, EndLength: 20, Ends: solver.ConeEnds,
		}})
		return r.Factor / r.Factor2D
	}
	for _, row := range [][3]float64{{0.5, 1.245, 1.23}, {1, 1.164, 1.16}, {2, 1.098, 1.09}, {4, 1.055, 1.06}} {
		ours, what := ratio(solver.Bishop3D, row[0]), fmt.Sprintf("F₃/F₂ at lc/h = %g", row[0])
		checks = append(checks, within(0.003, name, what+" (computed)", ours, row[1]), within(0.02, name, what+" (Baligh and Azzouz)", ours, row[2]))
	}
	return append(checks, within(0.01, name, "Hovland at lc/h = 0.5, refined (computed)", ratio(solver.Hovland, 0.5), 1.39))
}

func threeDimensions() section {
	s := section{title: "Three dimensions", checks: append(wedgeRatios(), coneEndedCylinders()...), note: `
B = √(1 + 4 (b′/w)² sin² i), with i = 45°. Hovland's 1/B is wrong in nature, which is why his method
carries a warning. His own row for the cylinder (1.25, 1.17, 1.11 and 1.06) comes from 29 coarse
columns, and is not what his sum tends to, so it is no target here.`}
	face := math.Atan(0.5) / degree
	sphere := solver.Solid{Circle: solver.Circle{Center: at(10-0.5*math.Sin(face*degree), 5+0.5*math.Cos(face*degree)), Radius: 1}, EndLength: 1}
	slope := bank(12.192, face, 18.84, 28.73, 20)
	ellipsoid := solver.Solid{Circle: solver.Circle{Center: at(9.144, 21.336), Radius: 24.384}, EndLength: 60.96}
	zhang := solve(slope, solver.Analysis{Method: solver.Bishop3D, Surface: ellipsoid}).Factor
	slope.Terrain.Width = 5000
	wide := solve(slope, solver.Analysis{Method: solver.Bishop3D, Surface: solver.Search{Shape: solver.Cylinder}})

	rock := bank(40, 65, 25, 0, 35)
	joints := solver.Joints{
		A: solver.Joint{Plane: solver.Plane{Dip: 45, Direction: 105}}, B: solver.Joint{Plane: solver.Plane{Dip: 70, Direction: 235}},
		Face: solver.Plane{Dip: 65, Direction: 185}, Top: solver.Plane{Dip: 12, Direction: 195}, Height: 40,
	}
	dry := solve(rock, solver.Analysis{Method: solver.RockWedge, Surface: joints})
	joints.WaterPressure = 9.81 * 40 / 6
	const wedge = "Rock wedge on joints 45/105 and 70/235"
	s.checks = append(s.checks,
		within(0.003, "Sphere in a 2:1 plane", "F in closed form", solve(bank(10, face, 1, 0.1, 0), solver.Analysis{Method: solver.Bishop3D, Surface: sphere}).Factor, 1.402),
		within(0.003, "Ellipsoid in a 2:1 slope", "F by Bishop3D (computed)", zhang, 2.135), within(0.01, "Ellipsoid in a 2:1 slope", "F (Zhang 1988)", zhang, 2.122),
		within(0.005, "The same slope, 5 km wide", "searched F₃, against our F₂", wide.Factor, wide.Factor2D),
		within(0.002, wedge, "F, dry (computed)", dry.Factor, 1.741),
		within(0.002, wedge, "F, γw H/6 on both (computed)", solve(rock, solver.Analysis{Method: solver.RockWedge, Surface: joints}).Factor, 0.802),
	)
	return s
}
