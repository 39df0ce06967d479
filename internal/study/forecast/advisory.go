package forecast

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// leastStorm is the rain, in mm, under which a band that touches a threshold is only the model's own scatter.
const leastStorm = 5

// Advise gives a forecast its advisory, from the one that stood, which may be nil. It returns what receivers are to
// be told, if anything: once for a storm, again only if Warning turns to Critical, and when the storm is over or called off.
func Advise(plan *model.Plan, f *v1alpha1.RainForecast, standing *v1alpha1.Advisory, state v1alpha1.State) *v1alpha1.Alert {
	now, rules := f.Time.Time, RulesOf(plan)
	within, _ := cmp.Or(rules.AdviseWithin, "3d").Parse() // the plan has checked it
	f.Advisory = standing.DeepCopy()
	tell := func(reason, message string, resolved bool) *v1alpha1.Alert {
		id := sha256.Sum256(fmt.Append(nil, plan.UID, plan.Namespace, plan.Name, now.Unix(), reason))
		return &v1alpha1.Alert{ID: fmt.Sprintf("%x", id[:10]), Time: f.Time, Subject: v1alpha1.Forecasts, Reason: reason, Resolved: resolved, State: state, Message: message}
	}
	for _, level := range slices.Backward(dangers[:]) {
		if level.Rank() <= state.Rank() || standing != nil && level.Rank() <= standing.State.Rank() {
			break
		}
		if days := threatened(plan, f, level, rules.AdviseWhen == "Likely"); days != nil && days[0].Sub(now) <= within {
			alert := tell(string(level)+"Forecast", fmt.Sprintf("forecast: %s, with %s. It is %s now", f.Message, describeRain(plan, f), state), false)
			f.Advisory = &v1alpha1.Advisory{ID: alert.ID, Time: f.Time, State: level, Until: metav1.NewTime(days[len(days)-1]), Message: alert.Message}
			return alert
		}
	}
	if standing == nil {
		return nil
	}
	why := "the storm has passed, or is no longer forecast"
	switch {
	case storms(plan, f, state):
		f.Advisory.Until = f.Days[len(f.Days)-1].Time
		return nil
	case f.Days != nil && (len(f.Days) >= 3 || !f.Days[len(f.Days)-1].Time.Before(&standing.Until)):
	case now.Before(standing.Until.Time): // a missing forecast is no good news
		return nil
	default:
		why = "its time has run out, and nothing is known of the days ahead (" + f.Message + ")"
	}
	if f.Advisory = nil; state.Rank() >= standing.State.Rank() {
		why = "it has come true"
	}
	return tell("ForecastWithdrawn", fmt.Sprintf("the advisory of %s is withdrawn: %s. The slope is %s now", words.Clock(standing.Time.Time), why, state), true)
}

func rainOf(plan *model.Plan, d *v1alpha1.ForecastDay) float64 {
	mm, _ := sensors.Convert(d.Rain, plan.Spec.Units.Displacement(), "mm")
	return mm
}

// threatened returns the ends of the days on which a state is likely, or possible after rain.
func threatened(plan *model.Plan, f *v1alpha1.RainForecast, state v1alpha1.State, onlyLikely bool) (days []time.Time) {
	rain := 0.0
	for _, d := range f.Days {
		if rain += rainOf(plan, &d); reaches(d.Likely, state) || !onlyLikely && rain >= leastStorm && reaches(d.Possible, state) {
			days = append(days, d.Time.Time)
		}
	}
	return days
}

// storms says that an advisory still has its cause. As with a state, the factor must clear its threshold by the recovery
// margin, so that a forecast which wavers is not told of twice.
func storms(plan *model.Plan, f *v1alpha1.RainForecast, state v1alpha1.State) bool {
	advised, rain := f.Advisory.State, 0.0
	clears := map[v1alpha1.State]float64{v1alpha1.Warning: plan.Spec.Thresholds.Warning, v1alpha1.Critical: plan.Spec.Thresholds.Critical}[advised] + *plan.Spec.Recovery.Margin
	for _, d := range f.Days {
		near := d.Possible.FactorOfSafety == nil || *d.Possible.FactorOfSafety < clears || reaches(d.Possible, advised)
		if rain += rainOf(plan, &d); near && rain >= leastStorm || reaches(d.Likely, advised) && state.Rank() < advised.Rank() {
			return true
		}
	}
	return false
}

func describeRain(plan *model.Plan, f *v1alpha1.RainForecast) string {
	total := 0.0
	for _, d := range f.Days {
		total += d.Rain
	}
	text := fmt.Sprintf("%.3g %s of rain forecast in %d days", total, plan.Spec.Units.Displacement(), len(f.Days))
	if f.Source != "" {
		text += " by " + f.Source
	}
	return text
}
