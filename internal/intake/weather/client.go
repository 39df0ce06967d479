package weather

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/time/rate"

	"github.com/slopewatch/slopewatch/internal/app/version"
)

// Service names a public service as a Slope does.
type Service string

// The services.
const (
	OpenMeteo Service = "OpenMeteo"
	METNorway Service = "METNorway"
	NWS       Service = "NWS"
)

// Config is what the operator says of the services.
type Config struct {
	// Contact is an address at which a service can reach the operator.
	Contact string
	// OpenMeteoKey is nil for free use.
	OpenMeteoKey func() string
	// URLs replace the services' own, as for a mirror.
	URLs map[Service]string
}

// Client is safe for concurrent use.
type Client struct {
	config Config
	http   *http.Client

	mu       sync.Mutex
	entries  map[place]*entry
	services map[Service]*manners
}

// place is a square of about 2 km, whose slopes share a forecast.
type place struct {
	service             Service
	latitude, longitude float64
}

// entry is what is known of a place. Its lock is held through a request, so that neighbours wait for one answer.
type entry struct {
	sync.Mutex
	place
	forecast       *Forecast
	failure        error
	next, used     time.Time
	modified, grid string
	gridAt         time.Time
}

// manners are one service's limits.
type manners struct {
	// pace spreads requests out, and allowance, by the caller's clock, bounds those of a day.
	pace, allowance *rate.Limiter
	// After failures in a row the whole service is left alone until resume.
	failures int
	resume   time.Time
	cause    error
}

// New returns a client that has asked for nothing yet.
func New(config Config) *Client {
	c := &Client{config: config, http: &http.Client{Timeout: 20 * time.Second}, entries: map[place]*entry{}, services: map[Service]*manners{
		OpenMeteo: {pace: rate.NewLimiter(8, 8), allowance: rate.NewLimiter(8500.0/86400, 1200)}, // free use is under 600 a minute and 10,000 a day
		METNorway: {pace: rate.NewLimiter(4, 4), allowance: rate.NewLimiter(rate.Inf, 0)},        // all installations together get 20 a second
		NWS:       {pace: rate.NewLimiter(4, 4), allowance: rate.NewLimiter(rate.Inf, 0)},
	}}
	if config.OpenMeteoKey != nil {
		c.services[OpenMeteo].allowance.SetLimit(rate.Inf)
	}
	return c
}

func (c *Client) base(service Service, usual string) string {
	return strings.TrimRight(cmp.Or(c.config.URLs[service], usual), "/")
}

// Get returns the forecast for a site. While the service fails, the last one serves until it is out of date.
func (c *Client) Get(ctx context.Context, service Service, latitude, longitude float64, now time.Time) (*Forecast, error) {
	if c.services[service] == nil {
		return nil, fmt.Errorf("there is no weather service %q", service)
	} else if service != OpenMeteo && c.config.Contact == "" {
		return nil, fmt.Errorf("%s's terms ask who is calling; give Slopewatch --weather-contact", service)
	}
	e, places := c.entryOf(place{service, math.Round(latitude*50) / 50, math.Round(longitude*50) / 50}, now)
	e.Lock()
	defer e.Unlock()
	if !now.Before(e.next) {
		// An hour, or what the day's allowance leaves each place, and never on the hour for long.
		pause := max(time.Hour, time.Duration(float64(places)/float64(c.services[service].allowance.Limit()))*time.Second)
		if e.failure = c.refresh(ctx, e, now); e.failure != nil {
			e.failure, pause = fmt.Errorf("%s gave no forecast: %s", service, c.redact(e.failure.Error())), 5*time.Minute
		}
		if next := now.Add(pause + rand.N(pause/10)); next.After(e.next) {
			e.next = next
		}
	}
	if e.forecast == nil {
		return nil, e.failure
	} else if err := e.forecast.Check(now); err != nil && e.failure != nil {
		return nil, fmt.Errorf("%w, and %w", err, e.failure)
	} else if err != nil {
		return nil, err
	}
	return e.forecast, nil
}

func (c *Client) entryOf(at place, now time.Time) (e *entry, places int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for other, e := range c.entries {
		if now.Sub(e.used) > Oldest && other != at {
			delete(c.entries, other)
		} else if other.service == at.service {
			places++
		}
	}
	e = cmp.Or(c.entries[at], &entry{place: at})
	c.entries[at], e.used = e, now
	return e, places
}

func (c *Client) redact(text string) string {
	if c.config.OpenMeteoKey != nil {
		key := c.config.OpenMeteoKey()
		text = strings.NewReplacer(key, "…", url.QueryEscape(key), "…").Replace(text)
	}
	return fmt.Sprintf("%.300s", text)
}

var maxAge = regexp.MustCompile(`\bmax-age=(\d+)`)

func (c *Client) refresh(ctx context.Context, e *entry, now time.Time) (err error) {
	var address string
	switch e.service {
	case OpenMeteo:
		address = c.openMeteoURL(e.place)
	case METNorway:
		address = c.metNorwayURL(e.place)
	case NWS:
		if address, err = c.nwsURL(ctx, e, now); err != nil {
			return err
		}
	}
	body, header, err := c.get(ctx, e.service, address, e.modified, now)
	if err != nil {
		return err
	}
	lasts := time.Duration(0)
	if found := maxAge.FindStringSubmatch(header.Get("Cache-Control")); found != nil {
		seconds, _ := strconv.ParseInt(found[1], 10, 32)
		lasts = time.Duration(seconds) * time.Second
	} else if expires, err := http.ParseTime(header.Get("Expires")); err == nil {
		lasts = expires.Sub(now)
	}
	if e.next = now.Add(min(lasts, Oldest/2)); body == nil {
		return nil
	}
	forecast, err := Read(body, now)
	if err == nil {
		e.forecast, e.modified = forecast.After(e.forecast), header.Get("Last-Modified")
	}
	return err
}

// mostBytes is many times the longest reply.
const mostBytes = 4 << 20

// get returns no body if nothing has changed since modified.
func (c *Client) get(ctx context.Context, service Service, address, modified string, now time.Time) (body []byte, header http.Header, err error) {
	if err := c.mayAsk(ctx, c.services[service], now); err != nil {
		return nil, nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, nil, errors.New("its address is no URL")
	}
	if request.Header.Set("User-Agent", strings.TrimSpace("slopewatch/"+version.String()+" "+c.config.Contact)); modified != "" {
		request.Header.Set("If-Modified-Since", modified)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, nil, c.backOff(service, errors.Unwrap(err), "", now) // without the URL, which may hold the key
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, mostBytes))
	refusal := fmt.Errorf("it answered %s", strings.TrimSpace(fmt.Sprint(response.StatusCode, " ", cmp.Or(gjson.GetBytes(body, "reason").Str, gjson.GetBytes(body, "title").Str, http.StatusText(response.StatusCode)))))
	switch code := response.StatusCode; {
	case err != nil:
		return nil, nil, c.backOff(service, err, "", now)
	case code == http.StatusTooManyRequests || code == http.StatusForbidden || code == http.StatusUnauthorized || code > http.StatusInternalServerError:
		return nil, nil, c.backOff(service, refusal, response.Header.Get("Retry-After"), now)
	case code == http.StatusNotModified && modified != "":
		body = nil
	case code != http.StatusOK && code != http.StatusNonAuthoritativeInfo:
		return nil, nil, refusal
	}
	return body, response.Header, c.backOff(service, nil, "", now)
}

func (c *Client) mayAsk(ctx context.Context, m *manners, now time.Time) error {
	c.mu.Lock()
	resume, cause := m.resume, m.cause
	c.mu.Unlock()
	if now.Before(resume) {
		return cause
	} else if !m.allowance.AllowN(now, 1) {
		return errors.New("the day's free requests are used up")
	}
	return m.pace.Wait(ctx)
}

// backOff notes how a request ended, and returns the cause.
func (c *Client) backOff(service Service, cause error, retryAfter string, now time.Time) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	m := c.services[service]
	if m.failures++; cause == nil {
		m.failures = 0
		return nil
	}
	asked, _ := strconv.ParseInt(retryAfter, 10, 32)
	m.cause, m.resume = cause, now.Add(max(15*time.Second<<min(m.failures, 7), min(time.Duration(asked)*time.Second, Oldest)))
	return cause
}
