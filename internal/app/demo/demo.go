// Package demo adds three invented slopes to a running system, and rains a simulated storm on them
// through the broker.
package demo

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

//go:embed *.yaml
var manifests embed.FS

// Config says where the demo plays.
type Config struct {
	Cluster *rest.Config
	Broker  mqtt.Config
	Store   influx.Config
	// Say shows a line to the person watching.
	Say func(string)
}

// Slopes returns the demo's manifests.
func Slopes() (slopes []*v1alpha1.Slope, err error) {
	for _, name := range []string{"canal.yaml", "highway.yaml", "hillside.yaml"} {
		data, err := manifests.ReadFile(name)
		if err != nil {
			return nil, err
		}
		slope, err := manifest.Read(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		slope.Namespace = "default"
		slopes = append(slopes, slope)
	}
	return slopes, nil
}

// Run plays storm after storm until ctx ends, and then deletes its slopes, which would go stale.
func Run(ctx context.Context, config Config) error {
	slopes, err := Slopes()
	if err != nil {
		return err
	}
	cluster, err := client.New(config.Cluster, client.Options{Scheme: service.Scheme()})
	if err != nil {
		return err
	}
	broker := paho.NewClient(config.Broker.Options().SetClientID(config.Broker.ClientID + "-demo"))
	if token := broker.Connect(); token.Wait() && token.Error() != nil {
		return token.Error()
	}
	defer broker.Disconnect(100)

	head, err := importHistory(ctx, influx.New(config.Store), time.Now())
	if err != nil {
		return err
	}
	for _, slope := range slopes {
		// One that a killed demo left would start from the middle of its storm.
		if err := errors.Join(client.IgnoreNotFound(cluster.Delete(ctx, slope.DeepCopy())), cluster.Create(ctx, slope)); err != nil {
			return err
		}
		defer func() { _ = cluster.Delete(context.WithoutCancel(ctx), slope) }()
	}
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for second := 1; ; second++ {
		select {
		case <-ctx.Done():
			return nil
		case now := <-tick.C:
			if line, ok := narration[second%stormCycle]; ok {
				config.Say(line)
			}
			if second == dayBegins {
				config.Say("The day that was forecast for " + hillside + " is now simulated in half a minute.")
			}
			if err := publish(broker, now, second, head); err != nil {
				return err
			}
		}
	}
}

func publish(broker paho.Client, now time.Time, second int, head float64) (err error) {
	for _, m := range append(messagesAt(now, second), hillsideAt(now, second, head)...) {
		err = errors.Join(err, send(broker, fmt.Sprintf("slopes/default/%s/%s", m.slope, m.sensor), m))
	}
	if second%60 == 5 || second%3 == 2 && second < dayEnds+3 {
		err = errors.Join(err, send(broker, weatherTopic, weatherAt(now, second)))
	}
	return err
}

func send[T message | weatherMessage](broker paho.Client, topic string, m T) error {
	body, err := json.Marshal(m)
	if err != nil {
		return err
	}
	token := broker.Publish(topic, 1, false, body)
	token.WaitTimeout(10 * time.Second)
	return token.Error()
}
