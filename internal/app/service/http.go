package service

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/slopewatch/slopewatch/internal/present/web"
)

// routes serves the probes and the metrics.
func (s *Service) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", alive)
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if err := s.Ready(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	registry := prometheus.NewRegistry()
	registry.MustRegister(s.reconciler, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	return mux
}

// alive asks nothing of other servers: a restart would mend none of them.
func alive(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") }

// withDashboard adds the pages to the other routes.
func (s *Service) withDashboard() http.Handler {
	mux := s.routes()
	mux.Handle("GET /ack/", s.linkPages())
	mux.Handle("POST /ack/", s.linkPages())
	mux.Handle("GET /", web.Handler(web.Config{Fleet: s.reconciler, Store: s.store, Tiles: s.config.Tiles, Now: time.Now, Trouble: func() error {
		if s.standsBy() {
			return errors.New("this replica is on standby; open the dashboard of the one that holds the Lease")
		}
		return s.reconciler.Ready()
	}}))
	return s.config.guardHosts(mux)
}

func (s *Service) linkPages() http.Handler {
	return web.LinkHandler(web.LinkConfig{Links: s.dispatcher.Links, Desk: s.reconciler, StandsBy: s.standsBy, Now: time.Now})
}

func (c *Config) serve(ctx context.Context, listener net.Listener, handler http.Handler) {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		c.Log.Error("the HTTP server has stopped", "cause", err)
	}
}

// Listen opens a port, and says in its error which flag moves it.
func Listen(flag, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return nil, fmt.Errorf("cannot listen on %s: %w; choose another address with --%s", address, failure.Err, flag)
	}
	return listener, err
}
