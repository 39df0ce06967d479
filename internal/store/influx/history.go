package influx

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"github.com/slopewatch/slopewatch/sensors"
)

// Verdict is a slope's state at one time. Its JSON is stored in the spool.
type Verdict struct {
	Time   time.Time `json:"time"`
	State  string    `json:"state"`
	Factor *float64  `json:"factor,omitempty"`
	// Analyses holds the factor of each that succeeded.
	Analyses map[string]float64 `json:"analyses,omitempty"`
	Misfits  []Misfit           `json:"misfits,omitempty"`
}

// Misfit is the head by which a piezometer read higher than the slope's seepage or grid.
type Misfit struct {
	Sensor string  `json:"sensor"`
	Value  float64 `json:"value"`
	Unit   string  `json:"unit"`
}

const (
	verdictMeasurement  = "verdict"
	analysisMeasurement = "analysis"
	misfitMeasurement   = "misfit"
	factorField         = "factor_of_safety"
)

// AnalysisTag returns an analysis's name as it is stored. The line protocol has no escape for a
// backslash or a line end in a tag.
func AnalysisTag(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '\\' || r < ' ' {
			return '_'
		}
		return r
	}, name)
}

func (r Record) appendVerdict(points []*write.Point) []*write.Point {
	v := r.Verdict
	points = append(points, withFields(r.Slope.point(verdictMeasurement).AddField("state", v.State).SetTime(v.Time), []string{factorField}, v.Factor))
	for name, factor := range v.Analyses {
		points = append(points, r.Slope.point(analysisMeasurement).AddTag("analysis", AnalysisTag(name)).AddField(factorField, factor).SetTime(v.Time))
	}
	for _, m := range v.Misfits {
		points = append(points, r.Slope.point(misfitMeasurement).AddTag("sensor", m.Sensor).AddField("value", m.Value).AddField("unit", m.Unit).SetTime(v.Time))
	}
	return points
}

// Verdicts returns a slope's states and governing factors, oldest first.
func (c *Client) Verdicts(ctx context.Context, slope Slope, span Span) ([]Verdict, error) {
	return c.verdicts(ctx, slope, span, 0)
}

// LastVerdict returns the newest in a span, or none.
func (c *Client) LastVerdict(ctx context.Context, slope Slope, span Span) ([]Verdict, error) {
	return c.verdicts(ctx, slope, span, 1)
}

func (c *Client) verdicts(ctx context.Context, slope Slope, span Span, newest int) (verdicts []Verdict, err error) {
	rows, err := c.queryBetween(ctx, slope.from(`"state", "`+factorField+`"`, verdictMeasurement), lastRows(newest), span, newest)
	for _, r := range rows {
		verdicts = append(verdicts, Verdict{Time: r.at(), State: r.text("state"), Factor: r.number(factorField)})
	}
	return verdicts, err
}

// Sample is one value of a record, or all those within a step of time.
type Sample struct {
	Time                 time.Time
	Low, High, Mean, Sum float64
	Unit                 string
}

// Outline is a few hundred samples of each of some records, which keep their peaks.
type Outline struct {
	// Step is the time that each sample covers, or 0 if each is one value.
	Step    time.Duration
	Samples map[string][]Sample
}

// outlinePoints is about as many as a chart can show.
const outlinePoints = 400

func (s Span) step(points int) time.Duration {
	return max(time.Second, (s.To.Sub(s.From) / time.Duration(points)).Round(time.Second))
}

// middle returns the time that stands for the step that begins at start.
func (s Span) middle(start time.Time, step time.Duration) time.Time {
	from, to := slices.MaxFunc([]time.Time{start, s.From}, time.Time.Compare), slices.MinFunc([]time.Time{start.Add(step), s.To}, time.Time.Compare)
	return from.Add(to.Sub(from) / 2)
}

// ReadingOutline outlines each sensor of a kind, by name.
func (c *Client) ReadingOutline(ctx context.Context, slope Slope, kind sensors.Kind, span Span) (Outline, error) {
	return c.outline(ctx, slope, string(kind), "value", "sensor", span)
}

// AxisOutline is like ReadingOutline, for one axis of each sensor.
func (c *Client) AxisOutline(ctx context.Context, slope Slope, kind sensors.Kind, axis string, span Span) (Outline, error) {
	return c.outline(ctx, slope, string(kind), axis, "sensor", span)
}

// FactorOutline outlines each analysis's factor of safety, by its [AnalysisTag].
func (c *Client) FactorOutline(ctx context.Context, slope Slope, span Span) (Outline, error) {
	return c.outline(ctx, slope, analysisMeasurement, factorField, "analysis", span)
}

// MisfitOutline outlines each piezometer's misfit, by name.
func (c *Client) MisfitOutline(ctx context.Context, slope Slope, span Span) (Outline, error) {
	return c.outline(ctx, slope, misfitMeasurement, "value", "sensor", span)
}

// GoverningOutline outlines the governing factor of safety.
func (c *Client) GoverningOutline(ctx context.Context, slope Slope, span Span) ([]Sample, error) {
	outline, err := c.outline(ctx, slope, verdictMeasurement, factorField, "slope", span)
	return outline.Samples[slope.Name], err
}

// outline has the server do the thinning, since a year of readings takes long to send.
func (c *Client) outline(ctx context.Context, slope Slope, measurement, field, tag string, span Span) (Outline, error) {
	out := Outline{Samples: map[string][]Sample{}}
	rows, err := c.queryBetween(ctx, slope.from(fmt.Sprintf(`%q, "unit"`, field), measurement), fmt.Sprintf(" GROUP BY %q LIMIT %d", tag, outlinePoints+1), span, 0)
	for _, r := range rows {
		if v := r.number(field); v != nil {
			out.Samples[r.tags[tag]] = append(out.Samples[r.tags[tag]], Sample{r.at(), *v, *v, *v, *v, r.text("unit")})
		}
		if len(out.Samples[r.tags[tag]]) >= outlinePoints {
			out.Step = span.step(outlinePoints)
		}
	}
	if err != nil || out.Step == 0 {
		return out, err
	}
	fields := fmt.Sprintf(`min(%[1]q) AS "low", max(%[1]q) AS "high", sum(%[1]q) AS "sum", count(%[1]q) AS "count", last("unit") AS "unit"`, field)
	rows, err = c.queryBetween(ctx, slope.from(fields, measurement), fmt.Sprintf(" GROUP BY time(%ds), %q fill(none)", out.Step/time.Second, tag), span, 0)
	clear(out.Samples)
	for _, r := range rows {
		if sum, count := r.field("sum").Num, r.field("count").Num; count > 0 {
			sample := Sample{span.middle(r.at(), out.Step), r.field("low").Num, r.field("high").Num, sum / count, sum, r.text("unit")}
			out.Samples[r.tags[tag]] = append(out.Samples[r.tags[tag]], sample)
		}
	}
	return out, err
}

// outlineProfiles is how many profiles of an inclinometer stand for a longer record.
const outlineProfiles = 100

// Profiles returns an inclinometer's profiles, oldest first. A long record is thinned to the last
// profile of each step.
func (c *Client) Profiles(ctx context.Context, slope Slope, sensor string, span Span) ([]sensors.Reading, error) {
	s := Selection{Slope: slope, Kind: sensors.Inclinometer, Sensor: sensor, Span: span, Newest: outlineProfiles + 1}
	readings, err := c.Readings(ctx, s)
	if err != nil || len(readings) <= outlineProfiles {
		return readings, err
	}
	step, newest := span.step(outlineProfiles), readings[len(readings)-1]
	rows, err := c.queryBetween(ctx, s.from(`last("a") AS "a", last("b") AS "b"`), fmt.Sprintf(` GROUP BY time(%ds), "sensor", "depth" fill(none)`, step/time.Second), span, 0)
	readings = readingsOf(s.Kind, rows)
	for i := range readings {
		readings[i].Time, readings[i].Unit = readings[i].Time.Add(step), newest.Unit
	}
	return append(readings[:max(0, len(readings)-1)], newest), err
}
