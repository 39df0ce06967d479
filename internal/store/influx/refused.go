package influx

import (
	"context"
	"slices"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"github.com/slopewatch/slopewatch/sensors"
)

// Refused is a sample that was no reading. Its JSON is stored in the spool.
type Refused struct {
	// Arrived is when it came. No two of a sensor have the same.
	Arrived time.Time     `json:"arrived"`
	Sensor  string        `json:"sensor"`
	Cause   sensors.Cause `json:"cause"`
	Detail  string        `json:"detail"`
	// Time and Value are its own, where it had them. Message is the start of what it came in.
	Time    string   `json:"time,omitempty"`
	Value   *float64 `json:"value,omitempty"`
	Message string   `json:"message,omitempty"`
}

const refusedMeasurement = "refused"

func (r Record) refusedPoint() *write.Point {
	f := r.Refused
	p := r.Slope.point(refusedMeasurement).AddTag("sensor", f.Sensor).SetTime(f.Arrived)
	p.AddField("cause", string(f.Cause)).AddField("detail", f.Detail).AddField("dated", f.Time).AddField("message", f.Message)
	return withFields(p, []string{"value"}, f.Value)
}

// Refusals returns what a slope's sensors sent that was refused, in the order of arrival.
func (c *Client) Refusals(ctx context.Context, slope Slope, span Span) (refusals []Refused, err error) {
	rows, err := c.queryBetween(ctx, slope.from("*", refusedMeasurement), " GROUP BY *", span, 0)
	for _, r := range rows {
		refusals = append(refusals, Refused{r.at(), r.tags["sensor"], sensors.Cause(r.text("cause")), r.text("detail"), r.text("dated"), r.number("value"), r.text("message")})
	}
	slices.SortStableFunc(refusals, func(a, b Refused) int { return a.Arrived.Compare(b.Arrived) })
	return refusals, err
}
