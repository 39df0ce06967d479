package service

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/pflag"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/slopewatch/slopewatch/internal/alerts"
)

// Options are the flags that `manager` and `slopewatch up` share.
type Options struct {
	Broker     BrokerOptions
	Store      StoreOptions
	Alerts     AlertOptions
	SpoolSize  string
	ProbeTopic string
}

// AddFlags registers the flags. The two helps describe --mqtt-url and --influxdb-url.
func (o *Options) AddFlags(flags *pflag.FlagSet, brokerHelp, storeHelp string) {
	o.Alerts.AddFlags(flags)
	flags.StringVar(&o.SpoolSize, "spool-size", "512Mi", "most readings kept on disk while InfluxDB is away")
	o.Broker.AddFlags(flags, "", brokerHelp)
	flags.StringVar(&o.Broker.ClientID, "mqtt-client-id", "slopewatch", "name under which the broker queues readings; no two installations may share one")
	flags.StringVar(&o.ProbeTopic, "mqtt-probe-topic", "", "`TOPIC` on which to prove that the broker delivers, or off (default: one under slopes/_probe/)")
	o.Store.AddFlags(flags, storeHelp)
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
	config.Alerts, err = o.Alerts.Config()
	return config, err
}

// AlertOptions say where alerts go.
type AlertOptions struct{ Webhook, File string }

// AddFlags registers --webhook and --alerts-file.
func (o *AlertOptions) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.Webhook, "webhook", "", "URL that gets every alert as JSON")
	flags.StringVar(&o.File, "alerts-file", "", "YAML file of receivers, reminders and the heartbeat")
}

// Config reads the file, and adds the webhook to its receivers.
func (o *AlertOptions) Config() (alerts.Config, error) {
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
