package main

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/solver"
)

func homogeneousSlopes() section {
	s := section{title: "Homogeneous slopes", note: `
These are the classical results that Liu (1957) collects. γH/c is that at failure, from the critical
height that the method reports.`}
	const bankName = "A vertical bank"
	for _, friction := range []float64{0, 20} {
		height := 4 * 20 / 18.0 * math.Tan((45+friction/2)*degree)
		plane := solve(bank(height, 90, 18, 20, friction), solver.Analysis{Method: solver.Wedge, Wedge: solver.WedgeOptions{Blocks: 1}})
		s.checks = append(s.checks, within(0.005, bankName, fmt.Sprintf("F on a plane at (4c/γ) tan(45° + φ/2), φ = %g°", friction), plane.Factor, 1))
	}
	atFailure := func(method solver.Method, face, friction float64) float64 {
		return solve(bank(10, face, 18, 20, friction), solver.Analysis{Method: method}).Chart.CriticalHeight * 18 / 20
	}
	s.checks = append(s.checks, within(0.005, bankName, "γH/c on a circle, φ = 0", atFailure(solver.FrictionCircle, 90, 0), 3.83))
	for _, row := range [][3]float64{{0, 90, 3.83}, {20, 90, 5.50}, {10, 45, 9.31}, {20, 45, 16.16}, {30, 60, 16.04}} {
		s.checks = append(s.checks, within(0.005, "LogSpiral (computed)", fmt.Sprintf("γH/c, φ = %g°, face %g°", row[0], row[1]), atFailure(solver.LogSpiral, row[1], row[0]), row[2]))
	}
	liu, _ := verdictOf(loadCase("liu-example-2"))
	by := func(method solver.Method) solver.Result { return solve(liu.Slope, solver.Analysis{Method: method}) }
	const name = "Liu's example 2"
	spiral, circle := by(solver.LogSpiral), by(solver.FrictionCircle)
	worked := solver.Spiral{HeadRadius: 21.6, ToeRadius: 28.8, Sweep: 91.4, Dip: 26.43}
	s.checks = append(s.checks,
		within(0.005, name, "F by LogSpiral (computed)", spiral.Factor, 1.449),
		within(0.02, name, "F by FrictionCircle, against the spiral", circle.Factor, 1.449),
		within(0.02, name, "F by FrictionCircle, against our Bishop", circle.Factor, by(solver.Bishop).Factor),
		within(0.005, name, "N = FγH/c (computed)", spiral.Chart.StabilityNumber, 1.449*105*16/250),
		within(0.001, name, "λ = γH tan φ ÷ c (computed)", spiral.Chart.Lambda, 105*16*math.Tan(10*degree)/250),
		within(0.01, name, "Fröhlich's factor on Liu's own spiral", worked.Frohlich(250, 10, 27117, 4.6), 1.55),
	)
	return s
}
