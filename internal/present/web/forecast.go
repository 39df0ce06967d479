package web

import (
	"context"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
	"github.com/slopewatch/slopewatch/sensors"
)

// forecastCharts show the last week, and the forecast beyond now. They do without the week if it cannot be read.
func forecastCharts(ctx context.Context, store *influx.Client, plan *model.Plan, status *v1alpha1.SlopeStatus, z zone, now time.Time) (charts []draw.Chart) {
	f := status.Forecast
	if f == nil || len(f.Days) == 0 || now.Sub(f.Time.Time) > story.ForecastLasts {
		return nil
	}
	slope, week := influx.Slope{Namespace: plan.Namespace, Name: plan.Name}, influx.Span{From: now.Add(-7 * day), To: now}
	blank := draw.Chart{From: week.From.In(z.Location), To: f.Time.Add(7 * day), Now: now}
	rain, factor := blank, blank
	rain.Title, rain.Unit, rain.Bars = "Rain forecast for each day", plan.Spec.Units.Displacement(), true
	factors, _ := store.GoverningOutline(ctx, slope, week)
	thresholds := plan.Spec.Thresholds
	if i := slices.IndexFunc(plan.Spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Name == status.GoverningAnalysis }); i >= 0 {
		thresholds = plan.Spec.Analyses[i].Thresholds
	}
	factor.Title, factor.Samples, factor.Levels, factor.Ceiling = "Factor of safety", peaks(factors, ""), levels(&thresholds.Warning, &thresholds.Critical), 3*thresholds.Warning
	if present := status.FactorOfSafety; present != nil {
		factor.Samples, factor.Ahead = append(factor.Samples, draw.Sample{Time: now, Low: *present, High: *present}), []draw.Expected{{Time: now, Value: *present, Low: *present, High: *present}}
	}
	for _, d := range f.Days {
		if rain.Samples = append(rain.Samples, draw.Sample{Time: d.Time.Add(-day / 2), Low: d.Rain, High: d.Rain}); d.Likely.FactorOfSafety != nil && d.Possible.FactorOfSafety != nil {
			factor.Ahead = append(factor.Ahead, draw.Expected{Time: d.Time.Time, Value: *d.Likely.FactorOfSafety, Low: *d.Possible.FactorOfSafety, High: *d.Likely.FactorOfSafety})
		}
	}
	charts = append(charts, factor, rain)
	heads, _ := store.ReadingOutline(ctx, slope, sensors.Piezometer, week)
	for _, s := range f.Sensors {
		read, i := model.SensorNamed(status, s.Name), plan.SensorIndex(s.Name)
		if len(s.Values) != len(f.Days) || i < 0 || read.Value == nil {
			continue
		}
		chart, trigger := blank, outlook.TriggerOf(status.Headroom, s.Name)
		chart.Title, chart.Unit, chart.Levels, chart.Downward = s.Name, s.Unit, levels(trigger.Warning, trigger.Critical), plan.Sensors[i].HeadPerUnit < 0
		chart.Samples = append(peaks(heads.Samples[s.Name], s.Unit), draw.Sample{Time: read.Time.Time, Low: *read.Value, High: *read.Value})
		chart.Ahead = []draw.Expected{{Time: read.Time.Time, Value: *read.Value, Low: *read.Value, High: *read.Value}}
		for k, d := range f.Days {
			chart.Ahead = append(chart.Ahead, draw.Expected{Time: d.Time.Time, Value: s.Values[k], Low: s.Low[k], High: s.High[k]})
		}
		charts = append(charts, chart)
	}
	return charts
}
