// Package outlook works out what lies beyond a verdict, off the way to an alert: headroom, trends
// and the odds of failure.
package outlook

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Outlook is what takes too long to work out on the way to an alert. It serves later verdicts
// until a new one is ready.
type Outlook struct {
	plan     *model.Plan
	values   []float64
	analyses []solver.Analysis
	room     *room
	// odds has one entry for each analysis, or none.
	odds []*v1alpha1.Probability
	// So has shapes.
	shapes []string
}

// Look works out the outlook of a status that is of this plan.
func Look(ctx context.Context, p *model.Plan, status *v1alpha1.SlopeStatus) *Outlook {
	o := &Outlook{plan: p, values: p.ValuesOf(status), analyses: stability.AnalysesAt(p, status)}
	if solved(status) {
		o.room = findRoom(ctx, p, status, o.values, o.analyses)
	}
	if circlesOnly(p) || slices.ContainsFunc(p.Spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Probability != nil }) {
		e := stability.Evaluate(ctx, p, p.SlopeAt(o.values, status), o.analyses)
		o.odds, o.shapes = KeptOdds(ctx, &e), LowerShapes(ctx, p, &e)
	}
	return o
}

// setOdds copies the analyses, which the status shares with earlier ones.
func setOdds(status *v1alpha1.SlopeStatus, odds []*v1alpha1.Probability) {
	status.Analyses = slices.Clone(status.Analyses)
	for i := range status.Analyses {
		if status.Analyses[i].Probability = nil; i < len(odds) && status.Analyses[i].Error == "" {
			status.Analyses[i].Probability = odds[i]
		}
	}
}

func solved(status *v1alpha1.SlopeStatus) bool {
	return len(status.Analyses) > 0 && !slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.Error != "" })
}

// Apply brings a status's headroom and odds up to date, and says whether a new outlook would add nothing.
// The outlook may be nil. Until a new one is ready, the greatest rise since counts for every
// piezometer, which can only understate the headroom.
func (o *Outlook) Apply(p *model.Plan, status *v1alpha1.SlopeStatus) (current bool) {
	status.Headroom = nil
	setOdds(status, nil)
	if o == nil || o.plan != p || status.ObservedGeneration != p.Generation {
		return false
	}
	for i := range status.Analyses {
		if status.Analyses[i].LowerShape = ""; i < len(o.shapes) {
			status.Analyses[i].LowerShape = o.shapes[i]
		}
	}
	values := p.ValuesOf(status)
	read := readPiezometers(p, values)
	if !slices.Equal(read, readPiezometers(p, o.values)) || !reflect.DeepEqual(o.analyses, stability.AnalysesAt(p, status)) {
		return false
	}
	least, most, pools := math.Inf(1), math.Inf(-1), 0.0
	for i, value := range values {
		switch rise := (value - o.values[i]) * p.Sensors[i].HeadPerUnit; {
		case slices.Contains(read, i):
			least, most = min(least, rise), max(most, rise)
		case p.Sensors[i].Kind != sensors.LevelGauge || math.IsNaN(value):
		case math.IsNaN(rise):
			return false
		default:
			pools = max(pools, math.Abs(rise))
		}
	}
	centimetre := p.LengthOf("cm")
	moved := max(pools, most, -least)
	if moved < 10*centimetre {
		setOdds(status, o.odds)
	}
	if o.room == nil || !solved(status) {
		return moved < centimetre
	}
	if pools > 10*centimetre { // a pool can do harm either way, so there is no safe guess
		return false
	}
	for level, state := range dangers {
		past := slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return a.State.Rank() >= state.Rank() })
		if left := o.room.rises[level] - most; past != (left < 0) && math.Abs(left) > centimetre {
			return moved == 0
		}
	}
	status.Headroom = describeRoom(p, o.room, values, most)
	forecastRoom(status.Headroom, status)
	return max(pools, most-least) < centimetre/2 && (o.odds == nil || moved < centimetre)
}
