// Package influx stores readings and verdicts in InfluxDB 1.8, 2 or 3. It writes through the v2
// route and reads with InfluxQL, the pair that all three serve.
package influx

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
	"github.com/influxdata/influxdb-client-go/v2/api/write"
	influxlog "github.com/influxdata/influxdb-client-go/v2/log"
)

// Config says how to reach InfluxDB.
type Config struct {
	URL string
	// Org matters to InfluxDB 2 alone. Bucket is the database in 1.8 and 3.
	Org, Bucket string
	// Token is asked at every request, so that a rotated secret takes effect. For InfluxDB 1.8
	// it is user:password.
	Token func() string
	TLS   *tls.Config
}

// Client is safe for concurrent use.
type Client struct {
	config Config
	http   *http.Client
	writer api.WriteAPIBlocking
}

func init() {
	// The library would log each failure that it also returns.
	influxlog.Log = nil
}

// New returns a client. It makes no request.
func New(config Config) *Client {
	config.URL = strings.TrimRight(config.URL, "/")
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: config.TLS, MaxIdleConnsPerHost: 8, IdleConnTimeout: time.Minute}
	c := &Client{config: config, http: &http.Client{Transport: authorizer{transport, config.Token}, Timeout: time.Minute}}
	// Only the blocking, unbatched writer returns every failure; the others drop points.
	c.writer = influxdb2.NewClientWithOptions(config.URL, "", influxdb2.DefaultOptions().SetHTTPClient(c.http)).WriteAPIBlocking(config.Org, config.Bucket)
	return c
}

type authorizer struct {
	next  http.RoundTripper
	token func() string
}

func (a authorizer) RoundTrip(request *http.Request) (*http.Response, error) {
	// A request that follows a redirect may be going to another host.
	if a.token != nil && request.Response == nil {
		if token := a.token(); token != "" {
			request = request.Clone(request.Context())
			request.Header.Set("Authorization", "Token "+token)
		}
	}
	return a.next.RoundTrip(request)
}

// blamesPoint matches the answers in which the servers fault the data. A 400 alone does not,
// since InfluxDB 3 also gives one for its own failures.
var blamesPoint = regexp.MustCompile(`(?i)unable to parse|parsing (for line protocol )?failed|invalid (field|column type)|field type conflict|(beyond|outside( of the)?) retention|retention policy (lower|upper) bound`)

// Write stores records. Writing one twice stores it once. It returns the server's objection to
// each point that can never be stored; after an error, any of the records may need writing again.
func (c *Client) Write(ctx context.Context, records []Record) (rejected []error, err error) {
	var points []*write.Point
	for _, record := range records {
		points = record.appendPoints(points)
	}
	return c.write(ctx, points)
}

func (c *Client) write(ctx context.Context, points []*write.Point) (rejected []error, err error) {
	if len(points) == 0 {
		return nil, nil
	}
	if err = c.writer.WritePoint(ctx, points...); err == nil {
		return nil, nil
	}
	answer, _ := errors.AsType[*influxhttp.Error](err)
	if answer == nil {
		return nil, fmt.Errorf("write to InfluxDB: %w", err)
	}
	switch answer.StatusCode {
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		if half := len(points) / 2; half > 0 {
			if rejected, err = c.write(ctx, points[:half]); err != nil {
				return rejected, err
			}
			more, err := c.write(ctx, points[half:])
			return append(rejected, more...), err
		}
		if blamesPoint.MatchString(err.Error()) {
			return []error{fmt.Errorf("%s at %s: %w", points[0].Name(), points[0].Time().Format(time.RFC3339), err)}, nil
		}
	}
	return nil, fmt.Errorf("write to InfluxDB: %w", err)
}
