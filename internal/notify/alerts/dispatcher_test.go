package alerts

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

func start(t *testing.T, path string, receivers []Receiver) (d *Dispatcher, stop func()) {
	d, err := Open(path, receivers, quiet)
	testkit.Check(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { d.Run(ctx) })
	stop = sync.OnceFunc(func() {
		cancel()
		running.Wait()
		testkit.Check(t, d.Close())
	})
	t.Cleanup(stop)
	return d, stop
}

func waitSettled(t *testing.T, d *Dispatcher, alerts ...Alert) {
	testkit.Eventually(t, "delivery", func() error {
		for _, alert := range alerts {
			if d.Owes(alert.ID) {
				return errors.New(alert.ID + " is owed")
			}
		}
		return nil
	})
}

func TestAnAlertStaysOwedUntilItIsDeliveredAcrossRestarts(t *testing.T) {
	path, dead, alive := filepath.Join(t.TempDir(), "outbox.db"), testkit.NewWebhook(t), testkit.NewWebhook(t)
	entries := fmt.Sprintf(`{name: dead, webhook: {url: %q}}, {name: alive, webhook: {url: %q}}`, dead.URL, alive.URL)
	alerts := []Alert{change("cut", "Stable", "Warning"), change("cut", "Warning", "Critical")}
	dead.Break(true)
	d, stop := start(t, path, load(t, entries))
	d.Raise("uid", &v1alpha1.SlopeStatus{State: v1alpha1.Critical}, alerts...)
	alive.WaitFor(t, "cut", "Warning", "Critical")
	stop()

	d, _ = start(t, path, load(t, entries))
	if verdict, err := d.Verdict("uid"); err != nil || verdict.State != v1alpha1.Critical || !d.Owes(alerts[0].ID) {
		t.Errorf("after a restart the verdict is %+v, %v", verdict, err)
	}
	dead.Break(false)
	dead.WaitFor(t, "cut", "Warning", "Critical")
	waitSettled(t, d, alerts...)
}

func TestReceiversAreChosenBySeverityAndLabels(t *testing.T) {
	pager, north := testkit.NewWebhook(t), testkit.NewWebhook(t)
	d, _ := start(t, filepath.Join(t.TempDir(), "outbox.db"), load(t, fmt.Sprintf(
		`{name: pager, severity: critical, webhook: {url: %q}}, {name: north, selector: region=north, webhook: {url: %q}}`, pager.URL, north.URL)))
	alerts := []Alert{
		change("south", "Stable", "Warning"), change("south", "Warning", "Critical"), change("south", "Critical", "Warning"),
		change("south", "Warning", "Stable"), change("north", "Stable", "Warning"),
	}
	d.Raise("", nil, alerts...)
	waitSettled(t, d, alerts...)
	pager.WaitFor(t, "south", "Critical", "Warning")
	north.WaitFor(t, "north", "Warning")
	if got := pager.Alerts(); len(got) != 2 || !got[1].Resolved || len(north.Alerts()) != 1 {
		t.Errorf("the pager got %+v, and north %+v", got, north.Alerts())
	}
}

func TestTheHeartbeatWaitsForHealth(t *testing.T) {
	r := newRecorder(t, http.StatusOK)
	var asked atomic.Int64
	go Heartbeat{secret.Literal(r.URL), time.Hour}.Run(t.Context(), quiet, func() bool { return asked.Add(1) > 1 })
	testkit.Eventually(t, "a beat", func() error {
		if len(r.got()) == 0 {
			return errors.New("none yet")
		}
		return nil
	})
	if asked.Load() != 2 {
		t.Errorf("it beat after %d questions, want 2", asked.Load())
	}
}
