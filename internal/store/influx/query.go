package influx

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// Span is a range of time: after From, up to and including To.
type Span struct{ From, To time.Time }

// Selection picks stored readings.
type Selection struct {
	Slope Slope
	Kind  sensors.Kind
	// Sensor may be empty, for all of that kind.
	Sensor string
	Span   Span
	// Newest, when set, keeps only that many of each sensor's newest.
	Newest int
}

// Readings returns stored readings, oldest first.
func (c *Client) Readings(ctx context.Context, s Selection) ([]sensors.Reading, error) {
	rows, err := c.queryBetween(ctx, s.from("*"), " GROUP BY *"+lastRows(s.Newest), s.Span, s.Newest)
	readings := readingsOf(s.Kind, rows)
	if s.Sensor != "" && s.Newest > 0 { // the limit counts each depth by itself, so older profiles are partial
		readings = readings[max(0, len(readings)-s.Newest):]
	}
	return readings, err
}

// lastRows ends a statement that is for so many of the newest rows, or with 0 for all.
func lastRows(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" ORDER BY time DESC LIMIT %d", count)
}

func (s Selection) from(fields string) string {
	statement := s.Slope.from(fields, string(s.Kind))
	if s.Sensor != "" {
		statement += `"sensor" = ` + quote(s.Sensor) + " AND "
	}
	return statement
}

// from begins a statement that a range of time completes.
func (s Slope) from(fields, measurement string) string {
	return fmt.Sprintf(`SELECT %s FROM %q WHERE "namespace" = %s AND "slope" = %s AND `, fields, measurement, quote(s.Namespace), quote(s.Name))
}

// quote makes a literal, since InfluxDB 3 before 3.7 cannot bind parameters.
func quote(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`, "\n", `\n`).Replace(text) + "'"
}

// queryBetween halves a span that InfluxDB 3 finds too long, the newer half first. With enough
// set, it stops once it has that many rows.
func (c *Client) queryBetween(ctx context.Context, head, tail string, span Span, enough int) ([]row, error) {
	stamp := func(t time.Time) string { return quote(t.UTC().Format(time.RFC3339Nano)) }
	rows, err := c.query(ctx, head+"time > "+stamp(span.From)+" AND time <= "+stamp(span.To)+tail)
	length := span.To.Sub(span.From)
	if err == nil || length < time.Hour || !strings.Contains(strings.ToLower(err.Error()), "file limit") {
		return rows, err
	}
	middle := span.From.Add(length / 2)
	newer, err := c.queryBetween(ctx, head, tail, Span{middle, span.To}, enough)
	if err != nil || (enough > 0 && len(newer) >= enough) {
		return newer, err
	}
	older, err := c.queryBetween(ctx, head, tail, Span{span.From, middle}, enough)
	return append(older, newer...), err
}

// row is one line of an answer.
type row struct {
	*series
	time   int64
	values []gjson.Result
}

type series struct {
	tags    map[string]string
	columns []string
}

func (r row) at() time.Time { return time.Unix(0, r.time).UTC() }

func (r row) field(name string) gjson.Result {
	if i := slices.Index(r.columns, name); i >= 0 && i < len(r.values) {
		return r.values[i]
	}
	return gjson.Result{}
}

func (r row) text(name string) string { return strings.Clone(r.field(name).Str) }

func (r row) number(name string) *float64 {
	if value := r.field(name); value.Type == gjson.Number {
		return new(value.Num)
	}
	return nil
}

func (c *Client) query(ctx context.Context, statement string) ([]row, error) {
	database, policy, _ := strings.Cut(c.config.Bucket, "/")
	params := url.Values{"db": {database}, "q": {statement}, "epoch": {"ns"}, "chunked": {"true"}}
	if policy != "" {
		params.Set("rp", policy)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.config.URL+"/query?"+params.Encode(), nil)
	if err != nil {
		return nil, err
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf("InfluxDB cannot be reached: %w", errors.Unwrap(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		body, _ := io.ReadAll(io.LimitReader(response.Body, 500))
		return nil, fmt.Errorf("InfluxDB answered %s: %s", response.Status, strings.TrimSpace(string(body)))
	}
	return readChunks(response.Body)
}

// readChunks reads to the end, because a 200 can carry an error or a cut-off answer in any chunk.
// InfluxDB 3 puts nothing between two chunks.
func readChunks(body io.Reader) (rows []row, err error) {
	chunks, partial := json.NewDecoder(body), false
	for {
		var raw json.RawMessage
		err := chunks.Decode(&raw)
		if _, garbled := errors.AsType[*json.SyntaxError](err); garbled {
			return nil, errors.New("InfluxDB's answer is not JSON")
		}
		switch {
		case errors.Is(err, io.EOF) && partial:
			return nil, errors.New("InfluxDB cut the answer short; raise its max-row-limit")
		case errors.Is(err, io.EOF):
			return rows, nil
		case err != nil:
			return nil, fmt.Errorf("InfluxDB's answer broke off: %w", err)
		}
		chunk := gjson.ParseBytes(raw)
		result := chunk.Get("results.0")
		if failure := chunk.Get("error").Str + result.Get("error").Str; failure != "" {
			return nil, fmt.Errorf("InfluxDB failed the query: %s", failure)
		}
		partial = result.Get("partial").Bool()
		for _, found := range result.Get("series").Array() {
			rows, partial = appendSeries(rows, found), partial || found.Get("partial").Bool()
		}
	}
}

func appendSeries(rows []row, found gjson.Result) []row {
	s := &series{tags: map[string]string{}}
	for key, value := range found.Get("tags").Map() {
		s.tags[key] = strings.Clone(value.Str)
	}
	for _, column := range found.Get("columns").Array() {
		s.columns = append(s.columns, column.Str)
	}
	found.Get("values").ForEach(func(_, line gjson.Result) bool {
		r := row{series: s, values: line.Array()}
		r.time = r.field("time").Int()
		rows = append(rows, r)
		return true
	})
	return rows
}
