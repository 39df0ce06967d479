package alerts

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// Heartbeat calls an outside service, which raises its own alarm when the calls stop. Its zero
// value calls nobody.
type Heartbeat struct {
	url   secret.Value
	every time.Duration
}

// Run beats until ctx ends, but only while healthy says so.
func (h Heartbeat) Run(ctx context.Context, log *slog.Logger, healthy func() bool) {
	failing := false
	for wait := time.Duration(0); h.every > 0; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if wait = time.Second; !healthy() {
			continue
		}
		attempt, cancel := context.WithTimeout(ctx, sendTimeout)
		_, err := call(attempt, http.MethodGet, h.url.Get(), nil, nil)
		if cancel(); err != nil && !failing && ctx.Err() == nil {
			log.Warn("the heartbeat is not getting through", "cause", err)
		}
		failing, wait = err != nil, h.every
	}
}
