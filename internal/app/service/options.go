package service

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/present/web"
)

// Options are the flags that `manager` and `slopewatch up` share.
type Options struct {
	Broker     BrokerOptions
	Store      StoreOptions
	Alerts     AlertOptions
	SpoolSize  string
	ProbeTopic string
	// PublishState is unset until a flag says.
	PublishState *bool
	Tiles        web.Tiles
	LinkListen   string
	Hosts        []string
	weather      weatherOptions
}

// AddFlags registers the flags. The two helps describe --mqtt-url and --influxdb-url.
func (o *Options) AddFlags(flags *pflag.FlagSet, brokerHelp, storeHelp string) {
	o.Alerts.AddFlags(flags)
	flags.StringVar(&o.SpoolSize, "spool-size", "512Mi", "most readings kept on disk while InfluxDB is away")
	o.Broker.AddFlags(flags, "", brokerHelp)
	flags.StringVar(&o.Broker.ClientID, "mqtt-client-id", "slopewatch", "name under which the broker queues readings; no two installations may share one")
	flags.StringVar(&o.ProbeTopic, "mqtt-probe-topic", "", "`TOPIC` on which to prove that the broker delivers, or off (default: one under slopes/_probe/)")
	flags.BoolFunc("mqtt-publish-state", "publish each slope's state under slopewatch/state/ (default: only on the embedded broker)", func(text string) error {
		on, err := strconv.ParseBool(text)
		o.PublishState = &on
		return err
	})
	o.Store.AddFlags(flags, storeHelp)
	o.weather.addFlags(flags)
	flags.StringSliceVar(&o.Hosts, "http-host", nil, "a `name` by which the dashboard is reached, such as through a proxy, or * for any; may be repeated")
	flags.StringVar(&o.LinkListen, "acknowledge-listen", "", "`address` that serves the alerts' links and nothing else (default: only the dashboard's serves them)")
	flags.StringVar(&o.Tiles.URL, "map-tiles", "", "`URL` of a tile server for the map, with {z}, {x} and {y} in it (default: no background)")
	flags.StringVar(&o.Tiles.Credit, "map-credit", "", "the `text` that its licence asks for")
}

// Config checks the options that name no server, and returns a config for the caller to complete.
func (o *Options) Config() (config Config, err error) {
	size, err := resource.ParseQuantity(o.SpoolSize)
	if config.SpoolBytes = size.Value(); err != nil || config.SpoolBytes < 1024 {
		return config, fmt.Errorf("--spool-size: %q is not a size of at least 1Ki, such as 512Mi", o.SpoolSize)
	}
	config.ProbeTopic = o.ProbeTopic
	if strings.HasPrefix(o.ProbeTopic, "$") || strings.ContainsAny(o.ProbeTopic, "+#") || strings.ContainsFunc(o.ProbeTopic, unicode.IsControl) {
		return config, fmt.Errorf("--mqtt-probe-topic must be off, or a topic with no wildcard and no leading $, not %q", o.ProbeTopic)
	}
	if err := o.Tiles.Check(); err != nil {
		return config, fmt.Errorf("--map-tiles: %w", err)
	}
	config.Tiles, config.LinkListen, config.PublishState = o.Tiles, o.LinkListen, o.PublishState != nil && *o.PublishState
	if i := slices.IndexFunc(o.Hosts, func(name string) bool { return strings.Contains(name, "/") }); i >= 0 {
		return config, fmt.Errorf("--http-host must be a bare name, such as slopes.example.com, not %q", o.Hosts[i])
	}
	config.AlertOptions, config.Hosts = &o.Alerts, Hosts{Names: o.Hosts, Check: len(o.Hosts) > 0}
	if config.Weather, err = o.weather.config(); err != nil {
		return config, err
	}
	config.Alerts, err = o.Alerts.Config()
	return config, err
}

// AlertOptions say where alerts go.
type AlertOptions struct {
	Webhook, File string
	// text is the file as it was just before it was last loaded.
	text []byte
}

// read returns the start of the file, or nothing.
func (o *AlertOptions) read() []byte {
	if info, err := os.Stat(o.File); err != nil || !info.Mode().IsRegular() || info.Size() > 1<<20 {
		return nil
	}
	text, _ := os.ReadFile(o.File) // loading it gives the cause
	return text
}

// AddFlags registers --webhook and --alerts-file.
func (o *AlertOptions) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.Webhook, "webhook", "", "URL that gets every alert as JSON")
	flags.StringVar(&o.File, "alerts-file", "", "YAML file of receivers, reminders and the heartbeat; a change takes effect by itself")
}

// Config reads the file, and adds the webhook to its receivers.
func (o *AlertOptions) Config() (alerts.Config, error) {
	o.text = o.read()
	config, err := alerts.Load(o.File)
	if err != nil {
		return config, fmt.Errorf("--alerts-file: %w", err)
	}
	if o.Webhook != "" {
		if err := config.AddWebhook(o.Webhook); err != nil {
			return config, fmt.Errorf("--webhook: %w", err)
		}
	}
	return config, nil
}
