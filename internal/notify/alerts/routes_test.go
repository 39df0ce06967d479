package alerts

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestNoAlertIsLostWhileTheReceiversChange(t *testing.T) {
	hook := testkit.NewWebhook(t)
	var config Config
	testkit.Check(t, config.AddWebhook(hook.URL))
	d, err := Open(filepath.Join(t.TempDir(), "outbox.db"), config.Receivers, slog.New(slog.DiscardHandler))
	testkit.Check(t, err)
	defer d.Close()
	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	running.Go(func() { d.Run(ctx) })
	const count = 100
	running.Go(func() {
		for i := range count {
			a := About(Test, Critical, "Test", "", time.Now())
			a.Slope = fmt.Sprint("slope-", i%7)
			d.Raise("", nil, a)
		}
	})
	for range 30 {
		testkit.Check(t, d.Configure(config, func() []Alert { return nil }))
	}
	testkit.Eventually(t, "every alert", func() error {
		if got, owed := len(hook.Alerts()), d.Stats()[0].Owed; got != count || owed != 0 {
			return fmt.Errorf("%d have arrived, and %d are owed", got, owed)
		}
		return nil
	})
}
