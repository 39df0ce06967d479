package influx

import (
	"context"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"
)

// An import leaves a mark, which tells a running controller to look for new hand readings.
const importMeasurement = "import"

// MarkImport records that readings of a slope were imported.
func (c *Client) MarkImport(ctx context.Context, slope Slope, readings int, now time.Time) error {
	_, err := c.write(ctx, []*write.Point{slope.point(importMeasurement).AddField("readings", float64(readings)).SetTime(now)})
	return err
}

// Imports returns the time of each slope's last import within a span.
func (c *Client) Imports(ctx context.Context, span Span) (map[Slope]time.Time, error) {
	rows, err := c.queryBetween(ctx, `SELECT "readings" FROM "`+importMeasurement+`" WHERE `, " GROUP BY *", span, 0)
	last := map[Slope]time.Time{}
	for _, r := range rows {
		last[Slope{r.tags["namespace"], r.tags["slope"]}] = r.at()
	}
	return last, err
}
