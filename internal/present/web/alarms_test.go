package web

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// slideInOslo has a Critical factor, and thirty prisms that were reported after it.
func slideInOslo(t *testing.T) *v1alpha1.Slope {
	slope, err := manifest.Load(filepath.Join(testkit.Root(), "config", "samples", "slope.yaml"))
	testkit.Check(t, err)
	slope.Namespace, slope.Name = "default", "cut"
	slope.Spec.Site = &v1alpha1.Site{TimeZone: "Europe/Oslo"}
	since := metav1.NewTime(time.Date(2026, 7, 1, 22, 30, 0, 0, time.UTC))
	slope.Status = v1alpha1.SlopeStatus{
		State: v1alpha1.Critical, Message: "factor of safety 0.970 (global) is below 1", FactorOfSafety: new(0.97),
		Duty:   &v1alpha1.Duty{Alert: "moves", Since: since},
		Alerts: []v1alpha1.Alert{{ID: "factor", Subject: v1alpha1.Stability}, {ID: "moves", Subject: v1alpha1.Stability}},
		Alarms: []v1alpha1.Alarm{{
			Cause: v1alpha1.CauseFactorOfSafety, Source: "<b>global", State: v1alpha1.Critical, Since: since, Alert: "factor",
			Message: "factor of safety 0.970 (global) is below 1", ClearsWhen: "the factor must stay above 1.05 for 15 minutes",
		}},
	}
	for i := range 30 {
		prism := fmt.Sprintf("prism-%02d", i+1)
		slope.Status.Alarms = append(slope.Status.Alarms, v1alpha1.Alarm{
			Cause: v1alpha1.CauseMovement, Source: prism, State: v1alpha1.Warning, Since: since, Alert: "moves",
			Message: prism + " moves 12 mm a day", ClearsWhen: prism + " must stay under 5 mm a day for 6 hours",
		})
	}
	slope.Status.Alarms[17].ClearsWhen = "prism-17 has been silent since 2026-07-01 23:00 UTC, and needs a valid reading or a release"
	return slope
}

func wantParts(t *testing.T, page string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(page, part) {
			t.Errorf("the page lacks %q", part)
		}
	}
}

func TestASlopesPageGroupsItsAlarms(t *testing.T) {
	slope := slideInOslo(t)
	slope.Status.Alarms[0].Acknowledged = &v1alpha1.Acknowledgement{By: "<i>Kari"}
	handler := Handler(Config{Fleet: fleet{slope}, Store: influx.New(influx.Config{URL: "http://" + testkit.FreeAddress(t)}), Now: time.Now, Trouble: func() error { return nil }})
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/slopes/default/cut", nil))
	wantParts(t, response.Body.String(), "low factor of safety</b>: &lt;b&gt;global", "acknowledged by &lt;i&gt;Kari", "2026-07-02 00:30 CEST",
		"prism-01, prism-02, prism-03 and 27 more", "prism-17 has been silent since 2026-07-02 01:00 CEST", "(likewise for 28 more)")
}

// oneDesk takes the acknowledgements of one slope.
type oneDesk struct{ slope *v1alpha1.Slope }

func (d oneDesk) Awaiting(alerts.Ticket) *v1alpha1.Slope { return d.slope }

func (d oneDesk) Acknowledge(slope *v1alpha1.Slope, a v1alpha1.Acknowledgement) bool {
	return duty.Acknowledge(&slope.Status, a)
}

func TestAnEarlierAlertsLinkSaysThatALaterOneWaits(t *testing.T) {
	links := alerts.Links{URL: "http://127.0.0.1", SigningKey: secret.Literal("key")}
	handler := LinkHandler(LinkConfig{Links: func() alerts.Links { return links }, Desk: oneDesk{slideInOslo(t)}, StandsBy: func() bool { return false }, Now: time.Now})
	answer := func(alert string) string {
		request := httptest.NewRequest(http.MethodPost, links.To(alert, time.Now()), strings.NewReader(url.Values{"by": {"Kari"}}.Encode()))
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, request)
		return response.Body.String()
	}
	wantParts(t, answer("factor"), "<h1>Acknowledged", "acknowledged by Kari", "This link does not cover it")
	wantParts(t, answer("factor"), "<h1>Already acknowledged", "This link does not cover it")
	if page := answer("moves"); strings.Contains(page, "not acknowledged") {
		t.Errorf("something still waits:\n%s", page)
	}
}
