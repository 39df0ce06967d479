package cli

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// hillside writes a Slope with a rain gauge and a canal, and its simulated record up to a time.
func hillside(t *testing.T, end time.Time, more string) (slope, record string) {
	text := "time,rain,pz-1 (mH2O),canal,air\n"
	for i, d := range testkit.Hillside(3, 800, end) {
		text += fmt.Sprintf("%s,%g,%g,11,%s\n", d.Time.Format(time.RFC3339), d.Rain, d.Head, []string{"12", "", "NaN"}[i%3])
	}
	return sampleWith(t, "  staleAfter: 2d\n  rainGauges: [{name: rain}]\n"+more), testkit.WriteFile(t, "record.csv", text)
}

func TestForecastFromFiles(t *testing.T) {
	t.Parallel()
	slope, record := hillside(t, time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), "  levelGauges: [{name: canal, from: 0, to: 20}]\n")
	hindcast := commandJSON[struct{ Hindcast []map[string]any }](t, "forecast", slope, record, "--hindcast-from", "2026-02-01", "--column", "rain=rain", "--column", "air=rain:temperature", "--column", "3=pz-1").Hindcast
	if first := hindcast[0]; len(first) != 6 || first["sensor"] != "pz-1" || first["issued"] != "2026-02-01T00:00:00Z" || hindcast[6]["time"] != "2026-02-08T00:00:00Z" {
		t.Errorf("the hindcast begins %v", hindcast[:7])
	}
	out, err := command("forecast", slope, record)
	testkit.Check(t, err)
	wantText(t, out, "give the rain to come", "Warning by rain in 24 h: ")
	out, err = command("forecast", slope, record, "--storm", "6in/24h")
	testkit.Check(t, err)
	wantText(t, out, "Warning likely by 2026-03-02", "may understate this storm")
	text, err := os.ReadFile(record)
	testkit.Check(t, err)
	out, err = command("forecast", slope, testkit.WriteFile(t, "later.csv", string(text)+"2026-03-02T00:00:00Z,150,,11,\n"), "--storm", "0mm")
	testkit.Check(t, err)
	wantText(t, out, "Warning likely by 2026-03-03") // from rain that fell after the piezometer's last reading
	last := func(args ...string) float64 {
		return *commandJSON[forecastOutput](t, append([]string{"forecast", slope, record, "--storm", "0mm"}, args...)...).Forecast.Days[6].Likely.FactorOfSafety
	}
	if held, same, raised := last(), last("--pool", "canal=11/2d"), last("--pool", "canal=14/2d"); same != held || raised == held {
		t.Errorf("a pool that is held gives %g, one planned to stay %g, and one that is raised %g", held, same, raised)
	}
	for cause, args := range map[string][]string{"such as 120mm/48h": {"--storm", "lots"}, "must be a date": {"--hindcast-from", "1/2/26"}, "rain gauge": {"--column", "3=pz-1"}} {
		_, err := command(append([]string{"forecast", slope, record}, args...)...)
		wantError(t, err, cause)
	}
}

func TestALiveForecastAdvisesThoseWhoAskAndChangesNoState(t *testing.T) {
	t.Parallel()
	now, keen, other := time.Now().UTC().Truncate(time.Second), testkit.NewWebhook(t), testkit.NewWebhook(t)
	down := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Error(w, fmt.Sprintf(`{"reason": "%s is no key"}`, r.URL.Query().Get("apikey")), http.StatusBadRequest)
	}))
	defer down.Close()
	args := []string{"--weather-url", "OpenMeteo=" + down.URL, "--open-meteo-key-file", testkit.WriteFile(t, "key", "s3cret-key"), "--alerts-file", testkit.WriteFile(t, "alerts.yaml",
		fmt.Sprintf("version: 1\nreceivers: [{name: keen, forecasts: true, webhook: {url: %q}}, {name: other, webhook: {url: %q}}]", keen.URL, other.URL))}
	s := startSite(t, t.TempDir(), args...)
	says := func(text string) *v1alpha1.SlopeStatus {
		return s.waitStatus("road-cut", func(status *v1alpha1.SlopeStatus) bool {
			return status.Forecast != nil && strings.Contains(status.Forecast.Message, text)
		})
	}
	slope, record := hillside(t, now.Add(-5*time.Hour), "  forecast: {service: OpenMeteo}\n  site: {latitude: 60, longitude: 11}\n")
	s.apply(slope)
	says("needs a year")
	_, err := command("import", slope, record, "--data-dir", s.dir)
	testkit.Check(t, err)
	if status := says("400 … is no key"); len(status.Forecast.Tolerance) != 4 || strings.Contains(s.screen.String(), "s3cret") {
		t.Errorf("with no weather: %+v", status.Forecast)
	}

	slope, _ = hillside(t, now, "  forecast: {topic: site/weather}\n")
	publish := func(mm int) {
		at := func(days int) string { return now.AddDate(0, 0, days).Format(time.RFC3339) }
		s.publisher().Publish("site/weather", 1, true, fmt.Sprintf(`{"issued": %q, "rain": [{"from": %q, "to": %[1]q, "mm": 0}, {"from": %[1]q, "to": %[3]q, "mm": %[5]d}, {"from": %[3]q, "to": %[4]q, "mm": 0}]}`,
			at(0), at(-1), at(1), at(8), mm)).Wait()
	}
	publish(90)
	s.apply(slope)
	keen.WaitForReasons(t, "WarningForecast")
	if status := says("Warning "); status.State != v1alpha1.Stable || len(status.Forecast.Days) != 7 {
		t.Errorf("it is %s, with %+v", status.State, status.Forecast)
	}
	wide, err := s.kubectl("get", "slopes", "-o", "wide")
	testkit.Check(t, err)
	metrics, _ := s.get("/metrics")
	page, _ := s.get("/slopes/default/road-cut")
	design, err := command("forecast", "slope/road-cut", "--storm", "5mm", "--data-dir", s.dir)
	testkit.Check(t, err)
	wantText(t, wide+metrics+page+design, "FORECAST", `slopewatch_forecast_onset_timestamp_seconds{chance="possible"`, `class="band"`, "no Warning expected")

	testkit.Check(t, s.stop(os.Interrupt))
	s = startSite(t, s.dir, args...)
	says("Warning ")
	publish(0)
	keen.WaitForReasons(t, "WarningForecast", "ForecastWithdrawn")
	if got := other.Alerts(); len(got) > 0 {
		t.Errorf("a receiver that did not ask got %+v", got)
	}
}
