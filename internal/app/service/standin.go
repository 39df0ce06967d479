package service

import (
	"context"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/controllers"
)

// StandIn takes the place of a service that cannot start, until ctx ends: it is alive and unready,
// tells the receivers why, and delivers what they are still owed.
func StandIn(ctx context.Context, config Config, cause error) {
	var running sync.WaitGroup
	defer running.Wait()
	alert := controllers.Deaf(fmt.Errorf("it cannot start: %w", cause), time.Now())
	config.Log.Error(alert.Message)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", alive)
	mux.HandleFunc("GET /", func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, alert.Message, http.StatusServiceUnavailable)
	})
	running.Go(func() { config.serve(ctx, config.HTTP, mux) })

	dispatcher, err := config.openOutbox()
	if err != nil {
		config.Log.Error("no alert can be sent", "cause", err)
		return
	}
	defer dispatcher.Close()
	dispatcher.Report(alert)
	dispatcher.Run(ctx)
}
