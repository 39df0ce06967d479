package stability

import (
	"fmt"
	"math"
	"reflect"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// Outcome is one analysis's result, or the reason that it has none.
type Outcome struct {
	Spec     *v1alpha1.Analysis
	Analysis solver.Analysis
	Result   solver.Result
	Err      error
	// Unseen are the parts of its surface that no piezometer reads, if the slope has any piezometer.
	Unseen []solver.Range
}

// Factor returns the factor of safety, capped so that it can be written down.
func (o *Outcome) Factor() float64 { return math.Min(o.Result.Factor, v1alpha1.MaxFactorOfSafety) }

// State returns what the factor alone says.
func (o *Outcome) State() v1alpha1.State { return o.stateWith(0) }

func (o *Outcome) stateWith(margin float64) v1alpha1.State {
	switch thresholds := o.Spec.Thresholds; {
	case o.Err != nil:
		return v1alpha1.Unknown
	case o.Result.Factor < thresholds.Critical+margin:
		return v1alpha1.Critical
	case o.Result.Factor < thresholds.Warning+margin:
		return v1alpha1.Warning
	}
	return v1alpha1.Stable
}

// Shown returns the factor to three decimals, never rounded up across a threshold.
func (o *Outcome) Shown() float64 {
	exact := o.Factor()
	near := math.Round(exact*1000) / 1000
	for _, threshold := range []float64{o.Spec.Thresholds.Warning, o.Spec.Thresholds.Critical} {
		if exact < threshold && near >= threshold {
			near = math.Floor(exact*1000) / 1000
		}
	}
	return near
}

func (o *Outcome) rounded() *float64 {
	if o.Err != nil {
		return nil
	}
	return new(o.Shown())
}

// unsolvedError withholds a Stable that rests on circles which the method could not solve, unless an earlier
// analysis by Bishop has spoken for them.
func (o *Outcome) unsolvedError(earlier []Outcome) error {
	if unsolved := o.Unsolved(earlier); unsolved > 0 && unsolved < o.Spec.Thresholds.Warning && o.State() == v1alpha1.Stable {
		return fmt.Errorf("%w on circles for which Bishop gives as little as %.2f; add a tension crack, or use Bishop", solver.ErrNotConverged, unsolved)
	}
	return nil
}

// Unsolved returns the least factor of the circles that neither it nor any of the others solved, or 0.
func (o *Outcome) Unsolved(others []Outcome) float64 {
	for _, other := range others {
		if other.Err == nil && other.Result.Method == solver.Bishop && SameGround(o.Spec, other.Spec) && other.Result.Factor <= 1.01*o.Result.UnsolvedFactor && other.Spec.Thresholds.Warning >= o.Spec.Thresholds.Warning {
			return 0
		}
	}
	return o.Result.UnsolvedFactor
}

// SameGround says that two analyses have the same strengths, partial factors and water.
func SameGround(a, b *v1alpha1.Analysis) bool {
	return a.Drainage == b.Drainage && a.IgnoreSuction == b.IgnoreSuction && reflect.DeepEqual(a.Design, b.Design) && reflect.DeepEqual(a.Drawdown, b.Drawdown)
}

func (o *Outcome) worseThan(other *Outcome) bool {
	if a, b := o.State().Rank(), other.State().Rank(); a != b {
		return a > b
	}
	return o.Err == nil && o.Result.Factor-o.Spec.Thresholds.Critical < other.Result.Factor-other.Spec.Thresholds.Critical
}

func (o *Outcome) quantity() string {
	if o.Spec.Design != nil {
		return "over-design factor"
	}
	return "factor of safety"
}

// describe says how its factor stands against its thresholds.
func (o *Outcome) describe() string {
	if o.Err != nil {
		return "there is no factor of safety"
	}
	relation, threshold := "at or above", o.Spec.Thresholds.Warning
	switch state := o.State(); {
	case o.Factor() == v1alpha1.MaxFactorOfSafety:
		return "nothing drives a slide"
	case state == v1alpha1.Critical:
		relation, threshold = "below", o.Spec.Thresholds.Critical
	case state == v1alpha1.Warning:
		relation = "below"
	}
	return fmt.Sprintf("%s %.3f (%s) is %s %g", o.quantity(), o.Shown(), o.Spec.Name, relation, threshold)
}
