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
	ID, Slope, State, Subject, Reason, Sensor, Message string
	FactorOfSafety                                     float64
	Resolved                                           bool
	Arrived                                            time.Time `json:"-"`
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
	Eventually(t, "alerts", func() error {
		var got []string
		for _, alert := range w.Alerts() {
			if alert.Slope == slope {
				got = append(got, alert.State)
			}
		}
		if len(got) > len(states) || !slices.Equal(got, states[:len(got)]) {
			t.Fatalf("%s alerted %v, want %v: %+v", slope, got, states, w.Alerts())
		}
		if len(got) < len(states) {
			return fmt.Errorf("%s has alerted %v, want %v", slope, got, states)
		}
		return nil
	})
}
