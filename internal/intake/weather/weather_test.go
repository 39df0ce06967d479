package weather

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/time/rate"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

var noon = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func total(f *Forecast) (mm float64) {
	for _, s := range f.Spells {
		mm += s.MM
	}
	return mm
}

func TestTheServicesStoredReplies(t *testing.T) {
	for name, want := range map[string]struct {
		mm    float64
		start string
	}{
		"open-meteo-forecast.json": {26.7, "2025-12-27T23:00:00Z"}, "open-meteo-forecast-inch-local.json": {2.043 * 25.4, "2026-03-04T04:00:00Z"},
		"met-compact.json": {3.6, "2021-10-12T11:00:00Z"}, "met-complete-with-headers.json": {2.5, "2020-07-20T11:00:00Z"}, "nws-gridpoints.json": {20.066, "2022-02-03T21:00:00Z"},
	} {
		body, err := os.ReadFile(testkit.FieldData(t, "weather/"+name))
		testkit.Check(t, err)
		if inner := gjson.GetBytes(body, "data"); inner.Exists() {
			body = []byte(inner.Raw)
		}
		f, err := Read(body, noon)
		testkit.Check(t, err)
		if start := f.Spells[0].From.Format(time.RFC3339); math.Abs(total(f)-want.mm) > 0.01 || start != want.start || f.Spells[1].Celsius == nil {
			t.Errorf("%s: %.3f mm from %s, want %+v", name, total(f), start, want)
		}
	}
}

const (
	openMeteo = `{"hourly_units": {"precipitation": "mm"}, "hourly": {"time": [1772370000, 1772373600, 1772377200], "precipitation": [1.5, null, 2]}}`
	metNorway = `{"properties": {"meta": {"updated_at": "2026-03-01T11:00:00Z", "units": {"precipitation_amount": "mm"}}, "timeseries": [
		{"time": "2026-03-01T12:00:00Z", "data": {"next_1_hours": {"details": {"precipitation_amount": 1.5}}, "next_6_hours": {"details": {"precipitation_amount": 9}}}},
		{"time": "2026-03-01T13:00:00Z", "data": {"next_6_hours": {"details": {"precipitation_amount": 2}}}}, {"time": "2026-03-01T19:00:00Z", "data": {}}]}}`
	nws = `{"properties": {"updateTime": "2026-03-01T11:00:00+00:00", "quantitativePrecipitation": {"uom": "wmoUnit:mm", "values": [
		{"validTime": "2026-03-01T12:00:00+00:00/PT6H", "value": 1.5}, {"validTime": "2026-03-01T18:00:00+00:00/P1DT6H", "value": 2}, {"validTime": "2026-03-03T00:00:00+00:00/PT6H", "value": null}]}}}`
)

func TestOddRepliesAreRefusedWithTheirCause(t *testing.T) {
	for cause, body := range map[string]string{
		"not JSON": openMeteo[:60], "undefined": strings.Replace(openMeteo, `"mm"`, `"undefined"`, 1), "differ in number": strings.Replace(openMeteo, ", 2]", "]", 1),
		"no amounts": strings.NewReplacer("1.5", "null", "2]", "null]").Replace(openMeteo), "no possible amount": strings.Replace(metNorway, "1.5", "-999", 1),
		"no interval": strings.Replace(nws, "PT6H", "six", 1), "overlap": strings.Replace(nws, "PT6H", "PT9H", 1), `no "issued"`: `{"rain": []}`,
	} {
		if _, err := Read([]byte(body), noon); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

// standIn serves all three services by their documented rules.
type standIn struct {
	sync.Mutex
	asked  []string
	status int
}

func (s *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.Lock()
	defer s.Unlock()
	s.asked = append(s.asked, r.URL.String())
	switch path := r.URL.Path; {
	case s.status != 0:
		w.Header().Set("Retry-After", "7200")
		http.Error(w, fmt.Sprintf(`{"error": true, "reason": "no luck with %s"}`, r.URL.Query().Get("apikey")), s.status)
	case path == "/v1/forecast":
		fmt.Fprint(w, openMeteo)
	case !strings.Contains(r.UserAgent(), "ops@example.com"):
		w.WriteHeader(http.StatusForbidden)
	case strings.HasPrefix(path, "/points/"):
		fmt.Fprint(w, `{"properties": {"forecastGridData": "http://elsewhere.invalid/gridpoints/TAE/58,65"}}`)
	case r.Header.Get("If-Modified-Since") != "":
		w.WriteHeader(http.StatusNotModified)
	default:
		w.Header().Set("Last-Modified", noon.Format(http.TimeFormat))
		w.Header().Set("Expires", noon.Add(3*time.Hour).Format(http.TimeFormat))
		fmt.Fprint(w, map[bool]string{true: nws, false: metNorway}[path == "/gridpoints/TAE/58,65"])
	}
}

func start(t *testing.T, config Config) (*standIn, *Client) {
	s := &standIn{}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	config.URLs = map[Service]string{OpenMeteo: server.URL, METNorway: server.URL, NWS: server.URL}
	c := New(config)
	for _, m := range c.services {
		m.pace.SetLimit(rate.Inf)
	}
	return s, c
}

func TestNeighboursShareAForecastUntilItExpires(t *testing.T) {
	for service, want := range map[Service][4]int{OpenMeteo: {1, 1, 2, 3}, METNorway: {1, 1, 1, 2}, NWS: {2, 2, 2, 3}} {
		s, c := start(t, Config{Contact: "ops@example.com"})
		for i, after := range []time.Duration{0, 50 * time.Minute, 2 * time.Hour, 4 * time.Hour} {
			f, err := c.Get(t.Context(), service, 38.7712+0.001*float64(i), -120.42, noon.Add(after))
			if testkit.Check(t, err); total(f) != 3.5 || len(f.Spells) != 2 || len(s.asked) != want[i] {
				t.Errorf("%s after %s: %+v from %q", service, after, f, s.asked)
			}
		}
	}
}

func TestAFailingServiceIsLeftAloneAndItsKeyIsNeverShown(t *testing.T) {
	s, c := start(t, Config{OpenMeteoKey: func() string { return "s3cret" }})
	get := func(latitude float64, after time.Duration) error {
		_, err := c.Get(t.Context(), OpenMeteo, latitude, 10, noon.Add(after))
		return err
	}
	testkit.Check(t, get(50, 0))
	s.status = http.StatusTooManyRequests
	testkit.Check(t, get(50, 2*time.Hour)) // the last one serves
	if err := get(51, 3*time.Hour); err == nil || len(s.asked) != 2 {
		t.Errorf("got %v after %q", err, s.asked)
	}
	testkit.Check(t, get(50, 17*time.Hour))
	err := get(50, 20*time.Hour)
	if text := fmt.Sprint(err); !strings.Contains(text, "out of date") || !strings.Contains(text, "429") || strings.Contains(text, "s3cret") || !strings.Contains(s.asked[0], "apikey=s3cret") {
		t.Errorf("got %v after %q", err, s.asked)
	}
	c.config.URLs[OpenMeteo] = "http://" + testkit.FreeAddress(t)
	if text := fmt.Sprint(get(52, 30*time.Hour)); !strings.Contains(text, "refused") || strings.Contains(text, "apikey") {
		t.Errorf("got %s", text)
	}
	if _, err := c.Get(t.Context(), METNorway, 50, 10, noon); err == nil || !strings.Contains(err.Error(), "--weather-contact") {
		t.Errorf("with no contact: %v", err)
	}
}
