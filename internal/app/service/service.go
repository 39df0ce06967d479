// Package service wires the controller to its spool, outbox and HTTP routes. It is all that
// `manager` runs, and what `slopewatch up` runs on top of its embedded servers.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/go-logr/logr"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/controllers"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/present/web"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/store/spool"
)

// Config is everything that a service needs.
type Config struct {
	Cluster *rest.Config
	// HasEvents is false for the embedded API server.
	HasEvents bool
	Broker    mqtt.Config
	// ProbeTopic is empty for the usual topic, or [ingest.ProbeOff].
	ProbeTopic string
	Store      influx.Config
	Weather    weather.Config
	Alerts     alerts.Config
	// AlertOptions gave Alerts, and give each change of them.
	AlertOptions *AlertOptions
	PublishState bool
	Tiles        web.Tiles
	// LinkListen is an address that serves only the alerts' links, or empty.
	LinkListen string
	// Namespace and Selector narrow the Slopes watched; each may be empty.
	Namespace string
	Selector  labels.Selector
	// Lease, if it has a name, elects one leader among replicas.
	Lease types.NamespacedName
	// DataDir holds the spool and the outbox.
	DataDir    string
	SpoolBytes int64
	// HTTP serves every route, and Metrics, if set, all but the dashboard's.
	HTTP, Metrics net.Listener
	Hosts         Hosts
	// Clock is nil for the real one.
	Clock clock.PassiveClock
	// Log gets our own lines, and LibraryLog those of controller-runtime.
	Log        *slog.Logger
	LibraryLog logr.Logger
}

// Service is a controller that is ready to run.
type Service struct {
	config     Config
	spool      *spool.Spool
	store      *influx.Client
	archive    *ingest.Archive
	dispatcher *alerts.Dispatcher
	manager    manager.Manager
	reconciler *controllers.Reconciler
	links      net.Listener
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
	if s.spool, err = ingest.OpenSpool(filepath.Join(config.DataDir, "spool.db"), config.SpoolBytes, config.Log); err != nil {
		return nil, err
	}
	if s.dispatcher, err = config.openOutbox(); err != nil {
		return nil, err
	}
	if config.LinkListen != "" {
		if s.links, err = Listen("acknowledge-listen", config.LinkListen); err != nil {
			return nil, err
		}
	}
	if s.manager, err = s.newManager(); err != nil {
		return nil, err
	}
	s.store = influx.New(config.Store)
	s.archive = ingest.NewArchive(s.spool, s.store, config.Log)
	wiring := controllers.Config{
		Broker: config.Broker, Archive: s.archive, Store: s.store, Alerts: s.dispatcher, Clock: cmp.Or[clock.PassiveClock](config.Clock, clock.RealClock{}), Log: config.Log,
		Shard: config.Namespace != "" || config.Selector != nil, Reminder: config.Alerts.Reminder, Elected: config.Lease.Name != "",
		ProbeTopic: config.ProbeTopic, DataDir: config.DataDir, Server: s.manager.GetAPIReader(), Weather: weather.New(config.Weather),
	}
	if s.dispatcher.Shard = config.Namespace; config.Selector != nil {
		s.dispatcher.Shard = strings.TrimSpace(config.Namespace + " " + config.Selector.String())
	}
	if config.PublishState {
		wiring.WatcherTopic = watcherTopic(s.dispatcher.Shard)
	}
	if config.HasEvents {
		wiring.Events = s.manager.GetEventRecorder("slopewatch")
	}
	s.reconciler = controllers.New(s.manager.GetClient(), wiring)
	if config.Alerts, err = config.withLinkKey(config.Alerts); err != nil {
		return nil, fmt.Errorf("--alerts-file: %w", err)
	}
	return s, errors.Join(s.reconciler.Reconfigure(config.Alerts), s.reconciler.SetupWithManager(s.manager))
}

// watcherTopic is the same for the replicas of a shard.
func watcherTopic(shard string) string {
	if shard == "" {
		return "slopewatch/watcher/all"
	}
	return fmt.Sprintf("slopewatch/watcher/%08x", crc32.ChecksumIEEE([]byte(shard)))
}

func (c *Config) openOutbox() (*alerts.Dispatcher, error) {
	return alerts.Open(filepath.Join(c.DataDir, "outbox.db"), c.Alerts.Receivers, c.Log)
}

func (s *Service) newManager() (manager.Manager, error) {
	config := &s.config
	cluster := rest.CopyConfig(config.Cluster)
	cluster.QPS = -1 // the controller paces its own writes
	options := manager.Options{
		Scheme: Scheme(), Logger: config.LibraryLog, Metrics: metricsserver.Options{BindAddress: "0"},
		Cache:          cache.Options{DefaultTransform: s.slim, DefaultLabelSelector: config.Selector},
		LeaderElection: config.Lease.Name != "", LeaderElectionID: config.Lease.Name, LeaderElectionNamespace: config.Lease.Namespace,
		LeaderElectionReleaseOnCancel: true,
	}
	if config.Namespace != "" {
		options.Cache.DefaultNamespaces = map[string]cache.Config{config.Namespace: {}}
	}
	return manager.New(cluster, options)
}

// slim drops the bookkeeping, which is larger than the spec, from each cached Slope. It keeps who last edited it, and why.
func (s *Service) slim(object any) (any, error) {
	if slope, ok := object.(*v1alpha1.Slope); ok {
		s.reconciler.Lighten(slope)
		var editor []metav1.ManagedFieldsEntry
		for _, entry := range slope.ManagedFields {
			if entry.Subresource == "" && (editor == nil || !entry.Time.Before(editor[0].Time)) {
				editor = []metav1.ManagedFieldsEntry{{Manager: entry.Manager, Time: entry.Time}}
			}
		}
		cause := slope.Annotations[controllers.ChangeCause]
		if slope.ManagedFields, slope.Annotations = editor, nil; cause != "" {
			slope.Annotations = map[string]string{controllers.ChangeCause: cause}
		}
	}
	return object, nil
}

// Run serves until ctx ends or the controller fails. The spool and the outbox drain whether or not
// this replica leads.
func (s *Service) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { s.archive.Run(ctx) })
	running.Go(func() { s.deliver(ctx) })
	running.Go(func() { paceCollector(ctx) })
	running.Go(func() { s.reconciler.WatchItself(ctx, s.standsBy) })
	running.Go(func() { s.followAlertsFile(ctx) })
	if s.links != nil {
		running.Go(func() { s.config.serve(ctx, s.links, s.linkPages()) })
	}
	running.Go(func() { s.config.serve(ctx, s.config.HTTP, s.withDashboard()) })
	if s.config.Metrics != nil {
		running.Go(func() { s.config.serve(ctx, s.config.Metrics, s.routes()) })
	}
	err := s.manager.Start(ctx)
	stop()
	running.Wait()
	return errors.Join(err, s.close())
}

// deliver empties the outbox. Among replicas, another may have taken its alerts over meanwhile.
func (s *Service) deliver(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	if s.config.Lease.Name != "" {
		patience, cancel := context.WithTimeout(ctx, 10*time.Second)
		s.manager.GetCache().WaitForCacheSync(patience)
		s.reconciler.HandOver(patience)
		cancel()
		running.Go(func() { wait.UntilWithContext(ctx, s.reconciler.HandOver, time.Second) })
	}
	s.dispatcher.Run(ctx)
}

func (s *Service) standsBy() bool {
	select {
	case <-s.manager.Elected():
		return false
	default:
		return s.config.Lease.Name != ""
	}
}

// watching says that a reading would now become an alert that somebody gets.
func (s *Service) watching() bool { return !s.standsBy() && s.reconciler.Ready() == nil }

func (s *Service) close() (err error) {
	if s.links != nil {
		_ = s.links.Close() // its server may have
	}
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

// Ready says what would keep a reading from becoming an alert, or returns nil. A standby is ready as it is.
func (s *Service) Ready() error {
	if s.standsBy() {
		return nil
	}
	return s.reconciler.Ready()
}

// CaughtUp returns nil once all that the broker had at the call is in the spool.
func (s *Service) CaughtUp(ctx context.Context) error { return s.reconciler.CaughtUp(ctx) }

// CopyQueues copies the outbox and then the spool into a folder.
func (s *Service) CopyQueues(into string) error {
	return errors.Join(s.dispatcher.CopyInto(into), s.spool.CopyInto(into))
}
