package assess

import (
	"cmp"
	"context"
	"math"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// momentsBudget is how many surfaces one verdict may spend on moments that are no peak.
const momentsBudget = 20_000

// judgeMoments goes through the states of the water that came and went since the last verdict.
// They can raise the state and restart a recovery's hold, but never end one.
func (j *judge) judgeMoments(ctx context.Context, present finding) {
	moments := j.Readings.Moments
	if len(moments) == 0 || j.Plan.Fault != nil {
		return
	}
	if len(moments) > 2 && j.momentsChangeNothing(ctx, present) { // the wettest is still wanted for the history
		moments = []sensors.Moment{slices.MaxFunc(moments, func(a, b sensors.Moment) int { return cmp.Compare(a.Height, b.Height) })}
	}
	spent := 0
	for _, moment := range moments {
		if !moment.Peak && spent > momentsBudget {
			j.improving = nil // what was not looked at cannot count towards a recovery
			continue
		}
		f := j.finding(j.evaluate(ctx, moment.Values), moment.Values, moment.Time)
		for _, o := range f.Outcomes {
			spent += o.Result.SurfacesTried
		}
		if f.Complete() && (j.lowest == nil || f.governing().worseThan(j.lowest.governing())) {
			j.lowest = &f
		}
		j.worsen(f)
		j.trackImprovement(f)
	}
}

// noteLow keeps the worst moment for the history, with no better a state than was then in force.
func (j *judge) noteLow(present finding) {
	if low := j.lowest; low != nil && low.governing().worseThan(present.governing()) {
		j.Low = &v1alpha1.SlopeStatus{
			AssessedTime: new(metav1.NewMicroTime(low.at)), State: worse(low.danger, cmp.Or(j.Previous.State, v1alpha1.Unknown)),
			FactorOfSafety: low.factor(), Analyses: low.Statuses(),
		}
	}
}

// momentsChangeNothing says that no recovery is in sight, and that no moment can have been worse
// than the state in force.
func (j *judge) momentsChangeNothing(ctx context.Context, present finding) bool {
	if present.cleared.Rank() < j.held.Rank() {
		return false
	}
	if j.held == v1alpha1.Critical {
		return true
	}
	highest, ok := j.envelope()
	if !ok {
		return false
	}
	e := j.evaluate(ctx, highest)
	return e.Complete() && e.danger(0).Rank() <= j.held.Rank()
}

// envelope returns the highest water that each piezometer read in the moments. If the slope stands
// that, it stood them all; there is no such bound when other sensors changed too.
func (j *judge) envelope() ([]float64, bool) {
	highest := slices.Clone(j.Readings.Moments[0].Values)
	for _, moment := range j.Readings.Moments {
		for i, value := range moment.Values {
			sensor := &j.Plan.Sensors[i]
			if math.IsNaN(value) != math.IsNaN(highest[i]) || (sensor.Kind != sensors.Piezometer && !math.IsNaN(value) && value != highest[i]) {
				return nil, false
			}
			if (value-highest[i])*sensor.HeadPerUnit > 0 {
				highest[i] = value
			}
		}
	}
	return highest, true
}
