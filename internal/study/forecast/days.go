package forecast

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/recharge"
	"github.com/slopewatch/slopewatch/sensors"
)

var dangers = [2]v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}

// None returns a forecast that says only why there is none.
func None(cause error, now time.Time) *v1alpha1.RainForecast {
	return &v1alpha1.RainForecast{Time: metav1.NewTime(now.Truncate(time.Second)), Message: fmt.Sprintf("no forecast: %v", cause)}
}

// Look returns the forecast under a scenario. With none, for the cause that is given, it has only the rain
// that the slope can take.
func (p *Present) Look(ctx context.Context, s *Scenario, missing error) *v1alpha1.RainForecast {
	f := None(missing, p.now)
	var causes []string
	for _, w := range p.wells {
		sensor := v1alpha1.SensorForecast{Name: p.plan.Sensors[w.sensor].Name, Unit: p.plan.Sensors[w.sensor].Unit}
		if w.learner != nil {
			sensor.Skill = math.Round(100*w.learner.Skill()) / 100
		} else {
			sensor.Cause = w.cause.Error()
			causes = append(causes, sensor.Name+": "+sensor.Cause)
		}
		f.Sensors = append(f.Sensors, sensor)
	}
	if len(causes) == len(p.wells) {
		f.Message = "no forecast: " + strings.Join(causes[:min(2, len(causes))], "; ")
		return f
	}
	if age := p.now.Sub(p.rain.last); age > max(day*3/2, min(oldestReading, p.rain.staleAfter)) {
		f.Message = fmt.Sprintf("no forecast: the rain is not known since %s", words.Clock(p.rain.last))
		return f
	}
	if err := p.rain.doubt(); err != nil {
		return None(err, p.now)
	}
	if causes != nil {
		f.Cautions = append(f.Cautions, fmt.Sprintf("%d of %d piezometers have no forecast, and are given the others' greatest rise", len(causes), len(p.wells)))
	}
	if i := slices.IndexFunc(p.wells, func(w well) bool { return w.learner != nil && w.learner.Caution() != "" }); i >= 0 {
		f.Cautions = append(f.Cautions, f.Sensors[i].Name+" "+p.wells[i].learner.Caution())
	}
	if f.Tolerance = p.tolerance(ctx); s != nil {
		p.addDays(ctx, f, s)
	}
	if causes != nil { // the one that matters may be among them
		if f.Tolerance = slices.DeleteFunc(f.Tolerance, func(t v1alpha1.RainTolerance) bool { return t.Possible == nil }); f.Days != nil && f.Warning == nil && f.Critical == nil {
			f.Message = fmt.Sprintf("no all-clear (%s); by the other piezometers, %s", causes[0], f.Message)
		}
	}
	return f
}

func (p *Present) evaluate(ctx context.Context, values []float64) stability.Evaluation {
	return stability.Evaluate(ctx, p.plan, p.plan.SlopeAt(values, p.status), stability.AnalysesAt(p.plan, p.status))
}

// ProspectOf returns what an evaluation gives.
func ProspectOf(e *stability.Evaluation) v1alpha1.Prospect {
	governing := &e.Outcomes[e.Governing]
	if governing.Err != nil {
		return v1alpha1.Prospect{State: v1alpha1.Unknown}
	}
	return v1alpha1.Prospect{State: governing.State(), FactorOfSafety: new(governing.Shown())}
}

// inRainUnit turns millimetres into the Slope's mm or inches.
func (r *Record) inRainUnit(mm float64) float64 {
	amount, _ := sensors.Convert(mm, "mm", r.plan.Spec.Units.Displacement())
	return words.Significant(math.Round(100*amount) / 100)
}

func (p *Present) addDays(ctx context.Context, f *v1alpha1.RainForecast, s *Scenario) {
	heads, covered := p.heads(s, Days)
	if covered == 0 {
		f.Message = fmt.Sprintf("no forecast: neither the gauge, last read at %s, nor the weather forecast gives all the rain from the last readings to a day ahead", words.Clock(p.rain.last))
		return
	}
	rain, wettest := followedBy(nil, s.Spells, 1), p.rainIn(p.rain.last.Unix(), daySeconds)
	for d := range covered {
		end := f.Time.Add(time.Duration(d+1) * day)
		mm, _, _ := rain.between(end.Unix()-daySeconds, end.Unix())
		likely, possible := p.evaluate(ctx, p.readings(s, heads, d, false)), p.evaluate(ctx, p.readings(s, heads, d, true))
		f.Days, wettest = append(f.Days, v1alpha1.ForecastDay{Time: metav1.NewTime(end), Rain: p.inRainUnit(mm), Likely: ProspectOf(&likely), Possible: ProspectOf(&possible)}), max(wettest, mm)
	}
	for k, w := range p.wells {
		for _, e := range heads[k][:min(covered, len(heads[k]))] {
			sensor, point := &f.Sensors[k], p.point(w.sensor, e)
			sensor.Values, sensor.Low, sensor.High = append(sensor.Values, point.Value), append(sensor.Low, point.Low), append(sensor.High, point.High)
		}
	}
	if most := p.wettestDay; wettest > most {
		f.Cautions = append(f.Cautions, fmt.Sprintf("the models have seen no day wetter than %g %s, so they may understate this storm", p.inRainUnit(most), p.plan.Spec.Units.Displacement()))
	}
	if s.Pools == nil && slices.ContainsFunc(p.wells, func(w well) bool { return p.poolOf(w.sensor) >= 0 }) {
		f.Cautions = append(f.Cautions, "pools are taken to stay at their present levels")
	}
	f.Warning, f.Critical = p.onset(f.Days, v1alpha1.Warning), p.onset(f.Days, v1alpha1.Critical)
	f.Message = describe(f, p.status.State)
}

// Point is a forecast reading with its 90% band, in its sensor's unit.
type Point struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// point rounds to about a hundredth of a millimetre of water.
func (r *Record) point(i int, e recharge.Estimate) Point {
	scale := math.Pow(10, math.Round(math.Log10(1e5*math.Abs(r.plan.Sensors[i].HeadPerUnit))))
	read := func(head float64) float64 { return math.Round(scale*r.value(i, head)) / scale }
	return Point{read(e.Head), min(read(e.Low), read(e.High)), max(read(e.Low), read(e.High))}
}

func reaches(p v1alpha1.Prospect, state v1alpha1.State) bool { return p.State.Rank() >= state.Rank() }

func (p *Present) onset(days []v1alpha1.ForecastDay, state v1alpha1.State) (onset *v1alpha1.Onset) {
	for _, d := range days {
		if p.status.State.Rank() >= state.Rank() || !reaches(d.Possible, state) && !reaches(d.Likely, state) {
			continue
		}
		if onset = cmp.Or(onset, &v1alpha1.Onset{PossibleTime: d.Time}); onset.LikelyTime == nil && reaches(d.Likely, state) {
			onset.LikelyTime = &d.Time
		}
	}
	return onset
}

func describe(f *v1alpha1.RainForecast, now v1alpha1.State) string {
	var parts []string
	for level, onset := range []*v1alpha1.Onset{f.Warning, f.Critical} {
		switch {
		case onset == nil:
		case onset.LikelyTime == nil:
			parts = append(parts, fmt.Sprintf("%s possible by %s", dangers[level], words.Clock(onset.PossibleTime.Time)))
		case onset.LikelyTime.Equal(&onset.PossibleTime):
			parts = append(parts, fmt.Sprintf("%s likely by %s", dangers[level], words.Clock(onset.LikelyTime.Time)))
		default:
			parts = append(parts, fmt.Sprintf("%s likely by %s, and possible by %s", dangers[level], words.Clock(onset.LikelyTime.Time), words.Clock(onset.PossibleTime.Time)))
		}
	}
	slices.Reverse(parts)
	if i := slices.IndexFunc(f.Days, func(d v1alpha1.ForecastDay) bool {
		return d.Possible.State == v1alpha1.Unknown || d.Likely.State == v1alpha1.Unknown
	}); i >= 0 {
		parts = append(parts, "an analysis fails at the heads that are possible by "+words.Clock(f.Days[i].Time.Time))
	}
	if parts != nil {
		return strings.Join(parts, "; ")
	}
	least, span := math.Inf(1), fmt.Sprintf("%d days", len(f.Days))
	for _, d := range f.Days {
		least = min(least, *d.Possible.FactorOfSafety)
	}
	if len(f.Days) == 1 {
		span = "a day"
	}
	what := map[v1alpha1.State]string{v1alpha1.Warning: "no Critical expected", v1alpha1.Critical: "Critical now"}[now]
	return fmt.Sprintf("%s; the factor may go as low as %.2f in %s", cmp.Or(what, "no Warning expected"), math.Floor(100*least)/100, span)
}
