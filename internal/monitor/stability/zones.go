package stability

import (
	"context"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

func usesShearZones(a v1alpha1.Analysis) bool {
	return a.Surface.Search != nil && a.Surface.Search.ThroughShearZones
}

// UsesShearZones says that some search of a plan asks to pass through the shear zones.
func UsesShearZones(plan *model.Plan) bool {
	return slices.ContainsFunc(plan.Spec.Analyses, usesShearZones)
}

// AppendGates adds the places of inclinometer i's shear zones, the largest first, if any search asks for them.
func AppendGates(gates []solver.Gate, plan *model.Plan, i int, zones []sensors.ShearZone) []solver.Gate {
	if len(zones) == 0 || !UsesShearZones(plan) {
		return gates
	}
	collar := plan.Place(i)
	for _, zone := range zones {
		gates = append(gates, solver.Gate{X: collar.X, Bottom: collar.Y - zone.Bottom, Top: collar.Y - zone.Top})
	}
	return gates
}

// withGates returns a plan's analyses, with the shear zones given to the searches that ask for them.
func withGates(plan *model.Plan, gates []solver.Gate) []solver.Analysis {
	analyses := slices.Clone(plan.Analyses)
	for i := range analyses {
		search, isSearch := analyses[i].Surface.(solver.Search)
		if isSearch && usesShearZones(plan.Spec.Analyses[i]) {
			search.Through = gates
			analyses[i].Surface = search
		}
	}
	return analyses
}

// Least runs an analysis, and returns the form of it that gave the least factor.
//
// A shear zone adds surfaces to a search and removes none, since new evidence of danger must never
// improve the state. So the search runs freely, then through each zone, and then through the
// largest zones of all the inclinometers together.
func Least(ctx context.Context, section *solver.Model, analysis solver.Analysis) (solver.Analysis, solver.Result, error) {
	search, isSearch := analysis.Surface.(solver.Search)
	if !isSearch || len(search.Through) == 0 {
		result, err := analyze(ctx, section, analysis)
		return analysis, result, err
	}
	through := func(gates []solver.Gate) solver.Analysis {
		bound, limited := analysis, search
		limited.Through = gates
		bound.Surface = limited
		return bound
	}
	governing := through(nil)
	least, err := analyze(ctx, section, governing)
	if err != nil {
		return governing, least, err
	}
	var warnings []solver.Warning
	for _, gates := range choicesOf(search.Through) {
		result, err := analyze(ctx, section, through(gates))
		switch {
		case err != nil:
			warnings = append(warnings, solver.Warning{Kind: unwatched, Message: "no surface through a shear zone could be analysed: " + err.Error()})
		case result.Factor < least.Factor:
			governing, least = through(gates), result
		}
	}
	least.Warnings = append(least.Warnings, slices.Compact(warnings)...)
	return governing, least, ctx.Err()
}

// choicesOf returns each gate alone, and the first of each inclinometer together.
func choicesOf(gates []solver.Gate) [][]solver.Gate {
	var choices [][]solver.Gate
	var largest []solver.Gate
	for _, gate := range gates {
		choices = append(choices, []solver.Gate{gate})
		if !slices.ContainsFunc(largest, func(g solver.Gate) bool { return g.X == gate.X }) {
			largest = append(largest, gate)
		}
	}
	if len(largest) > 1 {
		choices = append(choices, largest)
	}
	return choices
}
