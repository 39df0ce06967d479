package service

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/klog/v2"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/slopewatch/slopewatch/internal/app/version"
)

type managerOptions struct {
	Options
	kubeconfig, dataDir, httpListen, metricsListen string
	namespace, selector, lease                     string
}

// ManagerCommand is the command that a cluster runs.
func ManagerCommand() *cobra.Command {
	var o managerOptions
	cmd := &cobra.Command{
		Use:   "manager --mqtt-url URL --influxdb-url URL",
		Short: "Watch a cluster's Slopes",
		Args:  cobra.NoArgs, Version: version.String(), SilenceUsage: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return o.run(ctx)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.kubeconfig, "kubeconfig", "", "kubeconfig file (default: $KUBECONFIG, ~/.kube/config, or the pod's account)")
	flags.StringVar(&o.dataDir, "data-dir", "/var/lib/slopewatch", "folder for the spool and the outbox")
	flags.StringVar(&o.httpListen, "http-listen", "127.0.0.1:8080", "address of the dashboard, which has no login of its own")
	flags.StringVar(&o.metricsListen, "metrics-listen", ":8081", "address of /metrics, /healthz and /readyz")
	flags.StringVar(&o.namespace, "namespace", "", "watch only this namespace (default: all)")
	flags.StringVar(&o.selector, "selector", "", "watch only Slopes with these labels, as one shard of a fleet")
	flags.StringVar(&o.lease, "lease", "", "`NAMESPACE/NAME` of a Lease by which replicas elect a leader (default: no election)")
	o.AddFlags(flags, "the broker, such as tcp://mosquitto:1883 or ssl://mosquitto:8883", "InfluxDB 1.8, 2 or 3, such as http://influxdb:8086")
	return cmd
}

func (o *managerOptions) run(ctx context.Context) error {
	config, err := o.Config()
	if err != nil {
		return err
	}
	config.DataDir, config.HasEvents, config.Namespace = o.dataDir, true, o.namespace
	if o.selector != "" {
		if config.Selector, err = labels.Parse(o.selector); err != nil {
			return fmt.Errorf("--selector: %w", err)
		}
	}
	config.Lease.Namespace, config.Lease.Name, _ = strings.Cut(o.lease, "/")
	if o.lease != "" && (config.Lease.Namespace == "" || config.Lease.Name == "") {
		return fmt.Errorf("--lease must be NAMESPACE/NAME, not %q", o.lease)
	}
	config.Log = slog.New(slog.NewJSONHandler(os.Stderr, nil))
	config.LibraryLog = logr.FromSlogHandler(config.Log.Handler())
	ctrllog.SetLogger(config.LibraryLog)
	klog.SetLogger(config.LibraryLog)
	if config.Broker, err = o.Broker.Config(); err != nil {
		return err
	}
	if config.Store, err = o.Store.Config(); err != nil {
		return err
	}
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	rules.ExplicitPath = o.kubeconfig
	if config.Cluster, err = clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, nil).ClientConfig(); err != nil {
		return err
	}
	if config.HTTP, err = Listen("http-listen", o.httpListen); err != nil {
		return err
	}
	if config.Metrics, err = Listen("metrics-listen", o.metricsListen); err != nil {
		return err
	}
	service, err := New(config)
	if err != nil {
		return err
	}
	return service.Run(ctx)
}
