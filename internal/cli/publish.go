package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/service"
)

func publishCommand() *cobra.Command {
	var broker service.BrokerOptions
	var namespace string
	cmd := &cobra.Command{
		Use:     "publish NAME SENSOR=VALUE...",
		Short:   "Send readings to a Slope over MQTT, as a logger would",
		Long:    "Send each value, with the present time, to its sensor's default topic. It counts as a real reading.",
		Example: "  slopewatch publish my-cut pz-1=42.5",
		Args:    needs(2, 200),
		RunE: func(cmd *cobra.Command, args []string) error {
			var messages [][2]string
			for _, given := range args[1:] {
				sensor, value, err := parseReading(given)
				if err != nil {
					return fmt.Errorf("%s: %w", given, err)
				}
				levels := []string{"slopes", namespace, args[0], sensor}
				if strings.ContainsAny(strings.Join(levels, ""), "/+#") || finite(value) == nil {
					return fmt.Errorf("%s: a name holds no /, + or #, and a value is a finite number", given)
				}
				messages = append(messages, [2]string{strings.Join(levels, "/"), fmt.Sprintf(`{"time": %q, "value": %g}`, time.Now().UTC().Format(time.RFC3339Nano), value)})
			}
			config, err := broker.Config()
			if err != nil {
				return err
			}
			// Under the controller's own name, this client would take over its session.
			client := paho.NewClient(config.Options().SetClientID("slopewatch-publish-" + rand.Text()[:8]).SetCleanSession(true).SetConnectRetry(false))
			if err := await(client.Connect()); err != nil {
				return fmt.Errorf("the broker at %s: %w", broker.URL, err)
			}
			defer client.Disconnect(100)
			for _, m := range messages {
				if err := await(client.Publish(m[0], 1, false, m[1])); err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), plain(m[0]), m[1])
			}
			return nil
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&namespace, "namespace", "n", "default", "the Slope's namespace")
	broker.AddFlags(cmd.Flags(), "tcp://127.0.0.1:1883", "the broker")
	return cmd
}

func await(token paho.Token) error {
	if !token.WaitTimeout(15 * time.Second) {
		return errors.New("no answer in 15 s")
	}
	return token.Error()
}
