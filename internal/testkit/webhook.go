package testkit

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"
)

// Alert is what a webhook's reader relies on.
type Alert struct {
	ID, Slope, State, Subject, Reason, Sensor, Message, Action string
	FactorOfSafety                                             float64
	Resolved                                                   bool
	Arrived                                                    time.Time `json:"-"`
}

// Webhook is a receiver that can be broken.
type Webhook struct {
	URL        string
	mu         sync.Mutex
	broken     bool
	alerts     []Alert
	seen       map[string]bool
	deliveries int
}

// NewWebhook listens on loopback until the test ends.
func NewWebhook(t testing.TB) *Webhook {
	w := &Webhook{seen: map[string]bool{}}
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		alert := Alert{Arrived: time.Now()}
		err := json.NewDecoder(r.Body).Decode(&alert)
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.broken || err != nil {
			out.WriteHeader(http.StatusServiceUnavailable)
		} else if w.deliveries++; !w.seen[alert.ID] {
			w.alerts, w.seen[alert.ID] = append(w.alerts, alert), true
		}
	}))
	t.Cleanup(server.Close)
	w.URL = server.URL
	return w
}

// Break makes the receiver answer 503, or mends it.
func (w *Webhook) Break(broken bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.broken = broken
}

// Alerts returns each alert once, in the order of first arrival.
func (w *Webhook) Alerts() []Alert {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.alerts)
}

// Deliveries counts the alerts taken, repeats included.
func (w *Webhook) Deliveries() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.deliveries
}

// WaitFor waits until the alerts of one slope have exactly the given states.
func (w *Webhook) WaitFor(t testing.TB, slope string, states ...string) {
	t.Helper()
	w.waitFor(t, states, func(a Alert) (string, bool) { return a.State, a.Slope == slope })
}

// WaitForReasons waits until the alerts about slopes have exactly the given reasons.
func (w *Webhook) WaitForReasons(t testing.TB, reasons ...string) {
	t.Helper()
	w.waitFor(t, reasons, func(a Alert) (string, bool) { return a.Reason, a.Slope != "" })
}

func (w *Webhook) waitFor(t testing.TB, want []string, pick func(Alert) (string, bool)) {
	t.Helper()
	Eventually(t, "alerts", func() error {
		var got []string
		for _, alert := range w.Alerts() {
			if word, counts := pick(alert); counts {
				got = append(got, word)
			}
		}
		if len(got) > len(want) || !slices.Equal(got, want[:len(got)]) {
			t.Fatalf("the alerts were %v, want %v: %+v", got, want, w.Alerts())
		}
		if len(got) < len(want) {
			return fmt.Errorf("the alerts so far are %v, want %v", got, want)
		}
		return nil
	})
}
