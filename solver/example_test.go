package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slopewatch/slopewatch/solver"
)

func cut() solver.Slope {
	return solver.Slope{
		Materials: []solver.Material{{Name: "clay", UnitWeight: 20, Cohesion: 3, FrictionAngle: 19.6}},
		Section:   solver.Section{Ground: solver.Line{{X: 0, Y: 5}, {X: 10, Y: 5}, {X: 30, Y: 15}, {X: 50, Y: 15}}},
	}
}

// The zero Analysis searches for the critical circle by Bishop's method.
func Example() {
	model, err := solver.New(cut())
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Analyze(context.Background(), solver.Analysis{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("F = %.3f, toe at x = %.0f\n", result.Factor, result.Toe.X)
	// Output: F = 0.985, toe at x = 10
}

// A piezometer lifts the water, and the blocks say what force is to spare.
func ExampleModel_Analyze_wedge() {
	slope := cut()
	slope.Water.Piezometers = []solver.Piezometer{{Tip: solver.Point{X: 20, Y: 5}, Pressure: 20}}
	model, err := solver.New(slope)
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Analyze(context.Background(), solver.Analysis{
		Method:  solver.Wedge,
		Surface: solver.Polyline{{X: 10, Y: 5}, {X: 26, Y: 8}, {X: 33, Y: 15}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("F = %.2f, ΔT = %.0f kN/m\n", result.Factor, result.Mechanism.SpareForce)
	// Output: F = 1.05, ΔT = 21 kN/m
}

func ExampleInputError() {
	slope := cut()
	slope.Materials[0].FrictionAngle = 90
	_, err := solver.New(slope)
	fmt.Println(err)
	// Output: materials[0].frictionAngle: must be less than 90 degrees, not 90
}
