package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

type fleet []*v1alpha1.Slope

func (f fleet) Slopes() []*v1alpha1.Slope { return slices.Clone(f) }

func (f fleet) Slope(_, name string) *v1alpha1.Slope {
	if i := slices.IndexFunc(f, func(s *v1alpha1.Slope) bool { return s.Name == name }); i >= 0 {
		return f[i]
	}
	return nil
}

// serve has a thousand slopes, of which the last is Critical, and neither a broker nor InfluxDB.
func serve(t testing.TB) func(path string) (int, string) {
	sample, err := manifest.Load(filepath.Join(testkit.Root(), "config", "samples", "slope.yaml"))
	testkit.Check(t, err)
	var slopes fleet
	for i := range 1000 {
		slope := sample.DeepCopy()
		slope.Namespace, slope.Name, slope.Labels = "default", fmt.Sprintf("cut-%03d", i), map[string]string{"road": fmt.Sprint("r", i%100, "n")}
		slope.Status = v1alpha1.SlopeStatus{State: v1alpha1.Stable, FactorOfSafety: new(2 + float64(i)/1000)}
		slopes = append(slopes, slope)
	}
	slopes[999].Status.State = v1alpha1.Critical
	handler := Handler(Config{
		Fleet: slopes, Store: influx.New(influx.Config{URL: "http://" + testkit.FreeAddress(t)}), Now: time.Now, Trouble: func() error { return errors.New("the broker is away") },
	})
	return func(path string) (int, string) {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
		return response.Code, response.Body.String()
	}
}

func TestTheFleetIsFilteredAndPagedWithTheWorstFirst(t *testing.T) {
	get := serve(t)
	for path, want := range map[string]struct {
		first string
		rows  int
	}{"/": {"cut-999", 50}, "/?page=2": {"cut-049", 50}, "/?page=99": {"cut-949", 50}, "/?q=Road%3Dr7n": {"cut-007", 10}, "/?state=Critical": {"cut-999", 1}} {
		_, page := get(path)
		rows := strings.Split(page, `href="slopes/default/`)[1:]
		if len(rows) != want.rows || !strings.HasPrefix(rows[0], want.first) || !strings.Contains(page, "1 Critical") || !strings.Contains(page, "the broker is away") {
			t.Errorf("%s has %d rows from %.7s, want %+v", path, len(rows), rows[0], want)
		}
	}
}

func TestEachPageSaysWhatItCannotShow(t *testing.T) {
	get := serve(t)
	for path, want := range map[string]string{
		"/slopes/default/cut-999":                 "200 The history cannot be shown",
		"/slopes/default/cut-999?range=1h":        "200 Cross-section of cut-999",
		"/slopes/default/cut-999/readings.csv":    "502 InfluxDB cannot be reached",
		"/slopes/default/cut-999?range=forever":   "400 must be 10m",
		"/slopes/default/cut-999?from=2026-13-01": "400 must be dates",
		"/slopes/default/%3Cb%3E":                 "404 &lt;b&gt;",
	} {
		if code, page := get(path); fmt.Sprint(code) != want[:3] || !strings.Contains(page, want[4:]) {
			t.Errorf("%s answers %d, want %s:\n%s", path, code, want, page)
		}
	}
}

func TestAPageGivesItsSitesTimes(t *testing.T) {
	z, err := zoneOf(&v1alpha1.Slope{Spec: v1alpha1.SlopeSpec{Site: &v1alpha1.Site{TimeZone: "Europe/Oslo"}}})
	testkit.Check(t, err)
	if got := z.Retime("silent since 2026-07-01 22:30 UTC"); got != "silent since 2026-07-02 00:30 CEST" {
		t.Error(got)
	}
	p, err := periodOf(url.Values{"from": {"2026-03-29"}, "to": {"2026-03-29"}}, z, time.Time{}, time.Time{})
	if err != nil || p.To.Sub(p.From) != 23*time.Hour || p.FirstDay() != "2026-03-29" || p.LastDay() != "2026-03-29" {
		t.Errorf("the day on which the clocks go forward is %+v, %v", p, err)
	}
}

func TestTheMapAsksForTheTilesUnderItsSlopes(t *testing.T) {
	m := draw.Map{Tiles: "http://127.0.0.1/{z}/{x}/{y}.png", Places: []draw.Place{{Name: "<b>", State: v1alpha1.Critical, Latitude: 51.4779, Longitude: -0.0015}}}
	if svg := string(m.SVG(300, 300)); !strings.Contains(svg, "/14/8191/5449.png") || !strings.Contains(svg, "&lt;b&gt;: Critical") {
		t.Error(svg)
	}
}

func TestRegionalSeverity(t *testing.T) {
	for section, want := range map[string]string{"8e": "major", "12d": "medium", "9c": "minor", "13k": "practically none", "16a": "major", "8": "not rated"} {
		if got := regionalSeverity(section); got != want {
			t.Errorf("%s is %s, want %s", section, got, want)
		}
	}
}

func TestARunningTotalOfRainMayStartAgain(t *testing.T) {
	var samples []influx.Sample
	for _, total := range []float64{100, 103, 102.9, 2, 6} {
		samples = append(samples, influx.Sample{Low: total, High: total})
	}
	var got []float64
	for _, s := range rainfall(samples, true) {
		got = append(got, s.High)
	}
	if !slices.Equal(got, []float64{0, 3, 0, 2, 4}) {
		t.Errorf("got %v", got)
	}
}

func BenchmarkFleetPageOf1000(b *testing.B) {
	get := serve(b)
	for b.Loop() {
		get("/")
	}
}
