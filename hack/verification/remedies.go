package main

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/study/remedy"
	"github.com/slopewatch/slopewatch/solver"
)

func verdictOf(slope *v1alpha1.Slope) (*model.Plan, *stability.Assessment) {
	plan := model.Compile(slope)
	return plan, new(must(stability.Revisit(context.Background(), plan, &v1alpha1.SlopeStatus{}, nil), plan.Fault))
}

// Baker gives his slide in Kanawha County by its sums alone, in lb and ft.
const bakerDrive, bakerNormal, bakerEffective, bakerLength = 53_800.0, 285_800.0, 155_530.0, 180.0

// planeSlide is a triangle of soil on one plane, with Baker's dip and pore pressure, and the given
// ΣT and length.
func planeSlide(drive, length, cohesion, friction float64) *v1alpha1.Slope {
	const unitWeight = 110
	dip := math.Atan2(bakerDrive, bakerNormal)
	sin, cos := math.Sincos(dip)
	head := v1alpha1.Point{length * cos, length * sin}
	thickness := 2 * drive / sin / unitWeight / head[0]
	return &v1alpha1.Slope{Spec: v1alpha1.SlopeSpec{
		Units:     v1alpha1.Imperial,
		Materials: []v1alpha1.Material{{Name: "soil", UnitWeight: unitWeight, Cohesion: cohesion, FrictionAngle: friction, Ru: new((1 - bakerEffective/bakerNormal) * cos * cos)}},
		Section:   v1alpha1.Section{Ground: v1alpha1.Line{{-50, 0}, {0, 0}, {head[0] / 2, head[1]/2 + thickness}, head, {head[0] + 50, head[1]}}},
		Analyses:  []v1alpha1.Analysis{{Name: "slide", Method: "Ordinary", Surface: &v1alpha1.Surface{Polyline: []v1alpha1.Point{{0, 0}, head}}}},
	}}
}

func bakersTable() []check {
	const name = "Baker's slide"
	back := func(friction float64) float64 {
		plan, verdict := verdictOf(planeSlide(bakerDrive, bakerLength, 0, friction))
		return must(remedy.BackAnalyze(context.Background(), plan, verdict, 0, 0, remedy.Cohesion, func(float64) {})).Cohesion
	}
	undrained, drained := back(0), planeSlide(bakerDrive, bakerLength, back(10), 10)
	drained.Spec.Materials[0].Ru = nil
	lightened := func(drive float64) float64 { return evaluate(planeSlide(drive, bakerLength, undrained, 0))[0].Factor() }
	force := remedy.WallForce(&evaluate(planeSlide(54_900, 144, undrained, 0))[0].Result, 0, 1.5)
	return []check{
		within(0.005, name, "c at φ = 0, psf", undrained, 299), within(0.005, name, "c at φ = 10°, psf", back(10), 147),
		within(0.005, name, "F, drained to the slip surface", evaluate(drained)[0].Factor(), 1.43),
		within(0.005, name, "F, light fill at the head", lightened(42_300), 1.27), within(0.005, name, "F, head lowered", lightened(34_745), 1.55),
		within(0.005, name, "force on a wall, lb/ft", force, 39_350), within(0.005, name, "rock buttress, ft²", remedy.ButtressArea(force, 100, 30), 680),
		within(0.005, name, "spacing of 12 in piles by shear, in", 12*remedy.PileShear(12, 100)/force, 3.45),
		within(0.005, name, "soil flow past one pile, lb", remedy.PileFlow(undrained, 15, 1), 8970),
	}
}

func least(slope *v1alpha1.Slope, measure remedy.Measure, target float64) remedy.Option {
	plan, verdict := verdictOf(slope)
	return must(remedy.Find(context.Background(), slope, plan, verdict, remedy.Request{Target: target, Measures: []remedy.Measure{measure}})).Options[0]
}

func correctiveAction() section {
	s := section{title: "Corrective action", checks: bakersTable(), note: `
Baker (1952) publishes his slide's sums and no section, so each of his rows runs on a one-plane slide
with those sums: it tests the rules, not the search. The other rows are what ` + "`remedy`" + ` finds by itself.
Hennes, Hawkins and McCoy (1959) read theirs from charts.`}
	const hennes = "Hennes's 60 ft cut at 1:1"
	cut := loadCase("hennes-benched")
	cut.Spec.Section.Ground = v1alpha1.Line{{-100, 0}, {0, 0}, {60, 60}, {220, 60}}
	flat, bench := least(cut, remedy.Flatten, 1.5), least(cut, remedy.Bench, 1.5)
	quake := loadCase("loukidis-1-dry")
	plan, _ := verdictOf(quake)
	s.checks = append(s.checks,
		within(0.01, hennes, "F as cut (computed)", evaluate(cut)[0].Factor(), 1.17),
		within(0.05, hennes, "run to a rise of 1 for F = 1.5", flat.Dimensions["run"], 1.68), within(0.05, hennes, "its volume, ft³/ft", flat.Volume, 1220),
		check{hennes, "best bench's volume ÷ that", bench.Volume / flat.Volume, 575.0 / 1220, 0, 0.6},
		within(0.05, "LeClerc's embankment", "run for F = 1 (computed)", least(loadCase("leclerc-steep"), remedy.Flatten, 1).Dimensions["run"], 3),
		within(0.02, "Loukidis, Bandini and Salgado (2003)", "seismic coefficient for F = 1, Spencer",
			must(must(solver.New(plan.Slope)).YieldCoefficient(context.Background(), plan.Analyses[1])), 0.432),
	)
	return s
}
