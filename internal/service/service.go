// Package service wires the controller to its spool, outbox and HTTP routes. It is all that
// `manager` runs, and what `slopewatch up` runs on top of its embedded servers.
package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"sync"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/rest"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/controllers"
	"github.com/slopewatch/slopewatch/internal/alerts"
	"github.com/slopewatch/slopewatch/sensors/influx"
	"github.com/slopewatch/slopewatch/sensors/ingest"
	"github.com/slopewatch/slopewatch/sensors/mqtt"
	"github.com/slopewatch/slopewatch/sensors/spool"
)

// Config is everything that a service needs.
type Config struct {
	Cluster *rest.Config
	// HasEvents is false for the embedded API server.
	HasEvents bool
	Broker    mqtt.Config
	Store     influx.Config
	Receivers []alerts.Receiver
	// DataDir holds the spool and the outbox.
	DataDir    string
	SpoolBytes int64
	// HTTP serves every route.
	HTTP net.Listener
	// Log gets our own lines, and LibraryLog those of controller-runtime.
	Log        *slog.Logger
	LibraryLog logr.Logger
}

// Service is a controller that is ready to run.
type Service struct {
	config     Config
	spool      *spool.Spool
	archive    *ingest.Archive
	dispatcher *alerts.Dispatcher
	manager    manager.Manager
	reconciler *controllers.Reconciler
}

// Scheme knows the Slope.
func Scheme() *runtime.Scheme {
	scheme := runtime.NewScheme()
	_ = v1alpha1.AddToScheme(scheme) // it has no way to fail
	return scheme
}

// New opens the data folder's files. Run closes them.
func New(config Config) (_ *Service, err error) {
	s := &Service{config: config}
	defer func() {
		if err != nil {
			err = errors.Join(err, s.close())
		}
	}()
	if s.spool, err = spool.Open(filepath.Join(config.DataDir, "spool.db"), config.SpoolBytes); err != nil {
		return nil, err
	}
	if s.dispatcher, err = alerts.Open(filepath.Join(config.DataDir, "outbox.db"), config.Receivers, config.Log); err != nil {
		return nil, err
	}
	if s.manager, err = newManager(config); err != nil {
		return nil, err
	}
	store := influx.New(config.Store)
	s.archive = ingest.NewArchive(s.spool, store, config.Log)
	wiring := controllers.Config{
		Broker: config.Broker, Archive: s.archive, Store: store, Alerts: s.dispatcher, Clock: clock.RealClock{}, Log: config.Log,
	}
	if config.HasEvents {
		wiring.Events = s.manager.GetEventRecorder("slopewatch")
	}
	s.reconciler = controllers.New(s.manager.GetClient(), wiring)
	return s, s.reconciler.SetupWithManager(s.manager)
}

func newManager(config Config) (manager.Manager, error) {
	cluster := rest.CopyConfig(config.Cluster)
	cluster.QPS = -1 // the controller paces its own writes
	return manager.New(cluster, manager.Options{
		Scheme: Scheme(), Logger: config.LibraryLog, Metrics: metricsserver.Options{BindAddress: "0"},
		Cache: cache.Options{DefaultTransform: cache.TransformStripManagedFields()},
	})
}

// Run serves until ctx ends or the controller fails.
func (s *Service) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { s.archive.Run(ctx) })
	running.Go(func() { s.dispatcher.Run(ctx) })
	running.Go(func() { s.serve(ctx, s.config.HTTP, s.routes()) })
	err := s.manager.Start(ctx)
	stop()
	running.Wait()
	return errors.Join(err, s.close())
}

func (s *Service) close() (err error) {
	if s.reconciler != nil {
		s.reconciler.Close()
	}
	if s.dispatcher != nil {
		err = s.dispatcher.Close()
	}
	if s.spool != nil {
		err = errors.Join(err, s.spool.Close())
	}
	return err
}

// Ready returns nil once readings are accepted.
func (s *Service) Ready() error { return s.reconciler.Ready() }

func (s *Service) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if err := s.Ready(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	return mux
}

func (s *Service) serve(ctx context.Context, listener net.Listener, handler http.Handler) {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		s.config.Log.Error("the HTTP server has stopped", "cause", err)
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
