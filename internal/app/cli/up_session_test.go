package cli

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestALoggerNamedSlopewatchTakesNothingOver(t *testing.T) {
	t.Parallel()
	s := startSite(t, t.TempDir())
	s.apply(sample)
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))
	for _, name := range []string{"slopewatch", "slopewatch-probe", "slopewatch-bypass"} {
		logger := testkit.NewPublisher(t, paho.NewClientOptions().AddBroker("tcp://"+s.mqtt).SetClientID(name).SetAutoReconnect(false))
		for range 8 {
			logger.Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
		}
	}
	s.waitStored("road-cut", sensors.Piezometer, 24)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
}

func TestReadingsQueuedUnderTheFormerClientIDArriveOnce(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := startSite(t, dir)
	s.apply(sample)
	testkit.Check(t, s.stop(os.Interrupt))

	// An earlier release leaves a session named slopewatch, and no client ID in the folder.
	folder, err := standalone.OpenFolder(dir)
	testkit.Check(t, err)
	testkit.Check(t, os.RemoveAll(filepath.Join(dir, "broker")))
	address, err := net.ResolveTCPAddr("tcp", s.mqtt)
	testkit.Check(t, err)
	broker, err := standalone.StartBroker(folder, folder.OpenLogs(), standalone.BrokerConfig{Listen: address})
	testkit.Check(t, err)
	former := func() (client paho.Client, present bool) {
		client = paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + s.mqtt).SetClientID("slopewatch").SetCleanSession(false).SetAutoAckDisabled(true))
		token := client.Connect().(*paho.ConnectToken)
		testkit.Check(t, await(token))
		return client, token.SessionPresent()
	}
	client, _ := former()
	testkit.Check(t, await(client.Subscribe("slopes/+/+/+", 1, nil)))
	client.Disconnect(1000)
	logger := s.publisher()
	const queued = 200
	for i := range queued {
		logger.Send("slopes/default/road-cut/pz-1", fmt.Sprintf(`{"time": %d, "value": 1}`, time.Now().Add(-time.Hour).UnixMilli()+int64(i)*1000))
	}
	logger.Disconnect(100)
	broker.Stop()
	testkit.Check(t, os.Remove(filepath.Join(dir, "broker", "client-id")))
	testkit.Check(t, folder.Close())

	s = startSite(t, dir)
	s.publisher().Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	s.waitStored("road-cut", sensors.Piezometer, queued+1)
	s.waitPage("/metrics", fmt.Sprintf("\nslopewatch_readings_total %d\n", queued+1))
	client, present := former()
	if client.Disconnect(0); present {
		t.Error("the former session is still there, and would queue every reading for good")
	}
}
