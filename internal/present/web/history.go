package web

import (
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
	"github.com/slopewatch/slopewatch/sensors"
)

// history is a slope's charts.
type history struct {
	Factors, Water, Movement []draw.Chart
	Profiles                 []profile
	// Journal has the latest entries, the newest first.
	Journal     []entry
	MoreJournal bool
	// Step is the time that one point covers in the charts that were thinned.
	Step time.Duration
	// Err says why some are missing.
	Err error
}

type profile struct {
	Sensor string
	SVG    draw.SVG
}

// record is what InfluxDB holds of a slope in a period.
type record struct {
	sync.Mutex
	factors, misfits influx.Outline
	readings         map[sensors.Kind]influx.Outline
	profiles         map[string][]sensors.Reading
	// axes holds the vectors, by the name of an axis.
	axes    map[string]influx.Outline
	journal []influx.Entry
}

func fetch(ctx context.Context, store *influx.Client, plan *model.Plan, span influx.Span) (*record, error) {
	r := &record{readings: map[sensors.Kind]influx.Outline{}, profiles: map[string][]sensors.Reading{}, axes: map[string]influx.Outline{}}
	slope, asked := influx.Slope{Namespace: plan.Namespace, Name: plan.Name}, map[sensors.Kind]bool{sensors.Barometer: true}
	var queries errgroup.Group
	queries.SetLimit(4)
	queries.Go(func() (err error) {
		r.factors, err = store.FactorOutline(ctx, slope, span)
		return err
	})
	queries.Go(func() (err error) {
		r.journal, err = store.Journal(ctx, slope, span, 10*shownEntries)
		return err
	})
	if plan.SolvesWater() {
		queries.Go(func() (err error) {
			r.misfits, err = store.MisfitOutline(ctx, slope, span)
			return err
		})
	}
	axes := map[string]sensors.Kind{}
	for _, sensor := range plan.Sensors {
		switch {
		case sensor.Vector != nil:
			for _, axis := range sensor.Kind.Axes(sensor.Vector.Axes) {
				axes[axis] = sensor.Kind
			}
		case sensor.Kind == sensors.Inclinometer:
			queries.Go(func() error {
				profiles, err := store.Profiles(ctx, slope, sensor.Name, span)
				r.Lock()
				defer r.Unlock()
				r.profiles[sensor.Name] = profiles
				return err
			})
		case !asked[sensor.Kind]:
			asked[sensor.Kind] = true
			queries.Go(func() error {
				outline, err := store.ReadingOutline(ctx, slope, sensor.Kind, span)
				r.Lock()
				defer r.Unlock()
				r.readings[sensor.Kind] = outline
				return err
			})
		}
	}
	for axis, kind := range axes {
		queries.Go(func() error {
			outline, err := store.AxisOutline(ctx, slope, kind, axis, span)
			r.Lock()
			defer r.Unlock()
			r.axes[axis] = outline
			return err
		})
	}
	return r, queries.Wait()
}

func historyOf(ctx context.Context, store *influx.Client, plan *model.Plan, status *v1alpha1.SlopeStatus, p period) (h history) {
	r, err := fetch(ctx, store, plan, p.Span)
	if h.Err, h.Step = err, r.factors.Step; err != nil {
		return h
	}
	p.From = p.From.In(p.Zone.Location)
	for i, a := range plan.Spec.Analyses {
		chart := draw.Chart{Title: a.Name, From: p.From, To: p.To, Samples: peaks(r.factors.Samples[influx.AnalysisTag(a.Name)], ""), Ceiling: 3 * a.Thresholds.Warning}
		chart.Levels = levels(&a.Thresholds.Warning, &a.Thresholds.Critical)
		// A verdict that stands is not stored again, so the line is carried on to the present.
		if p.Preset != "" && i < len(status.Analyses) && status.Analyses[i].Name == a.Name && status.Analyses[i].FactorOfSafety != nil {
			chart.Samples = append(chart.Samples, draw.Sample{Time: p.To, Low: *status.Analyses[i].FactorOfSafety, High: *status.Analyses[i].FactorOfSafety})
		}
		h.Factors = append(h.Factors, chart)
	}
	for i := range plan.Sensors {
		sensor := &plan.Sensors[i]
		outline := r.readings[sensor.Kind]
		samples := outline.Samples[sensor.Name]
		h.Step = max(h.Step, outline.Step)
		chart := draw.Chart{Title: sensor.Name, Unit: sensor.Unit, From: p.From, To: p.To, Samples: peaks(samples, sensor.Unit), Gap: sensor.StaleAfter + 2*outline.Step}
		if doubt := model.SensorNamed(status, sensor.Name).Doubt; doubt != nil {
			chart.Title += ", not believed since " + words.Clock(doubt.Since.Time)
		}
		switch sensor.Kind {
		case sensors.Barometer:
		case sensors.RainGauge:
			cumulative := plan.Cumulative(sensor.Name)
			chart.Title, chart.Bars, chart.Samples = "Rain at "+sensor.Name, true, rainfall(samples, cumulative)
			h.Water = slices.Insert(h.Water, 0, chart)
		case sensors.Extensometer:
			var travels []travel
			for _, sample := range samples {
				millimetres, _ := sensors.Convert(sample.Mean, sample.Unit, "mm")
				travels = append(travels, travel{at: sample.Time, position: movement.Position{millimetres}})
			}
			h.addMovement(plan, sensor, chart, travels)
		case sensors.SurveyPoint, sensors.Tiltmeter:
			h.addVector(plan, sensor, chart, r.axes)
		case sensors.Inclinometer:
			h.addInclinometer(plan, sensor, chart, r.profiles[sensor.Name], model.SensorNamed(status, sensor.Name).ShearZones)
		default:
			trigger := outlook.TriggerOf(status.Headroom, sensor.Name)
			chart.Levels, chart.Downward = levels(trigger.Warning, trigger.Critical), sensor.HeadPerUnit < 0
			h.Water = append(h.Water, chart)
			if misfits, length := r.misfits.Samples[sensor.Name], plan.Spec.Units.Length(); misfits != nil {
				h.Water = append(h.Water, draw.Chart{Title: sensor.Name + " over the model's water", Unit: length, From: p.From, To: p.To, Samples: peaks(misfits, length), Gap: chart.Gap})
			}
		}
	}
	h.annotate(r.journal, p.Zone)
	return h
}

func levels(warning, critical *float64) (list []draw.Level) {
	if warning != nil {
		list = append(list, draw.Level{State: v1alpha1.Warning, Value: *warning})
	}
	if critical != nil {
		list = append(list, draw.Level{State: v1alpha1.Critical, Value: *critical})
	}
	return list
}

// peaks gives samples in the sensor's present unit, and leaves out those that cannot be.
func peaks(samples []influx.Sample, unit string) (out []draw.Sample) {
	for _, s := range samples {
		if scale, ok := sensors.Convert(1, s.Unit, unit); ok {
			out = append(out, draw.Sample{Time: s.Time, Low: scale * s.Low, High: scale * s.High})
		}
	}
	return out
}

// rainfall gives the rain of each sample. A running total that halves has started again.
func rainfall(samples []influx.Sample, cumulative bool) (out []draw.Sample) {
	for i, s := range samples {
		rain := s.Sum
		if cumulative {
			if rain = s.High - s.Low; i > 0 {
				if rain = max(0, s.High-samples[i-1].High); s.High < samples[i-1].High/2 {
					rain = s.High
				}
			}
		}
		out = append(out, draw.Sample{Time: s.Time, Low: rain, High: rain})
	}
	return out
}
