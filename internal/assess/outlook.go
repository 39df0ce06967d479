package assess

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Revisit runs the analyses again at the readings that a status records, for the surfaces and
// forces that it leaves out. known is as in [Facts].
func (p *Plan) Revisit(ctx context.Context, status *v1alpha1.SlopeStatus, known *Verdict) Verdict {
	j := judge{Facts: Facts{Plan: p, Known: known}}
	j.Status, j.Values, j.Analyses = *status, p.valuesOf(status), p.throughZones(status)
	j.Evaluation = j.evaluate(ctx, j.Values)
	return j.Verdict
}

func (p *Plan) valuesOf(status *v1alpha1.SlopeStatus) []float64 {
	values := make([]float64, len(p.Sensors))
	for i := range p.Sensors {
		values[i] = math.NaN()
		if s := SensorNamed(status, p.Sensors[i].Name); s.Value != nil && s.Unit == p.Sensors[i].Unit {
			values[i] = *s.Value
		}
	}
	return values
}

// Outlook is what takes too long to work out on the way to an alert. It serves later verdicts
// until a new one is ready.
type Outlook struct {
	plan     *Plan
	values   []float64
	analyses []solver.Analysis
	room     *room
	// odds has one entry for each analysis, or none.
	odds []*v1alpha1.Probability
}

// Look works out the outlook of a status that is of this plan.
func (p *Plan) Look(ctx context.Context, status *v1alpha1.SlopeStatus) *Outlook {
	o := &Outlook{plan: p, values: p.valuesOf(status), analyses: p.throughZones(status)}
	if solved(status) {
		o.room = p.findRoom(ctx, o.values, o.analyses)
	}
	if slices.ContainsFunc(p.Spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Probability != nil }) {
		e := p.Evaluate(ctx, p.SlopeAt(o.values), o.analyses)
		o.odds = e.KeptOdds(ctx)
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
func (o *Outlook) Apply(p *Plan, status *v1alpha1.SlopeStatus) (current bool) {
	status.Headroom = nil
	setOdds(status, nil)
	if o == nil || o.plan != p || status.ObservedGeneration != p.Generation {
		return false
	}
	values := p.valuesOf(status)
	read := p.readPiezometers(values)
	if !slices.Equal(read, p.readPiezometers(o.values)) || !reflect.DeepEqual(o.analyses, p.throughZones(status)) {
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
	centimetre := p.lengthOf("cm")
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
	status.Headroom = p.describeRoom(o.room, values, most)
	forecastRoom(status.Headroom, status)
	return max(pools, most-least) < centimetre/2 && (o.odds == nil || moved < centimetre)
}
