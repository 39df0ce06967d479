package cli

import (
	"context"
	"io"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/internal/app/demo"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
)

const defaultDataDir = "slopewatch-data"

type upOptions struct {
	service.Options
	dataDir, httpListen, mqttListen, influxListen string
	usersFile, certFile, keyFile                  string
	retention                                     string
	demo                                          bool
}

func upCommand() *cobra.Command {
	var o upOptions
	cmd := &cobra.Command{
		Use:   "up",
		Short: "Run everything on this machine",
		Long: `Run the controller with its own API server, etcd, MQTT broker and InfluxDB, all in this process
and all keeping their data in one folder. Ctrl-C stops it.`,
		Example: "  slopewatch up --demo\n  slopewatch up --data-dir /var/lib/slopewatch --webhook http://127.0.0.1:9000/alerts",
		Args:    needs(0, 0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), cmd.OutOrStdout()) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.dataDir, "data-dir", defaultDataDir, "folder for all data; its kubeconfig is written there")
	flags.BoolVar(&o.demo, "demo", false, "add three slopes, a simulated storm and a simulated forecast")
	flags.StringVar(&o.httpListen, "http-listen", "127.0.0.1:8080", "address of the dashboard, which has no login of its own")
	flags.StringVar(&o.mqttListen, "mqtt-listen", "127.0.0.1:1883", "address of the embedded broker")
	flags.StringVar(&o.usersFile, "mqtt-listen-users-file", "", "file of NAME:PASSWORD lines, and of what each may use; the embedded broker needs it to listen beyond loopback")
	flags.StringVar(&o.certFile, "mqtt-listen-cert-file", "", "PEM certificate with which the embedded broker speaks TLS")
	flags.StringVar(&o.keyFile, "mqtt-listen-key-file", "", "PEM file of that certificate's key")
	flags.StringVar(&o.influxListen, "influxdb-listen", "127.0.0.1:0", "loopback address of the embedded InfluxDB; port 0 takes a free one")
	flags.StringVar(&o.retention, "retention", "", "`age`, such as 730d, past which only each day's extremes and last reading are kept (default: keep all)")
	o.AddFlags(flags, "an outside broker to use in place of the embedded one", "an outside InfluxDB to use in place of the embedded one")
	return cmd
}

func (o *upOptions) run(ctx context.Context, out io.Writer) error {
	config, err := o.Config()
	if err != nil {
		return err
	}
	if _, err := o.retainFor(); err != nil {
		return err
	}
	folder, err := standalone.OpenFolder(o.dataDir)
	if err != nil {
		return err
	}
	defer folder.Close()
	logs := folder.OpenLogs()
	screen := newScreen(out)
	config.DataDir, config.Log, config.LibraryLog = folder.Path, slog.New(screen), logs.Logger
	config.Hosts.Check, config.Hosts.OnlyWarn = true, !folder.ChecksHosts() && len(config.Hosts.Names) == 0
	listened, _, _ := net.SplitHostPort(o.httpListen)
	config.Hosts.Names = append(config.Hosts.Names, listened)
	return mender{folder.Path, logs.Faults, config.Log}.run(ctx, func(ctx context.Context) error {
		err := o.runServers(ctx, config, folder, logs, screen)
		if err == nil || ctx.Err() != nil || !standalone.LacksRoom(folder.Path, err) {
			return err
		}
		return o.waitForRoom(ctx, config, logs.Faults, err)
	})
}

// waitForRoom stands in for the servers, which could not start, until the mender tries again.
func (o *upOptions) waitForRoom(ctx context.Context, config service.Config, faults *standalone.Faults, cause error) (err error) {
	if config.HTTP, err = service.Listen("http-listen", o.httpListen); err != nil {
		return err
	}
	faults.Note(cause)
	service.StandIn(ctx, config, cause)
	return nil
}

func (o *upOptions) runServers(ctx context.Context, config service.Config, folder *standalone.Folder, logs standalone.Logs, screen *screen) (err error) {
	if config.HTTP, err = service.Listen("http-listen", o.httpListen); err != nil {
		return err
	}
	defer config.HTTP.Close()

	var running standalone.Running
	brokerAddress := o.Broker.URL
	if brokerAddress != "" {
		config.Broker, err = o.Broker.Config()
	} else {
		var broker *standalone.Broker
		if broker, err = o.startBroker(folder, logs, config.Log); err == nil {
			defer logs.Faults.Stop(broker.Stop)
			config.Broker, brokerAddress, running.Broker = broker.Client, broker.Address, broker
			config.PublishState = config.PublishState || o.PublishState == nil
		}
	}
	if err != nil {
		return err
	}
	if o.Store.URL != "" {
		config.Store, err = o.Store.Config()
	} else {
		var db *standalone.InfluxDB
		if db, err = o.startInfluxDB(folder, logs); err == nil {
			defer logs.Faults.Stop(db.Stop)
			config.Store, running.InfluxDB = db.Client, db
		}
	}
	if err != nil {
		return err
	}
	etcd, err := standalone.StartEtcd(folder, logs)
	if err != nil {
		return err
	}
	defer logs.Faults.Stop(etcd.Stop)
	api, err := standalone.StartAPIServer(ctx, folder, etcd)
	if err != nil {
		return err
	}
	defer logs.Faults.Stop(api.Stop)
	config.Cluster, running.Etcd = api.Config, etcd
	return o.serve(ctx, config, folder, running, screen, greeting{
		dashboard: config.HTTP.Addr().String(), broker: brokerAddress, kubeconfig: folder.Kubeconfig(), demo: o.demo, unheard: len(config.Alerts.Receivers) == 0,
	})
}

func (o *upOptions) serve(ctx context.Context, config service.Config, folder *standalone.Folder, servers standalone.Running, screen *screen, hello greeting) error {
	controller, err := service.New(config)
	if err != nil {
		return err
	}
	servers.CaughtUp, servers.CopyQueues = controller.CaughtUp, controller.CopyQueues
	if stop, err := folder.ServeSnapshots(servers); err != nil {
		config.Log.Error("no backup can be taken until a restart", "cause", err)
	} else {
		defer stop()
	}
	screen.greet(hello)
	defer screen.say("Stopped.")
	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if age, _ := o.retainFor(); age > 0 {
		running.Go(func() { servers.InfluxDB.Retain(ctx, age, config.Log) })
	}
	if o.demo {
		running.Go(func() {
			err := wait.PollUntilContextCancel(ctx, 50*time.Millisecond, true, func(context.Context) (bool, error) { return controller.Ready() == nil, nil })
			if err == nil {
				err = demo.Run(ctx, demo.Config{Cluster: config.Cluster, Broker: config.Broker, Store: config.Store, Say: screen.say})
			}
			if ctx.Err() == nil {
				config.Log.Error("the demo has stopped", "cause", err)
			}
		})
	}
	return controller.Run(ctx)
}
