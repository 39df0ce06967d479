package influx

import (
	"context"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"
)

// An import leaves a mark, which tells a running controller to look for new hand readings.
const importMeasurement = "import"

// Import is the mark of one import.
type Import struct {
	At time.Time
	// Oldest is the time of its oldest reading, to the second before. It is zero in the marks of earlier releases.
	Oldest time.Time
}

// MarkImport records that readings of a slope were imported.
func (c *Client) MarkImport(ctx context.Context, slope Slope, readings int, mark Import) error {
	point := slope.point(importMeasurement).AddField("readings", float64(readings)).AddField("oldest", float64(mark.Oldest.Unix()))
	_, err := c.write(ctx, []*write.Point{point.SetTime(mark.At)})
	return err
}

// Imports returns each slope's imports within a span.
func (c *Client) Imports(ctx context.Context, span Span) (map[Slope][]Import, error) {
	rows, err := c.queryBetween(ctx, `SELECT "readings", "oldest" FROM "`+importMeasurement+`" WHERE `, " GROUP BY *", span, 0)
	imports := map[Slope][]Import{}
	for _, r := range rows {
		mark := Import{At: r.at()}
		if oldest := r.number("oldest"); oldest != nil {
			mark.Oldest = time.Unix(int64(*oldest), 0).UTC()
		}
		slope := Slope{Namespace: r.tags["namespace"], Name: r.tags["slope"]}
		imports[slope] = append(imports[slope], mark)
	}
	return imports, err
}
