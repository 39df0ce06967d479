//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// startRabbitMQ returns the address of its MQTT plugin. It listens on nothing but loopback.
func startRabbitMQ(t *testing.T) string {
	address, dir, names := testkit.FreeAddress(t), t.TempDir(), port(testkit.FreeAddress(t))
	config := fmt.Sprintf("listeners.tcp = none\nmqtt.listeners.tcp.1 = %s\nmqtt.prefetch = 200\ndistribution.listener.interface = 127.0.0.1\nlog.console = true\n", address)
	startDaemon(t, find(t, "epmd"), "-address", "127.0.0.1", "-port", names)
	server := startDaemon(t, "env", "HOME="+dir, "ERL_EPMD_PORT="+names, "ERL_EPMD_ADDRESS=127.0.0.1", "RABBITMQ_NODENAME=rabbit@localhost",
		"RABBITMQ_DIST_PORT="+port(testkit.FreeAddress(t)), "RABBITMQ_ALLOW_INPUT=1", "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS=-noinput -start_epmd false",
		"RABBITMQ_MNESIA_BASE="+filepath.Join(dir, "data"), "RABBITMQ_LOG_BASE="+dir, "RABBITMQ_CONFIG_FILE="+testkit.WriteFile(t, "rabbitmq.conf", config),
		"RABBITMQ_ENABLED_PLUGINS_FILE="+testkit.WriteFile(t, "plugins", "[rabbitmq_mqtt].\n"), "/usr/lib/rabbitmq/bin/rabbitmq-server")
	t.Cleanup(func() { server.stop(os.Kill) })
	return address
}

func TestRabbitMQServesAsTheBroker(t *testing.T) {
	broker, hook, dashboard := startRabbitMQ(t), testkit.NewWebhook(t), testkit.FreeAddress(t)
	logger := testkit.NewPublisher(t, paho.NewClientOptions().AddBroker("tcp://"+broker).SetClientID("logger"))
	dir, program := t.TempDir(), inRoot("bin", "slopewatch")
	up := startDaemon(t, program, "up", "--data-dir", dir, "--http-listen", dashboard, "--mqtt-url", "tcp://"+broker, "--webhook", hook.URL)
	waitPage(t, dashboard+"/readyz", "ok")
	output(t, program, "kubectl", "--kubeconfig", filepath.Join(dir, "kubeconfig"), "--cache-dir", t.TempDir(), "apply", "-f", inRoot("config", "samples", "slope.yaml"))
	waitPage(t, dashboard+"/", "road-cut")
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 40}`)
	hook.WaitFor(t, "road-cut", "Warning")

	up.stop(syscall.SIGTERM)
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 65}`) // which waits in the session
	up.start()
	hook.WaitFor(t, "road-cut", "Warning", "Critical")
}
