package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
)

func publishCommand() *cobra.Command {
	var broker service.BrokerOptions
	var cluster clusterOptions
	cmd := &cobra.Command{
		Use:     "publish NAME SENSOR=VALUE...",
		Short:   "Send readings to a live Slope over MQTT, as a logger would",
		Long:    "Send each value, with the present time, to its sensor's topic. It counts as a real reading.",
		Example: "  slopewatch publish my-cut pz-1=42.5",
		Args:    needs(2, 200),
		RunE: func(cmd *cobra.Command, args []string) error {
			slope, err := cluster.get(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			var messages [][2]string
			for _, given := range args[1:] {
				topic, body, err := messageFor(model.Compile(slope), given)
				if messages = append(messages, [2]string{topic, body}); err != nil {
					return fmt.Errorf("%s: %w", given, err)
				}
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
	cluster.addFlags(cmd.Flags())
	broker.AddFlags(cmd.Flags(), "tcp://127.0.0.1:1883", "the broker")
	return cmd
}

// messageFor has the sensor's own decoder read the message, so that none is sent that it would refuse.
func messageFor(plan *model.Plan, given string) (topic, body string, err error) {
	sensor, value, err := parseReading(given)
	if err == nil {
		_, err = plan.FindSensor(sensor)
	}
	if err != nil {
		return "", "", err
	}
	source := plan.Sources[slices.IndexFunc(plan.Sources, func(s model.Source) bool { return s.Sensor == sensor })]
	if finite(value) == nil || source.Decoder == nil {
		return "", "", cmp.Or(plan.Fault, errors.New("the value must be a finite number"))
	}
	body = fmt.Sprintf(`{"time": %q, "value": %g}`, time.Now().UTC().Format(time.RFC3339Nano), value)
	if samples := source.Decoder.Decode(payload.NewMessage([]byte(body)), time.Now()); len(samples) != 1 || samples[0].Fault != nil {
		return "", "", fmt.Errorf("%s takes messages of another form; send one to %s with any MQTT client, or use 'slopewatch import'", sensor, source.Topic)
	}
	return source.Topic, body, nil
}

func await(token paho.Token) error {
	if !token.WaitTimeout(15 * time.Second) {
		return errors.New("no answer in 15 s")
	}
	return token.Error()
}
